"""The laws that connections and walls need beside Pinching4, on bare numbers in any one unit system."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from coldframe.hysteresis.laws.basic import Elastic, Law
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

    def mirrored(self) -> "Slack":
        return replace(self, side=-self.side)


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

    def mirrored(self) -> "Parallel":
        return Parallel(tuple(part.mirrored() for part in self.parts))

    def replay(self, displacements: ArrayLike) -> Array | None:
        known = [forces for part in self.parts if (forces := part.replay(displacements)) is not None]
        return np.sum(known, axis=0) if len(known) == len(self.parts) else None


def together(*laws: Law) -> Law:
    return laws[0] if len(laws) == 1 else Parallel(laws)
