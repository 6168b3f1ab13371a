"""The description of a bay of purlins, and the geometry that follows from it.

In a cross-section, x runs upslope and y up the web. Twist is positive from x toward y: the top rolls downslope.
"""

import math
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.capacity.global_buckling import ROTATIONAL_FOUNDATION
from coldframe.capacity.s100.dsm import NU, E
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError, suggest
from coldframe.inputs import Distance, Length, Offset, Positive, Spec, usual
from coldframe.systems.combinations import factors
from coldframe.systems.purlin.cross_section import CrossSection
from coldframe.systems.purlin.fields import LATERAL_FOUNDATION, BearingLength, Pitch, Restraint, RoofLoad, ServiceLoads
from coldframe.units import ANGLE, LENGTH, LINE_LOAD, ROTATIONAL_STIFFNESS, SPAN, STIFFNESS, Array, Quantity

Span = Annotated[Length, usual("6 ft", "60 ft")]
_ELEMENTS_IN_SPAN = 32
_CLOSEST = 1 / 400  # of the longest span; nearer points share a node


class Bay(Spec):
    """Parallel lines of purlins under one sheet. Their top flanges point upslope."""

    section: Section
    """A C or a Z, with its yield stress."""
    end_section: Section | None = None
    """The section of the first and last spans, if it differs. It has the same shape and depth."""
    span: Span | None = None
    """The length of a single span."""
    spans: Annotated[tuple[Span, ...], Field(max_length=12)] = ()
    """Instead of `span`, the lengths of continuous spans."""
    ends: Literal["simple", "fixed"] = "simple"
    """At the two outer supports. Fixed ends, which cannot bend or warp, stand for an interior span of a long roof."""
    lap: Distance = LENGTH.parse("0 in")
    """How far two nested purlins reach to each side of every interior support or fixed end."""
    laps: Annotated[tuple[tuple[Distance, Distance], ...], Field(max_length=11)] = ()
    """Instead of `lap`, a pair for each interior support: the reach to its left and to its right."""
    bearing: BearingLength = LENGTH.parse("4 in")
    """The length that bears on each frame, for web crippling; or "cleat", if a bolted cleat carries the web."""
    purlins: Annotated[int, Field(ge=1, le=24)] = 2
    """The number of lines, counted from the eave. Braces join them in pairs; an odd one joins its neighbour."""
    spacing: Annotated[Length, usual("1 ft", "10 ft")]
    """Between purlins, along the slope."""
    pitch: Pitch = Quantity(0.0, ANGLE, "0:12")
    """The roof's slope, as "1:12", "8 %" or "4.8 deg"."""
    diaphragm_stiffness: Annotated[float, Restraint(STIFFNESS)]
    """G', the sheeting's shear stiffness; or "rigid" or "none"."""
    clip_stiffness: Annotated[float, Restraint(LATERAL_FOUNDATION)] = Quantity(math.inf, LATERAL_FOUNDATION, "rigid")
    """Of the clips or screws against slip along the slope, per length of purlin."""
    rotational_restraint: Annotated[float, Restraint(ROTATIONAL_FOUNDATION)] = Quantity(
        0, ROTATIONAL_FOUNDATION, "none"
    )
    """kφ, from the sheeting and its connection, per length of purlin. The bending of the web is added in series."""
    anchor_stiffness: Annotated[float, Restraint(STIFFNESS)] = Quantity(math.inf, STIFFNESS, "rigid")
    """Of all that stops the bay from rolling at one frame, as a spring at the height of the sheeting."""
    standoff: Annotated[Distance, usual("0 in", "6 in")] = LENGTH.parse("0 in")
    """The height of the sheeting above the top flange."""
    load_offset: Offset | None = None
    """Of the load from the web, toward the tip of the top flange. By default a third of the flange."""
    uplift_offset: Offset | None = None
    """The same for uplift. By default zero for a Z, whose twist an offset would relieve, and `load_offset` for a C."""
    brace_offset: Length | None = None
    """Puts two braces in every span, this far from its supports."""
    braces: Annotated[tuple[Offset, ...], Field(max_length=100)] = ()
    """Instead of `brace_offset`, the distance of each brace from the first support."""
    brace_torsion: Annotated[float, Restraint(ROTATIONAL_STIFFNESS)] = Quantity(math.inf, ROTATIONAL_STIFFNESS, "rigid")
    """The torque at each end of a brace, per radian, when both its purlins twist alike; or "rigid" or "none"."""
    brace_lateral: Annotated[float, Restraint(STIFFNESS)] = Quantity(0, STIFFNESS, "none")
    """The stiffness with which a brace line, such as anchored sag rods, holds each purlin's mid-depth from swaying."""
    loads: dict[str, RoofLoad] = Field(default_factory=dict, max_length=50)
    """Load cases for combinations, as line loads or pressures. Positive is gravity; negative is uplift."""
    service: ServiceLoads = ()
    """For sag and sway: a load or a combination ("20 psf", "S"), or a list. By default the study's, unfactored."""
    deflection_limit: Annotated[Positive, usual(60, 1200)] = 150
    """The span over the greatest sag that is allowed under a service load."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        for first, second in (("span", "spans"), ("lap", "laps"), ("brace_offset", "braces")):
            if getattr(self, first) and getattr(self, second):
                raise InputError(f"give `{first}` or `{second}`, not both.")
        if not self.lengths:
            raise InputError('give a `span`, such as "25 ft", or a list of `spans`.')
        self._check_sections()
        self._check_proportions()
        self._check_laps()
        self._check_braces()
        self._check_service()
        return self

    def _check_service(self) -> None:
        for text in (each for each in self.service if isinstance(each, str)):
            try:
                for name in factors(text):
                    self.case(name)
            except InputError as error:
                raise InputError(f'`service` takes a load, such as "20 psf", or a sum of `loads`: {error}') from None

    def _check_sections(self) -> None:
        for section in filter(None, (self.section, self.end_section)):
            if section.count > 1 or section.profile.form not in ("C", "Z"):
                raise InputError(f"a purlin is a single C or Z, and {section.name} is not. Give its `shape` or name.")
            if not section.profile.webs:
                raise InputError(f"the web of {section.name} does not span its depth. Check the `lip` and its unit.")
            if section.holes:
                raise InputError("warping stresses round holes are not modelled. Use a section without `holes`.")
            section.yield_stress()
        if end := self.end_section:
            if len(self.lengths) < 3:
                raise InputError("`end_section` needs three or more spans. Use `section` alone.")
            if end.profile.form != self.section.profile.form or abs(end.depth / self.section.depth - 1) > 0.02:
                raise InputError(f"{end.name} cannot continue {self.section.name}: it needs the same shape and depth.")

    def _check_proportions(self) -> None:
        depth = self.section.depth
        if not 4 * depth <= min(self.lengths) <= max(self.lengths) <= 200 * depth:
            raise InputError(f"each span must be 4 to 200 times the depth, {depth}, for beam theory. Check the units.")
        if self.spacing < depth or max(self.standoff, abs(self.offset), abs(self.uplift_offset or 0)) > 2 * depth:
            raise InputError(
                f"for a purlin {depth} deep, `spacing` must be over that, and `standoff` and the load's offsets under "
                "twice that. Check the units."
            )
        if not self.anchor_stiffness or not self.clip_stiffness:
            raise InputError(
                "`anchor_stiffness` and `clip_stiffness` must be above zero. For purlins that the sheeting does not "
                'hold, use diaphragm_stiffness = "none".'
            )

    def _check_laps(self) -> None:
        interior = len(self.lengths) - 1
        if self.laps and len(self.laps) != interior:
            raise InputError(f"`laps` needs one pair for each of the {interior} interior supports.")
        if self.lap and not interior and self.ends == "simple":
            raise InputError('a single simple span has no lap. Give several `spans`, or ends = "fixed".')
        for number, (length, (left, right)) in enumerate(zip(self.lengths, pairwise(self.reaches), strict=True), 1):
            if max(left[1], right[0]) >= length / 2:
                raise InputError(f"a lap reaches past the middle of span {number}. Shorten it.")

    def _check_braces(self) -> None:
        if self.brace_offset and self.brace_offset >= min(self.lengths) / 2:
            raise InputError(
                f"brace_offset is {self.brace_offset}, which puts the braces at or beyond the middle of a span of "
                f"{min(self.lengths)}. It is measured from each support; for one brace, use `braces`."
            )
        for position in self.braces:
            if not 0 < position < self.supports[-1]:
                raise InputError(
                    f"the brace at {position} is outside the purlin, which runs from 0 to {SPAN(self.supports[-1])}."
                )
        for before, after in pairwise(sorted([*self.supports, *self.brace_positions])):
            if after - before < 2 * _CLOSEST * max(self.lengths):
                raise InputError(f"the brace at {SPAN(after)} is on a support or on another brace. Move or remove it.")

    @property
    def lengths(self) -> tuple[float, ...]:
        return (self.span,) if self.span else self.spans

    @cached_property
    def supports(self) -> tuple[float, ...]:
        return (0.0, *np.cumsum(self.lengths).tolist())

    @property
    def reaches(self) -> list[tuple[float, float]]:
        """Of the lap to the left and to the right of every support."""
        outer = self.lap if self.ends == "fixed" else 0.0
        return [(0.0, outer), *(self.laps or [(self.lap, self.lap)] * (len(self.lengths) - 1)), (outer, 0.0)]

    @property
    def support_sides(self) -> Array:
        """What turns a force at each support into the frame's: a fixed end has a like span beyond it."""
        outer = 2.0 if self.ends == "fixed" else 1.0
        return np.array([outer, *[1.0] * (len(self.lengths) - 1), outer])

    @property
    def brace_positions(self) -> list[float]:
        if offset := self.brace_offset:
            return [at for start, end in pairwise(self.supports) for at in (start + offset, end - offset)]
        return sorted(self.braces)

    @property
    def torsion_braced(self) -> bool:
        return bool(self.brace_positions and self.brace_torsion)

    @property
    def braced_pairs(self) -> list[int]:
        """The lower purlin of each pair that torsion braces join."""
        return [min(first, self.purlins - 2) for first in range(0, self.purlins, 2) if self.purlins > 1]

    @cached_property
    def points(self) -> tuple[float, ...]:
        """The nodes along a purlin: supports, braces, the ends of laps, mid-spans, and enough between them."""
        keys = [*self.supports, *self.brace_positions]
        laps = [
            end
            for at, (left, right) in zip(self.supports, self.reaches, strict=True)
            for end in (at - left, at + right)
        ]
        for at in [*laps, *((start + end) / 2 for start, end in pairwise(self.supports))]:
            if min(abs(at - key) for key in keys) > _CLOSEST * max(self.lengths):
                keys.append(at)
        points = [0.0]
        for start, end in pairwise(sorted(keys)):
            share = (end - start) / self.lengths[self.span_at((start + end) / 2)]
            points += np.linspace(start, end, math.ceil(_ELEMENTS_IN_SPAN * share - 1e-6) + 1)[1:].tolist()
        return tuple(points)

    @property
    def tributary(self) -> Array:
        """The length that each node stands for."""
        return np.convolve(np.diff(self.points), [0.5, 0.5])

    def node_at(self, position: float) -> int:
        return int(np.abs(np.array(self.points) - position).argmin())

    def span_at(self, position: float) -> int:
        return int(np.searchsorted(self.supports[1:-1], position))

    @cached_property
    def cross_sections(self) -> tuple[CrossSection, ...]:
        """The section, or the two lapped ones, between each node and the next."""
        return tuple(self._nest((start + end) / 2) for start, end in pairwise(self.points))

    def _nest(self, position: float) -> CrossSection:
        span = self.span_at(position)
        spans = [span]
        if position - self.supports[span] < self.reaches[span][1]:
            spans.append(span - 1)
        if self.supports[span + 1] - position < self.reaches[span + 1][0]:
            spans.append(span + 1)
        return CrossSection.of(*map(self.section_of, spans))

    def section_of(self, span: int) -> Section:
        """Counted from zero. The span beyond a fixed end has the inner section."""
        return self.end_section if self.end_section and span in (0, len(self.lengths) - 1) else self.section

    @property
    def seat(self) -> tuple[float, float]:
        """The foot of the web, on which a purlin stands and rolls, from the shear centre."""
        p, mesh = self.section.properties, self.section.mesh
        return float(mesh.x[self.section.profile.flat_nodes(self.section.profile.webs[0])[0]]) - p.xo, -p.bottom - p.yo

    @property
    def load_point(self) -> tuple[float, float]:
        """esx and esy: where the load and the sheeting act, from the shear centre."""
        p = self.section.properties
        return self.seat[0] + self.offset, p.top - p.yo + self.standoff

    @property
    def offset(self) -> float:
        """`load_offset`, given or not."""
        if self.load_offset is not None:
            return self.load_offset
        profile = self.section.profile
        web, t = profile.webs[0], profile.thickness
        return LENGTH((profile.sharp.widths[web + 1] + t / 2 * (1 + np.tan(profile.turns[web + 1 :] / 2).sum())) / 3)

    @property
    def twist_springs(self) -> Array:
        """At each node: `rotational_restraint` in series with the web, which bends as a cantilever from its flange."""
        if not self.rotational_restraint:
            return np.zeros(len(self.points))
        plates = np.array(
            [sum(E * each.thickness**3 for each in cross_section.sections) for cross_section in self.cross_sections]
        )
        flexibility = 1 / self.rotational_restraint + 4 * (1 - NU**2) * self.section.depth / plates
        return np.convolve(np.diff(self.points) / flexibility, [0.5, 0.5])

    def finite(self, stiffness: float, *, rotational: bool = False) -> float:
        """A spring's stiffness, with "rigid" as one that is far stiffer than the purlin but spares the solver."""
        p = self.section.properties
        return min(stiffness, 10 * E * (p.Ix if rotational else p.A) / self.section.depth)

    def case(self, name: str) -> Quantity:
        """One of `loads`, by its name in either case of letters."""
        cases = {case.lower(): load for case, load in self.loads.items()}
        if name.lower() not in cases:
            raise InputError(f"there is no load case '{name}'. {suggest(name, self.loads)}")
        return cases[name.lower()]

    def line_load(self, load: Quantity) -> Quantity:
        """On one purlin, from a line load or a pressure."""
        return load if load.kind.dimension == LINE_LOAD.dimension else LINE_LOAD(load * self.spacing)

    def components(self, load: float) -> tuple[float, float, float]:
        """Along x and y at `load_point`, and the torque there. A negative load is suction, normal to the roof."""
        if load > 0:
            return -load * math.sin(self.pitch), -load * math.cos(self.pitch), 0.0
        usual = 0.0 if self.section.profile.form == "Z" else self.offset
        return 0.0, -load, load * (self.offset - (usual if self.uplift_offset is None else self.uplift_offset))

    def purlin_names(self) -> list[str]:
        few = {1: ["purlin"], 2: ["downslope purlin", "upslope purlin"]}
        return few.get(self.purlins) or [f"purlin {number + 1}" for number in range(self.purlins)]

    def place(self, position: float) -> str:
        """A position along the purlin in words."""
        span = self.span_at(position)
        start, end = self.supports[span : span + 2]
        named = {start + self.reaches[span][1]: "end of lap", end - self.reaches[span + 1][0]: "end of lap"}
        named |= {(start + end) / 2: "mid-span"} | dict.fromkeys(self.brace_positions, "brace")
        named |= {start: f"support {span + 1}", end: f"support {span + 2}"}
        words = [word for at, word in named.items() if abs(at - position) < _CLOSEST * (end - start)]
        return f"{words[-1] if words else f'span {span + 1}'}, {(position - start) / (end - start):.2f} L" + (
            f" of span {span + 1}" if words and len(self.lengths) > 1 else ""
        )
