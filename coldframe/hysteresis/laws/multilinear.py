"""What the laws share whose backbone is straight lines through a few points on each side."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import LEAST_LEFT, Backbone, Law
from coldframe.units import Array

COUNTS = {3: "three", 4: "four"}


def finite(value: Any, name: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if isinstance(value, bool) or not abs(number) < 1e100:
        raise InputError(f"{name} must be a finite number, not {repr(value)[:60]}.")
    return number


def _as_sizes(points: Any, name: str, count: int) -> Backbone:
    """The points of the negative side may be given all below zero."""
    try:
        pairs = [(d, f) for d, f in points]
    except (TypeError, ValueError):
        pairs = []
    if len(pairs) != count:
        raise InputError(f"{name} must be {COUNTS[count]} (displacement, force) points.")
    if any(isinstance(value, str) and " " in value.strip() for pair in pairs for value in pair):
        raise InputError(f'{name} takes bare numbers, with units="in,kip". For quantities, use BackboneSpring.')
    pairs = [(finite(d, f"a displacement of {name}"), finite(f, f"a force of {name}")) for d, f in pairs]
    if name != "backbone" and all(d <= 0 and f <= 0 for d, f in pairs):
        pairs = [(abs(d), abs(f)) for d, f in pairs]
    if any(d <= 0 or f <= 0 for d, f in pairs[:-1]) or pairs[-1][1] < 0:
        sign = "above zero" if name == "backbone" else "of one sign and not zero"
        raise InputError(f"the values of {name} must all be {sign}; only the last force may be zero.")
    for number, ((before, _), (after, _)) in enumerate(pairwise(pairs), 2):
        if after <= before:
            raise InputError(
                f"point {number} of {name} must lie at a larger displacement than point {number - 1}. "
                "Each point is (displacement, force); OpenSees arguments have the force first."
            )
    return tuple(pairs)


@dataclass(frozen=True, kw_only=True)
class Multilinear(Law):
    """Beyond its last point the force stays level, or goes on rising if it was."""

    backbone: Backbone
    negative_backbone: Backbone | None = None

    def _check_backbones(self, count: int) -> None:
        positive, negative = _as_sizes(self.backbone, "backbone", count), self.negative_backbone
        negative = None if negative is None else _as_sizes(negative, "negative_backbone", count)
        object.__setattr__(self, "backbone", positive)
        object.__setattr__(self, "negative_backbone", None if negative == positive else negative)

    @property
    def sides(self) -> tuple[Backbone, Backbone]:
        """The positive and the negative backbone, both as sizes."""
        return self.backbone, self.negative_backbone or self.backbone

    @property
    def backbone_points(self) -> tuple[Backbone, Backbone]:
        return self.sides

    def _through(self, sides: ArrayLike) -> Self:
        positive, negative = np.asarray(sides).tolist()
        return replace(self, backbone=positive, negative_backbone=negative)

    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> Self:
        if not (force > 0 and displacement > 0):
            raise InputError("a spring can be scaled only by factors above zero.")
        return self._through(np.multiply(self.sides, (displacement, force)))

    def envelope(self, displacements: ArrayLike) -> Array:
        u = np.asarray(displacements, float)
        return np.where(u < 0, -_along(self.sides[1], -u), _along(self.sides[0], u))

    @property
    def stiffness(self) -> float:
        return self.backbone[0][1] / self.backbone[0][0]

    @property
    def peak(self) -> tuple[float, float]:
        """The strongest of the positive points. If that is the last, the force goes on rising beyond it."""
        return max(self.backbone, key=lambda point: point[1])

    def in_series(self, flexibility: float) -> tuple[Self, bool]:
        d, f = np.moveaxis(np.array(self.sides), 2, 0)
        steps = np.diff(d, prepend=0)
        net = steps + flexibility * np.diff(f, prepend=0)
        joined = self._through(np.dstack([np.maximum(net, LEAST_LEFT * steps).cumsum(axis=1), f]))
        return joined, bool((net >= LEAST_LEFT * steps).all())

    def mirrored(self) -> Self:
        return self._through(self.sides[::-1])

    def symmetrised(self) -> Self:
        return self._through([np.mean(self.sides, axis=0)] * 2)

    def cautions(self) -> list[str]:
        last = len(self.backbone)
        text = f"Point {last} is stronger than point {last - 1}, so the force goes on rising without limit beyond it."
        return super().cautions() + [text] * any(side[-1][1] > side[-2][1] for side in self.sides)


def _along(backbone: Backbone, x: Array) -> Array:
    d, f = np.array([(0.0, 0.0), *backbone]).T
    onward = max(0.0, (f[-1] - f[-2]) / (d[-1] - d[-2]))
    return np.asarray(np.interp(x, d, f) + onward * np.maximum(x - d[-1], 0))
