"""The file formats of the strong-motion networks. Each is told from its contents, and checked against its header."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from coldframe.errors import InputError
from coldframe.records.motion.channel import Channel
from coldframe.records.tables.headings import acceleration_unit_in
from coldframe.results import Note
from coldframe.units import Array

_REAL = r"([-+]?(?:\d{1,12}[.,]\d{1,20}|\d{1,12}\.?|\.\d{1,20})(?:e[-+]?\d{1,2})?)"
_COUNT = r"(?<![\d.])(\d{1,9})"
_RUN_TOGETHER = re.compile(r"(?<=[\d.])-")
_UNCORRECTED = Note("warning", "This record is not corrected: its baseline may drift, and long periods be wrong.")
_SMC_UNSET = 1e38


def network_channels(text: str) -> list[Channel]:
    """The channels of a file in one of the networks' formats, or none if it is in no such format."""
    head = text[:8000]
    for mark, reader in _FORMATS:
        if _find(mark, head):
            return list(reader(text.lstrip("\n").split("\n")))
    return []


def _find(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(pattern, text, re.IGNORECASE | re.MULTILINE | re.ASCII)


def _said(pattern: str, text: str) -> str:
    found = _find(pattern, text)
    return " ".join(found[1].split()) if found else ""


def _real(pattern: str, text: str) -> float | None:
    said = _said(pattern, text)
    return float(said.replace(",", ".")) if said else None


def _required(pattern: str, text: str, what: str) -> float:
    value = _real(pattern, text)
    if value is None or not value > 0:
        raise InputError(f"its header gives no {what} above zero. Mend the header, or get the record again.")
    return value


def _lines_with(pattern: str, lines: list[str], start: int = 0) -> Iterator[int]:
    search = re.compile(pattern, re.IGNORECASE | re.ASCII).search
    return (i for i in range(start, len(lines)) if search(lines[i], 0, 300))


def _numbers(lines: list[str], start: int, end: int | None = None, width: int = 10) -> Array:
    """The values on some lines. Fortran runs them together where one fills its field of `width` characters."""
    values: list[float] = []
    for number, line in enumerate(lines[start:end], start + 1):
        try:
            values += [float(word) for word in line.split()]
        except ValueError:
            values += _fields(line.rstrip().lower().replace("d", "e"), width, number)
    return np.array(values)


def _fields(line: str, width: int, number: int) -> list[float]:
    fixed = [line[i : i + width] for i in range(0, len(line), width)] if len(line) % width == 0 else [line]
    for words in (_RUN_TOGETHER.sub(" -", line).split(), fixed):
        try:
            return [float(word) for word in words]
        except ValueError:
            continue
    raise InputError(f"line {number} should hold only numbers, but reads '{line.strip()[:60]}'. Mend that line.")


def counted(values: Array, count: float) -> Array:
    """Exactly as many values as the header promises. Zeros that fill up the last line do not count."""
    expected = round(count)
    if not expected <= len(values) < expected + 10 or values[expected:].any():
        fault = "is cut short" if len(values) < expected else "has been edited or joined to another"
        raise InputError(
            f"its header promises {expected:,} points, but it holds {len(values):,}. The file {fault}: "
            "get the record again, or mend the header."
        )
    return values[:expected]


def _only_acceleration(quantity: str) -> None:
    """Refuse a file whose header says that it holds something else."""
    other = _said(r"\b(velocity|displacement|response spectr\w+|fourier|spectrum)", quantity)
    if other and (_find("spectr", quantity) or not _find("accel", quantity)):
        raise InputError(f"its header says '{other}', not acceleration. Use the acceleration file of this record.")


def _peer(lines: list[str]) -> Iterator[Channel]:
    """PEER AT2: `NPTS= 4000, DT= .01 SEC`, or `4000 0.01 NPTS, DT` in the first NGA database."""
    at = next(_lines_with(r"\bnpts\b", lines), 0)
    line, above = lines[at][:300], [line[:300] for line in lines[:at] if line.strip()]
    _only_acceleration("".join(above[-1:]))
    if all(len(re.split(r"[\s,;]+", row.strip())) == 2 for row in lines[at + 1 : at + 3]):
        return  # times and accelerations under a PEER header are plain columns
    end = 1 + next((i for i in range(len(lines) - 1, at, -1) if _find(r"\d", lines[i])), at)  # before an "END"
    leading = _find(r"^\s*\d", line)
    count = _required(rf"^\s*{_COUNT}" if leading else rf"npts\s*[=:]?\s*{_COUNT}", line, "number of points")
    dt = _required(rf"^\s*\d+[\s,]+{_REAL}" if leading else rf"dt\s*[=:]?\s*{_REAL}", line, "time step")
    title = above[-2].strip() if len(above) > 1 else ""
    yield Channel(
        format="PEER",
        values=counted(_numbers(lines, at + 1, end, width=15), count),
        unit=acceleration_unit_in("\n".join([*above[::-1], line])),
        dt=dt,
        title=title,
        direction=_said(r",\s*([\w-]{1,8})\s*(?:\([^()]*\))?$", title),
    )


def _csmip(lines: list[str]) -> Iterator[Channel]:
    """CSMIP volume 2, and the evenly sampled volume 1: channels one after another, each closed by `/&`."""
    starts = list(_lines_with(r"^\s*(un)?corrected accelerogram", lines))
    starts = [start for start in starts if start - 1 not in starts[:1000]]  # volume 2 names its source next
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        at = next(_lines_with(r"points of acc\w* data|accelerogram points at", lines, start), end)
        if at >= end:
            raise InputError(f"the channel at line {start + 1} has no evenly spaced accelerations. Use the V2 file.")
        line, head = lines[at][:300], "\n".join(line[:200] for line in lines[start : min(at, start + 30)])
        stop = next(_lines_with(r"points of|^\s*/&|end of data", lines, at + 1), end)
        rate = _real(rf"{_REAL}\s*pts/sec", line)
        dt = 1 / rate if rate else _required(rf"spaced at\s*{_REAL}", line, "time step")
        width = int(_real(r"\(\d+[fe]([1-9]\d?)\.", line) or 10)
        count = _required(rf"{_COUNT}\s+(?:points|accelerogram)", line, "number of points")
        direction = _said(r"^chan\s*\d+:\s*(\d+\s*deg|\S+)", head) or _said(r"chan\s*\d+:\s*(\d+\s*deg|\S+)", head)
        yield Channel(
            format="CSMIP",
            values=counted(_numbers(lines, at + 1, stop, width), count),
            unit=acceleration_unit_in(line) or acceleration_unit_in(_said(r"(peak acceleration.*)", head)),
            dt=_same_step(dt, _real(rf"intervals of\s*{_REAL}", head)),
            title=_said(r"^station (?:no|id).*\n(.{0,40})", head),
            direction=direction,
            peak=_real(rf"peak acceleration\s*=\s*{_REAL}", head),
            notes=(_UNCORRECTED,) if rate else (),
        )


def _same_step(dt: float, again: float | None) -> float:
    if again and abs(again - dt) > 0.01 * dt:
        raise InputError(f"its header gives two time steps, {dt:g} s and {again:g} s. Get the record again.")
    return dt


def _cosmos(lines: list[str]) -> Iterator[Channel]:
    """COSMOS 1.20: sections one after another, of which velocities and displacements are passed over."""
    starts = list(_lines_with(r"\(format v\d", lines))
    sections = [(a, b) for a, b in zip(starts, [*starts[1:], len(lines)], strict=False) if _find("accel", lines[a])]
    if not sections:
        raise InputError("this COSMOS file holds no acceleration. Use the acceleration file of this record.")
    for start, end in sections:
        integers, after = _cosmos_block("integer-header", lines, start, end)
        reals, after = _cosmos_block("real-header", lines, after, end)
        at = next(_lines_with(r"^\s*\d+\s.*units\s*=", lines, after), end)
        if at >= end or len(reals) < 64 or len(integers) < 54:
            raise InputError(f"the COSMOS section at line {start + 1} is not complete. Get the record again.")
        line, head = lines[at][:300], "\n".join(line[:200] for line in lines[start : start + 13])
        if _find(r"units\s*=\s*counts", line):
            raise InputError("it holds raw counts (COSMOS volume 0). Use the corrected file, volume 2.")
        stop = next(_lines_with("^end.of.data", lines, at), end)
        values = _numbers(lines, at + 1, min(stop, end), _cosmos_width(line))
        corrected = not _find("uncorrected|raw", lines[start])
        dt = reals[61] / 1000 if reals[61] > 0 else reals[33]  # the series' own step in ms, or else the recorder's
        yield Channel(
            format="COSMOS",
            values=counted(values, _required(_COUNT, line, "number of points")),
            unit=acceleration_unit_in(line),
            dt=_fitting_step(dt, len(values), _real(rf"approx\.?\s*{_REAL}\s*sec", line)),
            title=", ".join(filter(None, (lines[start + 1].strip(), _said(r"code:(.*)", head)))),
            direction=_cosmos_direction(integers[53], "\n".join(lines[start:at][:200])),
            peak=reals[63] if corrected and reals[63] != -999 else None,
            notes=() if corrected else (_UNCORRECTED,),
        )


def _cosmos_width(line: str) -> int:
    return int(_real(r"format\s*=\s*\(\d*[ife]s?([1-9]\d?)", line[:300]) or 10)


def _cosmos_block(name: str, lines: list[str], start: int, end: int) -> tuple[Array, int]:
    at = next(_lines_with(name, lines, start), end)
    if at >= end:
        raise InputError(f"the COSMOS section near line {start + 1} has no {name} values. Get the record again.")
    after = at + 1 + int(_required(rf"{_COUNT}\s*lines", lines[at][:300], f"count of {name} lines"))
    return _numbers(lines, at + 1, after, _cosmos_width(lines[at])), after


def _cosmos_direction(azimuth: float, head: str) -> str:
    if 1 <= azimuth <= 360:  # north is 360; a zero is written for channels of any direction
        return f"{azimuth:g} deg"
    coded = {400: "Up", 401: "Down", 402: "Vertical"}.get(int(azimuth) if abs(azimuth) < 1e4 else 0)
    return coded or _said(r"<scnl>\w*\.(\w+)", head) or _said(r"^sta chan[^:\n]*:\s*(\w+)", head)


def _fitting_step(dt: float, points: int, duration: float | None) -> float | None:
    """A step that agrees with the length that the header gives to the nearest second."""
    if not dt > 0:
        return None
    if duration and abs(points * dt - duration) > 1 + 0.02 * duration:
        raise InputError(
            f"its header gives {points:,} points at {dt:g} s, but a length of {duration:g} s. Get the record again."
        )
    return float(dt)


def _esm(lines: list[str]) -> Iterator[Channel]:
    """ESM, ITACA and AFAD (DYNA 1.2): lines of `KEY: value`, then one value to a line."""
    start = 1 + max(_lines_with(r"^[a-z][^:]*:", lines[:200]), default=0)
    head = "\n".join(line[:300] for line in lines[:start])
    _only_acceleration(_said(r"^data_type:(.*)", head))
    values = counted(_numbers(lines, start), _required(rf"^ndata: *{_COUNT}", head, "NDATA"))
    dt = _required(rf"^sampling_interval_s: *{_REAL}", head, "SAMPLING_INTERVAL_S")
    raw = _find(r"^processing: *(none|not processed|unprocessed)|^baseline_correction:.*not removed", head)
    yield Channel(
        format="ESM",
        values=values,
        unit=acceleration_unit_in(_said(r"^(units:.*)", head)),
        dt=_fitting_step(dt, len(values), _real(rf"^duration_s: *{_REAL}", head)),
        title=", ".join(filter(None, (_said(rf"^{key}:(.*)", head) for key in ("event_name", "station_code")))),
        direction=_said(r"^stream:(.*)", head),
        peak=_real(rf"^pga_[^:\n]*: *{_REAL}", head),
        notes=(_UNCORRECTED,) if raw else (),
    )


def _knet(lines: list[str]) -> Iterator[Channel]:
    """K-NET and KiK-net: counts about an offset, with a scale factor such as `7845(gal)/8223790`."""
    start = 1 + next(_lines_with(r"^\s*memo", lines[:40]), 16)
    head = "\n".join(line[:300] for line in lines[:start])
    rate = _required(rf"^sampling freq\S*\s+{_REAL}", head, "sampling frequency")
    counts = counted(_numbers(lines, start), rate * _required(rf"^duration time\S*\s+{_REAL}", head, "duration"))
    if not len(counts) or not (np.abs(counts) < 1e12).all():
        raise InputError("its values are not a recorder's counts. Get the record again.")
    scale = _required(rf"^scale factor\s+{_REAL}", head, "scale factor")
    scale /= _required(rf"^scale factor.*/\s*{_REAL}", head, "scale factor")
    direction = _said(r"^dir\.(.*)", head)
    borehole = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}  # KiK-net numbers its channels
    yield Channel(
        format="K-NET",
        values=(counts - counts.mean()) * scale,
        unit=acceleration_unit_in(_said(r"^scale factor.*(\(.*\))", head)),
        dt=1 / rate,
        title=f"{_said(r'^origin time(.*)', head)}, {_said(r'^station code(.*)', head)}",
        direction=borehole.get(direction, direction),
        peak=_real(rf"^max\. acc\S*\s+\S+\s+{_REAL}", head),
        notes=(Note("assumption", "The recorder's counts were scaled and their mean removed, but not filtered."),),
    )


