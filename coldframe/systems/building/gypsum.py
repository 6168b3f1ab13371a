"""Gypsum finishes as a racking spring, scaled from a published wall test."""

import tomllib
from functools import cache
from pathlib import Path

import numpy as np

from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.results import Note

NOTE = Note(
    "assumption",
    "Gypsum finishes follow one monotonic test of a 1.22 × 2.44 m bearing wall (Lu and Rogers 2018; 15.9 mm board, "
    "screws at 300 mm), with force in proportion to length and the same drift ratios. Their pinching is assumed, and "
    "their overturning is not carried to any chord.",
)


@cache
def _unit_law() -> Pinching4:
    """Force per length of one face, against drift ratio."""
    test = tomllib.loads(Path(__file__).with_name("gypsum.toml").read_text("utf-8"))
    (at_peak, peak), ultimate, yielding = test["peak"], test["ultimate"], test["yield_force"]
    first = 0.4 * peak / test["stiffness"]
    # The second point lies at the yield force, placed so that the backbone holds the test's energy.
    forces = (0, 0.4 * peak, yielding, peak, 0.8 * peak)
    most = np.trapezoid(forces, (0, first, first, at_peak, ultimate))
    second = first + (most - test["mean_force"] * ultimate) / (0.3 * peak)
    last = at_peak + (ultimate - at_peak) * 0.99 / 0.2  # the same fall, carried on to 1 % of the peak
    backbone = ((first, 0.4 * peak), (second, yielding), (at_peak, peak), (last, 0.01 * peak))
    law = Pinching4(backbone=backbone, r_disp=0.3, r_force=0.1, u_force=0.0)
    return law.scaled(force=1 / (test["length"] * test["faces"]), displacement=1 / test["height"])


def racking(face_length: float, height: float) -> Pinching4:
    """Shear against displacement, for a total length of boarded faces."""
    return _unit_law().scaled(force=face_length, displacement=height)
