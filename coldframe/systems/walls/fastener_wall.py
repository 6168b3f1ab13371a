"""A sheathed wall with a pair of springs for every screw, after Buonopane, Bian, Tun and Schafer (2015)."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import model_validator

from coldframe.builders.elements import Link, Truss
from coldframe.builders.model import Model
from coldframe.builders.nodes import Node
from coldframe.capacity.basis import Basis
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic, Law
from coldframe.results import Note, Result
from coldframe.systems.load_path import LOST, LoadPath
from coldframe.systems.system import Assembly, Request
from coldframe.systems.wall import Panel
from coldframe.systems.walls.boards import Board, cut
from coldframe.systems.walls.designed import Sheathed
from coldframe.systems.walls.detailing import sheathed_path
from coldframe.systems.walls.framing import FramedWall, design_values
from coldframe.systems.walls.framing_model import FramingModel, Run
from coldframe.systems.walls.racking import reduced
from coldframe.systems.walls.results import WallResult
from coldframe.systems.walls.screw_map import Fastening, screw_map
from coldframe.systems.walls.sheathing import Sheathing
from coldframe.units import FORCE, STIFFNESS

MOST_SCREWS = 3000
_SOLVER, _TOLERANCE = "UmfPack", 1e-4  # mm
_NOTES = (
    Note(
        "method",
        "Each screw is two springs with its test's two sides averaged: along its elastic slip, and across it. They "
        "yield and fail apart.",
    ),
    Note(
        "assumption",
        "Boards shear elastically, and neither buckle, tear nor bear on each other or the floor. Screws are on the "
        "framing's centre lines, and act as in their test whatever their distance from an edge.",
    ),
)


class FastenerWall(FramedWall):
    """A wall that nobody has tested, predicted from a test of one screw.

    >>> import coldframe as cf
    >>> osb = {"material": "osb", "edge_spacing": "6 in", "connection": "tao/O133-08"}
    >>> wall = cf.FastenerWall(length="4 ft", height="8 ft", chord="2x362S162-33", sheathing=osb)
    >>> round(cf.Capacity(system=wall).run().nominal_shear.to("kip"), 1)
    2.8
    """

    kind = "fastener-wall"

    sheathing: Sheathing
    """OSB, plywood or gypsum, with the `connection` of one screw."""
    back_sheathing: Sheathing | None = None
    """The other face, if it differs."""
    ledger: Section | None = None
    """A member along the top track, whose strong-axis stiffness adds to the track's."""

    @model_validator(mode="after")
    def _can_be_modelled(self) -> Self:
        for name, sheathing in self.faces.items():
            if sheathing.connection is None:
                raise InputError(f"the {name} needs a `connection`: one screw's spring, from a test or the library.")
            if sheathing.material == "steel":
                raise InputError('steel sheet buckles, which this model cannot follow. Use kind = "shear-wall".')
            if self.back_sheathing and sheathing.faces == 2:
                raise InputError("a wall has two faces. Give `back_sheathing` or faces = 2, not both.")
            if self.height > MOST_SCREWS * (sheathing.panel_height or self.height) / 100:
                raise InputError(f"panels {sheathing.panel_height} high make too many tiers. Check the unit.")
        if (count := sum(len(board.screws) for _, board in self._boards)) > MOST_SCREWS:
            raise InputError(f"this wall has {count:,} screws, and the limit is {MOST_SCREWS:,}. Model a shorter one.")
        return self

    @property
    def faces(self) -> dict[str, Sheathing]:
        back = {"back sheathing": self.back_sheathing} if self.back_sheathing else {}
        return {"sheathing": self.sheathing, **back}

    @cached_property
    def _boards(self) -> tuple[tuple[str, Board], ...]:
        return tuple(
            (name, board)
            for name, sheathing in self.faces.items()
            for board in cut(sheathing, self.studs, self.height, from_right=self.mirrored)
        )

    def assemble(self, request: Request) -> Assembly:
        boards = [board for _, board in self._boards]
        across = [x for board in boards for x in board.across.tolist()]
        on_studs = {n: [y for b in boards if n in b.studs for y in b.up(n).tolist()] for n in range(len(self.studs))}
        seams = sorted({board.bottom for board in boards} - {0.0})
        ledger = self.ledger.properties.Ix if self.ledger else 0.0
        model = Model(solver=_SOLVER, tolerance=_TOLERANCE)
        frame = FramingModel(
            self, request, on_tracks=across, on_studs=on_studs, levels=seams, ledger=ledger, model=model
        )
        rails = {0.0: frame.sill, float(self.height): frame.top} | {y: _blocking(frame, y, across) for y in seams}
        fastenings = [
            Fastening(face, board, link, _screw(board.sheathing))
            for number, (face, board) in enumerate(self._boards, 1)
            for link in _screwed(frame, rails, board, f"board {number}")
        ]
        return frame.assembly(self._described(), self._path(request.basis), screw_map(fastenings))

    def _described(self) -> Result:
        result = Result(notes=_NOTES) | self.anchorage()
        for name, sheathing in self.faces.items():
            result |= sheathing.described_screw(f"{name} screw", self.thinnest.thickness)
            if not sheathing.shear_rigidity:
                text = (
                    f"The {name} takes G·t = {STIFFNESS(sheathing.rigidity)}, a usual value for {sheathing.material}."
                )
                result |= Result(notes=(Note("unverified", text),))
        return result

    @property
    def _nominal(self) -> float | None:
        """By the tables, for the first face alone, if they have it."""
        with suppress(InputError):
            return Sheathed(self.sheathing, self.length, self.height, self.thinnest.thickness).by_tables().nominal
        return None

    @cached_property
    def _estimate(self) -> Law:
        """The strength of rigid boards on pinned, rigid framing, as a law that ends where it is lost."""
        screws = [(board, _screw(board.sheathing)) for _, board in self._boards]
        reaches = [screw.peak[0] / np.abs(board.slips(np.ones(len(board.screws)))).max() for board, screw in screws]
        if math.inf in reaches:
            return Elastic(1.0)
        angles = np.geomspace(0.2 * min(reaches), 20 * max(reaches), 300)
        shears = np.sum([board.moments(screw, angles) for board, screw in screws], axis=0) / self.height
        rackings, top = angles * self.height, int(shears.argmax())
        law = ElasticPlastic(float(shears[top] / rackings[top]), float(shears[top]))
        fallen = rackings[top:][shears[top:] < LOST * shears[top]].tolist()
        return law.removed_at((-fallen[0], fallen[0]) if fallen else None)

    def _path(self, basis: Basis) -> LoadPath:
        return sheathed_path(self, self.sheathing.material, self._estimate, self._nominal, basis)

    def panel(self, request: Request) -> Panel:
        racking = reduced(request.reduce(self.unloaded()))
        path = replace(self._path(request.basis), law=racking.law)
        return self.as_panel(racking.law, racking.description | self._described(), path, self._nominal)

    def capacity(self, request: Request) -> Result:
        if math.isinf(expected := self._estimate.peak[1]):
            raise InputError("this wall's screws are elastic, so the wall has no strength. Use a pushover study.")
        note = Note("method", "The expected shear is that of rigid boards on pinned, rigid framing, pushed one way.")
        nominal, path = self._nominal, self._path(request.basis)
        result = WallResult(expected_shear=FORCE(expected), notes=(note,))
        result |= WallResult(nominal_shear=FORCE(nominal)) if nominal else WallResult(values={"nominal_shear": None})
        return result | design_values(path) | self.at_strength(expected, path) | self._described() | self.framing()


