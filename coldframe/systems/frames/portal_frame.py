"""A single-span portal frame with semi-rigid eave, apex and base joints."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, StringConstraints, model_validator

from coldframe.builders.elements import Beam
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import Signal
from coldframe.capacity.basis import Basis
from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.capacity.sections.section import Section
from coldframe.connections.joints import AnyJoint
from coldframe.errors import InputError
from coldframe.inputs import Angle, Force, Length, LineLoad, Spec, YieldStress, usual
from coldframe.results import Note, Result, Unchecked
from coldframe.systems.frames.joints import End, Joints, Support, anchorage, beyond_the_study, place
from coldframe.systems.frames.results import PortalResponse
from coldframe.systems.system import Assembly, Axis, Observer, Request, Response, Station, System
from coldframe.systems.walls.framing_model import described_joint
from coldframe.units import ANGLE, FORCE, GRAVITY, LENGTH, LINE_LOAD

# Along a member. Loads are nodal, so elements are shortest at the ends, where the shear is read.
_DIVISIONS = (1 - np.cos(np.linspace(0, math.pi, 17))) / 2
_JOINTS = {"eave": "eave joints", "apex": "apex joint", "base": "base joints"}
_STEEPEST = math.radians(60)
_NOTES = (
    Note("assumption", "The frame is planar and elastic between joints, on centre lines: brackets have no size."),
    Note("assumption", "Load case D is the gravity load of a pushover or a time history. No self-weight is added."),
)
_NOT_DESCRIBED = (
    Unchecked(
        member="brackets",
        limit_state="buckling and shear",
        reason="Brackets, and the members' webs and net sections within them, are not described.",
    ),
    Unchecked(
        member="purlins and bracing",
        limit_state="strength",
        reason="They bring the loads in, and hold the eaves and each braced point out of the frame's plane.",
    ),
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

    @property
    def first(self) -> End:
        return self.beams[0], 0

    @property
    def last(self) -> End:
        return self.beams[-1], 1

    def stations(self) -> Iterator[Station]:
        for beam, end in product(self.beams, (0, 1)):
            yield Station(
                member=self.name,
                strength=self.strength,
                where=place(beam.nodes[end]),
                axial=beam.force("x"),
                moment_x=beam.force("rz", 1) if end else -beam.force("rz"),
                shear=beam.force("y"),
                elements=(beam,),
            )


class PortalFrame(System):
    """Two columns and two rafters, bending about their strong axes.

    >>> import coldframe as cf
    >>> frame = cf.PortalFrame(
    ...     span="8 m", eave_height="3 m", pitch="0 deg", column="2x800S250-97", eave="rigid", apex="pinned",
    ...     loads={"D": {"roof": "0.5 kN/m"}},
    ... )
    >>> round(cf.Static(system=frame).run().eave_moment.to("kN*m"), 1)  # w L² / 8
    4.0
    """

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
    """Purlins and fly braces; by default none from eave to eave."""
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
        if len({name.lower() for name in self.loads}) < len(self.loads):
            raise InputError("two load cases have names that differ only in capitals.")
        return self

    def assemble(self, request: Request) -> Assembly:
        model = Model()
        members = self._members(model, request.basis)
        joints, supports = self._joined(model, members, request)
        left, right = members[0].ends[1], members[2].ends[1]
        for eave in (left, right):
            model.add_mass(eave, (self.weight or 0) / GRAVITY / 2, "x")
        pattern: Loads = {(left, "x"): 0.5, (right, "x"): 0.5}
        drifts = {"eaves": (left.displacement("x") + right.displacement("x")) / (2 * self.eave_height)}
        sag = -members[2].ends[0].displacement("y")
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
            observers=(
                *(each.observer for each in joints.values()),
                anchorage(supports, request.basis),
                Observer((sag,), partial(_report, joints, sag)),
            ),
            description=self._described(request),
        )

    def _joined(
        self, model: Model, members: list[_Member], request: Request
    ) -> tuple[dict[str, Joints], list[Support]]:
        joints = {name: Joints(part, getattr(self, name), request) for name, part in _JOINTS.items()}
        for name, (before, after) in zip(("eave", "apex", "eave"), pairwise(members), strict=True):
            joints[name].add(model, before.ends[1], after.first, before.last)
        supports = []
        for name, (beam, end) in (("left base", members[0].first), ("right base", members[3].last)):
            footing = model.node(f"footing of {beam.nodes[end].name}", *beam.nodes[end].point)
            model.fix(footing)
            joints["base"].add(model, footing, (beam, end), mirrored=bool(end))
            supports.append(Support(name, (beam.nodes[end],), beam.force("rz", end) * (self.base != "pinned")))
        return joints, supports

    def _members(self, model: Model, basis: Basis) -> list[_Member]:
        span, eave = float(self.span), float(self.eave_height)
        corners = np.array(
            [(0, 0), (0, eave), (span / 2, eave + span / 2 * math.tan(self.pitch)), (span, eave), (span, 0)]
        )
        # Nothing holds the apex sideways unless the bracing says so.
        unbraced = [key for key in ("y", "twist") if getattr(self.rafter_bracing, key) is None]
        rafter_bracing = self.rafter_bracing.replace(**dict.fromkeys(unbraced, LENGTH(span / math.cos(self.pitch))))
        parts = {
            "column": (self.column, self.column_bracing),
            "rafter": (self.rafter or self.column, rafter_bracing),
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

    def _described(self, request: Request) -> Result:
        notes, unchecked = list(_NOTES), list(_NOT_DESCRIBED)
        if any(section.count == 1 for section in (self.column, self.rafter or self.column)):
            reason = "A single channel twists at its joints and under its purlins, which a planar frame does not show."
            unchecked.append(Unchecked(member="single channels", limit_state="torsion and bimoment", reason=reason))
        unchecked += beyond_the_study(request) if self.loads else ()
        if not {"column_bracing", "rafter_bracing"} <= self.model_fields_set:
            notes.append(Note("assumption", "Members without `column_bracing` or `rafter_bracing` are unbraced."))
        result = Result(notes=tuple(notes), unchecked=tuple(unchecked))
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


def _report(joints: dict[str, Joints], sag: Signal, response: Response) -> Result:
    moments: dict[str, Any] = {
        f"{name}_moment": each.moments(response.history).max()
        for name, each in joints.items()
        if each.fixity != "pinned"
    }
    return PortalResponse(**moments, apex_deflection=LENGTH(max(response.history[sag], key=abs)))
