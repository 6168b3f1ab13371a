"""A single-span portal frame with semi-rigid eave, apex and base joints."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, StringConstraints, model_validator

from coldframe.builders.elements import Beam
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import Signal
from coldframe.capacity.member import Basis, Bracing, MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.capacity.sections.section import Section
from coldframe.connections.joints import AnyJoint
from coldframe.errors import InputError
from coldframe.inputs import Angle, Force, Length, LineLoad, Spec, YieldStress, usual
from coldframe.results import Note, Result
from coldframe.systems.system import Assembly, Axis, Observer, Request, Response, Station, System
from coldframe.systems.walls.framing_model import described_joint, join
from coldframe.units import ANGLE, FORCE, GRAVITY, LENGTH, LINE_LOAD, MOMENT

# Along a member. Loads are nodal, so elements are shortest at the ends, where the shear is read.
_DIVISIONS = (1 - np.cos(np.linspace(0, math.pi, 17))) / 2
_JOINTS = ("eave", "apex", "base")
_STEEPEST = math.radians(60)
_NOTES = (
    Note("assumption", "The frame is planar and elastic between joints, on centre lines: brackets have no size."),
    Note("assumption", "Load case D is the gravity load of a pushover or a time history. No self-weight is added."),
)


class PortalLoads(Spec):
    """One load case, as loads per length on this frame."""

    roof: LineLoad = LINE_LOAD(0.0)
    """Downward, per length in plan."""
    left_roof: LineLoad = LINE_LOAD(0.0)
    """Square to the left rafter; pressure is positive and suction negative."""
    right_roof: LineLoad = LINE_LOAD(0.0)
    """The same on the right rafter."""
    left_wall: LineLoad = LINE_LOAD(0.0)
    """On the left column; pressure is positive and suction negative."""
    right_wall: LineLoad = LINE_LOAD(0.0)
    """The same on the right column."""


@dataclass(frozen=True)
class _Member:
    """Members run clockwise round the frame, so the inside is on the right of each."""

    name: str
    beams: list[Beam]
    strength: MemberStrength

    @property
    def ends(self) -> tuple[Node, Node]:
        return self.beams[0].nodes[0], self.beams[-1].nodes[1]

    def stations(self) -> Iterator[Station]:
        places = [*((beam, 0) for beam in self.beams), (self.beams[-1], 1)]
        for beam, end in places:
            x, y = LENGTH.each(beam.nodes[end].point)
            yield Station(
                member=self.name,
                strength=self.strength,
                where=f"x = {x}, y = {y}",
                axial=beam.force("x"),
                moment_x=beam.force("rz", 1) if end else -beam.force("rz"),
                shear=beam.force("y"),
                elements=(beam,),
            )


class PortalFrame(System):
    """Two columns and two rafters, bending about their strong axes."""

    kind = "portal-frame"

    span: Annotated[Length, usual("6 ft", "120 ft")]
    """Between the columns' centre lines."""
    eave_height: Annotated[Length, usual("5 ft", "40 ft")]
    """To where the centre lines of column and rafter meet."""
    pitch: Angle = ANGLE.parse("10 deg")
    """Of the roof."""
    column: Section
    """A channel or a pair."""
    rafter: Section | None = None
    """By default like a column."""
    fy: YieldStress | None = None
    """Of both; by default each section's own."""
    eave: AnyJoint
    """A screw group, any other rotational spring, a stiffness, "rigid" or "pinned"."""
    apex: AnyJoint
    """One spring between the two rafters, which is half as stiff as each side of its bracket."""
    base: AnyJoint = "pinned"
    """Of each column to its footing."""
    column_bracing: Bracing = Bracing()
    """Girts and fly braces; by default none."""
    rafter_bracing: Bracing = Bracing()
    """Purlins and fly braces; by default none."""
    loads: Annotated[
        dict[Annotated[str, StringConstraints(pattern=r"^[A-Za-z]\w{0,19}$")], PortalLoads], Field(max_length=50)
    ] = Field(default={})
    """By load case, such as `D` or `W`, for a static study's combinations."""
    weight: Force | None = None
    """Seismic weight, as mass at the eaves. It adds no load."""

    @model_validator(mode="after")
    def _stands(self) -> Self:
        if not 0 <= self.pitch <= _STEEPEST:
            raise InputError(f"the pitch must be from 0 to 60 deg, not {self.pitch}.")
        if self.eave == "pinned" and "pinned" in (self.base, self.apex):
            raise InputError("with pinned eaves, a pinned base or apex makes a mechanism. Give a joint a spring.")
        if any(section.properties.Ixy for section in (self.column, self.rafter or self.column)):
            raise InputError("an unsymmetric section bends out of the frame's plane. Use a channel or a pair.")
        return self

    def assemble(self, request: Request) -> Assembly:
        model = Model()
        members = self._members(model, request.basis)
        for (before, after), joint in zip(pairwise(members), (self.eave, self.apex, self.eave), strict=True):
            join(model, before.ends[1], after.ends[0], joint)
        for foot in (members[0].ends[0], members[3].ends[1]):
            footing = model.node(f"footing of {foot.name}", *foot.point)
            model.fix(footing)
            join(model, footing, foot, self.base)
        left, right = members[0].ends[1], members[2].ends[1]
        for eave in (left, right):
            model.add_mass(eave, (self.weight or 0) / GRAVITY / 2, "x")
        pattern: Loads = {(left, "x"): 0.5, (right, "x"): 0.5}
        drifts = {"eaves": (left.displacement("x") + right.displacement("x")) / (2 * self.eave_height)}
        cases = {name: _nodal(members, loads) for name, loads in self.loads.items()}
        return Assembly(
            model=model,
            axes={
                "x": Axis(
                    control=left,
                    height=self.eave_height,
                    drifts=drifts,
                    reach=0.1,
                    pattern=pattern,
                    floors={"eaves": left},
                )
            },
            gravity=cases.get("D", cases.get("d", {})),
            cases=cases,
            unit_load=(FORCE, pattern),
            stations=tuple(station for member in members for station in member.stations()),
            observers=(_joint_moments(members, [name for name in _JOINTS if getattr(self, name) != "pinned"]),),
            description=self._described(),
        )

    def _members(self, model: Model, basis: Basis) -> list[_Member]:
        span, eave = float(self.span), float(self.eave_height)
        corners = np.array(
            [(0, 0), (0, eave), (span / 2, eave + span / 2 * math.tan(self.pitch)), (span, eave), (span, 0)]
        )
        parts = {
            "column": (self.column, self.column_bracing),
            "rafter": (self.rafter or self.column, self.rafter_bracing),
        }
        strengths = {
            part: MemberStrength(section=section, length=math.dist(*ends), fy=self.fy, bracing=bracing, basis=basis)
            for (part, (section, bracing)), ends in zip(parts.items(), pairwise(corners), strict=False)
        }
        members = []
        names = ("left column", "left rafter", "right rafter", "right column")
        for name, (start, end) in zip(names, pairwise(corners), strict=True):
            strength = strengths[name.split()[1]]
            points = start + np.outer(_DIVISIONS, end - start)
            points[-1] = end
            nodes = [model.node(f"{name}, point {number}", *point) for number, point in enumerate(points, 1)]
            p = strength.section.properties
            beams = [Beam(name=name, nodes=pair, E=E, A=p.A, Iz=p.Ix, geometry="PDelta") for pair in pairwise(nodes)]
            members.append(_Member(name, list(map(model.add, beams)), strength))
        return members

    def _described(self) -> Result:
        notes = list(_NOTES)
        if any(section.count == 1 for section in (self.column, self.rafter or self.column)):
            notes.append(
                Note("warning", "A single channel twists at its joints. Torsion and bimoment are not checked.")
            )
        if not {"column_bracing", "rafter_bracing"} <= self.model_fields_set:
            notes.append(Note("assumption", "Members without `column_bracing` or `rafter_bracing` are unbraced."))
        result = Result(notes=tuple(notes))
        for name in _JOINTS:
            result |= described_joint(f"{name} joint", getattr(self, name))
        return result


