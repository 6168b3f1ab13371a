"""A progress bar under a notebook's cell. It is plain HTML, so it needs no widget extension."""

import html
import sys
import time
from collections.abc import Callable
from typing import Any

Progress = Callable[[int, int], None]  # told the count done and the total

_REDRAW_AFTER = 0.25  # s


def in_a_notebook(title: str) -> Progress | None:
    """A bar that appears when it is first told of progress; None outside a notebook."""
    ipython = sys.modules.get("IPython")
    return _Bar(title, ipython.display.display) if ipython and hasattr(ipython.get_ipython(), "kernel") else None


class _Bar:
    def __init__(self, title: str, display: Callable[..., Any]) -> None:
        self.title, self.display = title, display
        self.started = self.drawn = time.monotonic()
        self.handle: Any = None

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self.handle and done < total and now - self.drawn < _REDRAW_AFTER:
            return
        self.drawn, words = now, f"{self.title}: {done / max(total, 1):.0%} in {now - self.started:.0f} s"
        bar = f'<progress value="{done}" max="{total}"></progress> {html.escape(words)}'
        shown = {"text/html": bar, "text/plain": words}
        if self.handle:
            self.handle.update(shown, raw=True)
        else:
            self.handle = self.display(shown, raw=True, display_id=True)
