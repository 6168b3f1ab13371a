"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then values in cm/s²."""

from collections.abc import Iterator

from coldframe.errors import InputError
from coldframe.records.motion.channel import UNCORRECTED, Channel, Peak, counted, from_pairs
from coldframe.records.motion.formats.header import find, lines_with, numbers, only_acceleration, said
from coldframe.results import Note

_UNSET = 1e38


def channels(lines: list[str]) -> Iterator[Channel]:
    top = next(lines_with(r"\S", lines), 0)
    only_acceleration(lines[top][:300])
    integers, reals = numbers(lines, top + 11, top + 17), numbers(lines, top + 17, top + 27, width=15)
    if len(integers) != 48 or len(reals) != 50:
        raise InputError("its SMC header should hold 48 integers and 50 reals from line 12. Get the record again.")
    if not (0 < integers[16] < 1e9 and integers[15] < 1e9):
        raise InputError("its SMC header gives no number of points. Get the record again.")
    peaks = [abs(peak) for peak in reals[[29, 31]] if abs(peak) < _UNSET]
    values = counted(numbers(lines, top + 27 + int(max(integers[15], 0))), integers[16])
    notes: tuple[Note, ...] = ()
    if 0 < reals[1] < _UNSET:
        dt = 1 / float(reals[1])
    else:
        values, dt, notes = from_pairs(values)
    station = lines[top + 5][:300]
    yield Channel(
        format="SMC",
        values=values,
        unit="cm/s2",
        dt=dt,
        title=f"{lines[top + 3].strip()}, {said(r'station *=(.*?)(?:component|$)', station)}",
        direction="Up" if integers[12] in (0, 180) else said(r"component *=(.*)", station),
        peak=Peak(max(peaks), rounding=0.1) if len(peaks) == 2 and max(peaks) else None,
        notes=(UNCORRECTED, *notes) if find("uncorrected", lines[top]) else notes,
    )
