"""Springs fitted to public cyclic tests of single screws, ready for a model to name."""

import json
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator

from coldframe.errors import InputError, suggest
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.hysteresis.results import SpringDescription
from coldframe.hysteresis.saved import SpringFile
from coldframe.hysteresis.springs.fitted import ScaledFit
from coldframe.inputs import Spec
from coldframe.results import Note, Result, Table
from coldframe.units import FORCE, LENGTH, STIFFNESS, STRESS

PREFIX = "tao/"
CREDIT = (
    "Fitted to tests by F. Tao, A. Chatterjee, R. Cole and C. D. Moen (2016), Monotonic and Cyclic Response of Single "
    "Shear Cold-Formed Steel-to-Steel and Sheathing-to-Steel Connections, Virginia Tech report CE/VPI-ST-16/01 "
    "(CC BY 4.0). A library spring is one screw in single shear, between the plies that were tested."
)


class Ply(Spec):
    """One of the two sheets that a screw joins."""

    material: str
    """Steel, OSB, plywood or gypsum."""
    thickness: float
    """As measured, in mm."""
    mils: int | None = None
    """The designation thickness of steel."""
    ultimate_stress: float | None = None
    """Of steel, as measured, in MPa."""

    def __str__(self) -> str:
        return f"{self.mils} mil steel" if self.mils else f"{self.thickness:g} mm {self.material}"


class Entry(Spec):
    """One series of replicate tests, and the spring fitted to them jointly, in mm and N."""

    name: str
    """What a model calls it."""
    plies: tuple[Ply, Ply]
    """The ply under the screw's head, then the other."""
    screw: str
    """The screw's size, such as #8."""
    replicates: int
    """The count of tests."""
    scatter: dict[str, float]
    """Coefficients of variation among the tests."""
    prediction_errors: dict[str, float]
    """The errors, on the other tests, of a spring fitted to the first alone."""
    spring: SpringFile
    """The fit."""

    def matches(self, word: str) -> bool:
        """Whether a search word is a material, a steel thickness in mils or a screw of this entry, or in its name."""
        word = word.strip().lower().removesuffix("mil").strip()
        facts = {
            self.screw,
            *(ply.material.lower() for ply in self.plies),
            *(str(ply.mils) for ply in self.plies if ply.mils),
        }
        return word in facts or (not (word.isdigit() and len(word) < 4) and word in self.name.lower())

    def row(self) -> dict[str, Any]:
        law = Pinching4.from_opensees(self.spring.pinching4)
        return {
            "name": self.name,
            "under_head": str(self.plies[0]),
            "into": str(self.plies[1]),
            "screw": self.screw,
            "tests": self.replicates,
            "strength": FORCE(law.peak[1]),
            "at": LENGTH(law.peak[0]),
            "stiffness": STIFFNESS(law.stiffness),
            "force_error": self.spring.errors["force"],
            "prediction_error": self.prediction_errors["force"],
        }


@cache
def entries() -> dict[str, Entry]:
    lines = files("coldframe.connections").joinpath("library.jsonl").read_text(encoding="utf-8").splitlines()
    return {entry.name: entry for entry in (Entry.model_validate(json.loads(line)) for line in lines)}


def search(*words: str) -> list[Entry]:
    """The entries that match every word, such as `search("osb", "54", "#8")`."""
    return [
        entry
        for entry in entries().values()
        if all(entry.matches(word) for word in " ".join(words).split() if word.lower() != "mil")
    ]


def _known(name: str) -> str:
    """An entry's name, typed in any case and with or without its prefix."""
    names = {known.lower(): known for known in entries()}
    wanted = PREFIX + name.strip().lower().removeprefix(PREFIX)
    if wanted not in names:
        raise InputError(
            f"'{name[:60]}' is not in the library. {suggest(wanted, entries(), 4)} See `coldframe library`."
        )
    return names[wanted]


# Found by comparing each backbone with its tests' envelopes. The errors of a fit do not always show it.
_PEAK_EARLY = ("tao/2654-10", "tao/5426-12", "tao/P254-12")
_EARLY_PEAK = Note("warning", "This library spring reaches its peak much earlier than its tests did.")


class LibrarySpring(ScaledFit):
    """One screw in single shear, from the library of springs fitted to public tests.

    >>> import coldframe as cf
    >>> cf.LibrarySpring(library="tao/O254-08").describe().screw
    '#8'
    """

    kind: ClassVar[str] = "library"
    marker: ClassVar[str] = "library"

    library: Annotated[str, AfterValidator(_known)]
    """The name of the entry, such as "tao/O254-08". `coldframe library` lists them."""

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        return cls(library=name) if name.strip().lower().startswith(PREFIX) else None

    @property
    def entry(self) -> Entry:
        return entries()[self.library]

    def unscaled(self) -> SpringFile:
        return self.entry.spring

    def describe(self) -> SpringDescription:
        entry = self.entry
        plies = [
            {
                "ply": str(ply),
                "thickness": LENGTH(ply.thickness),
                "ultimate_stress": STRESS(ply.ultimate_stress) if ply.ultimate_stress else None,
            }
            for ply in entry.plies
        ]
        return super().describe() | Result(
            values={"screw": entry.screw, "scatter": entry.scatter, "prediction_errors": entry.prediction_errors},
            tables={"plies": Table.from_rows(plies)},
            notes=(*([_EARLY_PEAK] if self.library in _PEAK_EARLY else []), Note("method", CREDIT)),
        )
