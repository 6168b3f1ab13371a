"""The one way to solve an analysis: by the engine that its study asked for."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Literal

from coldframe.builders.commands import Analysis
from coldframe.builders.signals import History
from coldframe.engines import opensees
from coldframe.engines.unsupported import Unsupported, check_elements
from coldframe.errors import AnalysisError
from coldframe.results import Note, Outcome

Engine = Literal["auto", "compiled", "opensees"]


@dataclass
class Choice:
    """What a study asked for, and what has solved its analyses so far."""

    asked: Engine
    engines: set[str] = field(default_factory=set)
    reasons: list[str] = field(default_factory=list)  # for which the compiled engine gave way

    @property
    def used(self) -> str:
        """OpenSees, if it solved any of them."""
        return next((name for name in ("opensees", "compiled") if name in self.engines), "closed-form")

    @property
    def notes(self) -> tuple[Note, ...]:
        text = "OpenSees took over from the compiled engine, since {}."
        return tuple(Note("method", text.format(reason)) for reason in dict.fromkeys(self.reasons))

    def give_way(self, refusal: Unsupported) -> None:
        """Go on in OpenSees, unless the study insists on the compiled engine."""
        if self.asked == "compiled":
            raise refusal
        self.reasons.append(refusal.reason)


_current: ContextVar[Choice] = ContextVar("choice")


@contextmanager
def choosing(engine: Engine) -> Iterator[Choice]:
    """For every analysis within, however deep in a system's own code."""
    token = _current.set(Choice(engine))
    try:
        yield _current.get()
    finally:
        _current.reset(token)


def current() -> Choice:
    return _current.get(None) or Choice("auto")


def run(analysis: Analysis, timeout: float = opensees.TIMEOUT, *, may_fail: bool = False) -> History:
    """With "auto", what the compiled engine cannot take goes to OpenSees, as does a failure, unless it `may_fail`."""
    choice, history = current(), None
    if choice.asked != "opensees":
        try:
            history = _compiled(analysis, timeout)
        except Unsupported as refusal:
            choice.give_way(refusal)
    if history is None:
        history = opensees.run(analysis, timeout)
    elif history.outcome is Outcome.NOT_CONVERGED and choice.asked == "auto" and not may_fail:
        try:
            history = opensees.run(analysis, timeout)
            choice.reasons.append("a step did not converge")
        except AnalysisError:  # without OpenSees, the steps that did converge are still worth having
            pass
    choice.engines.add(history.engine)
    return history


def _compiled(analysis: Analysis, timeout: float) -> History:
    check_elements(analysis.model)  # first, since to load the engine takes longer than a small analysis
    from coldframe.engines.compiled.analysis import run

    return run(analysis, timeout)
