"""The inputs of a run as a flat list, with the defaults that were taken."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from coldframe.families import Family
from coldframe.inputs import Spec
from coldframe.units import Quantity, Units

_Found = tuple[str, Any, bool]  # an `Input` whose value is not yet text


class Input(NamedTuple):
    key: str
    value: str
    default: bool


def listed(entries: Mapping[str, Spec], units: Units) -> dict[str, list[Input]]:
    """By entry, such as "systems.wall". Where one entry uses another, it gives that one's name."""
    names = {id(spec): name.partition(".")[2] or name for name, spec in entries.items()}
    return {
        name: [Input(key, _text(value, units), default) for key, value, default in _fields(spec, "", False, names)]
        for name, spec in entries.items()
    }


def used_by(entry: str, entries: Mapping[str, Spec]) -> dict[str, Spec]:
    """An entry, and all those that it rests on."""
    inside = {id(value) for value in _within(entries[entry])}
    return {name: spec for name, spec in entries.items() if id(spec) in inside}


def names_files(spec: Spec) -> bool:
    return any(isinstance(value, Path) for value in _within(spec))


def _within(value: Any) -> Iterator[Any]:
    yield value
    if isinstance(value, Spec):
        value = [getattr(value, name) for name in type(value).model_fields]
    for item in value.values() if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else ():
        yield from _within(item)


def _fields(spec: Spec, prefix: str, default: bool, names: Mapping[int, str]) -> Iterator[_Found]:
    if isinstance(spec, Family) and not prefix:
        yield "kind", spec.kind, default
    for name in type(spec).model_fields:
        yield from _entries(getattr(spec, name), prefix + name, default or name not in spec.model_fields_set, names)


def _entries(value: Any, key: str, default: bool, names: Mapping[int, str]) -> Iterator[_Found]:
    if id(value) in names:
        yield key, names[id(value)], default
    elif isinstance(value, Spec):
        yield from _fields(value, f"{key}.", default, names)
    elif isinstance(value, Mapping):
        for name, item in value.items():
            yield from _entries(item, f"{key}.{name}", default, names)
    elif isinstance(value, tuple) and any(isinstance(item, Spec) for item in value):
        for number, item in enumerate(value, 1):
            yield from _entries(item, f"{key}[{number}]", default, names)
    elif value is not None and value != ():
        yield key, value, default


def _text(value: Any, units: Units) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(_text(item, units) for item in value)}]"
    if isinstance(value, Spec):  # in a list of lists
        return " ".join(f"{name}={item!r}" for name, item in value if item is not None)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Quantity):
        return value.text or value.show(units)
    if isinstance(value, float):
        return f"{value:.12g}"
    return value.name if isinstance(value, Path) else str(value)
