"""Jobs on a Dask cluster. They carry their data and return their answers, so no disk is shared."""

import importlib
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, TypeVar

from coldframe.engines.workers import WorkerLost, Workers
from coldframe.errors import AnalysisError, InputError, warn
from coldframe.studies.batch.versions import software

Value = TypeVar("Value")

_CONNECT_TIMEOUT = 15.0  # s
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
        self._tasks: set[Any] = set()  # Dask cancels a task that nothing refers to
        if not self._client.nthreads():
            warn(f"the scheduler at {address} has no workers yet. The study waits for them.")

    def submit(self, function: Callable[..., Value], *arguments: Any, timeout: float | None = None) -> Future[Value]:
        call = pickle.dumps((function, arguments))  # as bytes, so that neither Dask nor its worker looks inside
        if self._client.status != "running":
            raise AnalysisError(_LOST_SCHEDULER)
        task = self._client.submit(_in_child, call, timeout, software(), pure=False)
        future: Future[Value] = Future()
        self._tasks.add(task)
        task.add_done_callback(partial(self._settle, future))
        return future

    def close(self) -> None:
        self._client.close(timeout=_CONNECT_TIMEOUT)

    def _settle(self, future: Future[Any], task: Any) -> None:
        try:
            answer = task.result()
        except self._dask.KilledWorker:
            future.set_exception(WorkerLost("each Dask worker that took this job died"))
        except ImportError as error:
            future.set_exception(AnalysisError(f"a Dask worker lacks a package ({error}). Install coldframe there."))
        except BaseException as error:
            future.set_exception(AnalysisError(_LOST_SCHEDULER) if task.status != "error" else error)
        else:
            future.set_exception(answer) if isinstance(answer, WorkerLost) else future.set_result(answer)
        finally:
            self._tasks.discard(task)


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
