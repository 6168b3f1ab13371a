"""Ground motions as plain numbers: one column, time and acceleration, several channels, or several values to a line."""

import re
import unicodedata
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from coldframe.errors import InputError
from coldframe.records.motion.channel import (
    Channel,
    Peak,
    counted,
    even_step,
    fitting_step,
    from_pairs,
    is_even,
    timed_step,
    unit_size,
)
from coldframe.records.motion.preamble import with_preamble_named
from coldframe.records.motion.statements import Statements
from coldframe.records.tables.cells import parted
from coldframe.records.tables.columns import Column, Sheet
from coldframe.records.tables.delimited import read_delimited
from coldframe.records.tables.headings import Role, is_direction
from coldframe.records.tables.stamps import are_stamped, in_seconds
from coldframe.results import Note
from coldframe.units import TIME, Array

Rows = NDArray[np.intp]


def plain_channels(text: str) -> list[Channel]:
    lines = parted(text).split("\n")
    lines = in_seconds(lines) if are_stamped([line for line in lines[-60:] if line.strip()]) else lines
    return sheet_channels(read_delimited("\n".join(with_preamble_named(lines))))


def sheet_channels(sheet: Sheet) -> list[Channel]:
    if faults := sheet.faults(Role.ACCELERATION):
        raise InputError(*faults)
    stated, sheet = Statements(sheet.title), _without_false_names(sheet)
    rows = np.flatnonzero(np.any([~np.isnan(column.values) | column.text for column in sheet.columns], axis=0))
    lines = rows + sheet.first_line
    clocks = [column for column in sheet.columns if _is_clock(column, sheet)]
    columns = _accelerations([column for column in sheet.columns if column not in clocks], stated)
    if not clocks and stated.count is None:
        _check_unbroken(sheet, rows)
    if not clocks and (unread := [c for c in sheet.unread if c.role is Role.TIME and c.text.any()]):
        doubt = Note("warning", f"The times in {unread[-1]} could not be read, so the step is not checked.")
        sheet = replace(sheet, notes=(*sheet.notes, doubt))
    is_bare = not any(column.role is Role.ACCELERATION or is_direction(_label(column)) for column in columns)
    if len(sheet.columns) > 1 + len(clocks):
        block = np.column_stack([column.values[rows] for column in sheet.columns])
        if _are_pairs(block):
            values, dt, notes = from_pairs(_unwrapped(block, lines))
            return [_channel(stated, values, timed_step(dt, stated.step), None, 0, 1, "line by line", notes)]
        if not clocks and _runs_along_lines(block, stated.count, must_tell=is_bare and len(columns) > 1):
            stated.check_quantity()
            return [_channel(stated, _unwrapped(block, lines), stated.step, None, 0, 1, "line by line", sheet.notes)]
    if unused := [str(column) for column in sheet.columns if column not in clocks + columns]:
        sheet = replace(
            sheet, notes=(*sheet.notes, Note("method", f"Not read as accelerations: {'; '.join(unused[:8])}."))
        )
    step, channels = timed_step(_timed(clocks, sheet), stated.step), []
    for number, column in enumerate(columns):
        notes = sheet.notes
        if len(columns) > 1 and is_bare:
            notes += (Note("warning", f"The file does not say that {column} is an acceleration. Check that it is."),)
        where = f"from {column}" + (f", and times from {clocks[-1]}" if clocks else "")
        values = _whole(column.values[rows], lines)
        channels.append(_channel(stated, values, step, column, number, len(columns), where, notes))
    return channels


def _channel(
    stated: Statements,
    values: Array,
    dt: float | None,
    column: Column | None,
    number: int,
    channels: int,
    where: str,
    notes: tuple[Note, ...],
) -> Channel:
    unit, factor = stated.unit(column.unit if column and column.role is Role.ACCELERATION else None)
    values = (values if stated.count is None else counted(values, stated.count)) * factor
    direction = (stated.direction if channels == 1 else "") or (_label(column) if column else "")
    if stated.scale_factor != 1:
        notes += (Note("warning", f"The header's scale factor of {stated.scale_factor:g} was not applied."),)

    def miss(peak: Peak) -> float:
        return peak.miss(values * (unit_size(unit) / unit_size(peak.unit) if unit and peak.unit else 1))

    return Channel(
        format="plain text",
        values=values,
        unit=unit,
        dt=fitting_step(dt, len(values), stated.length),
        direction=direction,
        peak=min(stated.peaks(direction, number, channels), key=miss, default=None) if len(values) else None,
        counts=not unit and (stated.are_counts or bool(column and re.search(r"(?i)\bcounts\b", column.name))),
        notes=(Note("method", f"Accelerations were read {where}."), *notes),
    )


def _label(column: Column) -> str:
    return re.sub(r"(?i)[(\[].*|\bacc(?:el\w*?)?(?=\b|_)|_", " ", unicodedata.normalize("NFKC", column.name)).strip()


