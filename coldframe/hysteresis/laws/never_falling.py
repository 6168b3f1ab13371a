"""A backbone that never falls, so that in design an overloaded wall is a failed check and not a failed solve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coldframe.hysteresis.laws.basic import Elastic, Law
from coldframe.units import Array

_SAMPLES = 400
_TRACE = 1e-6  # of the stiffness, on a side that has none


@dataclass(frozen=True)
class NeverFalling(Law):
    """Elastic along points whose displacement and force both increase. Its end segments go on for ever."""

    displacements: tuple[float, ...]
    forces: tuple[float, ...]

    def material(self) -> tuple[str | float, ...]:
        return ("ElasticMultiLinear", "-strain", *self.displacements, "-stress", *self.forces)

    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> "NeverFalling":
        return NeverFalling(tuple(displacement * d for d in self.displacements), tuple(force * f for f in self.forces))

    def envelope(self, displacements: ArrayLike) -> Array:
        u, (d, f) = np.asarray(displacements, float), (self.displacements, self.forces)
        beyond = u * np.where(u < 0, f[0] / d[0], f[-1] / d[-1])
        return np.asarray(np.where((u < d[0]) | (u > d[-1]), beyond, np.interp(u, d, f)))

    @property
    def stiffness(self) -> float:
        first = self.displacements.index(0) + 1
        return self.forces[first] / self.displacements[first]

    @property
    def peak(self) -> tuple[float, float]:
        return np.inf, np.inf

    def mirrored(self) -> "NeverFalling":
        return NeverFalling(*(tuple(0.0 - x for x in reversed(axis)) for axis in (self.displacements, self.forces)))


def never_falling(law: Law) -> Law:
    """The envelope up to each side's peak, then the secant to that peak."""
    if isinstance(law, Elastic) or not np.isfinite(law.peak[0]):
        return law
    negative, positive = (_side(law, sign) for sign in (-1, 1))
    displacements, forces = np.concatenate([-negative[::-1], [(0, 0)], positive]).T.tolist()
    return NeverFalling(tuple(displacements), tuple(forces))


def _side(law: Law, sign: int) -> Array:
    """Rows of displacement and force as sizes: the corners up to the peak, then twice the peak."""
    reach = law.peak[0] * np.concatenate([np.linspace(0, 1 - 1e-9, _SAMPLES + 1), np.linspace(1.01, 4, _SAMPLES)])
    for corner, _ in law.backbone_points[sign < 0] if law.backbone_points else ():
        reach = np.union1d(reach[~np.isclose(reach, corner, rtol=1e-4)], corner * (1 - 1e-9))
    force = sign * law.envelope(sign * reach)
    if not force.any():  # a strap in compression
        return np.outer([1, 2], [law.peak[0], _TRACE * law.peak[1]])
    higher = np.append(True, force[1:] > (1 + 1e-6) * np.maximum.accumulate(force)[:-1])
    points = np.column_stack([reach, force])[higher]
    slopes = np.diff(points[:, 1]) / np.diff(points[:, 0])
    corners = points[1:][np.append(~np.isclose(slopes[1:], slopes[:-1], rtol=1e-6, atol=0), True)]
    return np.vstack([corners, 2 * corners[-1]])
