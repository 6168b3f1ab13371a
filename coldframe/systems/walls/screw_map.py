"""Which screws of a wall have passed their peak, and which have failed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coldframe.builders.elements import Link
from coldframe.figures import BLUE, GREY, ORANGE, RED, finish
from coldframe.hysteresis.laws.basic import Law
from coldframe.results import Note, Result, Table
from coldframe.systems.system import Observer, Response
from coldframe.systems.walls.boards import Board
from coldframe.systems.walls.results import WallResult
from coldframe.units import LENGTH, SPAN, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FAILED = 0.5  # a screw has failed once its backbone has fallen below this share of its peak
_STYLES = {"below peak": (BLUE, "."), "past peak": (ORANGE, "o"), "failed": (RED, "x")}
_INSET = 30.0  # mm by which a drawn board shrinks, so that the screws on both sides of a seam show


@dataclass(frozen=True)
class Fastening:
    """One screw of a model, or two that face each other."""

    face: str
    board: Board
    link: Link
    law: Law  # the screw's own, which a static study does not follow past its peak

    def state(self, slip: float) -> str:
        law = self.law
        reach, strength = law.peak
        if slip <= reach:
            return "below peak"
        return "failed" if law.envelope(slip) < FAILED * strength else "past peak"

    @property
    def drawn(self) -> tuple[float, ...]:
        (left, right), board = self.board.sides, self.board
        return tuple(np.clip(self.link.nodes[0].point, *_inset((left, board.bottom), (right, board.top))).tolist())


def _inset(low: tuple[float, float], high: tuple[float, float]) -> tuple[list[float], list[float]]:
    return [value + _INSET for value in low], [value - _INSET for value in high]


def screw_map(fastenings: Sequence[Fastening]) -> Observer:
    signals = tuple(screw.link.deformation(dof) for screw in fastenings for dof in ("x", "y"))
    return Observer(signals, partial(_report, fastenings))


def _report(fastenings: Sequence[Fastening], response: Response) -> Result:
    read = response.history
    slips = [float(np.hypot(read[s.link.deformation("x")], read[s.link.deformation("y")]).max()) for s in fastenings]
    states = [screw.state(slip) for screw, slip in zip(fastenings, slips, strict=True)]
    x, y = np.array([screw.link.nodes[0].point for screw in fastenings]).T
    faces = [screw.face for screw in fastenings]
    table = Table({"face": faces, "x": (x, LENGTH), "y": (y, LENGTH), "largest_slip": (slips, LENGTH), "state": states})
    counts = dict.fromkeys(_STYLES, 0)
    marks: dict[str, list[tuple[Fastening, str]]] = {}
    for screw, state in zip(fastenings, states, strict=True):
        counts[state] += screw.board.sheathing.faces
        marks.setdefault(screw.face, []).append((screw, state))
    figures = {
        f"Screws, {face}": partial(_draw, [s.board for s, _ in screws], [(*s.drawn, state) for s, state in screws])
        for face, screws in marks.items()
    }
    note = Note("method", f"A screw has failed once its largest slip leaves it under {FAILED:.0%} of its strength.")
    return WallResult(screws=counts, curves={"screws": table}, figures=figures, notes=(note,))


def _draw(boards: list[Board], marks: list[tuple[object, ...]], ax: "Axes", units: Units) -> None:
    for board in dict.fromkeys(boards):
        left, right = board.sides
        outline = [[left, right, right, left, left], [board.bottom, board.bottom, board.top, board.top, board.bottom]]
        ax.plot(*SPAN.display(np.array(outline), units), color=GREY, lw=0.8)
    for state, (colour, marker) in _STYLES.items():
        if points := [mark[:2] for mark in marks if mark[2] == state]:
            ax.plot(*SPAN.display(np.array(points, float).T, units), marker, color=colour, ms=4, label=state)
    ax.set_aspect("equal", adjustable="datalim")
    finish(ax, SPAN.label("x", units), SPAN.label("y", units))
    ax.grid(visible=False)
    ax.legend(fontsize="small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
