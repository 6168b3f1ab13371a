"""Springs that are fits: to a test file, in a saved file, or just made in Python."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from coldframe.errors import InputError
from coldframe.hysteresis.fitting.calibration import Calibration, calibrate
from coldframe.hysteresis.fitting.loops import Fit
from coldframe.hysteresis.fitting.search_space import POINTS, parameter_name
from coldframe.hysteresis.laws.basic import Law, Limits
from coldframe.hysteresis.results import SpringDescription
from coldframe.hysteresis.saved import SpringFile
from coldframe.hysteresis.spring import Spring
from coldframe.hysteresis.springs.backbone import BackboneSpring, backbone_fields
from coldframe.hysteresis.springs.fields import Deformation, survived_range
from coldframe.inputs import ExistingPath, Positive
from coldframe.records.lab.reader import LabRecord, read_test
from coldframe.results import Note, Result


class VariedFit(BackboneSpring):
    """A fit with its parameters as fields, so that they can be changed. Its errors no longer apply."""

    source: str
    """What it was fitted to."""
    notes: tuple[Note, ...] = ()
    """The fit's warnings."""

    def describe(self) -> SpringDescription:
        return self._described(f"{self.source}, and then varied") | Result(notes=self.notes)


class FitSpring(Spring):
    """What the springs that rest on a fit share."""

    fails_at: Deformation | None = None
    """The displacement, either way, at which the spring is removed. By default, where the specimen failed."""

    @property
    @abstractmethod
    def saved(self) -> SpringFile:
        """The fit, scaled as asked."""

    @property
    def rotational(self) -> bool:
        return self.saved.axes.rotational

    @property
    def _limits(self) -> Limits | None:
        return survived_range(self.fails_at, None, self.rotational)

    def law(self) -> Law:
        return self.saved.law(self._limits)

    def describe(self) -> SpringDescription:
        return self.saved.describe(self._limits)

    def in_full(self) -> VariedFit:
        cautions = self.law().cautions()  # those are found anew from the changed values
        notes = [n for n in self.describe().notes if n.kind in ("warning", "unverified") and n.text not in cautions]
        return VariedFit(**backbone_fields(self.law(), self.rotational), source=self.saved.source, notes=notes)


def _listed(value: Any) -> Any:
    return (value,) if isinstance(value, str | Path) else value


