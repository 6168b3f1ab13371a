"""Thin-walled properties of an open section."""

import math
from dataclasses import dataclass

import numpy as np

from coldframe.capacity.sections.mesh import Mesh
from coldframe.errors import InputError
from coldframe.units import ANGLE, AREA, INERTIA, LENGTH, SECTION_MODULUS, WARPING, Array, Quantity

# Of a section that is nearly symmetric: its skew, and its monosymmetry length over ro.
MOST_SKEW, MOST_MONOSYMMETRY = 0.2, 0.1
_IMPERCEPTIBLE = 1e-4


@dataclass(frozen=True, kw_only=True, eq=False)
class Properties:
    """In mm, about axes through the centroid: x along the flanges and y along the web."""

    A: float
    Ix: float
    Iy: float
    Ixy: float
    J: float
    Cw: float
    xo: float  # the shear centre
    yo: float
    top: float  # distances to the extreme fibres, on the outside of the sheet
    bottom: float
    left: float
    right: float
    Zx: float  # plastic moduli
    Zy: float
    jx: float  # monosymmetry lengths for bending about each axis, positive if the shear centre is on the minus side
    jy: float
    warping: Array  # at each node: the integral of x dy − y dx about the shear centre, with a mean of zero

    @property
    def Sx(self) -> float:
        return self.Ix / max(self.top, self.bottom)

    @property
    def Sy(self) -> float:
        return self.Iy / max(self.left, self.right)

    @property
    def rx(self) -> float:
        return math.sqrt(self.Ix / self.A)

    @property
    def ry(self) -> float:
        return math.sqrt(self.Iy / self.A)

    @property
    def ro(self) -> float:
        """The polar radius of gyration about the shear centre."""
        return math.sqrt((self.Ix + self.Iy) / self.A + self.xo**2 + self.yo**2)

    @property
    def I1(self) -> float:
        """About the major principal axis."""
        return (self.Ix + self.Iy) / 2 + math.hypot((self.Ix - self.Iy) / 2, self.Ixy)

    @property
    def I2(self) -> float:
        return self.Ix + self.Iy - self.I1

    @property
    def principal_angle(self) -> float:
        """From x to the major principal axis, anticlockwise."""
        return math.atan2(0.0 - 2 * self.Ixy, self.Ix - self.Iy) / 2

    @property
    def skew(self) -> float:
        """|Ixy|/√(Ix·Iy): zero where x and y are principal axes, and about 0.7 for a Z."""
        return abs(self.Ixy) / math.sqrt(self.Ix * self.Iy)

    def is_nearly_symmetric(self, axis: str) -> bool:
        """About "x" or "y", as a section is that was measured, or drawn with slightly unequal lips or flanges."""
        return self.skew <= MOST_SKEW and abs(self.jx if axis == "x" else self.jy) <= MOST_MONOSYMMETRY * self.ro

    def quantities(self) -> dict[str, Quantity]:
        """Each property with its unit."""
        kinds = {
            "A": AREA, "Ix Iy Ixy I1 I2 J": INERTIA, "Cw": WARPING, "Sx Sy Zx Zy": SECTION_MODULUS,
            "rx ry ro xo yo": LENGTH, "principal_angle": ANGLE,
        }  # fmt: skip
        return {name: kind(getattr(self, name)) for names, kind in kinds.items() for name in names.split()}


def properties_of(mesh: Mesh) -> Properties:
    """Of strips in any order that form one open section. Each strip counts as a line, as in the AISI manual."""
    A = float(mesh.areas.sum())
    x, y = (mesh.nodes - mesh.centroid).T
    Ix, Iy, Ixy = mesh.integral(y, y), mesh.integral(x, x), mesh.integral(x, y)
    if Ix * Iy - Ixy**2 <= 1e-12 * (Ix + Iy) ** 2:
        raise InputError("this section is a flat plate. It needs at least one bend.")
    sectorial = _sectorial(mesh, x, y)
    on_x, on_y = np.linalg.solve([[Iy, Ixy], [Ixy, Ix]], [mesh.integral(sectorial, x), mesh.integral(sectorial, y)])
    warping = sectorial - on_x * x - on_y * y - mesh.integral(sectorial) / A
    size = math.sqrt((Ix + Iy) / A)
    xo, yo = _tidy(on_y, size), _tidy(-on_x, size)
    (left, right), (bottom, top) = _extremes(mesh, x, 0), _extremes(mesh, y, 1)
    return Properties(
        A=A, Ix=Ix, Iy=Iy, Ixy=_tidy(Ixy, math.sqrt(Ix * Iy)), J=float(mesh.areas @ mesh.thickness**2 / 3),
        Cw=_tidy(mesh.integral(warping, warping), Ix * A, 1e-9),
        xo=xo, yo=yo, top=top, bottom=bottom, left=left, right=right,
        Zx=_plastic_modulus(mesh, y), Zy=_plastic_modulus(mesh, x), warping=warping,
        jx=_tidy((mesh.integral(y, y, y) + mesh.integral(y, x, x)) / (2 * Ix) - yo, size),
        jy=_tidy((mesh.integral(x, x, x) + mesh.integral(x, y, y)) / (2 * Iy) - xo, size),
    )  # fmt: skip


def _tidy(value: float, scale: float, share: float = _IMPERCEPTIBLE) -> float:
    """Round-off, or the last digit of a coordinate, would hide a symmetry."""
    return float(value) if abs(value) > share * scale else 0.0


def _sectorial(mesh: Mesh, x: Array, y: Array) -> Array:
    """Twice the area swept about the centroid on the way from the first node to each other."""
    neighbours: list[list[int]] = [[] for _ in x]
    for i, j in mesh.strips.tolist():
        neighbours[i].append(j)
        neighbours[j].append(i)
    swept, waiting = {0: 0.0}, [0]
    while waiting:
        i = waiting.pop()
        for j in set(neighbours[i]).difference(swept):
            swept[j] = swept[i] + x[i] * y[j] - x[j] * y[i]
            waiting.append(j)
    if len(swept) < len(x) or len(mesh.strips) >= len(x):
        raise InputError("properties need one open section, but these strips form a closed cell or separate parts.")
    return np.array([swept[node] for node in range(len(x))])


def _extremes(mesh: Mesh, coordinate: Array, axis: int) -> tuple[float, float]:
    skin = (mesh.thickness / 2 * np.abs(mesh.spans[:, 1 - axis]) / mesh.widths)[:, None]
    return float((skin - coordinate[mesh.strips]).max()), float((skin + coordinate[mesh.strips]).max())


def _plastic_modulus(mesh: Mesh, coordinate: Array, fibres: int = 32) -> float:
    shares = (np.arange(fibres) + 0.5) / fibres
    places = (coordinate[mesh.strips] @ np.array([1 - shares, shares])).ravel()
    areas = np.repeat(mesh.areas / fibres, fibres)
    neutral = np.quantile(places, 0.5, weights=areas, method="inverted_cdf")
    return float(areas @ np.abs(places - neutral))
