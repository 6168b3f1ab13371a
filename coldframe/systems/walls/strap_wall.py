"""A wall braced by an X of flat straps."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from coldframe.capacity.basis import YIELDING, expected_ratios, usual_fu
from coldframe.capacity.s100.dsm import E
from coldframe.connections.laws import Parallel, Slack, mirrored, together
from coldframe.connections.roles import acting, cited, is_quantity
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Fracturing, Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Distance, Length, Spec, Stress, Thickness, YieldStress, usual
from coldframe.results import Check, Note, Result, Step
from coldframe.systems.system import Assembly, Request
from coldframe.systems.wall import Panel
from coldframe.systems.walls.designed import Sheathed
from coldframe.systems.walls.framing import FramedWall, available
from coldframe.systems.walls.framing_model import FramingModel
from coldframe.systems.walls.racking import Racking, ended, from_screws, strength
from coldframe.systems.walls.sheathing import Sheathing
from coldframe.units import AREA, FORCE, LENGTH, STIFFNESS

_LAST_DRIFT = 0.06
_NEVER = 1e6  # mm
_DUCTILITY = "AISI S400 E3.4.1"
Ratio = Annotated[float, Field(ge=1, le=2)]


def _end(value: object) -> object:
    if not is_quantity(value):
        return acting(Spring.model_validate(value), rotational=False)
    if (stiffness := STIFFNESS.parse(value)) <= 0:
        raise InputError(f"this must be above zero, not {stiffness}.")
    return stiffness


class Strap(Spec):
    """A flat strap on each diagonal."""

    width: Annotated[Length, usual("1 in", "12 in")]
    """Of one strap."""
    thickness: Annotated[Thickness, usual("0.018 in", "0.125 in")]
    """Design thickness."""
    fy: YieldStress
    """Specified yield stress."""
    fu: Stress | None = None
    """Specified tensile strength. Known for grades 33, 50 and 55."""
    faces: Literal[1, 2] = 2
    """How many faces of the wall have an X."""
    holes: Distance | None = None
    """The width that screw holes take from the critical section; "0 in" for a welded strap."""
    ry: Ratio | None = None
    """Expected over specified yield stress; by default AISI S400's. Give 1 with a measured `fy`."""
    rt: Ratio | None = None
    """Expected over specified tensile strength; by default AISI S400's."""
    hardening: Annotated[float, Field(ge=0, le=0.2)] = 0.0
    """The slope after yield, as a share of the first."""
    connection: Annotated[Spring | float, PlainValidator(_end, json_schema_input_type=Spring | str)] | None = None
    """At each end of one strap: a stiffness, or any spring, whose strength is then checked."""

    @model_validator(mode="after")
    def _has_a_net_section(self) -> Self:
        if (self.holes or 0) >= self.width:
            raise InputError(f"holes of {self.holes} leave nothing of a strap {self.width} wide.")
        if not (self.fu or usual_fu(self.fy)):
            raise InputError(f"give the strap's `fu`, which is not known for fy = {self.fy}.")
        if self.fu and self.fu < self.fy:
            raise InputError(f"fu ({self.fu}) is below fy ({self.fy}).")
        return self

    @property
    def area(self) -> float:
        return self.width * self.thickness

    @property
    def Ry(self) -> float:
        return self.ry or expected_ratios(self.fy)[0]

    @property
    def Rt(self) -> float:
        return self.rt or expected_ratios(self.fy)[1]

    @property
    def Fu(self) -> float:
        return self.fu or usual_fu(self.fy) or math.nan

    @property
    def expected_yield(self) -> float:
        return self.Ry * self.fy * self.area

    def flexibility(self, length: float) -> float:
        """Of one strap with its two connections."""
        end = self.connection.law().stiffness if isinstance(self.connection, Spring) else self.connection
        return length / (E * self.area) + (2 / end if end else 0.0)

    def checks(self) -> tuple[Check, ...]:
        """That the strap yields before it, or its connection, breaks."""
        net = (self.width - (self.holes or 0)) * self.thickness
        demand, rupture = FORCE(self.expected_yield), FORCE(self.Rt * self.Fu * net)
        pull = Step("T", f"Ry·Fy·Ag, Ry = {self.Ry:g}", demand)
        steps = (pull, Step("An", "net area", AREA(net)), Step("Tu", f"Rt·Fu·An, Rt = {self.Rt:g}", rupture))
        net_section = Check(
            member="strap", limit_state="net section fracture before yield", clause=_DUCTILITY, demand=demand,
            capacity=rupture, basis="expected", steps=steps,
        )  # fmt: skip
        if not isinstance(self.connection, Spring) or math.isinf(held := self.connection.law().peak[1]):
            return (net_section,)
        state = "connection failure before yield"
        return net_section, replace(net_section, limit_state=state, capacity=FORCE(held), steps=(pull,))

    def describe(self) -> Result:
        notes = [
            Note("assumption", f"Straps yield at Ry = {self.Ry:g} times fy, keep their stretch and go slack."),
            Note("unverified", "Ry, Rt and the net-section rule were not checked against the text of AISI S400."),
        ]
        if self.holes is None:
            notes.append(Note("warning", "The strap's net section is taken as its gross one. Give its `holes`."))
        elif self.holes and (ratio := self.Rt * self.Fu / (self.Ry * self.fy)) < 1.2:
            text = f"Rt·Fu/(Ry·Fy) is {ratio:.2f}. Below 1.2, {_DUCTILITY} asks for tests of a screwed strap."
            notes.append(Note("warning", text))
        if self.connection is None:
            notes.append(Note("assumption", "Strap connections are rigid and are not checked. See `connection`."))
        spring = cited("strap connection", self.connection) if isinstance(self.connection, Spring) else Result()
        return Result(checks=self.checks(), notes=tuple(notes)) | spring


