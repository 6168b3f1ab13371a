"""The software on which a stored or a remote result depends."""

import hashlib
from functools import cache
from pathlib import Path

import coldframe
from coldframe.engines.installed import opensees_version

# How each engine steps an analysis, as the store knows it. Change one only when the same commands would give another
# answer: that retires all that users have stored with it. OpenSees's is the name that the first stores were keyed by.
STEPPING = {"opensees": "coldframe 0.1.0 (build 491682af7e83)", "compiled": "compiled engine 1"}

_SOLVING = ("builders", "engines", "hysteresis/laws", "studies/collapse")


@cache
def solver(engine: str) -> str:
    """The part of a stored analysis's key that says what solved it."""
    return f"{STEPPING[engine]} with OpenSeesPy {opensees_version()}" if engine == "opensees" else STEPPING[engine]


@cache
def software() -> str:
    """What a cluster's workers must share with this machine. The code can change under one version, in a checkout."""
    package = Path(coldframe.__file__).parent
    code = sorted(path.read_text("utf-8") for folder in _SOLVING for path in (package / folder).rglob("*.py"))
    build = hashlib.sha256("".join(code).encode()).hexdigest()
    return f"coldframe {coldframe.__version__} (build {build[:12]}) with OpenSeesPy {opensees_version()}"
