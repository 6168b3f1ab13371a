"""A bay as warping beams in OpenSees. The model's x runs along the purlins, y upslope and z normal to the roof."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from coldframe.builders.elements import Beam, Link
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import History, Signal
from coldframe.builders.warping import End, WarpingBeam, twin
from coldframe.capacity.s100.dsm import E, G
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.cross_section import CrossSection
from coldframe.systems.purlin.state import FrameState
from coldframe.units import Array

_ENDS: tuple[End, End] = (0, 1)
_ALL_BUT_SWAY: tuple[Dof, ...] = ("x", "z", "rx", "ry", "rz")


class _Line:
    """One purlin: its axis, a stiff arm from each node up to the sheeting, and one down to each seat."""

    def __init__(self, bay: Bay, model: Model, name: str, y: float) -> None:
        self.bay, self.model, self.name = bay, model, name
        self.axis = [model.node(f"{name} {at}", x, y, 0, directions=7) for at, x in enumerate(bay.points)]
        self.twins = [twin(model, node) for node in self.axis]
        self.beams = [
            self._beam(pair, cross_section)
            for pair, cross_section in zip(pairwise(self.axis), bay.cross_sections, strict=True)
        ]
        self.tops = [self._arm(node, "top", bay.load_point) for node in self.twins]
        self.seats = [self._arm(self.twins[bay.node_at(at)], "seat", bay.seat) for at in bay.supports]
        for seat in self.seats:
            model.fix(seat, "y", "z")
        model.fix(self.axis[0], "x")  # the rest slide: held at both ends, a purlin would carry load as a cable
        if bay.ends == "fixed":
            model.fix(self.axis[0], "ry", "rz", "warp")
            model.fix(self.axis[-1], "ry", "rz", "warp")
        for node, stiffness in zip(self.twins, bay.twist_springs, strict=True):
            _to_ground(model, node, "rx", stiffness)

    def _beam(self, nodes: tuple[Node, Node], cross_section: CrossSection) -> WarpingBeam:
        angle, major, minor = cross_section.principal
        sizes = {"A": cross_section.A, "J": cross_section.J, "Iy": major, "Iz": minor, "Cw": cross_section.Cw}
        xz = (0.0, -math.sin(angle), math.cos(angle))
        return self.model.add(WarpingBeam(name=nodes[1].name, nodes=nodes, E=E, G=G, xz=xz, **sizes))  # type: ignore[arg-type]

    def _arm(self, root: Node, word: str, offset: tuple[float, float]) -> Node:
        x, y, z = root.point
        tip = self.model.node(root.name.replace("twin", word), x, y + offset[0], z + offset[1])
        p = self.bay.section.properties
        self.model.add(
            Beam(
                name=tip.name, nodes=(root, tip), E=E, G=G, A=10 * p.A, Iz=10 * p.Ix, Iy=p.Ix, J=p.Ix,
                xz=(1.0, 0.0, 0.0), geometry="Corotational",
            )
        )  # fmt: skip
        return tip

    def forces(self) -> Iterator[list[list[Signal]]]:
        """Mx, My and the bimoment at the ends of each beam, from its principal moments."""
        for beam in self.beams:
            sin, cos = -beam.xz[1], beam.xz[2]
            moments = [(beam.moment("ry", end), beam.moment("rz", end), beam.bimoment(end)) for end in _ENDS]
            yield [[sin * minor - cos * major, sin * major + cos * minor, B] for major, minor, B in moments]


def _to_ground(model: Model, node: Node, dof: Dof, stiffness: float) -> Signal:
    """Add a spring, and return the force that the node puts on it."""
    if not stiffness:
        return Signal()
    ground = model.node(f"{node.name} ground", *node.point)
    model.fix(ground)
    laws = {dof: Elastic(float(stiffness))}
    return model.add(Link(name=f"{node.name} spring", nodes=(ground, node), laws=laws)).force(dof)


class BayModel:
    """The model of a bay, and the reading of its state from an analysis."""

    def __init__(self, bay: Bay) -> None:
        self.bay, self.model = bay, Model(3, solver="UmfPack", tolerance=1e-5)
        self.lines = [_Line(bay, self.model, name, at * bay.spacing) for at, name in enumerate(bay.purlin_names())]
        anchorage, flows = self._add_sheeting()
        braced = [bay.node_at(position) for position in bay.brace_positions]
        torques, shears = self._add_torsion_braces(braced)
        lateral = bay.finite(bay.brace_lateral)
        self.signals: dict[str, Any] = {
            "forces": [list(line.forces()) for line in self.lines],
            "sway": [[node.displacement("y") for node in line.tops] for line in self.lines],
            "twist": [[node.displacement("rx") for node in line.axis] for line in self.lines],
            "sag": [[-node.displacement("z") for node in line.axis] for line in self.lines],
            "reactions": [[seat.reaction("z") for seat in line.seats] for line in self.lines],
            "brace_torques": torques,
            "brace_shears": shears,
            "brace_pulls": [
                [_to_ground(self.model, line.twins[at], "y", lateral) for at in braced] for line in self.lines
            ],
            "anchorage": anchorage,
            "sheet_flows": flows,
        }

    def _add_sheeting(self) -> tuple[list[Signal], list[Signal]]:
        """One shear panel that cannot stretch along the slope. Returns its anchors' forces, and its shear flows."""
        bay, model = self.bay, self.model
        sheet = [model.node(f"sheet {at}", *top.point) for at, top in enumerate(self.lines[0].tops)]
        supports = [bay.node_at(position) for position in bay.supports]
        for at, (node, length) in enumerate(zip(sheet, bay.tributary, strict=True)):
            model.fix(node, *_ALL_BUT_SWAY)
            for line in self.lines:  # the anchors hold the purlins themselves, however the clips slip
                model.tie(node, line.tops[at] if at in supports else self._clip(line.tops[at], length), "y")
        flows = [Signal()]
        for start, end in pairwise(sheet) if bay.diaphragm_stiffness else ():
            length = end.point[0] - start.point[0]
            stiffness = bay.purlins * bay.finite(bay.diaphragm_stiffness * bay.spacing / length)
            # A beam whose ends cannot turn is a shear spring of 12EI/L³.
            beam = Beam(name=end.name, nodes=(start, end), E=E, G=G, A=1, J=1, Iy=1, Iz=stiffness * length**3 / 12 / E)
            flows.append(model.add(beam).force("y", 0) / (bay.purlins * bay.spacing))
        anchor = bay.purlins * bay.finite(bay.anchor_stiffness / bay.purlins)
        return [_to_ground(model, sheet[at], "y", anchor) for at in supports], flows

    def _clip(self, top: Node, length: float) -> Node:
        """The node that moves with the sheeting."""
        if self.bay.clip_stiffness == math.inf:
            return top
        head = self.model.node(top.name.replace("top", "clip"), *top.point)
        self.model.fix(head, *_ALL_BUT_SWAY)
        slip = Elastic(self.bay.finite(self.bay.clip_stiffness * length))
        self.model.add(Link(name=head.name, nodes=(head, top), laws={"y": slip}))
        return head

    def _add_torsion_braces(self, braced: list[int]) -> tuple[list[list[Signal]], list[list[Signal]]]:
        """Returns the torque and the downward force on each purlin at each brace line."""
        bay = self.bay
        stiffness = bay.finite(bay.brace_torsion, rotational=True)
        torques, shears = ([[Signal() for _ in braced] for _ in self.lines] for _ in range(2))
        if bay.purlins == 1:
            return [[-_to_ground(self.model, self.lines[0].twins[at], "rx", stiffness) for at in braced]], shears
        for first in bay.braced_pairs if stiffness else ():
            for number, at in enumerate(braced):
                # It bends only in the plane of the cross-section, so that it cannot stiffen the bay in plan.
                brace = Beam(
                    name=f"brace {number + 1} from {self.lines[first].name}",
                    nodes=(self.lines[first].twins[at], self.lines[first + 1].twins[at]),
                    E=E, G=G, A=bay.section.properties.A, J=1e-3, Iz=1e-3, Iy=stiffness * bay.spacing / (6 * E),
                )  # fmt: skip
                self.model.add(brace)
                for end in _ENDS:  # the brace's own y axis is the model's −x
                    torques[first + end][number] += brace.force("ry", end)
                    shears[first + end][number] += brace.force("z", end)
        return torques, shears

    def loads(self, load: float) -> Loads:
        """For a line load on every purlin."""
        along: dict[Dof, float] = dict(zip(("y", "z", "rx"), self.bay.components(load), strict=True))
        return {
            (top, dof): part * length
            for line in self.lines
            for top, length in zip(line.tops, self.bay.tributary, strict=True)
            for dof, part in along.items()
        }

    def outputs(self) -> dict[str, Signal]:
        """For an exported script: each purlin at its mid-spans and braces, and the anchors."""
        bay = self.bay
        found: dict[str, Signal] = {}
        for purlin, name in enumerate(bay.purlin_names()):
            for span, (start, end) in enumerate(pairwise(bay.supports), 1):
                at = bay.node_at((start + end) / 2)
                found |= {
                    f"{name} span {span} {key}": self.signals[key][purlin][at] for key in ("sway", "twist", "sag")
                }
                forces = zip(("Mx", "My", "bimoment"), self.signals["forces"][purlin][at][0], strict=True)
                found |= {f"{name} span {span} {key}": signal for key, signal in forces}
            found |= {f"{name} brace {at} torque": T for at, T in enumerate(self.signals["brace_torques"][purlin], 1)}
        return found | {f"anchorage {at}": force for at, force in enumerate(self.signals["anchorage"], 1)}

    def watched(self) -> tuple[Signal, ...]:
        return tuple(signal for group in self.signals.values() for signal in np.array(group, object).flat)

    def read(self, history: History) -> dict[str, Array]:
        """Each array of a state, with the steps of the analysis as a first index."""
        found = {}
        for name, group in self.signals.items():
            signals = np.array(group, object)
            steps = np.array([history[signal] for signal in signals.flat]).T
            found[name] = steps.reshape(len(history), *signals.shape)
        found["shears"] = self._shears(found["forces"][..., 0], found["reactions"])
        return found

    def _shears(self, moments: Array, reactions: Array) -> Array:
        """Nodal loads leave each beam the shear of its middle. The spread load gives those of its ends."""
        lengths = np.diff(self.bay.points)[:, None]
        load = reactions.sum(axis=(1, 2)) / (self.bay.purlins * self.bay.supports[-1])
        return np.asarray(np.diff(moments) / lengths + load[:, None, None, None] * lengths * [0.5, -0.5])

    def final_state(self, history: History) -> FrameState:
        return FrameState(**{name: steps[-1] for name, steps in self.read(history).items()})
