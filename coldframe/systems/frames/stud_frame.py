"""An unsheathed frame of studs, tracks and noggins, which stands by its joints alone."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.capacity.basis import Basis, alpha
from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.capacity.sections.section import Section
from coldframe.connections.joints import AnyJoint
from coldframe.errors import AnalysisError, InputError
from coldframe.figures import Chart
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.inputs import Length, Stress, usual
from coldframe.results import Check, Note, Outcome, Result, Table, Unchecked
from coldframe.systems.frames.results import StudFrameStrength, StudFrameSway
from coldframe.systems.frames.single_column import SingleColumn
from coldframe.systems.frames.stud_frame_model import StudFrameModel
from coldframe.systems.frames.stud_frame_path import StudFramePath
from coldframe.systems.system import ASD_DEMAND, Assembly, Request
from coldframe.systems.wall import Panel
from coldframe.systems.walls.framing import StudWall
from coldframe.systems.walls.framing_model import described_joint
from coldframe.systems.walls.racking import Racking, ended, reduced
from coldframe.units import FORCE, LENGTH, STIFFNESS, STRESS, Array

_RIGID = Elastic(1e15)  # N·mm/rad
_CLOSEST_RAILS = 50.0  # mm
_REACHES = (0.06, 0.25)  # the least and the most drift ratio to which a frame is pushed
_STEPS = 120
_SUPPORTS = Note(
    "assumption",
    "Members are elastic, and the bottom track is anchored under every stud. The lateral load comes in along the top "
    "track. A stud's axial force passes through its joints, with no help from bearing on the track.",
)
_FULL_FRAME = Note(
    "method", "Members, joints and anchors take their forces from the full frame, not the single column."
)
_BUCKLES = Note("warning", "The loads are beyond the frame's buckling load, so it has no stable response.")
_ONE_COLUMN = Note(
    "assumption",
    "The single-column model takes every stud to bend alike and no member to stretch. Its equations are restored from "
    "mechanics; the paper's wall loads of 520 and 658 N cannot be rebuilt from its text, and were not used.",
)


class StudFrame(StudWall):
    """A wall frame without sheathing or straps, with semi-rigid joints.

    >>> import coldframe as cf
    >>> joint = cf.Joint(stiffness="20 kN*m/rad", strength="0.2 kN*m")
    >>> frame = cf.StudFrame(length="1.2 m", height="2.4 m", stud="362S162-54", joint=joint)
    >>> round(frame.column.strength)  # N: six joints at their strength, over the height
    500
    """

    kind = "stud-frame"
    methods = ("single-column", "opensees")

    stud: Section
    """Every stud."""
    track: Section | None = None
    """The tracks and noggins; by default like a stud."""
    noggins: Annotated[tuple[Length, ...], Field(max_length=20)] = ()
    """The heights of the rails between the tracks. Each is in pieces, with a joint at both ends."""
    joint: AnyJoint
    """Of each stud to each rail: a screw group, any other rotational spring, a stiffness, or "rigid"."""
    bending: Literal["weak", "strong"] = "weak"
    """The axis about which members bend as the frame racks: weak where their webs lie across the wall."""
    modulus: Annotated[Stress, usual("180 GPa", "220 GPa")] = STRESS(E)
    """Elastic modulus, for the frame's stiffness."""
    bracing: Bracing = Bracing()
    """Of the studs."""

    @model_validator(mode="after")
    def _stands(self) -> Self:
        if self.joint == "pinned":
            raise InputError("a frame with pinned joints is a mechanism. Give its joints a spring.")
        if np.diff(self.levels).min() < _CLOSEST_RAILS:
            raise InputError(f"noggins must lie between the tracks, and rails {LENGTH(_CLOSEST_RAILS)} or more apart.")
        return self

    @property
    def levels(self) -> list[float]:
        """Of the rails, from the bottom track up."""
        return [0.0, *sorted(map(float, self.noggins)), float(self.height)]

    @property
    def _rail(self) -> Section:
        return self.track or self.stud

    def inertia(self, section: Section) -> float:
        return section.properties.Iy if self.bending == "weak" else section.properties.Ix

    @cached_property
    def column(self) -> SingleColumn:
        """The single-column spring model."""
        studs, bays = len(self.studs), np.diff(self.studs)
        rail = 2 * np.sum(6 * self.modulus * self.inertia(self._rail) / bays)
        return SingleColumn(
            levels=np.array(self.levels),
            EI=studs * self.modulus * self.inertia(self.stud),
            joint=_RIGID if isinstance(self.joint, str) else self.joint.law(),
            joints=np.array([studs, *[2 * len(bays)] * len(self.noggins), studs]),
            rails=np.full(len(self.levels), rail),
            gravity=self.gravity * self.length,
        )

    @property
    def reach(self) -> float:
        """The drift ratio to which the frame is pushed."""
        if math.isinf(self.column.strength):
            return _REACHES[0]
        return float(np.clip(3 * self.column.strength / self.column.stiffness / self.height, *_REACHES))

    def strengths(self, basis: Basis) -> tuple[MemberStrength, MemberStrength]:
        """Of a stud and of a rail."""
        stud = MemberStrength(section=self.stud, length=self.height, fy=self.fy, bracing=self.bracing, basis=basis)
        return stud, MemberStrength(section=self._rail, length=np.diff(self.studs).max(), fy=self.fy, basis=basis)

    def described(self) -> Result:
        return Result(notes=(_SUPPORTS,)) | described_joint("joint", self.joint)

    def assemble(self, request: Request) -> Assembly:
        return StudFrameModel(self, request).assembly

    def panel(self, request: Request) -> Panel:
        if math.isinf(self.column.strength):
            racking = ended(Racking(Elastic(self.column.stiffness), Result(notes=(_ONE_COLUMN,))))
        else:
            racking = reduced(request.reduce(self.unloaded()))
        path = StudFramePath(
            basis=request.basis, bracing="frame", law=racking.law, shear=None, frame=self, request=request
        )
        left, right = self.stud_loads[[0, -1]].tolist()
        return Panel(
            length=self.length,
            height=self.height,
            racking=racking.law,
            chord_stiffness=self.modulus * self.stud.properties.A,
            hold_down=None,
            chord=self.strengths(request.basis)[0],
            gravity=max(left, right),
            chord_loads=(left, right),
            path=path,
            description=racking.description | self.described(),
        )

    def _curve(self) -> Table:
        sways = np.linspace(0, self.reach * self.height, _STEPS + 1)
        shears = [0.0, *(self.column.shear_at(sway) for sway in sways[1:])]
        return Table({"displacement": (sways, LENGTH), "single_column": (shears, FORCE)})

    def capacity(self, request: Request) -> Result:
        curve, column = self._curve(), self.column
        result = Result(notes=(_ONE_COLUMN,))
        if math.isfinite(column.strength):
            peak = curve["single_column"].max()
            result |= StudFrameStrength(joint_mechanism_shear=FORCE(column.strength), peak_base_shear=FORCE(peak))
        result |= StudFrameStrength(stiffness=STIFFNESS(column.stiffness))
        if column.gravity > column.stiffness * self.height:
            return result | Result(checks=(self._sway_buckling(),)) | self.described()
        if request.method == "opensees":
            return result | self._pushed(curve, request) | self.described()
        chart = Chart(curve, "displacement", ("single_column",), "base_shear")
        result |= Result(curves={"pushover": curve}, figures={"Single-column model": chart})
        return result | _by_full_frame(partial(self._pushed, curve, request)) | self.described()

    def _sway_buckling(self) -> Check:
        return Check(
            member="frame", limit_state="sway buckling", clause="its stiffness times its height",
            demand=FORCE(self.column.gravity), capacity=FORCE(self.column.stiffness * self.height),
        )  # fmt: skip

    def _pushed(self, curve: Table, request: Request) -> Result:
        """The full frame through the curve's displacements: its parts, and its available shear."""
        model, sways = StudFrameModel(self, request), curve["displacement"]
        history = model.pushed((float(sways[-1]), _STEPS))
        found = model.checked(history, "pushover", lambda step: f"a drift of {100 * sways[step] / self.height:.2f} %")
        if found.outcome is not Outcome.COMPLETED:
            return found
        if math.isinf(self.column.strength):
            reason = "Its joints are elastic, so it has no peak to check it at. A static study checks it under a load."
            parts = (Unchecked(member="frame", limit_state="at its peak", reason=reason), *found.unchecked)
            found = Result(unchecked=tuple(replace(part, demand=None) for part in parts))
        elif request.basis == "ASD":
            found |= Result(notes=(ASD_DEMAND,))
        if (available := StudFrameModel(self, replace(request, varies_gravity=True)).available_shear()) is not None:
            found |= StudFrameStrength(available_shear=FORCE(available))
        return found | _compared(curve, history.time) if request.method == "opensees" else found

    def static(self, request: Request) -> Result:
        if request.load is None:
            raise InputError('the single-column model takes a lateral `load`. For load cases use method = "opensees".')
        if not (load := FORCE.parse(request.load)):
            raise InputError('the load must not be zero. For gravity alone use method = "opensees", with no `load`.')
        scale = alpha(request.basis)
        column = replace(self.column, joint=request.followed(self.column.joint), gravity=scale * self.column.gravity)
        if (sway := column.sway_under(scale * abs(load))) is None:
            return Result(outcome=Outcome.COLLAPSED, notes=(_BUCKLES,)) | self.described()
        moved = StudFrameSway(
            largest_displacement=LENGTH(sway / scale),
            drift_ratios=[math.copysign(sway / scale, load) / self.height],
            notes=(_ONE_COLUMN,),
        )
        return moved | _by_full_frame(partial(self.under, load, request, str(load))) | self.described()

    def under(self, shear: float, request: Request, when: str) -> Result:
        """Every part under a design load."""
        model = StudFrameModel(self, replace(request, varies_gravity=True))
        return model.checked(model.under(shear, alpha(request.basis)), "static", lambda _: when)


def _by_full_frame(check: Callable[[], Result]) -> Result:
    """The single column's own figures stand where OpenSees is missing."""
    try:
        found = check()
    except AnalysisError as error:
        reason = f"Their forces come from the full frame. {error}"
        return Result(unchecked=(Unchecked(member="frame", limit_state="members and joints", reason=reason),))
    return found | Result(notes=(_BUCKLES if found.outcome is Outcome.COLLAPSED else _FULL_FRAME,))


def _compared(curve: Table, frame: Array) -> Result:
    sways, column = curve["displacement"], curve["single_column"]
    both = Table({"displacement": (sways, LENGTH), "single_column": (column, FORCE), "frame": (frame, FORCE)})
    chart = Chart(both, "displacement", ("single_column", "frame"), "base_shear")
    return StudFrameStrength(
        frame_peak_base_shear=FORCE(frame.max()),
        single_column_over_frame={"stiffness": float(column[1] / frame[1]), "peak": float(column.max() / frame.max())},
        curves={"pushover": both},
        figures={"Single column against the frame": chart},
    )
