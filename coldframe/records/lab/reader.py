"""A force-displacement or moment-rotation test, read from a file as the lab saved it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from coldframe.errors import InputError
from coldframe.records.lab.axes import ACTIONS, MOVEMENTS, Choice, choose_axes
from coldframe.records.lab.blocks import one_record
from coldframe.records.lab.database import read_database
from coldframe.records.lab.recorders import paired_axes
from coldframe.records.tables.arrays import read_arrays, read_frame
from coldframe.records.tables.books import is_book, read_book
from coldframe.records.tables.columns import Column, Sheet
from coldframe.records.tables.delimited import read_delimited
from coldframe.records.tables.headings import Role, unit_of
from coldframe.records.tables.text import decode, read_bytes
from coldframe.results import Note
from coldframe.units import Array

FEWEST_ROWS = 4

_MOST_UNREADABLE = 0.05  # past this share of rows, text in a column is a way of writing numbers that we do not know


Pair = str | Sequence[str] | None


@dataclass(frozen=True, kw_only=True, eq=False)
class LabRecord:
    """A test in its own units and axes, with nothing cleaned but rows that lack a value.

    >>> import coldframe as cf
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"Load (kN)": [0, 4.1, 5.2, -0.5], "Slip (mm)": [0, 1.5, 4.0, 2.5]})
    >>> cf.LabRecord.from_frame(frame).units
    ('mm', 'kN')
    >>> cf.LabRecord.from_arrays([0, 0.1, 0.3, 0.2], [0, 900, 1200, -50], units="in,lbf").force
    array([   0.,  900., 1200.,  -50.])
    """

    name: str
    displacement: Array = field(repr=False)
    force: Array = field(repr=False)
    units: tuple[str, str] | None = None  # of displacement and force, as `parse_unit` reads them
    rotational: bool = False  # whether they are a rotation and a moment
    notes: tuple[Note, ...] = ()
    specimen: dict[str, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def from_frame(
        cls, frame: Any, *, displacement: Choice = None, force: Choice = None, units: Pair = None, name: str = "test"
    ) -> "LabRecord":
        """From a DataFrame, or a dictionary of columns, whose headings are read as those of a file are."""
        table = read_frame(frame)
        return _record(name, table, _axes(table, displacement, force), units)

    @classmethod
    def from_arrays(cls, displacement: Any, force: Any, *, units: Pair = None, name: str = "test") -> "LabRecord":
        """From two series, whose units are `units`, such as "mm,kN", or else those of pint or in a Series' name."""
        table = read_arrays(displacement, force)
        return _record(name, table, (table.columns[0], table.columns[1], []), units)


def read_test(
    path: str | Path,
    *,
    displacement: Choice = None,
    force: Choice = None,
    sheet: Choice = None,
    units: Pair = None,
    force_file: str | Path | None = None,
) -> LabRecord:
    """Read delimited text, an .xlsx workbook, LabVIEW's files or the fastener database's JSON, by their contents.

    Columns and sheets are chosen by name or by number from 1, and need be only where the file is ambiguous. `units`,
    such as "mm,kN", supplies those that the file does not say. `force_file` is a second file that holds the forces,
    such as an OpenSees recorder's reactions.
    """
    with _naming(force_file):
        loaded = None if force_file is None else _table(force_file, None, None, force)[0]
    with _naming(path):
        table, specimen = _table(path, sheet, displacement, force)
        axes = _axes(table, displacement, force) if loaded is None else paired_axes(table, loaded, displacement, force)
        if loaded and force_file:
            paired = Note("method", f"The force is from {Path(force_file).name}.")
            table = replace(table, notes=(paired, *table.notes, *loaded.notes))
        return replace(_record(Path(path).stem, table, axes, units), specimen=specimen)


