"""LabVIEW's binary TDMS files, through npTDMS. Each group of channels is a table."""

import io
import logging
import struct
from collections import Counter
from typing import Any

import numpy as np

from coldframe.errors import InputError
from coldframe.records.tables.arrays import as_column
from coldframe.records.tables.columns import MOST_CELLS, Sheet, chosen_sheet, too_many_cells
from coldframe.records.tables.headings import Role
from coldframe.results import Note

TDMS = b"TDSm"

_LEAD_IN, _BIG_ENDIAN = 28, 1 << 6
_MEASURED = (Role.DISPLACEMENT, Role.ROTATION, Role.FORCE, Role.MOMENT, Role.ACCELERATION)


def read_tdms(content: bytes, sheet: str | int | None) -> dict[str, Sheet]:
    groups, notes = _groups(content), _check_segments(content)
    names = list(groups) if sheet is None else [chosen_sheet(list(groups), str(sheet))]
    sheets = {name: _sheet(groups[name], notes) for name in names if groups[name]}
    if not sheets:
        raise InputError("this TDMS file has no channels of numbers. Give the .tdms file, not its .tdms_index.")
    return sheets


def _check_segments(content: bytes) -> tuple[Note, ...]:
    """Each segment gives its own length, so a file that was cut short shows it."""
    at = 0
    while at + _LEAD_IN <= len(content) and content.startswith(TDMS, at):
        at += _LEAD_IN + struct.unpack_from(">Q" if content[at + 4] & _BIG_ENDIAN else "<Q", content, at + 12)[0]
    if at == len(content):
        return ()
    return (Note("warning", "The file is cut short, or its logger never closed it. Its last readings may be lost."),)


def _groups(content: bytes) -> dict[str, list[tuple[str, dict[str, Any], Any]]]:
    """The name, properties and values of each channel of numbers or times."""
    try:
        from nptdms import TdmsFile
        from nptdms.log import log_manager
    except ImportError:
        raise InputError('this is a LabVIEW TDMS file. To read it, run: pip install "coldframe[tdms]"') from None
    level = log_manager.log_level
    log_manager.set_level(logging.CRITICAL)
    try:
        declared = TdmsFile.read_metadata(io.BytesIO(content)).groups()
        if sum(len(channel) for group in declared for channel in group.channels()) > min(MOST_CELLS, len(content)):
            raise too_many_cells()
        with np.errstate(all="ignore"):
            return {
                group.name: [
                    (channel.name, channel.properties, channel[:])
                    for channel in group.channels()
                    if len(channel) and channel.dtype.kind in "fiuM"
                ]
                for group in TdmsFile.read(io.BytesIO(content)).groups()
            }
    except InputError:
        raise
    except Exception:  # npTDMS reports a damaged file through many unrelated types
        raise InputError("this TDMS file is damaged. Export it again, or save its channels as CSV.") from None
    finally:
        log_manager.set_level(level)


def _sheet(channels: list[tuple[str, dict[str, Any], Any]], notes: tuple[Note, ...]) -> Sheet:
    """The channels that were sampled together with the measured ones."""
    columns = [
        as_column(number, (name, str(properties.get("unit_string", ""))), values)
        for number, (name, properties, values) in enumerate(channels, 1)
    ]
    steps = [properties.get("wf_increment") for _, properties, _ in channels]
    clocks = {column: (len(column.values), step) for column, step in zip(columns, steps, strict=True)}
    measured = [column for column in columns if column.role in _MEASURED] or columns
    length, step = Counter(clocks[column] for column in measured).most_common(1)[0][0]
    kept = [c for c in columns if clocks[c] in ((length, step), (length, None)) and len(c.present)]
    apart = [column for column in columns if column not in kept]
    if not kept or {c.role for c in apart if c.role in _MEASURED} - {c.role for c in kept}:
        listed = "; ".join(f"{column}, {clocks[column][0]:,} values" for column in measured[:8])
        raise InputError(f"its channels were not sampled together ({listed}). Resample them to one clock.")
    if apart:
        notes += (Note("method", f"Not used, as they have other clocks: {'; '.join(map(str, apart[:8]))}."),)
    return Sheet(kept, 1, f"dt = {step:.9g} s" if isinstance(step, float) and step != 1 else "", notes)
