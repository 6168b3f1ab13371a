"""Elements as data. Each lists its own OpenSees arguments, and refuses what would crash or mislead OpenSees."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from coldframe.builders.nodes import ROTATIONS, TRANSLATIONS, Dof, Node
from coldframe.builders.signals import Signal
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law

Vector = tuple[float, float, float]
SHORTEST = 1e-6  # mm; closer nodes are at the same point


def unit_cross(a: Vector, b: Vector) -> Vector:
    x, y, z = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    size = math.hypot(x, y, z)
    return x / size, y / size, z / size


@dataclass(frozen=True)
class Definition:
    """Something that OpenSees defines under a tag for elements to use, such as a transformation."""

    command: str
    type: str
    arguments: tuple[object, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Element(ABC):
    name: str
    nodes: tuple[Node, ...]

    @abstractmethod
    def arguments(self) -> tuple[object, ...]:
        """The OpenSees type, then what follows the tag. A node, law or definition among them stands for its tag."""

    def stiffens(self) -> Iterable[tuple[Node, Dof]]:
        """The directions to which this element gives stiffness."""
        return ((node, dof) for node in self.nodes for dof in node.dofs)

    def softened(self, factor: float, flexural: float = 1.0) -> "Element":
        """With its stiffness times `factor` and its bending stiffness times `flexural` too; strength is kept."""
        raise InputError(f"direct analysis cannot reduce the stiffness of '{self.name}'. Turn it off.")

    def response(self, quantity: str, entry: int = 0) -> Signal:
        return Signal.read("eleResponse", self, quantity, entry=entry)

    @property
    def length(self) -> float:
        return math.dist(self.nodes[0].point, self.nodes[-1].point)

    @property
    def axis(self) -> Vector:
        """The unit vector from the first node to the last."""
        x, y, *z = (
            (end - start) / self.length for start, end in zip(self.nodes[0].point, self.nodes[-1].point, strict=True)
        )
        return x, y, z[0] if z else 0.0

    def refuse(self, condition: object, cause: str) -> None:
        if condition:
            raise InputError(f"element '{self.name}' {cause}.")

    def _check_pair(self) -> None:
        self.refuse(len(set(self.nodes)) != 2, "needs two different nodes")
        self.refuse(self.nodes[0].dofs != self.nodes[1].dofs, "joins nodes with different directions")
        self.refuse("warp" in self.nodes[0].dofs, "cannot join warping nodes; tie a six-direction twin to each")

    def _along(self, vector: Iterable[float], dofs: tuple[Dof, ...]) -> Iterable[tuple[Node, Dof]]:
        return [(node, dof) for dof, part in zip(dofs, vector, strict=True) if abs(part) > 1e-9 for node in self.nodes]


@dataclass(frozen=True, eq=False, kw_only=True)
class Link(Element):
    """Uncoupled springs between two nodes at one point, stretched by the second node's movement less the first's."""

    laws: Mapping[Dof, Law]  # by local direction
    x: Vector = (1.0, 0.0, 0.0)
    y: Vector | None = None  # by default a quarter turn from x about the global z axis
    damped: bool = True  # takes stiffness-proportional damping; turn off for springs that stand for rigid parts

    def __post_init__(self) -> None:
        self._check_pair()
        self.refuse(self.length > SHORTEST, "needs its nodes at the same point")
        self.refuse(not self.laws, "has no springs")
        self.refuse(np.linalg.norm(np.cross(self.x, self._y)) < 1e-9, "has parallel axes")
        for dof in self.laws:
            self.nodes[0].index(dof)

    @property
    def _y(self) -> Vector:
        return self.y or (-self.x[1], self.x[0], 0.0)

    def arguments(self) -> tuple[object, ...]:
        directions = (self.nodes[0].index(dof) + 1 for dof in self.laws)
        turned = self.x != (1, 0, 0) or self.y
        orientation = ("-orient", *map(float, (*self.x, *self._y))) if turned else ()
        materials = ("-mat", *self.laws.values(), "-dir", *directions)
        return ("zeroLength", *self.nodes, *materials, "-doRayleigh", int(self.damped), *orientation)

    def stiffens(self) -> Iterable[tuple[Node, Dof]]:
        for dof in self.laws:
            yield from self._along(self.local_axis(dof), ROTATIONS if dof in ROTATIONS else TRANSLATIONS)

    def local_axis(self, dof: Dof) -> Vector:
        """The unit vector along which a spring stretches, or about which it turns."""
        z = unit_cross(self.x, self._y)
        y = unit_cross(z, self.x)
        return {"x": unit_cross(y, z), "y": y, "z": z}[dof[-1]]

    def softened(self, factor: float, flexural: float = 1.0) -> "Link":
        return replace(self, laws={dof: law.scaled(displacement=1 / factor) for dof, law in self.laws.items()})

    def force(self, dof: Dof) -> Signal:
        return self.response("basicForce", list(self.laws).index(dof))

    def deformation(self, dof: Dof) -> Signal:
        if not any(law.removal_limits for law in self.laws.values()):
            return self.response("deformation", list(self.laws).index(dof))
        # OpenSees holds a removed spring's own deformation at its last intact value.
        (first, last), dofs = self.nodes, ROTATIONS if dof in ROTATIONS else TRANSLATIONS
        parts = ((along, part) for along, part in zip(dofs, self.local_axis(dof), strict=True) if along in first.dofs)
        return sum(((last.displacement(along) - first.displacement(along)) * part for along, part in parts), Signal())


@dataclass(frozen=True, eq=False, kw_only=True)
class Truss(Element):
    """A bar whose law relates its axial force to its change in length, tension positive."""

    law: Law
    corotational: bool = False
    damped: bool = True

    def __post_init__(self) -> None:
        self._check_pair()
        self.refuse(self.length < SHORTEST, "has no length")

    def arguments(self) -> tuple[object, ...]:
        # With a unit area the stress is the force, and the strain is the stretch over the length.
        law = self.law.scaled(displacement=1 / self.length)
        return ("corotTruss" if self.corotational else "Truss", *self.nodes, 1.0, law, "-doRayleigh", int(self.damped))

    def stiffens(self) -> Iterable[tuple[Node, Dof]]:
        return self._along(self.axis, TRANSLATIONS)

    def softened(self, factor: float, flexural: float = 1.0) -> "Truss":
        return replace(self, law=self.law.scaled(displacement=1 / factor))

    def tension(self) -> Signal:
        return self.response("axialForce")


@dataclass(frozen=True, eq=False, kw_only=True)
class Beam(Element):
    """An elastic beam-column. `Iz` bends it in a plane model; one in space needs the rest too."""

    E: float
    A: float
    Iz: float
    Iy: float = 0.0
    G: float = 0.0
    J: float = 0.0
    xz: Vector = (0.0, 0.0, 1.0)  # a vector in the local x-z plane
    geometry: Literal["Linear", "PDelta", "Corotational"] = "Linear"

    def __post_init__(self) -> None:
        self._check_pair()
        self.refuse("rz" not in self.nodes[0].dofs, "needs nodes that can rotate")
        self._check_beam()

    def _check_beam(self) -> None:
        self.refuse(self.length < SHORTEST, "has no length")
        self.refuse(not all(value > 0 for value in self._properties), "needs section properties above zero")
        self.refuse(np.linalg.norm(np.cross(self.axis, self.xz)) < 1e-6, "is parallel to its xz vector")

    @property
    def _in_space(self) -> bool:
        return len(self.nodes[0].point) == 3

    @property
    def _properties(self) -> tuple[float, ...]:
        values = (self.A, self.E, self.G, self.J, self.Iy, self.Iz) if self._in_space else (self.A, self.E, self.Iz)
        return tuple(map(float, values))

    def arguments(self) -> tuple[object, ...]:
        transformation = Definition("geomTransf", self.geometry, tuple(map(float, self.xz)) if self._in_space else ())
        return ("elasticBeamColumn", *self.nodes, *self._properties, transformation)

    def softened(self, factor: float, flexural: float = 1.0) -> "Beam":
        return replace(self, E=self.E * factor, G=self.G * factor, Iz=self.Iz * flexural, Iy=self.Iy * flexural)

    def force(self, dof: Dof, end: Literal[0, 1] = 0) -> Signal:
        """The force or moment of a node on this beam, in local axes. `force("x", 0)` is the compression."""
        return self.response("localForce", end * len(self.nodes[0].dofs) + self.nodes[0].index(dof))
