"""The runs of a sweep, gathered into one table, one plot and one verdict."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from coldframe.engines.choice import Choice
from coldframe.errors import suggest
from coldframe.figures import finish, heading
from coldframe.inputs import Spec
from coldframe.results import Check, Note, Outcome, Result, Table, declared
from coldframe.studies.results import StudyResult
from coldframe.units import Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ALL = "all_values"
_LONGEST_LIST = 12  # a longer list in a result is a curve, and gets no columns
_USUAL_OUTPUTS = 4
_MOST_VERDICTS = 4


class SweepResult(StudyResult):
    """One row for each run. Each output is a value too: a list in the order of the runs, None where one gave none."""

    swept: list[str] = declared()
    """The value, or values, of each run, as text."""
    outcomes: dict[str, int] = declared()
    """How many runs ended in each way."""

    @property
    def passed(self) -> bool:
        return super().passed and all(self.curves[_ALL]["passed"] if _ALL in self.curves else ())

    @property
    def verdict(self) -> str:
        """Those of the runs, the failures first."""
        if self.outcome is not Outcome.COMPLETED or _ALL not in self.curves:
            return super().verdict
        runs = self.curves[_ALL]
        counts = Counter(zip(runs["passed"], runs["verdict"], strict=True))
        if len(counts) == 1:
            return f"in every run, {runs['verdict'][0]}"
        said = [f"in {count} of {len(runs)} runs, {verdict}" for (_, verdict), count in sorted(counts.items())]
        return " | ".join(said[:_MOST_VERDICTS]) + " | the table has the rest" * (len(said) > _MOST_VERDICTS)


@dataclass(frozen=True)
class Row:
    """What a sweep keeps of a result: its single values, its notes, its worst check and what it left unchecked."""

    result: Result
    passed: bool
    verdict: str

    @classmethod
    def of(cls, result: Result) -> "Row":
        values: dict[str, Any] = {}
        for name, value in result.values.items():
            if isinstance(value, list | tuple | np.ndarray) and len(value) <= _LONGEST_LIST:
                values |= {f"{name}_{number}": item for number, item in enumerate(value, 1) if np.isscalar(item)}
            elif np.isscalar(value):
                values[name] = value
        worst = sorted(result.checks, key=lambda check: check.ratio)[-1:]
        for check in worst:
            values |= {"worst_ratio": check.ratio, "worst_check": f"{check.member}: {check.limit_state}"}
        kept = Result(
            outcome=result.outcome,
            values=values,
            checks=tuple(replace(check, figures={}, notes=()) for check in worst),
            unchecked=result.unchecked,
            notes=tuple(result.all_notes()),
            log=result.log,
        )
        return cls(kept, result.passed, result.verdict)


@dataclass(frozen=True)
class Case:
    """The values of one run by their paths: as they were given, and as the study read them unless it refused them."""

    given: Mapping[str, Any]
    read: Mapping[str, Any] = field(default_factory=dict)

    @property
    def labels(self) -> dict[str, str]:
        return {path: _label(value) for path, value in self.given.items()}

    def __str__(self) -> str:
        return " and ".join(self.labels.values())


def _label(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_label(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_label, value))}]"
    if isinstance(value, Result):
        return value.title
    return str(getattr(value, "name", value.__class__.__name__) if isinstance(value, Spec) else value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number) and not isinstance(value, bool)


def gathered(cases: Sequence[Case], rows: Sequence[Row], wanted: Sequence[str], *, is_grid: bool) -> SweepResult:
    results, paths = [row.result for row in rows], list(cases[0].given)
    cells = _cells(cases, rows)
    everything, (outputs, unknown) = Table.from_rows(cells), _outputs(wanted, results)
    shown = [*(paths if len(paths) > 1 else ["value"]), *outputs, *({"worst_ratio"} & {*everything.columns}), "outcome"]
    outcomes = Counter(str(result.outcome) for result in results)
    checks = [
        replace(check, when=", ".join(f"{path} = {label}" for path, label in case.labels.items()))
        for case, result in zip(cases, results, strict=True)
        for check in result.checks
    ]
    if 0 < (done := outcomes[Outcome.COMPLETED]) < len(rows):
        checks.append(
            Check(member="sweep", limit_state="every value completes", clause="", demand=len(rows), capacity=done)
        )
    named = SweepResult(values={name: [result.values.get(name) for result in results] for name in outputs})
    return named | SweepResult(
        swept=[str(case) for case in cases],
        outcomes=dict(outcomes),
        engine=Choice("auto", {result.values.get("engine", "") for result in results}).used,
        outcome=Outcome.COMPLETED if done else results[0].outcome,
        curves={_ALL: everything},
        tables={"sweep": Table.from_rows([{name: cell.get(name) for name in shown} for cell in cells])},
        figures=_figures(cases, cells, outputs, is_grid=is_grid),
        checks=tuple(checks),
        unchecked=tuple(
            sorted((part for result in results for part in result.unchecked), key=lambda part: not part.gap)
        ),
        notes=(*unknown, *_notes(cases, results)),
        log=next((result.log for result in results if result.log), ""),
    )


def _cells(cases: Sequence[Case], rows: Sequence[Row]) -> list[dict[str, Any]]:
    """An input has a column of numbers if it is one. If not, and there are several, it has a column of text."""
    columns: dict[str, list[Any]] = {}
    for path in cases[0].given:
        read = [case.read.get(path) for case in cases]
        if all(value is None or (_is_number(value) and np.isfinite(value)) for value in read):
            columns[path] = read
        elif len(cases[0].given) > 1:
            columns[path] = [case.labels[path] for case in cases]
    return [
        {"value": str(case), **{path: column[at] for path, column in columns.items()}}
        | {"outcome": str(row.result.outcome), **row.result.values, "passed": row.passed, "verdict": row.verdict}
        for at, (case, row) in enumerate(zip(cases, rows, strict=True))
    ]


def _outputs(wanted: Sequence[str], results: Sequence[Result]) -> tuple[list[str], list[Note]]:
    """Names are known only once the studies have run, so a wrong one is a warning and loses no work."""
    known = {name: value for result in results for name, value in result.values.items()}
    usual = [name for name, value in known.items() if _is_number(value)][:_USUAL_OUTPUTS]
    unknown = [
        Note("warning", f"No result is named '{name}'. {suggest(name, known)}") for name in wanted if name not in known
    ]
    return [name for name in wanted if name in known] or usual, unknown


def _notes(cases: Sequence[Case], results: Sequence[Result]) -> Iterator[Note]:
    """Each note once. One that holds for some values only names them, or is dropped if it merely describes a method."""
    holders: dict[Note, list[str]] = {}
    for case, result in zip(cases, results, strict=True):
        for note in result.notes:
            holders.setdefault(note, []).append(str(case))
    ran, paths = sum(result.outcome is not Outcome.REFUSED for result in results), " and ".join(cases[0].given)
    for note, some in holders.items():
        if len(some) == (len(results) if note.kind == "warning" else ran):
            yield note
        elif note.kind != "method":
            yield Note(note.kind, f"With {paths} = {'; '.join(some[:10])}{'; ...' * (len(some) > 10)}: {note.text}")


def _figures(
    cases: Sequence[Case], cells: Sequence[dict[str, Any]], outputs: Sequence[str], *, is_grid: bool
) -> dict[str, "_Plot"]:
    """Only completed runs are plotted: the values of a failed analysis cover a part of it."""
    done = [at for at, cell in enumerate(cells) if cell["outcome"] == Outcome.COMPLETED]
    table, (first, *others) = Table.from_rows([cells[at] for at in done]), cases[0].given
    lines = [name for name in outputs if name in table and any(map(_is_number, table[name]))]
    if not lines:
        return {}
    if is_grid and others:
        labels = [cases[at].labels for at in done]
        families = [", ".join(f"{_words(path).lower()} {label[path]}" for path in others) for label in labels]
        plot = _Plot(table, first, lines[:1], [label[first] for label in labels], families)
    else:
        plot = _Plot(table, first, lines, table["value"], [""] * len(table))
    return {f"{heading(lines[0])} against {first}": plot}


def _words(path: str) -> str:
    return heading(path.removeprefix("system.").replace(".", ", "))


@dataclass(frozen=True)
class _Plot:
    """Against the input if that is a number, and otherwise against its values in the order given."""

    table: Table
    input: str
    outputs: list[str]
    labels: list[str]  # of each row along the axis
    families: list[str]  # the line to which each row belongs

    def __call__(self, ax: "Axes", units: Units) -> None:
        kinds, first = self.table.kinds, self.outputs[0]
        names = [name for name in self.outputs if name == first or kinds.get(name, name) == kinds.get(first)]
        numeric = self.input in self.table and all(map(_is_number, self.table[self.input]))
        ticks = list(dict.fromkeys(self.labels)) if any(self.families) else self.labels
        places = [ticks.index(label) for label in self.labels] if any(self.families) else range(len(ticks))
        x = self._shown(self.input, units) if numeric else np.array(places)
        lines = [(name, family) for name in names for family in dict.fromkeys(self.families)]
        for (name, family), marker in zip(lines, "os^dv" * len(lines), strict=False):
            rows = [at for at in np.argsort(x) if self.families[at] == family]
            label = family or (heading(name) if len(names) > 1 else None)
            ax.plot(x[rows], self._shown(name, units)[rows], marker=marker, ls="-" if numeric else "", label=label)
        if not numeric:
            ax.set_xticks(range(len(ticks)), [label[:30] for label in ticks], rotation=30, ha="right")
        titles = [(self.input, _words(self.input)), (first, heading(first))]
        finish(ax, *(kinds[name].label(words, units) if name in kinds else words for name, words in titles))

    def _shown(self, name: str, units: Units) -> Any:
        numbers, kind = np.array(self.table[name], float), self.table.kinds.get(name)
        return kind.display(numbers, units) if kind else numbers
