"""Any study, repeated over a list of values for one of its inputs."""

import pickle
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from concurrent.futures import as_completed
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.engines.opensees import TIMEOUT
from coldframe.engines.workers import WorkerLost, Workers, cores
from coldframe.errors import AnalysisError, InputError, suggest
from coldframe.figures import finish, heading
from coldframe.inputs import AlreadyReported, Spec, Time
from coldframe.results import Check, Note, Outcome, Result, Table
from coldframe.studies.batch.cluster import Cluster
from coldframe.studies.study import OfSystem, Resources, Study
from coldframe.units import TIME, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_VALUES = 1000
_LONGEST_LIST = 12  # a longer list in a result is a curve, and gets no columns
_USUAL_OUTPUTS = 4


class Sweep(Study):
    """Runs another study once for each value of one input, side by side, and gives one table and one plot."""

    kind = "sweep"
    parallel = True

    study: Study
    """The study to repeat."""
    input: Annotated[str, Field(min_length=1, max_length=200)]
    """The keys from that study to the input, such as "system.pitch" or "system.spans[2]". Lists count from 1."""
    values: Annotated[tuple[Any, ...], Field(min_length=1, max_length=MOST_VALUES)]
    """Each written as that input would be."""
    outputs: Annotated[tuple[str, ...], Field(max_length=50)] = ()
    """The results to show; by default the first four numbers. The plot has the first, and any in the same unit."""
    timeout: Time = TIME(TIMEOUT)
    """The most time for one value, in a worker process."""

    @model_validator(mode="after")
    def _can_vary(self) -> Self:
        if isinstance(self.study, Sweep):
            raise InputError("a sweep cannot repeat a sweep. Write one sweep for each value of the second input.")
        _found(self.study, self._keys)
        # The variants are made now, while the names and the folder of a model file are known.
        if all(isinstance(variant, InputError) for variant in self.variants):
            raise InputError(f"no value suits {self.input}. The first: {self.variants[0]}")
        return self

    @property
    def _keys(self) -> list[str]:
        return re.findall(r"[^.\[\]]+", self.input.strip()) or [self.input]

    @cached_property
    def variants(self) -> list[Study | InputError]:
        """The study for each value, or the reason that there is none."""
        variants: list[Study | InputError] = []
        for value in self.values:
            try:
                variants.append(_changed(self.study, self._keys, value))
            except InputError as error:
                if not error.problems:
                    raise AlreadyReported from None
                variants.append(error)
        return variants

    @property
    def title(self) -> str:
        return f"{self.study.title} against {self.input}"

    def perform(self, resources: Resources) -> Result:
        rows = {at: _failed(each) for at, each in enumerate(self.variants) if isinstance(each, InputError)}
        studies = {at: each for at, each in enumerate(self.variants) if isinstance(each, Study)}
        for at, row in self._rows(studies, resources):
            rows[at] = row
            if resources.progress:
                resources.progress(len(rows), len(self.values))
        places = [_found(studies[at], self._keys) if at in studies else None for at in range(len(rows))]
        return _gathered(self, places, [rows[at] for at in sorted(rows)])

    def _rows(self, studies: dict[int, Study], resources: Resources) -> Iterator[tuple[int, Result]]:
        left = dict(studies)
        if not self.study.parallel:
            count = min(resources.workers or cores(), len(studies))
            with closing(Cluster(resources.scheduler) if resources.scheduler else Workers(count)) as pool:
                jobs = {pool.submit(_sent, _packed(each), timeout=self.timeout): at for at, each in studies.items()}
                for job in as_completed(jobs):
                    error = job.exception()
                    if (row := _failed(error) if error else job.result()) is not None:
                        del left[jobs[job]]
                        yield jobs[job], row
        # Left are studies that use the workers themselves, and those of classes that a worker cannot import.
        for at, study in left.items():
            yield at, _row(study, workers=resources.workers, scheduler=resources.scheduler, store=resources.store)


