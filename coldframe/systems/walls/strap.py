"""A flat strap: its steel, its strength, and the rules that make it yield before it breaks."""

import math
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from coldframe.capacity.basis import DESIGN_BASES, RUPTURE, YIELDING, Basis, Strength, Working, expected_ratios
from coldframe.capacity.grade import Graded, usual_fu
from coldframe.capacity.s100.dsm import E
from coldframe.connections.roles import acting, cited, is_quantity
from coldframe.connections.strength import design_strength
from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Distance, Length, Stress, Thickness, YieldStress, usual
from coldframe.results import Check, Note, Result, Step, Unchecked
from coldframe.systems.load_path import Finding, gathered
from coldframe.systems.system import demand_factor
from coldframe.units import AREA, FORCE, STIFFNESS

_DUCTILITY = "AISI S400 E3.4.1"
_LEAST_HARDENING = 1.2  # Rt·Fu over Ry·Fy, of a strap with holes
Ratio = Annotated[float, Field(ge=1, le=2)]


def _end(value: object) -> object:
    if not is_quantity(value):
        return acting(Spring.model_validate(value), rotational=False)
    if (stiffness := STIFFNESS.parse(value)) <= 0:
        raise InputError(f"this must be above zero, not {stiffness}.")
    return stiffness


class Strap(Graded):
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
    yields_in_tests: bool = False
    """Whether cyclic tests have shown that this strap yields before it breaks at its screws."""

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

    @property
    def _net_area(self) -> float:
        return (self.width - (self.holes or 0)) * self.thickness

    @property
    def breaking_force(self) -> float:
        """The expected strength of its net section, or its connection's peak."""
        held = self.connection.law().peak[1] if isinstance(self.connection, Spring) else math.inf
        return min(self.Rt * self.Fu * self._net_area, held)

    def _connection(self, basis: Basis) -> Strength | None:
        return design_strength(self.connection, basis) if isinstance(self.connection, Spring) else None

    def strengths(self, basis: Basis) -> list[Strength]:
        """In tension: by yield, by its connection, and by rupture where that can come first."""
        Fy, Fu, notes = self.design_stresses("the strap", self.fy, self.Fu)
        states = [("yield", "D2", "Ag·Fy", self.area * Fy, YIELDING)]
        if Fu and self.Rt * self.Fu * self._net_area < self.expected_yield:
            states.append(("rupture", "D3", "An·Fu", self._net_area * Fu, RUPTURE))
        found = []
        for state, clause, formula, Tn, factors in states:
            working = Working()
            working.notes += notes
            working.line("Tn", formula, FORCE(Tn))
            found.append(working.conclude(state, clause, factors, basis))
        return [*found, *filter(None, [self._connection(basis)])]

    def ductility(self, basis: Basis) -> Result:
        """That the strap yields before it, or its connection, breaks."""
        demand, rupture = FORCE(self.expected_yield), FORCE(self.Rt * self.Fu * self._net_area)
        pull = Step("T", f"Ry·Fy·Ag, Ry = {self.Ry:g}", demand)
        steps = (pull, Step("An", "net area", AREA(self._net_area)), Step("Tu", f"Rt·Fu·An, Rt = {self.Rt:g}", rupture))
        state = "net section fracture before yield"
        found: list[Finding] = [
            Check(member="strap", limit_state=state, clause=_DUCTILITY, demand=demand, capacity=rupture, steps=steps)
        ]
        if self.holes is None:
            found.append(Unchecked(member="strap holes", limit_state="net section", reason="Give the strap's `holes`."))
        if self._needs_tests and basis in DESIGN_BASES:
            state = "Rt·Fu/(Ry·Fy) of a screwed strap"
            found.append(
                Check(
                    member="strap",
                    limit_state=state,
                    clause=_DUCTILITY,
                    demand=_LEAST_HARDENING,
                    capacity=self._reserve,
                )
            )
        required = FORCE(demand_factor(basis) * demand)
        if held := self._connection(basis):
            check = held.check("strap", required)
            found.append(replace(check, limit_state="connection failure before yield", steps=(pull, *check.steps)))
        else:
            reason = "Give the strap a `connection` that has a strength."
            found.append(Unchecked(member="strap connection", limit_state="shear", reason=reason, demand=required))
        reason = "A gusset, and what fixes it to the chord and the track, is not described."
        return gathered([*found, Unchecked(member="gussets", limit_state="tension", reason=reason, demand=required)])

    @property
    def _reserve(self) -> float:
        return self.Rt * self.Fu / (self.Ry * self.fy)

    @property
    def _needs_tests(self) -> bool:
        return self.holes != 0 and self._reserve < _LEAST_HARDENING and not self.yields_in_tests

    def describe(self) -> Result:
        notes = [Note("assumption", f"Straps yield at Ry = {self.Ry:g} times fy, keep their stretch and go slack.")]
        if self.holes is None:
            notes.append(Note("warning", "The strap's net section is taken as its gross one. Give its `holes`."))
        if self._needs_tests:
            text = f"Rt·Fu/(Ry·Fy) is {self._reserve:.2f}. Below 1.2, {_DUCTILITY} asks for tests of a screwed strap."
            notes.append(Note("warning", f'{text} Give holes = "0 in" for a welded one, or `yields_in_tests`.'))
        if self.connection is None:
            notes.append(Note("assumption", "Strap connections are rigid. See `connection`."))
        spring = cited("strap connection", self.connection) if isinstance(self.connection, Spring) else Result()
        return Result(notes=tuple(notes)) | spring
