"""Showing a spring that has no test behind it: its figures, its parameters and its loops."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coldframe.figures import BLUE, GREY, finish
from coldframe.hysteresis import protocols
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.laws.basic import Law, Limits
from coldframe.hysteresis.results import SpringDescription
from coldframe.results import Note, Table
from coldframe.units import Units

if TYPE_CHECKING:
    import matplotlib.axes

_BETWEEN = 12  # steps drawn from one backbone point to the next, since an envelope may curve


def parameter_tables(law: Law, axes: Axes) -> dict[str, Table]:
    """The backbone, and what shapes the loops, of a law that is in N, mm and rad."""
    tables = {name: Table.from_rows(rows) for name, rows in law.cyclic_parameters().items()}
    if not law.backbone_points:
        return tables
    signed = zip((1, -1), law.backbone_points, strict=True)
    points = [(sign * number, sign * d, sign * f) for sign, side in signed for number, (d, f) in enumerate(side, 1)]
    numbers, d, f = zip(*points, strict=True)
    names = ("rotation", "moment") if axes.rotational else ("displacement", "force")
    backbone = Table({"point": list(numbers), names[0]: (d, axes.displacement), names[1]: (f, axes.force)})
    return {"backbone": backbone, **tables}


def summary(law: Law, limits: Limits | None, axes: Axes, source: str) -> SpringDescription:
    """What a report says of any spring that has backbone points, given in N, mm and rad and without its removal."""
    notes = [Note("warning", caution) for caution in law.cautions()]
    if not limits and law.residual_share > 0.25:
        last, kept = len(law.backbone_points[0]), min(law.residual_share, 1)
        text = f"Beyond point {last} a spring keeps {kept:.0%} of its strength for ever ({source})"
        notes.append(Note("assumption", f"{text}. For a collapse study, give it a `fails_at`."))
    return SpringDescription(
        title=f"{law.material()[0]} spring",
        values={
            "source": source,
            "initial_stiffness": axes.stiffness(law.stiffness),
            "strength": axes.force(law.peak[1]),
            "displacement_at_strength": axes.displacement(law.peak[0]),
            "negative_strength": axes.force(-law.mirrored().peak[1]),
        }
        | ({"removed_at": axes.displacement.each(limits)} if limits else {}),
        tables=parameter_tables(law, axes),
        figures={"Backbone and loops": partial(draw_spring, law, limits, axes)},
        notes=tuple(notes),
    )


def label(ax: "matplotlib.axes.Axes", axes: Axes, units: Units) -> None:
    x, y = ("Rotation", "Moment") if axes.rotational else ("Displacement", "Force")
    finish(ax, axes.displacement.label(x, units), axes.force.label(y, units))


def draw_spring(law: Law, limits: Limits | None, axes: Axes, ax: "matplotlib.axes.Axes", units: Units) -> None:
    """The backbone of a law that has points, over the loops that it makes under FEMA 461."""
    reach = max(side[-1][0] for side in law.backbone_points)
    u = protocols.history(protocols.fema461(min(reach, 0.999 * min(-limits[0], limits[1])) if limits else reach))
    if (forces := law.replay(u)) is not None:
        shown = axes.displacement.display(u, units), axes.force.display(forces, units)
        ax.plot(*shown, color=GREY, lw=0.6, label="Under FEMA 461 cycles")
    draw_backbone(law, limits, axes, ax, units)
    label(ax, axes, units)


def draw_backbone(law: Law, limits: Limits | None, axes: Axes, ax: "matplotlib.axes.Axes", units: Units) -> None:
    positive, negative = law.backbone_points
    marked = [*(-d for d, _ in reversed(negative)), 0.0, *(d for d, _ in positive)]
    u = np.append(np.linspace(marked[:-1], marked[1:], _BETWEEN, endpoint=False).T, marked[-1])
    shown = axes.displacement.display(u, units), axes.force.display(law.without_removal().envelope(u), units)
    ax.plot(*shown, "o-", markevery=_BETWEEN, color=BLUE, ms=3, lw=1.4, label="Backbone")
    for number, limit in enumerate(limits or ()):
        ax.axvline(
            axes.displacement.display(limit, units), color=BLUE, ls=":", lw=1, label=None if number else "Removed"
        )
