"""The values that walls add to a study's result."""

from coldframe.results import TypedResult, declared
from coldframe.units import FORCE, LENGTH, LINE_LOAD, STIFFNESS, Quantity


class WallResult(TypedResult):
    """Of a shear, fastener-based or strap-braced wall."""

    nominal_shear: Quantity = declared(FORCE)
    """The strength by the design tables or equations; None for a fastener-based wall that they do not cover."""
    expected_shear: Quantity = declared(FORCE)
    """The peak of the wall's backbone."""
    stiffness: Quantity = declared(STIFFNESS)
    """Shear over the top's displacement."""
    available_shear: Quantity = declared(FORCE)
    """The design strength, on LRFD or ASD."""
    capacity_design_shear: Quantity = declared(FORCE)
    """What AISI S400 has chords and anchors resist: ΩE times the nominal shear, and at least the backbone's peak."""
    deflection_at_nominal: Quantity = declared(LENGTH)
    """By the four terms of AISI S400."""
    chord_compression: Quantity = declared(FORCE)
    """The greatest in either chord, as a force and not as an ASD demand."""
    hold_down_tension: Quantity = declared(FORCE)
    """The greatest in either hold-down, as a force and not as an ASD demand."""
    schedule: str = declared()
    """The sheathing, screws and framing of the row or the test that the wall follows."""
    preset: str = declared()
    """The published wall."""
    clause: str = declared()
    """Where the nominal shear comes from."""
    tested_over_nominal: float | None = declared()
    """The mean of tests on walls of this schedule, if there are any."""
    nominal_unit_shear: Quantity = declared(LINE_LOAD)
    """The nominal shear per length."""
    overstrength_of_wall: float = declared()
    """The backbone's peak over the tabulated or calculated strength."""
    screws: dict[str, int] = declared()
    """How many are below their peak, past it, and failed."""
