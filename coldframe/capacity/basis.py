"""From a nominal strength to the one that a check uses: the basis, its factors, and the limits on their use."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from coldframe.capacity.s100.dsm import STANDARD
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError, suggest
from coldframe.results import Check, Draw, Note, Step
from coldframe.units import KSI, Quantity, significant

Basis = Literal["nominal", "expected", "LRFD", "ASD", "LSD"]
Cause = Literal["", "yield", "global", "local", "distortional"]
DESIGN_BASES: tuple[Basis, ...] = ("LRFD", "ASD", "LSD")


def alpha(basis: Basis) -> float:
    """α of AISI S100-16 C1.1: a second-order analysis is made at α times the loads, and its results divided by α."""
    return 1.6 if basis == "ASD" else 1.0


class Factors(NamedTuple):
    """φ for LRFD, Ω for ASD and φ for LSD."""

    LRFD: float
    ASD: float
    LSD: float

    def of(self, basis: Basis) -> float:
        """What multiplies the nominal strength."""
        return {"LRFD": self.LRFD, "ASD": 1 / self.ASD, "LSD": self.LSD}.get(basis, 1.0)

    def formula(self, symbol: str, basis: Basis) -> str:
        return {
            "LRFD": f"φ·{symbol}, φ = {self.LRFD:.2f}",
            "ASD": f"{symbol}/Ω, Ω = {self.ASD:.2f}",
            "LSD": f"φ·{symbol}, φ = {self.LSD:.2f}",
        }.get(basis, f"{symbol}, with no resistance factor")


YIELDING = Factors(0.90, 1.67, 0.90)  # D2
RUPTURE = Factors(0.75, 2.00, 0.75)  # D3
COMPRESSION = Factors(0.85, 1.80, 0.80)  # E2 to E4
FLEXURE = Factors(0.90, 1.67, 0.90)  # F2 to F4
SHEAR = Factors(0.95, 1.60, 0.80)  # G2
SHEAR_SUPPLEMENT_3 = Factors(0.90, 1.67, 0.75)
RATIONAL_ANALYSIS = Factors(0.80, 2.00, 0.75)  # A1.2


@dataclass(frozen=True, kw_only=True)
class Strength:
    """The strength in one limit state, with its working. `available` is on the chosen basis."""

    limit_state: str
    clause: str
    basis: Basis
    nominal: Quantity
    available: Quantity
    steps: tuple[Step, ...]
    notes: tuple[Note, ...] = ()
    figures: Mapping[str, Draw] = field(default_factory=dict, compare=False, repr=False)
    cause: Cause = ""  # the mode that takes the most from a member's strength
    remedy: str = ""  # what would raise it

    def advice(self, *, fails: bool) -> tuple[Note, ...]:
        """The remedy, where it is of use: to a check that fails, or where bracing alone would help."""
        is_useful = self.remedy and (fails or self.cause == "global")
        return (Note("warning" if fails else "method", self.remedy),) if is_useful else ()

    def __getitem__(self, symbol: str) -> float:
        """The value of one line of the working, as in `strength["Pnl"]`."""
        return {step.symbol: step.value for step in self.steps}[symbol]

    def check(self, member: str, demand: float, where: str = "", when: str = "") -> Check:
        """This strength against a demand of the same kind, given as a magnitude."""
        return Check(
            member=member, limit_state=self.limit_state, clause=self.clause, demand=self.nominal.kind(demand),
            capacity=self.available, basis=self.basis, where=where, when=when, steps=self.steps,
            notes=self.notes + self.advice(fails=demand > self.available), figures=self.figures,
        )  # fmt: skip


class Working:
    """A calculation as it is written out."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.notes: list[Note] = []
        self.figures: dict[str, Draw] = {}

    def line(self, symbol: str, formula: str, value: float, clause: str = "") -> float:
        self.steps.append(Step(symbol, formula, value, clause))
        return value

    def conclude(self, limit_state: str, clause: str, factors: Factors, basis: Basis, cause: Cause = "") -> Strength:
        """Apply the factors to the last line, which is the nominal strength."""
        symbol, nominal = self.steps[-1].symbol, self.steps[-1].value
        assert isinstance(nominal, Quantity)
        available = nominal.kind(nominal * factors.of(basis))
        self.line(symbol.replace("n", "a", 1), factors.formula(symbol, basis), available)
        return Strength(
            limit_state=limit_state, clause=f"{STANDARD} {clause}", basis=basis, nominal=nominal, available=available,
            steps=tuple(self.steps), notes=tuple(dict.fromkeys(self.notes)), figures=self.figures, cause=cause,
        )  # fmt: skip


