"""A building's checks: each wall's load path, where it ends, and the floors that bring the load to it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coldframe.builders.signals import Signal
from coldframe.capacity.basis import Basis
from coldframe.results import Note, Result, Table, Unchecked
from coldframe.systems.building.diaphragm import Diaphragm
from coldframe.systems.building.gravity import Gravity
from coldframe.systems.building.model import BuildingModel
from coldframe.systems.building.results import BuildingResult
from coldframe.systems.building.uprights import Upright
from coldframe.systems.load_path import SIDES, WallForces, foundation, unfactored_gravity
from coldframe.systems.system import Observer, Response, Station, with_gravity
from coldframe.units import FORCE, LINE_LOAD, MOMENT, Quantity

_GRAVITY_FRAMING = Unchecked(
    member="gravity framing",
    limit_state="strength",
    reason="Joists, and the walls and columns that do not brace the building, are not described.",
)


@dataclass(frozen=True)
class BuildingChecks:
    frame: BuildingModel
    diaphragms: Sequence[Diaphragm]  # of each floor
    basis: Basis

    def stations(self) -> Iterator[Station]:
        for upright in self.frame.uprights:
            panel = upright.tier.panel
            if panel and panel.chord:
                gravities = upright.chord_gravity(self._gravity)
                for end, force in upright.chord_forces.items():
                    for side, gravity, sign in zip(SIDES, gravities, (-1, 1), strict=True):
                        member = f"{upright.name}, {side} chord"
                        yield Station(member=member, strength=panel.chord, where=end, axial=gravity + force * sign)
            if panel and panel.stud and panel.stud_width and upright.line_load:
                load = upright.stud_gravity(self._gravity)
                yield Station(member=f"{upright.name}, studs", strength=panel.stud, where="base", axial=load)

    def observer(self) -> Observer:
        floors = self.frame.floors
        signals = [
            signal
            for each in self.frame.uprights
            for signal in (*self._watched(each).values(), *each.chord_gravity(self._gravity), *each.uplifts)
        ]
        shear_flows = (flow for level in floors.centres for flow in floors.shear_flows(level))
        return Observer((*signals, *shear_flows), self._report)

    def wall(self, upright: Upright, forces: WallForces, compression: float) -> Result:
        """All but its chords and studs, down to what it stands on. `compression` is the greatest in a chord."""
        tier = upright.tier
        if tier.path is None:
            return Result()
        height, shear = self.frame.floors.storeys[tier.storey].height, float(np.abs(forces.shear).max())
        left = tuple(_left(upright, height, shear, FORCE(compression)))
        result = tier.path.checked(forces, upright.name) | Result(unchecked=left)
        return result | foundation(compression) if tier.panel and not tier.storey else result

    def floors(self, flows: Sequence[float | None], when: str | None) -> Result:
        """From each floor's greatest shear per length, if it has panels. `when` names a design load."""
        result = Result()
        for level, (diaphragm, flow) in enumerate(zip(self.diaphragms, flows, strict=True), 1):
            result |= diaphragm.checked(f"floor {level}", flow, self.basis, when)
        return result | Result(unchecked=(_GRAVITY_FRAMING,))

    def shear_flows(self, read: Callable[[Signal], float]) -> list[float | None]:
        floors = self.frame.floors
        return [max(map(read, floors.shear_flows(level)), default=None) for level in floors.centres]

    def gaps(self) -> tuple[Unchecked, ...]:
        return tuple(part for each in self.frame.uprights if each.misplaced and (part := _transfer(each)).gap)

    def notes(self) -> Iterator[Note]:
        """For studies that make no checks, too."""
        for upright in (each for each in self.frame.uprights if each.misplaced and not each.tier.carried_by):
            yield Note("warning", f"In storey {upright.tier.storey + 1}, '{upright.tier.name}' {upright.misplaced}.")

    @cached_property
    def _gravity(self) -> Gravity[Signal]:
        return self.frame.leaning.acting

    def _report(self, response: Response) -> Result:
        def peak(signal: Signal) -> float:
            return float(np.abs(response.history[signal]).max())

        rows, result = [], Result()
        for upright in self.frame.uprights:
            peaks = {key: peak(signal) for key, signal in self._watched(upright).items()}
            row = {"wall": upright.name, "count": upright.count, "peak_shear": FORCE(peaks["shear"])}
            row |= {"drift_ratio": peaks["drift"], "racking_ratio": peaks["racking"]}
            rows.append(row | ({"overturning_force": FORCE(peaks["base"])} if "base" in peaks else {}))
            result |= self._responding(upright, response)
        flows, factor = self.shear_flows(peak), response.demand_factor(self.basis)
        if known := [LINE_LOAD(flow) for flow in flows if flow is not None]:
            result |= BuildingResult(peak_diaphragm_shears=known)
        when = response.when(0) if response.study == "static" else None
        result |= self.floors([flow and factor * flow for flow in flows], when)
        held = not response.factors and any(upright.has_gravity for upright in self.frame.uprights)
        return Result(tables={"walls": Table.from_rows(rows)}) | result | unfactored_gravity(held, self.basis)

    def _responding(self, upright: Upright, response: Response) -> Result:
        history, factor, is_static = response.history, response.demand_factor(self.basis), response.study == "static"
        tensions, compression = np.empty((0, 1)), 0.0
        if "base" in upright.chord_forces:
            gravities = upright.chord_gravity(self._gravity)
            pulls = (upright.chord_forces["base"] * side - load for side, load in zip((1, -1), gravities, strict=True))
            tensions = np.array([history[pull] for pull in pulls])
            compression = float(with_gravity(-tensions, -tensions[:, :1], factor).max())
        forces = WallForces(
            shear=factor * history[upright.shear], when=response.when, is_design_load=is_static,
            tensions=tuple(factor * tensions),
            uplifts=() if is_static else tuple(history[each] for each in upright.uplifts),
            racking=history[upright.racking] if response.study == "time-history" else None,
        )  # fmt: skip
        return self.wall(upright, forces, compression)

    def _watched(self, upright: Upright) -> dict[str, Signal]:
        floors, level = self.frame.floors, upright.tier.storey + 1
        along = zip(floors.directions, upright.tier.placed.heading, strict=False)
        return {
            "shear": upright.shear,
            "drift": sum((floors.drift(level, dof, upright.point) * part for dof, part in along), Signal()),
            "racking": upright.racking / floors.storeys[level - 1].height,
            **upright.chord_forces,
        }


