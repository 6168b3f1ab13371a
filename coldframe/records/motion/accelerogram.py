"""One channel of ground acceleration, and its measures."""

import hashlib
import math
import numbers
import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coldframe.errors import InputError
from coldframe.figures import Chart
from coldframe.records.motion.channel import UNCORRECTED, even_step, timed_step, unit_size
from coldframe.records.motion.conditioning import Baseline, conditioned, implausible
from coldframe.records.motion.results import MotionResult
from coldframe.records.tables.arrays import read_arrays
from coldframe.records.tables.headings import Role, acceleration_unit
from coldframe.results import Note, Table
from coldframe.units import ACCELERATION, GRAVITY, TIME, VELOCITY, Array, Quantity

MOST_POINTS = 2_000_000
TABLE_PERIODS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0)

_VERTICAL = re.compile(r"[-+]?(?:up|down|dwn|dn|u-?d\d?|v\d?|ver|vrt|vert|vertical|z|[a-z]{2}z|u)", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True, eq=False)
class Motion:
    """One channel of ground acceleration in mm/s², sampled every `dt` seconds from time zero.

    >>> import coldframe as cf
    >>> import numpy as np
    >>> motion = cf.Motion.from_array(0.3 * np.sin(np.linspace(0, 20 * np.pi, 1001)), units="g", dt="0.005 s")
    >>> motion.pga, motion.duration
    (0.3 g, 5 s)
    """

    name: str
    dt: float
    acceleration: Array = field(repr=False)
    source: str = ""
    direction: str = ""  # as the file labels it, such as "90 DEG", "UP" or "HNE"
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        values = np.ascontiguousarray(self.acceleration, float)
        if values.ndim != 1 or not 2 <= len(values) <= MOST_POINTS:
            raise InputError(f"a motion takes one series of 2 to {MOST_POINTS:,} values, and this has {values.size:,}.")
        if not (np.abs(values) < 1e30).all():
            raise InputError("some accelerations are not finite numbers. Mend them, or get the record again.")
        if not 1e-6 <= self.dt <= 10:
            raise InputError(f"a time step of {self.dt:g} s is not that of a ground motion. Check it and its unit.")
        object.__setattr__(self, "acceleration", values)

    @classmethod
    def from_array(
        cls, values: Any, *, units: str | None = None, dt: float | str | None = None, time: Any = None, name: str = ""
    ) -> "Motion":
        """From accelerations in `units`, which a pint array or the name of a pandas Series may bring instead.

        Give the step `dt` (seconds, or text such as "5 ms"), or the evenly spaced `time` of each value.
        """
        series, unit = samples(values, units)
        step = None if dt is None else in_seconds(dt)
        if time is not None:
            clock = read_arrays(time, series).columns[0]
            times = clock.values * TIME.size(clock.unit if clock.unit and clock.role is Role.TIME else "s")
            step = timed_step(even_step(times, np.arange(1, len(times) + 1), "value"), step)
        if step is None:
            raise InputError('give the time step, as in dt="0.01 s", or the `time` of each value.')
        name = name or f"array {hashlib.sha256(series.tobytes()).hexdigest()[:6]}"
        return cls(name=name, dt=step, acceleration=series * unit_size(unit), source=f"an array in {unit}").checked()

    def checked(self) -> "Motion":
        """With a warning of each thing about it that no earthquake gives."""
        return replace(self, notes=tuple(dict.fromkeys(self.notes + implausible(self.acceleration, self.dt))))

    def corrected(
        self,
        *,
        baseline: Baseline | None = None,
        high_pass: float | str | None = None,
        low_pass: float | str | None = None,
    ) -> "Motion":
        """Less its `baseline` ("mean", "linear" or "quadratic"), then filtered at corners in Hz, such as "0.1 Hz"."""
        if (baseline, high_pass, low_pass) == (None, None, None):
            return self
        values, done = conditioned(self.acceleration, self.dt, baseline, high_pass, low_pass)
        stale = (*implausible(self.acceleration, self.dt), *([UNCORRECTED] if high_pass else []))
        notes = tuple(note for note in self.notes if note not in stale)
        return replace(self, acceleration=values, notes=notes + done).checked()

    @property
    def time(self) -> Array:
        return np.arange(len(self.acceleration), dtype=float) * self.dt

    @property
    def duration(self) -> Quantity:
        return TIME((len(self.acceleration) - 1) * self.dt)

    @property
    def vertical(self) -> bool:
        """Whether the file labels this channel as vertical."""
        return is_vertical(self.direction)

    @property
    def pga(self) -> Quantity:
        return ACCELERATION(np.abs(self.acceleration).max())

    @property
    def pgv(self) -> Quantity:
        """Peak velocity, integrated from rest with no baseline correction."""
        return VELOCITY(np.abs(self._integral(self.acceleration)).max())

    @property
    def arias_intensity(self) -> Quantity:
        return VELOCITY(math.pi / (2 * GRAVITY) * self._integral(self.acceleration**2)[-1])

    @property
    def significant_duration(self) -> Quantity:
        """The time in which the Arias intensity grows from 5 to 95 % of its total."""
        growth = self._integral(self.acceleration**2)
        start, end = np.searchsorted(growth, np.array([0.05, 0.95]) * growth[-1])
        return TIME((end - start) * self.dt)

    def _integral(self, values: Array) -> Array:
        return np.cumsum(values[1:] + values[:-1]) * (self.dt / 2)

    def spectrum(self, periods: ArrayLike, damping: float = 0.05) -> Array:
        """Pseudo-acceleration in mm/s², in the shape of `periods` (seconds). `damping` is a share of critical."""
        from coldframe.records.motion.spectra import pseudo_accelerations

        asked = np.asarray(periods, float)
        if not ((asked >= 0) & (asked <= 100)).all():
            raise InputError("the periods of a spectrum must be from 0 to 100 s.")
        if not 0 <= damping < 1:
            raise InputError(f"damping must be at least 0 and below 1, not {damping:g}. Write 5 % as 0.05.")
        ground = self.acceleration.copy()  # numba would compile a second kernel for a read-only array
        return pseudo_accelerations(ground, float(self.dt), asked.flatten(), float(damping)).reshape(asked.shape)[()]

    def describe(self, periods: ArrayLike = TABLE_PERIODS, damping: float = 0.05) -> MotionResult:
        """Intensity measures, the spectrum at `periods`, and figures of the spectrum and the record."""
        spectrum, smooth = (
            Table({"period": (at, TIME), "pseudo_acceleration": (self.spectrum(at, damping), ACCELERATION)})
            for at in (np.ravel(periods), np.geomspace(0.02, 5, 120))
        )
        history = Table({"time": (self.time, TIME), "acceleration": (self.acceleration, ACCELERATION)})
        return MotionResult(
            title=self.name,
            source=self.source,
            dt=TIME(self.dt),
            points=len(self.acceleration),
            duration=self.duration,
            pga=self.pga,
            pgv=self.pgv,
            arias_intensity=self.arias_intensity,
            significant_duration=self.significant_duration,
            curves={"history": history},
            tables={"spectrum": spectrum},
            figures={
                f"Spectrum at {100 * damping:g} % damping": Chart(smooth, "period", ("pseudo_acceleration",)),
                "Ground acceleration": Chart(history, "time", ("acceleration",)),
            },
            notes=self.notes,
        )


