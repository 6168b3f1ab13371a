"""The static and capacity results of the compatibility method."""

from dataclasses import replace

import numpy as np

from coldframe.capacity.basis import Basis
from coldframe.errors import InputError
from coldframe.results import Note, Result, Table
from coldframe.systems.purlin import bay_results
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.compatibility import Solution, refuse_uncovered
from coldframe.systems.purlin.stability import elastic_buckling
from coldframe.systems.purlin.state import State, ends_of
from coldframe.systems.purlin.strength import Mask, Rater, amplifier, load_at_failure
from coldframe.units import LINE_LOAD, MOMENT, PRESSURE, STRESS, Kind, Quantity

_TORQUE_PER_LENGTH = Kind("a torque per length", "kip·in/in", "kN·m/m")
_SCOPE = (
    Note(
        "assumption",
        "The compatibility method takes the diaphragm's pull as uniform, and the second-order torque as the load "
        "times the sway. Its brace torque can be several times that of second-order beam theory. It checks neither "
        'shear, web crippling nor global buckling: method = "opensees" does.',
    ),
)


def static(bay: Bay, basis: Basis, load: Quantity) -> Result:
    refuse_uncovered(bay)
    if load <= 0:
        raise InputError(
            'the compatibility method covers gravity load, above zero. For uplift use method = "opensees".'
        )
    solution, rater = Solution(bay, bay.line_load(load)), Rater(bay, basis)
    state, amplified = solution.state(), _state(bay, basis, solution.w)
    ratings = rater.each(amplified)
    ratios = {
        "ratio_at_mid_span_and_braces": rater.ratio(amplified, _paper_places(bay)),
        "ratio_along_whole_span": max(rating.ratio for rating in ratings),
    }
    checks = (*(rating.check(bay, str(load)) for rating in ratings), bay_results.sway_check(bay, state, str(load)))
    response = bay_results.response(rater, state, max(ratings, key=lambda rating: rating.ratio))
    return response | Result(values=ratios, checks=checks) | _working(solution, rater, amplified)


def capacity(bay: Bay, basis: Basis) -> Result:
    refuse_uncovered(bay)
    rater, places = Rater(bay, basis), _paper_places(bay)

    def failure(mask: Mask, guess: float) -> Quantity:
        return LINE_LOAD(load_at_failure(lambda w: rater.ratio(_state(bay, basis, w), mask), guess))

    L = bay.lengths[0]
    load = failure(places, 16 * bay.section.properties.Sx * bay.section.yield_stress()[0] / L**2)
    values = {"failure_load": load, "failure_load_whole_span": min(load, failure(True, load))}
    if bay.ends == "fixed":
        sagging = np.abs(ends_of(bay) / L - 0.5) < 12**-0.5
        values["failure_load_sagging_region"] = min(load, failure(sagging | places, load))
    values["failure_pressure"] = PRESSURE(load / bay.spacing)
    solution, amplified = Solution(bay, load), _state(bay, basis, load)
    ratings = rater.each(amplified, places)
    governing = max(ratings, key=lambda rating: rating.ratio)
    return (
        Result(values=values, notes=_elsewhere(rater, basis, load, values["failure_load_whole_span"]))
        | bay_results.at_failure(governing.check(bay), [rating.check(bay) for rating in ratings])
        | bay_results.response(rater, solution.state(), governing)
        | _working(solution, rater, amplified)
    )


def _state(bay: Bay, basis: Basis, load: float) -> State:
    return Solution(bay, amplifier(basis) * load).state().scaled(1 / amplifier(basis))


def _paper_places(bay: Bay) -> Mask:
    return _at(bay, bay.brace_positions[0]) | _at(bay, bay.lengths[0] / 2)


def _at(bay: Bay, position: float) -> Mask:
    return np.asarray(ends_of(bay) == bay.points[bay.node_at(position)])


def _elsewhere(rater: Rater, basis: Basis, load: float, least: Quantity) -> tuple[Note, ...]:
    bay = rater.bay
    if least > 0.995 * load or not (worst := rater.worst(_state(bay, basis, least))):
        return ()
    text = (
        "`failure_load` checks mid-span and the braces only, as Seek does. Along the whole span the purlin fails at "
        f"{least}, by {worst.mode} buckling at {bay.place(worst.position)}."
    )
    laps = ' A lap would strengthen the support: give `lap`, and use method = "opensees".'
    return (Note("warning", text + laps * (worst.position in bay.supports)),)


def _working(solution: Solution, rater: Rater, state: State) -> Result:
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
    values = {
        "diaphragm_pull": LINE_LOAD(solution.rho * solution.wn),
        "first_order_torque": _TORQUE_PER_LENGTH(solution.t1),
        "second_order_torque": _TORQUE_PER_LENGTH(solution.t2),
    }
    tables = {"mid_span_and_braces": Table.from_rows(rows)}
    return Result(values=values, tables=tables, notes=_SCOPE) | _instability(solution) | bay_results.assumptions(bay)


def _instability(solution: Solution) -> Result:
    """The method adds second-order torque once and never iterates, so it cannot see a buckling load that is near."""
    critical = LINE_LOAD(elastic_buckling(solution.bay, 1).critical_load)
    text = (
        f"The load is {solution.w / critical:.0%} of the elastic global buckling load, {critical}, which the "
        'compatibility method ignores. Its result may be unsafe: use method = "opensees".'
    )
    return Result(
        values={"elastic_buckling_load": critical}, notes=(Note("warning", text),) * (solution.w > critical / 2)
    )
