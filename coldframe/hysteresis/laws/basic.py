"""Force-deformation laws, on bare numbers in any one unit system. Each lists its own OpenSees arguments."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coldframe.units import Array


class Law(ABC):
    """A uniaxial material. Laws are immutable and hashable, so equal ones share a tag in a model."""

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
