"""The springs that a model can define: by a backbone, by a test, or by a saved calibration."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from coldframe.errors import InputError
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.backbones import Limits, removed_at, summary
from coldframe.hysteresis.fitting.calibration import Calibration, calibrate
from coldframe.hysteresis.fitting.search_space import POINTS, parameter_name
from coldframe.hysteresis.laws.basic import Law
from coldframe.hysteresis.laws.pinching4 import DAMAGES, RATIOS, Damage, Pinching4
from coldframe.hysteresis.saved import SpringFile
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import ExistingPath, Positive, Spec
from coldframe.records.lab.reader import LabRecord, read_test
from coldframe.results import Note, Result
from coldframe.units import ANGLE, FORCE, LENGTH, MOMENT, ROTATION, Kind, Quantity


def _either(usual: Kind, other: Kind) -> PlainValidator:
    """A quantity of one of two kinds. An error speaks of the usual one."""

    def read(value: object) -> Quantity:
        try:
            return other.parse(value)
        except InputError:
            return usual.parse(value)

    return PlainValidator(read)


def _four_pairs(value: Any) -> Any:
    is_list = isinstance(value, list | tuple)
    if not (is_list and len(value) == 4 and all(isinstance(p, list | tuple) and len(p) == 2 for p in value)):
        raise InputError('this should be four [displacement, force] points, such as ["0.25 in", "20 kip"].')
    return value


Deformation = Annotated[
    float, _either(LENGTH, ROTATION), WithJsonSchema({"type": "string", "format": "quantity", "examples": ["1 in"]})
]
Resistance = Annotated[
    float, _either(FORCE, MOMENT), WithJsonSchema({"type": "string", "format": "quantity", "examples": ["1 kip"]})
]
Points = Annotated[tuple[tuple[Deformation, Resistance], ...], BeforeValidator(_four_pairs)]
Ratio = Annotated[float, Field(ge=-1, le=1)]


def _is_rotational(quantity: Any) -> bool:
    return quantity.kind.dimension in (ANGLE.dimension, MOMENT.dimension)


def survived_range(fails_at: Any, negative_fails_at: Any, rotational: bool) -> Limits | None:
    """The range that a spring survives. One limit alone holds on both sides."""
    given = [limit for limit in (negative_fails_at, fails_at) if limit is not None]
    if any(_is_rotational(limit) != rotational or limit == 0 for limit in given):
        raise InputError(f"fails_at must be {'a rotation' if rotational else 'a length'}, and not zero.")
    return (-abs(given[0]), abs(given[-1])) if given else None


class DamageRule(Spec):
    """A damage index: `per_reach * reach^reach_power + per_wear * wear^wear_power`, up to `limit`."""

    per_reach: float = 0.0
    """OpenSees's g1. Reach is the largest displacement so far, over that of point 4."""
    per_wear: float = 0.0
    """OpenSees's g2. Wear is the share of the energy capacity used up, or the count of cycles."""
    reach_power: Annotated[float, Field(ge=0)] = 1.0
    """OpenSees's g3."""
    wear_power: Annotated[float, Field(ge=0)] = 1.0
    """OpenSees's g4."""
    limit: Annotated[float, Field(ge=0)]
    """OpenSees's gLim, the most that the index can be."""


