"""The checks of one span in closed form: second-order forces, web crippling and deflection."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from coldframe.capacity.basis import Working
from coldframe.capacity.global_buckling import beam_moment, column_load
from coldframe.capacity.member import Forces, MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.crippling import Bearing, LoadCase, bending_and_crippling, web_crippling
from coldframe.errors import InputError
from coldframe.figures import Chart
from coldframe.results import Check, Note, Result, Step, Table
from coldframe.systems.member.beam_column import SUPPORTS, Diagrams, Ends, SpanLoads, buckling_load, solve
from coldframe.units import FORCE, INERTIA, LENGTH, MOMENT, SPAN

_NEGLIGIBLE = 1e-6  # of the yield force: round-off is no load on a bearing
_METHOD = Note(
    "method",
    "Moments and deflections are the exact second-order ones of an elastic span (for ASD strength, at 1.6 times the "
    "axial load). Tension does not stiffen it. Deflection uses the effective inertia at the peak moment, which "
    "leaves out local buckling under the axial load.",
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

    def design(self) -> Result:
        """Every check, with the diagrams of the combination that governs. With no loads, the strengths alone."""
        if not self.factored:
            strengths = {"axial_strength": self.strength.compression, "moment_strength": self.strength.bending()}
            notes = tuple(note for strength in strengths.values() for note in strength.notes)
            values = {name: strength.available for name, strength in strengths.items()}
            return Result(values=values, notes=notes, figures=self.strength.compression.figures)
        checks = self.checks()
        ranked = sorted(checks, key=lambda check: -check.ratio)
        strongest = next((check for check in ranked if check.limit_state != "deflection"), None)
        if strongest is None:
            raise InputError("every load on this member is zero.")
        shown = self._diagrams(self.factored[strongest.when])
        curve = Table(
            {"distance": (shown.distance, SPAN), "moment": (shown.moment, MOMENT), "shear": (shown.shear, FORCE)}
        )
        summary: dict[str, object] = {"ratio": ranked[0].ratio, "limit_state": ranked[0].limit_state}
        figures = {}
        if shown.moment.any():
            summary["peak_moment"] = MOMENT(np.abs(shown.moment).max())
            figures = {
                f"{y.capitalize()} under {strongest.when}": Chart(curve, "distance", (y,)) for y in ("moment", "shear")
            }
        if sag := max(self._deflections(), key=lambda check: check.demand, default=None):
            summary |= {"deflection": sag.demand, "span_over_deflection": self.strength.length / sag.demand}
        return Result(values=summary, checks=checks, curves={"diagrams": curve}, figures=figures, notes=(_METHOD,))

    def checks(self) -> tuple[Check, ...]:
        """The worst of each limit state over all combinations."""
        found = [check for name, loads in self.factored.items() for check in self._strength_checks(name, loads)]
        found += self._deflections() if self.deflection_limit else []
        worst = {check.limit_state: check for check in sorted(found, key=lambda check: check.ratio)}
        return tuple(worst[state] for state in dict.fromkeys(check.limit_state for check in found))

    def governing_if_passed(self) -> Check | None:
        """For a search of the catalogue: a section that fails, or lies outside a rule's limits, gives nothing."""
        try:
            checks = () if self._hopeless() else self.checks()
        except InputError:
            return None
        doubted = any(note.kind == "warning" for check in checks for note in check.notes if "rupture" not in note.text)
        worst = max(checks, key=lambda check: check.ratio, default=None)
        return worst if worst and worst.passed and not doubted else None

    def bearing_checks(
        self, when: str, reactions: Mapping[float, float], points: Sequence[tuple[float, float, float]]
    ) -> Iterator[Check]:
        """At the reactions of pinned ends, by distance, and under point loads (distance, force, moment).

        A point load near a support opposes the reaction across the web, which makes two-flange loading of both.
        """
        if not (bearing := self.bearing):
            return
        member, profile = self.strength, self.strength.section.profile
        least = _NEGLIGIBLE * member.squash_load
        reach = 1.5 * profile.flats[profile.webs].max(initial=0)
        supports = [at for at, end in zip((0.0, member.length), SUPPORTS[self.ends], strict=True) if end != "free"]
        points = [point for point in points if abs(point[1]) > least]
        for distance, force, moment in [*((at, force, 0.0) for at, force in reactions.items()), *points]:
            if abs(force) <= least:
                continue
            from_end = min(distance, member.length - distance)
            others = [at for at, *_ in points] if distance in supports else supports
            opposed = any(abs(distance - at) - bearing.length < reach for at in others)
            at_end = from_end < reach
            case: LoadCase = ("ETF" if at_end else "ITF") if opposed else ("EOF" if at_end else "IOF")
            strength, where = web_crippling(member.steel, bearing, case), self.where(distance)
            yield strength.check(self.name, abs(force), where, when)
            if from_end:
                yield bending_and_crippling(member, self.name, force, moment, strength, where=where, when=when)

    def _hopeless(self) -> bool:
        """Whether it fails even with its gross stiffness and no local buckling, which is far quicker to find."""
        member, p, Fy = self.strength, self.strength.section.properties, self.strength.steel.Fy
        global_inputs = member.section, member.length, member.bracing
        Pne = dsm.column_global(p.A * Fy, column_load(*global_inputs, Working()))
        Mne = min(beam_moment(*global_inputs, "x", 1, Working()), (p.Zx if member.inelastic_reserve else p.Sx) * Fy)
        most = {"LRFD": 0.9, "LSD": 0.9, "ASD": 0.6}.get(member.steel.basis, 1.0)
        return any(
            max(loads.axial, 0) / Pne + (loads.axial >= 0) * np.abs(self._diagrams(loads).moment).max() / Mne > most
            for loads in self.factored.values()
        ) or any(
            np.abs(self._solved(loads, p.Ix).deflection).max() * (self.deflection_limit or 0) > member.length
            for loads in self.service.values()
        )

    def _solved(self, loads: SpanLoads, inertia: float, alpha: float = 1.0) -> Diagrams:
        """First order for a span that has buckled, which the checks report."""
        EI, compression = dsm.E * inertia, max(alpha * loads.axial, 0)
        stable = compression < buckling_load(self.ends, self.strength.length, EI)
        return solve(self.ends, self.strength.length, EI, loads, compression * stable)

    @property
    def _alpha(self) -> float:
        return 1.6 if self.strength.steel.basis == "ASD" else 1.0

    def _diagrams(self, loads: SpanLoads) -> Diagrams:
        return self._solved(loads, self.strength.section.properties.Ix, self._alpha)

    def _strength_checks(self, when: str, loads: SpanLoads) -> Iterator[Check]:
        diagrams = self._diagrams(loads)
        forces = Forces(axial=loads.axial, moment_x=diagrams.moment, shear=diagrams.shear)
        # Places along the span stand in for the steps of a study.
        for check in self.strength.check(self.name, forces, when=lambda at: self.where(diagrams.distance[at])):
            anywhere = check.limit_state.startswith(("compression,", "tension,"))
            yield replace(check, where="" if anywhere else check.when, when=when)
        if loads.bends:
            yield from self._buckled(loads, self.strength.section.properties.Ix, self._alpha, when)
        ends = zip(SUPPORTS[self.ends], (0.0, self.strength.length), diagrams.reactions, strict=True)
        reactions = {distance: reaction for end, distance, reaction in ends if end == "pinned"}
        points = [(at, force, np.interp(at, diagrams.distance, diagrams.moment)) for at, force in loads.points.items()]
        yield from self.bearing_checks(when, reactions, points)

    def _buckled(self, loads: SpanLoads, inertia: float, alpha: float, when: str) -> Iterator[Check]:
        """A failed check if the span cannot carry its axial load at all."""
        Pe = FORCE(buckling_load(self.ends, self.strength.length, dsm.E * inertia))
        if alpha * loads.axial >= Pe:
            note = Note("warning", f"Under {when} the member buckles, so the moments shown are only first order.")
            yield Check(
                member=self.name, limit_state="elastic stability", clause=f"{dsm.STANDARD} C1", when=when,
                demand=FORCE(alpha * loads.axial), capacity=Pe, steps=(Step("Pe", "π²EI/(KL)²", Pe),), notes=(note,),
            )  # fmt: skip

    def _deflections(self) -> list[Check]:
        member, checks = self.strength, []
        for when, loads in self.service.items():
            if not loads.bends:
                continue
            gross = self._solved(loads, member.section.properties.Ix)
            moment = float(gross.moment[np.abs(gross.moment).argmax()])
            inertia = INERTIA(member.effective_inertia(moment))
            diagrams = self._solved(loads, inertia)
            at = np.abs(diagrams.deflection).argmax()
            sag, limit = LENGTH(abs(diagrams.deflection[at])), self.deflection_limit or 1
            steps = (
                Step("M", "greatest service moment", MOMENT(abs(moment))),
                Step("Ig", "gross section", INERTIA(member.section.properties.Ix)),
                Step("Ieff", "Ig·Md/M ≤ Ig, where Md is Mn with M in place of My", inertia, "L2"),
                Step("δ", "elastic span with Ieff", sag),
                Step("δa", f"L/{limit:g}", LENGTH(member.length / limit)),
            )
            place = self.where(diagrams.distance[at])
            checks += [] if not sag else [Check(
                member=self.name, limit_state="deflection", clause=f"{dsm.STANDARD} L2", demand=sag,
                capacity=steps[-1].value, basis="service", where=place, when=when, steps=steps,
            )]  # fmt: skip
        return checks
