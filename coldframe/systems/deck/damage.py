"""A map of the connections that have yielded or failed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coldframe.builders.elements import Link
from coldframe.figures import GREY, ORANGE, RED, finish
from coldframe.hysteresis.laws.basic import Law
from coldframe.results import Note, Result, Table
from coldframe.systems.deck.results import DeckResponse
from coldframe.systems.system import Observer, Response
from coldframe.units import LENGTH, SPAN, Array, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES = {"elastic": (GREY, "."), "yielded": (ORANGE, "o"), "weakened": (RED, "s"), "failed": ("black", "x")}
_MEANING = Note(
    "method",
    "A connection has yielded once its slip has passed its strength over its initial stiffness. Beyond its peak it has "
    "weakened when its backbone is under 80 % of that, and failed when under 20 %.",
)


def state(law: Law, slip: float) -> str:
    """Of a spring whose largest slip so far is this."""
    peak_slip, strength = law.peak
    left = float(law.envelope(slip)) / strength if slip > peak_slip else 1.0
    if left < 0.8:
        return "failed" if left < 0.2 else "weakened"
    return "yielded" if slip > strength / law.stiffness else "elastic"


@dataclass(frozen=True)
class DamageMap:
    links: Sequence[Link]
    supports: Sequence[float]  # the x of each
    seams: Sequence[float]  # the y of each panel edge

    def observer(self) -> Observer:
        return Observer(tuple(link.deformation("x") for link in self.links), self.report)

    def report(self, response: Response) -> Result:
        if response.base_shear is None:
            return Result()
        history, shear = response.history, np.abs(response.base_shear)
        peak = int(np.argmax(shear >= 0.995 * shear.max()))
        largest = np.empty((len(self.links), 2))  # of each link's springs: up to the peak, and in all
        for row, link in enumerate(self.links):
            slips = np.maximum(np.abs(history[link.deformation("x")]), np.abs(history[link.deformation("y")]))
            largest[row] = slips[: peak + 1].max(), slips.max()
        at_peak, at_end = ([state(k.laws["x"], s) for k, s in zip(self.links, by, strict=True)] for by in largest.T)
        points = np.array([link.nodes[0].point for link in self.links])
        roles = [link.name for link in self.links]
        each = {"connection": roles, "x": (points[:, 0], LENGTH), "y": (points[:, 1], LENGTH)}
        each |= {"largest_slip": (largest[:, 1], LENGTH), "state_at_peak": at_peak, "state_at_end": at_end}
        counts = [
            {"when": when, "connection": role} | {name: pairs.count((role, name)) for name in _STYLES}
            for when, states in (("peak", at_peak), ("end", at_end))
            for pairs in [list(zip(roles, states, strict=True))]
            for role in dict.fromkeys(roles)
        ]
        draw = partial(_draw, points, list(self.supports), list(self.seams))
        return DeckResponse(
            connection_states={name: at_end.count(name) for name in _STYLES},
            curves={"connections": Table(each)},
            tables={"connection states": Table.from_rows(counts)},
            figures={
                "Connections at the peak": partial(draw, at_peak),
                "Connections at the end": partial(draw, at_end),
            },
            notes=(_MEANING,),
        )


def _draw(
    points: Array, supports: list[float], seams: list[float], states: list[str], ax: "Axes", units: Units
) -> None:
    """With the ribs upright, since a diaphragm is usually wider than it is deep."""
    x, y = SPAN.display(points, units).T
    along, across = SPAN.display(np.array(supports), units), SPAN.display(np.array(seams), units)
    ax.hlines(along, across[0], across[-1], color=GREY, lw=1.2, alpha=0.5)
    ax.vlines(across, along[0], along[-1], color=GREY, lw=0.5, alpha=0.5)
    size = float(np.clip(70 / np.sqrt(len(states)), 1, 4))
    for name, (colour, marker) in _STYLES.items():
        if (chosen := np.array(states) == name).any():
            ax.plot(y[chosen], x[chosen], marker, color=colour, ms=size, label=f"{name.capitalize()}: {chosen.sum()}")
    finish(ax, SPAN.label("y, across the ribs", units), SPAN.label("x, along the ribs and the load", units))
    ax.grid(visible=False)
    ax.set_aspect("equal" if across[-1] < 4 * along[-1] else "auto")
    ax.legend(fontsize="small", frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, columnspacing=0.5,
              handletextpad=0)  # fmt: skip
