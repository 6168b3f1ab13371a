"""The response of Pinching4 (Lowes, Mitra and Altoontash, PEER 2003/10) as OpenSees gives it, compiled.

A leg is the steps between two reversals. Within a leg everything is written in the frame of the side ahead, so the
displacement `x` only grows, and the force lies on a fixed polyline: an inner path A, B, C, D and then the envelope.
Damage matters only at a reversal, so it is worked out only there.
"""

import math
from typing import NamedTuple

import numpy as np

from coldframe.compiled import kernel
from coldframe.hysteresis.laws.stepping import STATE, STILL, Line, merged, onward, slide, step
from coldframe.units import Array

ON_ENVELOPE = -math.inf  # as a target: one that has been passed already
Segment = tuple[float, float, float, float]  # the displacement and the force at each end

# The constants. Each side has its envelope, with the two points that OpenSees adds, its ratios and its elastic slope.
D, F, R_DISP, R_FORCE, U_FORCE, K, SIDE = 0, 6, 12, 13, 14, 15, 16
DAMAGE, CAPACITY, BY_CYCLES, ULTIMATE, DEGRADES, CONSTANTS = 32, 47, 48, 49, 50, 51

# The state. A name that ends in BEHIND belongs to the side that the leg moves away from.
SIGN, STEPS, X, FORCE, WORK = range(5)  # the leg's direction, its steps so far, and the point reached
X0, F0, SLOPE, END = range(5, 9)  # the line that the point is on
XA, FA, XB, FB, XC, FC, XD, FD = range(9, 17)
WITHIN_STEP, WITHIN_X, WITHIN_FORCE, WITHIN_WORK = range(17, 21)  # its last point within the ultimate displacement
DEMAND, DEMAND_BEHIND, CYCLES, INDEX_K, INDEX_D, INDEX_F = range(21, 27)
STIFFNESS, STRENGTH, OLD_STIFFNESS, OLD_STRENGTH = range(27, 31)  # the shares in use, and those before the reversal


class Path(NamedTuple):
    """From the turning point A, unloading to B, slipping to C, and reloading to the target D on the envelope."""

    xa: float
    fa: float
    xb: float
    fb: float
    xc: float
    fc: float
    xd: float
    fd: float


@step
def prepare(row: Array, p: Array) -> None:
    """Fill in the constants from the 39 OpenSees arguments."""
    d0, k0 = 1e-4 * max(row[1], -row[9]), max(row[0] / row[1], row[8] / row[9])
    most_area = 0.0
    for number in range(2):
        side = p[SIDE * number :]
        side[D], side[F] = d0, d0 * k0
        area = side[D] * side[F] / 2
        for i in range(1, 5):
            side[F + i], side[D + i] = abs(row[8 * number + 2 * i - 2]), abs(row[8 * number + 2 * i - 1])
            area += (side[F + i - 1] + side[F + i]) * (side[D + i] - side[D + i - 1]) / 2
        d3, f3, d4, f4 = side[D + 3], side[F + 3], side[D + 4], side[F + 4]
        side[D + 5] = 1e6 * d4
        side[F + 5] = f4 + (f4 - f3) / (d4 - d3) * (side[D + 5] - d4) if f4 > f3 else 1.1 * f4
        for i in range(3):
            side[R_DISP + i] = row[16 + 3 * number + i]
        side[K], most_area = side[F + 1] / side[D + 1], max(most_area, area)
    p[DEGRADES] = 0.0
    for i in range(15):
        p[DAMAGE + i] = row[22 + i]
        p[DEGRADES] += 0.0 if 2 <= i % 5 <= 3 else abs(row[22 + i])  # a power alone does no damage
    p[CAPACITY], p[BY_CYCLES], p[ULTIMATE] = row[37] * most_area, row[38], max(p[D + 4], p[SIDE + D + 4])


@merged
def _toward(sign: float) -> int:
    """Where a side's constants start."""
    return 0 if sign > 0 else SIDE


@merged
def _envelope_segment(p: Array, side: int, x: float) -> tuple[Segment, float]:
    """The segment of the undamaged envelope that gives the force at x, and the displacement up to which it does."""
    i = side + (x > p[side + D + 1]) + (x > p[side + D + 2]) + (x > p[side + D + 3]) + (x > p[side + D + 4])
    end = p[i + D + 1]
    while p[i + F] == p[i + F + 1] and i < side + 4:  # for a flat one, OpenSees extends the next backward
        i += 1
    return (p[i + D], p[i + F], p[i + D + 1], p[i + F + 1]), end


