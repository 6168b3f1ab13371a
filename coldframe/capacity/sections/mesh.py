"""The centreline of a thin-walled section: its sharp outline, and the strips that stand for it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from coldframe.errors import InputError
from coldframe.units import LENGTH, Array

Indices = NDArray[np.intp]
Form = Literal["C", "Z", "hat", "angle", "polyline"]

_STRIPS_IN_BEND = 4  # even, so that a node lies at the middle of each bend


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes (x, y) and the strips between pairs of them. A strip of no thickness is a hole or a link."""

    nodes: Array
    strips: Indices
    thickness: Array

    @classmethod
    def chain(cls, nodes: Array, thickness: float | Array) -> "Mesh":
        """Strips that join the nodes in order."""
        first = np.arange(len(nodes) - 1)
        return cls(nodes, np.column_stack([first, first + 1]), np.broadcast_to(thickness, first.shape).astype(float))

    @property
    def x(self) -> Array:
        return self.nodes[:, 0]

    @property
    def y(self) -> Array:
        return self.nodes[:, 1]

    @cached_property
    def spans(self) -> Array:
        """The vector along each strip."""
        return self.nodes[self.strips[:, 1]] - self.nodes[self.strips[:, 0]]

    @cached_property
    def widths(self) -> Array:
        return np.hypot(self.spans[:, 0], self.spans[:, 1])

    @cached_property
    def areas(self) -> Array:
        return self.widths * self.thickness

    @property
    def centroid(self) -> Array:
        return np.asarray(self.areas @ self.nodes[self.strips].mean(axis=1) / self.areas.sum())

    def integral(self, *factors: Array) -> float:
        """The integral over the area of a product of up to three nodal fields. Simpson's rule is exact for it."""
        product = np.ones((len(self.strips), 3))
        for factor in factors:
            product *= factor[self.strips] @ np.array([[1, 0.5, 0], [0, 0.5, 1]])
        return float(self.areas @ product @ np.array([1, 4, 1]) / 6)


