"""The response of OpenSees's Hysteretic material, compiled. Its initial tangent is `p[1] / p[0]`.

A step is written in the frame of the side that it moves toward, so the displacement `x` grows.
"""

import math
from collections.abc import Sequence

import numpy as np

from coldframe.compiled import kernel
from coldframe.hysteresis.laws.stepping import STATE, Line, here, merged, step
from coldframe.units import Array

SIDE = 6  # the constants start with each side's three points, as sizes, the displacement first
PINCH_X, PINCH_Y, PER_ENERGY, BETA, AREA = 12, 13, 15, 16, 17
# The state. REACH is a side's target on the envelope, and RELEASE where reloading toward it starts; one for each side.
U, FORCE, SLOPE, WORK, SENSE, REACH, RELEASE = 0, 1, 2, 3, 4, 5, 7
_NO_STEP = float(np.finfo(float).eps)


def constants(arguments: Sequence[float]) -> Array:
    """From the 17 OpenSees arguments, of which `damage1` must be zero."""
    points = np.abs(np.array(arguments[:12], float)).reshape(2, 3, 2)[..., ::-1]
    from_rest = np.concatenate([np.zeros((2, 1, 2)), points], axis=1)
    return np.array([*points.flat, *arguments[12:], np.trapezoid(from_rest[..., 1], from_rest[..., 0]).sum()])


@step
def _envelope(p: Array, side: int, x: float) -> tuple[float, float]:
    """The force and the slope."""
    at = SIDE * side
    if x <= p[at]:
        return p[at + 1] / p[at] * x, p[at + 1] / p[at]
    at += 2 if x > p[at + 2] else 0
    slope = (p[at + 3] - p[at + 1]) / (p[at + 2] - p[at])
    return (p[at + 3], 0.0) if x > p[at + 2] and slope <= 0 else (p[at + 1] + slope * (x - p[at]), slope)


@step
def _unloading_slope(p: Array, s: Array, side: int) -> float:
    first = p[SIDE * side]
    return float(p[SIDE * side + 1] / first / max(1.0, s[REACH + side] / first) ** p[BETA])


@step
def _inside(p: Array, s: Array, sense: float, x: float) -> tuple[float, float]:
    """Unload to zero force, then reload through the pinching point, and never more steeply than unloading would."""
    ahead, behind = int(sense < 0), int(sense > 0)
    last_x, last_f = sense * s[U], sense * s[FORCE]
    k, k_behind = _unloading_slope(p, s, ahead), _unloading_slope(p, s, behind)
    if s[SENSE] == -sense and last_f <= 0:
        s[RELEASE + ahead] = last_x - last_f / k_behind
        if s[REACH + behind] > p[SIDE * behind]:
            s[REACH + ahead] *= 1 + p[PER_ENERGY] * (s[WORK] - last_f * last_f / (2 * k_behind)) / p[AREA]
    reach = s[REACH + ahead] = max(s[REACH + ahead], p[SIDE * ahead])
    release, target = s[RELEASE + ahead], _envelope(p, ahead, reach)[0]
    if x < release:
        force = last_f + k_behind * (x - last_x)
        return (force, k_behind) if force < 0 else (0.0, 0.0)
    pinch_f = p[PINCH_Y] * target
    pinch_x = release + p[PINCH_X] * (reach - (target - pinch_f) / k - release)
    slope = pinch_f / (pinch_x - release) if x < pinch_x else (target - pinch_f) / (reach - pinch_x)
    elastic, reloading = last_f + k * (x - last_x), pinch_f + slope * (x - pinch_x)
    return (elastic, k) if elastic < reloading else (reloading, slope)


@merged
def respond(p: Array, s: Array, u: float) -> Line:
    """The stepper."""
    if abs(u - s[U]) < _NO_STEP:
        return here(s[FORCE], s[SLOPE] if s[SENSE] else p[1] / p[0])
    if u >= s[REACH] or u <= -s[REACH + 1]:
        sense, side = (1.0, 0) if u >= s[REACH] else (-1.0, 1)
        s[REACH + side] = sense * u
        force, s[SLOPE] = _envelope(p, side, sense * u)
    else:
        sense = math.copysign(1.0, u - s[U])
        force, s[SLOPE] = _inside(p, s, sense, sense * u)
    s[WORK] += (s[FORCE] + sense * force) * (u - s[U]) / 2
    s[U], s[FORCE], s[SENSE] = u, sense * force, sense
    return here(s[FORCE], s[SLOPE])


@kernel
def follow(p: Array, u: Array, forces: Array) -> None:
    """Fill in the force at each step of a history."""
    state = np.zeros(STATE)
    for at in range(u.size):
        forces[at] = respond(p, state, u[at]).force
