"""Models in the MATLAB files of CUFSM. Their numbers stay in the file's own units, which it does not state."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from coldframe import atomic
from coldframe.capacity.buckling.drawings import BareCurve
from coldframe.capacity.buckling.finite_strip import ROTATION, Restraint, StripModel, Tie, X, Y, Z
from coldframe.capacity.buckling.modes import minima
from coldframe.capacity.sections.mesh import Mesh
from coldframe.errors import InputError
from coldframe.records.tables.matlab import read_matlab
from coldframe.records.tables.text import MEGABYTE, read_bytes
from coldframe.results import Note, Table, TypedResult, declared
from coldframe.units import Array

LARGEST_FILE = 200 * MEGABYTE

_TABLES = ("prop", "node", "elem", "lengths", "springs", "constraints", "BC", "m_all", "GBTcon")
_MODES = {"glob": "global", "dist": "distortional", "local": "local", "other": "other"}
_LARGEST_NUMBER = 1e30
_CHECK_SIZES = "Check its thicknesses, coordinates and lengths, and that all are in one system of units."


class CufsmResult(TypedResult):
    """The signature curve of a CUFSM model, in its own units."""

    nodes: int = declared()
    """How many nodes it has."""
    area: float = declared()
    """The area of its strips."""
    minima: list[tuple[float, float]] = declared()
    """The half-wavelength and load factor of each minimum."""
    lengths: Array = declared()
    """The half-wavelengths."""
    load_factors: Array = declared()
    """The lowest factor on the reference stresses at each of them."""


@dataclass(frozen=True, eq=False)
class CufsmModel:
    """A strip model with its reference stresses and half-wavelengths.

    A plate 100 wide and 1 thick, with both edges held, buckles in squares at 4 π² E t² / 12 (1 - ν²) b²:

    >>> import coldframe as cf
    >>> plate = cf.CufsmModel.from_tables({
    ...     "prop": [[1, 200e3, 200e3, 0.3, 0.3, 76923]],
    ...     "node": [[n + 1, 12.5 * n, 0, 1, 0 < n < 8, 1, 1, 1.0] for n in range(9)],
    ...     "elem": [[n, n, n + 1, 1.0, 1] for n in range(1, 9)],
    ... })
    >>> [(round(length), round(factor, 1)) for length, factor in plate.minima()]
    [(100, 72.3)]
    """

    model: StripModel
    stress: Array
    lengths: Array
    notes: tuple[Note, ...] = ()

    def curve(self) -> Array:
        """The lowest load factor at each of `lengths`; NaN at one so long that the stiffness is singular."""
        with _in_range():
            factors = self.model.curve(self.stress, self.lengths)
        if np.isnan(factors).all():
            raise InputError(f"this model's stiffness is singular at every half-wavelength. {_CHECK_SIZES}")
        return factors

    def minima(self) -> list[tuple[float, float]]:
        """The half-wavelength and load factor of each minimum."""
        lengths, first = np.unique(self.lengths, return_index=True)
        with _in_range():
            return minima(self.model, self.stress, lengths, self.curve()[first])

    def describe(self, title: str = "CUFSM model") -> CufsmResult:
        """The curve and its minima, in the model's own units."""
        factors, found = self.curve(), self.minima()
        notes = [Note("method", "Numbers are in the model's own units. Minima are not sorted into modes.")]
        if len(unsolved := self.lengths[np.isnan(factors)]):
            where = f"{len(unsolved)} of the half-wavelengths, from {unsolved.min():g}"
            notes.append(Note("warning", f"There is no load factor at {where}: the stiffness is singular there."))
        return CufsmResult(
            title=title,
            nodes=len(self.model.mesh.nodes),
            area=float(self.model.mesh.areas.sum()),
            minima=found,
            lengths=self.lengths,
            load_factors=factors,
            curves={"signature": Table({"half_wavelength": self.lengths, "load_factor": factors})},
            tables={"minima": Table({"half-wavelength": [m[0] for m in found], "load factor": [m[1] for m in found]})},
            figures={"Signature curve": BareCurve(self.lengths, factors)},
            notes=(*self.notes, *notes),
        )

    @classmethod
    def from_tables(cls, tables: Mapping[str, Any]) -> "CufsmModel":
        """From CUFSM's `prop`, `node` and `elem`, and its `lengths`, `springs` and `constraints` if there are any."""
        node, elem = _table(tables, "node", 8), _table(tables, "elem", 5)
        numbers = _Numbering(node[:, 0])
        mesh = Mesh(node[:, 1:3], np.array([[numbers[i], numbers[j]] for i, j in elem[:, 1:3]]), elem[:, 3])
        fixed = [Restraint(int(at), int(freedom)) for at, freedom in np.argwhere(node[:, 3:7] == 0)]
        springs = list(_springs(_optional(tables, "springs", 4), numbers))
        ties = [
            Tie(numbers[row[0]], int(row[1]) - 1, numbers[row[3]], int(row[4]) - 1, row[2])
            for row in _optional(tables, "constraints", 5)
        ]
        model = StripModel(mesh, *_material(_table(tables, "prop", 6), elem[:, 4]), fixed + springs, ties)
        size = float(np.ptp(mesh.nodes, axis=0).max())
        if not np.size(_numbers(tables, "lengths") if "lengths" in tables else ()):
            note = Note("assumption", "The model gives no half-wavelengths. They run from 0.05 to 100 times its size.")
            return cls(model, node[:, 7], size * np.geomspace(0.05, 100, 110), (note,))
        lengths = _table(tables, "lengths", 1).ravel()
        if not (lengths > 1e-9 * size).all():
            raise InputError(f"its half-wavelengths must be well above zero, but one is {lengths.min():g}.")
        return cls(model, node[:, 7], lengths)

    def tables(self) -> dict[str, Any]:
        """The variables of a CUFSM 5 file."""
        model, mesh = self.model, self.model.mesh
        free = np.ones((len(mesh.nodes), 4))
        springs: list[list[float]] = []
        for node, freedom, stiffness, total in model.restraints:
            if stiffness == np.inf:
                free[node, freedom] = 0
            elif total:
                raise InputError("a spring given by its total stiffness has no form in a CUFSM 5 file.")
            else:
                row = [stiffness * (freedom == each) for each in (X, Z, Y, ROTATION)]
                springs.append([len(springs) + 1, node + 1, 0, *row, 0, 0, 0])
        ties = [[t.node + 1, t.freedom + 1, t.factor, t.leader + 1, t.leader_freedom + 1] for t in model.ties]
        strips = np.arange(1, len(mesh.strips) + 1)
        terms = np.empty((1, len(self.lengths)), object)
        terms.fill(1.0)
        return {
            "prop": np.array([[100, model.E, model.E, model.nu, model.nu, model.E / (2 + 2 * model.nu)]]),
            "node": np.column_stack([np.arange(1, len(free) + 1), mesh.nodes, free, self.stress]),
            "elem": np.column_stack([strips, mesh.strips + 1, mesh.thickness, np.full(len(strips), 100)]),
            "lengths": self.lengths[None, :],
            "springs": np.array(springs or [[0]], float),
            "constraints": np.array(ties or [[0]], float),
            "BC": "S-S",
            "m_all": terms,
        }

    def write(self, path: str | Path) -> None:
        from scipy.io import savemat

        savemat(content := io.BytesIO(), self.tables())  # type: ignore[arg-type]
        atomic.write(Path(path), content.getvalue())


