"""Least squares within the unit cube, for residuals that have kinks, steps and many local minima."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from coldframe.units import Array

Residuals = Callable[[Array], Array]  # a row of residuals for each row of unknowns
Mask = NDArray[np.bool_]
_DAMPINGS = 10.0 ** np.array([-4.0, -3.0, -2.0, -1.0, 0.3])
_DECIMALS = 4  # of a step: a descent would magnify the round-off that differs from one processor to the next


def costs(residuals: Array) -> Array:
    """Sums of squares, rounded so that round-off breaks no ties."""
    found = np.einsum("...j,...j->...", residuals, residuals)
    return np.where(np.isnan(found), np.inf, found.astype(np.float32))


def _neighbours(points: Array, free: Mask, deltas: Array) -> tuple[Array, Array]:
    """Each point, then that point with each free unknown moved in turn; and the moves, turned back from the faces."""
    deltas = np.where(np.abs(points[:, free] + deltas - 0.5) > 0.5, -deltas, deltas)
    near = np.repeat(points[:, np.newaxis], free.sum() + 1, axis=1)
    near[:, np.arange(free.sum()) + 1, np.flatnonzero(free)] += deltas
    return near, deltas


def _each(residuals: Residuals, points: Array) -> Array:
    return residuals(points.reshape(-1, points.shape[-1])).reshape(*points.shape[:-1], -1)


def _moves(points: Array, found: Array, deltas: Array) -> Array:
    """Levenberg-Marquardt's step for each damping. An unknown that presses on a face of the cube stays there."""
    found[:, 1:] -= found[:, :1]
    products = np.nan_to_num(found @ found.mT, posinf=0, neginf=0)
    gradient = products[:, 0, 1:] / deltas
    scale = ~(((points <= 0) & (gradient > 0)) | ((points >= 1) & (gradient < 0))) / deltas
    curvature = products[:, 1:, 1:] * scale[:, np.newaxis] * scale[:, :, np.newaxis]
    damped = curvature[:, np.newaxis] + np.multiply.outer(_DAMPINGS, np.eye(points.shape[1]))
    return np.asarray(-np.linalg.solve(damped, (products[:, 0, 1:] * scale)[:, np.newaxis, :, np.newaxis])[..., 0])


def descend(
    residuals: Residuals, points: Array, free: Mask, steps: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Levenberg-Marquardt from many points in step, trying every damping at once. Gives their costs and where they end.

    Slopes are taken over long differences of random length and direction, which see past the kinks. After a step
    that gains nothing they are longer still, so that the points tried for them can jump a ridge.
    """
    shape, each = (len(points), int(free.sum())), np.arange(len(points))
    cost, stalled = np.full(len(points), np.inf), np.zeros((len(points), 1), bool)
    for _ in range(steps):
        lengths = np.where(stalled, rng.uniform(-1.4, -0.4, shape), rng.uniform(-2.6, -1.4, stalled.shape))
        near, deltas = _neighbours(points, free, rng.choice([-1, 1], shape) * 10**lengths)
        found = _each(residuals, near)
        near_costs = costs(found)
        tried = np.repeat(points[:, np.newaxis], len(_DAMPINGS), axis=1)
        tried[..., free] = np.clip(tried[..., free] + _moves(points[:, free], found, deltas).round(_DECIMALS), 0, 1)
        all_costs = np.hstack([near_costs, costs(_each(residuals, tried))])
        best = all_costs.argmin(axis=1)
        cost, points = all_costs[each, best], np.concatenate([near, tried], axis=1)[each, best]
        stalled = ~stalled & (cost > 0.997 * all_costs[:, 0])[:, np.newaxis]
    return cost, points
