"""Which OpenSees is installed, found without loading it."""

from importlib import metadata


def opensees_version() -> str:
    try:
        return metadata.version("openseespy")
    except metadata.PackageNotFoundError:
        return "of unknown version"
