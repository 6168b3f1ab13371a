"""A lock between processes. The operating system holds it, so a process that dies lets it go."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from coldframe import atomic
from coldframe.errors import warn

_PATIENCE = 200  # looks, after which the user is told why nothing happens
_PAUSE = 0.05  # s


@contextmanager
def locked(path: Path) -> Iterator[None]:
    with atomic.naming(path):
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
    try:
        looks = 0
        while not _take(descriptor):
            if (looks := looks + 1) == _PATIENCE:
                warn(f"another coldframe is writing to '{path.parent}'. This one waits for it.")
            time.sleep(_PAUSE)
        yield
    finally:
        with suppress(OSError):
            _set(descriptor, held=False)
        os.close(descriptor)


def _take(descriptor: int) -> bool:
    try:
        _set(descriptor, held=True)
    except OSError as error:  # any other error means a file system without locks, as some clusters have
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def _set(descriptor: int, *, held: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK if held else msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN)
