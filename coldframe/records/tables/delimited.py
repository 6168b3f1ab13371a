"""Text in columns: finding the separator and the decimal mark, and splitting the lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, pairwise, zip_longest

import numpy as np

from coldframe.errors import InputError
from coldframe.records.tables.cells import Mark, decimal_mark, is_number, parted
from coldframe.records.tables.columns import Block, Row, Sheet, in_blocks, read_columns
from coldframe.records.tables.headings import Role, read_heading, unit_of
from coldframe.results import Note
from coldframe.units import Array

_SEPARATORS = ("\t", ";", ",", "|", " ")  # a space stands for any run of blanks
_LINKS = {"in", "of", "the", "at", "are", "is", "for", "from", "with", "and"}
_LONGEST_LINE = 100_000
_STRIDE = 2**20


def read_delimited(text: str) -> Sheet:
    sample = _sample(text)
    if any(parted(line) != line for line in sample):
        sample = _sample(text := parted(text))
    separator = max(_SEPARATORS, key=lambda separator: _fit(sample, separator))
    if separator == "," and _is_one_column_with_decimal_commas(sample):
        separator = " "
    mark = decimal_mark(chain.from_iterable(_split(sample, separator)))
    sheet = read_columns(_blocks(text, sample, separator, mark), mark)
    return replace(sheet, notes=sheet.notes + _ragged(sheet)) if separator == " " else sheet


def _blocks(text: str, sample: list[str], separator: str, mark: Mark) -> Iterator[Block]:
    """The first and last blocks hold titles and summaries, and go cell by cell. Those between rarely need to."""
    blocks, sampled = in_blocks(_lines(text)), list(_split(sample, separator))
    first = next(blocks, [""])
    width = Counter(map(len, sampled)).most_common(1)[0][0] if sampled else 0

    def cells(lines: list[str]) -> list[Row]:
        return [_spaced_heading(line, width) for line in lines] if separator == " " else list(_split(lines, separator))

    yield [_listed_names(line, width) or row for line, row in zip(first, cells(first), strict=True)]
    sampled += _split(first[-100:], separator)
    numeric = [i for i, cells in enumerate(zip_longest(*sampled, fillvalue="")) if any(map(is_number, cells))]
    for lines, following in pairwise(chain(blocks, [[]])):
        quick = _all_numbers(lines, separator, mark, numeric) if following else None
        yield cells(lines) if quick is None else quick


def _all_numbers(lines: list[str], separator: str, mark: Mark, numeric: list[int]) -> Array | None:
    """A block through numpy's parser, which is several times faster, if each line has a number in each column."""
    if mark == ",":
        joined = "\n".join(lines)
        if separator == "," or "." in joined:
            return None
        lines = joined.replace(",", ".").split("\n")
    if not numeric or not all(map(str.strip, lines)):
        return None
    try:
        read = np.loadtxt(lines, delimiter=separator.strip(" ") or None, comments=None, quotechar='"', usecols=numeric)
    except ValueError:
        return None
    if read.size != len(lines) * len(numeric):
        return None
    block = np.full((len(lines), numeric[-1] + 1), np.nan)
    block[:, numeric] = read.reshape(len(lines), -1)
    return block


def _ragged(sheet: Sheet) -> tuple[Note, ...]:
    """Between blanks an empty cell leaves no trace, and the values after it move a column to the left."""
    first, last = sheet.columns[0], sheet.columns[-1]
    short = np.flatnonzero(~np.isnan(first.values))[:-1]
    short = short[np.isnan(last.values[short]) & ~last.text[short]]
    if not len(short) or len(sheet.columns) < 3:
        return ()
    line = short[0] + sheet.first_line
    return (Note("warning", f"Line {line} is short of a value. With blanks as separators, check which one is absent."),)


