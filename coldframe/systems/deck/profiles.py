"""Deck profiles and fastener patterns: those of the catalogue, and the inputs that define others."""

import math
import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from coldframe.connections.deck.sheet import gauge_thickness
from coldframe.errors import InputError
from coldframe.inputs import Length, Measured, Offset, Spec, folded, usual
from coldframe.units import INCH, LENGTH, Kind

INERTIA_PER_WIDTH = Kind("a second moment of area per width", "in⁴/ft", "mm⁴/mm")

_NEW_PROFILE = (
    'Define another as { depth = "3 in", pitch = "8 in", developed_width = "12.5 in", cover_width = "24 in", '
    'inertia = "0.96 in^4/ft" }.'
)
_NEW_PATTERN = (
    "Define another by its fasteners' offsets from the panel's centreline and S310's warping constant D, as in "
    '{ offsets = ["-12 in", "-4 in", "4 in", "12 in"], warping = "7000 in" }.'
)


@cache
def deck_tables() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("profiles.toml").read_text("utf-8"))


class DeckProfile(Spec):
    """A deck profile that the catalogue does not have."""

    depth: Annotated[Length, usual("0.5 in", "7.5 in")]
    """Of the ribs, Dd."""
    pitch: Annotated[Length, usual("2 in", "12 in")]
    """From rib to rib, d."""
    developed_width: Length
    """The width of steel in one pitch, s."""
    cover_width: Annotated[Length, usual("12 in", "48 in")]
    """From sidelap to sidelap, w."""
    inertia: Annotated[float, Measured(INERTIA_PER_WIDTH), usual("0.005 in^4/ft", "20 in^4/ft")]
    """The gross second moment of area for a unit of width, Ixg."""
    buckling_width: Length | None = None
    """s for panel buckling, if the maker's tables use another value there."""

    @model_validator(mode="after")
    def _is_corrugated(self) -> Self:
        if min(self.developed_width, self.buckling_width or math.inf) < self.pitch:
            raise InputError(f"the steel in one pitch cannot be narrower than the pitch, {self.pitch}.")
        if self.cover_width < self.pitch:
            raise InputError(f"a panel {self.cover_width} wide cannot hold one pitch of {self.pitch}.")
        return self


class DeckPattern(Spec):
    """A pattern of fasteners across a panel that the catalogue does not have."""

    offsets: Annotated[tuple[Offset, ...], Field(min_length=2, max_length=60)]
    """Of each fastener from the panel's centreline. List one in a sidelap at both edges, and a pair twice."""
    warping: Length | None = None
    """S310's warping constant D for this profile, gauge and pattern. Needed at the panel's ends only."""

    @model_validator(mode="after")
    def _spreads(self) -> Self:
        if not min(self.offsets) < 0 < max(self.offsets):
            raise InputError("offsets are measured from the panel's centreline, so some must lie on each side of zero.")
        return self


def _name_or(spec: type[Spec]) -> BeforeValidator:
    """Validates a table here, so that an error in it is not also reported as a failure to be text."""
    return BeforeValidator(lambda value: value if isinstance(value, str) else spec.model_validate(value))


ProfileInput = Annotated[str | DeckProfile, _name_or(DeckProfile)]
PatternInput = Annotated[str | DeckPattern, _name_or(DeckPattern)]


def _entry(name: str) -> dict[str, Any]:
    profiles: dict[str, dict[str, Any]] = deck_tables()["profiles"]
    for entry in profiles.values():
        if folded(name) in map(folded, entry["names"]):
            return entry
    known = "; ".join(f"{key} (also {', '.join(entry['names'][1:])})" for key, entry in profiles.items())
    raise InputError(f"profile '{name[:60]}' is unknown. Known: {known}. {_NEW_PROFILE}")


def _at_thickness(by_gauge: list[float], t: float, power: float) -> float:
    """The value of the nearest gauge, scaled by the power of thickness that the table follows."""
    tabulated = zip(map(gauge_thickness, deck_tables()["gauges"]), by_gauge, strict=True)
    nearest, value = min(tabulated, key=lambda row: abs(math.log(row[0] / t)))
    return value * math.pow(t / nearest, power)


def resolve_profile(profile: str | DeckProfile, t: float) -> DeckProfile:
    if isinstance(profile, DeckProfile):
        return profile
    entry = _entry(profile)
    lengths = {name: LENGTH(entry[name] * INCH) for name in DeckProfile.model_fields if name != "inertia"}
    inertia = _at_thickness(entry["inertia"], t, 1) * INERTIA_PER_WIDTH.size("in^4/ft")
    return DeckProfile(**lengths, inertia=INERTIA_PER_WIDTH(inertia))


def resolve_pattern(pattern: str | DeckPattern, profile: str | DeckProfile, t: float) -> DeckPattern:
    if isinstance(pattern, DeckPattern):
        return pattern
    if isinstance(profile, DeckProfile):
        raise InputError(f"named patterns belong to catalogue profiles, and this profile is your own. {_NEW_PATTERN}")
    patterns = _entry(profile)["patterns"]
    if not (entry := patterns.get("".join(pattern.split()).replace("-", "/"))):
        raise InputError(f"pattern '{pattern[:60]}' is unknown. Known: {', '.join(patterns)}. {_NEW_PATTERN}")
    offsets = LENGTH.each(offset * INCH for offset in entry["offsets"])
    return DeckPattern(offsets=offsets, warping=LENGTH(_at_thickness(entry["warping"], t, -1.5) * INCH))
