"""One run under one record, inside a worker. It stops at collapse, and returns a few numbers instead of a history."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from coldframe.builders.commands import Command
from coldframe.builders.driver import LADDER, Driver
from coldframe.engines import workers
from coldframe.engines.opensees import drive, library
from coldframe.errors import AnalysisError
from coldframe.results import Outcome
from coldframe.units import Array

if TYPE_CHECKING:
    from coldframe.capacity.member import Forces, MemberStrength

RETRY_PARTS = 4  # into which each step is cut, when a run that did not converge is repeated
_BLOCK = 100  # steps between looks at the limits; those past a collapse are discarded
_SOFTEST = 100.0  # N/mm; with inertia, every direction of a model is stiffer than this over one time step

Sum = tuple[float, tuple[tuple[int, int, float], ...]]  # a signal: its constant, and each reading, entry and weight


@dataclass(frozen=True)
class Member:
    """A station whose forces interact, so that no limit on one of them can stand for its strength."""

    name: str
    strength: "MemberStrength" = field(repr=False)
    columns: Mapping[str, int]  # each force's place among the trial's signals
    strengths: tuple[float, ...]  # its ratios under set forces, which stand for `strength` in the store's key

    def forces(self, values: Array) -> "Forces":
        from coldframe.capacity.member import Forces

        return Forces(**{force: values[..., column] for force, column in self.columns.items()})


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """What ends a run. The signals are drift ratios, then ratios of single forces to strengths, then other forces."""

    signals: tuple[Sum, ...]
    drifts: tuple[str, ...]
    collapse_drift: float
    forces: tuple[str, ...] = ()
    members: tuple[Member, ...] = ()

    def shares(self, values: Array) -> Array:
        """How much of each limit is used: a row for each step, and a column for each drift, force and member."""
        drifts, forces = len(self.drifts), len(self.forces)
        members = (member.strength.ratios(member.forces(values)) for member in self.members)
        return np.column_stack(
            [np.abs(values[:, :drifts]) / self.collapse_drift, values[:, drifts : drifts + forces], *members]
        )

    def cause(self, values: Array) -> str:
        """The limit that is most exceeded at one step."""
        named, worst = [*self.drifts, *self.forces], int(self.shares(values[None]).argmax())
        if worst < len(named):
            return named[worst]
        member = self.members[worst - len(named)]
        check = max(member.strength.check(member.name, member.forces(values)), key=lambda check: check.ratio)
        return f"{member.name}: {check.limit_state}"


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A model under one record at a scale of one. Its `repr` holds all that decides a run."""

    commands: tuple[Command, ...]
    criteria: Criteria
    quiet_from: float  # s; the time at which the record's strong motion is over
    safe_drift: float  # a run that has stayed below this drift ratio until then can stop


@dataclass(frozen=True, kw_only=True)
class Run:
    """How one analysis ended."""

    outcome: str
    drift: float = 0.0  # the peak of all drift ratios
    member_ratio: float = 0.0  # the peak of demand over strength
    time: float = 0.0  # s; where it ended
    cause: str = ""  # the limit that it reached, or why it failed
    non_simulated: bool = False  # whether that limit is a member's strength
    retried: bool = False
    log: str = ""

    @property
    def collapsed(self) -> bool:
        return self.outcome == Outcome.COLLAPSED

    @property
    def failed(self) -> bool:
        return self.outcome not in (Outcome.COMPLETED, Outcome.COLLAPSED)


def attempt(trial: Trial, scale: float, parts: int = 1) -> dict[str, Any]:
    """The fields of a `Run`, with the record times `scale` and each time step cut into `parts`."""
    driver = _Watchful(library(), trial)
    drive(_scaled(trial.commands, scale, parts), driver)
    ending = {"outcome": str(driver.outcome), **driver.found}
    if Run(**ending).failed:
        ending |= {"cause": f"the solver stopped in {driver.stage or 'the model'}", "log": workers.job_log()[-1000:]}
    return ending


def get_ready() -> None:
    """Have the resident worker load OpenSees now, beside a study's own preparations."""
    workers.resident().submit(_load)


def _load() -> None:
    library()


