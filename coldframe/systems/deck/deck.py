"""The one description of a deck diaphragm, which all three levels of analysis read."""

import math
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.connections.deck.fasteners import DeckConnection
from coldframe.connections.deck.sheet import DeckSheet
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Length, Measured, usual
from coldframe.results import Result
from coldframe.systems.deck.members import FrameMember
from coldframe.systems.deck.profiles import PatternInput, ProfileInput, resolve_pattern, resolve_profile
from coldframe.systems.deck.s310 import CLOSE, Fastener, Panel
from coldframe.units import LENGTH, LINE_LOAD

Role = Literal["support", "sidelap", "edge"]
Load = Literal["earthquake", "wind"]
Count = Annotated[int, Field(ge=0, le=200)]
_USUAL_PANELS = 8


def secant_fastener(law: Law) -> Fastener:
    """A spring's strength, and its flexibility at 40 % of that, where S310 measures it."""
    slip, strength = law.peak
    slips = np.geomspace(slip * 1e-6, slip, 2000)
    reached = int(np.argmax(law.envelope(slips) >= 0.4 * strength * (1 - 1e-9)))
    near = slips[max(reached - 1, 0)]
    return Fastener(P=float(strength), S=float(near / law.envelope(near)))


class Deck(DeckSheet):
    """Panels side by side, one panel long. The ribs and the load run along x."""

    profile: ProfileInput = "WR"
    """"WR" for 1.5 in wide-rib (B) deck, or a table that defines another."""
    span: Annotated[Length, usual("1.5 ft", "15 ft")]
    """Between the supports of the deck."""
    spans: Annotated[int, Field(ge=1, le=40)] = 3
    """In the length of one panel, which is the diaphragm's depth."""
    width: Annotated[Length, usual("3 ft", "600 ft")] | None = None
    """Across the ribs: a cantilever's length, or the distance between two supports. By default eight panels."""
    pattern: PatternInput
    """The fasteners at each support: 36/3, 36/4, 36/5, 36/7, 36/9, 36/11, or a table that defines another."""
    interior_pattern: PatternInput | None = None
    """Those at the interior supports, if they differ from the panel's ends."""
    support_connection: Spring
    """Deck to support: any spring, or a kind such as "powder-actuated-fastener" or "arc-spot-weld"."""
    sidelap_connection: Spring | None = None
    """Panel to panel: any spring, or "sidelap-screw", "top-arc-seam-weld" or "button-punch"."""
    sidelaps_per_span: Count = 0
    """Sidelap connections between one support and the next."""
    edge_connection: Spring | None = None
    """Deck to the collectors, which run along the ribs; by default the support connection."""
    edge_connections_per_span: Count | None = None
    """Between one support and the next; by default as many as the sidelap connections."""
    layout: Literal["cantilever", "simply-supported"] = "cantilever"
    """A cantilever is loaded at its free edge; a simply supported diaphragm equally at each strut between bays."""
    bays: Annotated[int, Field(ge=2, le=40)] = 2
    """Equal bays of a simply supported diaphragm: 2 for a central load, 3 for loads at the third points."""
    chord: FrameMember | None = None
    """The supports at the panels' two ends; by default stiff."""
    support: FrameMember | None = None
    """The interior supports; by default stiff."""
    collector: FrameMember | None = None
    """The members along the ribs, at the edges and between bays; by default stiff."""
    load: Load = "earthquake"
    """Sets the factors on available strength. S310 takes all loads but wind as it does earthquake."""
    welded: bool | None = None
    """Whether those factors are S310's for welds; by default, if any connection is a kind of weld."""
    required_shear: Annotated[float, Measured(LINE_LOAD)] | None = None
    """A shear flow to check, on the study's basis: in a capacity study, and in a static one that has no `load`."""

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if bool(self.sidelap_connection) != bool(self.sidelaps_per_span) and (
            self.sidelaps_per_span or "sidelaps_per_span" not in self.model_fields_set
        ):
            raise InputError("`sidelap_connection` and `sidelaps_per_span` go together. Give both or neither.")
        if self.layout == "cantilever" and "bays" in self.model_fields_set:
            raise InputError('`bays` is for layout = "simply-supported". A cantilever is one bay.')
        for role, spring in self.connections.items():
            _suits(role, spring)
        panel = self.nominal
        if max(map(abs, panel.xe + panel.xp)) > panel.w / 2 + CLOSE:
            raise InputError(
                f"a fastener's offset lies outside a panel {LENGTH(panel.w)} wide. Measure from its centre."
            )
        if self.span < 10 * CLOSE * (max(panel.ns, panel.ne) / self.spans + 1):
            raise InputError(f"the connections along a span of {self.span} would be under 10 mm apart.")
        if panel.Sni <= 0:
            raise InputError(
                "this pattern gives no strength by S310. Add fasteners near the panel's edges or sidelaps."
            )
        return self

    @cached_property
    def connections(self) -> dict[Role, Spring]:
        """Those in use, set in this deck's sheet."""
        given: dict[Role, Spring | None] = {
            "support": self.support_connection,
            "sidelap": self.sidelap_connection if self.sidelaps_per_span else None,
            "edge": (self.edge_connection or self.support_connection) if self.edges_per_span else None,
        }
        return {role: c.within(self) if isinstance(c, DeckConnection) else c for role, c in given.items() if c}

    @cached_property
    def laws(self) -> dict[Role, Law]:
        return {role: spring.law() for role, spring in self.connections.items()}

    @property
    def edges_per_span(self) -> int:
        return self.sidelaps_per_span if self.edge_connections_per_span is None else self.edge_connections_per_span

    @cached_property
    def nominal(self) -> Panel:
        """With S310's values of the connections, or those of the weaker side of a spring that has none."""
        return self._panel(
            {
                role: Fastener(P=spring.nominal_strength, S=spring.nominal_flexibility)
                if isinstance(spring, DeckConnection)
                else secant_fastener(min(self.laws[role], self.laws[role].mirrored(), key=lambda law: law.peak[1]))
                for role, spring in self.connections.items()
            }
        )

    @cached_property
    def modelled(self) -> Panel:
        """With the values of the springs, which may be tested ones."""
        return self._panel({role: secant_fastener(law) for role, law in self.laws.items()})

    @property
    def depth(self) -> float:
        return self.spans * self.span

    @property
    def bay_count(self) -> int:
        return 1 if self.layout == "cantilever" else self.bays

    @property
    def bay_width(self) -> float:
        return self.width / self.bay_count if self.width else _USUAL_PANELS * self.nominal.w

    def springs_described(self) -> Result:
        """Each distinct spring as a part, with its notes."""
        parts: dict[str, Result] = {}
        for role, spring in self.connections.items():
            if role != "edge" or self.edge_connection:
                parts[f"{role} connection"] = spring.describe()
        return Result(parts=parts, notes=tuple(note for part in parts.values() for note in part.notes))

    def _panel(self, fasteners: dict[Role, Fastener]) -> Panel:
        ends = resolve_pattern(self.pattern, self.profile, self.t)
        interior = resolve_pattern(self.interior_pattern or self.pattern, self.profile, self.t)
        if ends.warping is None:
            raise InputError("the pattern needs `warping`, S310's constant D for this profile, gauge and pattern.")
        absent = Fastener(P=0.0, S=math.inf)
        return Panel(
            profile=resolve_profile(self.profile, self.t), t=self.t, Lv=self.span, spans=self.spans,
            xe=ends.offsets, xp=interior.offsets, D=ends.warping,
            ns=self.sidelaps_per_span * self.spans, ne=self.edges_per_span * self.spans,
            support=fasteners["support"], sidelap=fasteners.get("sidelap", absent), edge=fasteners.get("edge", absent),
        )  # fmt: skip


def _suits(role: Role, spring: Spring) -> None:
    place = "sidelap" if role == "sidelap" else "support"
    if spring.rotational:
        raise InputError(f"{role}_connection relates a moment to a rotation, but it needs force against slip.")
    if not isinstance(spring, DeckConnection) and not math.isfinite(spring.law().peak[1]):
        raise InputError(f"{role}_connection has no strength, which the deck's equations need.")
    if isinstance(spring, DeckConnection) and spring.place != place:
        suited = ", ".join(kind for kind, other in DeckConnection.kinds().items() if other.place == place)
        raise InputError(f"{role}_connection cannot be a {spring.words}. Use one of: {suited}.")
