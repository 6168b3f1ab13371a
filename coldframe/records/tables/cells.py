"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from coldframe.errors import InputError
from coldframe.units import Array

Mask = NDArray[np.bool_]
Mark = Literal[".", ",", ""]  # the decimal mark of a file; empty where the file does not tell

LARGEST = 1e30  # loggers mark an overload with 9.9e37

_MISSING = {"", "nan", "na", "n/a", "n.a.", "null", "none", "-", "--", "---", "?", "–", "—", ".", "inf", "-inf"}
_TYPOGRAPHY = str.maketrans("−–’Dd", "--'ee")
_DECIMAL = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_NOT_NUMERIC = re.compile(r"[^-+−–－．\d.,'’()eEdD\s\"]")
_TOUCHING = re.compile(r"(\.\d{1,20}(?:[eEdD][-+]?\d\d)?)-(?=\d{0,12}\.\d)", re.ASCII)


def parted(text: str) -> str:
    """With a blank before each negative number that fills its Fortran field, and so touches the one before it."""
    return _TOUCHING.sub(r"\1 -", text)


def is_missing(cell: Any) -> bool:
    """Whether a cell is empty, or one of the ways of saying that there is no value, such as NaN or #DIV/0!."""
    if not isinstance(cell, str):
        return cell is None or cell != cell
    text = cell.strip().lower()
    return text in _MISSING or (text.startswith("#") and text.endswith(("!", "?", "n/a", "##", "nv")))


def number(cell: Any, mark: Mark = ".") -> float:
    """The value of a cell, or NaN. `mark` decides only what could be read both ways, as 1,234 can."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else math.nan
    if len(cell) > 60 or _NOT_NUMERIC.search(cell):
        return math.nan
    text = unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).strip().strip("\"'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if either := _EITHER.fullmatch(text):
        if not mark and either[1] == ",":
            raise InputError(
                f"in '{text}' the comma could be a decimal mark or separate thousands, and the other values do not "
                "tell. Save the file with decimal points and no thousands separators."
            )
        return float(text.replace(",", ".") if either[1] == (mark or ".") else text.replace(either[1], ""))
    if _DECIMAL.fullmatch(text):
        return float(text.replace(",", "."))
    grouped = _GROUPED.fullmatch(text)
    return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}") if grouped else math.nan


def is_number(cell: Any) -> bool:
    return not math.isnan(number(cell))


def decimal_mark(cells: Iterable[Any]) -> Mark:
    """The mark that most of the cells that can be read only one way use."""
    telling = [c for c in cells if isinstance(c, str) and is_number(c) and not _EITHER.fullmatch(c.strip())]
    points = sum(cell.rfind(".") > cell.rfind(",") and cell.count(".") == 1 for cell in telling)
    commas = sum(cell.rfind(",") > cell.rfind(".") and cell.count(",") == 1 for cell in telling)
    return "." if points > 3 * commas else "," if commas > 3 * points else ""


def numbers(cells: Sequence[Any], mark: Mark) -> tuple[Array, Mask]:
    """The values of a column, NaN where there is none, and which of those cells hold text."""
    try:
        values = _clean(cells, mark)
        text = np.zeros(len(cells), bool)
    except (TypeError, ValueError):
        known = {cell: number(cell, mark) for cell in set(cells)}
        worded = {cell for cell, value in known.items() if value != value and not is_missing(cell)}
        values, text = np.array([known[cell] for cell in cells]), np.array([cell in worded for cell in cells])
    values[~(np.abs(values) < LARGEST)] = math.nan
    return values, text


def _clean(cells: Sequence[Any], mark: Mark) -> Array:
    """The quick way, for a column of plain numbers and empty cells."""
    if not isinstance(cells[0], str):
        return np.array([math.nan if cell == "" else cell for cell in cells], float)
    joined = "\n".join(cells)
    if "_" in joined or (mark == "," and "." in joined):
        raise ValueError  # Python would take 1_2 for twelve, and 1.234 for a decimal
    words = joined.replace(",", ".").split("\n") if mark == "," else cells
    if len(words) != len(cells):
        raise ValueError
    return np.array([word or "nan" for word in words] if "" in words else words, float)
