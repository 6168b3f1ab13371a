"""An unsheathed frame as one column held by a rotational spring at each rail, after Benchaphong et al. (2022)."""

from dataclasses import dataclass

import numpy as np

from coldframe.hysteresis.laws.basic import Law
from coldframe.units import Array

_SETTLING = 200  # secant iterations at most


@dataclass(frozen=True, kw_only=True, eq=False)
class SingleColumn:
    """All the studs as one. In N and mm; members do not stretch, and each rail bends about its midpoint."""

    levels: Array  # of the rails, from the bottom track up
    EI: float  # of all the studs together
    joint: Law
    joints: Array  # how many there are on each rail
    rails: Array  # the stiffness of each against equal turns of its ends: Σ 6 E Ib / Lb
    gravity: float = 0.0  # the whole load on top

    def swayed(self, sway: float) -> tuple[float, float]:
        """The shear that holds the top at a displacement above zero, and the largest moment in the column."""
        secants = np.full(len(self.levels), self.joint.stiffness)
        for _ in range(_SETTLING):
            springs = 1 / (1 / (self.joints * secants) + 1 / self.rails)
            turns, moments = self._solved(springs, sway)
            rotations = np.maximum(np.abs(turns) * springs / (self.joints * secants), 1e-12)
            previous, secants = secants, np.maximum(self.joint.envelope(rotations) / rotations, 1e-9 * secants[0])
            if np.allclose(secants, previous, rtol=1e-7):
                break
        return float(springs @ turns - self.gravity * sway) / self.levels[-1], float(np.abs(moments).max())

    def _solved(self, springs: Array, sway: float) -> tuple[Array, Array]:
        """By slope-deflection: each level's turn, and the moments at the ends of the column's segments."""
        count = len(self.levels)
        stiffness, end_moments = np.diag(np.column_stack([np.zeros(count), springs]).ravel()), []
        for segment, L in enumerate(np.diff(self.levels)):
            bending = np.zeros((2, 2 * count))  # the ends' turns from the chord, by each level's sway and turn
            bending[:, 2 * segment : 2 * segment + 4] = [[1 / L, 1, -1 / L, 0], [1 / L, 0, -1 / L, 1]]
            end_moments.append(self.EI / L * np.array([[4, 2], [2, 4]]) @ bending)
            stiffness += bending.T @ end_moments[-1]
        moved, free = np.zeros(2 * count), np.delete(np.arange(2 * count), [0, -2])
        moved[-2] = sway
        moved[free] = np.linalg.solve(stiffness[np.ix_(free, free)], -stiffness[free] @ moved)
        return moved[1::2], np.vstack(end_moments) @ moved

    @property
    def stiffness(self) -> float:
        """At rest, without P-delta."""
        springs = 1 / (1 / (self.joints * self.joint.stiffness) + 1 / self.rails)
        return float(springs @ self._solved(springs, 1.0)[0] / self.levels[-1])

    @property
    def strength(self) -> float:
        """With every joint at its strength, Σ Me / H, without P-delta."""
        return float(self.joints.sum() * self.joint.peak[1] / self.levels[-1])
