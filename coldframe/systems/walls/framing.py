"""What the walls with chords and hold-downs share: their inputs, their checks and their panel."""

import math
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.capacity.basis import DESIGN_BASES, Strength
from coldframe.capacity.member import Basis, Bracing, Forces, MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.capacity.sections.section import Section
from coldframe.connections.anchors import AnyHoldDown, ShearAnchors, seated
from coldframe.connections.joints import AnyJoint, StudToTrack
from coldframe.connections.roles import cited
from coldframe.connections.strength import design_strength
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law
from coldframe.inputs import Force, Length, Measured, SignedForce, YieldStress, usual
from coldframe.results import Note, Result, Unchecked
from coldframe.systems.load_path import SIDES, LoadPath, WallForces, foundation, unfactored_gravity
from coldframe.systems.seismic_systems import SeismicSystem
from coldframe.systems.system import ASD_DEMAND, demand_factor, member_checks, with_gravity
from coldframe.systems.wall import Panel, Wall
from coldframe.systems.walls.results import WallResult
from coldframe.units import FORCE, LENGTH, LINE_LOAD, Array

MOST_BAYS = 200
_SLIVER = 0.05  # of a stud spacing: a shorter last bay is the rounding of a metric size

_JOINTS = Unchecked(
    member="stud joints",
    limit_state="moment",
    reason="The frame's own share of the shear is not checked, and a capacity study or a building leaves it out.",
)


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
    def stud_widths(self) -> Array:
        """The length of wall that each stud carries."""
        return np.asarray(np.convolve(np.diff(self.studs), [0.5, 0.5]), float)

    @property
    def stud_loads(self) -> Array:
        """Each stud's share of the gravity load."""
        return self.gravity * self.stud_widths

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
    loads: dict[str, SignedForce] = Field(default_factory=dict)
    """Shears at the top of a wall that stands alone, by load case, such as { W = "3 kip" }. `gravity` is case D."""
    shear_anchors: ShearAnchors | None = None
    """Along the bottom track. Without them they are listed as unchecked."""
    collector: Annotated[float, Field(ge=0, le=1)] | None = None
    """The share of the shear that the tracks carry along the wall: 1 if it all arrives at one end. Without it they
    are listed as unchecked."""
    finish: Annotated[float, Measured(LINE_LOAD, "not-negative")] = LINE_LOAD(0.0)
    """The shear per length that finishes on this wall can carry. It raises the expected strength for which chords and
    anchors are designed, and is not part of the model."""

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
        notes = [
            Note(
                "assumption", "Chords are checked for gravity and the whole overturning force, without bending or wind."
            )
        ]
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

    def load_path(
        self, bracing: str, law: Law, shear: Strength | None, basis: Basis, system: SeismicSystem | None
    ) -> LoadPath:
        """From what braces the wall, its law and its shear strength."""
        held = self.hold_down
        return LoadPath(
            basis=basis, bracing=bracing, law=law, shear=shear, system=system,
            hold_down=design_strength(held, basis) if held else None,
            hold_down_reach=held.law().peak[0] if held else math.inf,
            track=None if self.collector is None else self._track(basis), collector=self.collector or 0.0,
            shear_anchors=self.shear_anchors.strength_on(basis) if self.shear_anchors else None,
            detailing=Result(unchecked=() if self.joint == "pinned" else (_JOINTS,)),
        )  # fmt: skip

    def _track(self, basis: Basis) -> MemberStrength:
        """Held in every direction at each stud."""
        return MemberStrength(section=self.sections[2], length=np.diff(self.studs).max(), fy=self.fy, basis=basis)

    def expected_shear(self, system: SeismicSystem, nominal: float, peak: float, Ry: float | None = None) -> float:
        """ΩE times the nominal shear; or the backbone's peak, where the wall is known to deliver more."""
        return max(system.expected_ratio(self.finish_shear / nominal, Ry) * nominal, peak)

    @property
    def finish_shear(self) -> float:
        return self.finish * self.length

    def as_panel(self, racking: Law, description: Result, path: LoadPath, nominal: float | None) -> Panel:
        left, *_, right = self.stud_loads.tolist()
        return Panel(
            length=self.length,
            height=self.height,
            racking=racking,
            chord_stiffness=self.chord_stiffness,
            hold_down=seated(self.hold_down) if self.hold_down else None,
            chord=self.strength_of(self.chord, path.basis),
            gravity=max(left, right),
            nominal_shear=nominal,
            path=path,
            chord_loads=(left, right),
            stud=self.strength_of(self.field_stud, path.basis),
            line_load=self.gravity,
            stud_width=float(self.stud_widths[1:-1].max(initial=0)),
            description=description | self.framing(),
        )

    def at_strength(self, shear: float, path: LoadPath) -> Result:
        """Every part under the wall's peak shear in either direction, by statics. Field studs hold no chord down."""
        basis, when = path.basis, "at the wall's expected strength"
        factor, overturning = demand_factor(basis), shear * self.height / self.length
        left, *field, right = self.stud_loads.tolist()
        chord, stud = (self.strength_of(section, basis) for section in self.sections[:2])
        loaded = [
            (f"{side} chord", chord, load, [load + overturning, load - overturning])
            for side, load in zip(SIDES, (left, right), strict=True)
        ]
        loaded += [(f"stud {number}", stud, load, [load]) for number, load in enumerate(field, 1) if load]
        result: Result = WallResult(
            chord_compression=FORCE(max(left, right) + overturning),
            hold_down_tension=FORCE(max(overturning - min(left, right), 0.0)),
        )
        for name, strength, load, axial in loaded:
            demands = Forces(axial=with_gravity(np.array(axial), load, factor))
            result |= member_checks(strength, name, demands, "base", lambda _: when)
        forces = WallForces(
            shear=np.array([factor * shear]), when=lambda _: when, is_design_load=False,
            tensions=tuple(np.array([factor * (overturning - load)]) for load in (left, right)),
        )  # fmt: skip
        result |= path.checked(forces) | foundation(max(left, right) + factor * overturning)
        return result | unfactored_gravity(bool(self.gravity), basis) | Result(notes=(ASD_DEMAND,) * (basis == "ASD"))


def design_values(path: LoadPath) -> Result:
    """A wall's strengths on a design basis."""
    if path.shear is None or path.shear.basis not in DESIGN_BASES:
        return Result()
    result = WallResult(available_shear=path.shear.available, notes=path.shear.notes)
    return result | WallResult(capacity_design_shear=FORCE(path.expected_shear)) if path.expected_shear else result
