"""Series that are already in memory: DataFrames, arrays and pint quantities, as named columns."""

from dataclasses import replace
from typing import Any

import numpy as np

from coldframe.errors import InputError
from coldframe.records.tables.cells import LARGEST, decimal_mark, numbers
from coldframe.records.tables.columns import Column, Sheet
from coldframe.records.tables.headings import Role, read_heading, unit_of
from coldframe.units import ACCELERATION, FORCE, LENGTH, MOMENT, ROTATION, Quantities

_INSIDE_UNITS = {
    kind.dimension: unit
    for kind, unit in ((LENGTH, "mm"), (FORCE, "N"), (ROTATION, "rad"), (MOMENT, "N*mm"), (ACCELERATION, "mm/s2"))
}


def read_frame(frame: Any) -> Sheet:
    """A DataFrame or a dictionary. A second level of headings is a row of units, and a named index is a column."""
    if not hasattr(frame, "items") or getattr(frame, "ndim", 2) != 2:
        raise InputError(f"this should be a DataFrame or a dictionary of columns, not {type(frame).__name__}.")
    series = list(frame.items())
    if (index := getattr(frame, "index", None)) is not None and index.name is not None:
        series.append((index.name, index))
    columns = [as_column(number, heading, values) for number, (heading, values) in enumerate(series, 1)]
    _check_lengths(columns)
    numeric = [column for column in columns if len(column.present) > column.text.sum()]
    if not numeric:
        raise InputError("this table has no column of numbers.")
    return Sheet(numeric, 1, "", (), tuple(column for column in columns if column not in numeric))


def read_arrays(*arrays: Any) -> Sheet:
    """Series of one length. That of pandas brings its name."""
    columns = [as_column(number, getattr(values, "name", ""), values) for number, values in enumerate(arrays, 1)]
    _check_lengths(columns)
    return Sheet(columns, 1, "", ())


def as_column(number: int, heading: Any, series: Any) -> Column:
    """One series under a heading, which is a name, or a name and its unit."""
    name, unit = _name_and_unit(heading)
    column = Column(
        number, f"{name} ({unit})" if unit else name, *read_heading(name, unit), np.empty(0), np.empty(0, bool)
    )
    if isinstance(series, Quantities) and series.kind:
        inside = _INSIDE_UNITS.get(series.kind.dimension, series.kind.si)
        role, unit_inside = read_heading("", inside)
        column = replace(column, role=role, unit=unit_inside)
    elif hasattr(series, "magnitude") and hasattr(series, "units"):
        if not (found := unit_of(f"{series.units:~C}".replace("g_0", "g"))):
            raise InputError(f"the unit of {column}, {series.units}, is not one that is read. Convert it with .to().")
        column, series = replace(column, unit=found[0], role=found[1]), series.magnitude
    try:
        cells = np.ma.filled(series.astype(float), np.nan) if np.ma.isMaskedArray(series) else np.asarray(series)
    except ValueError:
        cells = np.empty(())
    if cells.ndim != 1 and not (cells.ndim == 2 and 1 in cells.shape):
        raise InputError(f"{column} should be one series of numbers, but has the shape {cells.shape}.")
    cells = cells.ravel()
    if cells.dtype.kind in "mM" and len(cells):
        column, cells = replace(column, role=Role.TIME, unit="s"), (cells - cells[0]) / np.timedelta64(1, "s")
    if cells.dtype.kind in "fiu" or not len(cells):
        values = cells.astype(float)
        return replace(
            column, values=np.where(np.abs(values) < LARGEST, values, np.nan), text=np.zeros(len(cells), bool)
        )
    words = ["" if cell is None or str(cell) == "<NA>" else str(cell) for cell in cells]
    values, text = numbers(words, decimal_mark(words[-200:]))
    return replace(column, values=values, text=text)


def _name_and_unit(heading: Any) -> tuple[str, str]:
    levels = [level for level in (heading if isinstance(heading, tuple) else (heading,)) if isinstance(level, str)]
    levels = [level[:200] for level in levels if level and not level.startswith("Unnamed:")]
    unit = levels.pop().strip("()[] ") if len(levels) > 1 and unit_of(levels[-1]) else ""
    return " ".join(levels), unit


def _check_lengths(columns: list[Column]) -> None:
    if len({len(column.values) for column in columns}) > 1:
        lengths = ", ".join(f"{len(column.values):,} in {column}" for column in columns[:8])
        raise InputError(f"the series differ in length ({lengths}). Each reading needs a value in each.")
