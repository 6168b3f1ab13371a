"""Strength and stiffness in bending, AISI S100-16 chapter F and section L2."""

import math
from functools import lru_cache

import numpy as np

from coldframe.capacity.basis import FLEXURE, Strength, Working, factors_within_limits, governing_mode
from coldframe.capacity.buckling.drawings import SectionDrawing
from coldframe.capacity.buckling.modes import Buckling, buckling
from coldframe.capacity.global_buckling import Axis, Bracing, Gradient, beam_moment, bends_sideways
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.axial import critical
from coldframe.capacity.sections.properties import Properties
from coldframe.capacity.sections.section import Section
from coldframe.capacity.steel import Steel
from coldframe.results import Note
from coldframe.units import INERTIA, LENGTH, MOMENT, SECTION_MODULUS, Array

FULLY_BRACED = Bracing.model_construct(x=0.0, y=0.0, twist=0.0)


def moduli(p: Properties, axis: Axis, sign: int) -> tuple[float, float]:
    """Elastic moduli to the extreme compression fibre and to the extreme tension fibre."""
    plus, minus = (p.Ix / p.top, p.Ix / p.bottom) if axis == "x" else (p.Iy / p.right, p.Iy / p.left)
    return (plus, minus) if sign > 0 else (minus, plus)


def flexure(steel: Steel, length: float, bracing: Bracing, axis: Axis, sign: int, reserve: bool = False) -> Strength:
    """The least of the global, local and distortional strengths. `sign` 1 compresses the +y or the +x side.

    A section that is not quite symmetric is restrained at its braces and free between them, so it takes the lesser.
    """
    states = (False, True) if bends_sideways(steel.section, length, bracing, axis) else (False,)
    strengths = (_flexure(steel, length, bracing, axis, sign, reserve, is_free) for is_free in states)
    return min(strengths, key=lambda strength: strength.nominal)


def _flexure(
    steel: Steel, length: float, bracing: Bracing, axis: Axis, sign: int, reserve: bool, free: bool
) -> Strength:
    section, working = steel.section, steel.working()
    working.figures[f"Section: {section.name}"] = SectionDrawing(section.mesh, section.properties)
    Sf, St = _unit_stresses(section, axis, sign, free)[1]
    how = ", free to bend sideways" * free
    working.line("Sft", f"modulus to the tension fibre{how}", SECTION_MODULUS(St))
    Sfy = working.line("Sfy", f"modulus to the fibre that yields first{how}", SECTION_MODULUS(min(Sf, St)))
    My = MOMENT(working.line("My", "Sfy·Fy", MOMENT(Sfy * steel.Fy)))
    Mynet = Mp = float(My)
    restrained = min(moduli(section.properties, axis, sign))
    if section.holes:
        Mynet = working.line(
            "Mynet", "Sfnet·Fy", MOMENT(My * min(moduli(section.net_properties, axis, sign)) / restrained)
        )
    if reserve and (section.holes or steel.is_reduced):
        cause = "holes" if section.holes else "low ductility"
        working.notes.append(Note("assumption", f"{section.name} has {cause}, so it takes no inelastic reserve."))
    elif reserve:
        Z = getattr(section.properties, f"Z{axis}") * Sfy / restrained
        Mp = working.line(
            "Mp", "Z·Fy", MOMENT(max(working.line("Z", "plastic modulus", SECTION_MODULUS(Z)), Sfy) * steel.Fy)
        )
    elastic = _buckling(section, steel.Fy, bracing.k_phi, axis, sign, free)
    working.notes += elastic.notes
    working.figures |= elastic.figures
    Mcre = beam_moment(section, length, bracing, axis, sign, working)
    Mne = _global(My, max(My, Sf * steel.Fy), Mp, Mcre, working)
    Mnl = _local(My, Mynet, Mp, Mne, critical("Mcrl", elastic.local, My, working), working)
    Mcrd = critical("Mcrd", elastic.distortional, My, working)
    if bracing.gradient and axis == "x" and Mcrd < math.inf:
        Mcrd = _with_gradient(Mcrd, elastic.distortional.length, bracing.gradient, working)
    cause, place, Mn = governing_mode(My, Mne, Mnl, _distortional(My, Mynet, Mp, Mcrd, working))
    working.line("Mn", "least of Mne, Mnl and Mnd", MOMENT(Mn))
    factors = factors_within_limits(FLEXURE, section, steel.specified, working, web_in_bending=axis == "x")
    mode = {"yield": "yielding", "global": "lateral-torsional buckling"}.get(cause, f"{cause} buckling")
    return working.conclude(f"bending about {axis}, {mode}", ("F2", "F3.2", "F4")[place], factors, steel.basis, cause)


def gradient_factor(Lcrd: float, Lm: float, ratio: float) -> float:
    """β of Appendix 2, section 2.3.3.3, for a moment that falls over Lm to `ratio` times its peak (−M1/M2)."""
    return min(1.3, 1 + 0.4 * math.pow(min(Lcrd, Lm) / Lm, 0.7) * math.pow(1 - ratio, 0.7))


def effective_inertia(strength: Strength, inertia: float, moment: float) -> float:
    """Ieff = Ig·Md/M ≤ Ig, section L2: Md is the nominal strength with the service moment M in place of My."""
    if moment <= 0:
        return INERTIA(inertia)
    Mde = dsm.beam_global(moment, strength["Mcre"])
    Md = min(dsm.local(Mde, strength["Mcrl"]), dsm.beam_distortional(moment, strength["Mcrd"]))
    return INERTIA(inertia * Md / moment)


