"""The HTML report: what goes where. The templates say how it looks."""

import datetime
import html
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from coldframe.figures import Sketch, heading
from coldframe.report import inputs
from coldframe.report.contents import Contents, is_spring
from coldframe.report.pictures import Gallery
from coldframe.report.versions import versions
from coldframe.report.wording import ratio, typeset
from coldframe.results import Check, Draw, Note, Result, Table, Unchecked, as_text
from coldframe.units import Units

if TYPE_CHECKING:
    import jinja2

_MOST_ROWS = 120  # of a table on the page; its CSV has them all
_HALF_PAGE = 60  # characters
_MOST_LISTED = 20  # numbers in one value; results.json has them all
_MOST_IN_HEADLINE = 4
_ROUND_OFF = 1e-10  # of the largest number in a column
_CALCULATIONS = 3  # shown in full for each study: the worst check of each of the worst members


class Pages:
    """Renders a report, and its studies singly. A figure that they share is drawn once."""

    def __init__(self, units: Units) -> None:
        self.units, self.gallery = units, Gallery(units)

    def whole(self, report: Contents) -> str:
        kept = [(name, study.result) for name, study in report.kept.items()]
        return self._render(
            "page.html",
            report.results,
            report=report,
            notes=_notes([*_every(report.results), *kept]),
            inputs=inputs.listed(report.inputs, report.units),
            versions=versions(),
            today=datetime.date.today().isoformat(),
        )

    def section(self, name: str, result: Result) -> str:
        """A study with its model and its springs, for a later report to keep."""
        notes = _notes(_every({name: result})[1:])
        return self._render("section.html", {name: result}, name=name, result=result, notes=notes)

    def pointer(self, page: str) -> str:
        """In place of a section that was not stored."""
        return f'<p>Its values and figures are in <a href="{html.escape(page)}">the report of that run</a>.</p>'

    def _render(self, template: str, results: Mapping[str, Result], **context: Any) -> str:
        page = _Page(self.units, self.gallery)
        shared = {"page": page, "drawings": page.sketches(_every(results)), "springs": _springs(results)}
        return _environment(self.units).get_template(template).render(**shared, **context)


@cache
def _environment(units: Units) -> "jinja2.Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("coldframe.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(heading=heading, ratio=ratio, text=lambda value: typeset(as_text(value, units), units))
    environment.globals.update(is_spring=is_spring)
    return environment


def _every(results: Mapping[str, Result]) -> list[tuple[str, Result]]:
    return [pair for name, result in results.items() for pair in _with_parts(name, result)]


def _with_parts(name: str, result: Result) -> Iterator[tuple[str, Result]]:
    yield name, result
    for key, part in result.parts.items():
        yield from _with_parts(key if is_spring(part) else f"{name}, {key}", part)


def _springs(results: Mapping[str, Result]) -> list[tuple[str, Result, list[str]]]:
    """Each distinct spring once, with the studies that use it: two springs can have one name."""
    distinct: dict[str, tuple[str, Result, list[str]]] = {}
    for study, whole in results.items():
        for name, result in _with_parts(study, whole):
            if is_spring(result):
                distinct.setdefault(repr(result.to_dict("si")), (name, result, []))[2].append(study)
    return list(distinct.values())


def _notes(results: list[tuple[str, Result]]) -> dict[str, dict[Note, list[str]]]:
    """By kind: each note once, with the results that carry it."""
    notes: dict[str, dict[Note, list[str]]] = {"warning": {}, "unverified": {}, "assumption": {}, "method": {}}
    for name, result in results:
        for note in result.all_notes():
            if name not in (names := notes[note.kind].setdefault(note, [])):
                names.append(name)
    return notes


