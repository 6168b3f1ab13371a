"""Constrained finite strip: the half-wavelengths of pure local and pure distortional buckling.

The constraints need true corners, so they act on the sharp-cornered twin of a section. Only the lengths are of use:
the pure loads are too stiff, and the ordinary curve of the real section is read at these lengths instead.
"""

from functools import cached_property

import numpy as np

from coldframe.capacity.buckling.finite_strip import ROTATION, Restraint, StripModel, X, Y, Z
from coldframe.capacity.sections.mesh import Mesh, Profile
from coldframe.units import Array

_STRIPS_IN_LEG = 4


class Twin:
    """A profile with sharp corners. `springs` are rotational: (station along the outline, stiffness per length)."""

    def __init__(self, profile: Profile, E: float, springs: tuple[tuple[float, float], ...] = ()) -> None:
        self.profile, self.E, self.springs = profile, E, springs
        self.legs = len(profile.corners) - 1
        self.stations = np.linspace(0, self.legs, _STRIPS_IN_LEG * self.legs + 1)
        self.mesh = Mesh.chain(np.column_stack([self._spread(profile.sharp.x), self._spread(profile.sharp.y)]),
                               profile.thickness)  # fmt: skip

    def local_length(self, stress: Array) -> float:
        """With the fold lines held straight. `stress` is at the nodes of the rounded mesh."""
        widths = self.profile.sharp.widths
        lengths = np.geomspace(0.3 * max(widths.min(), 0.05 * widths.max()), 5 * widths.max(), 24)
        return lowest_point(lengths, self._folds_held.curve(self._mapped(stress), lengths))[0]

    def distortional_length(self, stress: Array) -> float:
        """NaN if the section has too few folds to distort, or if these stresses cannot distort it."""
        if self.legs < 4:
            return np.nan
        lengths, bases, whitening = self._distortional_space
        geometric = self._free.dense(self._free.strip_geometric(self._mapped(stress)))
        reduced = whitening @ bases.transpose(0, 2, 1) @ geometric @ bases @ whitening.transpose(0, 2, 1)
        inverse_loads = np.linalg.eigvalsh(reduced)[:, -1] * (np.pi / lengths) ** 2
        return lowest_point(lengths, 1 / inverse_loads.clip(1e-300))[0] if inverse_loads.max() > 0 else np.nan

    def _spread(self, at_corners: Array) -> Array:
        return np.interp(self.stations, np.arange(self.legs + 1), at_corners)

    def _mapped(self, stress: Array) -> Array:
        return np.interp(self.stations, self.profile.stations, stress)

    @cached_property
    def _free(self) -> StripModel:
        return StripModel(self.mesh, self.E)

    @cached_property
    def _folds_held(self) -> StripModel:
        folds = range(_STRIPS_IN_LEG, len(self.stations) - 1, _STRIPS_IN_LEG)
        held = [Restraint(node, freedom) for node in folds for freedom in (X, Y)]
        return StripModel(self.mesh, self.E, restraints=held + [Restraint(n, Z) for n in range(len(self.stations))])

    @cached_property
    def _distortional_space(self) -> tuple[Array, Array, Array]:
        """Trial lengths, the distortional vectors at each, and the inverse Cholesky factors of their stiffness."""
        powers = np.array([self._free.dense(strips) for strips in self._free.strip_stiffness])
        for station, stiffness in self.springs:
            at = 4 * round(station * _STRIPS_IN_LEG) + ROTATION
            powers[0, at, at] += stiffness
        warping = self._distortional_warping()
        along = np.zeros((len(powers[0]), warping.shape[1]))
        along[Z::4] = np.column_stack([self._spread(column) for column in warping.T])
        lengths = self.profile.sharp.widths.max() * np.geomspace(0.3, 100, 60)
        k = (np.pi / lengths)[:, None, None]
        bases = along + self._in_plane(warping, powers[0]) / k
        stiffness = sum(k**p * (bases.transpose(0, 2, 1) @ power @ bases) for p, power in enumerate(powers))
        return lengths, bases, np.linalg.inv(np.linalg.cholesky(stiffness))

    def _distortional_warping(self) -> Array:
        """Warping of the corners that carries no axial force, bending moment or bimoment: (corner, mode)."""
        sharp = self.profile.sharp
        x, y = ((sharp.nodes - sharp.centroid) / sharp.widths.max()).T
        sectorial = np.concatenate([[0], np.cumsum(x[:-1] * y[1:] - x[1:] * y[:-1])])
        resultants = [[sharp.integral(rigid, unit) for unit in np.eye(len(x))] for rigid in (x**0, x, y, sectorial)]
        return np.asarray(np.linalg.svd(resultants)[2][4:].T)

    def _in_plane(self, warping: Array, frame: Array) -> Array:
        """The movement times π/L: each leg slides so as not to shear, and the section bends as a frame to suit."""
        sharp, size = self.profile.sharp, len(frame)
        slides = -np.diff(warping, axis=0) / sharp.widths[:, None]
        leg = np.repeat(np.arange(self.legs), _STRIPS_IN_LEG + 1)
        node = leg * _STRIPS_IN_LEG + np.tile(np.arange(_STRIPS_IN_LEG + 1), self.legs)
        rules = np.zeros((len(leg), size))
        for freedom in (X, Y):
            rules[np.arange(len(leg)), 4 * node + freedom] = (sharp.spans[:, freedom] / sharp.widths)[leg]
        system = np.block([[frame / np.abs(frame).max(), rules.T], [rules, np.zeros((len(leg), len(leg)))]])
        system[np.arange(Z, size, 4), np.arange(Z, size, 4)] += 1
        return np.linalg.solve(system, np.vstack([np.zeros((size, warping.shape[1])), slides[leg]]))[:size]


def lowest_point(lengths: Array, factors: Array) -> tuple[float, float]:
    """The least of a curve sampled evenly in log length, refined by a parabola through its neighbours."""
    at = int(np.argmin(np.nan_to_num(factors, nan=np.inf)))
    if at in (0, len(lengths) - 1) or not np.isfinite(factors[at - 1 : at + 2]).all():
        return float(lengths[at]), float(factors[at])
    before, least, after = np.log(factors[at - 1 : at + 2])
    shift = (before - after) / (2 * (before - 2 * least + after))
    length = lengths[at] * (lengths[at + 1] / lengths[at]) ** shift
    return float(length), float(np.exp(least - (before - after) * shift / 4))
