"""What a connection that is given by equations says of itself."""

from coldframe.results import TypedResult, declared
from coldframe.units import FORCE, LENGTH, Quantity


class ConnectionValues(TypedResult):
    """Of its spring. A joint's are in moment and rotation."""

    source: str = declared()
    """Where the law comes from."""
    initial_stiffness: Quantity = declared()
    """The first slope."""
    strength: Quantity = declared()
    """Nominal, if it has one."""
    flexibility: Quantity = declared()
    """Of an elastic-plastic spring: one over its stiffness."""
    displacement_at_strength: Quantity = declared(LENGTH)
    """Of an elastic-plastic spring."""
    tilting: Quantity = declared(FORCE)
    """Of one screw."""
    bearing: list[Quantity] = declared(FORCE)
    """Of one screw in each ply."""
    largest_radius: Quantity = declared(LENGTH)
    """Of a group: from its centroid to its farthest fastener."""
    service_load: Quantity = declared(FORCE)
    """Of a clip angle, at a deflection of 3.2 mm."""
