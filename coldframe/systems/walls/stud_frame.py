"""An unsheathed frame of studs, tracks and noggins, which stands by its joints alone."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Beam
from coldframe.builders.model import Model
from coldframe.builders.stages import Apply, Push
from coldframe.capacity.member import Basis, Bracing, Forces, MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.capacity.sections.section import Section
from coldframe.connections.joints import AnyJoint
from coldframe.engines.opensees import run
from coldframe.errors import InputError
from coldframe.figures import Chart
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.inputs import Length, Stress, usual
from coldframe.results import Note, Result, Table
from coldframe.systems.system import Assembly, Request, Station
from coldframe.systems.wall import Panel
from coldframe.systems.walls.framing import StudWall
from coldframe.systems.walls.framing_model import Run, described_joint, join, standing
from coldframe.systems.walls.racking import Racking, ended, reduced
from coldframe.systems.walls.single_column import SingleColumn
from coldframe.units import FORCE, LENGTH, STIFFNESS, STRESS

_RIGID = Elastic(1e15)  # N·mm/rad
_CLOSEST_RAILS = 50.0  # mm
_REACHES = (0.06, 0.25)  # the least and the most drift ratio to which a frame is pushed
_STEPS = 120
_SUPPORTS = Note("assumption", "Members are elastic, and the bottom track is anchored under every stud.")
_ONE_COLUMN = Note(
    "assumption",
    "The single-column model takes every stud to bend alike and no member to stretch. Its equations are restored from "
    "mechanics; the paper's wall loads of 520 and 658 N cannot be rebuilt from its text, and were not used.",
)


class StudFrame(StudWall):
    """A wall frame without sheathing or straps, with semi-rigid joints."""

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
        if np.diff(self._levels).min() < _CLOSEST_RAILS:
            raise InputError(f"noggins must lie between the tracks, and rails {LENGTH(_CLOSEST_RAILS)} or more apart.")
        return self

    @property
    def _levels(self) -> list[float]:
        return [0.0, *sorted(map(float, self.noggins)), float(self.height)]

    @property
    def _rail(self) -> Section:
        return self.track or self.stud

    def _inertia(self, section: Section) -> float:
        return section.properties.Iy if self.bending == "weak" else section.properties.Ix

    @cached_property
    def column(self) -> SingleColumn:
        """The single-column spring model."""
        studs, bays = len(self.studs), np.diff(self.studs)
        rail = 2 * np.sum(6 * self.modulus * self._inertia(self._rail) / bays)
        return SingleColumn(
            levels=np.array(self._levels),
            EI=studs * self.modulus * self._inertia(self.stud),
            joint=_RIGID if isinstance(self.joint, str) else self.joint.law(),
            joints=np.array([studs, *[2 * len(bays)] * len(self.noggins), studs]),
            rails=np.full(len(self._levels), rail),
            gravity=self.gravity * self.length,
        )

    @property
    def _reach(self) -> float:
        if math.isinf(self.column.strength):
            return _REACHES[0]
        return float(np.clip(3 * self.column.strength / self.column.stiffness / self.height, *_REACHES))

    def _strengths(self, basis: Basis) -> tuple[MemberStrength, MemberStrength]:
        """Of a stud and of a rail."""
        stud = MemberStrength(section=self.stud, length=self.height, fy=self.fy, bracing=self.bracing, basis=basis)
        return stud, MemberStrength(section=self._rail, length=np.diff(self.studs).max(), fy=self.fy, basis=basis)

    def _described(self) -> Result:
        return Result(notes=(_SUPPORTS,)) | described_joint("joint", self.joint)

    def assemble(self, request: Request) -> Assembly:
        model, places, levels = Model(), self.studs.tolist(), self._levels
        bottom, top = (
            Run(model, "bottom track", "x", 0.0, (), places),
            Run(model, "top track", "x", levels[-1], (), places),
        )
        studs = [Run(model, f"stud {number}", "y", x, (), levels) for number, x in enumerate(places, 1)]
        rails = [bottom, top]
        for stud, foot, head in zip(studs, bottom.nodes, top.nodes, strict=True):
            model.fix(foot, "x", "y")
            join(model, foot, stud.nodes[0], self.joint)
            join(model, head, stud.nodes[-1], self.joint)
        for level in range(1, len(levels) - 1):
            for bay, pair in enumerate(pairwise(studs)):
                rails.append(Run(model, f"noggin {level}", "x", levels[level], (), places[bay : bay + 2]))
                for stud, end in zip(pair, rails[-1].nodes, strict=True):
                    join(model, stud.nodes[level], end, self.joint)
        stations = [
            station
            for members, strength in zip((studs, rails), self._strengths(request.basis), strict=True)
            for member in members
            for station in self._built(member, strength, "PDelta" if members is studs else "Linear")
        ]
        assembly = standing(self, bottom, top, self._reach)
        return replace(assembly, stations=tuple(stations), description=self._described())

    def _built(self, run: Run, strength: MemberStrength, geometry: Literal["Linear", "PDelta"]) -> Iterator[Station]:
        for beam in run.beams(strength.section.properties.A, self._inertia(strength.section), geometry, self.modulus):
            for end in (0, 1):
                yield self._station(beam, end, strength)

    def _station(self, beam: Beam, end: Literal[0, 1], strength: MemberStrength) -> Station:
        x, y = LENGTH.each(beam.nodes[end].point)
        moment = beam.force("rz", end) * (1 if end else -1)
        station = Station(
            member=beam.name, strength=strength, where=f"x = {x}, y = {y}", axial=beam.force("x"), elements=(beam,)
        )
        return replace(station, moment_y=moment) if self.bending == "weak" else replace(station, moment_x=moment)

    def panel(self, request: Request) -> Panel:
        if math.isinf(self.column.strength):
            racking = ended(Racking(Elastic(self.column.stiffness), Result(notes=(_ONE_COLUMN,))))
        else:
            racking = reduced(request.reduce(self.unloaded()))
        axial = Note("warning", "In a building, a stud frame's end studs are checked for axial force but not bending.")
        return Panel(
            length=self.length,
            height=self.height,
            racking=racking.law,
            chord_stiffness=self.modulus * self.stud.properties.A,
            hold_down=None,
            chord=self._strengths(request.basis)[0],
            gravity=float(self.stud_loads[[0, -1]].max()),
            description=racking.description | self._described() | Result(notes=(axial,)),
        )

    def _curve(self) -> Table:
        sways = np.linspace(0, self._reach * self.height, _STEPS + 1)
        shears = [0.0, *(self.column.swayed(sway)[0] for sway in sways[1:])]
        return Table({"displacement": (sways, LENGTH), "single_column": (shears, FORCE)})

    def capacity(self, request: Request) -> Result:
        curve, column = self._curve(), self.column
        values = {"stiffness": STIFFNESS(column.stiffness)}
        result = Result(values=values, notes=(_ONE_COLUMN,))
        if math.isfinite(column.strength):
            peak = int(curve["single_column"].argmax())
            values = {
                "joint_mechanism_shear": FORCE(column.strength),
                "peak_base_shear": FORCE(curve["single_column"][peak]),
            }
            result = Result(values=values) | result | self._checked(curve["displacement"][max(peak, 1)], request.basis)
        if request.method == "opensees":
            result |= self._compared(curve, request)
        else:
            chart = Chart(curve, "displacement", ("single_column",), "base_shear")
            result |= Result(curves={"pushover": curve}, figures={"Single-column model": chart})
        return result | self._described()

    def static(self, request: Request) -> Result:
        if request.load is None:
            raise InputError('the single-column model takes a lateral `load`. For load cases use method = "opensees".')
        load, curve = FORCE.parse(request.load), self._curve()
        rising = curve["single_column"][: curve["single_column"].argmax() + 1]
        if not 0 < abs(load) <= rising[-1]:
            raise InputError(f"the load must be above zero and at most {FORCE(rising[-1])}, which this frame reaches.")
        from scipy.optimize import brentq

        farthest = curve["displacement"][len(rising) - 1]
        sway = brentq(lambda sway: self.column.swayed(sway)[0] - abs(load), 1e-12, farthest)
        values = {"largest_displacement": LENGTH(sway), "drift_ratios": [math.copysign(sway, load) / self.height]}
        return Result(values=values, notes=(_ONE_COLUMN,)) | self._checked(sway, request.basis) | self._described()

    def _checked(self, sway: float, basis: Basis) -> Result:
        """The mean stud's moment, either way, with the axial force of an end stud."""
        shear, moment = self.column.swayed(sway)
        axial = self.stud_loads.max() + max(shear, 0) * self.height / self.length
        moments = np.array([1, -1]) * moment / len(self.studs)
        forces = Forces(axial=axial, **{"moment_y" if self.bending == "weak" else "moment_x": moments})
        checks = self._strengths(basis)[0].check("stud", forces, when=lambda _: f"under a shear of {FORCE(shear)}")
        note = Note("assumption", "The single-column model checks the mean stud. A pushover checks every member.")
        return Result(checks=checks, notes=(note,))

    def _compared(self, curve: Table, request: Request) -> Result:
        """The full frame, pushed through the same displacements."""
        assembly, sways = self.assemble(request), curve["displacement"]
        axis = assembly.axes["x"]
        push = Push(pattern=axis.pattern or {}, node=axis.control, dof="x", targets=((sways[-1], _STEPS),))
        stages = (Apply(assembly.gravity), push) if assembly.gravity else (push,)
        history = run(Analysis(model=assembly.model, stages=stages))
        if len(history) < len(sways):
            return Result(outcome=history.outcome, log=history.log)
        column, frame = curve["single_column"], history.time
        both = Table({"displacement": (sways, LENGTH), "single_column": (column, FORCE), "frame": (frame, FORCE)})
        values = {
            "frame_peak_base_shear": FORCE(frame.max()),
            "single_column_over_frame": {"stiffness": column[1] / frame[1], "peak": column.max() / frame.max()},
        }
        chart = Chart(both, "displacement", ("single_column", "frame"), "base_shear")
        return Result(values=values, curves={"pushover": both}, figures={"Single column against the frame": chart})
