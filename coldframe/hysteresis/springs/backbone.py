"""A Pinching4 spring whose parameters are given."""

from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from coldframe.errors import InputError
from coldframe.hysteresis.axes import Axes, unit_pair
from coldframe.hysteresis.backbones import summary
from coldframe.hysteresis.laws.basic import Law, Limits
from coldframe.hysteresis.laws.pinching4 import DAMAGES, RATIOS, Damage, Pinching4
from coldframe.hysteresis.results import SpringDescription
from coldframe.hysteresis.spring import Spring
from coldframe.hysteresis.springs.fields import Deformation, Pairs, check_alike, is_rotational, pairs, survived_range
from coldframe.inputs import Spec
from coldframe.results import Note, Result

Points = Annotated[Pairs, pairs(4)]
Ratio = Annotated[float, Field(ge=-1, le=1)]
_FLAT = Note(
    "method",
    "OpenSees skips a part of a backbone or a loop that is exactly flat. coldframe and its exported scripts slope it "
    "by a millionth, so a script of your own with the flat values will differ.",
)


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
    """A Pinching4 spring from four points. Unless told otherwise it is symmetric and has no cyclic damage.

    >>> import coldframe as cf
    >>> points = [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5 in", "4 kip"]]
    >>> round(cf.BackboneSpring(backbone=points, fails_at="6 in").describe().initial_stiffness.to("kip/in"))
    80
    """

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
    energy_capacity: Annotated[float, Field(ge=0)] = 10.0
    """The energy that exhausts the spring, as a multiple of the area under its backbone (gE)."""
    damage_type: Literal["energy", "cycle"] = "energy"
    """What wear is counted in."""
    fails_at: Deformation | None = None
    """The displacement, either way, at which the spring is removed. Without it the last force lasts for ever."""
    negative_fails_at: Deformation | None = None
    """The same toward the negative side, if it differs."""

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        check_alike(self.backbone, self.negative_backbone)
        self.law()
        return self

    @classmethod
    def from_object(cls, value: object) -> Self | None:
        if not isinstance(value, Law):
            return None
        law = value.without_removal()
        if not isinstance(law, Pinching4):
            return None
        if law.units is None:
            raise InputError('state the units of this Pinching4, as in units="in,kip". A fit is a spring as it is.')
        axes = Axes.of(unit_pair(law.units))
        inside = value.scaled(force=axes.force_size, displacement=axes.displacement_size)
        return cls(**backbone_fields(inside, axes.rotational))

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
        return is_rotational(self.backbone[0][0])

    def law(self) -> Law:
        return self.pinching4.removed_at(self.limits)

    def describe(self) -> SpringDescription:
        return self._described("a backbone given in the model")

    def _described(self, source: str) -> SpringDescription:
        shown = summary(self.pinching4, self.limits, Axes.inside(self.rotational), source)
        assumed = [f"{name} = {getattr(self, name):g}" for name in RATIOS if name not in self.model_fields_set]
        notes = [Note("assumption", f"A backbone spring takes the default {', '.join(assumed)}.")] if assumed else []
        return shown | Result(notes=(*notes, *[_FLAT] * self.pinching4.has_flat_part))


def backbone_fields(law: Law, rotational: bool) -> dict[str, Any]:
    """Those of the `BackboneSpring` that equals a Pinching4 in N, mm and rad, which may be removed."""
    axes, whole = Axes.inside(rotational), law.without_removal()
    fields = {name: getattr(whole, name) for name in BackboneSpring.model_fields if "fails_at" not in name}
    for name in ("backbone", "negative_backbone"):
        fields[name] = fields[name] and [(axes.displacement(d), axes.force(f)) for d, f in fields[name]]
    fields |= {name: None if fields[name] == Damage() else vars(fields[name]) for name in DAMAGES}
    if law.removal_limits:
        lowest, highest = axes.displacement.each(law.removal_limits)
        fields |= {"fails_at": highest, "negative_fails_at": None if lowest == -highest else lowest}
    return fields
