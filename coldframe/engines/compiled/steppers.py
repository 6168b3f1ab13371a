"""The stepper of each kind of law, as `hysteresis.laws.stepping` describes them, and the choice among them."""

import math

from coldframe.hysteresis.laws import hysteretic_kernel, pinching4_kernel
from coldframe.hysteresis.laws.stepping import Line, here, merged, onward, step
from coldframe.units import Array

PINCHING4, HYSTERETIC, ELASTIC, PLASTIC, GAP, POLYLINE, CURVED = range(7)


@merged
def _elastic(p: Array, u: float) -> Line:
    """The slopes in tension and in compression."""
    return Line(p[0] * u, p[0], 0.0, math.inf, 0.0) if u >= 0 else Line(p[1] * u, p[1], -math.inf, 0.0, 0.0)


@merged
def _plastic(p: Array, s: Array, u: float) -> Line:
    """The slope and the yield displacement. The state is the displacement at which there is no force."""
    if abs(u - s[0]) < p[1]:
        return Line(p[0] * (u - s[0]), p[0], s[0] - p[1], s[0] + p[1], 0.0)
    sign = math.copysign(1.0, u - s[0])
    s[0] = u - sign * p[1]
    return onward(sign * p[0] * p[1], 0.0, sign, math.inf)


@merged
def _gap(p: Array, s: Array, u: float) -> Line:
    """The slope, the signed strength and the hardening. The state is the slack, and the stretch beyond first yield."""
    sign, first_yield = math.copysign(1.0, p[1]), abs(p[1]) / p[0]
    x, slack, yields_at = sign * u, s[0], first_yield + s[1]
    if x > yields_at:
        force = p[0] * (first_yield + p[2] * (x - first_yield))
        s[0], s[1] = x - force / p[0], x - first_yield
        return onward(sign * force, p[2] * p[0], sign, math.inf)
    slope, low, high = (0.0, -math.inf, slack) if x < slack else (p[0], slack, yields_at)
    return Line(sign * slope * (x - slack), slope, min(sign * low, sign * high), max(sign * low, sign * high), 0.0)


@merged
def _polyline(p: Array, u: float) -> Line:
    """The number of points, then each one's displacement and force. The end segments go on for ever."""
    i, last = 1, 2 * int(p[0]) - 3
    while i < last and u > p[i + 2]:
        i += 2
    slope = (p[i + 3] - p[i + 1]) / (p[i + 2] - p[i])
    return Line(
        p[i + 1] + slope * (u - p[i]), slope, p[i] if i > 1 else -math.inf, p[i + 2] if i < last else math.inf, 0.0
    )


@merged
def _curved(p: Array, s: Array, u: float) -> Line:
    """Menegotto and Pinto's curve, without hardening: the strength, the slope and the sharpness of the bend.

    The state is the direction, the last point, and the point of the last reversal.
    """
    if s[0] == 0 and abs(u) < 1e-15:
        return here(0.0, p[1])
    if s[0] == 0 or s[0] * (u - s[1]) < 0:
        s[0], s[3], s[4] = math.copysign(1.0, u - s[1]), s[1], s[2]
    elastic = p[1] * (u - s[3])
    bend = 1 + abs(elastic / (s[0] * p[0] - s[4])) ** p[2]
    root = bend ** (1 / p[2])
    s[1], s[2] = u, s[4] + elastic / root
    return here(s[2], p[1] / (bend * root))


@step
def _other(kind: int, p: Array, s: Array, u: float) -> Line:
    if kind == HYSTERETIC:
        return hysteretic_kernel.respond(p, s, u)
    if kind == ELASTIC:
        return _elastic(p, u)
    if kind == PLASTIC:
        return _plastic(p, s, u)
    if kind == GAP:
        return _gap(p, s, u)
    if kind == POLYLINE:
        return _polyline(p, u)
    return _curved(p, s, u)


@merged
def respond(kind: int, p: Array, s: Array, u: float) -> Line:
    return pinching4_kernel.respond(p, s, u) if kind == PINCHING4 else _other(kind, p, s, u)
