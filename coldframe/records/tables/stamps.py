"""Times of day, such as 2020-01-01T00:00:59.010Z, as seconds."""

import re

_STAMP = re.compile(
    r"(?<![\w:.])(?:(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[T ])?(\d\d?):(\d\d):(\d\d)(?:\.(\d{1,9})|(,\d{1,9}(?=[\s;Z\"])))?"
    r"(?:Z|[-+]\d\d:?\d\d(?![\d.])| UTC)?",
    re.ASCII,
)
_DAY = 86_400


def are_stamped(lines: list[str]) -> bool:
    """Whether most lines have a time of day near their start."""
    return sum(1 for line in lines if _STAMP.search(line, 0, 60)) > len(lines) / 2


def in_seconds(lines: list[str]) -> list[str]:
    """The lines with their stamps as seconds from the first, in a form that needs no decimal mark.

    A date counts only by its changes, each of one day, so the order of its day and month does not matter.
    """
    changed, first, last, days, date = [], None, 0, 0, None
    for line in lines:
        found = _STAMP.search(line, 0, 80)
        if found and not re.search("[A-Za-z]{2}", line[: found.start()]):
            seconds = 3600 * int(found[2]) + 60 * int(found[3]) + int(found[4])
            days += first is not None and (found[1] != date or (not date and last - seconds > _DAY - 60))
            nanoseconds = (seconds + days * _DAY) * 10**9 + int((found[5] or found[6] or "").lstrip(",").ljust(9, "0"))
            first, last, date = nanoseconds if first is None else first, seconds, found[1]
            line = f"{line[: found.start()]}{nanoseconds - first}e-9{line[found.end() :]}"
        changed.append(line)
    return changed
