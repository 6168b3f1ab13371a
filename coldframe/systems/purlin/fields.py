"""Types of input that a roof needs: a pitch, and a stiffness that may be rigid or absent."""

import math
import re
from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from coldframe.errors import InputError
from coldframe.inputs import Measured, folded
from coldframe.units import ANGLE, LENGTH, LINE_LOAD, PRESSURE, Kind, Quantity

LATERAL_FOUNDATION = Kind("a stiffness per length", "lbf/in²", "kN/m²")

_NUMBER = r"(\d+\.?\d*|\.\d+)"
_RISE_AND_RUN = re.compile(rf"(?:(?:(\d+)[ -])?(\d+)/(\d+)|{_NUMBER})\s*(?::|/|in|on)\s*{_NUMBER}", re.IGNORECASE)
_STEEPEST = math.radians(45)


class Restraint(Measured):
    """A stiffness, or one of the words "rigid" and "none"."""

    def __init__(self, kind: Kind) -> None:
        super().__init__(kind, "not-negative")

    def _read(self, value: object) -> Quantity:
        words = {"rigid": math.inf, "none": 0.0}
        if (word := folded(str(value))) in words:
            return Quantity(words[word], self.kind, word)
        try:
            return super()._read(value)
        except InputError as error:
            raise InputError(f'{error} It may also be "rigid" or "none".') from None

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        described = super().__get_pydantic_json_schema__(schema, handler)
        return described | {"examples": [*described["examples"], "rigid", "none"]}


def _angle(value: object) -> Quantity:
    text = value.strip() if isinstance(value, str) and len(value) < 80 else ""
    if ratio := _RISE_AND_RUN.fullmatch(text):
        whole, over, under, rise, run = (float(part or 0) for part in ratio.groups())
        if run and (under or not ratio[3]):
            return Quantity(math.atan2(whole + over / under if under else rise, run), ANGLE, text)
    if percent := re.fullmatch(rf"{_NUMBER}\s*%", text):
        return Quantity(math.atan(float(percent[1]) / 100), ANGLE, text)
    try:
        return ANGLE.parse(value)
    except InputError:
        raise InputError(f'{str(value)[:60]} is not a pitch. Write it as "1:12", "8 %" or "4.8 deg".') from None


def _pitch(value: object) -> Quantity:
    if not 0 <= (angle := _angle(value)) <= _STEEPEST:
        raise InputError(f"the pitch is {angle}; it must lie between 0:12 and 12:12. Give the rise first.")
    return angle


def _bearing(value: object) -> Quantity:
    if folded(str(value)) == "cleat":
        return Quantity(0.0, LENGTH, "cleat")
    if (length := LENGTH.parse(value)) <= 0:
        raise InputError(f'this must be a length above zero, or "cleat", not {length}.')
    return length


def roof_load(value: object) -> Quantity:
    """A load along one purlin, or a pressure on the roof."""
    try:
        return PRESSURE.parse(value)
    except InputError:
        return LINE_LOAD.parse(value)


def _service(value: object) -> tuple[Quantity | str, ...]:
    """Loads, or else combinations, whose cases the bay looks up."""
    found: list[Quantity | str] = []
    for each in value if isinstance(value, list | tuple) else [value]:
        try:
            found.append(roof_load(each))
        except InputError:
            if not isinstance(each, str):
                raise
            found.append(each)
    return tuple(found)


_TEXT = WithJsonSchema({"type": "string", "format": "quantity"})
Pitch = Annotated[float, PlainValidator(_pitch), _TEXT]
BearingLength = Annotated[float, PlainValidator(_bearing), _TEXT]
RoofLoad = Annotated[Quantity, PlainValidator(roof_load), _TEXT]
ServiceLoads = Annotated[
    tuple[Quantity | str, ...],
    PlainValidator(_service),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}),
]
