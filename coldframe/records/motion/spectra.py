"""Peak response of linear oscillators, exact for an acceleration that is linear between its samples."""

import math

import numpy as np

from coldframe.compiled import inlined, kernel
from coldframe.units import Array

_LOOKS_PER_PERIOD = 64  # a peak between two looks is then missed by at most 1 - cos(pi/64), or 0.12 %
_MOST_SUBSTEPS = 32  # a stiffer oscillator than that follows the ground, whose peaks are at the samples


@inlined
def _free_peak(u: float, v: float, omega: float, damping: float) -> float:
    """The first extreme of the free vibration from displacement `u` and velocity `v`; later ones are smaller."""
    damped, decay = omega * math.sqrt(1 - damping**2), damping * omega
    phase = math.atan2(v * damped, omega**2 * u + decay * v) % math.pi
    return abs(math.exp(-decay * phase / damped) * (u * math.cos(phase) + (v + decay * u) / damped * math.sin(phase)))


@inlined
def _peak_displacement(ground: Array, dt: float, period: float, damping: float) -> float:
    substeps = math.ceil(min(_LOOKS_PER_PERIOD * dt / period, _MOST_SUBSTEPS))
    step, omega = dt / substeps, 2 * math.pi / period
    damped, decay = omega * math.sqrt(1 - damping**2), damping * omega
    cosine = math.exp(-decay * step) * math.cos(damped * step)
    sine = math.exp(-decay * step) * math.sin(damped * step) / damped
    u = v = peak = 0.0
    for i in range(len(ground) - 1):
        # Under a ramp, the motion is a steady drift plus a free vibration about it.
        drift = (ground[i] - ground[i + 1]) / dt / omega**2
        centre = -ground[i] / omega**2 - 2 * damping * drift / omega
        x, y = u - centre, v - drift
        for _ in range(substeps):
            x, y = x * cosine + (y + decay * x) * sine, y * cosine - (omega**2 * x + decay * y) * sine
            centre += drift * step
            peak = max(peak, abs(centre + x))
        u, v = centre + x, drift + y
    return max(peak, _free_peak(u, v, omega, damping))


@kernel
def pseudo_accelerations(ground: Array, dt: float, periods: Array, damping: float) -> Array:
    """Omega squared times the peak relative displacement, from rest. At a period of zero, the peak of `ground`."""
    spectrum = np.empty(len(periods))
    for i, period in enumerate(periods):
        if period < 1e-3 * dt:
            spectrum[i] = np.abs(ground).max()
        else:
            spectrum[i] = (2 * math.pi / period) ** 2 * _peak_displacement(ground, dt, period, damping)
    return spectrum
