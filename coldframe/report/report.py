"""The results of a run, and the files that hold them."""

import html
import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from coldframe import atomic
from coldframe.errors import warn
from coldframe.report import inputs
from coldframe.report.contents import Contents, is_spring
from coldframe.report.earlier import FORMAT, PAGE, RESULTS, STUDIES, Earlier, group, studies_file
from coldframe.report.files import as_csv
from coldframe.report.folder import Folder
from coldframe.report.page import Pages
from coldframe.report.versions import versions
from coldframe.results import Result, Table
from coldframe.units import Units


class Report(Contents):
    """Results by the name of their study: `report["push"].peak_base_shear`.

    >>> import coldframe as cf
    >>> from coldframe.results import Check
    >>> bending = Check(member="stud", limit_state="bending", clause="F3", demand=8.0, capacity=10.0, basis="LRFD")
    >>> report = cf.Report({"stud": cf.Result(checks=(bending,)), "modes": cf.Result()}, title="Shed")
    >>> report.verdict
    'Checked in part: 1 check passes on LRFD. Nothing was checked in: modes.'
    >>> report.to_dict()["studies"]["stud"]["checks"][0]["ratio"]
    0.8
    """

    def __getitem__(self, name: str) -> Result:
        return self.results[name]

    def to_dict(self) -> dict[str, Any]:
        """What `results.json` holds."""
        listed = inputs.listed(self.inputs, self.units)
        return {
            "format": FORMAT,
            "title": self.title,
            "units": self.units,
            "passed": self.passed,
            "verdict": self.verdict,
            "interrupted": bool(self.unfinished),
            "not_run": self.not_run,
            "kept": {name: {"date": kept.date, "versions": kept.versions} for name, kept in self.kept.items()},
            "studies": {
                name: self.kept[name].record if name in self.kept else result.to_dict(self.units)
                for name, result in self.every_result.items()
            },
            "warnings": list(self.warnings),
            "inputs": {name: {row.key: row.value for row in rows} for name, rows in listed.items()},
            "versions": dict(versions()),
        }

    def to_html(self) -> str:
        """One page that needs no other file and no network."""
        return Pages(self.units).whole(self)

    def write(self, folder: Path | str) -> Path:
        """Write `results.json`, a CSV for each curve and table, and `report.html`, whose path is returned.

        The folder's other studies are kept if their inputs are unchanged, and otherwise moved to `earlier-N` in it.
        """
        return self.merge_into(folder)[0]

    def merge_into(self, folder: Path | str) -> tuple[Path, "Report"]:
        """As `write`, but also gives the report as written, with the studies that were kept."""
        pages = Pages(self.units)
        sections = {name: pages.section(name, self[name]) for name in self.results if name in self.studies}
        with Folder(folder).update() as out:
            earlier = Earlier(out, self)
            kept, displaced = earlier.kept, earlier.displaced
            if displaced or not all(study.section for study in kept.values()):
                archive = earlier.archive()
                pointer = pages.pointer(f"{archive.name}/{PAGE}")
                kept = {name: replace(study, section=study.section or pointer) for name, study in kept.items()}
            whole = replace(self, kept={name: kept[name] for name in self.studies if name in kept})
            for study in set(earlier.names) - set(kept):
                out.clear(group(study))
            for study, result in self.results.items():
                for name, table in _tables(study, result):
                    out.write(out.unused(name, ".csv"), as_csv(table, self.units), group(study))
            out.write(STUDIES, studies_file(whole, sections, out.path))
            page = out.write(PAGE, pages.whole(whole))
            out.write(RESULTS, json.dumps(whole.to_dict(), indent=1, allow_nan=False))
        if displaced:
            names = ", ".join(displaced)
            warn(f"the earlier results of {names} do not belong with this run's, and are now in '{archive}'.")
        return page, whole

    def __repr__(self) -> str:
        lines = (f"  {name}: {result.verdict}" for name, result in self.every_result.items())
        return "\n".join([self.title, *lines, self.verdict])

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(self.verdict)}</p>" + "".join(result._repr_html_() for result in self.results.values())


def write_report(result: Result, path: Path | str, *, units: Units | None = None) -> Path:
    """One result's report: the page alone if `path` ends in .html, or else a folder with its files too."""
    name = result.title or "result"
    report = Report({name: result}, title=name, units=units or result.units)
    is_page = Path(path).suffix.lower() in (".html", ".htm")
    return atomic.write(path, report.to_html()) if is_page else report.write(path)


def _tables(prefix: str, result: Result) -> Iterator[tuple[str, Table]]:
    for name, table in {**result.curves, **result.tables}.items():
        yield f"{prefix}-{name}", table
    if result.checks:
        yield f"{prefix}-checks", result.check_table()
    if result.unchecked:
        yield f"{prefix}-unchecked", Table.from_rows([part.row() for part in result.unchecked])
    for name, part in result.parts.items():
        if not is_spring(part):
            yield from _tables(f"{prefix}-{name}", part)
