"""Repeating in OpenSees the runs on which a compiled study's answer turns."""

from collections.abc import Sequence
from typing import NamedTuple

from coldframe.results import Note, Result, Table
from coldframe.studies.batch.chains import Chain
from coldframe.studies.collapse.cases import Case
from coldframe.studies.collapse.results import CollapseResult
from coldframe.studies.collapse.shaking import Shaking
from coldframe.studies.collapse.trial import Run
from coldframe.units import ACCELERATION

_CLOSE = 0.02  # of a peak drift: about what one rung of intensity changes


class Pair(NamedTuple):
    """One analysis by both engines."""

    record: str
    intensity: float
    compiled: Run
    opensees: Run

    @property
    def difference(self) -> float | None:
        """Of the peak drifts of a run that both completed. At a collapse they only say where each stopped."""
        if self.compiled.outcome == self.opensees.outcome == "completed":
            return abs(self.compiled.drift / self.opensees.drift - 1) if self.opensees.drift else self.compiled.drift
        return None

    @property
    def agrees(self) -> bool:
        return self.compiled.outcome == self.opensees.outcome and (self.difference or 0) <= _CLOSE


def repeated(shaking: Shaking, case: Case, halvings: int, intensity: float, run: Run) -> Chain[Pair]:
    return Pair(case.name, intensity, run, (yield from shaking.in_opensees(case, halvings)(intensity)))


def confirmation(pairs: Sequence[Pair]) -> Result:
    if not pairs:
        return Result()
    compared = [pair for pair in pairs if not pair.opensees.failed]
    differences = [pair.difference for pair in compared if pair.difference is not None]
    rows = [
        {
            "record": pair.record,
            "intensity": ACCELERATION(pair.intensity),
            "compiled": pair.compiled.outcome,
            "opensees": pair.opensees.outcome,
            "compiled_drift_ratio": pair.compiled.drift,
            "opensees_drift_ratio": pair.opensees.drift,
        }
        for pair in pairs
    ]
    return CollapseResult(
        confirmed=all(pair.agrees for pair in compared) if compared else None,
        confirmation_difference=max(differences, default=None),
        tables={"confirmation": Table.from_rows(rows)},
        notes=(_note(pairs, compared, differences),),
    )


def _note(pairs: Sequence[Pair], compared: Sequence[Pair], differences: Sequence[float]) -> Note:
    if not compared:
        cause = pairs[0].opensees.cause.rstrip(".")
        return Note(
            "warning", f"The compiled engine is not confirmed, since OpenSees finished none of its runs: {cause}."
        )
    if apart := [f"{pair.record} at {ACCELERATION(pair.intensity)}" for pair in compared if not pair.agrees]:
        return Note(
            "warning",
            f"OpenSees disagrees with the compiled engine on {len(apart)} of {len(compared)} deciding runs: "
            f"{'; '.join(apart)}. Near collapse, round-off can decide a run. Compare them in the table `confirmation`, "
            'and use engine = "opensees" if the margin is close.',
        )
    drifts = f", and peak drifts within {max(*differences, 1e-12):.0e} of their size" if differences else ""
    return Note("method", f"OpenSees repeated {len(compared)} of the deciding runs, with the same verdicts{drifts}.")
