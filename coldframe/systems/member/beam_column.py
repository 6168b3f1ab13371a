"""One span under axial and transverse load: the exact elastic solution of EI·w'''' + P·w'' = q."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from coldframe.units import Array

Ends = Literal["pinned", "fixed", "fixed-pinned", "cantilever"]
End = Literal["pinned", "fixed", "free"]
SUPPORTS: dict[Ends, tuple[End, End]] = {
    "pinned": ("pinned", "pinned"),
    "fixed": ("fixed", "fixed"),
    "fixed-pinned": ("fixed", "pinned"),
    "cantilever": ("fixed", "free"),
}
_EFFECTIVE_LENGTH = {"pinned": 1.0, "fixed": 0.5, "fixed-pinned": 0.6992, "cantilever": 2.0}
_TERMS = 24  # of each series: enough for round-off at the buckling load of a fixed-ended span
_MOST_TAUT = 12  # kL in tension; more would spoil the series, and stiffens the span no further here
_RECIPROCALS = np.array([1 / math.factorial(n) for n in range(2 * _TERMS + 4)])


@dataclass(frozen=True, kw_only=True)
class SpanLoads:
    """In N and mm. Transverse loads and the moment, which acts at each end that is not fixed, are positive sagging."""

    axial: float = 0.0
    uniform: float = 0.0
    moment: float = 0.0
    points: dict[float, float] = field(default_factory=dict)  # force by distance from the start
    torque: float = 0.0  # uniform, about the shear centre, from x toward y
    torques: dict[float, float] = field(default_factory=dict)  # of the point loads
    may_twist: bool = False  # a load's line of action was not given, and the web would be off the shear centre

    @property
    def bends(self) -> bool:
        return bool(self.uniform or self.moment or any(self.points.values()))


@dataclass(frozen=True, eq=False)
class Diagrams:
    """Along the span. The place of a point load may come twice: just before it and just after."""

    distance: Array
    deflection: Array
    moment: Array
    shear: Array
    reactions: tuple[float, float]


def buckling_load(ends: Ends, length: float, EI: float) -> float:
    return math.pi**2 * EI / (_EFFECTIVE_LENGTH[ends] * length) ** 2


def solve(ends: Ends, length: float, EI: float, loads: SpanLoads, compression: float) -> Diagrams:
    """With second-order effects of `compression`, which must lie below the buckling load. Tension is negative."""
    grid = np.linspace(0, length, 49)
    places = sorted({(z, 1) for z in grid.tolist()} | {(z, side) for z in loads.points for side in (0, 1)})
    z, after = np.array(places).T
    k2 = max(compression / EI, -((_MOST_TAUT / length) ** 2))

    def state(order: int) -> Array:
        """A derivative of the deflection: (place, the four unknown constants and then the loads' part)."""
        loaded = loads.uniform * _wave(4 - order, z, k2)
        for at, force in loads.points.items():
            loaded = loaded + force * ((z > at) | ((z == at) & (after > 0))) * _wave(3 - order, z - at, k2)
        constants = [_wave(n - order, z, k2 if n > 1 else 0.0) for n in range(4)]
        return np.column_stack([*constants, loaded / EI])

    w, slope, curvature, third = map(state, range(4))
    bent = curvature + np.array([0, 0, 0, 0, loads.moment / EI])
    across = third + k2 * slope
    conditions = {"pinned": (w, bent), "fixed": (w, slope), "free": (bent, across)}
    rows = np.array([each[at] for end, at in zip(SUPPORTS[ends], (0, -1), strict=True) for each in conditions[end]])
    constants = np.append(np.linalg.solve(rows[:, :4], -rows[:, 4]), 1.0)
    carried = -EI * across @ constants
    return Diagrams(z, w @ constants, -EI * curvature @ constants, -EI * third @ constants, (carried[0], -carried[-1]))


def _wave(n: int, z: Array, k2: float) -> Array:
    """The n-th integral of cos(kz), as a series that stays exact as the axial force goes to zero."""
    if n < 0:
        return -k2 * _wave(n + 2, z, k2)
    return np.asarray(z**n * (np.vander(-k2 * z**2, _TERMS, increasing=True) @ _RECIPROCALS[n::2][:_TERMS]))
