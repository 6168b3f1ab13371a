"""Sheathing cut into boards, the screws of each, and how they slip when a pinned frame of rigid members racks."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law
from coldframe.systems.walls.sheathing import Sheathing
from coldframe.units import LENGTH, Array

_ROUNDING = 0.05  # of a spacing, by which a metric size may pass a whole number of them
_NARROWEST = 50.0  # mm
_SETTLING = 60  # secant iterations, which find a board's place to better than 0.1 %


def _spaced(start: float, end: float, spacing: float) -> Array:
    """Evenly from one end to the other, no farther apart than `spacing`."""
    return np.linspace(start, end, max(math.ceil((end - start) / spacing - _ROUNDING), 1) + 1)


@dataclass(frozen=True, eq=False)
class Board:
    """One panel of sheathing. Its screws are on the centre lines of the framing."""

    sheathing: Sheathing
    studs: dict[int, float]  # where those behind it stand, by their number in the wall
    bottom: float
    top: float

    @property
    def sides(self) -> tuple[float, float]:
        return min(self.studs.values()), max(self.studs.values())

    @property
    def across(self) -> Array:
        """The screws of the top or bottom edge, corners included."""
        return _spaced(*self.sides, self.sheathing.edge_spacing)

    def up(self, stud: int) -> Array:
        """The screws on one stud, between the top and bottom edges."""
        on_edge = self.studs[stud] in self.sides
        spacing = self.sheathing.edge_spacing if on_edge else self.sheathing.field_spacing
        return _spaced(self.bottom, self.top, spacing)[1:-1]

    @cached_property
    def screws(self) -> Array:
        """(x, y) of each."""
        edges = [(x, y) for y in (self.bottom, self.top) for x in self.across]
        return np.array([*edges, *((x, y) for stud, x in self.studs.items() for y in self.up(stud))])

    def slips(self, stiffness: Array) -> Array:
        """Of each screw under a unit racking angle, given their stiffnesses: the board settles where they balance."""
        centre = stiffness @ self.screws / stiffness.sum(axis=-1, keepdims=True)
        offsets = self.screws - centre[..., np.newaxis, :]
        moments = (stiffness[..., np.newaxis] * offsets**2).sum(axis=-2, keepdims=True)
        return np.asarray(offsets[..., ::-1] * moments / moments.sum(axis=-1, keepdims=True))

    def moments(self, screw: Law, angles: Array) -> Array:
        """Wall shear times wall height at each racking angle, if a screw acts alike in every direction."""
        stiffness = np.full((len(angles), len(self.screws)), screw.stiffness)
        for _ in range(_SETTLING):
            unit = np.linalg.norm(self.slips(stiffness), axis=-1)
            slips = np.maximum(angles[:, np.newaxis] * unit, 1e-9)
            stiffness = np.maximum(screw.envelope(slips) / slips, 1e-9 * screw.stiffness)
        return np.asarray((stiffness * slips * unit).sum(axis=-1))


def cut(sheathing: Sheathing, studs: Array, height: float, *, from_right: bool = False) -> list[Board]:
    """The boards of one face: as wide as the studs allow, and in tiers from the bottom."""
    places = studs[-1] - studs[::-1] if from_right else studs
    seams = [0]
    while seams[-1] < len(studs) - 1:
        farthest = int(np.searchsorted(places, places[seams[-1]] + 1.02 * sheathing.panel_width)) - 1
        if farthest == seams[-1]:
            raise InputError(f"a panel {sheathing.panel_width} wide does not reach from one stud to the next.")
        seams.append(farthest)
    seams = sorted(len(studs) - 1 - seam for seam in seams) if from_right else seams
    tier = sheathing.panel_height or height
    levels = [*(n * tier for n in range(max(math.ceil(height / tier - 0.02), 1))), float(height)]
    if (least := min(np.diff(levels).min(), np.diff(studs[seams]).min())) < _NARROWEST:
        raise InputError(f"this layout leaves a strip of sheathing of {LENGTH(least)}. Change the panels' size.")
    return [
        Board(sheathing, {n: float(studs[n]) for n in range(first, last + 1)}, bottom, top)
        for first, last in pairwise(seams)
        for bottom, top in pairwise(levels)
    ]
