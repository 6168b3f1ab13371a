"""The stages of an analysis, as data. They run in order on one model, and the last one is recorded."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import Signal
from coldframe.units import Array


@dataclass(frozen=True)
class Apply:
    """Raise loads to their full value and hold them there."""

    loads: Loads
    steps: int = 10
    check_stability: bool = False  # of a last stage: end as collapsed if the loads are beyond a buckling load


@dataclass(frozen=True)
class Modes:
    """Find the lowest modes. Each is a row: its eigenvalue, then its shape in place of the displacements."""

    count: int


@dataclass(frozen=True, kw_only=True)
class Push:
    """Scale a pattern of loads so that one node moves through `targets`, measured from where it starts."""

    pattern: Loads
    node: Node
    dof: Dof
    targets: tuple[tuple[float, int], ...]  # each with the number of steps that reach it
    until: float | None = None  # stop once the load factor has fallen to this share of its peak


@dataclass(frozen=True)
class Rayleigh:
    """The factors on the mass, the initial stiffness and the last converged tangent stiffness."""

    mass: float = 0.0
    initial: float = 0.0
    tangent: float = 0.0


@dataclass(frozen=True)
class ModalDamping:
    """The same ratio in each of the lowest modes."""

    ratio: float
    count: int


@dataclass(frozen=True)
class Ground:
    """A ground acceleration in mm/s², sampled every `dt` from time zero, times `scale`."""

    acceleration: Array
    dt: float
    scale: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Shake:
    """Move the supports. The run counts as collapsed, and stops, when the size of a signal passes its limit."""

    ground: Mapping[Dof, Ground]
    step: float
    duration: float
    damping: Rayleigh | ModalDamping = field(default_factory=Rayleigh)
    limits: tuple[tuple[Signal, float], ...] = ()

    @property
    def steps(self) -> int:
        return math.ceil(self.duration / self.step - 1e-9)


Stage = Apply | Modes | Push | Shake
