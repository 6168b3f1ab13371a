"""What the runs of all records say together: the median collapse intensity, its bounds, and the IDA curves."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coldframe.results import Note, Outcome, Result, Table
from coldframe.studies.collapse import fragility
from coldframe.studies.collapse.cases import Case, table_of
from coldframe.studies.collapse.confirmation import Pair, confirmation
from coldframe.studies.collapse.drawings import FragilityCurve, IDACurves, Marks
from coldframe.studies.collapse.results import IDAResult
from coldframe.studies.collapse.search import HIGHEST, RATIO, Trace, intensity
from coldframe.studies.collapse.suite import UNCHECKED_STEP, Suite, step_note
from coldframe.studies.collapse.trial import Run
from coldframe.units import ACCELERATION, Array, Quantity

_MEDIAN = "S_CT is the intensity at which half of the records have collapsed, by count."
_SCANNED = Note(
    "method",
    f"Each record was run at every rung, {100 * (RATIO - 1):.0f} % apart, from a quarter of its first collapse up to "
    f"it. {_MEDIAN}",
)
_SEARCHED = Note(
    "method",
    f"Each record's first collapse is searched for to {100 * (RATIO - 1):.0f} %. More runs are made between two that "
    "survived where their drifts leave room for a collapse, but one on a narrow range can be missed: "
    f"`exhaustive = true` runs every rung. {_MEDIAN}",
)


def counted_median(capacities: Iterable[float]) -> float:
    """The lowest intensity at which half of the records have collapsed."""
    ordered = sorted(capacities)
    return ordered[(len(ordered) - 1) // 2]


def known(level: float) -> Quantity | None:
    return ACCELERATION(level) if 0 < level < math.inf else None


@dataclass(frozen=True)
class Traces:
    suite: Suite
    traces: Sequence[Trace]  # in the order of the suite's cases
    halvings: int = 0  # of the time step
    medians: tuple[float, ...] = ()  # S_CT at each step tried, from the longest to half of this one
    pairs: Sequence[Pair] = ()  # the runs that OpenSees repeated

    @cached_property
    def median(self) -> float:
        """S_CT, from true collapses alone; infinite if fewer than half of the records have one."""
        return counted_median(trace.capacity for trace in self.traces)

    @property
    def least_median(self) -> float:
        """S_CT, if every failed run were a collapse."""
        return counted_median(trace.least_capacity for trace in self.traces)

    @cached_property
    def fitted(self) -> fragility.Fragility | None:
        return fragility.fit([trace.survived for trace in self.traces], [trace.capacity for trace in self.traces])

    def result(self, marks: Marks | None = None, adjusted: tuple[float, float] | None = None) -> Result:
        capacities = np.array([trace.capacity for trace in self.traces])
        collapses = np.sort(capacities[np.isfinite(capacities)])
        marks = ({"S_CT": self.median} if known(self.median) else {}) | dict(marks or {})
        curves = [_curve(trace) for trace in self.traces]
        percentiles, period = _percentiles(curves, self.suite.settings.collapse_drift), self.suite.period
        shares = np.arange(1, len(collapses) + 1) / len(capacities)
        found = IDAResult(
            s_ct=known(self.median),
            **fragility.values(self.fitted),
            s_ct_bounds=[known(self.least_median), known(self.median)],
            ended_by=dict(Counter(_ending(trace) for trace in self.traces).most_common()),
            collapse_intensities=list(map(known, capacities)),
            outcome=self._outcome(),
            curves={"runs": table_of(self._runs()), "percentiles": percentiles},
            tables={"records": Table.from_rows(list(self._records()))},
            figures={
                "IDA curves": IDACurves(curves, percentiles, period, marks),
                "Collapse fragility": FragilityCurve(collapses, shares, self.fitted, period, marks, adjusted),
            },
            notes=(*self._warnings(), _SCANNED if self.suite.is_exhaustive else _SEARCHED, fragility.note(self.fitted)),
        )
        summary = self.suite.summary((run for trace in self.traces for run in trace.runs.values()), self.halvings)
        return found | summary | self._step_check() | confirmation(self.pairs)

    def deciding(self) -> list[tuple[Case, float, Run]]:
        """The collapse that sets S_CT; and a rung under it, that record's run and that of the next to collapse."""
        ranked = sorted(zip(self.suite.cases, self.traces, strict=True), key=lambda pair: pair[1].capacity)
        (case, trace), *later = ranked[(len(ranked) - 1) // 2 :]
        rung = trace.below[-1]
        wanted = [(case, trace, rung), (case, trace, rung - 1), *((*pair, rung - 1) for pair in later[:1])]
        found = [(case, intensity(rung), trace.runs.get(rung)) for case, trace, rung in wanted]
        return [(case, level, run) for case, level, run in found if run and not run.failed]

    def _step_check(self) -> Result:
        if not self.medians:
            return IDAResult(time_step_change=None, notes=() if self.suite.is_exhaustive else (UNCHECKED_STEP,))
        change = self.medians[-1] / self.medians[-2] - 1 if all(map(known, self.medians[-2:])) else None
        note = step_note("S_CT", self.suite.step, list(map(known, self.medians)))
        return IDAResult(time_step_change=change, s_ct_by_step=list(map(known, self.medians)), notes=(note,))

    def _outcome(self) -> Outcome:
        """Failed runs fail the study only if S_CT depends on them."""
        if self.least_median * (1 + 1e-9) >= self.median:
            return Outcome.COMPLETED
        failures = Counter(trace.runs[rung].outcome for trace in self.traces for rung in trace.failures)
        return Outcome(failures.most_common(1)[0][0])

    def _runs(self) -> Iterator[tuple[Case, float, Run]]:
        for case, trace in zip(self.suite.cases, self.traces, strict=True):
            yield from ((case, intensity(rung), trace.runs[rung]) for rung in sorted(trace.runs))

    def _records(self) -> Iterator[dict[str, Any]]:
        for case, trace in zip(self.suite.cases, self.traces, strict=True):
            yield {
                "record": case.name,
                "survived": known(trace.survived),
                "collapsed": known(trace.capacity),
                "scale_at_collapse": known(trace.capacity) and trace.capacity / case.reference,
                "ended_by": _ending(trace),
                "analyses": len(trace.runs),
                "failed": sum(run.failed for run in trace.runs.values()),
            }

    def _warnings(self) -> Iterator[Note]:
        if failed := sum(run.failed for trace in self.traces for run in trace.runs.values()):
            low, high = (known(level) or "unknown" for level in (self.least_median, self.median))
            effect = f"S_CT would be {low} if they were collapses, and is {high} if they are not"
            effect = "S_CT is the same if they are" if self._outcome() is Outcome.COMPLETED else effect
            yield Note("warning", f"{failed} of the analyses failed, and are not counted as collapses. {effect}.")
        if standing := sum(trace.collapse is None and HIGHEST in trace.runs for trace in self.traces):
            top = ACCELERATION(intensity(HIGHEST)).show("si", 2)
            yield Note("warning", f"{standing} of the records caused no collapse up to {top}, where the search ends.")
        if members := sum(t.runs[t.collapse].non_simulated for t in self.traces if t.collapse is not None):
            yield Note("warning", f"A member reached its strength before the drift limit in {members} of the records.")


def _ending(trace: Trace) -> str:
    if trace.collapse is not None:
        return trace.runs[trace.collapse].cause
    return "no collapse" if HIGHEST in trace.runs else "failed analyses"


def _curve(trace: Trace) -> tuple[Array, Array]:
    points = [(0.0, 0.0), *((trace.runs[r].drift, intensity(r)) for r in trace.below if not trace.runs[r].failed)]
    if trace.collapse is not None:
        points.append((max(trace.collapse_drift, points[-1][0]), trace.capacity))
    drifts, intensities = np.array(points).T
    return np.minimum(drifts, trace.collapse_drift), intensities


def _percentiles(curves: Sequence[tuple[Array, Array]], collapse_drift: float) -> Table:
    """Of the intensity at which a record first reaches each drift."""
    grid = np.linspace(0, collapse_drift, 81)
    reached = [_first_reaching(grid, *curve) for curve in curves]
    found = np.percentile(reached, (16, 50, 84), axis=0, method="inverted_cdf")
    found[np.isinf(found)] = np.nan
    columns = {f"percentile_{share}": (row, ACCELERATION) for share, row in zip((16, 50, 84), found, strict=True)}
    return Table({"drift_ratio": grid, **columns})


def _first_reaching(grid: Array, drifts: Array, intensities: Array) -> Array:
    after = np.searchsorted(np.maximum.accumulate(drifts), grid)
    found, within = np.where(after == 0, 0.0, math.inf), (after > 0) & (after < len(drifts))
    high, low = after[within], after[within] - 1
    share = (grid[within] - drifts[low]) / (drifts[high] - drifts[low])
    found[within] = (1 - share) * intensities[low] + share * intensities[high]
    return found
