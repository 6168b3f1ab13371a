"""Write docs/reference.md from the model file's JSON Schema and the results' declarations, and the schema itself."""

import ast
import inspect
import json
import re
from itertools import pairwise
from pathlib import Path
from typing import Any, get_type_hints

from coldframe.project.schema import schema
from coldframe.results import TypedResult
from coldframe.studies.study import Study
from coldframe.systems.values import CapacityValues, SystemValues

DOCS = Path(__file__).parents[1] / "docs"
_PLAIN = {"string": "text", "number": "number", "integer": "whole number", "boolean": "true or false"}


def _name(field: dict[str, Any]) -> str:
    return str(field["$ref"].rpartition("/")[2])


def _link(name: str) -> str:
    name = name.removesuffix("Table")
    return f"[{name}](#{name.lower()})"


def _takes(field: dict[str, Any]) -> str:
    if "$ref" in field:
        return _link(_name(field))
    if "anyOf" in field:
        return " or ".join(dict.fromkeys(map(_takes, field["anyOf"])))
    if "enum" in field or "const" in field:
        return ", ".join(f"`{choice}`" for choice in field.get("enum") or [field["const"]])
    if isinstance(field.get("type"), list):
        return " or ".join(_takes(field | {"type": each}) for each in field["type"])
    if field.get("type") == "array":
        if "prefixItems" in field:
            return f"[{', '.join(map(_takes, field['prefixItems']))}]"
        return f"list of {_takes(field['items'])}" if "items" in field else "list"
    if field.get("type") == "object":
        values = field.get("additionalProperties")
        return f"table of {_takes(values)}" if isinstance(values, dict) else "table"
    return str(field.get("x-measures") or field.get("format") or _PLAIN.get(field.get("type", ""), "value"))


def _keys(table: dict[str, Any]) -> list[str]:
    lines = ["| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
    required = table.get("required", []) + table.get("x-required", [])
    for key, field in table["properties"].items():
        default = f"`{json.dumps(field['default'], ensure_ascii=False)}`" if "default" in field else ""
        cells = f"`{key}`", _takes(field), "required" if key in required else default
        meaning = " ".join(field.get("description", "").split()).replace("|", "\\|")
        lines.append(f"| {' | '.join(cells)} | {meaning} |")
    return lines


def _meanings(result: type) -> dict[str, str]:
    """The docstring under each declaration that a class makes itself."""
    (definition,) = ast.parse(inspect.getsource(result)).body
    return {
        ast.unparse(line.target): " ".join(ast.literal_eval(below.value).split())
        for line, below in pairwise(definition.body)
        if isinstance(line, ast.AnnAssign) and isinstance(below, ast.Expr)
    }


def _values(title: str, result: type[TypedResult]) -> list[str]:
    bases = [base for base in reversed(result.__mro__) if issubclass(base, TypedResult)]
    meanings = {name: meaning for base in bases for name, meaning in _meanings(base).items()}
    types = get_type_hints(result)
    rows = []
    for name, found in result.declarations().items():
        shape = "column" if found.is_column else inspect.formatannotation(types[name])
        shape = re.sub(r"\w+\.", "", re.sub(r"numpy\.ndarray\[.*?float64\]\]|NDArray\[.*?\]", "Array", shape))
        unit = " or ".join(dict.fromkeys([found.kind.us, found.kind.si])) if found.kind else ""
        cells = f"`{name}`", shape if found.is_column else f"`{shape}`", unit, meanings[name]
        rows.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    table = ["", "| Name | Holds | Shown in | Meaning |", "|---|---|---|---|", *rows] if rows else []
    return ["", f"### {title}", "", " ".join(inspect.getdoc(result).split("\n\n")[0].split()), *table]


def _results() -> list[str]:
    lines = [
        "",
        "## Results of studies",
        "",
        "A value is an attribute of the result in Python, and a key in `results.json`, where it is in kip, inch and",
        "second, or kN, millimetre and second. A column is an attribute too, and is in a CSV file. A result holds",
        "only what applies to its system, and adds that system's [own values](#values-that-systems-add).",
    ]
    for kind, study in Study.kinds().items():
        if study.__module__.startswith("coldframe."):
            lines += _values(f"Result of `{kind}`", get_type_hints(study.run)["return"])
    lines += ["", "## Values that systems add"]
    gathered = {*SystemValues.__bases__, *CapacityValues.__bases__} - {SystemValues}
    for result in sorted(gathered, key=lambda result: result.__name__):
        lines += _values(result.__name__, result)
    return lines


def page() -> str:
    whole = schema()
    definitions = whole["$defs"]
    lines = [
        "# Reference: model files and results",
        "",
        "Generated from the [JSON Schema](coldframe.schema.json) by `make docs`. Each kind is also the Python class",
        "of that name, with the same keywords, and a nested table is a dictionary there.",
        "[Model files](model-files.md) explains the syntax. [Results](#results-of-studies) come last.",
        "",
        *_keys(whole),
    ]
    for name, definition in definitions.items():
        if "properties" in definition:
            summary = " ".join(definition.get("description", "").split())
            lines += ["", f"## {name.removesuffix('Table')}", "", summary, "", *_keys(definition)]
        elif f"{name}Table" not in definitions:
            lines += ["", f"## {name}", "", f"Takes: {_takes(definition)}."]
    return "\n".join([*lines, *_results()]) + "\n"


if __name__ == "__main__":
    (DOCS / "reference.md").write_text(page(), "utf-8")
    (DOCS / "coldframe.schema.json").write_text(json.dumps(schema(), indent=1) + "\n", "utf-8")
