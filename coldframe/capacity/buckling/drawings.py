"""Figures of a section, its signature curve and its modes. Curves and shapes are computed only when drawn."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from coldframe.capacity.buckling.finite_strip import ROTATION, StripModel
from coldframe.capacity.sections.mesh import Mesh
from coldframe.capacity.sections.properties import Properties
from coldframe.figures import BLUE, GREEN, GREY, ORANGE, RED, finish
from coldframe.units import LENGTH, STRESS, Array, Units, significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _trace(ax: "Axes", lines: Array, units: Units, **style: Any) -> None:
    """Draw (line, point, xy) as one artist."""
    broken = np.pad(LENGTH.display(lines, units), ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
    ax.plot(broken[:, 0], broken[:, 1], solid_capstyle="round", **style)


def _outline(ax: "Axes", mesh: Mesh, units: Units, **style: Any) -> None:
    _trace(ax, mesh.nodes[mesh.strips[mesh.thickness > 0]], units, **style)


def _frame(ax: "Axes", units: Units) -> None:
    ax.set_aspect("equal", adjustable="datalim")
    finish(ax, LENGTH.label("x", units), LENGTH.label("y", units))
    if ax.get_legend():  # the best place by matplotlib's measure is on the web
        ax.margins(y=0.25)
        ax.legend(loc="lower right", fontsize="small", frameon=False, borderaxespad=0.1, labelspacing=0.2)


@dataclass(frozen=True, eq=False)
class SectionDrawing:
    """The centreline, with the centroid and the shear centre."""

    mesh: Mesh
    properties: Properties

    def __call__(self, ax: "Axes", units: Units) -> None:
        _outline(ax, self.mesh, units, color=BLUE, lw=2.5)
        xo, yo = (LENGTH.display(value, units) for value in (self.properties.xo, self.properties.yo))
        ax.plot(0, 0, "+", color="black", ms=10, label="Centroid")
        ax.plot(xo, yo, "x", color=ORANGE, label="Shear centre")
        _frame(ax, units)


@dataclass(frozen=True, eq=False)
class StressedSection:
    """The centreline, in a band as wide as the stress is great."""

    mesh: Mesh
    stress: Array

    def __call__(self, ax: "Axes", units: Units) -> None:
        mesh, peak = self.mesh, np.abs(self.stress).max() or 1.0
        normals = mesh.spans[:, ::-1] * [-1, 1] / mesh.widths[:, None]
        scale = 0.03 * np.ptp(mesh.nodes, axis=0).max() / peak
        for sign, colour, word in ((1, RED, "Compression"), (-1, BLUE, "Tension")):
            part = (sign * self.stress).clip(0)
            if part.max() > 1e-9 * peak:
                solid = mesh.thickness > 0
                ends = mesh.nodes[mesh.strips][solid]
                lift = scale * part[mesh.strips][solid, :, None] * normals[solid, None]
                blocks = LENGTH.display(np.concatenate([ends - lift, (ends + lift)[:, ::-1]], axis=1), units)
                patches = ax.fill(*(axis for block in blocks for axis in block.T), color=colour, alpha=0.4, lw=0)
                patches[0].set_label(f"{word}, to {STRESS(part.max()).show(units, 3)}")
        _outline(ax, mesh, units, color="black", lw=1.5)
        _frame(ax, units)


@dataclass(frozen=True, eq=False)
class SignatureCurve:
    """Load factor against half-wavelength, with the picked points as (length, factor) by name."""

    model: StripModel
    stress: Array
    marks: Mapping[str, tuple[float, float]]

    def __call__(self, ax: "Axes", units: Units) -> None:
        size = np.ptp(self.model.mesh.nodes, axis=0).max()
        shortest = min([size / 8, *(length / 3 for length, _ in self.marks.values())])
        lengths = np.geomspace(shortest, 60 * size, 120)
        factors = replace(self.model).curve(self.stress, lengths)
        ax.semilogx(LENGTH.display(lengths, units), factors, color=BLUE, lw=1.5)
        for at, (name, (length, factor)) in enumerate(self.marks.items()):
            label = f"{name.capitalize()}: {significant(factor, 3)} at {LENGTH(length).show(units, 3)}"
            ax.plot(LENGTH.display(length, units), factor, "o", color=(ORANGE, GREEN, RED)[at % 3], label=label)
        ax.set_ylim(0, 2.5 * max((factor for _, factor in self.marks.values()), default=np.nanmedian(factors)))
        ax.xaxis.set_major_formatter("{x:g}")
        finish(ax, LENGTH.label("Half-wavelength", units), "Buckling load factor")


@dataclass(frozen=True, eq=False)
class BareCurve:
    """A signature curve whose unit of length is not known."""

    lengths: Array
    factors: Array

    def __call__(self, ax: "Axes", units: Units) -> None:
        order = np.argsort(self.lengths)
        ax.loglog(self.lengths[order], self.factors[order], color=BLUE, lw=1.5)
        finish(ax, "Half-wavelength", "Buckling load factor")


@dataclass(frozen=True, eq=False)
class ModeShape:
    """The buckled section at one half-wavelength."""

    model: StripModel
    stress: Array
    length: float

    def __call__(self, ax: "Axes", units: Units) -> None:
        mesh = self.model.mesh
        shape = replace(self.model).modes(self.stress, [self.length])[1][0] * 0.1 * np.ptp(mesh.nodes, axis=0).max()
        s = np.linspace(0, 1, 7)
        moved = (mesh.nodes + shape[:, :2])[mesh.strips]
        chords = moved[:, :1] + s[:, None] * (moved[:, 1:] - moved[:, :1])
        # Each strip bows between its nodes by the difference between their rotations and that of its chord.
        normals = mesh.spans[:, ::-1] * [-1, 1]
        tilt = ((moved[:, 1] - moved[:, 0]) * normals).sum(axis=1) / mesh.widths**2
        bow = (shape[mesh.strips, ROTATION] - tilt[:, None]) @ np.array([s * (1 - s) ** 2, -(s**2) * (1 - s)])
        _outline(ax, mesh, units, color=GREY, lw=1)
        _trace(ax, (chords + bow[..., None] * normals[:, None])[mesh.thickness > 0], units, color=BLUE)
        _frame(ax, units)
        ax.set_xlabel(f"{ax.get_xlabel()}\nHalf-wavelength {LENGTH(self.length).show(units, 3)}")
