"""`coldframe run`."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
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
    from coldframe.report.folder import Folder

    project = load(model)
    names = project.chosen(study or ())
    folder = Folder(out or f"{model.stem}-results").path
    resources = {"workers": workers, "scheduler": scheduler, "store": folder / "analyses"}
    results: dict[str, Result] = {}
    with _interruption() as signals:
        for name in names:
            with console.progress_bar(name) as progress:
                results[name] = project.result(name, progress=progress, **resources)
            _show(model, name, results, quiet=json)
    report = project.report(results, asked=names)
    with _interruption(stops=False):
        page, written = report.merge_into(folder)
    if written.kept:
        console.say(f"Kept from earlier runs: {', '.join(written.kept)}.", aside=json)
    console.say(f"{written.verdict}\nReport: {page}", aside=json)
    if json:
        console.print_json({"file": str(model), **report.to_dict()})
    if signals:
        raise typer.Exit(128 + signals[0])
    if any(result.outcome == "refused" for result in results.values()):
        raise typer.Exit(console.BAD_INPUT)
    raise typer.Exit(0 if report.passed else console.FAILED)


@contextmanager
def _interruption(*, stops: bool = True) -> Iterator[list[int]]:
    """Ctrl-C, or a scheduler's request to end, ends the block and is noted in the list.

    Where the first does not stop the block, lest finished work be lost, a second ends the command.
    """
    received: list[int] = []

    def receive(number: int, _: object) -> None:
        received.append(number)
        if stops or len(received) > 1:
            raise KeyboardInterrupt
        console.say("Saving the results first. Interrupt again to give them up.", aside=True)

    is_main = threading.current_thread() is threading.main_thread()
    heeded = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) != signal.SIG_IGN]
    before = {number: signal.signal(number, receive) for number in heeded if is_main}
    try:
        yield received
    except KeyboardInterrupt:
        if not stops:
            raise
        received.append(signal.SIGINT)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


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
