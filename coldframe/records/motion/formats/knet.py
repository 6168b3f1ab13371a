"""K-NET and KiK-net: counts about an offset, with a scale factor such as `7845(gal)/8223790`."""

from collections.abc import Iterator

import numpy as np

from coldframe.errors import InputError
from coldframe.records.motion.channel import Channel, Peak, counted
from coldframe.records.motion.formats.header import REAL, joined, lines_with, numbers, required, said
from coldframe.records.motion.statements import unit_in
from coldframe.results import Note

_BOREHOLE = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}  # KiK-net numbers its channels


def channels(lines: list[str]) -> Iterator[Channel]:
    start = 1 + next(lines_with(r"^\s*memo", lines, 0, 40), 16)
    head = joined(lines, 0, start)
    rate = required(rf"^sampling freq\S*\s+{REAL}", head, "sampling frequency")
    counts = counted(numbers(lines, start), rate * required(rf"^duration time\S*\s+{REAL}", head, "duration"))
    if not len(counts) or not (np.abs(counts) < 1e12).all():
        raise InputError("its values are not a recorder's counts. Get the record again.")
    scale = required(rf"^scale factor\s+{REAL}", head, "scale factor")
    scale /= required(rf"^scale factor.*/\s*{REAL}", head, "scale factor")
    direction = said(r"^dir\.(.*)", head)
    yield Channel(
        format="K-NET",
        values=(counts - counts.mean()) * scale,
        unit=unit_in(said(r"^scale factor.*(\(.*\))", head)),
        dt=1 / rate,
        title=f"{said(r'^origin time(.*)', head)}, {said(r'^station code(.*)', head)}",
        direction=_BOREHOLE.get(direction, direction),
        peak=Peak.written(said(rf"^max\. acc\S*\s+\S+\s+{REAL}", head)),
        notes=(Note("assumption", "The recorder's counts were scaled and their mean removed, but not filtered."),),
    )
