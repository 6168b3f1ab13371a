"""The strength of one bolt and of the sheet that bears on it, by AISI S100-16 J3, in N and mm."""

import math
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple

from coldframe.capacity.basis import Factors
from coldframe.errors import InputError
from coldframe.units import INCH, KSI

Grade = Literal["A307", "A325", "A354BD", "A449", "A490", "4.6", "8.8", "10.9"]

BEARING = Factors(0.60, 2.50, 0.50)  # J3.3.1
DEFORMATION = Factors(0.65, 2.22, 0.55)  # J3.3.2
SHANK = Factors(0.75, 2.00, math.nan)  # Appendix A, J3.4, which is not for Canada
RUPTURE = Factors(0.65, 2.22, 0.75)  # Table J6-1
THINNEST, THICKEST = 0.024 * INCH, 0.1875 * INCH  # the sheets that J3.3 covers
_SMALL = 0.499 * INCH


class Stresses(NamedTuple):
    Fnt: float
    Fnv: float


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(files("coldframe.connections").joinpath("bolts.toml").read_text(encoding="utf-8"))


def stresses(grade: Grade, d: float, *, threads_excluded: bool) -> Stresses:
    """Table J3.4-1. A metric class is a threaded part whose tensile strength is 100 MPa times its first number."""
    rows, unit = _table()["stresses"].get(grade), KSI
    if rows is None:
        rows, unit = _table()["threaded"], 100 * int(float(grade))
    if (row := rows.get("small" if d < _SMALL else "large")) is None:
        raise InputError(f"{grade} bolts start at 1/2 in. For a smaller one use A449, A354BD or a metric class.")
    return Stresses(row[0] * unit, row[2 if threads_excluded else 1] * unit)


def hole(d: float, *, oversized: bool) -> float:
    """The largest diameter of a hole, Table J3-1."""
    clearances = (1 / 32, 1 / 16) if d < _SMALL else (1 / 16, 1 / 8) if d < 0.999 * INCH else (1 / 8, 5 / 16)
    return d + clearances[oversized] * INCH


def bearing_factor(d: float, t: float, *, oversized: bool) -> float:
    """C of Table J3.3.1-1."""
    if oversized:
        return 3.0 if d / t < 7 else 1 + 14 / (d / t) if d / t <= 18 else 1.8
    return min(max(4 - 0.1 * d / t, 1.8), 3.0)


def modification_factor(*, inside: bool, washers: bool, oversized: bool) -> float:
    """mf of Table J3.3.1-2, which has no row for washers over an oversized hole. `inside` is of double shear."""
    if inside:
        return 1.10 if oversized else 1.33
    return 0.70 if oversized else 1.00 if washers else 0.75


def bearing_with_deformation(d: float, t: float, Fu: float) -> float:
    """Eq. J3.3.2-1, where the hole must not stretch."""
    return (4.64 * t / INCH + 1.53) * d * t * Fu
