"""What the walls with chords and hold-downs share: their inputs, their checks and their panel."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from coldframe.capacity.basis import Factors
from coldframe.capacity.member import Basis, Bracing, Forces, MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.capacity.sections.section import Section
from coldframe.connections.anchors import AnyHoldDown, HoldDown, seated
from coldframe.connections.joints import AnyJoint, StudToTrack
from coldframe.connections.roles import cited
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force, Length, Measured, YieldStress, usual
from coldframe.results import Check, Note, Result
from coldframe.systems.wall import Panel, Wall
from coldframe.units import FORCE, LENGTH, LINE_LOAD, Array

MOST_BAYS = 200
_SLIVER = 0.05  # of a stud spacing: a shorter last bay is the rounding of a metric size
_SIDES = ("left", "right")


class StudWall(Wall):
    """Studs between two tracks."""

    stud_spacing: Annotated[Length, usual("8 in", "48 in")] = LENGTH.parse("24 in")
    """From the left end; the last bay takes what is left."""
    mirrored: bool = False
    """Lay the studs and panels out from the right end instead."""
    fy: YieldStress | None = None
    """Of all the framing; by default each section's own."""
    gravity: Annotated[float, Measured(LINE_LOAD, "not-negative")] = LINE_LOAD(0.0)
    """Load on the top track, per length. It is load case D, and gives a wall that stands alone P-delta."""
    weight: Force | None = None
    """Seismic weight at the top of a wall that stands alone. It adds mass and no load."""

    @model_validator(mode="after")
    def _has_few_studs(self) -> Self:
        if self.length > MOST_BAYS * self.stud_spacing:
            raise InputError(f"this wall has over {MOST_BAYS} stud bays. Check its length and stud_spacing.")
        if not 0.02 <= self.height / self.length <= 50:
            raise InputError(f"a wall {self.length} long cannot be {self.height} high. Check the units.")
        return self

    @cached_property
    def _studs(self) -> tuple[float, ...]:
        bays = max(math.ceil(self.length / self.stud_spacing - _SLIVER), 1)
        if abs(self.length / self.stud_spacing - bays) <= _SLIVER:
            return tuple(np.linspace(0, self.length, bays + 1).tolist())
        places = [*(bay * self.stud_spacing for bay in range(bays)), float(self.length)]
        return tuple(sorted(self.length - x for x in places) if self.mirrored else places)

    @property
    def studs(self) -> Array:
        """Where each stud stands, from the left end to the right."""
        return np.array(self._studs)

    @property
    def stud_loads(self) -> Array:
        """Each stud's share of the gravity load."""
        bays = np.diff(self.studs)
        return np.asarray(self.gravity * np.convolve(bays, [0.5, 0.5]), float)

    def unloaded(self) -> Self:
        """The wall to reduce for a building, which brings its own mass and P-delta."""
        return self.replace(gravity=LINE_LOAD(0.0), weight=None)


