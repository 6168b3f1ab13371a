"""A record as a study applies it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coldframe.builders.nodes import Dof
from coldframe.builders.stages import Ground
from coldframe.records.motion.motion import Motion
from coldframe.records.sets import Component
from coldframe.results import Table
from coldframe.studies.collapse.trial import Run
from coldframe.units import ACCELERATION, TIME

QUIET_TAIL = 0.05  # the share of a record's Arias intensity that is still to come when its strong motion is over
_QUIET_VELOCITY = 0.5  # and the share of its peak velocity that it never reaches again


@dataclass(frozen=True, eq=False)
class Case:
    """One component, or one orientation of a pair."""

    name: str
    components: Mapping[Dof, Component]
    reference: float  # the intensity at which the motions are as recorded, in mm/s²

    @property
    def duration(self) -> float:
        return max(component.motion.duration for component in self.components.values())

    @cached_property
    def quiet_from(self) -> float:
        return max(strong_motion_end(component.motion) for component in self.components.values())

    def ground(self, step: float) -> dict[Dof, Ground]:
        return {dof: _ground(component.motion, step) for dof, component in self.components.items()}

    def scale(self, intensity: float) -> float:
        return float(f"{intensity / self.reference:.10g}")


def table_of(every: Iterable[tuple[Case, float, Run]]) -> Table:
    """A row for each run at its intensity. A time history of the record at its `scale` repeats it."""
    cases, intensities, runs = zip(*every, strict=True)
    return Table(
        {
            "record": [case.name for case in cases],
            "intensity": (np.array(intensities), ACCELERATION),
            "scale": np.array(intensities) / [case.reference for case in cases],
            "outcome": [run.outcome for run in runs],
            "peak_drift_ratio": np.array([run.drift for run in runs]),
            "peak_member_ratio": [run.member_ratio or None for run in runs],
            "ended_at": (np.array([run.time for run in runs]), TIME),
            "cause": [run.cause for run in runs],
            "retried": [run.retried for run in runs],
        }
    )


def strong_motion_end(motion: Motion) -> float:
    """Velocity is asked too, since late waves of long period carry little acceleration but move a softened building."""
    energy, speed = np.cumsum(motion.acceleration**2), np.abs(np.cumsum(motion.acceleration))
    last_fast = np.flatnonzero(speed >= _QUIET_VELOCITY * speed.max())[-1]
    return float(max(np.searchsorted(energy, (1 - QUIET_TAIL) * energy[-1]), last_fast) * motion.dt)


def _ground(motion: Motion, step: float) -> Ground:
    """Without the frequencies that steps longer than the record's own would fold down among the structure's."""
    if step <= motion.dt:
        return Ground(motion.acceleration, motion.dt)
    count = len(motion.acceleration)
    size = 2 ** math.ceil(math.log2(count + 1000))
    spectrum = np.fft.rfft(motion.acceleration, size) * (np.fft.rfftfreq(size, motion.dt) <= 0.5 / step)
    # Rounded, so that the last bit of a transform, which differs between machines, cannot change a stored run's key.
    return Ground(np.fft.irfft(spectrum, size)[:count].round(4) + 0.0, motion.dt)
