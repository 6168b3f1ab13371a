"""The floors' gravity loads, which lean on the lateral system and so give P-delta."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Generic, TypeVar

from coldframe.builders.elements import Beam, Link
from coldframe.builders.nodes import Loads, Node
from coldframe.builders.signals import Signal
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.systems.building.design import from_above
from coldframe.systems.building.floors import Floors
from coldframe.systems.building.storeys import Point

_AXIAL_STIFFNESS = 1e10  # N; the load in a column does not depend on it
Load = TypeVar("Load", float, Signal)


@dataclass(frozen=True)
class Gravity(Generic[Load]):
    """One combination of gravity loads, as numbers or as signals."""

    floors: Sequence[Load]  # on each floor
    dead: Load  # the factor on dead load, which walls' own `gravity` takes


def _shares(floors: Floors) -> dict[Point, list[float]]:
    """Where gravity leans, with the share of each floor's load.

    One point in a plane. In space, five that put the load at the mass centre with the spread of a uniform floor.
    """
    if floors.model.dimensions == 2:
        return {floors.middle: [1.0] * len(floors.storeys)}
    (x, y), centres = floors.middle, [floors.mass_centre(level) for level in floors.centres]
    corners = product((0.0, floors.plan[0]), (0.0, floors.plan[1]))
    return {floors.middle: [2 / 3] * len(centres)} | {
        (a, b): [1 / 12 + ((cx - x) / (a - x) + (cy - y) / (b - y)) / 4 for cx, cy in centres] for a, b in corners
    }


class LeaningColumns:
    """Carry whatever gravity loads are applied, as load combinations need."""

    def __init__(self, floors: Floors, p_delta: bool, gauged: bool) -> None:
        """If `gauged`, a spring apart carries 1 N of dead load, and so tells the factor on it."""
        self.floors, self.gauge = floors, None
        if gauged:
            up, name = floors.model.up, "gauge of the dead load's factor"
            ends = floors.node(0, name, floors.middle), floors.node(0, name, floors.middle, up)
            self.gauge = floors.model.add(Link(name=name, nodes=ends, laws={up: Elastic(_AXIAL_STIFFNESS)}))
        self.heads: list[dict[Node, float]] = [{} for _ in floors.storeys]  # with their shares of the floor's load
        self.beams: list[list[Beam]] = [[] for _ in floors.storeys]
        for number, (point, shares) in enumerate(_shares(floors).items(), 1):
            name = f"leaning column {number}"
            nodes = [floors.node(0, f"{name}, foot", point)]
            nodes += [floors.node(level, f"{name}, floor {level}", point, floors.model.up) for level in floors.centres]
            for storey, ends in enumerate(pairwise(nodes)):
                # Unit section properties leave it no lateral stiffness to speak of.
                beam = Beam(
                    name=f"{name}, storey {storey + 1}", nodes=ends, E=1, G=1, A=_AXIAL_STIFFNESS, Iz=1, Iy=1, J=1,
                    xz=(1, 0, 0), geometry="PDelta" if p_delta else "Linear",
                )  # fmt: skip
                self.beams[storey].append(floors.model.add(beam))
                self.heads[storey][ends[1]] = shares[storey]

    def loads(self, gravity: Gravity[float]) -> Loads:
        floors, up = zip(gravity.floors, self.heads, strict=True), self.floors.model.up
        loads = {(node, up): -load * share for load, heads in floors for node, share in heads.items()}
        return loads | ({(self.gauge.nodes[1], up): gravity.dead} if self.gauge else {})

    @property
    def acting(self) -> Gravity[Signal]:
        dead = self.gauge.force(self.floors.model.up) if self.gauge else Signal()
        return Gravity([self._floor_load(storey) for storey in range(len(self.beams))], dead)

    def _floor_load(self, storey: int) -> Signal:
        """The gravity load that is acting on the floor on top of a storey, whatever its load factors."""
        below, *above = (sum((b.force("x") for b in beams), Signal()) for beams in self.beams[storey : storey + 2])
        return below - above[0] if above else below


class HeldGravity:
    """Loads that never change act exactly as springs of stiffness −P/h, which run much faster than columns."""

    def __init__(self, floors: Floors, p_delta: bool, held: Gravity[float]) -> None:
        self.acting = Gravity([Signal(constant=load) for load in held.floors], Signal(constant=held.dead))
        for number, (point, shares) in enumerate(_shares(floors).items() if p_delta else (), 1):
            carried = from_above([load * share for load, share in zip(held.floors, shares, strict=True)])
            for below, (storey, load) in enumerate(zip(floors.storeys, carried, strict=True)):
                name = f"P-delta of storey {below + 1} at point {number}"
                nodes = floors.node(below, name, point, raised=True), floors.node(below + 1, name, point)
                laws = dict.fromkeys(floors.directions, Elastic(-load / storey.height))
                floors.model.add(Link(name=name, nodes=nodes, laws=laws))

    def loads(self, gravity: Gravity[float]) -> Loads:
        return {}
