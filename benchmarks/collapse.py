"""A FEMA P695 study of two storeys beside a plain OpenSeesPy script; its memory; and the time to compile.

Every run is a fresh process, so its time includes starting Python. Ours includes the pushover, the check of the time
step and the confirmation in OpenSees.
"""

import compileall
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import coldframe

BACKBONES = [[(0.25, 20), (0.9, 36), (2.2, 45), (5.0, 4)], [(0.25, 14), (0.9, 25), (2.2, 31), (5.0, 3)]]  # in, kip
WEIGHTS, HEIGHT, COLLAPSE_DRIFT, S_NRT = (36, 33), 108, 0.04, 0.779  # kip, in, a ratio, g
STUDY = f"""
[studies.collapse]
kind = "p695"
system = "office"
design_category = "Dmax"
period = "0.25 s"
design_base_shear = "11 kip"
collapse_drift = {COLLAPSE_DRIFT}
quality = {{ design = "good", tests = "good", model = "good" }}
"""


def model(studies):
    text = '[systems.office]\nkind = "building"\np_delta = false\ndamping = { model = "rayleigh-initial" }\n'
    for backbone, weight in zip(BACKBONES, WEIGHTS, strict=True):
        points = json.dumps([[f"{d} in", f"{f} kip"] for d, f in backbone])
        text += f'[[systems.office.storeys]]\nheight = "{HEIGHT} in"\nweight = "{weight} kip"\n'
        text += f"spring = {{ backbone = {points}, r_disp = 0.3, r_force = 0.1, u_force = -0.05 }}\n"
    return text + studies


def plain_collapses(ops, record, scale):
    """As a researcher writes it: the record's own step, and a stop at the drift limit."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for tag, (backbone, weight) in enumerate(zip(BACKBONES, WEIGHTS, strict=True), 1):
        ops.node(tag, 0.0, "-mass", weight / 386.089)
        points = [float(value) for d, f in backbone for value in (f, d)]
        pinching, damage = [0.3, 0.1, -0.05] * 2, [0.0] * 15
        ops.uniaxialMaterial("Pinching4", tag, *points, *(-v for v in points), *pinching, *damage, 10.0, "energy")
        ops.element("zeroLength", tag, tag - 1, tag, "-mat", tag, "-dir", 1, "-doRayleigh", 1)
    first, second = (value**0.5 for value in ops.eigen("-fullGenLapack", 2))
    ops.rayleigh(0.04 * first * second / (first + second), 0.0, 0.04 / (first + second), 0.0)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration.tolist(), "-factor", scale / 25.4)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 25)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    for _ in record.acceleration:
        if ops.analyze(1, record.dt):
            return True
        lower = ops.nodeDisp(1, 1)
        if max(abs(lower), abs(ops.nodeDisp(2, 1) - lower)) >= COLLAPSE_DRIFT * HEIGHT:
            return True
    return False


def plain():
    from coldframe.builders.opensees import load
    from coldframe.records.motion.standard import standard_records

    ops, tenths = load(), []
    for record in standard_records("far-field").values():
        tenths.append(next(n for n in range(1, 200) if plain_collapses(ops, record, n / 10 * record.factor / S_NRT)))
    print(json.dumps({"s_ct": sorted(tenths)[21] / 10, "analyses": sum(tenths)}))


def study(path):
    result = coldframe.load(path).run(workers=2, store=Path(path).with_suffix(""))["collapse"]
    print(json.dumps(result.to_dict()))


def stripes(path):
    """The peak memory of the coordinating process alone, in MB. That of `getrusage` would survive exec on Linux."""
    analyses = coldframe.load(path).run(workers=2, store=Path(path).with_suffix(""))["stripes"].analyses
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    if sys.platform == "linux":
        peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    print(json.dumps({"analyses": analyses, "peak": peak}))


def pushover():
    print(json.dumps(coldframe.Pushover(system=coldframe.ShearWall(preset="singh-4")).run().engine))


def timed(*arguments, **environment):
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, env=os.environ | environment)
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if not done.stdout:
        sys.exit(done.stderr[-2000:])
    return json.loads(done.stdout), wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def speed(folder):
    path = folder / "office.toml"
    path.write_text(model(STUDY))
    command = ("-m", "coldframe", "run", path, "--out", folder / "results", "--workers", "2", "--json")
    timed(__file__, "pushover")  # so that nothing is compiled below
    runs = {
        "Plain OpenSeesPy, one process, steps of 0.1 g": timed(__file__, "plain"),
        "coldframe's study, two workers, every rung of 2 %": timed(__file__, "study", path),
        "`coldframe run`, which also draws the report": timed(*command),
        "The same command again, from the store": timed(*command),
    }
    print("| Run | S_CT (g) | Analyses | Wall (s) | CPU (s) | Times faster |\n|---|---|---|---|---|---|")
    slowest = next(iter(runs.values()))[1]
    for name, (found, wall, cpu) in runs.items():
        found = found["studies"]["collapse"] if "studies" in found else found
        print(f"| {name} | {found['s_ct']:.2f} | {found['analyses']} | {wall:.1f} | {cpu:.1f} | {slowest / wall:.1f} |")


def memory(folder):
    print("\n| Analyses | Peak memory of the coordinator (MB) |\n|---|---|")
    for count in (5, 50):
        path, levels = folder / f"stripes{count}.toml", [f"{1 + 4 * (n + 1) / count} g" for n in range(count)]
        keys = f'kind = "stripes"\nsystem = "office"\ncollapse_drift = 0.04\nintensities = {json.dumps(levels)}\n'
        path.write_text(model(f"[studies.stripes]\n{keys}"))
        found = timed(__file__, "stripes", path)[0]
        print(f"| {found['analyses']} | {found['peak']:.0f} |")


def compiling(folder):
    first, second = (timed(__file__, "pushover", NUMBA_CACHE_DIR=str(folder / "kernels"))[2] for _ in range(2))
    print(f"\nCompiling the engine, once: {first - second:.0f} s of CPU.")


if __name__ == "__main__":
    if sys.argv[1:] in (["plain"], ["pushover"]):
        {"plain": plain, "pushover": pushover}[sys.argv[1]]()
    elif len(sys.argv) == 3 and sys.argv[1] in ("study", "stripes"):
        {"study": study, "stripes": stripes}[sys.argv[1]](sys.argv[2])
    else:
        compileall.compile_dir(Path(coldframe.__file__).parent, quiet=1)  # as pip does on installing
        with tempfile.TemporaryDirectory() as scratch:
            for name in sys.argv[1:] or ("speed", "memory", "compiling"):
                {"speed": speed, "memory": memory, "compiling": compiling}[name](Path(scratch))
