"""One span under torque: the exact elastic solution of E·Cw·φ'''' − G·J·φ'' = t, with braces against twist."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from coldframe.systems.member.beam_column import SUPPORTS, Ends
from coldframe.units import Array

MOST_BRACES = 200  # more are as good as continuous bracing


@dataclass(frozen=True, eq=False)
class Twist:
    """At each distance that was asked for, and the torque on each end and each brace."""

    angle: Array
    bimoment: Array  # −E·Cw·φ″
    ends: Array
    braces: Array


def brace_layouts(ends: Ends, length: float, spacing: float | None) -> set[tuple[float, ...]]:
    """Braces at this spacing from the start and, unless the end is free, from the end."""
    if spacing is None:
        return {()}
    reach = length * (1 + 1e-6 if ends == "cantilever" else 1 - 1e-3)
    places = [min(n * spacing, length) for n in range(1, math.floor(reach / spacing) + 1)]
    return {tuple(places)} if ends == "cantilever" else {tuple(places), tuple(length - at for at in places)}


def solve_twist(
    ends: Ends, length: float, GJ: float, ECw: float, uniform: float, points: Mapping[float, float],
    braces: Sequence[float], distance: Array,
) -> Twist:  # fmt: skip
    """Under a uniform torque and torques by their distance. A pinned end is free to warp, and a fixed one is not."""
    a = math.sqrt(ECw / GJ)

    def unit(order: int, gap: Array) -> Array:
        """A derivative of the twist of an endless member, at `gap` past a unit torque."""
        side, decay = np.where(gap >= 0, 1.0, -1.0), np.exp(-np.abs(gap) / a)
        return -(np.abs(gap) + a * decay, side * (1 - decay), decay / a, -side * decay / a**2)[order] / (2 * GJ)

    def state(order: int, z: Array) -> Array:
        """A derivative of the twist: (place, four constants, each brace's torque and then the loads' part)."""
        powers = [math.perm(n, order) * z ** max(n - order, 0) for n in range(3)]
        free = [powers[0], powers[1] / length, np.exp(-z / a) / (-a) ** order, np.exp((z - length) / a) / a**order]
        loaded = sum((torque * unit(order, z - at) for at, torque in points.items()), -uniform * powers[2] / (2 * GJ))
        return np.column_stack([*free, *(unit(order, z - at) for at in braces), loaded])

    angle, rate, curvature, third = (state(order, np.array([0.0, length])) for order in range(4))
    conditions = {"pinned": (angle, curvature), "fixed": (angle, rate), "free": (curvature, rate - a**2 * third)}
    held = [each[at] for end, at in zip(SUPPORTS[ends], (0, 1), strict=True) for each in conditions[end]]
    rows = np.vstack([*held, state(0, np.array(braces, float))])
    unknowns = np.append(np.linalg.solve(rows[:, :-1], -rows[:, -1]), 1.0)
    torques = GJ * (rate - a**2 * third) @ unknowns
    return Twist(state(0, distance) @ unknowns, -ECw * state(2, distance) @ unknowns, torques, unknowns[4:-1])
