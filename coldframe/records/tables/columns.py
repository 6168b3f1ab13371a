"""Rows of cells, from a text file or a worksheet, as named columns of numbers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from coldframe.errors import InputError
from coldframe.records.tables.cells import LARGEST, Mark, Mask, is_missing, is_number, numbers
from coldframe.records.tables.headings import Role, read_heading, unit_of
from coldframe.results import Note
from coldframe.units import Array, significant

Row = Sequence[Any]
Block = list[Row] | Array  # rows of cells, or rows that are already numbers
Item = TypeVar("Item")

MOST_ROWS = 5_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 40_000_000
BLOCK = 1000  # rows that are read at a time; the numbers must start in the first block

_SURELY_DATA = 20  # a shorter run of numbers, with a longer one below it, is part of the title block
_SUMMARIES = {"total", "totals", "sum", "max", "maximum", "min", "minimum", "mean", "average", "avg", "median", "std"}


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1, counting columns of text and empty ones
    name: str
    role: Role
    unit: str | None
    values: Array  # NaN where a row has no number
    text: Mask  # the rows that hold text instead

    @property
    def present(self) -> Array:
        return self.values[~np.isnan(self.values)]

    def __str__(self) -> str:
        return f"column {self.number}" + (f" '{self.name}'" if self.name else "")

    def summary(self) -> str:
        return f"{self} ({significant(self.present.min())} to {significant(self.present.max())})"


@dataclass(frozen=True, eq=False)
class Sheet:
    """The columns that hold numbers."""

    columns: list[Column]
    first_line: int  # of the values, from 1
    title: str  # all that stands above them
    notes: tuple[Note, ...]
    unread: tuple[Column, ...] = ()  # those that are empty or mostly text

    def faults(self, *roles: Role) -> list[str]:
        """Why the columns that are named for one of `roles` could not be used."""
        return [
            f"{column} holds text that is not a number, as at line {column.text.argmax() + self.first_line}. "
            "Save plain numbers, with units in the heading only."
            if column.text.any()
            else f"{column} is empty."
            for column in self.unread
            if column.role in roles
        ][:5]


def read_columns(blocks: Iterable[Block], mark: Mark) -> Sheet:
    """Find where the numbers start in the first block, name their columns from the rows above, and read to the end."""
    rest = _bounded(blocks)
    head = list(next(rest, []))
    numeric = _numeric_columns(head)
    start = _first_data_row(head, numeric)
    values, text, skipped = _body(chain([head[start:]], rest), numeric[0], mark)
    names, units = _headings(head[:start], numeric)
    if len(names) == len(values) - 1 and _has_row_numbers(names, values[0]):
        names, units = ["", *names], ["", *units]
    columns: list[Column] = []
    unread: list[Column] = []
    for i, (found, words) in enumerate(zip(values, text, strict=True)):
        name, unit = (row[i] if i < len(row) else "" for row in (names, units))
        label = f"{name} ({unit.strip('()[]')})".strip() if unit else name
        column = Column(i + 1, label, *read_heading(name, unit), found, words)
        (columns if len(column.present) > words.sum() else unread).append(column)
    if not columns:
        raise InputError("it has no column of numbers. Check that it is the right file, and holds values alone.")
    title = "\n".join(" ".join(_words(row)) for row in head[:start])
    notes = _passed_over(head[:start], numeric) + _skipped(skipped + start + 1)
    return Sheet(columns, start + 1, title, notes, tuple(unread))


def in_blocks(rows: Iterable[Item]) -> Iterator[list[Item]]:
    rest = iter(rows)
    while block := list(islice(rest, BLOCK)):
        yield block


def _bounded(blocks: Iterable[Block]) -> Iterator[Block]:
    count = widest = 0
    for block in blocks:
        count += len(block)
        widest = max(widest, block.shape[1] if isinstance(block, np.ndarray) else max(map(len, block)))
        if count > MOST_ROWS or widest > MOST_COLUMNS or count * widest > MOST_CELLS:
            raise too_many_cells()
        yield block


def too_many_cells() -> InputError:
    return InputError(
        f"it is past the limit of {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells. "
        "Save only the columns that are needed, with one row for each reading."
    )


def _words(row: Row) -> list[str]:
    return ["" if cell is None else " ".join(str(cell)[:200].split()) for cell in row]


def _is_text(cell: Any) -> bool:
    return not is_missing(cell) and not is_number(cell)


def _numeric_columns(head: list[Row]) -> list[int]:
    """The columns that hold numbers in the lower rows, which are past any title block."""
    rows = list(islice((row for row in reversed(head) if any(map(is_number, row))), 120))
    cells = zip_longest(*rows[: len(rows) // 2 + 1], fillvalue="")
    numeric = [i for i, column in enumerate(cells) if sum(map(is_number, column)) > sum(map(_is_text, column))]
    if not numeric:
        found = "no rows of numbers" if any(any(_words(row)) for row in head) else "nothing in it"
        within = f" in its first {BLOCK:,} lines" if len(head) == BLOCK else ""
        raise InputError(f"it has {found}{within}. Check that it is the right file, and that it was saved in full.")
    return numeric


def _first_data_row(head: list[Row], numeric: list[int]) -> int:
    runs: list[list[int]] = [[]]
    for i, row in enumerate(head):
        cells = [row[j] for j in numeric if j < len(row)]
        if not any(map(is_number, cells)):
            if any(map(_is_text, cells)):
                runs.append([])
        elif runs[-1] or _is_reading(cells):
            runs[-1].append(i)
        if len(runs[-1]) == _SURELY_DATA:
            break
    if not (longest := max(runs, key=len)):
        raise InputError("its numbers are mixed with text in every row. Save the values in columns of their own.")
    return longest[0]


def _is_reading(cells: list[Any]) -> bool:
    """Whether a row with some numbers is a reading, perhaps a damaged one, rather than a title such as "Rate, 5"."""
    if _is_text(cells[0]):
        return any(map(str.isdigit, str(cells[0]))) and all(map(is_number, cells[1:]))
    return sum(map(_is_text, cells)) <= len(cells) / 2


def _body(blocks: Iterable[Block], first: int, mark: Mark) -> tuple[list[Array], list[Mask], NDArray[np.intp]]:
    """The values of each column, where each holds text, and the rows that are remarks rather than readings."""
    values: list[list[Array]] = []
    text: list[list[Mask]] = []
    remarks, count = [], 0
    for block in blocks:
        read, remark = _read_block(block, first, mark)
        read += [(np.full(len(block), np.nan), np.zeros(len(block), bool))] * (len(values) - len(read))
        values += [[np.full(count, np.nan)] for _ in read[len(values) :]]
        text += [[np.zeros(count, bool)] for _ in read[len(text) :]]
        for i, (column, words) in enumerate(read):
            values[i].append(np.where(remark | ~(np.abs(column) < LARGEST), np.nan, column))
            text[i].append(words & ~remark)
        remarks.append(remark)
        count += len(block)
    joined = [np.concatenate(values.pop(0)) for _ in range(len(values))]  # frees the parts as it goes
    return joined, [np.concatenate(parts) for parts in text], np.flatnonzero(np.concatenate(remarks))


def _read_block(block: Block, first: int, mark: Mark) -> tuple[list[tuple[Array, Mask]], Mask]:
    """A remark has text in the first column of numbers, or a label such as "Max" before it."""
    nowhere = np.zeros(len(block), bool)
    if isinstance(block, np.ndarray):
        return [(column, nowhere) for column in block.T], nowhere
    cells = list(zip_longest(*block, fillvalue=""))
    read = [numbers(column, mark) for column in cells]
    remark = read[first][1] if first < len(read) else nowhere
    if first and cells:
        remark = remark | [isinstance(cell, str) and cell.strip(" :.").lower() in _SUMMARIES for cell in cells[0]]
    return read, remark


def _passed_over(title: list[Row], numeric: list[int]) -> tuple[Note, ...]:
    """Rows in the title block that look like readings."""
    lines = [i for i, row in enumerate(title, 1) if all(j < len(row) and is_number(row[j]) for j in numeric)]
    text = "Numbers above the last line of text were taken as part of the title, not as readings"
    return (Note("warning", f"{text} ({_lines(lines)})."),) if lines else ()


def _skipped(lines: NDArray[np.intp]) -> tuple[Note, ...]:
    text = "Text among or below the values was skipped, and the rest read as one record"
    return (Note("warning", f"{text} ({_lines(lines.tolist())})."),) if len(lines) else ()


def _lines(lines: list[int]) -> str:
    return f"line {lines[0]}" if len(lines) == 1 else f"{len(lines):,} lines, from line {lines[0]}"


def _headings(above: list[Row], numeric: list[int]) -> tuple[list[str], list[str]]:
    """The row of names and the row of units, either of which may be absent, among the last rows above the values."""
    names: list[list[str]] = []
    units: list[str] = []
    for row in [words for words in map(_words, reversed(above)) if any(words)][:4]:
        row[0] = row[0].lstrip("#%/! ") if len(row[0]) > 1 else row[0]
        cells = [row[i] for i in numeric if i < len(row) and _is_text(row[i])]
        are_units = sum(bool(unit_of(cell)) for cell in cells)
        if not units and not names and are_units > len(cells) / 2:
            units = row
        elif len(cells) >= min(2, len(numeric)) and not any(is_number(row[i]) for i in numeric[:1] if i < len(row)):
            names.append(row)
            if _meaning(row) >= 2:
                break
    return max(names, key=_meaning, default=[]), units


def _meaning(names: list[str]) -> int:
    return sum(read_heading(name)[0] is not Role.UNKNOWN for name in names)


def _has_row_numbers(names: list[str], first: Array) -> bool:
    """R writes a number before each row, and no name above them."""
    return bool(names) and read_heading(names[0])[0] is not Role.COUNTER and bool((np.diff(first[:-1]) == 1).all())
