"""Choosing the displacement and the force among the columns of a test file."""

import re

import numpy as np

from coldframe.errors import InputError
from coldframe.records.tables.columns import Column
from coldframe.records.tables.headings import Role, is_commanded
from coldframe.results import Note
from coldframe.units import Array

Choice = str | int | None

MOVEMENTS, ACTIONS = (Role.DISPLACEMENT, Role.ROTATION), (Role.FORCE, Role.MOMENT)

_LEAST_LOOP = 0.02  # of the box round the curve: a thinner loop does not tell which way it turns
_MOST_LISTED = 30


def choose_axes(columns: list[Column], displacement: Choice, force: Choice) -> tuple[Column, Column, list[Note]]:
    """The displacement column and the force column, with a note wherever the names alone did not settle it."""
    if len(columns) < 2:
        raise InputError(
            f"it has only one column of numbers, {columns[0].summary()}. A test needs a displacement and a force, "
            "separated by commas, semicolons, tabs or spaces. If the force is in another file, give --force-file."
        )
    asked = chosen_column(columns, displacement, "--displacement"), chosen_column(columns, force, "--force")
    if asked[0] and asked[0] == asked[1]:
        raise InputError(f"--displacement and --force both choose {asked[0][0]}. Choose two different columns.")
    free = [column for column in columns if column not in asked[0] + asked[1]]
    movements, actions = asked[0] or _named(free, MOVEMENTS), asked[1] or _named(free, ACTIONS)
    movements, actions = _matching(movements, actions), _matching(actions, movements)
    if len(movements) == len(actions) == 1:
        return movements[0], actions[0], []
    unnamed, notes = without_clocks([c for c in free if c.role is Role.UNKNOWN], 2 - bool(movements) - bool(actions))
    if not movements and not actions and len(unnamed) == 2:
        return _by_loops(unnamed[0], unnamed[1], notes)
    candidates = movements or unnamed, actions or unnamed
    if len(candidates[0]) == len(candidates[1]) == 1 and candidates[0] != candidates[1]:
        missing = "force" if movements else "displacement"
        notes.append(Note("assumption", f"The {missing} is taken from {unnamed[0]}, the only one left."))
        return candidates[0][0], candidates[1][0], notes
    raise InputError(*_questions(columns, *candidates))


def listed(columns: list[Column]) -> str:
    more = f"; and {len(columns) - _MOST_LISTED} more" if len(columns) > _MOST_LISTED else ""
    return "; ".join(column.summary() for column in columns[:_MOST_LISTED]) + more


def _questions(columns: list[Column], movements: list[Column], actions: list[Column]) -> list[str]:
    if movements == actions:
        return [
            "it is not clear which columns are the displacement and the force. Choose them with --displacement and "
            f"--force, by name or number, from: {listed(columns)}. If the force is in another file, give --force-file."
        ]
    return [
        f"{'several columns could be' if found else 'no column looks like'} the {what}. "
        f"Choose one with --{what}, by name or number, from: {listed(found or columns)}."
        for what, found in (("displacement", movements), ("force", actions))
        if len(found) != 1
    ]


def _folded(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name.casefold()).strip()


def chosen_column(columns: list[Column], choice: Choice, option: str) -> list[Column]:
    """The column with that number, that whole name, that name before its unit, or that part of a name."""
    if choice is None:
        return []
    text = str(choice).strip()
    words = _folded(text)
    ways = [
        [column for column in columns if str(column.number) == text],
        [column for column in columns if column.name == text],
        [column for column in columns if words and words == _folded(column.name)],
        [column for column in columns if words and words == _folded(re.sub(r"[(\[].*", "", column.name))],
        [column for column in columns if words and not words.isdigit() and f" {words}" in f" {_folded(column.name)}"],
    ]
    found = next(filter(None, ways), [])
    if len(found) != 1:
        cause = "fits several columns" if found else "is not a column of numbers"
        raise InputError(f"{option} '{text[:60]}' {cause}. Choose from: {listed(found or columns)}.")
    return found


