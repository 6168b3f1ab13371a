"""The values that a purlin adds to the result of a study."""

from coldframe.results import TypedResult, column, declared
from coldframe.units import (
    BIMOMENT,
    FORCE,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    PRESSURE,
    ROTATION,
    SPAN,
    STRESS,
    Kind,
    Quantities,
    Quantity,
)

TORQUE_PER_LENGTH = Kind("a torque per length", "kip·in/in", "kN·m/m")


class PurlinResponse(TypedResult):
    """A bay of purlins under a load. A value that may have either sign is the one of greatest size."""

    lateral_deflection: Quantity = declared(LENGTH)
    """The sway at the height of the sheeting, positive upslope."""
    vertical_deflection: Quantity = declared(LENGTH)
    """The sag of the gross section, normal to the roof, under the load that was analysed."""
    twist: Quantity = declared(ROTATION)
    """Positive when the top rolls downslope."""
    span_over_sway: float = declared()
    """In the span that sways most for its length."""
    peak_stress: Quantity = declared(STRESS)
    """From biaxial bending and warping, in tension or compression."""
    brace_torque: Quantity = declared(MOMENT)
    """Of a torsion brace on a purlin."""
    brace_shear: Quantity = declared(FORCE)
    """At the end of a torsion brace."""
    anchorage_force: Quantity = declared(FORCE)
    """At the height of the sheeting, which stops the bay from rolling at one frame. By OpenSees only."""
    elastic_buckling_load: Quantity = declared(LINE_LOAD)
    """The size of the line load that buckles a restrained purlin as a whole."""
    position: Quantities = column(SPAN)
    """Of both ends of every element, for one purlin after another. The other columns are at these places."""
    sway: Quantities = column(LENGTH)
    """At the height of the sheeting."""
    sag: Quantities = column(LENGTH)
    """Of the shear centre."""
    moment_x: Quantities = column(MOMENT)
    """Positive compresses the top."""
    moment_y: Quantities = column(MOMENT)
    """Positive compresses the upslope side."""
    bimoment: Quantities = column(BIMOMENT)
    """−E·Cw·φ″."""
    shear: Quantities = column(FORCE)
    """Along the web."""


class PurlinCapacity(PurlinResponse):
    """A bay of purlins at its failure load, on the study's basis."""

    failure_load: Quantity = declared(LINE_LOAD)
    """The gravity load at which a strength is first reached; by compatibility, at mid-span and the braces only."""
    failure_pressure: Quantity = declared(PRESSURE)
    """`failure_load` over the spacing."""
    governing: str = declared()
    """The purlin, the limit state and the place that fail."""
    uplift_failure_load: Quantity = declared(LINE_LOAD)
    """The same under uplift, by OpenSees only. It overestimates tests, and is no design value."""
    failure_load_whole_span: Quantity = declared(LINE_LOAD)
    """By compatibility: with the true stresses of every cross-section."""
    failure_load_sagging_region: Quantity = declared(LINE_LOAD)
    """By compatibility, with fixed ends: with those between the points of contraflexure."""
    failure_load_all_checks: Quantity = declared(LINE_LOAD)
    """By compatibility: with every strength check of a static study, webs and global buckling included."""


class CompatibilityWorking(TypedResult):
    """What the compatibility method adds, in Seek's terms."""

    diaphragm_pull: Quantity = declared(LINE_LOAD)
    """ρ·wn, downslope on each purlin."""
    first_order_torque: Quantity = declared(TORQUE_PER_LENGTH)
    """t1, uniform along the span."""
    second_order_torque: Quantity = declared(TORQUE_PER_LENGTH)
    """t2, the peak of a parabola."""
    ratio_at_mid_span_and_braces: float = declared()
    """Of a static study: the true stresses over their strength, at the places that Seek checks."""
    ratio_along_whole_span: float = declared()
    """The same at every cross-section."""
