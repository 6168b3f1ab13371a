"""An analysis as an OpenSeesPy or a Tcl script that needs nothing of ours."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import coldframe
from coldframe.builders.commands import Analysis, Command
from coldframe.builders.driver import Driver
from coldframe.errors import InputError

_HERE = Path(__file__).parent
_WIDTH = 116
_NOT_IN_TCL = "elasticBeamColumnWarping"


def to_python(analysis: Analysis, title: str = "") -> str:
    carried = [(_HERE / name).read_text("utf-8").split('"""', 2)[2].strip() for name in ("opensees.py", "driver.py")]
    start = "ops = load()\ndriver = Driver(ops)"
    return "\n\n\n".join([_header(title), *carried, start, "\n".join(_python(_commands(analysis)))]) + "\n"


def to_tcl(analysis: Analysis, title: str = "") -> str:
    commands = _commands(analysis)
    if any(command.arguments[:1] == (_NOT_IN_TCL,) for command in commands):
        raise InputError(f"the OpenSees program has no `{_NOT_IN_TCL}`, which this model needs. Export it to Python.")
    procedures = (_HERE / "driver.tcl").read_text("utf-8").strip()
    return "\n\n".join([_header(title), procedures, "\n".join(_tcl(commands))]) + "\n"


def _commands(analysis: Analysis) -> Sequence[Command]:
    outputs = {re.sub(r"\W+", "_", name, flags=re.ASCII): signal for name, signal in analysis.outputs.items()}
    return Analysis(model=analysis.model, stages=analysis.stages, outputs=outputs).compile().commands


def _header(title: str) -> str:
    # The title comes last: on the first two lines Python would take "coding: ..." in it for the file's encoding.
    return (
        f"# Written by coldframe {coldframe.__version__}. Units are N, mm, s and rad, so masses are in tonnes.\n"
        "# The model follows the stepping procedures. The results are printed as CSV.\n"
        f"# {_comment(title)}"
    )


def _comment(text: str) -> str:
    """Text that cannot leave a comment: no line ends, and none of the characters that Tcl reads even there."""
    return re.sub(r"[^\w .,:/()+'=-]", " ", text, flags=re.ASCII).strip()


def _wrapped(line: str, continuation: str) -> str:
    lines = textwrap.wrap(line, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
    return f"{continuation}\n".join(lines)


def _python(commands: Sequence[Command]) -> Iterator[str]:
    for name, arguments, comment, body in commands:
        ours = hasattr(Driver, name)
        listed = ", ".join(f"*{item!r}" if isinstance(item, list) and not ours else repr(item) for item in arguments)
        line = _wrapped(f"{'driver' if ours else 'ops'}.{name}({listed})", "")
        yield line + (f"  # {_comment(comment)}" if comment else "")
        yield from _python(body)


def _word(value: Any) -> str:
    return "{" + " ".join(map(_word, value)) + "}" if isinstance(value, list) else str(value)


def _tcl(commands: Sequence[Command]) -> Iterator[str]:
    for name, arguments, comment, body in commands:
        line = _wrapped(" ".join([name, *map(_word, arguments)]), " \\")
        if name == "pattern" and arguments[0] == "Plain":
            yield from (f"set pattern {arguments[1]}", f"{line} {{", *(f"    {load}" for load in _tcl(body)), "}")
        else:
            yield line + (f"  ;# {_comment(comment)}" if comment else "")
