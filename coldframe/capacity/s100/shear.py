"""Shear strength of webs, AISI S100-16 sections G2 and G3."""

import math
from dataclasses import replace
from typing import Literal, get_args

from coldframe.capacity.basis import SHEAR, SHEAR_SUPPLEMENT_3, Strength, Working, factors_within_limits
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections.section import Holes
from coldframe.capacity.steel import Steel
from coldframe.results import Note
from coldframe.units import FORCE, INCH, LENGTH

Edition = Literal["S100-16", "S100-16/S3"]
EDITIONS: tuple[Edition, ...] = get_args(Edition)


def buckling_coefficient(aspect: float = math.inf) -> float:
    """kv for stiffeners spaced at `aspect` times the flat depth, section G2.3."""
    return 4 + 5.34 / aspect**2 if aspect <= 1 else 5.34 + 4 / aspect**2


def buckling_force(h: float, t: float, kv: float, E: float = dsm.E) -> float:
    """Vcr of a web of flat depth h, section G2.3."""
    return kv * math.pi**2 * E * t**3 / (12 * (1 - dsm.NU**2) * h)


def hole_factor(h: float, t: float, dh: float, *, circular: bool) -> float:
    """qs for a hole of depth dh at mid-depth, section G3."""
    c = h / 2 - dh / (2.83 if circular else 2)
    if c < 5 * t:
        raise NotCovered("these holes leave less than five thicknesses of web each side, which G3 does not cover.")
    return min(1.0, c / (54 * t))


def shear(steel: Steel, stiffener_spacing: float | None = None, edition: Edition = "S100-16") -> Strength:
    """Of all webs together, for a force along y. Supplement 3 is lower for all but slender webs, and a note says so."""
    later = _shear(steel, stiffener_spacing, supplement=True)
    if edition == "S100-16/S3":
        return replace(later, clause=later.clause.replace("S100-16", edition))
    strength = _shear(steel, stiffener_spacing, supplement=False)
    if later.available >= 0.99 * strength.available:
        return strength
    text = f"{steel.section.name}: shear is by {dsm.STANDARD} as first issued. Its Supplement 3 gives {later.available}"
    return replace(strength, notes=(*strength.notes, Note("method", f"{text} in place of {strength.available}.")))


def _shear(steel: Steel, stiffener_spacing: float | None, *, supplement: bool) -> Strength:
    section, working = steel.section, steel.working()
    profile = section.profile
    if not profile.webs:
        raise NotCovered(f"shear is modelled for flat upright webs between two flanges, and {section.name} has none.")
    h = working.line("h", "flat depth of the web", LENGTH(profile.flats[profile.webs].min()))
    t = working.line("t", "thickness", LENGTH(profile.thickness))
    Vy = working.line("Vy", "0.6·Fy·h·t", FORCE(0.6 * steel.Fy * h * t))
    spacing = f"stiffeners every {LENGTH(stiffener_spacing)}" if stiffener_spacing else "no stiffeners"
    kv = working.line("kv", spacing, buckling_coefficient((stiffener_spacing or math.inf) / h))
    Vcr = working.line("Vcr", "kv·π²E·t³/(12(1 − ν²)h)", FORCE(buckling_force(h, t, kv)), "G2.3")
    slenderness = working.line("λv", "√(Vy/Vcr)", math.sqrt(Vy / Vcr))
    if stiffener_spacing and stiffener_spacing <= 2 * h:
        clause, web = "G2.2", dsm.shear_stiffened(Vy, Vcr)
        formula = "Vy, as λv ≤ 0.776" if slenderness <= 0.776 else "[1 − 0.15(Vcr/Vy)^0.4]·(Vcr/Vy)^0.4·Vy"
    elif supplement:
        clause, web = "G2.1", dsm.shear_supplement_3(Vy, Vcr)
        formula = "Vy, as λv ≤ 0.587" if slenderness <= 0.587 else "[1 − 0.25(Vcr/Vy)^0.65]·(Vcr/Vy)^0.65·Vy"
    else:
        clause, web = "G2.1", dsm.shear_unstiffened(Vy, Vcr)
        formula = ("Vy, as λv ≤ 0.815", "0.815√(Vcr·Vy)", "Vcr, as λv > 1.227")[
            (slenderness > 0.815) + (slenderness > 1.227)
        ]
    working.line("Vw", formula, FORCE(web), clause)
    webs = len(profile.webs) * section.count
    if section.holes:
        clause, web = "G3", web * _holes(section.holes, h, t, working)
    working.line("Vn", f"{f'{webs}·' * (webs > 1)}{'qs·' * bool(section.holes)}Vw", FORCE(webs * web))
    usual = SHEAR_SUPPLEMENT_3 if supplement else SHEAR
    factors = factors_within_limits(usual, section, steel.specified, working, web_in_bending=True)
    return working.conclude("shear", clause, factors, steel.basis)


def _holes(holes: Holes, h: float, t: float, working: Working) -> float:
    largest = (6, 6) if holes.circular else (2.5, 4.5)
    limits = {
        "dh/h ≤ 0.7": holes.depth / h / 0.7,
        "h/t ≤ 200": h / t / 200,
        "18 in clear between holes": 18 * INCH / (holes.spacing - holes.extent),
        f"holes at most {largest[0]} by {largest[1]} in": max(holes.depth / largest[0], holes.extent / largest[1])
        / INCH,
    }
    if broken := [limit for limit, share in limits.items() if share > 1.005]:
        working.notes.append(Note("warning", f"The shear rule for holes (G3) is used beyond: {'; '.join(broken)}."))
    if holes.depth > 0.4 * h:
        text = "With holes over 0.4 of the web's depth, tests of stiffened webs reached only 0.6 to 0.9 of G3."
        working.notes.append(Note("method", text))
    formula = f"c/(54t) ≤ 1, c = h/2 − dh/{2.83 if holes.circular else 2}"
    return working.line("qs", formula, hole_factor(h, t, holes.depth, circular=holes.circular), "G3")
