"""What a storey holds: walls, springs and finishes, and the floor on top of it."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force, Length, Measured, Offset, Spec, usual
from coldframe.systems.building.diaphragm import Diaphragm
from coldframe.systems.wall import Wall
from coldframe.units import ANGLE, FORCE, LENGTH, Quantity

MOST_STOREYS = 60
MOST_PLACEMENTS = 200  # in one storey

Point = tuple[float, float]
StoreyHeight = Annotated[Length, usual("6 ft", "30 ft")]
FloorWeight = Annotated[Force, usual("0.2 kip", "5000 kip")]
LiveLoad = Annotated[float, Measured(FORCE, "not-negative")]
Count = Annotated[int, Field(ge=1, le=10_000)]


def _direction(value: object) -> str | Quantity:
    if isinstance(value, str) and value.strip().lower() in ("x", "y"):
        return value.strip().lower()
    try:
        return ANGLE.parse(value)
    except InputError:
        raise InputError(f'this should be "x", "y" or an angle such as "30 deg" (found {repr(value)[:60]}).') from None


def _two(value: Any) -> Any:
    if not (isinstance(value, list | tuple) and len(value) == 2):
        raise InputError('this should be two lengths, along x and y, such as ["40 ft", "24 ft"].')
    return value


Direction = Annotated[str | float, PlainValidator(_direction), WithJsonSchema({"type": "string"})]
Position = Annotated[tuple[Offset, Offset], BeforeValidator(_two)]
Plan = Annotated[tuple[Length, Length], BeforeValidator(_two)]


class Placed(Spec):
    """Something that stands in a storey."""

    at: Position | None = None
    """Its middle in plan, from the plan's corner. Only in a building with a `plan`."""
    direction: Direction | None = None
    """The direction in which it runs: "x", "y", or an angle from x toward y. Only in a building with a `plan`."""

    @property
    def heading(self) -> Point:
        """The unit vector along it."""
        angle = self.direction if isinstance(self.direction, float) else math.pi / 2 * (self.direction == "y")
        return round(math.cos(angle), 14) + 0.0, round(math.sin(angle), 14) + 0.0

    @property
    def offset(self) -> float:
        """The lever arm of its line about the plan's corner."""
        (x, y), (along_x, along_y) = self.at or (0, 0), self.heading
        return x * along_y - y * along_x


class Placement(Placed):
    """Walls of one kind, or springs that stand for them. In a planar building a wall's name alone will do."""

    wall: Wall | None = None
    """Any kind of wall."""
    spring: Spring | None = None
    """Shear against storey displacement, in place of a wall. It has no chords and does not overturn."""
    count: Count = 1
    """How many alike stand here."""
    gravity_share: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The share of the floor's gravity load that the two chords of each wall carry, beside the wall's own `gravity`."""
    name: Annotated[str, Field(max_length=100)] = ""
    """For checks and tables; by default the name of the wall or spring."""
    carried_by: Annotated[str, Field(max_length=100)] = ""
    """What takes its overturning where its chords stand on no chords, such as "transfer beam B2". That part is then
    listed as unchecked, with its force; without one the load path has a gap."""

    @model_validator(mode="before")
    @classmethod
    def _keeps_its_name(cls, value: Any) -> Any:
        if isinstance(value, str | Wall):
            value = {"wall": value}
        if isinstance(value, Mapping) and isinstance(name := value.get("wall") or value.get("spring"), str):
            return {"name": name[:100], **value}
        return value

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if (self.wall is None) == (self.spring is None):
            raise InputError("give a `wall` or a `spring`: one of the two.")
        if self.spring and self.spring.rotational:
            raise InputError("this spring is rotational. A storey needs force against displacement.")
        if self.spring and self.gravity_share:
            raise InputError("a spring has no chords. Remove `gravity_share`.")
        return self

    @property
    def label(self) -> str:
        return self.name or ("wall" if self.wall else "spring")


class Finish(Placed):
    """Gypsum board on partitions and gravity walls. It adds to the response, and is left out of the design."""

    length: Length
    """The total length of full-height wall that is boarded."""
    faces: Literal[1, 2] = 2
    """How many faces have a layer of board."""


class Storey(Spec):
    """One storey, with the floor or roof on top of it.

    >>> import coldframe as cf
    >>> spring = {"backbone": [("10 mm", "40 kN"), ("25 mm", "70 kN"), ("50 mm", "80 kN"), ("120 mm", "5 kN")]}
    >>> cf.Storey(height="3 m", weight="200 kN", spring=spring).weight.to("kN")
    200.0
    """

    height: StoreyHeight
    """From floor to floor."""
    weight: FloorWeight
    """The seismic weight at the floor on top. It gives both the mass and the dead load."""
    live: LiveLoad = FORCE.parse("0 kip")
    """The live load on that floor. It has no mass."""
    spring: Spring | None = None
    """The whole storey's shear against its displacement, in a planar building."""
    walls: Annotated[tuple[Placement, ...], Field(max_length=MOST_PLACEMENTS)] = ()
    """The walls, which act in parallel."""
    finishes: Annotated[tuple[Finish, ...], Field(max_length=MOST_PLACEMENTS)] = ()
    """Gypsum finishes."""
    mass_centre: Position | None = None
    """Of the floor on top; by default the middle of the plan."""
    radius_of_gyration: Length | None = None
    """Of a rigid floor's mass about that centre; by default that of a uniform plan."""
    diaphragm: Diaphragm | None = None
    """Of the floor on top; by default the building's."""

    @model_validator(mode="after")
    def _can_stand(self) -> Self:
        if not self.placements:
            raise InputError("nothing holds this storey. Add `walls` or a `spring`.")
        for wall in (placement.wall for placement in self.walls if placement.wall):
            if wall.height > 1.001 * self.height:
                raise InputError(f"a wall {LENGTH(wall.height)} high does not fit in a storey of {self.height}.")
        if sum(placement.count * placement.gravity_share for placement in self.walls) > 1 + 1e-9:
            raise InputError("the walls' gravity shares add up to more than 1. Each is the share of one wall.")
        return self

    @property
    def placements(self) -> tuple[Placement, ...]:
        return (*self.walls, Placement(spring=self.spring)) if self.spring else self.walls
