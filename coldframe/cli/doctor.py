"""`coldframe doctor`."""

import typer

from coldframe.cli import console


def doctor() -> None:
    """Check the installation, and say how to mend it."""
    import platform

    from coldframe.engines.diagnosis import diagnose, try_kernel
    from coldframe.engines.workers import cores
    from coldframe.report.versions import versions

    for name, version in versions().items():
        console.say(f"{name:12}{version}")
    console.say(f"{'machine':12}{platform.system()} {platform.machine()}, {cores()} cores\n")
    kernels, opensees = try_kernel(), diagnose()
    for diagnosis in (kernels, opensees):
        console.say(diagnosis.finding if diagnosis.works else f"{diagnosis.finding}\nFix: {diagnosis.fix}")
    if kernels.works and not opensees.works:
        console.say("Calibration, sections, closed forms and the compiled engine work without OpenSees.")
    raise typer.Exit(0 if kernels.works and opensees.works else console.FAILED)
