"""The floors' gravity loads, which lean on the lateral system and so give P-delta."""

from collections.abc import Sequence
from itertools import pairwise, product

from coldframe.builders.elements import Beam, Link
from coldframe.builders.nodes import Loads, Node
from coldframe.builders.signals import Signal
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.systems.building.design import from_above
from coldframe.systems.building.floors import Floors
from coldframe.systems.building.storeys import Point

_AXIAL_STIFFNESS = 1e10  # N; the load in a column does not depend on it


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

    def __init__(self, floors: Floors, p_delta: bool) -> None:
        self.floors = floors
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

    def loads(self, floor_loads: Sequence[float]) -> Loads:
        floors = zip(floor_loads, self.heads, strict=True)
        return {(node, self.floors.model.up): -load * share for load, heads in floors for node, share in heads.items()}

    def floor_load(self, storey: int) -> Signal:
        """The gravity load that is acting on the floor on top of a storey, whatever its load factors."""
        below, *above = (sum((b.force("x") for b in beams), Signal()) for beams in self.beams[storey : storey + 2])
        return below - above[0] if above else below


class HeldGravity:
    """Loads that never change act exactly as springs of stiffness −P/h, which run much faster than columns."""

    def __init__(self, floors: Floors, p_delta: bool, floor_loads: Sequence[float]) -> None:
        self.floor_loads = floor_loads
        for number, (point, shares) in enumerate(_shares(floors).items() if p_delta else (), 1):
            carried = from_above([load * share for load, share in zip(floor_loads, shares, strict=True)])
            for below, (storey, load) in enumerate(zip(floors.storeys, carried, strict=True)):
                name = f"P-delta of storey {below + 1} at point {number}"
                nodes = floors.node(below, name, point, raised=True), floors.node(below + 1, name, point)
                laws = dict.fromkeys(floors.directions, Elastic(-load / storey.height))
                floors.model.add(Link(name=name, nodes=nodes, laws=laws))

    def loads(self, floor_loads: Sequence[float]) -> Loads:
        return {}

    def floor_load(self, storey: int) -> Signal:
        return Signal(constant=self.floor_loads[storey])
