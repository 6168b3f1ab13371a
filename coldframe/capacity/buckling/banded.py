"""The lowest buckling load of banded matrices, by LAPACK's Cholesky factorisation.

Row i of a band holds entries (i, i), (i, i + 1) and so on, so that its transpose is LAPACK's lower band.
"""

import math

import numpy as np
from scipy.linalg.blas import dsbmv
from scipy.linalg.lapack import dpbtrf, dpbtrs

from coldframe.units import Array

_BRACKET = 1e-4  # what is proved; the Rayleigh quotient that is returned is nearly always far closer
_MOST_TRIALS = 200


def lowest_loads(powers: Array, geometric: Array, wavenumbers: Array) -> tuple[Array, Array]:
    """The load and its vector at each wavenumber k, for the stiffness Σ kᵖ powers[p] and the work k² × geometric.

    The load is inf if there is no positive one, and NaN if the stiffness is singular to working precision.
    """
    size = len(geometric)
    loads, shapes = np.full(len(wavenumbers), np.inf), np.zeros((len(wavenumbers), size))
    if not geometric.any():
        return loads, shapes
    # A little noise keeps every mode present in a starting vector, whatever the symmetry of the last one.
    noise = 1e-6 * np.sin(np.arange(1.0, size + 1) ** 2)
    shape, guess = noise, 1e-3 * np.abs(powers[2]).max() / np.abs(geometric).max()
    scales, stacked, last = wavenumbers[:, None] ** np.arange(-2, 3), powers.reshape(5, -1), math.inf
    for n in np.argsort(-wavenumbers).tolist():
        load, shape = _lowest((scales[n] @ stacked).reshape(geometric.shape).T, geometric.T, guess, shape + noise)
        loads[n], shapes[n] = load, shape
        if 0 < load < math.inf:
            guess, last = 0.985 * load * min(max(load / last, 0.7), 1.3), load
    return loads, shapes


def _lowest(stiffness: Array, geometric: Array, trial: float, shape: Array) -> tuple[float, Array]:
    """Close a bracket on the lowest positive load, with inverse iteration to bring its ceiling down.

    A factorisation succeeds only below that load, and nothing else raises the floor, so no mode can be skipped.
    """
    low, high, band = 0.0, math.inf, len(geometric) - 1
    push = dsbmv(band, 1.0, geometric, shape, lower=1)
    for _ in range(_MOST_TRIALS):
        factors, failed = dpbtrf(stiffness - trial * geometric, lower=1, overwrite_ab=1)
        if failed:
            high, trial = trial, (low + trial) / 2 if low else trial * (0.8 if high == math.inf else 0.25)
        else:
            shape = dpbtrs(factors, push, lower=1)[0]
            energy, shape = float(shape @ push), shape / (norm := math.sqrt(shape @ shape))
            push = dsbmv(band, 1.0, geometric, shape, lower=1)
            work = float(shape @ push) * norm**2
            low, quotient = trial, trial + energy / work if work > 0 else math.inf
            if high - low <= _BRACKET * low or quotient - low <= _BRACKET * low:
                return min(high, quotient), shape
            share, high = (0.997, quotient) if quotient < high else (0.5, high)
            trial = low + share * (high - low) if high < 4 * low else min(4 * low, (low + high) / 2)
    return (high if low else math.nan), shape
