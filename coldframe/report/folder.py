"""An output folder, which changes all at once or not at all, and never at the cost of the user's own files."""

import hashlib
import itertools
import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from coldframe import atomic
from coldframe.errors import InputError, warn
from coldframe.report.files import safe_name
from coldframe.report.lock import locked
from coldframe.report.swap import Swap

_MANIFEST, _LOCK = ".coldframe-files.json", ".coldframe-lock"


class Entry(NamedTuple):
    """A file in the manifest."""

    digest: str
    group: str  # what it belongs to, such as a study


class Folder:
    """Making one tells the user at once whether the place will do."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot use '{path}' as the output folder: {error.strerror}. Choose another.") from None
        if not os.access(self.path, os.W_OK):
            raise InputError(f"the output folder '{path}' is read-only. Choose another.")

    @contextmanager
    def update(self) -> Iterator["Update"]:
        """No other process changes the folder during the block, and what the block asks for happens at its end."""
        with locked(self.path / _LOCK), ExitStack() as undo:
            Swap(self.path).finish()
            update = Update(self.path, undo)
            yield update
            update.commit()


class Update:
    """The changes to a folder. Only files that we wrote, and that nobody has changed, are replaced or removed."""

    def __init__(self, path: Path, undo: ExitStack) -> None:
        self.path, self._undo = path, undo
        self.listed: dict[str, Entry] = {}  # as the folder will be
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            found = json.loads((path / _MANIFEST).read_bytes())["files"]
            self.listed = {name: Entry(*map(str, entry)) for name, entry in found.items() if Path(name).name == name}
        self._before = dict(self.listed)
        self._changes: dict[str, bytes | None] = {}

    def read(self, name: str) -> bytes | None:
        """A file as we left it; None if it is missing or has been changed."""
        path = self.path / name
        if name not in self._before or path.is_symlink() or not path.is_file():
            return None
        with atomic.naming(path):
            data = path.read_bytes()
        return data if _digest(data) == self._before[name].digest else None

    def unused(self, stem: str, suffix: str) -> str:
        """A safe file name that differs, even ignoring case, from all that are listed."""
        taken = {name.casefold() for name in self.listed}
        return next(name for name in numbered(stem, suffix) if name.casefold() not in taken)

    def write(self, name: str, content: str | bytes, group: str = "") -> Path:
        """Files reach their places in the order of these calls."""
        data = content.encode() if isinstance(content, str) else content
        self._changes.pop(name, None)
        self._changes[name], self.listed[name] = data, Entry(_digest(data), group)
        return self.path / name

    def clear(self, group: str) -> None:
        """Remove a group's files, so that they cannot pass for a current result."""
        for name in [name for name, entry in self.listed.items() if entry.group == group]:
            del self.listed[name]
            if self.read(name) is not None:
                self._changes[name] = None

    def archive(self, names: Iterable[str]) -> Path:
        """Copy files, as they are now, to a new folder inside this one."""
        places = (self.path / f"earlier-{number}" for number in itertools.count(1))
        place, draft = next(place for place in places if not os.path.lexists(place)), self.path / ".coldframe-earlier"
        with atomic.naming(place):
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            self._undo.callback(shutil.rmtree, draft, ignore_errors=True)
            for name in names:
                if (self.path / name).is_file():
                    atomic.create(draft / name, (self.path / name).read_bytes())
            draft.rename(place)
        return place

    def commit(self) -> None:
        in_the_way = [name for name in self._changes if os.path.lexists(self.path / name) and self.read(name) is None]
        moved = {name: self._move_aside(self.path / name) for name in in_the_way}
        manifest = json.dumps({"format": 1, "files": self.listed}).encode()
        Swap(self.path).replace({_MANIFEST: manifest, **self._changes})
        self._undo.pop_all()
        for name, kept in moved.items():
            if not name.startswith("."):
                warn(f"'{self.path / name}' was not as coldframe had left it, so it is kept as '{kept.name}'.")

    def _move_aside(self, path: Path) -> Path:
        spares = (path.with_stem(f"{path.stem}.kept-{number}") for number in itertools.count(1))
        with atomic.naming(path):
            kept = path.rename(next(spare for spare in spares if not os.path.lexists(spare)))
        self._undo.callback(_move_back, kept, path)
        return kept


def numbered(stem: str, suffix: str) -> Iterator[str]:
    """A safe file name, then its alternatives."""
    return (f"{safe_name(stem)}{f'-{number}' if number > 1 else ''}{suffix}" for number in itertools.count(1))


def _move_back(kept: Path, path: Path) -> None:
    with suppress(OSError):
        if not os.path.lexists(path):
            kept.rename(path)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
