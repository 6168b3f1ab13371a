"""Time limits that count only the time for which the machine was awake and the process running."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

_TICK = 0.1  # s
_LONGEST_TICK = 2.0  # s; a longer one means that the laptop slept, or that the process was suspended


@dataclass
class _Limit:
    left: float  # s
    expire: Callable[[], None]


class Timer:
    """A thread that times jobs from when they start to run, and calls `each_tick` as it goes."""

    def __init__(self, each_tick: Callable[[], None]) -> None:
        self._each_tick = each_tick
        self._limits: dict[Future[Any], _Limit] = {}
        self._stopped = threading.Event()
        threading.Thread(target=self._count, daemon=True).start()

    def watch(self, job: Future[Any], seconds: float, expire: Callable[[], None]) -> None:
        self._limits[job] = _Limit(seconds, expire)
        job.add_done_callback(self._limits.pop)

    def stop(self) -> None:
        self._stopped.set()

    def _count(self) -> None:
        before = time.monotonic()
        while not self._stopped.wait(_TICK):
            self._each_tick()
            now = time.monotonic()
            passed, before = now - before if now - before < _LONGEST_TICK else _TICK, now
            for job, limit in self._limits.copy().items():
                limit.left -= passed * job.running()
                if limit.left < 0:
                    limit.expire()
