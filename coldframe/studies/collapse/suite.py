"""A system set up to be shaken by each record of a set, at any intensity."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Dof
from coldframe.builders.signals import Signal
from coldframe.builders.stages import Ground, Shake
from coldframe.engines.opensees import lost
from coldframe.engines.workers import WorkerLost
from coldframe.errors import InputError
from coldframe.inputs import Spec, Time, usual
from coldframe.records.motion.motion import Motion
from coldframe.records.sets import Component, RecordSet
from coldframe.results import Note, Outcome, Result
from coldframe.studies.batch.chains import Chain, Job
from coldframe.studies.batch.store import digest
from coldframe.studies.collapse.criteria import criteria
from coldframe.studies.collapse.trial import Criteria, Run, Trial, attempt
from coldframe.studies.modal import Vibration
from coldframe.studies.pushover import PushSetup
from coldframe.studies.response import under_gravity
from coldframe.studies.snap_back import traceable
from coldframe.studies.study import Unfinished
from coldframe.systems.system import Assembly, Response
from coldframe.units import ACCELERATION, TIME, significant

STEPS_PER_PERIOD = 32
STEP_RANGE = (0.001, 0.01)  # s
RETRY_PARTS = 4
OUTCOMES = tuple(outcome for outcome in Outcome if outcome is not Outcome.REFUSED)
_PUSH_STEPS = (200, 1000)  # to a twentieth of the push, and on to its end
_QUIET_TAIL = 0.05  # the share of a record's Arias intensity that is still to come when its strong motion is over
_QUIET_VELOCITY = 0.5  # and the share of its peak velocity that it never reaches again

Scaling = Literal["set", "record"]
Period = Annotated[Time, usual("0.05 s", "5 s")]
CollapseDrift = Annotated[float, Field(gt=0, le=1), usual(0.005, 0.2)]


class UnderRecords(Spec):
    """The inputs that every study of collapse has."""

    records: RecordSet = Field(default_factory=lambda: RecordSet(standard="far-field"))
    """The ground motions: "far-field" (the default), "near-field", a folder, or an entry of [record_sets]."""
    collapse_drift: CollapseDrift = 0.10
    """The drift ratio, in any storey, that counts as collapse: 0.04 for 4 %."""
    member_collapse: bool = True
    """Whether a member that reaches its strength counts as a collapse that the model does not simulate."""
    direction: Literal["x", "y"] | None = None
    """Shake a three-dimensional system in this direction alone; by default it takes pairs of components."""
    step: Annotated[Time, usual("0.0002 s", "0.02 s")] | None = None
    """The time step; by default 1/32 of the fundamental period, from 0.001 to 0.01 s."""
    timeout: Time = TIME.parse("10 min")
    """The wall-clock time after which one analysis is stopped, and counted as timed out."""


@dataclass(frozen=True, eq=False)
class Case:
    """One component, or one orientation of a pair."""

    name: str
    components: Mapping[Dof, Component]
    reference: float  # the intensity at which the motions are as recorded, in mm/s²


@dataclass(frozen=True, kw_only=True, eq=False)
class Suite:
    settings: UnderRecords
    assembly: Assembly
    modes: Vibration
    period: float  # at which intensity is measured
    scaling: Scaling = "set"

    @cached_property
    def directions(self) -> list[Dof]:
        return shaken_directions(self.assembly, self.settings.direction)

    @cached_property
    def cases(self) -> list[Case]:
        records = self.settings.records
        if len(self.directions) == 1:
            groups: list[tuple[Component, ...]] = [(component,) for component in records.components]
        else:
            groups = [turned for pair in records.pairs for turned in (pair, pair[::-1])]
        return [
            Case(" + ".join(c.name for c in group), dict(zip(self.directions, group, strict=True)), self._own(group))
            for group in groups
        ]

    @cached_property
    def step(self) -> float:
        chosen = np.clip(fundamental_period(self.modes, self.directions, min) / STEPS_PER_PERIOD, *STEP_RANGE)
        return float(self.settings.step or f"{chosen:.2g}")

    def elastic_intensity(self) -> float:
        """Roughly, the intensity at which the system would reach its drift limit if it stayed elastic."""
        drifts = []
        for dof in self.directions:
            axis, mode = self.assembly.axes[dof], self.modes.fundamental(dof)
            movement = self.modes.participation(dof) * self.modes.shape(axis.control, dof) / self.modes.frequencies**2
            drifts.append(abs(movement[mode]) / axis.height)
        return self.settings.collapse_drift / max(*drifts, 1e-30)

    def shaker(self, case: Case) -> Callable[[float], Chain[Run]]:
        """The analysis of one case, as a function of intensity."""
        limits, signals = self.criteria
        motions = {dof: component.motion for dof, component in case.components.items()}
        stage = Shake(
            ground={dof: _ground(motion, self.step) for dof, motion in motions.items()},
            step=self.step,
            duration=max(motion.duration for motion in motions.values()) + 2 * self.modes.periods[0],
            damping=self.assembly.damping.fitted(self.modes.frequencies),
        )
        program = Analysis(model=self.assembly.model, stages=under_gravity(self.assembly, stage), signals=signals)
        quiet = max(map(strong_motion_end, motions.values()))
        trial = Trial(commands=program.compile().commands, criteria=limits, quiet_from=quiet, safe_drift=self._safe)
        return partial(self._retried, case, trial, digest(trial))

    def summary(self, runs: Iterable[Run]) -> Result:
        """The count of each outcome, and how the analyses were made."""
        runs = list(runs)
        counts, failed = Counter(run.outcome for run in runs), [run for run in runs if run.failed]
        values = {
            "analyses": len(runs),
            "outcomes": {str(outcome): counts[outcome] for outcome in OUTCOMES},
            "retried": sum(run.retried for run in runs),
            "time_step": TIME(self.step),
        }
        notes = (*self._notes(), self.assembly.damping.note(len(self.modes.periods)), *self.settings.records.notes)
        return Result(values=values, notes=notes, log=failed[0].log if failed else "") | self.modes.summary()

    @cached_property
    def criteria(self) -> tuple[Criteria, list[Signal]]:
        return criteria(self.assembly, self.settings.collapse_drift, self.settings.member_collapse)

    @cached_property
    def pushovers(self) -> dict[Dof, Response]:
        """In each direction, with forces in proportion to mass times the first mode, to beyond the drift limit."""
        return {dof: self._pushover(dof) for dof in self.directions}

    def _pushover(self, dof: Dof) -> Response:
        axis = self.assembly.axes[dof]
        setup = PushSetup(self.assembly, dof, replace(axis, pattern=None), self.modes)
        target = max(axis.reach, 1.1 * self.settings.collapse_drift) * axis.height
        analysis = setup.analysis(((target / 20, _PUSH_STEPS[0]), (target, _PUSH_STEPS[1])), until=0.6)
        return setup.response("pushover", traceable(replace(analysis, signals=self.criteria[1]), axis))

    @cached_property
    def _safe(self) -> float:
        """Half the drift limit, or the drift at peak strength: past that, a weak tail can bring a system down."""
        limits, signals = self.criteria
        try:
            pushes = [push.history for push in self.pushovers.values()]
        except Unfinished:
            return 0.0
        peaks = (max(abs(h[drift][h.time.argmax()]) for drift in signals[: len(limits.drifts)]) for h in pushes)
        return float(f"{min(limits.collapse_drift / 2, *peaks):.3g}")

    @cached_property
    def _median(self) -> float:
        return self.settings.records.median_spectrum(self.period)

    def _own(self, group: tuple[Component, ...]) -> float:
        if self.scaling == "set":
            return self._median / group[0].factor
        return float(np.exp(np.log([component.motion.spectrum(self.period) for component in group]).mean()))

    def _retried(self, case: Case, trial: Trial, inputs: str, intensity: float) -> Chain[Run]:
        """A run that does not converge is repeated with shorter steps; one that crashes, as it was."""
        scale = float(f"{intensity / case.reference:.10g}")
        run = yield from self._once(case, trial, inputs, scale, 1)
        if run.outcome in (Outcome.NOT_CONVERGED, Outcome.CRASHED):
            parts = RETRY_PARTS if run.outcome == Outcome.NOT_CONVERGED else 1
            run = replace((yield from self._once(case, trial, inputs, scale, parts)), retried=True)
        if run.collapsed and run.time == 0:
            raise under_gravity_alone(run.cause)
        return run

    def _once(self, case: Case, trial: Trial, inputs: str, scale: float, parts: int) -> Chain[Run]:
        job = Job(
            function=attempt,
            arguments=(trial, scale, parts),
            inputs=digest(inputs, scale, parts),
            label=f"{case.name} times {scale:.10g}, at steps of {self.step / parts:g} s",
            timeout=float(self.settings.timeout),
        )
        try:
            return Run(**(yield job))
        except WorkerLost as error:
            return Run(outcome=str(lost(error).outcome), cause=str(error), log=lost(error).log[-1000:])

    def _notes(self) -> Iterable[Note]:
        settings, at = self.settings, f"5 % damped spectral acceleration at {significant(self.period, 3)} s"
        applied = "components, one at a time" if len(self.directions) == 1 else "cases, each pair in two orientations"
        if self.scaling == "set":
            scaled = f"the set's median {at}, which is {ACCELERATION(self._median)} before all are scaled together"
        else:
            scaled = f"each record's own {at} (of a pair, the geometric mean)"
        yield Note("method", f"Records: {settings.records.name}, {len(self.cases)} {applied}. Intensity is {scaled}.")
        limits = f"Collapse is a drift ratio of {100 * settings.collapse_drift:g} %"
        if self.assembly.stations and settings.member_collapse:
            basis = self.assembly.stations[0].strength.basis
            yield Note("assumption", f"{limits}, or a member at its {basis} strength. No other failure counts.")
        else:
            yield Note("assumption", f"{limits}. No member is checked, so failures outside the model do not count.")
        yield Note(
            "method",
            f"A run that has not reached a drift ratio of {100 * self._safe:g} % stops once its record has "
            f"spent {100 - 100 * _QUIET_TAIL:g} % of its Arias intensity and its large velocities. Others run on.",
        )
        if self.step > fundamental_period(self.modes, self.directions, min) / 20:
            yield Note("warning", "The time step is over a twentieth of the fundamental period. Use a shorter `step`.")


def run_row(case: Case, intensity: float, run: Run) -> dict[str, Any]:
    """One analysis, for a table. A time history of the record at this `scale` repeats it."""
    return {
        "record": case.name,
        "intensity": ACCELERATION(intensity),
        "scale": intensity / case.reference,
        "outcome": run.outcome,
        "peak_drift_ratio": run.drift,
        "peak_member_ratio": run.member_ratio or None,
        "ended_at": TIME(run.time),
        "cause": run.cause,
        "retried": run.retried,
    }


def under_gravity_alone(cause: str) -> InputError:
    return InputError(f"gravity alone reaches a limit ({cause}). Strengthen the system, or check its loads.")


def shaken_directions(assembly: Assembly, direction: Dof | None) -> list[Dof]:
    first, _ = assembly.axis(direction)
    return [first] if direction else list(assembly.axes)[:2]


def fundamental_period(modes: Vibration, directions: list[Dof], choose: Callable[[list[float]], float]) -> float:
    return choose([float(modes.periods[modes.fundamental(dof)]) for dof in directions])


def strong_motion_end(motion: Motion) -> float:
    """Velocity is asked too, since late waves of long period carry little acceleration but move a softened building."""
    energy, speed = np.cumsum(motion.acceleration**2), np.abs(np.cumsum(motion.acceleration))
    last_fast = np.flatnonzero(speed >= _QUIET_VELOCITY * speed.max())[-1]
    return float(max(np.searchsorted(energy, (1 - _QUIET_TAIL) * energy[-1]), last_fast) * motion.dt)


def _ground(motion: Motion, step: float) -> Ground:
    """Without the frequencies that steps longer than the record's own would fold down among the structure's."""
    if step <= motion.dt:
        return Ground(motion.acceleration, motion.dt)
    count = len(motion.acceleration)
    size = 2 ** math.ceil(math.log2(count + 1000))
    spectrum = np.fft.rfft(motion.acceleration, size) * (np.fft.rfftfreq(size, motion.dt) <= 0.5 / step)
    # Rounded, so that the last bit of a transform, which differs between machines, cannot change a stored run's key.
    return Ground(np.fft.irfft(spectrum, size)[:count].round(4) + 0.0, motion.dt)
