"""The energy balance of a time history, in the frame of the ground."""

from collections.abc import Mapping

import numpy as np

from coldframe.builders.model import Model
from coldframe.builders.nodes import Dof, Node
from coldframe.builders.signals import History, Signal
from coldframe.builders.stages import Rayleigh, Shake
from coldframe.figures import Chart
from coldframe.hysteresis.cycles import work
from coldframe.results import Note, Result
from coldframe.studies.results import TimeHistoryResult
from coldframe.units import ENERGY, Array

_MOST_NUMBERS = 50_000_000  # that the balance may add to a history: 400 MB


def _free(model: Model, stage: Shake) -> list[tuple[Node, Dof]]:
    """The directions in which forces do work; none, if there are too many to record."""
    supports = model.supports()
    free = [(node, dof) for node in model.nodes for dof in node.dofs if (node, dof) not in supports]
    return free if 2 * len(free) * stage.duration / stage.step <= _MOST_NUMBERS else []


def signals(model: Model, stage: Shake) -> list[Signal]:
    worked = [signal for node, dof in _free(model, stage) for signal in (node.displacement(dof), node.reaction(dof))]
    return [*worked, *(node.velocity(dof) for node, dof in model.moving_masses())]


def balance(model: Model, stage: Shake, history: History, ground: Mapping[Dof, Array]) -> Result:
    if not (free := _free(model, stage)):
        return Result(notes=(Note("method", "The model is too large to record an energy balance."),))
    supplied, kinetic, absorbed = np.zeros((3, len(history)))
    on_mass = stage.damping.mass if isinstance(stage.damping, Rayleigh) else 0.0
    for (node, dof), mass in model.moving_masses().items():
        kinetic += mass * history[node.velocity(dof)] ** 2 / 2
        absorbed -= work(history[node.displacement(dof)], on_mass * mass * history[node.velocity(dof)])
        if dof in ground:
            supplied -= work(history[node.displacement(dof)], mass * ground[dof])
    # OpenSees gives the elements' forces less the loads, and the ground's effective forces are among those loads.
    # It also adds the damping on the node's mass, which was taken out above.
    for node, dof in free:
        absorbed += work(history[node.displacement(dof)], history[node.reaction(dof)])
    absorbed += supplied
    parts = {"input": supplied, "absorbed": absorbed, "damping": supplied - absorbed - kinetic, "kinetic": kinetic}
    table = TimeHistoryResult.curve(time=history.time, **parts)
    meaning = (
        "Absorbed energy is the work of the elements' forces (hysteretic and elastic), less that of gravity. "
        "Damping energy is what remains of the input."
    )
    return TimeHistoryResult(
        energy={name: ENERGY(part[-1]) for name, part in parts.items()},
        curves={"energy": table},
        figures={"Energy balance": Chart(table, "time", tuple(parts), "energy")},
        notes=(Note("method", meaning),),
    )