def _key(holder: Any, key: str) -> Any:
    """The field, entry or list index that a key of a path names."""
    if isinstance(holder, tuple):
        if not key.strip().isdecimal() or not 1 <= int(key) <= len(holder):
            raise InputError(f"`input` has '{key}' where a list has {len(holder)} entries, counted from 1.")
        return int(key) - 1
    known = type(holder).model_fields if isinstance(holder, Spec) else holder
    if not isinstance(known, Mapping):
        raise InputError(
            f"`input` looks for '{key}' inside {'a key left out' if holder is None else 'a single value'}."
        )
    if key not in known:
        inner = isinstance(holder, OfSystem) and key in type(holder.system).model_fields
        hint = f"Did you mean 'system.{key}'?" if inner else suggest(key, map(str, known))
        raise InputError(f"`input` has the unknown key '{key}'. {hint}")
    return key


def _found(holder: Any, keys: list[str]) -> Any:
    for key in keys:
        holder = getattr(holder, _key(holder, key)) if isinstance(holder, Spec) else holder[_key(holder, key)]
    return holder


def _changed(holder: Any, keys: list[str], value: Any) -> Any:
    """A validated copy with the value at the end of a path."""
    if not keys:
        return value
    key, inner = _key(holder, keys[0]), _changed(_found(holder, keys[:1]), keys[1:], value)
    if isinstance(holder, tuple):
        return (*holder[:key], inner, *holder[key + 1 :])
    return holder.replace(**{key: inner}) if isinstance(holder, Spec) else {**holder, key: inner}


def _packed(study: Study) -> bytes:
    try:
        return pickle.dumps(study)
    except (pickle.PicklingError, AttributeError, TypeError):
        return b""


def _sent(packed: bytes) -> Result | None:
    """In a worker. None if the study's class is out of its reach, as one in a script or a notebook is."""
    try:
        study = pickle.loads(packed)
    except (AttributeError, ImportError, EOFError):
        return None
    return _row(study)


def _row(study: Study, **resources: Any) -> Result:
    """What a sweep keeps of a result: its single values, its notes and its worst check."""
    try:
        result = study.run(**resources)
    except Exception as error:  # whatever goes wrong costs one row
        return _failed(error)
    values: dict[str, Any] = {}
    for name, value in result.values.items():
        if isinstance(value, list | tuple | np.ndarray) and len(value) <= _LONGEST_LIST:
            values |= {f"{name}_{number}": item for number, item in enumerate(value, 1) if np.isscalar(item)}
        elif np.isscalar(value):
            values[name] = value
    worst = sorted(result.checks, key=lambda check: check.ratio)[-1:]
    for check in worst:
        values |= {"worst_ratio": check.ratio, "worst_check": f"{check.member}: {check.limit_state}"}
    checks, notes = tuple(replace(check, figures={}, notes=()) for check in worst), tuple(result.all_notes())
    return Result(outcome=result.outcome, values=values, checks=checks, notes=notes, log=result.log)


def _failed(error: BaseException) -> Result:
    outcome = Outcome.REFUSED if isinstance(error, InputError) else Outcome.CRASHED
    cause = str(error) if isinstance(error, InputError | AnalysisError) else repr(error)
    if isinstance(error, WorkerLost):
        outcome = Outcome.TIMED_OUT if error.timed_out else outcome
    return Result(outcome=outcome, notes=(Note("warning", cause),), log=getattr(error, "log", ""))


def _label(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_label(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_label, value))}]"
    return str(getattr(value, "name", value.__class__.__name__) if isinstance(value, Spec) else value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number) and not isinstance(value, bool)


