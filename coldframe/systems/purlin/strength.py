"""The Direct Strength Method on the true stresses of a purlin: biaxial bending with warping."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from coldframe.capacity.basis import FLEXURE, Basis, Working, factors_within_limits
from coldframe.capacity.buckling.modes import Buckling, buckling
from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections.section import Section
from coldframe.capacity.steel import Steel
from coldframe.results import Check
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.cross_section import CrossSection
from coldframe.systems.purlin.state import State, ends_of, stretches
from coldframe.units import BIMOMENT, LENGTH, MOMENT, STRESS, Array

Mask = NDArray[np.bool_] | bool  # broadcasts to (purlin, element, end)
MODES = ("local", "distortional")
_CURVES: dict[str, tuple[Callable[[float, float], float], str, str]] = {
    "local": (dsm.local, "F3.2", "(1 − 0.15Λ^0.4)·Λ^0.4·Fy ≤ Fy"),
    "distortional": (dsm.beam_distortional, "F4.1", "(1 − 0.22Λ^0.5)·Λ^0.5·Fy ≤ Fy"),
}
_CLOSE_ENOUGH = 1.0005  # a search stops when no other place can have a ratio this many times the worst found
_BOTTOM_FLANGE = 1.5  # as a station of a profile


@dataclass(frozen=True, kw_only=True, eq=False)
class Rating:
    """One cross-section in one mode. `elastic` is for its stresses scaled to first yield, tension included."""

    steel: Steel
    factor: float  # φ or 1/Ω
    purlin: int
    position: float
    forces: Array
    stress: Array
    elastic: Buckling
    mode: str

    @property
    def peak(self) -> float:
        return float(np.abs(self.stress).max())

    @property
    def nominal(self) -> float:
        """The peak stress at failure, Fy·Mn/My."""
        return _CURVES[self.mode][0](self.steel.Fy, getattr(self.elastic, self.mode).factor * self.steel.Fy)

    @property
    def ratio(self) -> float:
        return self.peak / (self.factor * self.nominal)

    def check(self, bay: Bay, when: str = "") -> Check:
        working, (_, clause, formula) = self.steel.working(), _CURVES[self.mode]
        mode = getattr(self.elastic, self.mode)
        working.line("Mx", "on the whole cross-section; positive compresses the top", MOMENT(self.forces[0]))
        working.line("My", "positive compresses the upslope side", MOMENT(self.forces[1]))
        working.line("B", "bimoment, −E·Cw·φ″", BIMOMENT(self.forces[2]))
        working.line("fmax", "greatest stress, tension included", STRESS(self.peak))
        working.line("Λ", f"{self.mode} buckling factor on the stresses times Fy/fmax", mode.factor)
        working.line("Lcr", "its half-wavelength", LENGTH(mode.length))
        working.line("Fn", formula, STRESS(self.nominal), clause)
        factors = factors_within_limits(FLEXURE, self.steel.section, self.steel.specified, working, web_in_bending=True)
        strength = working.conclude(f"{self.mode} buckling under the true stresses", clause, factors, self.steel.basis)
        return strength.check(bay.purlin_names()[self.purlin], self.peak, bay.place(self.position), when)


@cache
def _magnifiers() -> tuple[Array, list[Array]]:
    """My/Mn of each mode against 1/Λ, tabulated so that thousands of places can be bounded at once."""
    inverse = np.geomspace(0.1, 1e4, 3000)
    return inverse, [np.array([1 / _CURVES[mode][0](1, 1 / each) for each in inverse]) for mode in MODES]


class _Stretch:
    """Finds the worst of many cross-sections with few finite strip analyses.

    1/Λ is subadditive in the stresses, and rises with compression. So 1/Λ under one set of stresses is at most that
    of a set already analysed, plus that of a uniform compression as large as the first set's greatest excess.
    """

    def __init__(
        self, bay: Bay, basis: Basis, cross_section: CrossSection, section: Section, elements: list[int]
    ) -> None:
        self.steel, self.elements = Steel.of(section, None, basis), elements
        self.unit_stresses, self.positions = cross_section.unit_stresses(section), ends_of(bay)[elements]
        factors = factors_within_limits(FLEXURE, section, self.steel.specified, Working(), web_in_bending=True)
        self.factor = factors.of(basis)
        self.k_phi = bay.finite(bay.rotational_restraint * section.depth, rotational=True) / section.depth
        self.analysed: deque[tuple[Array, Array]] = deque(maxlen=64)

    @cached_property
    def _uniform(self) -> Array:
        section = self.steel.section
        return _inverse(buckling(section, np.full(len(section.mesh.nodes), self.steel.Fy)))

    def worst(self, state: State, mask: Mask, modes: tuple[str, ...], floor: float) -> Rating | None:
        """The worst rating, if it is above `floor`."""
        places = np.argwhere(np.broadcast_to(mask, state.forces.shape[:3])[:, self.elements])
        forces = state.forces[:, self.elements][tuple(places.T)]
        stresses = forces @ self.unit_stresses
        peaks = np.abs(stresses).max(axis=1, initial=1e-300)
        shapes, worst = stresses / peaks[:, None], None
        demands = np.where(peaks > 1e-300, peaks, 0) / (self.factor * self.steel.Fy)
        inverse = self._bound(shapes, np.zeros(shapes.shape[1]), np.zeros(2))
        for known in self.analysed:
            inverse = np.minimum(inverse, self._bound(shapes, *known))
        while (bounds := demands * _magnified(inverse, modes)).max(initial=0) > floor * _CLOSE_ENOUGH:
            at = int(bounds.argmax())
            rated = Rating(
                steel=self.steel, factor=self.factor, purlin=int(places[at, 0]), forces=forces[at], mode=modes[0],
                position=float(self.positions[tuple(places[at, 1:])]), stress=stresses[at],
                elastic=self._analyse(shapes[at]),
            )  # fmt: skip
            rated = max((replace(rated, mode=mode) for mode in modes), key=lambda each: each.ratio)
            if rated.ratio > floor:
                worst, floor = rated, rated.ratio
            inverse, demands[at] = np.minimum(inverse, self._bound(shapes, *self.analysed[-1])), 0
        return worst

    def _bound(self, shapes: Array, known: Array, inverse: Array) -> Array:
        return np.asarray(inverse + np.outer((shapes - known).max(axis=1, initial=0), self._uniform))

    def _analyse(self, shape: Array) -> Buckling:
        section = self.steel.section
        # The spring would go on every compressed flange, but the sheeting holds only the top one.
        k_phi = self.k_phi if np.interp(_BOTTOM_FLANGE, section.profile.stations, shape) <= 0 else 0.0
        elastic = buckling(section, shape * self.steel.Fy, k_phi=k_phi, loading="true stresses at first yield")
        self.analysed.append((shape, _inverse(elastic)))
        return elastic


def _inverse(elastic: Buckling) -> Array:
    return np.array([1 / elastic.local.factor, 1 / elastic.distortional.factor])


def _magnified(inverse: Array, modes: tuple[str, ...]) -> Array:
    grid, tables = _magnifiers()
    return np.asarray(np.max([np.interp(inverse[:, at], grid, tables[at]) for at in map(MODES.index, modes)], axis=0))


class Rater:
    """Rates the cross-sections of one bay. It remembers its analyses, which speeds the search for a failure load."""

    def __init__(self, bay: Bay, basis: Basis) -> None:
        self.bay = bay
        self._stretches = [_Stretch(bay, basis, *stretch) for stretch in stretches(bay)]

    def worst(self, state: State, mask: Mask = True, modes: tuple[str, ...] = MODES) -> Rating | None:
        """Among the places in `mask`; None if they have no stress."""
        worst = None
        for stretch in self._stretches:
            worst = stretch.worst(state, mask, modes, worst.ratio if worst else 0.0) or worst
        return worst

    def ratio(self, state: State, mask: Mask = True) -> float:
        return worst.ratio if (worst := self.worst(state, mask)) else 0.0

    def each(self, state: State, mask: Mask = True) -> list[Rating]:
        """The worst place of each purlin in each mode."""
        purlins = np.eye(self.bay.purlins, dtype=bool)[:, :, None, None]
        return [rated for purlin in purlins for mode in MODES if (rated := self.worst(state, purlin & mask, (mode,)))]

    def peak_stresses(self, state: State) -> Array:
        """(purlin, element, end): the greatest size of stress in each cross-section."""
        peaks = np.zeros(state.forces.shape[:3])
        for stretch in self._stretches:
            stresses = np.abs(state.forces[:, stretch.elements] @ stretch.unit_stresses).max(axis=-1)
            peaks[:, stretch.elements] = np.maximum(peaks[:, stretch.elements], stresses)
        return peaks


def load_at_failure(ratio: Callable[[float], float], guess: float) -> float:
    """Where a ratio of demand to strength, which is zero with no load, reaches one."""
    from scipy.optimize import brentq

    excess = cache(lambda load: ratio(load) - 1 if load else -1.0)
    low, high = 0.0, guess
    while excess(high) < 0:
        low, high = high, 1.5 * high
    return float(brentq(excess, low, high, rtol=1e-4, xtol=1e-12))
