"""The unknowns of a stage, and where its matrices keep their entries.

A small model is condensed to its masses and its springs, and is dense. A large one keeps every equation, in an order
that leaves its factors sparse.
"""

import heapq
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from coldframe.engines.compiled.lanes import padded, zeros
from coldframe.engines.compiled.matrix import Indices, Pattern, Rows
from coldframe.engines.compiled.structure import Matrix, Structure
from coldframe.engines.unsupported import Unsupported
from coldframe.units import Array

_MOST_CONDENSED = 2000  # equations, whose condensation is done on dense matrices
_FEW, _MOST_DENSE = 64, 400  # unknowns: with more than a few, a dense matrix pays only if half of them are masses
_NOISE = 1e-11


def indices(values: Any) -> Indices:
    return np.array(values, np.uint32)


def rows_of(matrix: Matrix) -> Rows:
    matrix = sparse.csr_array(matrix, copy=True)
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return Rows(indices(matrix.indptr), indices(matrix.indices), np.array(matrix.data, float))


@dataclass(frozen=True)
class Layout:
    spread: Matrix  # the displacement of each equation, for a unit of each unknown
    springs: Matrix  # the deformation of each spring, likewise
    is_dense: bool
    pattern: Pattern

    @property
    def size(self) -> int:
        return int(self.spread.shape[1])

    @property
    def length(self) -> int:
        """Of a flat matrix."""
        return (self.size + self.size % 2) * padded(self.size) if self.is_dense else padded(len(self.pattern.row))

    def places(self, row: Any, column: Any) -> tuple[Any, Any]:
        """Which of some entries are kept, and the places of those."""
        row, column = row.astype(int), column.astype(int)
        if self.is_dense:
            return slice(None), row * padded(self.size) + column
        kept = row >= column
        keys = np.repeat(np.arange(self.size), np.diff(self.pattern.start)) * self.size + self.pattern.row
        return kept, np.searchsorted(keys, column[kept] * self.size + row[kept])

    def flat(self, matrix: Matrix) -> Array:
        entries, values = sparse.coo_array(matrix), zeros(self.length)
        kept, places = self.places(entries.row, entries.col)
        np.add.at(values, places, entries.data[kept])
        return values

    def stamps(self, springs: Rows) -> Rows:
        """Each spring's entries in the matrix, for a unit stiffness."""
        counts = np.diff(springs.start).astype(int)
        spring = np.repeat(np.arange(len(counts)), counts**2)
        within = np.arange(len(spring)) - np.repeat(np.cumsum(counts**2) - counts**2, counts**2)
        first, second = (springs.start[spring] + part for part in np.divmod(within, counts[spring]))
        kept, places = self.places(springs.column[first], springs.column[second])
        starts = np.searchsorted(spring[kept], np.arange(len(counts) + 1))
        return Rows(indices(starts), indices(places), (springs.value[first] * springs.value[second])[kept])

    def efforts(self, springs: Rows) -> Array:
        """Of an update for each spring, as a share of the work of starting again; none, if the spring cannot move."""
        moves = np.diff(springs.start) > 0
        if self.is_dense:
            return np.asarray(moves / (1.5 * self.size + len(moves) / self.size))
        start, counts = self.pattern.start.tolist(), np.diff(self.pattern.start).astype(float)
        to_root = (1.5 * counts + 8).tolist()
        for column in np.flatnonzero(counts > 1)[::-1].tolist():
            to_root[column] += to_root[self.pattern.row[start[column] + 1]]
        efforts = np.zeros(len(moves))
        efforts[moves] = np.array(to_root)[springs.column[springs.start[:-1][moves]]]
        return efforts / float(counts @ (counts / 2 + 6))


