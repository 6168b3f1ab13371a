"""The response of Pinching4 (Lowes, Mitra and Altoontash, PEER 2003/10) as OpenSees gives it, compiled.

A history is followed one leg at a time, a leg being the steps between two reversals. Within a leg everything is
written in the frame of the side `ahead`, so the displacement `x` only grows, and the force lies on a fixed polyline:
an inner path A, B, C, D and then the envelope. Damage matters only at a reversal, so it is worked out only there.
"""

import math
from typing import NamedTuple, cast

from numba.extending import register_jitable

from coldframe.compiled import Function, kernel
from coldframe.units import Array

STILL = 1e-12  # a smaller step is no movement
ON_ENVELOPE = -math.inf  # as a target: one that has been passed already
Six = tuple[float, float, float, float, float, float]
Line = tuple[float, float, float]  # a displacement, the force there, and a slope


def step(function: Function) -> Function:
    """A function that only the kernel calls. It gets no wrapper for Python, which would double the time to compile."""
    return cast(Function, register_jitable(error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function))


class Side(NamedTuple):
    """One side's envelope, with the two points that OpenSees adds at its ends, and its pinching ratios."""

    d: Six
    f: Six
    r_disp: float
    r_force: float
    u_force: float


class Point(NamedTuple):
    """Where a history has got to: the index of the next step, the displacement, the force and the work done."""

    next: int
    x: float
    f: float
    work: float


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
def _side(p: Array, points: int, ratios: int) -> Side:
    """Read a side from a row of OpenSees arguments, given the columns where its points and its ratios start."""
    f1, d1, f2, d2 = abs(p[points]), abs(p[points + 1]), abs(p[points + 2]), abs(p[points + 3])
    f3, d3, f4, d4 = abs(p[points + 4]), abs(p[points + 5]), abs(p[points + 6]), abs(p[points + 7])
    d0, d5 = 1e-4 * max(p[1], -p[9]), 1e6 * d4
    f0 = d0 * max(p[0] / p[1], p[8] / p[9])
    f5 = f4 + (f4 - f3) / (d4 - d3) * (d5 - d4) if f4 > f3 else 1.1 * f4
    d, f = (d0, d1, d2, d3, d4, d5), (f0, f1, f2, f3, f4, f5)
    return Side(d, f, p[ratios], p[ratios + 1], p[ratios + 2])


@step
def _area(side: Side) -> float:
    area = side.d[0] * side.f[0] / 2
    for i in range(4):
        area += (side.f[i] + side.f[i + 1]) * (side.d[i + 1] - side.d[i]) / 2
    return area


@step
def _envelope_segment(side: Side, x: float) -> tuple[float, float, float, float]:
    """The two ends of the undamaged envelope's segment at x."""
    d, f = side.d, side.f
    if x <= d[1]:
        return d[0], f[0], d[1], f[1]
    if x <= d[2]:
        return d[1], f[1], d[2], f[2]
    if x <= d[3]:
        return d[2], f[2], d[3], f[3]
    if x <= d[4]:
        return d[3], f[3], d[4], f[4]
    return d[4], f[4], d[5], f[5]


@step
def _envelope(side: Side, x: float) -> float:
    x0, f0, x1, f1 = _envelope_segment(side, x)
    return f0 + (f1 - f0) / (x1 - x0) * (x - x0)


@step
def _segment(path: Path, side: Side, sign: float, strength: float, x: float) -> tuple[Line, float]:
    """The line that holds at x, and the displacement at which it ends."""
    if x > path.xd:
        x0, f0, x1, f1 = _envelope_segment(side, x)
        f0, f1 = f0 * strength, f1 * strength
    elif x >= path.xc and path.xd > path.xc:
        x0, f0, x1, f1 = path.xc, path.fc, path.xd, path.fd
    elif x >= path.xb and path.xc > path.xb:
        x0, f0, x1, f1 = path.xb, path.fb, path.xc, path.fc
    else:
        x0, f0, x1, f1 = path.xa, path.fa, path.xb, path.fb
    slope = (f1 - f0) / (x1 - x0)
    # Measured from its end of lower signed displacement, a line rounds as it does in OpenSees. That decides whether
    # an elastic start counts as having dissipated energy, which a small power magnifies.
    return (x0, f0, slope) if sign > 0 else (x1, f1, slope), x1


