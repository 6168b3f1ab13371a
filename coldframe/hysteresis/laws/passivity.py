"""Whether a Pinching4 material gives back more energy than it took in. Many that fit their test well do."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from coldframe.hysteresis.laws.pinching4 import replay
from coldframe.units import Array

TOLERATED = 0.003  # of the area under the backbone up to point 3
_SHAPES, _LENGTH, _AT_ONCE = 96, 4000, 10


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
    works = forces[:, 1:] + forces[:, :-1]
    works *= np.diff(history) / 2
    return np.cumsum(works, axis=1, out=works)


def created(rows: Array, histories: Sequence[Array]) -> Array:
    """For each material and history, the most energy given back beyond that taken in, over the backbone's area."""
    given_back = np.column_stack([-_works(rows, history).min(axis=1) for history in histories])
    return np.asarray(given_back / _areas(rows)[:, np.newaxis])


def worst_history(row: Array, count: int, rng: np.random.Generator) -> tuple[float, Array]:
    """The most energy that one material creates under `count` random histories, and that history up to its worst.

    The last third of the trials are at heights near the worst so far.
    """
    reach = max(row[5], -row[13])
    worst, worst_height, found = -np.inf, reach, np.zeros(2)
    for trial in range(0, count, _AT_ONCE):
        shape = _shapes()[rng.integers(_SHAPES), :: rng.choice((1, -1))] * rng.choice((1, -1))
        low, high = (0.75 * worst_height, 1.3 * worst_height) if trial >= 2 * count / 3 else (0.03 * reach, 3 * reach)
        heights = low * (high / low) ** ((np.arange(_AT_ONCE) + rng.random()) / _AT_ONCE)
        # Shrinking the material is as stretching the history, and lets one replay serve every height.
        shrunk = np.tile(row, (_AT_ONCE, 1))
        shrunk[:, 1:16:2] /= heights[:, np.newaxis]
        works = _works(shrunk, shape)
        given_back = -works.min(axis=1) * heights
        if given_back[at := given_back.argmax()] > worst:
            worst, worst_height, found = given_back[at], heights[at], heights[at] * shape[: works[at].argmin() + 50]
    return max(0.0, float(worst / _areas(row[np.newaxis])[0])), found


def shortened(row: Array, history: Array) -> Array:
    """A part of a history, as short as still shows the energy that a material creates. It is quicker to replay."""
    while len(history) > _LENGTH / 10:
        halves = [np.append(np.linspace(0, half[0], 10), half) for half in np.array_split(history, 2)]
        shown = created(row[np.newaxis], halves)[0]
        if shown.max() < max(TOLERATED * len(history) / _LENGTH, created(row[np.newaxis], [history])[0, 0] / 5):
            break
        history = halves[shown.argmax()]
    return history


def created_at_length(rows: Array, parts: Sequence[Array]) -> Array:
    """`created`, had each part of a history gone on for half the length of a whole one."""
    return created(rows, parts) * [max(1.0, _LENGTH / 2 / len(part)) for part in parts]
