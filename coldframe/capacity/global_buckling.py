"""Flexural, torsional and lateral-torsional buckling of a whole member, AISI S100-16 Appendix 2."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from coldframe.capacity.basis import Working
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.s100.dsm import E, G
from coldframe.capacity.sections.properties import MOST_MONOSYMMETRY, MOST_SKEW, Properties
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


class Gradient(Spec):
    """How the moment about x falls away from its peak, which raises the distortional buckling moment."""

    length: Length
    """From the peak to the smaller moment, such as from a support to the point of contraflexure."""
    ratio: Annotated[float, Field(ge=-1, le=1)] = 0.0
    """The smaller moment over the peak; negative if the curvature reverses."""


class Bracing(Spec):
    """How a member is held along its length. A length left out is the member's own; "0 in" is continuous bracing.

    >>> import coldframe as cf
    >>> [round(KL) for KL in cf.Bracing(y="1.2 m", twist="1.2 m", kx=0.8).effective_lengths(3600)]
    [2880, 1200, 1200]
    """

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
    gradient: Gradient | None = None
    """The moment gradient for distortional buckling. By default the moment is uniform."""
    through_fastened: Annotated[float, Field(gt=0, lt=1)] | None = None
    """For a strut with one flange screwed to steel sheeting (I6.2.3): the screws' share of its width from the web."""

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
    return column_buckling(section, length, bracing, working)[0]


def column_buckling(section: Section, length: float, bracing: Bracing, working: Working) -> tuple[float, str]:
    """Pcre, and the name of its mode."""
    loads = _uncoupled(section, length, bracing, working)
    p = loads.section
    coupling = np.array([[1, 0, -p.xo / p.ro], [0, 1, p.yo / p.ro], [-p.xo / p.ro, p.yo / p.ro, 1]])
    flexibility = np.array([loads.Px, loads.Py, loads.Pt]) ** -0.5
    roots, shapes = np.linalg.eigh(coupling * np.outer(flexibility, flexibility))
    if roots[-1] <= 0:
        return working.line("Pcre", "none: braced continuously", FORCE(math.inf)), ""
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
    x, y, twist = np.abs(shapes[:, -1])  # their squares are shares of the strain energy
    mode = f"flexural, about {'x' if x > y else 'y'}" if twist < 0.1 else "flexural-torsional"
    return working.line("Pcre", formula, FORCE(1 / roots[-1]), "Appendix 2"), "torsional" if twist > 0.995 else mode


def beam_moment(section: Section, length: float, bracing: Bracing, axis: Axis, sign: int, working: Working) -> float:
    """Mcre about an axis, with compression on the side of positive (`sign` 1) or negative coordinates."""
    other = "y" if axis == "x" else "x"
    is_free = bends_sideways(section, length, bracing, axis)
    if section.properties.Ixy and not is_free:
        text = f"bending about {axis} is restrained, so stresses are M/S although it is no principal axis."
        working.notes.append(Note("assumption", f"{section.name}: {text}"))
    about_x, about_y, twist = bracing.effective_lengths(length)
    if not (about_y if axis == "x" else about_x) or not twist:
        return working.line("Mcre", "none: braced continuously", MOMENT(math.inf))
    loads = _uncoupled(section, length, bracing, working, about=other)
    p, Pe = loads.section, loads.Py if axis == "x" else loads.Px
    if is_free:
        Pe = working.line(f"Pe{other}", "times 1 − Ixy²/(Ix·Iy)", FORCE(Pe * (1 - p.skew**2)))
    j = -sign * _monosymmetry(section.properties, axis, is_free)
    formula = f"Cb·ro·√(Pe{other}·Pt)"
    if j:
        working.line("j", "monosymmetry length, positive with compression on the shear centre's side", LENGTH(j))
        formula = f"Cb·Pe{other}·[j + √(j² + ro²·Pt/Pe{other})]"
    Mcre, Cb, source = Pe * (j + math.sqrt(j**2 + p.ro**2 * loads.Pt / Pe)), bracing.cb, "moment gradient factor"
    if Cb > 1 and abs(j) > MOST_MONOSYMMETRY * p.ro:
        # Where asymmetry stiffens the beam, a gradient takes that stiffness away too.
        Cb = 1.0 if j > 0 else min(Cb, _under_gradient(Cb, Pe, j, G * p.J, p.ro**2 * loads.Pt - G * p.J) / Mcre)
        source += ", as far as this asymmetry allows"
    Mcre *= working.line("Cb", source, Cb)
    if p.Ixy and not is_free:
        formula, Mcre = f"{formula}/2, for a Z", Mcre / 2
    return working.line("Mcre", formula, MOMENT(Mcre), "F2.1")


def bends_sideways(section: Section, length: float, bracing: Bracing, axis: Axis) -> bool:
    """Whether a moment about an axis that is not quite principal is free to deflect the member sideways too."""
    about_x, about_y, _ = bracing.effective_lengths(length)
    is_z = section.profile.channel == "Z" and axis == "x"
    if not section.properties.Ixy or not (about_y if axis == "x" else about_x) or is_z:
        return False
    if section.properties.skew > MOST_SKEW:
        raise NotCovered(
            f"{axis} is not a principal axis of {section.name}, so it would deflect sideways under this moment. Only "
            f'restrained bending is modelled: brace it continuously, with {"y" if axis == "x" else "x"} = "0 in".'
        )
    return True


def _monosymmetry(p: Properties, axis: Axis, is_free: bool) -> float:
    """Half the integral of stress times squared distance from the shear centre, under a unit moment."""
    own, other = ((p.jx, p.yo, p.Ix), (p.jy, p.xo, p.Iy))[:: 1 if axis == "x" else -1]
    if not is_free:
        return own[0]
    return (own[0] + own[1] - p.Ixy / own[2] * (other[0] + other[1])) / (1 - p.skew**2) - own[1]


def _under_gradient(Cb: float, Pe: float, j: float, GJ: float, warping: float, terms: int = 24) -> float:
    """The buckling moment under the straight moment diagram that has this Cb, down to zero at one end.

    By Rayleigh-Ritz, with the twist as a sine series. `warping` is π²E·Cw/L².
    """
    n, z = np.arange(1, terms + 1), (np.arange(8 * terms) + 0.5) / (8 * terms)
    moment = 1 - min(2.5 * (1 - 1 / Cb), 1) * z
    twist, rate = np.sin(np.pi * np.outer(n, z)), n[:, None] * np.cos(np.pi * np.outer(n, z))
    flexibility = 1 / (GJ * n**2 + warping * n**4)[:, None]
    wagner = flexibility * (rate * moment) @ rate.T * 4 * j / len(z)
    coupling = flexibility * (twist * moment**2) @ twist.T * 2 / (Pe * len(z))
    inverses = np.linalg.eigvals(np.block([[-wagner, coupling], [np.eye(terms), np.zeros((terms, terms))]]))
    return float(1 / inverses.real.max())


def moment_gradient(peak: float, quarter: float, middle: float, three_quarter: float) -> float:
    """Cb of an unbraced segment from the magnitudes of its moments, section F2.1.1."""
    return 12.5 * peak / (2.5 * peak + 3 * quarter + 4 * middle + 3 * three_quarter)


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
