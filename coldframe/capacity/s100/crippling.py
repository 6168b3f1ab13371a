"""Web crippling and its interaction with bending, AISI S100-16 sections G5, G6 and H3."""

import math
import tomllib
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, Literal

from coldframe.capacity.basis import Factors, Strength, Working
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.member import MemberStrength
from coldframe.capacity.s100.dsm import STANDARD
from coldframe.capacity.sections.section import Section
from coldframe.capacity.steel import Steel
from coldframe.inputs import Distance, Length, Spec, usual
from coldframe.results import Check, Note, Step
from coldframe.units import FORCE, INCH, LENGTH, MOMENT, significant

LoadCase = Literal["EOF", "IOF", "ETF", "ITF"]  # at the end or in the interior; on one flange or on two
_INTERACTION = Factors(0.90, 1.70, 0.75)


class Bearing(Spec):
    """Where a flange bears on a support or under a load, with no web stiffener.

    >>> import coldframe as cf
    >>> cf.Member(section="600S162-54", length="10 ft", bearing={"length": "3 in"}).bearing.fastened
    True
    """

    length: Annotated[Length, usual("0.75 in", "12 in")]
    """Along the member."""
    fastened: bool = True
    """Whether the flange is fastened to what it bears on."""
    hole_distance: Distance = LENGTH.parse("10 in")
    """Clear distance to the nearest web hole, if the section has holes."""


def crippling_load(
    t: float, Fy: float, R: float, N: float, h: float, C: float, CR: float, CN: float, Ch: float
) -> float:
    """Pn of one upright web, section G5: inside radius R, bearing length N, flat depth h."""
    return C * t**2 * Fy * (1 - CR * math.sqrt(R / t)) * (1 + CN * math.sqrt(N / t)) * (1 - Ch * math.sqrt(h / t))


def web_reach(section: Section) -> float:
    """1.5h: a bearing whose edge is this near the member's end, or an opposing bearing, is affected by it."""
    return 1.5 * float(section.profile.flats[section.profile.webs].max(initial=0))


def load_case(section: Section, bearing: Bearing, from_end: float, *, opposed: bool = False) -> LoadCase:
    """For a bearing whose middle is `from_end` from the nearer end of the member, section G5.

    The interior coefficients for two fastened flanges hold only where 2.5h of the member lies beyond the bearing.
    """
    needed = web_reach(section) * (2.5 / 1.5 if opposed and bearing.fastened else 1)
    at_end = from_end - bearing.length / 2 <= needed
    return ("ETF" if at_end else "ITF") if opposed else ("EOF" if at_end else "IOF")


def web_crippling(steel: Steel, bearing: Bearing, case: LoadCase) -> Strength:
    """Of all webs together."""
    section, working = steel.section, steel.working()
    C, CR, CN, Ch, *factors, most_radius = _row(section, bearing, working)[case]
    t = working.line("t", "thickness", LENGTH(section.profile.thickness))
    h = working.line("h", "flat depth of the web", LENGTH(section.profile.flats[section.profile.webs].min()))
    R = working.line("R", "inside radius", LENGTH(section.profile.inside_radius))
    N = working.line("N", "bearing length", LENGTH(bearing.length))
    limits = [("R/t", R / t, most_radius), ("h/t", h / t, 200), ("N/t", N / t, 210), ("N/h", N / h, 2 / section.count)]
    broken = [f"{name} is {significant(value, 3)}, over {most:g}" for name, value, most in limits if value > most]
    if case == "ITF" and bearing.fastened and section.profile.channel == "C" and section.depth < 4.499 * INCH:
        broken.append("the depth is under 4.5 in")
    if broken:
        text = f"{section.name}: web crippling ({case}) is extrapolated beyond G5: {'; '.join(broken)}."
        working.notes.append(Note("warning", text))
    if CR * math.sqrt(R / t) >= 1 or Ch * math.sqrt(h / t) >= 1:
        raise NotCovered(f"G5 gives {section.name} no crippling strength ({'; '.join(broken)}). Stiffen the web.")
    formula = f"{C}·t²·Fy·(1 − {CR}√(R/t))(1 + {CN}√(N/t))(1 − {Ch}√(h/t))"
    web = working.line("Pw", formula, FORCE(crippling_load(t, steel.Fy, R, N, h, C, CR, CN, Ch)), "G5")
    if section.holes:
        web *= _hole_factor(section.holes.depth, h, bearing, case, working)
    working.line("Pn", f"{'2·' * (section.count > 1)}{'Rc·' * bool(section.holes)}Pw", FORCE(section.count * web))
    return working.conclude(f"web crippling, {case}", "G6" if section.holes else "G5", Factors(*factors), steel.basis)