def governing_mode(yielding: float, overall: float, local: float, distortional: float) -> tuple[Cause, int, float]:
    """What governs, the place of the least strength among the last three, and that strength.

    The local strength starts from the global one, so of those two the cause is the one that takes the greater share.
    """
    least, place = min((overall, 0), (local, 1), (distortional, 2))
    if place == 2:
        return "distortional", place, least
    if overall < yielding and overall / yielding <= least / overall:
        return "global", place, least
    return "local" if place else "yield", place, least


def checked_basis(basis: str) -> Basis:
    """The basis, in whatever case it was typed."""
    known: dict[str, Basis] = {choice.lower(): choice for choice in get_args(Basis)}
    if basis.lower() not in known:
        raise InputError(f"'{basis[:60]}' is not a strength basis. {suggest(basis, known.values())}")
    return known[basis.lower()]


def expected_ratios(fy: float) -> tuple[float, float]:
    """Ry and Rt of sheet steel by its specified yield stress, AISI S400 Table A3.2-1. 340 MPa is grade 50."""
    rows = ((37, (1.5, 1.2)), (40, (1.4, 1.1)), (49, (1.3, 1.1)))
    return next((ratios for below, ratios in rows if fy < (below - 0.2) * KSI), (1.1, 1.1))


def exceeded_limits(section: Section, fy: float, *, web_in_bending: bool) -> list[str]:
    """The limits of Table B4.1-1 on the Direct Strength Method that a section lies outside."""
    profile = section.profile
    slenderness, widths = profile.flats / profile.thickness, profile.sharp.widths
    found: list[tuple[str, float, float]] = [
        ("w/t of an unstiffened element", slenderness[[0, -1]].max(), 60),
        ("w/t of a stiffened element", slenderness.max(), 500),
        ("R/t", profile.inside_radius / profile.thickness, 20),
        ("Fy in ksi", fy / KSI, 95),
    ]
    if web_in_bending and profile.webs:
        found.append(("h/t of a web in bending", slenderness[profile.webs].max(), 300))
    if len(widths) > 3 and profile.form != "hat":
        found.append(("b/t of an edge-stiffened element", slenderness[[1, -2]].max(), 160))
    if len(widths) in (4, 5) and profile.form != "hat":
        lips, flanges = widths[[0, -1]] + profile.thickness / 2, widths[[1, -2]] + profile.thickness
        found.append(("lip over flange", (lips / flanges).max(), 0.7))
    return [f"{name} is {significant(value, 3)}, over {limit}" for name, value, limit in found if value > limit * 1.001]


def factors_within_limits(
    usual: Factors, section: Section, fy: float, working: Working, *, web_in_bending: bool = False
) -> Factors:
    """The usual factors, or those of rational analysis with a note of why."""
    if not (exceeded := exceeded_limits(section, fy, web_in_bending=web_in_bending)):
        return usual
    text = f"{section.name} is outside {STANDARD} Table B4.1-1 ({'; '.join(exceeded)}), so its design strengths"
    working.notes.append(Note("warning", f"{text} take the lower factors of rational analysis (A1.2)."))
    return RATIONAL_ANALYSIS
