"""A 4 x 8 ft fastener-based wall under CUREE, beside its reduced spring, in OpenSees."""

import os
import tempfile
import time
from dataclasses import replace

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.engines import workers
from coldframe.engines.opensees import run
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.studies.cyclic import Cyclic
from coldframe.studies.reduction import ReducedSpring
from coldframe.systems.walls.fastener_wall import FastenerWall
from coldframe.systems.walls.shear_wall import ShearWall

FRAMING = {"length": "4 ft", "height": "8 ft", "chord": "2x362S162-54", "stud": "362S162-33", "hold_down": "100 kip/in"}


def in_series(wall, analysis):
    """The same cycles of the reduced spring alone, behind one elastic spring for the chords and hold-downs."""
    model = Model()
    ground, between, top = (model.node(name, 0, 0, directions=2) for name in ("ground", "between", "top"))
    model.fix(ground)
    model.fix(between, "y")
    model.fix(top, "y")
    rocking = Elastic(1 / (wall.chord_flexibility + wall.anchorage_flexibility))
    model.add(Link(name="rocking", nodes=(ground, between), laws={"x": rocking}))
    model.add(Link(name="racking", nodes=(between, top), laws={"x": ReducedSpring(system=wall).law()}))
    push = replace(analysis.stages[-1], pattern={(top, "x"): 1.0}, node=top)
    return Analysis(model=model, stages=(push,), outputs={"displacement": top.displacement("x")})


def timed(analysis):
    """The CPU time of one analysis in a worker, its peak base shear and its energy."""
    worker = workers.resident()
    start = worker.submit(time.process_time).result()
    history = run(analysis)
    seconds = worker.submit(time.process_time).result() - start
    assert history.outcome == "completed"
    return seconds, np.abs(history.time).max(), np.trapezoid(history.time, history[analysis.outputs["displacement"]])


def main():
    wall = FastenerWall(**FRAMING, sheathing={"material": "osb", "edge_spacing": "6 in", "connection": "tao/O133-08"})
    spring = ReducedSpring(system=wall)
    start = time.perf_counter()
    spring.law()
    print(f"Reducing the wall, once: {time.perf_counter() - start:.1f} s.\n")
    twin = ShearWall(**FRAMING, spring=spring, measures="racking", fails_at="never")
    print("| Model | CPU time (s) | Times faster | Peak (kN) | Difference | Energy (kN·mm) | Difference |")
    print("|---|---|---|---|---|---|---|")
    first = None
    detailed, truss = (Cyclic(system=system, reference="30 mm").analysis() for system in (wall, twin))
    models = {"55 screws": detailed, "Reduced spring": in_series(wall, detailed), "The same as an X-truss": truss}
    for name, analysis in models.items():
        seconds, peak, energy = found = np.array(timed(analysis))
        first = found if first is None else first
        ratios = found / first
        print(
            f"| {name} | {seconds:.3g} | {1 / ratios[0]:.0f} | {peak / 1000:.2f} | {ratios[1] - 1:+.1%} "
            f"| {energy / 1000:.0f} | {ratios[2] - 1:+.1%} |"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["COLDFRAME_CACHE"] = cache
        main()
