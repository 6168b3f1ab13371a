"""The cross-section of a purlin at one place: a single section, or two nested in a lap."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from coldframe.capacity.sections.section import Section
from coldframe.units import Array


@dataclass(frozen=True, eq=False)
class CrossSection:
    """Sections that bend and twist together, with their properties summed."""

    sections: tuple[Section, ...]
    A: float
    Ix: float
    Iy: float
    Ixy: float
    J: float
    Cw: float

    @staticmethod
    @lru_cache(maxsize=256)
    def of(*sections: Section) -> "CrossSection":
        names = ("A", "Ix", "Iy", "Ixy", "J", "Cw")
        return CrossSection(sections, *(sum(getattr(each.properties, name) for each in sections) for name in names))

    @property
    def principal(self) -> tuple[float, float, float]:
        """The angle from x to the major axis, and the major and minor second moments."""
        mean, radius = (self.Ix + self.Iy) / 2, math.hypot((self.Ix - self.Iy) / 2, self.Ixy)
        return math.atan2(-2 * self.Ixy, self.Ix - self.Iy) / 2, mean + radius, mean - radius

    def share(self, section: Section) -> float:
        """Of the moment and the shear, that one section carries."""
        return section.properties.Ix / self.Ix

    def unit_stresses(self, section: Section) -> Array:
        """The compression at the nodes of one section, in a row each for a unit Mx, My and bimoment on the whole.

        Positive Mx compresses the top and positive My the upslope side. The bimoment is −E·Cw·φ″.
        """
        mesh = section.mesh
        bending = np.linalg.solve([[self.Ix, self.Ixy], [self.Ixy, self.Iy]], [mesh.y, mesh.x])
        return np.vstack([bending, -section.properties.warping / self.Cw])
