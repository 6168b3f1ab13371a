"""Elastic buckling by the finite strip method: simply supported ends and one half sine wave along the member.

Any consistent units will do. The freedoms of a node are x, y, z (along the member) and its rotation about z.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coldframe.capacity.sections.mesh import Indices, Mesh
from coldframe.errors import InputError
from coldframe.units import Array

X, Y, Z, ROTATION = range(4)
MOST_NODES, MOST_LENGTHS = 5000, 5000
_MOST_BAND_ENTRIES = 4e6


class Restraint(NamedTuple):
    """A spring to ground, per unit length of member unless it is `total`. Infinite stiffness fixes the freedom."""

    node: int
    freedom: int
    stiffness: float = np.inf
    total: bool = False


class Tie(NamedTuple):
    """One freedom follows another, times a factor."""

    node: int
    freedom: int
    leader: int
    leader_freedom: int
    factor: float = 1.0


@dataclass(frozen=True, eq=False)
class StripModel:
    """Strips in any order, open or closed. The stiffness is a quartic in π/L, and is assembled once."""

    mesh: Mesh
    E: float
    nu: float = 0.3
    restraints: Sequence[Restraint] = ()
    ties: Sequence[Tie] = ()

    def __post_init__(self) -> None:
        mesh, count = self.mesh, len(self.mesh.nodes)
        if not 2 <= count <= MOST_NODES or len(mesh.strips) > 2 * MOST_NODES:
            raise InputError(f"a strip model takes 2 to {MOST_NODES} nodes, not {count}.")
        named = [*(item[:2] for item in (*self.restraints, *self.ties)), *(tie[2:4] for tie in self.ties)]
        if any(not (0 <= node < count and 0 <= freedom < 4) for node, freedom in named):
            raise InputError("a spring or constraint names a node or a freedom that does not exist.")
        if not len(mesh.strips) or mesh.strips.min() < 0 or mesh.strips.max() >= count:
            raise InputError("a strip names a node that does not exist.")
        if not (np.isfinite(mesh.nodes).all() and np.isfinite(mesh.thickness).all()):
            raise InputError("coordinates and thicknesses must be finite numbers.")
        if not mesh.widths.all():
            raise InputError(f"strip {mesh.widths.argmin() + 1} has no width: its two nodes are at the same place.")
        if mesh.thickness.min() < 0 or not mesh.thickness.any():
            raise InputError("the thickness must be above zero.")
        if not (0 < self.E < np.inf and -1 < self.nu < 0.5):
            raise InputError(f"E must be above zero and nu below 0.5 (found {self.E} and {self.nu}).")
        if not all(restraint.stiffness >= 0 for restraint in self.restraints):
            raise InputError("a spring's stiffness must be zero or more.")

    def curve(self, stress: ArrayLike, lengths: ArrayLike) -> Array:
        """The lowest factor on the nodal stresses (compression positive) at each half-wavelength; inf if none."""
        return self._solve(self._geometric(stress), lengths)[0]

    def modes(self, stress: ArrayLike, lengths: ArrayLike) -> tuple[Array, Array]:
        """The load factors, and the shapes as (length, node, freedom) with a greatest in-plane movement of one."""
        factors, vectors = self._solve(self._geometric(stress), lengths)
        equation, weight = self._equations
        shapes = (vectors[:, equation] * weight).reshape(len(factors), -1, 4)
        return factors, shapes / np.hypot(shapes[..., X], shapes[..., Y]).max(axis=1).clip(1e-300)[:, None, None]

    def dense(self, strips: Array) -> Array:
        """One matrix for each strip, assembled over every freedom of every node."""
        whole = np.zeros((4 * len(self.mesh.nodes),) * 2)
        np.add.at(whole, (self._freedoms[:, :, None], self._freedoms[:, None, :]), strips)
        return whole

    @cached_property
    def strip_stiffness(self) -> Array:
        """(power of π/L, strip, 8, 8): twice the strain energy, over half the length."""
        unit, nu = _unit_integrals(), self.nu
        b, t = self.mesh.widths[:, None, None], self.mesh.thickness[:, None, None]
        membrane, shear = self.E * t / (1 - nu**2), self.E * t / (2 + 2 * nu)
        plate = membrane * t**2 / 12
        local = [
            (membrane * unit["u'u'"] + shear * unit["v'v'"]) / b + plate * unit["w''w''"] / b**3,
            2 * (shear * unit["uv'"] - nu * membrane * unit["u'v"]),
            (membrane * unit["vv"] + shear * unit["uu"]) * b
            + 2 * plate * ((1 - nu) * unit["w'w'"] - nu * unit["ww''"]) / b,
            0 * b * unit["ww"],
            plate * b * unit["ww"],
        ]
        return self._rotated(np.array(local))

    def strip_geometric(self, stress: ArrayLike) -> Array:
        """(strip, 8, 8): twice the work of the stresses, over half the length and (π/L)²."""
        nodal = _numbers(stress, "stress")
        if nodal.size not in (1, len(self.mesh.nodes)):
            raise InputError(f"give one stress for each of the {len(self.mesh.nodes)} nodes, not {nodal.size}.")
        ends = np.broadcast_to(nodal.ravel(), len(self.mesh.nodes))[self.mesh.strips]
        return np.asarray(np.einsum("se,esij->sij", ends, self._unit_geometric))

    @cached_property
    def _unit_geometric(self) -> Array:
        unit = _unit_integrals()
        return self._rotated(np.array([self.mesh.areas[:, None, None] * unit[edge] for edge in ("first", "second")]))

    def _rotated(self, local: Array) -> Array:
        """From each strip's u, w, v and slope times width to the freedoms of its nodes."""
        cos, sin = (self.mesh.spans / self.mesh.widths[:, None]).T
        turn = np.zeros((len(cos), 8, 8))
        for at in (0, 4):
            turn[:, at, at], turn[:, at, at + 1], turn[:, at + 1, at], turn[:, at + 1, at + 1] = cos, sin, -sin, cos
            turn[:, at + Z, at + Z], turn[:, at + ROTATION, at + ROTATION] = 1, self.mesh.widths
        return turn.transpose(0, 2, 1) @ local @ turn

    @cached_property
    def _freedoms(self) -> Indices:
        return (4 * self.mesh.strips[:, :, None] + np.arange(4)).reshape(-1, 8)

    @cached_property
    def _equations(self) -> tuple[Indices, Array]:
        """For each freedom, the equation that it moves with and by how much; a fixed one has no weight."""
        leader, weight = np.arange(4 * len(self.mesh.nodes)), np.ones(4 * len(self.mesh.nodes))
        for tie in self.ties:
            follower, followed = 4 * tie.node + tie.freedom, 4 * tie.leader + tie.leader_freedom
            if leader[follower] != follower or leader[followed] == follower:
                raise InputError(f"the constraints on node {tie.node + 1} repeat each other or form a loop.")
            moved = leader == follower
            weight[moved] *= tie.factor * weight[followed]
            leader[moved] = leader[followed]
        fixed = [4 * node + freedom for node, freedom, stiffness, _ in self.restraints if stiffness == np.inf]
        free = np.setdiff1d(leader[self._freedoms[self.mesh.thickness > 0]], leader[fixed])
        if not len(free):
            raise InputError("every freedom of the strip model is fixed.")
        weight[~np.isin(leader, free)] = 0
        equation = np.searchsorted(free, leader).clip(max=len(free) - 1)
        return _narrowest(equation[self._freedoms], weight[self._freedoms] != 0, len(free))[equation], weight

    @cached_property
    def _scatter(self) -> tuple[Indices, Indices, Array, tuple[int, int]]:
        """Which entries of the strip matrices go into the band, where to and with what weight; and its shape."""
        equation, weight = (each[self._freedoms] for each in self._equations)
        row, offset = np.broadcast_arrays(equation[:, :, None], equation[:, None, :] - equation[:, :, None])
        weights = weight[:, :, None] * weight[:, None, :] * (self.mesh.thickness > 0)[:, None, None]
        kept = np.flatnonzero((offset >= 0) & (weights != 0))
        rows, offsets = row.ravel()[kept], offset.ravel()[kept]
        size, band = int(rows.max()) + 1, int(offsets.max()) + 1
        if size * band**2 > 100 * _MOST_BAND_ENTRIES or size * band > _MOST_BAND_ENTRIES:
            raise InputError("this strip model is too densely connected to solve. Use fewer strips.")
        return kept, rows * band + offsets, weights.ravel()[kept], (size, band)

    def _banded(self, strips: Array) -> Array:
        kept, places, weights, shape = self._scatter
        return np.bincount(places, strips.ravel()[kept] * weights, shape[0] * shape[1]).reshape(shape).astype(float)

    @cached_property
    def _powers(self) -> Array:
        powers = np.array([self._banded(strips) for strips in self.strip_stiffness])
        equation, weight = self._equations
        for node, freedom, stiffness, total in self.restraints:
            if stiffness < np.inf:
                at = 4 * node + freedom
                powers[int(total), equation[at], 0] += weight[at] ** 2 * stiffness * (2 / np.pi if total else 1)
        return powers

    def _geometric(self, stress: ArrayLike) -> Array:
        """Zero where nothing is compressed, since nothing can then buckle."""
        return self._banded(self.strip_geometric(stress)) * bool(np.max(np.asarray(stress, float)) > 0)

    def _solve(self, geometric: Array, lengths: ArrayLike) -> tuple[Array, Array]:
        from coldframe.capacity.buckling.banded import lowest_loads

        halves = _numbers(lengths, "lengths").ravel()
        if len(halves) > MOST_LENGTHS or not (halves > 0).all():
            raise InputError(f"give at most {MOST_LENGTHS} half-wavelengths, each above zero.")
        return lowest_loads(self._powers, geometric, np.pi / halves)


