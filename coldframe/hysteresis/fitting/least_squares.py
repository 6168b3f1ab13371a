"""Least squares within the unit cube, for residuals that have kinks, steps and many local minima."""

from collections.abc import Callable

import numpy as np

from coldframe.units import Array

Residuals = Callable[[Array], Array]  # a row of residuals for each row of unknowns
_DAMPINGS = 10.0 ** np.array([-4.5, -3.7, -3, -2.3, -1.6, -0.8, 0, 1])


def costs(residuals: Array) -> Array:
    return np.asarray(np.nan_to_num(np.einsum("ij,ij->i", residuals, residuals), nan=np.inf))


def descend(residuals: Residuals, start: Array, steps: int, rng: np.random.Generator) -> tuple[float, Array]:
    """Levenberg-Marquardt, trying every damping at once. Gives the cost and the point reached.

    Slopes are taken over long differences of random length and direction, which see past the kinks. After a step
    that gains nothing they are longer still, so that the points tried for them can jump a ridge.
    """
    point, cost, size, stalled = start, np.inf, len(start), False
    for _ in range(steps):
        delta = rng.choice([-1, 1], size) * 10 ** (
            rng.uniform(-1.4, -0.4, size) if stalled else rng.uniform(-2.6, -1.4)
        )
        delta = np.where((point + delta < 0) | (point + delta > 1), -delta, delta)
        near = np.vstack([point, point + np.diag(delta)])
        found = np.nan_to_num(residuals(near), copy=False)
        slopes = (found[1:] - found[0]) / delta[:, np.newaxis]
        gradient = slopes @ found[0]
        is_free = ~(((point <= 0) & (gradient > 0)) | ((point >= 1) & (gradient < 0)))
        curvature = (slopes @ slopes.T) * np.outer(is_free, is_free)
        values, vectors = np.linalg.eigh(curvature)
        moves = (vectors.T @ (gradient * is_free) / (np.abs(values) + _DAMPINGS[:, np.newaxis])) @ vectors.T
        tried = np.clip(point - moves, 0, 1)
        all_costs = np.r_[costs(found), costs(residuals(tried))]
        best = int(np.argmin(all_costs))
        stalled = not stalled and all_costs[best] > 0.997 * all_costs[0]
        cost, point = float(all_costs[best]), np.vstack([near, tried])[best]
    return cost, point
