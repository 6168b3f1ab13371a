"""Force-deformation laws, on bare numbers in any one unit system. Each lists its own OpenSees arguments."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from coldframe.errors import InputError
from coldframe.units import Array

Backbone = tuple[tuple[float, float], ...]  # (displacement, force) points of one side, as sizes
Limits = tuple[float, float]  # the lowest and highest displacement that a spring survives
Rows = list[dict[str, float | str]]
LEAST_LEFT = 0.1  # the share of a displacement that stays when a flexibility is taken out of it
_AS_STEEP = 1.05  # as the first slope, but for the rounding of the points


class Law(ABC):
    """A uniaxial material. Laws are immutable and hashable, so equal ones share a tag in a model.

    A new law needs the five abstract members. The others have cautious defaults: those of a law that is alike on both
    sides, never loses its strength, and has loops that only OpenSees knows.
    """

    @abstractmethod
    def material(self) -> tuple["str | float | Law", ...]:
        """The OpenSees type, then the arguments that follow the tag. A law among them stands for its tag."""

    @abstractmethod
    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> "Law":
        """The same shape with its axes multiplied by positive factors."""

    @abstractmethod
    def envelope(self, displacements: ArrayLike) -> Array:
        """The force at each displacement under monotonic loading from rest."""

    @property
    @abstractmethod
    def stiffness(self) -> float:
        """The initial slope toward the positive side."""

    @property
    @abstractmethod
    def peak(self) -> tuple[float, float]:
        """The displacement and force at which the positive side first reaches its strength; infinite if it has none."""

    @property
    def backbone_points(self) -> tuple[Backbone, ...]:
        """The points that outline the positive and the negative side, as far as the law changes; or nothing."""
        return ()

    @property
    def pinching_ratios(self) -> dict[str, float]:
        """`r_disp`, `r_force` and `u_force` of a Pinching4 with loops like these; nothing if they are not pinched."""
        return {}

    @property
    def residual_share(self) -> float:
        """The share of its strength that it keeps for ever, on the side that keeps more."""
        return max((side[-1][1] / max(f for _, f in side) for side in self.backbone_points), default=1.0)

    def spent_at(self) -> Limits | None:
        """Where each side's last slope would reach zero, and at most twice its last point. None without points."""
        if not self.backbone_points:
            return None
        positive, negative = map(_run_out, self.backbone_points)
        return -negative, positive

    @property
    def removal_limits(self) -> Limits | None:
        """The displacements beyond which it is removed, if it ever is."""
        return None

    def removed_at(self, limits: Limits | None) -> "Law":
        """This law until its displacement leaves a range, and nothing afterward."""
        return Fracturing(self, *limits) if limits else self

    def without_removal(self) -> "Law":
        """The same law, never removed."""
        return self

    def in_series(self, flexibility: float) -> tuple["Law", bool]:
        """With an elastic flexibility added to its backbone, or taken out if below zero; and whether all of it was.

        No part of the backbone is left with less than `LEAST_LEFT` of its displacement.
        """
        if np.isfinite(self.peak[1]):
            raise InputError(f"a flexibility cannot be put in series with a {type(self).__name__} law.")
        return _stretched(self, flexibility)

    def mirrored(self) -> "Law":
        """With its two sides exchanged."""
        return self

    def symmetrised(self) -> "Law":
        """With the mean of its two sides on both: which way a test first pulled a screw means nothing in a wall."""
        return self

    def replay(self, displacements: ArrayLike) -> Array | None:
        """The force at each displacement of a history from rest, as OpenSees gives it; None if only OpenSees can."""
        return None

    def cyclic_parameters(self) -> dict[str, Rows]:
        """What shapes its loops, as named tables of numbers without units, for the report."""
        return {}

    def cautions(self) -> list[str]:
        """What is legal in its values but seldom meant."""
        sides = zip(("positive", "negative"), self.backbone_points, strict=False)
        said = {_stiffening(points): side for side, points in reversed([*sides])}
        return [text.format("the" if len(said) == 1 else f"the {side}") for text, side in said.items() if text]


def as_history(displacements: ArrayLike) -> Array:
    """Displacements that a law can replay."""
    try:
        history = np.asarray(displacements, float)
    except (TypeError, ValueError):
        raise InputError("the displacements must be a list of numbers.") from None
    if history.ndim != 1 or not np.isfinite(history).all():
        raise InputError("the displacements must be one list of finite numbers, without gaps.")
    return history


def _stiffening(side: Backbone) -> str:
    """A caution with a gap for the side's name, if a segment is steeper than the first."""
    run, rise = np.diff([(0.0, 0.0), *side], axis=0).T
    ratios = rise / run * (run[0] / rise[0])
    if ratios.max() <= _AS_STEEP:
        return ""
    return (
        f"From point {ratios.argmax()} to point {ratios.argmax() + 1}, {{}} backbone is {ratios.max():.3g} times as "
        "steep as its first slope. Periods and unloading follow the first slope, so the spring can create energy. "
        "Check the points."
    )


def _run_out(side: Backbone) -> float:
    (d_before, f_before), (d, f) = ((0.0, 0.0), *side)[-2:]
    return min(d + f * (d - d_before) / (f_before - f), 2 * d) if f < f_before else 2 * d


