"""The static and capacity results of the OpenSees model."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from coldframe.builders.commands import Analysis
from coldframe.builders.signals import History
from coldframe.builders.stages import Push
from coldframe.capacity.basis import Basis
from coldframe.engines.opensees import run
from coldframe.results import Note, Outcome, Result
from coldframe.systems.purlin import bay_results
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.plan import Plan
from coldframe.systems.purlin.stability import Stability
from coldframe.systems.purlin.state import FrameState
from coldframe.systems.purlin.strength import Rater, amplifier, load_at_failure
from coldframe.systems.purlin.warping_model import BayModel
from coldframe.systems.purlin.webs import web_checks
from coldframe.systems.system import Assembly, Observer, Request, Response
from coldframe.units import LINE_LOAD, PRESSURE

# Each try: the deflection to reach, over the first-order one at the limit of global buckling; and its steps.
_PUSHES = ((1.15, 16), (2.0, 32), (5.0, 60), (20.0, 120))
_UPLIFT = Note(
    "warning",
    "This model overestimates strength in uplift: twelve tests by Gao and Moen (2011) reached 0.66 to 1.04 of its "
    "prediction, and 0.80 on average. It has no imperfections, no distortion of the cross-section and no failure of "
    "the screws or clips. Do not design for uplift on it alone.",
)


def assemble(bay: Bay, request: Request) -> Assembly:
    frame, load = BayModel(bay), request.load
    # Gravity and uplift act in different directions on a slope, so a unit load depends on the sign of the real one.
    sign = -1 if load is not None and load < 0 else 1
    kind = PRESSURE if load is not None and load.kind.dimension == PRESSURE.dimension else LINE_LOAD
    unit = {key: sign * force for key, force in frame.loads(bay.line_load(kind(sign))).items()}
    return Assembly(
        model=frame.model,
        cases={name: frame.loads(bay.line_load(case)) for name, case in bay.loads.items()},
        unit_load=(kind, unit),
        observers=(Observer(frame.watched(), partial(_observe, frame, Rater(bay, request.basis), request.basis)),),
        outputs=frame.outputs(),
        checks_own_stability=True,
        load_steps=5,
        drawings={"Plan": Plan(bay)},
        description=_description(bay),
    )


def _observe(frame: BayModel, rater: Rater, basis: Basis, response: Response) -> Result:
    bay, state, when = frame.bay, frame.final_state(response.history), response.when(0)
    normal = state.reactions.sum() / (bay.purlins * bay.supports[-1])
    normal = round(normal, 9)  # so that the round-off of no load is not taken for uplift
    load = normal / math.cos(bay.pitch) if normal > 0 else normal
    stability, ratings = Stability.of(bay, 1 if load >= 0 else -1, basis), rater.each(state)
    checks = (
        *(rating.check(bay, when) for rating in ratings),
        *web_checks(bay, basis, state, when),
        stability.check(load, when),
        bay_results.sway_check(bay, state, when),
    )
    notes = (_UPLIFT,) * bool(load < 0)
    if abs(load) > stability.elastic.critical_load:
        notes += (Note("warning", f"{when} is above the elastic buckling load, so these movements are not stable."),)
    values = {"elastic_buckling_load": LINE_LOAD(stability.elastic.critical_load)}
    governing = max(ratings, key=lambda rating: rating.ratio, default=None)
    return bay_results.response(rater, state, governing) | Result(values=values, checks=checks, notes=notes)


def capacity(bay: Bay, basis: Basis) -> Result:
    """Under gravity, with the result under uplift as a part."""
    frame = BayModel(bay)
    gravity, uplift = (failure(frame, basis, sign) for sign in (1, -1))
    loads = {"failure_load": gravity.values["failure_load"], "uplift_failure_load": uplift.values["failure_load"]}
    both = Result(outcome=uplift.outcome, parts={"uplift": replace(uplift, title="Under uplift")})
    return Result(values=loads) | gravity | both | _description(bay)


def failure(frame: BayModel, basis: Basis, sign: int) -> Result:
    """The size of the gravity (1) or uplift (−1) load at which the first check reaches its strength.

    The check of global buckling is linear, so its limit is known beforehand, and the search ends there.
    """
    rater, stability = Rater(frame.bay, basis), Stability.of(frame.bay, sign, basis)
    node = int(np.abs(stability.elastic.rise).argmax())
    load = amplifier(basis) * stability.limit
    for reach, steps in _PUSHES:
        # Displacement control passes the peak of a purlin that rolls over, where load control would not converge.
        targets = ((reach * load * stability.elastic.rise[node], steps),)
        push = Push(
            pattern=frame.loads(sign * load), node=frame.lines[0].tops[node], dof="z", targets=targets, until=0.999
        )
        history = run(Analysis(model=frame.model, stages=(push,), signals=frame.watched()))
        if result := _first_failure(frame, rater, basis, stability, history):
            return result | Result(notes=(_UPLIFT,) * (sign < 0))
        if history.outcome is not Outcome.COMPLETED:
            break
    outcome = Outcome.NOT_CONVERGED if history.outcome is Outcome.COMPLETED else history.outcome
    reached = LINE_LOAD(history.time.max(initial=0) * stability.limit)
    notes = (Note("warning", f"The analysis ended at {reached}, before any check failed. That is no failure load."),)
    return Result(outcome=outcome, values={"failure_load": LINE_LOAD(math.nan)}, notes=notes, log=history.log)


def _first_failure(
    frame: BayModel, rater: Rater, basis: Basis, stability: Stability, history: History
) -> Result | None:
    """Found between the steps of a push, if it went far enough."""
    from scipy.interpolate import Akima1DInterpolator

    shares = history.time  # of the limit of global buckling
    ends = np.flatnonzero((shares[:-1] >= 1) | (np.diff(shares) <= 0))
    last = int(ends[0]) if len(ends) else len(shares) - 1
    if last < 2:
        return None
    loads, arrays = shares[: last + 1] * stability.limit, frame.read(history)
    paths = {name: Akima1DInterpolator(loads, steps[: last + 1], method="makima") for name, steps in arrays.items()}

    def state_at(load: float) -> FrameState:
        return FrameState(**{name: path(load) / amplifier(basis) for name, path in paths.items()})

    def ratio(load: float) -> float:
        state = state_at(load)
        return max([rater.ratio(state), *(check.ratio for check in web_checks(frame.bay, basis, state))])

    load = min(loads[-1], stability.limit)
    if ratio(load) >= 1:
        load = load_at_failure(ratio, load)
    elif load < stability.limit:
        rolled = Result(values={"governing": "the purlins roll over: the elastic path peaks before any check fails"})
        return _failed(rater, basis, stability, state_at(load), load) | rolled if len(ends) else None
    return _failed(rater, basis, stability, state_at(load), load)


def _failed(rater: Rater, basis: Basis, stability: Stability, state: FrameState, load: float) -> Result:
    bay, ratings = rater.bay, rater.each(state)
    checks = [*(rating.check(bay) for rating in ratings), *web_checks(bay, basis, state), stability.check(load, "")]
    values = {
        "failure_load": LINE_LOAD(load),
        "failure_pressure": PRESSURE(load / bay.spacing),
        "elastic_buckling_load": LINE_LOAD(stability.elastic.critical_load),
    }
    return (
        Result(values=values)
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
        notes.append("Reactions and anchorage forces at a fixed end are this side's; web crippling takes twice that.")
    return bay_results.assumptions(bay) | Result(notes=tuple(Note("assumption", text) for text in notes))
