"""What every kind of wall gives to a building."""

from abc import abstractmethod
from dataclasses import dataclass

from coldframe.capacity.member import MemberStrength
from coldframe.hysteresis.laws.basic import Law
from coldframe.inputs import Length
from coldframe.results import Result
from coldframe.systems.load_path import LoadPath
from coldframe.systems.system import Request, System


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A wall as two chords, two hold-downs and one racking spring, in N and mm.

    >>> import coldframe as cf
    >>> from coldframe.hysteresis.laws import ElasticPlastic
    >>> parts = {"racking": ElasticPlastic(800, 2e4), "chord_stiffness": 1e8, "hold_down": None, "chord": None}
    >>> cf.Panel(length=1200, height=2400, **parts, description=cf.Result()).racking.peak
    (25.0, 20000.0)
    """

    length: float
    height: float
    racking: Law  # wall shear against shear displacement, without the chords' and hold-downs' share
    chord_stiffness: float  # E A of one chord
    hold_down: Law | None  # tension positive; None where `racking` already holds the anchorage's flexibility
    chord: MemberStrength | None  # on the basis that was requested
    gravity: float = 0.0  # the wall's own gravity load on each chord, which adds to the chord's demand
    nominal_shear: float | None = None
    path: LoadPath | None = None  # the strengths of its other parts; by default they are listed as unchecked
    chord_loads: tuple[float, float] | None = None  # `gravity` on the left and the right chord, where they differ
    stud: MemberStrength | None = None  # between the chords
    line_load: float = 0.0  # the wall's own gravity load per length
    stud_width: float = 0.0  # the greatest length of wall that one of those studs carries
    description: Result  # notes and parts for the building's results to repeat


class Wall(System):
    """A wall that can stand alone or in a building.

    >>> import coldframe as cf
    >>> cf.Wall(kind="shear-wall", preset="singh-1").length.to("ft")
    4.0
    """

    length: Length
    """From chord to chord."""
    height: Length
    """From track to track."""

    @abstractmethod
    def panel(self, request: Request) -> Panel:
        """The equivalent that a building uses. A detailed wall asks `request.reduce` for its spring."""