@dataclass(frozen=True)
class Profile:
    """One folded sheet: the corners of its centreline, ends included, before they are rounded."""

    corners: tuple[tuple[float, float], ...]
    thickness: float
    inside_radius: float
    form: Form = "polyline"

    def __post_init__(self) -> None:
        if self.sharp.widths.min() < self.thickness / 2:
            raise InputError("a leg of this section is no longer than the sheet is thick. Check sizes and units.")
        if (gap := self._least_gap()) < self.thickness * (1 - 1e-9) or self.turns.max(initial=0) > math.radians(170):
            raise InputError(
                f"parts of this section {'cross' if gap == 0 else 'overlap'}, as lips do that are too long for the "
                "depth. Shorten them. Closed sections and hems are not modelled."
            )
        if self.flats.min() < -1e-9:
            leg = int(self.flats.argmin())
            raise InputError(
                f"the inside radius {LENGTH(self.inside_radius)} is too large: its bends need "
                f"{LENGTH(self.sharp.widths[leg] - self.flats[leg])} of a leg whose centreline is "
                f"{LENGTH(self.sharp.widths[leg])} long. Reduce the radius or lengthen the leg."
            )

    @cached_property
    def sharp(self) -> Mesh:
        """One strip for each leg."""
        return Mesh.chain(np.array(self.corners), self.thickness)

    @cached_property
    def _headings(self) -> Array:
        return np.unwrap(np.arctan2(self.sharp.spans[:, 1], self.sharp.spans[:, 0]))

    @property
    def turns(self) -> Array:
        """The angle of each bend."""
        return np.abs(np.diff(self._headings))

    @property
    def _radius(self) -> float:
        return self.inside_radius + self.thickness / 2 if self.inside_radius else 0.0

    @cached_property
    def _setbacks(self) -> Array:
        return np.pad(self._radius * np.tan(self.turns / 2), 1)

    @cached_property
    def flats(self) -> Array:
        """The flat width of each leg."""
        return self.sharp.widths - self._setbacks[:-1] - self._setbacks[1:]

    @cached_property
    def webs(self) -> list[int]:
        """The upright legs, held along both edges, that span nearly the whole depth. An angle has none."""
        rise = np.abs(self.sharp.spans[:, 1])
        upright = (rise >= 0.8 * np.ptp(self.sharp.y)) & (rise >= 0.99 * self.sharp.widths)
        return [leg for leg in range(1, len(rise) - 1) if upright[leg] and self.form != "angle"]

    @cached_property
    def channel(self) -> Literal["C", "Z"] | None:
        """Whether this is one web between two level flanges, plain or with inward lips, however it was described."""
        if self.form != "polyline":
            return "C" if self.form == "C" else "Z" if self.form == "Z" else None
        spans, web = self.sharp.spans, len(self.corners) // 2 - 1
        if len(spans) not in (3, 5) or self.webs != [web]:
            return None
        flanges, lips = spans[[web - 1, web + 1]], spans[[0, -1]] if web > 1 else spans[:0]
        if (np.abs(flanges[:, 1]) > 0.1 * np.abs(flanges[:, 0])).any() or (lips[:, 1] * spans[web, 1] >= 0).any():
            return None
        return "Z" if flanges[:, 0].prod() > 0 else "C"

    @cached_property
    def mesh(self) -> Mesh:
        """With rounded corners, about its own centroid."""
        mesh = Mesh.chain(self._traced()[0], self.thickness)
        return replace(mesh, nodes=mesh.nodes - mesh.centroid)

    @cached_property
    def stations(self) -> Array:
        """Where each node of `mesh` lies along the outline: 1 at the first corner, 1.5 midway to the second."""
        return self._traced()[1]

    def perforated(self, depth: float) -> Mesh:
        """`mesh`, with the nodes of each web moved so that its two middle strips are a hole of this depth."""
        nodes, thickness = self.mesh.nodes.copy(), self.mesh.thickness.copy()
        for web in self.webs:
            flat = self.flat_nodes(web)
            side = np.linspace(0, (1 - depth / self.flats[web]) / 2, len(flat) // 2)
            shares = np.concatenate([side, [0.5], 1 - side[::-1]])
            nodes[flat] = nodes[flat[0]] + shares[:, None] * (nodes[flat[-1]] - nodes[flat[0]])
            thickness[flat[len(side) - 1 : len(side) + 1]] = 0
        return Mesh(nodes, self.mesh.strips, thickness)

    def flat_nodes(self, leg: int) -> Indices:
        """The nodes of `mesh` on the flat of a leg."""
        start, end = self._setbacks[leg : leg + 2] / self.sharp.widths[leg]
        return np.flatnonzero((self.stations > leg + start - 1e-9) & (self.stations < leg + 1 - end + 1e-9))

    def _divisions(self, leg: int) -> int:
        if self.flats[leg] < 0.01 * self.thickness:
            return 0
        share = self.flats[leg] / self.flats.max()
        return 8 if share > 0.6 or leg in self.webs else 4 if self.flats[leg] > 8 * self.thickness else 2

    def _traced(self) -> tuple[Array, Array]:
        nodes, stations = [self.sharp.nodes[:1]], [np.zeros(1)]
        for leg, width in enumerate(self.sharp.widths):
            start, end = self._setbacks[leg] / width, 1 - self._setbacks[leg + 1] / width
            shares = np.linspace(start, end, self._divisions(leg) + 1)[1:]
            nodes.append(self.sharp.nodes[leg] + shares[:, None] * self.sharp.spans[leg])
            stations.append(leg + shares)
            if self._setbacks[leg + 1]:
                nodes.append(self.sharp.nodes[leg] + end * self.sharp.spans[leg] + self._bend(leg))
                beyond = self._setbacks[leg + 1] / self.sharp.widths[leg + 1]
                steps = np.linspace(0, 2, _STRIPS_IN_BEND + 1)[1:]
                stations.append(leg + np.interp(steps, [0, 1, 2], [end, 1, 1 + beyond]))
        return np.concatenate(nodes), np.concatenate(stations)

    def _bend(self, leg: int) -> Array:
        """The nodes of the bend after a leg, from the end of its flat."""
        headings = np.linspace(self._headings[leg], self._headings[leg + 1], _STRIPS_IN_BEND + 1)
        circle = np.column_stack([np.sin(headings), -np.cos(headings)])
        return np.asarray(math.copysign(self._radius, headings[1] - headings[0]) * (circle[1:] - circle[0]))

    def _least_gap(self) -> float:
        """Between the centrelines of legs that are not neighbours."""
        points = [complex(*corner) for corner in self.corners]
        pairs = ((i, j) for i, j in combinations(range(len(points) - 1), 2) if j > i + 1)
        return min((_gap(*points[i : i + 2], *points[j : j + 2]) for i, j in pairs), default=math.inf)


def _gap(a: complex, b: complex, c: complex, d: complex) -> float:
    """The distance between segments ab and cd."""
    views = [((p - start) / (end - start), abs(end - start)) for start, end, p in
             ((a, b, c), (a, b, d), (c, d, a), (c, d, b))]  # fmt: skip
    if views[0][0].imag * views[1][0].imag < -1e-18 and views[2][0].imag * views[3][0].imag < -1e-18:
        return 0.0
    return min(abs(point - min(max(point.real, 0), 1)) * length for point, length in views)
