"""The values, tables and figures that both methods give of a loaded bay."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from coldframe.figures import GREY, finish, heading
from coldframe.results import Check, Note, Result, Table
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.results import PurlinCapacity, PurlinResponse
from coldframe.systems.purlin.service import by_span
from coldframe.systems.purlin.state import FrameState, State, ends_of, extreme
from coldframe.systems.purlin.strength import Rater, Rating
from coldframe.units import BIMOMENT, FORCE, LENGTH, MOMENT, ROTATION, SPAN, STRESS, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGE_TWIST = 0.35  # rad


@dataclass(frozen=True)
class AlongSpan:
    """One column of the table of all purlins, against position, with the braces marked."""

    table: Table
    column: str
    braces: tuple[float, ...]

    def __call__(self, ax: "Axes", units: Units) -> None:
        kind, purlins = self.table.kinds[self.column], np.array(self.table["purlin"])
        x, y = SPAN.display(self.table["position"], units), kind.display(self.table[self.column], units)
        names = list(dict.fromkeys(self.table["purlin"]))
        for at, name in enumerate(names):
            label = heading(name) if len(names) <= 6 or at in (0, len(names) - 1) else None
            ax.plot(x[purlins == name], y[purlins == name], "--" if at % 2 else "-", lw=1.3, label=label)
        for at, brace in enumerate(self.braces):
            ax.axvline(SPAN.display(brace, units), color=GREY, lw=0.8, ls=":", label=None if at else "Braces")
        finish(ax, SPAN.label("Position", units), kind.label(heading(self.column), units))


def response(rater: Rater, state: State, governing: Rating | None) -> PurlinResponse:
    """Everything but the checks. The figures of the cross-section are those of the `governing` one."""
    bay, along = rater.bay, _along(rater, state)
    twist, drift = extreme(state.twist), float((by_span(bay, state.sway) / bay.lengths).max())
    found = PurlinResponse(lateral_deflection=LENGTH(extreme(state.sway)))
    if bay.torsion_braced:
        torque, shear = MOMENT(extreme(state.brace_torques)), FORCE(np.abs(state.brace_shears).max())
        found |= PurlinResponse(brace_torque=torque, brace_shear=shear)
    found |= PurlinResponse(
        span_over_sway=1 / drift if drift > 1e-9 else math.inf,
        twist=ROTATION(twist),
        peak_stress=STRESS(along["peak_stress"].max()),
        vertical_deflection=LENGTH(extreme(state.sag)),
    )
    if isinstance(state, FrameState):
        found |= PurlinResponse(anchorage_force=FORCE(extreme(state.anchorage)))
    tables = {"braces": _braces(bay, state)} if bay.brace_positions else {}
    tables["supports"] = _supports(bay, state)
    captions = {"sway": "Sway at the sheeting", "twist": "Twist", "peak_stress": "Peak stress", "moment_x": "Moment"}
    figures: dict[str, Any] = {
        f"{words} along the span": AlongSpan(along, column, tuple(bay.brace_positions))
        for column, words in captions.items()
    }
    if governing:
        place = f"{bay.purlin_names()[governing.purlin]}, {bay.place(governing.position)}"
        figures |= {f"{caption}; {place}": draw for caption, draw in governing.elastic.figures.items()}
    notes = (*governing.steel.notes, *governing.elastic.notes) if governing else ()
    if abs(twist) > _LARGE_TWIST:
        text = f"A purlin twists by {math.degrees(abs(twist)):.0f}°."
        notes += (Note("warning", f"{text} Linear springs and a rigid cross-section are rough there."),)
    return found | Result(curves={"along_span": along}, tables=tables, figures=figures, notes=notes)


def _along(rater: Rater, state: State) -> Table:
    """Both ends of every element, since forces and stresses jump at laps."""
    bay, count = rater.bay, 2 * len(rater.bay.cross_sections)
    nodes = np.repeat(np.arange(len(bay.points)), 2)[1:-1]
    columns = {
        "purlin": [name for name in bay.purlin_names() for _ in range(count)],
        "position": (np.tile(ends_of(bay).ravel(), bay.purlins), SPAN),
        "sway": (state.sway[:, nodes].ravel(), LENGTH),
        "twist": (state.twist[:, nodes].ravel(), ROTATION),
        "moment_x": (state.forces[..., 0].ravel(), MOMENT),
        "moment_y": (state.forces[..., 1].ravel(), MOMENT),
        "bimoment": (state.forces[..., 2].ravel(), BIMOMENT),
        "peak_stress": (rater.peak_stresses(state).ravel(), STRESS),
        "shear": (state.shears.ravel(), FORCE),
        "sag": (state.sag[:, nodes].ravel(), LENGTH),
    }
    return Table(columns)


def _braces(bay: Bay, state: State) -> Table:
    """The largest force on any purlin at each brace line."""
    columns: dict[str, Any] = {"position": (bay.brace_positions, SPAN)}
    if bay.brace_torsion:
        columns["torque"] = ([extreme(each) for each in state.brace_torques.T], MOMENT)
        columns["shear"] = (np.abs(state.brace_shears).max(axis=0), FORCE)
    if isinstance(state, FrameState) and bay.brace_lateral:
        columns["lateral_force_of_all_purlins"] = (state.brace_pulls.sum(axis=0), FORCE)
    return Table(columns)


def _supports(bay: Bay, state: State) -> Table:
    largest = [extreme(each) for each in state.reactions.T]
    anchorage = {"anchorage_force": (state.anchorage, FORCE)} if isinstance(state, FrameState) else {}
    return Table({"position": (bay.supports, SPAN), "largest_reaction": (largest, FORCE), **anchorage})


def at_failure(governing: Check, checks: Sequence[Check]) -> PurlinCapacity:
    """Checks as tables: at a failure load they describe the failure, and neither pass nor fail."""
    keys = ("member", "limit_state", "where", "clause", "ratio")
    rows = [{key: getattr(check, key) for key in keys} for check in sorted(checks, key=lambda check: -check.ratio)]
    return PurlinCapacity(
        governing=f"{governing.member}: {governing.limit_state} at {governing.where}",
        tables={
            "ratios_at_failure": Table.from_rows(rows),
            "calculation": Table.from_rows([vars(step) for step in governing.steps]),
        },
        notes=tuple(note for check in checks for note in check.notes),
    )


def assumptions(bay: Bay) -> Result:
    """What both methods take for granted."""
    notes = [
        Note(
            "method",
            "Biaxial bending and warping stresses are scaled to first yield, analysed by finite strip and rated by "
            "AISI S100-16 F3.2 and F4.1, after Seek (2018). Stiffness is that of the gross section. Self-weight is "
            "not added. Sway and anchorage are positive upslope; twist and torque, when the top rolls downslope.",
        ),
        Note("assumption", "The sheeting, clips, braces and anchors stay elastic."),
    ]
    if bay.load_offset is None:
        notes.append(Note("assumption", f"Gravity load acts a third of the flange from the web: {bay.offset}."))
    return Result(notes=tuple(notes))
