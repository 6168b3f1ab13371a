"""The static and capacity results of the compatibility method."""

from dataclasses import replace
from functools import partial

import numpy as np

from coldframe.capacity.basis import Basis, alpha
from coldframe.errors import InputError
from coldframe.results import Note, Result, Table, Unchecked
from coldframe.systems.purlin import bay_results
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.compatibility import Solution, refuse_uncovered
from coldframe.systems.purlin.load_path import LoadPath
from coldframe.systems.purlin.results import TORQUE_PER_LENGTH, CompatibilityWorking, PurlinCapacity
from coldframe.systems.purlin.service import SERVICE_LEFT, Loading, service_checks
from coldframe.systems.purlin.state import State, ends_of
from coldframe.systems.purlin.strength import Mask, Rater, load_at_failure
from coldframe.systems.purlin.webs import web_checks
from coldframe.units import LINE_LOAD, MOMENT, PRESSURE, STRESS, Quantity

_SCOPE = Note(
    "assumption",
    "The compatibility method takes the diaphragm's pull as uniform, and the second-order torque as the load times "
    "the sway. Its brace torque can be several times that of second-order beam theory.",
)
_GRAVITY_ONLY = 'the compatibility method covers gravity load, above zero. For uplift use method = "opensees".'


def static(bay: Bay, basis: Basis, load: Quantity) -> Result:
    refuse_uncovered(bay)
    if load <= 0:
        raise InputError(_GRAVITY_ONLY)
    solution, rater, path = Solution(bay, bay.line_load(load)), Rater(bay, basis), LoadPath(bay, basis)
    amplified = _state(bay, basis, solution.w)
    ratings = rater.each(amplified)
    governing = max(ratings, key=lambda rating: rating.ratio)
    checked = CompatibilityWorking(
        ratio_at_mid_span_and_braces=rater.ratio(amplified, _paper_places(bay)),
        ratio_along_whole_span=governing.ratio,
        checks=path.checks(amplified, ratings, solution.w, str(load)),
    )
    return (
        bay_results.response(rater, solution.state(), governing)
        | checked
        | _working(solution, rater, path, amplified)
        | service_checks(bay, basis, load, partial(_in_service, path))
    )


def _in_service(path: LoadPath, loading: Loading) -> State | None:
    if any(factor * load < 0 for factor, load in loading.terms):
        raise InputError(f"`service` has {loading.name}, but {_GRAVITY_ONLY}")
    is_stable = loading.total < path.stability(1).elastic.critical_load
    return Solution(path.bay, loading.total).state() if is_stable else None


def capacity(bay: Bay, basis: Basis) -> PurlinCapacity:
    refuse_uncovered(bay)
    rater, path, places = Rater(bay, basis), LoadPath(bay, basis), _paper_places(bay)

    def failure(mask: Mask, guess: float) -> Quantity:
        return LINE_LOAD(load_at_failure(lambda w: rater.ratio(_state(bay, basis, w), mask), guess))

    L = bay.lengths[0]
    load = failure(places, 16 * bay.section.properties.Sx * bay.section.yield_stress()[0] / L**2)
    whole = min(load, failure(True, load))
    least = _with_webs_and_stability(path, whole)
    found = PurlinCapacity(failure_load=load, failure_load_whole_span=whole)
    if bay.ends == "fixed":
        sagging = np.abs(ends_of(bay) / L - 0.5) < 12**-0.5
        found |= PurlinCapacity(failure_load_sagging_region=min(load, failure(sagging | places, load)))
    solution, amplified = Solution(bay, load), _state(bay, basis, load)
    ratings = rater.each(amplified, places)
    governing = max(ratings, key=lambda rating: rating.ratio)
    return (
        found
        | PurlinCapacity(failure_pressure=PRESSURE(load / bay.spacing))
        | _elsewhere(rater, path, load, least)
        | bay_results.at_failure(governing.check(bay), [rating.check(bay) for rating in ratings])
        | bay_results.response(rater, solution.state(), governing)
        | _working(solution, rater, path, amplified)
        | SERVICE_LEFT
        | PurlinCapacity(failure_load_all_checks=least)  # late, since a sweep shows the first four numbers
    )


