"""Level 2: panels as membranes, every connection a spring, and the frame as members."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from coldframe.builders.elements import Link, Truss
from coldframe.builders.membrane import Membrane
from coldframe.builders.model import Model
from coldframe.builders.nodes import Node
from coldframe.capacity.basis import Basis, alpha
from coldframe.capacity.s100.dsm import NU, E
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.results import Check, Note, Result, governing
from coldframe.systems.deck.damage import DamageMap
from coldframe.systems.deck.deck import Deck
from coldframe.systems.deck.layout import Spot, panels_per_bay, slip_directions, spots
from coldframe.systems.deck.loading import assembled, loaded
from coldframe.systems.deck.pinned_frame import STIFF_INERTIA, PinnedFrame, Place, place
from coldframe.systems.deck.results import DeckResponse
from coldframe.systems.system import Assembly, Observer, Request, Response
from coldframe.units import FORCE, INERTIA, LENGTH, LINE_LOAD

STABILISER = 1e-4  # of a panel's shear stiffness
_TOLERANCE = 1e-3  # mm, on the norm over thousands of displacements


class _Panel:
    """One panel's nodes. It has them only where it is fastened, since a connection's flexibility holds the rest."""

    def __init__(self, model: Model, deck: Deck, start: float) -> None:
        self.model, self.deck, self.edges = model, deck, (start, start + deck.nominal.w)
        self.nodes: dict[Place, Node] = {}

    def at(self, x: float, y: float) -> Node:
        if (key := place(x, y)) not in self.nodes:
            self.nodes[key] = self.model.node("panel", *key, directions=2)
        return self.nodes[key]

    def under(self, spot: Spot, y: float) -> Node:
        """The node for a connection. Between two supports an edge rib moves as one, which halves the mesh."""
        if spot.role == "support":
            return self.at(spot.x, y)
        node = self.model.node("panel edge", *place(spot.x, y), directions=2)
        self.model.tie(self.at(spot.acts_at(self.deck.span), y), node, "x", "y")
        return node

    def mesh(self) -> None:
        """A fan of triangles in each span, with the shear stiffness of corrugated sheet whose ends warp."""
        deck = self.deck
        supports = [place(index * deck.span, 0)[0] for index in range(deck.spans + 1)]
        for x in supports:
            for y in self.edges:
                self.at(x, y)
        for first, last in pairwise(supports):
            x, y = (first + last) / 2, sum(self.edges) / 2
            ring = [node for node in self.nodes.values() if first <= node.point[0] <= last]
            ring.sort(key=lambda node: math.atan2(node.point[1] - y, node.point[0] - x))
            centre = self.model.node("panel centre", x, y, directions=2)
            for pair in pairwise([*ring, ring[0]]):
                G = deck.modelled.sheet_stiffness / deck.t
                self.model.add(Membrane(name="panel", nodes=(centre, *pair), G=G, nu=NU, thickness=deck.t))

    def stiffen(self) -> None:
        """Bars on both edges restore the stiffness along the ribs, which an isotropic membrane soft in shear lacks."""
        panel = self.deck.modelled
        steel = E * panel.t * panel.profile.developed_width / panel.profile.pitch
        EA = (steel - 2 * (1 + NU) * panel.sheet_stiffness) * panel.w / 6
        for y in self.edges:
            edge = [node for key, node in sorted(self.nodes.items()) if key[1] == place(0, y)[1]]
            for first, last in pairwise(edge):
                law = Elastic(EA / (last.point[0] - first.point[0]))
                self.model.add(Truss(name="ribs", nodes=(first, last), law=law))

    def steady(self, frame: PinnedFrame) -> list[Link]:
        """Weak springs to the frame, without which a panel whose connections have all yielded has no stiffness."""
        deck = self.deck
        law = Elastic(STABILISER * deck.modelled.stiffness * deck.depth / deck.nominal.w)
        pairs = [(frame.anchor(x, y), self.at(x, y)) for x in (0, deck.depth) for y in self.edges]
        return [self.model.add(Link(name="stabiliser", nodes=pair, laws={"x": law, "y": law})) for pair in pairs]


@dataclass(frozen=True)
class _Safeguards:
    """What the stabilisers and the cap on buckling did to a run."""

    deck: Deck
    stabilisers: list[Link]
    caps: list[Link]

    def observer(self) -> Observer:
        signals = (*(link.deformation("x") for link in self.stabilisers), *(link.force("x") for link in self.caps))
        return Observer(signals, self.report)

    def report(self, response: Response) -> Result:
        if response.base_shear is None or response.displacement is None:
            return Result()
        history, peak = response.history, int(np.abs(response.base_shear).argmax())
        work = sum(
            law.stiffness * history[link.deformation(dof)][peak] ** 2
            for link in self.stabilisers
            for dof, law in link.laws.items()
        )
        share = abs(work / (response.base_shear[peak] * response.displacement[peak]))
        text = (
            f"Each corner of a panel has a weak spring to the frame, {STABILISER:g} of the panel's stiffness, so that "
            f"the equations stay solvable when all its connections have yielded. They carry {share:.2%} of the peak."
        )
        notes = [Note("warning" if share > 0.02 else "method", text)]
        Snb = self.deck.modelled.Snb
        buckled = any(np.abs(history[link.force("x")]).max() >= 0.9999 * Snb * self.deck.depth for link in self.caps)
        if buckled:
            text = (
                f"The panels buckle at {LINE_LOAD(Snb)} by S310, which caps the strength. The model holds that load "
                "afterwards, but real panels may not: do not rely on the response beyond it."
            )
            notes.append(Note("warning", text))
        return DeckResponse(panels_buckled=bool(buckled), stabiliser_share=float(share), notes=tuple(notes))


@dataclass(frozen=True)
class _UnderDesignLoads:
    """No spring may reach its strength in a static study, which on ASD is made at α times the loads."""

    deck: Deck
    basis: Basis
    links: dict[Link, Spot]

    def observer(self) -> Observer:
        return Observer(tuple(link.force(dof) for link in self.links for dof in link.laws), self.report)

    def report(self, response: Response) -> Result:
        laws, clause = self.deck.laws, "the spring's strength" + f" over {alpha(self.basis):g}" * (self.basis == "ASD")
        strengths = {role: min(law.peak[1], law.mirrored().peak[1]) / alpha(self.basis) for role, law in laws.items()}
        checks = (
            Check(
                member=f"{spot.role} connections", limit_state="first yield", clause=clause, when=response.when(0),
                demand=FORCE(math.hypot(*(response.history[link.force(dof)][0] for dof in link.laws))),
                capacity=FORCE(strengths[spot.role]), basis=self.basis,
                where=f"panel {spot.panel + 1}, {LENGTH(spot.x)} along it",
            )
            for link, spot in self.links.items()
        )  # fmt: skip
        return Result(checks=governing(checks))


def assemble(deck: Deck, request: Request) -> Assembly:
    model, found, count = Model(solver="SparseSYM", tolerance=_TOLERANCE), spots(deck), panels_per_bay(deck)
    frame, directions = PinnedFrame(model, deck, found, count, request), slip_directions(deck, found)
    laws = {role: request.followed(law) for role, law in deck.laws.items()}
    links: dict[Link, Spot] = {}
    stabilisers: list[Link] = []
    for bay in range(deck.bay_count):
        start = bay * frame.width
        panels = [_Panel(model, deck, start + seam) for seam in frame.seams[:-1]]
        for spot, (along, across) in zip(found, directions, strict=True):
            x, y, law = spot.x, start + spot.y, laws[spot.role]
            first = panels[spot.panel - 1].under(spot, y) if spot.role == "sidelap" else frame.anchor(x, y)
            pair = (first, panels[spot.panel].under(spot, y))
            link = Link(name=spot.role, nodes=pair, laws={"x": law, "y": law}, x=(along, across, 0.0))
            links[model.add(link)] = spot
        for panel in panels:
            panel.mesh()
            panel.stiffen()
            stabilisers += panel.steady(frame)
    struts = [frame.at(deck.depth, line * frame.width) for line in range(deck.bay_count + 1)]
    axis = loaded(deck, struts, [frame.shear_angle(bay) for bay in range(deck.bay_count)], deck.laws.values())
    seams = [bay * frame.width + seam for bay in range(deck.bay_count) for seam in frame.seams]
    assembly = assembled(deck, request, model, axis, frame.held[0].force("x"))
    if request.varies_gravity:
        own: tuple[Observer, ...] = (_UnderDesignLoads(deck, request.basis, links).observer(),)
    else:
        safeguards = _Safeguards(deck, stabilisers, list(frame.held.values()))
        own = (DamageMap(tuple(links), frame.supports, seams).observer(), safeguards.observer())
    description = DeckResponse(connections=len(links), notes=_notes(deck)) | deck.springs_described()
    return replace(assembly, observers=(*assembly.observers, *own), description=description)


def _notes(deck: Deck) -> tuple[Note, ...]:
    method = (
        "Panels are elastic membranes with S310's shear and warping flexibility, stiffened along the ribs. Each "
        "connection is a pair of springs, along and across its elastic slip. A fastener in a sidelap counts in both "
        "panels, as in S310."
    )
    untested = "The fastener model has been compared with S310 and with limit analysis, but not with a diaphragm test."
    notes = [Note("method", method), Note("unverified", untested)]
    members = {"chords": deck.chord, "supports": deck.support, "collectors": deck.collector}
    if stiff := [name for name, member in members.items() if not (member and member.I)]:
        text = (
            f"The {', '.join(stiff)} are stiff in plan ({INERTIA(STIFF_INERTIA)}), which spreads the slip over all "
            "the sidelaps. Flexible supports let it gather in one, for less strength and less ductility."
        )
        notes.append(Note("assumption", text))
    return tuple(notes)
