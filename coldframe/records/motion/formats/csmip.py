"""CSMIP's volumes 1 and 2, and the V1 files of Chile (RENADIC) and Iran (BHRC), which follow the older volume 1."""

from collections.abc import Iterator

from coldframe.errors import InputError
from coldframe.records.motion.channel import (
    UNCORRECTED,
    Channel,
    Peak,
    counted,
    fitting_step,
    from_pairs,
    miscounted,
    one_step,
)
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
from coldframe.results import Note

_END = r"points of|^\s*/&|end of data"


def channels(lines: list[str]) -> Iterator[Channel]:
    """Channels come one after another, each closed by `/&`."""
    for start, end in sections(r"^\s*((un)?corrected accelerogram|\* *vol1ds)", lines):
        at = line_with(r"points of acc\w* data|accelerogram points at", lines, start, end)
        yield _announced(lines, start, at, end) if at < end else _older_volume_1(lines, start, end)


def _announced(lines: list[str], start: int, at: int, end: int) -> Channel:
    """Values under a line that gives their count, step and unit."""
    line, head = joined(lines, at, at + 1), joined(lines, start, at)
    rate = real(rf"{REAL}\s*pts/sec", line)
    dt = 1 / rate if rate else required(rf"spaced at\s*{REAL}", line, "time step")
    width = int(real(r"\(\d+[fe]([1-9]\d?)\.", line) or 10)
    count = required(rf"{COUNT}\s+(?:points|accelerogram)", line, "number of points")
    peak_unit = unit_in(said(r"(peak acceleration.*)", head))
    return Channel(
        format="CSMIP",
        values=counted(numbers(lines, at + 1, line_with(_END, lines, at + 1, end), width), count),
        unit=unit_in(line) or peak_unit,
        dt=one_step(dt, real(rf"intervals of\s*{REAL}", head)),
        title=_title(head),
        direction=_direction(head),
        peak=_raw_peak(head) if rate else Peak.written(said(rf"peak acceleration\s*=\s*{REAL}", head), peak_unit),
        notes=(UNCORRECTED,) if rate else (),
    )


def _older_volume_1(lines: list[str], start: int, end: int) -> Channel:
    """13 lines of text, 7 of integers and 7 of reals; then times and values in turn, or in Iran values alone."""
    told = line_with(r"no\. of points", lines, start, end)
    integers = line_with(NUMBERS_ONLY, lines, told, end)
    reals = after_filled(7, lines, integers, end)
    first = after_filled(7, lines, reals, end)
    if first >= end:
        raise InputError(f"the channel at line {start + 1} has no accelerations. Get the record again.")
    head, is_iranian = joined(lines, start, integers), bool(find("vol1ds", lines[start][:80]))
    count = int(required(rf"no\. of points\s*=\s*{COUNT}", head, "number of points"))
    length = real(rf"(?:record length|duration)\s*=\s*{REAL}", head)
    values = numbers(lines, first, line_with(_END, lines, first, end), width=13 if is_iranian else 7)
    dt: float | None
    notes: tuple[Note, ...]
    if is_iranian and len(values) < 2 * count:
        rate = real(REAL, joined(lines, after_filled(1, lines, reals, end), first))
        values, notes = counted(values, count), (UNCORRECTED,)
        dt = one_step(1 / rate if rate else None, length / (count - 0.5) if length and count > 100 else None)
        dt = dt if rate or not length else float(f"{length / count:.3g}")
    else:
        if not 2 * count <= len(values) < 2 * count + 10 or values[2 * count :].any():
            raise miscounted(count, len(values) // 2)
        values, dt, resampled = from_pairs(values[: 2 * count])
        notes = (UNCORRECTED, *resampled)
    return Channel(
        format="BHRC V1" if is_iranian else "RENADIC V1" if find("renadic", head) else "CSMIP V1",
        values=values,
        unit=unit_in(said(r"^(units .*?)(?:max|$)", head)),
        dt=fitting_step(dt, len(values), length),
        title=said(r"^(.*?) station +\d", head) if is_iranian else _title(head),
        direction=_direction(head),
        peak=_raw_peak(head),
        notes=notes,
    )


def _raw_peak(head: str) -> Peak | None:
    return Peak.written(said(rf"\bmax\s*=\s*{REAL}\s*g\b", head), "g")


def _title(head: str) -> str:
    return said(r"^station (?:no|id).*\n(.{0,40})", head)


def _direction(head: str) -> str:
    label = r"chan\s*\d+: *(\d+\s*deg|\S+)"
    return said(f"^{label}", head) or said(label, head) or said(r"^comp +(\S+)", head)
