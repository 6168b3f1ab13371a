"""A section in a grade of steel, on a strength basis: what every strength starts from."""

import math
from dataclasses import dataclass

from coldframe.capacity.basis import Basis, Working, checked_basis, expected_ratios
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError
from coldframe.results import Note
from coldframe.units import STRESS


@dataclass(frozen=True)
class Steel:
    """`Fy` and `Fu` are those that the equations use: reduced for grade 80, and times Ry and Rt if expected."""

    section: Section
    basis: Basis
    specified: float
    Fy: float
    Fu: float | None
    notes: tuple[Note, ...]

    @classmethod
    def of(cls, section: Section, fy: float | None, basis: Basis) -> "Steel":
        if fy is not None and not 0 < fy < math.inf:
            raise InputError(f"the yield stress must be above zero, not {fy}.")
        basis = checked_basis(basis)
        specified, notes = section.yield_stress(fy)
        if section.fu and section.fu < specified:
            raise InputError(f"fu of {section.name} ({section.fu}) is below its yield stress ({specified}).")
        Fy, Fu, reduced = section.design_stresses(section.name, specified, section.fu)
        is_raised = basis == "expected" and not section.measured
        Ry, Rt = expected_ratios(specified) if is_raised else (1.0, 1.0)
        if is_raised:
            text = f"Expected strengths take Ry = {Ry} and Rt = {Rt} for {specified} steel (AISI S400)."
            notes += (Note("assumption", text),)
        return cls(section, basis, specified, STRESS(Ry * Fy), Fu and STRESS(Rt * Fu), section.notes + notes + reduced)

    @property
    def is_reduced(self) -> bool:
        """Whether A3.1.3 lowered its stresses, for want of ductility."""
        return self.Fy < self.specified

    def working(self) -> Working:
        """A new calculation, opened with the yield stress."""
        working = Working()
        working.notes += self.notes
        source = "yield stress" if self.Fy == self.specified else f"from a specified {self.specified}, as noted"
        working.line("Fy", source, self.Fy)
        return working
