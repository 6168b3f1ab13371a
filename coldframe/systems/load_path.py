"""The parts that carry a wall's load to the ground, and their checks. A study supplies only the forces."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from coldframe.capacity.basis import DESIGN_BASES, Basis, Strength, Working
from coldframe.capacity.member import Forces, MemberStrength
from coldframe.hysteresis.laws.basic import Law
from coldframe.results import Check, Note, Result, Unchecked
from coldframe.systems.seismic_systems import SeismicSystem, seismic_system
from coldframe.systems.system import demand_factor
from coldframe.units import FORCE, LENGTH, Array

SIDES = ("left", "right")
LOST = 0.2  # the share of its peak at which a wall's strength is lost, and a pushover ends
_ULTIMATE = 0.8  # the share at which a test has failed by ASTM E2126
_NEGLIGIBLE = 1.0  # N
_DAMAGED = Note(
    "warning", "A wall racked past the point at which it has lost a fifth of its strength. A test has failed by then."
)
Finding = Check | Unchecked


@dataclass(frozen=True, kw_only=True)
class WallForces:
    """What one wall carries at each step of a study, in N and mm. Forces are demands on the basis of its checks."""

    shear: Array
    when: Callable[[int], str]
    is_design_load: bool  # or else the wall is taken to its strength on purpose, as in a pushover
    tensions: tuple[Array, ...] = ()  # in the left and the right hold-down
    uplifts: tuple[Array, ...] = ()  # their stretch, where they can yield or break
    racking: Array | None = None  # under a ground motion
    capacity_shear: Array | None = None  # for tracks and anchors, where seismic design asks for more than `shear`


@dataclass(frozen=True, kw_only=True)
class LoadPath:
    """The strengths of a wall's parts, on one basis. A part without one is listed as unchecked."""

    basis: Basis
    bracing: str  # what resists the racking: "sheathing", "straps"
    law: Law  # its shear against racking
    shear: Strength | None
    system: SeismicSystem | None = None
    expected_shear: float | None = None  # what AISI S400 has chords, tracks and anchors resist
    hold_down: Strength | None = None
    hold_down_reach: float = math.inf  # the stretch at which a hold-down reaches its strength
    track: MemberStrength | None = None
    collector: float = 1.0  # the share of the shear that the track carries
    shear_anchors: Strength | None = None
    detailing: Result = field(default_factory=Result)  # the checks and unchecked parts that no load changes

    @classmethod
    def of_spring(cls, law: Law, basis: Basis, nominal: float | None = None, bracing: str = "bracing") -> "LoadPath":
        """For a wall or a storey of which nothing is known but its law."""
        return cls(basis=basis, bracing=bracing, law=law, shear=shear_strength(law, basis, nominal))

    def checked(self, forces: WallForces, wall: str = "") -> Result:
        """Every part but the chords and studs, which are members. `wall` is its name in a building."""
        found = [*self._bracing(forces), *self.detailing.checks, *self.detailing.unchecked]
        if forces.tensions:
            found += [*self._hold_downs(forces), *self._transfer(forces)]
        if wall:
            found = [replace(each, member=self._within(wall, each)) for each in found]
        return gathered(found)

    def _within(self, wall: str, finding: Finding) -> str:
        is_whole_wall = isinstance(finding, Check) and finding.member == self.bracing
        return wall if is_whole_wall else f"{wall}, {finding.member}"

    def _bracing(self, forces: WallForces) -> Iterator[Finding]:
        shear, when = _greatest(np.abs(forces.shear), forces)
        if forces.is_design_load:
            yield from self._shear(shear, when)
        elif forces.racking is not None and (checks := list(self._survival(forces.racking, forces))):
            yield max(checks, key=lambda check: check.ratio)
        else:
            reason = "This study takes the wall to its strength. A static or lateral-force study checks a design load."
            yield Unchecked(member=self.bracing, limit_state="design shear", reason=reason)

    def _shear(self, shear: float, when: str) -> Iterator[Finding]:
        check = self.shear.check(self.bracing, shear, when=when) if self.shear else None
        if check and (check.basis == self.basis or not check.passed):
            yield check
        else:
            reason = (
                f"It is within its nominal strength, but φ on {self.basis} is not known."
                if check
                else "It has no peak."
            )
            yield Unchecked(member=self.bracing, limit_state="shear", reason=reason, demand=FORCE(shear))

    def _survival(self, racking: Array, forces: WallForces) -> Iterator[Check]:
        for sign, law in ((1, self.law), (-1, self.law.mirrored())):
            if (lost := _fallen(law, LOST)) is not None:
                reached, when = _greatest(sign * racking, forces)
                is_damaged = reached > (_fallen(law, _ULTIMATE) or math.inf)
                yield Check(
                    member=self.bracing, limit_state="racking", demand=LENGTH(reached), capacity=LENGTH(lost),
                    clause=f"where its backbone has fallen to {LOST:.0%}", when=when, notes=(_DAMAGED,) * is_damaged,
                )  # fmt: skip

    def _hold_downs(self, forces: WallForces) -> Iterator[Finding]:
        for side, tensions in zip(SIDES, forces.tensions, strict=True):
            tension, when = _greatest(tensions, forces)
            if self.hold_down:
                yield replace(self.hold_down.check(f"{side} hold-down", tension, when=when), limit_state="tension")
            elif tension > _NEGLIGIBLE:
                reason = "Give the wall a `hold_down` with a `strength`."
                yield Unchecked(member="hold-downs", limit_state="tension", reason=reason, demand=FORCE(tension))
        for side, uplifts in zip(SIDES, forces.uplifts, strict=False):
            # A hold-down that has yielded or broken carries no more than its strength, so its force would pass.
            uplift, when = _greatest(uplifts, forces)
            if uplift > self.hold_down_reach:
                yield Check(
                    member=f"{side} hold-down", limit_state="stretch", clause="the stretch at its peak", when=when,
                    demand=LENGTH(uplift), capacity=LENGTH(self.hold_down_reach),
                )  # fmt: skip

    def _transfer(self, forces: WallForces) -> Iterator[Finding]:
        """The shear's way in at the top, and out at the foot."""
        shear, when = _greatest(
            np.abs(forces.shear if forces.capacity_shear is None else forces.capacity_shear), forces
        )
        demand = FORCE(shear)
        if self.track:
            axial = Forces(axial=[self.collector * shear, -self.collector * shear])
            yield from self.track.check("tracks", axial, when=lambda _: when)
            yield from self.track.unchecked("tracks", axial)
        else:
            reason = "Give the share of the shear that they carry along the wall, as `collector`."
            yield Unchecked(member="tracks", limit_state="as collectors", reason=reason, demand=demand)
        if self.shear_anchors:
            yield replace(self.shear_anchors.check("shear anchors", shear, when=when), limit_state="shear")
        else:
            reason = "Give the wall its `shear_anchors`."
            yield Unchecked(member="shear anchors", limit_state="shear", reason=reason, demand=demand)
        reason = "The screws or clips between the floor and the top track, and any splices, are not described."
        yield Unchecked(member="top connection", limit_state="shear", reason=reason, demand=demand)
        expected = demand_factor(self.basis) * (self.expected_shear or 0)
        if self.basis in DESIGN_BASES and forces.capacity_shear is None and shear < expected:
            reason = (
                "In an earthquake AISI S400 has them resist this shear, or the Ω0 load if that is less. A "
                "lateral-force study of the building checks that."
            )
            yield Unchecked(
                member="chords and anchors", limit_state="expected strength", reason=reason, demand=FORCE(expected)
            )


