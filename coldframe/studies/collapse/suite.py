"""A system set up to be shaken by each record of a set, at any intensity."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from coldframe.builders.nodes import Dof
from coldframe.builders.signals import Signal
from coldframe.inputs import Spec, Time, usual
from coldframe.records.sets import Component, RecordSet
from coldframe.results import Note, Outcome, Result
from coldframe.studies.collapse.cases import QUIET_TAIL, Case
from coldframe.studies.collapse.criteria import criteria, unchecked
from coldframe.studies.collapse.results import CollapseResult
from coldframe.studies.collapse.search import RATIO
from coldframe.studies.collapse.shaking import Shaking
from coldframe.studies.collapse.trial import Criteria, Run
from coldframe.studies.procedures.outcomes import Unfinished
from coldframe.studies.procedures.pushing import PushSetup
from coldframe.studies.procedures.vibration import Vibration
from coldframe.studies.snap_back import traced
from coldframe.systems.system import Assembly, Response
from coldframe.units import ACCELERATION, TIME, Quantity, significant

STEPS_PER_PERIOD = 32
STEP_RANGE = (0.001, 0.01)  # s
MOST_HALVINGS = 3  # of the time step
OUTCOMES = tuple(outcome for outcome in Outcome if outcome is not Outcome.REFUSED)
_PUSH_STEPS = (200, 1000)  # to a twentieth of the push, and on to its end
UNCHECKED_STEP = Note(
    "assumption", "The time step was not checked. `exhaustive = true` halves it until the answer stands."
)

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
    """The time step; by default 1/32 of the fundamental period, from 0.001 to 0.01 s, halved until S_CT stands."""
    exhaustive: bool | None = None
    """Whether to run every rung and check the time step. By default the compiled engine does, and OpenSees does not."""
    timeout: Time = TIME.parse("10 min")
    """The wall-clock time after which one analysis is stopped, and counted as timed out."""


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

    @cached_property
    def elastic_intensity(self) -> float:
        """Roughly, the intensity at which the system would reach its drift limit if it stayed elastic."""
        drifts = []
        for dof in self.directions:
            axis, mode = self.assembly.axes[dof], self.modes.fundamental(dof)
            movement = self.modes.participation(dof) * self.modes.shape(axis.control, dof) / self.modes.frequencies**2
            drifts.append(abs(movement[mode]) / axis.height)
        return self.settings.collapse_drift / max(*drifts, 1e-30)

    @cached_property
    def shaking(self) -> Shaking:
        return Shaking(
            assembly=self.assembly,
            damping=self.assembly.damping.fitted(self.modes.frequencies),
            directions=self.directions,
            step=self.step,
            ring_down=2 * self.modes.periods[0],
            criteria=self.criteria[0],
            signals=self.criteria[1],
            safe_drift=self._safe,
            timeout=float(self.settings.timeout),
        )

    @property
    def is_exhaustive(self) -> bool:
        return bool(self.shaking.compiled) if self.settings.exhaustive is None else self.settings.exhaustive

    def may_halve(self, halvings: int) -> bool:
        """A step that the study gives is checked, but kept."""
        return self.settings.step is None and halvings < MOST_HALVINGS

    def summary(self, runs: Iterable[Run], halvings: int = 0) -> Result:
        """The count of each outcome, and how the analyses were made."""
        runs = list(runs)
        counts, failed = Counter(run.outcome for run in runs), [run for run in runs if run.failed]
        step, damping = self.step / 2**halvings, self.assembly.damping.note(len(self.modes.periods))
        found = CollapseResult(
            engine="compiled" if self.shaking.compiled else "opensees",
            analyses=len(runs),
            outcomes={str(outcome): counts[outcome] for outcome in OUTCOMES},
            retried=sum(run.retried for run in runs),
            time_step=TIME(step),
            unchecked=unchecked(self.assembly, self.settings.member_collapse),
            notes=(*self._notes(step), damping, *self.settings.records.notes),
            log=failed[0].log if failed else "",
        )
        return found | self.modes.summary()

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
        return setup.solved("pushover", traced(replace(analysis, signals=self.criteria[1]), axis)[0])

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

    def _notes(self, step: float) -> Iterable[Note]:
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
            f"spent {100 - 100 * QUIET_TAIL:g} % of its Arias intensity and its large velocities. Others run on.",
        )
        if step > fundamental_period(self.modes, self.directions, min) / 20:
            yield Note("warning", "The time step is over a twentieth of the fundamental period. Use a shorter `step`.")


def stands(coarse: float | None, fine: float | None) -> bool:
    """Whether half the time step moves an intensity by no more than one rung."""
    if not coarse or not fine:
        return coarse == fine
    return abs(math.log(fine / coarse)) < 1.001 * math.log(RATIO)


def step_note(name: str, step: float, levels: Sequence[Quantity | None]) -> Note:
    """Of an intensity that was found at `step`, and then at each halving of it."""
    found = "; ".join(f"{level or 'out of range'} at {step / 2**n:g} s" for n, level in enumerate(levels))
    used = f"The results are those at {step / 2 ** (len(levels) - 2):g} s"
    if stands(*levels[-2:]):
        return Note("method", f"{name} by time step: {found}. {used}, since half of that moves it by 2 % or less.")
    return Note("warning", f"{name} has not settled with the time step: {found}. {used}. Use a shorter `step`.")


def shaken_directions(assembly: Assembly, direction: Dof | None) -> list[Dof]:
    first, _ = assembly.axis(direction)
    return [first] if direction else list(assembly.axes)[:2]


def fundamental_period(modes: Vibration, directions: list[Dof], choose: Callable[[list[float]], float]) -> float:
    return choose([float(modes.periods[modes.fundamental(dof)]) for dof in directions])
