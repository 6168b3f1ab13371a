"""What ASCE 7 and AISI S400 lay down for each type of wall: its factors, its height and its expected strength."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from coldframe.capacity.basis import Factors

_MOST_EXPECTED = 1.8


@dataclass(frozen=True, kw_only=True, eq=False)
class SeismicSystem:
    """One entry of `seismic_systems.toml`, which says what each number is."""

    name: str
    section: str  # of AISI S400
    R: float
    Cd: float
    overstrength: float
    heights: Mapping[str, float]
    factors: Factors
    expected: float
    finish: float

    def expected_ratio(self, finish_share: float, Ry: float | None = None) -> float:
        """ΩE, from the finishes' strength over the nominal one (AISI S400-20 E1.3.3, E2.3.3, E3.3.3, E6.3.3)."""
        return min((Ry or self.expected) + max(finish_share, self.finish), _MOST_EXPECTED)


@cache
def seismic_system(bracing: str) -> SeismicSystem:
    """Of "steel", "osb", "plywood", "gypsum" or "strap"."""
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    entry = entries["wood" if bracing in ("osb", "plywood") else bracing]
    phi, omega = entry.pop("factors")
    return SeismicSystem(factors=Factors(phi, omega, math.nan), **entry)
