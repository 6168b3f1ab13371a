"""`coldframe run`, killed or failed at seeded random moments. Each trial is a fork of this process, for speed."""

import errno
import itertools
import json
import os
import random
import shutil
import signal
import sys
import time
from collections import Counter
from concurrent.futures import Future
from pathlib import Path

import pytest

from coldframe.cli import main
from coldframe.engines.workers import Workers
from coldframe.results import Result, Table
from coldframe.studies.batch.chains import Job, Runner
from coldframe.studies.study import Study

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="forks"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]
STEPS = ("mkdir", "fsync", "link", "symlink", "replace", "rename", "unlink", "rmdir")  # the calls that change a disk
FAULTS = ("kill at a time", "kill at a step", "one failed step", "a disk that stays full", "a limit on file size")


class Counted(Study):
    """A chain of jobs through the real store, each of which needs the answer before it."""

    kind = "counted"
    start: int

    def perform(self, resources):
        def chain(numbers):
            for _ in range(3):
                job = Job(function=dict, arguments=({"n": 3 * numbers[-1] + 1},), inputs=str(numbers[-1]))
                numbers.append((yield job)["n"])
            return numbers

        with Runner(resources, 1) as runner:
            (numbers,) = runner.run([chain([self.start])])
        table = Table({"n": numbers * 50})
        return Result(values={"last": numbers[-1]}, curves={"always": table, f"from {self.start}": table})


def at_once(self, function, *arguments, timeout=None):
    (future := Future()).set_result(function(*arguments))
    return future


def shown(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("[!.]*") if path.is_file()}


def start(fault, moment):
    """The command in a fork. Returns the process, which with no fault exits with its count of steps."""
    if child := os.fork():
        return child
    count = itertools.count()
    try:

        def disturbed(name, call):
            def step(*arguments, **keywords):
                number = next(count)
                if (fault, number) == ("kill at a step", moment):
                    os.kill(os.getpid(), signal.SIGKILL)
                is_full = fault == "a disk that stays full" and number >= moment and name in STEPS[:4]
                if is_full or (fault, number) == ("one failed step", moment):
                    raise OSError(errno.ENOSPC, "No space left on device")
                return call(*arguments, **keywords)

            return step

        for name in STEPS:
            setattr(os, name, disturbed(name, getattr(os, name)))
        if fault == "a limit on file size":
            import resource

            resource.setrlimit(resource.RLIMIT_FSIZE, (moment, moment))
        main(["run", "model.toml", "--out", "out"])
    finally:
        os._exit(next(count))


@pytest.mark.parametrize("trials", [10, pytest.param(1000, marks=pytest.mark.soak)])
def test_the_old_results_or_the_new_stay_whole_and_the_run_resumes(cli, monkeypatch, trials):
    def run(folder, *starts):
        lines = (f'studies.s{number} = {{ kind = "counted", start = {n} }}\n' for number, n in enumerate(starts))
        Path("model.toml").write_text("".join(lines))
        assert cli("run", "model.toml", "--out", folder).code == 0
        return shown(folder)

    def reset():
        shutil.rmtree("out", ignore_errors=True)
        shutil.copytree("old", "out")

    monkeypatch.setattr(Workers, "submit", at_once)
    old, new = run("old", 100, 200), run("new", 500, 600)
    reset()
    began = time.monotonic()
    steps = os.waitstatus_to_exitcode(os.waitpid(start(None, 0), 0)[1])
    seconds, generator, left = time.monotonic() - began, random.Random(0), Counter()
    assert shown("out") == new != old and steps > 50
    for trial, fault in zip(range(trials), itertools.cycle(FAULTS)):
        reset()
        child = start(fault, moment := generator.randrange(steps if "size" not in fault else 10_000))
        if fault == "kill at a time":
            time.sleep(seconds * moment / steps)
            os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        state = "old" if shown("out") == old else "new" if shown("out") == new else "failed"
        if state == "failed":  # only the store could not be written: the run says so, and the old results are aside
            assert "kill" not in fault and shown("out/earlier-1").items() >= old.items(), (trial, fault, moment)
            assert not json.loads(shown("out")["results.json"])["passed"]
        left[fault, state] += 1
        assert run("out", 500, 600) == new, (trial, fault, moment)
        assert not any(path.is_symlink() for path in Path("out").iterdir())
    print(sorted(left.items()))
    assert {"old", "new"} <= {state for _, state in left} or trials < 100
