"""The parts that a roof load passes through, each checked or listed. A method or a study only supplies the state."""

from collections.abc import Iterator

import numpy as np

from coldframe.capacity.basis import DESIGN_BASES, Basis, alpha
from coldframe.results import Check, Note, Result, Unchecked
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.results import PurlinResponse
from coldframe.systems.purlin.stability import Stability
from coldframe.systems.purlin.state import FrameState, State
from coldframe.systems.purlin.strength import Rating
from coldframe.systems.purlin.webs import lap_forces, unchecked_webs, web_checks
from coldframe.units import FORCE, LINE_LOAD, MOMENT, PRESSURE, Array

_UPLIFT = Note(
    "warning",
    "This model overestimates strength in uplift: twelve tests by Gao and Moen (2011) reached 0.66 to 1.04 of its "
    "prediction, and 0.80 on average. It has no imperfections, no distortion of the cross-section and no failure of "
    "the screws or clips. Do not design for uplift on it alone.",
)


class LoadPath:
    """From the sheeting to the frames. A `load` is a line load on each purlin, below zero for uplift."""

    def __init__(self, bay: Bay, basis: Basis) -> None:
        self.bay, self.basis = bay, basis
        self._stabilities: dict[int, Stability] = {}

    def stability(self, load: float) -> Stability:
        if (sign := 1 if load >= 0 else -1) not in self._stabilities:
            self._stabilities[sign] = Stability.of(self.bay, sign, self.basis)
        return self._stabilities[sign]

    def checks(self, state: State, ratings: list[Rating], load: float, when: str = "") -> tuple[Check, ...]:
        return (
            *(rating.check(self.bay, when) for rating in ratings),
            *web_checks(self.bay, self.basis, state, when),
            self.stability(load).check(load, when),
        )

    def left(self, state: State | None, load: float) -> PurlinResponse:
        """What is not checked, with the demands that a state gives."""
        bay = self.bay
        parts = (*_sheeting(bay, state, load), *_purlins(bay, self.basis, state, load), *_restraints(bay, state))
        return PurlinResponse(
            elastic_buckling_load=LINE_LOAD(self.stability(load).elastic.critical_load),
            unchecked=(*parts, *_supports(bay, state, load)),
            notes=(_UPLIFT,) if load < 0 else (),
        )

    def buckled(self, load: float, when: str) -> Result | None:
        """The failed check, if the purlins have no stable state under the load at which they would be analysed."""
        stability, factor = self.stability(load), alpha(self.basis)
        critical, size = LINE_LOAD(stability.elastic.critical_load), LINE_LOAD(abs(load))
        if factor * size < critical:
            return None
        times = "" if size >= critical else f" once it is multiplied by {factor:g} for ASD"
        text = (
            f"{when} puts {size} on each purlin, which is over the elastic buckling load of {critical}{times}. The "
            "purlins buckle, so they have no movements or stresses to give. Add braces or `rotational_restraint`."
        )
        return self._without_state(stability.check(load, when), load, text)

    def overloaded(self, load: float, failure_load: float, governing: str, when: str) -> Result:
        """The failed check of a load that is over the failure load, and under which there is no equilibrium."""
        check = Check(
            member="every purlin", limit_state="failure load", clause="by a displacement-controlled analysis",
            demand=LINE_LOAD(abs(load)), capacity=LINE_LOAD(failure_load), basis=self.basis, where=governing, when=when,
        )  # fmt: skip
        text = (
            f"{when} puts {check.demand} on each purlin, which is over the failure load of {check.capacity} "
            f"({governing}). The analysis finds no equilibrium so far, so there are no movements or stresses to give."
        )
        return self._without_state(check, load, text)

    def _without_state(self, failed: Check, load: float, warning: str) -> Result:
        rest = Unchecked(member="purlins", limit_state="stresses, webs and sag", reason="They cannot carry the load.")
        return Result(checks=(failed,), unchecked=(rest,), notes=(Note("warning", warning),)) | self.left(None, load)


