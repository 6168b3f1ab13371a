"""Finding and changing a value deep in an input, by a path of keys such as "system.storeys[2].weight"."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from coldframe.errors import InputError, suggest

Keys = tuple[str, ...]


class Keyed(ABC):
    """An input, as a path sees it."""

    @abstractmethod
    def _holding(self, keys: Sequence[str]) -> Any:
        """Itself, or its equivalent in full, whichever has these fields. An unknown one is refused."""

    @abstractmethod
    def _with(self, fields: Mapping[str, Any]) -> Any:
        """A validated copy with some of its own fields changed."""


def split(path: str) -> Keys:
    """Keys are parted by dots, by brackets or, for a Python keyword, by two underscores."""
    return tuple(key.strip() for key in re.findall(r"[^.\[\]]+", path.strip().replace("__", "."))) or (path,)


def found(holder: Any, keys: Keys) -> Any:
    for key in keys:
        holder = getattr(holder._holding([key]), key) if isinstance(holder, Keyed) else holder[_entry(holder, key)]
    return holder


def changed(holder: Any, changes: Mapping[Keys, Any]) -> Any:
    """A copy with every change made before anything is validated, since two may be valid only together."""
    if () in changes:
        return changes[()]
    inner: dict[str, dict[Keys, Any]] = {}
    for keys, value in changes.items():
        inner.setdefault(keys[0], {})[keys[1:]] = value
    if whole := {keys: value for keys, value in changes.items() if not keys[1:] and len(inner[keys[0]]) > 1}:
        # A part that is replaced whole is read first, since it may be only a name.
        return changed(changed(holder, whole), {keys: value for keys, value in changes.items() if keys not in whole})
    if isinstance(holder, Keyed):
        holder = holder._holding(list(inner))
        return holder._with({key: changed(getattr(holder, key), each) for key, each in inner.items()})
    entries = {_entry(holder, key): each for key, each in inner.items()}
    new = {entry: changed(holder[entry], each) for entry, each in entries.items()}
    return {**holder, **new} if isinstance(holder, Mapping) else tuple(new.get(*pair) for pair in enumerate(holder))


def _entry(holder: Any, key: str) -> Any:
    """The key of a table, or the index of a list."""
    if isinstance(holder, tuple | list):
        if not key.isdecimal() or not 1 <= int(key) <= len(holder):
            raise InputError(f"the path has '{key}' where a list has {len(holder)} entries, counted from 1.")
        return int(key) - 1
    if not isinstance(holder, Mapping):
        where = "a key left out" if holder is None else "a single value"
        raise InputError(f"the path looks for '{key}' inside {where}.")
    if key not in holder:
        raise InputError(f"the path has the unknown key '{key}'. {suggest(key, map(str, holder))}")
    return key
