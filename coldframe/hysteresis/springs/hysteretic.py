"""OpenSees's Hysteretic material: the law, and the kind of spring that a model defines it by."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.backbones import summary
from coldframe.hysteresis.laws.basic import Law, Limits, Rows, as_history
from coldframe.hysteresis.laws.multilinear import Multilinear
from coldframe.hysteresis.results import SpringDescription
from coldframe.hysteresis.spring import Spring
from coldframe.hysteresis.springs.fields import Deformation, Pairs, check_alike, is_rotational, pairs, survived_range
from coldframe.units import Array

_CYCLIC = ("pinch_x", "pinch_y", "damage2", "beta")
_LEAST_FORCE = 1e-6  # of the strength: at exactly zero, OpenSees reloads by another rule
Share = Annotated[float, Field(gt=0, le=1)]
Rate = Annotated[float, Field(ge=0)]


@dataclass(frozen=True, kw_only=True)
class Hysteretic(Multilinear):
    """Three points a side, and pinched reloading toward the farthest point so far. The fields are the spring's."""

    pinch_x: float
    pinch_y: float
    damage2: float = 0.0
    beta: float = 0.0

    def __post_init__(self) -> None:
        self._check_backbones(3)

    def _arguments(self) -> list[float]:
        signed = zip((1, -1), self.sides, strict=True)
        points = [sign * v for sign, side in signed for d, f in side for v in (f or _LEAST_FORCE * side[1][1], d)]
        # OpenSees compounds `damage1` at every reversal, until a long record overflows it. So it is not offered.
        return [*points, float(self.pinch_x), float(self.pinch_y), 0.0, float(self.damage2), float(self.beta)]

    def material(self) -> tuple[str | float, ...]:
        return ("Hysteretic", *self._arguments())

    def replay(self, displacements: ArrayLike) -> Array:
        from coldframe.hysteresis.laws.hysteretic_kernel import constants, follow

        u = as_history(displacements).copy()
        follow(constants(self._arguments()), u, forces := np.empty_like(u))
        return forces

    @property
    def pinching_ratios(self) -> dict[str, float]:
        """With the same pinching point in an undamaged cycle to the peak, either way."""
        reach, strength = self.peak
        elastic = min(strength / self.stiffness / reach, 1.0)
        r_disp = elastic - 1 + self.pinch_x * (2 - (2 - self.pinch_y) * elastic)
        return {"r_disp": min(r_disp, 0.99), "r_force": min(self.pinch_y, 0.99), "u_force": 0.0}

    def cyclic_parameters(self) -> dict[str, Rows]:
        return {"pinching": [{name: getattr(self, name) for name in _CYCLIC}]}

    def cautions(self) -> list[str]:
        found = super().cautions()
        if self.beta and any(
            f / d > f1 / d1 * (d1 / d) ** self.beta for (d1, f1), *rest in self.sides for d, f in rest
        ):
            found.append("With this beta, unloading is softer than the secant, so the spring creates energy. Lower it.")
        return found


class HystereticSpring(Spring):
    """OpenSees's Hysteretic material, from three points. Unless told otherwise it is symmetric and has no damage.

    >>> import coldframe as cf
    >>> points = [["0.3 in", "20 kip"], ["2 in", "45 kip"], ["5 in", "4 kip"]]
    >>> round(cf.HystereticSpring(backbone=points, pinch_x=0.8, pinch_y=0.2).describe().strength.to("kip"))
    45
    """

    kind: ClassVar[str] = "hysteretic"

    backbone: Annotated[Pairs, pairs(3)]
    """Three [displacement, force] points, or three [rotation, moment] points."""
    negative_backbone: Annotated[Pairs, pairs(3)] | None = None
    """The negative side's points, with or without signs. By default, the mirror of `backbone`."""
    pinch_x: Share
    """Reloading bends at this share of the way from zero force to where it would rejoin the unloading line."""
    pinch_y: Share
    """It bends at this share of the force that it aims for. With both at 1 there is no pinching."""
    damage2: Rate = 0.0
    """Each reversal moves the target out by this share, times the energy dissipated over both backbones' area."""
    beta: Rate = 0.0
    """The unloading slope is the first slope over the ductility to this power."""
    fails_at: Deformation | None = None
    """The displacement, either way, at which the spring is removed. Without it the last force lasts for ever."""

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        check_alike(self.backbone, self.negative_backbone)
        self.law()
        return self

    @cached_property
    def _whole(self) -> Hysteretic:
        return Hysteretic(**{name: value for name, value in self if name != "fails_at"})

    @property
    def _limits(self) -> Limits | None:
        return survived_range(self.fails_at, None, self.rotational)

    @property
    def rotational(self) -> bool:
        return is_rotational(self.backbone[0][0])

    def law(self) -> Law:
        return self._whole.removed_at(self._limits)

    def describe(self) -> SpringDescription:
        return summary(self._whole, self._limits, Axes.inside(self.rotational), "a backbone given in the model")