def _smc(lines: list[str]) -> Iterator[Channel]:
    """USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then values in cm/s²."""
    _only_acceleration(lines[0][:300])
    integers, reals = _numbers(lines, 11, 17), _numbers(lines, 17, 27, width=15)
    if len(integers) != 48 or len(reals) != 50:
        raise InputError("its SMC header should hold 48 integers and 50 reals from line 12. Get the record again.")
    if not (0 < integers[16] < 1e9 and integers[15] < 1e9):
        raise InputError("its SMC header gives no number of points. Get the record again.")
    start = 27 + int(max(integers[15], 0))
    peaks = [abs(peak) for peak in reals[[29, 31]] if abs(peak) < _SMC_UNSET]
    values = counted(_numbers(lines, start), integers[16])
    notes = [_UNCORRECTED] if _find("uncorrected", lines[0]) else []
    if 0 < reals[1] < _SMC_UNSET:
        dt = 1 / float(reals[1])
    else:
        values, dt = _resampled(values)
        notes.append(Note("assumption", f"The uneven samples were interpolated linearly at a step of {dt:g} s."))
    yield Channel(
        format="SMC",
        values=values,
        unit="cm/s2",
        dt=dt,
        title=f"{lines[3].strip()}, {_said(r'station *=(.*?)(?:component|$)', lines[5][:300])}",
        direction="Up" if integers[12] in (0, 180) else _said(r"component *=(.*)", lines[5][:300]),
        peak=max(peaks) if len(peaks) == 2 else None,
        notes=tuple(notes),
    )


