"""Nonlinear response to a ground motion."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Dof
from coldframe.builders.signals import History
from coldframe.builders.stages import Ground, Shake
from coldframe.engines.choice import run
from coldframe.errors import InputError
from coldframe.figures import Chart
from coldframe.inputs import Measured, Time, usual
from coldframe.records.motion.motion import GroundMotion, Motion
from coldframe.results import Note, Outcome, Result, Table
from coldframe.studies import energy
from coldframe.studies.procedures.outcomes import Unfinished, described
from coldframe.studies.procedures.vibration import Vibration, vibration
from coldframe.studies.response import observed, under_gravity, watched
from coldframe.studies.results import TimeHistoryResult
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.systems.system import Assembly, Response
from coldframe.units import ACCELERATION, FORCE, LENGTH, TIME, Array

STEPS_PER_PERIOD = 40  # of the fundamental mode: average acceleration then lengthens it by 0.2 %
_FINE_STEPS_PER_PERIOD = 120  # for one run: a pinched spring's peak drift converges only in proportion to the step
_USUAL_AMPLIFICATION = 5
_MOST_SUBSTEPS = 20


def time_step(record_step: float, modes: Vibration, directions: list[Dof], per_period: int = STEPS_PER_PERIOD) -> float:
    """The record's step, divided evenly until the fundamental period in each direction is resolved."""
    period = min(modes.periods[modes.fundamental(dof)] for dof in directions)
    return record_step / min(math.ceil(record_step * per_period / period), _MOST_SUBSTEPS)


def _slower_than(cutoff: float, values: Array, step: float) -> Array:
    """With the gain of a fourth-order Butterworth filter that is run both ways, and so shifts nothing in time."""
    size = 2 ** math.ceil(math.log2(len(values) + 10 / (cutoff * step)))
    gain = 1 / (1 + (np.fft.rfftfreq(size, step) / cutoff) ** 8)
    return np.fft.irfft(np.fft.rfft(values, size) * gain, size)[: len(values)]


