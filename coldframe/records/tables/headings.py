"""What the heading of a column says: the quantity that it names, and its unit."""

import re
import unicodedata
from enum import StrEnum
from functools import cache


class Role(StrEnum):
    DISPLACEMENT = "displacement"
    ROTATION = "rotation"
    FORCE = "force"
    MOMENT = "moment"
    TIME = "time"
    COUNTER = "counter"
    ACCELERATION = "acceleration"
    OTHER = "other"  # known to be none of these
    UNKNOWN = "unknown"


# Each unit as `parse_unit` reads it, and the ways in which people write it.
_LENGTHS = {
    "mm": "mm|millimet(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "m": "m|met(?:er|re)s?",
    "micrometer": "[uμ]m|microns?|micromet(?:er|re)s?",
    "in": 'in|inch|inches|"',
    "ft": "ft|foot|feet",
    "mil": "mils?",
}
_FORCES = {
    "N": "n|newtons?",
    "kN": "kn|kilonewtons?",
    "MN": "(?-i:MN)",
    "millinewton": "(?-i:mN)",
    "daN": "dan",
    "lbf": "lbf?|lbs|lb_f|pounds?",
    "kip": "k|kips?|klbf?|klbs",
    "kgf": "kgf|kp",
    "tf": "tf|tonf",
}
_ANGLES = {"rad": "rads?|radians?", "mrad": "mrad", "deg": "deg|degrees?|°|grados?"}
_TIMES = {"s": "s|secs?|seconds?", "ms": "ms|msec", "min": "mins?|minutes?", "hour": "h|hr|hours?"}
_PER_SECOND_SQUARED = r" ?(?:/ ?(?:sec|s) ?(?:(?:\^|\*\*)? ?2|/ ?(?:sec|s))|[ .*·]?s\^?-2|ps2|_s2|/ss)"
ACCELERATION_UNITS = {"g/10": "g ?/ ?10(?!\\d)", "mg": "mg|milli-?g", "g": "g|g'?s", "gal": "gals?"} | {
    f"{length}/s2": f"(?:{(_LENGTHS | {'um': '[uμ]m', 'nm': 'nm'})[length]}){_PER_SECOND_SQUARED}"
    for length in ("mm", "cm", "m", "in", "ft", "um", "nm")
}
_MOMENTS = {
    f"{force}*{length}": f"(?:{_FORCES[force]})[-.*·⋅x_ ]{{0,3}}(?:{_LENGTHS[length]})"
    for force in ("N", "kN", "MN", "daN", "lbf", "kip", "kgf", "tf")
    for length in ("mm", "cm", "m", "in", "ft")
} | {
    f"{force}*{length}": f"(?:{f})[-.*·⋅x_ ]{{0,3}}(?:{l})|(?:{l})[-.*·⋅x_ ]{{0,3}}(?:{f})"
    for force, f in _FORCES.items()
    for length, l in _LENGTHS.items()
    if force in ("lbf", "kip") and length in ("in", "ft")
}
_OTHERS = {
    "%": "%|percent|pct",
    "V": "m?v|volts?|mv/v",
    "other": r"[kmg]?pa|[pk]si|n/mm\^?2|mm/mm|in/in|[uμ](?:e|ε|strain)|°[cf]|deg ?[cf]|hz|k?j"
    r"|\w{1,3}/(?:s|sec|min|mm|in|m)",
}
_UNITS = {
    Role.DISPLACEMENT: _LENGTHS,
    Role.FORCE: _FORCES,
    Role.ROTATION: _ANGLES,
    Role.TIME: _TIMES,
    Role.ACCELERATION: ACCELERATION_UNITS,
    Role.MOMENT: _MOMENTS,
    Role.OTHER: _OTHERS,
}
_SPELLINGS = [(unit, role, spellings) for role, units in _UNITS.items() for unit, spellings in units.items()]

