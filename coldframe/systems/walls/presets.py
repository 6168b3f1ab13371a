"""Published steel-sheet walls: Singh and Hutchinson's nine sets, and the 22 configurations of Rizk et al."""

import math
import statistics
from dataclasses import dataclass
from functools import cache

from coldframe.errors import InputError, suggest
from coldframe.hysteresis.laws.basic import Backbone
from coldframe.inputs import folded
from coldframe.results import Note
from coldframe.systems.walls.racking import RESIDUAL, WALL_CYCLES, Racking, with_wall_cycles
from coldframe.systems.walls.results import WallResult
from coldframe.systems.walls.tables import rows
from coldframe.units import FOOT, INCH

_SINGH_HEIGHT, _RIZK_HEIGHT = 8 * FOOT, 2440.0
_SINGH_FRAMING: dict[str, object] = {
    "chord": "2x350S162-43",
    "stud": "350S162-43",
    "track": "350T150-43",
    "fy": "33 ksi",
    "hold_down": "99.3 kip/in",
    "joint": {"kind": "stud-to-track"},
}
_REINTERPRETED = Note(
    "warning",
    "Singh and Hutchinson's Table 3 is headed kN and mm, which gives walls nearly four times too strong or more. It "
    "is read here as the stress in kN/in² and 25.4 times the strain of two diagonals of area 10 t in². Tested "
    "strengths support that force scale. The displacement scale is an inference: do not rely on the drifts.",
)


@dataclass(frozen=True)
class Preset:
    racking: Racking
    length: float
    height: float
    is_whole: bool  # whether the curve is of the top displacement, with the test's anchorage in it
    framing: dict[str, object]  # the wall's fields, as far as the paper gives them


def _singh(row: dict[str, str]) -> Preset:
    length = float(row["length_ft"]) * FOOT
    diagonal = math.hypot(length, _SINGH_HEIGHT)
    cosine, area = length / diagonal, 10 * float(row["sheet_in"])
    points = tuple(
        (float(row[f"d{n}"]) / INCH * diagonal / cosine, 2000 * area * float(row[f"V{n}"]) * cosine) for n in "1234"
    )
    schedule = f"{row['sheet_in']} in steel, #8 screws at {row['edge_spacing_in']}/12 in, 43 mil framing"
    source = f"Singh and Hutchinson (2018), set {row['set']}"
    racking = Racking(with_wall_cycles(points), WallResult(preset=source, schedule=schedule, notes=(_REINTERPRETED,)))
    return Preset(racking, length, _SINGH_HEIGHT, False, _SINGH_FRAMING)


@cache
def _usual_fall() -> float:
    """The drift at 0.8 of the peak, after it, over the drift at the peak: the median of the cyclic tests."""
    true = [row for row in rows("rizk.csv") if row["limited"] == "no" and row["loading"] != "mono"]
    return statistics.median(float(row["fallen"]) / float(row["peak"]) for row in true)


def _rizk_side(row: dict[str, str]) -> Backbone:
    rising, peak, fallen = (float(row[key]) / 100 * _RIZK_HEIGHT for key in ("rising", "peak", "fallen"))
    if row["limited"] == "yes":
        fallen = max(fallen, _usual_fall() * peak)
    strength = float(row["strength"]) * float(row["length"])
    spent = peak + (fallen - peak) * (1 - RESIDUAL) / 0.2
    points = ((rising, 0.4), ((rising + peak) / 2, 0.7), (peak, 1.0), (spent, RESIDUAL))
    return tuple((d, share * strength) for d, share in points)


def _rizk(sides: list[dict[str, str]]) -> Preset:
    row = sides[0]
    text = "The backbone is straight between the three tabulated points of each side, and goes on falling to"
    notes = [Note("assumption", f"{text} {RESIDUAL:.0%} of the peak."), WALL_CYCLES]
    if any(side["limited"] == "yes" for side in sides):
        text = "This test reached its drift limit before losing 20 % of its strength. It is taken to do so at"
        notes.append(Note("assumption", f"{text} {_usual_fall():.2f} times the peak's drift, as the others did."))
    described = WallResult(
        preset=f"Rizk, Brière, Santos and Rogers (2018), {row['wall']}, {'cyclic' if sides[1:] else 'monotonic'}",
        schedule=f"{row['faces']} × {row['sheet']} mm steel, #{row['screw']} screws at {row['edge_spacing']} mm, "
        f"{row['framing']} mm framing",
        notes=tuple(notes),
    )
    racking = Racking(with_wall_cycles(*map(_rizk_side, sides)), described)
    return Preset(racking, float(row["length"]), _RIZK_HEIGHT, True, {"fy": "340 MPa"})


@cache
def presets() -> dict[str, Preset]:
    """By name: "singh-1" to "singh-9", "rizk-w1" and so on, and "rizk-w1-monotonic"."""
    tests: dict[str, list[dict[str, str]]] = {}
    for row in rows("rizk.csv"):
        tests.setdefault(f"rizk-{row['wall'].lower()}{'-monotonic' * (row['loading'] == 'mono')}", []).append(row)
    singh = {f"singh-{row['set']}": _singh(row) for row in rows("singh.csv")}
    return singh | {name: _rizk(sides) for name, sides in tests.items()}


def preset(name: str) -> Preset:
    if folded(name) not in presets():
        raise InputError(f"there is no preset '{name[:60]}'. {suggest(name, presets())}")
    return presets()[folded(name)]
