"""What a results folder holds from earlier runs, and which of it still stands."""

import datetime
import json
import math
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from coldframe.errors import ColdframeError
from coldframe.inputs import Spec
from coldframe.report import inputs
from coldframe.report.contents import Contents, Kept
from coldframe.report.folder import Update
from coldframe.report.versions import versions
from coldframe.results import Check, Note, Outcome, Result, Unchecked

FORMAT = 1  # of results.json, and of the file beside it from which a later run takes over its studies
RESULTS, PAGE, STUDIES = "results.json", "report.html", ".coldframe-studies.json"
_MALFORMED = (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError)
_NO_ANSWER = (Outcome.CRASHED, Outcome.TIMED_OUT, Outcome.REFUSED)
_UNLISTED = Unchecked(
    member="other parts",
    limit_state="any",
    reason="The coldframe that made this result did not list what it left unchecked. Run the study again.",
)


def group(study: str) -> str:
    """Of a study's files, in the folder's manifest."""
    return f"study {study}"


class Earlier:
    """The studies of a folder, set against the report that is about to go there."""

    def __init__(self, update: Update, report: Contents) -> None:
        self.update, self.report = update, report
        self.results, self.beside = self._read(RESULTS), self._read(STUDIES)
        grouped = (entry.group for entry in update.listed.values() if entry.group.startswith(group("")))
        self.names = list(dict.fromkeys([*self.results["studies"], *(g.removeprefix(group("")) for g in grouped)]))
        self.kept: dict[str, Kept] = {}
        if self._is_same_model():
            for name in self.results["studies"].keys() & (report.studies.keys() - report.results.keys()):
                with suppress(*_MALFORMED):
                    if self._stands(name):
                        self.kept[name] = self._kept(name)

    @property
    def displaced(self) -> list[str]:
        """The studies that are neither kept nor run again, or whose answer a run that gave none would replace."""
        again = self.report.results if self._is_same_model() else {}
        replaced = [name for name in again if again[name].outcome not in _NO_ANSWER or not self._has_answer(name)]
        return [name for name in self.names if name not in self.kept and name not in replaced]

    def archive(self) -> Path:
        files = (name for name, entry in self.update.listed.items() if entry.group.startswith(group("")))
        return self.update.archive([*files, PAGE, RESULTS])

    def _has_answer(self, name: str) -> bool:
        with suppress(*_MALFORMED):
            return self.results["studies"][name]["outcome"] not in _NO_ANSWER
        return True

    def _read(self, name: str) -> dict[str, Any]:
        """A file that was edited is not believed. One that was copied here without the manifest is."""
        with suppress(*_MALFORMED):
            data = self.update.read(name) if name in self.update.listed else (self.update.path / name).read_bytes()
            found: dict[str, Any] = json.loads(data or b"")
            if found["format"] == FORMAT and isinstance(found["studies"], dict):
                return found
        return {"studies": {}}

    def _is_same_model(self) -> bool:
        """By its file, unless that is no longer where it was; then, as for a report made in Python, by its title."""
        with suppress(*_MALFORMED):
            if self.report.source:
                return bool((self.update.path.resolve() / self.beside["model"]).samefile(self.report.source))
        return bool(self.results.get("title", self.report.title) == self.report.title)

    def _stands(self, name: str) -> bool:
        """Another release may have other keys, and so another fingerprint for the same inputs."""
        study, known = self.report.studies[name], self.beside["studies"].get(name)
        if self.results["units"] != self.report.units:
            return False
        if known and known["fingerprint"] and known["fingerprint"] == _fingerprint(study):
            return True
        is_of_this_release = known and known["versions"]["coldframe"] == versions()["coldframe"]
        return not is_of_this_release and self._has_same_inputs(f"studies.{name}")

    def _has_same_inputs(self, entry: str) -> bool:
        """By the inputs that results.json lists. A key that is new since then must be at its default."""
        used = inputs.used_by(entry, self.report.inputs)
        if any(inputs.names_files(spec) for spec in used.values()):  # whose contents the list does not show
            return False
        for name, rows in inputs.listed(used, self.report.units).items():
            # The first release also listed the empty keys of a motion in a pair.
            then = {key: re.sub(r" \w+=None", "", text) for key, text in self.results["inputs"][name].items()}
            if then != {row.key: row.value for row in rows if row.key in then or not row.default}:
                return False
        return True

    def _kept(self, name: str) -> Kept:
        record, known = self.results["studies"][name], self.beside["studies"].get(name)
        written = datetime.date.fromtimestamp((self.update.path / RESULTS).stat().st_mtime)
        known = known or {"section": "", "date": written.isoformat(), "versions": self.results["versions"]}
        return Kept(
            record=record,
            result=replace(_result(record), title=getattr(self.report.studies[name], "title", "")),
            section=known["section"],
            fingerprint=_fingerprint(self.report.studies[name]),
            date=known["date"],
            versions=known["versions"],
        )


def studies_file(report: Contents, sections: Mapping[str, str], folder: Path) -> str:
    """What a later run needs in order to keep this report's studies."""
    studies = {
        name: {key: getattr(kept, key) for key in ("fingerprint", "date", "versions", "section")}
        for name, kept in report.kept.items()
    }
    made = {"date": datetime.date.today().isoformat(), "versions": versions()}
    for name, section in sections.items():
        studies[name] = {"fingerprint": _fingerprint(report.studies[name]), **made, "section": section}
    model = report.source and str(report.source)
    with suppress(ValueError):  # on another drive
        model = model and Path(os.path.relpath(model, folder.resolve())).as_posix()
    return json.dumps({"format": FORMAT, "model": model, "studies": studies})


def _fingerprint(study: Spec) -> str:
    """Empty for inputs that have none, such as a class of the user's that holds a function."""
    with suppress(ColdframeError, *_MALFORMED):
        return study.fingerprint()
    return ""


def _result(record: Mapping[str, Any]) -> Result:
    """Enough of a stored result to give its verdict."""
    checks = tuple(
        Check(
            **{key: row[key] for key in ("member", "limit_state", "clause", "basis")},
            demand=math.nan if row["demand"] is None else row["demand"],
            capacity=row["capacity"] or 0.0,
        )
        for row in record["checks"]
    )
    parts = [Unchecked(**{key: row[key] for key in vars(_UNLISTED)}) for row in record.get("unchecked", ())]
    return Result(
        outcome=Outcome(record["outcome"]),
        checks=checks,
        unchecked=(_UNLISTED,) if checks and "unchecked" not in record else tuple(parts),
        notes=tuple(Note(note["kind"], note["text"]) for note in record["notes"]),
    )