class FramedWall(StudWall):
    """A wall whose chords and hold-downs take the overturning."""

    chord: Section
    """Each end stud, such as "2x350S162-43"."""
    stud: Section | None = None
    """The studs between the chords; by default one channel of the chord."""
    track: Section | None = None
    """By default like a stud."""
    hold_down: AnyHoldDown | None = None
    """Under each chord: a stiffness in tension, or any spring. Without one the anchorage is rigid."""
    joint: AnyJoint = StudToTrack()
    """Of each stud to each track: "pinned", "rigid", a stiffness or any rotational spring."""
    bracing: Bracing | None = None
    """Of the chords and studs. `y` is in the wall's plane, where sheathing braces them unless it is given."""

    @property
    def field_stud(self) -> Section:
        return self.stud or self.chord.single

    @property
    def sections(self) -> tuple[Section, Section, Section]:
        """The chord, the stud and the track."""
        return self.chord, self.field_stud, self.track or self.field_stud

    @property
    def thinnest(self) -> Section:
        return min(self.sections, key=lambda section: section.thickness)

    @property
    def is_sheathed(self) -> bool:
        return True

    @property
    def chord_stiffness(self) -> float:
        return E * self.chord.properties.A

    @property
    def chord_flexibility(self) -> float:
        """Top displacement per shear, from chords that each carry half the overturning force on average."""
        return self.height**3 / (2 * self.length**2 * self.chord_stiffness)

    @property
    def anchorage_flexibility(self) -> float:
        """Top displacement per shear, from the hold-down that is in tension."""
        return (self.height / self.length) ** 2 / self.hold_down.law().stiffness if self.hold_down else 0.0

    def strength_of(self, section: Section, basis: Basis) -> MemberStrength:
        bracing = self.bracing or Bracing()
        if self.is_sheathed and bracing.y is None:
            bracing = bracing.replace(y=LENGTH(0.0))
        return MemberStrength(section=section, length=self.height, fy=self.fy, bracing=bracing, basis=basis)

    def framing(self) -> Result:
        """What is assumed of the framing."""
        notes = [Note("assumption", "Chords are checked for gravity and the whole overturning force, without bending.")]
        if self.is_sheathed and (self.bracing is None or self.bracing.y is None):
            text = "Sheathing is taken to brace chords and studs continuously in the wall's plane. Out of it and in"
            notes.append(Note("assumption", f"{text} twist they are unbraced unless `bracing` says otherwise."))
        elif self.bracing is None:
            notes.append(Note("assumption", "Chords and studs are unbraced over their height. See `bracing`."))
        return Result(notes=tuple(notes)) | (cited("hold-down", self.hold_down) if self.hold_down else Result())

    def anchorage(self) -> Result:
        """A note for a wall whose curve does not hold its anchorage's flexibility, if it has no hold-down."""
        rigid = Note("assumption", "No `hold_down` was given, so the anchorage is rigid and the wall too stiff.")
        return Result(notes=() if self.hold_down else (rigid,))

    def as_panel(self, racking: Law, description: Result, basis: Basis, nominal: float | None = None) -> Panel:
        return Panel(
            length=self.length,
            height=self.height,
            racking=racking,
            chord_stiffness=self.chord_stiffness,
            hold_down=seated(self.hold_down) if self.hold_down else None,
            chord=self.strength_of(self.chord, basis),
            gravity=float(self.stud_loads[[0, -1]].max()),
            nominal_shear=nominal,
            description=description | self.framing(),
        )

    def under(self, shear: float, basis: Basis, when: str) -> Result:
        """The chords and hold-downs under a wall shear in either direction, by statics."""
        overturning, chord = shear * self.height / self.length, self.strength_of(self.chord, basis)
        uplift = max(overturning - self.gravity * self.length / 2, 0.0)
        loads = self.stud_loads[[0, -1]]
        checks = [
            check
            for side, load in zip(_SIDES, loads, strict=True)
            for check in chord.check(
                f"{side} chord", Forces(axial=[load + overturning, -uplift]), "base", lambda _: when
            )
        ]
        values = {"chord_compression": FORCE(loads.max() + overturning), "hold_down_tension": FORCE(uplift)}
        return Result(values=values, checks=(*checks, *hold_down_checks(self.hold_down, [(uplift, when)] * 2)))


def hold_down_checks(hold_down: Spring | None, tensions: Iterable[tuple[float, str]]) -> list[Check]:
    """From the left and the right one's tension, each with its moment in words; none if the strength is unknown."""
    if hold_down is None:
        return []
    strength = hold_down.strength if isinstance(hold_down, HoldDown) else hold_down.law().peak[1]
    if strength is None or math.isinf(strength):
        return []
    state: dict[str, Any] = {"limit_state": "tension", "clause": "the hold-down's own strength"}
    return [
        Check(member=f"{side} hold-down", demand=FORCE(tension), capacity=FORCE(strength), when=when, **state)
        for side, (tension, when) in zip(_SIDES, tensions, strict=True)
    ]


def available(nominal: float, factors: Factors, basis: Basis) -> Result:
    """A wall's strength on a design basis."""
    if basis in ("nominal", "expected"):
        return Result()
    if basis == "LSD":
        raise InputError("wall strengths are those for the United States and Mexico. Use LRFD or ASD, not LSD.")
    note = Note("unverified", f"The seismic strength is {factors.formula('Vn', basis)}; not checked against AISI S400.")
    return Result(values={"available_shear": FORCE(nominal * factors.of(basis))}, notes=(note,))
