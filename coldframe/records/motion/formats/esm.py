"""ESM, ITACA and AFAD's newer files (DYNA): lines of `KEY: value`, then one value to a line."""

from collections.abc import Iterator

from coldframe.records.motion.channel import UNCORRECTED, Channel, Peak, counted, fitting_step
from coldframe.records.motion.formats.header import (
    COUNT,
    REAL,
    find,
    joined,
    lines_with,
    numbers,
    only_acceleration,
    real,
    required,
    said,
)
from coldframe.records.motion.statements import named_unit
from coldframe.records.tables.headings import acceleration_unit

_RAW = r"^(processing|data_type) *: *(none|not processed|unprocessed)|^baseline_correction *:.*not removed"


def channels(lines: list[str]) -> Iterator[Channel]:
    start = 1 + max(lines_with(r"^ *[a-z][^:]*:", lines, 0, 200), default=0)
    head = joined(lines, 0, start)
    only_acceleration(said(r"^data_type *:(.*)", head))
    values = counted(numbers(lines, start, width=14), required(rf"^ndata *:\s*{COUNT}", head, "NDATA"))
    dt = required(rf"^sampling_interval_s *:[ \t]*{REAL}", head, "SAMPLING_INTERVAL_S")
    yield Channel(
        format="ESM",
        values=values,
        unit=named_unit(said(r"^units *:(.*)", head)),
        dt=fitting_step(dt, len(values), real(rf"^duration_s *:[ \t]*{REAL}", head)),
        title=", ".join(filter(None, (said(rf"^{key} *:(.*)", head) for key in ("event_name", "station_code")))),
        direction=said(r"^(?:stream|component) *:(.*)", head),
        peak=Peak.written(said(rf"^pga_[^:\n]*:[ \t]*{REAL}", head), acceleration_unit(said(r"^pga_([^:\n]*)", head))),
        counts=bool(find(r"^units *: *counts", head)),
        notes=(UNCORRECTED,) if find(_RAW, head) else (),
    )
