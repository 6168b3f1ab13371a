"""What is reported of a ground motion."""

from coldframe.results import TypedResult, declared
from coldframe.units import ACCELERATION, TIME, VELOCITY, Quantity


class MotionResult(TypedResult):
    """The intensity measures of one channel. Its table `spectrum` holds the pseudo-accelerations."""

    source: str = declared()
    """The file's format and units, and the record's title."""
    dt: Quantity = declared(TIME)
    """The time step."""
    points: int = declared()
    """How many samples it has."""
    duration: Quantity = declared(TIME)
    """From the first sample to the last."""
    pga: Quantity = declared(ACCELERATION)
    """The peak ground acceleration."""
    pgv: Quantity = declared(VELOCITY)
    """The peak ground velocity, integrated from rest."""
    arias_intensity: Quantity = declared(VELOCITY)
    """π / 2g times the integral of the squared acceleration."""
    significant_duration: Quantity = declared(TIME)
    """The time in which the Arias intensity grows from 5 to 95 % of its total."""
