"""Showing a Pinching4 spring that has no test behind it: its figures, its parameters and its loops."""

from functools import partial
from typing import TYPE_CHECKING

from coldframe.figures import BLUE, GREY, finish
from coldframe.hysteresis import protocols
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.laws.basic import Fracturing, Law
from coldframe.hysteresis.laws.pinching4 import DAMAGES, RATIOS, Pinching4
from coldframe.results import Note, Result, Table
from coldframe.units import Units

if TYPE_CHECKING:
    import matplotlib.axes

Limits = tuple[float, float]  # the lowest and highest displacement that a spring survives


def removed_at(pinching4: Pinching4, limits: Limits | None) -> Law:
    return Fracturing(pinching4, *limits) if limits else pinching4


def parameter_tables(law: Pinching4, axes: Axes) -> dict[str, Table]:
    """The backbone, pinching and damage of a law that is in N, mm and rad."""
    signed = zip((1, -1), law.sides, strict=True)
    points = [(sign * number, sign * d, sign * f) for sign, side in signed for number, (d, f) in enumerate(side, 1)]
    numbers, d, f = zip(*points, strict=True)
    names = ("rotation", "moment") if axes.rotational else ("displacement", "force")
    ratios = zip(RATIOS, zip(*law.ratios, strict=True), strict=True)
    tables = {
        "backbone": Table({"point": list(numbers), names[0]: (d, axes.displacement), names[1]: (f, axes.force)}),
        "pinching": Table({"toward": ["positive", "negative"]} | {name: list(pair) for name, pair in ratios}),
    }
    if damage := [{"damage": name, **vars(getattr(law, name))} for name in DAMAGES if getattr(law, name).limit]:
        wear = {"wear": law.damage_type, "energy_capacity": law.energy_capacity}
        tables["damage"] = Table.from_rows([row | wear for row in damage])
    return tables


def key_values(law: Pinching4, limits: Limits | None, axes: Axes) -> dict[str, object]:
    values: dict[str, object] = {
        "initial_stiffness": axes.stiffness(law.stiffness),
        "strength": axes.force(law.peak[1]),
        "displacement_at_strength": axes.displacement(law.peak[0]),
        "negative_strength": axes.force(-max(f for _, f in law.sides[1])),
    }
    return values | ({"removed_at": axes.displacement.each(limits)} if limits else {})


def summary(law: Pinching4, limits: Limits | None, axes: Axes, source: str) -> Result:
    """What a report says of any Pinching4 spring, given in N, mm and rad."""
    notes = [Note("warning", caution) for caution in law.cautions()]
    residual = max(side[3][1] / max(f for _, f in side) for side in law.sides)
    if not limits and residual > 0.25:
        text = f"Beyond point 4 a spring keeps {min(residual, 1):.0%} of its strength for ever ({source})"
        notes.append(Note("assumption", f"{text}. For a collapse study, give it a `fails_at`."))
    return Result(
        title="Pinching4 spring",
        values={"source": source, **key_values(law, limits, axes)},
        tables=parameter_tables(law, axes),
        figures={"Backbone and loops": partial(draw_spring, law, limits, axes)},
        notes=tuple(notes),
    )


def label(ax: "matplotlib.axes.Axes", axes: Axes, units: Units) -> None:
    x, y = ("Rotation", "Moment") if axes.rotational else ("Displacement", "Force")
    finish(ax, axes.displacement.label(x, units), axes.force.label(y, units))


def draw_spring(law: Pinching4, limits: Limits | None, axes: Axes, ax: "matplotlib.axes.Axes", units: Units) -> None:
    """The backbone, over the loops that the spring makes under FEMA 461."""
    reach = max(side[3][0] for side in law.sides)
    u = protocols.history(protocols.fema461(min(reach, 0.999 * min(-limits[0], limits[1])) if limits else reach))
    shown = axes.displacement.display(u, units), axes.force.display(law.forces(u), units)
    ax.plot(*shown, color=GREY, lw=0.6, label="Under FEMA 461 cycles")
    draw_backbone(law, limits, axes, ax, units)
    label(ax, axes, units)


def draw_backbone(law: Pinching4, limits: Limits | None, axes: Axes, ax: "matplotlib.axes.Axes", units: Units) -> None:
    points = [*((-d, -f) for d, f in reversed(law.sides[1])), (0.0, 0.0), *law.sides[0]]
    x = [axes.displacement.display(d, units) for d, _ in points]
    ax.plot(x, [axes.force.display(f, units) for _, f in points], "o-", color=BLUE, ms=3, lw=1.4, label="Backbone")
    for number, limit in enumerate(limits or ()):
        ax.axvline(
            axes.displacement.display(limit, units), color=BLUE, ls=":", lw=1, label=None if number else "Removed"
        )
