"""The signature curve beside cufsm-rs-py, and the everyday calls that rest on it. CPU time, best of several runs."""

import os
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import cufsm_rs
import numpy as np

from coldframe.capacity.buckling.cufsm import CufsmModel
from coldframe.capacity.buckling.finite_strip import StripModel, signature_curve
from coldframe.capacity.buckling.modes import buckling
from coldframe.capacity.member import Forces, MemberStrength
from coldframe.capacity.sections.mesh import Mesh
from coldframe.capacity.sections.section import Section

E, THICKNESS, LENGTHS = 203_000.0, 1.5, np.geomspace(20, 5000, 100)
CORNERS = np.array([[62, 19], [62, 0], [0, 0], [0, 227], [62, 227], [62, 208]], float)


def best(call, runs=7):
    times = []
    for _ in range(runs):
        start = time.process_time()
        result = call()
        times.append(time.process_time() - start)
    return 1000 * min(times), result


def channel(strips):
    stations = np.linspace(0, 5, strips + 1)
    return np.column_stack([np.interp(stations, np.arange(6), axis) for axis in CORNERS.T])


def curve_row(strips, with_peer):
    nodes = channel(strips)
    stress = 345 * (nodes[:, 1] / 113.5 - 1)
    ours, curve = best(lambda: signature_curve(nodes, THICKNESS, stress, LENGTHS, E=E))
    beside = "– | – | –"
    if with_peer:
        tables = CufsmModel(StripModel(Mesh.chain(nodes, THICKNESS), E), stress, LENGTHS).tables()
        model = cufsm_rs.Model(tables["prop"], tables["node"], tables["elem"])
        peer, result = best(lambda: cufsm_rs.strip(model, LENGTHS, neigs=1), runs=3)
        beside = f"{peer:.0f} | {peer / ours:.1f} | {np.abs(curve / np.ravel(result.load_factors) - 1).max():.1e}"
    print(f"| {strips} | {ours:.1f} | {ours / strips:.2f} | {beside} |")


def main():
    print(
        "| Strips, by 100 lengths | coldframe, ms | ms a strip | cufsm-rs-py, ms | Times faster | Greatest difference |"
    )
    print("|---|---|---|---|---|---|")
    for strips in (40, 80, 160, 320, 640):
        curve_row(strips, with_peer=strips <= 160)
    section = Section.named("8ZS2.25x059")
    stud = MemberStrength(section=Section.named("600S162-54"), length=3000)
    wave = np.sin(np.arange(10_000) / 50)
    forces = Forces(axial=2e4 * wave, moment_x=1e6 * wave[::-1], shear=1e3 * wave)
    print("\n| Call | ms |\n|---|---|")
    print(f"| Local and distortional loads of a Z | {best(lambda: buckling(section, section.mesh.y))[0]:.1f} |")
    print(f"| Governing ratio of a stud at 10,000 steps | {best(lambda: stud.ratios(forces))[0]:.1f} |")


if __name__ == "__main__":
    main()
