"""A one-storey building with rigid walls and a flexible roof of steel deck."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.builders.nodes import Node
from coldframe.builders.signals import Signal
from coldframe.errors import InputError
from coldframe.figures import BLUE, GREY, ORANGE, finish
from coldframe.hysteresis.laws.basic import Elastic, Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Length, Measured, Spec, usual
from coldframe.results import Note, Result, Table
from coldframe.systems.damping import Damping
from coldframe.systems.deck.diaphragm import DeckDiaphragm
from coldframe.systems.deck.members import AXIAL_ONLY, FrameMember, strength_of
from coldframe.systems.deck.shear_law import ShearLaw
from coldframe.systems.deck.truss import Strips
from coldframe.systems.system import Assembly, Axis, Observer, Request, Response, System
from coldframe.units import FORCE, GRAVITY, LINE_LOAD, PRESSURE, SPAN, TIME, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FAILED_ANGLE = 0.08  # by which the end strips of a pushed roof have lost their strength


class Zone(Spec):
    """A band of the roof with one fastening, which is repeated at the other end."""

    deck: DeckDiaphragm
    """The deck and its fastening. Its `spring` sets the law; the roof sets the size."""
    length: Length | None = None
    """Along the roof's span, at each end. Leave it out of the last zone, which fills the middle."""


