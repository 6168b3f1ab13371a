"""Checks of the web, which govern at supports and the ends of laps: shear and crippling, each also with bending."""

from collections.abc import Iterator
from dataclasses import replace

from coldframe.capacity.basis import Basis
from coldframe.capacity.member import Forces
from coldframe.capacity.s100.crippling import Bearing, LoadCase, bending_and_crippling, web_crippling
from coldframe.results import Check
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.stability import member
from coldframe.systems.purlin.state import FrameState, ends_of, stretches
from coldframe.units import LENGTH


def web_checks(bay: Bay, basis: Basis, state: FrameState, when: str = "") -> list[Check]:
    """The worst place of each purlin in each limit state."""
    checks = [
        replace(check, when=when, figures={})
        for purlin in range(bay.purlins)
        for check in (*_shear(bay, basis, state, purlin), *_crippling(bay, basis, state, purlin))
    ]
    return list({(c.member, c.limit_state): c for c in sorted(checks, key=lambda check: check.ratio)}.values())


def _shear(bay: Bay, basis: Basis, state: FrameState, purlin: int) -> Iterator[Check]:
    for cross_section, section, elements in stretches(bay):
        moment, shear = (
            cross_section.share(section) * each[purlin, elements] for each in (state.forces[..., 0], state.shears)
        )
        forces, positions = Forces(moment_x=moment.ravel(), shear=shear.ravel()), ends_of(bay)[elements].ravel()
        # A member's "steps" are here its cross-sections, so `when` brings back the index of the governing one.
        for check in member(section, basis).check(bay.purlin_names()[purlin], forces, when=str):
            if check.limit_state.endswith("shear"):
                yield replace(check, where=bay.place(positions[int(check.when)]))


def _crippling(bay: Bay, basis: Basis, state: FrameState, purlin: int) -> Iterator[Check]:
    name, last = bay.purlin_names()[purlin], len(bay.cross_sections)
    for position, reaction in zip(bay.supports, state.reactions[purlin], strict=True):
        if not bay.bearing or reaction <= 0:
            continue
        node, where = bay.node_at(position), bay.place(position)
        outer = node in (0, last)
        case: LoadCase = "EOF" if outer and bay.ends == "simple" else "IOF"
        force = reaction * (2 if outer and case == "IOF" else 1)  # a fixed end has a like span beyond it
        sides = [(element, end) for element, end in ((node - 1, 1), (node, 0)) if 0 <= element < last]
        element, end = min(sides, key=lambda side: len(bay.cross_sections[side[0]].sections))
        sections, moment = bay.cross_sections[element].sections, state.forces[purlin, element, end, 0]
        # Unequal sections in a lap count as two of the thinner.
        thinner = member(min(sections, key=lambda section: section.thickness), basis)
        strength = web_crippling(thinner.steel, Bearing.model_construct(length=LENGTH(bay.bearing)), case)
        yield strength.check(name, force / len(sections), where)
        if case == "IOF":
            nested = len(sections) > 1 and sections[0].profile.form == "Z"
            share = 1 if nested else 1 / len(sections)
            yield bending_and_crippling(
                thinner, name, share * force, share * moment, strength, nested=nested, where=where
            )
