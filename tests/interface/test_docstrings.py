"""Each public class has an example that runs."""

import doctest

import pytest

import coldframe as cf


@pytest.mark.parametrize("name", sorted(cf.__all__))
def test_the_example_of_a_public_name_runs(name, tmp_path, monkeypatch):
    found = getattr(cf, name)
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(found.__doc__ or "", {}, name, None, None)
    assert example.examples or not isinstance(found, type), f"cf.{name} has no example in its docstring"
    said = []
    failed, _ = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(
        example, out=said.append
    )
    assert not failed, "".join(said)