@merged
def _envelope(p: Array, side: int, x: float) -> float:
    x0, f0, x1, f1 = _envelope_segment(p, side, x)[0]
    return f0 + (f1 - f0) / (x1 - x0) * (x - x0)


@merged
def _path_segment(s: Array, x: float) -> tuple[Segment, float]:
    """The same for the inner path. For a flat part, OpenSees extends the part at the path's more positive end."""
    reach = x if s[SIGN] > 0 else x - abs(x) * 1e-15 - 1e-300  # a corner belongs to its more positive side
    if reach >= s[XC] and s[XD] > s[XC]:
        segment = s[XC], s[FC], s[XD], s[FD]
    elif reach >= s[XB] and s[XC] > s[XB]:
        segment = s[XB], s[FB], s[XC], s[FC]
    else:
        segment = s[XA], s[FA], s[XB], s[FB]
    end = segment[2] - abs(segment[2]) * 1e-15 - 1e-300
    if segment[1] == segment[3]:
        other = (s[XC], s[FC], s[XD], s[FD]) if s[SIGN] > 0 else (s[XA], s[FA], s[XB], s[FB])
        return other if other[2] > other[0] else segment, end
    return segment, end


@merged
def _take_line(p: Array, s: Array, x: float) -> None:
    """Find the line that holds at x."""
    if x > s[XD]:
        (x0, f0, x1, f1), end = _envelope_segment(p, _toward(s[SIGN]), x)
        f0, f1 = f0 * s[STRENGTH], f1 * s[STRENGTH]
    else:
        (x0, f0, x1, f1), end = _path_segment(s, x)
    # Measured from its end of lower signed displacement, a line rounds as it does in OpenSees. That decides whether
    # an elastic start counts as having dissipated energy, which a small power magnifies.
    s[X0], s[F0] = (x0, f0) if s[SIGN] > 0 else (x1, f1)
    s[SLOPE] = (f1 - f0) / (x1 - x0)
    s[END] = min(end, p[ULTIMATE] * (1 - 1e-15)) if x < p[ULTIMATE] else end


@merged
def _reloading_point(p: Array, side: int, s: Array, xd: float, fd: float, k_reload: float) -> tuple[float, float]:
    """Point C, moved back if need be so that reloading is no stiffer than the elastic slope."""
    xc, fc = p[side + R_DISP] * xd, p[side + R_FORCE] * fd
    if p[side + R_FORCE] - p[side + U_FORCE] <= 1e-8 and not (s[SIGN] > 0 and p[side + U_FORCE] == 0):
        reference = fd if s[DEMAND] > p[side + D + 3] else s[STRENGTH] * p[side + F + 3]
        fc = (1 + 1e-6) * max(p[side + U_FORCE] * reference, s[STRENGTH] * p[side + F + 4])
    if fd - fc > k_reload * (xd - xc) >= 0:
        xc = xd - (fd - fc) / k_reload
    return xc, fc


@step
def _untangled(path: Path) -> Path:
    """Move B or C so that they are met in order."""
    xa, fa, xb, fb, xc, fc, xd, fd = path
    if xb > 0:
        return Path(xa, fa, (xa + xc) / 2, (fa + fc) / 2, xc, fc, xd, fd)
    if xc < 0:
        return Path(xa, fa, xb, fb, (xb + xd) / 2, (fb + fd) / 2, xd, fd)
    mean = (fb + fc) / 2
    low, high = mean - abs(mean) / 100, mean + abs(mean) / 100
    xb, xc = xa + (low - fa) * (xb - xa) / (fb - fa), xd - (fd - high) * (xd - xc) / (fd - fc)
    return Path(xa, fa, xb, low, xc, high, xd, fd)


