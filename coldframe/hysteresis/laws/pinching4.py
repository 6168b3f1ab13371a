"""The Pinching4 material, with named fields and without its traps."""

import math
import re
from collections.abc import Sequence, Sized
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, starmap
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from coldframe.errors import InputError
from coldframe.hysteresis.axes import unit_pair
from coldframe.hysteresis.laws import pasted
from coldframe.hysteresis.laws.basic import Backbone, Rows, as_history
from coldframe.hysteresis.laws.multilinear import Multilinear, finite
from coldframe.units import Array

RATIOS = ("r_disp", "r_force", "u_force")
DAMAGES = ("stiffness_damage", "deformation_damage", "strength_damage")
NUDGE = 1e-6


@dataclass(frozen=True, kw_only=True)
class Damage:
    """An index that grows as `per_reach * reach**reach_power + per_wear * wear**wear_power`, up to `limit`.

    Reach is the largest displacement so far over that of point 4. Wear is the share of the energy capacity that has
    been dissipated, or else the count of cycles. The fields are OpenSees's g1, g2, g3, g4 and gLim, in that order.

    >>> import coldframe as cf
    >>> cf.Damage(per_wear=0.5, limit=0.4) == cf.Damage.of([0, 0.5, 1, 1, 0.4])
    True
    """

    per_reach: float = 0.0
    per_wear: float = 0.0
    reach_power: float = 1.0
    wear_power: float = 1.0
    limit: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, finite(value, name))
        if self.reach_power < 0 or self.wear_power < 0:
            raise InputError("the powers of a damage rule (g3 and g4) must be zero or more.")

    @classmethod
    def of(cls, values: Sequence[float]) -> Self:
        """From g1, g2, g3, g4 and gLim."""
        g1, g2, g3, g4, limit = values
        return cls(per_reach=g1, per_wear=g2, reach_power=g3, wear_power=g4, limit=limit)


def _after_tag(given: str | Sequence[Any]) -> Sequence[Any]:
    if isinstance(given, str):
        args, was_tagged = pasted.arguments(given, "Pinching4", ("energy", "cycle", "damageenergy", "damagecycle"))
    elif not isinstance(given, Sized):
        raise InputError(f"give a pasted line or a list of arguments, not {repr(given)[:60]}.")
    else:
        args, was_tagged = list(given[1:] if len(given) and str(given[0]).lower() == "pinching4" else given), False
    if not was_tagged and len(args) in (29, 40) and re.fullmatch(r"\d+(\.0)?", str(args[0])):
        args = args[1:]
    if len(args) not in (28, 39):
        raise InputError(f"Pinching4 takes 39 or 28 arguments after its tag, not {len(args)}.")
    return args


def _clear_of_ties(r_disp: float, r_force: float, u_force: float) -> tuple[float, float, float]:
    """Where two corners of a loop have one force, OpenSees skips the flat part between them, or round-off decides."""
    r_force = NUDGE if r_force == u_force == 0 else min(r_force, 1 - NUDGE)
    return r_disp, r_force, -NUDGE if u_force == 0 and r_disp <= 0 < r_force else u_force


def _sloping(backbone: Backbone) -> Backbone:
    """OpenSees skips a segment that is exactly flat, and loses its paths at a force of exactly zero."""
    points = [backbone[0]]
    for (_, given_before), (d, f) in pairwise(backbone):
        is_flat = math.isclose(f, given_before, rel_tol=NUDGE / 100) or f == points[-1][1]
        points.append((d, points[-1][1] * (1 - NUDGE) if is_flat else f or NUDGE * points[-1][1]))
    return tuple(points)


