"""Workers beside a user's own processes, and across a laptop's sleep."""

import os
import re
import subprocess
import sys
import time

import pytest

from coldframe import notices
from coldframe.engines.workers import Workers, awaited

FORKING = """
import multiprocessing, os, sys
from coldframe import notices
from coldframe.engines.workers import resident

def worker(_=None):
    return os.getpid(), resident().submit(os.getppid).result(), resident().submit(os.getpid).result()

before = worker()
with multiprocessing.get_context("fork").Pool(2) as pool:
    found = pool.map(worker, range(4), chunksize=1)
if not (child := os.fork()):
    sys.exit(worker()[1] != os.getpid())
print(all(asker == parent != before[0] for asker, parent, _ in found), os.waitpid(child, 0)[1], worker() == before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_each_forked_process_has_its_own_worker_and_leaves_its_parents_alone(tmp_path):
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", FORKING]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=os.environ | {"TMPDIR": tmp_path})
    # Some releases of Python 3.12 print this themselves when a forked child exits.
    said = re.sub(
        r"Exception ignored in: <function ResourceTracker.*?No child processes\n", "", done.stderr, flags=re.S
    )
    assert (done.stdout, said) == ("True 0 True\n", "")


def test_workers_that_compile_are_heard_once(capsys):
    notices.compiling.cache_clear()
    with Workers(2) as workers:
        for job in [workers.submit(notices.compiling) for _ in range(4)]:
            awaited(job)
        deadline = time.monotonic() + 30
        while not notices.compiling.cache_info().hits and time.monotonic() < deadline:
            time.sleep(0.05)
    assert capsys.readouterr().err.count("Compiling") == 1


def test_an_hour_asleep_does_not_count_against_a_job(monkeypatch):
    with Workers(1) as workers:
        awaited(workers.submit(abs, 1))
        job = workers.submit(time.sleep, 1, timeout=600)
        time.sleep(0.3)
        for clock in (time.time, time.monotonic):  # which of them a sleep advances depends on the system
            monkeypatch.setattr(time, clock.__name__, lambda clock=clock: clock() + 3600)
        assert awaited(job) is None