@merged
def _inner_path(p: Array, side: int, s: Array, k_unload: float, k_reload: float) -> Path:
    """The pinched path from the turning point to the target, or else the straight line."""
    xa, fa, xd = s[XA], s[FA], s[XD]
    fd = s[STRENGTH] * _envelope(p, side, xd)
    straight = Path(xa, fa, xd, fd, xd, fd, xd, fd)
    if xa >= 0 or xd == ON_ENVELOPE:
        return straight
    xc, fc = _reloading_point(p, side, s, xd, fd, k_reload)
    if xc < xa:
        return straight
    fb = p[side + U_FORCE] * s[STRENGTH] * (p[side + F + 4] if s[DEMAND] > p[side + D + 3] else p[side + F + 3])
    xb = xa + (fb - fa) / k_unload
    path = Path(xa, fa, xb, fb, xc, fc, xd, fd)
    slip_slope = (fc - fb) / (xc - xb)
    if xb < xa:
        path = Path(xa, fa, (xa + xc) / 2, (fa + fc) / 2, xc, fc, xd, fd)
    elif slip_slope > max(k_unload, k_reload):
        return straight
    elif xc < xb or slip_slope < 0:
        path = _untangled(path)
    if xa <= path.xb <= path.xc <= xd and fa <= path.fb <= path.fc <= fd:
        return path
    if 1e-8 < (fd - fa) / (xd - xa) < (fa / xa if s[SIGN] > 0 else fd / xd):
        return Path(xa, fa, 0.0, 0.0, xd, fd, xd, fd)
    return straight


@merged
def _index(rule: Array, log_reach: float, log_wear: float, exhausted: bool) -> float:
    """One damage index, from its five arguments."""
    if exhausted:
        return float(rule[4])
    index = rule[0] * math.exp(rule[2] * log_reach) if rule[0] != 0 else 0.0
    if rule[1] != 0 and log_wear > -math.inf:
        index += rule[1] * math.exp(rule[3] * log_wear)
    return float(min(index, rule[4]))


@merged
def _damage(p: Array, s: Array) -> None:
    """Update the three indices, as of the leg's last step within the ultimate displacement."""
    ahead, behind, most = _toward(s[SIGN]), _toward(-s[SIGN]), max(s[DEMAND], s[DEMAND_BEHIND])
    x, f, work = s[WITHIN_X], s[WITHIN_FORCE], s[WITHIN_WORK]
    # On the first step of a leg, the slope ahead and the envelope behind still have their old damage.
    stiffness, strength = (s[OLD_STIFFNESS], s[OLD_STRENGTH]) if s[WITHIN_STEP] == 1 else (s[STIFFNESS], s[STRENGTH])
    slope = p[ahead + K] * stiffness if x > 0 or (x == 0 and s[SIGN] < 0) else p[behind + K] * s[STIFFNESS]
    wear = s[CYCLES] + (x - s[XA]) / (4 * most) if p[BY_CYCLES] else (work - f / slope * f / 2) / p[CAPACITY]
    secant = max(
        s[STRENGTH] * _envelope(p, ahead, s[DEMAND]) / (s[DEMAND] * p[ahead + K]),
        strength * _envelope(p, behind, s[DEMAND_BEHIND]) / (s[DEMAND_BEHIND] * p[behind + K]),
    )
    log_reach, log_wear = math.log(most / p[ULTIMATE]), math.log(wear) if wear > 0 else -math.inf
    for i in range(3):  # their six powers share two logarithms, for speed
        s[INDEX_K + i] = _index(p[DAMAGE + 5 * i :], log_reach, log_wear, work >= p[CAPACITY])
    s[INDEX_K] = min(s[INDEX_K], max(0.0, 1 - secant))


@merged
def _reverse(p: Array, s: Array, u: float) -> None:
    """Begin a new leg, whose first step goes to u."""
    if p[DEGRADES]:
        if s[WITHIN_STEP]:
            _damage(p, s)
        s[CYCLES] += (s[X] - s[XA]) / (4 * max(s[DEMAND], s[DEMAND_BEHIND]))
    was_on_envelope, demand = s[X] > s[XD], s[DEMAND]
    if was_on_envelope:
        demand = max(demand, s[X], demand * (1 + s[INDEX_D]))
    s[DEMAND], s[DEMAND_BEHIND] = s[DEMAND_BEHIND], demand
    s[SIGN], s[X], s[FORCE], s[STEPS], s[WITHIN_STEP] = -s[SIGN], -s[X], -s[FORCE], 0.0, 0.0
    s[XA], s[FA], s[XD] = s[X], s[FORCE], s[DEMAND] * (1 + s[INDEX_D])
    s[OLD_STIFFNESS], s[OLD_STRENGTH] = s[STIFFNESS], s[STRENGTH]
    if s[SIGN] * u > s[XD]:
        s[XD] = ON_ENVELOPE
    if was_on_envelope or s[XD] != ON_ENVELOPE:
        s[STIFFNESS], s[STRENGTH] = 1 - s[INDEX_K], 1 - s[INDEX_F]


