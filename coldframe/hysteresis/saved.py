"""A fitted spring as it is kept: in a file that a model can name, or in the library."""

import json
from pathlib import Path
from typing import Literal, Self

import pydantic

from coldframe.errors import InputError
from coldframe.hysteresis.axes import Axes
from coldframe.hysteresis.backbones import summary
from coldframe.hysteresis.laws.basic import Law, Limits
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.hysteresis.results import SpringDescription
from coldframe.inputs import Positive, Spec, dotted, problems
from coldframe.records.tables.text import decode, read_bytes
from coldframe.results import Note, Result

FORMAT = 1
LARGEST_FILE = 1_000_000


class SpringFile(Spec):
    """The contents of a spring file."""

    coldframe_spring: Literal[1] = 1
    """The version of the format."""
    source: str
    """What the spring was fitted to."""
    units: tuple[str, str] | None
    """The units of displacement and force, if they are known."""
    pinching4: tuple[float | str, ...]
    """The OpenSees arguments, in those units."""
    fails_at: Positive | None = None
    """The displacement, either way, at which the spring is removed."""
    errors: dict[str, float] = pydantic.Field(default={})
    """The errors of the fit, as fractions."""
    notes: tuple[Note, ...] = ()
    """What a user of the spring must know."""

    @pydantic.field_validator("pinching4")
    @classmethod
    def _in_range(cls, arguments: tuple[float | str, ...]) -> tuple[float | str, ...]:
        """The backbone's slopes and areas must not overflow."""
        if odd := [
            value for value in arguments[:16] if isinstance(value, float) and value and not 1e-30 < abs(value) < 1e30
        ]:
            raise InputError(f"{odd[0]:g} is not a force or a displacement of a backbone. Calibrate the spring again.")
        return arguments

    @classmethod
    def read(cls, path: Path) -> Self:
        """A spring that a model can use, which means one with units."""
        try:
            found = cls.model_validate(_contents(path))
            found.law()
        except pydantic.ValidationError as error:
            raise InputError(*(f"{path}: {dotted(place)}: {text}" for place, text in problems(error))) from None
        except InputError as error:
            raise error.at(path) from None
        return found

    def to_json(self) -> str:
        fields = self.model_dump(mode="json").items()
        return "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in fields) + "\n}\n"

    @property
    def axes(self) -> Axes:
        return Axes.of(self.units)

    def scaled(self, force: float, displacement: float) -> Self:
        if force == displacement == 1:
            return self
        return self.replace(
            pinching4=Pinching4.from_opensees(self.pinching4)
            .scaled(force=force, displacement=displacement)
            .to_opensees(),
            fails_at=self.fails_at and self.fails_at * displacement,
            source=f"{self.source}, with force × {force:g} and displacement × {displacement:g}",
        )

    def _inside(self, limits: Limits | None) -> tuple[Pinching4, Limits | None]:
        length = self.axes.displacement_size
        own = (-self.fails_at * length, self.fails_at * length) if self.fails_at else None
        law = Pinching4.from_opensees(self.pinching4)
        return law.scaled(force=self.axes.force_size, displacement=length), limits or own

    def law(self, limits: Limits | None = None) -> Law:
        """In N, mm and rad. `limits` replace the spring's own."""
        if self.units is None:
            raise InputError("this spring's units are unknown. Calibrate it again with --units, such as --units mm,kN.")
        law, limits = self._inside(limits)
        return law.removed_at(limits)

    def describe(self, limits: Limits | None = None) -> SpringDescription:
        values = {f"{name}_error": error for name, error in self.errors.items()}
        return summary(*self._inside(limits), self.axes, self.source) | Result(values=values, notes=self.notes)

    def commands(self, tag: int = 1) -> dict[str, str]:
        """The lines to paste into OpenSeesPy and into Tcl. A spring that is removed takes the next tag too."""
        lines: list[tuple[float | str, ...]] = [("Pinching4", tag + bool(self.fails_at), *self.pinching4)]
        if self.fails_at:
            lines.append(("MinMax", tag, tag + 1, "-min", -self.fails_at, "-max", self.fails_at))
        return {
            "openseespy": "\n".join(f"ops.uniaxialMaterial({', '.join(map(repr, line))})" for line in lines),
            "tcl": "\n".join(f"uniaxialMaterial {' '.join(map(str, line))}" for line in lines),
        }


def _contents(path: Path) -> dict[str, object]:
    advice = "Give a file that `coldframe calibrate` wrote; a test record goes under the key `test`."
    try:
        contents = json.loads(decode(read_bytes(path, LARGEST_FILE)))
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not a spring file ({str(error)[:100].rstrip('.')}). {advice}") from None
    if not isinstance(contents, dict) or "coldframe_spring" not in contents:
        raise InputError(f"this is not a spring file. {advice}")
    if (version := contents["coldframe_spring"]) != FORMAT:
        cure = "A newer coldframe may read it" if isinstance(version, int) else "Write it as a plain number"
        raise InputError(f"this spring file's format is {repr(version)[:40]}, and only {FORMAT} is known. {cure}.")
    return contents
