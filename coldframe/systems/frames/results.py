"""What a portal frame and a stud frame add to a study's result."""

from coldframe.results import TypedResult, declared
from coldframe.units import FORCE, LENGTH, MOMENT, STIFFNESS, Quantity


class PortalResponse(TypedResult):
    """A portal frame under load. A pinned joint has no moment here."""

    eave_moment: Quantity = declared(MOMENT)
    """The greater of the two, in size."""
    apex_moment: Quantity = declared(MOMENT)
    """In size."""
    base_moment: Quantity = declared(MOMENT)
    """The greater of the two, in size."""
    apex_deflection: Quantity = declared(LENGTH)
    """Downward."""


class StudFrameStrength(TypedResult):
    """A stud frame's stiffness and strength in racking."""

    stiffness: Quantity = declared(STIFFNESS)
    """At rest, without P-delta."""
    joint_mechanism_shear: Quantity = declared(FORCE)
    """With every joint at its strength, without P-delta."""
    peak_base_shear: Quantity = declared(FORCE)
    """Of the single-column model."""
    available_shear: Quantity = declared(FORCE)
    """The lateral load, either way, at which the first member or joint that is checked reaches its strength."""
    frame_peak_base_shear: Quantity = declared(FORCE)
    """Of the full frame."""
    single_column_over_frame: dict[str, float] = declared()
    """The ratio of the two models in `stiffness` and in `peak`."""


class StudFrameSway(TypedResult):
    """The single-column model under a lateral load."""

    largest_displacement: Quantity = declared(LENGTH)
    """Of the top track."""
    drift_ratios: list[float] = declared()
    """The top track's displacement over the height."""