def _resampled(pairs: Array) -> tuple[Array, float]:
    """A digitised film record, in which times and accelerations alternate, at a step as fine as its usual one."""
    times, values = pairs[:-1:2], pairs[1::2]
    if len(times) < 2 or not (np.abs(times) < 2000).all() or (np.diff(times) < 0).any():
        raise InputError("its SMC header gives no sampling rate, and its values are not times and accelerations.")
    dt = next((step for step in (0.005, 0.002) if step <= np.median(np.diff(times))), 0.001)
    return np.interp(np.arange(times[0], times[-1] + dt / 2, dt), times, values), dt


def _unsupported(lines: list[str]) -> Iterator[Channel]:
    raise InputError("this is a file of spectra or in a format that is not read. Use CSMIP V2, or plain columns.")


_FORMATS: list[tuple[str, Callable[[list[str]], Iterator[Channel]]]] = [
    (r"\(format v\d.* text lines", _cosmos),
    (r"\A\s*\d +((un)?corrected accelerogram|velocity|displacement|response spectra|fourier|unknown)", _smc),
    (r"\A\s*response and fourier|gns science|geological (and|&) nuclear", _unsupported),
    (r"^ *(un)?corrected accelerogram", _csmip),
    (r"^sampling_interval_s:", _esm),
    (r"^scale factor .*\)/", _knet),
    (r"^[^#%\n]{0,40}(\bnpts\b.{0,40}\bdt\b|\bdt\b.{0,40}\bnpts\b)", _peer),
]
