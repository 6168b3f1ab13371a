"""Bending with the warping stresses of torsion, AISI S100-16 section H4."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.member import MemberStrength
from coldframe.capacity.s100.dsm import STANDARD
from coldframe.capacity.sections.section import Section
from coldframe.results import Check, Step
from coldframe.units import BIMOMENT, MOMENT, STRESS, Array

_AT_JUNCTION = 1.15


def reduction(f_bending_max: float, f_combined: float, *, at_junction: bool = False) -> float:
    """R, from the extreme fibre's bending stress and the greatest sum of bending and warping stresses.

    It may be 15 % higher where that sum is at the web-flange junction of a lipped C.
    """
    return min(1.0, (_AT_JUNCTION if at_junction else 1.0) * abs(f_bending_max / f_combined))


def bending_and_torsion(member: MemberStrength, name: str, moments: Array, bimoments: Array) -> tuple[int, Check]:
    """The cross-section that governs, and its check. A bimoment is −E·Cw·φ″, with φ from x toward y.

    The demand is M/R, which stays finite where the moment passes through zero.
    """
    section = member.section
    p, mesh = section.properties, section.mesh
    if not p.is_nearly_symmetric("x") or not p.Cw:
        raise NotCovered(f"the rule for torsion (H4) needs a section symmetric about x, which {section.name} is not.")
    modulus = p.Ix / np.abs(mesh.y).max()
    stresses = np.outer(moments, mesh.y / p.Ix) - np.outer(bimoments, p.warping / p.Cw)  # compression is positive
    nodes = np.abs(stresses).argmax(axis=1)
    combined, at_junction = np.abs(stresses).max(axis=1), _junctions(section)[nodes]
    demands = np.maximum(np.abs(moments), combined * modulus / np.where(at_junction, _AT_JUNCTION, 1))
    at = int(demands.argmax())
    M, node = float(moments[at]), nodes[at]
    braced = member.bending("x", 1 if M >= 0 else -1, braced=True)
    Malo = MOMENT(braced["Mnl"] * braced.available / braced.nominal)
    formula = f"{'1.15·' * int(at_junction[at])}fb,max/(fb + fw) ≤ 1"
    steps = (
        Step("M", "demand", MOMENT(abs(M))),
        Step("B", "bimoment, −E·Cw·φ″", BIMOMENT(bimoments[at])),
        Step("fb,max", "bending stress at the extreme fibre", STRESS(abs(M) / modulus)),
        Step("fb", "bending stress where the sum is greatest", STRESS(M * mesh.y[node] / p.Ix)),
        Step("fw", "warping stress there", STRESS(-bimoments[at] * p.warping[node] / p.Cw)),
        Step("R", formula, reduction(M / modulus, combined[at], at_junction=at_junction[at]), "H4"),
        Step("Malo", "local buckling without global buckling", Malo, "F3.2"),
        Step("M/R", "the moment that gives the same greatest stress", MOMENT(demands[at])),
    )
    check = replace(braced, remedy="").check(name, demands[at])
    return at, replace(check, limit_state="bending and torsion", clause=f"{STANDARD} H4", capacity=Malo, steps=steps)


def _junctions(section: Section) -> NDArray[np.bool_]:
    """Which nodes of the mesh lie in the bends between the web and the flanges of a single lipped C."""
    profile, found = section.profile, np.zeros(len(section.mesh.nodes), bool)
    if profile.channel == "C" and len(profile.corners) == 6 and section.count == 1:
        below, web, above = map(profile.flat_nodes, (1, 2, 3))
        found[below[-1] : web[0] + 1] = found[web[-1] : above[0] + 1] = True
    return found
