"""What the free text above a motion's values states, weighed by what each line is about."""

import math
import re
import unicodedata
from typing import NamedTuple

from coldframe.errors import InputError
from coldframe.records.motion.channel import Peak, one_step, unit_size
from coldframe.records.motion.formats.header import COUNT, REAL, find, real, said
from coldframe.records.tables.headings import ACCELERATION_UNITS, Role, acceleration_unit, is_direction, unit_of

_BETWEEN_CLAUSES = r"[;,|](?=\s*[A-Za-z]{3})|\.\s+(?=[A-Z][a-z])|(?<=[\d)g])\s+(?=(?i:(?:data )?units?) *[:=])"
_SENSOR = (
    r"sensor|transducer|range|full.?scale|sensitiv|trigger|threshold|resolution|\bgain\b|\bclip|instrument"
    r"|accelerometer|capacity|accuracy|noise|\blsb\b|gravity|\bg *=|escala|umbral"
)
_ELSEWHERE = r"\boriginal|\btarget|\bdesign|spectr|\bsa\b|\brms\b|converted from"
_OF_VALUES = r"(?:data|values|samples) (?:are )?in\b"
_OF_A_NUMBER = r"\d\s*(?:m?g|gal|[cm]?m/s)|[)\]] *[:=]? *[-+±]?[.,]?\d"  # as in "a 0.4 g test" and "Limit (g): 2"
_PEAK = r"\bpga(?![a-z])|\bpeak|max(?:imum)?(?![a-z])"
_NOT_ITS_PEAK = r"veloc|displ|\bpg[vd]|time(?! *(?:series|histor))|freq|period|durat|\bscaled|depth|dist|intensity"
_DECLARING = r"units?(?![a-z])|unidad|unit[aàé]|einheit|(?:values?|data|series|history|acc\w*) +(?:are +|is +)?in\b"
_SPELLED = "|".join(spellings for unit, spellings in ACCELERATION_UNITS.items() if unit != "g")
_BEFORE_G = r"(?<=[\d(\[=:_,])|(?<=[\d(\[=:,]\s)|\b(?:in|of|and|are|is|units?) {1,9}|[:=]\s{1,40}"
_UNIT = rf"(?<![a-z/])({_SPELLED})(?![\w/])|(?:{_BEFORE_G})(g|g'?s)(?![\w/*-]|\.\w)"
_IS = r"""[ \t:=,;"]{0,40}(?:(?:of|is) +)?"""
_STEP = (
    r"(?:(?m:^)[# ]*(?:step|interval)(?= *[:=(])|\bdt|"
    r"\bdelta[ _]?t|δt|(?:time|sampl\w{1,3})[ _]?(?:step|interval|increment|period|spacing)|equal spacing"
    rf"|spaced at|intervals of)(?![a-z])[ _]?(?:[(\[]?(m?s)(?:ec\w*)?[)\]]?)?{_IS}{REAL} *(ms)?"
)
_RATE = (
    r"(?:sampl\w{1,3}[ _]?(?:rate|freq\w{0,6})|\bfs(?= *[:=(])|samples per second)[ _]?(?:[(\[]?(k?hz|sps)[)\]]?)?"
    rf"{_IS}{REAL} *(khz|m?s\b|sec)?"
)
_POINTS = (
    r"(?:\bnpts|\bndata|\bsample[ _]count|(?:number|no\.?) of (?:data points|points|samples|data|values)"
    rf"|^[# ]*(?:total )?(?:points|samples)|^[# ]*(?=\d+ (?:points|samples)\b)){_IS}{COUNT}(?![\d.]|,\d)"
)
_OTHER_QUANTITY = (
    r"^\W*(?:(?:quantity|(?:data[ _]?)?type|data|signal|contents?) *[:=]\s*|ground |corrected )?(velocity|displacement)"
    r"(?:\W*$| +(?:time|record|data|histor|series|in )| *[(\[][^)\]]*[)\]]\W*$)"
)


