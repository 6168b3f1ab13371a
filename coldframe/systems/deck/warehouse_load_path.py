"""The parts that a warehouse's lateral load passes through, each checked or listed. A study only supplies forces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from coldframe.capacity.basis import Basis, alpha
from coldframe.capacity.s100.dsm import E
from coldframe.connections.strength import checked
from coldframe.hysteresis.laws.basic import Law
from coldframe.results import Check, Note, Result, Unchecked
from coldframe.systems.deck import design
from coldframe.systems.deck.load_path import AxialPart, sheeting_left, yielding
from coldframe.systems.deck.roof import Roof
from coldframe.systems.deck.shear_law import LOST, lost_at
from coldframe.units import FORCE, LENGTH, LINE_LOAD, PRESSURE

_RIGID = "They are taken as rigid, and never fail. Give `end_wall`."
_UNSTABLE = 0.001  # the share of its stiffness that a roof keeps if its weight would topple it, so that it fails
_CHORD_LENGTHS = 20  # in the span: a chord's unbraced lengths, unless they are given


@dataclass(frozen=True, kw_only=True)
class RoofForces:
    """The greatest size of each, as demands on the study's basis."""

    flows: Sequence[float]  # in each zone
    chord: float
    end_wall: float
    coefficient: float  # the lateral load over the weight, where that is greatest


def uniform(roof: Roof, base_shear: float) -> RoofForces:
    """By statics, under a load that is spread as the weight is."""
    w = base_shear / roof.span
    return RoofForces(
        flows=[w * (roof.span / 2 - start) / roof.depth for start in roof.zone_starts],
        chord=w * roof.span**2 / 8 / roof.depth,
        end_wall=base_shear / 2 + w / roof.line_weight * roof.end_weight,
        coefficient=w / roof.line_weight,
    )


def p_delta_factor(roof: Roof, basis: Basis) -> float:
    """On a uniform load: 1/(1 − α·u/h), for the roof's mean elastic sway u under a lateral load equal to its weight."""
    if not roof.p_delta:
        return 1.0
    w, L, arms = roof.line_weight, roof.span, roof.span / 2 - np.array([*roof.zone_starts, roof.span / 2])
    stiffnesses = np.array([zone.deck.modelled.stiffness * roof.depth for zone in roof.zones])
    sway = 2 * w / (3 * L) * float((-np.diff(arms**3) / stiffnesses).sum())
    if roof.chord and roof.chord.A:
        sway += w * L**4 / (60 * E * roof.chord.A * roof.depth**2)
    if roof.end_wall:
        sway += (w * L / 2 + roof.end_weight) / roof.end_wall.law().stiffness
    return 1 / max(1 - alpha(basis) * sway / roof.height, _UNSTABLE)


class WarehousePath:
    """From the side walls, through the roof, to the foundations of the end walls."""

    def __init__(self, roof: Roof, basis: Basis) -> None:
        self.roof, self.basis = roof, basis
        self.chord = AxialPart.of("chord", "midspan", roof.chord, roof.span / _CHORD_LENGTHS, basis)
        self.names = [f"zone {number}, deck" for number in range(1, len(roof.zones) + 1)]

    def zones(self, forces: RoofForces, when: str) -> Result:
        """Under a design load."""
        result = Result()
        for name, zone, flow in zip(self.names, self.roof.zones, forces.flows, strict=True):
            result |= design.shear_checks(zone.deck, flow, self.basis, when, name)
        return result

    def end_walls(self, forces: RoofForces, when: str) -> Result:
        """Under a design load."""
        if not self.roof.end_wall:
            return self._end_walls_left(forces, _RIGID)
        return checked(self.roof.end_wall, "end walls", forces.end_wall, self.basis, when)

    def past_strength(self, forces: RoofForces | None) -> Result:
        """In a study in which the roof and the end walls yield."""
        flows = forces.flows if forces else [None] * len(self.names)
        zones = Result(unchecked=tuple(map(yielding, self.names, flows)))
        reason = zones.unchecked[0].reason if self.roof.end_wall else _RIGID
        return zones | self._end_walls_left(forces, reason)

    def survival(self, laws: Sequence[Law], angles: Sequence[float], wall: float) -> Result:
        """After a ground motion, from each zone's law and greatest shear angle, and the end walls' displacement."""
        parts = [
            (name, "shear angle", angle, lost_at(law))
            for name, law, angle in zip(self.names, laws, angles, strict=True)
        ]
        if self.roof.end_wall:
            parts.append(("end walls", "displacement", LENGTH(wall), LENGTH(lost_at(self.roof.end_wall.law()))))
        clause = f"where the backbone has fallen to {LOST:.0%}"
        checks = (
            Check(member=name, limit_state=what, clause=clause, demand=demand, capacity=limit)
            for name, what, demand, limit in parts
            if np.isfinite(limit)
        )
        return Result(checks=tuple(checks))

    def left(self, forces: RoofForces | None) -> Result:
        """What no study checks."""
        sheeting = (
            part
            for name, zone in zip(self.names, self.roof.zones, strict=True)
            for part in sheeting_left(zone.deck, name)
        )
        walls = Result(unchecked=tuple(self._walls(forces)), notes=tuple(self._notes()))
        return walls | self.chord.left(forces.chord if forces else None) | Result(unchecked=tuple(sheeting))

    def _walls(self, forces: RoofForces | None) -> Iterator[Unchecked]:
        roof = self.roof
        pressure = PRESSURE(forces.coefficient * roof.wall_weight) if forces else None
        least = (
            "The demand is this study's share alone: ASCE 7 section 12.11 sets a design force that is often greater."
        )
        yield Unchecked(
            member="wall anchors", limit_state="tension", demand=pressure and LINE_LOAD(pressure * roof.height / 2),
            reason=f"The side walls' anchors and the ties across the roof are no input. {least}",
        )  # fmt: skip
        reason = f"They are known only by their weight. {least}"
        yield Unchecked(member="side walls", limit_state="bending out of plane", demand=pressure, reason=reason)
        yield Unchecked(
            member="collectors", limit_state="shear into the end walls",
            demand=LINE_LOAD(forces.flows[0]) if forces else None,
            reason="The members along the end walls, and their anchors, are no input.",
        )  # fmt: skip
        yield Unchecked(
            member="foundations", limit_state="sliding and overturning",
            demand=FORCE(forces.end_wall) if forces else None,
            reason="They are no input. The demand is the shear at the top of one end wall.",
        )  # fmt: skip
        reason = "The joists and columns carry gravity load, which is not modelled, and must follow the roof's sway."
        yield Unchecked(member="supports", limit_state="gravity", reason=reason)

    def _end_walls_left(self, forces: RoofForces | None, reason: str) -> Result:
        demand = FORCE(forces.end_wall) if forces else None
        return Result(unchecked=(Unchecked(member="end walls", limit_state="shear", demand=demand, reason=reason),))

    def _notes(self) -> Iterator[Note]:
        if self.chord.strength:
            length = LENGTH(self.chord.strength.length)
            yield Note("assumption", f"Where its `bracing` does not say, the chord is unbraced over {length}.")
        for number, zone in enumerate(self.roof.zones, 1):
            if unused := [name for name in ("chord", "collector", "required_shear") if getattr(zone.deck, name)]:
                text = f"The deck of zone {number} has `{'` and `'.join(unused)}`, which a warehouse does not check."
                yield Note("warning", f"{text} Give the warehouse its own `chord` and `required_base_shear`.")
            if zone.deck.load == "wind":
                yield Note(
                    "warning", f"Zone {number} takes S310's factors for wind, which are unsafe for an earthquake."
                )
