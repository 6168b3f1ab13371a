"""The pushover of FEMA P695: overstrength and period-based ductility."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from coldframe.builders.nodes import Dof
from coldframe.errors import InputError
from coldframe.results import Note, Outcome, Result, Step, Table
from coldframe.studies.collapse import drawings
from coldframe.studies.collapse.margins import effective_yield_displacement
from coldframe.studies.collapse.shaking import under_gravity_alone
from coldframe.studies.collapse.suite import Suite
from coldframe.studies.procedures.outcomes import Unfinished
from coldframe.studies.procedures.pushing import ultimate_displacement
from coldframe.units import FORCE, GRAVITY, LENGTH, TIME, Array


@dataclass(frozen=True)
class Pushed:
    """A system's pushover in one direction."""

    overstrength: float
    ductility: float
    steps: tuple[Step, ...]
    result: Result


def push(suite: Suite, dof: Dof, V: float) -> Pushed:
    """With the design base shear V."""
    modes, axis = suite.modes, suite.assembly.axes[dof]
    displacement, shear, du, ending, notes = _to_ultimate(suite, dof)
    Vmax = float(shear[np.maximum.accumulate(displacement) <= du].max())
    mode = modes.fundamental(dof)
    m, phi = np.array([(mass, modes.shape(*key)[mode]) for key, mass in modes.masses.items() if key[1] == dof]).T
    C0 = float(modes.shape(axis.control, dof)[mode] * (m @ phi) / (m @ phi**2))
    if not C0 > 0:
        raise InputError(f"the control point does not follow the fundamental mode in {dof}, so μT is not defined.")
    W, T1 = modes.total_mass(dof) * GRAVITY, float(modes.periods[mode])
    dy = effective_yield_displacement(C0, Vmax, W, suite.period, T1)
    key, words = ("", "") if len(suite.directions) == 1 else (f"_{dof}", f" in {dof}")
    steps = (
        Step(f"Vmax{words}", "peak base shear of the pushover", FORCE(Vmax)),
        Step(f"V{words}", "design base shear", FORCE(V)),
        Step(f"Ω{words}", "Vmax / V", Vmax / V),
        Step("W", "seismic weight", FORCE(W)),
        Step(f"T1{words}", "fundamental period of the model", TIME(T1)),
        Step(f"C0{words}", "φroof Σmφ / Σmφ²", C0),
        Step(f"δy,eff{words}", "C0 (Vmax / W) g max(T, T1)² / 4π²", LENGTH(dy)),
        Step(f"δu{words}", f"roof displacement at {ending}", LENGTH(du)),
        Step(f"μT{words}", "δu / δy,eff", du / dy),
    )
    values = {"peak_base_shear": FORCE(Vmax), "yield_displacement": LENGTH(dy), "ultimate_displacement": LENGTH(du)}
    curve = Table({"displacement": (displacement, LENGTH), "base_shear": (shear, FORCE)})
    result = Result(
        values={name + key: value for name, value in values.items()},
        curves={f"pushover{key}": curve},
        figures={f"Pushover{words}": partial(drawings.pushover, curve, Vmax, V, dy, du)},
        notes=notes,
    )
    return Pushed(Vmax / V, du / dy, steps, result)


def _to_ultimate(suite: Suite, dof: Dof) -> tuple[Array, Array, float, str, tuple[Note, ...]]:
    """The curve, then δu and what sets it: the loss of strength or a limit of the study, whichever comes first."""
    response, (limits, signals) = suite.pushovers[dof], suite.criteria
    history, displacement, shear = response.history, np.asarray(response.displacement), np.asarray(response.base_shear)
    values = np.column_stack([history[signal] for signal in signals])
    used, farthest = limits.shares(values).max(axis=1), np.maximum.accumulate(displacement)  # a roof can move back
    endings = {"80 % of Vmax": ultimate_displacement(displacement, shear)}
    if (used >= 1).any():
        step = int((used >= 1).argmax())
        if step == 0:
            raise under_gravity_alone(limits.cause(values[0]))
        reached = float(np.interp(1, used[step - 1 : step + 1], farthest[step - 1 : step + 1]))
        endings[f"the limit of {limits.cause(values[step])}"] = reached
    if found := [(du, ending) for ending, du in endings.items() if du is not None]:
        return displacement, shear, *min(found), ()
    if history.outcome is not Outcome.COMPLETED and shear[-1] > 1.005 * shear[int(0.9 * len(shear))]:
        raise Unfinished(history)
    why = "reached its end" if history.outcome is Outcome.COMPLETED else "stopped converging"
    short = f"The pushover in {dof} {why} at {100 * shear[-1] / shear.max():.0f} % of its peak, so μT is a lower bound."
    return displacement, shear, float(farthest[-1]), "the end of the pushover", (Note("warning", short),)
