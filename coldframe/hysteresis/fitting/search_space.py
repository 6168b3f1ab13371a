"""The space that a fit searches: a unit cube, every point of which is a valid Pinching4 material."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from coldframe.errors import InputError, suggest
from coldframe.units import Array

POINTS = ("f1", "d1", "f2", "d2", "f3", "d3", "f4", "d4")
_SIDE_COLUMNS = {name: (i, 8 + i) for i, name in enumerate(POINTS)}
_SIDE_COLUMNS |= {name: (16 + i, 19 + i) for i, name in enumerate(("r_disp", "r_force", "u_force"))}
_DAMAGE_NAMES = [*(f"g{index}{term}" for index in "KDF" for term in (1, 2, 3, 4, "Lim")), "gE"]
# The columns of OpenSees's arguments that each name sets.
COLUMNS: dict[str, tuple[int, ...]] = {
    **_SIDE_COLUMNS,
    **{f"positive_{name}": pair[:1] for name, pair in _SIDE_COLUMNS.items()},
    **{f"negative_{name}": pair[1:] for name, pair in _SIDE_COLUMNS.items()},
    **{name: (22 + i,) for i, name in enumerate(_DAMAGE_NAMES)},
}
SIDE_VALUES = 11
CAPACITY = 3.0  # the energy capacity, as a multiple of the test's energy


def argument_names() -> list[str]:
    """Of the 39 OpenSees arguments, in order."""
    single = {columns[0]: name for name, columns in COLUMNS.items() if len(columns) == 1}
    return [*(single[column] for column in range(38)), "damage_type"]


def parameter_name(typed: str) -> str:
    """The name of a parameter, however it was typed: `rDisp` and `r-disp` are `r_disp`."""
    names = {name.replace("_", "").lower(): name for name in COLUMNS}
    if (folded := re.sub(r"[\s_-]", "", typed).lower()) not in names:
        raise InputError(f"'{typed[:60]}' is not a parameter that can be fixed. {suggest(typed, COLUMNS, 11)}")
    return names[folded]


@dataclass(frozen=True)
class Landmarks:
    """What one side of a test's envelope suggests, as sizes."""

    stiffness: float
    peak_displacement: float
    peak_force: float
    reach: float
    last_force: float
    fell: bool
    steepest_fall: float  # the limit on the slope of a falling segment


def holds_first_point(fixed: Mapping[int, float]) -> bool:
    return bool(fixed.keys() & {*COLUMNS["f1"], *COLUMNS["d1"]})


def _side_ranges(side: Landmarks, strongest: float) -> list[tuple[float, float, float, bool]]:
    """The least, first and greatest value of each unknown of a side, and whether it is searched by its logarithm."""
    d3, f3 = side.peak_displacement, side.peak_force
    first_slope = np.clip(f3 / d3 / side.stiffness, 0.01, 0.9)
    beyond = max(side.reach / d3 - 1, 0.2) if side.fell else 2 * side.reach / d3 - 1
    return [
        (0.3 * d3, d3, min(3 * d3, 1.2 * side.reach), True),  # d3
        (0.7 * f3, f3, strongest * f3, False),  # f3
        (0.3, 0.8, 1.25, False),  # f2 / f3
        (0.1, 0.5, 0.95, False),  # f1 / f2
        (0.01, first_slope**0.6, 0.98, True),  # the secant slope of point 3 over that of point 2
        (0.01, first_slope**0.4, 0.98, True),  # and that of point 2 over that of point 1
        (0.03, beyond, 4 * beyond + 1, True),  # d4 / d3 - 1
        (0.01, np.clip(side.last_force / f3, 0.05, 0.5) if side.fell else 0.1, 0.95, False),  # f4 / f3
        (-0.3, 0.4, 0.95, False),  # r_disp
        (-0.1, 0.15, 0.95, False),  # r_force
        (-0.6, 0.0, 0.8, False),  # u_force
    ]


# The parameter that each unknown chiefly sets.
_OF_A_SIDE = ("d3", "f3", "f2", "f1", "d2", "d1", "d4", "f4", "r_disp", "r_force", "u_force")
_UNKNOWNS = [*(f"{side}_{name}" for side in ("positive", "negative") for name in _OF_A_SIDE), *_DAMAGE_NAMES[:-1]]
_MOST_DAMAGE = {"K": 0.9, "D": 0.6, "F": 0.9}
# Stiffness damage is what makes a spring create energy, so it is not carried beyond the test unless the fit asks.
_DETAILS = {f"g{index}{term}": 1.0 for index in "FDK" for term in (3, 4)} | {"gFLim": 3.0, "gDLim": 3.0, "gKLim": 1.0}
# Where a test does not determine damage. Reach goes first: one protocol seldom tells it from wear, and wear is the
# one that goes on growing through a long earthquake.
_STATED = {f"g{index}{term}": 0.0 for term in (1, 2) for index in "FDK"} | _DETAILS

