"""Strength in tension and compression, AISI S100-16 chapters D and E."""

import math
from functools import lru_cache

import numpy as np

from coldframe.capacity.basis import (
    COMPRESSION,
    RUPTURE,
    YIELDING,
    Strength,
    Working,
    factors_within_limits,
    governing_mode,
)
from coldframe.capacity.buckling.drawings import SectionDrawing
from coldframe.capacity.buckling.modes import Buckling, Mode, buckling, past_local
from coldframe.capacity.global_buckling import Bracing, column_buckling, column_load
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.angles import angle_compression, is_lipped_angle, is_plain_angle
from coldframe.capacity.s100.through_fastened import through_fastened
from coldframe.capacity.sections.section import Section
from coldframe.capacity.steel import Steel
from coldframe.units import AREA, FORCE, LENGTH, Quantity


def tension(steel: Steel) -> Strength:
    """The lesser of yield of the gross section and rupture of the net one. Rupture at a connection is not covered."""
    section, working = steel.section, steel.working()
    area = working.line("Ag", "gross area", AREA(section.properties.A))
    yielding = area * steel.Fy * YIELDING.of(steel.basis)
    if steel.Fu and section.net_properties.A * steel.Fu * RUPTURE.of(steel.basis) < yielding:
        net = working.line("An", "net area", AREA(section.net_properties.A))
        working.line("Tn", "An·Fu", FORCE(net * working.line("Fu", "tensile strength", steel.Fu)), "D3")
        return working.conclude("tension, rupture", "D3", RUPTURE, steel.basis)
    working.line("Tn", "Ag·Fy", FORCE(area * steel.Fy), "D2")
    return working.conclude("tension, yielding", "D2", YIELDING, steel.basis)


def compression(steel: Steel, length: float, bracing: Bracing) -> Strength:
    """The least of the global, local and distortional strengths."""
    section, working = steel.section, steel.working()
    working.figures[f"Section: {section.name}"] = SectionDrawing(section.mesh, section.properties)
    area = working.line("Ag", "gross area", AREA(section.properties.A))
    Py = working.line("Py", "Ag·Fy", FORCE(area * steel.Fy))
    if is_plain_angle(section):
        return angle_compression(steel, length, bracing, working)
    Pynet = working.line("Pynet", "Anet·Fy", FORCE(section.net_properties.A * steel.Fy)) if section.holes else Py
    elastic = _buckling(section, steel.Fy, bracing.k_phi)
    working.notes += elastic.notes
    working.figures |= elastic.figures
    share = bracing.through_fastened
    Pnw = through_fastened(section, steel.Fy, length, share, working) if share else None
    if Pnw:  # it stands for weak-axis and torsional buckling
        bracing = bracing.replace(y=LENGTH(0.0), twist=LENGTH(0.0))
    Pcre, shape = column_buckling(section, length, bracing, working)
    if is_lipped_angle(section) and (twist := bracing.effective_lengths(length)[2]):
        Pcre = _with_bending_legs(steel, Pcre, elastic.local, twist, working)
    Pne = _global(Py, Pcre, working)
    Pnl = _local(Pne, Pynet, critical("Pcrl", elastic.local, FORCE(Py), working), working)
    Pnd = _distortional(Py, Pynet, critical("Pcrd", elastic.distortional, FORCE(Py), working), working)
    cause, place, Pn = governing_mode(Py, Pne, Pnl, Pnd)
    mode = {"yield": "yielding", "global": f"global buckling ({shape})"}.get(cause, f"{cause} buckling")
    clause = ("E2", "E3.2", "E4")[place]
    if Pnw and Pnw < Pn:
        cause, mode, clause, Pn = "", "global buckling (with one flange held)", "I6.2.3", Pnw
    working.line("Pn", f"least of {'Pnw, ' * bool(Pnw)}Pne, Pnl and Pnd", FORCE(Pn))
    factors = factors_within_limits(COMPRESSION, section, steel.specified, working)
    return working.conclude(f"compression, {mode}", clause, factors, steel.basis, cause)


def critical(symbol: str, mode: Mode, reference: Quantity, working: Working) -> float:
    """Write down an elastic buckling load, from its factor on a reference load."""
    if mode.factor < math.inf:
        working.line(f"L{symbol[1:]}", "half-wavelength", LENGTH(mode.length))
    source = {
        "minimum": "finite strip, at a minimum of the curve",
        "constrained": "finite strip, at the pure mode's half-wavelength",
        "hole": "finite strip of the net section",
        "absent": "no such mode",
    }[mode.found]
    return working.line(symbol, source, reference.kind(mode.factor * reference), "Appendix 2")


@lru_cache(maxsize=1024)
def _buckling(section: Section, fy: float, k_phi: float) -> Buckling:
    return buckling(section, np.full(len(section.mesh.nodes), fy), k_phi=k_phi, loading="compression")


def _with_bending_legs(steel: Steel, Pcre: float, local: Mode, length: float, working: Working) -> float:
    """An angle twists about its heel, and its legs bend as they turn, which beam theory leaves out."""
    section = steel.section
    at, factor = past_local(section, np.full(len(section.mesh.nodes), steel.Fy), local, length)
    share = factor * steel.Fy * section.properties.A / column_load(section, at, Bracing(), Working())
    working.line("η", f"finite strip over beam theory, at {LENGTH(at)}, ≤ 1", min(share, 1.0))
    return working.line("Pcre", "η·Pcre", FORCE(min(share, 1.0) * Pcre))


def _global(Py: float, Pcre: float, working: Working) -> float:
    slenderness = working.line("λc", "√(Py/Pcre)", math.sqrt(Py / Pcre))
    formula = "0.658^(λc²)·Py, as λc ≤ 1.5" if slenderness <= 1.5 else "0.877·Py/λc², as λc > 1.5"
    return working.line("Pne", formula, FORCE(dsm.column_global(Py, Pcre)), "E2")


def _local(Pne: float, Pynet: float, Pcrl: float, working: Working) -> float:
    slenderness = working.line("λl", "√(Pne/Pcrl)", math.sqrt(Pne / Pcrl))
    formula = "Pne, as λl ≤ 0.776" if slenderness <= 0.776 else "[1 − 0.15(Pcrl/Pne)^0.4]·(Pcrl/Pne)^0.4·Pne"
    Pnl = dsm.local(Pne, Pcrl)
    return working.line("Pnl", formula if Pnl <= Pynet else "Pynet", FORCE(min(Pnl, Pynet)), "E3.2")


def _distortional(Py: float, Pynet: float, Pcrd: float, working: Working) -> float:
    slenderness = working.line("λd", "√(Py/Pcrd)", math.sqrt(Py / Pcrd))
    Pnd = FORCE(dsm.column_distortional(Py, Pcrd, Pynet))
    if Pnd != dsm.column_distortional(Py, Pcrd):
        return working.line("Pnd", "between Pynet at λd1 and the ordinary curve at λd2", Pnd, "E4.2")
    formula = "Py, as λd ≤ 0.561" if slenderness <= 0.561 else "[1 − 0.25(Pcrd/Py)^0.6]·(Pcrd/Py)^0.6·Py"
    return working.line("Pnd", formula, Pnd, "E4.1")
