"""The parts beyond the member that its loads pass through, none of which is checked here."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from coldframe.capacity.member import MemberStrength
from coldframe.capacity.sections.properties import MOST_SKEW
from coldframe.results import Unchecked
from coldframe.systems.member.beam_column import SUPPORTS, Diagrams, Ends, SpanLoads
from coldframe.units import FORCE, MOMENT


def beyond(
    member: MemberStrength, ends: Ends, loads: SpanLoads, diagrams: Diagrams, least: float
) -> Iterator[Unchecked]:
    """With the demand to design each for, where that is known. Forces up to `least` are round-off."""
    name, bracing = member.section.name, member.bracing
    fixed = [at for at, end in zip((0, -1), SUPPORTS[ends], strict=True) if end == "fixed"]
    demands = {
        "shear": (FORCE(max(map(abs, diagrams.reactions))), least),
        "axial force": (FORCE(abs(loads.axial)), least),
        "moment": (MOMENT(np.abs(diagrams.moment[fixed]).max(initial=abs(loads.moment))), least * member.section.depth),
    }
    reason = "Its fasteners, clips and supports are not part of the member. Design them for this demand."
    for state, (demand, floor) in demands.items():
        if demand > floor:
            yield Unchecked(member=f"{name}, end connections", limit_state=state, reason=reason, demand=demand)
    if loads.axial <= 0 and not loads.bends:
        return
    part = partial(Unchecked, limit_state="strength and stiffness")
    lengths = [given for given in (bracing.x, bracing.y, bracing.twist) if given is not None]
    is_braced = any(given < member.length or ends == "cantilever" for given in lengths)
    if is_braced or bracing.k_phi or bracing.through_fastened:
        reason = "The strengths rely on `bracing`. Design the braces or sheathing, and anchor them."
        yield part(member=f"{name}, bracing", reason=reason)
    if loads.bends and member.section.properties.skew > MOST_SKEW and not member.is_held_sideways:
        reason = "Its axes are not principal, so its stresses are higher than M/S unless it is held. Give `bracing.y`."
        yield Unchecked(member=f"{name}, sideways restraint", limit_state="bending about y", reason=reason)
    if member.section.count > 1:
        yield part(member=f"{name}, connectors", reason="The fasteners that join the two channels are not designed.")
