"""What a study asks of a system: a model, its control points and its members."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

import numpy as np

from coldframe.builders.elements import Element
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import History, Signal
from coldframe.capacity.member import Basis, Forces, MemberStrength
from coldframe.errors import InputError
from coldframe.families import Family
from coldframe.hysteresis.laws.basic import Law, Limits
from coldframe.hysteresis.laws.never_falling import never_falling
from coldframe.results import Check, Draw, Note, Result, Unchecked, governing
from coldframe.systems.damping import Damping
from coldframe.units import Array, Kind, Quantity

_PLATEAU = 0.995  # of the greatest base shear
ASD_DEMAND = Note(
    "method",
    "This study's forces are at strength level, so an ASD check takes 0.7 of them, as ASCE 7 does of an earthquake's. "
    "Gravity that adds to a member's force is taken whole.",
)


def with_gravity(force: Array, gravity: Array | float, factor: float) -> Array:
    """A force times a `demand_factor`, but with all of its share of gravity where that adds to it."""
    reduced, whole = factor * force, gravity + factor * (force - gravity)
    return np.where(np.abs(whole) > np.abs(reduced), whole, reduced)


def demand_factor(basis: Basis) -> float:
    """What turns a force at strength level, such as a pushover's, into a demand on a basis (ASCE 7-16 2.4.5)."""
    return 0.7 if basis == "ASD" else 1.0


@dataclass(frozen=True)
class Reduction:
    """One spring fitted to a detailed system's loops: base shear against its axis's `deformation`."""

    law: Law
    result: Result  # the fit, with its errors and notes
    removed_at: Limits | None = None


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a study tells a system."""

    reduce: Callable[["System"], Reduction]  # for a system that holds detailed ones, such as a building's walls
    basis: Basis = "nominal"
    method: str | None = None  # one of the system's `methods`; None for its first
    load: Quantity | None = None  # of a static study
    direct_analysis: bool = False  # a static study will reduce the model's stiffness
    bare: bool = False  # a design study leaves the finishes out of the model
    varies_gravity: bool = False  # a static study factors it; the others hold `Assembly.gravity`

    def followed(self, law: Law) -> Law:
        """The law for a spring of the model. Under static loads it never falls, so an overload is a failed check."""
        return never_falling(law) if self.varies_gravity else law


@dataclass(frozen=True, kw_only=True)
class Axis:
    """A direction in which a system can be pushed or shaken."""

    control: Node  # the node whose displacement a push prescribes, such as the roof
    height: float  # the length that turns that displacement into a drift ratio
    drifts: Mapping[str, Signal]  # named ratios: storey drifts from the bottom up, or a diaphragm's shear angles
    reach: float = 0.06  # the drift ratio at which a pushover ends, unless strength is lost first
    pattern: Loads | None = None  # lateral loads at any scale; by default mass times the first mode in this direction
    floors: Mapping[str, Node] = field(default_factory=dict)  # where accelerations are reported
    resolves: float | None = None  # of a mesh: accelerations count up to this multiple of the fundamental frequency
    deformation: Signal | None = None  # what a reduced spring stands for; by default the control displacement
    edge_drifts: Mapping[str, Signal] = field(default_factory=dict)  # further ratios that count toward collapse

    @property
    def all_drifts(self) -> dict[str, Signal]:
        return {**self.drifts, **self.edge_drifts}


@dataclass(frozen=True, kw_only=True)
class Station:
    """A place on a member where forces are read. Compression is positive."""

    member: str
    strength: MemberStrength
    where: str = ""
    axial: Signal | None = None
    moment_x: Signal | None = None
    moment_y: Signal | None = None
    shear: Signal | None = None
    elements: tuple[Element, ...] = ()  # those whose bending stiffness direct analysis reduces under high axial load

    @property
    def signals(self) -> dict[str, Signal]:
        named = {"axial": self.axial, "moment_x": self.moment_x, "moment_y": self.moment_y, "shear": self.shear}
        return {name: signal for name, signal in named.items() if signal is not None}

    def forces(self, history: History, factor: float = 1.0) -> Forces:
        """As demands, by a `demand_factor`. A lateral study starts under gravity alone."""
        read = {name: history[signal] for name, signal in self.signals.items()}
        return Forces(**{name: with_gravity(force, force[:1], factor) for name, force in read.items()})


def member_checks(
    strength: MemberStrength, name: str, forces: Forces, where: str, when: Callable[[int], str]
) -> Result:
    """With the limit states for which there is no rule."""
    return Result(checks=strength.check(name, forces, where, when), unchecked=strength.unchecked(name, forces))


@dataclass(frozen=True, kw_only=True)
class Response:
    """A finished analysis, as a system's observers see it."""

    study: Literal["static", "pushover", "cyclic", "time-history"]
    history: History
    when: Callable[[int], str]  # a step in words, for a check
    displacement: Array | None = None  # of the control node; None in a static study
    base_shear: Array | None = None
    factors: Mapping[str, float] = field(default_factory=dict)  # on each load case, in a static study's combination

    def demand_factor(self, basis: Basis) -> float:
        """What multiplies these forces in a check. A static study's loads are already those of its basis."""
        return 1.0 if self.study == "static" else demand_factor(basis)

    @property
    def peak(self) -> int:
        """The step of the greatest base shear. Of a push that ends on a plateau, the step at which that begins."""
        assert self.base_shear is not None
        shear = np.abs(self.base_shear)
        on_top = shear >= _PLATEAU * shear.max()
        start = int(on_top.argmax())
        is_plateau = self.study == "pushover" and on_top[start:].all() and start < 0.9 * len(shear)
        return start if is_plateau else int(shear.argmax())


