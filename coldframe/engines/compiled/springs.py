"""The springs within the kernel. Each is a straight line until it leaves it; only then is its law asked."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from coldframe.engines.compiled.lanes import LANES, exceeding, load, padded, spread, store, zeros
from coldframe.engines.compiled.laws import Part
from coldframe.engines.compiled.steppers import respond
from coldframe.hysteresis.laws.stepping import STATE, STILL, Line, merged, step
from coldframe.units import Array

_BROKEN = 1e-8  # the share of its first slope that a broken spring lends the matrix, as in OpenSees
_ROUND_OFF = 1e-12

# What every step reads of each spring is kept in blocks, a lane for each: its deformation, and where its line holds.
COMMITTED, TRIAL, LOW, HIGH, SENSE, BLOCK = range(0, 6 * LANES, LANES)

# fmt: off
SPRING = np.dtype([(name, float) for name in (
    "offset", "slope",  # its line, whose force is offset + slope * deformation
    "low",  # of that line, while it is on trial
    "called",  # the deformation at which its law's state stands
    "kept_offset", "kept_slope",  # the line to go back to
    "assembled",  # its stiffness in the matrix
    "initial", "stiffest", "lowest", "highest",
    "viscosity", "dashpot", "next_dashpot",  # of damping on the tangent: the factor, and the coefficient of each step
)] + [(name, np.uint32) for name in ("kind", "constants", "is_touched", "is_broken")])
# fmt: on


class Springs(NamedTuple):
    each: Any  # of SPRING
    blocks: Array
    constants: Array
    states: Array  # for each spring, its trial state and then its committed one

    @classmethod
    def at_rest(cls, parts: Sequence[Part]) -> "Springs":
        each, distinct = np.zeros(len(parts), SPRING), list(dict.fromkeys(parts))
        starts = dict(zip(distinct, np.cumsum([0, *(len(part.constants) for part in distinct)]), strict=False))
        for name in ("kind", "initial", "stiffest", "lowest", "highest"):
            each[name] = [getattr(part, name) for part in parts]
        each["slope"], each["constants"] = each["initial"], [starts[part] for part in parts]
        blocks = zeros(padded(len(parts)) // LANES, BLOCK)
        # A spring is on no line until its law has been asked. A spare lane never leaves its own.
        blocks[:, LOW:HIGH] = np.where(np.arange(padded(len(parts))) < len(parts), math.inf, -math.inf).reshape(
            -1, LANES
        )
        blocks[:, HIGH:SENSE] = math.inf
        constants = np.concatenate([[], *(part.constants for part in distinct)])
        return cls(each, blocks.ravel(), constants, zeros(len(parts), 2 * STATE))

    def copy(self) -> "Springs":
        blocks, states = zeros(*self.blocks.shape), zeros(*self.states.shape)
        blocks[:], states[:] = self.blocks, self.states
        return Springs(self.each.view(np.uint8).copy().view(self.each.dtype), blocks, self.constants, states)

    @property
    def forces(self) -> Array:
        committed = self.blocks.reshape(-1, BLOCK)[:, :LANES].ravel()[: len(self.each)]
        return np.asarray(self.each["offset"] + self.each["slope"] * committed)


@merged
def lane_of(i: int) -> int:
    """Where a spring's `COMMITTED` stands among the blocks. The rest follow from there."""
    return np.uint32(i // LANES * BLOCK + i % LANES)  # type: ignore[return-value]


@merged
def force(springs: Springs, i: int) -> float:
    return float(springs.each[i].offset + springs.each[i].slope * springs.blocks[lane_of(i)])


@merged
def off_line(blocks: Array, at: int, change: Any) -> int:
    """Put a block on trial, with a change of each spring's deformation. Gives a bit for each that leaves its line."""
    trial = load(blocks, at + COMMITTED) + change
    store(blocks, at + TRIAL, trial)
    turned = exceeding(spread(-STILL), load(blocks, at + SENSE) * change)
    return int(turned | exceeding(load(blocks, at + LOW), trial) | exceeding(trial, load(blocks, at + HIGH)))


@merged
def _copy(states: Array, source: int, target: int) -> None:
    for at in range(0, STATE, LANES):
        store(states, target + at, load(states, source + at))


@step
def ask(spring: Any, lane: Array, constants: Array, states: Array, is_stiff: bool) -> tuple[float, bool]:
    """Take the law's line at the trial deformation. Gives the force that the old line missed, and if that is much."""
    p, u = constants[spring.constants :], lane[TRIAL]
    if spring.is_touched:
        _copy(states, STATE, 0)
    else:
        if spring.called != lane[COMMITTED] and not spring.is_broken:
            respond(spring.kind, p, states, lane[COMMITTED])
        _copy(states, 0, STATE)
        spring.kept_offset, spring.kept_slope, spring.is_touched = spring.offset, spring.slope, 1
    if spring.is_broken or not spring.lowest < u < spring.highest:
        near = min(-spring.lowest, spring.highest) / 100  # within this, its slope makes no force to speak of
        line = Line(0.0, _BROKEN * spring.initial, u - near, u + near, 0.0)
    else:
        line = respond(spring.kind, p, states, u)
        low, high = max(line.low, spring.lowest * (1 - 1e-15)), min(line.high, spring.highest * (1 - 1e-15))
        line = Line(line.force, line.slope, low, high, line.sense)
    missed = line.force - spring.offset - spring.slope * u
    spring.slope, spring.low = (spring.stiffest, math.inf) if is_stiff else (line.slope, line.low)
    spring.offset = line.force - spring.slope * u
    lane[LOW], lane[HIGH], lane[SENSE] = math.inf, line.high, line.sense  # each later iterate must ask again
    return missed, not abs(missed) <= _ROUND_OFF * (abs(line.force) + abs(spring.offset))


@merged
def commit(spring: Any, lane: Array) -> None:
    """Of a spring that was asked."""
    spring.called, spring.is_touched, lane[LOW] = lane[TRIAL], 0, spring.low
    spring.is_broken |= not spring.lowest < lane[TRIAL] < spring.highest


@merged
def revert(spring: Any, lane: Array, states: Array) -> None:
    _copy(states, STATE, 0)
    spring.offset, spring.slope = spring.kept_offset, spring.kept_slope
    spring.called, spring.is_touched = lane[COMMITTED], 0
