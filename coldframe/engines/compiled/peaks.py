"""Many ground motions on one model, keeping only the extremes of some signals."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from coldframe.builders.commands import within_limit
from coldframe.builders.signals import Signal
from coldframe.builders.stages import Shake
from coldframe.engines.compiled import equations, marching
from coldframe.engines.compiled.analysis import State, reached
from coldframe.engines.compiled.springs import Springs
from coldframe.engines.compiled.workspace import Equations, Gauges, Ground
from coldframe.engines.threads import pause
from coldframe.results import Outcome
from coldframe.units import Array

_PIECE = 2e7  # steps times the size of the model, between pauses
_NO_ROWS = np.empty((0, 0))
_OUTCOMES = {marching.FAILED: Outcome.NOT_CONVERGED, marching.LIMITED: Outcome.COLLAPSED}


class Peaks(NamedTuple):
    outcome: Outcome
    time: float  # at which the run ended
    least: list[float]  # of the first `drifts` signals
    most: list[float]  # of every signal


@dataclass(frozen=True)
class Shaker:
    """A model under its gravity, ready for any ground motion. It is plain data, so it can be sent to a cluster.

    Signals that rise and fall together, as the forces in a wall's two chords do, share one of the kernel's gauges.
    """

    equations: Equations
    springs: Springs
    gauges: Gauges
    start: Array  # what each gauge reads under gravity
    shares: list[tuple[int, float, float]]  # each signal's gauge, the factor on that, and a constant to add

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
        shares = list(zip(gauge.tolist(), factor.tolist(), offset.tolist(), strict=True))
        return cls(system, state.springs, gauges._replace(drifts=drifts), start, shares)

    def shake(
        self, stage: Shake, scales: Iterable[float], quiet_from: float, safe: float, timeout: float
    ) -> Iterator[Peaks]:
        """A run at each scale. One whose first `drifts` signals are still within `safe` ends at `quiet_from`."""
        ground, size, steps = equations.ground(stage.ground), float(stage.step), within_limit(stage.steps)
        gauges = self.gauges._replace(quiet_from=float(quiet_from), safe=float(safe))
        work, springs = equations.work(self.equations, gauges), self.springs.copy()
        work.least[: len(self.start)] = work.most[: len(self.start)] = self.start
        first = marching.LIMITED if reached(gauges, work).any() else marching.GOING
        piece = max(int(_PIECE / (len(work.factors) + 10 * len(springs.each))), 1)
        lasting = (
            work.displacement,
            work.velocity,
            work.acceleration,
            work.unbalanced,
            work.ground,
            work.least,
            work.most,
        )
        memories = [
            array.ravel().view(np.uint8).data
            for array in (*lasting, work.clock, springs.each, springs.blocks, springs.states)
        ]
        at_rest = [(memory, bytes(memory)) for memory in memories]
        # To find the types of so many arguments takes a twentieth as long as a run, so that is done once.
        arguments = self.equations, work, springs, ground, gauges, size, 0, _NO_ROWS
        march = _for_these(marching.march, arguments)
        for scale in scales:
            for memory, content in at_rest:
                memory[:] = content
            scaled, left, ending = Ground(ground.samples, ground.per_second, float(scale)), steps, first
            deadline, is_late = pause() + timeout, False
            while left and ending == marching.GOING and not (is_late := left < steps and pause() > deadline):
                made, ending = march(self.equations, work, springs, scaled, gauges, size, min(left, piece), _NO_ROWS)
                left -= made
            outcome = Outcome.TIMED_OUT if is_late else _OUTCOMES.get(ending, Outcome.COMPLETED)
            read = work.least.tolist(), work.most.tolist()
            most = [offset + factor * read[factor > 0][gauge] for gauge, factor, offset in self.shares]
            yield Peaks(outcome, work.clock.item(0)[0], read[0][: gauges.drifts], most)


def _for_these(kernel: Any, arguments: tuple[object, ...]) -> Any:
    """A kernel's machine code, which takes only arguments of the same types as these."""
    kernel(*arguments)
    return kernel.get_overload(kernel.signatures[0]) if len(kernel.signatures) == 1 else kernel


def _shared(weights: Array, apart: int) -> tuple[list[int], Any, Array]:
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
