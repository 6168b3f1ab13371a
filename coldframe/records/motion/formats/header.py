"""Finding what a header says, and the blocks of numbers that Fortran wrote under it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np

from coldframe.errors import InputError
from coldframe.units import Array

REAL = r"([-+]?(?:\d{1,12}[.,]\d{1,20}|\d{1,12}\.?|[.,]\d{1,20})(?:e[-+]?\d{1,2})?)"
COUNT = r"(?<![\d.])(\d{1,9})"
NUMBERS_ONLY = r"^[\s\d.,e+-]*\d[\s\d.,e+-]*$"

_LONGEST = 300  # of a header's line; the rest is not searched


def find(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(pattern, text, re.IGNORECASE | re.MULTILINE | re.ASCII)


def said(pattern: str, text: str) -> str:
    found = find(pattern, text)
    return " ".join(found[1].split()) if found else ""


def real(pattern: str, text: str) -> float | None:
    written = said(pattern, text)
    return float(written.replace(",", ".")) if written else None


def required(pattern: str, text: str, what: str) -> float:
    value = real(pattern, text)
    if value is None or not value > 0:
        raise InputError(f"its header gives no {what} above zero. Mend the header, or get the record again.")
    return value


def joined(lines: list[str], start: int, end: int) -> str:
    """Some lines of a header, for searching."""
    return "\n".join(line[:_LONGEST].strip() for line in lines[start : min(end, start + 200)])


def lines_with(pattern: str, lines: list[str], start: int = 0, end: int | None = None) -> Iterator[int]:
    search = re.compile(pattern, re.IGNORECASE | re.ASCII).search
    return (i for i in range(len(lines))[start:end] if search(lines[i], 0, _LONGEST))


def line_with(pattern: str, lines: list[str], start: int, end: int) -> int:
    """The first line from `start` that matches, or else `end`."""
    return next(lines_with(pattern, lines, start, end), end)


def after_filled(count: int, lines: list[str], start: int, end: int) -> int:
    """The line after the next `count` that are not blank."""
    filled = (i + 1 for i in range(start, end) if lines[i].strip())
    return next((after for number, after in enumerate(filled, 1) if number == count), end)


def sections(pattern: str, lines: list[str]) -> list[tuple[int, int]]:
    """The first line and the end of each part of a file. Of two such lines together, the second names a source."""
    found = list(lines_with(pattern, lines))
    starts = [start for before, start in pairwise([-3, *found]) if start > before + 2]
    if starts and sum(1 for _ in lines_with(NUMBERS_ONLY, lines, 0, starts[0])) > 10:
        raise InputError(f"it has values above its first header, at line {starts[0] + 1}. Get the record again.")
    return list(pairwise([*starts, len(lines)]))


def only_acceleration(quantity: str) -> None:
    """Refuse a file whose header says that it holds something else."""
    other = said(r"\b(velocity|displacement|response spectr\w+|fourier|spectrum)", quantity)
    if other and (find("spectr", quantity) or not find("accel", quantity)):
        raise InputError(f"its header says '{other}', not acceleration. Use the acceleration file of this record.")


def numbers(lines: list[str], start: int, end: int | None = None, width: int = 10) -> Array:
    """The values on some lines. Fortran runs them together where one fills its field of `width` characters."""
    values: list[float] = []
    for number, line in enumerate(lines[start:end], start + 1):
        try:
            values += [float(word) for word in line.split()]
        except ValueError:
            values += _fields(line, width, number)
    array = np.array(values)
    if not (np.abs(array) < 1e39).all():
        raise InputError(f"some values from line {start + 1} on are not finite numbers. Get the record again.")
    return array


def _fields(line: str, width: int, number: int) -> list[float]:
    plain = line.rstrip().lower().replace("d", "e").replace("−", "-").replace('"', "")
    # A comma is a decimal mark if each word has one and no point; otherwise a spreadsheet put it between the values.
    is_decimal = "." not in plain and all(word.count(",") <= 1 for word in re.split(r"[\s;]+|(?<=\d)-", plain))
    plain = (
        plain.replace(";", " ").replace(",", "." if is_decimal and not re.search(r",(?!\d)", plain) else " ").rstrip()
    )
    padded = plain.rjust(-(-len(plain) // width) * width)
    for words in (re.sub(r"(?<=[\d.])-", " -", plain).split(), re.findall(f".{{{width}}}", padded)):
        with suppress(ValueError):
            return [float(word) for word in words]
    raise InputError(f"line {number} should hold only numbers, but reads '{line.strip()[:60]}'. Mend that line.")
