"""Strength in tension and compression, AISI S100-16 chapters D and E."""

import math
from functools import lru_cache

import numpy as np

from coldframe.capacity.basis import COMPRESSION, RUPTURE, YIELDING, Strength, Working, factors_within_limits
from coldframe.capacity.buckling.drawings import SectionDrawing
from coldframe.capacity.buckling.modes import Buckling, Mode, buckling
from coldframe.capacity.global_buckling import Bracing, column_load
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.angles import angle_compression, is_plain_angle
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
    Pne = _global(Py, column_load(section, length, bracing, working), working)
    strengths = {
        ("global buckling" if Pne < Py else "yielding", "E2"): Pne,
        ("local buckling", "E3.2"): _local(Pne, Pynet, critical("Pcrl", elastic.local, FORCE(Py), working), working),
        ("distortional buckling", "E4"): _distortional(
            Py, Pynet, critical("Pcrd", elastic.distortional, FORCE(Py), working), working
        ),
    }
    (mode, clause), Pn = min(strengths.items(), key=lambda item: item[1])
    working.line("Pn", "least of Pne, Pnl and Pnd", FORCE(Pn))
    factors = factors_within_limits(COMPRESSION, section, steel.specified, working)
    return working.conclude(f"compression, {mode}", clause, factors, steel.basis)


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
