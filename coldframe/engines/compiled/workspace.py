"""What the kernel is given, and what it works on."""

import math
from typing import Any, NamedTuple

import numpy as np

from coldframe.engines.compiled.matrix import Indices, Pattern, Rows
from coldframe.units import Array

LOAD, PUSH, SHAKE = range(3)  # what a step advances

# fmt: off
CLOCK = np.dtype([
    ("time", float),  # or the load factor
    ("peak", float),  # of the load factor
    ("rate", float),  # two over the time step for which the matrix was made; not a number, if it must be made again
    ("updates", np.int64),  # since it was
    ("unseen", np.int64),  # steps since the last look
])
# fmt: on
SAMPLE = np.dtype([("value", float), ("rise", float)])  # of the ground's acceleration, with its rise to the next


class Equations(NamedTuple):
    """What does not change in a stage. Matrices are flat: a dense one by rows, a sparse one on the `pattern`."""

    advance: int
    size: int
    is_dense: bool
    is_small: bool  # dense, with one block of unknowns and one of springs, and no damping on the tangent
    tolerance: float
    hold: float  # the stiffness that a push adds to its own equation, the last, so that a peak is not singular
    stiffness: Array
    damping: Array
    inertia: Array
    damped_rows: int  # of a dense matrix
    sparse_damping: Rows
    damps_tangent: bool
    mass: Array
    springs: Rows  # each one's deformation
    deformations: Array  # the same as a dense matrix, with a row for each unknown
    stamps: Rows  # each one's entries in the matrix, for a unit stiffness
    effort: Array  # of updating the matrix for each spring, as a share of making it afresh
    pattern: Pattern
    loads: Array  # a row for the load factor, or for each direction of the ground


class Ground(NamedTuple):
    samples: Any  # of SAMPLE, a row for each direction. Each row ends at rest.
    per_second: Array
    scale: float


class Gauges(NamedTuple):
    """Sums of some displacements and spring forces, which end a march when they reach their limits."""

    unknowns: int  # the first so many have a row of weights in `direct`
    direct: Array
    equations: Indices  # others
    springs: Indices
    weights: Array  # a row for each of those
    constants: Array
    lowest: Array
    highest: Array
    until: float = -math.inf  # a push is over once its load has fallen to this share of its peak
    quiet_from: float = (
        math.inf
    )  # a shaking is over at this time, if the first `drifts` gauges have stayed within `safe`
    drifts: int = 0
    safe: float = 0.0


class Work(NamedTuple):
    """All that a march changes but the springs, so that another can go on from it."""

    clock: Any
    factors: Array
    displacement: Array  # since the stage began
    velocity: Array
    acceleration: Array
    unbalanced: Array  # what the last step left over
    residual: Array
    moved: Array  # in this step
    correction: Array
    previous: Array  # the correction before
    spare: Array
    scratch: Array
    stretch: Array  # of each spring, in this step
    ground: Array  # the ground's accelerations at the last step, then at this one
    sources: Array  # of the gauges
    least: Array  # that each gauge has read
    most: Array
    touched: Indices
    changed: Indices
    recoveries: Indices  # by rung
