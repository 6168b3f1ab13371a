"""What every kind of wall gives to a building."""

from abc import abstractmethod
from dataclasses import dataclass

from coldframe.capacity.member import MemberStrength
from coldframe.hysteresis.laws.basic import Law
from coldframe.inputs import Length
from coldframe.results import Result
from coldframe.systems.system import Request, System


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A wall as two chords, two hold-downs and one racking spring, in N and mm."""

    length: float
    height: float
    racking: Law  # wall shear against shear displacement, without the chords' and hold-downs' share
    chord_stiffness: float  # E A of one chord
    hold_down: Law | None  # tension positive; None where `racking` already holds the anchorage's flexibility
    chord: MemberStrength | None  # on the basis that was requested
    gravity: float = 0.0  # the wall's own gravity load on each chord, which adds to the chord's demand
    nominal_shear: float | None = None
    description: Result  # notes and parts for the building's results to repeat


class Wall(System):
    """A wall that can stand alone or in a building."""

    length: Length
    """From chord to chord."""
    height: Length
    """From track to track."""

    @abstractmethod
    def panel(self, request: Request) -> Panel:
        """The equivalent that a building uses. A detailed wall asks `request.reduce` for its spring."""
