"""UNAM's Archivo Estándar de Aceleración 2.0: fields such as `/V/N00E/N90E`, then a column for each channel."""

import re
from collections.abc import Iterator

from coldframe.errors import InputError
from coldframe.records.motion.channel import UNCORRECTED, Channel, Peak, fitting_step, miscounted, one_step
from coldframe.records.motion.formats.header import (
    COUNT,
    NUMBERS_ONLY,
    REAL,
    find,
    joined,
    line_with,
    numbers,
    real,
    required,
    said,
)
from coldframe.records.motion.statements import unit_in
from coldframe.units import Array

_MOST_EXTRA = 5  # some files repeat their last row


def channels(lines: list[str]) -> Iterator[Channel]:
    title = line_with(r"^\s*datos de aceleraci", lines, 0, len(lines))
    first = line_with(NUMBERS_ONLY, lines, title, len(lines))
    head = joined(lines, 0, title)
    width = int(required(rf"^n.{{1,2}}mero de canales *: *{COUNT}", head, "number of channels"))
    if first >= len(lines) or width > 12:
        raise InputError("it has no accelerations of 1 to 12 channels under DATOS DE ACELERACION. Get it again.")
    directions, labels = _listed("orientaci", head), _labels(lines[title:first])
    if len(labels) == len(directions) == width and labels != directions and set(labels) == set(directions):
        raise InputError(f"its header lists the channels {'/'.join(directions)}, but its columns {'/'.join(labels)}.")
    decimation = real(rf"^factor de decimaci.*: *{REAL}", head) or 1
    for number, column in enumerate(_columns(lines, first, width).T):
        count, step, rate, length, peak = (
            "".join(_listed(key, head)[number : number + 1])
            for key in ("num. total de", "intervalo de muestreo", "vel. de muestreo", "duraci", r"acel\. max\. ?\(")
        )
        values = _promised(column, int(required(COUNT, count, f"number of points for channel {number + 1}")))
        each = real(REAL, rate) if decimation == 1 else None
        yield Channel(
            format="UNAM",
            values=values,
            unit=unit_in(said(r"^(unidades de los datos.*)", head)),
            dt=fitting_step(one_step(1 / each if each else None, real(REAL, step)), len(values), real(REAL, length)),
            title=", ".join(said(rf"^{key}.*?:(.*)", head) for key in ("fecha del sismo", "nombre de la estaci")),
            direction="".join((directions or labels)[number : number + 1]),
            peak=Peak.written(said(REAL, peak), unit_in(said(r"^acel\. max\. ?(\(.*?\))", head))),
            notes=(UNCORRECTED,),
        )


def _listed(key: str, head: str) -> list[str]:
    """A field's entries, from its lines for channels 1 to 6 and 7 to 12."""
    fields = re.findall(rf"^{key}[^:\n]*:[ \t]*/(.*)", head, re.IGNORECASE | re.MULTILINE)
    return [entry.strip() for field in fields for entry in field.split("/")]


def _labels(above: list[str]) -> list[str]:
    return next((line.split() for line in reversed(above) if find("[a-z]", line[:300])), [])


def _columns(lines: list[str], first: int, width: int) -> Array:
    values, rows = numbers(lines, first), [at for at in range(first, len(lines)) if lines[at].strip()]
    if len(values) != width * len(rows):
        at = next(at for at in rows if len(numbers(lines, at, at + 1)) != width)
        raise InputError(f"its header gives {width} channels, but line {at + 1} reads '{lines[at].strip()[:60]}'.")
    return values.reshape(-1, width)


def _promised(column: Array, count: int) -> Array:
    """A channel that ends before the others is filled up with zeros."""
    if len(column) < count or column[count + _MOST_EXTRA :].any():
        raise miscounted(count, len(column))
    return column[:count]
