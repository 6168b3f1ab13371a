"""Reading a material's arguments from a line of Tcl or OpenSeesPy, as people paste it. Nothing is evaluated."""

import re
import unicodedata

from coldframe.errors import InputError

_LONGEST = 100_000
_ASSIGNMENT = re.compile(r"\s*(?:set\s+(\w+)\s|(\w+)\s*=(?!=))(.*)", re.S)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.I)
_NAME = re.compile(r"(-?)[*+]?(\$?)([A-Za-z_]\w*)")
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2018\u2019\u201c\u201d\ufeff", "--''\"\" ")
Names = dict[str, list[str]]


def arguments(text: str, material: str, words: tuple[str, ...]) -> tuple[list[float | str], bool]:
    """What follows a material's type, less any tag; and whether a command showed that there was a tag.

    `words` are the arguments that are not numbers. A name stands for the plain numbers that an earlier line gave it.
    """
    text = _plain(text)
    found = list(re.finditer(rf"(uniaxialMaterial[\s(\"']+)?(?<![\w$]){material}\b", text, re.I))
    commands = re.findall(r"uniaxialMaterial[\s(\"']+(\w+)", text, re.I)
    if len(commands) > 1:
        advice = " Give MinMax's limit as the spring's `fails_at`." if "minmax" in map(str.lower, commands) else ""
        raise InputError(f"this text defines {len(commands)} materials. Paste the one {material} line.{advice}")
    if commands and commands[0].lower() != material.lower():
        raise InputError(f"this line defines a {commands[0][:40]} material, not {material}.")
    start = next((match for match in found if match[1]), found[0] if found else None)
    names = _names(text[: start.start()]) if start else {}
    tokens = _tokens(text[start.end() :] if start else text)
    has_tag = bool(commands) and bool(tokens) and not tokens[0].startswith("*")
    return [value for token in tokens[has_tag:] for value in _values(token, names, words)], has_tag


def _plain(text: str) -> str:
    """Without comments, prompts, continuation marks and a word processor's typography."""
    if len(text) > _LONGEST:
        raise InputError("this text is too long to be one material. Paste its line alone.")
    text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    text = re.sub(r"^[ \t]*(>>>|\.\.\.|OpenSees ?>)|#.*", "", "\n".join(text.splitlines()), flags=re.M)
    return re.sub(r"\$\{(\w+)\}", r"$\1", re.sub(r"\\[ \t]*(\n|$)|\\(?=\s)", " ", text))


def _tokens(text: str) -> list[str]:
    if command := re.search(r"\[\s*(expr|lindex)\b[^\]]{0,40}\]?", text):
        raise InputError(f"{command[0]} is not evaluated. Put its number in its place.")
    return [token for token in re.split(r"""(?:\*\[|\{\*\}|\[list\s|[\s,;()\[\]{}"'])+""", text) if token]


def _names(text: str) -> Names:
    """What the earlier lines assign. A name that any other statement touches is no longer known."""
    names: Names = {}
    for statement in re.split(r"[\n;]", re.sub(r",\s*\n", ",", text)):
        if assignment := _ASSIGNMENT.fullmatch(statement):
            name = assignment[1] or assignment[2]
            try:
                names[name] = [value for token in _tokens(assignment[3]) for value in _resolved(token, names)]
            except InputError:
                names.pop(name, None)
        else:
            names = {name: values for name, values in names.items() if name not in re.findall(r"\w+", statement)}
    return names


def _resolved(token: str, names: Names) -> list[str]:
    name = _NAME.fullmatch(token)
    if name and name[3] in names and not name[1]:
        return names[name[3]]
    if name and len(known := names.get(name[3], [])) == 1 and _NUMBER.fullmatch(known[0]):
        return [repr(-float(known[0]))]
    return [token]


def _values(token: str, names: Names, words: tuple[str, ...]) -> list[float | str]:
    values: list[float | str] = []
    for value in _resolved(token, names):
        if _NUMBER.fullmatch(value):
            values.append(float(value))
        elif value.lower() in words:
            values.append(value)
        elif name := _NAME.fullmatch(value):
            raise InputError(
                f"'{(name[2] + name[3])[:60]}' has no value here. Put its number in its place, or paste the line that "
                "sets it to a plain number too."
            )
        else:
            raise InputError(f"'{value[:60]}' is not a number, and nothing is evaluated. Put a number in its place.")
    return values
