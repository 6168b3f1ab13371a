"""Chains of jobs. The jobs are functions of the standard library, which a worker can import."""

import errno
import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from coldframe import atomic
from coldframe.engines.threads import Threads
from coldframe.engines.workers import WorkerLost, Workers
from coldframe.errors import AnalysisError, InputError
from coldframe.studies.batch import chains
from coldframe.studies.batch.chains import Job, Runner
from coldframe.studies.batch.store import Store
from coldframe.studies.study import Resources

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def run_chains(batch, resources):
    with Runner(resources, len(batch)) as runner:
        return runner.run(batch)


def counting(start, length=3, engine="opensees"):
    for _ in range(length):
        start = (yield Job(function=dict, arguments=({"n": start + 1},), inputs=str(start), engine=engine))["n"]
    return start


def lost_first(function, *arguments, timeout=None):
    try:
        yield Job(function=function, arguments=arguments, inputs="lost", timeout=timeout)
    except WorkerLost as error:
        return error.timed_out, (yield from counting(100))


def entries(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.json")}


def test_a_crash_and_a_hang_cost_one_job_each_and_are_not_stored(tmp_path):
    batch = [lost_first(os.abort), lost_first(sum, range(10**14), timeout=0.5), *map(counting, range(0, 80, 10))]
    values = run_chains(batch, Resources(workers=2, store=tmp_path))
    assert values == [(False, 103), (True, 103), *range(3, 83, 10)]
    assert len(entries(tmp_path)) == 27


def test_stored_answers_need_no_worker_unless_the_engine_or_its_version_changed(tmp_path, monkeypatch):
    resources = Resources(workers=1, store=tmp_path)
    run_chains([counting(0)], resources)
    for pool in (Workers, Threads):
        monkeypatch.setattr(pool, "submit", lambda *_, **__: pytest.fail("ran again"))
    assert run_chains([counting(0)], resources) == [3]
    with pytest.raises(pytest.fail.Exception):
        run_chains([counting(0, engine="compiled")], resources)
    monkeypatch.setattr(chains, "solver", lambda engine: "another version")
    with pytest.raises(pytest.fail.Exception):
        run_chains([counting(0)], resources)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:20],
        lambda text: "",
        lambda text: "[]",
        lambda text: text.replace("1.5", "2.5"),
        lambda text: json.dumps(json.loads(text) | {"format": 2}),
    ],
    ids=["cut", "empty", "other shape", "edited", "other format"],
)
def test_a_damaged_entry_counts_as_absent(tmp_path, damage):
    store = Store(tmp_path)
    store.put("abc", "label", {"drift": 1.5})
    assert store.get("abc") == {"drift": 1.5}
    (path,) = entries(tmp_path)
    path.write_text(damage(path.read_text()))
    assert store.get("abc") is None


def test_a_full_disk_stops_the_run_and_keeps_what_was_saved(tmp_path, monkeypatch):
    create = atomic.create

    def filling(path, data, **options):
        if len(entries(tmp_path)) < 4:
            return create(path, data, **options)
        create(path, data[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    resources = Resources(workers=1, store=tmp_path)
    with monkeypatch.context() as patch, pytest.raises(AnalysisError, match=r"No space left.*same command"):
        patch.setattr(atomic, "create", filling)
        run_chains([counting(0, 9)], resources)
    saved = entries(tmp_path)
    assert len(saved) == 4 and not list(tmp_path.rglob("*.partial"))
    assert run_chains([counting(0, 9)], resources) == [9]
    assert saved.items() <= entries(tmp_path).items()


@pytest.mark.parametrize("workers", [0, -1, 2.5, 10**6])
def test_an_impossible_number_of_workers_is_refused(workers):
    with pytest.raises(InputError, match="whole number from 1"):
        run_chains([counting(0)], Resources(workers=workers))


SCRIPT = """
import sys
from pathlib import Path
from coldframe.studies.batch.chains import Job, Runner
from coldframe.studies.study import Resources

def chain(name, hangs):
    for number in range(5):
        if hangs and number == 3:  # stuck in C, where no Python thread or handler runs
            yield Job(function=sum, arguments=(range(10**14),), inputs="hang")
        yield Job(function=dict, arguments=({"n": number},), inputs=f"{name}{number}")
    return name

try:
    with Runner(Resources(workers=2, store=Path(sys.argv[1])), 2) as runner:
        print(*runner.run([chain(name, sys.argv[2] == "hang") for name in "ab"]))
except KeyboardInterrupt:
    sys.exit(130)
"""


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_an_interrupted_run_leaves_no_worker_and_resumes(tmp_path, how):
    if how == "kill" and sys.platform != "linux":
        pytest.skip("elsewhere a worker that is stuck in C outlives a killed parent")
    command, environment = [sys.executable, "-c", SCRIPT, tmp_path], os.environ | {"TMPDIR": str(tmp_path)}
    process = subprocess.Popen([*command, "hang"], stderr=subprocess.PIPE, start_new_session=True, env=environment)
    children = []
    try:
        wait_until(lambda: len(entries(tmp_path)) == 6)
        time.sleep(0.3)
        children = psutil.Process(process.pid).children()
        os.killpg(process.pid, signal.SIGINT) if how == "ctrl-c" else process.kill()
        printed = process.communicate(timeout=30)[1]
        assert len(children) >= 2
        wait_until(lambda: all(map(is_gone, children)), 20)
    finally:
        for left in (process, *(child for child in children if not is_gone(child))):
            left.kill()
    assert how == "kill" or (process.returncode, printed) == (130, b"")
    saved = entries(tmp_path)
    assert subprocess.run([*command, "go"], capture_output=True, timeout=90).stdout == b"a b\n"
    assert saved.items() <= entries(tmp_path).items() and len(entries(tmp_path)) == 10


@posix
def test_a_worker_that_is_killed_while_idle_is_replaced():
    with Workers(1) as workers:
        os.kill(workers.submit(os.getpid).result(), signal.SIGKILL)
        time.sleep(0.5)
        assert workers.submit(abs, -1).result(timeout=90) == 1
