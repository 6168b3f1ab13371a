"""The checks of one span: its second-order forces, bearings, twist and deflection. Every study shares them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from coldframe.capacity.basis import Working, alpha
from coldframe.capacity.coverage import NotCovered
from coldframe.capacity.forces import NEGLIGIBLE
from coldframe.capacity.global_buckling import beam_moment, column_load
from coldframe.capacity.member import Forces, MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.crippling import Bearing, bending_and_crippling, web_crippling
from coldframe.capacity.s100.torsion import bending_and_torsion
from coldframe.errors import InputError
from coldframe.figures import Chart
from coldframe.results import Check, Note, Result, Step, Table, Unchecked, governing
from coldframe.results.checks import once_each
from coldframe.systems.member.beam_column import Diagrams, Ends, SpanLoads, buckling_load, solve
from coldframe.systems.member.bearings import contacts, crippling_cases
from coldframe.systems.member.gradients import overstated
from coldframe.systems.member.load_path import beyond
from coldframe.systems.member.results import MemberResult
from coldframe.systems.member.twist import MOST_BRACES, brace_layouts, solve_twist
from coldframe.units import FORCE, INERTIA, LENGTH, MOMENT, ROTATION, SPAN

Found = Iterator[Check | Unchecked | Note]

_METHOD = Note(
    "method",
    "Moments are the exact second-order ones of an elastic span (for ASD, at 1.6 times the axial load).",
)
_DEFLECTION = Note(
    "method",
    "Deflection is that of the exact second-order span, with the effective inertia at the peak moment, which leaves "
    "out local buckling under the axial load and any stiffening by tension. It is a check only if `deflection_limit` "
    "is given.",
)
_TORSION = Note(
    "method",
    "Torsion is first order, with rigid braces at the `twist` spacing from either end. Only a fixed end is held "
    "against warping. H4 leaves out the axial load and the shear stresses of torsion.",
)


def gathered(found: Iterable[Check | Unchecked | Note]) -> Result:
    """The worst of each limit state, and each note once."""
    items = list(found)
    return Result(
        checks=governing(item for item in items if isinstance(item, Check)),
        unchecked=once_each(item for item in items if isinstance(item, Unchecked)),
        notes=tuple(dict.fromkeys(item for item in items if isinstance(item, Note))),
    )


@dataclass(frozen=True, eq=False)
class Span:
    """A member with its loads combined, by name."""

    strength: MemberStrength
    ends: Ends
    factored: Mapping[str, SpanLoads]
    service: Mapping[str, SpanLoads]
    bearing: Bearing | None
    deflection_limit: float | None

    @property
    def name(self) -> str:
        return self.strength.section.name

    def where(self, distance: float) -> str:
        return f"{distance / self.strength.length:.2f} L"

    def design(self) -> MemberResult:
        """Every check, with the diagrams of the combination that governs. With no loads, the strengths alone."""
        if not self.factored:
            return self._strengths()
        if not any(loads.bends or loads.axial for loads in self.factored.values()):
            raise InputError("every load on this member is zero.")
        result = self._checked | self.serviceability
        ranked = sorted(result.checks, key=lambda check: -check.ratio)
        when = next((check.when for check in ranked if check.basis != "service"), next(iter(self.factored)))
        shown = self._diagrams(self.factored[when])
        curve = Table(
            {"distance": (shown.distance, SPAN), "moment": (shown.moment, MOMENT), "shear": (shown.shear, FORCE)}
        )
        summary = MemberResult(curves={"diagrams": curve}, notes=(_METHOD,))
        if ranked:
            summary |= MemberResult(ratio=ranked[0].ratio, limit_state=ranked[0].limit_state)
        if shown.moment.any():
            figures = {f"{y.capitalize()} under {when}": Chart(curve, "distance", (y,)) for y in ("moment", "shear")}
            summary |= MemberResult(peak_moment=MOMENT(np.abs(shown.moment).max()), figures=figures)
        return summary | result

    def governing_if_passed(self) -> Check | None:
        """For a search of the catalogue: a section that fails, or lies outside a rule's limits, gives nothing."""
        try:
            result = Result() if self._hopeless() else self._checked | self.serviceability
        except InputError:
            return None
        doubted = any(note.kind == "warning" for check in result.checks for note in check.notes)
        worst = max(result.checks, key=lambda check: check.ratio, default=None)
        # A part that is listed under the section's own name is one of its limit states that had no rule.
        is_whole = all(part.member != self.name for part in result.unchecked)
        return worst if result.passed and is_whole and not doubted else None

    def along(self, when: str, loads: SpanLoads, diagrams: Diagrams) -> Found:
        """All that needs the whole span and not one cross-section, from the diagrams of any study."""
        least = NEGLIGIBLE * self.strength.squash_load
        yield from self._bearings(when, loads, diagrams, least)
        yield from self._torsion(when, loads, diagrams)
        yield from beyond(self.strength, self.ends, loads, diagrams, least)
        yield from overstated(self.strength.bracing, diagrams, when)

    @cached_property
    def serviceability(self) -> Result:
        """Deflection under the service combinations."""
        found = gathered(item for when, loads in self.service.items() for item in self._deflection(when, loads))
        sag = next((check.demand for check in found.checks if check.limit_state == "deflection"), None)
        if not self.deflection_limit:
            found = replace(found, checks=tuple(check for check in found.checks if check.limit_state != "deflection"))
        if not sag:
            return found
        ratio = self.strength.length / sag
        return MemberResult(deflection=LENGTH(sag), span_over_deflection=ratio, notes=(_DEFLECTION,)) | found

    @cached_property
    def _checked(self) -> Result:
        return gathered(item for when, loads in self.factored.items() for item in self._under(when, loads))

    def _strengths(self) -> MemberResult:
        result = MemberResult()
        for state in ("compression", "bending about x"):
            try:
                strength = self.strength.compression if state == "compression" else self.strength.bending()
            except NotCovered as error:
                result |= Result(unchecked=(Unchecked(member=self.name, limit_state=state, reason=error.reason),))
                continue
            result |= Result(notes=strength.notes + strength.advice(fails=False))
            if state == "compression":
                result |= MemberResult(axial_strength=strength.available, figures=strength.figures)
            else:
                result |= MemberResult(moment_strength=strength.available)
        return result

    def _under(self, when: str, loads: SpanLoads) -> Found:
        diagrams = self._diagrams(loads)
        forces = Forces(axial=loads.axial, moment_x=diagrams.moment, shear=diagrams.shear)
        # Places along the span stand in for the steps of a study.
        for check in self.strength.check(self.name, forces, when=lambda at: self.where(diagrams.distance[at])):
            anywhere = check.limit_state.startswith(("compression,", "tension,"))
            yield replace(check, where="" if anywhere else check.when, when=when)
        yield from self.strength.unchecked(self.name, forces)
        if loads.bends:
            basis = self.strength.steel.basis
            yield from self._buckled(alpha(basis) * loads.axial, self.strength.section.properties.Ix, when, basis)
        yield from self.along(when, loads, diagrams)

    def _bearings(self, when: str, loads: SpanLoads, diagrams: Diagrams, least: float) -> Found:
        member, bearing = self.strength, self.bearing
        among = contacts(self.ends, member.length, loads, diagrams, least)
        for contact in among:
            left = partial(Unchecked, limit_state="web crippling", demand=FORCE(abs(contact.force)))
            if contact.support == "fixed":
                reason = "No rule covers a fixed end. Stiffen the web there, or connect through it."
                yield left(member=f"{self.name}, fixed end", reason=reason)
                continue
            if not bearing:
                reason = "Give `bearing`, unless the web is stiffened at each support and load."
                yield left(member=f"{self.name}, bearings", reason=reason)
                continue
            moment, where = (
                float(np.interp(contact.distance, diagrams.distance, diagrams.moment)),
                self.where(contact.distance),
            )
            for case, force in crippling_cases(member.section, member.length, bearing, contact, among):
                try:
                    strength = web_crippling(member.steel, bearing, case)
                    yield strength.check(self.name, force, where, when)
                    if abs(moment) > least * member.section.depth:
                        yield bending_and_crippling(member, self.name, force, moment, strength, where=where, when=when)
                except NotCovered as error:
                    yield left(member=self.name, reason=error.reason)

    def _torsion(self, when: str, loads: SpanLoads, diagrams: Diagrams) -> Found:
        member, p, spacing = self.strength, self.strength.section.properties, self.strength.bracing.twist
        if spacing is not None and spacing * MOST_BRACES < member.length:
            return
        if loads.may_twist:
            reason = "Loads are taken through the shear centre, which lies outside the web. Give each its `offset`."
            yield Unchecked(member=f"{self.name}, twist", limit_state="torsion", reason=reason)
        if not (loads.torque or any(loads.torques.values())):
            return
        for braces in sorted(brace_layouts(self.ends, member.length, spacing)):
            z = np.union1d(np.linspace(0, member.length, 193), [*braces, *loads.torques])
            try:
                if not p.Cw:
                    raise NotCovered(f"{self.name} has no warping stiffness, and pure torsion is not modelled.")
                rigidities = dsm.G * p.J, dsm.E * p.Cw
                twist = solve_twist(self.ends, member.length, *rigidities, loads.torque, loads.torques, braces, z)
                moments = np.interp(z, diagrams.distance, diagrams.moment)
                at, check = bending_and_torsion(member, self.name, moments, twist.bimoment)
            except NotCovered as error:
                yield Unchecked(member=self.name, limit_state="bending and torsion", reason=error.reason)
                return
            angle = Step("φ", "greatest twist, first order", ROTATION(np.abs(twist.angle).max()))
            yield replace(check, where=self.where(z[at]), when=when, steps=(angle, *check.steps))
            yield _TORSION
            reason = "The loads' torque ends here. Design for it."
            torque = partial(Unchecked, limit_state="torque", reason=reason)
            yield torque(member=f"{self.name}, end connections", demand=MOMENT(np.abs(twist.ends).max()))
            if braces:
                yield torque(member=f"{self.name}, bracing", demand=MOMENT(np.abs(twist.braces).max()))

    def _hopeless(self) -> bool:
        """Whether it fails even with its gross stiffness and no local buckling, which is far quicker to find."""
        member, p, Fy = self.strength, self.strength.section.properties, self.strength.steel.Fy
        global_inputs = member.section, member.length, member.bracing
        Pcre = np.inf if member.bracing.through_fastened else column_load(*global_inputs, Working())
        Pne = dsm.column_global(p.A * Fy, Pcre)
        Mne = min(beam_moment(*global_inputs, "x", 1, Working()), (p.Zx if member.inelastic_reserve else p.Sx) * Fy)
        most = {"LRFD": 0.9, "LSD": 0.9, "ASD": 0.6}.get(member.steel.basis, 1.0)
        return any(
            max(loads.axial, 0) / Pne + (loads.axial >= 0) * np.abs(self._diagrams(loads).moment).max() / Mne > most
            for loads in self.factored.values()
        ) or any(
            np.abs(self._in_service(loads, p.Ix).deflection).max() * (self.deflection_limit or 0) > member.length
            for loads in self.service.values()
        )

    def _solved(self, loads: SpanLoads, inertia: float, axial: float) -> Diagrams:
        """First order for a span that has buckled, which the checks report."""
        stable = axial < buckling_load(self.ends, self.strength.length, dsm.E * inertia)
        return solve(self.ends, self.strength.length, dsm.E * inertia, loads, axial * stable)

    def _diagrams(self, loads: SpanLoads) -> Diagrams:
        return self._solved(loads, self.strength.section.properties.Ix, alpha(self.strength.steel.basis) * loads.axial)

    def _in_service(self, loads: SpanLoads, inertia: float) -> Diagrams:
        return self._solved(loads, inertia, max(loads.axial, 0))

    def _buckled(self, axial: float, inertia: float, when: str, basis: str) -> Iterator[Check]:
        """A failed check if the span cannot carry its axial load at all."""
        Pe = FORCE(buckling_load(self.ends, self.strength.length, dsm.E * inertia))
        if axial >= Pe:
            note = Note("warning", f"Under {when} the member buckles, so what is shown of it is only first order.")
            yield Check(
                member=self.name, limit_state=f"elastic stability{' in service' * (basis == 'service')}",
                clause=f"{dsm.STANDARD} C1", demand=FORCE(axial), capacity=Pe, basis=basis, when=when,
                steps=(Step("Pe", "π²EI/(KL)²", Pe),), notes=(note,),
            )  # fmt: skip

    def _deflection(self, when: str, loads: SpanLoads) -> Found:
        if not loads.bends:
            return
        member = self.strength
        gross = self._in_service(loads, member.section.properties.Ix)
        moment = float(gross.moment[np.abs(gross.moment).argmax()])
        try:
            inertia = INERTIA(member.effective_inertia(moment))
        except NotCovered as error:
            yield Unchecked(member=self.name, limit_state="deflection", reason=error.reason)
            return
        if self.deflection_limit:
            yield from self._buckled(loads.axial, inertia, when, "service")
        diagrams = self._in_service(loads, inertia)
        at = np.abs(diagrams.deflection).argmax()
        sag, limit = LENGTH(abs(diagrams.deflection[at])), self.deflection_limit or 1
        steps = (
            Step("M", "greatest service moment", MOMENT(abs(moment))),
            Step("Ig", "gross section", INERTIA(member.section.properties.Ix)),
            Step("Ieff", "Ig·Md/M ≤ Ig, where Md is Mn with M in place of My", inertia, "L2"),
            Step("δ", "elastic span with Ieff", sag),
            Step("δa", f"L/{limit:g}", LENGTH(member.length / limit)),
        )
        yield Check(
            member=self.name, limit_state="deflection", clause=f"{dsm.STANDARD} L2", demand=sag,
            capacity=steps[-1].value, basis="service", where=self.where(diagrams.distance[at]), when=when, steps=steps,
        )  # fmt: skip