def is_vertical(direction: str) -> bool:
    return bool(_VERTICAL.fullmatch(direction))


def known_unit(text: str) -> str:
    if unit := acceleration_unit(text):
        return unit
    raise InputError(f"'{text[:40]}' is not a unit of acceleration. Use g, m/s2, cm/s2, gal, mm/s2, in/s2 or ft/s2.")


def in_seconds(dt: Any) -> float:
    return float(dt if isinstance(dt, numbers.Real) and not isinstance(dt, Quantity) else TIME.parse(dt))


def samples(values: Any, units: str | None) -> tuple[Array, str]:
    """The numbers of a series of accelerations, and the unit that it and the user agree on."""
    column, given = read_arrays(values).columns[0], units and known_unit(units)
    if column.unit and column.role is not Role.ACCELERATION:
        raise InputError(f"these values are in {column.unit}, which is not a unit of acceleration.")
    if given and column.unit and not math.isclose(unit_size(given), unit_size(column.unit)):
        raise InputError(f"these values are in {column.unit}, but {given} was given. Leave out the units.")
    if not (unit := column.unit or given):
        raise InputError('these values have no unit. Give it, as in units="g" or "m/s2".')
    if np.isnan(column.values).any():
        raise InputError(f"value {np.isnan(column.values).argmax() + 1} is not a finite number. Mend it.")
    return column.values, unit
