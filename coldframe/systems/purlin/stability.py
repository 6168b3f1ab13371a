"""Global buckling of a purlin that the roof and its braces restrain.

A second-order analysis of a perfect purlin can pass a bifurcation without a sign, and OpenSees finds no buckling loads.
So the elastic buckling load comes from Vlasov beam elements here, with all the purlins of a bay buckling alike.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coldframe.capacity.basis import FLEXURE, Basis, Strength, factors_within_limits
from coldframe.capacity.member import MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.dsm import E, G
from coldframe.capacity.sections.section import Section
from coldframe.results import Check
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.state import ends_of, stretches
from coldframe.units import LINE_LOAD, MOMENT, Array

# A node has sway, rise and twist, each followed by its slope, and then the sway of the sheeting.
_U, _V, _PHI, _SHEET, _FREEDOMS = 0, 2, 4, 6, 7
_HERMITE = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], float)
_GAUSS, _WEIGHTS = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1]), np.array([5, 8, 5]) / 18


@lru_cache(maxsize=256)
def member(section: Section, basis: Basis) -> MemberStrength:
    """The strengths of a cross-section alone."""
    return MemberStrength(section=section, length=0.0, basis=basis)


class _Beam:
    """Each strain or movement is a sparse matrix on the freedoms, and each energy a weighted product of two."""

    def __init__(self, bay: Bay) -> None:
        self.bay, self.lengths, self.size = bay, np.diff(bay.points), _FREEDOMS * len(bay.points)
        self.nodes = np.arange(len(bay.points))
        self.supports = np.array([bay.node_at(position) for position in bay.supports])

    def along(self, freedom: int, order: int, shares: Array = _GAUSS) -> Any:
        """A derivative of one movement at some shares of the length of every element."""
        lengths, polynomial = self.lengths[:, None, None], np.polynomial.polynomial
        shapes = polynomial.polyval(shares, polynomial.polyder(_HERMITE.T, order)).T
        values = shapes * lengths ** (np.array([0, 1, 0, 1]) - order)
        columns = _FREEDOMS * self.nodes[:-1, None, None] + freedom + np.array([0, 1, _FREEDOMS, _FREEDOMS + 1])
        return self._sparse(values.reshape(-1, 4), np.broadcast_to(columns, values.shape).reshape(-1, 4))

    def at(self, nodes: Any, freedom: int) -> Any:
        return self._sparse(np.ones((len(nodes), 1)), _FREEDOMS * np.array(nodes, int)[:, None] + freedom)

    def moved(self, nodes: Any, point: tuple[float, float]) -> tuple[Any, Any]:
        """The sway and the rise of a point of the cross-section."""
        twist = self.at(nodes, _PHI)
        return self.at(nodes, _U) - point[1] * twist, self.at(nodes, _V) + point[0] * twist

    def _sparse(self, values: Array, columns: Any) -> Any:
        from scipy.sparse import csr_array

        rows = np.repeat(np.arange(len(values)), values.shape[1])
        return csr_array((values.ravel(), (rows, columns.ravel())), shape=(len(values), self.size))

    def sizes(self, name: str) -> Array:
        """A section property, as a column with a row for each element."""
        return np.array([[getattr(cross_section, name)] for cross_section in self.bay.cross_sections])

    def integral(self, factor: Array, first: Any, second: Any) -> Any:
        return _product(factor * self.lengths[:, None] * _WEIGHTS, first, second)

    def stiffness(self) -> Any:
        u, v, rate, warp = self.along(_U, 2), self.along(_V, 2), self.along(_PHI, 1), self.along(_PHI, 2)
        terms = [(E, "Iy", u, u), (E, "Ix", v, v), (2 * E, "Ixy", u, v), (G, "J", rate, rate), (E, "Cw", warp, warp)]
        total = sum(self.integral(modulus * self.sizes(name), *pair) for modulus, name, *pair in terms)
        return total + sum(_product(stiffness, stretch, stretch) for stiffness, stretch in self._springs())

    def _springs(self) -> list[tuple[ArrayLike, Any]]:
        bay, nodes, rigid = self.bay, self.nodes, self.bay.finite(np.inf)
        braced = [bay.node_at(position) for position in bay.brace_positions]
        clips = np.minimum(bay.clip_stiffness * bay.tributary, rigid)
        clips[self.supports] = rigid
        sheet = self.at(nodes, _SHEET)
        return [
            *((rigid, seat) for seat in self.moved(self.supports, bay.seat)),
            (bay.finite(bay.anchor_stiffness / bay.purlins), self.at(self.supports, _SHEET)),
            (np.minimum(bay.diaphragm_stiffness * bay.spacing / self.lengths, rigid), sheet[1:] - sheet[:-1]),
            (clips, self.moved(nodes, bay.load_point)[0] - sheet),
            (bay.twist_springs, self.at(nodes, _PHI)),
            (bay.finite(bay.brace_torsion, rotational=True), self.at(braced, _PHI)),
            (bay.finite(bay.brace_lateral), self.at(braced, _U)),
        ]

    def moments(self, movement: Array, shares: Array) -> tuple[Array, Array]:
        """Mx and My, a row for each element."""
        u, v = ((self.along(freedom, 2, shares) @ movement).reshape(-1, len(shares)) for freedom in (_U, _V))
        return E * (self.sizes("Ix") * v + self.sizes("Ixy") * u), E * (self.sizes("Ixy") * v + self.sizes("Iy") * u)

    def softening(self, movement: Array, lift: float) -> Any:
        """Minus the geometric stiffness: that of the moments, and of the forces that act away from the shear centre."""
        bay, twist = self.bay, self.along(_PHI, 0)
        Mx, My = self.moments(movement, _GAUSS)
        total = self.integral(2 * Mx, twist, self.along(_U, 2)) - self.integral(2 * My, twist, self.along(_V, 2))
        reactions = np.array([-bay.finite(np.inf) * seat @ movement for seat in self.moved(self.supports, bay.seat)])
        heights = -bay.tributary * lift * bay.load_point[1]
        heights[self.supports] -= np.array(bay.seat) @ reactions
        return total + _product(heights, self.at(self.nodes, _PHI), self.at(self.nodes, _PHI))


def _product(weights: ArrayLike, first: Any, second: Any) -> Any:
    product = first.T @ second.multiply(np.broadcast_to(np.ravel(weights), first.shape[:1])[:, None])
    return (product + product.T) / 2


@dataclass(frozen=True, eq=False)
class Elastic:
    """The size of the line load that buckles the purlins, and the first-order response to a unit load."""

    critical_load: float
    moments: Array  # (element, end): Mx
    rise: Array  # of the load at each node


def elastic_buckling(bay: Bay, sign: int) -> Elastic:
    """Under gravity (1) or uplift (−1)."""
    from scipy.sparse.linalg import eigsh, spsolve

    beam, load = _Beam(bay), bay.components(sign)
    slopes = [start + freedom + 1 for start in (0, beam.size - _FREEDOMS) for freedom in (_U, _V, _PHI)]
    free = np.setdiff1d(np.arange(beam.size), slopes if bay.ends == "fixed" else [])
    sway, rise = beam.moved(beam.nodes, bay.load_point)
    stiffness, movement = beam.stiffness().tocsc()[free][:, free], np.zeros(beam.size)
    work = load[0] * sway + load[1] * rise + load[2] * beam.at(beam.nodes, _PHI)
    movement[free] = spsolve(stiffness, (work.T @ bay.tributary)[free])
    softening = beam.softening(movement, load[1]).tocsc()[free][:, free]
    start = np.random.default_rng(0).random(len(free))
    inverse = eigsh(softening, 1, stiffness, which="LA", v0=start, ncv=60, tol=1e-6, return_eigenvectors=False)[0]
    return Elastic(1 / float(inverse), beam.moments(movement, np.array([0.0, 1.0]))[0], rise @ movement)


@dataclass(frozen=True)
class _Same:
    """A bay as a key: its table of loads cannot be hashed."""

    fingerprint: str
    bay: Bay = field(compare=False)


@lru_cache(maxsize=16)
def _remembered(key: _Same, sign: int) -> Elastic:
    """Studies of one bay at other loads and on other bases share its buckling load."""
    return elastic_buckling(key.bay, sign)


@dataclass(frozen=True)
class Stability:
    """The strength in global buckling with local buckling, at the cross-section where it is least."""

    elastic: Elastic
    strength: Strength
    moment: float  # there, per unit of line load
    where: str

    @classmethod
    def of(cls, bay: Bay, sign: int, basis: Basis) -> "Stability":
        elastic, found = _remembered(_Same(bay.fingerprint(), bay), sign), []
        critical, moments = elastic.critical_load, elastic.moments
        for cross_section, section, elements in stretches(bay):
            for side in (1, -1):
                own = side * moments[elements] * cross_section.share(section)
                if (moment := float(own.max())) > 1e-3 * np.abs(moments).max():
                    strength = _strength(member(section, basis), side, critical, moment)
                    found.append(cls(elastic, strength, moment, bay.place(ends_of(bay)[elements].flat[own.argmax()])))
        return min(found, key=lambda each: each.limit)

    @property
    def limit(self) -> float:
        """The size of the line load that uses up the strength."""
        return self.strength.available / self.moment

    def check(self, load: float, when: str) -> Check:
        return self.strength.check("every purlin", abs(load) * self.moment, self.where, when)


def _strength(alone: MemberStrength, side: int, critical: float, moment: float) -> Strength:
    steel, braced = alone.steel, alone.bending("x", side, braced=True)
    working = steel.working()
    My = working.line("My", "Sfy·Fy", braced["My"])
    working.line("wcr", "elastic buckling load of the purlin with its restraints", LINE_LOAD(critical))
    Mcre = working.line("Mcre", "first-order moment on this section under wcr", MOMENT(critical * moment))
    Mne = working.line(
        "Mne", "(10/9)My·(1 − 10My/(36Mcre)), between Mcre and My", MOMENT(dsm.beam_global(My, Mcre)), "F2.1"
    )
    Mcrl = working.line("Mcrl", "local buckling in restrained bending", braced["Mcrl"])
    working.line("Mn", "[1 − 0.15(Mcrl/Mne)^0.4]·(Mcrl/Mne)^0.4·Mne ≤ Mne", MOMENT(dsm.local(Mne, Mcrl)), "F3.2")
    factors = factors_within_limits(FLEXURE, steel.section, steel.specified, working, web_in_bending=True)
    return working.conclude("global with local buckling", "F2, F3.2", factors, steel.basis)
