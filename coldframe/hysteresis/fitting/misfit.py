"""What a fit minimises: the residuals of a spring's loops, energy, strength and backbone against one or more tests."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from coldframe.hysteresis.cycles import Indices, turning_points, work
from coldframe.hysteresis.eeep import fall_to, rise_to
from coldframe.hysteresis.fitting.search_space import Landmarks
from coldframe.hysteresis.laws.pinching4 import replay
from coldframe.units import Array

Record = tuple[Array, Array]

# Weights. Residuals are fractions of the test's peak force or energy, and those of the loops have weight 1 in all.
ENERGY, ENERGY_HISTORY, PEAK = 3.0, 0.3, 3.0
FIRST_SLOPE, LAST_POINT = 0.02, 0.01
# Of the envelope's rising and falling branches. With point 1 held, the loops lose their say in the unloading slope,
# and would bend the rest of the backbone far from the envelope to make up for it.
BRANCHES, BRANCHES_IF_HELD = (0.15, 0.2), (0.9, 0.5)
ENERGY_SLACK, PEAK_SLACK, SLOPE_SLACK = 0.01, 0.018, 0.3
STATIONS = 12


def _beyond(error: Array, slack: float) -> Array:
    """Nearly free within the slack, so that a total is not chased to its last digit at the cost of the loops."""
    return np.asarray(error - 0.93 * np.clip(error, -slack, slack))


def _thinned(u: Array, f: Array, count: int) -> Indices:
    """About `count` samples, evenly spread along the loops, with every reversal, both peaks and the ends of gaps."""
    along = np.append(0, np.cumsum(np.abs(np.diff(u)) / np.ptp(u) + 0.5 * np.abs(np.diff(_ironed(f))) / np.ptp(f)))
    evenly = np.searchsorted(along, np.linspace(0, along[-1], count)[:-1])
    gaps = np.flatnonzero(np.abs(np.diff(u)) > 0.05 * np.ptp(u))
    return np.unique(np.r_[evenly, turning_points(u), gaps, gaps + 1, np.argmax(f), np.argmin(f), len(u) - 1])


def _ironed(f: Array) -> Array:
    """Without the noise that would make a still force look like a long path."""
    width = len(f) // 3000 + 1
    return np.convolve(f, np.ones(width) / width, "same") if width < 50 else np.repeat(f[::width], width)[: len(f)]


@dataclass(frozen=True, eq=False)
class Loops:
    """A thinned record. Each sample carries the weight of those that it stands for."""

    u: Array
    f: Array
    weight: Array
    to_work: Array  # forces times this give the work done by each of some stations, the last being the end
    work: Array
    peaks: Array

    @classmethod
    def of(cls, u: Array, f: Array, count: int) -> Self:
        keep = _thinned(u, f, count) if len(u) > count else np.arange(len(u))
        travel = np.cumsum(np.abs(np.gradient(u)))
        weight = np.diff(np.r_[0, travel[(keep[:-1] + keep[1:]) // 2], travel[-1]]) / travel[-1]
        steps, done = np.diff(u[keep]), np.cumsum(weight)[1:]
        to_work = np.zeros((len(keep), STATIONS))
        halves = steps[:, np.newaxis] / 2 * (done[:, np.newaxis] <= np.linspace(0, 1 + 1e-9, STATIONS + 1)[1:])
        to_work[1:] += halves
        to_work[:-1] += halves
        return cls(u[keep], f[keep], np.sqrt(weight), to_work, f[keep] @ to_work, np.array([f.max(), -f.min()]))


@dataclass(frozen=True, eq=False)
class Outline:
    """The mean envelope of one side, at stations before and after its peak."""

    landmarks: Landmarks
    x: Array
    f: Array
    weight: Array

    @classmethod
    def of(cls, envelopes: Sequence[Record], branches: tuple[float, float] = BRANCHES) -> Self:
        """Envelopes are averaged at like stages (a share of the peak, a share of the way from peak to end)."""
        shares = (np.arange(STATIONS) + 1) / STATIONS
        rising = np.mean([[rise_to(x, f, share) for share in shares] for x, f in envelopes], axis=0)
        peak, reach = float(np.mean([f.max() for _, f in envelopes])), float(np.mean([x[-1] for x, _ in envelopes]))
        d_peak = float(rising[-1])
        later = np.mean(
            [np.interp(x[np.argmax(f)] + shares * (x[-1] - x[np.argmax(f)]), x, f) for x, f in envelopes], 0
        )
        chords = (peak - later) / np.maximum(shares * (reach - d_peak), 0.01 * d_peak)
        quarters = (later[:-3] - later[3:]) / max((reach - d_peak) / 4, 0.01 * d_peak)
        landmarks = Landmarks(
            stiffness=0.4 * peak / float(np.mean([rise_to(x, f, 0.4) for x, f in envelopes])),
            peak_displacement=d_peak,
            peak_force=peak,
            reach=reach,
            last_force=float(later[-1]),
            fell=any(fall_to(x, f, 0.8) is not None for x, f in envelopes),
            steepest_fall=max(float(chords.max()), float(quarters.max()), peak / d_peak),
        )
        weight = np.repeat([branches[0], branches[1] * min(1.0, 3 * (1 - d_peak / reach))], STATIONS)
        weight /= np.sqrt(2 * STATIONS)
        return cls(landmarks, np.r_[rising, d_peak + shares * (reach - d_peak)], np.r_[shares * peak, later], weight)

    def residuals(self, points: Array) -> list[Array]:
        """Of backbones, each given as f1, d1, ..., f4, d4."""
        f, d = np.zeros((2, 5, len(points)))
        f[1:], d[1:] = points.T[0::2], points.T[1::2]
        covered = np.clip(self.x[:, np.newaxis, np.newaxis], d[:-1], d[1:]) - d[:-1]
        backbone = np.einsum("skm,km->ms", covered, (f[1:] - f[:-1]) / (d[1:] - d[:-1]))
        side = self.landmarks
        # The first slope sets a model's periods, but the loops alone would trade it for a better unloading slope.
        stiffness = FIRST_SLOPE * _beyond(np.log(f[1] / d[1] / side.stiffness), SLOPE_SLACK)[:, np.newaxis]
        # Where the test does not say, point 4 is weak and lies at twice the test's reach.
        unseen = np.column_stack([f[4] / f[3] - 0.1, (not side.fell) * np.log(d[4] / (2 * side.reach))])
        return [
            self.weight * (backbone - self.f),
            side.peak_force * stiffness,
            LAST_POINT * (1 if side.fell else 4) * unseen,
        ]


class Misfit:
    """The residuals of many materials at once, against records whose peak force is about 1."""

    def __init__(self, records: Sequence[Record], outlines: Sequence[Outline], count: int, pooled: Array) -> None:
        self.records, self.outlines, self._pooled = records, outlines, pooled
        self.loops = [Loops.of(u, f, count) for u, f in records]
        self.energy = float(np.mean([work(u, f)[-1] for u, f in records]))
        self._peak_bias, self._energy_bias = np.zeros(2), 0.0
        # A rough time for one material, in points; a reversal takes as long as forty.
        self.effort = sum(len(loops.u) + 40 * len(turning_points(loops.u)) for loops in self.loops)

    def _compare(self, rows: Array) -> tuple[list[Array], Array, Array]:
        forces, works, peaks = [], [], []
        for loops in self.loops:
            model = replay(rows, loops.u)
            works.append(model @ loops.to_work - loops.work)
            peaks.append(np.column_stack([model.max(axis=1), -model.min(axis=1)]) - loops.peaks)
            model -= loops.f
            model *= loops.weight / np.sqrt(len(self.loops))
            forces.append(model)
        return forces, np.mean(works, axis=0), np.mean(peaks, axis=0)

    def correct_at(self, row: Array) -> None:
        """Make energy and peaks exact for one material, and so nearly exact near it, despite the thinning."""
        _, thin_work, thin_peaks = self._compare(row[np.newaxis])
        models = [(u, f, replay(row[np.newaxis], u)[0]) for u, f in self.records]
        self._energy_bias = np.mean([work(u, model - f)[-1] for u, f, model in models]) - thin_work[0, -1]
        peaks = [(model.max() - f.max(), f.min() - model.min()) for _, f, model in models]
        self._peak_bias = np.mean(peaks, axis=0) - thin_peaks[0]

    def __call__(self, rows: Array, strictness: float = 1.0) -> Array:
        forces, works, peaks = self._compare(rows)
        scale = max(self.energy, 0.05)
        return np.concatenate(
            [
                *forces,
                ENERGY_HISTORY / np.sqrt(STATIONS) * works / scale,
                strictness * ENERGY * _beyond((works[:, -1:] + self._energy_bias) / scale, ENERGY_SLACK),
                strictness * PEAK * _beyond((peaks + self._peak_bias) @ self._pooled, PEAK_SLACK),
                *self.outlines[0].residuals(rows[:, :8]),
                *self.outlines[1].residuals(-rows[:, 8:16]),
            ],
            axis=1,
        )
