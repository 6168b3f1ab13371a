"""Following a falling branch that turns back, as when one storey softens and the others unload.

No step of the roof's displacement can follow such a branch: the solver fails, or leaps to a false equilibrium. What
goes on growing is the inelastic drift of the storey that softens, so a gauge node is made to measure that, and the
push steps the gauge.
"""

import copy
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Node
from coldframe.builders.signals import History, Signal
from coldframe.builders.stages import Push
from coldframe.engines.choice import run
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.results import Outcome
from coldframe.systems.system import Axis
from coldframe.units import Array

_LEAP = 0.1  # of the peak: a greater loss in one step is not a branch that was followed
_SPENT = 0.5  # of the peak: the branch beyond is not worth another push
_AGAINST = 0.2  # of the largest drift so far: how far a storey may lean back as it unloads
_SPIKE = 3.0  # times the load of every other step
_RELIEF = 0.9  # the share of the elastic drift that the gauge leaves out; without some, no elastic step could be made
_WEAK = 1e-6  # N/mm: the gauge's springs, which the structure must not feel
_LENGTH = 10.0  # mm for a drift ratio of one; so short that the solver's pivoting keeps the gauge's equation apart
_SAME_PEAK = 0.98  # of the load that the plain push carried, which a trial must reach too
_REACH = 3  # the gauge's range and its steps, as multiples of the roof's drift ratio and steps


def traceable(analysis: Analysis, axis: Axis) -> Analysis:
    """The push that `traced` solves, for a script."""
    return traced(analysis, axis)[1] if _has_storeys(axis) else analysis


def traced(analysis: Analysis, axis: Axis) -> tuple[History, Analysis]:
    """The push as it is, solved, if that follows the curve; or else one on the storey that does, found by trial."""
    if not _has_storeys(axis):
        return until_false(run(analysis), axis), analysis
    history, analysis = _by_trial(analysis, axis)
    if history.outcome is Outcome.NOT_CONVERGED and history.engine == "compiled":  # OpenSees may yet get through
        history = until_false(run(analysis), axis)
    return history, analysis


def _by_trial(analysis: Analysis, axis: Axis) -> tuple[History, Analysis]:
    plain = until_false(run(analysis, may_fail=True), axis)
    if len(plain) < 3 or _is_smooth(plain):
        return plain, analysis
    last = int(plain.time.argmax())
    drifts = {signal: plain[signal] - plain[signal][0] for signal in axis.drifts.values()}
    elastic = {signal: drift[1] / plain.time[1] for signal, drift in drifts.items()}
    likeliest = sorted(drifts, key=lambda signal: -abs(drifts[signal][last] - elastic[signal] * plain.time[last]))
    tried = [(plain, analysis)]
    for signal in likeliest:
        history = until_false(run(trial := _gauged(analysis, axis, signal, elastic[signal]), may_fail=True), axis)
        if len(history) > 2 and history.time.max() >= _SAME_PEAK * plain.time[last]:
            if _is_smooth(history):
                return history, trial
            tried.insert(-1, (history, trial))
    return min(tried, key=lambda pair: _shortfall(pair[0]))


def _shortfall(history: History) -> float:
    """Nothing for a push that completed; else the share of its peak that it still carried."""
    return 0.0 if history.outcome is Outcome.COMPLETED else max(history.time[-1] / history.time.max(), 0.01)


def until_false(history: History, axis: Axis) -> History:
    """A push, ended as not converged where it first leaps to a false equilibrium.

    A spring that breaks gives a true leap. A false one is a spike in the load, or leaves a storey leaning against it.
    """
    if len(history) < 3:
        return history
    false = _is_spike(history)
    if _has_storeys(axis):
        drifts = np.array([history[drift] - history[drift][0] for drift in axis.drifts.values()])
        drifts *= np.sign(drifts[:, 1].sum())
        false |= drifts.min(axis=0) < -_AGAINST * np.maximum.accumulate(drifts.max(axis=0))
    if not false.any():
        return history
    return replace(history, outcome=Outcome.NOT_CONVERGED, rows=history.rows[: max(false.argmax(), 2)])


def _is_spike(history: History) -> NDArray[np.bool_]:
    """For each step. The last of a whole push is none, since a gap may just have closed."""
    load = np.abs(history.time)
    spikes = load > _SPIKE * np.sort(load)[-2]
    spikes[:2], spikes[-1] = False, spikes[-1] and history.outcome is not Outcome.COMPLETED
    return np.asarray(spikes)


def _has_storeys(axis: Axis) -> bool:
    return len(axis.floors) == len(axis.drifts) > 1


def _gauged(analysis: Analysis, axis: Axis, drift: Signal, flexibility: float) -> Analysis:
    """The push on a gauge of one drift ratio, whose elastic part is `flexibility` times the load factor."""
    push = analysis.stages[-1]
    assert isinstance(push, Push)
    model, gauge = _with_gauge(analysis.model, push, drift * _LENGTH)
    pattern = {**push.pattern, (gauge, push.dof): -_WEAK * _RELIEF * flexibility * _LENGTH}
    targets = tuple((_REACH * target / axis.height * _LENGTH, _REACH * steps) for target, steps in push.targets)
    stages = (*analysis.stages[:-1], replace(push, node=gauge, pattern=pattern, targets=targets))
    return replace(analysis, model=model, stages=stages)


def _is_smooth(history: History) -> bool:
    return history.outcome is Outcome.COMPLETED and not leaps(history.time)


def leaps(shear: Array) -> bool:
    """Whether the load changes abruptly after its peak, before half of it is lost."""
    fall = shear[shear.argmax() :] / shear.max()
    standing = np.minimum.accumulate(fall)[:-1] >= _SPENT
    return bool(np.abs(np.diff(fall))[standing].max(initial=0) > _LEAP)


def _with_gauge(model: Model, push: Push, drift: Signal) -> tuple[Model, Node]:
    """A twin of the model with a node that moves by `drift`: a spring to each floor weighs that floor's share of it."""
    twin = copy.copy(model)
    vars(twin).update({name: copy.copy(value) for name, value in vars(model).items()})
    gauge, ground = _slider(twin, push.node, "gauge", push.dof), _slider(twin, push.node, "gauge, ground", None)
    weights = {ground: 1.0}
    for (_, floor), entry, weight in drift.terms:
        if isinstance(floor, Node) and entry == floor.index(push.dof):
            follower = _slider(twin, push.node, f"gauge, with {floor.name}", push.dof)
            twin.tie(floor, follower, push.dof)
            weights |= {follower: weight, ground: weights[ground] - weight}
    for node, weight in weights.items():
        twin.add(Link(name=node.name, nodes=(node, gauge), laws={push.dof: Elastic(_WEAK * weight)}))
    return twin, gauge


def _slider(model: Model, like: Node, name: str, free: Dof | None) -> Node:
    node = model.node(name, *like.point, directions=len(like.dofs))
    model.fix(node, *(dof for dof in node.dofs if dof != free))
    return node