class TestedSpring(FitSpring):
    """A Pinching4 spring fitted to a test, or jointly to its replicates, when the model first needs it.

    >>> import coldframe as cf
    >>> with open("push.csv", "w") as file:
    ...     print("Slip (mm),Load (kN)", "0,0", "1,2.6", "2,3.8", "4,4.6", "7,5.2", "11,3.6", sep="\\n", file=file)
    >>> round(cf.TestedSpring(test="push.csv", force_scale=0.5).describe().strength.to("kN"))
    3
    """

    __test__: ClassVar[bool] = False  # not one for pytest to collect
    kind: ClassVar[str] = "test"
    marker: ClassVar[str] = "test"

    test: Annotated[tuple[ExistingPath, ...], BeforeValidator(_listed), Field(min_length=1, max_length=50)]
    """The test file, or a list of replicates."""
    displacement: int | str | None = None
    """The displacement column, by name or by number from 1, if the file is ambiguous."""
    force: int | str | None = None
    """The force column, likewise."""
    sheet: int | str | None = None
    """The sheet of a workbook, likewise."""
    units: str | tuple[str, str] | None = None
    """The units of displacement and force, such as "mm,kN", if the file does not say."""
    force_file: ExistingPath | None = None
    """A second file that holds the forces, such as an OpenSees recorder of reactions."""
    force_scale: Positive = 1.0
    """Multiplies the test's force: 0.25 takes one of four fasteners that share the load."""
    displacement_scale: Positive = 1.0
    """Multiplies the test's displacement: 0.5 takes one of two joints in series."""
    method: Literal["least-squares", "torabian"] = "least-squares"
    """Fit every parameter, or take a symmetric backbone from the envelope and match the total energy."""
    symmetric: bool = False
    """Whether both sides share their parameters."""
    damage: Literal["energy", "cycle", "none"] = "energy"
    """What cyclic damage is counted in, if there is any."""
    fixed: dict[Annotated[str, AfterValidator(parameter_name)], float | str] = Field(default={})
    """Parameters that are not fitted, such as `{ r_disp = 0.3, d4 = "20 mm" }`."""
    repair: bool = True
    """Whether to remove spikes, offsets, noise and the run-on after fracture."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The seed of the search."""

    @model_validator(mode="after")
    def _is_readable(self) -> Self:
        for name, value in self.fixed.items():
            if name.rpartition("_")[2] in POINTS and not isinstance(value, str):
                raise InputError(f'fixed.{name} = {value} has no unit. Write it as "12 mm" or "12 kN".')
        if self.force_file and len(self.test) > 1:
            raise InputError("force_file goes with one test, not with replicates.")
        survived_range(self.fails_at, None, self.rotational)
        return self

    @cached_property
    def records(self) -> list[LabRecord]:
        chosen = {name: getattr(self, name) for name in ("displacement", "force", "sheet", "units", "force_file")}
        records = [read_test(path, **chosen) for path in self.test]
        for path, record in zip(self.test, records, strict=True):
            if record.units is None:
                raise InputError(f'{path} does not say its units. Add them, as in units = "mm,kN".')
        return records

    @cached_property
    def calibration(self) -> Calibration:
        names = ("force_scale", "displacement_scale", "method", "symmetric", "damage", "fixed", "repair", "seed")
        return calibrate(self.records, **{name: getattr(self, name) for name in names})

    @property
    def rotational(self) -> bool:
        return self.records[0].rotational

    @property
    def saved(self) -> SpringFile:
        return self.calibration.saved

    def describe(self) -> SpringDescription:
        return replace(super().describe(), tables=self.calibration.tables, figures=self.calibration.figures)


class ScaledFit(FitSpring):
    """A fit that was made before, which can be scaled."""

    force_scale: Positive = 1.0
    """Multiplies the spring's forces, as for several fasteners side by side."""
    displacement_scale: Positive = 1.0
    """Multiplies the spring's displacements."""

    @abstractmethod
    def unscaled(self) -> SpringFile:
        """The fit as it was made."""

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        self.law()
        return self

    @cached_property
    def saved(self) -> SpringFile:
        return self.unscaled().scaled(self.force_scale, self.displacement_scale)


class SavedSpring(ScaledFit):
    """A spring that `coldframe calibrate` saved.

    >>> import coldframe as cf
    >>> cf.calibrate([0, 1, 2, 4, 7, 11], [0, 1.3, 1.9, 2.3, 2.6, 1.8], units="mm,kN").save("screw.spring.json")
    >>> round(cf.SavedSpring(file="screw.spring.json", force_scale=2).describe().strength.to("kN"))
    5
    """

    kind: ClassVar[str] = "saved"
    marker: ClassVar[str] = "file"

    file: ExistingPath
    """The spring file."""

    def unscaled(self) -> SpringFile:
        return SpringFile.read(self.file)


class CalibratedSpring(ScaledFit):
    """A fit that the model holds itself. In Python, what `calibrate` returns becomes one."""

    kind: ClassVar[str] = "fit"

    fit: SpringFile
    """The contents of a spring file."""

    @classmethod
    def from_object(cls, value: object) -> Self | None:
        if isinstance(value, Fit) or (isinstance(value, Calibration) and value.saved.units is None):
            raise InputError('this fit has no units. State them, as in calibrate(u, f, units="mm,kN").')
        if not isinstance(value, Calibration):
            return None
        made = cls(fit=value.saved)
        vars(made)["_shown"] = {"tables": value.tables, "figures": value.figures}
        return made

    def unscaled(self) -> SpringFile:
        return self.fit

    def describe(self) -> SpringDescription:
        """With the fit drawn against its test, for as long as it is that very fit."""
        return replace(super().describe(), **vars(self).get("_shown", {}))
