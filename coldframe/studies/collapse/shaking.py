"""The runs of a study as jobs, for either engine, with what is done when one fails."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from hashlib import sha256
from typing import TYPE_CHECKING

import numpy as np

from coldframe.builders.commands import Analysis, Command
from coldframe.builders.nodes import Dof
from coldframe.builders.signals import Signal
from coldframe.builders.stages import Ground, ModalDamping, Rayleigh, Shake
from coldframe.engines.choice import current
from coldframe.engines.opensees import lost
from coldframe.engines.unsupported import Unsupported
from coldframe.engines.workers import WorkerLost
from coldframe.errors import InputError
from coldframe.results import Outcome
from coldframe.studies.batch.chains import Chain, Job
from coldframe.studies.batch.store import digest
from coldframe.studies.collapse.cases import Case
from coldframe.studies.collapse.compiled_trial import CompiledTrial, TooSlow, attempt_each, prepared
from coldframe.studies.collapse.trial import RETRY_PARTS, Criteria, Run, Trial, attempt, attempt_if_installed
from coldframe.studies.response import under_gravity
from coldframe.systems.system import Assembly

if TYPE_CHECKING:
    from coldframe.engines.compiled.peaks import Shaker


@dataclass(frozen=True, kw_only=True, eq=False)
class Shaking:
    """Where a method takes `halvings`, those are of the time step."""

    assembly: Assembly
    damping: Rayleigh | ModalDamping
    directions: list[Dof]
    step: float
    ring_down: float  # s; how long a run goes on after its record
    criteria: Criteria
    signals: list[Signal]  # of the criteria
    safe_drift: float
    timeout: float
    _stages: dict[tuple[Case, int], Shake] = field(default_factory=dict, init=False)

    @cached_property
    def compiled(self) -> "Shaker | None":
        """The model as the compiled engine takes it; None if OpenSees is to run it."""
        if current().asked == "opensees":
            return None
        try:
            return prepared(self.assembly, self._still, self.criteria, self.signals, self.timeout)
        except Unsupported as refusal:
            current().give_way(refusal)
            return None

    def in_opensees(self, case: Case, halvings: int = 0) -> Callable[[float], Chain[Run]]:
        """The analysis of one case, as a function of intensity."""
        commands, quiet = self._commands(self._stage(case, halvings)), case.quiet_from
        trial = Trial(commands=commands, criteria=self.criteria, quiet_from=quiet, safe_drift=self.safe_drift)
        return partial(self._retried, case, trial, digest(trial), halvings)

    def runs(
        self, case: Case, halvings: int, intensities: Sequence[float], while_standing: bool = True
    ) -> Chain[list[Run]]:
        """The analyses of one case, by whichever engine; `while_standing`, up to the first that does not complete."""
        if not self.compiled:
            shake, found = self.in_opensees(case, halvings), []
            for intensity in intensities:
                found.append((yield from shake(intensity)))
                if while_standing and found[-1].outcome != Outcome.COMPLETED:
                    break
            return found
        found = yield from self._in_compiled(case, halvings, intensities, while_standing)
        for number, run in enumerate(found):
            if run.outcome == Outcome.NOT_CONVERGED and current().asked == "auto":
                again = yield from self.in_opensees(case, halvings)(intensities[number])
                found[number] = run if again.failed else replace(again, retried=True)
        return found

    def one_at_a_time(self, case: Case) -> Callable[[float], Chain[Run]]:
        def compiled(intensity: float) -> Chain[Run]:
            return (yield from self.runs(case, 0, [intensity]))[0]

        return compiled if self.compiled else self.in_opensees(case)

    def _stage(self, case: Case, halvings: int) -> Shake:
        if (case, halvings) not in self._stages:
            step, duration = self.step / 2**halvings, case.duration + self.ring_down
            self._stages[case, halvings] = Shake(
                ground=case.ground(step), step=step, duration=duration, damping=self.damping
            )
        return self._stages[case, halvings]

    @property
    def _still(self) -> Shake:
        """A stage that has all but a record."""
        ground = {dof: Ground(np.zeros(0), 1.0) for dof in self.directions}
        return Shake(ground=ground, step=self.step, duration=0.0, damping=self.damping)

    def _commands(self, stage: Shake) -> tuple[Command, ...]:
        stages = under_gravity(self.assembly, stage)
        return Analysis(model=self.assembly.model, stages=stages, signals=self.signals).compile().commands

    @cached_property
    def _inputs(self) -> str:
        """All that decides a compiled run, but for its record. The commands say what the model is."""
        return digest(self._commands(self._still), self.criteria, self.safe_drift)

    def _in_compiled(
        self, case: Case, halvings: int, intensities: Sequence[float], while_standing: bool
    ) -> Chain[list[Run]]:
        assert self.compiled
        stage, scales, quiet = self._stage(case, halvings), [case.scale(each) for each in intensities], case.quiet_from
        trial = CompiledTrial(
            shaker=self.compiled, stage=stage, criteria=self.criteria, quiet_from=quiet, safe_drift=self.safe_drift,
            timeout=self.timeout,
        )  # fmt: skip
        record = [(dof, float(g.dt), sha256(g.acceleration.tobytes()).hexdigest()) for dof, g in stage.ground.items()]
        job = Job(
            function=attempt_each,
            arguments=(trial, scales, while_standing),
            inputs=digest(self._inputs, record, stage.step, stage.steps, quiet, scales, while_standing),
            engine="compiled",
            label=f"{case.name} times {scales[0]:.10g} to {scales[-1]:.10g}, at steps of {stage.step:g} s",
        )
        try:
            found = [Run(**fields) for fields in (yield job)["runs"]]
        except TooSlow as stop:
            found = [*(Run(**fields) for fields in stop.runs), _lost(stop)]
        except WorkerLost as error:
            found = [_lost(error)]
        if not while_standing and len(found) < len(scales):
            found += yield from self._in_compiled(case, halvings, intensities[len(found) :], False)
        return list(map(_checked, found))

    def _retried(self, case: Case, trial: Trial, inputs: str, halvings: int, intensity: float) -> Chain[Run]:
        """A run that does not converge is repeated with shorter steps; one that crashes, as it was."""
        once = partial(self._once, case, trial, inputs, self.step / 2**halvings, case.scale(intensity))
        run = yield from once(1)
        if run.outcome in (Outcome.NOT_CONVERGED, Outcome.CRASHED):
            run = replace((yield from once(RETRY_PARTS if run.outcome == Outcome.NOT_CONVERGED else 1)), retried=True)
        return _checked(run)

    def _once(self, case: Case, trial: Trial, inputs: str, step: float, scale: float, parts: int) -> Chain[Run]:
        job = Job(
            function=attempt_if_installed if self.compiled else attempt,
            arguments=(trial, scale, parts),
            inputs=digest(inputs, scale, parts),
            label=f"{case.name} times {scale:.10g}, at steps of {step / parts:g} s",
            timeout=self.timeout,
        )
        try:
            return Run(**(yield job))
        except WorkerLost as error:
            return _lost(error)


def under_gravity_alone(cause: str) -> InputError:
    return InputError(f"gravity alone reaches a limit ({cause}). Strengthen the system, or check its loads.")


def _lost(error: WorkerLost) -> Run:
    return Run(outcome=str(lost(error).outcome), cause=str(error), log=lost(error).log[-1000:])


def _checked(run: Run) -> Run:
    if run.collapsed and run.time == 0:
        raise under_gravity_alone(run.cause)
    return run
