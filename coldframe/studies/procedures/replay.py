"""The displacements of a laboratory test, as a loading history for a model of it."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import PlainValidator

from coldframe.errors import InputError
from coldframe.figures import BLUE, GREY, finish
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.cycles import DEADBAND, turning_points, work
from coldframe.hysteresis.fitting.cleaning import clean
from coldframe.hysteresis.protocols import MOST_CYCLES
from coldframe.inputs import ExistingPath, Offset, Spec
from coldframe.records.lab.reader import LabRecord, read_test
from coldframe.results import Note, Result
from coldframe.studies.procedures.cycling import LOOPS
from coldframe.studies.results import CyclicResult
from coldframe.units import ENERGY, FORCE, LENGTH, Array, Units

if TYPE_CHECKING:
    import matplotlib.axes


class HistoryFile(Spec):
    """A test file that does not say enough by itself."""

    file: ExistingPath
    """The test file."""
    displacement: int | str | None = None
    """The displacement column, by name or by number from 1."""
    force: int | str | None = None
    """The force column, likewise."""
    sheet: int | str | None = None
    """The sheet of a workbook, likewise."""
    units: str | tuple[str, str] | None = None
    """The units of displacement and force, such as "mm,kN"."""

    def read(self) -> LabRecord:
        return read_test(
            self.file, displacement=self.displacement, force=self.force, sheet=self.sheet, units=self.units
        )


@dataclass(frozen=True, eq=False, repr=False)
class Replayed:
    """Displacements in mm, and the forces in N that a test measured with them."""

    name: str
    displacement: Array
    force: Array | None = None
    notes: tuple[Note, ...] = ()

    def __repr__(self) -> str:
        return f"{self.name} ({len(self.displacement):,} points)"

    @property
    def turning_points(self) -> list[float]:
        """From rest. A list of peaks is taken whole; in a sampled record, a reversal within the jitter is not one."""
        u = self.displacement if self.displacement[0] == 0 else np.append(0.0, self.displacement)
        turns = turning_points(u, 0.0)
        is_sampled = len(u) > len(turns) + 2
        return [float(point) for point in u[turning_points(u) if is_sampled else turns][1:]]

    def described(self) -> Result:
        points = self.turning_points
        said = (
            f"The control point follows {self.name}, through {len(points)} turning points, as far as "
            f"{LENGTH(max(map(abs, points)))}. In a sampled record, reversals within {DEADBAND:.0%} of the range are "
            "taken for jitter."
        )
        notes = (Note("method", said), *self.notes)
        if self.force is None:
            return Result(notes=notes)
        return CyclicResult(
            test_peak_force=FORCE(np.abs(self.force).max()),
            test_energy=ENERGY(work(self.displacement, self.force)[-1]),
            curves={"test": CyclicResult.curve(test_displacement=self.displacement, test_force=self.force)},
            notes=notes,
        )

    def beside(self, model: CyclicResult) -> CyclicResult:
        """With the test drawn under the model's loops."""
        if self.force is None:
            return model
        loops = {"Test": (self.displacement, self.force), "Model": (model.displacement, model.base_shear)}
        return model | Result(figures={LOOPS: partial(_draw_loops, loops)})


def _draw_loops(loops: dict[str, tuple[Array, Array]], ax: "matplotlib.axes.Axes", units: Units) -> None:
    for (label, (displacement, force)), colour in zip(loops.items(), (GREY, BLUE), strict=True):
        ax.plot(LENGTH.display(displacement, units), FORCE.display(force, units), color=colour, lw=1.0, label=label)
    finish(ax, LENGTH.label("Displacement", units), FORCE.label("Base shear", units))


def _of_a_test(record: LabRecord) -> Replayed:
    if record.units is None:
        raise InputError(f'{record.name} does not say its units. Give them: {{ file = "...", units = "mm,kN" }}.')
    if record.rotational:
        raise InputError(f"{record.name} holds rotations, and a cyclic study follows displacements.")
    axes, cleaned = Axes.of(record.units), clean(record.displacement, record.force)
    displacement, force = cleaned.displacement * axes.displacement_size, cleaned.force * axes.force_size
    return Replayed(f"the test {record.name}", displacement, force, (*record.notes, *cleaned.notes))


def _read(value: Any) -> Replayed | None:
    if value is None or isinstance(value, Replayed):
        return value
    if isinstance(value, str | Path | dict):
        value = HistoryFile(**value if isinstance(value, dict) else {"file": value})
    if isinstance(value, HistoryFile):
        value = value.read()
    elif hasattr(value, "columns") and hasattr(value, "iloc"):
        value = LabRecord.from_frame(value)
    found = _of_a_test(value) if isinstance(value, LabRecord) else Replayed("a given history", LENGTH.parse_all(value))
    if not found.displacement.any():
        raise InputError("this history never moves.")
    if (count := len(found.turning_points)) > 2 * MOST_CYCLES:
        raise InputError(f"this history reverses {count:,} times; the limit is {2 * MOST_CYCLES:,}. Is it noise?")
    return found


History = Annotated[
    Replayed | None,
    PlainValidator(_read, json_schema_input_type=ExistingPath | HistoryFile | tuple[Offset, ...] | None),
]
