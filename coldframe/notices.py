"""Telling the user, once, why a first run is slow."""

import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

flag: Path | None = None  # in a worker, whose output nobody sees: the file that its parent looks out for


@cache
def compiling() -> None:
    if flag:
        with suppress(OSError):
            flag.touch()
    elif sys.stderr:
        print("Compiling coldframe's kernels for this machine. Later runs skip this.", file=sys.stderr, flush=True)


def relay(workers_flag: Path) -> None:
    if workers_flag.exists():
        compiling()
