"""The framing of a wall as a model: elastic studs and tracks, their joints, and two hold-downs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np

from coldframe.builders.elements import Beam, Link, Truss
from coldframe.builders.model import Model
from coldframe.builders.nodes import Node
from coldframe.builders.signals import Signal
from coldframe.capacity.member import Basis
from coldframe.capacity.s100.dsm import E
from coldframe.connections.anchors import seated
from coldframe.connections.joints import Fixity
from coldframe.connections.laws import mirrored
from coldframe.connections.roles import cited
from coldframe.hysteresis.laws.basic import Elastic, Fracturing, Law
from coldframe.results import Note, Result
from coldframe.systems.system import Assembly, Axis, Observer, Response, Station
from coldframe.systems.walls.framing import FramedWall, StudWall, hold_down_checks
from coldframe.units import FORCE, GRAVITY

_REACH = 0.08  # the drift ratio at which a pushover ends
_RIGID_ANCHOR = Elastic(1e9)  # N/mm
_RIGID_BAR = {"A": 1e5, "Iz": 5e8}  # mm² and mm⁴ of steel: it strains some hundredths of what a screw slips
_SAME_PLACE = 8.0  # mm; closer points of a member share a node, since a very short element spoils the equations
_IDEALISED = Note(
    "assumption",
    "Framing is elastic. The bottom track is a stiff sill that cannot slide and rocks on the hold-downs, which "
    "therefore take all the overturning; the top track does not stretch.",
)


class Run:
    """A straight member, along x or y, with a node at each of some places."""

    def __init__(
        self,
        model: Model,
        name: str,
        along: Literal["x", "y"],
        at: float,
        places: Iterable[float],
        ends: Sequence[float],
    ) -> None:
        """`ends` are places that must be nodes exactly; other places move to a node that is very near."""
        self.model, self.name = model, name
        kept = list(ends)
        for place in sorted(set(places)):
            if min(abs(place - other) for other in kept) > _SAME_PLACE:
                kept.append(place)
        self.places = np.sort(kept)
        points = ((place, at) if along == "x" else (at, place) for place in self.places)
        self.nodes = [model.node(f"{name}, point {number}", *point) for number, point in enumerate(points, 1)]

    def at(self, place: float) -> Node:
        return self.nodes[int(np.abs(self.places - place).argmin())]

    def beams(self, A: float, Iz: float, geometry: Literal["Linear", "PDelta"] = "Linear", E: float = E) -> list[Beam]:
        return [
            self.model.add(Beam(name=self.name, nodes=pair, E=E, A=A, Iz=Iz, geometry=geometry))
            for pair in pairwise(self.nodes)
        ]

    def rigid(self) -> "Run":
        self.beams(_RIGID_BAR["A"], _RIGID_BAR["Iz"])
        return self


def join(model: Model, member: Node, end: Node, joint: Fixity) -> Link | None:
    """Pin the end of one member to another, with a joint's spring against their turning."""
    model.tie(member, end, "x", "y")
    if joint == "rigid":
        model.tie(member, end, "rz")
    if isinstance(joint, str):
        return None
    return model.add(Link(name=f"joint of {end.name}", nodes=(member, end), laws={"rz": joint.law()}))


def described_joint(name: str, joint: Fixity) -> Result:
    return Result() if isinstance(joint, str) else cited(name, joint)


def standing(wall: StudWall, bottom: Run, top: Run, reach: float) -> Assembly:
    """Any wall between two tracks, with its mass and loads."""
    model, control = top.model, top.nodes[0]
    model.add_mass(control, (wall.weight or 0) / GRAVITY, "x")
    loads = zip(wall.studs, wall.stud_loads.tolist(), strict=True)
    gravity = {(top.at(x), model.up): -load for x, load in loads if load}
    # The mean of the two tracks' clockwise turns is the drift that comes of overturning.
    falls = (track.nodes[0].displacement("y") - track.nodes[-1].displacement("y") for track in (bottom, top))
    sway, tilt = control.displacement("x"), sum(falls, Signal()) / (2 * wall.length)
    axis = Axis(
        control=control,
        height=wall.height,
        drifts={"wall": sway / wall.height},
        reach=reach,
        pattern={(control, "x"): 1.0},
        floors={"top": control},
        deformation=sway - tilt * wall.height,
    )
    cases = {"D": gravity} if gravity else {}
    return Assembly(model=model, axes={"x": axis}, gravity=gravity, cases=cases, unit_load=(FORCE, {(control, "x"): 1}))


def _lost(racking: Signal, law: Fracturing, response: Response) -> Result:
    """Elastic joints can bring a ruined wall back upright, which would pass for survival."""
    moved = response.history[racking]
    beyond = np.flatnonzero((moved <= law.lowest) | (moved >= law.highest))
    if response.study != "time-history" or not len(beyond):
        return Result()
    text = f"The wall's bracing was lost at {response.when(int(beyond[0]))}. What follows is the bare frame's response"
    return Result(notes=(Note("warning", f"{text}: count the wall as failed, whatever the outcome."),))


