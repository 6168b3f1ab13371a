"""Many ground motions on one model, keeping only the extremes of some signals."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from coldframe.builders.commands import within_limit
from coldframe.builders.signals import Signal
from coldframe.builders.stages import Shake
from coldframe.engines.compiled import equations, marching
from coldframe.engines.compiled.analysis import State
from coldframe.engines.compiled.marching import Equations, Gauges
from coldframe.engines.compiled.springs import Springs
from coldframe.engines.threads import pause
from coldframe.results import Outcome
from coldframe.units import Array

_PIECE = 2e7  # steps times the size of the model, between pauses
_NO_ROWS = np.empty((0, 0))
_OUTCOMES = {marching.FAILED: Outcome.NOT_CONVERGED, marching.LIMITED: Outcome.COLLAPSED}


class Peaks(NamedTuple):
    outcome: Outcome
    time: float  # at which the run ended
    least: Array  # of each signal
    most: Array


@dataclass(frozen=True)
class Shaker:
    """A model under its gravity, ready for any ground motion. It is plain data, so it can be sent to a cluster.

    Signals that rise and fall together, as the forces in a wall's two chords do, share one of the kernel's gauges.
    """

    equations: Equations
    springs: Springs
    gauges: Gauges
    start: Array  # what each gauge reads under gravity
    gauge: Array  # of each signal, which is `offset + factor * gauge`
    factor: Array
    offset: Array

    @classmethod
    def of(
        cls, state: State, stage: Shake, signals: Sequence[Signal], lowest: Array, highest: Array, drifts: int
    ) -> Self:
        """For the damping and the directions of `stage`. A run ends where a signal reaches its lowest or highest."""
        layout, system, _ = state.shaking(stage)
        on_unknowns, on_forces, constants = state.weights(signals, layout)
        leaders, gauge, factor = _shared(np.hstack([on_unknowns, on_forces]), drifts)
        offset = constants - factor * constants[leaders][gauge]
        ends = np.sort([(lowest - offset) / factor, (highest - offset) / factor], axis=0)
        low, high = np.full(len(leaders), -math.inf), np.full(len(leaders), math.inf)
        np.maximum.at(low, gauge, ends[0])
        np.minimum.at(high, gauge, ends[1])
        gauges = equations.gauges(on_unknowns[leaders], on_forces[leaders], constants[leaders], low, high)
        start = (constants + on_forces @ state.springs.forces)[leaders]
        return cls(system, state.springs, gauges._replace(drifts=drifts), start, gauge, factor, offset)

    def shake(
        self, stage: Shake, scales: Iterable[float], quiet_from: float, safe: float, timeout: float
    ) -> Iterator[Peaks]:
        """A run at each scale. One whose first `drifts` signals are still within `safe` ends at `quiet_from`."""
        ground, steps = equations.ground(stage.ground), within_limit(stage.steps)
        gauges = self.gauges._replace(quiet_from=float(quiet_from), safe=float(safe))
        fresh, work, springs = (
            equations.work(self.equations, gauges),
            equations.work(self.equations, gauges),
            self.springs.copy(),
        )
        fresh.least[: len(self.start)] = fresh.most[: len(self.start)] = self.start
        stands = not ((fresh.most >= gauges.highest) | (fresh.least <= gauges.lowest)).any()
        piece = max(int(_PIECE / (len(work.factors) + 10 * len(springs.each))), 1)
        copies = [
            (a.view(np.uint8), b.view(np.uint8))
            for a, b in zip((*work, *springs), (*fresh, *self.springs), strict=True)
        ]
        for scale in scales:
            for target, source in copies:
                target[...] = source
            scaled, left, ending = (
                ground._replace(scale=float(scale)),
                steps,
                marching.GOING if stands else marching.LIMITED,
            )
            deadline, is_late = pause() + timeout, False
            while left and ending == marching.GOING and not (is_late := left < steps and pause() > deadline):
                made, ending = marching.march(
                    self.equations, work, springs, scaled, gauges, float(stage.step), min(left, piece), _NO_ROWS
                )
                left -= made
            outcome = Outcome.TIMED_OUT if is_late else _OUTCOMES.get(ending, Outcome.COMPLETED)
            first, second = self.factor * work.least[self.gauge], self.factor * work.most[self.gauge]
            extremes = np.minimum(first, second) + self.offset, np.maximum(first, second) + self.offset
            yield Peaks(outcome, float(work.clock["time"][0]), *extremes)


def _shared(weights: Array, apart: int) -> tuple[list[int], Array, Array]:
    """The rows that lead, the first `apart` among them; and for each row, its leader's place and its multiple of it."""
    leaders: list[int] = []
    known: dict[bytes, tuple[int, float]] = {}
    gauge, factor = np.zeros(len(weights), int), np.ones(len(weights))
    for number, row in enumerate(weights):
        size = float(row[np.abs(row).round(12).argmax()]) or 1.0
        shape = ((row / size).astype(np.float32) + 0).tobytes()
        place, leading = known.get(shape, (-1, 1.0))
        if number < apart or place < 0 or not np.allclose(row / size, weights[leaders[place]] / leading, 1e-12, 0):
            place, leading = known[shape] = len(leaders), size
            leaders.append(number)
        gauge[number], factor[number] = place, size / leading
    return leaders, gauge, factor