class _Mention(NamedTuple):
    unit: str
    factor: float
    line: str


def unit_in(text: str) -> str | None:
    """The first unit of acceleration in a line. A lone "g" must follow a number, a bracket or a word like "in"."""
    return next((mention.unit for mention in _mentions(text)), None)


def named_unit(text: str) -> str | None:
    """The unit in a field that holds the unit of the values, which must not be that of another quantity."""
    if unit := acceleration_unit(text) or unit_in(text):
        return unit
    if found := find(r"^\W*(?:[nuμmc]?m|in|inch|ft)( ?/ ?s(?:ec)?)?\W*$", text):
        quantity = "a velocity" if found[1] else "a displacement"
        raise InputError(
            f"its header gives the unit {text.strip()}, so it is {quantity}, not an acceleration. "
            "Use the acceleration file of this record."
        )
    return None


def _mentions(line: str) -> list[_Mention]:
    plain = unicodedata.normalize("NFKC", line[:300])
    found = []
    for match in re.finditer(_UNIT, plain, re.IGNORECASE):
        before, after = plain[: match.start(match.lastindex or 0)], plain[match.end() :]
        factor = real(rf"units?\W*(?:of|are|is)?\s*{REAL}\s*[x*]?\s*$", before) or 1.0
        scaled = find(r"10\s*(?:\^|\*\*)\s*\(?-?\d+\)?\s*[x*]?\s*$|\d/\d+\s*$", before) or find(
            r"^[)\]]?\s*[x*×]\s*\d", after
        )
        if not scaled and (unit := acceleration_unit(match[1] or match[2])):  # such a multiple can be read both ways
            found.append(_Mention(unit, factor, " ".join(line.lstrip("#% ").split())[:80]))
    return found


