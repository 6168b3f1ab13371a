"""A ground motion as a model names it: a FEMA P695 record, a file or an array, and how it is corrected."""

import hashlib
import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, ClassVar, Self

import pydantic

from coldframe.errors import InputError
from coldframe.families import Family
from coldframe.inputs import ExistingPath, Measured, Positive, Spec, Time, base_folder, usual
from coldframe.records.motion.accelerogram import Motion as Motion, known_unit, samples
from coldframe.records.motion.channel import unit_size
from coldframe.records.motion.conditioning import FREQUENCY, Baseline
from coldframe.records.motion.reader import read_motion as read_motion
from coldframe.records.motion.standard import PAIRS, standard_records
from coldframe.records.tables.arrays import read_arrays
from coldframe.units import TIME, Array

_STANDARD = re.compile(r"\s*(far|near)[\s_-]*field\s*[/\\]\s*(\d{1,3})\s*([a-z]?)\s*", re.IGNORECASE | re.ASCII)


def standard_motion(name: str) -> Motion:
    """A component of a FEMA P695 set as recorded, by a name such as "far-field/01a"."""
    group, key = _standard_name(name).split("/")
    record = standard_records(group)[key]
    source = f"FEMA P695 {group} set, {record.title}"
    return Motion(name=f"{group}/{key}", dt=record.dt, acceleration=record.acceleration, source=source)


def _standard_name(name: str) -> str:
    found = _STANDARD.fullmatch(name)
    group = f"{found[1].lower()}-field" if found else ""
    if not found or not 1 <= int(found[2]) <= PAIRS[group] or found[3].lower() not in ("a", "b"):
        choices = " and ".join(f"{group}/01a to {group}/{count}b" for group, count in PAIRS.items())
        raise InputError(f"'{name[:60]}' is not a FEMA P695 record. They run from {choices}.")
    return f"{group}/{int(found[2]):02d}{found[3].lower()}"


def is_standard(name: str) -> bool:
    """Whether text has the form of a FEMA P695 record's name."""
    return bool(_STANDARD.fullmatch(name))


def is_path(name: str) -> bool:
    """Whether a name was meant as a path, so that a missing file is reported as one."""
    try:
        return bool(re.search(r"[/\\.]", name) or (name and (base_folder.get(Path.cwd()) / name).exists()))
    except (OSError, ValueError):
        return False


AccelerationUnit = Annotated[str, pydantic.AfterValidator(known_unit)]
TimeStep = Annotated[Time, usual("0.0005 s", "0.05 s")]
Frequency = Annotated[float, Measured(FREQUENCY)]
_LIST_OF_NUMBERS = pydantic.WithJsonSchema({"type": "array", "items": {"type": "number"}})


class Samples(str):
    """Accelerations that were given in place of a file. Its text, which is short, stands for them in a report."""

    values: Array
    unit: str | None = None
    origin: Motion | None = None  # which lends its name and its notes

    @classmethod
    def of(cls, value: object) -> "Samples":
        if isinstance(value, cls):
            return value
        if isinstance(value, str):
            raise InputError("this should be a list of numbers. Name a file with the key `file`.")
        column = read_arrays(value).columns[0]
        digest = hashlib.sha256(column.values.tobytes() + str(column.unit).encode()).hexdigest()[:16]
        made = cls(f"{len(column.values):,} values ({digest})")
        made.values, made.unit = samples(value, None) if column.unit else (column.values, None)
        return made


class Corrections(Spec):
    """What is done to a record before it is used. By default, nothing."""

    baseline: Baseline | None = None
    """Takes the "mean", or a fitted "linear" or "quadratic" trend, out of the acceleration."""
    high_pass: Frequency | None = None
    """Filters out what is slower than this, such as "0.1 Hz", and with it any drift."""
    low_pass: Frequency | None = None
    """Filters out what is faster than this, such as "25 Hz"."""

    def _corrected(self, motion: Motion) -> Motion:
        try:
            return motion.corrected(baseline=self.baseline, high_pass=self.high_pass, low_pass=self.low_pass)
        except InputError as error:
            raise error.at(motion.name) from None


