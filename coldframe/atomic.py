"""Writing a file so that a reader, a crash or a full disk finds the old one or the new, and never a part of one."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from coldframe.errors import WriteError

_FIXES = {
    errno.ENOSPC: "Free some space on that disk.",
    errno.EDQUOT: "Free some space on that disk.",
    errno.ENOENT: "Make its folder first.",
    errno.EACCES: "Close it if another program has it open, and check that you may write there.",
    errno.EPERM: "Close it if another program has it open, and check that you may write there.",
}


def write(path: Path | str, content: str | bytes, *, durable: bool = True) -> Path:
    """Text goes as UTF-8, and a link is followed. A cache, which can lose an entry to a power cut, is not `durable`."""
    path, data = Path(path), content.encode() if isinstance(content, str) else content
    with naming(path):
        if path.exists() and not path.is_file():  # a pipe or a device is written to, and not replaced
            path.write_bytes(data)
            return path
        target = Path(os.path.realpath(path))
        partial = target.with_name(f".{os.urandom(8).hex()}.partial")
        try:
            create(partial, data, durable=durable)
            with suppress(OSError):
                shutil.copymode(target, partial)
            partial.replace(target)
        finally:
            with suppress(OSError):
                partial.unlink()
    return path


def create(path: Path, data: bytes, *, durable: bool = True) -> None:
    """A new file, to be renamed into place."""
    with path.open("xb") as file:
        file.write(data)
        if durable:
            file.flush()
            os.fsync(file.fileno())


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turn a failure of the disk into an error that names the file which the user knows."""
    try:
        yield
    except WriteError:
        raise
    except OSError as error:
        fix = _FIXES.get(error.errno or 0, "Choose another place.")
        raise WriteError(error.errno, error.strerror or str(error), str(path), fix) from None
