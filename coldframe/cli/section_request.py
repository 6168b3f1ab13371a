"""From the options of `coldframe section` to its results."""

import io
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from coldframe import atomic
from coldframe.capacity.basis import checked_basis
from coldframe.capacity.buckling.cufsm import read_cufsm
from coldframe.capacity.global_buckling import Bracing
from coldframe.capacity.sections.section import Section
from coldframe.capacity.summary import FULLY_BRACED, as_cufsm, describe_section
from coldframe.errors import InputError
from coldframe.results import Result
from coldframe.units import LENGTH, Units

_FIELD = re.compile(r"^(?:Catalogued|Shape|Polyline|BackToBack|Bracing|Member)(?:\.(?:loads\.load\.)?(\w+)[\w.]*)?: ")
_KEPT = ("name", "fy", "properties", "compression", "bending_x")  # beside a member check
_OPTIONS = {"y": "braced-every or --unbraced-y", "twist": "braced-every or --unbraced-twist"}


def given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


@dataclass(frozen=True, kw_only=True)
class SectionRequest:
    """The options that were given, grouped by the input that takes them."""

    section: dict[str, Any]
    bracing: dict[str, Any]
    member: dict[str, Any]
    load: dict[str, Any]
    length: str | None
    basis: str
    cufsm: Path | None
    units: Units

    def answer(self, names: list[str], *, one_only: bool) -> list[Result]:
        """A result for each name. Problems are reported under the option that caused them."""
        if self.length is None and (self.bracing or self.member or self.load):
            raise InputError('bracing and loads need the member\'s length, such as --length "10 ft".')
        if self.member and not self.load:
            raise InputError(
                "--ends, --bearing, --shear-edition and --deflection-limit need a load, such as --uniform."
            )
        subjects = [subject for name in names for subject in _subjects(name)]
        if one_only and len(subjects) > 1:
            raise InputError("--plot and --cufsm take one section at a time.")
        try:
            return [self._model(each) if isinstance(each, Path) else self._section(each) for each in subjects]
        except InputError as error:
            raise InputError(*(_FIELD.sub(_as_option, problem) for problem in error.problems)) from None

    def _model(self, path: Path) -> Result:
        if self.section or self.length or self.cufsm:
            raise InputError(f"{path}: a CUFSM model gives only its curve. For strengths, describe it in a model file.")
        return read_cufsm(path).describe(path.name)

    def _section(self, section: Section) -> Result:
        section, bracing, basis = section.replace(**self.section), Bracing(**self.bracing), checked_basis(self.basis)
        if self.cufsm:
            for action, suffix in (("compression", "P"), ("bending", "Mx")):
                name = f"{self.cufsm.name.removesuffix('.mat')}_{suffix}.mat"
                as_cufsm(section, action, self.units).write(self.cufsm.parent / name)
        result = describe_section(section, length=self.length and _length(self.length), bracing=bracing)
        if not self.load:
            return result
        from coldframe.systems.member.member import Member
        from coldframe.systems.system import Request

        member = Member(section=section, length=self.length, bracing=bracing, loads={"load": self.load}, **self.member)
        checked = member.capacity(Request(reduce=_no_reduction, basis=basis))
        kept = {name: result.values[name] for name in _KEPT if name in result.values}
        values, notes = kept | dict(checked.values), (*checked.notes, FULLY_BRACED)
        return replace(checked, title=section.name, values=values, figures=_figures(checked), notes=notes)


def _no_reduction(system: object) -> Any:
    raise InputError("a member holds no other system.")


def _figures(result: Result) -> dict[str, Any]:
    return {caption: draw for check in result.checks for caption, draw in check.figures.items()} | dict(result.figures)


def _length(text: str) -> float:
    try:
        if (length := LENGTH.parse(text)) <= 0:
            raise InputError("this must be above zero.")
    except InputError as error:
        raise error.at("--length") from None
    return length


def _as_option(field: re.Match[str]) -> str:
    return f"--{_OPTIONS.get(field[1], field[1].replace('_', '-'))}: " if field[1] else ""


def _subjects(name: str) -> Iterator[Section | Path]:
    if name.lower().endswith(".mat"):
        yield Path(name)
    elif name.lower().endswith(".toml"):
        from coldframe.project.model_file import load

        sections = [entry for entry in load(name).entries.values() if isinstance(entry, Section)]
        if not sections:
            raise InputError(f"{name}: this model file has no [sections].")
        yield from sections
    else:
        yield Section.named(name)


def draw(result: Result, path: Path, units: Units) -> None:
    """Every figure of a result on one sheet."""
    from matplotlib.figure import Figure

    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--plot: '{path}' should end in .png, .svg or .pdf.")
    captions = [caption for caption in result.figures if not caption.startswith("Stresses")]
    across = min(3, len(captions))
    down = -(-len(captions) // across)
    figure = Figure(figsize=(4.2 * across, 3.6 * down), layout="constrained")
    for place, caption in enumerate(sorted(captions, key=lambda caption: caption.startswith("Section"))):
        ax = result.plot(figure.add_subplot(down, across, place + 1), caption, units=units)
        ax.set_title(textwrap.fill(caption, 48), fontsize="small", parse_math=False)
    image = io.BytesIO()
    figure.savefig(image, format=path.suffix.lower()[1:])
    atomic.write(path, image.getvalue())
