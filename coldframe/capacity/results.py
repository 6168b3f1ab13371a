"""What the calculations on a section find."""

from coldframe.results import TypedResult, declared
from coldframe.units import FORCE, LINE_LOAD, MOMENT, ROTATION, ROTATIONAL_STIFFNESS, STRESS, Quantity

Lines = dict[str, Quantity | None]  # of a calculation, by symbol; None for a mode that cannot occur


class SectionResult(TypedResult):
    """A section's properties, and its nominal strengths with their buckling loads, by symbol, such as "Pcrd"."""

    name: str = declared()
    """The designation, or a short description."""
    fy: Quantity = declared(STRESS)
    """The yield stress that was given, or that of the usual grade."""
    weight: Quantity = declared(LINE_LOAD)
    """Per unit length."""
    properties: dict[str, Quantity] = declared()
    """Of the gross section."""
    compression: Lines = declared()
    """Fully braced."""
    bending_x: Lines = declared()
    """Fully braced, with the top in compression."""
    bending_x_reversed: Lines = declared()
    """With the bottom in compression, if that differs."""
    bending_y: Lines = declared()
    """Fully braced, with the +x side in compression."""
    bending_y_reversed: Lines = declared()
    """With the −x side in compression, if that differs."""
    tension: Lines = declared()
    """Away from connections."""
    shear: Lines = declared()
    """Along the web."""
    unbraced_compression: Lines = declared()
    """Of a member of the given length and bracing."""
    unbraced_bending_x: Lines = declared()
    """Of that member, with the top in compression."""
    unbraced_bending_x_reversed: Lines = declared()
    """Of that member, with the bottom in compression."""
    unbraced_bending_y: Lines = declared()
    """Of that member, with the +x side in compression."""
    unbraced_bending_y_reversed: Lines = declared()
    """Of that member, with the −x side in compression."""
    closed_form_distortional: dict[str, Quantity] = declared()
    """Hand values, for comparison with those of finite strip."""


class ResistanceFactorResult(TypedResult):
    """A member's factors from tests."""

    tests: int = declared()
    """How many."""
    mean: float = declared()
    """Of test over prediction."""
    cov: float = declared()
    """The coefficient of variation of that ratio."""
    phi: float = declared()
    """For LRFD."""
    omega: float = declared()
    """For ASD."""


class TorsionalBraceResult(TypedResult):
    """What a brace against twist at a stud's mid-height must carry."""

    load: Quantity = declared(FORCE)
    """The stud's nominal strength in global buckling, unbraced."""
    twist: Quantity = declared(ROTATION)
    """At mid-height, under that load."""
    brace_moment: Quantity = declared(MOMENT)
    """The torque that takes the twist back out."""
    brace_stiffness: Quantity = declared(ROTATIONAL_STIFFNESS)
    """That torque over the initial twist."""
