"""The nominal shear strength and flexibility of one deck connection by AISI S310-16, in N and mm.

t, Fy and Fu are the deck's, d is a visible diameter or width, and Fxx is the electrode's strength.
"""

import math

from coldframe.capacity.s100.dsm import E
from coldframe.units import INCH, KIP

BUTTON_PUNCH = 0.10 * KIP


def flexibility(kappa: float, t: float) -> float:
    """S = κ / (1000 √t) in/kip, with t in inches."""
    return kappa / (1000 * math.sqrt(t / INCH)) * INCH / KIP


def top_arc_seam(t: float, Lw: float, Fy: float, Fu: float) -> float:
    """A sidelap weld of length Lw. The power is 0.33; a third gives 1.2 % less."""
    return (4 * Fu / Fy - 1.52) * math.pow(t / Lw, 0.33) * Lw * t * Fu


def powder_actuated(t: float) -> float:
    """Hilti X-HSN 24: 52 t (1 − t) kip, with t in inches."""
    return 52 * (t / INCH) * (1 - t / INCH) * KIP


def arc_spot_is_slender(t: float, d: float, Fu: float) -> bool:
    return (d - t) / t > 0.815 * math.sqrt(E / Fu)


def arc_spot_sheet(t: float, d: float, Fu: float) -> float:
    """The sheet around an arc spot weld, which buckles first where the weld is wide for its thickness."""
    da, r = d - t, math.sqrt(E / Fu)
    if not arc_spot_is_slender(t, d, Fu):
        return 2.20 * t * da * Fu
    if da / t < 1.397 * r:
        return 0.280 * (1 + 5.59 * r / (da / t)) * t * da * Fu
    return 1.40 * t * da * Fu


def arc_spot_weld(t: float, d: float, Fxx: float) -> float:
    """Shear of the fused area of an arc spot weld."""
    de = min(0.7 * d - 1.5 * t, 0.55 * d)
    return 0.75 * Fxx * math.pi * de**2 / 4


def arc_seam_sheet(t: float, d: float, L: float, Fu: float) -> float:
    """The sheet along an arc seam weld whose length without its round ends is L."""
    return 2.5 * t * Fu * (0.25 * L + 0.96 * (d - t))


def arc_seam_weld(t: float, d: float, L: float, Fxx: float) -> float:
    """Shear of the fused area of an arc seam weld."""
    de = 0.7 * d - 1.5 * t
    return 0.75 * Fxx * (math.pi * de**2 / 4 + L * de)
