"""The rows above a table's values: which of them name its columns, and which give their units."""

import re
from collections.abc import Sequence
from typing import Any

from coldframe.records.tables.cells import is_missing, is_number
from coldframe.records.tables.headings import Role, is_direction, read_heading, unit_of

Row = Sequence[Any]

_STATEMENT = re.compile(
    r"[^:=(\[]{1,60}(?:[(\[][^)\]]{1,20}[)\]] ?)?[:=](?: |$|[-+.]?\d+\.\d)|.*=|[# ]*\d+ (?:points|samples)"
)


def words_of(row: Row) -> list[str]:
    return ["" if cell is None else " ".join(str(cell)[:200].split()) for cell in row]


def is_text(cell: Any) -> bool:
    return not is_missing(cell) and not is_number(cell)


def meaning(names: list[str]) -> int:
    """How many of some names are those of a quantity or a direction."""
    return sum(read_heading(name)[0] is not Role.UNKNOWN or is_direction(name) for name in names)


def headings(above: list[Row], numeric: list[int]) -> tuple[list[str], list[str]]:
    """The row of names and the row of units, either of which may be absent, among the last rows above the values."""
    rows = [words for words in map(words_of, reversed(above)) if any(words)]
    names: list[list[str]] = []
    units: list[str] = []
    for row in [row for row in rows if not _is_statement(row)][:4]:
        row[0] = row[0].lstrip("#%/! ") if len(row[0]) > 1 else row[0]
        cells = [row[i] for i in numeric if i < len(row) and is_text(row[i])]
        like_units = [cell for cell in cells if unit_of(cell)]
        are_directions = all(cell.isupper() and is_direction(cell) for cell in like_units)  # V and N, beside no unit
        if not units and not names and len(like_units) > len(cells) / 2 and not are_directions:
            units = row
        elif len(cells) >= min(2, len(numeric)) and not any(is_number(row[i]) for i in numeric[:1] if i < len(row)):
            names.append(row)
            if meaning(row) >= 2:
                break
    found = max(names, key=meaning, default=[])
    return found, units or _labview_units(rows, found)


def _is_statement(row: list[str]) -> bool:
    """Whether a row is such as "Time step: 0.01 s", whose words would pass for names."""
    cells = [cell for cell in row if cell]
    are_names = len(cells) > 1 and all(re.search(r"[^\W\d_].*\w|^\w$", cell) and cell[-1] not in ":=" for cell in cells)
    return bool(_STATEMENT.match(" ".join(cells))) and not (are_names and meaning(cells) >= 2)


def _labview_units(rows: list[list[str]], names: list[str]) -> list[str]:
    """A .lvm file gives its units in a labelled row far above the names, and calls each time column X_Value."""
    labelled = {row[0]: row for row in reversed(rows)}
    units = [*labelled.get("Y_Unit_Label", []), *[""] * len(names)]
    time = "s" if "Time" in labelled.get("X_Dimension", []) else ""
    return (
        [time if name == "X_Value" else unit for name, unit in zip(names, units, strict=False)]
        if "X_Value" in names
        else []
    )