def _gathered(sweep: Sweep, places: list[Any], rows: list[Result]) -> Result:
    labels, axis = [_label(value) for value in sweep.values], {}
    if all(place is None or (_is_number(place) and np.isfinite(place)) for place in places):
        axis = {sweep.input: places}
    cells = [
        {"value": label, **dict.fromkeys(axis, place), "outcome": str(row.outcome), **row.values}
        for label, place, row in zip(labels, places, rows, strict=True)
    ]
    everything, (outputs, unknown) = Table.from_rows(cells), _outputs(sweep.outputs, rows)
    shown = ["value", *outputs, *({"worst_ratio"} & everything.columns.keys()), "outcome"]
    outcomes = Counter(str(row.outcome) for row in rows)
    checks = [
        replace(c, when=f"{sweep.input} = {at}") for at, row in zip(labels, rows, strict=True) for c in row.checks
    ]
    if 0 < (done := outcomes[Outcome.COMPLETED]) < len(rows):
        checks.append(
            Check(member="sweep", limit_state="every value completes", clause="", demand=len(rows), capacity=done)
        )
    # Only completed rows are plotted: the values of a failed analysis cover a part of it.
    plotted = Table.from_rows([cell for cell in cells if cell["outcome"] == Outcome.COMPLETED])
    lines = [name for name in outputs if name in plotted.columns and any(map(_is_number, plotted[name]))]
    return Result(
        outcome=Outcome.COMPLETED if done else rows[0].outcome,
        values={name: [row.values.get(name) for row in rows] for name in outputs}
        | {"swept": labels, "outcomes": dict(outcomes)},
        curves={"all_values": everything},
        tables={"sweep": Table.from_rows([{name: cell.get(name) for name in shown} for cell in cells])},
        figures={f"{heading(lines[0])} against {sweep.input}": _Plot(plotted, sweep.input, lines)} if lines else {},
        checks=tuple(checks),
        notes=(*unknown, *_notes(sweep.input, labels, rows)),
        log=next((row.log for row in rows if row.log), ""),
    )


def _outputs(wanted: tuple[str, ...], rows: list[Result]) -> tuple[list[str], list[Note]]:
    """Names are known only once the studies have run, so a wrong one is a warning and loses no work."""
    known = {name: value for row in rows for name, value in row.values.items()}
    usual = [name for name, value in known.items() if _is_number(value)][:_USUAL_OUTPUTS]
    unknown = [
        Note("warning", f"No result is named '{name}'. {suggest(name, known)}") for name in wanted if name not in known
    ]
    return [name for name in wanted if name in known] or usual, unknown


def _notes(path: str, labels: list[str], rows: list[Result]) -> Iterator[Note]:
    """Each note once. One that holds for some values only names them, or is dropped if it merely describes a method."""
    holders: dict[Note, list[str]] = {}
    for label, row in zip(labels, rows, strict=True):
        for note in row.notes:
            holders.setdefault(note, []).append(label)
    ran = sum(row.outcome is not Outcome.REFUSED for row in rows)
    for note, some in holders.items():
        if len(some) == (len(rows) if note.kind == "warning" else ran):
            yield note
        elif note.kind != "method":
            yield Note(note.kind, f"With {path} = {'; '.join(some[:10])}{'; ...' * (len(some) > 10)}: {note.text}")


@dataclass(frozen=True)
class _Plot:
    """Against the input if that is a number, and otherwise against its values in the order given."""

    table: Table
    input: str
    outputs: list[str]

    def __call__(self, ax: "Axes", units: Units) -> None:
        kinds, first = self.table.kinds, self.outputs[0]
        names = [name for name in self.outputs if name == first or kinds.get(name, name) == kinds.get(first)]
        numeric = self.input in self.table.columns
        x = self._shown(self.input, units) if numeric else np.arange(len(self.table))
        order = np.argsort(x)
        for name, marker in zip(names, "os^dv" * len(names), strict=False):
            label = heading(name) if len(names) > 1 else None
            ax.plot(x[order], self._shown(name, units)[order], marker=marker, ls="-" if numeric else "", label=label)
        if not numeric:
            ax.set_xticks(x, [label[:30] for label in self.table["value"]], rotation=30, ha="right")
        titles = [(self.input, heading(self.input.removeprefix("system.").replace(".", ", "))), (first, heading(first))]
        finish(ax, *(kinds[name].label(words, units) if name in kinds else words for name, words in titles))

    def _shown(self, name: str, units: Units) -> Any:
        numbers, kind = np.array(self.table[name], float), self.table.kinds.get(name)
        return kind.display(numbers, units) if kind else numbers
