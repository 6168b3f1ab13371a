"""One stud, joist or header: a single span under axial load and bending about its strong axis."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated, Self

from pydantic import Field, model_validator

from coldframe.capacity.basis import DESIGN_BASES, Basis
from coldframe.capacity.buckling.drawings import SectionDrawing
from coldframe.capacity.grade import Graded
from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100.crippling import Bearing
from coldframe.capacity.s100.shear import Edition
from coldframe.capacity.sections.section import Section
from coldframe.capacity.summary import weight
from coldframe.errors import InputError
from coldframe.figures import Sketch
from coldframe.inputs import Length, Positive, YieldStress, usual
from coldframe.results import Check, Note, Result
from coldframe.systems.combinations import UNFACTORED, factors
from coldframe.systems.member.beam_column import Ends, SpanLoads
from coldframe.systems.member.design import Span
from coldframe.systems.member.lightest import lightest
from coldframe.systems.member.loads import MemberLoad, summed
from coldframe.systems.member.model import assemble_span
from coldframe.systems.member.results import MemberResult
from coldframe.systems.system import Assembly, Observer, Request, Response, System
from coldframe.units import LINE_LOAD

__all__ = ["Member", "MemberLoad"]

Combinations = Annotated[tuple[Annotated[str, Field(max_length=200)], ...], Field(max_length=100)]


class Member(System, Graded):
    """One stud, joist or header. It is loaded parallel to its web, and its own weight is not added.

    >>> import coldframe as cf
    >>> joist = cf.Member(
    ...     section="800S162-54", length="12 ft", bracing={"y": "0 in", "twist": "0 in"},
    ...     loads={"D": {"uniform": "100 plf"}}, alternatives=0,
    ... )
    >>> result = cf.Capacity(system=joist, basis="LRFD").run()
    >>> round(result.peak_moment.to("kip*ft"), 2), result.passed
    (1.8, True)
    """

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
    """For deflection, such as "L" or "0.42 W". By default each case once, together."""
    deflection_limit: Annotated[Positive, usual(60, 1200)] | None = None
    """The length over the greatest deflection allowed, such as 360. Without it deflection is only reported."""
    bearing: Bearing | None = None
    """At pinned ends and under point loads. Without it, web crippling is listed as not checked."""
    inelastic_reserve: bool = False
    """Let a stocky section carry more than its yield moment."""
    shear_edition: Edition = "S100-16"
    """The shear rule of AISI S100-16 as first issued, or of its Supplement 3."""
    alternatives: Annotated[int, Field(ge=0, le=50)] = 5
    """How many of the lightest catalogue sections that pass, at their stock grades, a capacity study lists."""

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
            if load.offset is not None and not load.is_transverse:
                raise InputError(f"load case {name} has an `offset` but no transverse load. See `eccentricity`.")
            if self.ends == "fixed" and (load.moment or load.eccentricity):
                raise InputError(f"load case {name}: fixed ends would take its moment or eccentricity themselves.")
        if len({name.lower() for name in self.loads}) < len(self.loads):
            raise InputError("two load cases have names that differ only in capitals.")
        loadings = [each for texts in (self.combinations, self.service) for each in self._combined(texts).values()]
        if any(loads.bends for loads in loadings) and self.bracing.x is not None and self.bracing.x < self.length:
            raise InputError("a brace against buckling about x would be a support in bending. Model one span of it.")
        if self.ends == "cantilever" and self.bracing.cb > 1 and None in (self.bracing.y, self.bracing.twist):
            raise InputError("Cb is 1 for a cantilever whose tip is not braced. Leave `cb` out.")
        self.section.yield_stress(self.fy)
        return self

    def capacity(self, request: Request) -> MemberResult:
        span = self._own_span(request.basis)
        drawing = {f"Section: {span.name}": Sketch(SectionDrawing(self.section.mesh, self.section.properties))}
        result = span.design() | self._description(request.basis) | Result(figures=drawing)
        if self.loads and request.basis in DESIGN_BASES and not self.combinations:
            same = Note("assumption", "With no combinations, the same loads give the strength and the deflection.")
            result |= Result(unchecked=(UNFACTORED,), notes=(same,) * (not self.service))
        if self.loads and self.alternatives:
            result |= lightest(self.section, self.alternatives, partial(self._governing_if_passed, request.basis))
        return result

    def assemble(self, request: Request) -> Assembly:
        if self.loads and request.load is not None:
            raise InputError("the study's `load` would replace this member's own loads. Add it as a load case instead.")
        loaded = (
            self if request.load is None else self.replace(loads={"load": {"uniform": LINE_LOAD.parse(request.load)}})
        )
        cases = {name: self._summed({name: 1.0}) for name in self.loads}
        span = loaded._own_span(request.basis)
        assembly = assemble_span(span, cases, lambda terms: loaded._summed(terms or {"load": 1.0}))
        return replace(
            assembly,
            combinations=self.combinations,
            observers=(*assembly.observers, Observer((), self._other_loading)),
            description=loaded._description(request.basis),
        )

    def _other_loading(self, response: Response) -> Result:
        """A static study may name its own combinations, which must not pass for the member's."""
        ran = response.when(0).partition(",")[0]
        if not self.combinations or factors(ran.lower()) in (factors(text.lower()) for text in self.combinations):
            return Result()
        text = f"This study ran {ran}, which is none of the member's combinations ({'; '.join(self.combinations)})."
        return Result(notes=(Note("warning", f"{text} To check those, remove the study's `combinations`."),))

    def _own_span(self, basis: Basis) -> Span:
        stated = {key: True for key in Graded.model_fields if getattr(self, key)}
        return self._span(self.section.replace(**stated) if stated else self.section, self.fy, basis)

    def _governing_if_passed(self, basis: Basis, section: Section) -> Check | None:
        return self._span(section, None, basis).governing_if_passed()

    def _span(self, section: Section, fy: float | None, basis: Basis) -> Span:
        bracing = self.bracing
        if self.ends == "cantilever":
            # Nothing holds a cantilever's tip in the plane of bending, even if its whole length is given as `x`.
            about_x = None if (bracing.x or 0) >= self.length * (1 - 1e-9) else bracing.x
            # Nor does a brace hold it whose spacing reaches past the tip.
            y, twist = (None if (each or 0) > self.length * (1 + 1e-6) else each for each in (bracing.y, bracing.twist))
            unbraced = {"kx": about_x, "ky": y, "kt": twist}
            free = [k for k, length in unbraced.items() if length is None and k not in bracing.model_fields_set]
            bracing = bracing.replace(**dict.fromkeys(free, 2.0))
        strength = MemberStrength(
            section=section, fy=fy, length=self.length, bracing=bracing, basis=basis,
            inelastic_reserve=self.inelastic_reserve, shear_edition=self.shear_edition,
        )  # fmt: skip
        loadings = self._combined(self.combinations, section), self._combined(self.service, section)
        return Span(strength, self.ends, *loadings, self.bearing, self.deflection_limit)

    def _combined(self, combinations: tuple[str, ...], section: Section | None = None) -> dict[str, SpanLoads]:
        texts = combinations or ([" + ".join(self.loads)] if self.loads else [])
        return {text: self._summed(factors(text), section) for text in texts}

    def _summed(self, terms: Mapping[str, float], section: Section | None = None) -> SpanLoads:
        return summed(self.loads, terms, section or self.section, self.length, self.ends, self.spacing)

    def _description(self, basis: Basis) -> MemberResult:
        notes = []
        if basis in ("nominal", "expected"):
            notes.append(f"Strengths are {basis}, with no resistance factor. For design, set the basis.")
        if 0 in (self.bracing.y, self.bracing.twist):
            notes.append("Continuous bracing holds whichever flange is in compression.")
        found = [Note("assumption", text) for text in notes]
        used = {name.lower() for text in self.combinations for name in factors(text)}
        if self.combinations and (unused := [name for name in self.loads if name.lower() not in used]):
            found.append(Note("warning", f"No strength combination holds load case {', '.join(unused)}."))
        return MemberResult(section=self.section.name, weight=weight(self.section), basis=basis, notes=tuple(found))
