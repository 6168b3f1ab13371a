"""Ground motions: one channel of acceleration, reading it from a file, and naming it in a model."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, ClassVar, Self

import numpy as np
import pydantic
from numpy.typing import ArrayLike

from coldframe.errors import InputError
from coldframe.families import Family
from coldframe.figures import Chart
from coldframe.inputs import ExistingPath, Time, base_folder, usual
from coldframe.records.motion.channel import Channel
from coldframe.records.motion.networks import network_channels
from coldframe.records.motion.series import plain_channels
from coldframe.records.motion.standard import PAIRS, standard_records
from coldframe.records.tables.headings import acceleration_unit
from coldframe.records.tables.text import MEGABYTE, decode, read_bytes
from coldframe.results import Note, Result, Table
from coldframe.units import ACCELERATION, GRAVITY, TIME, VELOCITY, Array, Quantity, significant

LARGEST_MOTION = 100 * MEGABYTE
MOST_POINTS = 2_000_000
TABLE_PERIODS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0)

_STANDARD = re.compile(r"\s*(far|near)[\s_-]*field\s*[/\\]\s*(\d{1,3})\s*([a-z]?)\s*", re.IGNORECASE | re.ASCII)
_VERTICAL = re.compile(r"up|down|dwn|dn|u-?d\d?|v|ver|vrt|vert|vertical|z|[a-z]{2}z|u", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True, eq=False)
class Motion:
    """One channel of ground acceleration in mm/s², sampled every `dt` seconds from time zero."""

    name: str
    dt: float
    acceleration: Array = field(repr=False)
    source: str = ""
    direction: str = ""  # as the file labels it, such as "90 DEG", "UP" or "HNE"
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        values = np.ascontiguousarray(self.acceleration, float)
        if values.ndim != 1 or not 2 <= len(values) <= MOST_POINTS:
            raise InputError(f"a motion takes one series of 2 to {MOST_POINTS:,} values, and this has {values.size:,}.")
        if not (np.abs(values) < 1e30).all():
            raise InputError("some accelerations are not finite numbers. Mend them, or get the record again.")
        if not 1e-6 <= self.dt <= 10:
            raise InputError(f"a time step of {self.dt:g} s is not that of a ground motion. Check it and its unit.")
        object.__setattr__(self, "acceleration", values)

    @property
    def time(self) -> Array:
        return np.arange(len(self.acceleration), dtype=float) * self.dt

    @property
    def duration(self) -> Quantity:
        return TIME((len(self.acceleration) - 1) * self.dt)

    @property
    def vertical(self) -> bool:
        """Whether the file labels this channel as vertical."""
        return is_vertical(self.direction)

    @property
    def pga(self) -> Quantity:
        return ACCELERATION(np.abs(self.acceleration).max())

    @property
    def pgv(self) -> Quantity:
        """Peak velocity, integrated from rest with no baseline correction."""
        return VELOCITY(np.abs(self._integral(self.acceleration)).max())

    @property
    def arias_intensity(self) -> Quantity:
        return VELOCITY(math.pi / (2 * GRAVITY) * self._integral(self.acceleration**2)[-1])

    @property
    def significant_duration(self) -> Quantity:
        """The time in which the Arias intensity grows from 5 to 95 % of its total."""
        growth = self._integral(self.acceleration**2)
        start, end = np.searchsorted(growth, np.array([0.05, 0.95]) * growth[-1])
        return TIME((end - start) * self.dt)

    def _integral(self, values: Array) -> Array:
        return np.cumsum(values[1:] + values[:-1]) * (self.dt / 2)

    def spectrum(self, periods: ArrayLike, damping: float = 0.05) -> Array:
        """Pseudo-acceleration in mm/s², in the shape of `periods` (seconds). `damping` is a share of critical."""
        from coldframe.records.motion.spectra import pseudo_accelerations

        asked = np.asarray(periods, float)
        if not ((asked >= 0) & (asked <= 100)).all():
            raise InputError("the periods of a spectrum must be from 0 to 100 s.")
        if not 0 <= damping < 1:
            raise InputError(f"damping must be at least 0 and below 1, not {damping:g}. Write 5 % as 0.05.")
        ground = self.acceleration.copy()  # numba would compile a second kernel for a read-only array
        return pseudo_accelerations(ground, float(self.dt), asked.flatten(), float(damping)).reshape(asked.shape)[()]

    def describe(self, periods: ArrayLike = TABLE_PERIODS, damping: float = 0.05) -> Result:
        """Intensity measures, the spectrum at `periods`, and figures of the spectrum and the record."""
        spectrum, smooth = (
            Table({"period": (at, TIME), "pseudo_acceleration": (self.spectrum(at, damping), ACCELERATION)})
            for at in (np.ravel(periods), np.geomspace(0.02, 5, 120))
        )
        history = Table({"time": (self.time, TIME), "acceleration": (self.acceleration, ACCELERATION)})
        measures = ("duration", "pga", "pgv", "arias_intensity", "significant_duration")
        return Result(
            title=self.name,
            values={"source": self.source, "dt": TIME(self.dt), "points": len(self.acceleration)}
            | {name: getattr(self, name) for name in measures},
            curves={"history": history},
            tables={"spectrum": spectrum},
            figures={
                f"Spectrum at {100 * damping:g} % damping": Chart(smooth, "period", ("pseudo_acceleration",)),
                "Ground acceleration": Chart(history, "time", ("acceleration",)),
            },
            notes=self.notes,
        )


def is_vertical(direction: str) -> bool:
    return bool(_VERTICAL.fullmatch(direction))


def read_motion(path: str | Path, *, units: str | None = None, dt: float | str | None = None) -> tuple[Motion, ...]:
    """The acceleration channels of a file, whose format is told from its contents.

    `units` (such as "g" or "cm/s2") and `dt` (seconds, or text such as "5 ms") supply what the file does not say.
    Where it does say, they must agree with it.
    """
    try:
        unit = None if units is None else _known_unit(units)
        step = TIME.parse(dt) if isinstance(dt, str) else dt
        text = decode(read_bytes(path, LARGEST_MOTION))
        channels = network_channels(text) or plain_channels(text)
        names = [f"{Path(path).name}, channel {number}" for number in range(1, len(channels) + 1)]
        names = names if len(names) > 1 else [Path(path).name]
        return tuple(_settled(channel, name, unit, step) for channel, name in zip(channels, names, strict=True))
    except InputError as error:
        raise error.at(path) from None


def _known_unit(text: str) -> str:
    if unit := acceleration_unit(text):
        return unit
    raise InputError(f"'{text[:40]}' is not a unit of acceleration. Use g, m/s2, cm/s2, gal, mm/s2, in/s2 or ft/s2.")


def _settled(channel: Channel, name: str, unit: str | None, dt: float | None) -> Motion:
    """Join what the file says with what the user gave."""
    peak, problems = float(np.abs(channel.values).max(initial=0)), []
    if unit and channel.unit and not math.isclose(ACCELERATION.size(unit), ACCELERATION.size(channel.unit)):
        problems.append(f"the file is in {channel.unit}, but {unit} was given. Leave out the units, or mend the file.")
    if dt is not None and channel.dt is not None and not math.isclose(dt, channel.dt, rel_tol=1e-3):
        problems.append(f"its time step is {channel.dt:g} s, but {dt:g} s was given. Leave out dt, or mend the file.")
    unit, dt = channel.unit or unit, dt if channel.dt is None else channel.dt
    if unit is None:
        problems.append(
            f"it does not say its units (the peak is {significant(peak)}). Give them with --units g, or m/s2, cm/s2, "
            'in/s2 (in a model file, units = "g").'
        )
    if dt is None:
        problems.append('it does not say its time step. Give it with --dt "0.01 s" (in a model file, dt = "0.01 s").')
    if problems or unit is None or dt is None:
        raise InputError(*problems)
    size = ACCELERATION.size(unit)
    return Motion(
        name=name,
        dt=float(dt),
        acceleration=channel.values.clip(-1e30, 1e30) * size,
        source=", ".join(filter(None, (f"{channel.format} in {unit}", " ".join(channel.title.split())[:160]))),
        direction=channel.direction,
        notes=channel.notes + tuple(Note("warning", text) for text in _doubts(channel, peak, size, dt)),
    )


def _doubts(channel: Channel, peak: float, size: float, dt: float) -> list[str]:
    doubts, pga = [], peak * size / GRAVITY
    if channel.peak is not None and not math.isclose(peak, abs(channel.peak), rel_tol=0.02, abs_tol=1e-3):
        doubts.append(f"The header gives a peak of {abs(channel.peak):g}, but the values reach {peak:g}.")
    if pga > 5 or (pga < 1e-3 and channel.unit is None) or pga == 0:
        doubts.append(f"A peak of {significant(pga)} g is unlike strong ground motion. Check the units.")
    if dt > 0.05:
        doubts.append(f"A time step of {dt:g} s is too coarse for periods below about {10 * dt:g} s. Check it.")
    return doubts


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


AccelerationUnit = Annotated[str, pydantic.AfterValidator(_known_unit)]
TimeStep = Annotated[Time, usual("0.0005 s", "0.05 s")]


class GroundMotion(Family):
    """One component of ground acceleration: a FEMA P695 record such as "far-field/01a", or a file."""

    tables: ClassVar[tuple[str, ...]] = ("motions",)
    kind: ClassVar[str] = "motion"

    record: Annotated[str, pydantic.AfterValidator(_standard_name)] | None = None
    """A FEMA P695 component as recorded, not normalised: "far-field/01a" to "22b", "near-field/01a" to "28b"."""
    file: ExistingPath | None = None
    """A PEER, CSMIP, COSMOS, ESM, K-NET or SMC file, or plain columns."""
    channel: pydantic.StrictInt | str | None = None
    """Which channel of a file that has several: its number from 1, or its direction as the file labels it."""
    units: AccelerationUnit | None = None
    """The units of a file that does not say them, such as "g" or "cm/s2"."""
    dt: TimeStep | None = None
    """The time step of a file that does not say it."""

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        if is_standard(name):
            return cls(record=_standard_name(name))
        return cls.model_validate({"file": existing(name)}) if is_path(name) else None

    @pydantic.model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.record is None) == (self.file is None):
            raise InputError('give either a `file` or a `record` such as "far-field/01a".')
        if self.record and (self.channel, self.units, self.dt) != (None, None, None):
            raise InputError("`channel`, `units` and `dt` describe a `file`. Leave them out for a `record`.")
        return self

    def load(self) -> Motion:
        if self.file is None:
            return standard_motion(str(self.record))
        channels = read_motion(self.file, units=self.units, dt=self.dt)
        if self.channel is None and len(channels) == 1:
            return channels[0]
        asked = str(self.channel).strip().lower()
        numbered = [motion for number, motion in enumerate(channels, 1) if str(number) == asked]
        labelled = [motion for motion in channels if asked in _labels(motion)]
        if len(found := numbered or labelled) == 1:
            return found[0]
        listed = ", ".join(f"{n} ({motion.direction or 'no label'})" for n, motion in enumerate(channels, 1))
        cause = "it has several channels" if self.channel is None else f"'{asked[:40]}' is not one of its channels"
        raise InputError(f"{self.file}: {cause}. Set `channel` to one of: {listed}.")


def _labels(motion: Motion) -> tuple[str, str]:
    return motion.direction.lower(), motion.direction.lower().removesuffix(" deg")


def existing(name: str) -> Path:
    """A path typed in place of a table. A fault in it is reported there, not under a key that was never typed."""
    try:
        return pydantic.TypeAdapter(ExistingPath).validate_python(name)
    except pydantic.ValidationError as error:
        raise error.errors()[0]["ctx"]["error"] from None
