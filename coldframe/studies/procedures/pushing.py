"""Moving a control point under a fixed pattern of forces, and reading a pushover curve."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Dof, combined
from coldframe.builders.signals import History, Signal
from coldframe.builders.stages import Push
from coldframe.engines.choice import run
from coldframe.figures import Chart
from coldframe.results import Note, Result, Table
from coldframe.studies.procedures.outcomes import Unfinished, described
from coldframe.studies.procedures.vibration import Vibration, vibration
from coldframe.studies.response import observed, under_gravity, watched
from coldframe.studies.results import PushoverResult, PushResult
from coldframe.studies.snap_back import leaps, traced, until_false
from coldframe.systems.system import Assembly, Axis, Response
from coldframe.units import FORCE, LENGTH, STIFFNESS, Array

ULTIMATE = 0.8  # the share of its peak at which a system has reached its ultimate displacement
_LANDMARKS = Note(
    "method", "Stiffness is the secant at 40 % of the peak; the ultimate displacement is at 80 % after it."
)
_STILL_RISING = Note("warning", "The base shear was still rising at the last step, so its peak is a lower bound.")
_LEAPS = Note(
    "warning",
    "Over a tenth of the peak was lost in one step: a part broke, or the fall was too sharp to follow. The state "
    "after that step is one equilibrium of several.",
)
_TURNS_BACK = Note(
    "method",
    "One storey softens while the others unload, so the roof moves back as the load falls. The push stepped that "
    "storey's drift, and the ultimate displacement is the farthest that the roof had reached.",
)


@dataclass(frozen=True)
class PushSetup:
    """A system set up to be pushed along one axis. The loads sum to one, so the load factor is the base shear."""

    assembly: Assembly
    dof: Dof
    axis: Axis
    modes: Vibration | None

    @classmethod
    def on(cls, assembly: Assembly, direction: Dof | None = None) -> "PushSetup":
        dof, axis = assembly.axis(direction)
        needs_modes = axis.pattern is None or assembly.model.moving_masses()
        return cls(assembly, dof, axis, vibration(assembly) if needs_modes else None)

    def analysis(self, targets: tuple[tuple[float, int], ...], until: float | None = None, sign: int = 1) -> Analysis:
        loads = self.modes.pattern(self.dof) if self.axis.pattern is None and self.modes else self.axis.pattern or {}
        total = sum(load for (_, dof), load in loads.items() if dof == self.dof)
        targets = tuple((sign * target, steps) for target, steps in targets)
        pattern = combined((sign / total, loads))
        push = Push(pattern=pattern, node=self.axis.control, dof=self.dof, targets=targets, until=until)
        return Analysis(
            model=self.assembly.model,
            stages=under_gravity(self.assembly, push),
            outputs={"displacement": self._control, **self.axis.drifts},
            signals=[*watched(self.assembly), self.axis.deformation or self._control],
        )

    def monotonic(self, target: float | None, steps: int, until: float, sign: int = 1) -> Analysis:
        """By default as far as the system asks. The first steps are short, so that an early yield is not missed."""
        target = target or self.axis.reach * self.axis.height
        return self.analysis(((target / 20, steps // 6), (target, steps - steps // 6)), until, sign)

    def response(self, study: Literal["pushover", "cyclic"], analysis: Analysis, sign: int = 1) -> Response:
        history = until_false(run(analysis), self.axis) if study == "pushover" else run(analysis)
        return self.solved(study, history, sign)

    def solved(self, study: Literal["pushover", "cyclic"], history: History, sign: int = 1) -> Response:
        if len(history) < 2:
            raise Unfinished(history)
        displacement = sign * _from_start(history, self._control)
        return Response(
            study=study,
            history=history,
            when=lambda step: f"step {step}, drift {100 * displacement[step] / self.axis.height:.2f} %",
            displacement=displacement,
            base_shear=history.time,
        )

    def curve(self, response: Response, sign: int = 1) -> Table:
        columns = {"displacement": response.displacement, "base_shear": response.base_shear}
        if self.axis.deformation:
            columns["deformation"] = sign * _from_start(response.history, self.axis.deformation)
        drifts = {f"drift_ratio {name}": sign * response.history[drift] for name, drift in self.axis.drifts.items()}
        return PushResult.curve(drifts, **columns)

    def summary(self, response: Response) -> Result:
        """What a pushover and a cyclic study both end with."""
        result = self.modes.summary() if self.modes else Result()
        if self.axis.pattern is None:
            result |= Result(notes=(Note("method", "Lateral forces are in proportion to mass times the first mode."),))
        return result | observed(self.assembly, response) | described(self.assembly)

    @property
    def _control(self) -> Signal:
        return self.axis.control.displacement(self.dof)


def _from_start(history: History, signal: Signal) -> Array:
    values = history[signal]
    return np.asarray(values - values[0])


def ultimate_displacement(displacement: Array, shear: Array) -> float | None:
    """Where the shear first falls to 80 % of its peak, after the peak; None if it never does.

    On a branch that turns back, it is the farthest displacement reached by then.
    """
    peak = int(shear.argmax())
    fallen = peak + np.flatnonzero(shear[peak:] <= ULTIMATE * shear[peak])
    if not len(fallen):
        return None
    step = [fallen[0], fallen[0] - 1]
    return float(np.interp(ULTIMATE * shear[peak], shear[step], np.maximum.accumulate(displacement)[step]))


def secant_stiffness(displacement: Array, shear: Array, share: float = 0.4) -> float:
    """The slope to where the shear first reaches a share of its peak."""
    level = share * shear.max()
    reached = int(np.argmax(shear >= level))
    step = [reached - 1, reached]
    return float(level / np.interp(level, shear[step], displacement[step]))


def pushover(setup: PushSetup, analysis: Analysis, sign: int = 1) -> PushoverResult:
    """Solve a monotonic push, and find its landmarks."""
    response = setup.solved("pushover", traced(analysis, setup.axis)[0], sign)
    curve = setup.curve(response, sign)
    displacement, shear = curve["displacement"], curve["base_shear"]
    peak, ultimate = int(shear.argmax()), ultimate_displacement(displacement, shear)
    at_peak = min(peak, response.peak)
    notes = [_LANDMARKS]
    if peak == len(shear) - 1 and shear[-1] > 1.005 * shear[int(0.9 * peak)]:
        notes.append(_STILL_RISING)
    if leaps(shear):
        notes.append(_LEAPS)
    elif displacement[-1] < displacement.max():
        notes.append(_TURNS_BACK)
    found = PushoverResult(
        peak_base_shear=FORCE(shear[peak]),
        displacement_at_peak=LENGTH(displacement[at_peak]),
        ultimate_displacement=None if ultimate is None else LENGTH(ultimate),
        stiffness=STIFFNESS(secant_stiffness(displacement, shear)),
        drift_ratios_at_peak=[float(sign * response.history[drift][at_peak]) for drift in setup.axis.drifts.values()],
        curves={"pushover": curve},
        figures={"Pushover curve": Chart(curve, "displacement", ("base_shear",))},
        notes=tuple(notes),
    )
    return found | setup.summary(response)