@dataclass(frozen=True, kw_only=True)
class Pinching4(Multilinear):
    """The pinched, degrading law of Lowes, Mitra and Altoontash, on bare numbers in any one unit system.

    `backbone` is four (displacement, force) points. Reloading aims first at `r_disp` and `r_force` times the largest
    earlier displacement and its force; unloading ends at `u_force` times the strength. Whatever is not given for the
    negative side mirrors the positive side. The negative backbone is kept as sizes, without signs.
    With its `units` stated, it can be given wherever a spring is asked for.

    >>> import coldframe as cf
    >>> points = ((0.5, 1.0), (2.5, 2.0), (7.0, 2.6), (16.0, 0.7))
    >>> law = cf.Pinching4(backbone=points, r_disp=0.45, r_force=0.15, u_force=0.0, units="mm,kN")
    >>> law.forces([0.25, 1.5, 7.0]).round(3)
    array([0.5, 1.5, 2.6])
    >>> cf.Spring(law).law().peak  # in mm and N
    (7.0, 2600.0)
    """

    r_disp: float
    r_force: float
    u_force: float
    negative_r_disp: float | None = None
    negative_r_force: float | None = None
    negative_u_force: float | None = None
    stiffness_damage: Damage = Damage()
    deformation_damage: Damage = Damage()
    strength_damage: Damage = Damage()
    energy_capacity: float = 10.0  # gE: a multiple of the area under the backbone
    damage_type: Literal["energy", "cycle"] = "energy"
    units: str | tuple[str, str] | None = field(default=None, repr=False)  # of displacement and force: "in,kip"

    def __post_init__(self) -> None:
        self._check_backbones(4)
        for name in RATIOS:
            positive, negative = finite(getattr(self, name), name), getattr(self, f"negative_{name}")
            negative = None if negative is None else finite(negative, f"negative_{name}")
            object.__setattr__(self, name, positive)
            object.__setattr__(self, f"negative_{name}", None if negative == positive else negative)
        object.__setattr__(self, "energy_capacity", finite(self.energy_capacity, "energy_capacity"))
        if self.units is not None:
            object.__setattr__(self, "units", unit_pair(self.units))
        self._check_shape()
        self._check_damage()

    def _check_shape(self) -> None:
        for name, value in zip(RATIOS * 2, self.ratios[0] + self.ratios[1], strict=True):
            if not -1 <= value <= 1:
                raise InputError(f"{name} is a ratio from -1 to 1, not {value:g}.")
        if not 1e-3 < self.sides[0][0][0] / self.sides[1][0][0] < 1e3:
            raise InputError("the first displacements of the two sides must lie within a factor of 1000 of each other.")

    def _check_damage(self) -> None:
        for name in DAMAGES:
            if not isinstance(getattr(self, name), Damage):
                raise InputError(f"{name} must be a Damage, such as Damage(per_reach=0.5, limit=0.9).")
        if self.strength_damage.limit >= 1:
            raise InputError("the limit of strength damage (gFLim) must be below 1, or no force is left. Use 0.99.")
        if self.energy_capacity < 0:
            raise InputError("energy_capacity (gE) must be zero or more.")
        if self.damage_type not in ("energy", "cycle"):
            raise InputError(f"the damage type must be 'energy' or 'cycle', not {repr(self.damage_type)[:60]}.")

    @classmethod
    def from_opensees(cls, args: str | Sequence[Any], *, units: str | tuple[str, str] | None = None) -> Self:
        """From a pasted line of Tcl or OpenSeesPy, or from the 39 or 28 arguments, with or without type and tag."""
        args = _after_tag(args)
        v = [finite(value, f"argument {number}") for number, value in enumerate(args[:-1], 1)]
        if len(args) == 28:
            v = [*v[:8], *(-value for value in v[:8]), *v[8:11], *v[8:]]
        if any(value > 0 for value in v[8:16]):
            raise InputError("arguments 9 to 16, the negative backbone, must be below zero.")
        damage_type: Any = str(args[-1]).lower().removeprefix("damage")
        return cls(
            backbone=tuple(zip(v[1:8:2], v[0:8:2], strict=True)),
            negative_backbone=tuple(zip(v[9:16:2], v[8:16:2], strict=True)),
            r_disp=v[16], r_force=v[17], u_force=v[18],
            negative_r_disp=v[19], negative_r_force=v[20], negative_u_force=v[21],
            stiffness_damage=Damage.of(v[22:27]),
            deformation_damage=Damage.of(v[27:32]),
            strength_damage=Damage.of(v[32:37]),
            energy_capacity=v[37],
            damage_type=damage_type,
            units=units,
        )  # fmt: skip

    @property
    def ratios(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """`r_disp`, `r_force` and `u_force` toward the positive and toward the negative side."""
        positive = (self.r_disp, self.r_force, self.u_force)
        given = (self.negative_r_disp, self.negative_r_force, self.negative_u_force)
        return positive, tuple(p if n is None else n for p, n in zip(positive, given, strict=True))

    def to_opensees(self) -> list[Any]:
        """The 39 arguments that follow the tag. A flat segment is given a slope of one part in a million."""
        signed = zip((1, -1), self.sides, strict=True)
        points = [sign * value for sign, side in signed for d, f in _sloping(side) for value in (f, d)]
        damage = [value for name in DAMAGES for value in vars(getattr(self, name)).values()]
        ratios = [value for side in self.ratios for value in _clear_of_ties(*side)]
        return [*points, *ratios, *damage, self.energy_capacity, self.damage_type]

    @property
    def has_flat_part(self) -> bool:
        """Whether `to_opensees` slopes a part that OpenSees would skip."""
        is_flat = any(f == before for side in self.sides for (_, before), (_, f) in pairwise(side))
        return is_flat or any(_clear_of_ties(*side) != side for side in self.ratios)

    @cached_property
    def row(self) -> Array:
        """The arguments as the kernel takes them."""
        return np.array([*self.to_opensees()[:-1], self.damage_type == "cycle"], float)

    def forces(self, displacements: ArrayLike) -> Array:
        """The force at each displacement of a history that starts from rest, as OpenSees gives it."""
        return np.asarray(replay(self.row[np.newaxis], as_history(displacements))[0])

    def replay(self, displacements: ArrayLike) -> Array:
        return self.forces(displacements)

    def material(self) -> tuple[str | float, ...]:
        return ("Pinching4", *self.to_opensees())

    @property
    def pinching_ratios(self) -> dict[str, float]:
        return dict(zip(RATIOS, self.ratios[0], strict=True))

    def mirrored(self) -> Self:
        return super().mirrored()._with_ratios(*self.ratios[::-1])

    def symmetrised(self) -> Self:
        return super().symmetrised()._with_ratios(*[np.mean(self.ratios, axis=0).tolist()] * 2)

    def _with_ratios(self, positive: Sequence[float], negative: Sequence[float]) -> Self:
        names = (*RATIOS, *(f"negative_{name}" for name in RATIOS))
        ratios: dict[str, Any] = dict(zip(names, (*positive, *negative), strict=True))
        return replace(self, **ratios)

    def cyclic_parameters(self) -> dict[str, Rows]:
        sides = zip(("positive", "negative"), self.ratios, strict=True)
        pinching: Rows = [{"toward": side, **dict(zip(RATIOS, ratios, strict=True))} for side, ratios in sides]
        wear = {"wear": self.damage_type, "energy_capacity": self.energy_capacity}
        damage = [{"damage": name, **vars(rule), **wear} for name in DAMAGES if (rule := getattr(self, name)).limit]
        return {"pinching": pinching} | ({"damage": damage} if damage else {})

    def cautions(self) -> list[str]:
        found = super().cautions()
        if any(r_force - u_force <= 1e-8 for _, r_force, u_force in starmap(_clear_of_ties, self.ratios)):
            found.append(
                "r_force is not above u_force, so Pinching4 ignores it and reloads toward the force of point 4. "
                "Make r_force the larger."
            )
        return found


def replay(materials: Array, displacements: Array) -> Array:
    """The forces of many materials under one finite history, a row for each. Nothing is checked.

    A material is a row of the 39 OpenSees arguments, the last being 0 for energy damage or 1 for cycle damage.
    """
    from coldframe.hysteresis.laws.pinching4_kernel import follow_each

    forces = np.empty((len(materials), len(displacements)))
    # One layout of argument, so that the kernel is compiled once.
    rows, history = (
        values if values.flags.carray and values.flags.writeable else values.copy()
        for values in (materials, displacements)
    )
    follow_each(rows, history, forces)
    return forces
