"""Models in the MATLAB files of CUFSM. Their numbers stay in the file's own units, which it does not state."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from coldframe.capacity.buckling.drawings import BareCurve
from coldframe.capacity.buckling.finite_strip import ROTATION, Restraint, StripModel, Tie, X, Y, Z
from coldframe.capacity.buckling.modes import minima
from coldframe.capacity.sections.mesh import Mesh
from coldframe.errors import InputError
from coldframe.results import Note, Result, Table
from coldframe.units import Array

_TABLES = ("prop", "node", "elem", "lengths", "springs", "constraints", "BC", "m_all")
_MOST_BYTES, _MOST_ENTRIES = 200e6, 1e6


@dataclass(frozen=True, eq=False)
class CufsmModel:
    """A strip model with its reference stresses and half-wavelengths."""

    model: StripModel
    stress: Array
    lengths: Array

    def curve(self) -> Array:
        """The lowest load factor at each of `lengths`."""
        return self.model.curve(self.stress, self.lengths)

    def minima(self) -> list[tuple[float, float]]:
        """The half-wavelength and load factor of each minimum."""
        lengths = np.unique(self.lengths)
        return minima(self.model, self.stress, lengths, self.model.curve(self.stress, lengths))

    def describe(self, title: str = "CUFSM model") -> Result:
        """The curve and its minima, in the model's own units."""
        curve = Table({"half_wavelength": self.lengths, "load_factor": self.curve()})
        found = self.minima()
        values = {
            "nodes": len(self.model.mesh.nodes),
            "area": float(self.model.mesh.areas.sum()),
            "minima": found,
            "lengths": self.lengths,
            "load_factors": curve["load_factor"],
        }
        return Result(
            title=title, values=values, curves={"signature": curve},
            tables={"minima": Table({"half-wavelength": [m[0] for m in found], "load factor": [m[1] for m in found]})},
            figures={"Signature curve": BareCurve(self.lengths, curve["load_factor"])},
            notes=(Note("method", "Numbers are in the model's own units. Minima are not sorted into modes."),),
        )  # fmt: skip

    @classmethod
    def from_tables(cls, tables: Mapping[str, Any]) -> "CufsmModel":
        """From CUFSM's `prop`, `node`, `elem` and `lengths`, and its `springs` and `constraints` if there are any."""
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
        return cls(model, node[:, 7], _table(tables, "lengths", 1).ravel())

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

        savemat(str(path), self.tables(), appendmat=False)


def read_cufsm(path: str | Path) -> CufsmModel:
    """A signature-curve model of one isotropic material. Other end conditions are refused."""
    try:
        tables = _load(Path(path))
        ends = "".join(map(str, np.ravel(tables.get("BC", "S-S"))))
        if ends != "S-S" or any(np.ravel(terms).tolist() != [1] for terms in np.ravel(tables.get("m_all", []))):
            raise InputError(f"only a signature curve is modelled (S-S ends, one term), not this {ends[:9]} analysis.")
        return CufsmModel.from_tables(tables)
    except InputError as error:
        raise error.at(path) from None


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    if not path.is_file():
        raise InputError("there is no such file.")
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"this is over {_MOST_BYTES / 1e6:.0f} MB. Save the model without its results.")
    try:
        sizes = [np.prod(shape, dtype=float) for name, shape, _ in whosmat(path) if name in _TABLES]
        tables = {} if max(sizes, default=0) > _MOST_ENTRIES else loadmat(path, variable_names=_TABLES)
    except NotImplementedError:
        raise InputError("this is a MATLAB 7.3 file. Save it again with save -v7.") from None
    except Exception:  # scipy reports a damaged file through many unrelated types
        raise InputError("this is not a MATLAB file, or it is damaged.") from None
    if sizes and not tables:
        raise InputError(f"a table has over {_MOST_ENTRIES:,.0f} entries.")
    return dict(tables)


class _Numbering(dict[float, int]):
    """The row of each node number."""

    def __init__(self, numbers: Array) -> None:
        super().__init__((number, row) for row, number in enumerate(numbers.tolist()))
        if len(self) < len(numbers):
            raise InputError("two nodes have the same number.")

    def __missing__(self, number: float) -> int:
        raise InputError(f"node {number:g} is used but not defined.")


def _table(tables: Mapping[str, Any], name: str, columns: int) -> Array:
    try:
        table = np.atleast_2d(np.asarray(tables[name], float))
    except (KeyError, TypeError, ValueError):
        raise InputError(f"there is no table of numbers named '{name}', so this is not a CUFSM model.") from None
    if table.ndim != 2 or not len(table) or table.shape[1] < columns or not np.isfinite(table).all():
        raise InputError(f"'{name}' should have {columns} columns of finite numbers.")
    return table


def _optional(tables: Mapping[str, Any], name: str, columns: int) -> Array:
    """CUFSM writes a single zero for a table that is not used."""
    if np.size(tables.get(name, 0)) <= 1:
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
