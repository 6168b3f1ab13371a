"""The ladder of intensities, 2 % apart, and a search of it for a record's first collapse in few runs.

The search is for OpenSees, where a scan of every rung takes about eight times as long. It can miss a collapse.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile

from coldframe.results import Outcome
from coldframe.studies.batch.chains import Chain
from coldframe.studies.collapse.trial import Run
from coldframe.units import GRAVITY

RATIO = 1.02
LOWEST, HIGHEST = -233, 151  # the rungs at 0.01 g and 20 g
MOST_FAILURES = 8  # of one record, after which its search is given up
USUAL_RUNS = 8
DOUBLING = 35  # rungs

_FIRST_SHARE = 0.15  # of the intensity that would take an elastic system to its drift limit
_MILD = 0.35  # the share of the drift limit below which no lower intensity is tried
_UNKNOWN = 0.5  # the least share of it that a failed run is taken to have reached
_CLIMB = 2.0  # the power of intensity with which drift is expected to grow, in choosing a higher one
_STEEPEST = 3.0  # the power of intensity that drift is taken never to outrun, in ruling a collapse out between two
_BRINK = 1.2  # times the greatest drift that a record survived
_ERRATIC = 0.7  # the share of the brink from which a collapse can lie on one rung between two survivors
_SHORTEST_CLIMB = 4  # rungs
_NEAR_STRENGTH, _NEAR_GAP = 0.95, 6  # survivors with a member this near its strength are at most so many rungs apart

Shaker = Callable[[float], Chain[Run]]  # one record's analysis, as a function of intensity


def intensity(rung: int) -> float:
    return GRAVITY * RATIO**rung


def first_rung(elastic_intensity: float) -> int:
    return max(round(_rungs(min(_FIRST_SHARE * elastic_intensity / GRAVITY, 1.0))), LOWEST)


def rung_of(level: float) -> int:
    return round(_rungs(level / GRAVITY))


def _rungs(ratio: float) -> float:
    return math.log(ratio) / math.log(RATIO)


@dataclass(frozen=True)
class Trace:
    """The runs of one record, by rung."""

    runs: Mapping[int, Run]
    collapse_drift: float

    @cached_property
    def collapse(self) -> int | None:
        return min((rung for rung, run in self.runs.items() if run.collapsed), default=None)

    @cached_property
    def below(self) -> list[int]:
        """The rungs that were run, up to and with the first collapse."""
        return sorted(rung for rung in self.runs if self.collapse is None or rung <= self.collapse)

    @cached_property
    def failures(self) -> list[int]:
        """Failed runs below the first collapse, any of which could hide an earlier one."""
        return [rung for rung in self.below if self.runs[rung].failed]

    @property
    def capacity(self) -> float:
        """The intensity of the first collapse; infinite if there was none."""
        return math.inf if self.collapse is None else intensity(self.collapse)

    @property
    def least_capacity(self) -> float:
        """The same, if every failed run were a collapse."""
        return self.survived * RATIO if self.failures else self.capacity

    @property
    def survived(self) -> float:
        """The highest intensity up to which every run completed; zero if the lowest did not."""
        stood = takewhile(lambda rung: self.runs[rung].outcome == Outcome.COMPLETED, self.below)
        return max(map(intensity, stood), default=0.0)

    def next_rung(self, median: float = 0.0) -> int | None:
        """The lowest doubt comes first: under the lowest run, between two, then above the highest.

        A record that seems to survive the intensities below the set's `median` is searched more closely there.
        """
        rungs = self.below
        if sum(run.failed for run in self.runs.values()) >= MOST_FAILURES:
            return None
        if rungs[0] > LOWEST and (not self.survived or self.runs[rungs[0]].drift > _MILD * self.collapse_drift):
            return max(rungs[0] - DOUBLING, LOWEST)
        for low, high in ((low, high) for low, high in pairwise(rungs) if high - low > 1):
            if self._may_hide_collapse(low, high):
                return (low + high + 1) // 2
            if intensity(low + 1) < median <= min(self.capacity, intensity(HIGHEST)) and self._is_erratic(low, high):
                return min((low + high) // 2, rung_of(median) - 1)
        if self.collapse is not None or rungs[-1] == HIGHEST:
            return None
        climb = min(max(round(self._margin(rungs[-1]) / _CLIMB), _SHORTEST_CLIMB), DOUBLING)
        return min(rungs[-1] + climb, HIGHEST)

    @cached_property
    def _brink(self) -> float:
        """The drift from which there is no return. Instability can set in far below the limit, as the runs show."""
        if self.collapse is None or self.collapse - 1 not in self.runs or self.runs[self.collapse].non_simulated:
            return self.collapse_drift
        stood = max(self.runs[rung].drift for rung in self.below[:-1])
        return min(self.collapse_drift, _BRINK * stood) if stood and not self.failures else self.collapse_drift

    def _margin(self, rung: int) -> float:
        """The ratio of the brink to a run's peak drift, in rungs."""
        run = self.runs[rung]
        return -_rungs(max(run.drift / self._brink, _UNKNOWN if run.failed else 1e-12))

    def _is_erratic(self, low: int, high: int) -> bool:
        ends = self.runs[low], self.runs[high]
        return not any(run.failed for run in ends) and max(run.drift for run in ends) > _ERRATIC * self._brink

    def _may_hide_collapse(self, low: int, high: int) -> bool:
        """Between two survivors, drift would have to rise to the limit and fall back from it."""
        if high in (self.collapse, *self.failures[:1]):
            return True
        if self.runs[low].failed or self.runs[high].failed:  # the bounds already allow for a collapse here
            return False
        if max(self.runs[low].member_ratio, self.runs[high].member_ratio) > _NEAR_STRENGTH and high - low > _NEAR_GAP:
            return True
        return self._margin(low) + self._margin(high) < _STEEPEST * (high - low)


def search(shake: Shaker, start: int, collapse_drift: float) -> Chain[Trace]:
    first = yield from shake(intensity(start))
    return (yield from resume(shake, Trace({start: first}, collapse_drift)))


def resume(shake: Shaker, trace: Trace, median: float = 0.0) -> Chain[Trace]:
    while (rung := trace.next_rung(median)) is not None:
        run = yield from shake(intensity(rung))
        trace = Trace({**trace.runs, rung: run}, trace.collapse_drift)
    return trace
