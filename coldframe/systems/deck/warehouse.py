"""A one-storey building with rigid walls and a flexible roof of steel deck."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np

from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.builders.nodes import Loads, Node, combined
from coldframe.builders.signals import Signal
from coldframe.capacity.basis import alpha
from coldframe.figures import BLUE, GREY, ORANGE, finish
from coldframe.hysteresis.laws.basic import Elastic, Law
from coldframe.results import Note, Result, Table
from coldframe.systems.deck import design
from coldframe.systems.deck.results import WarehouseCapacity, WarehouseResponse
from coldframe.systems.deck.roof import Roof
from coldframe.systems.deck.shear_law import ShearLaw
from coldframe.systems.deck.truss import Strips
from coldframe.systems.deck.warehouse_load_path import RoofForces, WarehousePath, p_delta_factor, uniform
from coldframe.systems.system import Assembly, Axis, Observer, Request, Response, System
from coldframe.units import FORCE, GRAVITY, LINE_LOAD, SPAN, STIFFNESS, TIME, Array, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FAILED_ANGLE = 0.08  # by which the end strips of a pushed roof have lost their strength
_RESOLVED = 5  # times the fundamental frequency: that of a shear beam's third symmetric mode


class Warehouse(System, Roof):
    """A roof that spans between two end walls as a row of deck strips, and carries the side walls out of plane.

    >>> import coldframe as cf
    >>> deck = cf.DeckDiaphragm(
    ...     gauge=20, span="6 ft", pattern="36/7", support_connection="powder-actuated-fastener",
    ...     sidelap_connection="sidelap-screw", sidelaps_per_span=4,
    ... )
    >>> building = cf.Warehouse(
    ...     span="200 ft", depth="150 ft", height="28 ft", roof_weight="15 psf", wall_weight="90 psf",
    ...     zones=[{"deck": deck}], required_base_shear="300 kip", p_delta=False,
    ... )
    >>> result = cf.Capacity(system=building, basis="LRFD").run()
    >>> result.passed, round(result.checks[0].demand.to("plf"))
    (False, 1000)
    """

    kind = "warehouse"

    def capacity(self, request: Request) -> WarehouseCapacity:
        """The uniform lateral load at which the first zone reaches its strength."""
        weight, basis = self.line_weight * self.span, request.basis
        parts = {f"zone {number}": design.design(zone.deck, basis) for number, zone in enumerate(self.zones, 1)}
        flows = [design.available(zone.deck, basis)[0] for zone in self.zones]
        coefficients = np.array(flows) / uniform(self, weight).flows
        zones = {
            "zone": list(range(1, len(flows) + 1)),
            "from": (self.zone_starts, SPAN),
            "shear": (flows, LINE_LOAD),
            "shear_stiffness": ([part.shear_stiffness for part in parts.values()], STIFFNESS),
            "seismic_coefficient": coefficients.tolist(),
        }
        text = (
            f"The base shear is the uniform load that brings a zone to its {basis} strength by S310, without P-delta."
        )
        found = WarehouseCapacity(
            base_shear=FORCE(coefficients.min() * weight),
            seismic_coefficient=float(coefficients.min()),
            governing_zone=int(coefficients.argmin()) + 1,
            seismic_weight=FORCE(weight),
            tables={"zones": Table(zones)},
            parts=parts,
            notes=tuple(
                dict.fromkeys([Note("method", text), *(note for part in parts.values() for note in part.notes)])
            ),
        )
        path, required = WarehousePath(self, basis), self.required_base_shear
        forces = uniform(self, required * p_delta_factor(self, basis) if required else found.base_shear)
        when = f"the required base shear{', with P-delta' * self.p_delta}" if required else "roof at its strength"
        found |= path.zones(forces, when) if required else Result()
        return found | path.chord.checked(forces.chord, when) | path.end_walls(forces, when) | path.left(forces)

    def assemble(self, request: Request) -> Assembly:
        model, cut, path = Model(), self.cut(), WarehousePath(self, request.basis)
        by_zone = [zone.deck.shear_law(request) for zone in self.zones]
        laws, lines = [by_zone[zone] for _, zone in cut], [0.0, *accumulate(width for width, _ in cut)]
        strips = Strips(model, lines, self.depth, laws, self.chord, request)
        unit, walls = self._load(model, strips, request)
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
            resolves=_RESOLVED,
        )
        left = path.left(None) | (Result() if request.varies_gravity else path.past_strength(None))
        return Assembly(
            model=model,
            axes={"x": axis},
            cases={"E": combined((self.required_base_shear, unit))} if self.required_base_shear else {},
            combinations=("E",),
            unit_load=(FORCE, unit),
            stations=path.chord.stations(strips.midspan_chord()),
            observers=(_Envelopes(path, strips, angles, walls, [law.law for law in by_zone]).observer(),),
            damping=self.damping,
            description=self._described(by_zone) | left,
            drawings={"Roof plan": partial(_draw_plan, lines, [zone for _, zone in cut], self.depth)},
        )

    def _load(self, model: Model, strips: Strips, request: Request) -> tuple[Loads, list[Link]]:
        """Put the weight on the struts, and the end ones on their walls. Returns a unit load, and those walls."""
        bounds, unit, walls = [0.0, *((a + b) / 2 for a, b in pairwise(strips.lines)), self.span], {}, []
        leaning = alpha(request.basis) if request.varies_gravity else 1.0  # a static study raises every load by it
        for node, (start, end) in zip(strips.front, pairwise(bounds), strict=True):
            weight = self.line_weight * (end - start)
            if node in (strips.front[0], strips.front[-1]):
                if not self.end_wall:
                    model.fix(node, "x")
                    continue
                weight += self.end_weight
                walls.append(_to_ground(model, node, "end wall", request.followed(self.end_wall.law()), damped=True))
            model.add_mass(node, weight / GRAVITY, "x")
            unit[node] = weight / (self.line_weight * self.span)
            if self.p_delta:
                _to_ground(model, node, "P-delta", Elastic(-leaning * weight / self.height), damped=False)
        return {(node, "x"): share for node, share in unit.items()}, walls

    def _described(self, laws: list[ShearLaw]) -> Result:
        weight = self.line_weight * self.span + (2 * self.end_weight if self.end_wall else 0.0)
        result = WarehouseResponse(seismic_weight=FORCE(weight), height=SPAN(self.height))
        if len(laws) == 1:
            period = 2 * self.span * math.sqrt(self.line_weight / GRAVITY / (laws[0].law.stiffness * self.depth))
            result |= WarehouseResponse(shear_beam_period=TIME(period))
        walls = "The end walls are springs" if self.end_wall else "The end walls are rigid and never fail"
        notes = (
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
        )
        result |= Result(notes=notes)
        for number, law in enumerate(laws, 1):
            parts = {f"zone {number} {name}": part for name, part in law.description.parts.items()}
            result |= Result(parts=parts, notes=law.description.notes)
        return result


def _to_ground(model: Model, node: Node, name: str, law: Law, *, damped: bool) -> Link:
    ground = model.node("ground", *node.point, directions=2)
    model.fix(ground)
    return model.add(Link(name=name, nodes=(ground, node), laws={"x": law}, damped=damped))


@dataclass(frozen=True)
class _Envelopes:
    """The largest shear angle, shear flow and wall drift along the span, and the forces on the load path."""

    path: WarehousePath
    strips: Strips
    angles: list[Signal]
    walls: list[Link]  # the end walls, if they are springs
    laws: list[Law]  # of each zone

    @property
    def moves(self) -> list[Signal]:
        return [node.displacement("x") for node in self.strips.front]

    def observer(self) -> Observer:
        walls = (wall.force("x") for wall in self.walls)
        return Observer((*self.angles, *self.moves, *self.strips.shears, *walls), self.report)

    def report(self, response: Response) -> Result:
        angles, moves, shears = (_peaks(response, each) for each in (self.angles, self.moves, self.strips.shears))
        lines, flows, drifts = np.array(self.strips.lines), shears / self.strips.depth, moves / self.path.roof.height
        along = {"from": (lines[:-1], SPAN), "to": (lines[1:], SPAN), "peak_shear_angle": angles}
        along |= {"peak_shear": (flows, LINE_LOAD), "peak_wall_drift": np.maximum(drifts[:-1], drifts[1:])}
        figures = {"Peak response along the span": partial(_draw_envelopes, list(lines), list(angles), list(drifts))}
        found = WarehouseResponse(
            peak_shear_angle=float(angles.max()),
            peak_wall_drift=float(drifts.max()),
            peak_shear=LINE_LOAD(flows.max()),
            curves={"strips": Table(along)},
            figures=figures,
        )
        path, forces = self.path, self._forces(response, shears)
        if response.study == "static":
            found |= path.zones(forces, response.when(0)) | path.end_walls(forces, response.when(0))
        elif response.study == "time-history":
            found |= path.survival(self.laws, self._by_zone(angles), max(moves[[0, -1]]))
        return found | path.left(forces) | (Result() if response.study == "static" else path.past_strength(forces))

    def _forces(self, response: Response, shears: Array) -> RoofForces:
        roof, factor, lines = self.path.roof, response.demand_factor(self.path.basis), np.array(self.strips.lines)
        if response.study == "static":  # a strip has the shear of its middle, and the uniform load adds to that
            arms = np.abs(lines - roof.span / 2)
            shears = shears * np.maximum(arms[:-1], arms[1:]) / ((arms[:-1] + arms[1:]) / 2)
        pushes = _peaks(response, [first - second for first, second in pairwise(self.strips.shears)])
        coefficient = float((pushes / (roof.line_weight * (lines[2:] - lines[:-2]) / 2)).max())
        if self.walls:
            end_wall = _peaks(response, [wall.force("x") for wall in self.walls]).max()
        else:
            end_wall = shears[[0, -1]].max() + (coefficient * roof.end_weight if response.study == "static" else 0)
        return RoofForces(
            flows=[factor * shear / roof.depth for shear in self._by_zone(shears)],
            chord=factor * _peaks(response, [self.strips.midspan_chord()])[0],
            end_wall=factor * end_wall,
            coefficient=factor * coefficient,
        )

    def _by_zone(self, sizes: Array) -> list[float]:
        zones = np.array([zone for _, zone in self.path.roof.cut()])
        return [float(sizes[zones == zone].max()) for zone in range(len(self.laws))]


def _peaks(response: Response, signals: list[Signal]) -> Array:
    return np.array([np.abs(response.history[signal]).max() for signal in signals])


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
