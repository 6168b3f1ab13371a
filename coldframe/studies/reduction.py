"""Reducing a detailed system to one spring: cycle it, and fit Pinching4 to its loops."""

import os
import sys
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

import coldframe
from coldframe.errors import AnalysisError, InputError
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.cycles import envelope
from coldframe.hysteresis.eeep import rise_to
from coldframe.hysteresis.fitting.cleaning import Cleaned
from coldframe.hysteresis.fitting.comparison import Comparison, Replay
from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.hysteresis.saved import SpringFile
from coldframe.hysteresis.spring import Spring
from coldframe.results import Draw, Note, Outcome, Result
from coldframe.studies.batch.store import Store, digest
from coldframe.studies.cyclic import Cyclic
from coldframe.studies.pushover import ULTIMATE, Pushover
from coldframe.studies.study import Resources, Study
from coldframe.systems.system import Reduction, System
from coldframe.units import LENGTH, Array, Units

if TYPE_CHECKING:
    import matplotlib.axes

FORMAT = 1  # of a cached reduction
_UNTIL = 3.0  # CUREE's last primary cycle, far enough to show the falling branch
_ALIKE = 0.05  # sides whose peaks differ by less share one backbone
_MOST_REMEMBERED = 256
_memory: dict[str, tuple[SpringFile, Array]] = {}
Direction = Literal["x", "y"] | None


def reduce(system: System, direction: Direction = None) -> Reduction:
    """The spring, in N and mm, that stands for a system. It is computed once for the same inputs and versions."""
    return _reduction(*_kept(system, direction))


def cache_folder() -> Path | None:
    """`COLDFRAME_CACHE`, or else the user's cache folder; None for a user who has no home."""
    if chosen := os.environ.get("COLDFRAME_CACHE"):
        return Path(chosen)
    if given := os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME"):
        return Path(given) / "coldframe"
    with suppress(RuntimeError):
        return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "coldframe"
    return None


def _kept(system: System, direction: Direction) -> tuple[SpringFile, Array]:
    """The fitted spring, and the deformation and shear that it was fitted to."""
    key = digest(FORMAT, system.fingerprint(), direction, _versions())
    if key not in _memory:
        if len(_memory) >= _MOST_REMEMBERED:
            del _memory[next(iter(_memory))]
        _memory[key] = _looked_up(key, system, direction)
    return _memory[key]


@cache
def _versions() -> tuple[str, ...]:
    with suppress(metadata.PackageNotFoundError):
        return coldframe.__version__, metadata.version("openseespy")
    return (coldframe.__version__,)


def _looked_up(key: str, system: System, direction: Direction) -> tuple[SpringFile, Array]:
    folder = cache_folder()
    store = Store(folder / "reductions") if folder else None
    if store and (entry := store.get(key)):
        return _unpacked(entry)
    entry = _computed(system, direction)
    if store:
        with suppress(AnalysisError):  # a cache that cannot be written costs only time
            store.put(key, system.kind, entry)
    return _unpacked(entry)


def _unpacked(entry: dict[str, Any]) -> tuple[SpringFile, Array]:
    return SpringFile.model_validate(entry["spring"]), np.array(entry["loops"], float)


def _computed(system: System, direction: Direction) -> dict[str, Any]:
    from coldframe.hysteresis.fitting.loops import fit

    cycled, notes = _cycled(system, direction)
    loops = cycled.curves["loops"]
    shear = loops["base_shear"]
    deformation = loops.columns.get("deformation", loops["displacement"])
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
    return {"spring": spring.model_dump(mode="json"), "loops": rounded}


def _first_point(deformation: Array, shear: Array) -> dict[str, float]:
    """At 40 % of the peak, so that the spring keeps the system's period: a free fit would trade that for its loops."""
    reached, force = envelope(deformation, shear)
    return {"d1": rise_to(reached, force, 0.4), "f1": 0.4 * float(force.max())}


