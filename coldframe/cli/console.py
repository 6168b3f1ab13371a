"""What the commands print: results to standard output; progress, warnings and errors to standard error."""

import codecs
import json
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from coldframe.results import Note, Result, Table, Unchecked
    from coldframe.units import Units

FAILED, BAD_INPUT = 1, 2
_LONGEST_VALUE = 300  # characters; files and JSON hold the whole
_MOST_LISTED = 12  # kinds of unchecked part
_SIGNS = {
    "−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "±": "+/-",
    "√": "sqrt", "∞": "inf", "°": " deg", "′": "'", "″": '"', "‘": "'", "’": "'", "“": '"', "”": '"', "…": "...",
    "→": "->", "½": "1/2", "¼": "1/4", "¾": "3/4", "§": "section ",
}  # fmt: skip


class UnitSystem(StrEnum):
    US = "us"
    SI = "si"

    @property
    def units(self) -> "Units":
        return self.value


JsonOption = Annotated[
    bool, typer.Option("--json", help="Print one JSON object on a line for each input, and nothing else.")
]
UnitsOption = Annotated[UnitSystem, typer.Option(case_sensitive=False, help="The units of the results.")]


def _spelled(error: UnicodeError) -> tuple[str, int]:
    """What a console's encoding lacks, in words: "phi" for φ."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    plain = unicodedata.normalize("NFKD", character)[0]
    name = unicodedata.name(plain, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1].lower().replace("lamda", "lambda")
        return letter.capitalize() if "CAPITAL" in name else letter
    if plain.isascii():
        return "^" * unicodedata.name(character, "").startswith("SUPERSCRIPT") + plain
    return "" if unicodedata.combining(character) else character.encode("ascii", "backslashreplace").decode()


codecs.register_error("spelled", _spelled)


def say(text: str, *, aside: bool = False) -> None:
    """Print a line that any terminal can show. Control characters from a user's file are dropped."""
    stream = sys.stderr if aside else sys.stdout
    text = "".join(character for character in text if character.isprintable() or character == "\n")
    print(text.encode(stream.encoding or "utf-8", "spelled").decode(stream.encoding or "utf-8"), file=stream)


def complain(error: Exception) -> None:
    for problem in getattr(error, "problems", [str(error)]):
        say(f"error: {problem}", aside=True)


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {message}", aside=True)


def print_json(record: dict[str, Any]) -> None:
    print(json.dumps(record, allow_nan=False), flush=True)


def print_table(table: "Table", units: "Units") -> None:
    from coldframe.results import as_text

    columns = [[name, *(as_text(cell, units) for cell in cells)] for name, cells in table.displayed(units).items()]
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        say("  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_result(result: "Result", units: "Units") -> None:
    """The values, the governing check of each member, and what was not checked."""
    from coldframe.report.wording import ratio
    from coldframe.results import Table, as_text

    width = max(map(len, result.values), default=0)
    for name, value in result.values.items():
        say(f"  {name.ljust(width)}  {textwrap.shorten(as_text(value, units), _LONGEST_VALUE, placeholder=' ...')}")
    governing = {check.member: check for check in sorted(result.checks, key=lambda check: check.ratio)}
    worst = sorted(governing.values(), key=lambda check: -check.ratio)[:8]
    keys = ("member", "limit_state", "demand", "capacity")
    rows = [{**{key: getattr(check, key) for key in keys}, "ratio": ratio(check)} for check in worst]
    print_table(Table.from_rows(rows), units)
    _print_unchecked(result.unchecked, units)


def _print_unchecked(parts: Iterable["Unchecked"], units: "Units") -> None:
    """Gaps first. Like parts, such as the anchors of every wall, stand behind the one with the greatest demand."""
    from coldframe.results import as_text

    alike: dict[tuple[object, ...], list[Unchecked]] = {}
    for part in sorted(parts, key=lambda part: not part.gap):
        alike.setdefault((part.gap, part.member.rpartition(", ")[2], part.limit_state, part.reason), []).append(part)
    for group in list(alike.values())[:_MOST_LISTED]:
        part = max(group, key=lambda part: abs(part.demand or 0))
        others = f" (and {len(group) - 1} like it)" if len(group) > 1 else ""
        demand = "" if part.demand is None else f", demand {as_text(part.demand, units)}"
        lead = "GAP IN THE LOAD PATH" if part.gap else "not checked"
        say(f"  {lead}: {part.member}{others}, {part.limit_state}{demand}. {part.reason}")
    if len(alike) > _MOST_LISTED:
        say(f"  not checked: {len(alike) - _MOST_LISTED} more, which the report lists.")


def print_cautions(result: "Result", prefix: str = "", already_said: Container["Note"] = ()) -> None:
    for note in result.all_notes():
        if note.kind in ("warning", "unverified") and note not in already_said:
            say(f"{note.kind}: {prefix}{note.text}", aside=True)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar with the time left, on a terminal only. Call what it yields with the count done and the total."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False) as bar:
        task = bar.add_task(escape(description), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
