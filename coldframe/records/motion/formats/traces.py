"""Seismologists' traces: miniSEED and SAC, through ObsPy. Neither format says its units reliably."""

import io
import re
import struct
import sys
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from coldframe.errors import InputError
from coldframe.records.motion.channel import Channel
from coldframe.results import Note

_LOSS = re.compile("skip|integrity|end of file|not be read|last record", re.IGNORECASE)
_SAC_HEADER = 632  # bytes
_SAC_QUANTITIES = {6: "a displacement", 7: "a velocity"}
_SAC_ACCELERATION, _SAC_TIME_SERIES = 8, 1


def binary_format(content: bytes) -> str | None:
    """ObsPy's name for the format of a file, if it is one of the two."""
    if re.match(rb"[\d \x00]{6}[DRQMV][ \x00]", content) and b"\x00" in content[:4096]:
        return "MSEED"
    version = content[304:308] if len(content) >= _SAC_HEADER else b""
    return "SAC" if version in (struct.pack(order, number) for order in ("<i", ">i") for number in (6, 7)) else None


def binary_channels(content: bytes, form: str) -> list[Channel]:
    label = {"MSEED": "miniSEED"}.get(form, form)
    try:
        from obspy import read
    except ImportError:
        raise InputError(f'this is a {label} file. To read it, run: pip install "coldframe[seismic]"') from None
    # ObsPy only warns of a record that it cannot unpack, and fails unheard if its message quotes damaged bytes.
    lost: list[object] = []
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: lost.append("a record cannot be unpacked")
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            stream = read(io.BytesIO(content), format=form, check_compression=False)
    except Exception as error:  # it reports a damaged file through many unrelated types
        raise _damaged(label, error) from None
    finally:
        sys.unraisablehook = hook
    if lost := lost + [warning.message for warning in caught if _LOSS.search(str(warning.message))]:
        raise _damaged(label, lost[0])
    traces = [trace for trace in stream if trace.data.dtype.kind in "fiu" and len(trace.data)]
    if not traces:
        raise InputError(f"this {label} file holds no samples. Get the record again.")
    if form == "MSEED" and len(content) % min(512, *(trace.stats.mseed.record_length for trace in traces)):
        raise _damaged(label, "its last record is cut short")
    return [_channel(trace, label) for trace in traces]


def _damaged(label: str, cause: object) -> InputError:
    return InputError(f"this {label} file is damaged ({' '.join(str(cause).split())[:160]}). Get the record again.")


def _channel(trace: Any, label: str) -> Channel:
    sac = trace.stats.get("sac", {})
    if quantity := _SAC_QUANTITIES.get(sac.get("idep")):
        raise InputError(f"its header says that it is {quantity}. Use the acceleration file of this record.")
    if sac.get("iftype", _SAC_TIME_SERIES) != _SAC_TIME_SERIES or not sac.get("leven", True):
        raise InputError("this SAC file is not an evenly sampled time series. Use the record's acceleration file.")
    with np.errstate(invalid="ignore"):
        values = np.asarray(trace.data, float)
    channel = Channel(
        format=label,
        values=values,
        unit=None,
        dt=float(f"{trace.stats.delta:.7g}"),
        title=trace.id,
        direction=trace.stats.channel or ("Up" if sac.get("cmpinc") == 0 else ""),
    )
    return channel if sac.get("idep") == _SAC_ACCELERATION else as_trace(channel)


def as_trace(channel: Channel) -> Channel:
    """Weigh a trace that names no unit: whole numbers are counts, and its code's second letter is its instrument."""
    if channel.unit:
        return channel
    counts = channel.counts or bool(channel.values.any() and (channel.values == channel.values.round()).all())
    if not re.fullmatch("[A-Z][HP][A-Z0-9]", channel.direction):
        return replace(channel, counts=counts)
    sensor = f"{channel.direction} is the code of a seismometer, which measures velocity"
    if counts:
        raise InputError(f"it holds counts, and {sensor}. Use an accelerometer's channel, such as HNE.")
    return replace(channel, notes=(Note("warning", f"{sensor}. Check that this was converted to acceleration."),))
