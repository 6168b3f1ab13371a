"""What a ground-motion file says of one channel, and the checks of those statements against its values."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coldframe.errors import InputError
from coldframe.results import Note
from coldframe.units import ACCELERATION, GRAVITY, Array

UNCORRECTED = Note("warning", "This record is not corrected: its baseline may drift, and long periods be wrong.")

_OWN_SIZES = {"g/10": GRAVITY / 10, "mg": GRAVITY / 1000, "um/s2": 1e-3, "nm/s2": 1e-6}


def unit_size(unit: str) -> float:
    """One of the units that `acceleration_unit` names, in mm/s²."""
    return _OWN_SIZES.get(unit) or ACCELERATION.size(unit)


class Peak(NamedTuple):
    """The peak that a header states."""

    size: float
    unit: str | None = None  # that of the values, if it has none of its own
    rounding: float = 1e-6

    @classmethod
    def written(cls, text: str, unit: str | None = None) -> "Peak | None":
        """None for no text, and for a zero, which is how a header leaves its peak out."""
        value = Decimal(text.replace(",", ".") or 0)
        return cls(abs(float(value)), unit, 10.0 ** int(value.as_tuple().exponent)) if value else None

    def miss(self, values: Array) -> float:
        """The share by which values in its unit miss it. Some headers give one side, or take the mean out first."""
        found = np.abs([values.max(), values.min(), np.abs(values - values.mean()).max()])
        return float(max(np.abs(found - self.size).min() - self.rounding, 0) / self.size)


@dataclass(frozen=True, kw_only=True, eq=False)
class Channel:
    format: str
    values: Array = field(repr=False)
    unit: str | None
    dt: float | None
    title: str = ""
    direction: str = ""
    peak: Peak | None = None
    counts: bool = False  # whether the values are a recorder's, not yet scaled to accelerations
    notes: tuple[Note, ...] = ()


def counted(values: Array, count: float) -> Array:
    """Exactly as many values as the header promises. Zeros that fill up the last line do not count."""
    expected = round(count)
    if not expected <= len(values) < expected + 10 or values[expected:].any():
        raise miscounted(expected, len(values))
    return values[:expected]


def miscounted(promised: int, found: int) -> InputError:
    fault = "is cut short" if found < promised else "has been edited or joined to another"
    return InputError(
        f"its header promises {promised:,} points, but it holds {found:,}. The file {fault}: "
        "get the record again, or mend the header."
    )


def one_step(*stated: float | None) -> float | None:
    """The first of the time steps that a header gives, which must all agree."""
    steps = [step for step in stated if step and step > 0]
    if other := next((step for step in steps if abs(step - steps[0]) > 0.01 * steps[0]), None):
        raise InputError(f"its header gives two time steps, {steps[0]:g} s and {other:g} s. Mend the wrong one.")
    return float(steps[0]) if steps else None


def fitting_step(dt: float | None, points: int, duration: float | None) -> float | None:
    """A step that agrees with the length that the header gives, perhaps only to the nearest second."""
    if dt and duration and abs(points * dt - duration) > 1 + 0.02 * duration:
        raise InputError(
            f"it has {points:,} points at {dt:g} s, but its header gives a length of {duration:g} s. "
            "Get the record again, or mend the header."
        )
    return dt


def timed_step(timed: float | None, stated: float | None) -> float | None:
    """The step of a file's times, which must be the one that its header gives."""
    if timed and stated and abs(timed - stated) > 0.01 * stated:
        raise InputError(f"its header gives a step of {stated:g} s, but its times go by {timed:g} s. Mend either.")
    return timed or stated


def is_even(times: Array) -> bool:
    """Times that were rounded for printing stray from the grid, but by less than a missing row puts them."""
    step = (times[-1] - times[0]) / (len(times) - 1)
    return bool(step > 0 and np.abs(times - times[0] - step * np.arange(len(times))).max() <= 0.3 * step)


def even_step(times: Array, lines: NDArray[np.intp], noun: str = "line") -> float:
    if len(times) < 2:
        raise InputError("it has only one row of values. Check that it was saved in full.")
    if is_even(times):
        return float(f"{(times[-1] - times[0]) / (len(times) - 1):.9g}")
    steps = np.diff(times)
    worst = int(np.abs(steps - np.median(steps)).argmax())
    where = f"{noun} {lines[worst + 1]} goes from {times[worst]:g} to {times[worst + 1]:g}"
    if steps[worst] < 0:
        raise InputError(f"its clock goes back: {where}. Save each channel or record in a column or file of its own.")
    raise InputError(
        f"its times are not evenly spaced: {where}, where most steps are {np.median(steps):g}. "
        "Restore the missing rows, or resample the record."
    )


def from_pairs(pairs: Array) -> tuple[Array, float, tuple[Note, ...]]:
    """Times and accelerations in turn. A digitised film's uneven ones are put at a step as fine as its usual one."""
    times, values = pairs[:-1:2], pairs[1::2]
    if len(times) < 2 or not (np.abs(times) < 2000).all():
        raise InputError("its values should be times and accelerations in turn, but are not. Get the record again.")
    steps = np.diff(times)
    if (steps < 0).any():
        at = int(steps.argmin())
        raise InputError(f"its clock goes back, from {times[at]:g} s to {times[at + 1]:g} s. Get the record again.")
    if is_even(times):
        return values, even_step(times, np.arange(len(times))), ()
    dt = next((step for step in (0.005, 0.002) if step <= np.median(steps)), 0.001)
    note = Note("assumption", f"The uneven samples were interpolated linearly at a step of {dt:g} s.")
    return np.interp(np.arange(times[0], times[-1] + dt / 2, dt), times, values), dt, (note,)
