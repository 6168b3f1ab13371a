"""What a connection on its own adds to a study's result."""

from coldframe.results import TypedResult, declared
from coldframe.units import FORCE, MOMENT, Quantity


class ConnectionStrength(TypedResult):
    """A connection's strengths on the study's basis, each under that force alone."""

    available_shear: Quantity = declared(FORCE)
    """The least of the limit states that were checked."""
    available_tension: Quantity = declared(FORCE)
    """Likewise, of screws or bolts that are given a `tension`."""
    available_moment: Quantity = declared(MOMENT)
    """Of a moment joint."""
