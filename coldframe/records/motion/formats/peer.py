"""PEER AT2: `NPTS= 4000, DT= .01 SEC`, or `4000 0.01 NPTS, DT` in the first NGA database."""

import re
from collections.abc import Iterator

from coldframe.records.motion.channel import Channel, counted
from coldframe.records.motion.formats.header import (
    COUNT,
    REAL,
    find,
    joined,
    lines_with,
    numbers,
    only_acceleration,
    required,
    said,
)
from coldframe.records.motion.statements import Statements


def channels(lines: list[str]) -> Iterator[Channel]:
    at = next(lines_with(r"\bnpts\b", lines), 0)
    line, above = joined(lines, at, at + 1), [text for text in joined(lines, 0, at).split("\n") if text]
    only_acceleration("".join(above[-1:]))
    leading = find(r"^\d", line)
    rows = [i for i in range(at + 1, len(lines)) if re.search(r"\d", lines[i])]  # an "END" may follow them
    if not rows or find("[a-cf-z]{2}", joined(lines, at + 1, rows[0] + 1)):
        return  # more lines of title, or headings
    count = required(rf"^{COUNT}" if leading else rf"npts\s*[=:]?\s*{COUNT}", line, "number of points")
    widths = {len(re.split(r"[\s;]+|,(?=\s|\S*\.)", lines[row][:300].strip())) for row in rows[:2]}
    if (widths == {2} and len(rows) > 0.75 * count) or (len(rows) == count and widths != {1}):
        return  # times or several channels under a PEER header are plain columns
    step = rf"^\d+[\s,]+{REAL}" if leading else rf"dt\s*[=:]?\s*{REAL}"
    stated = Statements("\n".join([*above, line]))
    unit, factor = stated.unit()
    title = above[-2] if len(above) > 1 else ""
    yield Channel(
        format="PEER",
        values=counted(numbers(lines, at + 1, rows[-1] + 1, width=15), count) * factor,
        unit=unit,
        dt=required(step, line, "time step") / (1000 if find(rf"{step} *ms", line) else 1),
        title=title,
        direction=said(r",\s*([\w-]{1,8})\s*(?:\([^()]*\))?$", title),
    )
