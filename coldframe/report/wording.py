"""Text as the page shows it. Results are worded for any reader; a page has one unit system and can set type."""

import math
import re

from markupsafe import Markup, escape

import coldframe.units
from coldframe.results import Check
from coldframe.units import Kind, Units

_NUMBER = r"-?\d[\d,]*(?:\.\d+)?(?:e[+-]\d+)?"
_IN_BOTH = re.compile(rf"(?<![\w.])({_NUMBER} (\S+)) \(({_NUMBER} ([^\s()]+))\)")  # as a `Quantity` prints itself
_PAIRS = {(kind.si, kind.us) for kind in vars(coldframe.units).values() if isinstance(kind, Kind)}
_POWER = re.compile(r"(?<![\w.])(\d(?:\.\d+)?)e(?:\+|(-))0?(\d+)(?=$|[\s,;)])")
_KEY = re.compile(r"`([^`]+)`")


def ratio(check: Check) -> str:
    """A check that fails never reads as 1.00. One with no capacity has an infinite ratio."""
    return "∞" if math.isinf(check.ratio) else f"{check.ratio if check.passed else max(check.ratio, 1.01):.2f}"


def typeset(text: str, units: Units) -> Markup:
    """Escaped, in one unit system, with powers of ten raised and the model file's keys set as code."""

    def one(both: re.Match[str]) -> str:
        return both[3 if units == "us" else 1] if (both[2], both[4]) in _PAIRS else both[0]

    safe = str(escape(_IN_BOTH.sub(one, text)))
    return Markup(_KEY.sub(r"<code>\1</code>", _POWER.sub(r"\1×10<sup>\2\3</sup>", safe)))
