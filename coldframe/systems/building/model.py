"""A building's model, put together from its floors, stacks and leaning columns."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from coldframe.builders.nodes import Dof, Loads, combined
from coldframe.builders.signals import Signal
from coldframe.results import Check, Result, Table
from coldframe.systems.building.floors import Floors
from coldframe.systems.building.gravity import HeldGravity, LeaningColumns
from coldframe.systems.building.stacks import Stack
from coldframe.systems.building.storeys import Point
from coldframe.systems.building.uprights import Erector, Upright
from coldframe.systems.system import Axis, Observer, Response, Station
from coldframe.units import FORCE, LINE_LOAD, Array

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

    def gravity(self, floor_loads: Sequence[float]) -> Loads:
        clamps = ((upright.chord_gravity(floor_loads), upright.clamp) for upright in self.uprights)
        nudges = ((1, upright.nudge) for upright in self.uprights)
        return combined((1, self.leaning.loads(floor_loads)), *clamps, *nudges)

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

    def stations(self) -> Iterator[Station]:
        for upright in self.uprights:
            if upright.tier.panel and (strength := upright.tier.panel.chord):
                gravity = self._chord_gravity(upright)
                for end, force in upright.chord_forces.items():
                    for side, sign in (("left", -1), ("right", 1)):
                        member = f"{upright.name}, {side} chord"
                        yield Station(member=member, strength=strength, where=end, axial=gravity + force * sign)

    def observer(self) -> Observer:
        signals = [
            signal for each in self.uprights for signal in (*self._watched(each).values(), self._chord_gravity(each))
        ]
        shear_flows = (flow for level in self.floors.centres for flow in self.floors.shear_flows(level))
        return Observer((*signals, *shear_flows), self._report)

    def _report(self, response: Response) -> Result:
        rows = []
        for upright in self.uprights:
            peak = {key: np.abs(response.history[signal]).max() for key, signal in self._watched(upright).items()}
            row = {"wall": upright.name, "count": upright.count, "peak_shear": FORCE(peak["shear"])}
            row |= {"drift_ratio": float(peak["drift"]), "racking_ratio": float(peak["racking"])}
            rows.append(row | ({"overturning_force": FORCE(peak["base"])} if "base" in peak else {}))
        checks = tuple(check for upright in self.uprights for check in self._hold_downs(upright, response))
        return Result(tables={"walls": Table.from_rows(rows)}, checks=checks) | self._diaphragms(response)

    def _hold_downs(self, upright: Upright, response: Response) -> list[Check]:
        if not upright.tier.panel:
            return []
        overturning, gravity = upright.chord_forces["base"], self._chord_gravity(upright)
        tensions = (response.history[overturning * side - gravity] for side in (1, -1))
        return upright.hold_down_checks([(max(pull.max(), 0), response.when(int(pull.argmax()))) for pull in tensions])

    def _diaphragms(self, response: Response) -> Result:
        peaks = [
            max((np.abs(response.history[flow]).max() for flow in self.floors.shear_flows(level)), default=None)
            for level in self.floors.centres
        ]
        return Result() if None in peaks else Result(values={"peak_diaphragm_shears": LINE_LOAD.each(peaks)})

    def _watched(self, upright: Upright) -> dict[str, Signal]:
        level, along = upright.tier.storey + 1, zip(self.floors.directions, upright.tier.placed.heading, strict=False)
        return {
            "shear": upright.shear,
            "drift": sum((self.floors.drift(level, dof, upright.point) * part for dof, part in along), Signal()),
            "racking": upright.racking / self.floors.storeys[level - 1].height,
            **upright.chord_forces,
        }

    def _chord_gravity(self, upright: Upright) -> Signal:
        shares = upright.chord_shares.items()
        return sum((self.leaning.floor_load(storey) * share for storey, share in shares), Signal())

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
