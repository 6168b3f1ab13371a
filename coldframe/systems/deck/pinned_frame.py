"""The pinned frame of a fastener model, with a node under every connection."""

from collections.abc import Iterable
from itertools import pairwise

from coldframe.builders.elements import Beam, Link
from coldframe.builders.model import Model
from coldframe.builders.nodes import Node
from coldframe.builders.signals import Signal
from coldframe.capacity.s100.dsm import E
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic
from coldframe.systems.deck.deck import Deck
from coldframe.systems.deck.layout import Spot
from coldframe.systems.deck.members import FrameMember
from coldframe.systems.system import Request
from coldframe.units import INCH

Place = tuple[float, float]
STIFF_INERTIA = 1000 * INCH**4  # stiffer members would lose the connections' forces in round-off
_STIFF = 300.0  # a stiff part's stiffness over the diaphragm's


def place(x: float, y: float) -> Place:
    """A point as a key that round-off does not split."""
    return round(x + 1e-7, 3), round(y + 1e-7, 3)


class PinnedFrame:
    """Supports along y, pinned to collectors along x at the edges of each bay."""

    def __init__(self, model: Model, deck: Deck, spots: list[Spot], panels: int, request: Request) -> None:
        self.model, self.deck, self.panels, self.request = model, deck, panels, request
        self.width = panels * deck.nominal.w  # of a bay
        self.nodes: dict[Place, Node] = {}
        self.anchors: dict[Place, Node] = {}
        self.supports = [index * deck.span for index in range(deck.spans + 1)]
        self.seams = [index * deck.nominal.w for index in range(panels + 1)]
        along = [*self.supports, *(spot.x for spot in spots if spot.role == "edge")]
        for line in range(deck.bay_count + 1):
            self._member("collector", deck.collector, [(x, line * self.width) for x in along])
        for x in self.supports:
            across = [*self.seams, *(spot.y for spot in spots if spot.role == "support" and spot.x == x)]
            role, member = ("support", deck.support) if 0 < x < deck.depth else ("chord", deck.chord)
            for bay in range(deck.bay_count):
                self._member(role, member, [(x, bay * self.width + y) for y in across])
        self.held = {line: self._hold(line) for line in ([0] if deck.bay_count == 1 else [0, deck.bay_count])}

    def at(self, x: float, y: float) -> Node:
        return self.nodes[place(x, y)]

    def anchor(self, x: float, y: float) -> Node:
        """A node without rotation that moves with the frame: a spring needs the same directions at both ends."""
        if (key := place(x, y)) not in self.anchors:
            self.anchors[key] = self.model.node("anchor", *key, directions=2)
            self.model.tie(self.nodes[key], self.anchors[key], "x", "y")
        return self.anchors[key]

    def shear_angle(self, bay: int) -> Signal:
        """The bay's racking less its rotation, with the slip that stands for panel buckling."""
        start, depth = bay * self.width, self.deck.depth
        racking = (self._shift(bay + 1) - self._shift(bay)) / self.width
        turns = [
            self.at(depth, start + y).displacement("y") - self.at(0, start + y).displacement("y") for y in self.seams
        ]
        return racking + sum((a + b for a, b in pairwise(turns)), Signal()) / (2 * self.panels * depth)

    def _member(self, role: str, member: FrameMember | None, points: Iterable[Place]) -> None:
        length, lever = self.deck.bay_count * self.width, self.deck.depth
        length, lever = (lever, self.width) if role == "collector" else (length, lever)
        A = (member and member.A) or _STIFF * self.deck.modelled.stiffness * length * max(length / lever, 1) / E
        nodes = [self.model.node(role, *key) for key in sorted({place(*point) for point in points})]
        for node in nodes:
            self.model.tie(self.nodes.setdefault(place(*node.point), node), node, "x", "y")
        for pair in pairwise(nodes):
            self.model.add(Beam(name=role, nodes=pair, E=E, A=A, Iz=(member and member.I) or STIFF_INERTIA))

    def _hold(self, line: int) -> Link:
        """A collector's reaction, through a spring that yields at the panels' buckling strength."""
        deck, y = self.deck, line * self.width
        ground = self.model.node("ground", *place(0, y), directions=2)
        self.model.fix(ground)
        stiffness, pair = deck.modelled.stiffness * deck.depth / self.width, (ground, self.anchor(0, y))
        if line == 0:
            for x in (0, deck.depth) if deck.bay_count == 1 else (0,):
                self.model.fix(self.at(x, y), "y")
        self.model.add(Link(name="stabiliser", nodes=pair, laws={"x": Elastic(1e-6 * stiffness)}))
        law = self.request.followed(ElasticPlastic(_STIFF * stiffness, deck.modelled.Snb * deck.depth))
        return self.model.add(Link(name="panel buckling", nodes=pair, laws={"x": law}, damped=False))

    def _shift(self, line: int) -> Signal:
        ends = [self.at(x, line * self.width).displacement("x") for x in (0, self.deck.depth)]
        mean = (ends[0] + ends[1]) / 2
        return mean - self.held[line].deformation("x") if line in self.held else mean
