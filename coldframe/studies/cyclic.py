"""A quasi-static cyclic test of a system."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.builders.commands import Analysis
from coldframe.errors import AnalysisError, InputError
from coldframe.figures import Chart
from coldframe.hysteresis import cycles, protocols
from coldframe.inputs import Length
from coldframe.results import Note, Result, Table
from coldframe.studies.pushover import PushSetup, ultimate_displacement
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.units import ENERGY, FORCE, LENGTH

_FEWEST_STEPS = 20  # on each leg: with fewer, Pinching4's damage depends on the step
_STEPS_TO_LARGEST = 60


class Cyclic(Study, OfSystem):
    """Gravity, then reversed cycles of lateral displacement."""

    kind = "cyclic"

    protocol: Literal["curee", "fema461", "custom"] = "curee"
    """The loading protocol; `custom` takes `amplitudes`."""
    reference: Length | None = None
    """CUREE's reference displacement, or FEMA 461's largest; by default found by a monotonic push."""
    until: Annotated[float, Field(ge=0.1, le=20)] = 2.0
    """CUREE's last primary cycle, as a multiple of the reference."""
    amplitudes: Annotated[tuple[Length, ...], Field(max_length=protocols.MOST_CYCLES)] = ()
    """One full cycle at each of these displacements."""
    direction: Literal["x", "y"] | None = None
    """The direction of the cycles; by default the system's first."""

    @model_validator(mode="after")
    def _amplitudes_go_with_custom(self) -> Self:
        if bool(self.amplitudes) != (self.protocol == "custom"):
            raise InputError('`amplitudes` and protocol = "custom" go together. Give both or neither.')
        return self

    def analysis(self) -> Analysis:
        setup = PushSetup.on(self.assemble(), self.direction)
        return setup.analysis(_legs(self._protocol(setup)[0]))

    def perform(self, resources: Resources) -> Result:
        setup = PushSetup.on(self.assemble(), self.direction)
        turning_points, protocol = self._protocol(setup)
        response = setup.response("cyclic", setup.analysis(_legs(turning_points)))
        loops = setup.curve(response)
        displacement, shear = loops["displacement"], loops["base_shear"]
        work = cycles.work(displacement, shear)
        energy = Table({"step": np.arange(len(work)), "energy": (work, ENERGY)})
        values = {
            "peak_base_shear": FORCE(np.abs(shear).max()),
            "dissipated_energy": ENERGY(work[-1]),
            "largest_displacement": LENGTH(np.abs(displacement).max()),
        }
        figures = {
            "Hysteresis loops": Chart(loops, "displacement", ("base_shear",)),
            "Work done: the energy dissipated, and that still stored": Chart(energy, "step", ("energy",)),
        }
        found = Result(values=values, curves={"loops": loops, "energy": energy}, figures=figures)
        return found | protocol | setup.summary(response)

    def _protocol(self, setup: PushSetup) -> tuple[list[float], Result]:
        if self.protocol == "custom":
            return protocols.cycles(self.amplitudes), Result()
        reference, notes = self.reference, []
        if reference is None:
            ultimate = self._monotonic_ultimate(setup)
            curee = self.protocol == "curee"
            reference = min(0.6 * ultimate, 0.025 * setup.axis.height) if curee else ultimate
            rule = "0.6 of that, and at most 2.5 % drift" if curee else "that displacement"
            ended = f"A monotonic push fell to 80 % of its peak, or ended, at {LENGTH(ultimate)}."
            notes.append(Note("method", f"{ended} The protocol's reference is {rule}."))
        points = protocols.curee(reference, self.until) if self.protocol == "curee" else protocols.fema461(reference)
        return points, Result(values={"reference_displacement": LENGTH(reference)}, notes=tuple(notes))

    def _monotonic_ultimate(self, setup: PushSetup) -> float:
        target = setup.axis.reach * setup.axis.height
        push = setup.response("pushover", setup.analysis(((target, 300),), until=0.75))
        curve = setup.curve(push)
        ultimate = ultimate_displacement(curve["displacement"], curve["base_shear"])
        if ultimate is None and push.history.outcome != "completed":
            raise AnalysisError("the monotonic push that sets the protocol did not converge. Give a `reference`.")
        return ultimate or target


def _legs(turning_points: list[float]) -> tuple[tuple[float, int], ...]:
    step = max(map(abs, turning_points)) / _STEPS_TO_LARGEST
    legs = pairwise([0.0, *turning_points])
    return tuple((end, max(_FEWEST_STEPS, math.ceil(abs(end - start) / step))) for start, end in legs)
