"""Quantities at the boundary. Inside, every number is a float in N, mm, s and rad (so mass is in tonnes)."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from coldframe.errors import InputError

Array = NDArray[np.float64]
Units = Literal["us", "si"]
Dimension = tuple[int, int, int, int]  # powers of force, length, time and angle
Numbers = TypeVar("Numbers", float, Array)

INCH = 25.4
FOOT = 12 * INCH
LBF = 4.4482216152605
KIP = 1000 * LBF
PSI = LBF / INCH**2
KSI = 1000 * PSI
PLF = LBF / FOOT
GRAVITY = 9806.65

# Engineers' spellings, where "lb" is a force and "mil" a length. Any other word goes to pint, whose registry takes
# longer to load than most commands take to run.
_SPELLINGS: dict[Dimension, dict[str, float]] = {
    (1, 0, 0, 0): {"n newton newtons": 1, "kn": 1e3, "mn": 1e6, "lb lbs lbf pound pounds": LBF, "k kip kips": KIP},
    (0, 1, 0, 0): {"mm": 1, "cm": 10, "m": 1e3, 'in inch inches "': INCH, "ft foot feet '": FOOT, "mil mils": 0.0254},
    (0, 0, 1, 0): {"s sec second seconds": 1, "ms": 1e-3, "min": 60},
    (0, 0, 0, 1): {"rad radian radians": 1, "mrad": 1e-3, "deg degree degrees °": math.pi / 180},
    (1, -2, 0, 0): {"pa": 1e-6, "kpa": 1e-3, "mpa": 1, "gpa": 1e3, "psi": PSI, "ksi": KSI, "psf": PSI / 144},
    (1, -1, 0, 0): {"plf": PLF, "klf": 1000 * PLF},
    (1, 1, 0, 0): {"nmm": 1, "nm": 1e3, "knmm": 1e3, "knm": 1e6},
    (0, 1, -2, 0): {"g": GRAVITY, "gal": 10},
    (1, -1, 2, 0): {"kg": 1e-3, "tonne tonnes": 1},
}
_WORDS = {
    word: (size, dimension)
    for dimension, sizes in _SPELLINGS.items()
    for words, size in sizes.items()
    for word in words.split()
}
_FACTOR = re.compile(r"""([*/.·⋅ -]*)([^\W\d]+|['"°])(?:(?:\^|\*\*)(-?\d)|(\d))?(?![\w^]|\*\*)""")
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\s*(?:
        (?:(?P<whole>\d+)[ -])?(?P<over>\d+)/(?P<under>\d+)
        | (?P<decimal>(?:[1-9]\d{0,2}(?:,\d{3})+\.\d*|\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)
    )\s*(?P<unit>.*)""",
    re.VERBOSE | re.ASCII,
)
_FEET_AND_INCHES = re.compile(r"""(\d+)\s*(?:'|ft|feet)[\s-]*(\d[\d ./-]*?)\s*(?:"|in|inch|inches)?""", re.IGNORECASE)
_TYPOGRAPHY = str.maketrans({"′": "'", "’": "'", "″": '"', "”": '"', "−": "-", "–": "-", "⁄": "/", "º": "°"})
_LONGEST_TEXT = 80


def unit_system(name: str) -> Units:
    """In any case. Anything else is refused, or it would pass for "si"."""
    if str(name).lower() not in ("us", "si"):
        raise InputError(f'\'{str(name)[:_LONGEST_TEXT]}\' is not a system of units. Choose "us" or "si".')
    return "us" if name.lower() == "us" else "si"


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _word(word: str) -> tuple[float, Dimension]:
    if word != "mN" and word.lower() in _WORDS:
        return _WORDS[word.lower()]
    try:
        base = _registry().Quantity(1.0, _registry().get_name(word)).to_base_units()
    except (AttributeError, KeyError, ValueError):
        raise InputError(f"'{word}' is not a known unit") from None
    powers = dict(base.unit_items())
    mass, length, time, angle = (int(powers.pop(name, 0)) for name in ("kilogram", "meter", "second", "radian"))
    if powers:
        raise InputError(f"'{word}' is not a mechanical unit")
    return base.magnitude * 1e3 ** (length - mass), (mass, length - mass, time + 2 * mass, angle)


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> tuple[float, Dimension]:
    """The size in N, mm, s and the dimension of a unit such as "kip*in/rad". Nothing is evaluated."""
    text = unicodedata.normalize("NFKC", text).strip().removesuffix(".")
    size, powers, position = 1.0, np.zeros(4, int), 0
    while position < len(text):
        factor = _FACTOR.match(text, position) if len(text) <= _LONGEST_TEXT else None
        if not factor:
            raise InputError(f"'{text[:_LONGEST_TEXT]}' is not a unit")
        power = int(factor[3] or factor[4] or 1) * (-1 if "/" in factor[1] else 1)
        word_size, dimension = _word(factor[2])
        size, powers, position = size * word_size**power, powers + power * np.array(dimension), factor.end()
    force, length, time, angle = powers.tolist()
    return size, (force, length, time, angle)


def _split(text: str) -> tuple[float, str]:
    """The number and the unit of "7/16 in", "1-1/2 in", "2.5e3 N" or 4'-6"."""
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text.translate(_TYPOGRAPHY))
    plain = " ".join(unicodedata.normalize("NFKC", spaced).translate(_TYPOGRAPHY).replace("''", '"').split())
    if mixed := _FEET_AND_INCHES.fullmatch(plain.removeprefix("-")):
        return (12 * int(mixed[1]) + _split(mixed[2] + " in")[0]) * (-1 if plain[0] == "-" else 1), "in"
    number = _NUMBER.fullmatch(plain)
    if not number or (number["under"] and not int(number["under"])):
        raise InputError("it does not start with a number")
    if number["unit"].startswith(","):
        raise InputError("a comma could be a decimal mark or separate thousands, so use a decimal point alone")
    if number["decimal"]:
        value = float(number["decimal"].replace(",", ""))
    else:
        value = int(number["whole"] or 0) + int(number["over"]) / int(number["under"])
    return (-value if number["sign"] == "-" else value), number["unit"]


def significant(value: float, digits: int = 4) -> str:
    """A number as an engineer writes it: few digits, and an exponent only far from one."""
    rounded = float(f"{value:.{digits}g}") + 0.0
    if 1e-7 <= abs(rounded) < 1e-4:
        return np.format_float_positional(rounded)
    return f"{rounded:,.0f}" if 10**digits <= abs(rounded) < 1e7 else f"{rounded:.{digits}g}"


@dataclass(frozen=True)
class Kind:
    """What a number measures, and the units in which reports show it."""

    name: str
    us: str
    si: str

    def __call__(self, value: float) -> "Quantity":
        """Mark a number that is already in N, mm, s."""
        return Quantity(value, self)

    def each(self, values: Any) -> list["Quantity"]:
        return [Quantity(value, self) for value in values]

    @property
    def dimension(self) -> Dimension:
        return parse_unit(self.si)[1]

    def parse(self, value: object) -> "Quantity":
        """Read text, a `Quantity` or a pint quantity of this kind. A bare number is refused."""
        if isinstance(value, Quantity) and value.kind.dimension == self.dimension and math.isfinite(value):
            return Quantity(value, self, value.text)
        if hasattr(value, "magnitude") and hasattr(value, "units"):
            value = f"{value.magnitude} {value.units:~C}"
        if isinstance(value, int | float) and not isinstance(value, bool | Quantity):
            raise InputError(f'{value} has no unit. Write {self.name} as "{value} {self.us}" or "{value} {self.si}".')
        example = f'Write {self.name} as "12 {self.us}" or "12 {self.si}".'
        if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
            raise InputError(f"{str(value)[:_LONGEST_TEXT]} is not {self.name}. {example}")
        try:
            number, unit = _split(value)
            number *= self.size(unit)
        except InputError as error:
            raise InputError(f'cannot read "{value}": {error}. {example}') from None
        if not abs(number) < 1e30:
            raise InputError(f'"{value}" is too large to be {self.name}.')
        return Quantity(number, self, value.strip())

    def parse_all(self, values: Any) -> Array:
        """Read a pint array, `Quantities`, a pair `(numbers, unit)`, or a list of what `parse` reads."""
        if isinstance(values, Quantities) and values.kind:
            self.size(values.kind.si)
            return np.array(values)
        if hasattr(values, "magnitude") and hasattr(values, "units"):
            values = values.magnitude, f"{values.units:~C}"
        is_list = isinstance(values, list | tuple)
        if is_list and all(isinstance(item, str | Quantity) or hasattr(item, "magnitude") for item in values):
            return np.array([self.parse(item) for item in values], float)
        if not (is_list and len(values) == 2 and isinstance(values[1], str)):
            raise InputError(f'these numbers have no unit. Give a pair, as in (numbers, "{self.si}"), or a pint array.')
        try:
            numbers = np.array(values[0], float)
        except (TypeError, ValueError):
            raise InputError(f"the values in {values[1][:_LONGEST_TEXT]} are not all plain numbers.") from None
        if numbers.ndim != 1 or not np.isfinite(numbers).all():
            raise InputError("this should be one column of finite numbers, with no gaps.")
        return np.asarray(numbers * self.size(values[1]))

    def size(self, unit: str) -> float:
        """How many inside units one `unit` is."""
        size, dimension = parse_unit(unit)
        if dimension != self.dimension:
            raise InputError(f"'{unit}' is not a unit for {self.name}" if unit else "it has no unit")
        return size

    def unit(self, units: Units) -> str:
        return self.us if units == "us" else self.si

    def display(self, values: Numbers, units: Units) -> Numbers:
        """In the unit that engineers expect (plf, ksi, MPa), for reports and plots."""
        return values / parse_unit(self.unit(units))[0]

    def label(self, name: str, units: Units) -> str:
        return f"{name} ({self.unit(units)})".removesuffix(" ()")

    def consistent(self, values: Numbers, units: Units) -> Numbers:
        """In kip, inch, second or kN, millimetre, second, for JSON. Angles are in radians, accelerations in g."""
        if self.si == "g":
            return values / GRAVITY
        force, length = (KIP, INCH) if units == "us" else (1000.0, 1.0)
        return values / (force ** self.dimension[0] * length ** self.dimension[1])


class Quantity(float):
    """A float in N, mm, s that knows what it measures. Arithmetic on it gives plain floats.

    >>> import coldframe as cf
    >>> length = cf.Member(section="600S162-54", length="8 ft").length
    >>> length, round(length.to("in")), round(length / 2, 1)
    (8 ft, 96, 1219.2)
    """

    kind: Kind
    text: str  # as the user typed it, if they did

    def __new__(cls, value: float, kind: Kind, text: str = "") -> "Quantity":
        self = super().__new__(cls, value)
        self.kind, self.text = kind, text
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Quantity, (float(self), self.kind, self.text)

    def to(self, unit: str) -> float:
        """The plain number in another unit, as in `force.to("kip")`."""
        return self / self.kind.size(unit)

    def show(self, units: Units, digits: int = 4) -> str:
        return f"{significant(self.kind.display(float(self), units), digits)} {self.kind.unit(units)}".rstrip()

    def __repr__(self) -> str:
        """As typed, or else in both unit systems, so that a message suits every reader."""
        both = self.show("si") if self.kind.us == self.kind.si else f"{self.show('si')} ({self.show('us')})"
        return self.text or both


class Quantities(np.ndarray[tuple[Any, ...], np.dtype[np.float64]]):
    """An array in N, mm, s that knows what it measures. A slice of it knows too; arithmetic gives plain arrays."""

    kind: Kind | None

    def __new__(cls, values: Any, kind: Kind) -> "Quantities":
        self = np.asarray(values, float).view(cls)
        self.kind = kind
        return self

    def __array_finalize__(self, source: Any) -> None:
        self.kind = getattr(source, "kind", None) if self.dtype == float else None  # not the indices of `argsort`

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else np.asarray(array)

    def __array_function__(self, *call: Any) -> Any:
        found = super().__array_function__(*call)
        return np.asarray(found) if isinstance(found, Quantities) else found

    def __reduce__(self) -> tuple[Any, ...]:
        return (Quantities, (np.asarray(self), self.kind)) if self.kind else (np.asarray, (np.asarray(self),))

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def to(self, unit: str) -> Array:
        """The plain numbers in another unit, as in `result.base_shear.to("kip")`."""
        if self.kind is None:
            raise InputError("these numbers have no unit.")
        return np.asarray(self) / self.kind.size(unit)


LENGTH = Kind("a length", "in", "mm")
SPAN = Kind("a length", "ft", "m")
AREA = Kind("an area", "in²", "mm²")
SECTION_MODULUS = Kind("a section modulus", "in³", "mm³")
INERTIA = Kind("a second moment of area", "in⁴", "mm⁴")
WARPING = Kind("a warping constant", "in⁶", "mm⁶")
FORCE = Kind("a force", "kip", "kN")
MOMENT = Kind("a moment", "kip·in", "kN·m")
BIMOMENT = Kind("a bimoment", "kip·in²", "kN·m²")
ENERGY = Kind("an energy", "kip·in", "kN·mm")
STRESS = Kind("a stress", "ksi", "MPa")
PRESSURE = Kind("a pressure", "psf", "kPa")
LINE_LOAD = Kind("a force per length", "plf", "kN/m")
STIFFNESS = Kind("a stiffness", "kip/in", "kN/mm")
FLEXIBILITY = Kind("a flexibility", "in/kip", "mm/kN")
ROTATIONAL_STIFFNESS = Kind("a rotational stiffness", "kip·in/rad", "kN·m/rad")
ANGLE = Kind("an angle", "deg", "deg")
ROTATION = Kind("a rotation", "rad", "rad")
TIME = Kind("a time", "s", "s")
VELOCITY = Kind("a velocity", "in/s", "mm/s")
ACCELERATION = Kind("an acceleration", "g", "g")
