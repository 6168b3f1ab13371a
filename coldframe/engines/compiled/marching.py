"""The kernel: steps of load, of displacement or of time (by average acceleration), each solved by Newton's method.

It works in increments. A solve balances everything but what the springs' lines missed, so that is the whole of the
next residual, and a step on which no spring leaves its line is exact after one solve. The iterates and the first
retry are those of the OpenSees driver, so the two engines follow one path.
"""

import math
from typing import Any, cast

import numba
import numpy as np

from coldframe.compiled import Function, cached
from coldframe.engines.compiled import matrix
from coldframe.engines.compiled.lanes import (
    LANES,
    combined,
    exceeding,
    greater,
    lesser,
    load,
    lowest_bit,
    mixed,
    short_loops,
    spread,
    store,
    total,
)
from coldframe.engines.compiled.matrix import Indices, Pattern, Rows
from coldframe.engines.compiled.springs import BLOCK, TRIAL, Springs, ask, commit, force, lane_of, off_line, revert
from coldframe.engines.compiled.workspace import LOAD, PUSH, SHAKE, Equations, Gauges, Ground, Work
from coldframe.hysteresis.laws.stepping import merged, step
from coldframe.units import Array

GOING, FAILED, LIMITED, OVER = range(4)  # how a march ends
NEWTON, CAREFUL, STIFF = range(3)
METHODS = ("Newton", "damped Newton", "the greatest stiffness")

# What a failed step tries, in order: the share of it that is taken at a time, the most iterations, and the method.
SHARES, ITERATIONS = (1.0, 1 / 4, 1 / 4, 1 / 32, 1 / 32, 1 / 8), (25, 25, 100, 25, 200, 5000)
RUNGS = (NEWTON, NEWTON, CAREFUL, NEWTON, CAREFUL, STIFF)

LOOK_EVERY = 100  # steps between looks at whether a quiet run can stop
_WILD = 1e12  # mm²; an iterate whose square is larger comes of a mechanism
_MOST_UPDATES = 500  # after which the matrix is made afresh, to shed their round-off


def _kernel(function: Function) -> Function:
    """Without the counts of references to arrays, which would cost more than a step."""
    return cached(numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function), function)


def _pasted(function: Function) -> Function:
    """A large step of the kernel. As a function of its own it would be compiled twice, alone and in its caller."""
    return cast(Function, numba.njit(inline="always")(function))


@step
def _assemble(
    factors: Array, stiffness: Array, damping: Array, inertia: Array, stamps: Rows, each: Any, rate: float
) -> None:
    short_loops()
    for at in range(0, factors.size, LANES):
        store(factors, at, load(stiffness, at) + rate * (load(damping, at) + rate * load(inertia, at)))
    for i in range(each.size):
        each[i].assembled = each[i].slope + rate * each[i].next_dashpot
        for k in range(stamps.start[i], stamps.start[i + 1]):
            factors[stamps.column[k]] += each[i].assembled * stamps.value[k]


@merged
def _make_ready(q: Equations, w: Work, each: Any, changes: int, rate: float) -> None:
    """Bring the matrix up to date with the first `changes` springs of `w.changed`, by the cheaper way."""
    short_loops()
    clock, effort = w.clock[0], 0.0
    for k in range(changes):
        effort += q.effort[w.changed[k]]
    is_ready = clock.rate == rate and effort < 1 and clock.updates < _MOST_UPDATES
    for k in range(changes if is_ready else 0):
        i = w.changed[k]
        change = each[i].slope + rate * each[i].next_dashpot - each[i].assembled
        if change != 0 and q.effort[i] > 0:
            each[i].assembled = each[i].slope + rate * each[i].next_dashpot
            if q.is_dense:
                is_ready &= matrix.update_inverse(w.factors, q.size, q.springs, i, change, w.scratch)
            else:
                is_ready &= matrix.update_factors(w.factors, q.pattern, q.springs, i, change, w.scratch)
    clock.updates += changes
    if not is_ready:
        _assemble(w.factors, q.stiffness, q.damping, q.inertia, q.stamps, each, rate)
        if q.is_dense:
            matrix.invert(w.factors, q.size, w.scratch.size, w.scratch)
        else:
            matrix.factorise(w.factors, q.pattern, w.scratch)
        clock.rate, clock.updates = rate, 0


@merged
def _row_times(rows: Rows, i: int, x: Array) -> float:
    short_loops()
    found = 0.0
    for k in range(rows.start[i], rows.start[i + 1]):
        found += rows.value[k] * x[rows.column[k]]
    return found


@merged
def _add_row(rows: Rows, i: int, factor: float, x: Array) -> None:
    short_loops()
    for k in range(rows.start[i], rows.start[i + 1]):
        x[rows.column[k]] += factor * rows.value[k]


