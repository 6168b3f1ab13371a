"""The limits on a wall's framing within which AISI S400's strengths hold."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from coldframe.capacity.basis import DESIGN_BASES, Basis
from coldframe.capacity.sections.section import Section
from coldframe.hysteresis.laws.basic import Law
from coldframe.results import Check, Note, Result, Unchecked
from coldframe.systems.load_path import LoadPath, shear_strength
from coldframe.systems.seismic_systems import seismic_system
from coldframe.systems.walls import s400
from coldframe.systems.walls.framing import FramedWall
from coldframe.systems.walls.racking import strength
from coldframe.units import INCH, LENGTH

_RECALLED = Note(
    "unverified",
    "The limits on a tabulated wall (studs of at least 350S162, at 24 in or less; a length of at least 24 in) were not "
    "checked against the text of AISI S400.",
)


_UNTABULATED = Unchecked(
    member="sheathing",
    limit_state="a strength by AISI S400",
    reason="The tables do not cover this wall. Its strength is its own backbone's peak, times 2b/h if it is slender.",
)


def sheathed_path(wall: FramedWall, material: str | None, law: Law, nominal: float | None, basis: Basis) -> LoadPath:
    """Of a wall with sheathing of a material, if that is known, and a `nominal` shear if a standard gives one."""
    if material is None:
        return wall.load_path("sheathing", law, shear_strength(law, basis), basis, None)
    system, peak, slender = seismic_system(material), strength(law), s400.aspect_factor(wall.height, wall.length)
    shear = shear_strength(law.scaled(force=slender), basis, nominal, system)
    path = wall.load_path("sheathing", law, shear, basis, system)
    # A wall that is only being studied may be outside the tables. One that is designed may not.
    broken = tuple(_broken_limits(wall, material)) if nominal or basis in DESIGN_BASES else ()
    detailing = path.detailing | Result(checks=broken, unchecked=() if nominal else (_UNTABULATED,))
    return replace(
        path, expected_shear=wall.expected_shear(system, nominal or slender * peak, peak), detailing=detailing
    )


def _broken_limits(wall: FramedWall, material: str) -> Iterator[Check]:
    """A limit that is met makes no check: at a ratio of 1.00 it would hide the check that governs."""
    studs = [wall.chord.single, wall.field_stud.single]
    known = s400.schedules(material)
    limits = (
        ("least thickness", min(each.framing for each in known) * s400.MIL, s400.designation(wall.thinnest.thickness)),
        ("height for its length", wall.height, max(each.aspect for each in known) * wall.length),
        ("stud spacing", min(wall.stud_spacing, wall.length), 24 * INCH),
        ("least stud depth", 3.5 * INCH, min(stud.depth for stud in studs)),
        ("least stud flange", 1.625 * INCH, min(_flange(stud) for stud in studs)),
        ("least length", 24 * INCH, wall.length),
    )
    for state, demand, capacity in limits:
        if demand > capacity * s400.ROUNDING:
            yield Check(
                member="framing", limit_state=f"{state} for the tabulated strength", clause="AISI S400",
                demand=LENGTH(demand), capacity=LENGTH(capacity), notes=(_RECALLED,),
            )  # fmt: skip


def _flange(stud: Section) -> float:
    """Its outside width."""
    return float(np.ptp(stud.mesh.x)) + stud.thickness
