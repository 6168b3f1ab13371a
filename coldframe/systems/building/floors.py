"""The floors of a building as nodes and masses: in a plane, rigid in plan, or flexible in shear."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise, product

import numpy as np

from coldframe.builders.elements import Beam, Truss
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import Signal
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, Law
from coldframe.systems.building.storeys import Point, Storey
from coldframe.units import GRAVITY, Array

_RIGID_PERIOD = 0.001  # s, of a floor's mass on one of the stiff parts that stand for rigid ones
_SAME_LINE = 0.002  # of the plan's size
_ACROSS: dict[Dof, int] = {"x": 1, "y": 0}  # the coordinate that tells apart the lines that run in a direction
_TURNS: dict[Dof, int] = {"x": -1, "y": 1}  # how such a line moves for each unit of twist and of that coordinate


class Floors(ABC):
    """Level 0 is the ground, and level n is the floor on top of storey n."""

    directions: tuple[Dof, ...]

    def __init__(self, model: Model, storeys: Sequence[Storey], plan: Point = (0.0, 0.0)) -> None:
        self.model, self.storeys, self.plan = model, storeys, plan
        self.elevations = [0.0, *accumulate(storey.height for storey in storeys)]
        self.middle = (plan[0] / 2, plan[1] / 2)
        self.centres: dict[int, Node] = {}  # by level
        self.panels: dict[int, list[Truss]] = {}

    def node(
        self, level: int, name: str, point: Point, free: Dof | None = None, along: Point = (1, 1), raised: bool = False
    ) -> Node:
        """A node that follows a floor in the directions in which `along` has a part. All others but `free` are held.

        A `raised` one lies at the height of the floor above.
        """
        node = self._new(level + raised, name, point)
        carried = [dof for dof, part in zip(self.directions, along, strict=False) if part and level]
        self.model.fix(node, *(dof for dof in node.dofs if dof != free and dof not in carried))
        for dof in carried:
            self.model.tie(self._line(level, dof, point), node, dof)
        return node

    def mass_centre(self, level: int) -> Point:
        return self.storeys[level - 1].mass_centre or self.middle

    def drift(self, level: int, dof: Dof, point: Point) -> Signal:
        """The drift ratio of the storey under a floor, at a point in plan."""
        below = self.displacement(level - 1, dof, point) if level > 1 else Signal()
        return (self.displacement(level, dof, point) - below) / self.storeys[level - 1].height

    def edges(self, dof: Dof) -> dict[str, Point]:
        """A point on each of the two edges that run in a direction. North is toward +y."""
        (x, y), (length, width) = self.middle, self.plan
        if self.model.dimensions == 2:
            return {}
        return {"south": (x, 0), "north": (x, width)} if dof == "x" else {"west": (0, y), "east": (length, y)}

    def shear_flows(self, level: int) -> list[Signal]:
        """The shear per length in each panel of a floor that has panels."""
        return [bar.tension() / bar.length for bar in self.panels.get(level, ())]

    @abstractmethod
    def displacement(self, level: int, dof: Dof, point: Point) -> Signal: ...

    @abstractmethod
    def inertia(self, level: int, dof: Dof, shift: float = 0.0) -> Loads:
        """A unit force spread like the mass, with its resultant moved across by a share of the plan's size."""

    @abstractmethod
    def _line(self, level: int, dof: Dof, point: Point) -> Node:
        """The node that leads a floor's line through a point, in the direction in which that line runs."""

    def _new(self, level: int, name: str, point: Point, directions: int | None = None) -> Node:
        return self.model.node(name, *point[: self.model.dimensions - 1], self.elevations[level], directions=directions)


class PlanarFloors(Floors):
    directions = ("x",)

    def __init__(self, storeys: Sequence[Storey]) -> None:
        super().__init__(Model(2), storeys)
        for level, storey in enumerate(storeys, 1):
            centre = self.centres[level] = self._new(level, f"floor {level}", self.middle)
            self.model.fix(centre, "y", "rz")
            self.model.add_mass(centre, storey.weight / GRAVITY, "x")

    def displacement(self, level: int, dof: Dof, point: Point) -> Signal:
        return self.centres[level].displacement(dof)

    def inertia(self, level: int, dof: Dof, shift: float = 0.0) -> Loads:
        return {(self.centres[level], dof): 1.0}

    def _line(self, level: int, dof: Dof, point: Point) -> Node:
        return self.centres[level]


