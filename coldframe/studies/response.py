"""From a finished analysis to a result: how it ended, the member checks, and what the system's observers add."""

from coldframe.builders.signals import History, Signal
from coldframe.builders.stages import Apply, Stage
from coldframe.results import Note, Outcome, Result
from coldframe.systems.system import ASD_DEMAND, Assembly, Response

_DURING = {
    "apply_loads": "while static loads were applied",
    "find_modes": "in the modal analysis",
    "damp_modes": "in the modal analysis",
    "push": "while the system was pushed",
    "shake": "during the ground motion",
}
_FAILURES = {
    Outcome.NOT_CONVERGED: "The solver did not converge{}, even with smaller steps and other algorithms. This is a "
    "numerical failure, not a collapse; any values cover only the steps before it.",
    Outcome.CRASHED: "OpenSees stopped with an error{}. The log shows what it printed.",
    Outcome.TIMED_OUT: "The analysis ran out of time{}.",
}


def under_gravity(assembly: Assembly, stage: Stage) -> tuple[Stage, ...]:
    return (Apply(assembly.gravity), stage) if assembly.gravity else (stage,)


def watched(assembly: Assembly) -> list[Signal]:
    """The signals that `observed` reads."""
    members = [signal for station in assembly.stations for signal in station.signals.values()]
    return [*members, *(signal for observer in assembly.observers for signal in observer.signals)]


def ending(history: History) -> Result:
    """The outcome of an analysis, and what it needed to get there."""
    notes = []
    if history.outcome in _FAILURES:
        during = f" {_DURING[history.stage]}" if history.stage in _DURING else ""
        notes.append(Note("warning", _FAILURES[history.outcome].format(during)))
    if (history.outcome, history.stage) == (Outcome.COLLAPSED, "check_stability"):
        notes.append(Note("warning", "The loads are beyond the system's buckling load, so it has no stable response."))
    if history.recoveries:
        needed = "; ".join(f"{count} with {rung}" for rung, count in history.recoveries.items())
        notes.append(Note("method", f"Some steps converged only on a retry, at the same tolerance: {needed}."))
    values = {"recoveries": dict(history.recoveries)} if history.recoveries else {}
    return Result(outcome=history.outcome, values=values, notes=tuple(notes), log=history.log)


def observed(assembly: Assembly, response: Response) -> Result:
    result = assembly.checked(response)
    if response.study != "static" and any(check.basis == "ASD" for check in result.checks):
        result |= Result(notes=(ASD_DEMAND,))
    return result | ending(response.history)
