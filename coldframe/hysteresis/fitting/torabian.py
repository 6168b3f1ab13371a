"""The equal-energy fit of Torabian, Fratamico, Shannahan and Schafer (2018)."""

from collections.abc import Sequence

import numpy as np

from coldframe.hysteresis.cycles import work
from coldframe.hysteresis.fitting.misfit import STATIONS, Outline, Record
from coldframe.hysteresis.laws.basic import Backbone
from coldframe.hysteresis.laws.pinching4 import Pinching4

CITATION = (
    "Fitted after Torabian, Fratamico, Shannahan and Schafer (2018): a symmetric backbone from the envelope, with the "
    "pinching tuned until the total dissipated energy equals the test's. Their report was not available, so the "
    "points at 40, 80 and 100 % of the peak, the line to point 4 and the choice among equal-energy ratios are ours."
)


def _backbone(outline: Outline) -> Backbone:
    side = outline.landmarks
    d3, f3 = side.peak_displacement, side.peak_force
    d2 = min(float(np.interp(0.8 * f3, outline.f[:STATIONS], outline.x[:STATIONS])), 0.8 * d3)
    d1 = min(0.4 * f3 / side.stiffness, d2 / 2)
    d4 = 2 * side.reach
    if side.fell:
        # The line from the peak to a tenth of it, with the area of the envelope's own falling branch where it can.
        x, f = np.r_[d3, outline.x[STATIONS:]], np.r_[f3, outline.f[STATIONS:]]
        lengths = (side.reach - d3) * np.geomspace(0.02, 20, 400)
        areas = [np.trapezoid(np.interp(x, [d3, d3 + length], [f3, 0.1 * f3]) - f, x) for length in lengths]
        d4 = d3 + max(float(lengths[np.argmin(np.abs(areas))]), 0.01 * d3)
    return (d1, 0.4 * f3), (d2, 0.8 * f3), (d3, f3), (d4, 0.1 * f3)


def equal_energy(records: Sequence[Record], outline: Outline) -> Pinching4:
    """For each of several `r_disp`, bisect on the height of the pinched band; keep the one whose loops fit best."""
    backbone, wanted = _backbone(outline), sum(work(u, f)[-1] for u, f in records)

    def law(r_disp: float, height: float) -> Pinching4:
        return Pinching4(backbone=backbone, r_disp=r_disp, r_force=height, u_force=0.0)

    def excess(trial: Pinching4) -> float:
        return float(sum(work(u, trial.forces(u))[-1] for u, _ in records) / wanted - 1)

    def rank(trial: Pinching4) -> tuple[float, float]:
        misfit = sum(np.average((trial.forces(u) - f) ** 2, weights=np.abs(np.gradient(u))) for u, f in records)
        return max(abs(excess(trial)), 1e-3), float(misfit)

    balanced = []
    for r_disp in np.linspace(0, 0.9, 19).tolist():
        low, high = 1e-3, 0.95
        for _ in range(16):
            middle = (low + high) / 2
            low, high = (low, middle) if excess(law(r_disp, middle)) > 0 else (middle, high)
        balanced.append(law(r_disp, low))
    return min(balanced, key=rank)
