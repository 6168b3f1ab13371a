"""What either method finds for a loaded bay."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from coldframe.capacity.sections.section import Section
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.cross_section import CrossSection
from coldframe.units import Array


@dataclass(frozen=True, kw_only=True, eq=False)
class State:
    """In N and mm. The first index of most arrays is the purlin, from the eave."""

    forces: Array  # (purlin, element, end, 3): Mx, My and the bimoment
    sway: Array  # (purlin, node): upslope, at the height of the sheeting
    twist: Array  # (purlin, node)
    brace_torques: Array  # (purlin, brace): on the purlin
    brace_shears: Array  # (purlin, brace): downward on the purlin
    sag: Array  # (purlin, node): of the shear centre, toward the frames
    shears: Array  # (purlin, element, end): along the web
    reactions: Array  # (purlin, support): normal to the roof
    sheet_flows: Array  # (place): the shear flow in the sheeting

    def scaled(self, factor: float) -> Self:
        return replace(self, **{field.name: factor * getattr(self, field.name) for field in fields(self)})


@dataclass(frozen=True, kw_only=True, eq=False)
class FrameState(State):
    """With what only the OpenSees model gives."""

    brace_pulls: Array  # (purlin, brace): upslope on the lateral restraint of a brace line
    anchorage: Array  # (support): upslope on the anchor


def ends_of(bay: Bay) -> Array:
    """The position of each end of each element."""
    return np.column_stack([bay.points[:-1], bay.points[1:]])


def stretches(bay: Bay) -> Iterator[tuple[CrossSection, Section, list[int]]]:
    """Each distinct section of each distinct cross-section, with the elements where it is."""
    for cross_section in dict.fromkeys(bay.cross_sections):
        for section in dict.fromkeys(cross_section.sections):
            yield (
                cross_section,
                section,
                [element for element, other in enumerate(bay.cross_sections) if other is cross_section],
            )


def extreme(values: Array) -> float:
    """The value of greatest size, with its sign."""
    return float(values.flat[np.abs(values).argmax()])
