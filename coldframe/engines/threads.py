"""Threads for the compiled engine, whose kernel runs without the interpreter's lock and has no global state."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any, TypeVar

Value = TypeVar("Value")

_thread = threading.local()


class Threads:
    """A pool with the interface of `Workers`. A job cannot be killed, so it keeps its own time and calls `pause`."""

    def __init__(self, count: int) -> None:
        self.count, self._closed = count, threading.Event()
        self._pool = ThreadPoolExecutor(count, "coldframe", setattr, (_thread, "closed", self._closed))

    def submit(self, function: Callable[..., Value], *arguments: Any, timeout: float | None = None) -> Future[Value]:
        return self._pool.submit(function, *arguments)

    def close(self) -> None:
        self._closed.set()
        self._pool.shutdown(cancel_futures=True)


def pause() -> float:
    """Between pieces of a job: ends it if its pool has closed, as after Ctrl-C. Gives the thread's CPU time."""
    if hasattr(_thread, "closed") and _thread.closed.is_set():
        raise CancelledError
    return time.thread_time()
