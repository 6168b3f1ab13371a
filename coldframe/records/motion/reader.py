"""Reading a ground-motion file: joining what it says with what the user gave."""

import math
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from coldframe.errors import InputError
from coldframe.records.motion.accelerogram import Motion, in_seconds, known_unit
from coldframe.records.motion.channel import UNCORRECTED, Channel, Peak, unit_size
from coldframe.records.motion.formats.networks import network_channels
from coldframe.records.motion.formats.traces import binary_channels, binary_format
from coldframe.records.motion.series import plain_channels, sheet_channels
from coldframe.records.tables.books import is_book, read_book
from coldframe.records.tables.text import MEGABYTE, decode, read_bytes
from coldframe.results import Note
from coldframe.units import GRAVITY, significant

LARGEST_MOTION = 100 * MEGABYTE

_PASTED = re.compile(r"[\xa0\u2007\u2009\u202f]|\x1b\[[\d;]{0,20}m")  # from a web page or a terminal
_DOUBTFUL_PEAK, _WRONG_PEAK = 0.02, 0.1  # the shares by which the values may miss the header's peak


def read_motion(
    path: str | Path, *, units: str | None = None, dt: float | str | None = None, sensitivity: float | None = None
) -> tuple[Motion, ...]:
    """The acceleration channels of a file, whose format is told from its contents.

    `units` (such as "g" or "cm/s2") and `dt` (seconds, or text such as "5 ms") supply what the file does not say.
    Where it does say, they must agree with it. For a recorder's counts, `sensitivity` is how many make one of `units`.
    """
    try:
        unit, step = None if units is None else known_unit(units), None if dt is None else in_seconds(dt)
        channels = _channels(read_bytes(path, LARGEST_MOTION))
        names = [f"{Path(path).name}, channel {number}" for number in range(1, len(channels) + 1)]
        names = names if len(names) > 1 else [Path(path).name]
        scaled = (_scaled(channel, unit, sensitivity) for channel in channels)
        return tuple(_settled(channel, name, unit, step) for channel, name in zip(scaled, names, strict=True))
    except InputError as error:
        raise error.at(path) from None


def _channels(content: bytes) -> list[Channel]:
    if form := binary_format(content):
        return _told_apart(binary_channels(content, form))
    if is_book(content):
        sheets = read_book(content, None)
        if len(sheets) > 1:
            raise InputError(
                f"it has numbers in several sheets ({', '.join(list(sheets)[:8])}). Save the record's alone."
            )
        return sheet_channels(*sheets.values())
    text = _PASTED.sub(" ", decode(content))
    return _told_apart(network_channels(text)) or plain_channels(text)


def _told_apart(channels: list[Channel]) -> list[Channel]:
    """A trace with a gap or an overlap comes as several pieces of one name, which are never joined."""
    pieces = Counter((channel.title, channel.direction) for channel in channels)
    warning = Note("warning", "The file has this channel in several pieces, parted by gaps. This is one of them.")
    return [
        replace(channel, notes=(*channel.notes, warning))
        if channel.format in ("miniSEED", "SLIST", "TSPAIR") and pieces[channel.title, channel.direction] > 1
        else channel
        for channel in channels
    ]


def _scaled(channel: Channel, unit: str | None, sensitivity: float | None) -> Channel:
    """Counts as accelerations."""
    if len(channel.values) < 2:
        raise InputError("it has under two values. Check that it was saved in full.")
    if not (np.abs(channel.values) < 1e30).all():
        raise InputError("some of its values are not finite numbers. Mend them, or get the record again.")
    if channel.counts and not (unit and sensitivity):
        raise InputError(
            "it holds a recorder's counts, which are not accelerations. Give the counts for each unit of "
            "acceleration, from the station's metadata, as in --units m/s2 --sensitivity 427000 (in a model file, "
            "`units` and `sensitivity`)."
        )
    if sensitivity is None:
        return channel
    if channel.unit:
        raise InputError(f"the file is in {channel.unit}, not in counts. Leave out the sensitivity.")
    if not 1e-30 < sensitivity < 1e30:
        raise InputError(f"the sensitivity must be above zero, not {sensitivity:g}.")
    note = Note("assumption", f"The counts were divided by {sensitivity:g}; the sensor's response is taken as flat.")
    return replace(channel, values=channel.values / sensitivity, peak=None, notes=(*channel.notes, note))


def _settled(channel: Channel, name: str, unit: str | None, dt: float | None) -> Motion:
    peak, problems = float(np.abs(channel.values).max()), []
    if unit and channel.unit and not math.isclose(unit_size(unit), unit_size(channel.unit)):
        problems.append(f"the file is in {channel.unit}, but {unit} was given. Leave out the units, or mend the file.")
    if dt is not None and channel.dt is not None and not math.isclose(dt, channel.dt, rel_tol=1e-3):
        problems.append(f"its time step is {channel.dt:g} s, but {dt:g} s was given. Leave out dt, or mend the file.")
    # The unit of a stated peak is that of the values only if they reach that very number.
    shown = channel.peak.unit if channel.peak and channel.peak.miss(channel.values) <= _DOUBTFUL_PEAK else None
    unit, dt = channel.unit or unit or shown, channel.dt or dt
    if unit is None and channel.peak and channel.peak.unit:
        problems.append(f"its header gives {_peaks(channel, channel.peak, '')}, so they may be in another unit.")
    if unit is None:
        problems.append(
            f"it does not say its units (the peak is {significant(peak)}). Give them with --units g, or m/s2, cm/s2, "
            'in/s2 (in a model file, units = "g").'
        )
    if dt is None:
        problems += [note.text for note in channel.notes if note.kind == "warning" and note is not UNCORRECTED]
        problems.append('it does not say its time step. Give it with --dt "0.01 s" (in a model file, dt = "0.01 s").')
    if problems or unit is None or dt is None:
        raise InputError(*problems)
    size, doubts = unit_size(unit), _against_stated_peak(channel, unit)
    if 0 < peak * size < 1e-3 * GRAVITY and not (channel.unit or shown):
        doubts.append(f"A peak of {significant(peak * size / GRAVITY)} g is unlike strong motion. Check the units.")
    return Motion(
        name=name,
        dt=float(dt),
        acceleration=channel.values * size,
        source=", ".join(filter(None, (f"{channel.format} in {unit}", " ".join(channel.title.split())[:160]))),
        direction=channel.direction[:60],
        notes=channel.notes + tuple(Note("warning", text) for text in doubts),
    ).checked()


def _against_stated_peak(channel: Channel, unit: str) -> list[str]:
    if channel.peak is None:
        return []
    miss = channel.peak.miss(channel.values * (unit_size(unit) / unit_size(channel.peak.unit or unit)))
    sides = _peaks(channel, channel.peak, unit)
    if miss > _WRONG_PEAK:
        raise InputError(f"its header gives {sides}. Check the units; if the record was scaled, mend its header.")
    return [f"The header gives {sides}."] if miss > _DOUBTFUL_PEAK else []


def _peaks(channel: Channel, stated: Peak, unit: str) -> str:
    which = f" for {channel.direction[:60]}" if channel.direction else ""
    reached = f"{np.abs(channel.values).max():g} {unit}".strip()
    return f"a peak of {stated.size:g} {stated.unit or unit}{which}, but the values reach {reached}"