class Warehouse(System):
    """A roof that spans between two end walls as a row of deck strips, and carries the side walls out of plane."""

    kind = "warehouse"

    span: Annotated[Length, usual("40 ft", "800 ft")]
    """Between the end walls, which resist the load in their own plane."""
    depth: Annotated[Length, usual("20 ft", "800 ft")]
    """The length of the end walls, along the load."""
    height: Annotated[Length, usual("10 ft", "60 ft")]
    """To the roof."""
    roof_weight: Annotated[float, Measured(PRESSURE), usual("4 psf", "80 psf")]
    """The roof's seismic weight for a unit of its area."""
    wall_weight: Annotated[float, Measured(PRESSURE, "not-negative"), usual("0 psf", "200 psf")]
    """The walls' weight for a unit of their area. The upper half moves with the roof."""
    zones: Annotated[tuple[Zone, ...], Field(min_length=1, max_length=20)]
    """The fastening zones, from each end wall toward the middle."""
    strips: Annotated[int, Field(ge=4, le=100)] = 20
    """About how many strips the span is cut into. Failure gathers in one, so their width affects ductility."""
    end_wall: Spring | None = None
    """Shear against top displacement of each end wall; by default they are rigid."""
    chord: FrameMember | None = None
    """The chord along each side wall; by default rigid, so that the roof is a shear beam."""
    p_delta: bool = True
    """Whether the seismic weight leans on the roof as it sways."""
    damping: Damping = Damping()
    """Viscous damping of a time history."""

    @model_validator(mode="after")
    def _zones_fill_the_span(self) -> Self:
        *outer, middle = self.zones
        if any(zone.length is None for zone in outer):
            raise InputError("every zone but the last needs a `length`.")
        left = self.span / 2 - sum(zone.length or 0 for zone in outer)
        if left < self.span / 1000:
            raise InputError(f"the outer zones fill half the span, {SPAN(self.span / 2)}, or more. Shorten them.")
        if middle.length and not math.isclose(middle.length, left, rel_tol=0.005):
            raise InputError(f"the last zone fills the {SPAN(left)} to midspan. Leave its `length` out.")
        if self.end_wall and self.end_wall.rotational:
            raise InputError("end_wall relates a moment to a rotation, but it needs shear against displacement.")
        return self

    def cut(self) -> list[tuple[float, int]]:
        """The width and zone of each strip. Zones end at struts, and one strut is at midspan."""
        lengths = [zone.length or 0.0 for zone in self.zones[:-1]]
        half: list[tuple[float, int]] = []
        for zone, length in enumerate([*lengths, self.span / 2 - sum(lengths)]):
            count = max(round(length / self.span * self.strips), 1)
            half += [(length / count, zone)] * count
        return half + half[::-1]

    @property
    def line_weight(self) -> float:
        """Of the roof and the upper half of both side walls, for a unit of span."""
        return self.roof_weight * self.depth + self.wall_weight * self.height

    def capacity(self, request: Request) -> Result:
        """The uniform lateral load at which the first zone reaches its strength."""
        rows, result, start = [], Result(), 0.0
        for number, zone in enumerate(self.zones, 1):
            part = zone.deck.capacity(request)
            flow = part.values.get("available_shear", part.values["nominal_shear"])
            coefficient = flow * self.depth / (self.line_weight * (self.span / 2 - start))
            rows.append({"zone": number, "from": SPAN(start), "shear": flow, "shear_stiffness": part.shear_stiffness})
            rows[-1]["seismic_coefficient"] = coefficient
            result |= Result(parts={f"zone {number}": part}, notes=part.notes)
            start += zone.length or 0
        least = min(rows, key=lambda row: row["seismic_coefficient"])
        values = {
            "base_shear": FORCE(least["seismic_coefficient"] * self.line_weight * self.span),
            "seismic_coefficient": least["seismic_coefficient"],
            "governing_zone": least["zone"],
            "seismic_weight": FORCE(self.line_weight * self.span),
        }
        text = f"The base shear is the uniform load that brings a zone to its {request.basis} strength by S310."
        found = Result(values=values, tables={"zones": Table.from_rows(rows)}, notes=(Note("method", text),))
        return found | result

    def assemble(self, request: Request) -> Assembly:
        model, cut = Model(), self.cut()
        by_zone = [zone.deck.shear_law(request) for zone in self.zones]
        laws, lines = [by_zone[zone] for _, zone in cut], [0.0, *accumulate(width for width, _ in cut)]
        strips = Strips(model, lines, self.depth, laws, self.chord)
        self._load(model, strips)
        middle, angles = strips.front[len(cut) // 2], strips.shear_angles()
        drifts = {f"shear angle {n}": angle for n, angle in enumerate(angles[: len(cut) // 2], 1)}
        rising = sum(width * law.law.peak[0] for (width, _), law in zip(cut, laws, strict=True)) / 2
        wall = self.end_wall.law().peak[0] * 4 if self.end_wall else 0.0
        axis = Axis(
            control=middle,
            height=self.height,
            drifts={"wall drift": middle.displacement("x") / self.height, **drifts},
            edge_drifts={f"shear angle {n}": angles[n - 1] for n in range(len(cut) // 2 + 1, len(cut) + 1)},
            reach=(rising + wall + _FAILED_ANGLE * max(width for width, _ in cut)) / self.height,
            floors={node.name: node for node in strips.front[: len(cut) // 2 + 1]},
        )
        chord = strength_of(self.chord, self.span / len(cut), request.basis)
        stations = tuple(strips.stations(chord, None, cantilever=False))
        return Assembly(
            model=model,
            axes={"x": axis},
            stations=stations,
            observers=(_Envelopes(strips, angles, self.height).observer(),),
            damping=self.damping,
            description=self._described(by_zone, bool(stations)),
            drawings={"Roof plan": partial(_draw_plan, lines, [zone for _, zone in cut], self.depth)},
        )

    def _load(self, model: Model, strips: Strips) -> None:
        """Put the weight on the struts, and the end ones on their walls."""
        bounds = [0.0, *((a + b) / 2 for a, b in pairwise(strips.lines)), self.span]
        for node, (start, end) in zip(strips.front, pairwise(bounds), strict=True):
            weight = self.line_weight * (end - start)
            if node in (strips.front[0], strips.front[-1]):
                if not self.end_wall:
                    model.fix(node, "x")
                    continue
                weight += self.wall_weight * self.depth * self.height / 2
                _to_ground(model, node, "end wall", self.end_wall.law(), damped=True)
            model.add_mass(node, weight / GRAVITY, "x")
            if self.p_delta:
                _to_ground(model, node, "P-delta", Elastic(-weight / self.height), damped=False)

    def _described(self, laws: list[ShearLaw], checked: bool) -> Result:
        ends = self.wall_weight * self.depth * self.height if self.end_wall else 0.0
        values = {"seismic_weight": FORCE(self.line_weight * self.span + ends), "height": SPAN(self.height)}
        if len(laws) == 1:
            mass = self.line_weight / GRAVITY
            values["shear_beam_period"] = TIME(2 * self.span * math.sqrt(mass / (laws[0].law.stiffness * self.depth)))
        walls = "The end walls are springs" if self.end_wall else "The end walls are rigid and never fail"
        notes = [
            Note(
                "assumption",
                f"{walls}. The side walls rock on pinned bases, with half their weight at the roof, and their anchors "
                f"never fail. {'The seismic weight leans on the roof' if self.p_delta else 'P-delta is left out'}.",
            ),
            Note(
                "assumption",
                f"Failure gathers in one strip, here {SPAN(self.cut()[0][0])} wide at the ends, so ductility and "
                "collapse depend on `strips`. A strip carries the shear at its middle.",
            ),
            Strips.NOTE,
            *[AXIAL_ONLY] * checked,
        ]
        result = Result(values=values, notes=tuple(notes))
        for number, law in enumerate(laws, 1):
            parts = {f"zone {number} {name}": part for name, part in law.description.parts.items()}
            result |= Result(parts=parts, notes=law.description.notes)
        return result


def _to_ground(model: Model, node: Node, name: str, law: Law, *, damped: bool) -> None:
    ground = model.node("ground", *node.point, directions=2)
    model.fix(ground)
    model.add(Link(name=name, nodes=(ground, node), laws={"x": law}, damped=damped))


@dataclass(frozen=True)
class _Envelopes:
    """The largest shear angle, shear flow and wall drift along the span."""

    strips: Strips
    angles: list[Signal]
    height: float

    @property
    def drifts(self) -> list[Signal]:
        return [node.displacement("x") / self.height for node in self.strips.front]

    def observer(self) -> Observer:
        return Observer((*self.angles, *self.drifts, *self.strips.shears), self.report)

    def report(self, response: Response) -> Result:
        angles, drifts, shears = (
            np.array([np.abs(response.history[signal]).max() for signal in signals])
            for signals in (self.angles, self.drifts, self.strips.shears)
        )
        lines, flows = np.array(self.strips.lines), shears / self.strips.depth
        along = {"from": (lines[:-1], SPAN), "to": (lines[1:], SPAN), "peak_shear_angle": angles}
        along |= {"peak_shear": (flows, LINE_LOAD), "peak_wall_drift": np.maximum(drifts[:-1], drifts[1:])}
        values = {
            "peak_shear_angle": float(angles.max()),
            "peak_wall_drift": float(drifts.max()),
            "peak_shear": LINE_LOAD(flows.max()),
        }
        figures = {"Peak response along the span": partial(_draw_envelopes, list(lines), list(angles), list(drifts))}
        return Result(values=values, curves={"strips": Table(along)}, figures=figures)


def _draw_envelopes(lines: list[float], angles: list[float], drifts: list[float], ax: "Axes", units: Units) -> None:
    shown = SPAN.display(np.array(lines), units)
    ax.stairs(100 * np.array(angles), shown, color=BLUE, lw=1.4, baseline=None, label="Shear angle")
    ax.plot(shown, 100 * np.array(drifts), color=ORANGE, label="Wall drift")
    ax.set_ylim(bottom=0)
    finish(ax, SPAN.label("Along the span", units), "Peak ratio (%)")


def _draw_plan(lines: list[float], zones: list[int], depth: float, ax: "Axes", units: Units) -> None:
    shown, top = SPAN.display(np.array(lines), units), SPAN.display(depth, units)
    for n, (zone, ends) in enumerate(zip(zones, pairwise(shown), strict=True)):
        label = f"Zone {zone + 1}" if n == zones.index(zone) else None
        ax.fill_between(ends, 0, top, facecolor=f"C{zone}", edgecolor=GREY, alpha=0.35, lw=0.6, label=label)
    ax.vlines(shown[[0, -1]], 0, top, color="black", lw=3, label="End walls")
    finish(ax, SPAN.label("y, along the span", units), SPAN.label("x, along the load", units))
    ax.grid(visible=False)
    ax.set_aspect("equal")
    ax.legend(fontsize="small", frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)
