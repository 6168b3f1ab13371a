"""Worker processes. OpenSees has global state and can end the interpreter, so it never runs in the caller's."""

import atexit
import itertools
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import types
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from functools import cache, partial
from multiprocessing.context import SpawnContext, SpawnProcess
from pathlib import Path
from typing import Any, Self, TypeVar

from coldframe.errors import AnalysisError

Value = TypeVar("Value")

_JOBS_PER_WORKER = 2000  # OpenSees leaks memory, so a worker is replaced after this many
_LOG_TAIL = 4000  # bytes
_starting = threading.Lock()
_job_log: Path | None = None  # set in a worker only


class WorkerLost(AnalysisError):
    """A job ended its worker or ran out of time. `log` is the end of what it had printed."""

    def __init__(self, cause: str, log: str = "", timed_out: bool = False) -> None:
        super().__init__(cause)
        self.log, self.timed_out = log, timed_out


class _Process(SpawnProcess):
    def start(self) -> None:
        """Spawn without importing the caller's script again, which therefore needs no `__main__` guard."""
        caller = multiprocessing.current_process()
        with _starting, _interrupts_held():
            main, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
            # A Dask worker is a daemon, which may have no children lest they outlive it. Ours end with their parent.
            daemon, caller.daemon = caller.daemon, False
            try:
                super().start()
            finally:
                sys.modules["__main__"], caller.daemon = main, daemon


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process that starts meanwhile never sees Ctrl-C, which would print a traceback. Its parent stops it."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Context(SpawnContext):
    Process = _Process


def cores() -> int:
    """The cores that this process may use, which on a cluster is fewer than the node has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_worker() -> bool:
    return _job_log is not None


def job_log() -> str:
    """In a worker, the end of what the running job has printed."""
    return _tail(_job_log) if _job_log else ""


def _tail(log: Path) -> str:
    with suppress(OSError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - _LOG_TAIL))
        return file.read().decode(errors="replace").strip()
    return ""


def _start_worker() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _print_to(os.devnull)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a handler in Python would wait for OpenSees to return
    _end_with_parent()


def _end_with_parent() -> None:
    """A parent that is killed outright cannot stop its workers, so each watches the pipe that joins them."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    if sys.platform == "linux":  # the signal ends even a process that is stuck in OpenSees, where no thread can run
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(parent.sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(parent.sentinel, fcntl.F_SETFL, os.O_ASYNC)

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _print_to(path: str | Path) -> None:
    """Redirect the descriptors themselves, since OpenSees prints from C++."""
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    os.close(descriptor)


def _logged(log: Path, function: Callable[..., Value], *arguments: Any) -> Value:
    global _job_log
    _job_log = log
    with suppress(OSError):  # a full disk costs the log, not the job
        _print_to(log)
    try:
        return function(*arguments)
    finally:
        _print_to(os.devnull)


class Workers:
    """A pool in which a crash or a hang costs one job. It starts on first use; leaving the `with` block stops it."""

    def __init__(self, count: int | None = None) -> None:
        self.count = count or cores()
        self._pool: Any = None
        self._numbers = itertools.count()
        self._lock = threading.Lock()

    def submit(self, function: Callable[..., Value], *arguments: Any, timeout: float | None = None) -> Future[Value]:
        """Run a module-level function. The future raises `WorkerLost` if it crashes or takes over `timeout` seconds."""
        import pebble

        with self._lock:
            if self._pool is not None and not self._pool.active:  # pebble gives up if an idle worker is killed
                self.close()
            if self._pool is None:
                self._logs = tempfile.TemporaryDirectory(prefix="coldframe-", ignore_cleanup_errors=True)
                context: Any = _Context()
                self._pool = pebble.ProcessPool(self.count, _JOBS_PER_WORKER, _start_worker, context=context)
        log = Path(self._logs.name) / str(next(self._numbers))
        job = self._pool.schedule(_logged, (log, function, *arguments), timeout=timeout)
        future: Future[Value] = Future()
        job.add_done_callback(partial(_settle, future, log))
        future.add_done_callback(lambda done: done.cancelled() and job.cancel())
        return future

    def close(self) -> None:
        if self._pool is not None:
            self._pool.stop()
            self._pool.join()
            self._logs.cleanup()
            self._pool = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _settle(future: Future[Any], log: Path, job: Future[Any]) -> None:
    from pebble import ProcessExpired

    error = None if job.cancelled() else job.exception()
    if isinstance(error, ProcessExpired):
        error = WorkerLost(f"the worker process ended with code {error.exitcode}", _tail(log))
    elif isinstance(error, BrokenExecutor):
        error = WorkerLost(f"the worker processes ended ({error})", _tail(log))
    elif isinstance(error, TimeoutError):
        error = WorkerLost("the job ran out of time", _tail(log), timed_out=True)
    with suppress(OSError):
        log.unlink()
    with suppress(InvalidStateError):  # the caller has cancelled it
        if error:
            future.set_exception(error)
        elif not job.cancelled():
            future.set_result(job.result())


@cache
def resident() -> Workers:
    """One worker, kept for single analyses so that each does not pay for a new process."""
    workers = Workers(1)
    atexit.register(workers.close)
    return workers
