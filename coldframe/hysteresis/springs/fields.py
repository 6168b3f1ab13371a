"""The fields that springs share: points and limits, in lengths and forces or in rotations and moments."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator, WithJsonSchema

from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Limits
from coldframe.hysteresis.laws.multilinear import COUNTS
from coldframe.units import ANGLE, FORCE, LENGTH, MOMENT, ROTATION, Kind, Quantity


def _either(usual: Kind, other: Kind) -> PlainValidator:
    """A quantity of one of two kinds. An error speaks of the usual one."""

    def read(value: object) -> Quantity:
        try:
            return other.parse(value)
        except InputError:
            return usual.parse(value)

    return PlainValidator(read)


def pairs(count: int) -> BeforeValidator:
    """A backbone of so many points."""

    def check(value: Any) -> Any:
        is_list = isinstance(value, list | tuple)
        if not (is_list and len(value) == count and all(isinstance(p, list | tuple) and len(p) == 2 for p in value)):
            raise InputError(
                f'this should be {COUNTS[count]} [displacement, force] points, such as ["0.25 in", "20 kip"].'
            )
        return value

    return BeforeValidator(check)


Deformation = Annotated[
    float, _either(LENGTH, ROTATION), WithJsonSchema({"type": "string", "format": "quantity", "examples": ["1 in"]})
]
Resistance = Annotated[
    float, _either(FORCE, MOMENT), WithJsonSchema({"type": "string", "format": "quantity", "examples": ["1 kip"]})
]
Pairs = tuple[tuple[Deformation, Resistance], ...]


def is_rotational(quantity: Any) -> bool:
    return quantity.kind.dimension in (ANGLE.dimension, MOMENT.dimension)


def survived_range(fails_at: Any, negative_fails_at: Any, rotational: bool) -> Limits | None:
    """The range that a spring survives. One limit alone holds on both sides."""
    given = [limit for limit in (negative_fails_at, fails_at) if limit is not None]
    if any(is_rotational(limit) != rotational or limit == 0 for limit in given):
        raise InputError(f"fails_at must be {'a rotation' if rotational else 'a length'}, and not zero.")
    return (-abs(given[0]), abs(given[-1])) if given else None


def check_alike(*sides: Sequence[tuple[float, float]] | None) -> None:
    if len({is_rotational(value) for side in sides for point in side or () for value in point}) > 1:
        raise InputError("every point must be a length and a force, or every point a rotation and a moment.")