class BackboneSpring(Spring):
    """A Pinching4 spring from four points. Unless told otherwise it is symmetric and has no cyclic damage."""

    kind: ClassVar[str] = "backbone"
    marker: ClassVar[str] = "backbone"

    backbone: Points
    """Four [displacement, force] points, or four [rotation, moment] points."""
    r_disp: Ratio = 0.3
    """Reloading aims first at this share of the largest earlier displacement."""
    r_force: Ratio = 0.1
    """Reloading aims first at this share of the force at that displacement."""
    u_force: Ratio = 0.0
    """Unloading ends at this share of the strength; below zero, before the force has changed sign."""
    negative_backbone: Points | None = None
    """The negative side's points, with or without signs. By default, the mirror of `backbone`."""
    negative_r_disp: Ratio | None = None
    """`r_disp` toward the negative side, if it differs."""
    negative_r_force: Ratio | None = None
    """`r_force` toward the negative side, if it differs."""
    negative_u_force: Ratio | None = None
    """`u_force` toward the negative side, if it differs."""
    stiffness_damage: DamageRule | None = None
    """The loss of unloading stiffness (gK)."""
    deformation_damage: DamageRule | None = None
    """The growth of the displacement at which reloading meets the envelope (gD)."""
    strength_damage: DamageRule | None = None
    """The loss of strength (gF)."""
    energy_capacity: Annotated[float, Field(gt=0)] = 10.0
    """The energy that exhausts the spring, as a multiple of the area under its backbone (gE)."""
    damage_type: Literal["energy", "cycle"] = "energy"
    """What wear is counted in."""
    fails_at: Deformation | None = None
    """The displacement, either way, at which the spring is removed. Without it the last force lasts for ever."""
    negative_fails_at: Deformation | None = None
    """The same toward the negative side, if it differs."""

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        points = (*self.backbone, *(self.negative_backbone or ()))
        if len({_is_rotational(value) for point in points for value in point}) > 1:
            raise InputError("every point must be a length and a force, or every point a rotation and a moment.")
        self.law()
        return self

    @cached_property
    def pinching4(self) -> Pinching4:
        names = [side + name for side in ("", "negative_") for name in ("backbone", *RATIOS)]
        fields = {name: getattr(self, name) for name in (*names, "energy_capacity", "damage_type")}
        fields |= {name: Damage(**dict(rule)) for name in DAMAGES if (rule := getattr(self, name))}
        return Pinching4(**fields)

    @property
    def limits(self) -> Limits | None:
        return survived_range(self.fails_at, self.negative_fails_at, self.rotational)

    @property
    def rotational(self) -> bool:
        return _is_rotational(self.backbone[0][0])

    def law(self) -> Law:
        return removed_at(self.pinching4, self.limits)

    def describe(self) -> Result:
        shown = summary(self.pinching4, self.limits, Axes.inside(self.rotational), "a backbone given in the model")
        assumed = [f"{name} = {getattr(self, name):g}" for name in RATIOS if name not in self.model_fields_set]
        notes = [Note("assumption", f"A backbone spring takes the default {', '.join(assumed)}.")] if assumed else []
        return shown | Result(notes=tuple(notes))


def _listed(value: Any) -> Any:
    return (value,) if isinstance(value, str | Path) else value


class TestedSpring(Spring):
    """A Pinching4 spring fitted to a test, or jointly to its replicates, when the model first needs it."""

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
    fails_at: Deformation | None = None
    """The displacement, either way, at which the spring is removed. By default, where the specimen failed."""

    @model_validator(mode="after")
    def _is_readable(self) -> Self:
        for name, value in self.fixed.items():
            if name.rpartition("_")[2] in POINTS and not isinstance(value, str):
                raise InputError(f'fixed.{name} = {value} has no unit. Write it as "12 mm" or "12 kN".')
        survived_range(self.fails_at, None, self.rotational)
        return self

    @cached_property
    def records(self) -> list[LabRecord]:
        chosen = {name: getattr(self, name) for name in ("displacement", "force", "sheet", "units")}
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

    def law(self) -> Law:
        return self.calibration.saved.law(survived_range(self.fails_at, None, self.rotational))

    def describe(self) -> Result:
        shown = self.calibration.saved.describe(survived_range(self.fails_at, None, self.rotational))
        return replace(shown, tables=self.calibration.tables, figures=self.calibration.figures)


class SavedSpring(Spring):
    """A spring that `coldframe calibrate` saved."""

    kind: ClassVar[str] = "saved"
    marker: ClassVar[str] = "file"

    file: ExistingPath
    """The spring file."""
    force_scale: Positive = 1.0
    """Multiplies the spring's forces."""
    displacement_scale: Positive = 1.0
    """Multiplies the spring's displacements."""
    fails_at: Deformation | None = None
    """The displacement, either way, at which the spring is removed. By default, where the specimen failed."""

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        self.law()
        return self

    @cached_property
    def saved(self) -> SpringFile:
        return SpringFile.read(self.file).scaled(self.force_scale, self.displacement_scale)

    @property
    def rotational(self) -> bool:
        return self.saved.axes.rotational

    def law(self) -> Law:
        return self.saved.law(survived_range(self.fails_at, None, self.rotational))

    def describe(self) -> Result:
        return self.saved.describe(survived_range(self.fails_at, None, self.rotational))
