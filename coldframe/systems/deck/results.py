"""The values that a deck, a stressed-skin panel and a warehouse add to the result of a study."""

from coldframe.results import TypedResult, column, declared
from coldframe.units import FORCE, LINE_LOAD, SPAN, STIFFNESS, TIME, Array, Quantities, Quantity


class DeckStrength(TypedResult):
    """A deck's design values by AISI S310. Strengths are shear flows."""

    nominal_shear: Quantity = declared(LINE_LOAD)
    """The least of `Sni`, `Snc`, `Sne` and `Snb`."""
    shear_stiffness: Quantity = declared(STIFFNESS)
    """G'."""
    limit_state: str = declared()
    """The one that sets `nominal_shear`."""
    Sni: Quantity = declared(LINE_LOAD)
    """Of an interior panel's support and sidelap connections."""
    Snc: Quantity = declared(LINE_LOAD)
    """Of the corner fastener."""
    Sne: Quantity = declared(LINE_LOAD)
    """Of an edge panel's support and edge connections."""
    Snb: Quantity = declared(LINE_LOAD)
    """In panel buckling."""
    available_shear: Quantity = declared(LINE_LOAD)
    """The least factored strength, on LRFD, ASD or LSD."""
    available_limit_state: str = declared()
    """The one that sets `available_shear`."""
    nominal_shear_force: Quantity = declared(FORCE)
    """`nominal_shear` times the depth."""


class DeckResponse(TypedResult):
    """A deck that was pushed or cycled."""

    peak_shear: Quantity = declared(LINE_LOAD)
    """The greatest shear flow in the cantilever, or in the end bays."""
    shear_stiffness: Quantity = declared(STIFFNESS)
    """G', as the secant at 40 % of the peak."""
    shear_angle_at_peak: float = declared()
    """Without the stretch of the chords."""
    nominal_shear: Quantity = declared(LINE_LOAD)
    """S310's strength."""
    nominal_shear_stiffness: Quantity = declared(STIFFNESS)
    """S310's G'."""
    peak_over_nominal: float = declared()
    """`peak_shear` over `nominal_shear`."""
    connections: int = declared()
    """How many the fastener model has."""
    connection_states: dict[str, int] = declared()
    """How many of them end elastic, yielded, weakened and failed."""
    panels_buckled: bool = declared()
    """Whether the shear in the fastener model reached `Snb`."""
    stabiliser_share: float = declared()
    """The part of the peak that the weak springs at the panels' corners carry."""
    shear_angle: Array = column()
    """At each step, in the cantilever or the end bays."""
    shear_flow: Quantities = column(LINE_LOAD)
    """There, at each step."""


class DiaphragmSpring(TypedResult):
    """A deck as one law of shear flow against shear angle."""

    source: str = declared()
    """Whether it was scaled or fitted."""
    peak_shear: Quantity = declared(LINE_LOAD)
    """Its strength."""
    shear_stiffness: Quantity = declared(STIFFNESS)
    """G', as the secant at 40 % of that."""
    shear_angle_at_peak: float = declared()
    """Where it first reaches its strength."""
    overstrength: float = declared()
    """Its strength over S310's nominal one."""
    r_disp: float = declared()
    """Of a pinched law: where it reloads, over the greatest displacement so far."""
    r_force: float = declared()
    """The force there, over that at the greatest displacement."""
    u_force: float = declared()
    """The force to which it unloads, over its strength."""
    removed_at_shear_angle: float = declared()
    """Beyond which it carries nothing."""


class StressedSkinStrength(TypedResult):
    """A stressed-skin panel's strengths, with no safety factor."""

    nominal_shear_force: Quantity = declared(FORCE)
    """The lesser of `Vs` and `Vsc`."""
    limit_state: str = declared()
    """Which of them that is."""
    Vs: Quantity = declared(FORCE)
    """Of a seam."""
    Vsc: Quantity = declared(FORCE)
    """Of the fasteners to the shear connectors."""


class WarehouseCapacity(TypedResult):
    """The uniform lateral load at which a zone of the roof reaches its strength, on the study's basis."""

    base_shear: Quantity = declared(FORCE)
    """The whole of that load. A chord or an end wall that cannot carry it is a failed check."""
    seismic_coefficient: float = declared()
    """`base_shear` over `seismic_weight`."""
    governing_zone: int = declared()
    """Counted from the end wall."""
    seismic_weight: Quantity = declared(FORCE)
    """Of the roof and the upper half of the side walls."""


class WarehouseResponse(TypedResult):
    """A warehouse in an analysis."""

    seismic_weight: Quantity = declared(FORCE)
    """Of the roof and the upper half of the side walls, and of the end walls if they are springs."""
    height: Quantity = declared(SPAN)
    """To the roof."""
    shear_beam_period: Quantity = declared(TIME)
    """With one zone: that of a uniform shear beam on rigid walls."""
    peak_shear_angle: float = declared()
    """The largest in any strip."""
    peak_wall_drift: float = declared()
    """The roof's largest displacement over the height."""
    peak_shear: Quantity = declared(LINE_LOAD)
    """The largest shear flow in any strip."""
