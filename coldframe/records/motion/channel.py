"""What a ground-motion file says of one channel, before its step and units are settled."""

from dataclasses import dataclass

from coldframe.results import Note
from coldframe.units import Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Channel:
    format: str
    values: Array
    unit: str | None  # as `parse_unit` reads it
    dt: float | None
    title: str = ""
    direction: str = ""
    peak: float | None = None  # as the header states it, in `unit`
    notes: tuple[Note, ...] = ()