def _lines(text: str) -> Iterator[str]:
    """A megabyte at a time: a million lines held as separate strings would outweigh the file."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _STRIDE)
        end = len(text) - text.endswith("\n") if end < 0 else end
        block = text[start:end].split("\n")
        if max(map(len, block)) > _LONGEST_LINE:
            raise InputError(f"it has a line of over {_LONGEST_LINE:,} characters. Save one row for each reading.")
        yield from block
        start = end + 1


def _sample(text: str) -> list[str]:
    """Lines with digits from all through the file, so that a title block is outvoted."""
    starts = {text.rfind("\n", max(0, at - _LONGEST_LINE), at) + 1 for at in range(0, len(text), len(text) // 150 + 1)}
    lines = [text[start : start + 2000].partition("\n")[0] for start in sorted(starts)]
    lines = [line for line in lines if re.search(r"\d", line)]
    return lines[len(lines) // 4 :]


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """Line by line, so that a stray quotation mark, as in 7/16", cannot swallow the rows after it."""
    for line in lines:
        if '"' not in line:
            yield line.split() if separator == " " else line.split(separator)
        else:
            try:
                blanked = line.strip().replace("\t", " ") if separator == " " else line
                yield next(csv.reader([blanked], delimiter=separator, skipinitialspace=True))
            except csv.Error:
                yield [line]


def _fit(sample: list[str], separator: str) -> tuple[float, bool]:
    """The share of digits that a separator puts into numbers, then whether it makes rows of one width."""
    rows = list(_split(sample, separator))
    if separator != " " and sum(len(row) > 1 for row in rows) <= len(rows) / 2:
        return -1, False
    digits = [(sum(map(str.isdigit, cell)), is_number(cell)) for row in rows for cell in row]
    share = sum(count for count, numeric in digits if numeric) / max(1, sum(count for count, _ in digits))
    # Blanks also split dates and remarks, which can free a few digits that belong to no column.
    return round(share - (0.2 if separator == " " and share < 0.999 else 0), 2), len(set(map(len, rows))) == 1


def _is_one_column_with_decimal_commas(sample: list[str]) -> bool:
    """Such lines as -0,05 are one number: no integer is written -0 or 05."""
    pairs = [re.fullmatch(r"\s*([-+]?\d+)(?:,(\d+(?:[eE][-+]?\d+)?))?\s*", line) for line in sample]
    return all(pairs) and any(pair and (pair[1] == "-0" or re.match(r"0\d|.*[eE]", pair[2] or "")) for pair in pairs)


def _listed_names(line: str, width: int) -> list[str]:
    """The names in a comment such as "#DataSequence: Time U(+); N(+); E(+)"."""
    listed = re.match(
        r"(?i)\W{0,9}\w{0,12} ?(?:order|sequence|columns|fields|channels|components) *[:=](.{1,2000})", line
    )
    ways = (
        (re.split(pattern, listed[1].strip(' \t;,"')) for pattern in (r"\s*[;,]\s*", r"[\s;,]+(?![\s(\[])"))
        if listed
        else ()
    )
    return next((way for way in ways if len(way) == width and not any(map(is_number, way))), [])


def _spaced_heading(line: str, width: int) -> list[str]:
    """Split a line at blanks, keeping together such names as "Top displacement (mm)" if that gives `width` of them."""
    words = next(_split([line], " "))
    is_reading = len(words) == width and any(map(is_number, words)) and not line.lstrip().startswith(("#", "%"))
    if is_reading or any(map(is_number, words[:1])) or '"' in line or len(words) > 200 or len(line) > 2000:
        return words
    line = line.lstrip("#%/! \t")
    words = line.split()
    if sum(map(is_number, words)) > len(words) / 2 or re.match(r"[^:=]{1,60}(?:: |=)", line):
        return [f"# {line}" if words else ""]
    ways = (
        re.split(r"\s*\t\s*|\s{2,}", line.strip()),
        re.split(r"\s+(?![\s(\[])(?![^(\[]*[)\]])", line.strip()),
        re.split(r"(?<=[)\]])\s+", line.strip()),
        re.split(r"\s*[,;]\s*", line.strip()),
        _ending_at_quantities(words),
    )
    return next((way for way in ways if len(way) == width and not _is_sentence(way)), [line])


def _is_sentence(names: list[str]) -> bool:
    """Whether words that happen to be as many as the columns are those of a title, as "Time series in g" are."""
    has_link = any(name.lower() in _LINKS for name in names) and not all(map(unit_of, names))
    return has_link or any(re.search(r"(?i)^[-+]?\d*\.\d|\bunits\b", name) for name in names)


def _ending_at_quantities(words: list[str]) -> list[str]:
    """Two names from the words of "Lateral force kN Top displacement mm"."""
    names: list[str] = []
    closed = True
    for word in words:
        if names and (unit_of(word) or not closed):
            names[-1] += f" {word}"
        else:
            names.append(word)
        closed = bool(unit_of(word)) or read_heading(word)[0] is not Role.UNKNOWN
    return names
