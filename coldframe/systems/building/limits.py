"""Whether a building's R, Cd, Ω0 and height are allowed for its types of wall, by ASCE 7 Table 12.2-1."""

from collections.abc import Iterator
from dataclasses import dataclass

from coldframe.results import Check, Note, Result, Unchecked
from coldframe.systems.building import asce7
from coldframe.systems.building.design import SeismicDesign
from coldframe.systems.seismic_systems import SeismicSystem
from coldframe.units import FOOT, SPAN, TIME, Quantity, significant

_TABLE = "ASCE 7 Table 12.2-1"
_UNDETAILED_R = 3.0  # of any steel system in categories B and C
_FLEXIBLE_RELIEF = 0.5  # on an Ω0 of 2.5 or more, under flexible floors
_MOST_TOLERANT_STOREYS = 4
_ROUNDING = 1.001


@dataclass(frozen=True, kw_only=True)
class SystemLimits:
    """A limit that is met makes no check: at a ratio of 1.00 it would hide the check that governs."""

    design: SeismicDesign
    systems: tuple[SeismicSystem | None, ...]  # None for a spring, or a wall of no tabulated type
    heights: tuple[float, ...]
    flexible: bool

    @property
    def overstrength(self) -> float:
        """Ω0 as given, or else the greatest of the wall types'."""
        if "overstrength" in self.design.model_fields_set:
            return self.design.overstrength
        return max(system.overstrength if system else self.design.overstrength for system in self.systems)

    @property
    def drift_limit(self) -> float:
        """As given, but no more than ASCE 7 can allow. One storey with tolerant finishes has no limit."""
        if len(self.heights) == 1:
            return self.design.allowed_drift
        is_low = len(self.heights) <= _MOST_TOLERANT_STOREYS
        return min(self.design.allowed_drift, asce7.allowable_drift(self.design.importance, tolerant_finishes=is_low))

    def checked(self) -> Result:
        """For a design study."""
        names = " and ".join(system.name for system in self.systems if system)
        met = f"R, Cd, Ω0 and the height are within {_TABLE} for {names} in category {self.design.letter}."
        checks = tuple(self._broken())
        reason = f"{_TABLE} has no row for a spring, or for a wall whose type is not known."
        unknown = Unchecked(member="seismic system", limit_state="R, Cd, Ω0 and height", reason=reason)
        notes = [Note("method", met)] if names and not checks else []
        return Result(checks=checks, unchecked=(unknown,) * (None in self.systems), notes=tuple(notes))

    def noted(self) -> Result:
        """For any other study: one of collapse exists to try what the table does not allow."""
        texts = (
            f"The design is outside {check.clause} for {check.member}: {check.limit_state} "
            f"({_shown(check.demand)} against {_shown(check.capacity)})."
            for check in self._broken()
        )
        return Result(notes=tuple(Note("warning", text) for text in texts))

    def drift_notes(self) -> Iterator[Note]:
        given, usual = self.design.allowed_drift, asce7.allowable_drift(self.design.importance)
        if given > self.drift_limit:
            text = f"ASCE 7 allows this building a drift ratio of {self.drift_limit:g}, and not {given:g}"
            yield Note("warning", f"{text}. It is checked against the lower one.")
        if self.drift_limit > usual:
            yield Note("assumption", f"A drift limit above {usual:g} needs finishes that are detailed for it.")

    def _broken(self) -> Iterator[Check]:
        SDS, SD1 = self.design.spectrum
        period, longest = self.design.period, asce7.code_period(sum(self.heights), SD1)
        if period and period > 1.005 * max(longest, SD1 / SDS):  # on the spectrum's plateau it changes nothing
            yield Check(
                member="design period", limit_state="above Cu·Ta", clause="ASCE 7-16 12.8.2", demand=TIME(period),
                capacity=TIME(longest),
            )  # fmt: skip
        for system in filter(None, self.systems):
            for state, demand, capacity in self._limits(system):
                if demand > capacity * _ROUNDING:
                    yield Check(member=system.name, limit_state=state, clause=_TABLE, demand=demand, capacity=capacity)

    def _limits(self, system: SeismicSystem) -> Iterator[tuple[str, float, float]]:
        design, letter = self.design, self.design.letter
        if letter in system.heights:
            state = "height" if system.heights[letter] else "not permitted at any height"
            yield f"{state} in category {letter}", SPAN(sum(self.heights)), SPAN(system.heights[letter] * FOOT)
        if letter == "A":
            return
        yield "R", design.R, max(system.R, _UNDETAILED_R) if letter in "BC" else system.R
        # A lower R raises the forces, and so needs less amplification for the same drift and chord force.
        share = min(design.R / system.R, 1.0)
        yield "least Cd", share * system.Cd, design.amplification
        relief = _FLEXIBLE_RELIEF * (self.flexible and system.overstrength >= 2.5)
        yield "least Ω0", share * (system.overstrength - relief), self.overstrength


def _shown(value: float) -> str:
    return str(value) if isinstance(value, Quantity) else significant(value)
