"""A model taken through its stages by the compiled engine."""

import math
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from coldframe.builders.commands import Analysis, within_limit
from coldframe.builders.model import Model
from coldframe.builders.signals import History, Reading, Signal
from coldframe.builders.stages import Apply, Modes, Push, Rayleigh, Shake, Stage
from coldframe.engines.compiled import equations, marching, workspace
from coldframe.engines.compiled.lanes import LANES
from coldframe.engines.compiled.layout import Layout
from coldframe.engines.compiled.springs import Springs
from coldframe.engines.compiled.structure import Readout, Structure, matrix
from coldframe.engines.compiled.workspace import Equations, Gauges, Work
from coldframe.engines.unsupported import Unsupported
from coldframe.results import Outcome
from coldframe.units import Array

_CHUNK = 2**18  # numbers that the kernel records between returns to Python, where Ctrl-C and the timeout are heard
_STAGES = {Apply: "apply_loads", Modes: "find_modes", Push: "push", Shake: "shake"}


def run(analysis: Analysis, timeout: float) -> History:
    """Raises `Unsupported` for an analysis that is not for this engine."""
    *before, last = analysis.stages
    limited = [signal for signal, _ in last.limits] if isinstance(last, Shake) else []
    state = State(analysis.model, timeout)
    readout = state.structure.readout(readings([*analysis.outputs.values(), *limited, *analysis.signals]))
    history = state.prepare(before)
    return state.take(last, readout) if history.outcome is Outcome.COMPLETED else history


def readings(signals: Iterable[Signal]) -> list[Reading]:
    return list(dict.fromkeys(reading for signal in signals for reading, _, _ in signal.terms))


class State:
    """A model, where it stands, and the loads that it holds."""

    def __init__(self, model: Model, timeout: float) -> None:
        self.structure = structure = Structure(model)
        model.validate()
        if not structure.size:
            raise Unsupported("nothing in the model can move")
        self.springs = Springs.at_rest(structure.parts)
        self.displacement, self.held = np.zeros(structure.size), structure.nodal({})
        self.recoveries: Counter[str] = Counter()
        self.deadline = time.monotonic() + timeout

    def prepare(self, stages: Sequence[Stage]) -> History:
        """Go through stages that are not recorded, until one fails."""
        history = History(outcome=Outcome.COMPLETED)
        for stage in stages:
            if not isinstance(stage, Apply):
                raise Unsupported("only loads can come before its last stage")
            if (history := self.take(stage, self.structure.readout([]))).outcome is not Outcome.COMPLETED:
                break
        return replace(history, rows=np.empty((0, 1)))

    def take(self, stage: Stage, readout: Readout) -> History:
        match stage:
            case Apply():
                history = self._apply(stage, readout)
            case Push():
                history = self._push(stage, readout)
            case Shake():
                history = self._shake(stage, readout)
            case Modes():
                values, shapes = equations.modes(self.structure, self.springs, stage.count)
                if not values[0] > 0:
                    raise Unsupported("the model is unstable")
                rows = np.column_stack([values, (readout.displacements @ shapes).T])
                history = History(outcome=Outcome.COMPLETED, rows=rows)
            case _:
                raise Unsupported(f"it does not have the stage {type(stage).__name__}")
        name = history.stage or _STAGES[type(stage)]
        return replace(
            history, engine="compiled", stage=name, columns=readout.columns, recoveries=dict(self.recoveries)
        )

    def shaking(self, stage: Shake) -> tuple[Layout, Equations, Array]:
        """With the nodal loads of a unit acceleration in each of the ground's directions."""
        masses = self.structure.model.masses.items()
        loads = [self.structure.nodal({key: -mass for key, mass in masses if key[1] == dof}) for dof in stage.ground]
        nodal = np.reshape(loads, (len(loads), len(self.held)))
        if not self.structure.mass.any():
            raise Unsupported("the model has no mass")
        return *equations.dynamic(self.structure, self.springs, stage.damping, nodal), nodal

    def weights(self, signals: Sequence[Signal], layout: Layout) -> tuple[Array, Array, Array]:
        """Of signals: on the unknowns of a stage that starts here, on the springs' forces, and their constants."""
        readout = self.structure.readout(readings(signals))
        terms = [
            (n, readout.columns[r] - 1 + entry, w) for n, signal in enumerate(signals) for r, entry, w in signal.terms
        ]
        sums = matrix(terms, len(signals), readout.forces.shape[0])
        if any((sums @ part).count_nonzero() for part in (readout.velocities, readout.accelerations, readout.loads)):
            raise Unsupported("its limits can only be on displacements and on the forces of elements")
        constants = [signal.constant for signal in signals] + sums @ readout.displacements @ self.displacement
        return (sums @ readout.displacements @ layout.spread).toarray(), (sums @ readout.forces).toarray(), constants

    def _apply(self, stage: Apply, readout: Readout) -> History:
        loads = self.structure.nodal(stage.loads)
        march = _March(self, *equations.static(self.structure, self.springs, loads), loads[None], readout)
        history = march.through([(1 / stage.steps, stage.steps)])
        self.held = self.held + loads
        if stage.check_stability and history.outcome is Outcome.COMPLETED:
            is_stable = (march.work.factors[march.equations.pattern.start[:-1]] > 0).all()
            return replace(
                history, stage="check_stability", outcome=history.outcome if is_stable else Outcome.COLLAPSED
            )
        return history

    def _push(self, stage: Push, readout: Readout) -> History:
        within_limit(sum(steps for _, steps in stage.targets))
        loads, pushed = self.structure.nodal(stage.pattern), self.structure.equation(stage.node, stage.dof)
        march = _March(self, *equations.static(self.structure, self.springs, loads, pushed), loads[None], readout)
        march.gauges = march.gauges._replace(until=-math.inf if stage.until is None else float(stage.until))
        starts = [0.0, *(target for target, _ in stage.targets)]
        return march.through(
            ((end - start) / n, n) for start, (end, n) in zip(starts, stage.targets, strict=False) if n
        )

    def _shake(self, stage: Shake, readout: Readout) -> History:
        if isinstance(stage.damping, Rayleigh):
            readout = readout._replace(velocities=readout.velocities + stage.damping.mass * readout.momenta)
        march = _March(self, *self.shaking(stage), readout, stage.limits)
        march.ground = equations.ground(stage.ground)
        return march.through([(stage.step, within_limit(stage.steps))])


