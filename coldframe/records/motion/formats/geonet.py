"""GeoNet's V1A and V2A. A channel has 16 lines of text, 4 of integers and 6 of reals, then ten values to a line."""

import math
from collections.abc import Iterator

import numpy as np

from coldframe.errors import InputError
from coldframe.records.motion.channel import UNCORRECTED, Channel, Peak, counted, fitting_step, miscounted, one_step
from coldframe.records.motion.formats.header import (
    COUNT,
    NUMBERS_ONLY,
    REAL,
    after_filled,
    find,
    joined,
    line_with,
    numbers,
    real,
    required,
    said,
    sections,
)
from coldframe.records.motion.statements import unit_in

_FILLER = 99999.9  # at least this, where the last line has no more readings


def channels(lines: list[str]) -> Iterator[Channel]:
    return (_channel(lines, start, end) for start, end in sections(r"^\s*(un)?corrected accelerogram", lines))


def _channel(lines: list[str], start: int, end: int) -> Channel:
    top = line_with(NUMBERS_ONLY, lines, line_with(r"^\s*component", lines, start, end), end)
    first = after_filled(10, lines, top, end)
    # Only the fourth line of integers and the third of reals are needed.
    counts, timing = (
        numbers(lines, after_filled(row - 1, lines, top, end), after_filled(row, lines, top, end), width=8)
        for row in (4, 7)
    )
    if len(counts) != 10 or len(timing) != 10:
        raise InputError(f"the channel at line {start + 1} lacks its 40 integers and 60 reals. Get the record again.")
    head = joined(lines, start, top)
    count = int(required(rf"^number of points\s*{COUNT}", head, "number of points"))
    if counts[3] != count:
        raise InputError(f"its header gives two counts, {count:,} and {counts[3]:,.0f} points. Get the record again.")
    # Velocities and displacements may follow the accelerations, each from a new line.
    rows = [math.ceil(points / 10) for points in counts[3:6]]
    filled = sum(1 for line in lines[first:end] if line.strip())
    if filled != sum(rows):
        raise miscounted(int(counts[3:6].sum()), len(numbers(lines, first, end, width=8)))
    values = numbers(lines, first, after_filled(rows[0], lines, first, end), width=8)
    values = counted(values[np.abs(values) < _FILLER], count)
    step = real(rf"intervals of\s*{REAL}", head) or real(rf"data at\s*{REAL}", head)
    peak = said(r"^acceleration:(.*?)(?:rms|$)", head)
    return Channel(
        format="GeoNet",
        values=values * (real(rf"in units of\s*{REAL}", head) or 1),
        unit=unit_in(said(r"(in units of.*)", head)) or unit_in(peak),
        dt=fitting_step(one_step(timing[5], step), count, real(rf"duration\s*{REAL}", head)),
        title=said(r"accelerogram\s+(\S+)", head),
        direction=said(r"^component\s+(\S+)", head),
        peak=Peak.written(said(rf"peak\s*{REAL}", peak), unit_in(peak)),
        notes=(UNCORRECTED,) if find("uncorrected", lines[start]) else (),
    )
