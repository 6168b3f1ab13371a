"""Running every rung of the ladder under a record's first collapse, so that none is missed."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from coldframe.studies.batch.chains import Chain
from coldframe.studies.collapse.search import DOUBLING, HIGHEST, LOWEST, MOST_FAILURES, Trace, intensity
from coldframe.studies.collapse.trial import Run

DEPTH = 2 * DOUBLING  # rungs: down to a quarter of the intensity that collapses
CHECKED = 15  # rungs: a check of the time step starts at three quarters of it

Climber = Callable[[Sequence[float]], Chain[list[Run]]]  # one record's runs, up to the first that does not complete


def scan(climb: Climber, start: int, collapse_drift: float, known: Mapping[int, Run] | None = None) -> Chain[Trace]:
    """Double the intensity until some collapse is known, then run every rung under the first, from the bottom up."""
    trace = Trace(known or {}, collapse_drift)
    trace = yield from climbed(climb, trace, [*range(start, HIGHEST, DOUBLING), HIGHEST])
    while True:
        top = HIGHEST if trace.collapse is None else trace.collapse
        trace, before = (yield from climbed(climb, trace, range(max(top - DEPTH, LOWEST), top))), trace
        if trace.collapse == before.collapse:
            return trace


def climbed(climb: Climber, trace: Trace, rungs: Iterable[int]) -> Chain[Trace]:
    """With those of some rising rungs that lie under the first collapse."""
    rungs = list(rungs)
    while sum(run.failed for run in trace.runs.values()) < MOST_FAILURES:
        left = [rung for rung in rungs if rung not in trace.runs and (trace.collapse is None or rung < trace.collapse)]
        if not left:
            break
        runs = yield from climb([intensity(rung) for rung in left])
        trace = Trace({**trace.runs, **dict(zip(left, runs, strict=False))}, trace.collapse_drift)
    return trace
