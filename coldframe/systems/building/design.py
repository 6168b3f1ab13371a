"""The seismic design basis of a building, and the lateral forces that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from coldframe.errors import InputError
from coldframe.inputs import Acceleration, Positive, Spec, Time, usual
from coldframe.results import Note, Result
from coldframe.systems.building import asce7
from coldframe.systems.building.asce7 import DesignCategory
from coldframe.systems.building.results import BuildingResult
from coldframe.units import FORCE, GRAVITY, TIME, Array

SiteAcceleration = Annotated[Acceleration, usual("0.02 g", "3 g")]

_UNVERIFIED = Note(
    "unverified",
    "The ASCE 7-16 provisions and FEMA P695 design categories were not checked against the text of either document.",
)


class SeismicDesign(Spec):
    """The inputs of the ASCE 7 equivalent lateral force procedure."""

    R: Annotated[Positive, usual(1, 10)]
    """The response modification coefficient."""
    Cd: Annotated[Positive, usual(1, 10)] | None = None
    """The deflection amplification factor; by default `R`, as in FEMA P695."""
    overstrength: Annotated[float, Field(ge=1), usual(1, 5)] = 3.0
    """Ω0, which multiplies the seismic force in chords and anchors. Left out, checks take the wall type's own."""
    category: DesignCategory | None = None
    """A FEMA P695 design category, which sets the spectrum. Or give `sds` and `sd1`."""
    sds: SiteAcceleration | None = None
    """A site's design spectral acceleration at short periods."""
    sd1: SiteAcceleration | None = None
    """A site's design spectral acceleration at one second."""
    s1: SiteAcceleration | None = None
    """A site's mapped acceleration at one second, which from 0.6 g sets a least base shear."""
    period: Annotated[Time, usual("0.05 s", "4 s")] | None = None
    """By default Cu·Ta, at least 0.25 s, for a `category`; Ta for a site."""
    importance: Annotated[float, Field(ge=1, le=1.5)] = 1.0
    """Ie."""
    redundancy: Annotated[float, Field(ge=1, le=1.3)] = 1.0
    """ρ, which multiplies the shear in the walls."""
    drift_limit: Annotated[float, Field(gt=0, le=0.1)] = 0.02
    """The allowable storey drift ratio. Left out, it is 0.020, 0.015 or 0.010 for an `importance` of 1, 1.25, 1.5."""

    @model_validator(mode="after")
    def _has_one_spectrum(self) -> Self:
        if self.category and (self.sds or self.sd1 or self.s1):
            raise InputError("give `category` or a site's `sds` and `sd1`, not both.")
        if not (self.category or (self.sds and self.sd1)):
            raise InputError('add a spectrum: category = "Dmax", or sds = "1.0 g" and sd1 = "0.6 g".')
        return self

    @property
    def spectrum(self) -> tuple[float, float]:
        """SDS and SD1, in g."""
        if self.category:
            SMS, SM1 = asce7.mce_accelerations(self.category)
            return 2 * SMS / 3, 2 * SM1 / 3
        return (self.sds or 0) / GRAVITY, (self.sd1 or 0) / GRAVITY

    @property
    def amplification(self) -> float:
        return self.Cd or self.R

    @property
    def allowed_drift(self) -> float:
        """The one given, or else that of ASCE 7 for this importance."""
        return self.drift_limit if "drift_limit" in self.model_fields_set else asce7.allowable_drift(self.importance)

    @property
    def letter(self) -> str:
        """The seismic design category, A to F."""
        if self.category:
            return self.category[0]
        return asce7.seismic_design_category(*self.spectrum, (self.s1 or 0) / GRAVITY, self.importance)

    def forces(self, weights: Sequence[float], heights: Sequence[float]) -> "LateralForces":
        """From each storey's weight and height, from the bottom up."""
        (SDS, SD1), levels = self.spectrum, np.cumsum(heights)
        T = self.period or (
            asce7.code_period(levels[-1], SD1) if self.category else asce7.approximate_period(levels[-1])
        )
        Cs = asce7.response_coefficient(SDS, SD1, T, self.R, self.importance, (self.s1 or 0) / GRAVITY)
        shares = asce7.vertical_distribution(np.array(weights), levels, T)
        return LateralForces(self, T, Cs, Cs * sum(weights) * shares, levels[-1])


@dataclass(frozen=True)
class LateralForces:
    design: SeismicDesign
    period: float
    coefficient: float
    floors: Array  # the force at each floor, from the bottom up
    height: float

    @property
    def shears(self) -> Array:
        return from_above(self.floors)

    def describe(self) -> Result:
        result = BuildingResult(
            design_base_shear=FORCE(self.floors.sum()),
            response_coefficient=self.coefficient,
            code_period=TIME(self.period),
            response_modification=self.design.R,
        )
        longest = TIME(asce7.code_period(self.height, self.design.spectrum[1]))
        if self.design.category:
            result |= BuildingResult(design_category=self.design.category)
        elif not self.design.period:  # designed at Ta, but FEMA P695 evaluates at Cu·Ta
            result |= BuildingResult(upper_period=longest)
        too_long = Note("warning", f"The design period is above Cu·Ta = {longest}, the most that ASCE 7 allows.")
        return result | Result(notes=(_UNVERIFIED, *[too_long] * (self.period > 1.005 * longest)))


def from_above(loads: Sequence[float] | Array) -> Array:
    """What each storey carries: the sum of the loads on the floors from its own up."""
    return np.cumsum(np.asarray(loads, float)[::-1])[::-1]
