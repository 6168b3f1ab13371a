"""Choosing the schedule, chords and rods of each storey of a stack of shear walls. In N and mm."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np

from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.capacity.sections import catalogue
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError
from coldframe.systems.building.design import from_above
from coldframe.systems.seismic_systems import seismic_system
from coldframe.systems.walls import s400
from coldframe.systems.walls.designed import Sheathed
from coldframe.systems.walls.racking import Racking
from coldframe.units import INCH, KSI, LENGTH, Array

ROD_STRESS = 50 * KSI  # under the overstrength tension
SMALLEST_ROD = math.pi / 4 * (5 / 8 * INCH) ** 2
_STIFFENINGS = (1.0, 1.5, 2.0, 3.0)  # of chords and rods, tried before more walls are when drift governs


@dataclass(frozen=True)
class Option:
    """A schedule on a wall of one size."""

    schedule: s400.Schedule
    stud: str
    racking: Racking

    @property
    def strength(self) -> float:
        """φ Vn."""
        return seismic_system(self.schedule.material).factors.LRFD * (self.racking.nominal or 0.0)

    def displacement(self, shear: float) -> float:
        reach = np.linspace(0, self.racking.law.peak[0], 400)
        return float(np.interp(shear, self.racking.law.envelope(reach), reach))


def options(material: str, faces: int, depth: int, length: float, height: float) -> list[Option]:
    """Every schedule that a wall of this shape may have, the weakest first."""
    found = []
    for schedule in s400.schedules(material):
        stud = f"{depth}S162-{schedule.framing}"
        with suppress(InputError):  # the wall is too slender for this schedule
            face = Sheathed(schedule.sheathing(faces), length, height, Section.named(stud).thickness)
            found.append(Option(face.schedule, stud, face.by_tables()))
    if not found:
        raise InputError(f"no {material} schedule allows h/b = {height / length:.3g}. Use a longer `wall_length`.")
    return found


@dataclass(frozen=True, kw_only=True)
class Demands:
    """On all the walls of each storey together, from the bottom up."""

    shears: Array  # of the lateral forces
    redundancy: float
    overstrength: float
    chord_gravity: Array  # factored, on the chords of one side
    drift_ratios: Array  # the largest allowed under `shears`


@dataclass(frozen=True)
class Choice:
    option: Option
    chord: str
    hold_down: float  # stiffness
    shear_ratio: float
    drift_ratio: float  # under the lateral forces, before Cd


@dataclass(frozen=True, kw_only=True)
class Sizer:
    options: Sequence[Option]
    demands: Demands
    length: float
    height: float
    depth: int
    hold_down: float | None  # a stiffness for every storey, in place of rods

    def counts(self) -> Iterator[int]:
        """From the fewest walls that the strongest schedule allows, in steps of at least 5 %."""
        shear = self.demands.redundancy * self.demands.shears[0]
        count = math.ceil(shear / max(option.strength for option in self.options))
        for _ in range(60):
            yield count
            count = math.ceil(1.05 * count)

    def size(self, count: int) -> list[Choice] | str:
        """Each storey's choice for this many walls, or else what cannot be met."""
        attempts = (self._attempt(count, stiffening) for stiffening in _STIFFENINGS)
        first = next(attempts)
        if isinstance(first, str) and "drift" in first:
            return next((attempt for attempt in attempts if not isinstance(attempt, str)), first)
        return first

    def _attempt(self, count: int, stiffening: float) -> list[Choice] | str:
        demands, b, h = self.demands, self.length, self.height
        shears, tilt, choices = demands.shears / count, 0.0, []
        for storey, (shear, moment) in enumerate(zip(shears, from_above(shears * h), strict=True)):
            strong = [option for option in self.options if option.strength >= demands.redundancy * shear]
            if not strong:
                return f"no schedule is strong enough for storey {storey + 1}"
            tension = stiffening * demands.overstrength * moment / b
            rod = self.hold_down or E * max(tension / ROD_STRESS, SMALLEST_ROD) / h
            for option in strong:
                chord = self._chord(tension + demands.chord_gravity[storey] / count, option.schedule.framing)
                if chord is None:
                    return f"no back-to-back chord is strong enough for storey {storey + 1}"
                rocking = 1.001 * moment / (rod * b**2)  # the bearing side gives a thousandth as much
                bending = (moment - shear * h / 2) * h / (E * _area(chord) * b**2 / 2)
                drift = tilt + rocking + bending / 2 + option.displacement(shear) / h
                if drift <= demands.drift_ratios[storey]:
                    break
            else:
                return f"no schedule keeps storey {storey + 1} within the drift limit"
            choices.append(Choice(option, chord, rod, demands.redundancy * shear / option.strength, drift))
            tilt += rocking + bending
        return choices

    def _chord(self, compression: float, least_mils: int) -> str | None:
        """The lightest pair whose design strength is enough. Those that would yield need no buckling analysis."""
        pairs = (name for name in _pairs(self.depth) if int(name.rpartition("-")[2]) >= least_mils)
        stocky = (name for name in pairs if _area(name) * 50 * KSI >= compression)
        return next((name for name in stocky if _design_strength(name, self.height) >= compression), None)


@cache
def _area(name: str) -> float:
    return float(Section.named(name).properties.A)


@cache
def _pairs(depth: int) -> list[str]:
    """Back-to-back structural studs of one depth, the lightest first."""
    names = (name for name in catalogue.listed("S") if name.startswith(f"{depth}S"))
    return sorted((f"2x{name}" for name in names if int(name.partition("S")[2][:3]) >= 162), key=_area)


@cache
def _design_strength(name: str, height: float) -> float:
    """Braced in the wall's plane, as a sheathed wall's chords are by default."""
    chord = MemberStrength(section=Section.named(name), length=height, bracing=Bracing(y=LENGTH(0.0)), basis="LRFD")
    return chord.compression.available
