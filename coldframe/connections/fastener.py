"""What screws and bolts share: two plies, a spring, rupture of the sheet (J6), and the checks under given forces."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from coldframe.capacity.basis import Basis, Factors, Strength, Working
from coldframe.capacity.grade import Graded
from coldframe.capacity.s100.dsm import STANDARD
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import ElasticPlastic, Fracturing, Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Length, Stiffness, Stress, Thickness, usual
from coldframe.results import Check, Note, Result, Step, Unchecked
from coldframe.units import AREA, FORCE, LENGTH

BOTH = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value, value))
_Ply = Annotated[Thickness, usual("0.01 in", "0.5 in")]
_Tensile = Annotated[Stress, usual("30 ksi", "130 ksi")]
_Count = Annotated[int, Field(ge=1, le=1000)]
RATIONAL_CONNECTION = Factors(0.55, 3.00, 0.50)  # AISI S100-16 A1.2
Pair = tuple[float, float]


class Fastener(Spring, Graded):
    """Screws or bolts that share a load equally: elastic, then perfectly plastic."""

    chapter: ClassVar[str]  # of AISI S100
    rupture: ClassVar[Factors]  # Table J6-1

    plies: Annotated[tuple[_Ply, _Ply], BOTH]
    """The design thickness of the sheet under the head, then of the other; or one for both."""
    fu: Annotated[tuple[_Tensile, _Tensile], BOTH]
    """The tensile strength of each sheet, or one for both."""
    count: _Count = 1
    """How many such fasteners slip together."""
    stiffness: Stiffness | None = None
    """Of one fastener, in place of the equation's."""
    fails_at: Length | None = None
    """The slip at which the fastener is lost. Without it the fastener keeps its strength for ever."""
    spacing: Length | None = None
    """The least distance between centres."""
    edge_distance: Length | None = None
    """From a centre to the nearest edge beside the force."""
    end_distance: Length | None = None
    """From a centre to the end that the force pulls toward, in either sheet. With it, tear-out is checked."""
    width: Length | None = None
    """Of flat sheets that the shear puts in tension. With it, their net section is checked."""
    across: _Count | None = None
    """How many holes lie in one line across that width; by default all of them."""

    @model_validator(mode="after")
    def _leaves_steel(self) -> Self:
        if self.across and (self.width is None or self.across > self.count):
            raise InputError("`across` needs a `width`, and cannot be more than the `count`.")
        if self.width and self.width <= (holes := (self.across or self.count) * self.hole):
            raise InputError(f"holes of {LENGTH(holes)} in all leave nothing of a width of {self.width}. See `across`.")
        if min(2 * (self.end_distance or math.inf), self.spacing or math.inf) <= self.hole:
            raise InputError(f"holes of {LENGTH(self.hole)} would run into each other or off the sheet's end.")
        self.law()
        return self

    @property
    @abstractmethod
    def d(self) -> float:
        """The nominal diameter."""

    @property
    def hole(self) -> float:
        return self.d

    @property
    def sheets(self) -> Pair:
        """The thickness of steel that carries the shear to each side."""
        return self.plies

    @abstractmethod
    def _slope(self) -> float:
        """The stiffness of one fastener by its equation."""

    @abstractmethod
    def _shear(self, fu: Pair, basis: Basis) -> Iterator[Strength]:
        """Of the fasteners and the sheet that bears on them."""

    @abstractmethod
    def in_tension(self, basis: Basis) -> Iterator[Strength]:
        """The strength in each limit state of tension that the inputs allow."""

    @abstractmethod
    def _together(self, member: str, shear: float, tension: float, basis: Basis, when: str) -> Iterator[Check]:
        """Under both forces at once."""

    @abstractmethod
    def _left_out(self, shear: float, tension: float, basis: Basis) -> Iterator[tuple[str, str, float]]:
        """Each limit state that the inputs do not allow, with the reason and its demand."""

    def law(self) -> Law:
        strength = min(each.nominal for each in self._in_shear(self.fu, "nominal"))
        intact = ElasticPlastic(self.count * (self.stiffness or self._slope()), float(strength))
        return Fracturing(intact, -self.fails_at, self.fails_at) if self.fails_at else intact

    def in_shear(self, basis: Basis) -> list[Strength]:
        """The strength in each limit state of shear that the inputs allow."""
        strengths = self._in_shear(self.design_fu, basis)
        if (lost := self.law().peak[1]) < 0.999 * min(each.nominal for each in strengths):
            working = Working()
            working.line("Pn", "stiffness times the slip at which it is lost, `fails_at`", FORCE(lost))
            strengths.append(working.conclude("fracture before yield", "A1.2", RATIONAL_CONNECTION, basis))
        return strengths

    def strength_on(self, basis: Basis) -> Strength:
        return min(self.in_shear(basis), key=lambda strength: strength.available)

    def under(self, member: str, basis: Basis, *, shear: float = 0.0, tension: float = 0.0, when: str = "") -> Result:
        """Every limit state under the whole connection's forces, in N, each as a check or as unchecked."""
        shear, tension = abs(shear), max(tension, 0.0)
        checks = [each.check(member, shear, when=when) for each in self.in_shear(basis)] if shear else []
        checks += [each.check(member, tension, when=when) for each in self.in_tension(basis)] if tension else []
        checks += self._together(member, shear, tension, basis, when) if shear and tension else []
        unchecked = [
            Unchecked(member=member, limit_state=state, reason=reason, demand=FORCE(demand))
            for state, reason, demand in (*self._left_out(shear, tension, basis), *self._rupture_left_out(shear))
            if demand
        ]
        return Result(checks=(*checks, *self._detailing(member, tension)), unchecked=tuple(unchecked))

    @property
    def design_fu(self) -> Pair:
        """Sheet with the tensile strength of grade 80 is taken to be of that grade."""
        first, second = (self.design_stresses("", fu, fu).Fu or fu for fu in self.fu)
        return first, second

    def _working(self) -> Working:
        working = Working()
        if self.design_fu != self.fu:
            text = (
                f"A {self.kind}'s sheet with fu = {max(self.fu)} is taken to be grade 80, and is designed at 75 % of "
                "it and at most 62 ksi (A3.1.3). If it is ductile, or fu was measured, give `ductile` or `measured`."
            )
            working.notes.append(Note("assumption", text))
        return working

    def _of_all(self, working: Working, limit_state: str, clause: str, factors: Factors, basis: Basis) -> Strength:
        """From a working whose last line is the nominal strength of one fastener."""
        if self.count > 1:
            one = working.steps[-1]
            working.line("Pn", f"{self.count} × {one.symbol}", FORCE(self.count * one.value))
        return working.conclude(limit_state, clause, factors, basis)

    def _in_shear(self, fu: Pair, basis: Basis) -> list[Strength]:
        strengths = list(self._shear(fu, basis))
        t, Fu = min(zip(self.sheets, fu, strict=True), key=math.prod)
        if self.end_distance:
            working = self._rupture_working(basis)
            clear = min(self.end_distance - self.hole / 2, (self.spacing or math.inf) - self.hole)
            working.line("enet", "clear distance to the end, or to the next hole", LENGTH(clear))
            working.line("Pnv", "0.6·Fu·2·t·enet", FORCE(0.6 * Fu * 2 * t * clear), "J6.1")
            strengths.append(self._of_all(working, "tear-out", "J6.1", self.rupture, basis))
        if self.width:
            working, across = self._rupture_working(basis), self.across or self.count
            Usl = working.line("Usl", "0.9 + 0.1·d/s", 0.9 + 0.1 * self.d * across / self.width, "Table J6.2-1")
            Ant = working.line("Ant", f"t·(width − {across}·dh)", AREA(t * (self.width - across * self.hole)))
            working.line("Pnt", "Fu·Usl·Ant", FORCE(Fu * Usl * Ant), "J6.2")
            strengths.append(working.conclude("net section rupture", "J6.2", self.rupture, basis))
        return strengths

    def _rupture_working(self, basis: Basis) -> Working:
        return self._working()

    def _rupture_left_out(self, shear: float) -> Iterator[tuple[str, str, float]]:
        if not self.end_distance:
            yield "tear-out", f"Give the {self.kind}'s `end_distance` (J6.1).", shear
        if not self.width:
            yield "net section rupture", f"Give the {self.kind} the `width` of a flat sheet (J6.2).", shear

    def _detailing(self, member: str, tension: float) -> Iterator[Check]:
        limits = (("spacing", self.spacing, 3, 1), ("edge distance", self.edge_distance, 1.5, 2))
        for name, given, diameters, number in (*limits, ("end distance", self.end_distance, 1.5, 2)):
            yield from at_least(member, name, f"{self.chapter}.{number}", diameters * self.d, given)


def at_least(member: str, name: str, clause: str, least: float, given: float | None) -> Iterator[Check]:
    """A failed check, if a dimension is under the least that is allowed by more than its rounding."""
    if given and given < 0.995 * least:
        yield Check(
            member=member, limit_state=f"least {name}", clause=f"{STANDARD} {clause}", demand=LENGTH(least),
            capacity=LENGTH(given),
        )  # fmt: skip


def interaction(
    member: str, limit_state: str, clause: str, working: Working, limit: float, factors: Factors, basis: Basis,
    when: str,
) -> Check:  # fmt: skip
    """From a working whose last line is a sum of forces over nominal strengths."""
    allowed = Step("limit", factors.formula(f"{limit:.2f}", basis), limit * factors.of(basis), clause)
    return Check(
        member=member, limit_state=limit_state, clause=f"{STANDARD} {clause}", demand=working.steps[-1].value,
        capacity=allowed.value, basis=basis, when=when, steps=(*working.steps, allowed), notes=tuple(working.notes),
    )  # fmt: skip