@step
def _reloading_point(
    xd: float, fd: float, side: Side, sign: float, strength: float, past_peak: bool, k_reload: float
) -> tuple[float, float]:
    """Point C, moved back if need be so that reloading is no stiffer than the elastic slope."""
    xc, fc = side.r_disp * xd, side.r_force * fd
    if side.r_force - side.u_force <= 1e-8 and not (sign > 0 and side.u_force == 0):
        fc = (1 + 1e-6) * max(side.u_force * (fd if past_peak else strength * side.f[3]), strength * side.f[4])
    if (fd - fc) / (xd - xc) > k_reload:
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


@step
def _inner_path(
    turn: Point, xd: float, side: Side, sign: float, strength: float, demand: float, k_unload: float, k_reload: float
) -> Path:
    """The pinched path from a turning point to the envelope at `xd`, or else the straight line."""
    xa, fa, fd = turn.x, turn.f, strength * _envelope(side, xd)
    straight = Path(xa, fa, xd, fd, xd, fd, xd, fd)
    if xa >= 0 or xd == ON_ENVELOPE:
        return straight
    past_peak = demand > side.d[3]
    xc, fc = _reloading_point(xd, fd, side, sign, strength, past_peak, k_reload)
    if xc < xa:
        return straight
    fb = side.u_force * strength * (side.f[4] if past_peak else side.f[3])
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
    if 1e-8 < (fd - fa) / (xd - xa) < (fa / xa if sign > 0 else fd / xd):
        return Path(xa, fa, 0.0, 0.0, xd, fd, xd, fd)
    return straight


@step
def _index(p: Array, first: int, log_reach: float, log_wear: float, exhausted: bool) -> float:
    """One damage index, whose five arguments start at column `first`."""
    per_reach, per_wear, limit = p[first], p[first + 1], p[first + 4]
    if exhausted:
        return float(limit)
    index = per_reach * math.exp(p[first + 2] * log_reach) if per_reach != 0 else 0.0
    if per_wear != 0 and log_wear > -math.inf:
        index += per_wear * math.exp(p[first + 3] * log_wear)
    return float(min(index, limit))


@step
def _indices(p: Array, reach: float, wear: float, exhausted: bool) -> tuple[float, float, float]:
    """Damage to stiffness, deformation and strength. Their six powers share two logarithms, for speed."""
    log_reach, log_wear = math.log(reach), math.log(wear) if wear > 0 else -math.inf
    return (
        _index(p, 22, log_reach, log_wear, exhausted),
        _index(p, 27, log_reach, log_wear, exhausted),
        _index(p, 32, log_reach, log_wear, exhausted),
    )


@step
def _slide(u: Array, forces: Array, at: Point, stop: int, sign: float, line: Line, end: float) -> Point:
    """Take one step on to a line, and then every step that advances along it as far as `end`."""
    i, x, f, work = at
    x0, f0, slope = line
    next_x = sign * u[i]
    while True:
        next_f = f0 + slope * (next_x - x0)
        forces[i] = sign * next_f
        i, x, f, work = i + 1, next_x, next_f, work + (f + next_f) * (next_x - x) / 2
        if i >= stop:
            break
        next_x = sign * u[i]
        if next_x > end or next_x - x <= -STILL:
            break
    return Point(i, x, f, work)


@step
def _leg(
    u: Array, forces: Array, at: Point, stop: int, path: Path, side: Side, sign: float, strength: float, ultimate: float
) -> tuple[Point, Point]:
    """Follow a path until a reversal. Gives the point reached, and the last within the ultimate displacement."""
    within = Point(-1, 0.0, 0.0, 0.0)
    while at.next < stop and sign * u[at.next] - at.x > -STILL:
        x = sign * u[at.next]
        line, end = _segment(path, side, sign, strength, x)
        at = _slide(u, forces, at, stop, sign, line, min(end, ultimate * (1 - 1e-15)) if x < ultimate else end)
        if abs(at.x) < ultimate:
            within = at
    return at, within


