"""The base of every input class, and the types of their fields. One set serves Python and the model file."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, cast, get_args, get_origin

import pydantic
from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, ValidationInfo, WithJsonSchema

from coldframe import fingerprints, keypaths, units
from coldframe.errors import InputError, suggest, warn
from coldframe.units import Kind, Quantity

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(pydantic.BaseModel)

base_folder: ContextVar[Path] = ContextVar("base_folder")  # the folder of the model file that is being read

# Framing gauges by their designation thickness in mils. Deck gauges differ, and have a field of their own.
_GAUGES = {25: 18, 22: 27, 20: 33, 18: 43, 16: 54, 14: 68, 12: 97, 10: 118}


class AlreadyReported(InputError):
    """A name refers to an entry whose own problems are in the list."""


def problems(error: pydantic.ValidationError) -> Iterator[tuple[tuple[int | str, ...], str]]:
    """Each problem of a failed validation: the path of keys to it, and its cause and fix."""
    found = error.errors()
    for item in found:
        place, cause = item["loc"], item.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            yield from ((place, problem) for problem in cause.problems)
        elif item["type"] == "missing":
            yield place, "this is required; add it."
        elif item["type"] == "too_short" and any(
            other["loc"][: len(place)] == place for other in found if other != item
        ):
            continue  # pydantic counts a list's bad entries as absent
        else:
            message = str(cause or item["msg"]).replace("Input should", "this should").replace("Tuple", "this list")
            message = message.replace("a valid tuple", "a list").replace(" after validation", "")
            yield place, f"{message}." if cause else f"{message} (found {repr(item['input'])[:60]})."


def dotted(place: tuple[int | str, ...]) -> str:
    """A path of keys as text. List entries count from one, as storeys do."""
    return "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in place).lstrip(".")


class _Validated(ModelMetaclass):
    """Turns pydantic's errors into ours, and lets type checkers accept "4 ft" where a float is stored."""

    def __call__(cls, *args: Any, **fields: Any) -> Any:
        try:
            made = cast(type[Spec], cls)._stood_for(args, fields)
            return super().__call__(**fields) if made is None else made
        except pydantic.ValidationError as error:
            listed = (f"{dotted((cls.__name__, *place))}: {text}" for place, text in problems(error))
            raise InputError(*listed) from None


class Spec(pydantic.BaseModel, keypaths.Keyed, metaclass=_Validated):
    """A frozen, keyword-only, validated input. The docstring under a field is its entry in the manual."""

    model_config = pydantic.ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True, defer_build=True
    )

    @pydantic.model_validator(mode="wrap")
    @classmethod
    def _suggest_keys_and_note_sources(cls, value: Any, handler: Any) -> Any:
        try:
            made = handler(value)
        except pydantic.ValidationError as error:
            details: list[Any] = error.errors()
            for item in details:
                if item["type"] == "extra_forbidden":
                    cause = InputError(f"unknown key. {suggest(str(item['loc'][-1]), cls.model_fields)}")
                    item.update(type="value_error", ctx={"error": cause})
                elif item["type"] == "model_type":
                    cause = InputError(f"this should be a table with keys from: {', '.join(cls.model_fields)}.")
                    item.update(type="value_error", ctx={"error": cause})
            raise pydantic.ValidationError.from_exception_data(error.title, details) from None
        if made is not value:
            fingerprints.remember_files(made)
            if isinstance(value, Mapping) and (given := value.keys() - {"kind"}) < made.model_fields_set:
                vars(made)["_filled"] = made.model_fields_set - given  # by a preset
        return made

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _choose_in_any_case(cls, value: Any, info: ValidationInfo) -> Any:
        annotation: Any = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and annotation in (int, float):
            raise InputError("this should be a number, not true or false.")
        choices, closed = _choices(annotation)
        if not isinstance(value, str) or not choices:
            return value
        if closed and folded(value) not in choices:
            raise InputError(f"'{value[:60]}' is not a choice. {suggest(value, choices.values())}")
        return choices.get(folded(value), value)

    @classmethod
    def _stood_for(cls, arguments: tuple[Any, ...], fields: dict[str, Any]) -> Self | None:
        """What a call of this class gives, if that is not simply an instance of it with those fields."""
        if arguments:
            raise TypeError(f"{cls.__name__} takes keyword arguments only")
        return None

    def replace(self, changes: Mapping[str, Any] | None = None, /, **fields: Any) -> Self:
        """A validated copy with some values changed, at any depth. Lists count from 1.

        As in `wall.replace(length="8 ft", sheathing__edge_spacing="4 in")`, or with paths,
        `building.replace({"storeys[2].weight": "40 kN"})`.
        """
        paths = {keypaths.split(path): value for path, value in {**(changes or {}), **fields}.items()}
        return cast(Self, keypaths.changed(self, paths))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """pydantic's own would skip validation, and keep whatever was computed from the old values."""
        return self.replace(update) if update else super().model_copy(deep=deep)

    def in_full(self) -> "Spec":
        """The same input with each of its parameters as a field, for one such as a saved fit that only names them."""
        return self

    def _holding(self, keys: Sequence[str]) -> "Spec":
        if set(keys) <= type(self).model_fields.keys():
            return self
        full = self.in_full()
        known = type(full).model_fields
        for key in (key for key in keys if key not in known):
            if key in type(self).model_fields:
                raise InputError(f"'{key}' cannot change together with a fitted parameter. Change it first.")
            inside = (name for name, value in self if isinstance(value, Spec) and key in type(value).model_fields)
            hint = next((f"Did you mean '{name}.{key}'?" for name in inside), suggest(key, {**dict(self), **known}))
            raise InputError(f"{type(self).__name__}.{key}: unknown key. {hint}")
        return full

    def _with(self, fields: Mapping[str, Any]) -> Self:
        kept = {name: getattr(self, name) for name in self.model_fields_set}
        if filled := vars(self).get("_filled"):
            # Another preset fills in its own values. Only where the preset is taken away are the old ones kept.
            with suppress(*[InputError] if any(value is None for value in fields.values()) else []):
                made = type(self)(**{name: kept[name] for name in kept.keys() - filled} | dict(fields))
                if "_filled" in vars(made):
                    return made
        return type(self)(**kept | dict(fields))

    def fingerprint(self) -> str:
        """A digest of every input, the contents of named files included."""
        return fingerprints.fingerprint(self)