@contextmanager
def _in_range() -> Iterator[None]:
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            yield
    except ArithmeticError:
        raise InputError(f"the sizes in this model are too far apart to solve it. {_CHECK_SIZES}") from None


def read_cufsm(path: str | Path) -> CufsmModel:
    """A signature-curve model of one isotropic material. Other end conditions are refused."""
    try:
        tables = read_matlab(read_bytes(path, LARGEST_FILE), _TABLES)
        _check_signature(tables.get("BC"), tables.get("m_all"))
        found = CufsmModel.from_tables(tables)
    except InputError as error:
        raise error.at(path) from None
    if modes := _kept_modes(tables.get("GBTcon")):
        text = (
            f"The file keeps to {' and '.join(modes)} modes (cFSM). Those constraints were ignored: this is the curve "
            "of all modes, which may be lower."
        )
        return replace(found, notes=(*found.notes, Note("warning", text)))
    return found


def _check_signature(ends: Any, terms: Any) -> None:
    """A model that was never analysed has neither end conditions nor terms yet."""
    ends = ends[0] if isinstance(ends, list) and ends else ends
    ends = (ends.strip().upper() if isinstance(ends, str) else "") or "S-S"
    listed = terms if isinstance(terms, list) else [terms]
    if ends != "S-S" or any(isinstance(each, np.ndarray) and (each != 1).any() for each in listed):
        raise InputError(f"only a signature curve is modelled (S-S ends, one term), not this {ends[:9]} analysis.")


