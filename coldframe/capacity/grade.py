"""From the stresses that a user states to those that design may use, AISI S100-16 section A3.1.3."""

from typing import NamedTuple

from coldframe.inputs import Spec
from coldframe.results import Note
from coldframe.units import KSI, STRESS

_GRADE_80 = 79.5 * KSI  # so that 550 MPa counts
_SHARE, _MOST_FY, _MOST_FU = 0.75, 60 * KSI, 62 * KSI
_TENSILE_STRENGTHS = {33: 45, 50: 65, 55: 70, 80: 82}  # ksi, by grade


class Stresses(NamedTuple):
    """The yield stress and the tensile strength for the equations, with a note if they are not the stated ones."""

    Fy: float
    Fu: float | None
    notes: tuple[Note, ...] = ()


class Graded(Spec):
    """An input with a yield stress, which can say what kind of steel and what kind of value that is."""

    ductile: bool = False
    """Whether a steel of 80 ksi or more stretches by 10 % or more, so that its stresses need no reduction (A3.1.3)."""
    measured: bool = False
    """Whether the stresses come from coupon tests, and so are used as they are."""

    def design_stresses(self, name: str, fy: float, fu: float | None = None) -> Stresses:
        """Of this steel, which notes call `name`."""
        return design_stresses(name, fy, fu, as_given=self.ductile or self.measured)


def usual_fu(fy: float) -> float | None:
    """The specified tensile strength of grades 33, 50, 55 and 80."""
    return next((fu * KSI for grade, fu in _TENSILE_STRENGTHS.items() if abs(fy / KSI - grade) < 0.75), None)


def design_stresses(name: str, fy: float, fu: float | None = None, *, as_given: bool = False) -> Stresses:
    """Sheet of 80 ksi or more has little ductility: it takes 75 % of Fy and of Fu, and at most 60 and 62 ksi.

    Without `fu`, that of the grade is used, if it is known.
    """
    fu = fu or usual_fu(fy)
    if as_given or fy < _GRADE_80:
        return Stresses(STRESS(fy), fu and STRESS(fu))
    Fy, Fu = STRESS(min(_SHARE * fy, _MOST_FY)), fu and STRESS(min(_SHARE * fu, _MOST_FU))
    text = (
        f"{name}: {STRESS(fy)} sheet is taken to have low ductility, so it is designed with Fy = {Fy}"
        f"{f' and Fu = {Fu}' if Fu else ''} (AISI S100-16 A3.1.3). If it is ductile, or these stresses were "
        "measured, give it `ductile = true` or `measured = true`."
    )
    return Stresses(Fy, Fu, (Note("assumption", text),))
