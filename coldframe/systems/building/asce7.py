"""The equivalent lateral force procedure of ASCE 7-16. Spectral accelerations are in g, lengths in mm."""

import csv
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np

from coldframe.units import FOOT, Array

DesignCategory = Literal["Dmax", "Dmin", "Cmax", "Cmin", "Bmax", "Bmin"]

SHORTEST_PERIOD = 0.25  # s; FEMA P695 takes no code period below it
ACCIDENTAL_ECCENTRICITY = 0.05  # of the plan's size (12.8.4.2)
IRREGULAR_TWIST = 1.2  # the drift of an edge over the mean of both edges (Table 12.3-1)
NEGLIGIBLE_STABILITY = 0.1  # θ up to which P-delta may be left out (12.8.7)


@cache
def mce_accelerations(category: DesignCategory) -> tuple[float, float]:
    """SMS and SM1 of a FEMA P695 design category. The design values SDS and SD1 are two thirds of them."""
    lines = Path(__file__).with_name("design_categories.csv").read_text("utf-8").splitlines()[1:]
    row = next(row for row in csv.DictReader(lines) if row["category"] == category)
    return float(row["SMS"]), float(row["SM1"])


def spectral_acceleration(short: float, one_second: float, T: float) -> float:
    """The plateau and the 1/T branch of the code spectrum: S_MT from SMS and SM1, or the design value."""
    return min(short, one_second / T)


def approximate_period(hn: float) -> float:
    """Ta = 0.02 hn^0.75, hn in feet (Eq. 12.8-7, "all other structural systems")."""
    return float(0.02 * (hn / FOOT) ** 0.75)


def upper_limit_coefficient(SD1: float) -> float:
    """Cu (Table 12.8-1), interpolated."""
    return float(np.interp(SD1, (0.1, 0.15, 0.2, 0.3), (1.7, 1.6, 1.5, 1.4)))


def code_period(hn: float, SD1: float) -> float:
    """T = Cu Ta, and at least 0.25 s, as FEMA P695 defines it."""
    return max(upper_limit_coefficient(SD1) * approximate_period(hn), SHORTEST_PERIOD)


def response_coefficient(SDS: float, SD1: float, T: float, R: float, Ie: float = 1.0, S1: float = 0.0) -> float:
    """Cs (Eqs. 12.8-2, -3, -5 and -6), for periods below the long-period transition."""
    near_fault = 0.5 * S1 * Ie / R if S1 >= 0.6 else 0.0
    return max(spectral_acceleration(SDS, SD1, T) * Ie / R, 0.044 * SDS * Ie, 0.01, near_fault)


def vertical_distribution(w: Array, h: Array, T: float) -> Array:
    """Cvx (Eq. 12.8-12), from each floor's weight and its height above the base."""
    k = np.interp(T, (0.5, 2.5), (1.0, 2.0))
    return np.asarray(w * h**k / np.sum(w * h**k))


def stability_coefficient(Px: Array, drift_ratio: Array, Vx: Array) -> Array:
    """θ (Eq. 12.8-16), from the drift ratio under the storey shear Vx, which is Δ Ie / (hsx Cd)."""
    return Px * drift_ratio / Vx


def stability_limit(Cd: float, beta: float = 1.0) -> float:
    """θmax (Eq. 12.8-17). β, the storey's shear demand over its capacity, may be taken as 1."""
    return min(0.5 / (beta * Cd), 0.25)


def risk_rank(Ie: float) -> int:
    """0 for risk categories I and II, 1 for III and 2 for IV, from the importance factor (Table 1.5-2)."""
    return (Ie > 1.0) + (Ie > 1.25)


def allowable_drift(Ie: float, *, tolerant_finishes: bool = False) -> float:
    """Δa/hsx (Table 12.12-1). The higher values are for at most four storeys, with finishes detailed for the drift."""
    return ((0.025, 0.020, 0.015) if tolerant_finishes else (0.020, 0.015, 0.010))[risk_rank(Ie)]


def seismic_design_category(SDS: float, SD1: float, S1: float, Ie: float) -> str:
    """The letter, by the worse of Tables 11.6-1 and 11.6-2, or by S1."""
    is_essential = risk_rank(Ie) == 2
    if S1 >= 0.75 * (1 - 1e-9):
        return "F" if is_essential else "E"
    bounds = ((SDS, (0.167, 0.33, 0.50)), (SD1, (0.067, 0.133, 0.20)))
    row = max(sum(value >= bound * (1 - 1e-9) for bound in each) for value, each in bounds)
    return ("ACDD" if is_essential else "ABCD")[row]


def diaphragm_forces(F: Array, w: Array, SDS: float, Ie: float) -> Array:
    """Fpx (Eqs. 12.10-1 to -3), from each floor's lateral force and weight."""
    shares = np.cumsum(F[::-1])[::-1] / np.cumsum(w[::-1])[::-1]
    return np.asarray(w * np.clip(shares, 0.2 * SDS * Ie, 0.4 * SDS * Ie))


def dead_factors(SDS: float) -> tuple[float, float]:
    """On D with the vertical seismic effect, where it adds to the demand and where it relieves it (2.3.6)."""
    return 1.2 + 0.2 * SDS, 0.9 - 0.2 * SDS


def torsional_amplification(largest: Array, average: Array) -> Array:
    """Ax (Eq. 12.8-14), from the displacements of each floor's two edges."""
    return np.asarray(np.clip((largest / (IRREGULAR_TWIST * average)) ** 2, 1.0, 3.0))