class FramingModel:
    """A wall's framing, to which its kind adds what braces it."""

    def __init__(
        self,
        wall: FramedWall,
        *,
        on_tracks: Sequence[float] = (),
        on_studs: Mapping[int, Iterable[float]] | None = None,
        levels: Sequence[float] = (),
        ledger: float = 0.0,
        model: Model | None = None,
    ) -> None:
        """With further nodes along both tracks, up some studs and at `levels` on all.

        `ledger` adds to the top track's inertia.
        """
        self.wall, self.model = wall, model or Model()
        model, studs, track = self.model, wall.studs.tolist(), wall.sections[2].properties
        self.top = Run(model, "top track", "x", wall.height, on_tracks, studs)
        self.top.beams(track.A, track.Iy + ledger)
        self.sill = Run(model, "bottom track", "x", 0.0, on_tracks, studs).rigid()
        for node in self.top.nodes:
            model.tie(self.top.nodes[0], node, "x")
        for node in self.sill.nodes:
            model.fix(node, "x")
        self.studs: list[Run] = []
        self.stud_forces: list[Signal] = []  # compression at the foot
        for number in range(len(studs)):
            self._add_stud(number, (on_studs or {}).get(number, ()), levels)
        self.anchors = [self._anchor("left", self.sill.nodes[0]), self._anchor("right", self.sill.nodes[-1])]

    def _add_stud(self, number: int, places: Iterable[float], levels: Sequence[float]) -> None:
        wall, x = self.wall, float(self.wall.studs[number])
        name = {0: "left chord", len(wall.studs) - 1: "right chord"}.get(number, f"stud {number}")
        section = wall.chord if name.endswith("chord") else wall.field_stud
        stud = Run(self.model, name, "y", x, places, (0.0, *levels, wall.height))
        beams = stud.beams(section.properties.A, section.properties.Iy, "PDelta" if wall.gravity else "Linear")
        join(self.model, self.sill.at(x), stud.nodes[0], wall.joint)
        join(self.model, self.top.at(x), stud.nodes[-1], wall.joint)
        self.studs.append(stud)
        self.stud_forces.append(beams[0].force("x"))

    def _anchor(self, side: str, foot: Node) -> Link:
        ground = self.model.node(f"ground, {side}", *foot.point)
        self.model.fix(ground)
        law = seated(self.wall.hold_down) if self.wall.hold_down else _RIGID_ANCHOR
        return self.model.add(Link(name=f"{side} hold-down", nodes=(ground, foot), laws={"y": law}, damped=False))

    def diagonals(self, name: str, rising: Law, falling: Law, *, corotational: bool = False) -> list[Truss]:
        """Two trusses, by the wall shear that each gives against the racking that stretches it."""
        cosine = self.wall.length / np.hypot(self.wall.length, self.wall.height)
        corners = (self.sill.nodes[0], self.top.nodes[-1]), (self.sill.nodes[-1], self.top.nodes[0])
        laws = (law.scaled(force=1 / cosine, displacement=cosine) for law in (rising, falling))
        return [
            self.model.add(Truss(name=f"{name} from the {side}", nodes=ends, law=law, corotational=corotational))
            for side, ends, law in zip(("left", "right"), corners, laws, strict=True)
        ]

    def cross(self, racking: Law) -> None:
        """An X of two trusses that together follow a racking law."""
        half = racking.scaled(force=0.5)
        self.diagonals("diagonal", half, mirrored(half))

    def assembly(
        self, description: Result, basis: Basis, *observers: Observer, braced_by: Law | None = None
    ) -> Assembly:
        wall = self.wall
        alone = standing(wall, self.sill, self.top, _REACH)
        racking = alone.axes["x"].deformation
        if racking and isinstance(braced_by, Fracturing):
            observers += (Observer((racking,), partial(_lost, racking, braced_by)),)
        anchors = Observer(tuple(anchor.force("y") for anchor in self.anchors), self._overturning)
        framing = wall.framing() | described_joint("stud-to-track joint", wall.joint) | Result(notes=(_IDEALISED,))
        return replace(
            alone,
            stations=self._stations(basis),
            observers=(anchors, *observers),
            description=description | framing,
        )

    def _chord_forces(self) -> list[Signal]:
        """What each hold-down bears, less the other studs' load. A chord's element lacks the diagonals' share."""
        field = list(zip((self.wall.studs / self.wall.length).tolist(), self.stud_forces, strict=True))[1:-1]
        left = -self.anchors[0].force("y") - sum((force * (1 - place) for place, force in field), Signal())
        right = -self.anchors[1].force("y") - sum((force * place for place, force in field), Signal())
        return [left, right]

    def _stations(self, basis: Basis) -> tuple[Station, ...]:
        wall = self.wall
        chord, stud = (wall.strength_of(section, basis) for section in wall.sections[:2])
        members = list(zip((self.studs[0], self.studs[-1]), (chord, chord), self._chord_forces(), strict=True))
        if wall.gravity:
            members += [(run, stud, force) for run, force in zip(self.studs[1:-1], self.stud_forces[1:-1], strict=True)]
        return tuple(Station(member=run.name, strength=strong, where="base", axial=P) for run, strong, P in members)

    def _overturning(self, response: Response) -> Result:
        tensions = [response.history[anchor.force("y")] for anchor in self.anchors]
        worst = [(max(float(tension.max()), 0.0), response.when(int(tension.argmax()))) for tension in tensions]
        values = {
            "chord_compression": FORCE(max(response.history[force].max() for force in self._chord_forces())),
            "hold_down_tension": FORCE(max(worst)[0]),
        }
        return Result(values=values, checks=tuple(hold_down_checks(self.wall.hold_down, worst)))
