"""`coldframe run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from coldframe.cli import console

if TYPE_CHECKING:
    from coldframe.results import Result


def run(
    model: Annotated[Path, typer.Argument(help="The model file.")],
    study: Annotated[list[str] | None, typer.Option(help="Run only this study. Repeat it for several.")] = None,
    out: Annotated[Path | None, typer.Option(help="The output folder; by default MODEL-results.")] = None,
    workers: Annotated[int | None, typer.Option(min=1, max=1024, help="Processes; by default one a core.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on.")] = None,
    json: console.JsonOption = False,
) -> None:
    """Run a model file's studies, and write the report."""
    from coldframe.project.model_file import load
    from coldframe.report.files import Folder

    project = load(model)
    names = project.chosen(study or ())
    folder = Folder(out or f"{model.stem}-results").path
    results: dict[str, Result] = {}
    try:
        for name in names:
            with console.progress_bar(name) as progress:
                resources = {"workers": workers, "scheduler": scheduler, "store": folder / "analyses"}
                results[name] = project.result(name, progress=progress, **resources)
            _show(model, name, results, quiet=json)
    finally:  # after Ctrl-C too, keep what has finished
        report = project.report(results)
        if results:
            console.say(f"Report: {report.write(folder)}", aside=json)
    if json:
        console.print_json({"file": str(model), **report.to_dict()})
    if any(result.outcome == "refused" for result in results.values()):
        raise typer.Exit(console.BAD_INPUT)
    raise typer.Exit(0 if report.passed else console.FAILED)


def _show(model: Path, name: str, results: dict[str, "Result"], *, quiet: bool) -> None:
    result = results[name]
    if result.outcome == "refused":
        for note in result.notes:
            console.say(f"error: {model}: studies.{name}: {note.text}", aside=True)
        return
    earlier = {note for other in results.values() if other is not result for note in other.all_notes()}
    console.print_cautions(result, f"{name}: ", {note for note in earlier if note.kind == "unverified"})
    if not quiet:
        console.say(f"{name} ({result.title}): {result.verdict}")
        console.print_result(result, result.units)
        console.say("")
