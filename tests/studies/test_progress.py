import sys
from types import SimpleNamespace

import pytest

import coldframe as cf


class Counting(cf.Study):
    def perform(self, resources):
        for done in range(1001) if resources.progress else ():
            resources.progress(done, 1000)
        return cf.Result()


@pytest.mark.parametrize("in_kernel", [True, False])
def test_a_bar_is_drawn_in_a_notebook_only_and_not_at_every_step(monkeypatch, in_kernel):
    drawn = []

    def display(shown, **_):
        drawn.append(shown["text/html"])
        return SimpleNamespace(update=display)

    shell = SimpleNamespace(kernel=None) if in_kernel else object()
    ipython = SimpleNamespace(get_ipython=lambda: shell, display=SimpleNamespace(display=display))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    Counting().run()
    assert bool(drawn) == in_kernel
    assert len(drawn) < 100
    assert all('value="1000" max="1000"' in last for last in drawn[-1:])