# The first line with a word of the name decides: "load step" counts, and "load point displacement" is a displacement.
# Words are without accents; English, French, German, Spanish, Italian, Portuguese, Turkish, Russian, Chinese, Japanese.
_WORDS = [
    (Role.TIME, r"time\w*|temps|zeit|tiempo|tempo|date|elapsed|zaman|время|.*(?:时间|時間).*"),
    (Role.COUNTER, r"steps?|cycles?|count\w*|index|idx|scans?|samples?|zykl\w+|ciclos?"),
    (Role.OTHER, r"strain|stress|sigma|epsilon|temp|temperatur\w*|energy|stiffness|rate|speed|vel|veloc\w+|damping"),
    (Role.ACCELERATION, r"acc|accel\w*|acel\w+|beschleunigung|ivme"),
    (Role.ROTATION, r"rot|rotat\w+|rotaci\w+|rotaz\w+|rotacao|angle|theta|θ|\w*drehung|\w*winkel|giro|.*转角.*"),
    (
        Role.DISPLACEMENT,
        r"dis|dsp|disp\w*|defl\w*|def|deform\w*|slip|drift|elong\w*|extension|delta|δ|deplac\w*|\w*weg|verschieb\w*"
        r"|verform\w*|desplaz\w*|spost\w*|desloc\w*|deplasman|перемещ\w*|.*(?:位移|変位).*",
    ),
    (Role.MOMENT, r"moment\w?|torque|\w+moment|момент|.*(?:弯矩|モーメント).*"),
    (
        Role.FORCE,
        r"forces?|load\w*|shear|reaction|\w*kraft|last|charge|effort|fuerza|carga|forza|carico|forca|kuvvet|yuk|сила"
        r"|нагрузка|.*(?:力|荷载|载荷|荷重).*",
    ),
    (Role.DISPLACEMENT, r"stroke|position|pos|crosshead|travel|lvdt|course|extensometer"),
    (Role.COUNTER, r"no|nr|num|number|points?|id|row"),
]
_SYMBOLS = {"u": Role.DISPLACEMENT, "d": Role.DISPLACEMENT, "f": Role.FORCE, "p": Role.FORCE, "t": Role.TIME}
_SYMBOLS |= {"v": Role.FORCE, "m": Role.MOMENT}
_COMMANDED = r"command\w*|cmd|target|setpoint|set|consigne|soll\w*|error|demand"
_DIRECTION = re.compile(
    r"(?:[nsewuvzxylth][123]?|n-?s|s-?n|e-?w|w-?e|u-?d|[ns]\d{1,3}[ew]|[bhec][nlgh][enz123]|up|down|north|south|east|west"
    r"|vert(?:ical)?|long(?:itudinal)?|tran(?:s|sverse)?)(?: ?\([-+]\))?",
    re.IGNORECASE,
)
_LONGEST = 120


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).replace("−", "-").split())


def unit_of(text: str) -> tuple[str, Role] | None:
    """A unit as people write it ("KN", "(in.)", "kip-ft") in a spelling that `parse_unit` reads, and what it is for."""
    bare = _plain(text).strip("()[]{}<> ").removesuffix(".")
    found = _any_unit().fullmatch(bare) if len(bare) <= 24 else None
    if not found or not found.lastindex:
        return None
    unit, role, _ = _SPELLINGS[found.lastindex - 1]
    return (bare if unit == "other" else unit), role


@cache
def _any_unit() -> re.Pattern[str]:
    return re.compile("|".join(f"({spellings})" for _, _, spellings in _SPELLINGS), re.IGNORECASE)


def acceleration_unit(text: str) -> str | None:
    found = unit_of(text)
    return found[0] if found and found[1] is Role.ACCELERATION else None


def is_direction(text: str) -> bool:
    """Whether text is how a motion's channel is labelled, as NS, U(+), N90E and HNZ are."""
    return bool(_DIRECTION.fullmatch(text.strip()))


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub(r"[(\[].*?[)\]]", " ", _plain(name)))
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", spaced.lower()))
    return re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", letters))


def _named_role(name: str) -> Role:
    words = _words(name)
    for role, pattern in _WORDS:
        if any(re.fullmatch(pattern, word) for word in words):
            return role
    return _SYMBOLS.get(words[0], Role.UNKNOWN) if len(words) == 1 else Role.UNKNOWN


def _unit_in(name: str) -> tuple[str, Role] | None:
    """The unit in "Force (kN)", "Force [kN]", "force_kN", "F/kN" or "Force, kN"."""
    name = _plain(name)
    if bracketed := re.findall(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]", name):
        return next(filter(None, map(unit_of, reversed(bracketed))), None)
    for mark in re.finditer(r"[ _,/:.-]+(?:(?:in|en) (?=\S))?|(?<=[a-z]{3})(?=k?N$)", name):
        stem, found = name[: mark.start()], unit_of(name[mark.end() :])
        # The "n" of "Fv_n" and the "s" of "wall s" are more likely labels, unless the name agrees.
        if found and (len(name) - mark.end() > 1 or found[1] is _named_role(stem) or found[0] == "%"):
            return None if re.search(r"10\^-?\d+$|[x×*] ?10+$", stem) else found  # a multiple is not the unit
    return None


def read_heading(name: str, unit_cell: str = "") -> tuple[Role, str | None]:
    """The role of a column and its unit, from its name and its cell in a row of units. A unit outweighs a word."""
    found, named = unit_of(unit_cell) or _unit_in(name), _named_role(name)
    if not found:
        return named, None
    unit, role = found
    if named is Role.OTHER and (role is Role.MOMENT or unit == "kip"):  # an energy, or a temperature in K
        return named, None
    if unit in ("%", "V"):  # a drift ratio, or a transducer's raw signal
        return (role if named is Role.UNKNOWN else named), unit
    return role, unit


def is_commanded(name: str) -> bool:
    """Whether a column holds what the controller asked for, rather than what was measured."""
    return any(re.fullmatch(_COMMANDED, word) for word in _words(name))
