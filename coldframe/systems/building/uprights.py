"""A stack of walls as elements: in each storey a rocking spring, then one element that racks and bends."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from coldframe.builders.elements import Link, Vector
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.shear_link import ShearLink
from coldframe.builders.signals import Signal
from coldframe.connections.anchors import TRACE
from coldframe.hysteresis.laws.basic import Elastic, Law
from coldframe.systems.building.floors import Floors
from coldframe.systems.building.gravity import Gravity, Load
from coldframe.systems.building.stacks import Stack, Tier, misplaced
from coldframe.systems.building.storeys import Point


@dataclass(frozen=True, kw_only=True)
class Upright:
    """A tier in the model. Its signals are those of one wall, however many it stands for."""

    tier: Tier
    count: int
    name: str
    point: Point  # in the model
    shear: Signal
    racking: Signal
    chord_forces: Mapping[str, Signal] = field(default_factory=dict)  # of overturning, where they can be greatest
    above: tuple[Tier, ...] = ()  # those whose gravity and overturning it carries, from its own up
    misplaced: str = ""  # what is wrong with where it stands
    uplifts: tuple[Signal, ...] = ()  # of the left and the right hold-down, where each is modelled
    clamp: Loads = field(default_factory=dict)  # what a unit gravity load on each chord does to the hold-downs
    nudge: Loads = field(default_factory=dict)  # a trace of overturning, to be held with gravity

    @property
    def has_gravity(self) -> bool:
        return any(tier.has_gravity for tier in self.above)

    @property
    def line_load(self) -> float:
        """The dead load per length on this wall and those above it."""
        return sum(tier.panel.line_load for tier in self.above if tier.panel)

    def chord_gravity(self, gravity: Gravity[Load]) -> list[Load]:
        """On the left and the right chord."""
        shared = [gravity.floors[tier.storey] * tier.chord_share for tier in self.above if tier.chord_share]
        return [sum(shared, gravity.dead * sum(tier.chord_loads[side] for tier in self.above)) for side in (0, 1)]

    def stud_gravity(self, gravity: Gravity[Load]) -> Load:
        """On the field stud that carries most."""
        return gravity.dead * (self.line_load * (self.tier.panel.stud_width if self.tier.panel else 0.0))


class Erector:
    """Builds one stack. Its nodes turn only about the global axis that is nearest to its plane's normal."""

    def __init__(self, floors: Floors, stack: Stack, point: Point, names: Sequence[str], clamped: bool) -> None:
        self.floors, self.stack, self.point, self.names, self.clamped = floors, stack, point, names, clamped
        x, y = stack.tiers[0].placed.heading
        self.along: Vector = (x, y, 0.0)
        normal: dict[Dof, float] = {"rz": 1.0} if floors.model.dimensions == 2 else {"ry": x, "rx": -y}
        self.turn, self.sense = max(normal.items(), key=lambda item: abs(item[1]))

    def erect(self) -> Iterator[Upright]:
        tiers = self.stack.tiers
        seat = self._node(tiers[0].storey, f"{self.names[0]}, seat", turns=False, raised=not tiers[0].panel)
        for index, (tier, name) in enumerate(zip(tiers, self.names, strict=True)):
            head = self._node(tier.storey + 1, f"{name}, head", turns=tier.panel is not None)
            if tier.panel:
                wall = self._wall(tiers[index:], name, seat, head)
                yield replace(wall, misplaced=misplaced(tier, tiers[index - 1] if index else None))
            else:
                yield self._spring(tier, name, seat, head)
            seat = head

    def _spring(self, tier: Tier, name: str, seat: Node, head: Node) -> Upright:
        """With nothing to overturn, a spring of no length will do, and costs half as much to run."""
        count = self.stack.count
        link = Link(name=name, nodes=(seat, head), laws={"x": tier.racking.scaled(force=count)}, x=self.along)
        self.floors.model.add(link)
        shear, racking = link.force("x") / count, link.deformation("x")
        return Upright(tier=tier, count=count, name=name, point=self.point, shear=shear, racking=racking)

    def _wall(self, tiers: Sequence[Tier], name: str, seat: Node, head: Node) -> Upright:
        """The first of `tiers`, on which the others stand."""
        tier, panel, count = tiers[0], tiers[0].panel, self.stack.count
        assert panel
        has_gravity = any(above.has_gravity for above in tiers)
        foot, clamp, uplifts = self._anchored(tier, name, seat, self.clamped and has_gravity)
        nonlinear = panel.hold_down and not isinstance(panel.hold_down, Elastic)
        link = ShearLink(
            name=name, nodes=(foot, head), shear=tier.racking.scaled(force=count), direction=self.along,
            bending=Elastic(count * panel.chord_stiffness * panel.length**2 / (2 * panel.height)),
            hinge=panel.height / (2 * self.floors.storeys[tier.storey].height),
        )  # fmt: skip
        self.floors.model.add(link)
        ends = {"base": 0.0, "top": panel.height} if tiers[1:] else {"base": 0.0}
        return Upright(
            tier=tier, count=count, name=name, point=self.point, shear=link.force() / count, racking=link.deformation(),
            chord_forces={end: link.moment(height) / (count * panel.length) for end, height in ends.items()},
            above=tuple(tiers), uplifts=uplifts, clamp=clamp,
            nudge={(foot, self.turn): TRACE * count * panel.length * self.sense} if nonlinear else {},
        )  # fmt: skip

    def _node(self, level: int, name: str, turns: bool = True, raised: bool = False) -> Node:
        return self.floors.node(level, name, self.point, self.turn if turns else None, self.along[:2], raised)

    def _anchored(self, tier: Tier, name: str, seat: Node, clamped: bool) -> tuple[Node, Loads, tuple[Signal, ...]]:
        """The node on which the wall stands, above its hold-downs; with `Upright.clamp` and `Upright.uplifts`."""
        law = tier.panel.hold_down if tier.panel else None
        if law is None:
            return seat, {}, ()
        moment = self.stack.count * tier.length
        foot = self._node(tier.storey, f"{name}, foot")
        if isinstance(law, Elastic) and not clamped:
            # One chord lifts while the other bears, whichever way the wall leans: together they are linear.
            bearing = law.slope if law.compression_slope is None else law.compression_slope
            rocking = Elastic(moment * tier.length / (1 / law.slope + 1 / bearing))
            self._rocker(f"{name}, hold-downs", seat, foot, rocking)
            return foot, {}, ()
        # The wall's rotation is the difference of two uplifts over its length, so the hold-downs act in series.
        between = self._node(tier.storey, f"{name}, between hold-downs")
        turning = law.scaled(force=moment, displacement=1 / tier.length)
        uplifts = tuple(
            self._rocker(f"{name}, {side} hold-down", node, between, turning).deformation("rz") * tier.length
            for side, node in (("left", seat), ("right", foot))
        )
        weights = {seat: 1, between: -2, foot: 1} if clamped else {}
        return foot, {(node, self.turn): weight * moment * self.sense for node, weight in weights.items()}, uplifts

    def _rocker(self, name: str, first: Node, second: Node, law: Law) -> Link:
        link = Link(name=name, nodes=(first, second), laws={"rz": law})
        model = self.floors.model
        return model.add(replace(link, x=(0, 0, 1), y=self.along) if model.dimensions == 3 else link)
