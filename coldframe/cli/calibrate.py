"""`coldframe calibrate`: fit springs to test files."""

from collections.abc import Callable, Iterator
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from coldframe.cli import console
from coldframe.cli.console import BAD_INPUT, FAILED, JsonOption, say
from coldframe.errors import ColdframeError, InputError

if TYPE_CHECKING:
    from coldframe.hysteresis.fitting.calibration import Calibration

Job = Callable[[], tuple["Calibration", bytes, str]]
SECONDS_PER_FILE = 600
_COPIED = ("poor", "energy_created", "scatter", "undetermined")  # from a fit's values to the JSON, where it has them


class Method(StrEnum):
    LEAST_SQUARES = "least-squares"
    TORABIAN = "torabian"


class Damage(StrEnum):
    ENERGY = "energy"
    CYCLE = "cycle"
    NONE = "none"


def calibrate(
    files: Annotated[list[Path], typer.Argument(help="Tests: text, xlsx, LabVIEW, or fastener-database JSON.")],
    out: Annotated[
        Path | None,
        typer.Option(help="The folder for springs, tables and figures.  [default: springs; none with --json]"),
    ] = None,
    displacement: Annotated[str | None, typer.Option(help="The displacement column, by name or number from 1.")] = None,
    force: Annotated[str | None, typer.Option(help="The force column, by name or number from 1.")] = None,
    force_file: Annotated[
        Path | None,
        typer.Option(help="A second file that holds the forces, such as an OpenSees recorder of reactions."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook, by name or number from 1.")] = None,
    units: Annotated[
        str | None, typer.Option(help="Of displacement and force, if the file does not say: mm,kN.")
    ] = None,
    force_scale: Annotated[float, typer.Option(help="Multiplies force: 0.25 takes one of four fasteners.")] = 1.0,
    displacement_scale: Annotated[float, typer.Option(help="Multiplies displacement: 0.5 for two in series.")] = 1.0,
    replicates: Annotated[bool, typer.Option("--replicates", help="Fit one spring to all the files jointly.")] = False,
    method: Annotated[Method, typer.Option(case_sensitive=False, help="How to fit.")] = Method.LEAST_SQUARES,
    symmetric: Annotated[bool, typer.Option("--symmetric", help="Give both sides the same parameters.")] = False,
    damage: Annotated[Damage, typer.Option(case_sensitive=False, help="What damage is counted in.")] = Damage.ENERGY,
    fix: Annotated[
        list[str] | None, typer.Option(help="NAME=VALUE, such as r_disp=0.3 or d4=20mm. Repeatable.")
    ] = None,
    repair: Annotated[bool, typer.Option(help="Remove spikes, offsets, noise and run-on after fracture.")] = True,
    seed: Annotated[int, typer.Option(min=0, help="The seed of the search.")] = 0,
    workers: Annotated[
        int | None, typer.Option(min=1, max=1024, help="Files at once.  [default: one per core]")
    ] = None,
    json: JsonOption = False,
) -> None:
    """Fit a Pinching4 spring to each test file."""
    from coldframe.report import springs
    from coldframe.report.folder import Folder
    from coldframe.results import Table

    if force_file and len(files) > 1:
        raise InputError("--force-file goes with one file of displacements. Fit each pair with a command of its own.")
    options = {
        "displacement": displacement, "force": force, "sheet": sheet, "units": units, "force_scale": force_scale,
        "displacement_scale": displacement_scale, "method": method.value, "symmetric": symmetric,
        "damage": damage.value, "fixed": _fixed(fix or []), "repair": repair, "seed": seed, "force_file": force_file,
    }  # fmt: skip
    groups = [files] if replicates else [[file] for file in files]
    out = out or (None if json else Path("springs"))
    if out and out.exists():  # a new folder waits until there is something to put in it
        Folder(out)
    rows, code = [], 0
    with console.progress_bar("Fitting") as advance:
        for done, (group, job) in enumerate(zip(groups, _jobs(groups, options, bool(out), workers), strict=True), 1):
            try:
                result, figure, test = job()
            except (ColdframeError, OSError) as error:
                code = max(code, _refuse(group, error, json))
            else:
                rows.append(_row(group, result))
                spring = springs.save(Folder(out), group[0].stem, test, result, figure, rows[-1]) if out else None
                _print(group, result, spring, json)
            advance(done, len(groups))
    if len(rows) > 1 and not json:
        shown = ("file", "force_error", "energy_error", "peak_error", "falling_branch_error", "poor")
        console.print_table(Table.from_rows([{key: row.get(key) for key in shown} for row in rows]), "si")
    raise typer.Exit(code)


def _fixed(pairs: list[str]) -> dict[str, str]:
    from coldframe.hysteresis.fitting.search_space import parameter_name

    if wrong := [pair for pair in pairs if "=" not in pair]:
        raise InputError(f"--fix takes NAME=VALUE, such as r_disp=0.3, not '{wrong[0][:60]}'.")
    return {parameter_name(name): value for name, _, value in (pair.partition("=") for pair in pairs)}


def _fit(group: list[Path], options: dict[str, Any], draw: bool) -> tuple["Calibration", bytes, str]:
    """The fit and, if it is to be saved, its figure and the identity of its test."""
    from coldframe.hysteresis.fitting import calibration
    from coldframe.report.springs import identity

    result = calibration.calibrate(group, **options)
    if not draw:
        return result, b"", ""
    files = [*group, *filter(None, [options["force_file"]])]
    return result, _sheet(result), identity(files, {key: options[key] for key in ("sheet", "displacement", "force")})


def _sheet(result: "Calibration") -> bytes:
    """The figures as one picture."""
    from coldframe.report.pictures import sheet

    errors = ", ".join(f"{name.replace('_', ' ')} {error:.1%}" for name, error in result.cleaned_errors.items())
    return sheet(list(result.figures.values()), result.units, f"{result.title}\nErrors: {errors}")


def _jobs(groups: list[list[Path]], options: dict[str, Any], draw: bool, count: int | None) -> Iterator[Job]:
    """In the order given. A single fit is done here, which saves starting a worker."""
    if len(groups) == 1 or count == 1:
        yield from (partial(_fit, group, options, draw) for group in groups)
        return
    from coldframe.engines.workers import Workers, awaited, cores

    with Workers(min(count or cores(), len(groups))) as workers:
        futures = [workers.submit(_fit, group, options, draw, timeout=SECONDS_PER_FILE) for group in groups]
        yield from (partial(awaited, future) for future in futures)


def _named(group: list[Path]) -> str:
    return ", ".join(map(str, group))


def _refuse(group: list[Path], error: Exception, json: bool) -> int:
    is_named = any(str(file) in str(error) for file in group)
    console.complain(error if is_named else ColdframeError(f"{_named(group)}: {error}"))
    if json:
        console.print_json({"file": _named(group), "error": str(error)})
    return BAD_INPUT if isinstance(error, InputError | OSError) else FAILED


def _row(group: list[Path], result: "Calibration") -> dict[str, Any]:
    from coldframe.hysteresis.fitting.search_space import argument_names

    errors = {f"{name}_error": round(error, 4) for name, error in result.cleaned_errors.items()}
    saved = result.saved
    facts = {"poor": result.poor, "units": ",".join(saved.units or ("unknown",)), "fails_at": saved.fails_at}
    arguments = dict(zip(argument_names(), saved.pinching4, strict=True))
    return {"file": _named(group), "spring": None, **errors, **facts, **arguments}


def _print(group: list[Path], result: "Calibration", spring: Path | None, json: bool) -> None:
    saved = result.saved
    console.print_cautions(result, f"{_named(group)}: ")
    if json:
        console.print_json(
            {
                "file": _named(group),
                "pinching4": saved.pinching4,
                "units": saved.units,
                "errors": result.errors,
                "cleaned_errors": result.cleaned_errors,
                "fails_at": saved.fails_at,
                **{key: result.values[key] for key in _COPIED if key in result.values},
                **saved.commands(),
                "spring": spring and str(spring),
                "notes": [vars(note) for note in result.all_notes()],
            }
        )
        return
    say(result.title)
    console.print_result(result, result.units)
    for name in ("backbone", "pinching"):
        say("")
        console.print_table(result.tables[name], result.units)
    say("")
    for note in result.all_notes():
        if note.kind in ("assumption", "method"):
            say(f"  - {note.text}")
    units = " and ".join(saved.units) if saved.units else "the file's own units"
    say(f"\nOpenSeesPy, in {units}:\n{saved.commands()['openseespy']}\nTcl:\n{saved.commands()['tcl']}")
    say(f"\nSaved {spring}, with its figure and tables.\n")