def _left(upright: Upright, storey_height: float, shear: float, compression: Quantity) -> Iterator[Unchecked]:
    """What the model passes a wall's forces through, with nothing there to check."""
    name, panel = upright.name, upright.tier.panel
    if not panel:
        reason = "A spring has no chords, so its overturning reaches nothing below it."
        moment = MOMENT(shear * storey_height)
        yield Unchecked(member=f"{name}, chords", limit_state="overturning", reason=reason, demand=moment)
        return
    if not panel.chord:
        reason = "The wall names no section for them."
        yield Unchecked(member=f"{name}, chords", limit_state="axial force", reason=reason, demand=compression)
    if panel.height < 0.999 * storey_height:
        reason = "The wall does not fill its storey, and the model takes the rest as rigid."
        yield Unchecked(member=f"{name}, framing above", limit_state="shear", reason=reason, demand=FORCE(shear))
    if upright.misplaced:
        yield replace(_transfer(upright), demand=compression)


def _transfer(upright: Upright) -> Unchecked:
    carrier = upright.tier.carried_by
    advice = "" if carrier else " Say what carries it, as `carried_by`."
    return Unchecked(
        member=f"{upright.name}, {carrier}" if carrier else upright.name, limit_state="transfer of chord forces",
        reason=f"The wall {upright.misplaced}.{advice}", gap=not carrier,
    )  # fmt: skip