@dataclass(frozen=True)
class Observer:
    """A system's own additions to a study's result, such as a map of failed screws, and the signals that they need."""

    signals: tuple[Signal, ...]
    report: Callable[[Response], Result]


@dataclass(frozen=True, kw_only=True)
class Assembly:
    """A system as a model, with all that a study needs to know of it."""

    model: Model
    axes: Mapping[Dof, Axis] = field(default_factory=dict)
    gravity: Loads = field(default_factory=dict)  # applied and held before any other study than a static one
    cases: Mapping[str, Loads] = field(default_factory=dict)  # for load combinations: "D", "L", "W", ...
    combinations: tuple[str, ...] = ()  # the system's own, for a static study that names none
    unit_load: tuple[Kind, Loads] | None = None  # what a static study's `load` scales: the loads for 1 N, 1 N/mm, ...
    stations: tuple[Station, ...] = ()
    observers: tuple[Observer, ...] = ()
    gaps: tuple[Unchecked, ...] = ()  # in its load path, for studies that ask no observer
    outputs: Mapping[str, Signal] = field(default_factory=dict)  # printed too by a static study's exported script
    # The result of static loads that need no solve, such as those beyond buckling, from them and their name.
    foreseen: Callable[[Loads, str], Result | None] = lambda loads, name: None
    # Why static loads found no equilibrium, if the system can tell.
    unsolved: Callable[[Loads, str], Result | None] = lambda loads, name: None
    checks_own_stability: bool = False  # its observers find the buckling load, so a static study need not
    load_steps: int = 20  # of a static study; an elastic model, whose answer has no history, needs fewer
    damping: Damping = field(default_factory=Damping)
    drawings: Mapping[str, Draw] = field(default_factory=dict)  # by caption; by default its nodes and elements
    description: Result = field(default_factory=Result)  # values, notes and parts that every study's result repeats

    def checked(self, response: Response) -> Result:
        """Each member's worst checks over its stations, and what the observers add."""
        checks: list[Check] = []
        unchecked: list[Unchecked] = []
        for station in self.stations:
            forces = station.forces(response.history, response.demand_factor(station.strength.basis))
            found = member_checks(station.strength, station.member, forces, station.where, response.when)
            checks += found.checks
            unchecked += found.unchecked
        result = Result(checks=governing(checks)) | Result(unchecked=tuple(unchecked))
        for observer in self.observers:
            result |= observer.report(response)
        return result

    def axis(self, direction: Dof | None) -> tuple[Dof, Axis]:
        """The axis in a direction; by default the first."""
        if not self.axes:
            raise InputError("this system takes no lateral study. Use a static or a capacity study.")
        direction = direction or next(iter(self.axes))
        if direction not in self.axes:
            raise InputError(f"this system is not modelled in direction {direction}. Use {' or '.join(self.axes)}.")
        return direction, self.axes[direction]


class System(Family):
    """A structure in its engineer's terms. A new kind sets `kind`, declares its fields and implements `assemble`.

    >>> import coldframe as cf
    >>> type(cf.System(kind="shear-wall", preset="singh-1")).__name__
    'ShearWall'
    """

    tables: ClassVar[tuple[str, ...]] = ("systems",)
    homes: ClassVar[tuple[str, ...]] = ("coldframe.systems",)
    methods: ClassVar[tuple[str, ...]] = ("opensees",)  # what a static or capacity study's `method` may name

    @abstractmethod
    def assemble(self, request: Request) -> Assembly:
        """Build the model."""

    def capacity(self, request: Request) -> Result:
        """Strength and stiffness by the design equations."""
        raise InputError(f"a {self.kind} has no design equations here. Use a pushover study for its strength.")

    def static(self, request: Request) -> Result:
        """The response to `request.load` by one of the `methods` other than "opensees"."""
        raise InputError(f'a {self.kind} has no closed-form response. Use method = "opensees".')
