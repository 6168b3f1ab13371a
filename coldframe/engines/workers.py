"""Worker processes. OpenSees has global state and can end the interpreter, so it never runs in the caller's."""

import itertools
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
import types
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, InvalidStateError, wait
from contextlib import contextmanager, suppress
from functools import cache, partial
from multiprocessing.context import SpawnContext, SpawnProcess
from multiprocessing.util import Finalize, is_exiting
from pathlib import Path
from typing import Any, Self, TypeVar
from weakref import WeakSet

from coldframe import notices
from coldframe.engines.timer import Timer
from coldframe.errors import AnalysisError

Value = TypeVar("Value")

_JOBS_PER_WORKER = 2000  # OpenSees leaks memory, so a worker is replaced after this many
_LOG_TAIL = 4000  # bytes
_COMPILING = "compiling"  # a file beside the logs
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
    _job_log, notices.flag = log, log.with_name(_COMPILING)
    with suppress(OSError):  # a full disk costs the log, not the job
        _print_to(log)
    try:
        return function(*arguments)
    finally:
        _print_to(os.devnull)


class Workers:
    """A pool in which a crash or a hang costs one job. It starts on first use; leaving the `with` block stops it."""

    _pool: Any
    _finalizer: Callable[[], object]

    def __init__(self, count: int | None = None) -> None:
        self.count = count or cores()
        self._forget()
        _every_pool.add(self)

    def submit(self, function: Callable[..., Value], *arguments: Any, timeout: float | None = None) -> Future[Value]:
        """Run a module-level function. The future raises `WorkerLost` if it crashes or takes over `timeout` seconds."""
        with self._lock:
            if self._pool is not None and not self._pool.active:  # pebble gives up if an idle worker is killed
                self.close()
            if self._pool is None:
                self._start()
        log = self._logs / str(next(self._numbers))
        job = self._pool.schedule(_logged, (log, function, *arguments))
        future: Future[Value] = Future()
        job.add_done_callback(partial(_settle, future, log))
        future.add_done_callback(lambda done: job.done() or job.cancel())
        if timeout:
            self._timer.watch(job, timeout, partial(_time_out, future, log))
        return future

    def close(self) -> None:
        if self._pool is not None:
            self._finalizer()
            self._pool = None

    def _start(self) -> None:
        import pebble

        _exit_when_terminated()
        context: Any = _Context()
        self._logs = Path(tempfile.mkdtemp(prefix="coldframe-"))
        self._timer = Timer(partial(notices.relay, self._logs / _COMPILING))
        self._pool = pebble.ProcessPool(self.count, _JOBS_PER_WORKER, _start_worker, context=context)
        # Unlike `atexit`, this also runs in a process of the user's own pool, and never in a fork of this one.
        self._finalizer = Finalize(None, _stop, (self._pool, self._timer, self._logs), exitpriority=10)

    def _forget(self) -> None:
        self._pool = None
        self._numbers = itertools.count()
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _exit_when_terminated() -> None:
    """A user's own pool ends its processes with a signal, which would leave our logs and semaphores behind."""
    if multiprocessing.parent_process() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL and not in_worker():
        with suppress(ValueError):  # only the main thread may
            signal.signal(signal.SIGTERM, _exit)


def _exit(number: int, _: object) -> None:
    if not is_exiting():
        sys.exit(128 + number)


def _stop(pool: Any, timer: Timer, logs: Path) -> None:
    timer.stop()
    pool.stop()
    pool.join()
    shutil.rmtree(logs, ignore_errors=True)


def _time_out(future: Future[Any], log: Path) -> None:
    with suppress(InvalidStateError):
        future.set_exception(WorkerLost("the job ran out of time", _tail(log), timed_out=True))


def _settle(future: Future[Any], log: Path, job: Future[Any]) -> None:
    from pebble import ProcessExpired

    error = None if job.cancelled() else job.exception()
    if isinstance(error, ProcessExpired):
        error = WorkerLost(f"the worker process ended with code {error.exitcode}", _tail(log))
    elif isinstance(error, BrokenExecutor):
        error = WorkerLost(f"the worker processes ended ({error})", _tail(log))
    with suppress(OSError):
        log.unlink()
    with suppress(InvalidStateError):  # the caller has cancelled it, or it has run out of time
        if error:
            future.set_exception(error)
        elif not job.cancelled():
            future.set_result(job.result())


def awaited(future: Future[Value]) -> Value:
    """Its result. On Windows, Ctrl-C cannot break a wait that has no end, so this one is made of short ones."""
    while not wait([future], timeout=0.2).done and not future.cancelled():
        pass
    return future.result()


@cache
def resident() -> Workers:
    """One worker, kept for single analyses so that each does not pay for a new process."""
    return Workers(1)


def _disown() -> None:
    """A forked process starts workers of its own. Its parent's are not its to use, or to end when it exits."""
    global _starting
    _starting = threading.Lock()
    for workers in _every_pool:
        workers._forget()
    children = vars(multiprocessing.process)["_children"]
    children -= {child for child in children if isinstance(child, _Process)}


_every_pool: WeakSet[Workers] = WeakSet()
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown)
