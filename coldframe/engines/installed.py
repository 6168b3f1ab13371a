"""Which OpenSees is installed, found without loading it."""

import sys
from importlib import metadata


def wheel() -> str:
    """The package that holds OpenSees on this system. `openseespy` itself only imports it."""
    return {"win32": "openseespywin", "darwin": "openseespymac"}.get(sys.platform, "openseespylinux")


def version_of(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def opensees_version() -> str:
    """Of OpenSees itself: on macOS, OpenSeesPy 3.7 comes with OpenSees 3.4 or 3.8."""
    return version_of(wheel()) or version_of("openseespy") or "of unknown version"
