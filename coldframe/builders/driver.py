"""The stepping of an analysis. Exported scripts carry this file's code, so it imports nothing of ours.

`driver.tcl` is its twin: change both together.
"""

import math
from array import array
from collections.abc import Callable
from typing import Any

# What a failed step tries, in order: the parts that it is cut into, the most iterations for each, and the algorithm.
# No rung loosens the tolerance.
LADDER = (
    (1, 25, "Newton"),
    (4, 25, "Newton"),
    (4, 100, "KrylovNewton"),
    (4, 50, "NewtonLineSearch"),
    (32, 25, "Newton"),
    (32, 200, "KrylovNewton"),
    (8, 5000, "ModifiedNewton -initial"),
)


class Driver:
    """Runs stages until one fails, and records what it was told to watch."""

    def __init__(self, ops: Any) -> None:
        self.ops = ops
        self.outcome, self.stage = "completed", ""
        self.limit: int | None = None
        self.recoveries: dict[str, int] = {}
        self.rows = array("d")
        self.load_unit = 1.0
        self.watch([])

    def converge_to(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self._use(LADDER[0])

    def watch(self, readings: list[list[Any]]) -> None:
        if self.outcome != "completed":
            readings = []
        self.readings = [(getattr(self.ops, name), arguments) for name, *arguments in readings]
        self.needs_reactions = any(name == "nodeReaction" for name, *_ in readings)
        self.latest: list[list[float]] = []
        del self.rows[:]

    def apply_loads(self, steps: int) -> None:
        if self._begin("apply_loads"):
            self._start_static("LoadControl")
            if all(self._advance(self._static_step, 1 / steps) for _ in range(steps)):
                self.ops.loadConst("-time", 0.0)

    def check_stability(self) -> None:
        """Newton also finds equilibrium beyond a buckling load. A Cholesky solver fails there, which reveals it."""
        if self._begin("check_stability"):
            self.ops.system("BandSPD")
            self.ops.algorithm("Linear")
            if not self._static_step(0.0):
                self.outcome = "collapsed"

    def count_loads_in(self, unit: float) -> None:
        """The factor on the next push's time series. OpenSees takes any leftover force for part of the pattern."""
        self.load_unit = unit

    def push(self, node: int, dof: int, targets: list[list[Any]], until: float = -math.inf) -> None:
        if not self._begin("push"):
            return
        self._start_static("DisplacementControl", node, dof)
        start, peak = 0.0, 0.0
        for target, steps in targets:
            for _ in range(steps):
                if not self._advance(self._static_step, (target - start) / steps):
                    return
                peak = max(peak, self.ops.getTime())
                if peak > 0 and self.ops.getTime() < until * peak:
                    return
            start = target

    def find_modes(self, solver: str, count: int) -> None:
        if self._begin("find_modes"):
            for mode, eigenvalue in enumerate(self.ops.eigen(solver, count), 1):
                self._store(eigenvalue, [self.ops.nodeEigenvector(node, mode) for _, (node,) in self.readings])

    def damp_modes(self, solver: str, count: int, ratio: float) -> None:
        if self._begin("damp_modes"):
            self.ops.eigen(solver, count)
            self.ops.modalDamping(ratio)
            self.ops.system("FullGeneral")  # modal damping couples every mass; other solvers drop those terms

    def damp_modes_by_forces(self, solver: str, count: int, ratio: float) -> None:
        """The same damping, left out of the matrix, which so stays sparse. It takes a few more iterations."""
        if self._begin("damp_modes"):
            self.ops.eigen(solver, count)
            self.ops.modalDampingQ(ratio)

    def shake(self, step: float, steps: int, limits: list[list[Any]]) -> None:
        if not self._begin("shake"):
            return
        self._start_transient()
        for _ in range(steps):
            if not self._advance(self._time_step, step):
                return
            for number, (limit, total, terms) in enumerate(limits):
                for reading, entry, weight in terms:
                    total += weight * self.latest[reading][entry]
                if abs(total) >= limit:
                    self.outcome, self.limit = "collapsed", number
                    return

    def tabulate(self, names: list[str], columns: list[list[Any]]) -> None:
        """Print the recorded signals as CSV, then the outcome."""
        starts = self.starts()
        print(",".join([{"shake": "time", "find_modes": "eigenvalue"}.get(self.stage, "load_factor"), *names]))
        for row in range(0, len(self.rows), starts[-1]):
            values = [
                constant + sum(weight * self.rows[row + starts[reading] + entry] for reading, entry, weight in terms)
                for constant, terms in columns
            ]
            print(",".join(f"{value:.10g}" for value in (self.rows[row], *values)))
        print(f"# {self.outcome}")

    def starts(self) -> list[int]:
        """The column at which each reading starts, then the width of a row."""
        starts = [1]
        for values in self.latest:
            starts.append(starts[-1] + len(values))
        return starts

    def _begin(self, stage: str) -> bool:
        if self.outcome == "completed":
            self.stage = stage
        return self.outcome == "completed"

    def _start_static(self, *control: Any) -> None:
        self.control, self.increment = control, 0.0
        self.ops.integrator("LoadControl", 0.0)
        self.ops.analysis("Static")
        self._record()

    def _start_transient(self) -> None:
        self.ops.analysis("Transient")  # first, since a static analysis refuses this integrator
        self.ops.integrator("Newmark", 0.5, 0.25)
        self._record()

    def _static_step(self, increment: float) -> bool:
        if increment != self.increment:  # a new integrator makes OpenSees set up its equations again
            self.ops.integrator(*self.control, increment)
            self.increment = increment
        return bool(self.ops.analyze(1) == 0)

    def _time_step(self, step: float) -> bool:
        return bool(self.ops.analyze(1, step) == 0)

    def _advance(self, attempt: Callable[[float], bool], size: float) -> bool:
        if attempt(size) or self._recover(attempt, size):
            self._record()
            return True
        self.outcome = "not-converged"
        return False

    def _recover(self, attempt: Callable[[float], bool], size: float) -> bool:
        left = 1.0
        for rung in LADDER[1:]:
            self._use(rung)
            while left > 0 and attempt(size * min(left, 1 / rung[0])):
                left -= min(left, 1 / rung[0])
            if left == 0:
                name = f"{rung[2]}, 1/{rung[0]} step"
                self.recoveries[name] = self.recoveries.get(name, 0) + 1
                break
        self._use(LADDER[0])
        return left == 0

    def _use(self, rung: tuple[int, int, str]) -> None:
        self.ops.test("NormDispIncr", self.tolerance, rung[1])
        self.ops.algorithm(*rung[2].split())

    def _record(self) -> None:
        if self.needs_reactions:
            self.ops.reactions()
        self._store(self.ops.getTime() * self.load_unit, [read(*arguments) for read, arguments in self.readings])

    def _store(self, time: float, readings: list[list[float]]) -> None:
        self.latest = readings
        self.rows.append(time)
        for values in readings:
            self.rows.extend(values)
