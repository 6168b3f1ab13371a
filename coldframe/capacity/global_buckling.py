"""Flexural, torsional and lateral-torsional buckling of a whole member, AISI S100-16 Appendix 2."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from coldframe.capacity.basis import Working
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.s100.dsm import E, G
from coldframe.capacity.sections.properties import Properties
from coldframe.capacity.sections.section import Section
from coldframe.inputs import Distance, Length, Measured, Positive, Spec, usual
from coldframe.results import Note
from coldframe.units import FORCE, INERTIA, LENGTH, MOMENT, STRESS, Kind

Axis = Literal["x", "y"]
ROTATIONAL_FOUNDATION = Kind("a rotational stiffness per length", "kip·in/rad/in", "kN·m/rad/m")
_USUAL_CONNECTOR_SPACING = LENGTH.parse("12 in")
_MODULUS = STRESS(E)
_BUILT_UP_UNVERIFIED = Note(
    "unverified", "The modified slenderness of a built-up member was not checked against the text of AISI S100 I1.2."
)


class Bracing(Spec):
    """How a member is held along its length. A length left out is the member's own; "0 in" is continuous bracing."""

    x: Distance | None = None
    """Unbraced length for buckling about x, the strong axis."""
    y: Distance | None = None
    """Unbraced length for buckling about y, the weak axis. It also sets lateral-torsional buckling."""
    twist: Distance | None = None
    """Unbraced length for twisting."""
    kx: Annotated[Positive, usual(0.5, 3)] = 1.0
    """Effective length factor about x."""
    ky: Annotated[Positive, usual(0.5, 3)] = 1.0
    """Effective length factor about y."""
    kt: Annotated[Positive, usual(0.5, 3)] = 1.0
    """Effective length factor for twisting."""
    cb: Annotated[Positive, usual(1, 3)] = 1.0
    """Moment gradient factor for lateral-torsional buckling."""
    connector_spacing: Length | None = None
    """Between the fasteners that join a back-to-back pair. By default 12 in."""
    k_phi: Annotated[float, Measured(ROTATIONAL_FOUNDATION, "not-negative")] = ROTATIONAL_FOUNDATION(0.0)
    """Rotational stiffness per length that sheathing gives each compressed flange, against distortional buckling."""

    def effective_lengths(self, length: float) -> tuple[float, float, float]:
        """KxLx, KyLy and KtLt."""
        pairs = ((self.kx, self.x), (self.ky, self.y), (self.kt, self.twist))
        lengths = (k * (length if unbraced is None else unbraced) for k, unbraced in pairs)
        x, y, twist = (LENGTH(KL if KL > 1e-6 else 0) for KL in lengths)  # shorter ones would underflow when squared
        return x, y, twist


@dataclass(frozen=True)
class _Uncoupled:
    """The buckling load of each movement by itself; infinite where that is braced continuously."""

    Px: float
    Py: float
    Pt: float
    section: Properties


def column_load(section: Section, length: float, bracing: Bracing, working: Working) -> float:
    """Pcre: the lowest root of the cubic that couples flexure about both principal axes with twist."""
    loads = _uncoupled(section, length, bracing, working)
    p = loads.section
    coupling = np.array([[1, 0, -p.xo / p.ro], [0, 1, p.yo / p.ro], [-p.xo / p.ro, p.yo / p.ro, 1]])
    flexibility = np.array([loads.Px, loads.Py, loads.Pt]) ** -0.5
    roots, shapes = np.linalg.eigh(coupling * np.outer(flexibility, flexibility))
    if roots[-1] <= 0:
        return working.line("Pcre", "none: braced continuously", FORCE(math.inf))
    about_x, about_y, twists = np.abs(shapes[:, -1]) > 1e-6
    if not twists:
        formula = f"Pe{'x' if about_x else 'y'}, flexural buckling"
    elif about_x and about_y:
        formula = "least root of ro²(P − Pex)(P − Pey)(P − Pt) = P²[yo²(P − Pex) + xo²(P − Pey)]"
    elif about_x or about_y:
        axis, offset = ("x", p.xo) if about_x else ("y", p.yo)
        working.line("β", f"1 − ({axis}o/ro)²", 1 - (offset / p.ro) ** 2)
        formula = f"[Pe{axis} + Pt − √((Pe{axis} + Pt)² − 4β·Pe{axis}·Pt)]/(2β), flexural-torsional buckling"
    else:
        formula = "Pt, torsional buckling"
    return working.line("Pcre", formula, FORCE(1 / roots[-1]), "Appendix 2")


