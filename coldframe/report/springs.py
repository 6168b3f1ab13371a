"""The folder of springs that `coldframe calibrate` fills."""

import csv
import hashlib
import io
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coldframe.errors import warn
from coldframe.report.files import as_csv, for_spreadsheets
from coldframe.report.folder import Folder, Update, numbered
from coldframe.results import Table

if TYPE_CHECKING:
    from coldframe.hysteresis.fitting.calibration import Calibration

_SPRING, _SUMMARY, _TESTS = ".spring.json", "summary.csv", ".coldframe-tests.json"


def identity(files: Sequence[Path], choices: Mapping[str, Any]) -> str:
    """Of a test: the contents of its files, and the choices that pick it out of them."""
    contents = sorted(hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
    return hashlib.sha256(json.dumps([contents, choices], sort_keys=True).encode()).hexdigest()


def save(folder: Folder, stem: str, test: str, fit: "Calibration", figure: bytes, row: dict[str, Any]) -> Path:
    """A spring with its figure, its tables and its row of the summary. It replaces only a fit of the same test."""
    with folder.update() as out:
        tests = _tests(out)
        name = next(name for name in numbered(stem, _SPRING) if _is_free(out, name, tests.get(name), test, fit))
        own = name.removesuffix(_SPRING)
        out.clear(own)
        out.write(f"{own}.png", figure, own)
        for key, table in {**fit.curves, "eeep": fit.tables["eeep"]}.items():
            out.write(f"{own}.{key}.csv", as_csv(table, fit.units), own)
        out.write(_TESTS, json.dumps({"format": 1, "tests": tests | {name: test}}))
        out.write(_SUMMARY, _summary(out, row | {"spring": name}))
        path = out.write(name, fit.saved.to_json(), own)
    if name != (first := next(numbered(stem, _SPRING))):
        warn(f"'{folder.path / first}' is not known to be of this test, so it stays, and this fit is '{name}'.")
    return path


def _tests(out: Update) -> dict[str, str]:
    """The identity of the test behind each spring."""
    with suppress(ValueError, LookupError, TypeError):
        return dict(json.loads(out.read(_TESTS) or b"")["tests"])
    return {}


def _is_free(out: Update, name: str, holder: str | None, test: str, fit: "Calibration") -> bool:
    """A spring whose test is not on record, as in a folder of the first release, gives way only to its equal."""
    present = [path.name for path in out.path.iterdir() if path.name.casefold() == name.casefold()]
    if present != [name]:
        return not present
    return holder == test or out.read(name) == fit.saved.to_json().encode()


def _summary(out: Update, row: dict[str, Any]) -> str:
    """A row for each spring that is still in the folder."""
    texts = ((out.read(_SUMMARY) or b"").decode("utf-8-sig"), as_csv(Table.from_rows([row]), "si").lstrip("\ufeff"))
    rows = {found["spring"]: found for text in texts for found in csv.DictReader(io.StringIO(text))}
    present = [found for name, found in rows.items() if name == row["spring"] or (out.path / name).is_file()]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for found in present for key in found)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(present)
    return for_spreadsheets(text.getvalue())