def bending_and_crippling(
    member: MemberStrength, name: str, force: float, moment: float, crippling: Strength, *, nested: bool = False,
    where: str = "", when: str = "",
) -> Check:  # fmt: skip
    """Section H3 at a bearing. Check the force and the moment alone too: this can pass a web that is overloaded.

    Where two Z sections are `nested` in a lap, the forces are those on both, and both count.
    """
    share, limit = (0.86, 1.65) if nested else (0.88, 1.46) if member.section.count > 1 else (0.91, 1.33)
    factors, basis = _INTERACTION._replace(LSD=0.80) if nested else _INTERACTION, member.steel.basis
    Pn, Mnlo = ((1 + nested) * each for each in (crippling.nominal, member.local_moment(1 if moment >= 0 else -1)))
    demand, capacity = share * abs(force) / Pn + abs(moment) / Mnlo, limit * factors.of(basis)
    steps = (
        *crippling.steps[:-1],
        *([Step("Pn", "of both sections", FORCE(Pn))] if nested else []),
        Step("Mnlo", "local buckling without global buckling", MOMENT(Mnlo), "F3.2"),
        Step("P", "demand", FORCE(abs(force))),
        Step("M", "demand", MOMENT(abs(moment))),
        Step("sum", f"{share}·P/Pn + M/Mnlo", demand, "H3"),
        Step("limit", factors.formula(str(limit), basis), capacity, "H3"),
    )
    return Check(
        member=name, limit_state="bending and web crippling", clause=f"{STANDARD} H3", demand=demand,
        capacity=capacity, basis=basis, where=where, when=when, steps=steps, notes=crippling.notes,
    )  # fmt: skip


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("crippling.toml").read_text(encoding="utf-8"))


def _row(section: Section, bearing: Bearing, working: Working) -> Any:
    profile = section.profile
    if not profile.channel or not profile.webs:
        raise NotCovered(f"web crippling is modelled for C and Z sections, not for {section.name}.")
    if len(profile.corners) == 4:
        text = "a plain flange is taken as unfastened, and each web as single, for web crippling."
        working.notes.append(Note("assumption", f"{section.name}: {text}"))
        return _table()["plain"]["unfastened"]
    if section.count > 1:
        text = "Web crippling of a pair takes the unfastened coefficients of Table G5-1, as SFIA's tables do."
        working.notes.append(Note("assumption", text))
        return _table()["I"]["lipped"]["unfastened"]
    return _table()[profile.channel]["lipped"]["fastened" if bearing.fastened else "unfastened"]


def _hole_factor(dh: float, h: float, bearing: Bearing, case: LoadCase, working: Working) -> float:
    if case not in ("EOF", "IOF"):
        raise NotCovered("G6 does not cover two-flange loading of a web with holes. Stiffen the web there.")
    a, b, c, shortest = (1.01, 0.325, 0.083, 1) if case == "EOF" else (0.90, 0.047, 0.053, 3)
    if bearing.length < 0.999 * shortest * INCH or dh > 0.7 * h:
        text = f"The crippling rule for holes (G6, {case}) holds for dh/h ≤ 0.7 and bearings of {shortest} in or more."
        working.notes.append(Note("warning", text))
    if "hole_distance" not in bearing.model_fields_set:
        text = f"The nearest hole is {bearing.hole_distance} clear of each bearing. See `hole_distance`."
        working.notes.append(Note("assumption", text))
    x = working.line("x", "clear distance to the hole", LENGTH(bearing.hole_distance))
    return working.line("Rc", f"{a} − {b}·dh/h + {c}·x/h ≤ 1", min(1.0, a - b * dh / h + c * x / h), "G6")