def beam_moment(section: Section, length: float, bracing: Bracing, axis: Axis, sign: int, working: Working) -> float:
    """Mcre about an axis, with compression on the side of positive (`sign` 1) or negative coordinates."""
    other = "y" if axis == "x" else "x"
    about_x, about_y, twist = bracing.effective_lengths(length)
    lateral = about_y if axis == "x" else about_x
    if section.properties.Ixy:
        _require_restraint(section, axis, lateral, working)
    if not lateral or not twist:
        return working.line("Mcre", "none: braced continuously", MOMENT(math.inf))
    loads = _uncoupled(section, length, bracing, working, about=other)
    p, Pe = loads.section, loads.Py if axis == "x" else loads.Px
    j = -sign * (p.jx if axis == "x" else p.jy)
    formula = f"Cb·ro·√(Pe{other}·Pt)"
    if j:
        working.line("j", "monosymmetry length, positive with compression on the shear centre's side", LENGTH(j))
        formula = f"Cb·Pe{other}·[j + √(j² + ro²·Pt/Pe{other})]"
    # A gradient's benefit is established only for bending about an axis of symmetry.
    Mcre = working.line("Cb", "moment gradient factor", min(bracing.cb, 1.0) if j else bracing.cb)
    Mcre *= Pe * (j + math.sqrt(j**2 + p.ro**2 * loads.Pt / Pe))
    if p.Ixy:
        formula, Mcre = f"{formula}/2, for a Z", Mcre / 2
    return working.line("Mcre", formula, MOMENT(Mcre), "F2.1")


def moment_gradient(peak: float, quarter: float, middle: float, three_quarter: float) -> float:
    """Cb of an unbraced segment from the magnitudes of its moments, section F2.1.1."""
    return 12.5 * peak / (2.5 * peak + 3 * quarter + 4 * middle + 3 * three_quarter)


def _require_restraint(section: Section, axis: Axis, lateral: float, working: Working) -> None:
    if lateral and (section.profile.form != "Z" or axis == "y"):
        raise NotCovered(
            f"{axis} is not a principal axis of {section.name}, so it would deflect sideways under this moment. Only "
            f'restrained bending is modelled: brace it continuously, with {"y" if axis == "x" else "x"} = "0 in".'
        )
    text = f"{section.name}: bending about {axis} is restrained, so stresses are M/S although it is no principal axis."
    working.notes.append(Note("assumption", text))


def _uncoupled(section: Section, length: float, bracing: Bracing, working: Working, about: str = "xy") -> _Uncoupled:
    p = _averaged(section, working)
    lengths = dict(zip("xyt", bracing.effective_lengths(length), strict=True))
    inertias = {"x": p.Ix, "y": p.Iy}
    if about == "xy" and p.Ixy and lengths["x"] and lengths["y"]:
        p, inertias = _on_principal_axes(p, lengths, working)
    loads = {"x": math.inf, "y": math.inf, "t": math.inf}
    for axis in about:
        KL, inertia = lengths[axis], inertias[axis]
        working.line(f"K{axis}L{axis}", "effective length" if KL else "braced continuously", KL)
        if KL and axis == "y" and section.count > 1:
            KL = _built_up_length(section, bracing, lengths, working)
        if KL:
            loads[axis] = working.line(f"Pe{axis}", f"π²E·I{axis}/(KL)²", FORCE(math.pi**2 * E * inertia / KL**2))
    if working.line("KtLt", "effective length" if lengths["t"] else "braced continuously", lengths["t"]):
        working.line("ro", "√((Ix + Iy)/A + xo² + yo²)", LENGTH(p.ro))
        Pt = (G * p.J + math.pi**2 * E * p.Cw / lengths["t"] ** 2) / p.ro**2
        loads["t"] = working.line("Pt", "(GJ + π²E·Cw/(KtLt)²)/ro²", FORCE(Pt))
    return _Uncoupled(loads["x"], loads["y"], loads["t"], p)


