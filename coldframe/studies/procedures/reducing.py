"""Reducing a detailed system to one spring: cycle it, and fit Pinching4 to its loops."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from coldframe.engines.choice import Engine, choosing
from coldframe.errors import AnalysisError, InputError
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.cycles import envelope
from coldframe.hysteresis.eeep import rise_to
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.hysteresis.protocols import curee
from coldframe.hysteresis.saved import SpringFile
from coldframe.results import Draw, Note, Outcome, Result
from coldframe.studies.procedures import cycling, reduction_cache
from coldframe.studies.procedures.outcomes import Unfinished
from coldframe.studies.procedures.pushing import ULTIMATE, PushSetup, pushover
from coldframe.studies.procedures.reduction_cache import Entry
from coldframe.studies.results import CyclicResult
from coldframe.systems.system import Assembly, Reduction, Request, System
from coldframe.units import LENGTH, Array, Units

if TYPE_CHECKING:
    import matplotlib.axes

_UNTIL = 3.0  # CUREE's last primary cycle, far enough to show the falling branch
_ALIKE = 0.05  # sides whose peaks differ by less share one backbone
_SHOWN_FIRST = ("strength", "energy_error")
Direction = Literal["x", "y"] | None


def reduce(system: System, direction: Direction = None) -> Reduction:
    """The spring, in N and mm, that stands for a system. It is computed once for the same model and software."""
    return described(kept(system, direction))


class Fitted(NamedTuple):
    spring: SpringFile
    loops: Array  # the deformation and the shear that it was fitted to
    engine: str  # which solved for those


def kept(system: System, direction: Direction, engine: Engine = "auto") -> Fitted:
    """From the cache, if it is there. The engine is not that of any study around it, so one system has one spring."""
    assembly = system.assemble(Request(reduce=reduce))
    key = reduction_cache.key_of(system, assembly, direction, engine)
    return _unpacked(reduction_cache.kept(key, system.kind, lambda: _computed(system, assembly, direction, engine)))


def _unpacked(entry: Entry) -> Fitted:
    spring = SpringFile.model_validate(entry["spring"])
    return Fitted(spring, np.array(entry["loops"], float), entry.get("engine", "opensees"))


def _computed(system: System, assembly: Assembly, direction: Direction, engine: Engine) -> Entry:
    from coldframe.hysteresis.fitting.loops import fit

    try:
        with choosing(engine) as choice:
            cycled, notes = _cycled(system, PushSetup.on(assembly, direction))
    except Unfinished as stop:
        raise _failure(system, stop.result) from None
    shear, deformation = map(np.asarray, (cycled.base_shear, getattr(cycled, "deformation", cycled.displacement)))
    if np.trapezoid(shear, deformation) < 0.01 * np.abs(shear * deformation).max():
        raise InputError(f"this {system.kind} stays elastic as far as it is cycled, so it has no loops to fit.")
    alike = abs(shear.max() + shear.min()) < _ALIKE * np.abs(shear).max()
    found = fit(deformation, shear, symmetric=bool(alike), fixed=_first_point(deformation, shear), repair=False)
    spring = SpringFile(
        source=f"fitted to the loops of a {system.kind}",
        units=("mm", "N"),
        pinching4=found.pinching4.to_opensees(),
        fails_at=found.fails_at,
        errors=found.errors,
        notes=[*notes, *(_of_a_model(note) for note in found.notes if note.kind != "method")],
    )
    record = found.records[0]
    rounded = [[float(f"{value:.7g}") for value in column] for column in (record.displacement, record.force)]
    return {"spring": spring.model_dump(mode="json"), "loops": rounded, "engine": choice.used}


def _first_point(deformation: Array, shear: Array) -> dict[str, float]:
    """At 40 % of the peak, so that the spring keeps the system's period: a free fit would trade that for its loops."""
    reached, force = envelope(deformation, shear)
    return {"d1": rise_to(reached, force, 0.4), "f1": 0.4 * float(force.max())}


def _of_a_model(note: Note) -> Note:
    return replace(note, text=note.text.replace("The test", "Cycling").replace("the test", "cycling"))


def _cycled(system: System, setup: PushSetup) -> tuple[CyclicResult, list[Note]]:
    push = pushover(setup, setup.monotonic(None, steps=300, until=0.75))
    if ultimate := push.ultimate_displacement:
        reference = 0.6 * ultimate
    else:
        reference = push.displacement[-1] / (_UNTIL if push.outcome is Outcome.COMPLETED else 1 / 0.6)
    cycled = cycling.cycled(setup, curee(reference, _UNTIL))
    text = f"A {system.kind} is reduced to one Pinching4 spring, fitted to its loops under the CUREE protocol"
    notes = [Note("method", f"{text} (reference {LENGTH(reference)}, to {_UNTIL:g} times that).")]
    notes += [note for note in cycled.notes if note.kind in ("warning", "unverified")]
    if cycled.outcome is Outcome.COMPLETED:
        return cycled, notes
    if not _passed_its_peak(cycled):
        raise _failure(system, cycled)
    text = f"Cycling of a {system.kind} stopped past its peak, at {cycled.largest_displacement} ({cycled.outcome})"
    return cycled, [*notes, Note("warning", f"{text}. Its spring is fitted only that far.")]


def _passed_its_peak(cycled: CyclicResult) -> bool:
    farthest = np.abs(cycled.displacement).argmax()
    return bool(abs(cycled.base_shear[farthest]) < ULTIMATE * cycled.peak_base_shear)


def _failure(system: System, result: Result) -> AnalysisError:
    return AnalysisError(
        f"a {system.kind} cannot be reduced to a spring: its analysis ended as {result.outcome} before it had lost "
        "strength. Run a pushover and a cyclic study of it to see where."
    )


def described(fitted: Fitted) -> Reduction:
    from coldframe.hysteresis.fitting.cleaning import Cleaned
    from coldframe.hysteresis.fitting.comparison import Comparison, Replay

    spring, loops, _ = fitted
    law, summary = Pinching4.from_opensees(spring.pinching4), spring.describe()
    shown = Comparison([Replay.of("detailed", Cleaned(loops[0], loops[1]), law, Axes())], law, spring.fails_at, Axes())
    drawings = {"Reduced spring": shown.draw_loops, "Energy of the reduced spring": shown.draw_cumulative_energy}
    figures = {caption: partial(_relabelled, draw) for caption, draw in drawings.items()}
    values = dict.fromkeys(_SHOWN_FIRST) | dict(summary.values)
    result = replace(summary, title="Reduced spring", values=values, curves=shown.curves(), figures=figures)
    return Reduction(law, result, spring.law().removal_limits)


def _relabelled(draw: Draw, ax: "matplotlib.axes.Axes", units: Units) -> None:
    first = len(ax.lines)
    draw(ax, units)
    ax.lines[first].set_label("Detailed model")
    ax.legend(fontsize="small", edgecolor="none")
