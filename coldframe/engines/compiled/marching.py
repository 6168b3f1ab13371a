"""The kernel: steps of load, of displacement or of time (by average acceleration), each solved by Newton's method.

It works in increments. A solve balances everything but what the springs' lines missed, so that is the whole of the
next residual, and a step on which no spring leaves its line is exact after one solve. The iterates and the first
retry are those of the OpenSees driver, so the two engines follow one path.
"""

import math
from typing import Any, NamedTuple, cast

import numba
import numpy as np

from coldframe.compiled import Function, cached
from coldframe.engines.compiled import matrix
from coldframe.engines.compiled.lanes import (
    LANES,
    combined,
    exceeding,
    load,
    lowest_bit,
    short_loops,
    spread,
    store,
    total,
)
from coldframe.engines.compiled.matrix import Indices, Pattern, Rows
from coldframe.engines.compiled.springs import BLOCK, TRIAL, Springs, ask, commit, force, lane_of, off_line, revert
from coldframe.hysteresis.laws.stepping import merged, step
from coldframe.units import Array

LOAD, PUSH, SHAKE = range(3)  # what a step advances
GOING, FAILED, LIMITED, OVER = range(4)  # how a march ends
NEWTON, CAREFUL, STIFF = range(3)
METHODS = ("Newton", "damped Newton", "the greatest stiffness")

# What a failed step tries, in order: the share of it that is taken at a time, the most iterations, and the method.
SHARES, ITERATIONS = (1.0, 1 / 4, 1 / 4, 1 / 32, 1 / 32, 1 / 8), (25, 25, 100, 25, 200, 5000)
RUNGS = (NEWTON, NEWTON, CAREFUL, NEWTON, CAREFUL, STIFF)

LOOK_EVERY = 100  # steps between looks at whether a quiet run can stop
_WILD = 1e12  # mm²; an iterate whose square is larger comes of a mechanism
_MOST_UPDATES = 500  # after which the matrix is made afresh, to shed their round-off

# fmt: off
CLOCK = np.dtype([
    ("time", float),  # or the load factor
    ("peak", float),  # of the load factor
    ("rate", float),  # two over the time step for which the matrix was made; not a number, if it must be made again
    ("updates", np.int64),  # since it was
    ("unseen", np.int64),  # steps since the last look
])
# fmt: on
SAMPLE = np.dtype([("value", float), ("rise", float)])  # of the ground's acceleration, with its rise to the next


class Equations(NamedTuple):
    """What does not change in a stage. Matrices are flat: a dense one by rows, a sparse one on the `pattern`."""

    advance: int
    size: int
    is_dense: bool
    tolerance: float
    hold: float  # the stiffness that a push adds to its own equation, the last, so that a peak is not singular
    stiffness: Array
    damping: Array
    inertia: Array
    damped_rows: int  # of a dense matrix
    sparse_damping: Rows
    damps_tangent: bool
    mass: Array
    springs: Rows  # each one's deformation
    deformations: Array  # the same as a dense matrix, with a row for each unknown
    stamps: Rows  # each one's entries in the matrix, for a unit stiffness
    effort: Array  # of updating the matrix for each spring, as a share of making it afresh
    pattern: Pattern
    loads: Array  # a row for the load factor, or for each direction of the ground


class Ground(NamedTuple):
    samples: Any  # of SAMPLE, a row for each direction. Each row ends at rest.
    per_second: Array
    scale: float


class Gauges(NamedTuple):
    """Sums of some displacements and spring forces, which end a march when they reach their limits."""

    unknowns: int  # the first so many have a row of weights in `direct`
    direct: Array
    equations: Indices  # others
    springs: Indices
    weights: Array  # a row for each of those
    constants: Array
    lowest: Array
    highest: Array
    until: float = -math.inf  # a push is over once its load has fallen to this share of its peak
    quiet_from: float = (
        math.inf
    )  # a shaking is over at this time, if the first `drifts` gauges have stayed within `safe`
    drifts: int = 0
    safe: float = 0.0


