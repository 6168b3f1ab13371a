"""A count and a step that stand as bare numbers above a motion's values, where they could pass for samples."""

import re
from itertools import islice

from coldframe.records.tables.cells import is_number, number

_LONGEST_STEP = 0.5  # s


def with_preamble_named(lines: list[str]) -> list[str]:
    """The lines, with a leading count and step turned into statements such as `npts = 200`."""
    numeric = list(islice((at for at, line in enumerate(lines[:1000]) if _values(line)), 40))
    if len(numeric) < 5:
        return lines
    readings = [(numeric[:size], [word for at in numeric[:size] for word in _values(lines[at])]) for size in (1, 2)]
    readings = [(rows, words) for rows, words in readings if _count(words)]
    if not readings:
        return lines
    fitting = [(rows, words) for rows, words in readings if _count(words) in _sizes(lines[rows[-1] + 1 :])]
    below = [word for at in numeric[2:] for word in _values(lines[at])]
    # A count that does not fit is still a count if it is unlike the values, and the file is then refused for it.
    is_unlike = _stands_out(_count(readings[0][1]), below)
    for rows, words in (fitting or (readings[-1:] if is_unlike else []))[:1]:
        steps = [f"dt = {number(word)} s" for word in words if number(word) < _LONGEST_STEP]
        named = dict.fromkeys(rows, "") | {rows[0]: " and ".join([f"# npts = {_count(words)}", *steps])}
        return [named.get(at, line) for at, line in enumerate(lines)]
    return lines


def _values(line: str) -> list[str]:
    """The words of a line that holds only numbers."""
    for separators in (r'[\s;"]+|,(?!\d)', r'[\s;",]+'):
        words = [word for word in re.split(separators, line[:300]) if word]
        if all(map(is_number, words)):
            return words
    return []


def _count(words: list[str]) -> int:
    """The count among words that are a count alone, or a count and a step; or else zero."""
    values = sorted(map(number, words))
    is_count = 4 <= values[-1] < 1e9 and values[-1].is_integer()
    has_step = len(values) == 2 and 0 < values[0] < _LONGEST_STEP
    return int(values[-1]) if is_count and (len(values) == 1 or has_step) else 0


def _sizes(lines: list[str]) -> set[int]:
    """How many readings some lines hold, whether each is a row or a value."""
    rows = [line for line in lines if re.match(r'[\s"]*[-+]?[.,]?\d', line)]
    return {len(rows), sum(len(row.split()) for row in rows), sum(len(re.findall(r"[^\s,;]+", row)) for row in rows)}


def _stands_out(count: int, below: list[str]) -> bool:
    """Whether a whole number is far above the first values, of which most are not whole."""
    values = [abs(number(word)) for word in below]
    are_written_as_reals = sum(not word.lstrip("-+").isdigit() for word in below) > len(below) / 2
    return count >= 20 and are_written_as_reals and count > 10 * max(values[:5])
