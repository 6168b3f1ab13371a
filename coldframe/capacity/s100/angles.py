"""Plain equal-leg angles in compression, for which the ordinary Direct Strength curves are unsafe.

Dinis and Camotim, "Proposal to Improve the DSM Design of Cold-Formed Steel Angle Columns", Wei-Wen Yu International
Specialty Conference on Cold-Formed Steel Structures, 2018. The method is not part of AISI S100-16.
"""

import math
from dataclasses import replace

from coldframe.capacity.basis import COMPRESSION, Strength, Working, factors_within_limits
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.global_buckling import Bracing
from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections.section import Section
from coldframe.capacity.steel import Steel
from coldframe.results import Note
from coldframe.units import FORCE, LENGTH, STRESS

_SOURCE = "Dinis and Camotim (2018)"


def is_plain_angle(section: Section) -> bool:
    return len(section.profile.corners) == 3


def is_lipped_angle(section: Section) -> bool:
    """Two legs, each with a shorter lip."""
    widths = section.profile.sharp.widths
    return len(widths) == 4 and bool(widths[[0, -1]].max() < widths[1:3].min() / 2)


def angle_strength(
    *, b: float, t: float, L: float, A: float, Fy: float, pinned: bool, E: float = dsm.E, working: Working | None = None
) -> float:
    """Pn for legs of centreline width b. Ends are fixed, or `pinned` about the minor axis alone."""
    line = (working or Working()).line
    stiffness = math.pi**2 * E / (L / 2) ** 2
    fbt = line("fbt", "G·t²/b² + π²E·t²/(12(L/2)²)", STRESS(E / 2.6 * (t / b) ** 2 + stiffness * t**2 / 12))
    fbf = line("fbf", "π²E·b²/(6(L/2)²)", STRESS(stiffness * b**2 / 6))
    root = math.sqrt((fbt + fbf) ** 2 - 2.5 * fbt * fbf)
    fcrft = line("fcrft", "0.8[fbt + fbf − √((fbt + fbf)² − 2.5·fbt·fbf)]", STRESS(2 * fbt * fbf / (fbt + fbf + root)))
    fbfm = line("fbfm", "π²E·b²/(24(KL)²)", STRESS(stiffness * b**2 / (96 if pinned else 24)))
    Pne = line("Pne", "the column curve, with Fcre = fbfm", FORCE(A * dsm.column_global(Fy, fbfm)), "E2")
    drop = line("Δ", "100(fbt − fcrft)/fbt", 100 * (fbt - fcrft) / fbt)
    slenderness = line("λ", "√(Pne/(A·fcrft))", math.sqrt(Pne / (A * fcrft)))
    alpha = line("α", "0.19Δ + 0.4 ≤ 0.97", min(0.19 * drop + 0.4, 0.97))
    eta = line("η", "0.014Δ + 0.15 ≤ 0.248", min(0.014 * drop + 0.15, 0.248))
    beta = line("β", "0.68/(λ − c)^d ≤ 1" if pinned else "fixed ends", _shift(slenderness, drop) if pinned else 1.0)
    r = math.pow(slenderness, -2 * alpha)
    if 1 / r <= 0.5 + math.sqrt(0.25 - eta):
        return line("Pn", "β·Pne", FORCE(beta * Pne))
    return line("Pn", "β·Pne·λ^(−2α)·(1 − η·λ^(−2α))", FORCE(beta * Pne * r * (1 - eta * r)))


def _shift(slenderness: float, drop: float) -> float:
    """What a pin-ended angle loses as its effective centroid moves."""
    c, d = 0.55 - 0.2 * drop, 0.72 + 0.08 * drop
    return min(1.0, 0.68 / math.pow(slenderness - c, d)) if slenderness > c else 1.0


def angle_compression(steel: Steel, length: float, bracing: Bracing, working: Working) -> Strength:
    """The ends count as fixed only if every effective length factor is 0.5."""
    profile = steel.section.profile
    first, second = profile.sharp.widths
    if not math.isclose(first, second, rel_tol=0.02) or abs(profile.turns[0] - math.pi / 2) > 0.05:
        raise NotCovered("a plain angle in compression is modelled only with equal legs at a right angle.")
    factors = (bracing.kx, bracing.ky, bracing.kt)
    pinned = max(factors) > 0.5
    L = max(bracing.effective_lengths(length)) * (1 if pinned else 2)
    if not L:
        raise NotCovered("the method for a plain angle in compression needs an unbraced length above zero.")
    ends = "pinned about the minor axis, and otherwise fixed" if pinned else "fixed"
    working.notes.append(Note("method", f"{steel.section.name}: by {_SOURCE}, not AISI S100. Its ends are {ends}."))
    b = working.line("b", "centreline width of a leg", LENGTH((first + second) / 2))
    working.line("L", "unbraced length", LENGTH(L))
    A = steel.section.properties.A
    angle_strength(b=b, t=profile.thickness, L=L, A=A, Fy=steel.Fy, pinned=pinned, working=working)
    resistance = factors_within_limits(COMPRESSION, steel.section, steel.specified, working)
    strength = working.conclude("compression, flexural-torsional buckling", "", resistance, steel.basis)
    return replace(strength, clause=_SOURCE)
