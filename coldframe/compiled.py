"""Compilation of hot loops, and the cache of their machine code.

numba's own cache misses a change to a function that a kernel calls in another file, and stops at a damaged or
read-only folder. This one is keyed by all that a kernel is built from, and a fault in it costs only a compilation.
"""

import gc
import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

from coldframe import atomic, notices

Function = TypeVar("Function", bound=Callable[..., Any])

_LIBRARIES = ("builtins", "math", "numba", "numpy")  # whose versions stand for their code


def kernel(function: Function) -> Function:
    """Compile on first use and keep the machine code on disk. Division by zero gives inf, as in numpy."""
    return cached(numba.njit(nogil=True, error_model="numpy")(function), function)


def inlined(function: Function) -> Function:
    """A named step of a kernel, merged into its callers."""
    return cached(numba.njit(nogil=True, error_model="numpy", inline="always")(function), function)


def cached(dispatcher: Any, function: Function) -> Function:
    """Give this cache to a function that `numba.njit` has wrapped."""
    dispatcher._cache = _Cache(function)
    dispatcher._compiler.compile = _collector_paused()(dispatcher._compiler.compile)
    return cast(Function, dispatcher)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The compiler makes so many objects that looking for cycles among them takes a tenth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _Cache(NullCache):  # type: ignore[misc]
    """One file for each kernel and signature: a checksum, then the machine code."""

    def __init__(self, function: Any) -> None:
        self.function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        name = self._name(signature, context.codegen())
        for folder in self._folders():
            with suppress(Exception):  # whatever is wrong with the file, compiling mends it
                stored = (folder / name).read_bytes()
                if stored[:32] == _checksum(name, stored[32:]):
                    # Running needs only numba's allocator. Its compiler's tables take longer to load than a small job.
                    rtsys.initialize(context)
                    return CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        notices.compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses, which hold in this process alone
            return
        name, code = self._name(signature, compiled.codegen), serialize.dumps(compiled._reduce())
        for folder in self._folders():
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                atomic.write(folder / name, _checksum(name, code) + code, durable=False)
                for outdated in set(folder.glob(f"{name.rpartition('-')[0]}-*.nbc")) - {folder / name}:
                    outdated.unlink()
                return

    def _name(self, signature: Any, codegen: Any) -> str:
        """The function, then what it is compiled for, then what it is compiled from."""
        versions = sys.implementation.cache_tag, numba.__version__, np.__version__, numba.config.BOUNDSCHECK
        target = _digest(self.function.__module__, signature, codegen.magic_tuple(), versions)
        sources = _digest(_text(__file__), *_fields(signature), *_ingredients(self.function, set()))
        return f"{self.function.__name__.strip('<>')}-{target}-{sources}.nbc"

    def _folders(self) -> Iterator[Path]:
        """Where numba would keep it, in order of preference."""
        home = Path(self.function.__code__.co_filename).parent
        own = f"coldframe-{_digest(home)}"
        yield Path(numba.config.CACHE_DIR, own) if numba.config.CACHE_DIR else home / "__pycache__"
        yield Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, own)


def _ingredients(thing: Any, seen: set[int], names: tuple[str, ...] = ()) -> Iterator[object]:
    """The code and the constants that numba builds into a function, in whichever files they stand."""
    thing = getattr(thing, "py_func", thing)
    if isinstance(thing, ModuleType):
        if thing.__name__.partition(".")[0] not in _LIBRARIES:
            members = (vars(thing)[name] for name in names if name in vars(thing))
            yield from _ingredients([member for member in members if not inspect.ismodule(member)], seen)
    elif isinstance(thing, tuple | list):
        yield len(thing), getattr(thing, "_fields", None)
        for item in thing:
            yield from _ingredients(item, seen, names)
    elif isinstance(thing, CodeType):
        yield thing.co_code, thing.co_names
        yield from _ingredients(thing.co_consts, seen)
    elif isinstance(thing, FunctionType | type):
        yield thing.__qualname__
        if id(thing) not in seen and thing.__module__.partition(".")[0] not in _LIBRARIES:
            seen.add(id(thing))
            yield from _definition(thing, seen)
    elif isinstance(thing, np.ndarray):
        yield thing.dtype, thing.shape, thing.tobytes()
    else:
        yield sorted(map(repr, thing)) if isinstance(thing, frozenset) else repr(thing).partition(" at 0x")[0]


def _definition(thing: Any, seen: set[int]) -> Iterator[object]:
    """Both the file, which has the decorators, and what was loaded from it, which may be older."""
    yield _text(getattr(sys.modules.get(thing.__module__), "__file__", None) or os.devnull)
    if isinstance(thing, type):
        yield getattr(thing, "_fields", None)
        return
    names = tuple(dict.fromkeys(_names(thing.__code__)))
    used = [thing.__globals__[name] for name in names if name in thing.__globals__]
    closed = [cell.cell_contents for cell in thing.__closure__ or ()]
    yield from _ingredients([thing.__code__, thing.__defaults__, closed, used], seen, names)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _fields(types: Any) -> Iterator[object]:
    """The order of the fields of each named tuple among the arguments, which a signature does not show."""
    for item in getattr(types, "args", types):
        if isinstance(item, numba.types.BaseTuple):
            yield getattr(item, "fields", None)
            yield from _fields(item.types)


@cache
def _text(file: str) -> str:
    with suppress(OSError):
        return _digest(Path(file).read_bytes())
    return ""


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()
