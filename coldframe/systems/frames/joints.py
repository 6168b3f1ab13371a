"""The joints and supports of a frame, and their checks. A study supplies only the response."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np

from coldframe.builders.elements import Beam, Link
from coldframe.builders.model import Model
from coldframe.builders.nodes import Node
from coldframe.builders.signals import History, Signal
from coldframe.capacity.basis import DESIGN_BASES, Basis
from coldframe.connections.groups import FastenerGroup
from coldframe.connections.joints import Fixity
from coldframe.connections.strength import carried, checked_joint, design_strength
from coldframe.hysteresis.spring import Spring
from coldframe.results import Note, Result, Table, Unchecked
from coldframe.systems.system import Observer, Request, Response, with_gravity
from coldframe.units import FORCE, LENGTH, MOMENT, Array

End = tuple[Beam, Literal[0, 1]]
_ROUND_OFF = 1e-3  # N, or N·m
_BEYOND_PEAK = Note(
    "method",
    "A joint that has turned beyond its peak carries no more, so its demand is its peak moment times its turn over "
    "the turn at that peak.",
)


class JointForces(NamedTuple):
    """Sizes at each end, by rows, and at each step."""

    moment: Array
    shear: Array
    axial: Array


class Joints:
    """Joints that are alike, and are reported as one part: a portal's eaves, or those along a stud frame's rail."""

    def __init__(self, name: str, fixity: Fixity, request: Request) -> None:
        self.name, self.fixity, self.basis = name, fixity, request.basis
        self.spring = fixity if isinstance(fixity, Spring) else None
        self.law = request.followed(self.spring.law()) if self.spring else None
        self.ends: list[tuple[End, Signal]] = []  # each with its joint's turn

    def add(self, model: Model, node: Node, end: End, *others: End, mirrored: bool = False) -> None:
        """Join the end of a beam to a node. Forces are read there, and at the `others` that meet it."""
        follower = end[0].nodes[end[1]]
        model.tie(node, follower, "x", "y")
        turn = Signal()
        if self.law:
            law = self.law.mirrored() if mirrored else self.law
            link = Link(name=f"joint of {follower.name}", nodes=(node, follower), laws={"rz": law})
            turn = model.add(link).deformation("rz")
        elif self.fixity == "rigid":
            model.tie(node, follower, "rz")
        self.ends += [(each, turn) for each in (end, *others)]

    @property
    def observer(self) -> Observer:
        forces = [beam.force(dof, end) for (beam, end), _ in self.ends for dof in beam.nodes[end].dofs]
        return Observer((*forces, *(turn for _, turn in self.ends)), self._report)

    def moments(self, history: History) -> Array:
        return np.abs([history[beam.force("rz", end)] for (beam, end), _ in self.ends])

    def ratios(self, history: History) -> Array:
        """Of demand to strength at each step; zero where the joints have no strength."""
        return np.asarray(self._ratios(self._forces(history)).max(axis=0))

    @cached_property
    def _secant(self) -> float:
        """The slope to the peak of the law in the model; zero if it has none."""
        peaks = (self.law.peak, self.law.mirrored().peak) if self.law else ()
        return min((moment / turn for turn, moment in peaks if np.isfinite(turn)), default=0.0)

    def _forces(self, history: History, factor: float = 1.0, secant: float = 0.0) -> JointForces:
        turns = np.abs([history[turn] for _, turn in self.ends])
        moment = np.maximum(self.moments(history), secant * turns) * (self.fixity != "pinned")
        shear, axial = (np.abs([history[beam.force(dof, end)] for (beam, end), _ in self.ends]) for dof in ("y", "x"))
        sizes = ((moment, 1000 * _ROUND_OFF), (shear, _ROUND_OFF), (axial, _ROUND_OFF))
        forces = (np.where(force < least, 0.0, force) for force, least in sizes)
        return JointForces(*(with_gravity(force, force[:, :1], factor) for force in forces))

    def _ratios(self, forces: JointForces) -> Array:
        strength = design_strength(self.spring, self.basis) if self.spring else None
        return self._demands(forces) / strength.available if strength else np.zeros_like(forces.moment)

    def _demands(self, forces: JointForces) -> Array:
        """As moments: for a group, the moment alone that would load its worst fastener as much."""
        if not isinstance(group := self.spring, FastenerGroup):
            return forces.moment
        return np.asarray(group.greatest_force(*forces, oriented=False) / group.greatest_force(1, 0, 0))

    def _report(self, response: Response) -> Result:
        history, factor = response.history, response.demand_factor(self.basis)
        forces, demands = self._forces(history, factor), self._forces(history, factor, self._secant)
        found = replace(self._checked(forces, response), checks=self._checked(demands, response).checks)
        beyond = np.flatnonzero(self._ratios(demands).max(axis=0) > 1)
        if response.study == "static" or not len(beyond):
            return found
        if response.study == "time-history":
            return found | Result(notes=(_BEYOND_PEAK,))
        # A push is meant to yield the joints, so only the gravity load under it is a load to check them for.
        reason = (
            f"This study takes it past its strength, at {response.when(int(beyond[0]))}. A static study checks a load."
        )
        yielded = Unchecked(
            member=self.name, limit_state="design moment", reason=reason, demand=MOMENT(forces.moment.max())
        )
        at_rest = self._checked(JointForces(*(force[:, :1] for force in demands)), response)
        return Result(checks=at_rest.checks, unchecked=(yielded, *found.unchecked))

    def _checked(self, forces: JointForces, response: Response) -> Result:
        demands = self._demands(forces)
        worst = np.unravel_index(demands.argmax(), demands.shape)
        (beam, end), when = self.ends[worst[0]][0], response.when(int(worst[1]))
        M, V, N = (float(force.max()) for force in forces)
        if isinstance(self.spring, FastenerGroup):
            M, V, N = (float(force[worst]) for force in forces)
            found = self.spring.under(self.name, self.basis, M, N, V, oriented=False, when=when)
        elif self.spring:
            found = checked_joint(self.spring, self.name, M, V, N, self.basis, when)
        else:
            reason = 'A "rigid" joint has no strength. Give a `joint` with one, or describe its screws or bolts.'
            rigid = Unchecked(member=self.name, limit_state="moment", reason=reason, demand=MOMENT(M))
            found = Result(unchecked=(rigid,) * (self.fixity == "rigid")) | carried(self.name, V, N)
        return replace(found, checks=tuple(replace(check, where=place(beam.nodes[end])) for check in found.checks))


def beyond_the_study(request: Request) -> tuple[Unchecked, ...]:
    """What the design of a loaded frame needs, and this study does not do."""
    parts = {}
    if not request.direct_analysis:
        parts["sway imperfections"] = (
            "Members take K = 1 in the frame's plane, for which AISI S100-16 C1.1 needs notional loads and reduced "
            'stiffness. Use a static study with method = "opensees" and direct_analysis = true.'
        )
    if request.load is not None or not request.varies_gravity:
        parts["load combinations"] = "This study holds case D without factors. Give a static study the `combinations`."
    listed = (Unchecked(member="frame", limit_state=state, reason=reason) for state, reason in parts.items())
    return tuple(listed) if request.basis in DESIGN_BASES else ()


def place(node: Node) -> str:
    x, y = LENGTH.each(node.point)
    return f"x = {x}, y = {y}"


@dataclass(frozen=True)
class Support:
    """Where a frame stands on the ground: the nodes that are held there, and the moment of the ground on it."""

    name: str
    nodes: tuple[Node, ...]
    moment: Signal = field(default_factory=Signal)

    @property
    def reactions(self) -> tuple[Signal, Signal, Signal]:
        """Toward +x, upward and anticlockwise."""
        across, up = (sum((node.reaction(dof) for node in self.nodes), Signal()) for dof in ("x", "y"))
        return across, up, self.moment


def anchorage(supports: Sequence[Support], basis: Basis) -> Observer:
    """Lists the anchors and the foundation with the greatest reactions of any one support."""
    signals = tuple(signal for support in supports for signal in support.reactions)
    return Observer(signals, partial(_anchorage, supports, basis))


def _anchorage(supports: Sequence[Support], basis: Basis, response: Response) -> Result:
    read = [[response.history[signal] for signal in support.reactions] for support in supports]
    across, up, moment = np.moveaxis(
        with_gravity(np.array(read), np.array(read)[..., :1], response.demand_factor(basis)), 1, 0
    )
    demands = {
        ("anchors", "uplift"): FORCE(-up.min()),
        ("anchors", "shear"): FORCE(np.abs(across).max()),
        ("anchors", "moment"): MOMENT(np.abs(moment).max()),
        ("foundation", "bearing"): FORCE(up.max()),
    }
    reason = "Anchors, their hold in the concrete and the footings are not described. This is the most at one support."
    unchecked = tuple(
        Unchecked(member=member, limit_state=state, reason=reason, demand=demand)
        for (member, state), demand in demands.items()
        if demand > _ROUND_OFF
    )
    rows = [
        {"support": support.name, "under": response.when(0), "horizontal": FORCE(H[0]), "upward": FORCE(V[0]),
         "moment": MOMENT(M[0])}
        for support, H, V, M in zip(supports, across, up, moment, strict=True)
    ]  # fmt: skip
    return Result(
        unchecked=unchecked, tables={"reactions": Table.from_rows(rows)} if response.study == "static" else {}
    )
