"""Finished analyses on disk, one JSON file each."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from coldframe import atomic
from coldframe.errors import AnalysisError

FORMAT = 1
_LARGEST_ENTRY = 1_000_000  # bytes


def digest(*parts: object) -> str:
    """Of plain data, whose `repr` is exact and the same on every machine."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


class Store:
    """Several runs may share a folder. An entry that is damaged or of another format counts as absent."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str) -> dict[str, Any] | None:
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError), self._path(key).open("rb") as file:
            entry = json.loads(file.read(_LARGEST_ENTRY))
            if entry["format"] == FORMAT and entry["checksum"] == _checksum(key, entry["result"]):
                return dict(entry["result"])
        return None

    def put(self, key: str, label: str, result: dict[str, Any]) -> None:
        """A reader finds the whole entry or none of it."""
        entry = {"format": FORMAT, "label": label, "result": result, "checksum": _checksum(key, result)}
        path = self._path(key)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            atomic.write(path, json.dumps(entry, allow_nan=False), durable=False)
        except OSError as error:
            raise AnalysisError(
                f"a finished analysis cannot be saved in '{self.folder}': {error.strerror}. "
                "Mend that and run the same command again: the analyses saved so far are kept."
            ) from None

    def _path(self, key: str) -> Path:
        return self.folder / key[:2] / f"{key}.json"


def _checksum(key: str, result: object) -> str:
    return hashlib.sha256(f"{key}{json.dumps(result, sort_keys=True)}".encode()).hexdigest()
