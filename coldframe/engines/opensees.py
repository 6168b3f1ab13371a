"""Running an analysis in a worker process."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from coldframe.builders import opensees
from coldframe.builders.commands import Analysis, Command, Program
from coldframe.builders.driver import Driver
from coldframe.builders.signals import History
from coldframe.engines import workers
from coldframe.errors import AnalysisError
from coldframe.results import Outcome

TIMEOUT = 3600.0  # s


def run(analysis: Analysis, timeout: float = TIMEOUT) -> History:
    """Never disturbs the caller: a crash or a hang comes back as the history's outcome."""
    program = analysis.compile()
    if workers.in_worker():
        return execute(program)
    future = workers.resident().submit(_execute, program.commands, timeout=timeout)
    try:
        return _named(program, *workers.awaited(future))
    except workers.WorkerLost as error:
        return lost(error)
    finally:
        future.cancel()  # after Ctrl-C in a notebook, the next analysis must not queue behind this one


def lost(error: workers.WorkerLost) -> History:
    return History(
        outcome=Outcome.TIMED_OUT if error.timed_out else Outcome.CRASHED, log=f"{error.log}\n{error}".strip()
    )


def execute(program: Program) -> History:
    """Run in this process, which must be a worker."""
    return _named(program, *_execute(program.commands))


def _named(program: Program, history: History, starts: list[int]) -> History:
    return replace(history, columns=dict(zip(program.readings, starts, strict=False)))


def library() -> Any:
    """OpenSeesPy, for use in a worker."""
    try:
        return opensees.load()
    except (ImportError, RuntimeError, OSError) as error:
        raise AnalysisError(f"OpenSeesPy cannot be imported ({error}). Run `coldframe doctor` for the fix.") from None


def drive(commands: Iterable[Command], driver: Driver) -> None:
    """Give a driver its commands. One that OpenSees refuses ends the analysis as crashed."""
    try:
        _issue(commands, driver)
    except driver.ops.OpenSeesError:
        driver.outcome = Outcome.CRASHED


def _execute(commands: Sequence[Command]) -> tuple[History, list[int]]:
    driver = Driver(library())
    drive(commands, driver)
    starts = driver.starts()
    rows = np.frombuffer(driver.rows).reshape(-1, starts[-1])
    if not (finite := np.isfinite(rows).all(axis=1)).all():  # the convergence test can pass on NaN
        driver.outcome, driver.limit, rows = Outcome.NOT_CONVERGED, None, rows[: finite.argmin()]
    history = History(
        outcome=Outcome(driver.outcome),
        stage=driver.stage,
        limit=driver.limit,
        rows=rows,
        recoveries=driver.recoveries,
        version=driver.ops.version(),
        log="" if driver.outcome in (Outcome.COMPLETED, Outcome.COLLAPSED) else workers.job_log(),
    )
    return history, starts


def _issue(commands: Iterable[Command], driver: Driver) -> None:
    for name, arguments, _, body in commands:
        if name == "tabulate":  # for exported scripts; here the rows themselves go back
            continue
        if hasattr(Driver, name):
            getattr(driver, name)(*arguments)
        else:
            flat = (item for argument in arguments for item in (argument if isinstance(argument, list) else [argument]))
            getattr(driver.ops, name)(*flat)
            _issue(body, driver)