class Statements:
    """The lines of a title block. What describes the sensor, or some other record, is not evidence of the values."""

    def __init__(self, title: str) -> None:
        self.lines = [line[:300] for line in title.split("\n")[-300:]]
        clauses = [clause for line in self.lines for clause in re.split(_BETWEEN_CLAUSES, line)]
        self.own = [c for c in clauses if not find(_ELSEWHERE, c) and (not find(_SENSOR, c) or find(_OF_VALUES, c))]
        self.text = "\n".join(line for line in self.lines if not find(r"\boriginal|\bnative|\bbefore", line))

    def check_quantity(self) -> None:
        """Refuse values that the title calls, or gives the unit of, something other than acceleration."""
        in_passing = (
            "" if find("acc", self.text) else said(r"\b(velocity|displacement) (?:time|record|hist)", self.text)
        )
        if other := next(filter(None, (said(_OTHER_QUANTITY, line) for line in self.lines)), in_passing):
            raise InputError(f"its header says '{other}', not acceleration. Use the acceleration file of this record.")
        if not any(map(_mentions, self.own)):
            for line in self.own:
                named_unit(said(r"^\W*(?:data |amplitude ?)?units? *[:=](.*)", line))

    def unit(self, beside: str | None = None) -> tuple[str | None, float]:
        """The unit of the values and how many of it each is, given the one in their column's heading."""
        lines = [line for line in self.own if not find(_PEAK, line)]
        declared = [mention for line in lines if find(_DECLARING, line) for mention in _mentions(line)]
        passing = [mention for line in lines if not find(_OF_A_NUMBER, line) for mention in _mentions(line)]
        found = declared or ([] if beside else passing)
        if beside and (not found or any(_same(mention, _Mention(beside, 1, "")) for mention in found)):
            return beside, 1.0
        found = [_Mention(beside, 1, "the column's heading")] * bool(beside) + found if beside else found
        if other := next((mention for mention in found if not _same(mention, found[0])), None):
            raise InputError(
                f"it gives two units for its values: {found[0].unit} ({found[0].line}) and {other.unit} "
                f"({other.line}). Delete the wrong one."
            )
        return (found[0].unit, found[0].factor) if found else (None, 1.0)

    @property
    def are_counts(self) -> bool:
        return any(find(r"units?\W*(?:\w+, *)?counts\b", line) for line in self.lines)

    @property
    def scale_factor(self) -> float:
        return real(rf"scal(?:e|ing)[ _]?factor{_IS}{REAL}", self.text) or 1.0

    @property
    def step(self) -> float | None:
        stated = [(_number(value), f"{a}{b}".lower()) for a, value, b in re.findall(_STEP, self.text, re.IGNORECASE)]
        rates = [(_number(value), f"{a}{b}".lower()) for a, value, b in re.findall(_RATE, self.text, re.IGNORECASE)]
        rates.append((real(rf"(?<![\w.]){REAL} *(?:sps|samples? ?(?:/|per) ?s)", self.text) or 0, ""))
        rates.append((real(rf"(?:sampled|samples|points) at {REAL} *hz", self.text) or 0, ""))
        stated += [(value, unit) for value, unit in rates if unit in ("s", "ms", "sec")]  # "sampling rate: 0.01 s"
        steps = [
            (0.001 if "k" in unit else 1) / value for value, unit in rates if value and (value, unit) not in stated
        ]
        return one_step(*steps, *(value / (1000 if "ms" in unit else 1) for value, unit in stated))

    @property
    def count(self) -> int | None:
        counts = sorted({int(count) for count in re.findall(_POINTS, self.text, re.IGNORECASE | re.MULTILINE)})
        if len(counts) > 1:
            raise InputError(f"its header gives two counts, {counts[0]:,} and {counts[1]:,} points. Mend either.")
        return counts[0] if counts else None

    @property
    def length(self) -> float | None:
        """A "duration" is often that of the strong motion alone, so it is not taken."""
        return real(rf"record ?length *(?:\(s(?:ec)?\){_IS}|{_IS}(?=[\d.]+ *s(?:ec|\b))){REAL}", self.text)

    @property
    def direction(self) -> str:
        label = said(r"^\W*(?:orientation|component|direction|channel) *[:=] *(\S+)\s*$", self.text)
        return label if is_direction(label) or label.isdigit() else ""

    def peaks(self, direction: str, number: int, channels: int) -> list[Peak]:
        """The peaks that are stated for a channel, by its label or by its place in a list."""
        found: list[Peak | None] = []
        for line in self.own:
            key = find(rf"(?:{_PEAK})[^\d\n]{{0,60}}?(?=[:=]|[-+.]*\d)", re.sub(r"(?i)/s(?:ec)?[*^]*2", "/s/s", line))
            if not key or find(_NOT_ITS_PEAK, key.string[: key.end()]):
                continue
            rest, unit = re.split(r"(?i)\bat\b|@", key.string[key.start() :])[0], unit_in(line)
            after = unit_of(said(rf"{REAL}\s*([a-z/%]+)".replace("(", "(?:", 1), rest))
            if not (unit or find("pga|acc|amplitude", line)) or (after and after[1] is not Role.ACCELERATION):
                continue
            own = rf"(?<![\w-]){re.escape(direction)}\)?[ :=]+{REAL}(?: *~ *{REAL})?"
            if direction and (labelled := find(own, rest)):
                found.append(
                    max(filter(None, (Peak.written(text, unit) for text in labelled.groups(""))), default=None)
                )
            elif not any(map(is_direction, re.findall(r"(?<![\w/-])([A-Z][\w-]{0,3})[):]", rest))) or channels == 1:
                listed = re.findall(rf"(?<![\w.]){REAL}", rest, re.IGNORECASE)
                found += [Peak.written(listed[number], unit)] if listed and channels in (1, len(listed)) else []
        return [peak for peak in found if peak]


def _same(one: _Mention, other: _Mention) -> bool:
    return math.isclose(unit_size(one.unit) * one.factor, unit_size(other.unit) * other.factor)


def _number(text: str) -> float:
    return float(text.replace(",", "."))
