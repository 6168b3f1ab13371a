"""Calibration against its targets, with OpenSees as the judge.

    COLDFRAME_DATA=FOLDER python benchmarks/calibration.py

Errors are those of a replay in OpenSees of each record in FOLDER/cyclic as it was saved, less its jitter.
"""

import os
import resource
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


def scored(path, rng):
    record = read_test(path)
    start = time.process_time()
    result = calibrate(record)
    seconds = time.process_time() - start
    keep = advancing(record.displacement)
    u, test = record.displacement[keep], record.force[keep]
    model, peak = in_opensees(result.pinching4, u), np.abs(test).max()
    force = np.sqrt(np.average((model - test) ** 2, weights=np.abs(np.gradient(u)))) / peak
    energy = abs(np.trapezoid(model, u) / np.trapezoid(test, u) - 1)
    peaks = max(abs(model.max() - test.max()), abs(model.min() - test.min())) / peak
    falling = result.cleaned_errors.get("falling_branch", np.nan)
    return force, energy, peaks, falling, max(shaken(result.pinching4, rng) for _ in range(5)), seconds


def million_rows():
    """The CPU seconds and megabytes of the whole command."""
    rng, corners = np.random.default_rng(0), protocols.curee(7.0)
    u = protocols.history(corners, step=np.abs(np.diff([0, *corners])).sum() / 1e6)
    columns = np.column_stack([u + rng.normal(0, 0.005, len(u)), SPRING.forces(u) + rng.normal(0, 0.01, len(u))])
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "long.csv"), columns, "%.6f", ",", header="slip (mm),force (kN)", comments="")
        command = [sys.executable, "-m", "coldframe", "calibrate", "long.csv"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime, used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    corners = protocols.curee(7.0)
    history = protocols.history(corners, step=np.abs(np.diff([0, *corners])).sum() / 3000)
    SPRING.forces(history)
    loop = least_time(in_opensees, SPRING, history, calls=10)
    speed = loop / least_time(SPRING.forces, history, calls=1000)
    long_seconds, megabytes = million_rows()
    rng, paths = np.random.default_rng(1), sorted(Path(os.environ["COLDFRAME_DATA"], "cyclic").glob("*.json"))
    force, energy, peak, falling, created, seconds = np.array([scored(path, rng) for path in paths]).T
    points = np.median(seconds) / loop * len(history) / 1e6
    rows = [
        (f"Force error, median of {len(paths)} records", f"{np.median(force):.2%}", "5.5 %"),
        ("Energy error, median; 90th percentile", f"{np.median(energy):.2%}; {np.percentile(energy, 90):.2%}", "2 %"),
        ("Peak error, 90th percentile", f"{np.percentile(peak, 90):.2%}", "3 %"),
        ("Falling branch error, median", f"{np.nanmedian(falling):.1%}", ""),
        ("Energy created, worst fit", f"{created.max():.4f}", "0.01"),
        ("Kernel over the OpenSeesPy loop, 3,000 points", f"{speed:.0f} times", "at least 60"),
        ("One fit, median CPU time", f"{np.median(seconds):.2f} s, or {points:.1f} million loop points", "3 million"),
        ("A million rows", f"{long_seconds:.1f} s of CPU, {megabytes:.0f} MB", "15 s, 1 GB"),
    ]
    print("| Calibration | Measured | Target |\n|---|---|---|")
    print("\n".join(f"| {' | '.join(row)} |" for row in rows))


if __name__ == "__main__":
    main()
