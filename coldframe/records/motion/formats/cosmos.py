"""COSMOS 1.20, volumes 1 and 2: sections one after another, of which velocities and displacements are passed over."""

from collections.abc import Iterator

from coldframe.errors import InputError
from coldframe.records.motion.channel import UNCORRECTED, Channel, Peak, counted, fitting_step, from_pairs, one_step
from coldframe.records.motion.formats.header import (
    COUNT,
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
from coldframe.units import Array

_UNIT_CODES = {2.0: "g", 4.0: "cm/s2"}
_UNSET = -999


def channels(lines: list[str]) -> Iterator[Channel]:
    found = [(start, end) for start, end in sections(r"\(format v\d", lines) if find("accel", lines[start])]
    if not found:
        raise InputError("this COSMOS file holds no acceleration. Use the acceleration file of this record.")
    return (_channel(lines, start, end) for start, end in found)


def _channel(lines: list[str], start: int, end: int) -> Channel:
    integers, after = _block("integer-header", lines, start, end)
    reals, after = _block("real-header", lines, after, end)
    at = line_with(r"^\s*\d+\s.*units\s*=", lines, after, end)
    if at >= end or len(reals) < 64 or len(integers) < 54:
        raise InputError(f"the COSMOS section at line {start + 1} is not complete. Get the record again.")
    line, head = joined(lines, at, at + 1), joined(lines, start, at)
    if find(r"units\s*=\s*counts", line):
        raise InputError("it holds raw counts (COSMOS volume 0). Use the record's volume 1 or 2.")
    unit, coded = unit_in(line), _UNIT_CODES.get(integers[2])
    if unit in _UNIT_CODES.values() and coded not in (None, unit):
        raise InputError(f"line {at + 1} gives its units as {unit}, but its third integer as {coded}. Mend either.")
    values = numbers(lines, at + 1, line_with(r"^\s*end.of.data", lines, at, end), _width(line))
    count = required(COUNT, line, "number of points")
    notes: tuple[Note, ...] = ()
    dt = one_step(reals[61] / 1000 if reals[61] > 0 else reals[33])  # the series' own step in ms, or the recorder's
    if len(values) == 2 * count and not dt:
        values, dt, notes = from_pairs(values)
    else:
        values = counted(values, count)
    return Channel(
        format="COSMOS",
        values=values,
        unit=unit or coded,
        dt=fitting_step(dt, len(values), real(rf"approx\.?\s*{REAL}\s*sec", line)),
        title=", ".join(filter(None, (lines[start + 1].strip(), said(r"code:(.*)", head)))),
        direction=_direction(integers[53], head),
        peak=Peak(abs(reals[63])) if reals[63] not in (0, _UNSET) else None,
        notes=(UNCORRECTED, *notes) if find("uncorrected|raw", lines[start]) else notes,
    )


def _width(line: str) -> int:
    return int(real(r"format\s*=\s*\(\d*[ife]s?([1-9]\d?)", line[:300]) or 10)


def _block(name: str, lines: list[str], start: int, end: int) -> tuple[Array, int]:
    at = line_with(name, lines, start, end)
    if at >= end:
        raise InputError(f"the COSMOS section near line {start + 1} has no {name} values. Get the record again.")
    after = after_filled(
        int(required(rf"{COUNT}\s*lines", lines[at][:300], f"count of {name} lines")), lines, at + 1, end
    )
    return numbers(lines, at + 1, after, _width(lines[at])), after


def _direction(azimuth: float, head: str) -> str:
    if 1 <= azimuth <= 360:  # north is 360; a zero is written for channels of any direction
        return f"{azimuth:g} deg"
    coded = {400.0: "Up", 401.0: "Down", 402.0: "Vertical"}.get(azimuth)
    return coded or said(r"<scnl>\w*\.(\w+)", head) or said(r"^sta chan[^:\n]*: *(\w+)", head)
