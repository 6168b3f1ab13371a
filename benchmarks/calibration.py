"""Calibration against its targets, with OpenSees as the judge.

    COLDFRAME_DATA=FOLDER python benchmarks/calibration.py [EARLIER_CHECKOUT]

Each record in FOLDER/cyclic is fitted with five seeds and two BLAS kernels, which takes some minutes. Errors are those
of a replay in OpenSees of the record as it was saved, less its jitter. Given a checkout of an earlier version, the
whole command is timed beside that one's.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from coldframe.builders.opensees import load
from coldframe.hysteresis import protocols
from coldframe.hysteresis.cycles import advancing
from coldframe.hysteresis.fitting.calibration import calibrate
from coldframe.hysteresis.laws import passivity
from coldframe.hysteresis.laws.pinching4 import Damage, Pinching4
from coldframe.records.lab.reader import read_test

HERE, SEEDS = Path(__file__).resolve().parents[1], 5
DAMAGE = Damage(per_reach=0.2, per_wear=0.3, reach_power=1.2, wear_power=0.7, limit=0.8)
SPRING = Pinching4(
    backbone=((0.5, 1.0), (2.5, 2.0), (7.0, 2.6), (16.0, 0.7)), r_disp=0.45, r_force=0.15, u_force=0.0,
    stiffness_damage=DAMAGE, deformation_damage=DAMAGE, strength_damage=DAMAGE,
)  # fmt: skip


def in_opensees(law, history):
    ops = load()
    ops.wipe()
    ops.uniaxialMaterial("Pinching4", 1, *law.to_opensees())
    ops.testUniaxialMaterial(1)
    forces = []
    for value in history.tolist():
        ops.setStrain(value)
        forces.append(ops.getStress())
    return np.array(forces)


def least_time(function, *arguments, calls):
    """CPU seconds a call, from the best of several rounds."""
    rounds = []
    for _ in range(7):
        start = time.process_time()
        for _ in range(calls):
            function(*arguments)
        rounds.append((time.process_time() - start) / calls)
    return min(rounds)


def shaken(law, rng):
    """The energy that a spring creates under forty histories that the fit has not seen."""
    shapes = [np.convolve(rng.normal(size=6000), np.hanning(40), "same") * np.hanning(6000) for _ in range(40)]
    reach = max(side[2][0] for side in law.sides)
    histories = [shape * reach * rng.uniform(0.05, 1.5) / np.abs(shape).max() for shape in shapes]
    return passivity.created(law.row[np.newaxis], histories).max()


def scored(record, seed):
    start = time.process_time()
    result = calibrate(record, seed=seed)
    seconds = time.process_time() - start
    keep = advancing(record.displacement)
    u, test = record.displacement[keep], record.force[keep]
    model, peak = in_opensees(result.pinching4, u), np.abs(test).max()
    return {
        "test": record.name,
        "force": np.sqrt(np.average((model - test) ** 2, weights=np.abs(np.gradient(u)))) / peak,
        "energy": abs(np.trapezoid(model, u) / np.trapezoid(test, u) - 1),
        "peak": max(abs(model.max() - test.max()), abs(model.min() - test.min())) / peak,
        "falling": result.cleaned_errors.get("falling_branch", np.nan),
        "created": shaken(result.pinching4, np.random.default_rng(seed)),
        "held": len(result.undetermined),
        "seconds": seconds,
        "arguments": result.saved.pinching4,
    }


def print_fits(paths):
    for record in map(read_test, paths):
        for seed in range(SEEDS):
            print(json.dumps(scored(record, seed)), flush=True)


def fits_with(paths, **environment):
    """In a process of their own, since OpenBLAS chooses its kernel as it is loaded."""
    command = [sys.executable, __file__, "--fits", *paths]
    ran = subprocess.run(command, env=os.environ | environment, check=True, capture_output=True, text=True)
    return [json.loads(line) for line in ran.stdout.splitlines() if line.startswith("{")]


def accuracy_rows(usual, other):
    """From the fits of two BLAS kernels, in one order."""
    keys = ("force", "energy", "peak", "falling", "created", "held")
    force, energy, peak, falling, created, held = (np.array([fit[key] for fit in usual + other]) for key in keys)
    spread = np.ptp(force.reshape(2, -1, SEEDS), axis=(0, 2))
    same = sum(a["arguments"] == b["arguments"] for a, b in zip(usual, other, strict=True))
    return [
        (f"Force error, median of {len(force)} fits", f"{np.median(force):.2%}", "under 5.17 %"),
        ("Tests always within half a point of their best", f"{(spread <= 0.005).sum()} of {len(spread)}", "9 in 10"),
        ("Fits that another BLAS kernel leaves unchanged", f"{same} of {len(usual)}", ""),
        ("Energy error, median; 90th percentile", f"{np.median(energy):.2%}; {np.percentile(energy, 90):.2%}", "2 %"),
        ("Peak error, median; 90th percentile", f"{np.median(peak):.2%}; {np.percentile(peak, 90):.2%}", "3 %"),
        ("Falling branch error, median", f"{np.nanmedian(falling):.1%}", ""),
        ("Parameters held, median", f"{np.median(held):.0f}", ""),
        ("Energy created, worst fit", f"{created.max():.4f}", "0.01"),
    ]


def command_cost(checkout, path):
    """The CPU seconds and megabytes of the whole command, with its files and figure."""
    command = [sys.executable, "-m", "coldframe", "calibrate", path]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(checkout)}, **quiet)
        _, status, used = os.wait4(process.pid, 0)
    assert status == 0, f"{command} failed"
    return used.ru_utime + used.ru_stime, used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def beside_earlier(earlier, paths):
    """In turns, after a run of each that compiles."""
    checkouts = (Path(earlier).resolve(), HERE)
    before, now = np.array([[command_cost(one, path)[0] for one in checkouts] for path in [paths[0], *paths]])[1:].T
    measured = f"{np.median(before / now):.2f} times as fast: {np.median(now):.2f} s of CPU for {np.median(before):.2f}"
    return (f"The command beside the earlier version, median of {len(paths)} tests", measured, "1.5 times")


def million_rows():
    """The CPU seconds and megabytes of the whole command."""
    rng, corners = np.random.default_rng(0), protocols.curee(7.0)
    u = protocols.history(corners, step=np.abs(np.diff([0, *corners])).sum() / 1e6)
    columns = np.column_stack([u + rng.normal(0, 0.005, len(u)), SPRING.forces(u) + rng.normal(0, 0.01, len(u))])
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "long.csv"), columns, "%.6f", ",", header="slip (mm),force (kN)", comments="")
        return command_cost(HERE, Path(folder, "long.csv"))


def main(earlier=None):
    corners = protocols.curee(7.0)
    history = protocols.history(corners, step=np.abs(np.diff([0, *corners])).sum() / 3000)
    SPRING.forces(history)
    loop = least_time(in_opensees, SPRING, history, calls=10)
    speed = loop / least_time(SPRING.forces, history, calls=1000)
    long_seconds, megabytes = million_rows()
    paths = sorted(Path(os.environ["COLDFRAME_DATA"], "cyclic").resolve().glob("*.json"))
    usual = fits_with(paths)
    seconds = np.median([fit["seconds"] for fit in usual])
    points = seconds / loop * len(history) / 1e6
    rows = [
        *accuracy_rows(usual, fits_with(paths, OPENBLAS_CORETYPE="Nehalem")),
        ("Kernel over the OpenSeesPy loop, 3,000 points", f"{speed:.0f} times", "at least 60"),
        ("One fit, median CPU time", f"{seconds:.2f} s, or {points:.1f} million loop points", "3 million"),
        ("A million rows", f"{long_seconds:.1f} s of CPU, {megabytes:.0f} MB", "15 s, 1 GB"),
        *([beside_earlier(earlier, paths[::6])] if earlier else []),
    ]
    print("| Calibration | Measured | Target |\n|---|---|---|")
    print("\n".join(f"| {' | '.join(row)} |" for row in rows))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--fits"]:
        print_fits(sys.argv[2:])
    else:
        main(*sys.argv[1:])