@dataclass
class _Page:
    """What the template calls while it is filled in."""

    units: Units
    gallery: Gallery
    _shown: set[str] = field(default_factory=set)
    _places: dict[str, str] = field(default_factory=dict)  # the heading under which a table first stands

    def values(self, result: Result) -> dict[str, str]:
        """By heading. Bounds that coincide say nothing."""
        return {
            heading(name): self._value(name, value)
            for name, value in result.values.items()
            if not (name.endswith("_bounds") and _is_pair(value) and value[0] == value[1])
        }

    def headline(self, result: Result) -> dict[str, str]:
        """The first two values that fit on a line."""
        plain = [(name, value) for name, value in result.values.items() if not isinstance(value, Mapping)]
        return {heading(name): self._value(name, value, _MOST_IN_HEADLINE) for name, value in plain[:2]}

    def _value(self, name: str, value: Any, most: int = _MOST_LISTED) -> str:
        if name.endswith(("_bounds", "_interval")) and _is_pair(value):
            return " to ".join(as_text(end, self.units) for end in value)
        if isinstance(value, Mapping):
            return as_text({str(key).replace("_", " "): item for key, item in value.items()}, self.units)
        if isinstance(value, list) and len(value) > most:
            numbers = [item for item in value if isinstance(item, float) and not math.isnan(item)]
            if numbers:
                return f"{len(numbers)} values, {self._value('_bounds', [min(numbers), max(numbers)])}"
        return as_text(value, self.units)

    def sketches(self, results: list[tuple[str, Result]]) -> dict[str, str]:
        """Each distinct drawing of a system once, under the names of the studies that use it."""
        users: dict[str, tuple[str, list[str]]] = {}
        for name, result in results:
            for caption, draw in result.figures.items():
                if isinstance(draw, Sketch):
                    users.setdefault(self.gallery.image(draw), (caption, []))[1].append(name)
        return {f"{caption} ({'; '.join(names)})": image for image, (caption, names) in users.items()}

    def images(self, figures: Mapping[str, Draw]) -> dict[str, str]:
        """Those not yet on the page: many checks share one section and its signature curve."""
        drawn = {caption: self.gallery.image(draw) for caption, draw in figures.items() if not isinstance(draw, Sketch)}
        fresh = {caption: image for caption, image in drawn.items() if image not in self._shown}
        self._shown.update(drawn.values())
        return fresh

    def tables(self, result: Result, place: str | None) -> tuple[dict[str, Any], dict[str, list[str]]]:
        """Those not yet on the page, and the names of the others by the heading that they stand under.

        A spring has no `place`, since its name need not be unique, and so shows all of its own.
        """
        fresh: dict[str, Any] = {}
        repeated: dict[str, list[str]] = {}
        for name, table in result.tables.items():
            if len(table):
                shown = self._table(table)
                first = self._places.setdefault(repr((name, shown)), place) if place else None
                if first is None or first == place:
                    fresh[name] = shown
                else:
                    repeated.setdefault(first, []).append(heading(name))
        return fresh, repeated

    def _table(self, table: Table) -> dict[str, Any]:
        columns = {name: _cells(name, cells) for name, cells in table.displayed(self.units).items()}
        columns = {name: cells for name, cells in columns.items() if set(map(str, cells)) - {"", "None", "nan"}}
        rows = list(zip(*columns.values(), strict=True))
        numeric = [all(isinstance(cell, int | float | None) for cell in cells) for cells in columns.values()]
        shown = rows[:_MOST_ROWS]
        width = max((sum(len(as_text(cell, self.units)) + 3 for cell in row) for row in shown), default=0)
        wide = len(columns) > 5 or width > _HALF_PAGE
        return {"headings": list(columns), "numeric": numeric, "rows": shown, "count": len(rows), "wide": wide}

    def tone(self, result: Result) -> str:
        """Only a pass that covers everything is green."""
        return "fail" if not result.passed else "pass" if result.checks and not result.unchecked else "partial"

    def unchecked(self, result: Result) -> list[list[Unchecked]]:
        """Gaps first, and together those that have one reason."""
        groups: dict[tuple[bool, str], list[Unchecked]] = {}
        for part in sorted(result.unchecked, key=lambda part: not part.gap)[:_MOST_ROWS]:
            groups.setdefault((part.gap, part.reason), []).append(part)
        return list(groups.values())

    def ranked(self, result: Result) -> list[Check]:
        return sorted(result.checks, key=lambda check: -check.ratio)[:_MOST_ROWS]

    def calculations(self, result: Result) -> list[Check]:
        """Those not yet on the page: like members, and like studies of one member, share a calculation."""
        worst: dict[str, Check] = {}
        for check in self.ranked(result):
            if check.steps:
                worst.setdefault(check.member, check)
        fresh = []
        for check in list(worst.values())[:_CALCULATIONS]:
            if (steps := repr(check.steps)) not in self._shown:
                self._shown.add(steps)
                fresh.append(check)
        return fresh


def _is_pair(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2


def _cells(column: str, cells: Sequence[Any]) -> list[Any]:
    """Round-off reads as zero, and a key such as `strength_damage` does not repeat its column's name."""
    noise = _ROUND_OFF * max(
        (abs(cell) for cell in cells if isinstance(cell, float) and math.isfinite(cell)), default=0
    )
    cells = [0.0 if isinstance(cell, float) and abs(cell) < noise else cell for cell in cells]
    return [cell.removesuffix(f"_{column}") if isinstance(cell, str) else cell for cell in cells]
