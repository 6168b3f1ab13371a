"""`coldframe section`: properties, buckling loads and strengths, and the check of one member."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from coldframe.cli.console import (
    FAILED,
    JsonOption,
    UnitsOption,
    UnitSystem,
    print_cautions,
    print_json,
    print_table,
    say,
)

if TYPE_CHECKING:
    from coldframe.results import Result
    from coldframe.units import Units

_TABULATED = ("name", "section", "lightest", "lengths", "load_factors", "minima")


def _text(help: str, metavar: str = "QUANTITY") -> Any:
    return typer.Option(help=help, metavar=metavar, show_default=False)


def section(
    names: Annotated[
        list[str],
        typer.Argument(metavar="NAME...", help="600S162-54, 2x350S162-43, 8ZS2.25x059, a CUFSM .mat, or a model file."),
    ],
    fy: Annotated[str | None, _text('Yield stress, such as "50 ksi". By default the usual grade.')] = None,
    ductile: Annotated[bool, typer.Option("--ductile", help="A steel of 80 ksi or more needs no reduction.")] = False,
    measured: Annotated[bool, typer.Option("--measured", help="The yield stress is from a coupon test.")] = False,
    holes: Annotated[bool, typer.Option("--holes", help="Punch the web: 1.5 by 4 in, every 24 in.")] = False,
    length: Annotated[str | None, _text('Length of a member, such as "10 ft".')] = None,
    braced_every: Annotated[str | None, _text('Unbraced length about y and in twist; "0 in" if continuous.')] = None,
    unbraced_y: Annotated[str | None, _text("Unbraced length about y alone.")] = None,
    unbraced_twist: Annotated[str | None, _text("Unbraced length in twist alone.")] = None,
    cb: Annotated[float | None, _text("Moment gradient factor. By default 1.", "NUMBER")] = None,
    ends: Annotated[str | None, _text("pinned (the default), fixed, fixed-pinned or cantilever.", "ENDS")] = None,
    axial: Annotated[str | None, _text("Axial load, compression positive.")] = None,
    uniform: Annotated[str | None, _text('Uniform transverse load, such as "40 plf".')] = None,
    point: Annotated[str | None, _text("Transverse load at mid-span, or at a cantilever's tip.")] = None,
    moment: Annotated[str | None, _text("Uniform moment about x.")] = None,
    offset: Annotated[str | None, _text('Of transverse loads from the web, for torsion; or "shear-centre".')] = None,
    bearing: Annotated[str | None, _text("Bearing length, to check web crippling.")] = None,
    deflection_limit: Annotated[float | None, _text("Length over deflection, such as 360.", "NUMBER")] = None,
    basis: Annotated[str, typer.Option(help="Of the check: LRFD, ASD, LSD, nominal or expected.")] = "LRFD",
    shear_edition: Annotated[str | None, _text("S100-16 (the default), or S100-16/S3.", "EDITION")] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Write out the governing check line by line.")] = False,
    plot: Annotated[
        Path | None, _text("Draw the section, its curves and its modes to a PNG, SVG or PDF.", "FILE")
    ] = None,
    cufsm: Annotated[
        Path | None, _text("Write the section as CUFSM models FILE_P.mat and FILE_Mx.mat.", "FILE")
    ] = None,
    units: UnitsOption = UnitSystem.US,
    json: JsonOption = False,
) -> None:
    """Properties, buckling loads and strengths of a section. With a length and loads, check it as a member."""
    from coldframe.cli.section_request import SectionRequest, draw, given

    request = SectionRequest(
        section=given(fy=fy, holes={} if holes else None, ductile=ductile or None, measured=measured or None),
        bracing=given(y=unbraced_y or braced_every, twist=unbraced_twist or braced_every, cb=cb),
        member=given(ends=ends, deflection_limit=deflection_limit, bearing=bearing and {"length": bearing})
        | given(shear_edition=shear_edition),
        load=given(axial=axial, uniform=uniform, point=point, moment=moment, offset=offset),
        length=length, basis=basis, cufsm=cufsm, units=units.units,
    )  # fmt: skip
    results = request.answer(names, one_only=bool(plot or cufsm))
    if plot:
        draw(results[0], plot, units.units)
    for result in results:
        if json:
            print_json(result.to_dict(units.units) | {"units": units.value})
        else:
            _print(result, units.units, steps=steps)
        print_cautions(result)
    if not all(result.passed for result in results):
        raise typer.Exit(FAILED)


def _print(result: "Result", units: "Units", *, steps: bool) -> None:
    from coldframe.figures import heading
    from coldframe.results import Table, as_text

    say(result.title)
    groups = {name: value for name, value in result.values.items() if isinstance(value, dict)}
    plain = {name: value for name, value in result.values.items() if name not in (*groups, *_TABULATED)}
    _print_columns({name.replace("_", " "): as_text(value, units) for name, value in plain.items()}, across=1)
    for name, group in groups.items():
        say(f"\n{heading(name)}")
        texts = {key: as_text(value, units) for key, value in group.items() if value is not None}
        _print_columns(texts, across=4)
    keys = ("limit_state", "clause", "demand", "capacity", "ratio", "where")
    checks = {"checks": Table.from_rows([{key: check.row()[key] for key in keys} for check in result.checks])}
    left = [{"part": part.member, "limit_state": part.limit_state, "demand": part.demand} for part in result.unchecked]
    checks["not checked"] = Table.from_rows(left)
    for name, table in (checks | dict(result.tables)).items():
        if len(table):
            say(f"\n{heading(name)}")
            print_table(table, units)
    if worst := max(result.checks, key=lambda check: check.ratio, default=None):
        if steps:
            say(f"\n{heading(worst.limit_state)}, {worst.clause}")
            for step in worst.steps:
                say(f"  {step.symbol} = {as_text(step.value, units)}:  {step.formula}  {step.clause}".rstrip())
        say(f"\n{'Passes' if result.passed else 'FAILS'}: ratio {worst.ratio:.3f} in {worst.limit_state}.")
    if result.checks or result.unchecked:
        say(f"Verdict: {result.verdict}.")
    say("")
    for note in result.all_notes():
        if note.kind in ("assumption", "method"):
            say(f"{note.kind}: {note.text}")


def _print_columns(texts: dict[str, str], across: int) -> None:
    width = max(map(len, texts), default=0) if across == 1 else 5
    cells = [f"{name:<{width}} {text:<17}" for name, text in texts.items()]
    for start in range(0, len(cells), across):
        say("  " + " ".join(cells[start : start + across]).rstrip())
