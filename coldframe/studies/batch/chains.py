"""Running chains of jobs side by side, where each job of a chain may depend on the answers before it."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Generic, Self, TypeVar

from coldframe.engines.threads import Threads
from coldframe.engines.workers import WorkerLost, Workers, cores, resident
from coldframe.errors import InputError
from coldframe.studies.batch.cluster import Cluster
from coldframe.studies.batch.store import Store, digest
from coldframe.studies.batch.versions import solver
from coldframe.studies.study import Resources

MOST_WORKERS = 1024

Value = TypeVar("Value")
Answer = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Job:
    """A call of a module-level function, on data alone, that returns what JSON can hold."""

    function: Callable[..., Answer]
    arguments: tuple[Any, ...]
    inputs: str  # a digest of all that decides the answer
    engine: str = "opensees"  # or "compiled": the store never gives one's answer for the other's
    label: str = ""  # for a person who reads the store
    timeout: float | None = None


# A chain yields jobs and is sent their answers, or has `WorkerLost` raised in it. It sees no other chain, so its
# value cannot depend on the number of workers or on the order in which they finish.
Chain = Generator[Job, Answer, Value]
Progress = Callable[[int, int], None]


class Runner:
    """Workers or a cluster, for batches of at most `width` chains. Leaving the `with` block lets them go."""

    def __init__(self, resources: Resources, width: int, *, few_in_opensees: bool = False) -> None:
        """A few jobs for OpenSees go to the resident worker, which spares starting a process for each core."""
        count = cores() if resources.workers is None else resources.workers
        if not isinstance(count, int) or not 1 <= count <= MOST_WORKERS:
            raise InputError(f"workers must be a whole number from 1 to {MOST_WORKERS}, not {count!r}.")
        self.store = Store(resources.store) if resources.store else None
        local = resident() if few_in_opensees else Workers(min(count, width))
        self.pool = Cluster(resources.scheduler) if resources.scheduler else local
        self.threads = Threads(min(count, width))  # for the compiled engine, which needs no process of its own

    def run(self, chains: Sequence[Chain[Value]], progress: Progress | None = None, length: int = 1) -> list[Value]:
        """The value of each chain. `length` is the number of jobs that the progress report expects of one."""
        return _Batch(chains, self, progress or (lambda done, total: None), length).run()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.threads.close()
        if self.pool is not resident():
            self.pool.close()


class _Batch(Generic[Value]):
    def __init__(self, chains: Sequence[Chain[Value]], runner: Runner, progress: Progress, length: int) -> None:
        self.chains, self.pool, self.threads, self.store = chains, runner.pool, runner.threads, runner.store
        self.progress, self.length = progress, length
        self.answers: SimpleQueue[tuple[int, Answer | BaseException]] = SimpleQueue()
        self.running: dict[int, int] = {}  # the number of answers that each chain under way has had
        self.values: dict[int, Value] = {}

    def run(self) -> list[Value]:
        while len(self.values) < len(self.chains):
            self._report()
            # Few chains are open at once, which bounds memory, but enough that no worker waits for its next job.
            number = len(self.values) + len(self.running)
            if number < len(self.chains) and len(self.running) < 3 * max(self.pool.count, self.threads.count):
                self.running[number] = 0
                self._advance(number, None)
            else:
                with suppress(Empty):  # on Windows, Ctrl-C cannot break a wait that has no end
                    self._advance(*self.answers.get(timeout=1))
        self._report()
        return [self.values[number] for number in range(len(self.chains))]

    def _report(self) -> None:
        begun = sum(min(count, self.length - 1) for count in self.running.values())
        self.progress(len(self.values) * self.length + begun, len(self.chains) * self.length)

    def _advance(self, number: int, answer: Any) -> None:
        if isinstance(answer, BaseException) and not isinstance(answer, WorkerLost):
            raise answer
        chain = self.chains[number]
        self.running[number] += answer is not None
        try:
            job = chain.throw(answer) if isinstance(answer, WorkerLost) else chain.send(answer)
        except StopIteration as end:
            self.values[number] = end.value
            del self.running[number]
            return
        key = digest(solver(job.engine), job.function.__module__, job.function.__qualname__, job.inputs)
        if self.store and (stored := self.store.get(key)) is not None:
            self.answers.put((number, stored))
        else:
            is_local = job.engine == "compiled" and isinstance(self.pool, Workers)
            future = (self.threads if is_local else self.pool).submit(job.function, *job.arguments, timeout=job.timeout)
            future.add_done_callback(partial(self._keep, number, key, job.label))

    def _keep(self, number: int, key: str, label: str, future: Future[Answer]) -> None:
        """On the pool's thread, so that an answer is saved at once, and Ctrl-C cannot come between."""
        try:
            if self.store:
                self.store.put(key, label, future.result())
            self.answers.put((number, future.result()))
        except BaseException as error:
            self.answers.put((number, error))