class GroundMotion(Corrections, Family):
    """One component of ground acceleration: a FEMA P695 record such as "far-field/01a", a file, or an array.

    >>> import coldframe as cf
    >>> cf.GroundMotion(record="far-field/01a").load().pga
    0.4158 g
    >>> cf.GroundMotion(acceleration=[0.1, 0.3, -0.1, 0.1], units="g", dt="0.02 s", baseline="mean").load().pga
    0.2 g
    """

    tables: ClassVar[tuple[str, ...]] = ("motions",)
    kind: ClassVar[str] = "motion"

    record: Annotated[str, pydantic.AfterValidator(_standard_name)] | None = None
    """A FEMA P695 component as recorded, not normalised: "far-field/01a" to "22b", "near-field/01a" to "28b"."""
    file: ExistingPath | None = None
    """A strong-motion network's file, or plain columns."""
    acceleration: Annotated[str, pydantic.PlainValidator(Samples.of), _LIST_OF_NUMBERS] | None = None
    """The values themselves, with `units` and `dt`."""
    channel: pydantic.StrictInt | str | None = None
    """Which channel of a file that has several: its number from 1, or its direction as the file labels it."""
    units: AccelerationUnit | None = None
    """The units of a file that does not say them, such as "g" or "cm/s2"."""
    dt: TimeStep | None = None
    """The time step of a file that does not say it."""
    sensitivity: Positive | None = None
    """For a file of a recorder's counts: how many make one of `units`."""

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        if is_standard(name):
            return cls(record=_standard_name(name))
        return cls.model_validate({"file": existing(name)}) if is_path(name) else None

    @classmethod
    def from_object(cls, value: object) -> Self | None:
        if isinstance(value, Path):
            return cls.model_validate({"file": existing(str(value))})
        if not isinstance(value, Motion):
            return None
        held = Samples.of(value.acceleration)
        held.origin = value
        return cls(acceleration=held, units="mm/s2", dt=TIME(value.dt))

    @pydantic.model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(source is not None for source in (self.record, self.file, self.acceleration)) != 1:
            raise InputError('give either a `file`, a `record` such as "far-field/01a", or `acceleration`.')
        if self.record and (self.channel, self.units, self.dt) != (None, None, None):
            raise InputError("`channel`, `units` and `dt` describe a `file`. Leave them out for a `record`.")
        if not self.file and (self.channel, self.sensitivity) != (None, None):
            raise InputError("`channel` and `sensitivity` describe a `file`. Leave them out here.")
        if self.acceleration:
            self.load()
        return self

    def load(self) -> Motion:
        if isinstance(self.acceleration, Samples):
            return self._corrected(self._from_samples(self.acceleration))
        return self._corrected(self._from_file(self.file) if self.file else standard_motion(str(self.record)))

    def _from_samples(self, held: Samples) -> Motion:
        if held.unit and self.units and not math.isclose(unit_size(held.unit), unit_size(self.units)):
            raise InputError(f"`acceleration` is in {held.unit}, but {self.units} was given. Leave out `units`.")
        made = Motion.from_array(held.values, units=held.unit or self.units, dt=self.dt)
        return replace(held.origin, acceleration=made.acceleration, dt=made.dt).checked() if held.origin else made

    def _from_file(self, file: Path) -> Motion:
        channels = read_motion(file, units=self.units, dt=self.dt, sensitivity=self.sensitivity)
        if self.channel is None and len(channels) == 1:
            return channels[0]
        asked = str(self.channel).strip().lower()
        numbered = [motion for number, motion in enumerate(channels, 1) if str(number) == asked]
        labelled = [motion for motion in channels if asked in _labels(motion)]
        if len(found := numbered or labelled) == 1:
            return found[0]
        listed = ", ".join(f"{n} ({motion.direction or 'no label'})" for n, motion in enumerate(channels, 1))
        cause = "it has several channels" if self.channel is None else f"'{asked[:40]}' is not one of its channels"
        raise InputError(f"{file}: {cause}. Set `channel` to one of: {listed}.")


def _labels(motion: Motion) -> tuple[str, str]:
    return motion.direction.lower(), motion.direction.lower().removesuffix(" deg")


def existing(name: str) -> Path:
    """A path typed in place of a table. A fault in it is reported there, not under a key that was never typed."""
    try:
        return pydantic.TypeAdapter(ExistingPath).validate_python(name)
    except pydantic.ValidationError as error:
        raise error.errors()[0]["ctx"]["error"] from None