def uplift_strength(load: float | None, *, gap: bool) -> Unchecked:
    return Unchecked(
        member="purlins", limit_state="design strength in uplift", demand=load and LINE_LOAD(-load), gap=gap,
        reason="The analysis is on average 25 % above tests in uplift, so its checks can show a failure but not a "
        "pass. Use the R-factor method of AISI S100 I6.2, or tests.",
    )  # fmt: skip


def _sheeting(bay: Bay, state: State | None, load: float) -> Iterator[Unchecked]:
    tables = "The sheeting is known only by its stiffness. Use its maker's tables."
    pressure = PRESSURE(abs(load) / bay.spacing)
    bending = "bending under uplift" if load < 0 else "bending"
    yield Unchecked(member="sheeting", limit_state=bending, demand=pressure, reason=tables)
    if bay.diaphragm_stiffness:
        flow = LINE_LOAD(_largest(state.sheet_flows)) if state else None
        yield Unchecked(member="sheeting", limit_state="diaphragm shear", demand=flow, reason=tables)
    reason = "Their size and spacing are no inputs."
    yield Unchecked(member="screws or clips", limit_state="shear and prying", reason=reason)
    if load < 0:
        reason += " The demand is for each length of purlin, before prying."
        yield Unchecked(member="screws or clips", limit_state="tension", demand=LINE_LOAD(-load), reason=reason)


def _purlins(bay: Bay, basis: Basis, state: State | None, load: float) -> Iterator[Unchecked]:
    if load < 0:
        yield uplift_strength(load, gap=basis in DESIGN_BASES)
    yield from unchecked_webs(bay, basis, state) if state else ()
    if any(any(reach) for reach in bay.reaches):
        force = FORCE(max(float(lap.forces.max()) for lap in lap_forces(bay, state))) if state else None
        reason = "The bolts are no input. The demand is on those at one end of a lap, with no slip."
        yield Unchecked(member="lap bolts", limit_state="shear and bearing", demand=force, reason=reason)


def _restraints(bay: Bay, state: State | None) -> Iterator[Unchecked]:
    reason = "They and their connections are known only by their stiffness."
    modelled = state if isinstance(state, FrameState) else None
    if bay.torsion_braced:
        torque = MOMENT(_largest(state.brace_torques)) if state else None
        yield Unchecked(member="torsion braces", limit_state="end moment", demand=torque, reason=reason)
    if bay.brace_positions and bay.brace_lateral:
        pull = FORCE(_largest(modelled.brace_pulls.sum(axis=0))) if modelled else None
        yield Unchecked(member="lateral braces", limit_state="axial force", demand=pull, reason=reason)
    force = FORCE(_largest(modelled.anchorage * bay.support_sides)) if modelled else None
    by_opensees = ' For the force, use method = "opensees".' if state and not modelled else ""
    yield Unchecked(member="anchors", limit_state="force along the slope", demand=force, reason=reason + by_opensees)


def _supports(bay: Bay, state: State | None, load: float) -> Iterator[Unchecked]:
    """A short span beside a long one lifts its end under gravity, so the sign of the load does not settle these."""
    reactions = state.reactions * bay.support_sides if state else np.array([load])
    seat = "support bolts" if bay.bearing else "cleats"
    for sign, words in ((1, "downward reaction"), (-1, "uplift reaction")):
        if (largest := float((sign * reactions).max())) <= 0:
            continue
        force = FORCE(largest) if state else None
        if sign < 0 or not bay.bearing:
            reason = "The connection to the frame is no input."
            yield Unchecked(member=seat, limit_state=words, demand=force, reason=reason)
        reason = "The frames and their foundations are not part of this system. The demand is from one purlin."
        yield Unchecked(member="frames", limit_state=words, demand=force, reason=reason)
    reason = "The connection to the frame is no input. It holds the foot of the web as the anchors hold the top."
    yield Unchecked(member=seat, limit_state="force along the slope", reason=reason)


def _largest(values: Array) -> float:
    return float(np.abs(values).max())