def shear_strength(
    law: Law, basis: Basis, nominal: float | None = None, system: SeismicSystem | None = None
) -> Strength | None:
    """From a standard's nominal strength, or from the wall's own backbone where that is lower or alone.

    Canada's φ is not known, so on LSD it is the nominal strength.
    """
    basis = "nominal" if basis == "LSD" else basis
    peak = min(law.peak[1], law.mirrored().peak[1])
    if math.isinf(least := min(peak, nominal or math.inf)):
        return None
    working = Working()
    if least == nominal:
        working.line("Vn", "nominal shear", FORCE(least))
    else:
        working.line("Vn", "peak of the backbone's weaker side", FORCE(least))
        text = "A backbone's peak stands for its nominal shear, with the φ or Ω of a sheathed wall."
        working.notes += [Note("assumption", text)] * (basis in DESIGN_BASES)
    clause = f"AISI S400 {system.section}.3.2" if system else "AISI S400" if least == nominal else "its backbone's peak"
    return replace(working.conclude("shear", "", (system or seismic_system("steel")).factors, basis), clause=clause)


def foundation(compression: float) -> Result:
    """Where the load path leaves what coldframe knows. `compression` is the greatest under a chord."""
    reason = "Bearing under the chords, the anchors' hold in the concrete and the footings are not described."
    part = Unchecked(member="foundation", limit_state="bearing and anchorage", reason=reason, demand=FORCE(compression))
    return Result(unchecked=(part,))


def unfactored_gravity(has_gravity: bool, basis: Basis) -> Result:
    """What a lateral study on a design basis leaves out, since it holds gravity as it is."""
    reason = "This study holds gravity without load factors. Give a static study the `combinations`."
    part = Unchecked(member="chords and studs", limit_state="gravity combinations", reason=reason)
    return Result(unchecked=(part,) * (has_gravity and basis in DESIGN_BASES))


def gathered(findings: Iterable[Finding]) -> Result:
    found = list(findings)
    checks = tuple(each for each in found if isinstance(each, Check))
    return Result(checks=checks) | Result(unchecked=tuple(each for each in found if isinstance(each, Unchecked)))


def _greatest(values: Array, forces: WallForces) -> tuple[float, str]:
    """At least zero, with its moment in words. A NaN is kept, so that its check fails."""
    step = int(np.argmax(values))
    return float(np.maximum(values[step], 0.0)), forces.when(step)


def _fallen(law: Law, share: float) -> float | None:
    """The last displacement at which the positive side still has a share of its strength."""
    reach, strength = law.peak
    if not 0 < reach < math.inf:
        return None
    beyond = reach * np.geomspace(1 - 1e-9, 300, 12_000)
    fallen = np.flatnonzero(law.envelope(beyond) < share * strength)
    return float(beyond[max(fallen[0] - 1, 0)]) if len(fallen) else None