# Of each damage index: what reach and wear add to it by the end of the test, their powers, and its limit over that sum.
_DAMAGE_RANGES = [
    entry
    for index, most in _MOST_DAMAGE.items()
    for entry in [(0, 0.03, most, False)] * 2
    + [(0.2, 1, 4, True), (0.4, 1, 4, True), (0.15, _DETAILS[f"g{index}Lim"], 3, True)]
]


def _stated_values(sides: Sequence[Landmarks], fixed: Mapping[int, float]) -> dict[str, float]:
    """What an unknown is held at if the test does not determine it. Those of the backbone are ratios."""
    stated = dict(_STATED)
    for name, side in zip(("positive", "negative"), sides, strict=True):
        stated |= {} if holds_first_point(fixed) else {f"{name}_f1": 0.5}
        stated |= {} if side.fell else {f"{name}_f4": 0.1}
    return {name: value for name, value in stated.items() if COLUMNS[name][0] not in fixed}


def _backbone(ratios: Array, held: Mapping[str, float], steepest_fall: float) -> tuple[Array | float, ...]:
    """f1, d1, ..., f4, d4 of one side, laid out around the values that are held."""
    reach, peak, f2_f3, f1_f2, secant_32, secant_21, beyond, f4_f3 = ratios.T

    def middle_points(f0: Array | float, d0: Array | float) -> tuple[Array | float, ...]:
        """Points 2 and 3, whose secants from (d0, f0) fall. Where point 2 is the stronger, it takes the peak force."""
        f3 = held.get("f3", f0 + np.maximum(peak - f0, 0.01 * f0) / np.maximum(f2_f3, 1))
        d3 = held.get("d3", np.maximum(reach, 1.1 * d0))
        d2 = held.get("d2", d0 + (d3 - d0) * np.minimum(f2_f3, 1) * secant_32)
        return held.get("f2", f0 + (f3 - f0) * f2_f3), d2, f3, d3

    f2, d2, f3, d3 = middle_points(0.0, 0.0)
    f1, d1 = held.get("f1", f2 * f1_f2), held.get("d1", d2 * f1_f2 * secant_21)
    if held.keys() & {"f1", "d1"}:
        # The ratios no longer tie point 1 to the rest, so the rest starts from it and stays under its line.
        f2, d2, f3, d3 = middle_points(f1, d1)
        d2 = held.get("d2", np.maximum(d2, 1.001 * d1 * f2 / f1))
        d3 = held.get("d3", np.maximum(d3, 1.01 * d2 + np.maximum(f3 - f2, 0) * d1 / f1))
    # Left free, a fit reaches the test's peak with a spike, whose cliff no specimen showed and no analysis gets down.
    d3 = held.get("d3", np.maximum(d3, d2 + (f2 - f3) / steepest_fall))
    f4 = held.get("f4", f3 * f4_f3)
    return f1, d1, f2, d2, f3, d3, f4, d3 + np.maximum(d3 * beyond, (f3 - f4) / steepest_fall)


