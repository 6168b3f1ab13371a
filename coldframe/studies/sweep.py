"""Any study, repeated over lists of values for its inputs."""

import itertools
import math
import pickle
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import closing
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, WrapValidator, model_validator

from coldframe import keypaths
from coldframe.engines.opensees import TIMEOUT
from coldframe.engines.workers import WorkerLost, Workers, cores
from coldframe.errors import AnalysisError, InputError
from coldframe.inputs import AlreadyReported, Time
from coldframe.results import Note, Outcome, Result
from coldframe.studies.batch.cluster import Cluster
from coldframe.studies.study import Resources, Study
from coldframe.studies.sweep_table import Case, Row, SweepResult, gathered
from coldframe.units import TIME

MOST_VALUES = 1000


def _by_path(table: Any, prefix: str = "") -> Any:
    """TOML reads a path that is not in quotes as tables within tables."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for key, item in table.items():
        flat |= _by_path(item, f"{prefix}{key}.") if isinstance(item, Mapping) else {f"{prefix}{key}": item}
    return flat


def _flattened(table: Any, validate: Callable[[Any], Any]) -> Any:
    return validate(_by_path(table))


KeyPath = Annotated[str, Field(min_length=1, max_length=200)]
Values = Annotated[tuple[Any, ...], Field(min_length=1, max_length=MOST_VALUES)]


class Sweep(Study):
    """Runs another study for each value of one input or of several, side by side, and gives one table and one plot.

    >>> import coldframe as cf
    >>> study = cf.Capacity(system=cf.Member(section="600S162-54", length="8 ft"))
    >>> sweep = cf.Sweep(study=study, inputs={"system.length": ["8 ft", "10 ft"], "basis": ["LRFD", "ASD"]})
    >>> sweep.run(workers=1).to_frame(units="us")[["system.length (in)", "basis", "outcome"]]
       system.length (in) basis    outcome
    0                96.0  LRFD  completed
    1                96.0   ASD  completed
    2               120.0  LRFD  completed
    3               120.0   ASD  completed
    """

    kind = "sweep"
    parallel = True
    run = SweepResult.returned_by(Study.run)

    study: Study
    """The study to repeat."""
    input: KeyPath | None = None
    """The keys from that study to the input, such as "system.pitch" or "system.spans[2]". Lists count from 1."""
    values: Values | None = None
    """Each written as that input would be."""
    inputs: Annotated[dict[KeyPath, Values], Field(max_length=20), WrapValidator(_flattened)] = Field(default={})
    """Instead of `input` and `values`, several inputs, each with its list of values."""
    combine: Literal["grid", "in-step"] = "grid"
    """Run every combination of the `inputs`, or their first values together, then their second, and so on."""
    outputs: Annotated[tuple[str, ...], Field(max_length=50)] = ()
    """The results to show; by default the first four numbers. The plot has the first, and any in the same unit."""
    timeout: Time = TIME(TIMEOUT)
    """The most time for one run, in a worker process."""

    @model_validator(mode="after")
    def _can_vary(self) -> Self:
        if isinstance(self.study, Sweep):
            raise InputError("a sweep cannot repeat a sweep. Give one sweep several `inputs`.")
        if (self.input is None) != (self.values is None) or bool(self.input) == bool(self.inputs):
            raise InputError("give `input` and `values`, or else a table of `inputs`.")
        counts = [len(values) for values in self._lists.values()]
        if self.combine == "in-step" and len(set(counts)) > 1:
            raise InputError(f"inputs in step need as many values each; these have {', '.join(map(str, counts))}.")
        if self.combine == "grid" and math.prod(counts) > MOST_VALUES:
            raise InputError(f"this grid has {math.prod(counts):,} runs, and the limit is {MOST_VALUES:,}.")
        paths = [keypaths.split(path) for path in self._lists]
        if len(set(paths)) < len(paths):
            raise InputError("two of the `inputs` are the same. Give each once.")
        for keys in paths:
            if not any(keys[:depth] in paths for depth in range(len(keys))):  # else it lies in another's values
                keypaths.found(self.study, keys)
        # The variants are made now, while the names and the folder of a model file are known.
        if all(isinstance(variant, InputError) for variant in self.variants):
            raise InputError(f"no value suits {', '.join(self._lists)}. The first: {self.variants[0]}")
        return self

    @property
    def _lists(self) -> dict[str, tuple[Any, ...]]:
        return {self.input: self.values} if self.input and self.values else self.inputs

    @property
    def _changes(self) -> list[dict[str, Any]]:
        lists = self._lists.values()
        runs = itertools.product(*lists) if self.combine == "grid" else zip(*lists, strict=True)
        return [dict(zip(self._lists, values, strict=True)) for values in runs]

    @cached_property
    def variants(self) -> list[Study | InputError]:
        """The study for each run, or the reason that there is none."""
        variants: list[Study | InputError] = []
        engine = {} if self.engine == "auto" else {"engine": self.engine}
        for changes in self._changes:
            try:
                variants.append(self.study.replace(engine | changes))
            except InputError as error:
                if not error.problems:
                    raise AlreadyReported from None
                variants.append(error)
        return variants

    @property
    def title(self) -> str:
        return f"{self.study.title} against {' and '.join(self._lists)}"

    def perform(self, resources: Resources) -> SweepResult:
        rows = {at: _failed(each) for at, each in enumerate(self.variants) if isinstance(each, InputError)}
        studies = {at: each for at, each in enumerate(self.variants) if isinstance(each, Study)}
        progress = resources.progress or _silent
        for at, row in self._rows(studies, resources):
            rows[at] = row
            progress(len(rows), len(self.variants))
        cases = [
            Case(given, {path: keypaths.found(studies[at], keypaths.split(path)) for path in given if at in studies})
            for at, given in enumerate(self._changes)
        ]
        return gathered(cases, [rows[at] for at in sorted(rows)], self.outputs, is_grid=self.combine == "grid")

    def _rows(self, studies: dict[int, Study], resources: Resources) -> Iterator[tuple[int, Row]]:
        left = dict(studies)
        if not self.study.parallel:
            count = min(resources.workers or cores(), len(studies))
            with closing(Cluster(resources.scheduler) if resources.scheduler else Workers(count)) as pool:
                jobs = {pool.submit(_sent, _packed(each), timeout=self.timeout): at for at, each in studies.items()}
                while jobs:  # in short waits, since Ctrl-C cannot break an endless one on Windows
                    for job in wait(jobs, timeout=0.2, return_when=FIRST_COMPLETED).done:
                        at, error = jobs.pop(job), job.exception()
                        if (row := _failed(error) if error else job.result()) is not None:
                            del left[at]
                            yield at, row
        # Left are studies that use the workers themselves, and those of classes that a worker cannot import.
        for at, study in left.items():
            yield at, _row(study, **vars(resources) | {"progress": _silent})


def _silent(done: int, total: int) -> None:
    """So that each run does not draw a bar of its own."""


def _packed(study: Study) -> bytes:
    try:
        return pickle.dumps(study)
    except (pickle.PicklingError, AttributeError, TypeError):
        return b""


def _sent(packed: bytes) -> Row | None:
    """In a worker. None if the study's class is out of its reach, as one in a script or a notebook is."""
    try:
        study = pickle.loads(packed)
    except (AttributeError, ImportError, EOFError):
        return None
    return _row(study)


def _row(study: Study, **resources: Any) -> Row:
    try:
        return Row.of(study.run(**resources))
    except Exception as error:  # whatever goes wrong costs one row
        return _failed(error)


def _failed(error: BaseException) -> Row:
    outcome = Outcome.REFUSED if isinstance(error, InputError) else Outcome.CRASHED
    cause = str(error) if isinstance(error, InputError | AnalysisError) else repr(error)
    if isinstance(error, WorkerLost):
        outcome = Outcome.TIMED_OUT if error.timed_out else outcome
    return Row.of(Result(outcome=outcome, notes=(Note("warning", cause),), log=getattr(error, "log", "")))
