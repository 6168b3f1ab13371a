"""Ground motions as plain numbers: one column, time and acceleration, several channels, or several values to a line."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from coldframe.errors import InputError
from coldframe.records.motion.channel import Channel
from coldframe.records.motion.networks import counted
from coldframe.records.tables.columns import Column, Sheet
from coldframe.records.tables.delimited import read_delimited
from coldframe.records.tables.headings import Role, acceleration_unit_in
from coldframe.results import Note
from coldframe.units import TIME, Array

_STEP = re.compile(
    r"\b(?:dt|(?:time|sampling)[ _]?(?:step|interval|increment))\b *(?:[(\[](m?s|sec)[)\]])?[ :=]*(?:of )?"
    r"(\d{0,6}[.,]?\d{1,12}(?:e-?\d{1,2})?) *(ms)?",
    re.IGNORECASE | re.ASCII,
)
_POINTS = re.compile(r"\b(?:npts|number of (?:points|samples))[ :=]+(\d{1,9})\b", re.IGNORECASE | re.ASCII)


def plain_channels(text: str) -> list[Channel]:
    sheet = read_delimited(text)
    if faults := sheet.faults(Role.ACCELERATION):
        raise InputError(*faults)
    rows = np.flatnonzero(np.any([~np.isnan(column.values) | column.text for column in sheet.columns], axis=0))
    clocks = [column for column in sheet.columns[:2] if _is_clock(column, sheet)]
    columns = _accelerations([column for column in sheet.columns if column not in clocks])
    dt = _step(clocks, sheet)
    if not clocks and len(columns) > 1 and not any(column.role is Role.ACCELERATION for column in columns):
        block = np.column_stack([column.values[rows] for column in columns])
        if _runs_along_lines(block):
            return [_channel(sheet, _unwrapped(block, rows + sheet.first_line), dt, "line by line", None)]
    if not clocks:
        rows = np.arange(rows[0], rows[-1] + 1) if np.median(np.diff(rows, prepend=-1)) == 1 else rows
    channels = []
    for column in columns:
        values = _unbroken(column.values[rows], rows + sheet.first_line)
        where = f"from {column}" + (f", and times from {clocks[-1]}" if clocks else "")
        channel = _channel(sheet, values, dt, where, column)
        if len(columns) > 1 and column.role is not Role.ACCELERATION:
            doubt = Note("warning", f"The file does not say that {column} is an acceleration. Check that it is.")
            channel = replace(channel, notes=(*channel.notes, doubt))
        channels.append(channel)
    return channels


def _channel(sheet: Sheet, values: Array, dt: float | None, where: str, column: Column | None) -> Channel:
    promised = _POINTS.search(sheet.title)
    own_unit = column.unit if column and column.role is Role.ACCELERATION else None
    direction = re.sub(r"(?i)[(\[].*|\bacc(?:el\w*?)?(?=\b|_)|_", " ", column.name if column else "")
    # The title's unit may be that of a peak value, so it counts only where the title calls it the unit of the data.
    said = "\n".join(line for line in sheet.title.split("\n") if not re.search(r"(?i)pga|peak|max", line))
    return Channel(
        format="plain text",
        values=counted(values, int(promised[1])) if promised else values,
        unit=own_unit or acceleration_unit_in(said),
        dt=dt,
        direction=direction.strip(),
        notes=(Note("method", f"Accelerations were read {where}."), *sheet.notes),
    )


def _is_clock(column: Column, sheet: Sheet) -> bool:
    if column.role is not Role.UNKNOWN:
        return column.role in (Role.TIME, Role.COUNTER)
    steps = np.diff(column.present)
    return len(sheet.columns) > 1 and len(steps) > 0 and bool(np.mean(steps > 0) > 0.95)


def _accelerations(columns: list[Column]) -> list[Column]:
    named = [column for column in columns if column.role is Role.ACCELERATION]
    unnamed = [column for column in columns if column.role is Role.UNKNOWN]
    if not (named or unnamed):
        found = "; ".join(map(str, columns[:8])) or "times alone"
        raise InputError(f"it has no column of accelerations (found {found}). Use the record's acceleration file.")
    return named or unnamed


def _step(clocks: list[Column], sheet: Sheet) -> float | None:
    """The step of the time column, or else the one in the title. A column that counts by one gives none."""
    steps = [(_even_step(clock, sheet), clock) for clock in clocks]
    timed = [
        step * TIME.size(clock.unit if clock.unit in ("ms", "min") else "s")
        for step, clock in steps
        if clock.role is not Role.COUNTER and (step < 1 or clock.unit)
    ]
    said = _STEP.search(sheet.title)
    stated = float(said[2].replace(",", ".")) / (1000 if "ms" in (said[1], said[3]) else 1) if said else None
    if timed and stated and abs(timed[0] - stated) > 0.01 * stated:
        raise InputError(f"its header gives a step of {stated:g} s, but its times go by {timed[0]:g} s. Mend either.")
    return timed[0] if timed else stated


def _even_step(clock: Column, sheet: Sheet) -> float:
    times = clock.present
    if len(times) < 2:
        raise InputError("it has only one row of values. Check that it was saved in full.")
    step, steps = (times[-1] - times[0]) / (len(times) - 1), np.diff(times)
    # Times that were rounded for printing stray from the grid, but by less than a missing row puts them.
    if not step > 0 or np.abs(times - times[0] - step * np.arange(len(times))).max() > 0.3 * step:
        worst = int(np.abs(steps - np.median(steps)).argmax())
        line = np.flatnonzero(~np.isnan(clock.values))[worst + 1] + sheet.first_line
        raise InputError(
            f"its times are not evenly spaced: line {line} goes from {times[worst]:g} to {times[worst + 1]:g}, where "
            f"most steps are {np.median(steps):g}. Restore the missing rows, or resample the record."
        )
    return float(f"{step:.9g}")


def _runs_along_lines(block: Array) -> bool:
    """Whether time runs along each line, rather than down each column: a record is smooth in the order of time."""
    whole = block[~np.isnan(block).any(axis=1)]
    if len(whole) > 2:
        scaled = (whole - whole.mean(axis=0)) / (whole.std(axis=0) + 1e-300)
        # Channels can resemble their neighbours, but only a wrapped series goes on from a line's end to the next line.
        onward, down = np.mean((scaled[1:, 0] - scaled[:-1, -1]) ** 2), np.mean(np.diff(scaled, axis=0) ** 2)
        if onward < 0.7 * down or down < 0.7 * onward:
            return bool(onward < down)
    raise InputError(
        f"its {block.shape[1]} columns could be channels, or one series with several values to a line. "
        "Save it as one column, or with time as the first column."
    )


def _unwrapped(block: Array, lines: NDArray[np.intp]) -> Array:
    values = block.ravel()
    end = np.flatnonzero(~np.isnan(values))[-1] + 1
    return _unbroken(values[:end], np.repeat(lines, block.shape[1]))


def _unbroken(values: Array, lines: NDArray[np.intp]) -> Array:
    if np.isnan(values).any():
        line = lines[np.isnan(values).argmax()]
        raise InputError(f"line {line} lacks a number, and leaving it out would shift the times. Mend that line.")
    return values
