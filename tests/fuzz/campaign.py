"""Feeds a reader damaged files, in a process of its own so that a crash or a wild allocation is a finding too.

    python tests/fuzz/campaign.py FOLDER READER... --seconds 600 --seed 1

Each input must give a sound result, or an InputError that names the file, within the limits below. The folder keeps the
first input of each kind of fault, and after a crash the one that caused it, as `input`.
"""

import argparse
import faulthandler
import io
import json
import resource
import signal
import sys
import time
import tomllib
import traceback
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path
from random import Random

import mutations
import numpy as np

import coldframe as cf
from coldframe.errors import ColdframeWarning, InputError

MOST_SECONDS, MOST_MEMORY = 10, 2**30  # of CPU, and in bytes, for one input
TESTS = Path(__file__).parents[1]
CASES = sorted(path for folder in ("files", "networks") for path in (TESTS / "cases" / folder).glob("*.*"))
LAB_CASES = [path for path in CASES if path.name.startswith(("blocks", "timed", "recorder", "wall"))]
T = np.arange(1200) / 50
U, F = np.sin(T) * T, 900 * np.tanh(np.sin(T) * T / 9 + 0.4 * np.cos(T))


def written(write):
    write(content := io.BytesIO())
    return content.getvalue()


def tdms(*channels):
    from nptdms import ChannelObject, TdmsWriter

    def write(content):
        with TdmsWriter(content) as writer:
            for part in (slice(50), slice(50, 100)):
                said = [
                    (name, values[part], {"unit_string": unit, "wf_increment": 0.02}) for name, values, unit in channels
                ]
                writer.write_segment([ChannelObject("test", *channel) for channel in said])

    return written(write)


def damaged(content, random, seeds):
    is_binary = b"\x00" in content[:400] and not content.startswith(b"\xff\xfe")
    if is_binary or random.random() < 0.1:
        return mutations.of_bytes(content, random)
    return mutations.of_text(content, random, seeds)


class Lab:
    def __init__(self):
        import openpyxl

        book = openpyxl.Workbook()
        for row in [("Wall 3",), ("Slip", "Load"), ("mm", "kN"), *zip(U[:60], F[:60], strict=True)]:
            book.active.append(row)
        table = "".join(f"{t:.2f};{u:.3f};{f:.1f}\n" for t, u, f in zip(T, U, F, strict=True)).replace(".", ",")
        database = {"source": {"units": ["mm", "N"]}, "test": {"displacement": [*U[:40]], "force": [*F[:40]]}}
        self.seeds = [path.read_bytes() for path in LAB_CASES] + [
            f"Units: mm, kN\nTime;Slip;Load\n{table}{table[:9000]}".encode(),
            json.dumps(database).encode(),
            written(book.save),
            tdms(("Slip", U, "mm"), ("Load", F, "kN")),
        ]

    def structured(self, content, random):
        if content.startswith(b"PK"):
            return mutations.of_workbook(content, random)
        return mutations.of_json(content, random) if content.startswith(b"{") else content

    def read(self, path, random):
        paired = {"force_file": TESTS / "cases/files/recorder_reaction.out"}
        options = random.choice([{}, {}, {}, {"units": "mm,kN"}, {"displacement": 2, "force": 3}, paired])
        record = cf.read_test(path, **options)
        assert (
            len(record.force) == len(record.displacement) > 3 and np.isfinite(record.force + record.displacement).all()
        )


class Motion:
    def __init__(self):
        from obspy import Trace

        self.seeds = [path.read_bytes() for path in CASES if path not in LAB_CASES and path.suffix != ".md"]
        values = "".join(f"{value:15.6E}" + "\n" * (i % 5 == 4) for i, value in enumerate(U[:200]))
        smc = "".join(f"{value:10d}" + "\n" * (i % 8 == 7) for i, value in enumerate([90] * 15 + [0, 200] + [0] * 31))
        smc += "".join(f"{value:15.7E}" + "\n" * (i % 5 == 4) for i, value in enumerate([1.7e38, 100] + [1.7e38] * 48))
        texts = [
            "2 CORRECTED ACCELEROGRAM\n" + "*\n" * 10 + smc,
            "Sampling Freq(Hz) 100Hz\nDuration Time(s) 2\nScale Factor 1(gal)/1000\nMemo.\n",
            "Corrected accelerogram\n200 points of accel data equally spaced at .010 sec, in cm/sec2. (5f15.6)\n",
        ]
        self.seeds += [(text + values).encode() for text in texts] + [tdms(("X", U, "gal"))]
        for form, kind, options in (
            ("MSEED", "i4", {"reclen": 512}),
            ("MSEED", "f4", {"reclen": 256}),
            ("SAC", "f4", {}),
        ):
            trace = Trace(F[:400].astype(kind), {"delta": 0.01, "channel": "HNE"})
            self.seeds += 2 * [written(lambda content, t=trace, f=form, o=options: t.write(content, f, **o))]

    def structured(self, content, random):
        return content

    def read(self, path, random):
        options = random.choice(
            [{}, {}, {"units": "gal"}, {"units": "gal", "dt": 0.01}, {"units": "g", "sensitivity": 9}]
        )
        motions = cf.read_motion(path, **options)
        assert motions and all(np.isfinite([m.pga, m.pgv, m.arias_intensity, m.duration]).all() for m in motions)