def _nodal(members: list[_Member], loads: PortalLoads) -> Loads:
    found: dict[tuple[Node, Dof], float] = defaultdict(float)
    pressures = (loads.left_wall, loads.left_roof, loads.right_roof, loads.right_wall)
    for member, pressure in zip(members, pressures, strict=True):
        for beam in member.beams:
            dx, dy = np.subtract(beam.nodes[1].point, beam.nodes[0].point).tolist()
            for node in beam.nodes:
                found[node, "x"] += pressure * dy / 2
                found[node, "y"] -= (pressure + loads.roof) * dx / 2
    return dict(found)


def _joint_moments(members: list[_Member], joints: list[str]) -> Observer:
    starts = [member.beams[0].force("rz") for member in members]
    every = {"eave": starts[1::2], "apex": [starts[2]], "base": [starts[0], members[3].beams[-1].force("rz", 1)]}
    moments = {name: every[name] for name in joints}
    sag = -members[2].ends[0].displacement("y")
    return Observer((*(signal for pair in moments.values() for signal in pair), sag), partial(_report, moments, sag))


def _report(moments: dict[str, list[Signal]], sag: Signal, response: Response) -> Result:
    read = response.history
    values = {f"{name}_moment": MOMENT(max(np.abs(read[m]).max() for m in pair)) for name, pair in moments.items()}
    return Result(values=values | {"apex_deflection": LENGTH(max(read[sag], key=abs))})
