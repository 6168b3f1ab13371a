"""The laws that connections and walls need beside Pinching4, on bare numbers in any one unit system."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from coldframe.hysteresis.laws.basic import Elastic, Fracturing, Law
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.units import Array

_TRACE = 1e-6
_LEVELLED = 0.95  # a curve that only approaches its strength counts as there at this share of it


@dataclass(frozen=True)
class RichardAbbott(Law):
    """F = k u / (1 + |u/u0|^shape)^(1/shape), with u0 = strength/k. Its loops are full, without pinching."""

    slope: float
    strength: float
    shape: float

    def material(self) -> tuple[str | float, ...]:
        # Without hardening, and with a curvature that does not change, Menegotto and Pinto's curve is this one.
        return ("Steel02", float(self.strength), float(self.slope), 0.0, float(self.shape), 0.0, 0.15)

    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> "RichardAbbott":
        return RichardAbbott(self.slope * force / displacement, self.strength * force, self.shape)

    def envelope(self, displacements: ArrayLike) -> Array:
        elastic = self.slope * np.asarray(displacements, float)
        return np.asarray(elastic / (1 + np.abs(elastic / self.strength) ** self.shape) ** (1 / self.shape))

    @property
    def stiffness(self) -> float:
        return self.slope

    @property
    def peak(self) -> tuple[float, float]:
        return self.strength / self.slope * (_LEVELLED**-self.shape - 1) ** (-1 / self.shape), self.strength


@dataclass(frozen=True)
class Slack(Law):
    """Acts toward one side only, yields, and keeps its stretch: it is slack until that is taken up again."""

    slope: float
    strength: float
    hardening: float  # the slope after yield, as a share of the first
    side: int = 1

    def material(self) -> tuple[str | float | Law, ...]:
        # A trace of stiffness keeps the equations solvable while nothing else holds a slack frame.
        return ("Parallel", _Gap(**vars(self)), Elastic(_TRACE * self.slope))

    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> "Slack":
        return replace(self, slope=self.slope * force / displacement, strength=self.strength * force)

    def envelope(self, displacements: ArrayLike) -> Array:
        elastic = self.slope * np.maximum(self.side * np.asarray(displacements, float), 0)
        return np.asarray(self.side * np.minimum(elastic, self.strength + self.hardening * (elastic - self.strength)))

    @property
    def stiffness(self) -> float:
        return self.slope if self.side > 0 else 0.0

    @property
    def peak(self) -> tuple[float, float]:
        if self.side < 0:
            return 0.0, 0.0
        return (math.inf, math.inf) if self.hardening else (self.strength / self.slope, self.strength)


@dataclass(frozen=True)
class _Gap(Slack):
    def material(self) -> tuple[str | float, ...]:
        return ("ElasticPPGap", float(self.slope), self.side * float(self.strength), 0.0, self.hardening, "damage")


@dataclass(frozen=True)
class Parallel(Law):
    """Laws that share a displacement and add their forces."""

    parts: tuple[Law, ...]

    def material(self) -> tuple[str | Law, ...]:
        return ("Parallel", *self.parts)

    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> "Parallel":
        return Parallel(tuple(part.scaled(force=force, displacement=displacement) for part in self.parts))

    def envelope(self, displacements: ArrayLike) -> Array:
        return np.asarray(np.sum([part.envelope(displacements) for part in self.parts], axis=0))

    @property
    def stiffness(self) -> float:
        return sum(part.stiffness for part in self.parts)

    @property
    def peak(self) -> tuple[float, float]:
        reaches = [part.peak[0] for part in self.parts if part.stiffness]
        if math.inf in reaches:
            return math.inf, math.inf
        # Just short of each part's own peak too, since a part may break there.
        u = np.sort([*np.linspace(0, max(reaches), 500), *reaches, *np.multiply(reaches, 1 - 1e-9)])
        force = self.envelope(u)
        first = int(np.argmax(force >= force.max() * (1 - 1e-8)))
        return float(u[first]), float(force.max())


def together(*laws: Law) -> Law:
    return laws[0] if len(laws) == 1 else Parallel(laws)


def mirrored(law: Law) -> Law:
    """With its two sides exchanged. The laws that are not named here are alike on both."""
    match law:
        case Fracturing():
            return Fracturing(mirrored(law.intact), -law.highest, -law.lowest)
        case Parallel():
            return Parallel(tuple(map(mirrored, law.parts)))
        case Slack():
            return replace(law, side=-law.side)
        case Pinching4():
            return _with_sides(law, np.array(law.sides[::-1]), np.array(law.ratios[::-1]))
    return law


def symmetric(law: Law) -> Law:
    """With the mean of its two sides on both: which way a test first pulled a screw means nothing in a wall."""
    if isinstance(law, Fracturing):
        reach = (law.highest - law.lowest) / 2
        return Fracturing(symmetric(law.intact), -reach, reach)
    if isinstance(law, Pinching4):
        side, ratios = np.mean(law.sides, axis=0), np.mean(law.ratios, axis=0)
        return _with_sides(law, np.array([side, side]), np.array([ratios, ratios]))
    return law


def _with_sides(law: Pinching4, sides: Array, ratios: Array) -> Pinching4:
    (r_disp, r_force, u_force), negative = ratios.tolist()
    return replace(
        law, backbone=sides[0].tolist(), r_disp=r_disp, r_force=r_force, u_force=u_force,
        negative_backbone=sides[1].tolist(), negative_r_disp=negative[0], negative_r_force=negative[1],
        negative_u_force=negative[2],
    )  # fmt: skip
