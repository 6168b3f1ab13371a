"""An unsheathed frame as one column held by a rotational spring at each rail, after Benchaphong et al. (2022)."""

from dataclasses import dataclass

import numpy as np

from coldframe.hysteresis.laws.basic import Law
from coldframe.units import Array

_SETTLING = 200  # secant iterations at most
_WIDENINGS = 80  # by a tenth each, from the elastic sway


@dataclass(frozen=True, kw_only=True, eq=False)
class SingleColumn:
    """All the studs as one. In N and mm; members do not stretch, and each rail bends about its midpoint."""

    levels: Array  # of the rails, from the bottom track up
    EI: float  # of all the studs together
    joint: Law
    joints: Array  # how many there are on each rail
    rails: Array  # the stiffness of each against equal turns of its ends: Σ 6 E Ib / Lb
    gravity: float = 0.0  # the whole load on top

    def shear_at(self, sway: float) -> float:
        """What holds the top at a displacement above zero."""
        secants = np.full(len(self.levels), self.joint.stiffness)
        for _ in range(_SETTLING):
            springs = 1 / (1 / (self.joints * secants) + 1 / self.rails)
            turns = self._turns(springs, sway)
            rotations = np.maximum(np.abs(turns) * springs / (self.joints * secants), 1e-12)
            previous, secants = secants, np.maximum(self.joint.envelope(rotations) / rotations, 1e-9 * secants[0])
            if np.allclose(secants, previous, rtol=1e-7):
                break
        return float(springs @ turns - self.gravity * sway) / float(self.levels[-1])

    def sway_under(self, shear: float) -> float | None:
        """Under a shear above zero; None if gravity topples the frame first."""
        from scipy.optimize import brentq

        low, high = 1e-9 * shear / self.stiffness, shear / self.stiffness
        for _ in range(_WIDENINGS):
            if self.shear_at(high) >= shear:
                return float(brentq(lambda sway: self.shear_at(sway) - shear, low, high))
            low, high = high, 1.1 * high
        return None

    def _turns(self, springs: Array, sway: float) -> Array:
        """Of each level, by slope-deflection."""
        count = len(self.levels)
        stiffness = np.diag(np.column_stack([np.zeros(count), springs]).ravel())
        for segment, L in enumerate(np.diff(self.levels)):
            bending = np.zeros((2, 2 * count))  # the ends' turns from the chord, by each level's sway and turn
            bending[:, 2 * segment : 2 * segment + 4] = [[1 / L, 1, -1 / L, 0], [1 / L, 0, -1 / L, 1]]
            stiffness += bending.T @ (self.EI / L * np.array([[4, 2], [2, 4]])) @ bending
        moved, free = np.zeros(2 * count), np.delete(np.arange(2 * count), [0, -2])
        moved[-2] = sway
        moved[free] = np.linalg.solve(stiffness[np.ix_(free, free)], -stiffness[free] @ moved)
        return moved[1::2]

    @property
    def stiffness(self) -> float:
        """At rest, without P-delta."""
        springs = 1 / (1 / (self.joints * self.joint.stiffness) + 1 / self.rails)
        return float(springs @ self._turns(springs, 1.0) / self.levels[-1])

    @property
    def strength(self) -> float:
        """With every joint at its strength, Σ Me / H, without P-delta."""
        return float(self.joints.sum() * self.joint.peak[1] / self.levels[-1])