class Work(NamedTuple):
    """All that a march changes but the springs, so that another can go on from it."""

    clock: Any
    factors: Array
    displacement: Array  # since the stage began
    velocity: Array
    acceleration: Array
    unbalanced: Array  # what the last step left over
    residual: Array
    moved: Array  # in this step
    correction: Array
    previous: Array  # the correction before
    spare: Array
    scratch: Array
    stretch: Array  # of each spring, in this step
    ground: Array  # the ground's accelerations at the last step, then at this one
    sources: Array  # of the gauges
    least: Array  # that each gauge has read
    most: Array
    touched: Indices
    changed: Indices
    recoveries: Indices  # by rung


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
def _shaken(q: Equations, w: Work, ground: Ground, size: float, rate: float) -> None:
    """The residual of a time step before anything has moved."""
    short_loops()
    width = w.residual.size
    for at in range(0, width, LANES):
        half = load(q.mass, at) * (rate * load(w.velocity, at) + load(w.acceleration, at))
        half = combined(q.damping, width, w.velocity, q.damped_rows, at, half)
        store(w.residual, at, load(w.unbalanced, at) + 2.0 * half)
    for k in range(ground.per_second.size):
        place, samples = (w.clock[0].time + size) * ground.per_second[k], ground.samples[k]
        whole = min(np.int64(place), samples.size - 1)
        sample = ground.scale * (samples[np.uint64(whole)].value + samples[np.uint64(whole)].rise * (place - whole))
        change, w.ground[LANES + k] = sample - w.ground[k], sample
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
def _follow(q: Equations, w: Work, springs: Springs, touches: int, is_stiff: bool) -> tuple[int, int, bool]:
    """Move the springs. Gives how many have been asked in this step, how many changed slope, and if none missed."""
    short_loops()
    changes, is_exact, count, width = 0, True, springs.each.size, w.stretch.size
    for k in range(0 if q.is_dense else count):
        w.stretch[k] = _row_times(q.springs, k, w.moved)
    for at in range(0, width, LANES):
        stretch = (
            combined(q.deformations, width, w.moved, q.size, at, spread(0.0)) if q.is_dense else load(w.stretch, at)
        )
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
def _iterate(
    q: Equations, w: Work, springs: Springs, size: float, rate: float, rung: int, changes: int
) -> tuple[bool, int, float]:
    """Whether a step converges, how many springs it asked, and by how much a push changed the load factor."""
    touches, load_change, reach, is_done, method, width = 0, 0.0, math.inf, False, RUNGS[rung], w.residual.size
    for iteration in range(ITERATIONS[rung] + 1):
        if changes or w.clock[0].rate != rate:
            _make_ready(q, w, springs.each, changes, rate)
        if is_done or iteration == ITERATIONS[rung]:
            break
        more_load, share = 0.0, 1.0
        if q.is_dense:
            for at in range(0, width, LANES):
                store(w.correction, at, combined(w.factors, width, w.residual, q.size, at, spread(0.0)))
        else:
            push = size if q.advance == PUSH and iteration == 0 else 0.0
            more_load = _solve_sparse(w.factors, q.pattern, w.residual, w.correction, q.loads, w.spare, q.hold, push)
        if method == CAREFUL:
            share, reach = _careful(w.correction, w.residual, q.loads, more_load, w.previous, reach, iteration)
        squares = spread(0.0)
        for at in range(0, width, LANES):
            correction = load(w.correction, at)
            squares = squares + correction * correction
            store(w.moved, at, share * correction + (load(w.moved, at) if iteration else spread(0.0)))
            store(w.residual, at, (1 - share) * load(w.residual, at))
        load_change += share * more_load
        touches, changes, is_exact = _follow(q, w, springs, touches, method == STIFF)
        if not total(squares) < _WILD:
            break
        is_done = (is_exact and share == 1) or total(squares) <= q.tolerance**2
    return is_done, touches, load_change


@_pasted
def _attempt(q: Equations, w: Work, springs: Springs, ground: Ground, size: float, rung: int) -> bool:
    """Make one step and commit it, or else leave all as it was."""
    clock, each, width, rate, changes = w.clock[0], springs.each, w.residual.size, 0.0, 0
    if q.advance == SHAKE:
        rate = 2 / size
        _shaken(q, w, ground, size, rate)
        if q.damps_tangent:
            changes = _damp_on_tangent(q.springs, each, w.velocity, w.residual, w.changed)
    else:
        for at in range(0, width, LANES):
            store(w.residual, at, load(w.unbalanced, at) + (size if q.advance == LOAD else 0.0) * load(q.loads, at))
    is_done, touches, load_change = _iterate(q, w, springs, size, rate, rung, changes)
    if not is_done:
        for k in range(touches):
            revert(each[w.touched[k]], springs.blocks[lane_of(w.touched[k]) :], springs.states[w.touched[k]])
        clock.rate = math.nan
        return False
    for k in range(touches):
        commit(each[w.touched[k]], springs.blocks[lane_of(w.touched[k]) :])
    for at in range(0, springs.blocks.size, BLOCK):
        store(springs.blocks, at, load(springs.blocks, at + TRIAL))
    for i in range(each.size if q.damps_tangent else 0):
        each[i].dashpot = each[i].next_dashpot
    for at in range(0, width, LANES):
        moved, before = load(w.moved, at), load(w.velocity, at)
        velocity = rate * moved - before
        store(w.displacement, at, load(w.displacement, at) + moved)
        store(w.velocity, at, velocity)
        store(w.acceleration, at, rate * (velocity - before) - load(w.acceleration, at))
        store(w.unbalanced, at, load(w.residual, at))
    store(w.ground, 0, load(w.ground, LANES))
    clock.time += load_change if q.advance == PUSH else size
    return True


@merged
def _read_gauges(gauges: Gauges, w: Work, springs: Springs) -> bool:
    """Whether any has reached a limit, which only a new extreme can."""
    short_loops()
    count, width, is_reached = gauges.equations.size, gauges.constants.size, False
    for k in range(count):
        w.sources[k] = w.displacement[gauges.equations[k]]
    for k in range(gauges.springs.size):
        w.sources[np.uint64(count + k)] = force(springs, gauges.springs[k])
    for at in range(0, width, LANES):
        read = combined(gauges.direct, width, w.displacement, gauges.unknowns, at, load(gauges.constants, at))
        read = combined(gauges.weights, width, w.sources, count + gauges.springs.size, at, read)
        if exceeding(read, load(w.most, at)) | exceeding(load(w.least, at), read):
            store(w.spare, 0, read)
            for k in range(at, at + LANES):
                w.least[k], w.most[k] = min(w.least[k], w.spare[k - at]), max(w.most[k], w.spare[k - at])
                is_reached |= (w.most[k] >= gauges.highest[k]) | (w.least[k] <= gauges.lowest[k])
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
