"""From test files to a spring, with everything that a reader needs to judge it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coldframe import atomic
from coldframe.errors import InputError
from coldframe.hysteresis.axes import Axes, unit_pair
from coldframe.hysteresis.fitting import scoring
from coldframe.hysteresis.fitting.cleaning import Cleaned, clean
from coldframe.hysteresis.fitting.comparison import Comparison, Replay
from coldframe.hysteresis.fitting.loops import DamageType, Fit, Method, fit, fit_cleaned
from coldframe.hysteresis.fitting.search_space import POINTS, parameter_name
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.hysteresis.results import FitDescription
from coldframe.hysteresis.saved import SpringFile
from coldframe.records.lab.reader import LabRecord, read_test
from coldframe.results import Note, Table
from coldframe.units import Units

__all__ = ["Calibration", "Fit", "calibrate", "fit"]

Source = Any  # a path, a LabRecord, a DataFrame, or a pair of arrays
_CUSTOMARY = ("lb", "kip")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Calibration(FitDescription):
    """A fitted spring, which can be given wherever a spring is asked for.

    `pinching4` is in the record's own units and axes; values and tables carry their units.

    >>> import coldframe as cf
    >>> slip, load = [0, 1, 2, 4, 7, 11, 16], [0, 1.3, 1.9, 2.3, 2.6, 1.8, 0.7]
    >>> fit = cf.calibrate(slip, load, units="mm,kN")
    >>> round(fit.strength.to("kN"), 1), cf.Spring(fit).rotational
    (2.6, False)
    """

    pinching4: Pinching4
    errors: dict[str, float]  # against the record as it was saved, less its jitter
    cleaned_errors: dict[str, float]  # against the cleaned record, which is what was fitted
    saved: SpringFile

    def save(self, path: str | Path) -> None:
        """Write the file that a model names with `file = ...`."""
        atomic.write(Path(path), self.saved.to_json())


def _in_common_units(records: Sequence[LabRecord], force_scale: float, displacement_scale: float) -> list[LabRecord]:
    """Scaled, and in the units of the first."""
    if not records:
        raise InputError("give at least one test.")
    if not (0 < force_scale < math.inf and 0 < displacement_scale < math.inf):
        raise InputError("force_scale and displacement_scale must be above zero.")
    first, converted = Axes.of(records[0].units), []
    for record in records:
        own = Axes.of(record.units)
        if own.force != first.force:
            raise InputError(f"{record.name} and {records[0].name} are not in like units, so they are not replicates.")
        u = record.displacement * (displacement_scale * own.displacement_size / first.displacement_size)
        converted.append(
            replace(record, displacement=u, force=record.force * (force_scale * own.force_size / first.force_size))
        )
    return converted


def _bare(name: str, value: float | str, record: LabRecord) -> float:
    """A fixed value in the record's units."""
    try:
        return float(value)
    except (TypeError, ValueError):
        point = parameter_name(name).rpartition("_")[2]
        if point not in POINTS or record.units is None:
            raise InputError(f"the fixed {name} must be a plain number, not {repr(value)[:60]}.") from None
    axes = Axes.of(record.units)
    if point.startswith("d"):
        return axes.displacement.parse(value) / axes.displacement_size
    return axes.force.parse(value) / axes.force_size


def _cleaned(record: LabRecord, repair: bool, is_one_of_several: bool) -> Cleaned:
    try:
        cleaned = clean(record.displacement, record.force, repair=repair)
    except InputError as error:
        raise (error.at(record.name) if is_one_of_several else error) from None
    lead = f"{record.name}: " if is_one_of_several else ""
    return replace(cleaned, notes=tuple(Note(note.kind, lead + note.text) for note in (*record.notes, *cleaned.notes)))


def _source(records: Sequence[LabRecord], force_scale: float, displacement_scale: float) -> str:
    scales = f", with force × {force_scale:g} and displacement × {displacement_scale:g}"
    is_scaled = (force_scale, displacement_scale) != (1, 1)
    return f"fitted to {', '.join(record.name for record in records)}{scales if is_scaled else ''}"


def _saved(found: Fit, records: Sequence[LabRecord], source: str) -> SpringFile:
    units, notes = records[0].units, list(found.notes)
    if units is None:
        notes.insert(0, Note("warning", "The units are unknown, so no model can use this spring. Give them (--units)."))
    if found.fails_at:
        where = f"{found.fails_at:.4g} {units[0] if units else ''}".strip()
        notes.append(Note("assumption", f"The specimen failed, so the spring is removed at {where}, either way."))
    return SpringFile(
        source=source,
        units=units,
        pinching4=found.pinching4.to_opensees(),
        fails_at=found.fails_at,
        errors={name: round(error, 4) for name, error in found.errors.items()},
        notes=notes,
    )


