"""The model file's JSON Schema, for editors and for the reference page."""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from coldframe.families import Family
from coldframe.inputs import Spec
from coldframe.project.kinds import FAMILIES
from coldframe.project.model_file import Header
from coldframe.units import Quantity


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def encode_default(self, default: Any) -> Any:
        if isinstance(default, Spec):
            return {name: self.encode_default(getattr(default, name)) for name in sorted(default.model_fields_set)}
        if isinstance(default, tuple | list):
            return [self.encode_default(item) for item in default]
        return str(default) if isinstance(default, Quantity) else super().encode_default(default)

    def nullable_schema(self, schema: Any) -> Any:
        """TOML has no null: an optional key is left out."""
        return self.generate_inner(schema["schema"])

    def function_before_schema(self, schema: Any) -> Any:
        """A list or a table that a validator of its own fills in also takes a shorter form."""
        generated = super().function_before_schema(schema)
        shorter = {"array": "string", "object": "array"}.get(str(generated.get("type")))
        if shorter and schema["function"]["function"].__module__ != Spec.__module__:
            generated["type"] = [generated["type"], shorter]
        return generated

    def model_schema(self, schema: Any) -> Any:
        """A class that fills in its own fields may be given by a name or a preset instead."""
        generated = super().model_schema(schema)
        for name, field in generated.get("properties", {}).items():
            if meaning := _meaning(schema["cls"], name):
                field["description"] = meaning
        if any(
            found.info.mode == "before" for found in schema["cls"].__pydantic_decorators__.model_validators.values()
        ):
            generated["type"] = ["object", "string"]
            generated["x-required"] = generated.pop("required", [])
        return generated

    def default_schema(self, schema: Any) -> Any:
        generated = super().default_schema(schema)
        return {key: value for key, value in generated.items() if (key, value) != ("default", None)}


def schema() -> dict[str, Any]:
    members = dict.fromkeys(
        member for root in FAMILIES.values() for member in root.kinds().values() if _is_ours(member)
    )
    models = [(model, "validation") for model in dict.fromkeys([Header, *FAMILIES.values(), *members])]
    references, generated = models_json_schema(models, schema_generator=_Generator)  # type: ignore[arg-type]
    definitions = generated["$defs"]
    key = {model: reference["$ref"].rpartition("/")[2] for (model, _), reference in references.items()}
    for member in members:
        table = definitions[f"{key[member]}Table"] = definitions[key[member]]
        table["properties"] = {"kind": {"const": member.kind}, **table["properties"]}
        if not (member.marker or member in FAMILIES.values()):
            table["required"] = ["kind", *table.get("required", [])]
    # A field of a family's type takes a name, or the table of any kind derived from that type.
    for family in {family for root in FAMILIES.values() for family in root.lineage()}:
        if (name := key.get(family, family.__name__)) in definitions:
            tables = [{"$ref": f"#/$defs/{key[kind]}Table"} for kind in family.kinds().values() if kind in members]
            definitions[name] = {"title": family.__name__, "anyOf": [{"type": "string", "format": "name"}, *tables]}
    entries = {
        table: {"type": "object", "additionalProperties": references[root, "validation"]}
        for table, root in FAMILIES.items()
    }
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": "coldframe model file",
        "type": "object",
        "properties": definitions.pop("Header")["properties"] | entries,
        "additionalProperties": False,
        "$defs": dict(sorted(definitions.items())),
    }


def _meaning(spec: type, field: str) -> str:
    """The docstring under a field. pydantic could read these, but would do so at every import, and slowly."""
    owner = next(base for base in spec.__mro__ if field in inspect.get_annotations(base))
    return _docstrings(owner.__module__).get((owner.__name__, field), "")


@cache
def _docstrings(module: str) -> dict[tuple[str, str], str]:
    """By class and field."""
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {
        (owner.name, ast.unparse(line.target)): inspect.cleandoc(ast.literal_eval(below.value))
        for owner in ast.walk(tree)
        if isinstance(owner, ast.ClassDef)
        for line, below in pairwise(owner.body)
        if isinstance(line, ast.AnnAssign) and isinstance(below, ast.Expr) and isinstance(below.value, ast.Constant)
    }


def _is_ours(member: type[Family]) -> bool:
    return member.__module__.startswith("coldframe.")
