"""A bolt by AISI S100-16 J3, and a group of them as a moment joint."""

import math
import re
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from coldframe.capacity.basis import Basis, Strength, Working
from coldframe.capacity.s100.dsm import STANDARD
from coldframe.connections import bolts, screws
from coldframe.connections.fastener import Fastener, Pair, interaction
from coldframe.connections.groups import FastenerGroup
from coldframe.connections.roles import ForceSpring, shown
from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Length, usual
from coldframe.results import Check, Note, Result
from coldframe.units import AREA, FORCE, LENGTH, STRESS

_PULL_OVER = Note(
    "assumption", f"{STANDARD} J3.4 asks for a bolt's pull-over and gives no equation, so that of a screw is used."
)
_NOT_FOR_CANADA = "Appendix A gives the bolt's own strength for LRFD and ASD only. Check it by CSA S16."


def _metric(value: object) -> object:
    named = re.fullmatch(r"\s*M\s*(\d{1,2})\s*", value, re.IGNORECASE) if isinstance(value, str) else None
    return f"{named[1]} mm" if named else value


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, float) else value.replace(" ", "") if isinstance(value, str) else value


class Bolt(Fastener):
    """Bolts through steel sheets, by AISI S100-16 J3: elastic in shear, then perfectly plastic.

    >>> import coldframe as cf
    >>> bolt = cf.Bolt(size="1/2 in", grade="A307", plies="0.06 in", fu="65 ksi", washers=True)
    >>> strength = bolt.strength_on("LRFD")
    >>> strength.limit_state, round(strength.available.to("kip"), 2)
    ('bearing', 3.51)
    """

    kind = "bolt"
    marker = "grade"
    chapter = "J3"
    rupture = bolts.RUPTURE

    size: Annotated[Length, BeforeValidator(_metric), usual("0.23 in", "1.25 in")]
    """A diameter, or a metric size such as "M12"."""
    grade: Annotated[bolts.Grade, BeforeValidator(_as_text)]
    """An ASTM specification, or a metric property class."""
    threads_excluded: bool = False
    """Whether the plain shank crosses every shear plane."""
    shear_planes: Literal[1, 2] = 1
    """With 2, the first of `plies` is each of two outside sheets, and the second is the sheet between them."""
    washers: bool = False
    """Whether there is one under both the head and the nut."""
    holes: Literal["standard", "oversized"] = "standard"
    """Slotted holes are not covered."""
    hole_deformation: bool = False
    """Whether stretching of the hole matters to the design, which lowers the bearing strength (J3.3.2)."""
    head: Length | None = None
    """The least diameter of what bears on a sheet: head, nut or washer. With it, pull-over is checked."""

    @model_validator(mode="after")
    def _has_a_head(self) -> Self:
        if self.head and self.head <= self.hole:
            raise InputError(f"a head of {self.head} would pass through its hole of {LENGTH(self.hole)}.")
        return self

    @property
    def d(self) -> float:
        return self.size

    @property
    def hole(self) -> float:
        return bolts.hole(self.d, oversized=self.holes == "oversized")

    @property
    def sheets(self) -> Pair:
        return self.shear_planes * self.plies[0], self.plies[1]

    @property
    def _stresses(self) -> bolts.Stresses:
        return bolts.stresses(self.grade, self.d, threads_excluded=self.threads_excluded)

    @property
    def _area(self) -> float:
        return math.pi * self.d**2 / 4

    def _slope(self) -> float:
        # In double shear, each half of the inside sheet makes a lap with one outside sheet.
        planes = self.shear_planes
        return planes * screws.zaharia_dubina_stiffness(self.plies[0], self.plies[1] / planes, self.d)

    def _shear(self, fu: Pair, basis: Basis) -> Iterator[Strength]:
        yield min((self._bearing(ply, fu[ply], basis) for ply in (0, 1)), key=lambda strength: strength.nominal)
        if self.hole_deformation:
            working = self._working()
            each = zip((self.shear_planes, 1), self.plies, fu, strict=True)
            Pnb = min(count * bolts.bearing_with_deformation(self.d, t, Fu) for count, t, Fu in each)
            working.line("Pnb", "(4.64·t/in + 1.53)·d·t·Fu, of the weaker side", FORCE(Pnb))
            yield self._of_all(working, "bearing with hole deformation", "J3.3.2", bolts.DEFORMATION, basis)
        if basis != "LSD":
            yield self._shank("v", self._stresses.Fnv, self.shear_planes, "bolt shear", basis)

    def _bearing(self, ply: int, Fu: float, basis: Basis) -> Strength:
        t, working, oversized = self.plies[ply], self._working(), self.holes == "oversized"
        inside = self.shear_planes == 2 and ply == 1
        if not bolts.THINNEST * 0.999 <= t <= bolts.THICKEST * 1.001:
            text = f"{STANDARD} J3.3 covers bearing in sheets of 0.024 to 0.1875 in, not {t}."
            working.notes.append(Note("warning", text))
        C = working.line("C", f"for d/t = {self.d / t:.1f}", bolts.bearing_factor(self.d, t, oversized=oversized))
        mf = bolts.modification_factor(inside=inside, washers=self.washers, oversized=oversized)
        working.line("mf", "by sheet, hole and washers", mf, "Table J3.3.1-2")
        working.line("t", f"of ply {ply + 1}, all its sheets together", LENGTH(self.sheets[ply]))
        working.line("Pnb", "C·mf·d·t·Fu", FORCE(C * mf * self.d * self.sheets[ply] * Fu))
        return self._of_all(working, "bearing", "J3.3.1", bolts.BEARING, basis)

    def _shank(self, sense: str, stress: float, planes: int, limit_state: str, basis: Basis) -> Strength:
        working = Working()
        working.line("Ab", "π·d²/4", AREA(self._area))
        working.line(f"Fn{sense}", f"grade {self.grade}", STRESS(stress), "Table J3.4-1")
        working.line(f"Pn{sense}", f"{'2·' * (planes - 1)}Ab·Fn{sense}", FORCE(planes * self._area * stress))
        return self._of_all(working, limit_state, "Appendix A, J3.4", bolts.SHANK, basis)

    def in_tension(self, basis: Basis) -> Iterator[Strength]:
        if basis != "LSD":
            yield self._shank("t", self._stresses.Fnt, 1, "bolt tension", basis)
        if self.head:
            working, dw = self._working(), min(self.head, screws.WIDEST_HEAD)
            outside = list(zip(self.plies, self.design_fu, strict=True))[: 3 - self.shear_planes]
            Pnov = min(screws.pull_over(t, dw, Fu) for t, Fu in outside)
            working.line("Pnov", f"1.5·t·dw·Fu, dw = {LENGTH(dw)}, of the weaker outside sheet", FORCE(Pnov))
            working.notes.append(_PULL_OVER)
            yield self._of_all(working, "pull-over", "J4.4.2", screws.FACTORS, basis)

    def _together(self, member: str, shear: float, tension: float, basis: Basis, when: str) -> Iterator[Check]:
        """F'nt = 1.3 Fnt − Fnt fv/(φ Fnv), written as a sum so that it stays finite under any shear."""
        if basis == "LSD":
            return
        working, (Fnt, Fnv), area = Working(), self._stresses, self.count * self._area
        fv = working.line("fv", "shear stress", STRESS(shear / (self.shear_planes * area)))
        ft = working.line("ft", "tensile stress", STRESS(tension / area))
        working.line("sum", f"fv/Fnv + ft/Fnt, Fnv = {STRESS(Fnv)}, Fnt = {STRESS(Fnt)}", fv / Fnv + ft / Fnt)
        yield interaction(member, "shear and bolt tension", "Appendix A, J3.4", working, 1.3, bolts.SHANK, basis, when)

    def _left_out(self, shear: float, tension: float, basis: Basis) -> Iterator[tuple[str, str, float]]:
        if basis == "LSD":
            yield "bolt shear", _NOT_FOR_CANADA, shear
            yield "bolt tension", _NOT_FOR_CANADA, tension
        if not self.head:
            yield "pull-over", "Give the diameter of the bolt's `head`, nut or washer.", tension
        if self.count > 1:
            yield "block shear", "It depends on the bolts' pattern in the sheet (J6.3).", shear

    def describe(self) -> Result:
        notes = [
            Note("assumption", "A bolt is elastic, then perfectly plastic, without pinching."),
            Note("warning", f"A bolt's slip in its hole, up to {LENGTH(self.hole - self.d)}, is not modelled."),
        ]
        notes += [] if self.stiffness else [Note("assumption", "A bolt's stiffness is Zaharia and Dubina's.")]
        return shown(self, f"{STANDARD} J3, nominal", *notes)


class BoltGroup(FastenerGroup):
    """A moment joint: bolts in any layout that turn about their centroid.

    >>> import coldframe as cf
    >>> bolt = cf.Bolt(size="1/2 in", grade="A307", plies="0.06 in", fu="65 ksi", washers=True)
    >>> joint = cf.BoltGroup(bolt=bolt, positions=[("0 in", "0 in"), ("10 in", "0 in")])
    >>> round(joint.strength_on("LRFD").available.to("kip*in"), 1)
    35.1
    """

    kind = "bolt-group"
    marker = "bolt"
    noun = "bolt"

    bolt: ForceSpring
    """One bolt: by the equations or from a test."""

    @property
    def fastener(self) -> Spring:
        return self.bolt
