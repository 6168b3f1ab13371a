"""The public interface of the coldframe that is imported, as lines of text.

At a release, `python promises.py FOLDER > VERSION.txt`, run in its checkout, records them. FOLDER holds a results
folder for each example and template, named as `examples-member` is.
"""

import csv
import enum
import inspect
import json
import re
import sys
from enum import Enum
from pathlib import Path

import pydantic
import typer

import coldframe as cf
from coldframe.cli import app
from coldframe.project.schema import schema

NEEDS = "needs "  # what a caller must give: a later release may drop such a line, and may add none
_WHEN_NEEDED = ("recoveries",)


def manual(root):
    return "\n".join(page.read_text("utf-8") for page in [root / "README.md", *sorted(root.glob("docs/*.md"))])


def shown_imports(text):
    for module, names in re.findall(r"^from (coldframe[\w.]*) import (.+)$", text, re.M):
        yield from ((module, name.strip()) for name in names.split(","))
    yield from ((module, name) for name, module in re.findall(r"`(\w+)\([^`]*\)`,? in `(coldframe[\w.]+)`", text))


def _arguments(label, function):
    if isinstance(function, type) and issubclass(function, pydantic.BaseModel):
        for name, field in function.model_fields.items():
            yield f"{label}({name}=)"
            yield from [f"{NEEDS}{label}({name}=)"] * field.is_required()
        return
    if isinstance(function, enum.EnumType):  # its signature is Python's own, and differs between versions
        return
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):
        return
    for place, (name, each) in enumerate(parameters.items()):
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY) and name != "self":
            yield f"{label}({name}=)"
            yield from [f"{label}({name} in place {place})"] * (each.kind is each.POSITIONAL_OR_KEYWORD)
            yield from [f"{NEEDS}{label}({name}=)"] * (each.default is each.empty)


def python(imports, is_shown=lambda attribute: True):
    """Each name, its arguments, and those of its attributes that the manual shows."""
    for module, name in {*(("coldframe", name) for name in cf.__all__), *imports}:
        scope = {}
        try:
            exec(f"from {module} import {name}", scope)
        except ImportError:
            continue
        found, label = scope[name], f"{module}.{name}"
        yield label
        yield from _arguments(label, found) if callable(found) else ()
        for attribute in dir(found) if isinstance(found, type) or inspect.ismodule(found) else ():
            if not attribute.startswith("_") and is_shown(attribute):
                member = getattr(found, attribute, None)
                yield f"{label}.{attribute}"
                yield from _arguments(f"{label}.{attribute}", member) if inspect.isroutine(member) else ()


def commands():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        label = f"$ coldframe {name}".strip()
        yield label
        for each in command.params:
            choices = type(each.default) if isinstance(each.default, Enum) else ()
            for flag in [*each.opts, *each.secondary_opts]:
                yield f"{label} {flag}"
                yield from (f"{label} {flag} {choice.value}" for choice in choices)
                yield from [f"{NEEDS}{label} {flag}"] * each.required


def _choices(field):
    yield from [*field.get("enum", ()), *([field["const"]] if "const" in field else [])]
    for part in field.get("anyOf", ()):
        yield from _choices(part)


def model_keys():
    """By the path of keys from a kind, so that a nested table's class may be renamed."""
    whole = schema()
    definitions = whole["$defs"]

    def keys(label, field, depth=0):
        yield from (f"{label} = {choice}" for choice in _choices(field))
        if "$ref" in field and (name := field["$ref"].rpartition("/")[2]) not in families and depth < 6:
            yield from keys(label, definitions[name], depth + 1)
        for part in [*field.get("anyOf", ()), *([field["items"]] if "items" in field else [])]:
            yield from keys(label, part, depth)
        for key, inner in field.get("properties", {}).items():
            yield f"{label}.{key}"
            yield from keys(f"{label}.{key}", inner, depth)

    families = {name for name, each in definitions.items() if "anyOf" in each}
    yield from keys("model file", whole)
    for name, table in definitions.items():
        if name.endswith("Table"):
            yield from keys(f"model {table['properties']['kind']['const']}", table)


def result_keys(model, folder):
    """Of `results.json`, and the columns of each CSV file that a study wrote under its own name."""
    whole = json.loads((folder / "results.json").read_text("utf-8"))
    yield from (f"result of {model}: {key}" for key in whole)
    for name, study in whole["studies"].items():
        yield from (f"result of {model}: {name}.{key}" for key in study if key not in _WHEN_NEEDED)
        for part in ("checks", "notes"):
            yield from (f"result of {model}: {name}.{part}.{key}" for row in study[part] for key in row)
        for path in folder.glob(f"{name}-*.csv"):
            if path.stem.count("-") == 1:
                with path.open(encoding="utf-8-sig") as file:
                    yield from (f"result of {model}: {path.name}, {column}" for column in next(csv.reader(file)))


if __name__ == "__main__":
    text = manual(Path.cwd())
    lines = {*python(shown_imports(text), lambda name: re.search(rf"[.`]{name}\b", text)), *commands(), *model_keys()}
    for results in Path(sys.argv[1]).glob("*/results.json"):
        lines |= {*result_keys(results.parent.name, results.parent)}
    print("\n".join(sorted(lines)))