class RigidFloors(Floors):
    """Each line of a floor hangs on a stiff arm from the mass centre.

    OpenSees's own rigid diaphragm needs the Transformation handler, under which modal damping comes out wrong. Arms are
    measured in radii of gyration, so a centre's rotation is the twist times that radius: at full length their
    rotational stiffness dwarfs all else, and the eigen solver returns false modes.
    """

    directions = ("x", "y")

    def __init__(self, storeys: Sequence[Storey], plan: Point) -> None:
        super().__init__(Model(3), storeys, plan)
        self._ends: dict[tuple[int, Dof, float], Node] = {}
        for level, storey in enumerate(storeys, 1):
            name = f"floor {level}, whose rotation is its twist times {self._radius(level):.0f} mm"
            centre = self.centres[level] = self._new(level, name, self.mass_centre(level))
            self.model.fix(centre, "z", "rx", "ry")
            self.model.add_mass(centre, storey.weight / GRAVITY, "x", "y", "rz")

    def displacement(self, level: int, dof: Dof, point: Point) -> Signal:
        centre = self.centres[level]
        return centre.displacement(dof) + centre.displacement("rz") * (_TURNS[dof] * self._arm(level, dof, point))

    def inertia(self, level: int, dof: Dof, shift: float = 0.0) -> Loads:
        arm = shift * self.plan[_ACROSS[dof]] / self._radius(level)
        return {(self.centres[level], dof): 1.0, (self.centres[level], "rz"): _TURNS[dof] * arm}

    def _radius(self, level: int) -> float:
        return self.storeys[level - 1].radius_of_gyration or math.hypot(*self.plan) / math.sqrt(12)

    def _arm(self, level: int, dof: Dof, point: Point) -> float:
        return round((point[_ACROSS[dof]] - self.mass_centre(level)[_ACROSS[dof]]) / self._radius(level), 5)

    def _line(self, level: int, dof: Dof, point: Point) -> Node:
        centre, (x, y), arm = self.centres[level], self.mass_centre(level), self._arm(level, dof, point)
        if arm and (level, dof, arm) not in self._ends:
            name = f"floor {level}, arm to a line in {dof}"
            end = self._ends[level, dof, arm] = self._new(level, name, (x, y + arm) if dof == "x" else (x + arm, y))
            self.model.fix(end, "z", "rx", "ry")
            self.model.tie(centre, end, "y" if dof == "x" else "x", "rz")
            inertia = _rigid_stiffness(self.storeys[level - 1]) * abs(arm) ** 3 / 12
            self.model.add(Beam(name=name, nodes=(centre, end), E=1, G=1, A=1, Iz=inertia, Iy=1, J=1))
        return self._ends.get((level, dof, arm), centre)


class FlexibleFloors(Floors):
    """Each floor is a grid of shear panels between lines that do not stretch. Each line has one displacement."""

    directions: tuple[Dof, ...] = ("x", "y")

    def __init__(
        self, storeys: Sequence[Storey], plan: Point, laws: Sequence[Law | None], walls: dict[Dof, list[float]],
        divisions: int,
    ) -> None:  # fmt: skip
        """`laws` give each floor's shear per length against shear angle; `walls`, the lines that run each way."""
        super().__init__(Model(3), storeys, plan)
        self.lines = {dof: _lines(plan[_ACROSS[dof]], walls[dof], divisions) for dof in self.directions}
        self.leaders: dict[tuple[int, Dof], list[Node]] = {}
        for level, (storey, law) in enumerate(zip(storeys, laws, strict=True), 1):
            self._grid(level, law or Elastic(_rigid_stiffness(storey)))
            for dof in self.directions:
                shares = self.inertia(level, dof)
                if min(shares.values()) < 0:
                    raise InputError(
                        f"storey {level}: a flexible floor's mass varies linearly in plan, so its `mass_centre` must "
                        "lie within the middle third."
                    )
                for (node, _), share in shares.items():
                    self.model.add_mass(node, share * storey.weight / GRAVITY, dof)

    def displacement(self, level: int, dof: Dof, point: Point) -> Signal:
        return self._line(level, dof, point).displacement(dof)

    def inertia(self, level: int, dof: Dof, shift: float = 0.0) -> Loads:
        lines, size = self.lines[dof], self.plan[_ACROSS[dof]]
        uniform = np.diff(np.concatenate([[0], (lines[1:] + lines[:-1]) / 2, [size]])) / size
        arms = lines - uniform @ lines
        eccentricity = self.mass_centre(level)[_ACROSS[dof]] + shift * size - uniform @ lines
        shares = uniform * (1 + arms * eccentricity / (uniform @ arms**2))
        return {(node, dof): float(share) for node, share in zip(self.leaders[level, dof], shares, strict=True)}

    def _line(self, level: int, dof: Dof, point: Point) -> Node:
        return self.leaders[level, dof][self._nearest(dof, point)]

    def _nearest(self, dof: Dof, point: Point) -> int:
        return int(np.abs(self.lines[dof] - point[_ACROSS[dof]]).argmin())

    def _grid(self, level: int, law: Law) -> None:
        xs, ys = self.lines["y"], self.lines["x"]
        points = {(i, j): (x, y) for (i, x), (j, y) in product(enumerate(xs), enumerate(ys))}
        nodes = {(i, j): self._new(level, f"floor {level}, grid {i + 1}-{j + 1}", points[i, j], 3) for i, j in points}
        column, row = self._nearest("y", self.middle), self._nearest("x", self.middle)
        self.centres[level] = nodes[column, row]
        self.leaders[level, "x"] = [nodes[column, j] for j in range(len(ys))]
        self.leaders[level, "y"] = [nodes[i, row] for i in range(len(xs))]
        self.panels[level] = []
        for (i, j), node in nodes.items():
            self.model.fix(node, "z")
            self.model.tie(nodes[column, j], node, "x")
            self.model.tie(nodes[i, row], node, "y")
            if i and j:
                a, b = xs[i] - xs[i - 1], ys[j] - ys[j - 1]
                diagonal = math.hypot(a, b)
                bar = law.scaled(force=diagonal, displacement=a * b / diagonal)
                truss = Truss(name=f"floor {level}, panel {i}-{j}", nodes=(nodes[i - 1, j - 1], node), law=bar)
                self.panels[level].append(self.model.add(truss))


def _rigid_stiffness(storey: Storey) -> float:
    return storey.weight / GRAVITY * (2 * math.pi / _RIGID_PERIOD) ** 2


def _lines(size: float, walls: Iterable[float], divisions: int) -> Array:
    """Lines at the edges, the walls and the middle, and as many between as keep panels within a division."""
    kept = [0.0, size]
    for line in (*walls, size / 2):
        if min(abs(line - other) for other in kept) > _SAME_LINE * size:
            kept.append(line)
    gaps = [(a, b, math.ceil((b - a) / size * divisions - 1e-6)) for a, b in pairwise(sorted(kept))]
    return np.concatenate([*(np.linspace(a, b, count, endpoint=False) for a, b, count in gaps), [size]])