@merged
def _ground_change(w: Work, ground: Ground, k: int, size: float) -> float:
    """Of its acceleration in one direction, over a step."""
    place, samples = (w.clock[0].time + size) * ground.per_second[k], ground.samples[k]
    whole = min(np.int64(place), samples.size - 1)
    at = samples[np.uint64(whole)]
    w.ground[LANES + k] = ground.scale * (at.value + at.rise * (place - whole))
    return float(w.ground[LANES + k] - w.ground[k])


@merged
def _start_small(q: Equations, w: Work, springs: Springs, ground: Ground, size: float, rate: float) -> bool:
    """`_shaken` and the first solve, for a model that fits one block. Says whether every spring is on its line.

    Most steps of most buildings need no more.
    """
    short_loops()
    residual, velocity = load(w.unbalanced, 0), load(w.velocity, 0)
    for k in range(ground.per_second.size):
        residual = residual + _ground_change(w, ground, k, size) * load(q.loads, k * LANES)
    half = load(q.mass, 0) * (rate * velocity + load(w.acceleration, 0)) + mixed(q.damping, velocity, q.damped_rows)
    moved = mixed(w.factors, residual + 2.0 * half, q.size)
    store(w.moved, 0, moved)
    store(w.residual, 0, 0.0)
    stretch = mixed(q.deformations, moved, q.size)
    store(w.stretch, 0, stretch)
    return not off_line(springs.blocks, 0, stretch) | exceeding(moved * moved, spread(_WILD))


@merged
def _shaken(q: Equations, w: Work, ground: Ground, size: float, rate: float) -> None:
    """The residual of a time step before anything has moved."""
    short_loops()
    width = w.residual.size
    for at in range(0, width, LANES):
        half = load(q.mass, at) * (rate * load(w.velocity, at) + load(w.acceleration, at))
        half = combined(q.damping, width, w.velocity, q.damped_rows, at, half)
        store(w.residual, at, load(w.unbalanced, at) + 2.0 * half)
    for k in range(ground.per_second.size):
        change = _ground_change(w, ground, k, size)
        for at in range(0, width, LANES):
            store(w.residual, at, load(w.residual, at) + change * load(q.loads, k * width + at))
    for i in range(0 if q.is_dense else q.size):
        w.residual[i] += 2 * _row_times(q.sparse_damping, i, w.velocity)


@step
def _damp_on_tangent(rows: Rows, each: Any, velocity: Array, residual: Array, changed: Indices) -> int:
    """Give each spring the dashpot of its committed slope. Lists those whose stiffness in the matrix may be old."""
    short_loops()
    changes = 0
    for i in range(each.size):
        spring = each[i]
        if spring.next_dashpot != spring.viscosity * spring.slope:
            spring.next_dashpot, changed[changes] = spring.viscosity * spring.slope, i
            changes += 1
        _add_row(rows, i, (spring.dashpot + spring.next_dashpot) * _row_times(rows, i, velocity), residual)
    return changes


@step
def _solve_sparse(
    factors: Array, pattern: Pattern, residual: Array, x: Array, loads: Array, spare: Array, hold: float, push: float
) -> float:
    """With a `hold`, the last equation moves by `push`, and this gives the load factor that it takes."""
    start, row, last, load_change = pattern.start, pattern.row, pattern.start.size - 2, 0.0
    for at in range(0, x.size, LANES):
        store(x, at, load(residual, at))
    x[last] += hold * push
    matrix.forward(factors, start, row, x)
    if hold:
        for at in range(0, x.size, LANES):
            store(spare, at, load(loads, at))
        matrix.forward(factors, start, row, spare)
        load_change = (push - x[last]) / spare[last]
        for at in range(0, x.size, LANES):
            store(x, at, load(x, at) + load_change * load(spare, at))
    matrix.backward(factors, start, row, x)
    return load_change


@merged
def _dot(x: Array, y: Array) -> float:
    short_loops()
    sums = load(x, 0) * load(y, 0)
    for at in range(LANES, x.size, LANES):
        sums = sums + load(x, at) * load(y, at)
    return float(total(sums))


@step
def _careful(
    x: Array, residual: Array, loads: Array, more_load: float, last: Array, reach: float, iteration: int
) -> tuple[float, float]:
    """The share of a correction to take, and the square of the longest one allowed.

    Newton cycles by leaping over a stiff branch, or by heading for an unstable balance. So this goes only downhill,
    and half as far as the `last` whenever it turns back.
    """
    short_loops()
    share = 1.0
    if iteration:
        sign = math.copysign(1.0, _dot(x, residual) + more_load * _dot(x, loads))
        reach = _dot(last, last) / 4 if iteration > 1 and sign * _dot(last, x) < 0 else 2 * reach
        share = sign * min(1.0, math.sqrt(reach / _dot(x, x)))
    for at in range(0, x.size, LANES):
        store(last, at, share * load(x, at))
    return share, reach


