"""What a study finds of one member."""

from coldframe.results import TypedResult, declared
from coldframe.units import FORCE, LENGTH, LINE_LOAD, MOMENT, Quantity


class MemberResult(TypedResult):
    """A stud, joist or header. With no loads it has only its two strengths."""

    section: str = declared()
    """The section's name."""
    weight: Quantity = declared(LINE_LOAD)
    """Per unit length."""
    basis: str = declared()
    """Of the strengths."""
    axial_strength: Quantity = declared(FORCE)
    """Available in compression."""
    moment_strength: Quantity = declared(MOMENT)
    """Available about x, with the top flange in compression."""
    ratio: float = declared()
    """The greatest of all checks."""
    limit_state: str = declared()
    """Of that check."""
    peak_moment: Quantity = declared(MOMENT)
    """Second-order, under the combination that governs strength."""
    deflection: Quantity = declared(LENGTH)
    """The greatest under a service combination, with the effective inertia."""
    span_over_deflection: float = declared()
    """The length over that deflection."""
    lightest: list[str] = declared()
    """The lightest catalogue sections that pass, each named with its stock grade."""
    lightest_of_same_depth: str | None = declared()
    """The lightest that passes and is as deep as the member."""