def _screw(sheathing: Sheathing) -> Law:
    """Two like faces slip together, so one spring serves both."""
    assert sheathing.connection
    return sheathing.connection.law().symmetrised().scaled(force=sheathing.faces)


def _blocking(frame: FramingModel, level: float, places: list[float]) -> Run:
    """A length of track behind a horizontal seam, pinned to each stud."""
    studs, track = frame.wall.studs.tolist(), frame.wall.sections[2].properties
    blocking = Run(frame.model, "blocking", "x", level, places, studs)
    blocking.beams(track.A, track.Iy)
    for x, stud in zip(studs, frame.studs, strict=True):
        frame.model.tie(stud.at(level), blocking.at(x), "x", "y")
    return blocking


def _screwed(frame: FramingModel, rails: dict[float, Run], board: Board, name: str) -> Iterator[Link]:
    screw, slips = frame.request.followed(_screw(board.sheathing)), board.slips(np.ones(len(board.screws)))
    for number, (pair, slip) in enumerate(zip(_hung(frame, rails, board, name), slips, strict=True), 1):
        x, y = slip / size if (size := np.linalg.norm(slip)) > 1e-6 else (1.0, 0.0)
        link = Link(name=f"{name}, screw {number}", nodes=pair, laws={"x": screw, "y": screw}, x=(x, y, 0.0))
        yield frame.model.add(link)


def _hung(frame: FramingModel, rails: dict[float, Run], board: Board, name: str) -> list[tuple[Node, Node]]:
    """The board's node and the framing's at each of `board.screws`.

    A board is a pinned rectangle of rigid bars with one diagonal, so it can only move as a body and shear.
    """
    model, pairs, edges = frame.model, [], []
    for y in (board.bottom, board.top):
        behind = [rails[y].at(x) for x in board.across]
        edges.append(Run(model, name, "x", y, (), [*{*(n.point[0] for n in behind), *board.studs.values()}]).rigid())
        pairs += [(edges[-1].at(node.point[0]), node) for node in behind]
    for stud, x in board.studs.items():
        behind = [frame.studs[stud].at(y) for y in board.up(stud)]
        bar = Run(model, name, "y", x, (), [*{board.bottom, *(node.point[1] for node in behind), board.top}]).rigid()
        model.tie(edges[0].at(x), bar.nodes[0], "x", "y")
        model.tie(edges[1].at(x), bar.nodes[-1], "x", "y")
        pairs += [(bar.at(node.point[1]), node) for node in behind]
    width, height = board.sides[1] - board.sides[0], board.top - board.bottom
    stiffness = board.sheathing.faces * board.sheathing.rigidity * (width**2 + height**2) / (width * height)
    model.add(Truss(name=f"{name}, shear", nodes=(edges[0].nodes[0], edges[1].nodes[-1]), law=Elastic(stiffness)))
    return pairs
