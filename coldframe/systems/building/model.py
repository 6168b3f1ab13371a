"""A building's model, put together from its floors, stacks and leaning columns."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from coldframe.builders.nodes import Dof, Loads, combined
from coldframe.systems.building.floors import Floors
from coldframe.systems.building.gravity import Gravity, HeldGravity, LeaningColumns
from coldframe.systems.building.stacks import Stack
from coldframe.systems.building.storeys import Point
from coldframe.systems.building.uprights import Erector
from coldframe.systems.system import Axis
from coldframe.units import Array

_GAP = 900.0  # mm between the stacks of a planar model, where their places change nothing


class BuildingModel:
    def __init__(
        self, floors: Floors, stacks: Sequence[Stack], leaning: LeaningColumns | HeldGravity, clamped: bool
    ) -> None:
        self.floors, self.model, self.leaning = floors, floors.model, leaning
        erectors = (
            Erector(floors, stack, point, names, clamped)
            for stack, point, names in zip(stacks, self._points(stacks), _names(stacks), strict=True)
        )
        self.uprights = sorted((each for e in erectors for each in e.erect()), key=lambda each: each.tier.storey)

    def gravity(self, gravity: Gravity[float]) -> Loads:
        clamps = ((max(upright.chord_gravity(gravity)), upright.clamp) for upright in self.uprights)
        nudges = ((1, upright.nudge) for upright in self.uprights)
        return combined((1, self.leaning.loads(gravity)), *clamps, *nudges)

    def lateral(self, dof: Dof, forces: Array, shifts: Array | float = 0.0) -> Loads:
        """A force at each floor's mass centre, or moved across from it by a share of the plan's size."""
        floors = enumerate(zip(forces, np.broadcast_to(shifts, len(forces)), strict=True), 1)
        return combined(*((force, self.floors.inertia(level, dof, shift)) for level, (force, shift) in floors))

    def axis(self, dof: Dof) -> Axis:
        floors, levels = self.floors, self.floors.centres
        return Axis(
            control=levels[len(levels)],
            height=floors.elevations[-1],
            drifts={f"storey {level}": floors.drift(level, dof, floors.mass_centre(level)) for level in levels},
            edge_drifts={
                f"storey {level}, {edge} edge": floors.drift(level, dof, point)
                for level in levels
                for edge, point in floors.edges(dof).items()
            },
            floors={f"floor {level}": node for level, node in levels.items()},
        )

    def _points(self, stacks: Sequence[Stack]) -> list[Point]:
        if self.model.dimensions == 3:
            return [stack.tiers[0].at for stack in stacks]
        points, ends = [], [0.0] * len(self.floors.storeys)
        for stack in stacks:
            width = max(tier.length for tier in stack.tiers)
            start = _GAP + max(ends[tier.storey] for tier in stack.tiers)
            points.append((start + width / 2, 0.0))
            for tier in stack.tiers:
                ends[tier.storey] = start + width
        return points


def _names(stacks: Sequence[Stack]) -> list[list[str]]:
    """Walls of one name and storey differ by what stands on them or under them; then their stack is named too."""
    names = [[f"storey {tier.storey + 1} {tier.name}" for tier in stack.tiers] for stack in stacks]
    uses = Counter(name for stack in names for name in stack)
    return [
        [name if uses[name] == 1 else f"{name} (stack {number})" for name in stack]
        for number, stack in enumerate(names, 1)
    ]
