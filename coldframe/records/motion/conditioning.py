"""What no earthquake gives, and the corrections for it: a baseline and a filter."""

from typing import Any, Literal, get_args

import numpy as np
from numpy.polynomial import Legendre

from coldframe.errors import InputError, suggest
from coldframe.results import Note
from coldframe.units import GRAVITY, Array, Kind, Quantity, significant

Baseline = Literal["mean", "linear", "quadratic"]
FREQUENCY = Kind("a frequency", "Hz", "Hz")

_ORDER = 4  # of the Butterworth filter, which is run forward and backward
_MOST_PGA, _MOST_PGV = 5 * GRAVITY, 6000.0  # mm/s² and mm/s; above any that has been recorded
_DRIFT = 1.5  # by how many times a trend may raise the peak velocity
_MOST_LEFT = 0.5  # of the peak velocity, at the record's end


def implausible(acceleration: Array, dt: float) -> tuple[Note, ...]:
    """Warnings of a record that is not ground motion as it stands."""
    pga, doubts = float(np.abs(acceleration).max()), _drift(acceleration, dt)
    if pga > _MOST_PGA or pga == 0:
        doubts.append(f"A peak of {significant(pga / GRAVITY)} g is unlike strong ground motion. Check the units.")
    elif (pgv := _pgv(acceleration, dt)) > _MOST_PGV and not doubts:
        doubts.append(f"A peak velocity of {significant(pgv)} mm/s is above any recorded. Check the units and step.")
    at = int(np.abs(acceleration).argmax())
    if len(acceleration) >= 50 and pga > 10 * np.abs(np.delete(acceleration, at)).max() > 0:
        doubts.append(f"The peak, at {at * dt:g} s, is a lone sample of over ten times any other. Check that value.")
    if dt > 0.05:
        doubts.append(f"A time step of {dt:g} s is too coarse for periods below about {10 * dt:g} s. Check it.")
    return tuple(Note("warning", text) for text in doubts)


def _pgv(acceleration: Array, dt: float) -> float:
    return float(np.abs(np.cumsum(acceleration[1:] + acceleration[:-1])).max() * dt / 2)


def _drift(acceleration: Array, dt: float) -> list[str]:
    """The ground comes to rest, and its peak velocity owes little to a trend in its acceleration."""
    mean, pgv = float(acceleration.mean()), _pgv(acceleration, dt)
    swings = np.count_nonzero(np.diff(acceleration > mean))
    if not pgv or len(acceleration) < 20 or (swings < 8 and abs(mean) < 2 * acceleration.std()):
        return []  # too short to tell a trend from a pulse
    level, bent = (_pgv(_detrended(acceleration, degree), dt) for degree in (0, 2))
    velocity = np.cumsum(acceleration) * dt
    left = abs(velocity[-len(velocity) // 20 :].mean())
    if pgv <= _DRIFT * min(level, bent) and left <= _MOST_LEFT * pgv:
        return []
    line = np.linspace(0, velocity[-1], len(velocity))
    if abs((velocity - line).mean()) < 0.1 * abs(velocity[-1]):
        return [
            f"The record has an offset of {significant(mean / GRAVITY, 3)} g, which takes its peak velocity from "
            f'{significant(level)} to {significant(pgv)} mm/s. Remove it with --baseline mean (baseline = "mean").'
        ]
    return [
        f"The velocity runs away, to {significant(pgv)} mm/s: the record's baseline drifts. Correct it with "
        '--high-pass "0.1 Hz" or --baseline quadratic (high_pass = "0.1 Hz", or baseline = "quadratic").'
    ]


def _detrended(values: Array, degree: int) -> Array:
    position = np.linspace(-1, 1, len(values))
    return np.asarray(values - Legendre.fit(position, values, min(degree, len(values) - 1))(position))


def conditioned(
    acceleration: Array, dt: float, baseline: Baseline | None, high_pass: Any, low_pass: Any
) -> tuple[Array, tuple[Note, ...]]:
    """The record less its baseline and then filtered, with notes that say so."""
    done = []
    if baseline is not None:
        if baseline not in (baselines := get_args(Baseline)):
            raise InputError(f"'{str(baseline)[:40]}' is not a baseline. {suggest(str(baseline), baselines)}")
        acceleration = _detrended(acceleration, baselines.index(baseline))
        done.append(f"The {baseline}{'' if baseline == 'mean' else ' trend'} of the acceleration was removed.")
    low, high = (None if corner is None else _corner(corner, dt, len(acceleration)) for corner in (high_pass, low_pass))
    if low and high and low >= high:
        raise InputError(f"a high-pass at {low:g} Hz and a low-pass at {high:g} Hz leave nothing. Exchange them.")
    if high:
        acceleration = _filtered(acceleration, dt, high, "lowpass")
        done.append(f"The record was low-pass filtered at {high:g} Hz.")
    if low:
        acceleration = _without_drift(_filtered(acceleration, dt, low, "highpass"))
        done.append(
            f"The record was high-pass filtered at {low:g} Hz, so it holds for periods below {0.8 / low:.3g} s."
        )
    return acceleration, tuple(Note("assumption", text) for text in done)


def _corner(given: Any, dt: float, points: int) -> float:
    corner = float(
        given if isinstance(given, int | float) and not isinstance(given, Quantity) else FREQUENCY.parse(given)
    )
    least, most = 0.1 / (points * dt), 0.5 / dt
    if not least <= corner < most:
        raise InputError(
            f"this record can be filtered from {least:.3g} Hz to below {most:g} Hz, half its sampling rate, and not "
            f"at {corner:g} Hz."
        )
    return corner


def _filtered(values: Array, dt: float, corner: float, side: Literal["lowpass", "highpass"]) -> Array:
    """With no shift in phase, and half the amplitude at the corner. Pads at both ends take the filter's transients."""
    from scipy.signal import butter, sosfiltfilt

    pad, mean = int(min(0.75 * _ORDER / corner / dt, 2 * len(values))) + 1, values.mean()
    sections = butter(_ORDER, corner, side, fs=1 / dt, output="sos")
    filtered = sosfiltfilt(sections, np.pad(values - mean, pad), padtype=None)[pad:-pad]
    return np.asarray(filtered + (mean if side == "lowpass" else 0))


def _without_drift(acceleration: Array) -> Array:
    """Cutting off the pads loses the velocity at the start. The drift that follows is fitted and taken out."""
    position = np.linspace(0, 1, len(acceleration))
    shapes = np.polynomial.legendre.legvander(2 * position - 1, 4)

    def twice_summed(values: Any) -> Any:
        return np.cumsum(np.cumsum(values, axis=0), axis=0)

    weights = np.linalg.lstsq(twice_summed(shapes), twice_summed(acceleration), rcond=None)[0]
    return np.asarray(acceleration - shapes @ weights)