@step
def _start(u: Array, forces: Array, side: Side) -> tuple[Point, float]:
    """The linear response until the displacement first leaves the origin. Gives the point reached, and the travel."""
    i, x, f, work, travel = 0, 0.0, 0.0, 0.0, 0.0
    while i < u.size and abs(u[i]) <= side.d[0]:
        forces[i] = side.f[0] / side.d[0] * u[i]
        i, x, f, work, travel = i + 1, u[i], forces[i], work + (f + forces[i]) * (u[i] - x) / 2, travel + abs(u[i] - x)
    return Point(i, x, f, work), travel


@step
def _follow(p: Array, u: Array, forces: Array) -> None:
    """Fill in the forces of one material. Names that end in `_behind` belong to the side that a leg moves away from."""
    ahead, behind, sign = _side(p, 0, 16), _side(p, 8, 19), 1.0
    at, travel = _start(u, forces, ahead)
    if at.next < u.size and u[at.next] < 0:
        ahead, behind, sign, at = behind, ahead, -1.0, Point(at.next, -at.x, -at.f, at.work)
    ultimate, capacity = max(ahead.d[4], behind.d[4]), p[37] * max(_area(ahead), _area(behind))
    k, k_behind = ahead.f[1] / ahead.d[1], behind.f[1] / behind.d[1]
    demand, demand_behind = ahead.d[1], behind.d[1]
    cycles, index_k, index_d, index_f = travel / (4 * max(demand, demand_behind)), 0.0, 0.0, 0.0
    stiffness = strength = old_stiffness = old_strength = 1.0  # the shares in use, and those before the last reversal
    target = ON_ENVELOPE

    while at.next < u.size:
        # On the first step of a leg, the slope ahead and the envelope behind still have their old damage.
        turn, last, stop, k_reload = at, Point(-1, 0.0, 0.0, 0.0), at.next + 1, k * old_stiffness
        for _ in range(2):
            path = _inner_path(turn, target, ahead, sign, strength, demand, k_behind * stiffness, k_reload)
            at, within = _leg(u, forces, at, stop, path, ahead, sign, strength, ultimate)
            last, stop, k_reload = within if within.next > 0 else last, u.size, k * stiffness
        if at.next == u.size:
            return

        # Damage, as of the last step that lay within the ultimate displacement.
        most = max(demand, demand_behind)
        if last.next > 0:
            was_first = last.next == turn.next + 1
            is_ahead = last.x > 0 or (last.x == 0 and sign < 0)
            slope = k * (old_stiffness if was_first else stiffness) if is_ahead else k_behind * stiffness
            dissipated = (last.work - last.f / slope * last.f / 2) / capacity
            wear = cycles + (last.x - turn.x) / (4 * most) if p[38] else dissipated
            secant = max(
                strength * _envelope(ahead, demand) / (demand * k),
                (old_strength if was_first else strength)
                * _envelope(behind, demand_behind)
                / (demand_behind * k_behind),
            )
            index_k, index_d, index_f = _indices(p, most / ultimate, wear, last.work >= capacity)
            index_k = min(index_k, max(0.0, 1 - secant))
        cycles += (at.x - turn.x) / (4 * most)

        # The reversal.
        was_on_envelope = at.x > target
        if was_on_envelope:
            demand = max(demand, at.x, demand * (1 + index_d))
        ahead, behind, demand, demand_behind, k, k_behind = behind, ahead, demand_behind, demand, k_behind, k
        sign, at = -sign, Point(at.next, -at.x, -at.f, at.work)
        target, old_stiffness, old_strength = demand * (1 + index_d), stiffness, strength
        if sign * u[at.next] > target:
            target = ON_ENVELOPE
        if was_on_envelope or target != ON_ENVELOPE:
            stiffness, strength = 1 - index_k, 1 - index_f


@kernel
def follow_each(p: Array, u: Array, forces: Array) -> None:
    """Fill a row of `forces` for each row of arguments."""
    for row in range(p.shape[0]):
        _follow(p[row], u, forces[row])
