"""Whether a Pinching4 material gives back more energy than it took in. Many that fit their test well do."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from coldframe.hysteresis.laws.pinching4 import replay
from coldframe.units import Array

TOLERATED = 0.003  # of the area under the backbone up to point 3
_SHAPES, _LENGTH = 96, 4000


@cache
def _shapes() -> Array:
    """Earthquake-like histories of unit height: filtered noise of several widths, which swells and fades."""
    rng = np.random.default_rng(2003)
    shapes = np.empty((_SHAPES, _LENGTH))
    for number, shape in enumerate(shapes):
        noise = np.convolve(rng.normal(size=_LENGTH), np.hanning((18, 26, 26, 40)[number % 4]), "same")
        shape[:] = noise * np.hanning(_LENGTH) ** (1, 1, 0.3)[number % 3]
    return np.asarray(shapes / np.abs(shapes).max(axis=1, keepdims=True))


def _areas(rows: Array) -> Array:
    points = np.abs(rows[:, :16]).reshape(-1, 2, 4, 2)[:, :, :3]
    points = np.concatenate([np.zeros((len(rows), 2, 1, 2)), points], axis=2)
    return np.asarray(np.trapezoid(points[..., 0], points[..., 1]).max(axis=1))


def _works(rows: Array, history: Array) -> Array:
    forces = replay(rows, history)
    return np.cumsum((forces[:, 1:] + forces[:, :-1]) * (np.diff(history) / 2), axis=1)


def created(rows: Array, histories: Sequence[Array]) -> Array:
    """For each material and history, the most energy given back beyond that taken in, over the backbone's area."""
    given_back = np.column_stack([-_works(rows, history).min(axis=1) for history in histories])
    return np.asarray(given_back / _areas(rows)[:, np.newaxis])


def worst_history(row: Array, count: int, rng: np.random.Generator) -> tuple[float, Array]:
    """The most energy that one material creates under `count` random histories, and that history up to its worst.

    The last third of the trials are at heights near the worst so far.
    """
    reach = max(row[5], -row[13])
    worst, worst_height, found = -np.inf, 1.0, np.zeros(2)
    for trial in range(count):
        height = rng.uniform(0.03, 1.6) if trial % 2 else 0.03 * 100 ** rng.random()
        height = worst_height * rng.uniform(0.75, 1.3) if trial > 2 * count / 3 else height
        history = _shapes()[rng.integers(_SHAPES), :: rng.choice((1, -1))] * (reach * height * rng.choice((1, -1)))
        work = _works(row[np.newaxis], history)[0]
        if -work.min() > worst:
            worst, worst_height, found = -work.min(), height, history[: np.argmin(work) + 50]
    return max(0.0, float(worst / _areas(row[np.newaxis])[0])), found
