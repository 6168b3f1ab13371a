"""The framing of a wall as a model: elastic studs and tracks, their joints, and two hold-downs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np

from coldframe.builders.elements import Beam, Link, Truss
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import Signal
from coldframe.capacity.member import Basis
from coldframe.capacity.s100.dsm import E
from coldframe.connections.anchors import TRACE, seated
from coldframe.connections.joints import Fixity
from coldframe.connections.roles import cited
from coldframe.hysteresis.laws.basic import Elastic, Law, Limits
from coldframe.results import Note, Result
from coldframe.systems.load_path import LoadPath, WallForces, foundation, unfactored_gravity
from coldframe.systems.system import Assembly, Axis, Observer, Request, Response, Station, with_gravity
from coldframe.systems.walls.framing import FramedWall, StudWall
from coldframe.systems.walls.results import WallResult
from coldframe.units import FORCE, GRAVITY

_REACH = 0.08  # the drift ratio at which a pushover ends
_RIGID_ANCHOR = Elastic(1e9)  # N/mm
_RIGID_BAR = {"A": 1e5, "Iz": 5e8}  # mm² and mm⁴ of steel: it strains some hundredths of what a screw slips
_SAME_PLACE = 8.0  # mm; closer points of a member share a node, since a very short element spoils the equations
_IDEALISED = Note(
    "assumption",
    "Framing is elastic. The bottom track is a stiff sill that cannot slide and rocks on the hold-downs, which "
    "therefore take all the overturning; the top track does not stretch. Gravity on the field studs gives P-delta, and "
    "holds no chord down.",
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


def _lost(racking: Signal, limits: Limits, response: Response) -> Result:
    """Elastic joints can bring a ruined wall back upright, which would pass for survival."""
    moved = response.history[racking]
    beyond = np.flatnonzero((moved <= limits[0]) | (moved >= limits[1]))
    if response.study != "time-history" or not len(beyond):
        return Result()
    text = f"The wall's bracing was lost at {response.when(int(beyond[0]))}. What follows is the bare frame's response"
    return Result(notes=(Note("warning", f"{text}: count the wall as failed, whatever the outcome."),))


class FramingModel:
    """A wall's framing, to which its kind adds what braces it."""

    def __init__(
        self,
        wall: FramedWall,
        request: Request,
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
        self.wall, self.request, self.model = wall, request, model or Model()
        model, studs, track = self.model, wall.studs.tolist(), wall.sections[2].properties
        self.top = Run(model, "top track", "x", wall.height, on_tracks, studs)
        self.top.beams(track.A, track.Iy + ledger)
        self.sill = Run(model, "bottom track", "x", 0.0, on_tracks, studs).rigid()
        for node in self.top.nodes:
            model.tie(self.top.nodes[0], node, "x")
        for node in self.sill.nodes:
            model.fix(node, "x")
        self.studs: list[Run] = []
        for number in range(len(studs)):
            self._add_stud(number, (on_studs or {}).get(number, ()), levels)
        self.anchors = [self._anchor("left", self.sill.nodes[0]), self._anchor("right", self.sill.nodes[-1])]

    def _add_stud(self, number: int, places: Iterable[float], levels: Sequence[float]) -> None:
        wall, x = self.wall, float(self.wall.studs[number])
        name = {0: "left chord", len(wall.studs) - 1: "right chord"}.get(number, f"stud {number}")
        section = wall.chord if name.endswith("chord") else wall.field_stud
        stud = Run(self.model, name, "y", x, places, (0.0, *levels, wall.height))
        stud.beams(section.properties.A, section.properties.Iy, "PDelta" if wall.gravity else "Linear")
        join(self.model, self.sill.at(x), stud.nodes[0], wall.joint)
        join(self.model, self.top.at(x), stud.nodes[-1], wall.joint)
        self.studs.append(stud)

    def _anchor(self, side: str, foot: Node) -> Link:
        ground = self.model.node(f"ground, {side}", *foot.point)
        self.model.fix(ground)
        law = self.request.followed(seated(self.wall.hold_down)) if self.wall.hold_down else _RIGID_ANCHOR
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
        half = self.request.followed(racking).scaled(force=0.5)
        self.diagonals("diagonal", half, half.mirrored())

    def assembly(
        self, description: Result, path: LoadPath, *observers: Observer, lost: Limits | None = None
    ) -> Assembly:
        """`lost` is the racking beyond which the bracing is removed."""
        wall = self.wall
        alone = standing(wall, self.sill, self.top, _REACH)
        racking = alone.axes["x"].deformation
        assert racking
        if lost:
            observers += (Observer((racking,), partial(_lost, racking, lost)),)
        gravity, leaning = self._gravity()
        left, right = (-anchor.force("y") for anchor in self.anchors)
        # The chords' forces differ by twice the overturning force, and by their shares of the gravity load.
        widths = wall.stud_widths
        uneven = leaning * float((widths[-1] - widths[0]) / (widths[1:-1].sum() or 1))
        shear = (right - left - uneven) * (wall.length / (2 * wall.height))
        uplifts = tuple(anchor.deformation("y") for anchor in self.anchors)
        parts = Observer((left, right, shear, racking, *uplifts), partial(self._parts, path, shear, racking))
        framing = wall.framing() | described_joint("stud-to-track joint", wall.joint) | Result(notes=(_IDEALISED,))
        return replace(
            alone,
            gravity=gravity,
            cases=self._cases(gravity),
            stations=self._stations(path.basis, (left, right), leaning),
            observers=(parts, *observers),
            description=description | framing,
        )

    def _cases(self, gravity: Loads) -> dict[str, Loads]:
        cases: dict[str, Loads] = {case: {(self.top.nodes[0], "x"): V} for case, V in self.wall.loads.items()}
        return {"D": {**gravity, **cases.pop("D", {})}, **cases} if self.wall.gravity else cases

    def _gravity(self) -> tuple[Loads, Signal]:
        """The loads, and the force in a leaning column that stands for the field studs.

        They bear on the floor, so their load gives P-delta but does not hold the sill down.
        """
        wall, model = self.wall, self.model
        if not wall.gravity:
            tilt: Loads = {(self.top.nodes[0], "y"): TRACE, (self.top.nodes[-1], "y"): -TRACE}
            return tilt if wall.weight and wall.hold_down else {}, Signal()
        left, *field, right = wall.stud_loads.tolist()
        loads: dict[tuple[Node, Dof], float] = {(self.top.nodes[0], "y"): -left, (self.top.nodes[-1], "y"): -right}
        if not field:
            return loads, Signal()
        x = float(np.average(wall.studs[1:-1], weights=field))
        foot, head = (model.node(f"field studs, {end}", x, y) for end, y in (("foot", 0.0), ("head", wall.height)))
        model.fix(foot, "x", "y")
        model.tie(self.top.nodes[0], head, "x")
        shape = wall.field_stud.properties
        studs = Beam(
            name="field studs", nodes=(foot, head), E=E, A=len(field) * shape.A, Iz=shape.Iy, geometry="PDelta"
        )
        return {**loads, (head, "y"): -sum(field)}, model.add(studs).force("x")

    def _stations(self, basis: Basis, chords: tuple[Signal, Signal], leaning: Signal) -> tuple[Station, ...]:
        """A chord's force is what its hold-down bears, since its element lacks the diagonals' share."""
        wall = self.wall
        chord, stud = (wall.strength_of(section, basis) for section in wall.sections[:2])
        members = list(zip((self.studs[0], self.studs[-1]), (chord, chord), chords, strict=True))
        if wall.gravity:
            widths = wall.stud_widths[1:-1].tolist()
            members += [
                (run, stud, leaning * (w / sum(widths))) for run, w in zip(self.studs[1:-1], widths, strict=True)
            ]
        return tuple(Station(member=run.name, strength=strong, where="base", axial=P) for run, strong, P in members)

    def _parts(self, path: LoadPath, shear: Signal, racking: Signal, response: Response) -> Result:
        history, factor, is_static = response.history, response.demand_factor(path.basis), response.study == "static"
        tensions = np.array([history[anchor.force("y")] for anchor in self.anchors])
        forces = WallForces(
            shear=factor * history[shear], when=response.when, is_design_load=is_static,
            tensions=tuple(factor * tensions),
            uplifts=() if is_static else tuple(history[anchor.deformation("y")] for anchor in self.anchors),
            racking=history[racking] if response.study == "time-history" else None,
        )  # fmt: skip
        compression = -tensions.min()
        result = WallResult(chord_compression=FORCE(compression), hold_down_tension=FORCE(max(tensions.max(), 0.0)))
        held = unfactored_gravity(bool(self.wall.gravity) and not response.factors, path.basis)
        return (
            result
            | path.checked(forces)
            | foundation(float(with_gravity(-tensions, -tensions[:, :1], factor).max()))
            | held
        )
