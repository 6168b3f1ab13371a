"""A building as its engineer sees it: in elevation, or in plan."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coldframe.figures import BLUE, GREEN, GREY, ORANGE, RED, finish
from coldframe.results import Draw
from coldframe.systems.building.model import BuildingModel
from coldframe.units import FORCE, SPAN, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 24


def drawn(frame: BuildingModel) -> dict[str, Draw]:
    return {"Plan": partial(_plan, frame)} if frame.model.dimensions == 3 else {"Elevation": partial(_elevation, frame)}


def _elevation(frame: BuildingModel, ax: "Axes", units: Units) -> None:
    """Each stack once, with the number of walls that it stands for."""
    scale, floors = SPAN.display(1.0, units), frame.floors
    levels = np.array(floors.elevations) * scale
    right = max(each.point[0] + each.tier.length / 2 for each in frame.uprights) * scale + 0.33 * levels[1]
    ax.hlines(levels, 0, right, colors=["black"] + [GREY] * len(floors.storeys), lw=2.5)
    for each in frame.uprights:
        x, base, top = each.point[0] * scale, levels[each.tier.storey], levels[each.tier.storey + 1]
        if panel := each.tier.panel:
            chords, top = x + np.array([-0.5, 0.5]) * panel.length * scale, base + panel.height * scale
            ax.fill_between(chords, base, top, color=BLUE, alpha=0.15, lw=0)
            ax.vlines(chords, base, top, colors=BLUE)
            ax.plot(chords, [base] * 2, "^" if panel.hold_down else "", color=ORANGE, ms=5, ls="", zorder=3)
        else:
            zigzag = x + 0.04 * levels[1] * np.array([0, 0, 1, -1, 1, -1, 0, 0])
            heights = base + (top - base) * np.array([0, 0.1, 0.13, 0.19, 0.25, 0.31, 0.34, 1])
            ax.plot(zigzag, heights, color=GREY if each.tier.finish else GREEN, lw=1.2)
        if len(frame.uprights) <= _MOST_LABELS:
            label = (f"{each.count} × " if each.count > 1 else "") + each.tier.name[:24]
            turn = 0 if each.tier.length > 0.8 * floors.elevations[1] or len(floors.storeys) > 3 else 90
            offset, height = (0, 0.5) if panel else (6, 0.67)
            ax.annotate(
                label, (x, base + height * (top - base)), (offset, 0), textcoords="offset points", ha="center",
                va="center", rotation=turn, size="x-small",
            )  # fmt: skip
    for level, storey in zip(levels[1:], floors.storeys, strict=True):
        ax.text(right, level, f" {FORCE(storey.weight).show(units)}", va="center", size="small")
    ax.set_aspect("equal", adjustable="datalim")
    finish(ax, "", SPAN.label("Height", units))
    ax.set_xticks([])


def _plan(frame: BuildingModel, ax: "Axes", units: Units) -> None:
    """The first storey's walls, with those of the storeys above drawn thinly over them."""
    scale, floors = SPAN.display(1.0, units), frame.floors
    length, width = np.array(floors.plan) * scale
    ax.fill([0, length, length, 0], [0, 0, width, width], color=GREY, alpha=0.12, lw=0)
    styles = {"Storey 1": (BLUE, 5), "Above": (ORANGE, 1.5), "Finishes": (GREY, 1)}
    labelled = set()
    for each in frame.uprights:
        tier, places = each.tier, dict.fromkeys([each.tier.at, *each.tier.twins])
        label = "Finishes" if tier.finish else "Above" if tier.storey else "Storey 1"
        half = np.array(tier.placed.heading) * (tier.length or 0.15 * min(floors.plan)) / 2
        for at in places:
            ends, (colour, weight) = np.array([at - half, at + half]) * scale, styles[label]
            ax.plot(*ends.T, color=colour, lw=weight, solid_capstyle="butt", label=None if label in labelled else label)
            labelled.add(label)
        if each.count > len(places) and not tier.storey:
            place = (tier.at[0] * scale, tier.at[1] * scale)
            ax.annotate(f"{each.count} in line", place, (5, 5), textcoords="offset points", size="small")
    centres = np.array([floors.mass_centre(level) for level in floors.centres]) * scale
    ax.plot(*centres.T, "+", color=RED, ms=10, label="Mass centre")
    ax.set_aspect("equal", adjustable="datalim")
    finish(ax, SPAN.label("x", units), SPAN.label("y", units))
    ax.legend(fontsize="x-small", frameon=False, ncols=4, loc="lower center", bbox_to_anchor=(0.5, 1))
