"""MATLAB's files, as far as numbers, text, cells and structures.

SciPy's reader trusts the sizes and types in a file, so a damaged one can end the interpreter or take all its memory.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from coldframe.errors import InputError

MOST_ENTRIES = 1_000_000

_HEADER, _MATRIX, _COMPRESSED = 128, 14, 15
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    16: "u1",
    17: "u2",
}
_CELL, _STRUCTURE, _TEXT, _NUMBERS, _COMPLEX = 1, 2, 4, range(6, 16), 0x800
_MOST_UNPACKED, _MOST_CELLS, _DEEPEST = 10 * MOST_ENTRIES, 20_000, 3
_DAMAGED = "this is not a MATLAB file, or it is damaged."


def read_matlab(content: bytes, names: Collection[str]) -> dict[str, Any]:
    """The variables with those names: arrays of floats, text, lists for cells, dictionaries, and None for the rest."""
    if content.startswith(b"MATLAB 7.3"):
        raise InputError("this is a MATLAB 7.3 file. Save it again with save -v7.")
    if content.startswith(b"# Created by Octave"):
        raise InputError("this is Octave's own text format. Save it again with save -v7.")
    if 0 in content[:4]:
        return _version_4(content, names)
    if not (order := {b"IM": "<", b"MI": ">"}.get(content[_HEADER - 2 : _HEADER])):
        raise InputError(_DAMAGED)
    try:
        return dict(_Reader(order).variables(memoryview(content)[_HEADER:], names))
    except InputError:
        raise
    except (struct.error, zlib.error, KeyError, IndexError, ValueError, OverflowError):
        raise InputError(_DAMAGED) from None


def _version_4(content: bytes, names: Collection[str]) -> dict[str, Any]:
    """SciPy reads this older format in Python, which is safe."""
    from scipy.io import loadmat

    try:
        with warnings.catch_warnings(action="error"):
            found = loadmat(io.BytesIO(content), variable_names=list(names))  # type: ignore[arg-type]
    except Exception:  # it reports a damaged file through many unrelated types
        raise InputError(_DAMAGED) from None
    arrays = {name: value for name, value in found.items() if isinstance(value, np.ndarray)}
    return {name: "".join(a) if a.dtype.kind == "U" else a.real.astype(float) for name, a in arrays.items()}


class _Reader:
    def __init__(self, order: str) -> None:
        self.order, self.cells = order, 0

    def variables(self, data: memoryview, names: Collection[str]) -> Iterator[tuple[str, Any]]:
        wanted = set(names)
        for kind, body in self._elements(data):
            # Results that were saved with a model can be large, so only their names are unpacked.
            start = zlib.decompressobj().decompress(body, 400)[8:] if kind == _COMPRESSED else body
            if kind not in (_MATRIX, _COMPRESSED):
                raise InputError(_DAMAGED)
            if (name := self._name(memoryview(start))) in wanted:
                wanted.remove(name)
                yield name, self._matrix(self._unpacked(body) if kind == _COMPRESSED else body, 0)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """Each has a type and a length. One of up to four bytes shares its eight with them."""
        at = 0
        while at < len(data):
            kind, length = struct.unpack_from(f"{self.order}II", data, at)
            kind, length, start = (kind & 0xFFFF, kind >> 16, at + 4) if kind >> 16 else (kind, length, at + 8)
            if start + length > len(data):
                raise InputError(_DAMAGED)
            yield kind, data[start : start + length]
            at = start + length + (0 if kind == _COMPRESSED else -(start + length - at) % 8)

    def _name(self, data: memoryview) -> str:
        """Empty for an object of one of MATLAB's own classes, which is laid out otherwise."""
        parts = self._elements(data)
        if self._integers(*next(parts, (0, data)))[0] & 0xFF > _NUMBERS[-1]:
            return ""
        return bytes([next(parts, (0, data))[1] for _ in range(2)][1][:64]).decode("latin-1")

    def _unpacked(self, body: memoryview) -> memoryview:
        unpacker = zlib.decompressobj()
        data = unpacker.decompress(body, _MOST_UNPACKED)
        if not unpacker.eof:
            raise InputError(f"a table has over {MOST_ENTRIES:,} entries." if unpacker.unconsumed_tail else _DAMAGED)
        return memoryview(data)[8:]

    def _array(self, kind: int, body: memoryview) -> Any:
        return np.frombuffer(body, self.order + _TYPES[kind])

    def _integers(self, kind: int, body: memoryview) -> list[int]:
        if _TYPES[kind].startswith("f"):
            raise InputError(_DAMAGED)
        return list(self._array(kind, body)[:200].tolist())

    def _matrix(self, data: memoryview, depth: int) -> Any:
        if not len(data):
            return np.empty((0, 0))
        parts = [part for _, part in zip(range(_MOST_CELLS + 6), self._elements(data), strict=False)]
        flags, shape = self._integers(*parts[0])[0], self._integers(*parts[1])
        self.cells += len(parts)
        if math.prod(shape) > MOST_ENTRIES or self.cells > 5 * _MOST_CELLS or len(parts) > _MOST_CELLS:
            raise InputError(f"a table has over {MOST_ENTRIES:,} entries, or over {_MOST_CELLS:,} cells.")
        if flags & 0xFF in _NUMBERS and not flags & _COMPLEX:
            with np.errstate(invalid="ignore"):
                return self._array(*parts[3]).astype(float).reshape(shape, order="F")
        if flags & 0xFF == _TEXT:
            return "".join(map(chr, self._integers(*parts[3]))) if len(parts) > 3 else ""
        if flags & 0xFF == _CELL and depth < _DEEPEST:
            return [self._matrix(body, depth + 1) for _, body in parts[3:]]
        if flags & 0xFF == _STRUCTURE and depth < _DEEPEST:
            width, fields = self._integers(*parts[3])[0], bytes(parts[4][1])
            keys = (fields[at : at + width].split(b"\0")[0].decode("latin-1") for at in range(0, len(fields), width))
            return {key: self._matrix(body, depth + 1) for key, (_, body) in zip(keys, parts[5:], strict=False)}
        return None