class SearchSpace:
    """Turns points of the unit cube into rows of OpenSees arguments.

    Points of the backbone are searched as ratios, so that they stay in order and their secant slopes fall.
    """

    def __init__(
        self,
        sides: Sequence[Landmarks],
        *,
        mirror_backbone: bool,
        mirror_pinching: bool,
        damage: str,
        energy: float,
        cycles: float,
        fixed: Mapping[int, float],
    ) -> None:
        # Straight lines from a fixed point 1 would overshoot a rounded envelope's peak, and damage would hide that.
        strongest = 1.0 if holds_first_point(fixed) else 1.06
        ranges = np.array([*(one for side in sides for one in _side_ranges(side, strongest)), *_DAMAGE_RANGES], float)
        self._is_log = ranges[:, 3] > 0
        ranges[self._is_log] = np.log(ranges[self._is_log])
        self._least, self._span = ranges[:, 0], ranges[:, 2] - ranges[:, 0]
        source = np.arange(len(ranges))
        source[SIDE_VALUES : SIDE_VALUES + 8] -= SIDE_VALUES * mirror_backbone
        source[SIDE_VALUES + 8 : 2 * SIDE_VALUES] -= SIDE_VALUES * mirror_pinching
        source = source[: 2 * SIDE_VALUES if damage == "none" else None]
        searched, self._source = np.unique(source, return_inverse=True)
        self.first: Array = np.clip((ranges[:, 1] - self._least) / self._span, 0, 1)[searched]
        names = [_UNKNOWNS[number] for number in searched]
        # The positive side, the negative side and the damage, which depend little on each other.
        self.parts = np.minimum(searched // SIDE_VALUES, 2)
        self.is_detail = np.array([name in _DETAILS for name in names])
        self.is_stiffness_damage = np.isin(names, ["gK1", "gK2"])
        self.is_searched = np.array([not (name[0] == "g" and COLUMNS[name][0] in fixed) for name in names])
        self.stated: dict[int, float] = {}  # by unknown, in the order in which holding them is tried
        for name, value in _stated_values(sides, fixed).items():
            if name in names:
                number = _UNKNOWNS.index(name)
                measured = np.log(value) if self._is_log[number] else value
                self.stated[names.index(name)] = float((measured - self._least[number]) / self._span[number])
        self._damage, self._energy, self._fixed = damage, energy, fixed
        self._wear = cycles if damage == "cycle" else 1 / CAPACITY
        self._reach = max(side.reach for side in sides)
        self._falls = [side.steepest_fall for side in sides]

    def is_stated(self, point: Array) -> NDArray[np.bool_]:
        """Which unknowns are at their stated values."""
        return np.array([abs(value - self.stated.get(unknown, np.inf)) < 1e-12 for unknown, value in enumerate(point)])

    def held(self, point: Array) -> list[str]:
        """The parameters that are at their stated values."""
        names = (_UNKNOWNS[number] for number in np.flatnonzero(self.is_stated(point)[self._source]))
        return [name for name in names if COLUMNS[name][0] not in self._fixed]

    def row(self, point: Array) -> Array:
        return np.asarray(self.rows(point[np.newaxis])[0])

    def rows(self, cube: Array) -> Array:
        count = len(self._source)
        values = self._least[:count] + self._span[:count] * cube[:, self._source]
        values[:, self._is_log[:count]] = np.exp(values[:, self._is_log[:count]])
        rows = np.zeros((len(cube), 39))
        for side in (0, 1):
            self._write_side(rows, side, values[:, side * SIDE_VALUES : (side + 1) * SIDE_VALUES])
        rows[:, 22:38] = *([0, 0, 1, 1, 0] * 3), 10
        if self._damage != "none":
            self._write_damage(rows, values[:, 2 * SIDE_VALUES :].reshape(-1, 3, 5))
        for column, value in self._fixed.items():
            rows[:, column] = value
        rows[:, 8:16] *= -1
        return rows

    def _write_side(self, rows: Array, side: int, values: Array) -> None:
        r_disp, r_force, u_force = values[:, 8:].T
        at, fixed = 8 * side, self._fixed
        held = {name: fixed[at + i] for i, name in enumerate(POINTS) if at + i in fixed}
        for column, value in enumerate(_backbone(values[:, :8], held, self._falls[side]), at):
            rows[:, column] = value
        for pinned in {at + 1, at + 3, at + 5, at + 7} & fixed.keys():
            for column in range(at + 1, at + 8, 2):
                keep_apart = np.minimum if column < pinned else np.maximum
                rows[:, column] = keep_apart(rows[:, column], fixed[pinned] * 1.005 ** (column - pinned))
        # With r_force at or below u_force, Pinching4 changes its rule, and a fit there suits one protocol only.
        at = 16 + 3 * side
        r_force = fixed.get(at + 1, np.maximum(r_force, min(fixed.get(at + 2, -1) + 0.002, 1)))
        rows[:, at], rows[:, at + 1], rows[:, at + 2] = r_disp, r_force, np.minimum(u_force, r_force - 0.002)

    def _write_damage(self, rows: Array, rules: Array) -> None:
        points = np.concatenate([np.zeros((len(rows), 2, 1, 2)), rows[:, :16].reshape(-1, 2, 4, 2)], axis=2)
        area = np.trapezoid(points[..., 0], points[..., 1]).max(axis=1)
        reach = np.minimum(self._reach / np.maximum(rows[:, 7], rows[:, 15]), 1)
        given = np.array([self._fixed.get(column, np.nan) for column in range(22, 37)]).reshape(3, 5)
        rules[..., 2:4] = np.where(np.isnan(given), rules, given)[..., 2:4]
        at_end = np.stack([reach[:, np.newaxis] ** rules[..., 2], self._wear ** rules[..., 3]], axis=-1)
        added = np.where(np.isnan(given[:, :2]), rules[..., :2], given[:, :2] * at_end)
        rules[..., :2] = added / at_end
        rules[..., 4] = np.clip(rules[..., 4] * added.sum(axis=-1), 0, [*_MOST_DAMAGE.values()])
        # An index jumps to its limit when the capacity is spent, so the limit is no more than it has reached by then.
        rules[..., 4] = np.minimum(
            rules[..., 4], rules[..., 0] + rules[..., 1] * (CAPACITY * self._wear) ** rules[..., 3]
        )
        rows[:, 22:37] = rules.reshape(-1, 15)
        rows[:, 37], rows[:, 38] = np.maximum(CAPACITY * self._energy / area, 1), self._damage == "cycle"
