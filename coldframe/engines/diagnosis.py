"""Whether OpenSees and the compiled kernels work on this machine, and what to do if they do not."""

import platform
import sys
from dataclasses import dataclass

import numpy as np

from coldframe.builders import opensees
from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.builders.signals import History
from coldframe.builders.stages import Apply
from coldframe.engines import workers
from coldframe.engines.choice import Engine, choosing, run
from coldframe.engines.installed import version_of
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.hysteresis.laws.pinching4 import Pinching4

_REINSTALL = "python -m pip install --force-reinstall --no-cache-dir openseespy"
_MACOS_13 = 22  # as Darwin numbers it


@dataclass(frozen=True)
class Diagnosis:
    works: bool
    finding: str
    fix: str = ""


def diagnose() -> Diagnosis:
    """Import OpenSeesPy in a worker, and solve a spring."""
    try:
        causes = workers.awaited(workers.resident().submit(_import_errors, timeout=120))
    except workers.WorkerLost as error:
        causes = [str(error), error.log]
    if causes:
        finding = "; ".join(cause for cause in causes if cause)
        return Diagnosis(False, f"OpenSeesPy cannot be imported: {finding}", advice(finding))
    history, is_right = _solved("opensees")
    if not is_right:
        return Diagnosis(False, f"OpenSees did not solve a linear spring. {history.log}", f"Run `{_REINSTALL}`.")
    return Diagnosis(True, f"OpenSees {history.version} solved a test model in a worker process.")


def _solved(engine: Engine) -> tuple[History, bool]:
    """A linear spring under a load, and whether it stretched as far as it should."""
    model = Model()
    base, tip = model.node("base", 0, 0), model.node("tip", 0, 0)
    model.fix(base)
    model.fix(tip, "y", "rz")
    model.add(Link(name="spring", nodes=(base, tip), laws={"x": Elastic(4.0)}))
    stretch = tip.displacement("x")
    with choosing(engine):
        history = run(Analysis(model=model, stages=[Apply({(tip, "x"): 2.0})], signals=[stretch]))
    return history, history.outcome == "completed" and abs(history[stretch][-1] - 0.5) < 1e-9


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


def try_kernel() -> Diagnosis:
    """Follow a Pinching4 spring along its backbone, and solve a linear one, in compiled code."""
    spring = Pinching4(backbone=((1, 10), (3, 20), (6, 25), (12, 5)), r_disp=0.3, r_force=0.2, u_force=0.0)
    fix = "Run `python -m pip install --force-reinstall --no-cache-dir numba`."
    try:
        force = spring.forces(np.array([0.0, 1.0, 2.0]))[-1]
        is_solved = _solved("compiled")[1]
    except Exception as error:
        return Diagnosis(False, f"numba cannot run a compiled kernel: {error!r}", fix)
    if not (np.isclose(force, 15) and is_solved):
        return Diagnosis(False, "A compiled kernel gave a wrong answer for a test spring.", fix)
    return Diagnosis(True, "A compiled kernel followed a test spring, and the compiled engine solved one.")


def unsupported() -> str:
    """Why no wheel of OpenSeesPy loads on this machine, as the markers of `pyproject.toml` have it; or nothing."""
    system, machine = platform.system(), platform.machine()
    match system:
        case "Windows" if machine != "AMD64" or sys.version_info[:2] != (3, 12):
            return "On Windows, OpenSeesPy loads only under Python 3.12 for x86-64. Install coldframe under that."
        case "Darwin" if machine != "arm64":
            return "OpenSeesPy has no wheel for Intel Macs. On Apple silicon, use an arm64 Python; otherwise, Linux."
        case "Darwin" if int(platform.release().partition(".")[0]) < _MACOS_13:
            return "OpenSeesPy needs macOS 13 or later. Update macOS, and install coldframe again."
        case "Linux" if machine != "x86_64":
            return f"OpenSeesPy's Linux wheel is for x86-64, not {machine}. Use such a machine, or build OpenSees."
        case "Windows" | "Darwin" | "Linux":
            return ""
    return f"OpenSeesPy has no wheel for {system}. Use Linux, Windows or macOS, or build OpenSees."


def advice(cause: str) -> str:
    """The fix for an import error, on this machine."""
    if reason := unsupported():
        return reason
    if not version_of("openseespy"):
        return "Run `python -m pip install openseespy`."
    fixes = {
        "GLIBC": "The wheel needs a newer C library than this system has. Use Python 3.11, whose wheel is older.",
        "cannot open shared object": "Install the library named above with the system's package manager.",
        "architecture": "This Python and the wheel are for different processors. Reinstall on a native Python.",
        "DLL load failed": "Install Microsoft's Visual C++ runtime.",
    }
    fallback = f"Run `{_REINSTALL}`, on a 64-bit Python from 3.11 to 3.13."
    return next((fix for sign, fix in fixes.items() if sign in cause), fallback)
