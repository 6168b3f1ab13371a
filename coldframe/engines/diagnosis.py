"""Whether OpenSees works on this machine, and what to do if it does not."""

import platform
import sys
from dataclasses import dataclass
from importlib import metadata

from coldframe.builders import opensees
from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.builders.stages import Apply
from coldframe.engines import workers
from coldframe.engines.opensees import run
from coldframe.hysteresis.laws.basic import Elastic

_REINSTALL = "python -m pip install --force-reinstall --no-cache-dir openseespy"


@dataclass(frozen=True)
class Diagnosis:
    works: bool
    finding: str
    fix: str = ""


def diagnose() -> Diagnosis:
    """Import OpenSeesPy in a worker, and solve a spring."""
    try:
        causes = workers.resident().submit(_import_errors, timeout=120).result()
    except workers.WorkerLost as error:
        causes = [str(error), error.log]
    if causes:
        finding = "; ".join(cause for cause in causes if cause)
        return Diagnosis(False, f"OpenSeesPy cannot be imported: {finding}", advice(finding))
    model = Model()
    base, tip = model.node("base", 0, 0), model.node("tip", 0, 0)
    model.fix(base)
    model.fix(tip, "y", "rz")
    model.add(Link(name="spring", nodes=(base, tip), laws={"x": Elastic(4.0)}))
    stretch = tip.displacement("x")
    history = run(Analysis(model=model, stages=[Apply({(tip, "x"): 2.0})], signals=[stretch]))
    if history.outcome != "completed" or abs(history[stretch][-1] - 0.5) > 1e-9:
        return Diagnosis(False, f"OpenSees did not solve a linear spring. {history.log}", f"Run `{_REINSTALL}`.")
    return Diagnosis(True, f"OpenSees {history.version} solved a test model in a worker process.")


def _import_errors() -> list[str]:
    """The chain of causes, since OpenSeesPy hides the real one behind "Failed to import"."""
    causes: list[str] = []
    try:
        opensees.load()
    except Exception as failure:
        error: BaseException | None = failure
        while error:
            causes.append(str(error))
            error = error.__cause__ or error.__context__
    return list(dict.fromkeys(causes))


def advice(cause: str) -> str:
    """The fix for an import error, on this machine."""
    try:
        metadata.version("openseespy")
    except metadata.PackageNotFoundError:
        return "Run `python -m pip install openseespy`."
    if sys.platform == "linux" and platform.machine() != "x86_64":
        return (
            f"OpenSeesPy's Linux wheel is for x86-64, not {platform.machine()}. Use such a machine, or build OpenSees."
        )
    fixes = {
        "GLIBC": "The wheel needs a newer C library than this system has. Use Python 3.11, whose wheel is older.",
        "cannot open shared object": "Install the library named above with the system's package manager.",
        "architecture": "This Python and the wheel are for different processors. Reinstall on a native Python.",
        "DLL load failed": "Install Microsoft's Visual C++ runtime, and use the Python that the wheel is for.",
    }
    fallback = f"Run `{_REINSTALL}`, on a 64-bit Python from 3.11 to 3.13."
    return next((fix for sign, fix in fixes.items() if sign in cause), fallback)