def _calibration(found: Fit, records: Sequence[LabRecord], source: str) -> Calibration:
    saved = _saved(found, records, source)
    axes, described = saved.axes, saved.describe()
    law = found.pinching4.scaled(force=axes.force_size, displacement=axes.displacement_size)
    pairs = list(zip(records, found.records, strict=True))
    replays = [Replay.of(record.name, cleaned, law, axes) for record, cleaned in pairs]
    comparison = Comparison(replays, law, found.fails_at and found.fails_at * axes.displacement_size, axes)
    values: dict[str, Any] = {**described.values, "energy_created": found.energy_created, "poor": found.poor}
    values["undetermined"] = list(found.undetermined)
    tables = {**described.tables, "eeep": Table.from_rows(comparison.eeep_rows())}
    if len(records) > 1:
        values["scatter"] = comparison.scatter()
        each = zip(records, found.errors_each, strict=True)
        tables["errors"] = Table.from_rows([{"test": record.name, **errors} for record, errors in each])
    as_saved = [
        scoring.errors(found.pinching4, record.displacement, -record.force if cleaned.reversed_force else record.force)
        for record, cleaned in pairs
    ]
    units: Units = "us" if saved.units and any(word in saved.units[1].lower() for word in _CUSTOMARY) else "si"
    return Calibration(
        title=f"Calibration of {records[0].name}" + (f" and {len(records) - 1} more" if len(records) > 1 else ""),
        values=values,
        curves=comparison.curves(),
        tables=tables,
        figures=comparison.figures(),
        notes=described.notes,
        units=units,
        pinching4=found.pinching4,
        errors=scoring.mean_errors(as_saved),
        cleaned_errors=found.errors,
        saved=saved,
    )


def _is_series(value: object) -> bool:
    """Whether something is one row of numbers, as a list, an array, a Series or a pint array."""
    if isinstance(value, list | tuple):
        return bool(value) and isinstance(getattr(value[0], "magnitude", value[0]), Real)
    return getattr(value, "ndim", None) == 1 and not isinstance(next(iter(value), 0), str | PathLike | LabRecord)  # type: ignore[call-overload]


def _sources(test: Source, forces: Any) -> list[Source]:
    """One for each replicate."""
    if forces is not None:
        return [(test, forces)]
    if _is_series(test):
        raise InputError('give the forces too, as in calibrate(displacements, forces, units="mm,kN").')
    if isinstance(test, LabRecord | str | PathLike | Mapping) or getattr(test, "ndim", None) == 2:
        return [test]
    if not isinstance(test, Iterable):
        raise InputError(f"a test is a path, a DataFrame or two arrays, not {repr(test)[:60]}.")
    several = list(test)
    return [several] if several and _is_series(several[0]) else several


def _record(source: Source, name: str, columns: dict[str, Any], units: Any, of_files: dict[str, Any]) -> LabRecord:
    if isinstance(source, str | PathLike):
        return read_test(Path(source), **columns, units=units, **of_files)
    if of_files["force_file"]:
        raise InputError("force_file goes with a test that is a file.")
    if isinstance(source, LabRecord):
        return replace(source, units=unit_pair(units)) if units and not source.units else source
    if isinstance(source, list | tuple) and len(source) == 2:
        return LabRecord.from_arrays(*source, units=units, name=name)
    if isinstance(source, np.ndarray | list | tuple):
        rows = np.asarray(source, object)
        if rows.ndim != 2:
            raise InputError("a table of numbers needs rows of one length.")
        source = {f"column {number}": values for number, values in enumerate(rows if len(rows) == 2 else rows.T, 1)}
    return LabRecord.from_frame(source, **columns, units=units, name=name)


def calibrate(
    test: Source | Sequence[Source] = None,
    forces: Any = None,
    *,
    displacement: str | int | ArrayLike | None = None,
    force: str | int | ArrayLike | None = None,
    sheet: str | int | None = None,
    units: str | Sequence[str] | None = None,
    force_file: str | Path | None = None,
    force_scale: float = 1.0,
    displacement_scale: float = 1.0,
    method: Method = "least-squares",
    symmetric: bool = False,
    damage: DamageType = "energy",
    fixed: Mapping[str, float | str] | None = None,
    repair: bool = True,
    seed: int = 0,
) -> Calibration:
    """Fit a Pinching4 spring to a test, or jointly to a list of replicates.

    A test is a file, a DataFrame with units in its headings, a record, or arrays: `calibrate(u, f, units="mm,kN")`.
    `displacement`, `force`, `sheet` and `units` settle an ambiguous one, and `force_file` is a second file that holds
    the forces. The scales multiply the record before it is fitted, as when a specimen has several fasteners. A fixed
    point of the backbone is text with a unit, or a number in the record's units after scaling. The other options are
    those of `fit`.
    """
    if _is_series(force):  # the numbers themselves, not the choice of a column
        test, forces, displacement, force = displacement if test is None else test, force, None, None
    given = _sources(test, forces)
    if force_file and len(given) > 1:
        raise InputError("force_file goes with one test. Read each replicate with read_test, and give those.")
    columns, of_files = {"displacement": displacement, "force": force}, {"sheet": sheet, "force_file": force_file}
    names = [f"test {number}" for number in range(1, len(given) + 1)] if len(given) > 1 else ["test"] * len(given)
    read = [_record(source, name, columns, units, of_files) for source, name in zip(given, names, strict=True)]
    records = _in_common_units(read, force_scale, displacement_scale)
    try:
        cleaned = [_cleaned(record, repair, len(records) > 1) for record in records]
        bare = {name: _bare(name, value, records[0]) for name, value in (fixed or {}).items()}
        found = fit_cleaned(cleaned, method=method, symmetric=symmetric, damage=damage, fixed=bare, seed=seed)
    except InputError as error:
        place = given[0] if isinstance(given[0], str | PathLike) else records[0].name
        raise (error if len(records) > 1 else error.at(place)) from None
    return _calibration(found, records, _source(records, force_scale, displacement_scale))