def _stretched(law: Law, flexibility: float) -> tuple[Law, bool]:
    """`in_series` for a law whose only slope is its first."""
    factor = 1 + flexibility * law.stiffness
    return law.scaled(displacement=max(factor, LEAST_LEFT)), factor >= LEAST_LEFT


@dataclass(frozen=True)
class Elastic(Law):
    """Linear, with another slope in compression if one is given."""

    slope: float
    compression_slope: float | None = None

    def material(self) -> tuple[str | float, ...]:
        if self.compression_slope is None:
            return ("Elastic", float(self.slope))
        return ("Elastic", float(self.slope), 0.0, float(self.compression_slope))

    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> "Elastic":
        ratio = force / displacement
        return Elastic(self.slope * ratio, self.compression_slope and self.compression_slope * ratio)

    def envelope(self, displacements: ArrayLike) -> Array:
        u = np.asarray(displacements, float)
        compression = self.slope if self.compression_slope is None else self.compression_slope
        return np.asarray(np.where(u < 0, compression * u, self.slope * u))

    @property
    def stiffness(self) -> float:
        return self.slope

    @property
    def peak(self) -> tuple[float, float]:
        return np.inf, np.inf

    def mirrored(self) -> "Elastic":
        return self if self.compression_slope is None else Elastic(self.compression_slope, self.slope)

    def replay(self, displacements: ArrayLike) -> Array:
        return self.envelope(as_history(displacements))


@dataclass(frozen=True)
class ElasticPlastic(Law):
    """Elastic, then perfectly plastic, alike in both directions."""

    slope: float
    strength: float

    def material(self) -> tuple[str | float, ...]:
        return ("ElasticPP", float(self.slope), self.strength / self.slope)

    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> "ElasticPlastic":
        return ElasticPlastic(self.slope * force / displacement, self.strength * force)

    def envelope(self, displacements: ArrayLike) -> Array:
        return np.asarray(np.clip(self.slope * np.asarray(displacements, float), -self.strength, self.strength))

    @property
    def stiffness(self) -> float:
        return self.slope

    @property
    def peak(self) -> tuple[float, float]:
        return self.strength / self.slope, self.strength

    def in_series(self, flexibility: float) -> tuple[Law, bool]:
        return _stretched(self, flexibility)

    def replay(self, displacements: ArrayLike) -> Array:
        def after(force: float, step: float) -> float:
            return max(-self.strength, min(force + self.slope * step, self.strength))

        steps = np.diff(as_history(displacements), prepend=0.0).tolist()
        return np.array([*accumulate(steps, after, initial=0.0)][1:])


@dataclass(frozen=True)
class Fracturing(Law):
    """Another law, which carries nothing once its displacement has left the range from `lowest` to `highest`."""

    intact: Law
    lowest: float
    highest: float

    def material(self) -> tuple[str | float | Law, ...]:
        return ("MinMax", self.intact, "-min", float(self.lowest), "-max", float(self.highest))

    def scaled(self, *, force: float = 1.0, displacement: float = 1.0) -> "Fracturing":
        intact = self.intact.scaled(force=force, displacement=displacement)
        return Fracturing(intact, self.lowest * displacement, self.highest * displacement)

    def envelope(self, displacements: ArrayLike) -> Array:
        u = np.asarray(displacements, float)
        return np.where((self.lowest < u) & (u < self.highest), self.intact.envelope(u), 0.0)

    @property
    def stiffness(self) -> float:
        return self.intact.stiffness

    @property
    def peak(self) -> tuple[float, float]:
        reach = min(self.intact.peak[0], self.highest)
        return reach, float(self.intact.envelope(reach))

    @property
    def backbone_points(self) -> tuple[Backbone, ...]:
        return self.intact.backbone_points

    @property
    def pinching_ratios(self) -> dict[str, float]:
        return self.intact.pinching_ratios

    @property
    def residual_share(self) -> float:
        return 0.0

    def spent_at(self) -> Limits:
        return self.removal_limits

    @property
    def removal_limits(self) -> Limits:
        lowest, highest = self.intact.removal_limits or (self.lowest, self.highest)
        return max(lowest, self.lowest), min(highest, self.highest)

    def without_removal(self) -> Law:
        return self.intact.without_removal()

    def in_series(self, flexibility: float) -> tuple[Law, bool]:
        intact, whole = self.intact.in_series(flexibility)
        ends = np.array([self.lowest, self.highest])
        lowest, highest = (ends * np.maximum(1 + flexibility * self.intact.envelope(ends) / ends, LEAST_LEFT)).tolist()
        return Fracturing(intact, lowest, highest), whole

    def mirrored(self) -> "Fracturing":
        return Fracturing(self.intact.mirrored(), -self.highest, -self.lowest)

    def symmetrised(self) -> "Fracturing":
        reach = (self.highest - self.lowest) / 2
        return Fracturing(self.intact.symmetrised(), -reach, reach)

    def replay(self, displacements: ArrayLike) -> Array | None:
        u = as_history(displacements)
        forces, is_whole = self.intact.replay(u), np.logical_and.accumulate((self.lowest < u) & (u < self.highest))
        return None if forces is None else np.where(is_whole, forces, 0.0)

    def cyclic_parameters(self) -> dict[str, Rows]:
        return self.intact.cyclic_parameters()

    def cautions(self) -> list[str]:
        return self.intact.cautions()
