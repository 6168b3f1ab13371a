"""Dimensions from a designation: SFIA studs, tracks and channels, and the C and Z purlins of the AISI manual."""

import math
import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from coldframe.errors import InputError
from coldframe.units import INCH, KSI

_GRADE = r"(?:[ ,-]*[\[(]? ?(?P<grade>[3-8]\d) ?(?:KSI)? ?[\])]?)?"
_FRAMING = re.compile(
    rf"(?P<depth>\d{{2,4}})[ -]?(?P<style>[A-Z])[ -]?(?P<flange>\d{{2,3}})[ _X-]+(?P<mils>1?\d\d)(?: ?MILS?)?{_GRADE}",
    re.ASCII,
)
_PURLIN = re.compile(
    rf"(?P<depth>\d\d?(?:\.\d+)?) ?(?P<style>[CZ]S) ?(?P<flange>\d(?:\.\d+)?) ?X ?(?:0?\.)?(?P<mils>[01]?\d\d){_GRADE}",
    re.ASCII,
)
_PAIR = re.compile(r"(?:\(2\)[ X-]*|2 ?[X*-] ?|2 )(.+)|(.+?)[ ,-]*\(?(?:B2B|BACK[ -]TO[ -]BACK)\)?")


@dataclass(frozen=True, kw_only=True)
class Entry:
    """Outside dimensions in mm."""

    name: str
    shape: Literal["C", "Z"]
    depth: float
    flange: float
    lip: float
    lip_angle: float
    thickness: float
    inside_radius: float
    usual_fy: float
    stated_fy: float | None  # as in 600S162-54[50]


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("catalogue.toml").read_text(encoding="utf-8"))


def _plain(name: str) -> str:
    return " ".join(re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", name[:80])).replace("×", "x").upper().split())


def half_of_pair(name: str) -> str | None:
    """The single section of "2x350S162-43", "(2) 350S162-43" or "350S162-43 back-to-back"."""
    pair = _PAIR.fullmatch(_plain(name))
    return (pair[1] or pair[2]) if pair else None


def look_up(name: str) -> Entry | None:
    """The section of this name, or None if the name is not in the form of a designation."""
    if framing := _FRAMING.fullmatch(_plain(name)):
        return _framing(framing)
    purlin = _PURLIN.fullmatch(_plain(name))
    return _purlin(purlin) if purlin else None


@cache
def listed(style: str = "") -> tuple[str, ...]:
    """The names that SFIA lists, of one style (S, T or U) or of all."""
    return tuple(
        f"{depth}{series}-{mils}"
        for series, rows in _tables()["listed"].items()
        for depths, (thinnest, thickest) in rows.items()
        for depth in depths.split()
        for mils in _tables()["thickness"]
        if series.startswith(style) and thinnest <= int(mils) <= thickest
    )


def _inches(hundredths: str) -> float:
    """A designation cuts eighths short: 362 is 3.625 in."""
    return int(hundredths) / 100 + (0.005 if int(hundredths) % 25 == 12 else 0)


def _tabulated(table: dict[str, float], key: str, what: str, name: str) -> float:
    if key not in table:
        raise InputError(
            f"{name}: {key} is not a standard {what} ({', '.join(table)}). For other sizes give the dimensions."
        )
    return table[key]


def _framing(parts: re.Match[str]) -> Entry:
    style, mils = parts["style"], parts["mils"]
    name = f"{int(parts['depth']):03}{style}{int(parts['flange']):03}-{mils}"
    if style not in "STU":
        raise InputError(f"{name}: the styles are S (stud), T (track) and U (channel). For others give the dimensions.")
    t = _tabulated(_tables()["thickness"], mils, "thickness in mils", name)
    radius = max(3 / 32 - t / 2, 1.5 * t)
    lip = _tabulated(_tables()["lip"], parts["flange"], "stud flange", name) if style == "S" else 0
    # A track is named for the stud that fits inside it.
    depth = _inches(parts["depth"]) + (2 * t + radius if style == "T" else 0)
    return Entry(
        name=name, shape="C", depth=depth * INCH, flange=_inches(parts["flange"]) * INCH, lip=lip * INCH,
        lip_angle=math.pi / 2, thickness=t * INCH, inside_radius=radius * INCH,
        usual_fy=(50 if int(mils) >= 54 and style != "U" else 33) * KSI, stated_fy=_grade(parts),
    )  # fmt: skip


def _purlin(parts: re.Match[str]) -> Entry:
    manual, mils = _tables()["manual"], parts["mils"].zfill(3)
    depth, flange, series = float(parts["depth"]), float(parts["flange"]), manual[parts["style"]]
    name = f"{depth:g}{parts['style']}{flange:g}x{mils}"
    return Entry(
        name=name, shape="C" if parts["style"] == "CS" else "Z", depth=depth * INCH, flange=flange * INCH,
        lip=_tabulated(series["lip"], mils, "thickness", name) * INCH, lip_angle=math.radians(series["lip_angle"]),
        thickness=int(mils) / 1000 * INCH, inside_radius=manual["inside_radius"] * INCH, usual_fy=55 * KSI,
        stated_fy=_grade(parts),
    )  # fmt: skip


def _grade(parts: re.Match[str]) -> float | None:
    return int(parts["grade"]) * KSI if parts["grade"] else None
