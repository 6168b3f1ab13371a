"""SLIST and TSPAIR: for each trace a line `TIMESERIES id, n samples, r sps, start, form, type, unit`, then values."""

import re
from collections.abc import Iterator

import numpy as np

from coldframe.errors import InputError
from coldframe.records.motion.channel import Channel, counted, even_step, timed_step
from coldframe.records.motion.formats.header import COUNT, REAL, find, joined, numbers, required, said, sections
from coldframe.records.motion.formats.traces import as_trace
from coldframe.records.motion.statements import named_unit
from coldframe.records.tables.stamps import in_seconds


def channels(lines: list[str]) -> Iterator[Channel]:
    for start, end in sections(r"^\s*timeseries\b", lines):
        line = joined(lines, start, start + 1)
        dt: float | None = 1 / required(rf"\s{REAL}\s*sps", line, "sampling rate")
        if find(r"\btspair\b", line):
            lines[start + 1 : end] = in_seconds(lines[start + 1 : end])
            pairs = numbers(lines, start + 1, end)
            rows = np.array([at + 1 for at in range(start + 1, end) if lines[at].strip()], np.intp)
            if len(pairs) != 2 * len(rows):
                raise InputError(f"each line after line {start + 1} should hold a time and a value, but some do not.")
            values, dt = pairs[1::2], timed_step(even_step(pairs[::2], rows), dt) and dt
        else:
            values = numbers(lines, start + 1, end)
        unit = said(r"\b(?:slist|tspair) *,[^,]*,(.*)", line).strip(' ,"')
        name = said(r"timeseries\s+([^,\s]*)", line)
        channel = Channel(
            format=said(r"\b(slist|tspair)\b", line).upper() or "SLIST",
            values=counted(values, required(rf"{COUNT}\s*samples", line, "number of samples")),
            unit=named_unit(unit),
            dt=dt,
            title=name,
            direction="".join(re.split("[_.]", name)[3:4]),
            counts=bool(find("count", unit)),
        )
        yield as_trace(channel)
