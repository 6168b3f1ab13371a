"""Replacing several files of a folder as one step.

Both versions are first laid out whole in a hidden folder. Each name then becomes a link that leads through one pointer
to its old version; turning the pointer changes them all at once; and the new files take the links' places. Where
there are no links, as on Windows, only that last step is taken, and `finish` completes it after a crash.
"""

import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from coldframe import atomic

STAGE = ".coldframe-staging"


class Swap:
    """For a folder whose lock is held."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.stage = folder, folder / STAGE
        self.plan, self.pointer = self.stage / "plan.json", self.stage / "current"

    def replace(self, files: Mapping[str, bytes | None]) -> None:
        """In the order given; None removes a file. After an error the old files stand."""
        try:
            self._lay_out(files)
            self._show("new", list(files))
        except BaseException:
            with suppress(OSError):  # if even this fails, the plan stays for `finish`
                if self.plan.exists():
                    self._show("old", list(files))
                self._clear()
            raise
        with suppress(OSError):
            self._clear()

    def finish(self) -> None:
        """Complete the swap of a process that was killed, if it had laid everything out."""
        with atomic.naming(self.stage):
            if self.plan.exists():
                names = [name for name in json.loads(self.plan.read_bytes()) if Path(name).name == name]
                self._show("new", [name for name in names if not self._is_edited(name)])
            self._clear()

    def _lay_out(self, files: Mapping[str, bytes | None]) -> None:
        with atomic.naming(self.folder):
            for side in ("old", "new"):
                (self.stage / side).mkdir(parents=True)
        for name, data in files.items():
            with atomic.naming(self.folder / name):
                if data is not None:
                    atomic.create(self.stage / "new" / name, data)
                if (self.folder / name).exists():
                    _duplicate(self.folder / name, self.stage / "old" / name)
        if os.name != "nt":
            with suppress(OSError):
                self.pointer.symlink_to("old")
        atomic.write(self.plan, json.dumps(list(files)))

    def _show(self, side: str, names: list[str]) -> None:
        """Make the folder hold one side, from any state that this method can have left."""
        pending = [name for name in names if not self._shows(side, name)]
        if self.pointer.is_symlink():
            for name in pending:
                self._link(self.folder / name, f"{STAGE}/{self.pointer.name}/{name}")
            self._link(self.pointer, side)
        for name in pending:
            with atomic.naming(target := self.folder / name):
                if (source := self.stage / side / name).exists():
                    _duplicate(source, spare := self._spare())
                    spare.replace(target)
                else:
                    target.unlink(missing_ok=True)

    def _link(self, path: Path, destination: str) -> None:
        with atomic.naming(path):
            (spare := self._spare()).symlink_to(destination)
            spare.replace(path)

    def _spare(self) -> Path:
        return self.stage / os.urandom(8).hex()

    def _shows(self, side: str, name: str) -> bool:
        shown, wanted = self.folder / name, self.stage / side / name
        if not wanted.exists():
            return not os.path.lexists(shown)
        return shown.is_file() and not shown.is_symlink() and _is_same(shown, wanted)

    def _is_edited(self, name: str) -> bool:
        path = self.folder / name
        return path.exists() and not (path.is_symlink() or self._shows("old", name) or self._shows("new", name))

    def _clear(self) -> None:
        self.plan.unlink(missing_ok=True)  # first, since it vouches for the rest
        if self.stage.exists():
            shutil.rmtree(self.stage)


def _duplicate(source: Path, copy: Path) -> None:
    try:
        copy.hardlink_to(source)
    except (OSError, NotImplementedError):
        atomic.create(copy, source.read_bytes())


def _is_same(first: Path, second: Path) -> bool:
    return first.stat().st_size == second.stat().st_size and first.read_bytes() == second.read_bytes()