def _without_false_names(sheet: Sheet) -> Sheet:
    """A first column that ticks evenly is a clock. If it is named otherwise, the names are a title's words."""
    first = sheet.columns[0]
    is_named_otherwise = first.role not in (Role.TIME, Role.COUNTER, Role.UNKNOWN)
    if is_named_otherwise and len(sheet.columns) > 1 and len(first.present) > 10 and is_even(first.present):
        return replace(sheet, columns=[replace(c, name="", role=Role.UNKNOWN, unit=None) for c in sheet.columns])
    return sheet


def _is_clock(column: Column, sheet: Sheet) -> bool:
    """By its name, unless its values belie that, as under "Time history" or the T of L, V and T; or else by rising."""
    steps = np.diff(column.present)
    rises = float(np.mean(steps > 0)) if len(steps) else 0.0
    if column.role in (Role.TIME, Role.COUNTER):
        return not len(steps) or rises > 3 * float(np.mean(steps < 0))
    return column.role is Role.UNKNOWN and len(sheet.columns) > 1 and column in sheet.columns[:2] and rises > 0.95


def _accelerations(columns: list[Column], stated: Statements) -> list[Column]:
    """Those named as accelerations; or else those named by a direction, or not at all."""
    if named := [column for column in columns if column.role is Role.ACCELERATION]:
        return named + [column for column in columns if _is_plain_direction(column) and not column.name.isdigit()]
    stated.check_quantity()
    # V, U and T are also the symbols of other quantities, so they are directions only beside another direction.
    has_direction = any(_is_plain_direction(column) for column in columns)
    unnamed = [
        column
        for column in columns
        if column.role is Role.UNKNOWN
        or (has_direction and not column.unit and is_direction(_label(column)))
        or (len(columns) == 1 and column.role in (Role.TIME, Role.COUNTER) and not column.unit)
    ]
    if not unnamed:
        found = "; ".join(map(str, columns[:8])) or "times alone"
        raise InputError(f"it has no column of accelerations (found {found}). Use the record's acceleration file.")
    return unnamed


def _is_plain_direction(column: Column) -> bool:
    return column.role is Role.UNKNOWN and (is_direction(column.name) or column.name.isdigit())


def _timed(clocks: list[Column], sheet: Sheet) -> float | None:
    """The step of the time column. One that counts by one gives none."""
    steps = [(even_step(c.present, np.flatnonzero(~np.isnan(c.values)) + sheet.first_line), c) for c in clocks]
    timed = (
        step * TIME.size(clock.unit if clock.unit in ("ms", "min") else "s")
        for step, clock in steps
        if clock.role is not Role.COUNTER and (step < 1 or clock.unit)
    )
    return next(timed, None)


def _check_unbroken(sheet: Sheet, rows: Rows) -> None:
    """With no clock and no count, a break in the values may be a lost sample, or the start of another channel."""
    gaps = np.diff(rows)
    if len(gaps) and (gaps > np.median(gaps)).any():
        line = rows[(gaps > np.median(gaps)).argmax()] + 1 + sheet.first_line
        raise InputError(
            f"line {line} lacks a number, so a sample is lost there or another channel starts. Mend that line, or "
            "save each channel in a column or file of its own."
        )


def _are_pairs(block: Array) -> bool:
    """Whether each line holds several times, each with its value."""
    times = block[:, ::2].ravel()
    return block.shape[1] % 2 == 0 and len(block) > 2 and bool((np.diff(times[~np.isnan(times)]) > 0).all())


def _runs_along_lines(block: Array, count: int | None, must_tell: bool) -> bool:
    """Whether time runs along each line, rather than down each column: a record is smooth in the order of time."""
    if count is not None and count > 1:
        return bool(abs(np.log(block.size / count)) < abs(np.log(len(block) / count)))
    whole = block[~np.isnan(block).any(axis=1)]
    if len(whole) > 2:
        scaled = (whole - whole.mean(axis=0)) / (whole.std(axis=0) + 1e-300)
        # Channels can resemble their neighbours, but only a wrapped series goes on from a line's end to the next line.
        onward, down = np.mean((scaled[1:, 0] - scaled[:-1, -1]) ** 2), np.mean(np.diff(scaled, axis=0) ** 2)
        if onward < 0.7 * down or down < 0.7 * onward:
            return bool(onward < down)
    if not must_tell:
        return False
    raise InputError(
        f"its {block.shape[1]} columns could be channels, or one series with several values to a line. "
        "Save it as one column, or with time as the first column."
    )


def _unwrapped(block: Array, lines: Rows) -> Array:
    values = block.ravel()
    end = np.flatnonzero(~np.isnan(values))[-1] + 1
    return _whole(values[:end], np.repeat(lines, block.shape[1]))


def _whole(values: Array, lines: Rows) -> Array:
    if np.isnan(values).any():
        line = lines[np.isnan(values).argmax()]
        raise InputError(f"line {line} lacks a number, and leaving it out would shift the times. Mend that line.")
    return values
