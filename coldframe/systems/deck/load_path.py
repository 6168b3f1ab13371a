"""The parts that a diaphragm's shear passes through, each checked or listed. A study only supplies the shear flow."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from coldframe.builders.signals import Signal
from coldframe.capacity.member import Basis, Forces, MemberStrength
from coldframe.connections.deck.fasteners import DeckScrew
from coldframe.results import Result, Unchecked
from coldframe.systems.deck import design
from coldframe.systems.deck.deck import Deck
from coldframe.systems.deck.members import AXIAL_ONLY, FrameMember, strength_of
from coldframe.systems.system import Observer, Response, Station, member_checks
from coldframe.units import FORCE, LINE_LOAD

_NOT_COLD_FORMED = "It is not given as a cold-formed `section`."


@dataclass(frozen=True)
class AxialPart:
    """A chord or a collector. The shear may act either way, so it is checked in tension and in compression."""

    name: str
    where: str
    strength: MemberStrength | None

    @classmethod
    def of(cls, name: str, where: str, member: FrameMember | None, length: float, basis: Basis) -> "AxialPart":
        return cls(name, where, strength_of(member, length, basis))

    def stations(self, force: Signal) -> tuple[Station, ...]:
        if not (strength := self.strength):
            return ()
        return tuple(Station(member=self.name, strength=strength, where=self.where, axial=f) for f in (force, -force))

    def checked(self, force: float, when: str) -> Result:
        """What a study makes of `stations`, where there is no analysis."""
        if not self.strength:
            return Result()
        return member_checks(self.strength, self.name, Forces(axial=[force, -force]), self.where, lambda _: when)

    def left(self, force: float | None) -> Result:
        demand = force and FORCE(force)
        ends = Unchecked(
            member=self.name, limit_state="splices and end connections", demand=demand, reason="They are no input."
        )
        if self.strength:
            return Result(unchecked=(ends,), notes=(AXIAL_ONLY,))
        return Result(unchecked=(replace(ends, limit_state="axial force", reason=_NOT_COLD_FORMED), ends))


def sheeting_left(deck: Deck, name: str) -> Iterator[Unchecked]:
    """The limit states of a deck and its connections that S310's equations for shear leave out."""
    reason = "The deck is given no load across its plane. Uplift lowers the support connections' strength in shear."
    yield Unchecked(member=name, limit_state="gravity, and uplift with shear", reason=reason)
    for role, spring in deck.connections.items():
        if isinstance(spring, DeckScrew) and not (spring.screw_shear or spring.strength):
            yield Unchecked(
                member=f"{name}, {role} screws", limit_state="shear of the screw itself",
                demand=FORCE(spring.nominal_strength),
                reason="Give its maker's `screw_shear`. The deck's strength counts on a nominal one of this much.",
            )  # fmt: skip


def yielding(name: str, flow: float | None) -> Unchecked:
    """In a study that is meant to take the deck past its strength."""
    reason = "This study follows it past its strength. A static or a capacity study checks it against a design load."
    return Unchecked(member=name, limit_state="shear", demand=flow and LINE_LOAD(flow), reason=reason)


class LoadPath:
    """From the sheets to the reactions. A `flow` is the shear flow in the cantilever, or in the end bays."""

    def __init__(self, deck: Deck, basis: Basis) -> None:
        self.deck, self.basis, bays = deck, basis, deck.bay_count
        shares = [1.0] if bays == 1 else [1 - 2 * bay / (bays - 1) for bay in range(bays // 2)]
        chord = AxialPart.of("chord", "root" if bays == 1 else "midspan", deck.chord, deck.bay_width, basis)
        # The one strut between two bays brings in the shear of both.
        where = "middle strut" if bays == 2 else "its reaction"
        collector = AxialPart.of("collector", where, deck.collector, deck.span, basis)
        self.frame = [(chord, deck.bay_width * sum(shares)), (collector, deck.depth * (2 if bays == 2 else 1))]

    def under(self, flow: float, when: str, *, is_demand: bool) -> Result:
        """By statics alone. If the flow is the deck's own strength, and no demand, only the frame is checked."""
        result = design.shear_checks(self.deck, flow, self.basis) if is_demand else Result()
        for part, lever in self.frame:
            result |= part.checked(lever * flow, when)
        return result | self._left(flow)

    def stations(self, flow: Signal) -> tuple[Station, ...]:
        return tuple(station for part, lever in self.frame for station in part.stations(flow * lever))

    def observer(self, flow: Signal) -> Observer:
        def report(response: Response) -> Result:
            peak = float(np.abs(response.history[flow]).max()) * response.demand_factor(self.basis)
            if response.study == "static":
                return design.shear_checks(self.deck, peak, self.basis, response.when(0)) | self._left(peak)
            return Result(unchecked=(yielding("deck", peak),)) | self._left(peak)

        return Observer((flow,), report)

    def _left(self, flow: float) -> Result:
        deck = self.deck
        result = Result(unchecked=tuple(sheeting_left(deck, "deck")))
        for part, lever in self.frame:
            result |= part.left(lever * flow)
        reason = "They carry the deck's gravity load, and the connections bend them in plan."
        supports = Unchecked(member="supports", limit_state="bending", reason=reason)
        reason = "They are not part of this system. The demand is the reaction of one collector."
        below = Unchecked(member="walls or frames", limit_state="shear", demand=FORCE(flow * deck.depth), reason=reason)
        return result | Result(unchecked=(supports, below))
