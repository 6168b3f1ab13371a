"""Moment joints by their stiffness and strength, and the field that takes any joint."""

from typing import Annotated, Literal, Self

from pydantic import PlainValidator, model_validator

from coldframe.capacity.basis import Basis, Strength
from coldframe.connections.groups import Shape
from coldframe.connections.laws import RichardAbbott
from coldframe.connections.roles import acting, is_quantity, shown
from coldframe.connections.strength import stated
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic, Law
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Moment, RotationalStiffness, folded
from coldframe.results import Note, Result
from coldframe.units import MOMENT, ROTATIONAL_STIFFNESS


class Joint(Spring):
    """A rotational spring: elastic; with a strength, perfectly plastic; with a shape too, a Richard-Abbott curve.

    >>> import coldframe as cf
    >>> apex = cf.Joint(stiffness="2000 kN*m/rad", strength="12 kN*m")
    >>> apex.law().peak[0]  # rad
    0.006
    """

    kind = "joint"

    stiffness: RotationalStiffness
    """The first slope of moment against rotation."""
    strength: Moment | None = None
    """The moment at which the joint turns freely. It is checked with no resistance factor: for design, give φMn."""
    shape: Shape | None = None
    """The exponent of a Richard-Abbott curve; a larger one makes a sharper knee."""

    @model_validator(mode="after")
    def _shape_has_strength(self) -> Self:
        if self.shape and not self.strength:
            raise InputError("a Richard-Abbott curve needs a `strength` beside its `shape`.")
        return self

    @property
    def rotational(self) -> bool:
        return True

    def law(self) -> Law:
        if self.strength and self.shape:
            return RichardAbbott(self.stiffness, self.strength, self.shape)
        return ElasticPlastic(self.stiffness, self.strength) if self.strength else Elastic(self.stiffness)

    def strength_on(self, basis: Basis) -> Strength | None:
        return stated(MOMENT(self.strength), "moment", basis, yields=True) if self.strength else None

    def describe(self) -> Result:
        elastic = Note("assumption", f"Joints of {self.stiffness} stay elastic, and their strength is not checked.")
        return shown(self, "a joint given in the model", *([] if self.strength else [elastic]))


class StudToTrack(Joint):
    """The screwed joint of a stud in its track, bending in the plane of the wall.

    >>> import coldframe as cf
    >>> round(cf.StudToTrack().stiffness.to("kip*in/rad"))
    100
    """

    kind = "stud-to-track"

    stiffness: RotationalStiffness = ROTATIONAL_STIFFNESS.parse("100 kip*in/rad")
    """By default the value that Singh and Hutchinson (2018) used for 43 mil framing."""

    def describe(self) -> Result:
        if "stiffness" in self.model_fields_set:
            return super().describe()
        return shown(self, "Singh and Hutchinson (2018), for 43 mil framing", *super().describe().notes)


Fixity = Spring | Literal["pinned", "rigid"]


def _fixity(value: object) -> object:
    words = {"pinned": "pinned", "pin": "pinned", "rigid": "rigid", "fixed": "rigid"}
    if isinstance(value, str) and folded(value) in words:
        return words[folded(value)]
    if is_quantity(value):
        return Joint(stiffness=ROTATIONAL_STIFFNESS.parse(value))
    return acting(Spring.model_validate(value), rotational=True)


AnyJoint = Annotated[Fixity, PlainValidator(_fixity, json_schema_input_type=Spring | str)]
