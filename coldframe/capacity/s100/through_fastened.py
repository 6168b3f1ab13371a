"""A C or Z in compression with one flange screwed through to sheeting, AISI S100-16 section I6.2.3."""

import math

from coldframe.capacity.basis import Working
from coldframe.capacity.sections.section import Section
from coldframe.results import Note
from coldframe.units import FORCE, INCH, KIP, KSI

_LIMITS_UNVERIFIED = Note(
    "unverified",
    "I6.2.3 reproduces one example of the AISI manual, but its limits and the effect of the screws' place were not "
    "checked against AISI S100. It needs steel panels screwed every 12 in or less, and both flanges held at supports.",
)


def weak_axis_load(A: float, d: float, b: float, t: float, x: float) -> float:
    """Pn in kips, from inches: depth d, flange width b, and the screws' place x as a share of the flange."""
    C1, C2, C3 = 0.79 * x + 0.54, 1.17 * t + 0.93, 2.5 * b - 1.63 * d + 22.8
    return C1 * C2 * C3 * A


def through_fastened(section: Section, Fy: float, length: float, share: float, working: Working) -> float | None:
    """Pn for screws at this share of the flange's width from the web; None, with a note, outside the rule's limits."""
    profile = section.profile
    if not profile.channel or len(profile.corners) < 6 or section.count > 1 or section.holes:
        working.notes.append(_outside(section, ["a single lipped C or Z without holes"]))
        return None
    t, d = profile.thickness, section.depth
    b = profile.sharp.widths[[1, 3]].min() + t / 2 * (1 + math.tan(profile.turns[0] / 2))  # outside
    limits = {
        "t ≤ 0.125 in": t <= 0.125 * INCH,
        "a depth of 6 to 12 in": 5.999 <= d / INCH <= 12.001,
        "d/t from 70 to 170": 70 <= d / t <= 170,
        "d/b from 2.8 to 5": 2.8 <= d / b <= 5,
        "a flat flange of 16 to 50 thicknesses": 16 <= profile.flats[[1, 3]].max() / t <= 50,
        "Fy ≥ 33 ksi": Fy >= 32.9 * KSI,
        "a span of at most 33 ft": length <= 396.01 * INCH,
    }
    if broken := [limit for limit, holds in limits.items() if not holds]:
        working.notes.append(_outside(section, broken))
        return None
    working.notes.append(_LIMITS_UNVERIFIED)
    x = share if profile.channel == "Z" else 1 - share
    working.line("x", "screws from the web of a Z, or the lip of a C, over the flange width", x)
    Pn = KIP * weak_axis_load(section.properties.A / INCH**2, d / INCH, b / INCH, t / INCH, x)
    formula = "(0.79x + 0.54)(1.17t + 0.93)(2.5b − 1.63d + 22.8)·Ag, in kips and inches"
    return working.line("Pnw", formula, FORCE(Pn), "I6.2.3")


def _outside(section: Section, limits: list[str]) -> Note:
    text = f"{section.name}: I6.2.3 needs {'; '.join(limits)}. So the sheeting does not count in compression."
    return Note("warning", text)
