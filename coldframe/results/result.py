"""What a study or a calculation found."""

import html
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from coldframe.errors import InputError, suggest
from coldframe.results.checks import Check, Draw, Note, Unchecked, once_each, verdict
from coldframe.results.table import Table, as_json, as_text
from coldframe.units import Units, unit_system

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
else:
    Axes = Any  # so that `typing.get_type_hints` reads a result's class without matplotlib

Item = TypeVar("Item")


class Outcome(StrEnum):
    """How an analysis ended. A failed solve is not a collapse.

    >>> import coldframe as cf
    >>> cf.Outcome.NOT_CONVERGED == "not-converged"
    True
    """

    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    NOT_CONVERGED = "not-converged"
    CRASHED = "crashed"
    TIMED_OUT = "timed-out"
    REFUSED = "refused"  # never run: one study's input proved bad while others went on


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """What a study or a calculation found.

    Values and the columns of curves are also attributes (`result.peak_base_shear`, `result.displacement`), in N, mm
    and s. A value with a unit is a `Quantity`, so `result.peak_base_shear.to("kip")` converts it, and a
    column converts likewise.

    >>> import coldframe as cf
    >>> result = cf.Result(title="Ours", values={"drift": 0.012})
    >>> result.drift, result.verdict
    (0.012, 'completed, with nothing checked')
    """

    title: str = ""
    outcome: Outcome = Outcome.COMPLETED
    values: Mapping[str, Any] = field(default_factory=dict)
    curves: Mapping[str, Table] = field(default_factory=dict)  # long; written as CSV
    tables: Mapping[str, Table] = field(default_factory=dict)  # short; shown in the report too
    figures: Mapping[str, Draw] = field(default_factory=dict)  # by caption
    checks: tuple[Check, ...] = ()
    unchecked: tuple[Unchecked, ...] = ()
    notes: tuple[Note, ...] = ()
    parts: Mapping[str, "Result"] = field(default_factory=dict)  # results that this one rests on, such as a fit
    log: str = ""  # what OpenSees printed, when a run failed
    units: Units = "si"  # of tables, plots and text, unless a call asks for others

    def _look_up(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self.values:
            return self.values[name]
        for curve in self.curves.values():
            if name in curve:
                return curve[name]
        raise AttributeError(f"this {self.outcome} result has no '{name}'. {suggest(name, self._names())}")

    def _names(self) -> list[str]:
        return [*self.values, *(name for curve in self.curves.values() for name in curve.columns)]

    if not TYPE_CHECKING:  # which accept only declared names, and so catch a misspelt one

        def __getattr__(self, name: str) -> Any:
            return self._look_up(name)

    def __dir__(self) -> Iterable[str]:
        """What this result holds, and not what a result of its class might."""
        return {*dir(Result), *vars(self), *filter(str.isidentifier, self._names())}

    def __or__(self, other: "Result") -> Self:
        """This result with everything of another added. The first outcome that is not `completed` stands."""
        merged: dict[str, Any] = {
            name: {**getattr(self, name), **getattr(other, name)}
            for name in ("values", "curves", "tables", "figures", "parts")
        }
        return replace(
            self,
            **merged,
            title=self.title or other.title,
            outcome=other.outcome if self.outcome is Outcome.COMPLETED else self.outcome,
            checks=self.checks + other.checks,
            unchecked=once_each(self.unchecked + other.unchecked),
            notes=tuple(dict.fromkeys(self.notes + other.notes)),
            log=self.log or other.log,
        )

    @property
    def passed(self) -> bool:
        """Whether the analysis completed, every check holds, and the load path has no gap."""
        is_whole = self.outcome is Outcome.COMPLETED and not any(part.gap for part in self.unchecked)
        return is_whole and all(check.passed for check in self.checks)

    @property
    def verdict(self) -> str:
        """In one line: how the checks came out, their basis, and what was not checked."""
        return verdict(self.checks, self.unchecked) if self.outcome is Outcome.COMPLETED else str(self.outcome)

    def all_notes(self) -> list[Note]:
        """The notes of this result and its checks, once each, the gravest first."""
        notes = dict.fromkeys([*self.notes, *(note for check in self.checks for note in check.notes)])
        return sorted(notes, key=lambda note: ("warning", "unverified", "assumption", "method").index(note.kind))

    def check_table(self) -> Table:
        """A row for each check. Where forces and moments are mixed, each unit has columns of numbers too."""
        table = Table.from_rows([check.row() for check in self.checks])
        table.by_unit = ("demand", "capacity")
        return table

    def to_frame(self, name: str | None = None, *, units: Units | None = None) -> "pd.DataFrame":
        """A curve or table by name, or "checks", "unchecked" or "values"; by default the main one, with its units."""
        tables = {**self.curves, **self.tables, "values": Table.from_rows([self.values])}
        tables["checks"] = self.check_table()
        tables["unchecked"] = Table.from_rows([part.row() for part in self.unchecked])
        return _pick(tables, name, "table").to_frame(units or self.units)

    def plot(
        self, ax: "Axes | str | None" = None, name: str | None = None, *, units: Units | None = None, **keywords: Any
    ) -> "Axes":
        """Draw a figure by name; by default the main one. On axes that already hold a plot, it takes that one's units.

        Keywords are matplotlib's, for the lines (`color`, `label`), the axes (`title`, `xlim`) or a new `figsize`.
        """
        from coldframe.results.plotting import plot

        if isinstance(ax, str):
            ax, name = None, ax
        return plot(_pick(self.figures, name, "figure"), ax, units and unit_system(units), self.units, keywords)

    def report(self, path: Path | str = "report.html", *, units: Units | None = None) -> Path:
        """Write this result's page to a path that ends in .html, or the page, JSON and CSV files to a folder."""
        from coldframe.report.report import write_report

        return write_report(self, path, units=unit_system(units or self.units))

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        """As `results.json` holds it: in kip, inch, second or kN, millimetre, second."""
        units = unit_system(units or self.units)
        whole = {"outcome": str(self.outcome), "passed": self.passed, "verdict": self.verdict, **self.values}
        whole["checks"] = [{**check.row(), "passed": bool(check.passed)} for check in self.checks]
        whole["unchecked"] = [part.row() for part in self.unchecked]
        whole["notes"] = [vars(note) for note in self.all_notes()]
        parts = {name: part.to_dict(units) for name, part in self.parts.items()}
        return {**as_json(whole, units), **({"parts": parts} if parts else {})}

    def _lines(self) -> list[tuple[str, str]]:
        lines = [(name, as_text(value, self.units)) for name, value in self.values.items()]
        if worst := max(self.checks, key=lambda check: check.ratio, default=None):
            lines.append(("governing check", f"{worst.member}, {worst.limit_state}: ratio {worst.ratio:.2f}"))
        if self.checks or self.unchecked:
            lines.append(("verdict", self.verdict))
        return lines + [(note.kind, note.text) for note in self.all_notes()]

    def __repr__(self) -> str:
        return "\n".join([f"{self.title}: {self.outcome}", *(f"  {name}: {text}" for name, text in self._lines())])

    def _repr_html_(self) -> str:
        cell = '<td style="text-align:left">{}</td>'.format
        rows = "".join(f"<tr>{cell(html.escape(name))}{cell(html.escape(text))}</tr>" for name, text in self._lines())
        return f"<table><caption>{html.escape(self.title)}: {self.outcome}</caption>{rows}</table>"


def _pick(items: Mapping[str, Item], name: str | None, noun: str) -> Item:
    if name is None and items:
        return next(iter(items.values()))
    if name is None or name not in items:
        raise InputError(f"this result has no {noun}{f' {name!r}' if name else ''}. {suggest(name or '', items)}")
    return items[name]
