"""The strength and stiffness of one screw, in N and mm. Ply 1 is under the head."""

import math
import re
from typing import Annotated, NamedTuple

from pydantic import PlainValidator, WithJsonSchema

from coldframe.capacity.basis import Factors
from coldframe.errors import InputError
from coldframe.units import INCH, LENGTH

_NUMBERS = range(15)
_SMALLEST, _LARGEST = 0.08 * INCH, 0.25 * INCH  # the diameters that AISI S100-16 J4 covers
NARROWEST_HEAD, WIDEST_HEAD = 5 / 16 * INCH, 0.75 * INCH  # J4.4: the least in tension, and the most that counts
FACTORS = Factors(0.50, 3.00, 0.40)  # J4
RUPTURE = Factors(0.50, 3.00, 0.75)  # Table J6-1


class Interaction(NamedTuple):
    """V/Pnv + weight·T/Pnt ≤ limit, to which the factors apply. `shear` and `tension` say what Pnv and Pnt are."""

    clause: str
    shear: str
    tension: str
    weight: float
    limit: float
    factors: Factors


INTERACTIONS = {
    "pull-over": Interaction("J4.5.1", "2.7·t1·d·Fu1", "1.5·t1·dw·Fu1", 0.71, 1.10, Factors(0.65, 2.35, 0.55)),
    "pull-out": Interaction("J4.5.2", "4.2·√(t2³·d)·Fu2", "0.85·tc·d·Fu2", 1.0, 1.15, Factors(0.60, 2.55, 0.50)),
    "screw tension": Interaction("J4.5.3", "the screw's own", "the screw's own", 1.0, 1.30, FACTORS),
}


def diameter(number: int) -> float:
    """The nominal diameter of a numbered screw: 0.060 in, and 0.013 in for each number."""
    return (0.060 + 0.013 * number) * INCH


def tilting(t2: float, d: float, Fu2: float) -> float:
    """AISI S100-16 Eq. J4.3.1-1."""
    return 4.2 * math.sqrt(t2**3 * d) * Fu2


def bearing(t: float, d: float, Fu: float) -> float:
    """AISI S100-16 Eqs. J4.3.1-2 to -5, for either ply."""
    return 2.7 * t * d * Fu


def shear_strength(t1: float, t2: float, d: float, Fu1: float, Fu2: float) -> float:
    """Pnv by tilting and bearing, AISI S100-16 J4.3.1. Tilting fades out as t2/t1 goes from 1 to 2.5."""
    thick = min(bearing(t1, d, Fu1), bearing(t2, d, Fu2))
    thin = min(thick, tilting(t2, d, Fu2))
    return thin + (thick - thin) * min(max((t2 / t1 - 1) / 1.5, 0.0), 1.0)


def pull_out(tc: float, d: float, Fu2: float) -> float:
    """Pnot, AISI S100-16 Eq. J4.4.1-1. `tc` is the lesser of t2 and the depth of penetration."""
    return 0.85 * tc * d * Fu2


def pull_over(t1: float, dw: float, Fu1: float) -> float:
    """Pnov, AISI S100-16 Eq. J4.4.2-1."""
    return 1.5 * t1 * dw * Fu1


def pull_over_diameter(dh: float, washer: tuple[float, float] | None, t1: float) -> float:
    """d'w of AISI S100-16 J4.4.2, from the head's diameter, and a separate washer's diameter and thickness."""
    return min(dh + 2 * washer[1] + t1, washer[0]) if washer else min(dh, WIDEST_HEAD)


def zaharia_dubina_stiffness(t1: float, t2: float, d: float) -> float:
    """k = 6.8 √d / (5/t1 + 5/t2 − 1) kN/mm, which Zaharia and Dubina fitted to bolted lap joints."""
    if 5 / t1 + 5 / t2 <= 1.5:
        raise InputError("these plies are too thick for Zaharia and Dubina's formula. Give the stiffness itself.")
    return 6800 * math.sqrt(d) / (5 / t1 + 5 / t2 - 1)


def bearing_stiffness(t: float, E_screw: float, E_steel: float) -> float:
    """1/k = 1/(t E_screw) + 1/(t E_steel), after Benchaphong et al. (2022). It ignores tilting."""
    return t / (1 / E_screw + 1 / E_steel)


def is_covered(d: float) -> bool:
    """Whether AISI S100-16 J4 applies to a screw of this diameter."""
    return _SMALLEST <= d <= _LARGEST * 1.001


def number_of(d: float) -> int | None:
    """The number of the screw that has this diameter, to 0.1 mm."""
    return next((number for number in _NUMBERS if abs(diameter(number) - d) < 0.1), None)


def _size(value: object) -> float:
    is_number = isinstance(value, str | int) and not isinstance(value, bool)
    named = re.fullmatch(r"\s*(?:#|no\.?)?\s*(\d{1,2})\s*", str(value), re.IGNORECASE) if is_number else None
    if named and int(named[1]) in _NUMBERS:
        return LENGTH(diameter(int(named[1])))
    try:
        size = LENGTH.parse(value)
    except InputError:
        raise InputError(f'{repr(value)[:60]} is not a screw size. Write "#8", or a diameter as "4.8 mm".') from None
    if not 1 <= size <= 30:
        raise InputError(f"a fastener's diameter is from 1 to 30 mm, not {size}.")
    return size


ScrewSize = Annotated[float, PlainValidator(_size), WithJsonSchema({"type": "string", "examples": ["#8", "4.8 mm"]})]
