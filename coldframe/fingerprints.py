"""Digests of inputs, with the files that they name as those were when the inputs were made."""

import dataclasses
import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pydantic


class Sighting(NamedTuple):
    """A file, as it was at some moment."""

    contents: str
    modified: int

    @classmethod
    def of(cls, path: Path) -> "Sighting":
        try:
            if path.is_file():
                with path.open("rb") as file:
                    return cls(hashlib.file_digest(file, "sha256").hexdigest(), path.stat().st_mtime_ns)
        except OSError:
            pass
        return cls(str(path), 0)


def remember_files(spec: pydantic.BaseModel) -> None:
    """Call this as an input is made, before it reads anything."""
    if seen := {path: Sighting.of(path) for path in _paths(vars(spec).values())}:
        vars(spec)["_files"] = seen, os.urandom(16).hex()


def fingerprint(spec: pydantic.BaseModel) -> str:
    return hashlib.sha256(json.dumps(_plain(spec, spec), sort_keys=True, default=repr).encode()).hexdigest()


def _paths(values: Iterable[Any]) -> Iterator[Path]:
    for value in values:
        if isinstance(value, Path):
            yield value
        elif isinstance(value, tuple | list | dict):
            yield from _paths(value.values() if isinstance(value, dict) else value)


def _file(path: Path, owner: pydantic.BaseModel) -> str:
    """An input reads its file at once, or when first used, or every time. Once the file has changed there is no telling
    which contents it holds, so from then on it shares its digest with no other input."""
    now, (seen, own_mark) = Sighting.of(path), vars(owner).get("_files", ({}, ""))
    return now.contents if seen.get(path, now) == now else f"{now.contents} {own_mark}"


def _plain(value: Any, owner: pydantic.BaseModel) -> Any:
    if isinstance(value, pydantic.BaseModel):
        fields = {name: _plain(getattr(value, name), value) for name in type(value).model_fields}
        return [type(value).__qualname__, fields]
    if isinstance(value, Path):
        return _file(value, owner)
    if isinstance(value, np.ndarray):
        return hashlib.sha256(np.ascontiguousarray(value, float).tobytes()).hexdigest()
    if dataclasses.is_dataclass(value):
        return [type(value).__qualname__, [_plain(getattr(value, f.name), owner) for f in dataclasses.fields(value)]]
    if isinstance(value, Mapping):
        return {str(key): _plain(item, owner) for key, item in value.items()}
    return [_plain(item, owner) for item in value] if isinstance(value, tuple | list) else value
