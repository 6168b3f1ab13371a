"""What a law's compiled stepper is. One stepper serves both the replay of a known history and the compiled engine.

A stepper is `respond(p, state, u) -> Line`. It moves `state` in place, by one step, to the displacement `u`.

- `p` holds the law's constants. `state` is `STATE` floats, all zero at rest, and holds the law's whole memory.
- A trial is a call on a copy of the state. To commit it is to keep that copy.
- The `Line` gives the force and the tangent, and promises how far they hold. Steps along it need no call: one call
  at the last of them stands for all. A curved law promises nothing, with `here`.
"""

import math
from typing import NamedTuple, cast

from numba.extending import register_jitable

from coldframe.compiled import Function
from coldframe.units import Array

STATE = 32
STILL = 1e-12  # a smaller step is no movement


class Line(NamedTuple):
    """The force and tangent after a step. They hold for later steps that end from `low` to `high`."""

    force: float
    slope: float
    low: float
    high: float
    sense: float  # 1 if those steps must not go down, -1 if they must not go up, 0 if they may go either way


def step(function: Function) -> Function:
    """A function for kernels to call. It gets no wrapper for Python, which would double the time to compile."""
    return cast(Function, register_jitable(error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function))


def merged(function: Function) -> Function:
    """A `step` so hot, or with so many arguments, that it is merged into each caller."""
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(Function, register_jitable(**options)(function))


@merged
def here(force: float, slope: float) -> Line:
    """A point with its tangent, and no promise beyond it."""
    return Line(force, slope, math.inf, -math.inf, 0.0)


@merged
def onward(force: float, slope: float, sense: float, end: float) -> Line:
    """A line that holds until the displacement turns back, or passes `sense * end`."""
    return Line(force, slope, -math.inf if sense > 0 else -end, end if sense > 0 else math.inf, sense)


@merged
def slide(line: Line, u: Array, forces: Array, at: int) -> int:
    """Fill in the force at step `at` of a history, and at each later one on the same line. Gives the last of them."""
    force, slope, low, high, sense = line
    start = last = u[at]
    forces[at] = force
    later, filled = u[at + 1 :], forces[at + 1 :]
    for i in range(later.size):
        if not low <= later[i] <= high or sense * (later[i] - last) <= -STILL:
            return at + i
        last = later[i]
        filled[i] = force + slope * (last - start)
    return u.size - 1
