"""The software on which a stored or a remote result depends."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

import coldframe

# The code that steps an analysis. It can change under one version number, in a checkout.
_STEPPING = ("builders/driver.py", "engines/opensees.py", "studies/collapse/trial.py")


@cache
def software() -> str:
    folder = Path(coldframe.__file__).parent
    code = hashlib.sha256("".join((folder / name).read_text("utf-8") for name in _STEPPING).encode()).hexdigest()
    try:
        opensees = metadata.version("openseespy")
    except metadata.PackageNotFoundError:
        opensees = "of unknown version"
    return f"coldframe {coldframe.__version__} (build {code[:12]}) with OpenSeesPy {opensees}"