@merged
def _leave_origin(p: Array, s: Array, sign: float) -> None:
    s[SIGN], s[X], s[FORCE], s[XA], s[XD] = sign, sign * s[X], sign * s[FORCE], sign * s[X], ON_ENVELOPE
    s[DEMAND], s[DEMAND_BEHIND] = p[_toward(sign) + D + 1], p[_toward(-sign) + D + 1]
    s[STIFFNESS] = s[STRENGTH] = s[OLD_STIFFNESS] = s[OLD_STRENGTH] = 1.0


@merged
def _move(s: Array, x: float, f: float) -> None:
    s[X], s[FORCE], s[WORK] = x, f, s[WORK] + (s[FORCE] + f) * (x - s[X]) / 2


@merged
def _along(p: Array, s: Array, x: float) -> None:
    """One step on the present line."""
    _move(s, x, s[F0] + s[SLOPE] * (x - s[X0]))
    s[STEPS] += 1
    if abs(x) < p[ULTIMATE]:
        s[WITHIN_STEP], s[WITHIN_X], s[WITHIN_FORCE], s[WITHIN_WORK] = s[STEPS], x, s[FORCE], s[WORK]


@step
def _change_line(p: Array, s: Array, u: float) -> None:
    """A step that reverses, or that leaves the present line."""
    if s[SIGN] == 0:
        _leave_origin(p, s, math.copysign(1.0, u))
    elif s[SIGN] * u - s[X] <= -STILL:
        _reverse(p, s, u)
    ahead, x = _toward(s[SIGN]), s[SIGN] * u
    is_first, softens = s[STEPS] == 0, s[STIFFNESS] != s[OLD_STIFFNESS]
    if is_first or (s[STEPS] == 1 and softens):  # on the first step, the slope ahead still has its old damage
        k_reload = p[ahead + K] * (s[OLD_STIFFNESS] if is_first else s[STIFFNESS])
        path = _inner_path(p, ahead, s, p[_toward(-s[SIGN]) + K] * s[STIFFNESS], k_reload)
        s[XB], s[FB], s[XC], s[FC], s[FD] = path.xb, path.fb, path.xc, path.fc, path.fd
    _take_line(p, s, x)
    _along(p, s, x)
    # Until energy has been dissipated, each step's work must round as it does in OpenSees.
    is_elastic = p[DEGRADES] and abs(2 * p[ahead + K] * s[WORK] - s[FORCE] ** 2) < 1e-9 * s[FORCE] ** 2
    if (is_first and softens) or is_elastic:
        s[END] = -math.inf


@merged
def respond(p: Array, s: Array, u: float) -> Line:
    """The stepper."""
    x = s[SIGN] * u
    if s[SIGN] == 0 and abs(u) <= p[D]:  # linear, until the displacement first leaves the origin
        s[CYCLES] += abs(u - s[X]) / (4 * max(p[D + 1], p[SIDE + D + 1]))
        sense = math.copysign(1.0, u - s[X])
        _move(s, u, p[F] / p[D] * u)
        return onward(s[FORCE], p[F] / p[D], sense, -math.inf if p[DEGRADES] else p[D])
    if s[SIGN] != 0 and x <= s[END] and x - s[X] > -STILL:
        _along(p, s, x)
    else:
        _change_line(p, s, u)
    return onward(s[SIGN] * s[FORCE], s[SLOPE], s[SIGN], s[END])


@kernel
def follow_each(rows: Array, u: Array, forces: Array) -> None:
    """Fill a row of `forces` for each row of arguments."""
    p, state = np.empty(CONSTANTS), np.empty(STATE)
    for number in range(rows.shape[0]):
        prepare(rows[number], p)
        _follow(p, state, u, forces[number])


@step
def _follow(p: Array, state: Array, u: Array, forces: Array) -> None:
    for i in range(STATE):
        state[i] = 0.0
    at = 0
    while at < u.size:
        last = slide(respond(p, state, u[at]), u, forces, at)
        if last > at:
            respond(p, state, u[last])
        at = last + 1
