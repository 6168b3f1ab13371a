"""A count and a step that stand as bare numbers above a motion's values, where they could pass for samples."""

import re
from itertools import islice

from coldframe.records.tables.cells import is_number, number

_LONGEST_STEP = 0.5  # s
_WORD = re.compile(r"(?i)\b(?!nan|inf)[a-z]{3}")


def with_preamble_named(lines: list[str]) -> list[str]:
    """The lines, with a leading count and step turned into statements such as `npts = 200`."""
    numeric = list(islice((at for at, line in enumerate(lines[:1000]) if _values(line)), 40))
    if len(numeric) < 5:
        return lines
    first, second, *later = (_values(lines[at]) for at in numeric)
    # One line, or two of one number each. Beside other numbers, a count must be on a line unlike those below.
    readings = [(numeric[:1], first)] * (len(first) < 3 or len(second) != len(first) < 5)
    readings += [(numeric[:2], first + second)] * (len(first) == len(second) == 1)
    readings = [(rows, words) for rows, words in readings if _count(words)]
    fitting = [(rows, words) for rows, words in readings if _count(words) in _sizes(lines[rows[-1] + 1 :])]
    is_title = bool(_WORD.search(lines[numeric[0]])) and not _WORD.search(lines[numeric[1]])
    # A count that does not fit is still a count if it is unlike the values, and the file is then refused for it.
    below = [word for words in later for word in words]
    unlike = [(rows, words) for rows, words in readings[::-1] if len(words) < 3 and _stands_out(_count(words), below)]
    named = {numeric[0]: f"# {lines[numeric[0]]}"} if is_title else {}
    for rows, words in (fitting or ([] if is_title else unlike))[:1]:
        steps = [f"dt = {number(word)} s" for word in words if 0 < number(word) < _LONGEST_STEP]
        stated = " and ".join([f"# npts = {_count(words)}", *(steps if len(steps) == 1 else [])])
        named = dict.fromkeys(rows, "") | {rows[0]: f"{stated} {named.get(rows[0], '')}"}
    return [named.get(at, line) for at, line in enumerate(lines)] if named else lines


def _values(line: str) -> list[str]:
    """The numbers of a line that starts with one. Words may follow, as in "200 points, 0.01 s"."""
    for separators in (r'[\s;"]+|,(?!\d)', r'[\s;",]+'):
        words = [word for word in re.split(separators, line[:300]) if word]
        if words and is_number(words[0]) and all(is_number(word) or word[0].isalpha() for word in words):
            return [word for word in words if is_number(word)]
    return []


def _count(words: list[str]) -> int:
    """The count among some numbers, or else zero. Of just two, the other must be a step."""
    values = sorted(map(number, words))
    is_count = 4 <= values[-1] < 1e9 and values[-1].is_integer()
    return int(values[-1]) if is_count and (len(values) != 2 or 0 < values[0] < _LONGEST_STEP) else 0


def _sizes(lines: list[str]) -> set[int]:
    """How many readings some lines hold, whether each is a row or a value."""
    rows = [line for line in lines if re.match(r'[\s"]*[-+]?[.,]?\d', line)]
    return {len(rows), sum(len(row.split()) for row in rows), sum(len(re.findall(r"[^\s,;]+", row)) for row in rows)}


def _stands_out(count: int, below: list[str]) -> bool:
    """Whether a whole number is far above the first values, of which most are not whole."""
    values = [abs(number(word)) for word in below]
    are_written_as_reals = sum(not word.lstrip("-+").isdigit() for word in below) > len(below) / 2
    return count >= 20 and are_written_as_reals and count > 10 * max(values[:5])