def attempt_if_installed(trial: Trial, scale: float, parts: int = 1) -> dict[str, Any]:
    """For a study that can do without OpenSees: its absence costs this run alone, and is not stored."""
    try:
        return attempt(trial, scale, parts)
    except AnalysisError as error:
        raise workers.WorkerLost(str(error)) from None


def _scaled(commands: tuple[Command, ...], scale: float, parts: int) -> Iterator[Command]:
    for command in commands:
        match command.name, command.arguments:
            case "timeSeries", ("Path", *rest, factor):
                yield Command("timeSeries", ("Path", *rest, factor * scale))
            case "shake", (step, steps, limits):
                yield Command("shake", (step / parts, steps * parts, limits))
            case _:
                yield command


class _Watchful(Driver):
    """Looks at its limits once for each block of steps, and keeps only the peaks."""

    def __init__(self, ops: Any, trial: Trial) -> None:
        super().__init__(ops)
        self.trial, self.criteria = trial, trial.criteria
        self.found: dict[str, Any] = {"drift": 0.0, "member_ratio": 0.0}

    def shake(self, step: float, steps: int, limits: list[list[Any]]) -> None:
        if not self._begin("shake"):
            return
        self._start_transient()
        self._use(LADDER[0])
        while self._stands() and steps and not self._is_safe():
            asked = min(steps, _BLOCK)
            made = self._glide(step, asked)
            steps -= made
            if made < asked and self._stands():  # a step that fails after a collapse is not worth a rescue
                self._advance(self._time_step, step)
                steps -= 1

    def _use(self, rung: tuple[int, int, str]) -> None:
        """Piecewise linear springs are mostly in balance after one iteration; to see no movement takes a second."""
        super()._use(rung)
        if self.stage == "shake":
            self.ops.test("NormDispOrUnbalance", self.tolerance, self.tolerance * _SOFTEST, rung[1], 0, 2)

    def _glide(self, step: float, steps: int) -> int:
        """The number of steps made before one fails."""
        ops, readings, row = self.ops, self.readings, self.rows  # this is `_record`, unrolled: it is the hot loop
        for made in range(steps):
            if ops.analyze(1, step):
                return made
            if self.needs_reactions:
                ops.reactions()
            row.append(ops.getTime())
            for read, arguments in readings:
                row.fromlist(read(*arguments))
        return steps

    def _is_safe(self) -> bool:
        return bool(self.found["drift"] < self.trial.safe_drift and self.found["time"] >= self.trial.quiet_from)

    def _stands(self) -> bool:
        """Take in the steps since the last look. The first that passes a limit ends the run."""
        columns, weights, constants = self._sums
        rows = np.array(self.rows).reshape(-1, self.starts()[-1])
        del self.rows[:]
        finite = np.logical_and.accumulate(np.isfinite(rows).all(axis=1))  # the convergence test can pass on NaN
        if not finite.all():
            self.outcome = Outcome.NOT_CONVERGED
        if finite.any():
            self._take(rows[finite, 0], rows[finite][:, columns] @ weights + constants)
        return self.outcome == Outcome.COMPLETED

    def _take(self, times: Array, values: Array) -> None:
        shares, drifts, found = self.criteria.shares(values), len(self.criteria.drifts), self.found
        over = shares.max(axis=1) >= 1
        last = int(over.argmax()) if over.any() else len(times) - 1
        found["drift"] = float(np.abs(values[: last + 1, :drifts]).max(initial=found["drift"]))
        found["member_ratio"] = float(shares[: last + 1, drifts:].max(initial=found["member_ratio"]))
        found["time"] = float(times[last])
        if over[last]:
            self.outcome = Outcome.COLLAPSED
            found |= {"cause": self.criteria.cause(values[last]), "non_simulated": int(shares[last].argmax()) >= drifts}

    @cached_property
    def _sums(self) -> tuple[list[int], Array, Array]:
        """The columns of a row that the signals read, their weights in each signal, and the signals' constants."""
        starts, signals = self.starts(), self.criteria.signals
        weights = np.zeros((starts[-1], len(signals)))
        for number, (_, terms) in enumerate(signals):
            for reading, entry, weight in terms:
                weights[starts[reading] + entry, number] += weight
        columns = np.flatnonzero(weights.any(axis=1)).tolist()
        return columns, weights[columns], np.array([constant for constant, _ in signals])
