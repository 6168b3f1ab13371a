"""Moving a control point through a list of turning points."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from coldframe.builders.commands import Analysis
from coldframe.figures import Chart
from coldframe.hysteresis.cycles import work
from coldframe.results import Result
from coldframe.studies.procedures.pushing import PushSetup
from coldframe.studies.results import CyclicResult
from coldframe.units import ENERGY, FORCE, LENGTH

LOOPS, WORK = "Hysteresis loops", "Work done: the energy dissipated, and that still stored"
_FEWEST_STEPS = 20  # on each leg: with fewer, Pinching4's damage depends on the step
_STEPS_TO_LARGEST = 60


def through(setup: PushSetup, turning_points: Sequence[float]) -> Analysis:
    step = max(map(abs, turning_points)) / _STEPS_TO_LARGEST
    legs = pairwise([0.0, *turning_points])
    return setup.analysis(tuple((end, max(_FEWEST_STEPS, math.ceil(abs(end - start) / step))) for start, end in legs))


def cycled(setup: PushSetup, turning_points: Sequence[float], protocol: Result | None = None) -> CyclicResult:
    """The loops, with whatever `protocol` says of where the turning points came from."""
    response = setup.response("cyclic", through(setup, turning_points))
    loops = setup.curve(response)
    displacement, shear = loops["displacement"], loops["base_shear"]
    done = work(displacement, shear)
    energy = CyclicResult.curve(step=np.arange(len(done)), energy=done)
    found = CyclicResult(
        peak_base_shear=FORCE(np.abs(shear).max()),
        dissipated_energy=ENERGY(done[-1]),
        largest_displacement=LENGTH(np.abs(displacement).max()),
        curves={"loops": loops, "energy": energy},
        figures={LOOPS: Chart(loops, "displacement", ("base_shear",)), WORK: Chart(energy, "step", ("energy",))},
    )
    return found | (protocol or Result()) | setup.summary(response)
