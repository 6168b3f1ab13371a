"""The values that a building adds to a study's result."""

from coldframe.results import TypedResult, declared
from coldframe.units import FORCE, LINE_LOAD, SPAN, TIME, Quantity


class BuildingResult(TypedResult):
    """Of a building or an archetype."""

    seismic_weight: Quantity = declared(FORCE)
    """Of all the floors."""
    gravity_load: Quantity = declared(FORCE)
    """The load that lateral studies hold."""
    height: Quantity = declared(SPAN)
    """From the ground to the roof."""
    design_base_shear: Quantity = declared(FORCE)
    """V = Cs·W, by the building's `design`."""
    response_coefficient: float = declared()
    """Cs."""
    code_period: Quantity = declared(TIME)
    """The period at which Cs was found."""
    upper_period: Quantity = declared(TIME)
    """Cu·Ta, for a site that was designed at Ta."""
    response_modification: float = declared()
    """R."""
    design_category: str = declared()
    """That of FEMA P695, if the design names one."""
    peak_diaphragm_shears: list[Quantity] = declared(LINE_LOAD)
    """The greatest shear per length in each flexible floor."""
    walls: int = declared()
    """How many walls an archetype has in each storey."""
