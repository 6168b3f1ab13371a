"""Record sets for collapse studies: the two of FEMA P695, or a user's own."""

from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
import pydantic

from coldframe.errors import InputError
from coldframe.families import Family
from coldframe.inputs import ExistingPath, folded
from coldframe.records.motion.folders import MOST_FILES, grouped, motion_files
from coldframe.records.motion.motion import (
    AccelerationUnit,
    Corrections,
    GroundMotion,
    Motion,
    TimeStep,
    existing,
    is_path,
    read_motion,
    standard_motion,
)
from coldframe.records.motion.standard import PAIRS, standard_records, tabulated_spectrum
from coldframe.results import Note
from coldframe.units import ACCELERATION, Quantity

Group = Annotated[tuple[GroundMotion, ...], pydantic.Field(min_length=1, max_length=2)]


@dataclass(frozen=True, eq=False)
class Component:
    """A horizontal component as recorded, and the factor that normalises it. Both of a pair have the same factor."""

    motion: Motion
    factor: float

    @property
    def name(self) -> str:
        return self.motion.name


class RecordSet(Corrections, Family):
    """Ground motions that are scaled together: "far-field", "near-field", or a folder of your own.

    >>> import coldframe as cf
    >>> records = cf.RecordSet(standard="far-field")
    >>> len(records.components), records.median_spectrum(1.0)
    (44, 0.348 g)
    """

    tables: ClassVar[tuple[str, ...]] = ("record_sets",)
    kind: ClassVar[str] = "record-set"

    standard: Literal["far-field", "near-field"] | None = None
    """A set of FEMA P695: 22 far-field pairs, or 28 near-field pairs."""
    folder: ExistingPath | None = None
    """A folder of ground-motion files. Components are paired by file name, and vertical ones are left out."""
    files: tuple[ExistingPath, ...] = pydantic.Field((), max_length=MOST_FILES)
    """The files to pair by name. By default, those of `folder`."""
    motions: tuple[Group, ...] = pydantic.Field((), max_length=MOST_FILES)
    """The records listed one by one, each a list of one or two components, in place of a folder."""
    units: AccelerationUnit | None = None
    """The units of files that do not say them, such as "g"."""
    dt: TimeStep | None = None
    """The time step of files that do not say it."""
    normalise: bool = True
    """Whether each record is scaled to the set's median peak ground velocity, as FEMA P695 does."""
    field: Literal["far", "near"] | None = None
    """Which spectral shape factors of FEMA P695 suit your own records. By default, "far"."""

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        for standard in PAIRS:
            if folded(name) in (standard, standard.replace("-", "")):
                return cls(standard=standard)
        return cls.model_validate({"folder": existing(name)}) if is_path(name) else None

    @pydantic.field_validator("files")
    @classmethod
    def _list_folder(cls, files: tuple[Path, ...], info: pydantic.ValidationInfo) -> Any:
        """Listed as a field, the files' contents are part of the fingerprint, so an edited record is run again."""
        return motion_files(folder) if (folder := info.data.get("folder")) and not files else files

    @pydantic.model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(map(bool, (self.standard, self.files, self.motions))) != 1:
            raise InputError('give one of `standard` ("far-field" or "near-field"), `folder`, `files` or `motions`.')
        if not self.files and (self.units or self.dt):
            raise InputError("`units` and `dt` describe the files of `folder` or `files`. Leave them out here.")
        if self.standard and self.field:
            raise InputError("`field` describes your own records. Leave it out for a `standard` set.")
        if self.standard and (self.baseline or self.high_pass or self.low_pass):
            raise InputError("the `standard` records are corrected already. Leave out `baseline` and the filters.")
        return self

    @property
    def name(self) -> str:
        return self.standard or (self.folder.name if self.folder else "own records")

    @property
    def near_field(self) -> bool:
        return self.standard == "near-field" or self.field == "near"

    @property
    def records(self) -> tuple[tuple[Component, ...], ...]:
        """The components, grouped by recording: two to a group, or one where no partner was found."""
        return self._loaded[0]

    @property
    def components(self) -> tuple[Component, ...]:
        """Every horizontal component, for a planar model."""
        return tuple(component for record in self.records for component in record)

    @property
    def pairs(self) -> tuple[tuple[Component, Component], ...]:
        """The two horizontal components of every recording, for a three-dimensional model."""
        if single := [record[0].name for record in self.records if len(record) == 1]:
            raise InputError(
                f"no second component was found for {', '.join(single[:8])}{', ...' if len(single) > 8 else ''}. "
                'List the pairs, as in motions = [["a_000.AT2", "a_090.AT2"], ...].'
            )
        return tuple((first, second) for first, second in self.records)

    @property
    def notes(self) -> tuple[Note, ...]:
        """How the set was put together, for the result of any study that uses it."""
        return self._loaded[1]

    def median_spectrum(self, period: float) -> Quantity:
        """S_NRT: Table A-3 for a standard set from 0.25 to 5 s, interpolated linearly; else the geometric mean."""
        if self.standard and self.normalise:
            periods, values = tabulated_spectrum(self.standard)
            if periods[0] <= period <= periods[-1]:
                return ACCELERATION(np.interp(period, periods, values))
        return self.geometric_mean(period)

    def geometric_mean(self, period: float, damping: float = 0.05) -> Quantity:
        """The geometric mean of the normalised components' pseudo-accelerations, computed from the records."""
        spectra = [component.factor * component.motion.spectrum(period, damping) for component in self.components]
        return ACCELERATION(np.exp(np.log(spectra).mean()))

    @cached_property
    def _loaded(self) -> tuple[tuple[tuple[Component, ...], ...], tuple[Note, ...]]:
        groups, factors, notes = self._standard() if self.standard else self._own()
        if not self.normalise:
            factors = [1.0] * len(groups)
            notes.append(Note("assumption", "The records are not normalised by peak ground velocity, as P695's are."))
        scaled = zip(groups, factors, strict=True)
        return tuple(tuple(Component(motion, factor) for motion in group) for group, factor in scaled), tuple(notes)

    def _standard(self) -> tuple[list[tuple[Motion, ...]], list[float], list[Note]]:
        name = str(self.standard)
        numbers = [f"{number:02d}" for number in range(1, PAIRS[name] + 1)]
        groups = [tuple(standard_motion(f"{name}/{number}{side}") for side in "ab") for number in numbers]
        return groups, [standard_records(name)[f"{number}a"].factor for number in numbers], []

    def _own(self) -> tuple[list[tuple[Motion, ...]], list[float], list[Note]]:
        groups, notes = (
            grouped(self.files, partial(read_motion, units=self.units, dt=self.dt)) if self.files else ([], [])
        )
        groups += [tuple(motion.load() for motion in group) for group in self.motions]
        groups = [tuple(map(self._corrected, group)) for group in groups]
        motions = [motion for group in groups for motion in group]
        if still := [motion.name for motion in motions if not motion.pgv]:
            raise InputError(f"{', '.join(still[:8])}: the ground does not move. Leave this out of the set.")
        notes += [Note(n.kind, f"{m.name}: {n.text}") for m in motions for n in m.notes if n.kind != "method"]
        if self.normalise:
            notes.append(Note("method", _NORMALISED))
        if self.field is None:
            notes.append(Note("assumption", 'The records are taken as far-field. Set field = "near" if they are not.'))
        velocities = np.array([np.exp(np.log([motion.pgv for motion in group]).mean()) for group in groups])
        return groups, (np.median(velocities) / velocities).tolist(), notes


_NORMALISED = (
    "Each record is multiplied by the set's median peak ground velocity over its own, which is the geometric mean of "
    "its components as recorded."
)
