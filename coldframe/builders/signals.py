"""What an analysis records: sums of numbers read from OpenSees, such as a drift or a chord force."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from coldframe.results import Outcome
from coldframe.units import Array

Reading = tuple[object, ...]  # an OpenSees command that returns a list, its node or element, and any more arguments


@dataclass(frozen=True)
class Signal:
    """A constant plus multiples of entries of readings. Combine them with `+`, `-`, `*` and `/`."""

    terms: tuple[tuple[Reading, int, float], ...] = ()
    constant: float = 0.0

    @classmethod
    def read(cls, *reading: object, entry: int = 0) -> "Signal":
        return cls(((reading, entry, 1.0),))

    def __add__(self, other: "Signal | float") -> "Signal":
        if isinstance(other, Signal):
            return Signal(self.terms + other.terms, self.constant + other.constant)
        return Signal(self.terms, self.constant + other)

    __radd__ = __add__

    def __mul__(self, factor: float) -> "Signal":
        terms = tuple((reading, entry, weight * factor) for reading, entry, weight in self.terms)
        return Signal(terms, self.constant * factor)

    __rmul__ = __mul__

    def __neg__(self) -> "Signal":
        return self * -1.0

    def __sub__(self, other: "Signal | float") -> "Signal":
        return self + -other

    def __truediv__(self, divisor: float) -> "Signal":
        return self * (1 / divisor)


@dataclass(frozen=True, kw_only=True)
class History:
    """What the last stage of an analysis recorded: its starting state, then a row for each step."""

    outcome: Outcome
    stage: str = ""  # the procedure in which the analysis ended
    limit: int | None = None  # which limit stopped it, if one did
    rows: Array = field(default_factory=lambda: np.empty((0, 1)))
    columns: Mapping[Reading, int] = field(default_factory=dict)
    recoveries: Mapping[str, int] = field(default_factory=dict)  # how many steps needed each rung of the ladder
    engine: str = "opensees"
    version: str = ""  # of OpenSees
    log: str = ""

    @property
    def time(self) -> Array:
        """Seconds under a ground motion; the load factor under static loads; the eigenvalues of modes."""
        return self.rows[:, 0]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, signal: Signal) -> Array:
        total = np.full(len(self), signal.constant)
        for reading, entry, weight in signal.terms if len(self) else ():
            total += weight * self.rows[:, self.columns[reading] + entry]
        return total