class StrapWall(FramedWall):
    """A wall braced by flat straps that act in tension only."""

    kind = "strap-wall"

    strap: Strap
    """From corner to corner."""
    gypsum: Sheathing | None = None
    """Board over the straps, by the tables or from its screws' `connection`. It adds to the expected strength."""
    fails_at: Length | None = None
    """The racking displacement at which a yielding strap breaks; by default 6 % of the height."""

    @model_validator(mode="after")
    def _gypsum_is_known(self) -> Self:
        if self.gypsum and self.gypsum.material != "gypsum":
            raise InputError(f"`gypsum` takes gypsum board, not {self.gypsum.material}.")
        if self.gypsum and not self.gypsum.connection:
            self._boards  # noqa: B018 - a schedule outside the tables is refused now
        return self

    @property
    def is_sheathed(self) -> bool:
        return self.gypsum is not None

    @property
    def _cosine(self) -> float:
        return self.length / math.hypot(self.length, self.height)

    @property
    def _nominal(self) -> float:
        return self.strap.faces * self.strap.area * self.strap.fy * self._cosine

    @cached_property
    def _boards(self) -> Racking | None:
        if self.gypsum is None:
            return None
        if self.gypsum.connection:
            return ended(from_screws(self.gypsum, self.length, self.height, self.thinnest.thickness))
        return Sheathed(self.gypsum, self.length, self.height, self.thinnest.thickness).by_tables()

    def _straps(self, more_flexibility: float = 0.0) -> Fracturing:
        """Wall shear against the racking that stretches one diagonal's straps."""
        strap, share = self.strap, self.strap.faces * self._cosine
        slope = 1 / (strap.flexibility(self.length / self._cosine) / (share * self._cosine) + more_flexibility)
        yields, breaks = share * strap.expected_yield, share * min(check.capacity for check in strap.checks())
        if breaks < yields:
            return Fracturing(Slack(slope, yields, 0.0), -_NEVER, breaks / slope)
        hardened = (yields + (breaks - yields) / strap.hardening) / slope if strap.hardening else math.inf
        return Fracturing(Slack(slope, yields, strap.hardening), -_NEVER, min(self._last, hardened))

    @property
    def _last(self) -> float:
        return self.fails_at or LENGTH(_LAST_DRIFT * self.height)

    def _described(self) -> Result:
        described = self.strap.describe()
        if not all(check.passed for check in described.checks):
            note = Note("warning", "The straps or their connections break before they yield, and are modelled so.")
        elif (end := self._straps().highest) < self._last:
            text = "Straps harden to the strength of their net section or connection, and break there"
            note = Note("assumption", f"{text}, at a racking displacement of {LENGTH(end)}.")
        else:
            note = Note("assumption", f"Straps break at a racking displacement of {self._last}. See `fails_at`.")
        result = Result(values={"nominal_shear": FORCE(self._nominal)}, notes=(note,)) | described | self.anchorage()
        if self.strap.faces == 1:
            result |= Result(notes=(Note("warning", "Straps on one face bend the chords, which is not checked."),))
        boards = self._boards.description if self._boards else Result()
        return result | Result(notes=boards.notes, parts=boards.parts)

    def _racking(self) -> Law:
        # One chord alone carries a strap's overturning, which doubles the strain that an X of trusses gives.
        straps = self._straps(self.chord_flexibility)
        return together(Parallel((straps, mirrored(straps))), *([self._boards.law] if self._boards else []))

    def assemble(self, request: Request) -> Assembly:
        frame, straps = FramingModel(self), self._straps()
        # With P-delta in the chords, a strap must turn too, or its own pull would seem to overturn the wall.
        frame.diagonals("strap", straps, straps, corotational=bool(self.gravity))
        if self._boards:
            frame.cross(self._boards.law)
        either_way = replace(straps, lowest=-straps.highest)
        return frame.assembly(self._described(), request.basis, braced_by=either_way)

    def panel(self, request: Request) -> Panel:
        pinned = Note("assumption", "In a building, a strap-braced wall's stud joints are pinned.")
        return self.as_panel(self._racking(), self._described() | Result(notes=(pinned,)), request.basis, self._nominal)

    def capacity(self, request: Request) -> Result:
        law = self._racking()
        expected = strength(law)
        values = {
            "nominal_shear": FORCE(self._nominal),
            "expected_shear": FORCE(expected),
            "stiffness": STIFFNESS(1 / (1 / law.stiffness + self.chord_flexibility + self.anchorage_flexibility)),
        }
        members = self.under(expected, request.basis, "at the wall's expected strength")
        result = Result(values=values) | available(self._nominal, YIELDING, request.basis)
        return result | members | self._described() | self.framing()