def folded(text: str) -> str:
    """Text without the differences of case and separator that people make when typing a choice."""
    return re.sub(r"[\s_-]+", "-", unicodedata.normalize("NFKC", text).strip().lower())


@cache
def _choices(annotation: Any) -> tuple[dict[str, str], bool]:
    """The text choices of a field by their folded form, and whether they are all that it takes."""
    if get_origin(annotation) is Literal:
        options = get_args(annotation)
        return {folded(o): o for o in options if isinstance(o, str)}, all(isinstance(o, str) for o in options)
    parts = [_choices(part) for part in get_args(annotation) if isinstance(part, type) or get_origin(part)]
    closed = annotation is type(None) or (bool(parts) and all(closed for _, closed in parts))
    return {key: choice for choices, _ in parts for key, choice in choices.items()}, closed


class Measured:
    """Marks a float field as a quantity of some kind: `Annotated[float, Measured(LENGTH)]`."""

    def __init__(self, kind: Kind, sign: Literal["positive", "not-negative", "any"] = "positive") -> None:
        self.kind, self.sign = kind, sign

    def _read(self, value: object) -> Quantity:
        quantity = self.kind.parse(value)
        if (self.sign == "positive" and quantity <= 0) or (self.sign == "not-negative" and quantity < 0):
            raise InputError(
                f"this must be {'above zero' if self.sign == 'positive' else 'zero or more'}, not {quantity}."
            )
        return quantity

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return PlainValidator(self._read).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        examples = [f"1 {self.kind.us}", f"1 {self.kind.si}"]
        return {"type": "string", "format": "quantity", "x-measures": self.kind.name, "examples": examples}


def usual(low: str | float, high: str | float) -> AfterValidator:
    """Warn of a value that is legal but implausible: `Annotated[Length, usual("6 ft", "30 ft")]`."""

    def check(value: Any, info: ValidationInfo) -> Any:
        least, most = (value.kind.parse(bound) if isinstance(bound, str) else bound for bound in (low, high))
        if not least <= value <= most:
            warn(f"{info.field_name} = {value} is outside the usual {low} to {high}. Check the number and its unit.")
        return value

    return AfterValidator(check)


def _gauge_as_mils(value: object) -> object:
    gauge = re.fullmatch(r"\s*(\d{1,2})[\s-]*(?:ga|gage|gauge)\.?\s*", value, re.I) if isinstance(value, str) else None
    if gauge and int(gauge[1]) not in _GAUGES:
        raise InputError(f"{value} is not a framing gauge ({', '.join(map(str, _GAUGES))}). Give the thickness itself.")
    return f"{_GAUGES[int(gauge[1])]} mil" if gauge else value


def _existing(value: object) -> Path:
    if not isinstance(value, str | Path):
        raise InputError("this should be a path, in quotes.")
    try:
        path = base_folder.get(Path.cwd()) / Path(str(value).replace("\\", "/")).expanduser()
        if path.exists():
            return path
    except (OSError, RuntimeError, ValueError):
        raise InputError(f"'{str(value)[:200]}' is not a usable path.") from None
    raise InputError(f"there is no file '{path}'. In a model file, paths start from that file's folder.")


Length = Annotated[float, Measured(units.LENGTH)]
Distance = Annotated[float, Measured(units.LENGTH, "not-negative")]
Offset = Annotated[float, Measured(units.LENGTH, "any")]
Thickness = Annotated[Length, BeforeValidator(_gauge_as_mils)]
Area = Annotated[float, Measured(units.AREA)]
Inertia = Annotated[float, Measured(units.INERTIA)]
Force = Annotated[float, Measured(units.FORCE)]
SignedForce = Annotated[float, Measured(units.FORCE, "any")]
Moment = Annotated[float, Measured(units.MOMENT)]
Stress = Annotated[float, Measured(units.STRESS)]
YieldStress = Annotated[Stress, usual("20 ksi", "120 ksi")]
Pressure = Annotated[float, Measured(units.PRESSURE, "any")]
LineLoad = Annotated[float, Measured(units.LINE_LOAD, "any")]
Stiffness = Annotated[float, Measured(units.STIFFNESS)]
Flexibility = Annotated[float, Measured(units.FLEXIBILITY)]
RotationalStiffness = Annotated[float, Measured(units.ROTATIONAL_STIFFNESS)]
Angle = Annotated[float, Measured(units.ANGLE, "any")]
Time = Annotated[float, Measured(units.TIME)]
Acceleration = Annotated[float, Measured(units.ACCELERATION)]
Positive = Annotated[float, Field(gt=0)]
ExistingPath = Annotated[Path, PlainValidator(_existing), WithJsonSchema({"type": "string", "format": "path"})]
