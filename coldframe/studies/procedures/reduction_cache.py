"""Keeping reductions between runs, each under a digest of all that it was made from."""

import hashlib
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import coldframe
from coldframe.builders.commands import Analysis
from coldframe.builders.nodes import Dof
from coldframe.builders.stages import Apply
from coldframe.engines.installed import opensees_version
from coldframe.errors import AnalysisError
from coldframe.studies.batch.store import Store, digest
from coldframe.systems.system import Assembly, System

Entry = dict[str, Any]

FORMAT = 1  # of an entry
_MOST_REMEMBERED = 256
_PACKAGE, _IMPORTED = Path(coldframe.__file__).parent, time.time()
_memory: dict[str, Entry] = {}


def cache_folder() -> Path | None:
    """`COLDFRAME_CACHE`, or else the user's cache folder; None for a user who has no home."""
    if chosen := os.environ.get("COLDFRAME_CACHE"):
        return Path(chosen)
    if given := os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME"):
        return Path(given) / "coldframe"
    with suppress(RuntimeError):
        return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "coldframe"
    return None


def key_of(system: System, assembly: Assembly, direction: Dof | None, engine: str) -> str:
    """The model itself is in the key, so a user's own class, or a file that it reads, may change freely."""
    dof, axis = assembly.axis(direction)
    loads = tuple(Apply(each) for each in (assembly.gravity, axis.pattern or {}))
    control = axis.control.displacement(dof)
    outputs = {**axis.drifts, "control": control, "deformation": axis.deformation or control}
    model = Analysis(model=assembly.model, stages=loads, outputs=outputs).compile().commands
    return digest(FORMAT, system.fingerprint(), model, float(axis.height), axis.reach, engine, _software())


def kept(key: str, label: str, compute: Callable[[], Entry]) -> Entry:
    """The entry under a key: from memory, from disk, or computed now."""
    if key not in _memory:
        folder = cache_folder()
        store = Store(folder / "reductions") if folder else None
        if not (entry := store.get(key) if store else None):
            entry = compute()
            if store:
                with suppress(AnalysisError):  # a cache that cannot be written costs only time
                    store.put(key, label, entry)
        if len(_memory) >= _MOST_REMEMBERED:
            del _memory[next(iter(_memory))]
        _memory[key] = entry
    return _memory[key]


@cache
def _software() -> tuple[str, ...]:
    return _code_and_data(_PACKAGE, _IMPORTED), opensees_version(), *map(metadata.version, ("numpy", "scipy"))


def _code_and_data(package: Path, imported: float) -> str:
    """Of every file of the package. One changed since the import is not what runs, so then nothing is shared."""
    files = sorted(path for path in package.rglob("*") if "__pycache__" not in path.parts and path.is_file())
    whole = hashlib.sha256()
    for path in files:
        whole.update(os.urandom(16) if path.stat().st_mtime > imported else path.read_bytes())
    return whole.hexdigest()