@dataclass(frozen=True)
class _Shaking:
    assembly: Assembly
    modes: Vibration
    motions: Mapping[Dof, Motion]
    stage: Shake

    def analysis(self) -> Analysis:
        axes = self.assembly.axes
        drifts = {f"{name} {dof}": drift for dof, axis in axes.items() for name, drift in axis.drifts.items()}
        floors = [(node, dof) for dof, axis in axes.items() for node in axis.floors.values()]
        signals = [
            *(axis.control.displacement(dof) for dof, axis in axes.items()),
            *(node.relative_acceleration(dof) for node, dof in [*floors, *self.modes.masses]),
            *energy.signals(self.assembly.model, self.stage),
            *watched(self.assembly),
        ]
        stages = under_gravity(self.assembly, self.stage)
        return Analysis(model=self.assembly.model, stages=stages, outputs=drifts, signals=signals)

    def ground(self, dof: Dof, time: Array) -> Array:
        if dof not in self.stage.ground:
            return np.zeros_like(time)
        ground = self.stage.ground[dof]
        sampled = np.arange(len(ground.acceleration)) * ground.dt
        return ground.scale * np.interp(time, sampled, ground.acceleration, right=0.0)

    def cutoff(self, dof: Dof) -> float | None:
        """In Hz, of a system whose faster accelerations come of its mesh."""
        resolves = self.assembly.axes[dof].resolves
        return resolves and resolves / float(self.modes.periods[self.modes.fundamental(dof)])

    def floors(self, dof: Dof, history: History) -> dict[str, Array]:
        """Each floor's acceleration relative to the ground. Above a cutoff, its absolute acceleration is nothing."""
        ground, cutoff = self.ground(dof, history.time), self.cutoff(dof)
        found = {
            name: history[node.relative_acceleration(dof)] for name, node in self.assembly.axes[dof].floors.items()
        }
        return {
            name: _slower_than(cutoff, relative + ground, self.stage.step) - ground
            if cutoff and relative.any()
            else relative
            for name, relative in found.items()
        }

    def amplification(self, history: History) -> float:
        """The largest absolute acceleration of a floor over the ground's, in the directions that are shaken."""
        ratios = [0.0]
        for dof in self.motions:
            ground, floors = self.ground(dof, history.time), self.floors(dof, history).values()
            ratios += [np.abs(floor + ground).max() / np.abs(ground).max() for floor in floors if ground.any()]
        return max(ratios)

    def along(self, dof: Dof, history: History) -> TimeHistoryResult:
        """The response in one direction. Captions name the direction where the system has several."""
        axis, time, ground = self.assembly.axes[dof], history.time, self.ground(dof, history.time)
        drifts = {name: history[drift] for name, drift in axis.drifts.items()}
        relative = self.floors(dof, history)
        inertia = sum(
            mass * history[node.relative_acceleration(dof)] for (node, d), mass in self.modes.masses.items() if d == dof
        )
        shear = -(inertia + self.modes.total_mass(dof) * ground)
        displacement = history[axis.control.displacement(dof)]
        at_rest = time >= time[-1] - 2 * self.modes.periods[0]
        columns: dict[str, Any] = {f"drift_ratio {name}": drift for name, drift in drifts.items()}
        for name, acceleration in relative.items():
            columns[f"absolute_acceleration {name}"] = (acceleration + ground, ACCELERATION)
            columns[f"relative_acceleration {name}"] = (acceleration, ACCELERATION)
        table = TimeHistoryResult.curve(
            columns, time=time, displacement=displacement, base_shear=shear, ground_acceleration=ground
        )
        worst = sorted(drifts, key=lambda name: -np.abs(drifts[name]).max())[:6]
        percent = Table({"time": (time, TIME)} | {name: 100 * drifts[name] for name in drifts if name in worst})
        key, words = ("", "") if len(self.assembly.axes) == 1 else (f"_{dof}", f" in {dof}")
        figures = {
            f"Drift histories{words}": Chart(percent, "time", tuple(percent.columns)[1:], "drift ratio (%)"),
            f"Base shear against displacement{words}": Chart(table, "displacement", ("base_shear",)),
        }
        if dof in self.motions:
            figures[f"Ground motion{words}, as scaled"] = Chart(table, "time", ("ground_acceleration",))
        residual = [round(float(drift[at_rest].mean()), 6) for drift in drifts.values()]
        found = TimeHistoryResult(
            peak_drift_ratios=[float(np.abs(drift).max()) for drift in drifts.values()],
            peak_base_shear=FORCE(np.abs(shear).max()),
            residual_drift_ratios=residual if history.outcome is Outcome.COMPLETED else None,
            peak_displacement=LENGTH(np.abs(displacement).max()),
            peak_absolute_accelerations=ACCELERATION.each(np.abs(a + ground).max() for a in relative.values()),
            peak_ground_acceleration=ACCELERATION(np.abs(ground).max()),
            curves={f"history{key}": table},
            figures=figures,
        )
        if edges := [float(np.abs(history[drift]).max()) for drift in axis.edge_drifts.values()]:
            found |= TimeHistoryResult(peak_edge_drift_ratio=max(edges))
        return found