def _named(columns: list[Column], roles: tuple[Role, ...]) -> list[Column]:
    """The columns named as one of `roles`, less those that are plainly second best."""
    found = [column for column in columns if column.role in roles]
    found = [column for column in found if np.ptp(column.present)] or found
    found = [column for column in found if not is_commanded(column.name)] or found
    found = [column for column in found if column.unit not in ("%", "V")] or found
    return _distinct(found)


def _distinct(columns: list[Column]) -> list[Column]:
    """Without exact copies."""
    first: dict[tuple[str | None, int], Column] = {}
    for column in columns:
        first.setdefault((column.unit, hash(column.values.tobytes())), column)
    return list(first.values())


def _matching(candidates: list[Column], partners: list[Column]) -> list[Column]:
    """A force does work on a displacement and a moment on a rotation, so the one that is known narrows the other."""
    turning = {column.role in (Role.ROTATION, Role.MOMENT) for column in partners if column.role is not Role.UNKNOWN}
    return [c for c in candidates if (c.role in (Role.ROTATION, Role.MOMENT)) in turning] or candidates


def _rises(values: Array) -> bool:
    return bool((np.diff(values) >= 0).all())


def _falls_back(values: Array) -> bool:
    size = np.abs(values - values[0])
    return bool((np.maximum.accumulate(size) - size).max() > 0.1 * size.max())


def _ticks(values: Array) -> bool:
    """Whether a column rises by one step nearly throughout, as only a clock or a row number does."""
    steps = np.diff(values)
    return len(steps) > 2 and _rises(values) and bool(np.mean(np.abs(steps - np.median(steps)) < 0.01 * steps) > 0.9)


def _cycles(values: Array) -> bool:
    """Whether a column goes back and forth over much of its range several times."""
    low, high = values.min() + np.ptp(values) * np.array([0.35, 0.65])
    sides = values[(values < low) | (values > high)] > high
    return int(np.count_nonzero(np.diff(sides))) > 3


def without_clocks(columns: list[Column], needed: int) -> tuple[list[Column], list[Note]]:
    """Set aside copies, constants, times and counters. In a monotonic test the displacement may look like a clock."""
    if len(columns) > needed:
        columns = _distinct([column for column in columns if np.ptp(column.present)])
    if any(_cycles(column.present) for column in columns):
        clocks = [column for column in columns if _rises(column.present) and np.ptp(column.present)]
    else:
        clocks = [column for column in columns if _ticks(column.present)][: max(0, len(columns) - needed)]
    notes = [Note("assumption", f"Taken as a time or a counter, since it only rises: {clock}.") for clock in clocks]
    return [column for column in columns if column not in clocks], notes


def loop_sense(x: Array, y: Array) -> float:
    """The area that the curve encloses, as a share of its box: positive if x is the displacement, negative if y is.

    A specimen absorbs energy, so its loops turn clockwise. A reversed transducer turns them the other way too, but it
    also tilts them downward, which exchanging the axes does not.
    """
    x, y = ((values - values[0]) / (np.ptp(values) or 1) for values in (x, y))
    area = np.sum(y[:-1] * x[1:] - y[1:] * x[:-1]) / 2
    return float(area * np.sign(np.sum(x * y)))


def _by_loops(first: Column, second: Column, notes: list[Note]) -> tuple[Column, Column, list[Note]]:
    both = ~np.isnan(first.values + second.values)
    x, y = first.values[both], second.values[both]
    if len(x) < 3 or not np.ptp(x) or not np.ptp(y):
        return first, second, notes  # refused later, for what it is
    sense = loop_sense(x, y)
    # A single rising curve that stiffens looks just like one that softens with its axes exchanged.
    if sense < _LEAST_LOOP and (sense > -_LEAST_LOOP or not _falls_back(x)):
        raise InputError(*_questions([first, second], [], []))
    movement, action = (first, second) if sense > 0 else (second, first)
    reason = (
        f"No name says which column is which. The specimen absorbs energy only with {movement} as the displacement."
    )
    return movement, action, [*notes, Note("assumption", reason)]
