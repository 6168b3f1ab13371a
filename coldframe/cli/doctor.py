"""`coldframe doctor`."""

import typer

from coldframe.cli import console


def doctor() -> None:
    """Check the installation, and say how to mend it."""
    import platform

    from coldframe.engines.diagnosis import diagnose
    from coldframe.engines.workers import cores
    from coldframe.report.report import versions

    for name, version in versions().items():
        console.say(f"{name:12}{version}")
    console.say(f"{'machine':12}{platform.system()} {platform.machine()}, {cores()} cores\n")
    diagnosis = diagnose()
    console.say(diagnosis.finding)
    if not diagnosis.works:
        console.say(f"Fix: {diagnosis.fix}\nCalibration, sections and closed-form studies work without OpenSees.")
        raise typer.Exit(console.FAILED)
