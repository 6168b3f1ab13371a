"""The values that describe a connection in deck or sheeting."""

from coldframe.results import TypedResult, declared
from coldframe.units import FLEXIBILITY, FORCE, Quantity


class DeckConnectionValues(TypedResult):
    """One connection by its design equations."""

    source: str = declared()
    """Where its values come from."""
    nominal_strength: Quantity = declared(FORCE)
    """By AISI S310, or as given."""
    nominal_flexibility: Quantity = declared(FLEXIBILITY)
    """By AISI S310, or as given."""
    limit_state: str = declared()
    """The one that sets the strength."""
    flexibility: Quantity = declared(FLEXIBILITY)
    """Of a sheeting screw, by its `slip` equation."""