def _unit_stresses(section: Section, axis: Axis, sign: int, free: bool) -> tuple[Array, tuple[float, float]]:
    """At the nodes under a unit moment, and the moduli to the extreme fibres in compression and in tension."""
    p, mesh = section.properties, section.mesh
    if not free:
        return sign * (mesh.y / p.Ix if axis == "x" else mesh.x / p.Iy), moduli(p, axis, sign)
    slope = sign * np.linalg.solve([[p.Iy, p.Ixy], [p.Ixy, p.Ix]], [axis == "y", axis == "x"])
    stress = mesh.nodes @ slope
    skin = (mesh.thickness / 2 * np.abs(mesh.spans[:, ::-1] @ (slope * [1, -1])) / mesh.widths)[:, None]
    return stress, (1 / float((skin + stress[mesh.strips]).max()), 1 / float((skin - stress[mesh.strips]).max()))


@lru_cache(maxsize=1024)
def _buckling(section: Section, fy: float, k_phi: float, axis: Axis, sign: int, free: bool) -> Buckling:
    """Under the stresses of the moment that first yields the section."""
    stress, both = _unit_stresses(section, axis, sign, free)
    side = {("x", 1): "top", ("x", -1): "bottom", ("y", 1): "+x side", ("y", -1): "−x side"}[axis, sign]
    return buckling(
        section, fy * min(both) * stress, k_phi=k_phi, loading=f"bending about {axis}, {side} in compression"
    )


def _with_gradient(Mcrd: float, Lcrd: float, gradient: Gradient, working: Working) -> float:
    working.line("Lm", f"over which the moment falls to {gradient.ratio:g} of its peak", LENGTH(gradient.length))
    beta = gradient_factor(Lcrd, gradient.length, gradient.ratio)
    working.line("β", "1 + 0.4(L/Lm)^0.7·(1 + M1/M2)^0.7 ≤ 1.3", beta, "Appendix 2")
    return working.line("Mcrd", "β·Mcrd", MOMENT(beta * Mcrd))


def _global(My: float, Myc: float, Mp: float, Mcre: float, working: Working) -> float:
    """Myc = Sf·Fy is the moment that would yield the compression fibre."""
    if Mp > My and Mcre > 2.78 * Myc:
        Mne = My + (Mp - My) * (dsm.beam_global_reserve(Myc, 2 * Myc, Mcre) / Myc - 1)
        return working.line("Mne", "Mp − (Mp − My)(√(My/Mcre) − 0.23)/0.37 ≤ Mp", MOMENT(Mne), "F2.4.2")
    y = "My" if math.isclose(My, Myc) else "Myc"
    if y == "Myc":
        working.line("Myc", "Sf·Fy, to the compression fibre", MOMENT(Myc))
    if Mcre >= 2.78 * Myc:
        formula = f"My, as Mcre ≥ 2.78{y}"
    else:
        formula = f"(10/9){y}·(1 − 10{y}/(36Mcre)) ≤ My" if Mcre > 0.56 * Myc else f"Mcre ≤ My, as Mcre ≤ 0.56{y}"
    return working.line("Mne", formula, MOMENT(min(My, dsm.beam_global(Myc, Mcre))), "F2.1")


def _local(My: float, Mynet: float, Mp: float, Mne: float, Mcrl: float, working: Working) -> float:
    capped = min(Mne, My)
    slenderness = working.line("λl", "√(Mne/Mcrl), Mne ≤ My", math.sqrt(capped / Mcrl))
    if Mp > My and Mne >= My and slenderness <= 0.776:
        formula = "My + (1 − 1/Cyl²)(Mp − My), Cyl = √(0.776/λl) ≤ 3"
        return working.line("Mnl", formula, MOMENT(dsm.beam_reserve(My, Mp, Mcrl, 0.776)), "F3.2.3")
    formula = "Mne, as λl ≤ 0.776" if slenderness <= 0.776 else "[1 − 0.15(Mcrl/Mne)^0.4]·(Mcrl/Mne)^0.4·Mne"
    Mnl = dsm.local(capped, Mcrl)
    return working.line("Mnl", formula if Mnl <= Mynet else "Mynet", MOMENT(min(Mnl, Mynet)), "F3.2")


def _distortional(My: float, Mynet: float, Mp: float, Mcrd: float, working: Working) -> float:
    slenderness = working.line("λd", "√(My/Mcrd)", math.sqrt(My / Mcrd))
    if Mp > My and slenderness <= 0.673:
        formula = "My + (1 − 1/Cyd²)(Mp − My), Cyd = √(0.673/λd) ≤ 3"
        return working.line("Mnd", formula, MOMENT(dsm.beam_reserve(My, Mp, Mcrd, 0.673)), "F4.3")
    Mnd = MOMENT(dsm.beam_distortional(My, Mcrd, Mynet))
    if Mnd != dsm.beam_distortional(My, Mcrd):
        return working.line("Mnd", "between Mynet at λd1 and the ordinary curve at λd2", Mnd, "F4.2")
    formula = "My, as λd ≤ 0.673" if slenderness <= 0.673 else "[1 − 0.22(Mcrd/My)^0.5]·(Mcrd/My)^0.5·My"
    return working.line("Mnd", formula, Mnd, "F4.1")
