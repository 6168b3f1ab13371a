"""The static and capacity results of the OpenSees model."""

import math
from dataclasses import replace

import numpy as np

from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Loads, combined
from coldframe.builders.signals import History
from coldframe.builders.stages import Apply, Push
from coldframe.capacity.basis import Basis, alpha
from coldframe.engines.choice import run
from coldframe.results import Note, Outcome, Result
from coldframe.systems.purlin import bay_results
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.load_path import LoadPath, uplift_strength
from coldframe.systems.purlin.plan import Plan
from coldframe.systems.purlin.results import PurlinCapacity
from coldframe.systems.purlin.service import SERVICE_LEFT, Loading, service_checks
from coldframe.systems.purlin.state import FrameState
from coldframe.systems.purlin.strength import Rater, load_at_failure
from coldframe.systems.purlin.warping_model import BayModel
from coldframe.systems.purlin.webs import web_checks
from coldframe.systems.system import Assembly, Observer, Request, Response
from coldframe.units import LINE_LOAD, PRESSURE

# Each try: the deflection to reach, over the first-order one at the limit of global buckling; and its steps.
_PUSHES = ((1.15, 16), (2.0, 32), (5.0, 60), (20.0, 120))
_LOAD_STEPS = 5


def assemble(bay: Bay, request: Request) -> Assembly:
    frame, load = BayModel(bay), request.load
    # Gravity and uplift act in different directions on a slope, so a unit load depends on the sign of the real one.
    sign = -1 if load is not None and load < 0 else 1
    kind = PRESSURE if load is not None and load.kind.dimension == PRESSURE.dimension else LINE_LOAD
    unit = {key: sign * force for key, force in frame.loads(bay.line_load(kind(sign))).items()}
    loaded = _Loaded(frame, request)
    return Assembly(
        model=frame.model,
        cases={name: frame.loads(bay.line_load(case)) for name, case in bay.loads.items()},
        combinations=_combinations(bay),
        unit_load=(kind, unit),
        foreseen=loaded.foreseen,
        unsolved=loaded.unsolved,
        observers=(Observer(frame.watched(), loaded.report),),
        outputs=frame.outputs(),
        checks_own_stability=True,
        load_steps=_LOAD_STEPS,
        drawings={"Plan": Plan(bay)},
        description=_description(bay),
    )


def _combinations(bay: Bay) -> tuple[str, ...]:
    """Gravity and uplift apart: summed, wind would cancel snow."""
    gravity = " + ".join(name for name, load in bay.loads.items() if load >= 0)
    return (*filter(None, [gravity]), *(name for name, load in bay.loads.items() if load < 0))


class _Loaded:
    """A bay in a static study."""

    def __init__(self, frame: BayModel, request: Request) -> None:
        self.frame, self.bay, self.basis, self.load = frame, frame.bay, request.basis, request.load
        self.rater, self.path = Rater(self.bay, self.basis), LoadPath(self.bay, self.basis)
        self.is_plain = alpha(self.basis) == 1 and not request.direct_analysis  # so that its state serves for sag
        self.service_states: dict[Loading, FrameState | None] = {}

    def line_load(self, normal: float) -> float:
        """From the force on the whole bay, normal to the roof."""
        load = round(float(normal) / (self.bay.purlins * self.bay.supports[-1]), 9)  # round-off is not uplift
        return load / math.cos(self.bay.pitch) if load > 0 else load

    def _applied(self, loads: Loads) -> float:
        return self.line_load(-sum(force for (_, dof), force in loads.items() if dof == "z"))

    def foreseen(self, loads: Loads, name: str) -> Result | None:
        return self.path.buckled(self._applied(loads), name)

    def unsolved(self, loads: Loads, name: str) -> Result | None:
        """A purlin that twists can roll over below its buckling load. A push then shows that it had failed before."""
        load = self._applied(loads)
        found = failure(self.frame, self.basis, 1 if load >= 0 else -1)
        if found.outcome is not Outcome.COMPLETED or found.failure_load >= abs(load):
            return None
        return self.path.overloaded(load, found.failure_load, found.governing, name)

    def report(self, response: Response) -> Result:
        state, when = self.frame.final_state(response.history), response.when(0)
        load, ratings = self.line_load(state.reactions.sum()), self.rater.each(state)
        if self.load is not None and self.is_plain:
            self.service_states[Loading.of(self.bay, self.load)] = state
        applied = response.factors if self.load is None else self.load
        return (
            bay_results.response(self.rater, state, max(ratings, key=lambda rating: rating.ratio, default=None))
            | Result(checks=self.path.checks(state, ratings, load, when), notes=self._unfactored(response, load))
            | self.path.left(state, load)
            | service_checks(self.bay, self.basis, applied, self._in_service)
        )

    def _unfactored(self, response: Response, load: float) -> tuple[Note, ...]:
        is_unfactored = load > 0 and bool(response.factors) and max(response.factors.values()) <= 1
        text = f"{response.when(0)} has no load factor, but it meets {self.basis} strengths. Give `combinations`."
        return (Note("warning", text),) * (is_unfactored and self.basis in ("LRFD", "LSD"))

    def _in_service(self, loading: Loading) -> FrameState | None:
        if loading not in self.service_states:
            self.service_states[loading] = self._solved(loading)
        return self.service_states[loading]

    def _solved(self, loading: Loading) -> FrameState | None:
        if abs(loading.total) >= self.path.stability(loading.total).elastic.critical_load:
            return None
        loads = combined(*((factor, self.frame.loads(load)) for factor, load in loading.terms))
        history = run(
            Analysis(model=self.frame.model, stages=(Apply(loads, _LOAD_STEPS),), signals=self.frame.watched())
        )
        return self.frame.final_state(history) if history.outcome is Outcome.COMPLETED else None