def _kept_modes(constraints: Any) -> list[str]:
    """The classes of modes to which the constrained method keeps. With none of them, or all, it constrains nothing."""
    flags = {name: constraints.get(key) for key, name in _MODES.items()} if isinstance(constraints, dict) else {}
    chosen = {name: each != 0 for name, each in flags.items() if isinstance(each, np.ndarray)}
    return [] if all(each.all() for each in chosen.values()) else [name for name in chosen if chosen[name].any()]


class _Numbering(dict[float, int]):
    """The row of each node number."""

    def __init__(self, numbers: Array) -> None:
        super().__init__((number, row) for row, number in enumerate(numbers.tolist()))
        if len(self) < len(numbers):
            raise InputError("two nodes have the same number.")

    def __missing__(self, number: float) -> int:
        raise InputError(f"node {number:g} is used but not defined.")


def _numbers(tables: Mapping[str, Any], name: str) -> Array:
    try:
        return np.atleast_2d(np.asarray(tables[name], float))
    except (KeyError, TypeError, ValueError):
        raise InputError(f"there is no table of numbers named '{name}', so this is not a CUFSM model.") from None


def _table(tables: Mapping[str, Any], name: str, columns: int) -> Array:
    table = _numbers(tables, name)
    if table.ndim != 2 or not len(table) or table.shape[1] < columns or not (np.abs(table) < _LARGEST_NUMBER).all():
        raise InputError(f"'{name}' should have {columns} columns of numbers, none beyond {_LARGEST_NUMBER:g}.")
    return table


def _optional(tables: Mapping[str, Any], name: str, columns: int) -> Array:
    """CUFSM writes a single zero for a table that is not used."""
    if name not in tables or np.isin(_numbers(tables, name), 0).all():
        return np.empty((0, columns))
    table = _table(tables, name, columns)
    return table[table.any(axis=1)]


def _material(prop: Array, used: Array) -> tuple[float, float]:
    rows = np.unique(prop[np.isin(prop[:, 0], used), 1:6], axis=0)
    if len(rows) != 1 or not np.isin(used, prop[:, 0]).all():
        raise InputError("the strips must all be of one material that `prop` defines.")
    Ex, Ey, nu_x, nu_y, G = rows[0]
    if not np.allclose([Ey, nu_y, G * (2 + 2 * nu_x)], [Ex, nu_x, Ex], rtol=0.01):
        raise InputError("the material is orthotropic, which is not modelled.")
    return float(Ex), float(nu_x)


def _springs(rows: Array, numbers: _Numbering) -> Iterator[Restraint]:
    """Old rows are [node, freedom, k, 1 if per length]; new ones [#, i, j, ku, kv, kw, kθ, local, discrete, y]."""
    for row in rows:
        if len(row) == 4:
            yield Restraint(numbers[row[0]], int(row[1]) - 1, row[2], total=not row[3])
        elif len(row) < 9 or row[2] or row[7] or row[8]:
            raise InputError("springs are modelled only from a node to the ground, in global axes, along the length.")
        else:
            yield from map(Restraint, [numbers[row[1]]] * 4, (X, Z, Y, ROTATION), row[3:7])
