"""A section in a grade of steel, on a strength basis: what every strength starts from."""

import math
from dataclasses import dataclass

from coldframe.capacity.basis import Basis, Working, checked_basis, expected_ratios, usual_fu
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError
from coldframe.results import Note
from coldframe.units import STRESS


@dataclass(frozen=True)
class Steel:
    """`Fy` and `Fu` are those that the equations use: on the expected basis, the specified ones times Ry and Rt."""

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
        Ry, Rt = expected_ratios(specified) if basis == "expected" else (1.0, 1.0)
        if basis == "expected":
            text = f"Expected strengths take Ry = {Ry} and Rt = {Rt} for {specified} steel (AISI S400)."
            notes += (Note("assumption" if Ry in (1.5, 1.1) else "unverified", text),)
        fu = section.fu or usual_fu(specified)
        return cls(section, basis, specified, STRESS(Ry * specified), fu and STRESS(Rt * fu), section.notes + notes)

    def working(self) -> Working:
        """A new calculation, opened with the yield stress."""
        working = Working()
        working.notes += self.notes
        working.line("Fy", "Ry × specified yield stress" if self.basis == "expected" else "yield stress", self.Fy)
        return working
