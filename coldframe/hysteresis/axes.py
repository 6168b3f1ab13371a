"""What the two axes of a spring measure, and how its bare numbers become quantities."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from coldframe.errors import InputError
from coldframe.units import (
    ENERGY,
    FORCE,
    LENGTH,
    MOMENT,
    ROTATION,
    ROTATIONAL_STIFFNESS,
    STIFFNESS,
    Kind,
    parse_unit,
)

# Numbers in units that nobody stated are shown as they are.
_UNSTATED = Kind("a number", "", "")


def unit_pair(units: str | Sequence[str]) -> tuple[str, str]:
    """The units of displacement and force, from text such as "mm,kN" or a pair, in either order."""
    names = [
        str(name).strip() for name in (units.split("," if "," in units else None) if isinstance(units, str) else units)
    ]
    if len(names) != 2:
        raise InputError(f'give the units of displacement and force, such as "mm,kN", not {repr(units)[:60]}.')
    first, second = names[::-1] if parse_unit(names[0])[1] in (FORCE.dimension, MOMENT.dimension) else names
    Axes.of((first, second))
    return first, second


@dataclass(frozen=True)
class Axes:
    """Force against displacement, or moment against rotation; each `size` is that of one bare unit in N, mm, rad."""

    displacement: Kind = LENGTH
    force: Kind = FORCE
    stiffness: Kind = STIFFNESS
    energy: Kind = ENERGY
    displacement_size: float = 1.0
    force_size: float = 1.0

    @classmethod
    def inside(cls, rotational: bool) -> Self:
        """For numbers that are in N, mm and rad already."""
        return cls(ROTATION, MOMENT, ROTATIONAL_STIFFNESS) if rotational else cls()

    @classmethod
    def of(cls, units: tuple[str, str] | None) -> Self:
        """For numbers in the named units of displacement and force, or in unknown ones."""
        if units is None:
            return cls(_UNSTATED, _UNSTATED, _UNSTATED, _UNSTATED)
        kinds = cls.inside(parse_unit(units[0])[1] == ROTATION.dimension)
        try:
            sizes = kinds.displacement.size(units[0]), kinds.force.size(units[1])
        except InputError as error:
            raise InputError(f"{error}. Give a length and a force, or a rotation and a moment.") from None
        return cls(kinds.displacement, kinds.force, kinds.stiffness, kinds.energy, *sizes)

    @property
    def rotational(self) -> bool:
        return self.displacement == ROTATION