@merged
def _follow(
    q: Equations, w: Work, springs: Springs, touches: int, is_stiff: bool, is_stretched: bool
) -> tuple[int, int, bool]:
    """Move the springs. Gives how many have been asked in this step, how many changed slope, and if none missed."""
    short_loops()
    changes, is_exact, count, width = 0, True, springs.each.size, w.stretch.size
    for k in range(0 if q.is_dense else count):
        w.stretch[k] = _row_times(q.springs, k, w.moved)
    for at in range(0, width, LANES):
        is_known = is_stretched or not q.is_dense
        stretch = load(w.stretch, at) if is_known else combined(q.deformations, width, w.moved, q.size, at, spread(0.0))
        left = off_line(springs.blocks, at * (BLOCK // LANES), stretch)
        if is_stiff:
            left = 2**LANES - 1
        while left and at + lowest_bit(left) < count:
            i: Any = np.uint32(at + lowest_bit(left))
            left &= left - 1
            spring = springs.each[i]
            w.touched[np.uint32(touches)], w.changed[np.uint32(changes)], slope = i, i, spring.slope
            touches += spring.is_touched == 0
            missed, is_much = ask(spring, springs.blocks[lane_of(i) :], springs.constants, springs.states[i], is_stiff)
            _add_row(q.springs, i, -missed, w.residual)
            changes += spring.slope != slope
            is_exact &= not is_much
    return touches, changes, is_exact


@_pasted
def _correct(
    q: Equations, w: Work, size: float, iteration: int, method: int, reach: float
) -> tuple[float, float, float, float]:
    """Solve, and move. Gives the share of the correction taken, its square, the change of load, and `reach`."""
    more_load, share, squares, width = 0.0, 1.0, spread(0.0), w.residual.size
    if q.is_dense:
        for at in range(0, width, LANES):
            store(w.correction, at, combined(w.factors, width, w.residual, q.size, at, spread(0.0)))
    else:
        push = size if q.advance == PUSH and iteration == 0 else 0.0
        more_load = _solve_sparse(w.factors, q.pattern, w.residual, w.correction, q.loads, w.spare, q.hold, push)
    if method == CAREFUL:
        share, reach = _careful(w.correction, w.residual, q.loads, more_load, w.previous, reach, iteration)
    for at in range(0, width, LANES):
        correction = load(w.correction, at)
        squares = squares + correction * correction
        store(w.moved, at, share * correction + (load(w.moved, at) if iteration else spread(0.0)))
        store(w.residual, at, (1 - share) * load(w.residual, at))
    return share, total(squares), share * more_load, reach


@_pasted
def _iterate(
    q: Equations, w: Work, springs: Springs, size: float, rate: float, rung: int, changes: int, is_started: bool
) -> tuple[bool, int, float]:
    """Whether a step converges, how many springs it asked, and by how much a push changed the load factor."""
    touches, load_change, reach, is_done, method = 0, 0.0, math.inf, False, RUNGS[rung]
    for iteration in range(ITERATIONS[rung] + 1):
        if changes or w.clock[0].rate != rate:
            _make_ready(q, w, springs.each, changes, rate)
        if is_done or iteration == ITERATIONS[rung]:
            break
        if is_started and iteration == 0:
            share, square = 1.0, total(load(w.moved, 0) * load(w.moved, 0))
        else:
            share, square, more_load, reach = _correct(q, w, size, iteration, method, reach)
            load_change += more_load
        touches, changes, is_exact = _follow(q, w, springs, touches, method == STIFF, is_started and iteration == 0)
        if not square < _WILD:
            break
        is_done = (is_exact and share == 1) or square <= q.tolerance**2
    return is_done, touches, load_change


@_pasted
def _commit(q: Equations, w: Work, springs: Springs, touches: int, rate: float) -> None:
    for k in range(touches):
        commit(springs.each[w.touched[k]], springs.blocks[lane_of(w.touched[k]) :])
    for i in range(springs.each.size if q.damps_tangent else 0):
        springs.each[i].dashpot = springs.each[i].next_dashpot
    at = 0
    while at < springs.blocks.size:
        store(springs.blocks, at, load(springs.blocks, at + TRIAL))
        at += BLOCK
    for at in range(0, w.moved.size, LANES):
        moved, before = load(w.moved, at), load(w.velocity, at)
        velocity = rate * moved - before
        store(w.velocity, at, velocity)
        store(w.acceleration, at, rate * (velocity - before) - load(w.acceleration, at))
        store(w.displacement, at, load(w.displacement, at) + moved)
        store(w.unbalanced, at, load(w.residual, at))
    w.ground[0], w.ground[1], w.ground[2] = w.ground[LANES], w.ground[LANES + 1], w.ground[LANES + 2]


@_pasted
def _attempt(q: Equations, w: Work, springs: Springs, ground: Ground, size: float, rung: int) -> bool:
    """Make one step and commit it, or else leave all as it was."""
    clock, each, width, changes = w.clock[0], springs.each, w.residual.size, 0
    rate = 2 / size if q.advance == SHAKE else 0.0
    is_started, is_done, touches, load_change = q.is_small and rung == 0 and clock.rate == rate, False, 0, 0.0
    if is_started:
        is_done = _start_small(q, w, springs, ground, size, rate)
    elif q.advance == SHAKE:
        _shaken(q, w, ground, size, rate)
        changes = _damp_on_tangent(q.springs, each, w.velocity, w.residual, w.changed) if q.damps_tangent else 0
    else:
        for at in range(0, width, LANES):
            store(w.residual, at, load(w.unbalanced, at) + (size if q.advance == LOAD else 0.0) * load(q.loads, at))
    if not is_done:
        is_done, touches, load_change = _iterate(q, w, springs, size, rate, rung, changes, is_started)
    if not is_done:
        for k in range(touches):
            revert(each[w.touched[k]], springs.blocks[lane_of(w.touched[k]) :], springs.states[w.touched[k]])
        clock.rate = math.nan
        return False
    _commit(q, w, springs, touches, rate)
    clock.time += load_change if q.advance == PUSH else size
    return True


@merged
def _read_gauges(gauges: Gauges, w: Work, springs: Springs) -> bool:
    """Whether any has reached a limit."""
    short_loops()
    count, width, is_reached = gauges.equations.size, gauges.constants.size, False
    for k in range(count):
        w.sources[k] = w.displacement[gauges.equations[k]]
    for k in range(gauges.springs.size):
        w.sources[np.uint64(count + k)] = force(springs, gauges.springs[k])
    for at in range(0, width, LANES):
        read = combined(gauges.direct, width, w.displacement, gauges.unknowns, at, load(gauges.constants, at))
        read = combined(gauges.weights, width, w.sources, count + gauges.springs.size, at, read)
        store(w.least, at, lesser(load(w.least, at), read))
        store(w.most, at, greater(load(w.most, at), read))
        is_reached |= (
            exceeding(load(gauges.highest, at), read) & exceeding(read, load(gauges.lowest, at)) != 2**LANES - 1
        )
    return is_reached


@step
def _record(row: Array, time: float, ground: Array, u: Array, v: Array, a: Array, springs: Springs) -> None:
    """The ground, ending in the time; the displacements, the velocities, the accelerations, and the springs' forces."""
    short_loops()
    store(row, 0, load(ground, 0))
    row[LANES - 1] = time
    for at in range(0, u.size, LANES):
        store(row, LANES + at, load(u, at))
        store(row, LANES + u.size + at, load(v, at))
        store(row, LANES + 2 * u.size + at, load(a, at))
    for i in range(springs.each.size):
        row[LANES + 3 * u.size + i] = force(springs, i)


@_pasted
def _is_over(advance: int, clock: Any, gauges: Gauges, w: Work, rung: int) -> bool:
    """Whether a push has lost its load, or a shaking has gone quiet."""
    if advance == PUSH:
        clock.peak = max(clock.peak, clock.time)
        return bool(clock.peak > 0 and clock.time < gauges.until * clock.peak)
    clock.unseen = 0 if rung or clock.unseen + 1 == LOOK_EVERY else clock.unseen + 1
    if clock.unseen or clock.time < gauges.quiet_from:
        return False
    drift = 0.0
    for k in range(gauges.drifts):
        drift = max(drift, w.most[k], -w.least[k])
    return drift < gauges.safe


@_kernel
def march(
    q: Equations, w: Work, springs: Springs, ground: Ground, gauges: Gauges, size: float, steps: int, rows: Array
) -> tuple[int, int]:
    """Make steps of one size, filling `rows` if there are any. Gives the number made, and how the march ended."""
    short_loops()
    clock = w.clock[0]
    for made in range(steps):
        left, rung = 1.0, 0
        while left > 0:
            share = min(left, SHARES[rung])
            if _attempt(q, w, springs, ground, size * share, rung):
                left -= share
            elif (rung := rung + 1) == len(RUNGS):
                return made, FAILED
        if rung:
            w.recoveries[rung] += 1
        if rows.shape[0]:
            _record(rows[made], clock.time, w.ground, w.displacement, w.velocity, w.acceleration, springs)
        if _read_gauges(gauges, w, springs):
            return made + 1, LIMITED
        if _is_over(q.advance, clock, gauges, w, rung):
            return made + 1, OVER
    return steps, GOING
