"""`coldframe motion`: what a ground-motion file holds."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from coldframe.cli.console import BAD_INPUT, JsonOption, complain, print_json, print_result, print_table, say
from coldframe.errors import InputError

if TYPE_CHECKING:
    from coldframe.records.motion.motion import Motion


class Baseline(StrEnum):
    MEAN = "mean"
    LINEAR = "linear"
    QUADRATIC = "quadratic"


def motion(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Record files, or FEMA P695 records such as far-field/01a.")
    ],
    units: Annotated[
        str | None, typer.Option(help="The units of a file that does not say them: g, m/s2, cm/s2, in/s2, ...")
    ] = None,
    dt: Annotated[str | None, typer.Option(help='The time step of a file that does not say it, as "0.01 s".')] = None,
    sensitivity: Annotated[
        float | None, typer.Option(help="For a file of a recorder's counts: how many make one of --units.")
    ] = None,
    baseline: Annotated[
        Baseline | None, typer.Option(case_sensitive=False, help="Take this trend out of the acceleration.")
    ] = None,
    high_pass: Annotated[str | None, typer.Option(help='Filter out what is slower than this, as "0.1 Hz".')] = None,
    low_pass: Annotated[str | None, typer.Option(help='Filter out what is faster than this, as "25 Hz".')] = None,
    periods: Annotated[str | None, typer.Option(help="The periods of the spectrum in seconds, as 0.2,0.5,1.")] = None,
    damping: Annotated[float, typer.Option(help="The damping of the spectrum, as a share of critical.")] = 0.05,
    json: JsonOption = False,
) -> None:
    """Read ground motions, and print their peaks and spectra."""
    asked, failed = _periods(periods), False
    for file in files:
        try:
            channels = _channels(file, units, dt, sensitivity)
            channels = tuple(_corrected(channel, baseline, high_pass, low_pass) for channel in channels)
        except InputError as error:
            complain(error)
            failed = True
            continue
        for channel in channels:
            for note in channel.notes:
                if note.kind == "warning":
                    say(f"warning: {channel.name}: {note.text}", aside=True)
        if json:
            print_json({"file": file, "channels": [_as_json(channel, asked, damping) for channel in channels]})
        else:
            _print(channels, asked, damping)
    if failed:
        raise typer.Exit(BAD_INPUT)


def _periods(text: str | None) -> list[float]:
    from coldframe.records.motion.accelerogram import TABLE_PERIODS

    if text is None:
        return list(TABLE_PERIODS)
    try:
        return [float(word.strip().removesuffix("s")) for word in text.split(",")]
    except ValueError:
        raise InputError(f"--periods '{text[:60]}' should be seconds with commas between, as 0.2,0.5,1.") from None


def _channels(file: str, units: str | None, dt: str | None, sensitivity: float | None) -> tuple["Motion", ...]:
    from coldframe.records.motion.motion import is_standard, read_motion, standard_motion

    if is_standard(file):
        return (standard_motion(file),)
    return read_motion(file, units=units, dt=_quantity(dt), sensitivity=sensitivity)


def _quantity(text: str | None) -> float | str | None:
    """A bare number is in seconds or hertz."""
    from coldframe.records.tables.cells import is_number, number

    return number(text, "") if is_number(text) else text


def _corrected(channel: "Motion", baseline: Baseline | None, high_pass: str | None, low_pass: str | None) -> "Motion":
    trend: Any = baseline and baseline.value
    try:
        return channel.corrected(baseline=trend, high_pass=_quantity(high_pass), low_pass=_quantity(low_pass))
    except InputError as error:
        raise error.at(channel.name) from None


def _as_json(channel: "Motion", periods: list[float], damping: float) -> dict[str, Any]:
    from coldframe.units import GRAVITY

    return {
        "name": channel.name,
        "source": channel.source,
        "direction": channel.direction,
        "dt": channel.dt,
        "points": len(channel.acceleration),
        "pga_g": channel.pga / GRAVITY,
        "pgv_mm_s": channel.pgv,
        "arias_intensity_mm_s": channel.arias_intensity,
        "significant_duration": channel.significant_duration,
        "spectrum": {
            "damping": damping,
            "periods": periods,
            "sa_g": (channel.spectrum(periods, damping) / GRAVITY).tolist(),
        },
        "notes": [vars(note) for note in channel.notes],
    }


def _print(channels: tuple["Motion", ...], periods: list[float], damping: float) -> None:
    from coldframe.results import Table
    from coldframe.units import ACCELERATION, TIME

    spectra = {"Period": (periods, TIME)} | {
        f"Channel {number}" if len(channels) > 1 else "Sa": (channel.spectrum(periods, damping), ACCELERATION)
        for number, channel in enumerate(channels, 1)
    }
    for channel in channels:
        say(channel.name + (f" ({channel.direction})" if channel.direction else ""))
        print_result(channel.describe((), damping), "si")
        for note in channel.notes:
            if note.kind != "warning":
                say(f"  {note.text}")
        say("")
    say(f"Pseudo-acceleration at {100 * damping:g} % damping")
    print_table(Table(spectra), "si")
