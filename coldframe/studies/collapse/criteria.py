"""A system's drift limits and member strengths, as data that a worker can use."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from coldframe.builders.signals import Reading, Signal
from coldframe.capacity.member import Forces
from coldframe.errors import InputError
from coldframe.results import Unchecked
from coldframe.results.checks import once_each
from coldframe.studies.collapse.trial import Criteria, Member
from coldframe.systems.system import Assembly, Station

_PROBE = 1e7  # N or N·mm; far above what a member takes as round-off. Ratios are in proportion to forces.
_CONNECTIONS = Unchecked(
    member="connections and anchorage",
    limit_state="strength",
    reason="Collapse is judged by drifts and members alone. A time history or a design study checks these.",
)


def criteria(assembly: Assembly, collapse_drift: float, members: bool) -> tuple[Criteria, list[Signal]]:
    """With the signals to record, in the order that gives their readings the numbers that the criteria use."""
    drifts = [
        (f"{name.removesuffix(' drift')} drift" + (f" in {dof}" if len(assembly.axes) > 1 else ""), drift)
        for dof, axis in assembly.axes.items()
        for name, drift in axis.all_drifts.items()
    ]
    if not drifts:
        raise InputError("this system names no drift, so there is nothing by which to judge its collapse.")
    stations = assembly.stations if members else ()
    forces = [pair for station in stations if len(station.signals) == 1 for pair in _ratios(station)]
    signals = [signal for _, signal in (*drifts, *forces)]
    interacting = []
    for station in (station for station in stations if len(station.signals) > 1):
        columns = dict(zip(station.signals, itertools.count(len(signals))))
        interacting.append(Member(station.member, station.strength, columns, _probed(station)))
        signals += station.signals.values()
    found = Criteria(
        signals=tuple(_numbered(signals)),
        drifts=tuple(name for name, _ in drifts),
        collapse_drift=collapse_drift,
        forces=tuple(name for name, _ in forces),
        members=tuple(interacting),
    )
    return found, signals


def unchecked(assembly: Assembly, members: bool) -> tuple[Unchecked, ...]:
    """What cannot end a run: gaps in the load path, connections, and members or their limit states with no rule."""
    if members:
        found = (station.strength.unchecked(station.member, _probes(station)) for station in assembly.stations)
        left_out = [replace(part, demand=None) for parts in found for part in parts]
    else:
        reason = "`member_collapse` is off."
        left_out = [Unchecked(member="members", limit_state="strength", reason=reason)] * bool(assembly.stations)
    return once_each((*assembly.gaps, _CONNECTIONS, *left_out))


def _ratios(station: Station) -> Iterator[tuple[str, Signal]]:
    """A station's one force over its strength, in each sense."""
    ((force, signal),) = station.signals.items()
    for probe in (_PROBE, -_PROBE):
        for check in station.strength.check(station.member, Forces(**{force: probe})):
            yield f"{station.member}: {check.limit_state}", signal * (check.ratio / probe)


def _probed(station: Station) -> tuple[float, ...]:
    """This also works out every strength here, once, so that no worker has to."""
    return tuple(station.strength.ratios(_probes(station)).tolist())


def _probes(station: Station) -> Forces:
    senses = np.array(list(itertools.product((-_PROBE, 0, _PROBE), repeat=len(station.signals))))
    return Forces(**dict(zip(station.signals, senses.T, strict=True)))


def _numbered(signals: Sequence[Signal]) -> Iterator[tuple[float, tuple[tuple[int, int, float], ...]]]:
    numbers: dict[Reading, int] = {}
    for signal in signals:
        terms = ((numbers.setdefault(reading, len(numbers)), entry, float(w)) for reading, entry, w in signal.terms)
        yield float(signal.constant), tuple(terms)