def _with_webs_and_stability(path: LoadPath, load: float) -> Quantity:
    """This load, or the lower one at which a web fails or the purlins buckle."""

    def ratio(w: float) -> float:
        return max(check.ratio for check in web_checks(path.bay, path.basis, _state(path.bay, path.basis, w)))

    load = min(load, path.stability(1).limit)
    return LINE_LOAD(load_at_failure(ratio, load) if ratio(load) > 1 else load)


def _state(bay: Bay, basis: Basis, load: float) -> State:
    return Solution(bay, alpha(basis) * load).state().scaled(1 / alpha(basis))


def _paper_places(bay: Bay) -> Mask:
    return _at(bay, bay.brace_positions[0]) | _at(bay, bay.lengths[0] / 2)


def _at(bay: Bay, position: float) -> Mask:
    return np.asarray(ends_of(bay) == bay.points[bay.node_at(position)])


def _elsewhere(rater: Rater, path: LoadPath, load: Quantity, least: Quantity) -> Result:
    """What `failure_load` leaves out, if that fails sooner."""
    if least > 0.995 * load:
        return Result()
    state = _state(path.bay, path.basis, least)
    worst = max(path.checks(state, rater.each(state), least), key=lambda check: check.ratio)
    text = (
        f"`failure_load` checks the stresses at mid-span and the braces only, as Seek does. The purlin fails sooner, "
        f"at {least} (`failure_load_all_checks`), by {worst.limit_state} at {worst.where}."
    )
    laps = ' A lap would strengthen the support: give `lap`, and use method = "opensees".'
    at_fixed_end = path.bay.ends == "fixed" and worst.where in map(path.bay.place, path.bay.supports)
    left = Unchecked(member="purlins", limit_state=f"{worst.limit_state} at {worst.where}", reason=text, demand=load)
    return Result(unchecked=(left,), notes=(Note("warning", text + laps * at_fixed_end),))


def _working(solution: Solution, rater: Rater, path: LoadPath, state: State) -> Result:
    """The paper's intermediate values, and its four cross-sections."""
    bay, rows = solution.bay, []
    for purlin in np.eye(2, dtype=bool)[::-1, :, None, None]:
        for place, position in (("mid-span", solution.L / 2), ("brace", solution.c)):
            if rated := rater.worst(state, purlin & _at(bay, position)):
                rows.append(
                    {
                        "purlin": bay.purlin_names()[rated.purlin].split()[0],
                        "place": place,
                        "moment_x": MOMENT(rated.forces[0]),
                        "compression": STRESS(rated.stress.max()),
                        "tension": STRESS(-rated.stress.min()),
                        "local_factor": rated.elastic.local.factor,
                        "distortional_factor": rated.elastic.distortional.factor,
                        "local_ratio": replace(rated, mode="local").ratio,
                        "distortional_ratio": replace(rated, mode="distortional").ratio,
                    }
                )
    working = CompatibilityWorking(
        diaphragm_pull=LINE_LOAD(solution.rho * solution.wn),
        first_order_torque=TORQUE_PER_LENGTH(solution.t1),
        second_order_torque=TORQUE_PER_LENGTH(solution.t2),
        tables={"mid_span_and_braces": Table.from_rows(rows)},
        notes=(_SCOPE, *_instability(solution.w, path)),
    )
    return working | path.left(state, solution.w) | bay_results.assumptions(bay)


def _instability(load: float, path: LoadPath) -> tuple[Note, ...]:
    """The method adds second-order torque once and never iterates, so it cannot see a buckling load that is near."""
    critical = LINE_LOAD(path.stability(1).elastic.critical_load)
    text = (
        f"The load is {load / critical:.0%} of the elastic global buckling load, {critical}, which does not amplify "
        'the compatibility method\'s stresses. They may be too low: use method = "opensees".'
    )
    return (Note("warning", text),) if alpha(path.basis) * load > critical / 2 else ()