class TimeHistory(Study, OfSystem):
    """Gravity, then one or two horizontal components of a ground motion.

    >>> import coldframe as cf
    >>> spring = {"backbone": [["5 mm", "10 kN"], ["20 mm", "18 kN"], ["50 mm", "22 kN"], ["90 mm", "2 kN"]]}
    >>> building = cf.Building(storeys=[{"height": "3 m", "weight": "50 kN", "spring": spring}], p_delta=False)
    >>> result = cf.TimeHistory(system=building, motion="far-field/01a", scale=0.2, step="0.01 s").run()
    >>> result.outcome == "completed" and max(result.peak_drift_ratios) < 0.01
    True
    """

    kind = "time-history"
    run = TimeHistoryResult.returned_by(Study.run)

    motion: GroundMotion
    """A P695 component such as "far-field/01a" (as recorded), or a file."""
    second_motion: GroundMotion | None = None
    """The component at right angles, for a three-dimensional system."""
    scale: Annotated[float, usual(-10, 10)] = 1.0
    """The factor on both components."""
    direction: Literal["x", "y"] | None = None
    """The direction of `motion`; by default the system's first."""
    step: Time | None = None
    """The time step; by default the record's, divided until the fundamental period has 120 steps."""
    free_vibration: Annotated[float, Measured(TIME, "not-negative")] = TIME.parse("5 s")
    """How long the analysis goes on after the record, for residual drifts to settle."""
    collapse_drift: Annotated[float, Field(gt=0, le=1)] = 0.10
    """The drift ratio at which the run stops as collapsed."""

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if self.scale == 0:
            raise InputError("scale is zero, so nothing would move.")
        return self

    def analysis(self) -> Analysis:
        return self._shaking().analysis()

    def perform(self, resources: Resources) -> Result:
        shaking = self._shaking()
        assembly, history = shaking.assembly, run(shaking.analysis())
        if len(history) < 2:
            raise Unfinished(history)
        along = {dof: shaking.along(dof, history) for dof in assembly.axes}
        first = along[next(iter(shaking.motions))]
        result = _both_ways(along) if len(along) > 1 else first
        response = Response(
            study="time-history",
            history=history,
            when=lambda step: f"t = {history.time[step]:.2f} s",
            displacement=first.displacement,
            base_shear=first.base_shear,
        )
        ground = {dof: shaking.ground(dof, history.time) for dof in shaking.motions}
        result |= energy.balance(assembly.model, shaking.stage, history, ground)
        return result | self._method(shaking, history) | observed(assembly, response) | described(assembly)

    def _shaking(self) -> _Shaking:
        assembly = self.assemble()
        first, _ = assembly.axis(self.direction)
        motions = {first: self.motion.load()}
        if self.second_motion is not None:
            if len(assembly.axes) < 2:
                raise InputError("this system is planar, so it takes one component. Remove `second_motion`.")
            motions[next(dof for dof in assembly.axes if dof != first)] = self.second_motion.load()
        modes = vibration(assembly)
        record_step = min(motion.dt for motion in motions.values())
        stage = Shake(
            ground={dof: Ground(motion.acceleration, motion.dt, self.scale) for dof, motion in motions.items()},
            step=self.step or time_step(record_step, modes, list(motions), _FINE_STEPS_PER_PERIOD),
            duration=max(len(motion.acceleration) * motion.dt for motion in motions.values()) + self.free_vibration,
            damping=assembly.damping.fitted(modes.frequencies),
            limits=tuple(
                (drift, self.collapse_drift) for axis in assembly.axes.values() for drift in axis.all_drifts.values()
            ),
        )
        return _Shaking(assembly, modes, motions, stage)

    def _method(self, shaking: _Shaking, history: History) -> Result:
        notes = [shaking.assembly.damping.note(len(shaking.modes.periods))]
        for dof, motion in shaking.motions.items():
            notes += [
                Note("method", f"Ground motion in {dof}: {motion.name}, times {self.scale:g}. {motion.source}"),
                *motion.notes,
            ]
        meaning = (
            "Base shear is the sum of the inertia forces, so it includes damping. A residual drift is the mean over "
            "the last two periods."
        )
        notes.append(Note("method", meaning))
        if shaking.stage.step > shaking.modes.periods[0] / 20:
            notes.append(
                Note("warning", "The time step is over a twentieth of the first period. Use a shorter `step`.")
            )
        for cutoff in filter(None, map(shaking.cutoff, shaking.assembly.axes)):
            why = "Faster ones grow without limit as the mesh is refined, so they are not the structure's."
            notes.append(Note("method", f"Floor accelerations are those below {cutoff:.2g} Hz. {why}"))
        if shaking.amplification(history) > _USUAL_AMPLIFICATION:
            spikes = (
                "Pinched springs change stiffness abruptly, which gives light masses brief spikes that may not be real."
            )
            notes.append(
                Note("warning", f"A floor's acceleration is over {_USUAL_AMPLIFICATION} times the ground's. {spikes}")
            )
        if history.limit is not None:
            name = [name for axis in shaking.assembly.axes.values() for name in axis.all_drifts][history.limit]
            reached = f"{name} reached a drift ratio of {self.collapse_drift:g} at {history.time[-1]:.2f} s"
            notes.append(Note("warning", f"Collapse: {reached}, and the run stopped there."))
        return shaking.modes.summary() | TimeHistoryResult(time_step=TIME(shaking.stage.step), notes=tuple(notes))


def _both_ways(along: Mapping[Dof, TimeHistoryResult]) -> TimeHistoryResult:
    """Each value under a key that names its direction, with those that matter most first."""
    result = TimeHistoryResult(
        peak_drift_ratios=_greater(*(part.peak_drift_ratios for part in along.values())),
        values={f"peak_base_shear_{dof}": part.peak_base_shear for dof, part in along.items()},
    )
    for dof, part in along.items():
        result |= replace(part, values={f"{name}_{dof}": value for name, value in part.values.items()})
    return result


def _greater(*peaks: list[float]) -> list[float]:
    """Storey by storey, over the directions; all of them in a row, where the directions measure different things."""
    if len(set(map(len, peaks))) == 1:
        return [max(storey) for storey in zip(*peaks, strict=True)]
    return [peak for direction in peaks for peak in direction]
