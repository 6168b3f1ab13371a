"""The springs within the kernel. Each is a straight line until it leaves it; only then is its law asked."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from coldframe.engines.compiled.lanes import LANES, load, store, zeros
from coldframe.engines.compiled.laws import Part
from coldframe.engines.compiled.steppers import respond
from coldframe.hysteresis.laws.stepping import STATE, STILL, Line, merged, step
from coldframe.units import Array

_BROKEN = 1e-8  # the share of its first slope that a broken spring lends the matrix, as in OpenSees
_ROUND_OFF = 1e-12

# fmt: off
SPRING = np.dtype([(name, float) for name in (
    "committed", "trial",  # its deformation
    "offset", "slope", "low", "high", "sense",  # its line, whose force is offset + slope * deformation
    "called",  # the deformation at which its law's state stands
    "kept_offset", "kept_slope",  # the line to go back to
    "assembled",  # its stiffness in the matrix
    "initial", "stiffest", "lowest", "highest",
    "viscosity", "dashpot", "next_dashpot",  # of damping on the tangent: the factor, and the coefficient of each step
)] + [(name, np.uint32) for name in ("kind", "constants", "is_touched", "is_broken")])
# fmt: on


class Springs(NamedTuple):
    each: Any  # of SPRING
    constants: Array
    states: Array  # for each spring, its trial state and then its committed one

    @classmethod
    def at_rest(cls, parts: Sequence[Part]) -> "Springs":
        each, distinct = np.zeros(len(parts), SPRING), list(dict.fromkeys(parts))
        starts = dict(zip(distinct, np.cumsum([0, *(len(part.constants) for part in distinct)]), strict=False))
        for name in ("kind", "initial", "stiffest", "lowest", "highest"):
            each[name] = [getattr(part, name) for part in parts]
        each["slope"], each["low"] = each["initial"], math.inf
        each["constants"] = [starts[part] for part in parts]
        constants = np.concatenate([[], *(part.constants for part in distinct)])
        return cls(each, constants, zeros(len(parts), 2 * STATE))

    def copy(self) -> "Springs":
        states = zeros(*self.states.shape)
        states[:] = self.states
        return Springs(self.each.view(np.uint8).copy().view(self.each.dtype), self.constants, states)

    @property
    def forces(self) -> Array:
        return np.asarray(self.each["offset"] + self.each["slope"] * self.each["committed"])


@merged
def is_on_line(spring: Any, deformation: float) -> bool:
    is_within = (spring.low <= deformation) & (deformation <= spring.high) & (spring.is_touched == 0)
    return bool(is_within & (spring.sense * (deformation - spring.committed) > -STILL))


@merged
def _copy(states: Array, source: int, target: int) -> None:
    for at in range(0, STATE, LANES):
        store(states, target + at, load(states, source + at))


@step
def ask(spring: Any, constants: Array, states: Array, is_stiff: bool) -> tuple[float, bool]:
    """Take the law's line at the trial deformation. Gives the force that the old line missed, and if that is much."""
    p, u = constants[spring.constants :], spring.trial
    if spring.is_touched:
        _copy(states, STATE, 0)
    else:
        if spring.called != spring.committed and not spring.is_broken:
            respond(spring.kind, p, states, spring.committed)
        _copy(states, 0, STATE)
        spring.kept_offset, spring.kept_slope, spring.is_touched = spring.offset, spring.slope, 1
    if spring.is_broken or not spring.lowest < u < spring.highest:
        near = min(-spring.lowest, spring.highest) / 100  # within this, its slope makes no force to speak of
        line = Line(0.0, _BROKEN * spring.initial, u - near, u + near, 0.0)
    else:
        force, slope, low, high, sense = respond(spring.kind, p, states, u)
        line = Line(force, slope, max(low, spring.lowest * (1 - 1e-15)), min(high, spring.highest * (1 - 1e-15)), sense)
    missed = line.force - spring.offset - spring.slope * u
    spring.slope, spring.low = (spring.stiffest, math.inf) if is_stiff else (line.slope, line.low)
    spring.offset, spring.high, spring.sense = line.force - spring.slope * u, line.high, line.sense
    return missed, not abs(missed) <= _ROUND_OFF * (abs(line.force) + abs(spring.offset))


@merged
def commit(spring: Any) -> None:
    """Of a spring that was asked."""
    spring.called, spring.is_touched = spring.trial, 0
    spring.is_broken |= not spring.lowest < spring.trial < spring.highest


@merged
def revert(spring: Any, states: Array) -> None:
    _copy(states, STATE, 0)
    spring.offset, spring.slope, spring.low = spring.kept_offset, spring.kept_slope, math.inf
    spring.called, spring.is_touched = spring.committed, 0
