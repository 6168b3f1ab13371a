"""A test in two files, as OpenSees's recorders write it: displacements in one, and reactions in the other."""

from dataclasses import replace

import numpy as np

from coldframe.errors import InputError
from coldframe.records.lab.axes import ACTIONS, MOVEMENTS, Choice, chosen_column, listed, without_clocks
from coldframe.records.tables.columns import Column, Sheet
from coldframe.records.tables.headings import Role
from coldframe.results import Note


def paired_axes(moved: Sheet, loaded: Sheet, displacement: Choice, force: Choice) -> tuple[Column, Column, list[Note]]:
    """The displacement of one file and the force of the other, row by row, with the force turned to resist."""
    movements, actions = _filled(moved), _filled(loaded)
    if (rows := len(movements[0].values)) != len(actions[0].values):
        raise InputError(
            f"it has {rows:,} rows, but the force file has {len(actions[0].values):,}. Record both in one "
            "analysis, and call `wipe` at its end so that both files are written in full."
        )
    notes = []
    if len(movements) > 1 and len(actions) > 1 and _share_a_clock(movements[0], actions[0], displacement, force):
        notes.append(Note("method", "The two files agree in their first column, which is taken as the time."))
    shared = len(notes)
    movement = _column(movements, shared, displacement, MOVEMENTS, "displacement")
    parts: list[Choice] = (
        [force] if force is None or not str(force).replace("+", "").isdigit() else [*str(force).split("+")]
    )
    added = [_column(actions, shared, part, ACTIONS, "force") for part in parts]
    action = replace(added[0], values=np.sum([column.values for column in added], axis=0))
    if len(added) > 1:
        notes.append(Note("method", f"The force is the sum of {' and '.join(map(str, added))} of the force file."))
    if np.array_equal(movement.values, action.values):
        raise InputError("the force file holds the same values as this one. Give the file of reactions or forces.")
    if np.nansum(movement.values * action.values) < 0:
        action = replace(action, values=0.0 - action.values)
        notes.append(Note("assumption", "The force opposes the displacement, as a reaction does, so it is turned."))
    return movement, action, notes


def _filled(sheet: Sheet) -> list[Column]:
    """The columns without their empty rows."""
    rows = np.any([~np.isnan(column.values) for column in sheet.columns], axis=0)
    return [replace(column, values=column.values[rows], text=column.text[rows]) for column in sheet.columns]


def _share_a_clock(first: Column, second: Column, displacement: Choice, force: Choice) -> bool:
    """Recorders with `-time` start each row with the same time, which in a static analysis is the load factor."""
    apart = np.abs(first.values - second.values) > 1e-4 * np.abs(first.present).max()
    is_named = Role.TIME in (first.role, second.role)
    if apart.any() and (is_named or displacement is None or force is None):
        row = int(apart.argmax())
        raise InputError(
            f"its first column differs from the force file's at row {row + 1} ({first.values[row]:g} and "
            f"{second.values[row]:g}), so they are not the times of one analysis. If they are not times at all, choose "
            "the columns with --displacement and --force."
        )
    return not apart.any()


def _column(columns: list[Column], clocks: int, choice: Choice, roles: tuple[Role, ...], what: str) -> Column:
    if choice is not None:
        return chosen_column(columns, choice, f"--{what}")[0]
    rest = columns[clocks:]
    found = [column for column in rest if column.role in roles] or [c for c in rest if c.role is Role.UNKNOWN]
    found = [column for column in found if np.ptp(column.present)] or found
    found = found if clocks or len(found) < 2 else without_clocks(found, 1)[0]
    if len(found) != 1:
        summed = ", or add the reactions of several nodes, as in --force 2+3" if what == "force" else ""
        raise InputError(
            f"it is not clear which column of the {what} file is the {what}. Choose one with --{what}{summed}. "
            f"It has: {listed(rest)}."
        )
    return found[0]
