"""One stud, joist or header: a single span under axial load and bending about its strong axis."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from coldframe.capacity.basis import Basis
from coldframe.capacity.buckling.drawings import SectionDrawing
from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100.crippling import Bearing
from coldframe.capacity.sections import catalogue
from coldframe.capacity.sections.section import BackToBack, Catalogued, Section
from coldframe.capacity.summary import weight
from coldframe.errors import InputError, suggest
from coldframe.figures import Sketch
from coldframe.inputs import (
    Length,
    LineLoad,
    Measured,
    Offset,
    Positive,
    Pressure,
    SignedForce,
    Spec,
    YieldStress,
    usual,
)
from coldframe.results import Note, Result, Table
from coldframe.systems.combinations import factors
from coldframe.systems.member.beam_column import Ends, SpanLoads
from coldframe.systems.member.design import Span
from coldframe.systems.member.model import assemble_span
from coldframe.systems.system import Assembly, Observer, Request, Response, System
from coldframe.units import FORCE, LENGTH, LINE_LOAD, MOMENT, PRESSURE

Combinations = Annotated[tuple[Annotated[str, Field(max_length=200)], ...], Field(max_length=100)]


class MemberLoad(Spec):
    """One load case. Positive transverse loads push on the top flange, and put it in compression at mid-span."""

    axial: SignedForce = FORCE(0.0)
    """Compression is positive."""
    eccentricity: Offset = LENGTH(0.0)
    """Of the axial load toward the top flange, at each end that is not fixed."""
    uniform: LineLoad = LINE_LOAD(0.0)
    """Along the whole length."""
    pressure: Pressure = PRESSURE(0.0)
    """On the wall or floor; the member carries a strip as wide as its `spacing`."""
    point: SignedForce = FORCE(0.0)
    """One transverse force."""
    at: Length | None = None
    """Its distance from the start. By default mid-span, or the tip of a cantilever."""
    moment: Annotated[float, Measured(MOMENT, "any")] = MOMENT(0.0)
    """At each end that is not fixed, so that it is uniform along a pinned span."""


class Member(System):
    """One stud, joist or header. It is loaded in the plane of its web, and its own weight is not added."""

    kind = "member"

    section: Section
    """A catalogue name, or an entry of `[sections]`."""
    fy: YieldStress | None = None
    """Yield stress, in place of the section's own."""
    length: Annotated[Length, usual("1 ft", "50 ft")]
    """Between the supports."""
    ends: Ends = "pinned"
    """For bending about the strong axis. The start is the fixed end of `fixed-pinned` and of `cantilever`."""
    bracing: Bracing = Field(default_factory=Bracing)
    """Unbraced lengths and their factors. K is 1 unless given, or 2 for the unbraced length of a cantilever."""
    spacing: Length | None = None
    """Between members, for loads given as a pressure."""
    loads: Annotated[dict[str, MemberLoad], Field(max_length=50)] = Field(default_factory=dict)
    """Load cases by name, such as D, L and W."""
    combinations: Combinations = ()
    """For strength, such as "1.2 D + 1.6 L". By default each case once, together."""
    service: Combinations = ()
    """For deflection in a capacity study, such as "L" or "0.42 W". By default each case once, together."""
    deflection_limit: Annotated[Positive, usual(60, 1200)] | None = None
    """The length over the greatest deflection allowed, such as 360. Without it deflection is only reported."""
    bearing: Bearing | None = None
    """At pinned ends and under point loads. Without it the web is taken as stiffened, and crippling is not checked."""
    inelastic_reserve: bool = False
    """Let a stocky section carry more than its yield moment."""
    alternatives: Annotated[int, Field(ge=0, le=50)] = 5
    """How many of the lightest catalogue sections that pass a capacity study lists."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name, load in self.loads.items():
            if not (name.isascii() and name.isidentifier() and name[0].isalpha()):
                raise InputError(f"load case '{name[:60]}' needs a name of letters and digits, such as D or W2.")
            if load.pressure and self.spacing is None:
                raise InputError(f"load case {name} is a pressure, so give the members' `spacing`.")
            if load.at and load.at > self.length * (1 + 1e-9):
                raise InputError(f"load case {name} is at {load.at}, beyond the length of {self.length}.")
            if load.at and not 1e-3 < load.at / self.length < (2 if self.ends == "cantilever" else 1 - 1e-3):
                raise InputError(f"load case {name} is over a support, so it does not bend the span. Move it in.")
            if load.at and not load.point:
                raise InputError(f"load case {name} has `at` but no `point` load.")
            if self.ends == "fixed" and (load.moment or load.eccentricity):
                raise InputError(f"load case {name}: fixed ends would take its moment or eccentricity themselves.")
        if len({name.lower() for name in self.loads}) < len(self.loads):
            raise InputError("two load cases have names that differ only in capitals.")
        loadings = [*self._combined(self.combinations).values(), *self._combined(self.service).values()]
        if any(loads.bends for loads in loadings) and self.bracing.x is not None and self.bracing.x < self.length:
            raise InputError("a brace against buckling about x would be a support in bending. Model one span of it.")
        if self.ends == "cantilever" and self.bracing.cb > 1 and None in (self.bracing.y, self.bracing.twist):
            raise InputError("Cb is 1 for a cantilever whose tip is not braced. Leave `cb` out.")
        self.section.yield_stress(self.fy)
        return self

    def capacity(self, request: Request) -> Result:
        span = self._span(self.section, request.basis)
        drawing = {f"Section: {span.name}": Sketch(SectionDrawing(self.section.mesh, self.section.properties))}
        result = span.design() | self._description(request.basis) | Result(figures=drawing)
        if self.loads and request.basis in ("LRFD", "LSD") and not self.combinations:
            also = "" if self.service or "deflection" not in result.values else ", and give the deflection too"
            result |= Result(notes=(Note("assumption", f"With no combinations, the loads count as factored{also}."),))
        return result | self._lightest(request.basis) if self.loads and self.alternatives else result

    def assemble(self, request: Request) -> Assembly:
        if self.loads and request.load is not None:
            raise InputError("the study's `load` would replace this member's own loads. Add it as a load case instead.")
        cases = {name: self._summed({name: 1.0}) for name in self.loads}
        assembly = assemble_span(self._span(self.section, request.basis), cases)
        note = Note("method", "A static study uses the gross inertia. A capacity study checks deflection.")
        return replace(
            assembly,
            combinations=self.combinations,
            observers=(*assembly.observers, Observer((), self._other_loading)),
            description=self._description(request.basis) | Result(notes=(note,)),
        )

    def _other_loading(self, response: Response) -> Result:
        """A static study may name its own combinations, which must not pass for the member's."""
        ran = response.when(0).partition(",")[0]
        if not self.combinations or factors(ran.lower()) in (factors(text.lower()) for text in self.combinations):
            return Result()
        text = f"This study ran {ran}, which is none of the member's combinations ({'; '.join(self.combinations)})."
        return Result(notes=(Note("warning", f"{text} To check those, remove the study's `combinations`."),))

    def _span(self, section: Section, basis: Basis) -> Span:
        bracing = self.bracing
        if self.ends == "cantilever":
            # Nothing holds a cantilever's tip in the plane of bending, even if its whole length is given as `x`.
            about_x = None if (bracing.x or 0) >= self.length * (1 - 1e-9) else bracing.x
            unbraced = {"kx": about_x, "ky": bracing.y, "kt": bracing.twist}
            free = [k for k, length in unbraced.items() if length is None and k not in bracing.model_fields_set]
            bracing = bracing.replace(**dict.fromkeys(free, 2.0))
        strength = MemberStrength(
            section=section, fy=self.fy or self.section.fy, length=self.length, bracing=bracing, basis=basis,
            inelastic_reserve=self.inelastic_reserve,
        )  # fmt: skip
        loadings = self._combined(self.combinations), self._combined(self.service)
        return Span(strength, self.ends, *loadings, self.bearing, self.deflection_limit)

    def _combined(self, combinations: tuple[str, ...]) -> dict[str, SpanLoads]:
        texts = combinations or ([" + ".join(self.loads)] if self.loads else [])
        return {text: self._summed(factors(text)) for text in texts}

    def _summed(self, terms: dict[str, float]) -> SpanLoads:
        cases = {name.lower(): load for name, load in self.loads.items()}
        axial = uniform = moment = 0.0
        points: dict[float, float] = defaultdict(float)
        for name, factor in terms.items():
            if (load := cases.get(name.lower())) is None:
                raise InputError(f"there is no load case '{name}'. {suggest(name, self.loads)}")
            axial += factor * load.axial
            uniform += factor * (load.uniform + load.pressure * (self.spacing or 0))
            moment += factor * (load.moment + load.axial * load.eccentricity)
            if load.point:
                at = load.at or self.length / (1 if self.ends == "cantilever" else 2)
                points[self.length * round(at / self.length, 9)] += factor * load.point
        return SpanLoads(axial=axial, uniform=uniform, moment=moment, points=dict(points))

    def _description(self, basis: Basis) -> Result:
        notes = []
        if basis in ("nominal", "expected"):
            notes.append(f"Strengths are {basis}, with no resistance factor. For design, set the basis.")
        if any(load.uniform or load.pressure or load.point for load in self.loads.values()):
            notes.append(
                "Transverse loads do not twist the member: they pass through its shear centre, or it is braced."
            )
            if not self.bearing:
                notes.append("Web crippling is not checked. Give `bearing`, unless the web is stiffened at each load.")
            elif self.ends != "pinned":
                notes.append("Web crippling is not checked at a fixed end, where the web is taken as stiffened.")
        if 0 in (self.bracing.y, self.bracing.twist):
            notes.append("Continuous bracing holds whichever flange is in compression.")
        values = {"section": self.section.name, "weight": weight(self.section), "basis": basis}
        return Result(values=values, notes=tuple(Note("assumption", text) for text in notes))

    def _lightest(self, basis: Basis) -> Result:
        """The lightest that pass, and after them the lightest of the member's own depth."""
        rows: list[dict[str, object]] = []
        same_depth = None
        for section in sorted(self._candidates(), key=lambda section: section.profile.mesh.areas.sum()):
            deep_as_ours = math.isclose(section.depth, self.section.depth, rel_tol=0.03 if "S" in section.name else 0.1)
            if len(rows) >= self.alternatives and (same_depth or not deep_as_ours):
                continue
            span = self._span(section, basis)
            if worst := span.governing_if_passed():
                same_depth = same_depth or (section.name if deep_as_ours else None)
                row = {"section": section.name, "fy": span.strength.steel.specified, "weight": weight(section)}
                rows.append(row | {"ratio": worst.ratio, "limit_state": worst.limit_state})
        values = {
            "lightest": [row["section"] for row in rows[: self.alternatives]],
            "lightest_of_same_depth": same_depth,
        }
        if not rows:
            return Result(
                values=values, notes=(Note("method", "No catalogue section passes within every rule's limits."),)
            )
        return Result(values=values, tables={"lightest sections that pass": Table.from_rows(rows)})

    def _candidates(self) -> Iterator[Section]:
        """Tracks for a plain channel and otherwise studs; paired and punched like the member."""
        profile, fu = self.section.profile, self.section.fu if self.fy or self.section.fy else None
        for name in catalogue.listed("T" if profile.form == "C" and len(profile.corners) == 4 else "S"):
            try:
                single = Catalogued(designation=name, holes=self.section.holes, fu=fu)
            except InputError:  # too shallow for the holes
                continue
            yield BackToBack(back_to_back=single) if self.section.count > 1 else single