@contextmanager
def _naming(path: str | Path | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(path) from None


def _record(name: str, table: Sheet, axes: tuple[Column, Column, list[Note]], units: Pair) -> LabRecord:
    movement, action, reasons = axes
    given = _given_units(units)
    movement, action = _with_title_units(movement, action, table.title)
    if movement.unit and action.unit and movement.role in ACTIONS and action.role in MOVEMENTS:
        raise InputError(
            f"{movement} is in {movement.unit}, and {action} in {action.unit}. Give the displacement first."
        )
    x, y, dropped = _readings(movement, action, table.first_line)
    settled, doubts = _units(movement, action, given)
    rotational = unit_of(settled[1]) == (settled[1], Role.MOMENT) if settled else action.role is Role.MOMENT
    words = ("Rotation", "moment") if rotational else ("Displacement", "force")
    said = [f" in {unit}" for unit in settled] if settled else ["", ""]
    used = Note("method", f"{words[0]} from {movement}{said[0]}; {words[1]} from {action}{said[1]}; {len(x):,} rows.")
    notes = (used, *reasons, *table.notes, *dropped, *doubts)
    return LabRecord(name=name, displacement=x, force=y, units=settled, rotational=rotational, notes=notes)


def _axes(table: Sheet, displacement: Choice, force: Choice) -> tuple[Column, Column, list[Note]]:
    """A column that has the right name but could not be read is the likeliest cause of a failure, so it comes first."""
    faults = table.faults(*(MOVEMENTS if displacement is None else ()), *(ACTIONS if force is None else ()))
    try:
        movement, action, reasons = choose_axes(table.columns, displacement, force)
    except InputError as error:
        raise InputError(*faults, *error.problems) from None
    return movement, action, reasons + [Note("warning", f"Not used: {fault}") for fault in faults if reasons]


def _table(path: str | Path, sheet: Choice, *axes: Choice) -> tuple[Sheet, dict[str, Any]]:
    content = read_bytes(path)
    if is_book(content):
        name, table = _only_sheet(read_book(content, sheet), *axes)
        table = one_record(table)
        return replace(table, notes=(Note("method", f"Read from sheet '{name}'."), *table.notes)), {}
    text = decode(content)
    del content  # a large file need not be held twice
    if Path(path).suffix.lower() == ".json" or re.match(r'\s*(?:\{\s*["}]|\[\s*[\[{])', text):
        return read_database(text)
    return one_record(_counted(read_delimited(text))), {}


def _counted(table: Sheet) -> Sheet:
    """A .lvm file's header counts the samples of its first segment."""
    said = re.search(r"\ALabVIEW Measurement.*?^Samples (\d{1,9})", table.title, re.DOTALL | re.MULTILINE)
    if said and (rows := max(len(column.present) for column in table.columns)) < int(said[1]):
        raise InputError(f"its header promises {int(said[1]):,} samples, but it holds {rows:,}. It is cut short.")
    return table


def _only_sheet(sheets: dict[str, Sheet], displacement: Choice, force: Choice) -> tuple[str, Sheet]:
    """The one sheet that can hold a test. A sheet of specimen details, or a short summary, cannot."""
    sizes = {name: max(len(column.present) for column in sheet.columns) for name, sheet in sheets.items()}
    wide = [name for name, sheet in sheets.items() if len(sheet.columns) > 1 and sizes[name] >= FEWEST_ROWS]
    found = [name for name in wide if sizes[name] >= 20 or _has_axes(sheets[name], displacement, force)] or wide
    if len(found) > 1:
        listed = ", ".join(f"'{name}' ({sizes[name]:,} rows)" for name in found[:30])
        raise InputError(f"several sheets could hold the test. Choose one with --sheet, from: {listed}.")
    name = found[0] if found else max(sizes, key=lambda name: sizes[name])
    return name, sheets[name]


def _has_axes(sheet: Sheet, displacement: Choice, force: Choice) -> bool:
    try:
        return not choose_axes(sheet.columns, displacement, force)[2]
    except InputError:
        return False


def _readings(movement: Column, action: Column, first_line: int) -> tuple[Array, Array, list[Note]]:
    """The rows that have both values."""
    absent = np.isnan(movement.values), np.isnan(action.values)
    kept, text = ~(absent[0] | absent[1]), movement.text | action.text
    x, y = movement.values[kept], action.values[kept]
    if text.sum() > max(3, _MOST_UNREADABLE * len(x)):
        raise InputError(
            f"{text.sum():,} rows of {movement} or {action} hold text that is not a number, the first at line "
            f"{text.argmax() + first_line}. Save plain numbers, with units in the heading only."
        )
    if len(x) < FEWEST_ROWS:
        raise InputError(f"only {len(x)} rows have a number in both {movement} and {action}. A test needs more.")
    for what, column, values in (("force", action, y), ("displacement", movement, x)):
        if not np.ptp(values):
            raise InputError(
                f"the {what} is constant: {column} is {values[0]:g} in every row. Check that the channel was "
                f"recorded, or choose another column with --{what}."
            )
    notes = []
    if (lost := (absent[0] ^ absent[1]) | text).any():
        kind: Any = "warning" if text.any() or lost.sum() > 0.2 * len(x) else "method"
        where = f"{lost.sum():,}, the first at line {lost.argmax() + first_line}"
        notes.append(Note(kind, f"Rows without a number for the displacement or the force were dropped: {where}."))
    return x, y, notes


def _given_units(units: Pair) -> tuple[str, str] | None:
    if units is None:
        return None
    parts = (
        re.split(r"[,;/]" if re.search("[,;/]", units) else r"\s+", units.strip()) if isinstance(units, str) else units
    )
    found = [unit_of(str(part)) for part in parts]
    by_role = {role: unit for unit, role in filter(None, found)}
    for movement, action in zip(MOVEMENTS, ACTIONS, strict=True):
        if len(found) == 2 and by_role.keys() == {movement, action}:
            return by_role[movement], by_role[action]
    raise InputError(
        f"'{','.join(map(str, parts))[:60]}' is not a pair of units for a test. Give a length and a force, as in "
        "--units mm,kN or in,lbf, or a rotation and a moment, as in rad,kN*m."
    )


def _with_title_units(movement: Column, action: Column, title: str) -> tuple[Column, Column]:
    """The columns with the units of a line such as "Units: mm, kN", which their own must not contradict."""
    said = re.search(r"(?im)^\W*units? *[:=] *(.{1,60})$", title)
    found = [known for word in re.split(r"[\s,;]+|\band\b", said[1] if said else "") if (known := unit_of(word))]
    columns = []
    for column, roles in ((movement, MOVEMENTS), (action, ACTIONS)):
        stated = {(unit, role) for unit, role in found if role in roles and column.role in (role, Role.UNKNOWN)}
        unit, role = stated.pop() if len(stated) == 1 else (column.unit, column.role)
        if column.unit and column.unit != unit:
            raise InputError(
                f"its title gives the unit {unit}, but {column} is in {column.unit}. Delete the wrong one."
            )
        columns.append(replace(column, unit=unit, role=role))
    return columns[0], columns[1]


def _units(
    movement: Column, action: Column, given: tuple[str, str] | None
) -> tuple[tuple[str, str] | None, list[Note]]:
    """The units that the file and the user agree on."""
    if given:
        for column, unit in zip((movement, action), given, strict=True):
            if column.unit and column.unit != unit:
                raise InputError(
                    f"{column} is in {column.unit}, but --units says {unit}. That option supplies the units that a "
                    "file lacks and converts nothing: leave it out, or mend the file."
                )
        return given, []
    if movement.unit and action.unit:
        try:
            return _given_units((movement.unit, action.unit)), []
        except InputError:
            pair = f"{movement.unit} and {action.unit} are neither a length and a force, nor a rotation and a moment"
            return None, [Note("warning", f"The units {pair}, so the values are kept as bare numbers.")]
    unsaid = " or ".join(str(column) for column in (movement, action) if not column.unit)
    return None, [Note("assumption", f"No known unit is given for {unsaid}. Give both with --units, as in mm,kN.")]
