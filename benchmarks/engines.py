"""The compiled engine beside OpenSees, on the same analyses. Run: python benchmarks/engines.py [NAME ...]

Both are timed in CPU seconds of one thread, after compiling, and each sets its model up within that time.
"""

import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from collapse import STUDY, model

import coldframe as cf
from coldframe.engines import opensees, workers
from coldframe.engines.choice import choosing, run

EXAMPLES = Path(__file__).parents[1] / "examples"
FRAMING = {"length": "4 ft", "height": "8 ft", "chord": "2x362S162-54", "stud": "362S162-33", "hold_down": "100 kip/in"}


def in_worker(function, *arguments):
    """The answer and the CPU time of a call in the OpenSees worker."""
    worker = workers.resident()
    start = worker.submit(time.process_time).result()
    answer = worker.submit(function, *arguments).result()
    return answer, worker.submit(time.process_time).result() - start


def here(function, *arguments):
    start = time.thread_time()
    return function(*arguments), time.thread_time() - start


def row(name, runs, theirs, ours, difference):
    print(f"| {name} | {runs} | {theirs:.3g} | {ours:.3g} | {theirs / ours:.0f} | {difference:.0e} |", flush=True)


def scanned(name, study, suite, every):
    """One in `every` of the runs that a study makes, from some of its records, in turn by each engine."""
    runs, found = study.run().curves["runs"], []
    theirs = ours = 0.0
    for case in suite.cases[::4]:
        levels = [level for level, of in zip(runs["intensity"], runs["record"], strict=True) if of == case.name][
            ::-every
        ]
        job = next(suite.shaking.runs(case, 0, levels * 10, False))
        answer, seconds = here(job.function, *job.arguments)
        ours += seconds / 10
        for level, compiled in zip(levels, answer["runs"], strict=False):
            job = next(suite.shaking.in_opensees(case)(level))
            reference, seconds = in_worker(job.function, *job.arguments)
            theirs += seconds
            found.append(abs(compiled["drift"] / reference["drift"] - 1))
    row(name, len(found), theirs, ours, np.median(found))


def planar():
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "office.toml")).write_text(model(STUDY))
        study = cf.load(path).studies["collapse"]
    scanned("P695, two storeys of springs", study, study.prepared().suite, 7)
    group = cf.load(EXAMPLES / "performance_group.toml").studies["group"]
    evaluation = group._prepared(list(group.archetypes)[-1])
    scanned("P695, four storeys of walls", evaluation.study, evaluation.suite, 15)


def spatial():
    office = cf.load(EXAMPLES / "two_storey_3d.toml").systems["office"]
    study = cf.P695(system=office, design_category="Dmax", quality=dict.fromkeys(("design", "tests", "model"), "good"))
    scanned("P695, `two_storey_3d`", study, study.prepared().suite, 40)


def both(analysis):
    with choosing("compiled"):
        ours, seconds = min((here(run, analysis) for _ in range(3)), key=lambda pair: pair[1])
    start = in_worker(time.process_time)[0]
    theirs = opensees.run(analysis)
    assert ours.outcome == theirs.outcome == "completed"
    return ours, theirs, seconds, in_worker(time.process_time)[0] - start


def cycled(name, system, reference):
    ours, theirs, seconds, their_seconds = both(cf.Cyclic(system=system, reference=reference).analysis())
    row(name, 1, their_seconds, seconds, np.abs(ours.time - theirs.time).max() / np.abs(theirs.time).max())


def screwed(spacing, **more):
    sheathing = {"material": "osb", "edge_spacing": spacing, "connection": "tao/O133-08"}
    return cf.FastenerWall(**FRAMING, sheathing=sheathing, **more)


def wall():
    cycled("A wall of 55 screws under CUREE", screwed("6 in"), "30 mm")


def deck():
    system = cf.DeckDiaphragm(
        gauge=20, span="6 ft", pattern="36/7", sidelaps_per_span=6, width="24 ft", spans=3,
        support_connection="powder-actuated-fastener", sidelap_connection="sidelap-screw",
    )  # fmt: skip
    cycled("A deck of 386 connections under CUREE", system, "3 in")


def growth():
    """A wall's time history under modal damping. Two lengths of it are run, so that the set-up cancels."""
    print("\n| Screws | OpenSees (ms a step) | Compiled (ms a step) |\n|---|---|---|")
    for spacing in ("12 in", "6 in", "3 in"):
        analysis = cf.TimeHistory(system=screwed(spacing, weight="2 kip"), motion="far-field/01a").analysis()
        shake = analysis.stages[-1]
        strong = {"x": replace(shake.ground["x"], acceleration=shake.ground["x"].acceleration[700:])}
        short, middle, long = (
            replace(analysis, stages=[replace(shake, ground=strong, duration=steps * shake.step)], signals=())
            for steps in (2, 402, 10_002)
        )
        (*_, ours, theirs), later = both(short), both(middle)[3]
        ours = min(here(run, long)[1] for _ in range(3)) - ours
        screws = sum("screw" in element.name for element in analysis.model.elements)
        print(f"| {screws} | {(later - theirs) / 0.4:.2g} | {ours / 10:.2g} |", flush=True)


if __name__ == "__main__":
    workers.resident().submit(exec, "from coldframe.engines.opensees import library; library()", {}).result()
    print("| Work | Runs | OpenSees (s) | Compiled (s) | Times faster | Difference |\n|---|---|---|---|---|---|")
    for part in sys.argv[1:] or ("planar", "spatial", "wall", "deck", "growth"):
        globals()[part]()
