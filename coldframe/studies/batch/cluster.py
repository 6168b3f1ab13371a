"""Jobs on a Dask cluster. They carry their data and return their answers, so no disk is shared."""

import importlib
import logging
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from coldframe.engines.workers import WorkerLost, Workers
from coldframe.errors import AnalysisError, InputError, warn
from coldframe.studies.batch.versions import software

Value = TypeVar("Value")

_CONNECT_TIMEOUT = 15.0  # s
_CLOSE_TIMEOUT = 3.0  # s
_DASK_LOG = logging.getLogger("distributed.client")
_thread = threading.local()


class Cluster:
    """A connection to a running scheduler, with the interface of `Workers`. It listens on no port of its own."""

    count = 512  # the workers to keep busy: more can join at any time

    def __init__(self, address: str) -> None:
        try:
            self._dask = importlib.import_module("distributed")
        except ImportError:
            raise InputError('a scheduler needs Dask. Install it with: pip install "coldframe[cluster]"') from None
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False, name="coldframe")
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"no Dask scheduler answers at '{address[:200]}' ({str(error)[:200]}). "
                "Give the address that the scheduler printed, such as tcp://127.0.0.1:8786."
            ) from None
        self._waiting: dict[Any, Future[Any]] = {}  # by task; Dask cancels one that nothing refers to
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._over = threading.Event()
        _DASK_LOG.addFilter(self._is_connected)  # for a lost scheduler it prints tracebacks, and we say it in a line
        # A call to a lost scheduler may never return, so each is on a daemon thread, which cannot hold up the exit.
        for duty in (self._collect, self._watch):
            threading.Thread(target=duty, daemon=True).start()
        if not self._client.nthreads():
            warn(f"the scheduler at {address} has no workers yet. The study waits for them.")

    def submit(self, function: Callable[..., Value], *arguments: Any, timeout: float | None = None) -> Future[Value]:
        call = pickle.dumps((function, arguments))  # as bytes, so that neither Dask nor its worker looks inside
        future: Future[Value] = Future()
        try:
            task = self._client.submit(_in_child, call, timeout, software(), pure=False)
        except Exception:
            if self._is_connected():
                raise
            raise AnalysisError(_LOST_SCHEDULER) from None
        self._waiting[task] = future
        if self._over.is_set():
            raise AnalysisError(_LOST_SCHEDULER)
        task.add_done_callback(self._finished.put)
        return future

    def close(self) -> None:
        self._over.set()
        self._finished.put(None)
        closing = threading.Thread(target=self._disconnect, daemon=True)
        closing.start()
        closing.join(_CLOSE_TIMEOUT)

    def _disconnect(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=_CLOSE_TIMEOUT)
            _DASK_LOG.removeFilter(self._is_connected)

    def _is_connected(self, _: object = None) -> bool:
        return bool(self._client.status == "running")

    def _watch(self) -> None:
        """Dask would try to connect again, but a scheduler that is started anew knows nothing of our jobs."""
        while not self._over.wait(0.05):
            if not self._is_connected():
                self._over.set()
                for task in self._waiting.copy():
                    self._settle(task, AnalysisError(_LOST_SCHEDULER))

    def _collect(self) -> None:
        while (task := self._finished.get()) is not None:
            self._settle(task, self._answer(task))

    def _answer(self, task: Any) -> Any:
        try:
            return task.result()
        except self._dask.KilledWorker:
            return WorkerLost("each Dask worker that took this job died")
        except ImportError as error:
            return AnalysisError(f"a Dask worker lacks a package ({error}). Install coldframe there.")
        except BaseException as error:
            return error if task.status == "error" else AnalysisError(_LOST_SCHEDULER)

    def _settle(self, task: Any, answer: Any) -> None:
        if future := self._waiting.pop(task, None):
            with suppress(InvalidStateError):  # the caller has cancelled it
                future.set_exception(answer) if isinstance(answer, BaseException) else future.set_result(answer)


def _in_child(call: bytes, timeout: float | None, expected: str) -> Any:
    """On a Dask worker, each thread of which keeps one process for OpenSees to run, crash or hang in."""
    if software() != expected:
        raise AnalysisError(f"a Dask worker has {software()}, and this machine has {expected}. Install the same there.")
    if not hasattr(_thread, "workers"):
        _thread.workers = Workers(1)
    try:
        return _thread.workers.submit(_unpacked, call, timeout=timeout).result()
    except WorkerLost as lost:
        return lost


def _unpacked(call: bytes) -> Any:
    function, arguments = pickle.loads(call)
    return function(*arguments)


_LOST_SCHEDULER = "the Dask scheduler was lost. Start it and run the same command again: finished analyses are kept."