class _March:
    """The steps of one stage, with a row of readings for each."""

    def __init__(
        self,
        state: State,
        layout: Layout,
        system: Equations,
        loads: Array,
        readout: Readout,
        limits: Sequence[tuple[Signal, float]] = (),
    ) -> None:
        self.state, self.layout, self.equations, self.ground = state, layout, system, equations.ground({})
        sizes = np.array([limit for _, limit in limits], float)
        self.gauges = equations.gauges(*state.weights([signal for signal, _ in limits], layout), -sizes, sizes)
        self.work: Work = equations.work(system, self.gauges)
        # What the readings take from a row of the kernel's.
        on_loads = np.zeros((readout.loads.shape[0], LANES))
        on_loads[:, slice(len(loads)) if system.advance == workspace.SHAKE else slice(-1, None)] = (
            readout.loads @ loads.T
        )
        spread = layout.spread.copy()
        spread.resize((spread.shape[0], len(system.mass)))
        moved = (part @ spread for part in (readout.displacements, readout.velocities, readout.accelerations))
        self.weights = sparse.hstack([sparse.csr_array(on_loads), *moved, readout.forces], format="csr")
        self.used = np.unique(self.weights.indices)
        self.weights = self.weights[:, self.used]
        self.constants = readout.displacements @ state.displacement + readout.loads @ state.held
        self.start = np.append(0.0, self.constants + readout.forces @ state.springs.forces)

    def through(self, legs: Iterable[tuple[float, int]]) -> History:
        """Each leg is a size of step, and how many."""
        state, legs, ending = self.state, list(legs), marching.GOING
        width = LANES + 3 * len(self.equations.mass) + len(state.springs.each)
        raw, rows = np.empty((max(_CHUNK // width, 1), width)), np.empty((1 + sum(n for _, n in legs), len(self.start)))
        rows[0], count, is_late = self.start, 1, False
        for size, steps in legs:
            while steps and ending == marching.GOING and not (is_late := time.monotonic() > state.deadline):
                made, ending = marching.march(
                    self.equations,
                    self.work,
                    state.springs,
                    self.ground,
                    self.gauges,
                    float(size),
                    min(steps, len(raw)),
                    raw,
                )
                rows[count : count + made, 0] = raw[:made, LANES - 1]
                rows[count : count + made, 1:] = (self.weights @ raw[:made].T[self.used]).T + self.constants
                count, steps = count + made, steps - made
        state.displacement = state.displacement + self.layout.spread @ self.work.displacement[: self.layout.size]
        state.recoveries += recoveries(self.work)
        if ending == marching.LIMITED:
            return History(
                outcome=Outcome.COLLAPSED, rows=rows[:count], limit=int(reached(self.gauges, self.work).argmax())
            )
        outcome = Outcome.NOT_CONVERGED if ending == marching.FAILED else Outcome.COMPLETED
        return History(outcome=Outcome.TIMED_OUT if is_late else outcome, rows=rows[:count])


def reached(gauges: Gauges, work: Work) -> Array:
    return np.asarray((work.most >= gauges.highest) | (work.least <= gauges.lowest))


def recoveries(work: Work) -> Counter[str]:
    found: Counter[str] = Counter()
    for count, method, share in list(zip(work.recoveries, marching.RUNGS, marching.SHARES, strict=True))[1:]:
        found[f"{marching.METHODS[method]}, 1/{round(1 / share)} step"] += int(count)
    return +found
