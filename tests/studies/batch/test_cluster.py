"""A real Dask scheduler and two workers, on the loopback address and with no dashboard."""

import json
import os
import subprocess
import sys
import time
from contextlib import closing

import pytest

from coldframe.engines.workers import WorkerLost
from coldframe.errors import AnalysisError, ColdframeWarning, InputError
from coldframe.studies.batch import cluster
from coldframe.studies.batch.cluster import Cluster
from coldframe.studies.collapse.ida import IDA

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

SPRING = {"backbone": [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5 in", "4 kip"]]}


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        # Without a dashboard the scheduler still serves health pages, by default on every interface.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address=None,
        memory_limit=0,
    )


@pytest.fixture(scope="module")
def running():
    with local_cluster(2) as started:
        yield started


@pytest.mark.slow
def test_everything_listens_on_loopback(running):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    with closing(Cluster(running.scheduler_address)):
        sockets = [s for process in processes if process.status() != "zombie" for s in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.slow
def test_a_crash_and_a_hang_leave_the_dask_workers_standing(running):
    before = [nanny.pid for nanny in running.workers.values()]
    with closing(Cluster(running.scheduler_address)) as pool:
        crash, hang = pool.submit(os.abort), pool.submit(time.sleep, 600, timeout=1)
        assert isinstance(crash.exception(), WorkerLost) and hang.exception().timed_out
        assert pool.submit(os.getppid).result() in before
    assert [nanny.pid for nanny in running.workers.values()] == before


@pytest.mark.slow
def test_a_study_gives_the_local_result_though_a_worker_is_killed_midway(running, tmp_path):
    records = {"motions": [[f"far-field/{number}{side}" for side in "ab"] for number in ("02", "17", "18")]}
    system = {"kind": "building", "storeys": [{"height": "9 ft", "weight": "70 kip", "spring": SPRING}]}
    study, killed = IDA(system=system, records=records, collapse_drift=0.04), []

    def kill_one(done, total):
        if done > total / 3 and not killed:
            worker = psutil.Process(running.workers[0].pid)
            killed.extend([worker, *worker.children()])
            worker.kill()

    remote = study.run(scheduler=running.scheduler_address, store=tmp_path, progress=kill_one)
    assert remote.to_dict() == study.run(workers=1).to_dict()
    stored = sorted(tmp_path.rglob("*.json"))
    study.run(workers=1, store=tmp_path)
    assert stored and sorted(tmp_path.rglob("*.json")) == stored
    assert len(killed) > 1
    assert all(left.status() == "zombie" for left in psutil.wait_procs(killed[1:], timeout=5)[1])


@pytest.mark.slow
def test_a_worker_with_other_software_is_refused(running, monkeypatch):
    monkeypatch.setattr(cluster, "software", lambda: "coldframe 0.0")
    with closing(Cluster(running.scheduler_address)) as pool, pytest.raises(AnalysisError, match="Install the same"):
        pool.submit(abs, 1).result()


@pytest.mark.slow
def test_a_scheduler_that_is_lost_or_gone_is_named(monkeypatch):
    with local_cluster(0) as empty, pytest.warns(ColdframeWarning, match="no workers yet"):
        address = empty.scheduler_address
        pool = Cluster(address)
        waiting = pool.submit(abs, 1)
    with closing(pool), pytest.raises(AnalysisError, match="scheduler was lost"):
        waiting.result(timeout=90)
    monkeypatch.setattr(cluster, "_CONNECT_TIMEOUT", 1)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        Cluster(address)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"coldframe\[cluster\]"):
        Cluster("tcp://127.0.0.1:0")


MODEL = """
[studies.ida]
kind = "ida"
records = { motions = [["far-field/02a", "far-field/02b"], ["far-field/17a", "far-field/17b"]] }
collapse_drift = 0.04
[studies.ida.system]
kind = "building"
[[studies.ida.system.storeys]]
height = "9 ft"
weight = "70 kip"
spring.backbone = [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5 in", "4 kip"]]
"""


@pytest.mark.soak
@pytest.mark.parametrize("finished", [1, 6])
def test_a_killed_scheduler_ends_the_command_and_the_store_resumes(tmp_path, finished):
    (tmp_path / "model.toml").write_text(MODEL)
    quiet = {"cwd": tmp_path, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    private = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", "at"]
    roles = (["scheduler", "--port", "0"], ["worker", "--no-nanny", "--nthreads", "1"])
    started = [subprocess.Popen([sys.executable, "-m", "dask", *role, *private], **quiet) for role in roles]
    command = [sys.executable, "-m", "coldframe", "run", "model.toml"]

    def wait_for(pattern, count):
        deadline = time.monotonic() + 180
        while len(list(tmp_path.glob(pattern))) < count:
            assert time.monotonic() < deadline
            time.sleep(0.01)

    try:
        wait_for("at", 1)
        time.sleep(0.5)
        remote = [*command, "--scheduler", json.loads((tmp_path / "at").read_text())["address"]]
        started.append(subprocess.Popen(remote, **quiet | {"stderr": subprocess.PIPE, "text": True}))
        wait_for("*/analyses/*/*.json", finished)
        started[0].kill()
        printed = started[-1].communicate(timeout=60)[1]
    finally:
        for process in started:
            process.kill()
    assert started[-1].returncode == 1 and "scheduler was lost" in printed and "Traceback" not in printed
    saved = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*/analyses/*/*.json")}
    assert subprocess.run(command, **quiet).returncode == 0
    assert all(path.stat().st_mtime_ns == time for path, time in saved.items())