def _averaged(section: Section, working: Working) -> Properties:
    """With holes: averages by length of the gross and net sections, but the net warping constant."""
    gross, net = section.properties, section.net_properties
    if section.holes:
        share = section.holes.extent / section.holes.spacing
        mean = {
            name: (1 - share) * getattr(gross, name) + share * getattr(net, name)
            for name in ("A", "Ix", "Iy", "Ixy", "J", "xo", "yo")
        }
        gross = replace(gross, Cw=min(net.Cw, gross.Cw), **mean)
    shown = gross.quantities()
    working.line("E", "modulus of elasticity", _MODULUS)
    for name in ("Ix", "Iy", "J", "Cw", "xo", "yo"):
        if shown[name]:
            source = "gross section" if not section.holes else "net section" if name == "Cw" else "average by length"
            working.line(name, source, shown[name])
    return gross


def _on_principal_axes(
    p: Properties, lengths: dict[str, float], working: Working
) -> tuple[Properties, dict[str, float]]:
    """x becomes the principal axis nearer to it. Far from x, braces along x and y hold neither axis alone.

    Braces in one direction make the member bend in the other, where it is less stiff than about its major axis.
    """
    turn = (p.principal_angle + math.pi / 4) % (math.pi / 2) - math.pi / 4
    if abs(turn) > math.radians(30):
        lengths["x"] = lengths["y"] = max(lengths["x"], lengths["y"])
    Ix, Iy = (p.I1, p.I2) if math.isclose(turn, p.principal_angle) else (p.I2, p.I1)
    centre = complex(p.xo, p.yo) * complex(math.cos(turn), -math.sin(turn))
    turned = replace(p, Ix=Ix, Iy=Iy, Ixy=0.0, xo=centre.real, yo=centre.imag)
    inertias = {}
    for axis, principal, own in (("x", Ix, p.Ix), ("y", Iy, p.Iy)):
        guided = lengths["x"] != lengths["y"] and own < principal
        source = f"about {axis} itself, as the braces guide it" if guided else "about the nearest principal axis"
        inertias[axis] = working.line(f"I{axis}", source, INERTIA(own if guided else principal))
    return turned, inertias


def _built_up_length(section: Section, bracing: Bracing, lengths: dict[str, float], working: Working) -> float:
    """The length that gives the modified slenderness of section I1.2."""
    p, a = section.properties, bracing.connector_spacing or _USUAL_CONNECTOR_SPACING
    if bracing.connector_spacing is None:
        working.notes.append(Note("assumption", f"{section.name}: the two channels are fastened every {a}."))
    working.notes.append(_BUILT_UP_UNVERIFIED)
    ri = math.sqrt(section.single.properties.I2 / section.single.properties.A)
    between = working.line("a/ri", "connector spacing over the least radius of gyration of one channel", a / ri)
    modified = working.line("(KL/r)m", "√((KyLy/ry)² + (a/ri)²)", math.hypot(lengths["y"] / p.ry, between), "I1.2")
    if between > 0.5 * max(modified, lengths["x"] / p.rx):
        text = f"{section.name}: a/ri is over half the governing slenderness, which I1.2 does not allow."
        working.notes.append(Note("warning", f"{text} Space the connectors more closely than {a}."))
    return working.line("KL", "(KL/r)m·ry", LENGTH(modified * p.ry))