def signature_curve(
    nodes: ArrayLike, thickness: ArrayLike, stress: ArrayLike, lengths: ArrayLike, *, E: float, nu: float = 0.3
) -> Array:
    """The lowest load factor at each half-wavelength, for strips that join the (x, y) nodes in order.

    Bare numbers in any one unit system. `thickness` is one value or one for each strip; `stress` is one value or one
    for each node, compression positive. Where nothing can buckle the factor is inf.
    """
    points, sheet = _numbers(nodes, "nodes"), _numbers(thickness, "thickness").ravel()
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2:
        raise InputError(f"nodes must be two or more (x, y) pairs, not an array of shape {points.shape}.")
    if len(sheet) not in (1, len(points) - 1) or not (sheet > 0).all():
        raise InputError(f"give a thickness above zero, either once or for each of the {len(points) - 1} strips.")
    closed = len(points) > 3 and np.abs(points[0] - points[-1]).max() <= 1e-9 * np.ptp(points)
    ties = [Tie(len(points) - 1, freedom, 0, freedom) for freedom in range(4 * int(closed))]
    return StripModel(Mesh.chain(points, sheet), E, nu, ties=ties).curve(stress, lengths)


def _numbers(values: ArrayLike, name: str) -> Array:
    try:
        numbers = np.asarray(values, float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be bare numbers, in one consistent unit system.") from None
    if not np.isfinite(numbers).all():
        raise InputError(f"{name} must be finite, but there is a NaN or an infinity.")
    return numbers


def _narrowest(equations: Indices, active: NDArray[np.bool_], size: int) -> Indices:
    """A new number for each equation that keeps the band narrow, given the equations of each strip."""
    if (np.where(active, equations, 0).max(axis=1) - np.where(active, equations, size).min(axis=1)).max() < 8:
        return np.arange(size)
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    strip, place = np.nonzero(active)
    incidence = csr_matrix((np.ones(len(strip)), (strip, equations[strip, place])), shape=(len(equations), size))
    return np.argsort(reverse_cuthill_mckee(csr_matrix(incidence.T @ incidence), symmetric_mode=True))


@cache
def _unit_integrals() -> dict[str, Array]:
    """Integrals of products of shape functions across a strip of unit width: linear u and v, cubic w."""
    points, weights = np.polynomial.legendre.leggauss(4)
    s, weights = (points + 1) / 2, weights / 2
    polynomials = {name: np.zeros((4, 8)) for name in "uvw"}  # (power of s, freedom)
    polynomials["u"][:2, [0, 4]] = polynomials["v"][:2, [2, 6]] = [[1, 0], [-1, 1]]
    polynomials["w"][:, [1, 3, 5, 7]] = [[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]]
    shapes = {
        name + "'" * order: np.polynomial.polynomial.polyval(s, np.polynomial.polynomial.polyder(polynomial, order))
        for name, polynomial in polynomials.items()
        for order in range(3)
    }

    def integral(a: str, b: str, weighting: Array = weights) -> Array:
        product = (shapes[a] * weighting) @ shapes[b].T
        return np.asarray(product + product.T) / 2

    edges = {"first": weights * (1 - s), "second": weights * s}
    moved = {edge: np.sum([integral(a, a, weighting) for a in "uvw"], axis=0) for edge, weighting in edges.items()}
    return {a + b: integral(a, b) for a in shapes for b in shapes} | moved
