"""Reading a model file: every entry is validated, names are resolved, and all problems are listed at once."""

import re
import tomllib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import pydantic

from coldframe.errors import ColdframeWarning, InputError, suggest, warn
from coldframe.families import Family, namespace
from coldframe.inputs import AlreadyReported, Spec, base_folder, dotted, problems
from coldframe.project.kinds import FAMILIES
from coldframe.project.project import Project
from coldframe.records.tables.text import read_text

FORMAT = 1
LARGEST_FILE = 2_000_000  # bytes
MOST_ENTRIES = 2_000

Place = tuple[int | str, ...]


class Header(Spec):
    """The keys at the top of a model file."""

    format: int = FORMAT
    """The version of the model file's format."""
    title: Annotated[str, pydantic.Field(max_length=500)] = ""
    """The report's heading; by default the file's name."""
    units: Literal["us", "si"] = "si"
    """The units of the results. Each input carries its own."""

    @pydantic.field_validator("format")
    @classmethod
    def _known(cls, version: int) -> int:
        if version != FORMAT:
            raise InputError(f"this coldframe reads format {FORMAT}, not {version}. Upgrade it, or correct the number.")
        return version


def load(path: Path | str) -> Project:
    """Read a model file. An `InputError` lists each of its problems with the line, the key, the cause and the fix."""
    path = Path(path)
    text = read_text(path, limit=LARGEST_FILE)
    # Text pasted from a web page has no-break spaces, which TOML takes only inside quotes.
    text = re.sub(r"""("[^"\n]*"|'[^'\n]*')|\u00a0""", lambda found: found[1] or " ", text)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_problem(error, text)).at(path) from None
    if not document:
        raise InputError("the file holds no model. Start from one that `coldframe new` prints.").at(path)
    return _Reader(path, text, document).project()


def _syntax_problem(error: Exception, text: str) -> str:
    if not (number := re.search(r"at line (\d+)", str(error))):
        return f"this is not valid TOML: {str(error)[:200]}. Look for a bracket or a quote that is not closed."
    line = text.split("\n")[int(number[1]) - 1].strip()[:200]
    hints = {
        "[“”‘’]": 'Use straight quotes (").',
        r"""\d"["\]]|\d'-?\d+\"""": 'Write feet and inches as "4\'-6\\"" or "4 ft 6 in".',
        r'=\s*"[^"]*\\': "In a path, use / or put it in single quotes.",
        r"=\s*(True|False|TRUE|FALSE)": "Write true and false in lower case.",
        r"=\s*[-\d./]+\s*[A-Za-z'%]": 'Put a quantity in quotes, as in "4 ft".',
        r"=\s*[A-Za-z#]": "Put text in quotes.",
    }
    hint = next((hint for pattern, hint in hints.items() if re.search(pattern, line)), "")
    return f"this is not valid TOML: {error}, in `{line}`. {hint}".rstrip()


class _Reader:
    def __init__(self, path: Path, text: str, document: dict[str, Any]) -> None:
        self.path, self.lines, self.document = path, text.split("\n"), document
        self.entries: dict[tuple[str, str], Family | None] = {}  # None where it has problems
        self.reading: list[tuple[str, str]] = []
        self.problems: list[tuple[Place, str]] = []
        self.warnings: list[str] = []

    def project(self) -> Project:
        named = [(table, name) for table in FAMILIES for name in self.names(table)]
        if len(named) > MOST_ENTRIES:
            raise InputError(f"there are {len(named):,} entries, and the limit is {MOST_ENTRIES:,}.").at(self.path)
        header = self._header()
        tokens = namespace.set(self), base_folder.set(self.path.resolve().parent)
        try:
            for key in named:
                self._read(*key)
        finally:
            namespace.reset(tokens[0])
            base_folder.reset(tokens[1])
        if self.problems:
            located = sorted(
                ((self._line(place), place, text) for place, text in self.problems[:200]), key=lambda p: p[0]
            )
            raise InputError(*(f"{self.path}:{line}: {dotted(place)}: {text}" for line, place, text in located))
        for message in self.warnings:
            warn(f"{self.path}: {message}")
        entries = {f"{table}.{name}": entry for table, name in named if (entry := self.entries[table, name])}
        title, source = header.title or self.path.stem, self.path.resolve()
        return Project(entries=entries, title=title, units=header.units, warnings=tuple(self.warnings), source=source)

    def names(self, table: str) -> Iterable[str]:
        entries = self.document.get(table)
        return entries if isinstance(entries, dict) else ()

    def entry(self, table: str, name: str) -> Family:
        if (table, name) in self.reading:
            raise InputError(f"'{name}' would contain itself. Name another entry.")
        if len(self.reading) > 20:
            raise InputError("names refer to one another more than 20 deep.")
        if (found := self._read(table, name)) is None:
            raise AlreadyReported
        return found

    def _header(self) -> Header:
        for key, value in self.document.items():
            if key in FAMILIES and not isinstance(value, dict):
                self.problems.append(((key,), f"each entry needs a name, as in [{key}.first]."))
            elif key not in (known := [*Header.model_fields, *FAMILIES]):
                self.problems.append(((key,), f"unknown key. {suggest(key, known)}"))
        with self._collecting(()):
            return Header.model_validate({k: v for k, v in self.document.items() if k in Header.model_fields})
        return Header()

    def _read(self, table: str, name: str) -> Family | None:
        key = table, name
        if key not in self.entries:
            self.entries[key] = None
            self.reading.append(key)
            with self._collecting(key):
                self.entries[key] = FAMILIES[table].model_validate(self.document[table][name])
            self.reading.pop()
        return self.entries[key]

    @contextmanager
    def _collecting(self, place: Place) -> Iterator[None]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ColdframeWarning)
            try:
                yield
            except pydantic.ValidationError as error:
                self.problems += [((*place, *inner), text) for inner, text in problems(error)]
        ours = (warning.message for warning in caught if warning.category is ColdframeWarning)
        self.warnings += dict.fromkeys(f"{dotted(place)}: {message}" for message in ours)

    def _line(self, place: Place) -> int:
        """The line of the deepest key of a place that can be found. The TOML parser keeps no positions."""
        keys = [re.escape(key) for key in place if isinstance(key, str)]
        found = self._search(r"\s*\[+\s*" + r"\s*\.\s*".join(f"[\"']?{key}[\"']?" for key in keys[:2]) + r"\s*[].]", 0)
        inner = place if found is None else place[2:]
        line, skip = found or 0, 0
        for key in inner:
            if isinstance(key, int):
                skip = key
                continue
            pattern = rf"(?:[^#]*[\s{{,.\[])?[\"']?{re.escape(key)}[\"']?\s*[=\]]"
            matches = [number for number in self._entry_lines(line, place) if re.match(pattern, self.lines[number])]
            line, skip = matches[min(skip, len(matches) - 1)] if matches else line, 0
        return line + 1

    def _search(self, pattern: str, start: int) -> int | None:
        return next((n for n in range(start, len(self.lines)) if re.match(pattern, self.lines[n])), None)

    def _entry_lines(self, start: int, place: Place) -> range:
        """From a line to the next table that is not part of the same entry."""
        other = rf"\s*\[+(?!\[|{re.escape(dotted(place[:2]))}\.)\w"
        return range(start, self._search(other, start + 1) or len(self.lines))