def capacity(bay: Bay, basis: Basis) -> PurlinCapacity:
    """Under gravity, with the result under uplift as a part."""
    frame = BayModel(bay)
    gravity, uplift = (failure(frame, basis, sign) for sign in (1, -1))
    both = Result(
        outcome=uplift.outcome,
        unchecked=(uplift_strength(None, gap=False),),
        parts={"uplift": replace(uplift, title="Under uplift")},
    )
    loads = PurlinCapacity(failure_load=gravity.failure_load, uplift_failure_load=uplift.failure_load)
    return loads | gravity | both | SERVICE_LEFT | _description(bay)


def failure(frame: BayModel, basis: Basis, sign: int) -> PurlinCapacity:
    """The size of the gravity (1) or uplift (−1) load at which the first check reaches its strength.

    The check of global buckling is linear, so its limit is known beforehand, and the search ends there.
    """
    rater, path = Rater(frame.bay, basis), LoadPath(frame.bay, basis)
    stability = path.stability(sign)
    node = int(np.abs(stability.elastic.rise).argmax())
    load = alpha(basis) * stability.limit
    for reach, steps in _PUSHES:
        # Displacement control passes the peak of a purlin that rolls over, where load control would not converge.
        targets = ((reach * load * stability.elastic.rise[node], steps),)
        push = Push(
            pattern=frame.loads(sign * load), node=frame.lines[0].tops[node], dof="z", targets=targets, until=0.999
        )
        history = run(Analysis(model=frame.model, stages=(push,), signals=frame.watched()))
        if result := _first_failure(frame, rater, path, sign, history):
            return result
        if history.outcome is not Outcome.COMPLETED:
            break
    outcome = Outcome.NOT_CONVERGED if history.outcome is Outcome.COMPLETED else history.outcome
    reached = LINE_LOAD(history.time.max(initial=0) * stability.limit)
    notes = (Note("warning", f"The analysis ended at {reached}, before any check failed. That is no failure load."),)
    return PurlinCapacity(outcome=outcome, failure_load=LINE_LOAD(math.nan), notes=notes, log=history.log)


def _first_failure(frame: BayModel, rater: Rater, path: LoadPath, sign: int, history: History) -> PurlinCapacity | None:
    """Found between the steps of a push, if it went far enough."""
    from scipy.interpolate import Akima1DInterpolator

    shares, limit = history.time, path.stability(sign).limit  # the shares are of that limit
    ends = np.flatnonzero((shares[:-1] >= 1) | (np.diff(shares) <= 0))
    last = int(ends[0]) if len(ends) else len(shares) - 1
    if last < 2:
        return None
    loads, arrays = shares[: last + 1] * limit, frame.read(history)
    curves = {name: Akima1DInterpolator(loads, steps[: last + 1], method="makima") for name, steps in arrays.items()}

    def state_at(load: float) -> FrameState:
        return FrameState(**{name: curve(load) / alpha(path.basis) for name, curve in curves.items()})

    def ratio(load: float) -> float:
        state = state_at(load)
        return max([rater.ratio(state), *(check.ratio for check in web_checks(frame.bay, path.basis, state))])

    load = min(loads[-1], limit)
    if ratio(load) >= 1:
        load = load_at_failure(ratio, load)
    elif load < limit:
        rolled = PurlinCapacity(governing="the purlins roll over: the elastic path peaks before any check fails")
        return _failed(rater, path, state_at(load), sign * load) | rolled if len(ends) else None
    return _failed(rater, path, state_at(load), sign * load)


def _failed(rater: Rater, path: LoadPath, state: FrameState, load: float) -> PurlinCapacity:
    ratings = rater.each(state)
    checks = path.checks(state, ratings, load)
    return (
        PurlinCapacity(failure_load=LINE_LOAD(abs(load)), failure_pressure=PRESSURE(abs(load) / rater.bay.spacing))
        | path.left(state, load)
        | bay_results.at_failure(max(checks, key=lambda check: check.ratio), checks)
        | bay_results.response(rater, state, max(ratings, key=lambda rating: rating.ratio))
    )


def _description(bay: Bay) -> Result:
    notes = [
        "Purlins are straight, elastic, second-order warping beams with rigid cross-sections and no Wagner effect. "
        "They slide lengthwise on all supports but the first. At each frame they stand on the foot of the web, and "
        "an anchor at the height of the sheeting stops them rolling.",
        f"Each flange bears on {bay.bearing} of its frame, and is fastened to it."
        if bay.bearing
        else "A cleat carries the web at each frame, so web crippling is not checked.",
    ]
    if any(len(cross_section.sections) > 1 for cross_section in bay.cross_sections):
        notes.append("Lapped purlins act together, with no slip of their bolts.")
    if bay.ends == "fixed":
        notes.append("Reactions and anchorage forces at a fixed end are this side's. Demands take twice that.")
    return bay_results.assumptions(bay) | Result(notes=tuple(Note("assumption", text) for text in notes))
