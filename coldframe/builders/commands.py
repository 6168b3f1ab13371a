"""A model and its stages as commands. The same commands drive a run and an exported script."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from coldframe.builders.elements import Definition, Element
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Loads, Node
from coldframe.builders.signals import Reading, Signal
from coldframe.builders.stages import Apply, ModalDamping, Modes, Push, Shake, Stage
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Law

MOST_STEPS = 5_000_000
_PUSH_UNIT = 1e9  # a pattern this large is not disturbed by the force that a failed step leaves over
_BANDED_UP_TO = 1500  # equations; a sparse solver is faster beyond
_DENSE_MODES_UP_TO = 150  # equations


class Command(NamedTuple):
    """An OpenSees command, or a procedure of `driver.Driver`. Arguments are str, int, float, or lists of those."""

    name: str
    arguments: tuple[Any, ...] = ()
    comment: str = ""
    body: tuple["Command", ...] = ()  # the loads of a pattern


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """Everything that one run of OpenSees needs."""

    model: Model
    stages: Sequence[Stage]
    outputs: Mapping[str, Signal] = field(default_factory=dict)  # recorded, and printed by an exported script
    signals: Iterable[Signal] = ()  # recorded as well

    def compile(self) -> "Program":
        self.model.validate()
        return _Writer(self.model).program(self)


@dataclass(frozen=True)
class Program:
    commands: tuple[Command, ...]
    readings: tuple[Reading, ...]  # in the order of their columns


def within_limit(steps: int) -> int:
    if steps > MOST_STEPS:
        raise InputError(f"the analysis needs {steps:,} steps, and the limit is {MOST_STEPS:,}. Use a longer step.")
    return steps


class _Writer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.commands: list[Command] = []
        self.tags: dict[Law | Definition, int] = {}
        self.counts: Counter[str] = Counter()
        self.readings: dict[Reading, int] = {}
        self.directions = 0
        self.equations = model.equations()

    def program(self, analysis: Analysis) -> Program:
        self._structure()
        self._solution()
        for stage in analysis.stages[:-1]:
            self._stage(stage)
        last = analysis.stages[-1]
        limited = [signal for signal, _ in last.limits] if isinstance(last, Shake) else []
        for signal in (*analysis.outputs.values(), *limited, *analysis.signals):
            self._terms(signal)
        self._emit("watch", [list(reading) for reading in self.readings])
        self._stage(last)
        columns = [[signal.constant, self._terms(signal)] for signal in analysis.outputs.values()]
        self._emit("tabulate", list(analysis.outputs), columns)
        return Program(tuple(self.commands), tuple(self.readings))

    def _emit(self, name: str, *arguments: object, comment: str = "", body: Iterable[Command] = ()) -> None:
        self.commands.append(Command(name, tuple(map(self._plain, arguments)), comment, tuple(body)))

    def _plain(self, value: Any) -> Any:
        """The one place where values are cast: OpenSeesPy refuses numpy's numbers."""
        if isinstance(value, float | np.floating):
            if not math.isfinite(value):
                raise InputError(f"the model holds a number that is not finite, after `{self.commands[-1].name}`.")
            return float(value)
        if isinstance(value, str):
            return value
        if isinstance(value, Node):
            return value.tag
        if isinstance(value, Element):
            return self.model.elements[value]
        if isinstance(value, Law | Definition):
            return self._defined(value)
        if isinstance(value, np.ndarray):
            return np.asarray_chkfinite(value, float).tolist()
        return [self._plain(item) for item in value] if isinstance(value, list) else int(value)

    def _next(self, command: str) -> int:
        self.counts[command] += 1
        return self.counts[command]

    def _defined(self, thing: Law | Definition) -> int:
        if thing not in self.tags:
            command = "uniaxialMaterial" if isinstance(thing, Law) else thing.command
            kind, *rest = thing.material() if isinstance(thing, Law) else (thing.type, *thing.arguments)
            arguments = [self._plain(argument) for argument in rest]
            self.tags[thing] = self._next(command)
            self._emit(command, kind, self.tags[thing], *arguments)
        return self.tags[thing]

    def _builder(self, node: Node) -> list[Command]:
        """OpenSees reads a node, an element or a load by the number of directions that it was last told."""
        if len(node.dofs) == self.directions:
            return []
        self.directions = len(node.dofs)
        return [Command("model", ("basic", "-ndm", self.model.dimensions, "-ndf", self.directions))]

    def _structure(self) -> None:
        model, supports = self.model, self.model.supports()
        self._emit("wipe")
        for node in sorted(model.nodes, key=lambda node: len(node.dofs)):
            self.commands += self._builder(node)
            self._emit("node", node, *node.point, comment=node.name)
            if any(fixity := [(node, dof) in supports for dof in node.dofs]):
                self._emit("fix", node, *fixity)
            if any(masses := [model.masses.get((node, dof), 0.0) for dof in node.dofs]):
                self._emit("mass", node, *masses)
        for (leader, follower), dofs in model.ties().items():
            self._emit("equalDOF", leader, follower, *sorted(leader.index(dof) + 1 for dof in dofs))
        for element in sorted(model.elements, key=lambda element: len(element.nodes[0].dofs)):
            self.commands += self._builder(element.nodes[0])
            kind, *arguments = model.substitutes.get(element, element).arguments()
            self._emit("element", kind, element, *arguments, comment=element.name)

    def _solution(self) -> None:
        self._emit("constraints", "Plain")  # Transformation can lose a tie, and distorts modal damping
        self._emit("numberer", "RCM")
        self._emit(
            "system", self.model.solver or ("BandGeneral" if len(self.equations) <= _BANDED_UP_TO else "UmfPack")
        )
        self._emit("converge_to", self.model.tolerance)

    def _terms(self, signal: Signal) -> list[list[float]]:
        number = self.readings.setdefault
        return [[number(reading, len(self.readings)), entry, weight] for reading, entry, weight in signal.terms]

    def _stage(self, stage: Stage) -> None:
        match stage:
            case Apply():
                self._pattern(stage.loads)
                self._emit("apply_loads", stage.steps)
                if stage.check_stability:
                    self._emit("check_stability")
            case Modes():
                self._emit("find_modes", self._eigen_solver(stage.count), stage.count)
            case Push():
                within_limit(sum(steps for _, steps in stage.targets))
                self._pattern(stage.pattern, "-factor", _PUSH_UNIT)
                self._emit("count_loads_in", _PUSH_UNIT)
                targets = [[float(target), steps] for target, steps in stage.targets]
                until = [] if stage.until is None else [float(stage.until)]
                self._emit("push", stage.node, stage.node.index(stage.dof) + 1, targets, *until)
            case Shake():
                self._shake(stage)

    def _eigen_solver(self, count: int) -> str:
        """ARPACK fails unless there are about twice as many masses as modes."""
        few_masses = 2 * count + 8 > len(self.model.moving_masses())
        return "-fullGenLapack" if few_masses or len(self.equations) <= _DENSE_MODES_UP_TO else "-genBandArpack"

    def _pattern(self, loads: Loads, *options: object) -> None:
        series = self._next("timeSeries")
        self._emit("timeSeries", "Linear", series, *options)
        body: list[Command] = []
        for node in dict.fromkeys(node for (node, dof), load in loads.items() if node.index(dof) >= 0 and load):
            forces = (self._plain(float(loads.get((node, dof), 0.0))) for dof in node.dofs)
            body += [*self._builder(node), Command("load", (node.tag, *forces))]
        self._emit("pattern", "Plain", self._next("pattern"), series, body=body)

    def _shake(self, stage: Shake) -> None:
        steps = within_limit(stage.steps)
        directions: tuple[Dof, ...] = ("x", "y", "z")
        for dof, ground in stage.ground.items():
            series = self._next("timeSeries")
            values = ("-values", ground.acceleration, "-factor", float(ground.scale))
            self._emit("timeSeries", "Path", series, "-dt", float(ground.dt), *values, comment=f"ground in {dof}")
            self._emit(
                "pattern", "UniformExcitation", self._next("pattern"), directions.index(dof) + 1, "-accel", series
            )
        if isinstance(stage.damping, ModalDamping):
            count, is_small = stage.damping.count, len(self.equations) <= _DENSE_MODES_UP_TO
            name = "damp_modes" if is_small else "damp_modes_by_forces"
            self._emit(name, self._eigen_solver(count), count, float(stage.damping.ratio))
        else:
            self._emit(
                "rayleigh", float(stage.damping.mass), 0.0, float(stage.damping.initial), float(stage.damping.tangent)
            )
        limits = [[float(limit), signal.constant, self._terms(signal)] for signal, limit in stage.limits]
        self._emit("shake", float(stage.step), steps, limits)
