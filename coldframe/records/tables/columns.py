"""Rows of cells, from a text file or a worksheet, as named columns of numbers."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, pairwise, zip_longest
from typing import Any, TypeVar

import numpy as np

from coldframe.errors import InputError, suggest
from coldframe.records.tables.cells import LARGEST, Mark, Mask, is_number, numbers
from coldframe.records.tables.headings import Role, read_heading
from coldframe.records.tables.titles import Row as Row, headings, is_text, meaning, words_of
from coldframe.results import Note
from coldframe.units import Array, significant

Block = list[Row] | Array  # rows of cells, or rows that are already numbers
Item = TypeVar("Item")

MOST_ROWS = 5_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 40_000_000
BLOCK = 1000  # rows that are read at a time; the numbers must start in the first block

_MOST_REMARKS = 50_000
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


@dataclass(frozen=True)
class Interruption:
    """Text among the values, which may head another block of them."""

    row: int  # the one after it, from the first of the values
    text: str
    names: tuple[str, ...]  # of the columns from there on, if it gives them


@dataclass(frozen=True, eq=False)
class Sheet:
    """The columns that hold numbers."""

    columns: list[Column]
    first_line: int  # of the values, from 1
    title: str  # all that stands above them
    notes: tuple[Note, ...]
    unread: tuple[Column, ...] = ()  # those that are empty or mostly text
    interruptions: tuple[Interruption, ...] = ()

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
    values, text, remarks = _body(chain([head[start:]], rest), numeric[0], mark)
    names, units = headings(head[:start], numeric)
    if len(names) == len(values) - 1 and _has_row_numbers(names, values[0]):
        names, units = ["", *names], ["", *units]
    columns: list[Column] = []
    unread: list[Column] = []
    for i, (found, words) in enumerate(zip(values, text, strict=True)):
        name, unit = (row[i] if i < len(row) else "" for row in (names, units))
        column = Column(i + 1, _label(name, unit), *read_heading(name, unit), found, words)
        (columns if len(column.present) > words.sum() else unread).append(column)
    if not columns:
        raise InputError("it has no column of numbers. Check that it is the right file, and holds values alone.")
    title = "\n".join(" ".join(words_of(row)) for row in head[:start])
    notes = _passed_over(head[:start], numeric) + _skipped([row + start + 1 for row in remarks])
    interruptions = _interruptions(remarks, [column.number - 1 for column in columns], names, units)
    return Sheet(columns, start + 1, title, notes, tuple(unread), tuple(interruptions))


def _label(name: str, unit: str) -> str:
    return f"{name} ({unit.strip('()[]')})".strip() if unit else name


def _interruptions(
    remarks: dict[int, Row], numeric: list[int], first_names: list[str], first_units: list[str]
) -> Iterator[Interruption]:
    """Each group of remarks, with the headings that it gives. A name without a unit has the one that it first had."""
    known = dict(zip(first_names, first_units, strict=False))
    starts = [row for row in remarks if not any(row - back in remarks for back in (1, 2))]
    rows = list(remarks)
    for start, end in pairwise([*map(partial(bisect_left, rows), starts), len(rows)]):
        above = [remarks[row] for row in rows[start:end][-20:]]
        names, units = headings(above, numeric)
        is_heading = bool(names) and (meaning(names) >= 2 or set(names) - {""} <= set(first_names))
        names = names if is_heading else first_names if units else []
        labels = (_label(name, unit or known.get(name, "")) for name, unit in zip_longest(names, units, fillvalue=""))
        yield Interruption(rows[end - 1] + 1, " ".join(word for row in above for word in words_of(row)), tuple(labels))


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


def chosen_sheet(names: list[str], asked: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    choices = by_number | {name.strip().casefold(): name for name in names}
    if asked.strip().casefold() not in choices:
        raise InputError(f"it has no sheet '{asked[:60]}'. {suggest(asked, names)}")
    return choices[asked.strip().casefold()]


def _numeric_columns(head: list[Row]) -> list[int]:
    """The columns that hold numbers in the lower rows, which are past any title block."""
    rows = list(islice((row for row in reversed(head) if any(map(is_number, row))), 120))
    cells = zip_longest(*rows[: len(rows) // 2 + 1], fillvalue="")
    numeric = [i for i, column in enumerate(cells) if sum(map(is_number, column)) > sum(map(is_text, column))]
    if not numeric:
        found = "no rows of numbers" if any(any(words_of(row)) for row in head) else "nothing in it"
        within = f" in its first {BLOCK:,} lines" if len(head) == BLOCK else ""
        raise InputError(f"it has {found}{within}. Check that it is the right file, and that it was saved in full.")
    return numeric


def _first_data_row(head: list[Row], numeric: list[int]) -> int:
    runs: list[list[int]] = [[]]
    for i, row in enumerate(head):
        cells = [row[j] for j in numeric if j < len(row)]
        if not any(map(is_number, cells)):
            if any(map(is_text, cells)):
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
    if is_text(cells[0]):
        return any(map(str.isdigit, str(cells[0]))) and all(map(is_number, cells[1:]))
    return sum(map(is_text, cells)) <= len(cells) / 2


def _body(blocks: Iterable[Block], first: int, mark: Mark) -> tuple[list[Array], list[Mask], dict[int, Row]]:
    """The values of each column, where each holds text, and the rows that are remarks rather than readings."""
    values: list[list[Array]] = []
    text: list[list[Mask]] = []
    remarks: dict[int, Row] = {}
    count = 0
    for block in blocks:
        read, remark = _read_block(block, first, mark)
        read += [(np.full(len(block), np.nan), np.zeros(len(block), bool))] * (len(values) - len(read))
        values += [[np.full(count, np.nan)] for _ in read[len(values) :]]
        text += [[np.zeros(count, bool)] for _ in read[len(text) :]]
        for i, (column, words) in enumerate(read):
            values[i].append(np.where(remark | ~(np.abs(column) < LARGEST), np.nan, column))
            text[i].append(words & ~remark)
        remarks |= {count + row: list(block[row]) for row in np.flatnonzero(remark).tolist()}
        if len(remarks) > _MOST_REMARKS:
            raise InputError(f"over {_MOST_REMARKS:,} lines of text stand among its values. Save the values alone.")
        count += len(block)
    joined = [np.concatenate(values.pop(0)) for _ in range(len(values))]  # frees the parts as it goes
    return joined, [np.concatenate(parts) for parts in text], remarks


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
    cells = [title[-1][j] for j in numeric if j < len(title[-1])] if title else []
    if len(title) not in lines and len(cells) > 1 and all(re.search(r"\d$", str(cell)) for cell in cells):
        lines += [len(title)] * any(map(is_number, cells))  # a first reading with a word in one of its cells
    text = "Numbers above or beside the last of the text were taken as part of the title, not as readings"
    return (Note("warning", f"{text} ({_lines(lines)})."),) if lines else ()


def _skipped(lines: list[int]) -> tuple[Note, ...]:
    text = "Text among or below the values was skipped"
    return (Note("warning", f"{text} ({_lines(lines)})."),) if lines else ()


def _lines(lines: list[int]) -> str:
    return f"line {lines[0]}" if len(lines) == 1 else f"{len(lines):,} lines, from line {lines[0]}"


def _has_row_numbers(names: list[str], first: Array) -> bool:
    """R writes a number before each row, and no name above them."""
    return bool(names) and read_heading(names[0])[0] is not Role.COUNTER and bool((np.diff(first[:-1]) == 1).all())
