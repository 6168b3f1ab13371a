"""An upright element that racks in one vertical plane: a storey's spring, or a wall between two floors."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from coldframe.builders.elements import SHORTEST, Element, Vector
from coldframe.builders.nodes import ROTATIONS, TRANSLATIONS, Dof, Node
from coldframe.builders.signals import Signal
from coldframe.hysteresis.laws.basic import Law


@dataclass(frozen=True, eq=False, kw_only=True)
class ShearLink(Element):
    """A shear spring, and optionally a bending spring, on rigid arms from a lower node to the one above it.

    Forces and deformations are positive when the top moves or leans toward `direction`. In a plane model,
    that is also the sense in which its nodes' rotations count, so they can be shared with springs but not with beams.
    """

    shear: Law
    bending: Law | None = None  # moment against the top's rotation less the bottom's
    direction: Vector = (1.0, 0.0, 0.0)  # horizontal
    hinge: float = 0.5  # the height of the springs, as a share of the length

    def __post_init__(self) -> None:
        self._check_pair()
        self.refuse("rz" not in self.nodes[0].dofs, "needs nodes that can rotate")
        self.refuse(self.length < SHORTEST, "has no length")
        self.refuse(self.axis[len(self.nodes[0].point) - 1] < 1 - 1e-12, "needs its second node above its first")

    def arguments(self) -> tuple[object, ...]:
        in_space = len(self.nodes[0].point) == 3
        springs = {2: self.shear} | ({6 if in_space else 3: self.bending} if self.bending else {})
        # In a plane OpenSees puts local y a quarter turn from local x, whatever it is told. So x must point down.
        axis = self.axis if in_space else (0.0, -self.direction[0], 0.0)
        return (
            "twoNodeLink", *self.nodes, "-mat", *springs.values(), "-dir", *springs, "-doRayleigh",
            "-shearDist", *[float(self.hinge)] * (1 + in_space), "-orient", *map(float, axis + self.direction),
        )  # fmt: skip

    def stiffens(self) -> Iterable[tuple[Node, Dof]]:
        x, y, _ = self.direction
        normal = (-y, x, 0.0) if len(self.nodes[0].point) == 3 else (0.0, 0.0, 1.0)
        return [*self._along(self.direction, TRANSLATIONS), *self._along(normal, ROTATIONS)]

    def softened(self, factor: float, flexural: float = 1.0) -> "ShearLink":
        bending = self.bending and self.bending.scaled(displacement=1 / (factor * flexural))
        return replace(self, shear=self.shear.scaled(displacement=1 / factor), bending=bending)

    def force(self) -> Signal:
        return self.response("basicForce")

    def deformation(self) -> Signal:
        """Of the shear spring."""
        return self.response("basicDeformation")

    def moment(self, height: float) -> Signal:
        """The overturning moment at a height above the lower node, if there is a bending spring."""
        return self.response("basicForce", 1) + self.force() * (self.hinge * self.length - height)
