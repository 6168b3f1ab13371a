"""A model as sparse matrices: a linear part, and springs whose deformations are sums of its displacements."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from coldframe.builders.elements import Element
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import Reading
from coldframe.engines.compiled import elements, laws
from coldframe.engines.unsupported import Unsupported, check_elements
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law
from coldframe.units import Array

Matrix = Any  # a sparse array of scipy's
_OF_NODES = ("nodeDisp", "nodeVel", "nodeAccel", "nodeReaction")


def matrix(entries: Sequence[tuple[int, int, float]], *shape: int) -> Matrix:
    """From rows, columns and values. Those at one place add up."""
    rows, columns, values = np.array(entries, float).reshape(-1, 3).T
    made = sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape=(shape[0], shape[1]))
    made.eliminate_zeros()
    return made


def weighted(rows: Matrix, weights: Array) -> Matrix:
    """The stiffness of strains: their rows' outer products, each times its weight."""
    return sparse.csr_array(rows.T @ (rows * weights[:, None]))


class Readout(NamedTuple):
    """The entries of some readings, as multiples of what an analysis finds."""

    columns: Mapping[Reading, int]  # where each reading starts, counting a first column for the time
    displacements: Matrix
    velocities: Matrix
    accelerations: Matrix
    forces: Matrix  # of the springs
    loads: Matrix  # on the nodes
    momenta: Matrix  # of the velocities: a reaction, as OpenSees gives it, holds the damping on its node's mass


class Structure:
    """Nodes have *directions*, of which those that are neither held nor followers are the *equations*."""

    def __init__(self, model: Model) -> None:
        check_elements(model)
        self.model = model
        self._first = np.cumsum([0, *(len(node.dofs) for node in model.nodes)]).tolist()  # each node's first direction
        self._moves = self._equations()  # each direction by each equation
        self._spans: dict[Element, range] = {}
        strains: list[elements.Strain] = []
        for element in model.elements:
            own = elements.strains(model.substitutes.get(element, element))
            self._spans[element] = range(len(strains), len(strains) + len(own))
            strains += own
        terms = [
            (i, self._direction(node, dof), w) for i, strain in enumerate(strains) for node, dof, w in strain.terms
        ]
        self._nodal_strains = matrix(terms, len(strains), self._first[-1])
        self.strains = self._nodal_strains @ self._moves
        self.damped = np.array([strain.damped for strain in strains], bool)
        self.linear, self.parts, self.strain_of = _sorted_out(strains)
        self.springs = self.strains[self.strain_of]  # each part's deformation
        self.mass = self.on_equations(self.nodal(model.masses))
        numbers = (self.linear, self.strains.data, *(part.constants for part in set(self.parts)))
        if not all(np.isfinite(values).all() for values in numbers):
            raise InputError("the model holds a number that is not finite.")

    @property
    def size(self) -> int:
        return int(self._moves.shape[1])

    def nodal(self, loads: Loads) -> Array:
        """A value for each direction."""
        values = np.zeros(self._first[-1])
        for (node, dof), load in loads.items():
            values[self._direction(node, dof)] = load
        return values

    def on_equations(self, nodal: Array) -> Array:
        return np.asarray(nodal @ self._moves)

    def equation(self, node: Node, dof: Dof) -> int:
        moved = np.flatnonzero(self.on_equations(self.nodal({(node, dof): 1.0})))
        if not len(moved):
            raise Unsupported(f"node '{node.name}' is pushed in a direction in which it is held")
        return int(moved[0])

    def readout(self, readings: Iterable[Reading]) -> Readout:
        picks: dict[object, list[tuple[int, int, float]]] = {name: [] for name in (*_OF_NODES, True, False)}
        columns, count = {}, 0
        for reading in readings:
            columns[reading] = count + 1
            source, rows = self._read(reading)
            picks[source] += [(count + entry, *term) for entry, row in enumerate(rows) for term in row]
            count += len(rows)
        moved, velocity, acceleration, reaction = (matrix(picks[name], count, self._first[-1]) for name in _OF_NODES)
        force, size = (matrix(picks[is_force], count, len(self.linear)) for is_force in (True, False))
        force = force + reaction @ self._nodal_strains.T
        displacements = moved @ self._moves + (size + force * self.linear) @ self.strains
        rates = velocity @ self._moves, acceleration @ self._moves
        momenta = (reaction * self.nodal(self.model.masses)) @ self._moves
        return Readout(columns, displacements, *rates, force[:, self.strain_of], -reaction, momenta)

    def _read(self, reading: Reading) -> tuple[object, list[list[tuple[int, float]]]]:
        """What a reading is of, and the terms of each of its entries."""
        match reading:
            case (name, Node() as node) if name in _OF_NODES:
                return name, [[(i, 1.0)] for i in range(self._first[node.tag - 1], self._first[node.tag])]
            case ("eleResponse", Element() as element, quantity):
                span = self._spans[element]
                is_force, rows = elements.response(element, quantity, len(span))
                return is_force, [[term for term in zip(span, row, strict=False) if term[1]] for row in rows]
        raise Unsupported(f"it does not give {reading[0]}")

    def _direction(self, node: Node, dof: Dof) -> int:
        return int(self._first[node.tag - 1] + node.index(dof))

    def _equations(self) -> Matrix:
        model, supports, moves = self.model, self.model.supports(), []
        numbers: dict[tuple[int, Dof], int] = {}
        for node, dof in ((each, dof) for each in model.nodes for dof in each.dofs if (each, dof) not in supports):
            number = numbers.setdefault((model.leader(node, dof).tag, dof), len(numbers))
            moves.append((self._direction(node, dof), number, 1.0))
        return matrix(moves, self._first[-1], len(numbers))


def _sorted_out(strains: Sequence[elements.Strain]) -> tuple[Array, list[laws.Part], Any]:
    """Each strain's linear stiffness, then the parts that are not linear, and the strain of each."""
    linear, parts, owners, parts_of = np.zeros(len(strains)), [], [], cache(laws.parts)
    for number, (_, resistance, _) in enumerate(strains):
        if not isinstance(resistance, Law):
            linear[number] = resistance
            continue
        for part in parts_of(resistance):
            if part.is_linear:
                linear[number] += part.constants[0]
            else:
                parts.append(part)
                owners.append(number)
    return linear, parts, np.array(owners, int)
