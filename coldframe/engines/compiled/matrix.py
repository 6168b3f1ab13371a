"""The tangent matrix, kept ready to solve while springs change their slopes.

A small one is kept as its inverse, and a large one as sparse factors L D Lᵀ. Either takes a spring's change as an
update of rank one, which costs far less than to start again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coldframe.engines.compiled.lanes import LANES, load, short_loops, store
from coldframe.hysteresis.laws.stepping import merged, step
from coldframe.units import Array

Indices = NDArray[np.uint32]  # unsigned, so that the compiler need not allow for counting from the end
ONE = np.uint32(1)
_SAFE = 1e4  # an update that changes the determinant by a larger factor loses too many digits


class Rows(NamedTuple):
    """A sparse matrix: row i has the entries from `start[i]` to `start[i + 1]`."""

    start: Indices
    column: Indices
    value: Array


class Pattern(NamedTuple):
    """Where L has entries. Each column starts with its diagonal, which holds D, and then its parent in the tree."""

    start: Indices
    row: Indices
    left_start: Indices  # for each row, its entries left of the diagonal: their places, and their columns
    left_place: Indices
    left_column: Indices


@step
def invert(inverse: Array, count: int, width: int, scratch: Array) -> None:
    """In place, by Gauss and Jordan. Inertia keeps the diagonal large, so nothing is pivoted."""
    short_loops()
    for pivot in range(count):
        scale = 1 / inverse[pivot * width + pivot]
        inverse[pivot * width + pivot] = 1.0
        for at in range(0, width, LANES):
            store(scratch, at, scale * load(inverse, pivot * width + at))
        for row in range(count):
            factor = -1.0 if row == pivot else inverse[row * width + pivot]
            inverse[row * width + pivot] = 0.0
            for at in range(0, width, LANES):
                kept = (0.0 if row == pivot else 1.0) * load(inverse, row * width + at)
                store(inverse, row * width + at, kept - factor * load(scratch, at))


@merged
def update_inverse(inverse: Array, count: int, rows: Rows, spring: int, change: float, scratch: Array) -> bool:
    """By Sherman and Morrison. Says whether the result can be trusted."""
    short_loops()
    width, first, last = scratch.size, rows.start[spring], rows.start[spring + 1]
    for at in range(0, width, LANES):
        moved = rows.value[first] * load(inverse, rows.column[first] * width + at)
        for k in range(first + ONE, last):
            moved = moved + rows.value[k] * load(inverse, rows.column[k] * width + at)
        store(scratch, at, moved)
    ratio = 1.0
    for k in range(first, last):
        ratio += change * rows.value[k] * scratch[rows.column[k]]
    for at in range(0, width, LANES):
        moved = change / ratio * load(scratch, at)
        for row in range(count):
            store(inverse, row * width + at, load(inverse, row * width + at) - scratch[row] * moved)
    return 1 / _SAFE < abs(ratio) < _SAFE


@step
def factorise(factors: Array, pattern: Pattern, scratch: Array) -> None:
    """In place, a column at a time. `scratch` is all zeros before and after, here and in an update."""
    start, row, left_start, left_place, left_column = pattern
    for column in range(start.size - 1):
        for k in range(start[column], start[column + 1]):
            scratch[row[k]] = factors[k]
        for entry in range(left_start[column], left_start[column + 1]):
            place, earlier = left_place[entry], left_column[entry]
            weight = factors[place] * factors[start[earlier]]
            for k in range(place, start[earlier + ONE]):
                scratch[row[k]] -= weight * factors[k]
        pivot = scratch[column]
        scale = 1 / pivot
        for k in range(start[column], start[column + 1]):
            factors[k], scratch[row[k]] = scratch[row[k]] * scale, 0.0
        factors[start[column]] = pivot


@step
def update_factors(factors: Array, pattern: Pattern, rows: Rows, spring: int, change: float, scratch: Array) -> bool:
    """Only the columns from the spring's first up to the root change. Says whether the result can be trusted."""
    start, row, left = pattern.start, pattern.row, change
    for k in range(rows.start[spring], rows.start[spring + 1]):
        scratch[rows.column[k]] = rows.value[k]
    column, is_safe = rows.column[rows.start[spring]], True
    while True:
        first, last, part = start[column], start[column + ONE], scratch[column]
        pivot = factors[first] + left * part * part
        scale = left / pivot
        gain, left, factors[first], scratch[column] = scale * part, scale * factors[first], pivot, 0.0
        is_safe &= abs(change) / _SAFE < abs(left) < abs(change) * _SAFE
        if last - first == ONE:
            return bool(is_safe)
        for k in range(first + ONE, last):
            rest = scratch[row[k]] - part * factors[k]
            scratch[row[k]] = rest
            factors[k] += gain * rest
        column = row[first + ONE]


@step
def forward(factors: Array, start: Indices, row: Indices, x: Array) -> None:
    """Solve with L and D, in place. The last entry is then final."""
    for column in range(start.size - 1):
        part = x[column]
        if part != 0:
            for k in range(start[column] + ONE, start[column + 1]):
                x[row[k]] -= part * factors[k]
            x[column] = part / factors[start[column]]


@step
def backward(factors: Array, start: Indices, row: Indices, x: Array) -> None:
    """Solve with Lᵀ, in place. Each sum ends on its newest term, so that the next can start before it is done."""
    count = start.size - 1
    for done in range(count):
        column = np.uint64(count - 1 - done)
        part, k, first = x[column], np.uint64(start[column + ONE]) - ONE, start[column]
        while k > first:
            part -= factors[k] * x[row[k]]
            k -= ONE
        x[column] = part
