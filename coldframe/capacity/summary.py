"""All that can be said of a section before it has loads: properties, buckling loads and strengths."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from coldframe.capacity.basis import DESIGN_BASES, Basis, Strength
from coldframe.capacity.buckling.cufsm import CufsmModel
from coldframe.capacity.buckling.distortional_formulas import Flange
from coldframe.capacity.buckling.drawings import SectionDrawing
from coldframe.capacity.buckling.finite_strip import StripModel
from coldframe.capacity.global_buckling import Bracing
from coldframe.capacity.member import MemberStrength
from coldframe.capacity.results import SectionResult
from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections.properties import MOST_SKEW
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError
from coldframe.results import Note, Result, Table
from coldframe.units import FORCE, GRAVITY, LENGTH, LINE_LOAD, MOMENT, STRESS, Quantity, Units

_BASES: tuple[Basis, ...] = ("nominal", *DESIGN_BASES)
_DENSITY = 7.85e-9  # tonne/mm³
FULLY_BRACED = Note("method", "The groups named compression and bending hold nominal values for full bracing.")
_SHOWN = "Py My Pcre Mcre Pcrl Mcrl Lcrl Pcrd Mcrd Lcrd Pne Mne Pnl Mnl Pnd Mnd Tn Vy Vcr Pn Mn Vn"


def weight(section: Section) -> Quantity:
    """Per unit length."""
    return LINE_LOAD(section.properties.A * _DENSITY * GRAVITY)


def describe_section(
    section: Section | str, *, fy: object = None, length: object = None, bracing: Bracing | None = None
) -> SectionResult:
    """The strengths when fully braced; with a `length`, also those of a member with this `bracing`.

    `fy` and `length` carry their units, as in "50 ksi". A mode that cannot occur has None for its buckling load.

    >>> import coldframe as cf
    >>> round(cf.describe_section("362S162-54", fy="50 ksi").compression["Py"].to("kip"), 1)
    21.1
    """
    section = Section.named(section) if isinstance(section, str) else section
    section = section if fy is None else section.replace(fy=fy)
    bracing = bracing or Bracing()
    stress, notes = section.yield_stress()
    spans = {"": 0.0} if length is None else {"": 0.0, "unbraced_": LENGTH.parse(length)}
    braced = Bracing(k_phi=bracing.k_phi)
    known = SectionResult(
        name=section.name, fy=STRESS(stress), weight=weight(section), properties=section.properties.quantities()
    )
    values: dict[str, object] = {}  # by the name of each action
    result = Result(figures={f"Section: {section.name}": SectionDrawing(section.mesh, section.properties)}, notes=notes)
    result |= Result(notes=(FULLY_BRACED,) if length is not None else ())
    rows = []
    for prefix, span in spans.items():
        members = {
            basis: MemberStrength(section=section, length=span, bracing=bracing if span else braced, basis=basis)
            for basis in _BASES
        }
        for action, of in _actions(section, unbraced=bool(span)):
            try:
                strengths = {basis: of(member) for basis, member in members.items()}
            except InputError as error:
                result |= Result(notes=(Note("method", f"No strength is given in {prefix}{action}: {error}"),))
                continue
            nominal = strengths["nominal"]
            values[prefix + action] = _shown(nominal)
            modes = dict.fromkeys(strength.limit_state.split(", ", 1)[-1] for strength in strengths.values())
            governs = {"action": prefix + action, "governed by": ", or once factored ".join(modes)}
            rows.append(governs | {basis: strength.available for basis, strength in strengths.items()})
            result |= Result(figures=nominal.figures, notes=nominal.notes)
    if formulas := _distortional_formulas(section, bracing.k_phi):
        values["closed_form_distortional"] = formulas
    strengths_table = Table({key: [row[key] for row in rows] for key in rows[0]})
    return known | Result(title=section.name, values=values, tables={"strengths": strengths_table}) | result


def as_cufsm(section: Section, action: str, units: Units) -> CufsmModel:
    """One profile at first yield in "compression" or "bending" about x, in kip and inch or N and mm."""
    fy, mesh, p = section.yield_stress()[0], section.single.mesh, section.single.properties
    stress = fy * (mesh.y * p.Sx / p.Ix if action == "bending" else np.ones(len(mesh.nodes)))
    scaled = type(mesh)(LENGTH.display(mesh.nodes, units), mesh.strips, LENGTH.display(mesh.thickness, units))
    lengths = LENGTH.display(float(section.depth), units) * np.geomspace(0.1, 100, 100)
    return CufsmModel(StripModel(scaled, STRESS.display(dsm.E, units), dsm.NU), STRESS.display(stress, units), lengths)


def _actions(section: Section, *, unbraced: bool) -> Iterator[tuple[str, Callable[[MemberStrength], Strength]]]:
    p = section.properties
    yield "compression", lambda member: member.compression
    yield "bending_x", lambda member: member.bending("x", 1)
    if p.jx:
        yield "bending_x_reversed", lambda member: member.bending("x", -1)
    if p.skew <= MOST_SKEW:
        yield "bending_y", lambda member: member.bending("y", 1)
    if p.jy and p.skew <= MOST_SKEW:
        yield "bending_y_reversed", lambda member: member.bending("y", -1)
    if not unbraced:
        yield "tension", lambda member: member.tension
        yield "shear", lambda member: member.shear


def _shown(strength: Strength) -> dict[str, float | None]:
    lines = {step.symbol: step.value for step in strength.steps}
    return {name: lines[name] if math.isfinite(lines[name]) else None for name in _SHOWN.split() if name in lines}


def _distortional_formulas(section: Section, k_phi: float) -> dict[str, Quantity]:
    """Of a lipped C or Z with equal flanges and no holes."""
    profile, p = section.profile, section.properties
    if not profile.channel or len(profile.corners) < 6 or p.jx or section.holes:
        return {}
    lip, width = profile.sharp.widths[:2]
    flange = Flange(b=width, d=lip, t=profile.thickness, theta=profile.turns[0])
    loads = {
        "Pcrd": FORCE(p.A * flange.compression(section.depth, k_phi)[0]),
        "Mcrd_x": MOMENT(p.Sx * flange.major_bending(section.depth, k_phi)[0]),
    }
    if profile.form == "C" and section.count == 1:
        tip, web = section.mesh.x.max(), section.mesh.x.min()
        loads["Mcrd_y"] = MOMENT(p.Iy / tip * flange.minor_bending((tip - web) / tip)[0])
    return loads
