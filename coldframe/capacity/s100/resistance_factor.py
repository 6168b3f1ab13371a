"""A member's resistance factor from tests, AISI S100-16 section K2."""

import math

import numpy as np
from numpy.typing import ArrayLike

from coldframe.capacity.results import ResistanceFactorResult
from coldframe.errors import InputError
from coldframe.results import Note

_LEAST_SCATTER = 0.065


def phi(Pm: float, VP: float, n: int) -> float:
    """φ for LRFD from the mean and coefficient of variation of n ratios of test to prediction, section K2.1.1."""
    CP = 5.7 if n == 3 else (1 + 1 / n) * (n - 1) / (n - 3)
    Cphi, beta0, Mm, VM, Fm, VF, VQ = 1.52, 2.5, 1.10, 0.10, 1.00, 0.05, 0.21
    return Cphi * Mm * Fm * Pm * math.exp(-beta0 * math.sqrt(VM**2 + VF**2 + CP * VP**2 + VQ**2))


def resistance_factor(tested: ArrayLike, predicted: ArrayLike | None = None) -> ResistanceFactorResult:
    """φ and Ω of members. Without predictions the tests are replicates, and their mean is the nominal strength.

    >>> import coldframe as cf
    >>> round(cf.resistance_factor([10.2, 9.6, 10.9, 10.1, 9.8]).phi, 2)
    0.88
    """
    tests = np.asarray(tested, float).ravel()
    if len(tests) < 3:
        raise InputError(f"a resistance factor needs at least 3 tests, not {len(tests)}.")
    predictions = np.full(len(tests), tests.mean()) if predicted is None else np.asarray(predicted, float).ravel()
    if len(predictions) != len(tests) or not all(0 < value < math.inf for value in (*tests, *predictions)):
        raise InputError("give one prediction for each test, all finite and above zero.")
    ratios = tests / predictions
    mean, scatter = float(ratios.mean()), float(ratios.std(ddof=1) / ratios.mean())
    notes = [Note("unverified", f"VP ≥ {_LEAST_SCATTER} and Ω = 1.6/φ were not checked against the text of AISI S100.")]
    if np.ptp(predictions) and np.ptp(tests) and (correlation := np.corrcoef(tests, predictions)[0, 1]) < 0.8:
        notes.append(Note("warning", f"Tests and predictions correlate at {correlation:.2f}; K2 asks for 0.8."))
    factor = phi(mean, max(scatter, _LEAST_SCATTER), len(tests))
    return ResistanceFactorResult(
        title="Resistance factor from tests", tests=len(tests), mean=mean, cov=scatter, phi=factor, omega=1.6 / factor,
        notes=tuple(notes),
    )  # fmt: skip