def whole(structure: Structure, last: int | None = None, coupled: Any = ()) -> Layout:
    """Every equation, with one of them `last`. Those that are `coupled` have entries with each other."""
    size, joined = structure.size, abs(structure.strains)
    graph = sparse.csr_array(joined.T @ joined)
    neighbours = [set(row.tolist()) for row in np.split(graph.indices, graph.indptr[1:-1])]
    for equation in coupled:
        neighbours[equation].update(coupled)
    order = _least_degree_first(neighbours, last)
    rank = np.argsort(order)
    counts = [len(neighbours[equation]) + 1 for equation in order]
    column = np.repeat(np.arange(size), counts)
    row = rank[[other for equation in order for other in (equation, *neighbours[equation])]]
    row = np.sort(column * size + row) - column * size
    left = np.flatnonzero(row > column)
    left = left[np.argsort(row[left], kind="stable")]
    parts = np.cumsum([0, *counts]), row, np.searchsorted(row[left], np.arange(size + 1)), left, column[left]
    spread = sparse.csr_array((np.ones(size), rank, np.arange(size + 1)), shape=(size, size))
    return Layout(spread, structure.springs @ spread, False, Pattern(*map(indices, parts)))


def _least_degree_first(neighbours: list[set[int]], last: int | None) -> list[int]:
    """An order of elimination. It leaves each equation with the neighbours that it has when its turn comes."""
    for equation, others in enumerate(neighbours):
        others.discard(equation)
    waiting = [(len(others), equation) for equation, others in enumerate(neighbours) if equation != last]
    heapq.heapify(waiting)
    order: dict[int, None] = {}
    while waiting:
        degree, equation = heapq.heappop(waiting)
        if equation in order or degree != len(others := neighbours[equation]):
            continue
        order[equation] = None
        for other in others:
            joined = neighbours[other]
            joined |= others
            joined.discard(other)
            joined.discard(equation)
            if other != last:
                heapq.heappush(waiting, (len(joined), other))
    return [*order, *([] if last is None else [last])]


def condensed(structure: Structure, also: Matrix) -> Layout | None:
    """The masses, then enough deformations to fix all springs and the rows of `also`; None, if those are many.

    The other equations follow these exactly, since only linear strains that are damped alike act on them.
    """
    if structure.size > _MOST_CONDENSED:
        return None
    massive, kept = np.flatnonzero(structure.mass), sparse.vstack([structure.springs, also]).toarray()
    most = min(max(_FEW, 2 * len(massive)), _MOST_DENSE) - len(massive)
    if (found := _independent(kept * (structure.mass == 0), most)) is None:
        return None
    unit, size = np.eye(structure.size), len(massive) + len(found)
    rest = np.setdiff1d(np.arange(structure.size), [*massive, *found.values()]).astype(int)
    moves = np.linalg.inv(np.vstack([unit[massive], kept[list(found)], unit[rest]]))
    strains = structure.strains @ moves
    stiffness = strains[:, size:].T @ (strains * structure.linear[:, None])
    try:
        spread = moves[:, :size] - moves[:, size:] @ np.linalg.solve(stiffness[:, size:], stiffness[:, :size])
    except np.linalg.LinAlgError:
        raise Unsupported("the model is a mechanism") from None
    spread[massive] = unit[: len(massive), :size]
    springs = structure.springs @ moves[:, :size]
    springs[np.abs(springs) <= _NOISE * np.abs(springs).max(axis=1, keepdims=True)] = 0
    return Layout(sparse.csr_array(spread), sparse.csr_array(springs), True, Pattern(*[indices([0])] * 5))


def _independent(rows: Array, most: int) -> dict[int, int] | None:
    """Rows that span them all, each with its pivot's column; None, if that takes over `most`."""
    rows = rows / np.maximum(np.abs(rows).max(axis=1, keepdims=True), 1e-300)
    found: dict[int, int] = {}
    for number, row in enumerate(rows):
        column = int(np.abs(row).argmax())
        if abs(row[column]) > _NOISE:
            found[number] = column
            later = number + 1 + np.flatnonzero(rows[number + 1 :, column])
            rows[later] -= np.outer(rows[later, column], row / row[column])
        if len(found) > most:
            break
    return found if len(found) <= most else None
