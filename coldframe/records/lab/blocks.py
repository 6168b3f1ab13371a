"""A test machine may write several blocks to one file. Only those that go on from one another make a record."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from coldframe.errors import InputError
from coldframe.records.tables.columns import Column, Interruption, Sheet
from coldframe.records.tables.headings import Role
from coldframe.results import Note
from coldframe.units import Array

_MOST_ASIDE = 0.25  # of the record's rows; a longer block is another record, rather than this one's peaks
_MOST_RECORDS = 200
_SUMMARY = re.compile(r"peak ?[/-] ?valley|max ?/ ?min|min ?/ ?max", re.IGNORECASE)


@dataclass(eq=False)
class _Run:
    """Blocks under the same headings, along which the clock never goes back."""

    is_summary: bool
    headings: frozenset[str]
    blocks: list[tuple[int, int, dict[str, Column]]]  # the first row, the end, and the column under each heading
    time: float  # at its end
    rows: int
    cause: str = ""  # why it could not go on from the run before


def one_record(sheet: Sheet) -> Sheet:
    """The sheet with its columns in one order, and without any block of peaks. Two records in it are refused."""
    clock = next((column for column in sheet.columns if _is_clock(column, sheet)), None)
    if not sheet.interruptions and not (clock and _restarts(clock.values)):
        return sheet
    own = _by_heading(sheet.columns, {column.number: column.name for column in sheet.columns})
    runs = _runs(sheet, own, next((heading for heading in own if own[heading] is clock), ""))
    main, *others = sorted(runs, key=lambda run: -run.rows)
    sizes = [run.rows / main.rows for run in others]
    if main.headings != own.keys() or max(sizes, default=0) > _MOST_ASIDE or sum(sizes) > 2 * _MOST_ASIDE:
        cause = max([main, *others[:1]], key=runs.index).cause or "its values stand under other headings than the first"
        rows = " and ".join(f"{run.rows:,}" for run in [main, *others[:1]])
        raise InputError(
            f"it holds more than one record ({rows} rows): {cause}. They are never joined. Save the one that you "
            "want in a file of its own."
        )
    columns = [_gathered(heading, column, main) for heading, column in own.items()]
    notes = [Note("warning", f"{run.rows:,} rows were left out: {run.cause or main.cause}.") for run in others[:5]]
    if any(under != own for _, _, under in main.blocks):
        notes.append(Note("method", "The columns of some blocks are in another order, and were matched by name."))
    return replace(sheet, columns=[c for c in columns if len(c.present)], notes=sheet.notes + tuple(notes))


def _by_heading(columns: list[Column], names: dict[int, str]) -> dict[str, Column]:
    """A column with no name, or one that an earlier column has, is known by its number."""
    found: dict[str, Column] = {}
    for column in columns:
        name = names.get(column.number, "").casefold()
        found[name if name and name not in found else f"{name} #{column.number}".strip()] = column
    return found


def _is_clock(column: Column, sheet: Sheet) -> bool:
    """A time that mostly rises, which a load factor under that name does not; or an unnamed first column that ticks."""
    is_unnamed = column.role is Role.UNKNOWN and column is sheet.columns[0] and len(sheet.columns) > 2
    if not (column.role is Role.TIME or is_unnamed) or len(steps := np.diff(column.present)) < 3:
        return False
    usual = np.median(steps)
    return bool(np.mean(np.abs(steps - usual) < 0.2 * usual if is_unnamed else steps >= 0) > 0.8)


def _restarts(times: Array) -> list[int]:
    """The rows at which a clock goes back and then on again, rather than for one faulty reading."""
    rows = np.flatnonzero(~np.isnan(times))
    if len(rows) < 3:
        return []
    t = np.pad(times[rows], 1, "edge")
    before, last, now, after = t[:-3], t[1:-2], t[2:-1], t[3:]
    goes_back = (now < last - 3 * abs(np.median(np.diff(times[rows])))) & (now < before)
    return list(rows[1:][goes_back & (now <= after) & (after < last)])


def _runs(sheet: Sheet, under: dict[str, Column], clock: str) -> list[_Run]:
    first = Interruption(0, sheet.title[-300:], ())
    runs: list[_Run] = []
    is_summary = False
    for above, following in pairwise([first, *sheet.interruptions, replace(first, row=len(sheet.columns[0].values))]):
        if above.names or above is first:
            is_summary = bool(sheet.interruptions and _SUMMARY.search(above.text))
        under = _by_heading(sheet.columns, dict(enumerate(above.names, 1))) if above.names else under
        timed = under.get(clock)
        times = (timed or sheet.columns[0]).values[above.row : following.row]
        for start, end in pairwise([0, *(_restarts(times) if timed else []), len(times)]):
            if len(rows := start + np.flatnonzero(~np.isnan(times[start:end]))):
                blocks = [(above.row + start, above.row + end, under)]
                new = _Run(is_summary, frozenset(under), blocks, times[rows[-1]], len(rows))
                _place(runs, new, times[rows[0]] if timed else np.inf, above.row + rows[0] + sheet.first_line)
    return runs


def _place(runs: list[_Run], new: _Run, start: float, line: int) -> None:
    """Add a block to the first run that it goes on from, or else begin another."""
    alike = [run for run in runs if run.headings == new.headings]
    for run in alike:
        if start >= run.time and run.is_summary == new.is_summary:
            run.blocks += new.blocks
            run.time, run.rows = new.time, run.rows + new.rows
            return
    if alike and start < alike[0].time:
        new.cause = f"at line {line} the clock goes back from {alike[0].time:g} to {start:g}"
    elif alike:
        new.cause = f"the block at line {line} is titled as {'peaks' if new.is_summary else 'readings, after peaks'}"
    elif runs:
        sides = (
            ", ".join(sorted(run.headings - other.headings))[:200] for run, other in ((new, runs[0]), (runs[0], new))
        )
        new.cause = "the block at line {} has the headings '{}' in place of '{}'".format(line, *sides)
    runs.append(new)
    if len(runs) > _MOST_RECORDS:
        raise InputError(
            f"it holds over {_MOST_RECORDS} records: {runs[1].cause}. Save one, with a clock that runs on."
        )


def _gathered(heading: str, column: Column, run: _Run) -> Column:
    """A column with its values from the blocks of one run, and none from the rest."""
    values, text = np.full(len(column.values), np.nan), np.zeros(len(column.values), bool)
    for start, end, under in run.blocks:
        source = under[heading]
        values[start:end], text[start:end] = source.values[start:end], source.text[start:end]
    return replace(column, values=values, text=text)