class Spring:
    def __init__(self):
        self.seeds = [(TESTS / "stored/version-1/joint.spring.json").read_bytes()]

    def structured(self, content, random):
        return mutations.of_json(content, random)

    def read(self, path, random):
        spring = cf.SavedSpring(file=path, force_scale=random.choice([1, 1, 0.25]))
        assert np.isfinite(spring.law().peak).all()
        json.dumps(spring.describe().to_dict(), allow_nan=False)


class Cufsm:
    def __init__(self):
        from scipy.io import savemat

        from coldframe.capacity.summary import as_cufsm

        tables = replace(
            as_cufsm(cf.Section.named("362S162-54"), "bending", "us"), lengths=np.array([1.0, 3, 9])
        ).tables()
        tables |= {"springs": [[1, 5, 0, 0.1, 0.1, 0.1, 0.1, 0, 0, 0]], "constraints": [[1, 1, 0.5, 9, 1]]}
        whole = tables | {"GBTcon": {"glob": [0, 0], "dist": [1, 1]}}
        older = {name: table for name, table in tables.items() if name != "m_all"}
        ways = [(whole, {}), (whole, {}), (whole, {"do_compression": True}), (older, {"format": "4"})]
        self.seeds = [written(lambda content, way=way: savemat(content, way[0], **way[1])) for way in ways]

    def structured(self, content, random):
        return mutations.of_matlab(content, random)

    def read(self, path, random):
        model = cf.read_cufsm(path)
        try:
            result = model.describe()
            assert (result.load_factors > 0).all() or "singular" in result.notes[-1].text
        except InputError as error:
            raise error.at(path) from None


class ModelFile:
    def __init__(self):
        templates = sorted((Path(cf.__file__).parent / "project" / "templates").glob("*.toml"))
        self.seeds = [path.read_bytes() for path in templates]
        self.keys = sorted({key for seed in self.seeds for key in _keys(tomllib.loads(seed.decode()))})

    def structured(self, content, random):
        tree = tomllib.loads(content.decode())
        for _ in range(random.choice([1, 1, 2])):
            table = random.choice([key for key in tree if isinstance(tree[key], dict)] or [*tree])
            tree[table] = mutations.of_tree(tree[table], random)
        entries = [entry for table in tree.values() if isinstance(table, dict) for entry in table.values()]
        if random.random() < 0.3 and entries and isinstance(entry := random.choice(entries), dict):
            entry[random.choice(self.keys)] = mutations.odd_value(random)
        return "\n".join(f"{key} = {mutations.as_toml(value)}" for key, value in tree.items()).encode()

    def read(self, path, random):
        cf.load(path)


def _keys(tree):
    children = tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ()
    return {*(tree if isinstance(tree, dict) else ()), *(key for child in children for key in _keys(child))}


READERS = {"lab": Lab, "motion": Motion, "spring": Spring, "cufsm": Cufsm, "model": ModelFile}


class TooSlow(BaseException):
    pass


def _too_slow(*_):
    raise TooSlow


def _peak_memory():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def attempt(reader, path, random, seconds=MOST_SECONDS):
    """The outcome: "read", "refused", or what is wrong."""
    before = _peak_memory()
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        with warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", ColdframeWarning)
            warnings.simplefilter("ignore", DeprecationWarning)
            reader.read(path, random)
        outcome = "read"
    except InputError as error:
        is_clear = error.problems and all(str(path) in text for text in error.problems)
        outcome = "refused" if is_clear else f"unclear refusal: {str(error)[:100]}"
    except (Exception, TooSlow) as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = [frames[-1], *(frame for frame in frames if "coldframe" in Path(frame.filename).parts)][-1]
        outcome = f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}: {str(error)[:100]}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "too much memory" if _peak_memory() > max(before, MOST_MEMORY) else outcome


def campaign(name, folder, seed, inputs, seconds):
    reader, path, counts, findings = READERS[name](), folder / "input", Counter(), {}
    for content in reader.seeds:  # imports and compiles
        path.write_bytes(content)
        attempt(reader, path, Random(0), seconds=300)
    start, cpu = time.monotonic(), time.process_time()
    while counts.total() < inputs and time.monotonic() - start < seconds:
        random = Random(f"{name} {seed} {counts.total()}")
        content = original = random.choice(reader.seeds)
        if random.random() < 0.5:
            content = reader.structured(content, random)
        for _ in range(random.choice([1, 1, 2, 3, 6] if content is original else [0, 0, 0, 1])):
            content = damaged(content, random, reader.seeds)
        path.write_bytes(content)
        outcome = attempt(reader, path, random)
        if outcome not in ("read", "refused") and (kind := outcome.split(": ")[0]) not in findings:
            findings[kind] = f"{outcome} ({path.rename(folder / f'{name}-{seed}-{counts.total()}')})"
            print(findings[kind], file=sys.stderr, flush=True)
        counts[outcome if outcome in ("read", "refused") else "faults"] += 1
    spent = {"seconds": round(time.monotonic() - start), "cpu_seconds": round(time.process_time() - cpu)}
    return {"reader": name, "inputs": counts.total(), **counts, **spent, "findings": [*findings.values()]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("readers", nargs="+", choices=READERS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--inputs", type=int, default=10**9)
    parser.add_argument("--seconds", type=float, default=600)
    asked = parser.parse_args()
    faulthandler.enable()
    signal.signal(signal.SIGPROF, _too_slow)
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (6 * MOST_MEMORY, 6 * MOST_MEMORY))
    asked.folder.mkdir(exist_ok=True)
    for name in asked.readers:
        print(json.dumps(campaign(name, asked.folder, asked.seed, asked.inputs, asked.seconds)), flush=True)


if __name__ == "__main__":
    main()
