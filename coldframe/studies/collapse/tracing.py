"""The order of work of an incremental analysis: find each first collapse, check the time step, and confirm."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TypeVar

from coldframe.studies.batch.chains import Chain, Runner
from coldframe.studies.collapse.cases import Case
from coldframe.studies.collapse.confirmation import Pair, repeated
from coldframe.studies.collapse.scan import CHECKED, climbed, scan
from coldframe.studies.collapse.search import HIGHEST, LOWEST, USUAL_RUNS, Trace, first_rung, resume, rung_of, search
from coldframe.studies.collapse.suite import Suite, stands
from coldframe.studies.collapse.traces import Traces, known
from coldframe.studies.study import Resources

Value = TypeVar("Value")

_ABOVE = 3  # rungs over S_CT to which a check of the time step goes


def trace(suites: Sequence[Suite], resources: Resources) -> list[Traces]:
    width, is_one_compiled = sum(len(suite.cases) for suite in suites), len(suites) == 1 and suites[0].shaking.compiled
    with Runner(resources, width, few_in_opensees=bool(is_one_compiled)) as runner:
        rounds = Rounds(runner, resources, USUAL_RUNS)
        first = rounds.run([[_first(suite, case) for case in suite.cases] for suite in suites])
        found = [Traces(suite, traces) for suite, traces in zip(suites, first, strict=True)]
        while any(map(_is_doubtful, found)):
            found = rounds.each(found, _is_doubtful, _closer)
        while any(map(_is_unsettled, found)):
            found = _halved(rounds, found)
        pairs = rounds.run([_confirmations(each) for each in found])
    rounds.finish()
    return [replace(each, pairs=own) for each, own in zip(found, pairs, strict=True)]


class Rounds:
    """Batches of chains for several suites at once. Their number is not known, so each takes half of what is left."""

    TOTAL = 1000

    def __init__(self, runner: Runner, resources: Resources, length: int) -> None:
        """`length` is the number of jobs that is expected of a chain."""
        self.runner, self.length, self.left = runner, length, float(self.TOTAL)
        self.progress = resources.progress or (lambda done, total: None)

    def finish(self) -> None:
        self.progress(self.TOTAL, self.TOTAL)

    def run(self, chains: Sequence[Sequence[Chain[Value]]]) -> list[list[Value]]:
        if not (every := [chain for own in chains for chain in own]):
            return [[] for _ in chains]
        values = iter(self.runner.run(every, self._report, self.length))
        self.left /= 2
        return [list(islice(values, len(own))) for own in chains]

    def each(
        self,
        found: Sequence[Traces],
        needs: Callable[[Traces], bool],
        chain: Callable[[Traces, Case, Trace], Chain[Trace]],
    ) -> list[Traces]:
        """With new traces for every suite that `needs` them."""
        chains = [
            list(map(partial(chain, each), each.suite.cases, each.traces)) if needs(each) else [] for each in found
        ]
        return [replace(each, traces=own or each.traces) for each, own in zip(found, self.run(chains), strict=True)]

    def _report(self, done: int, total: int) -> None:
        self.progress(math.floor(self.TOTAL - self.left * (1 - done / total / 2)), self.TOTAL)


def _first(suite: Suite, case: Case) -> Chain[Trace]:
    """A generator, so that a case's commands are made only when its turn comes."""
    start, limit = first_rung(suite.elastic_intensity), suite.settings.collapse_drift
    if suite.is_exhaustive:
        return (yield from scan(partial(suite.shaking.runs, case, 0), start, limit))
    return (yield from search(suite.shaking.one_at_a_time(case), start, limit))


def _is_doubtful(found: Traces) -> bool:
    """Whether a search should look closer under S_CT, where a missed collapse would move it."""
    return not found.suite.is_exhaustive and any(trace.next_rung(found.median) is not None for trace in found.traces)


def _closer(found: Traces, case: Case, trace: Trace) -> Chain[Trace]:
    if trace.next_rung(found.median) is None:
        return trace
    return (yield from resume(found.suite.shaking.one_at_a_time(case), trace, found.median))


def _is_unsettled(found: Traces) -> bool:
    return found.suite.is_exhaustive and bool(known(found.median)) and len(found.medians) < found.halvings + 2


def _halved(rounds: Rounds, found: Sequence[Traces]) -> list[Traces]:
    """Find S_CT at half the step, from the rungs near it. Where it moves, scan again at that step."""
    checks = rounds.each(found, _is_unsettled, _near)
    moved = [check for each, check in zip(found, checks, strict=True) if not stands(each.median, check.median)]
    scans = rounds.each(checks, lambda check: any(check is each for each in moved), _scanned)
    settled = []
    for each, finer in zip(found, scans, strict=True):
        medians = (*(each.medians or [each.median]), finer.median) if _is_unsettled(each) else each.medians
        if not stands(each.median, finer.median) and each.suite.may_halve(each.halvings):
            each = replace(finer, halvings=each.halvings + 1)
        settled.append(replace(each, medians=medians))
    return settled


def _near(found: Traces, case: Case, trace: Trace) -> Chain[Trace]:
    median = rung_of(found.median)
    lowest = (median if trace.collapse is None else min(trace.collapse, median)) - CHECKED
    rungs = range(max(lowest, LOWEST), min(median + _ABOVE, HIGHEST) + 1)
    climb = partial(found.suite.shaking.runs, case, found.halvings + 1)
    return (yield from climbed(climb, Trace({}, trace.collapse_drift), rungs))


def _scanned(found: Traces, case: Case, near: Trace) -> Chain[Trace]:
    climb, start = (
        partial(found.suite.shaking.runs, case, found.halvings + 1),
        first_rung(found.suite.elastic_intensity),
    )
    return (yield from scan(climb, start, near.collapse_drift, near.runs))


def _confirmations(found: Traces) -> list[Chain[Pair]]:
    shaking = found.suite.shaking
    return (
        [repeated(shaking, case, found.halvings, level, run) for case, level, run in found.deciding()]
        if shaking.compiled
        else []
    )