def _of_a_model(note: Note) -> Note:
    return replace(note, text=note.text.replace("The test", "Cycling").replace("the test", "cycling"))


def _cycled(system: System, direction: Direction) -> tuple[Result, list[Note]]:
    push = Pushover(system=system, direction=direction, steps=300, until=0.75).run()
    if "pushover" not in push.curves:
        raise _failure(system, push)
    if ultimate := push.ultimate_displacement:
        reference = 0.6 * ultimate
    else:
        reference = push.displacement[-1] / (_UNTIL if push.outcome is Outcome.COMPLETED else 1 / 0.6)
    cycled = Cyclic(system=system, direction=direction, reference=LENGTH(reference), until=_UNTIL).run()
    text = f"A {system.kind} is reduced to one Pinching4 spring, fitted to its loops under the CUREE protocol"
    notes = [Note("method", f"{text} (reference {LENGTH(reference)}, to {_UNTIL:g} times that).")]
    notes += [note for note in cycled.notes if note.kind in ("warning", "unverified")]
    if cycled.outcome is Outcome.COMPLETED:
        return cycled, notes
    if "loops" not in cycled.curves or not _passed_its_peak(cycled):
        raise _failure(system, cycled)
    text = f"Cycling of a {system.kind} stopped past its peak, at {cycled.largest_displacement} ({cycled.outcome})"
    return cycled, [*notes, Note("warning", f"{text}. Its spring is fitted only that far.")]


def _passed_its_peak(cycled: Result) -> bool:
    farthest = np.abs(cycled.displacement).argmax()
    return bool(abs(cycled.base_shear[farthest]) < ULTIMATE * cycled.peak_base_shear)


def _failure(system: System, result: Result) -> AnalysisError:
    return AnalysisError(
        f"a {system.kind} cannot be reduced to a spring: its analysis ended as {result.outcome} before it had lost "
        "strength. Run a pushover and a cyclic study of it to see where."
    )


def _reduction(spring: SpringFile, loops: Array) -> Reduction:
    law, described = Pinching4.from_opensees(spring.pinching4), spring.describe()
    shown = Comparison([Replay.of("detailed", Cleaned(loops[0], loops[1]), law, Axes())], law, spring.fails_at, Axes())
    drawings = {"Reduced spring": shown.draw_loops, "Energy of the reduced spring": shown.draw_cumulative_energy}
    figures = {caption: partial(_relabelled, draw) for caption, draw in drawings.items()}
    values = {key: described.values[key] for key in ("strength", "energy_error")} | dict(described.values)
    result = replace(described, title="Reduced spring", values=values, curves=shown.curves(), figures=figures)
    return Reduction(law, result)


def _relabelled(draw: Draw, ax: "matplotlib.axes.Axes", units: Units) -> None:
    draw(ax, units)
    ax.legend(ax.get_legend_handles_labels()[0], ["Detailed model", "Pinching4"], fontsize="small", edgecolor="none")


class ReducedSpring(Spring):
    """The spring that is fitted to a detailed system's base shear against its deformation."""

    kind = "reduced"

    system: System
    """The system to cycle. A wall's deformation is its racking, without that of chords and hold-downs."""
    direction: Direction = None
    """The direction of the cycles; by default the system's first."""

    def law(self) -> Law:
        return _kept(self.system, self.direction)[0].law()

    def describe(self) -> Result:
        return reduce(self.system, self.direction).result


class Reduce(Study):
    """One Pinching4 spring fitted to a system's loops, with its errors."""

    kind = "reduction"

    system: System
    """The system to cycle."""
    direction: Direction = None
    """The direction of the cycles; by default the system's first."""

    def perform(self, resources: Resources) -> Result:
        spring, loops = _kept(self.system, self.direction)
        lines = {f"{language}_in_N_and_mm": line for language, line in spring.commands().items()}
        return _reduction(spring, loops).result | Result(values=lines)
