"""The description of a warehouse: its size, its weights and the zones of its roof."""

import math
from itertools import accumulate
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force, Length, Measured, Spec, usual
from coldframe.systems.damping import Damping
from coldframe.systems.deck.diaphragm import DeckDiaphragm
from coldframe.systems.deck.members import FrameMember
from coldframe.units import PRESSURE, SPAN


class Zone(Spec):
    """A band of the roof with one fastening, which is repeated at the other end."""

    deck: DeckDiaphragm
    """The deck and its fastening. Its `spring` sets the law; the roof sets the size."""
    length: Length | None = None
    """Along the roof's span, at each end. Leave it out of the last zone, which fills the middle."""


class Roof(Spec):
    """A deck roof with the walls that carry it. The load runs along x, parallel to the end walls."""

    span: Annotated[Length, usual("40 ft", "800 ft")]
    """Between the end walls, which resist the load in their own plane."""
    depth: Annotated[Length, usual("20 ft", "800 ft")]
    """The length of the end walls, along the load."""
    height: Annotated[Length, usual("10 ft", "60 ft")]
    """To the roof."""
    roof_weight: Annotated[float, Measured(PRESSURE), usual("4 psf", "80 psf")]
    """The roof's seismic weight for a unit of its area."""
    wall_weight: Annotated[float, Measured(PRESSURE, "not-negative"), usual("0 psf", "200 psf")]
    """The walls' weight for a unit of their area. The upper half moves with the roof."""
    zones: Annotated[tuple[Zone, ...], Field(min_length=1, max_length=20)]
    """The fastening zones, from each end wall toward the middle."""
    strips: Annotated[int, Field(ge=4, le=100)] = 20
    """About how many strips the span is cut into. Failure gathers in one, so their width affects ductility."""
    end_wall: Spring | None = None
    """Shear against top displacement of each end wall; by default they are rigid."""
    chord: FrameMember | None = None
    """The chord along each side wall; by default rigid, so that the roof is a shear beam."""
    p_delta: bool = True
    """Whether the seismic weight leans on the roof as it sways."""
    damping: Damping = Damping()
    """Viscous damping of a time history."""
    required_base_shear: Force | None = None
    """A uniform load to check, on the study's basis: in a capacity study, and in a static one that has no `load`."""

    @model_validator(mode="after")
    def _zones_fill_the_span(self) -> Self:
        *outer, middle = self.zones
        if any(zone.length is None for zone in outer):
            raise InputError("every zone but the last needs a `length`.")
        left = self.span / 2 - sum(zone.length or 0 for zone in outer)
        if left < self.span / 1000:
            raise InputError(f"the outer zones fill half the span, {SPAN(self.span / 2)}, or more. Shorten them.")
        if middle.length and not math.isclose(middle.length, left, rel_tol=0.005):
            raise InputError(f"the last zone fills the {SPAN(left)} to midspan. Leave its `length` out.")
        if self.end_wall and self.end_wall.rotational:
            raise InputError("end_wall relates a moment to a rotation, but it needs shear against displacement.")
        return self

    @property
    def zone_starts(self) -> list[float]:
        """From the end wall."""
        return [*accumulate((zone.length or 0.0 for zone in self.zones[:-1]), initial=0.0)]

    def cut(self) -> list[tuple[float, int]]:
        """The width and zone of each strip. Zones end at struts, and one strut is at midspan."""
        half: list[tuple[float, int]] = []
        for zone, length in enumerate(np.diff([*self.zone_starts, self.span / 2]).tolist()):
            count = max(round(length / self.span * self.strips), 1)
            half += [(length / count, zone)] * count
        return half + half[::-1]

    @property
    def line_weight(self) -> float:
        """Of the roof and the upper half of both side walls, for a unit of span."""
        return self.roof_weight * self.depth + self.wall_weight * self.height

    @property
    def end_weight(self) -> float:
        """Of the upper half of one end wall, which loads only that wall."""
        return self.wall_weight * self.depth * self.height / 2
