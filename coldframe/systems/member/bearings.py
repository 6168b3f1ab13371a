"""Where forces enter a span's web, and the case of web crippling that each makes."""

from collections.abc import Iterator
from dataclasses import dataclass

from coldframe.capacity.s100.crippling import Bearing, LoadCase, load_case, web_reach
from coldframe.capacity.sections.section import Section
from coldframe.systems.member.beam_column import SUPPORTS, Diagrams, End, Ends, SpanLoads


@dataclass(frozen=True)
class Contact:
    """A point load or a reaction. A positive force pushes down on the top flange."""

    distance: float
    force: float
    support: End | None = None


def contacts(ends: Ends, length: float, loads: SpanLoads, diagrams: Diagrams, least: float) -> list[Contact]:
    """Those greater than `least`."""
    reactions = zip(SUPPORTS[ends], (0.0, length), diagrams.reactions, strict=True)
    found = [Contact(at, -force, end) for end, at, force in reactions if end != "free"]
    found += [Contact(at, force) for at, force in loads.points.items()]
    return [contact for contact in found if abs(contact.force) > least]


def crippling_cases(
    section: Section, length: float, bearing: Bearing, contact: Contact, among: list[Contact]
) -> Iterator[tuple[LoadCase, float]]:
    """Each case with its force. Loads whose bearings overlap act as one.

    A force on the other flange within 1.5h, clear, makes two-flange loading. What it does not balance still loads one.
    """
    clear = [(abs(other.distance - contact.distance) - bearing.length, other.force) for other in among]
    force = sum(abs(other) for gap, other in clear if gap < 0 < other * contact.force)
    opposing = sum(abs(other) for gap, other in clear if gap <= web_reach(section) and other * contact.force < 0)
    from_end = min(contact.distance, length - contact.distance)
    if opposing:
        yield load_case(section, bearing, from_end, opposed=True), force
    if force > 1.001 * opposing:
        yield load_case(section, bearing, from_end), force - opposing
