"""Runs of one record in the compiled engine. A run takes less time than a job costs, so a job holds many."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from coldframe.builders.signals import Signal
from coldframe.builders.stages import Shake
from coldframe.engines.unsupported import Unsupported, check_elements
from coldframe.engines.workers import WorkerLost
from coldframe.results import Outcome
from coldframe.studies.collapse.trial import RETRY_PARTS, Criteria
from coldframe.studies.response import under_gravity
from coldframe.systems.system import Assembly

if TYPE_CHECKING:
    from coldframe.engines.compiled.peaks import Peaks, Shaker


@dataclass(frozen=True, kw_only=True)
class CompiledTrial:
    """A model under one record at a scale of one."""

    shaker: "Shaker"
    stage: Shake
    criteria: Criteria
    quiet_from: float
    safe_drift: float
    timeout: float  # of one run


class TooSlow(WorkerLost):
    """A run took too long, after some `runs` that did not. Errors are not stored, so more time can mend it."""

    def __init__(self, runs: list[dict[str, Any]]) -> None:
        super().__init__("the job ran out of time", timed_out=True)
        self.runs = runs


def prepared(assembly: Assembly, stage: Shake, criteria: Criteria, signals: list[Signal], timeout: float) -> "Shaker":
    check_elements(assembly.model)
    if criteria.members:
        raise Unsupported(f"it does not check forces that interact, as those of '{criteria.members[0].name}' do")
    from coldframe.engines.compiled.analysis import State
    from coldframe.engines.compiled.peaks import Shaker

    state = State(assembly.model, timeout)
    if state.prepare(under_gravity(assembly, stage)[:-1]).outcome is not Outcome.COMPLETED:
        raise Unsupported("a step of gravity did not converge")
    is_drift = np.arange(len(signals)) < len(criteria.drifts)
    limits = np.where(is_drift, -criteria.collapse_drift, -np.inf), np.where(is_drift, criteria.collapse_drift, 1.0)
    return Shaker.of(state, stage, signals, *limits, len(criteria.drifts))


def attempt_each(trial: CompiledTrial, scales: list[float], while_standing: bool) -> dict[str, Any]:
    """The fields of a `Run` for each scale in turn; `while_standing`, only up to the first that does not complete."""
    runs: list[dict[str, Any]] = []
    settings = trial.quiet_from, trial.safe_drift, trial.timeout
    for scale, peaks in zip(scales, trial.shaker.shake(trial.stage, scales, *settings), strict=True):
        run = _judged(trial.criteria, peaks)
        if peaks.outcome is Outcome.NOT_CONVERGED:
            finer = replace(trial.stage, step=trial.stage.step / RETRY_PARTS)
            run = _judged(trial.criteria, next(trial.shaker.shake(finer, [scale], *settings))) | {"retried": True}
        if run["outcome"] == Outcome.TIMED_OUT:
            raise TooSlow(runs)
        runs.append(run)
        if while_standing and run["outcome"] != Outcome.COMPLETED:
            break
    return {"runs": runs}


def _judged(criteria: Criteria, peaks: "Peaks") -> dict[str, Any]:
    count = len(criteria.drifts)
    drifts, ratios = (
        [max(-least, most) for least, most in zip(peaks.least, peaks.most, strict=False)],
        peaks.most[count:],
    )
    run = {"outcome": str(peaks.outcome), "drift": max(drifts), "member_ratio": max([0.0, *ratios]), "time": peaks.time}
    if peaks.outcome is Outcome.COLLAPSED:
        worst = int(np.argmax([*(drift / criteria.collapse_drift for drift in drifts), *ratios]))
        return run | {"cause": (*criteria.drifts, *criteria.forces)[worst], "non_simulated": worst >= count}
    return run if peaks.outcome is Outcome.COMPLETED else run | {"cause": "the solver stopped in shake"}
