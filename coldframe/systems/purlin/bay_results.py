"""The values, tables and figures that both methods give of a loaded bay."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from coldframe.figures import GREY, finish, heading
from coldframe.results import Check, Note, Result, Table
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.state import FrameState, State, ends_of, extreme
from coldframe.systems.purlin.strength import Rater, Rating
from coldframe.units import BIMOMENT, FORCE, LENGTH, MOMENT, ROTATION, SPAN, STRESS, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGE_TWIST = 0.35  # rad
_SWAY_LIMITS = Note(
    "unverified",
    "Sway is limited to L/360, or L/180 with torsion braces, as Seek (2018) quotes AISI S100; the clause itself was "
    "not checked. The limit is meant for service loads.",
)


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


def response(rater: Rater, state: State, governing: Rating | None) -> Result:
    """Everything but the checks. The figures of the cross-section are those of the `governing` one."""
    bay, along = rater.bay, _along(rater, state)
    values: dict[str, Any] = {"lateral_deflection": LENGTH(extreme(state.sway))}
    tables = {}
    if bay.torsion_braced:
        values["brace_torque"] = MOMENT(extreme(state.brace_torques))
        values["brace_shear"] = FORCE(np.abs(state.brace_shears).max())
    if bay.brace_positions:
        tables["braces"] = _braces(bay, state)
    span, sway = _worst_sway(bay, state)
    values["span_over_sway"] = bay.lengths[span] / sway if sway > 1e-9 * bay.lengths[span] else math.inf
    values |= {"twist": ROTATION(extreme(state.twist)), "peak_stress": STRESS(along["peak_stress"].max())}
    if isinstance(state, FrameState):
        values["vertical_deflection"] = LENGTH(extreme(state.sag))
        values["anchorage_force"] = FORCE(extreme(state.anchorage))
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
    if (twist := abs(values["twist"])) > _LARGE_TWIST:
        text = (
            f"A purlin twists by {math.degrees(twist):.0f}°. Linear springs and a rigid cross-section are rough there."
        )
        notes += (Note("warning", text),)
    return Result(values=values, curves={"along_span": along}, tables=tables, figures=figures, notes=notes)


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
    }
    if isinstance(state, FrameState):
        columns |= {"shear": (state.shears.ravel(), FORCE), "sag": (state.sag[:, nodes].ravel(), LENGTH)}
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


def _supports(bay: Bay, state: FrameState) -> Table:
    return Table(
        {
            "position": (bay.supports, SPAN),
            "largest_reaction": ([extreme(each) for each in state.reactions.T], FORCE),
            "anchorage_force": (state.anchorage, FORCE),
        }
    )


def _worst_sway(bay: Bay, state: State) -> tuple[int, float]:
    """The span that sways most for its length, and by how much."""
    nodes = [bay.node_at(position) for position in bay.supports]
    sways = [float(np.abs(state.sway[:, nodes[span] : nodes[span + 1] + 1]).max()) for span in range(len(bay.lengths))]
    span = int(np.argmax(np.array(sways) / bay.lengths))
    return span, sways[span]


def sway_check(bay: Bay, state: State, when: str) -> Check:
    (span, sway), limit = _worst_sway(bay, state), 180 if bay.torsion_braced else 360
    return Check(
        member="roof", limit_state="lateral deflection", clause=f"L/{limit}", demand=LENGTH(sway),
        capacity=LENGTH(bay.lengths[span] / limit), basis="service", where=f"span {span + 1}", when=when,
        notes=(_SWAY_LIMITS,),
    )  # fmt: skip


def at_failure(governing: Check, checks: list[Check]) -> Result:
    """Checks as tables: at a failure load they describe the failure, and neither pass nor fail."""
    keys = ("member", "limit_state", "where", "clause", "ratio")
    rows = [{key: getattr(check, key) for key in keys} for check in sorted(checks, key=lambda check: -check.ratio)]
    return Result(
        values={"governing": f"{governing.member}: {governing.limit_state} at {governing.where}"},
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
        Note("assumption", "The sheeting, clips, braces and anchors stay elastic, and their strength is not checked."),
    ]
    if bay.load_offset is None:
        notes.append(Note("assumption", f"Gravity load acts a third of the flange from the web: {bay.offset}."))
    return Result(notes=tuple(notes))
