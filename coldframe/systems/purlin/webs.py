"""Checks of the web, which govern at supports and the ends of laps: shear and crippling, each also with bending."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from coldframe.capacity.basis import Basis
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.member import Forces
from coldframe.capacity.s100.crippling import Bearing, LoadCase, bending_and_crippling, web_crippling
from coldframe.capacity.sections.section import Section
from coldframe.results import Check, Unchecked, governing
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.cross_section import CrossSection
from coldframe.systems.purlin.stability import member
from coldframe.systems.purlin.state import State, ends_of, stretches
from coldframe.units import FORCE, LENGTH, Array


def web_checks(bay: Bay, basis: Basis, state: State, when: str = "") -> tuple[Check, ...]:
    """The worst place of each purlin in each limit state."""
    found = _findings(bay, basis, state)
    return governing(replace(check, when=when, figures={}) for check in found if isinstance(check, Check))


def unchecked_webs(bay: Bay, basis: Basis, state: State) -> list[Unchecked]:
    """The limit states that have no rule for these sections."""
    return [part for part in _findings(bay, basis, state) if isinstance(part, Unchecked)]


def _findings(bay: Bay, basis: Basis, state: State) -> Iterator[Check | Unchecked]:
    for purlin in range(bay.purlins):
        yield from _shear(bay, basis, state, purlin)
        yield from _crippling(bay, basis, state, purlin)
    for lap in lap_forces(bay, state):
        strength, forces = member(lap.section, basis), Forces(shear=lap.forces)
        for check in strength.check("laps", forces, where=bay.place(lap.end)):
            yield replace(check, limit_state="shear from the bolts")
        yield from strength.unchecked("laps", forces)


@dataclass(frozen=True, eq=False)
class Lap:
    """The part of a purlin that reaches past a support: a cantilever, loaded by the bolts at its end."""

    section: Section
    end: float
    forces: Array  # (purlin): on those bolts, which is the shear in the cantilever


def lap_forces(bay: Bay, state: State) -> Iterator[Lap]:
    """A lapped purlin takes its share of the moment at a support only through this force, so a short lap fails."""
    for support, (position, reaches) in enumerate(zip(bay.supports, bay.reaches, strict=True)):
        node, sections = bay.node_at(position), (bay.section_of(support - 1), bay.section_of(support))
        moments = np.abs(state.forces[:, node, 0, 0] if node == 0 else state.forces[:, node - 1, 1, 0])
        is_shared = all(reaches) or support in (0, len(bay.lengths))
        for sign, reach, section in zip((-1, 1), reaches, sections[::-1], strict=True):
            if reach:
                share = CrossSection.of(*sections).share(section) if is_shared else 1.0
                yield Lap(section, position + sign * reach, share * moments / reach)


def _shear(bay: Bay, basis: Basis, state: State, purlin: int) -> Iterator[Check | Unchecked]:
    for cross_section, section, elements in stretches(bay):
        moment, shear = (
            cross_section.share(section) * each[purlin, elements] for each in (state.forces[..., 0], state.shears)
        )
        forces, positions = Forces(moment_x=moment.ravel(), shear=shear.ravel()), ends_of(bay)[elements].ravel()
        name, strength = bay.purlin_names()[purlin], member(section, basis)
        yield from strength.unchecked(name, forces)
        # A member's "steps" are here its cross-sections, so `when` brings back the index of the governing one.
        for check in strength.check(name, forces, when=str):
            if check.limit_state.endswith("shear"):
                yield replace(check, where=bay.place(positions[int(check.when)]))


def _crippling(bay: Bay, basis: Basis, state: State, purlin: int) -> Iterator[Check | Unchecked]:
    name, last = bay.purlin_names()[purlin], len(bay.cross_sections)
    for position, force in zip(bay.supports, state.reactions[purlin] * bay.support_sides, strict=True):
        if not bay.bearing or force <= 0:
            continue
        node, where = bay.node_at(position), bay.place(position)
        case: LoadCase = "EOF" if node in (0, last) and bay.ends == "simple" else "IOF"
        sides = [(element, end) for element, end in ((node - 1, 1), (node, 0)) if 0 <= element < last]
        element, end = min(sides, key=lambda side: len(bay.cross_sections[side[0]].sections))
        sections, moment = bay.cross_sections[element].sections, state.forces[purlin, element, end, 0]
        # Unequal sections in a lap count as two of the thinner.
        thinner = member(min(sections, key=lambda section: section.thickness), basis)
        try:
            strength = web_crippling(thinner.steel, Bearing.model_construct(length=LENGTH(bay.bearing)), case)
        except NotCovered as error:
            yield Unchecked(member=name, limit_state=f"web crippling, {case}", reason=error.reason, demand=FORCE(force))
            continue
        yield strength.check(name, force / len(sections), where)
        if case == "IOF":
            nested = len(sections) > 1 and sections[0].profile.form == "Z"
            share = 1 if nested else 1 / len(sections)
            yield bending_and_crippling(
                thinner, name, share * force, share * moment, strength, nested=nested, where=where
            )
