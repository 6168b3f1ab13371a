"""Multiple-stripe analysis: every record at each of a few intensities."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field, field_validator

from coldframe.inputs import Acceleration, usual
from coldframe.results import Note, Outcome, Result, Table
from coldframe.studies.batch.chains import Runner
from coldframe.studies.collapse import drawings, fragility
from coldframe.studies.collapse.cases import Case, table_of
from coldframe.studies.collapse.confirmation import confirmation, repeated
from coldframe.studies.collapse.ida import ByIntensity
from coldframe.studies.collapse.results import StripesResult
from coldframe.studies.collapse.suite import UNCHECKED_STEP, Suite, stands, step_note
from coldframe.studies.collapse.traces import counted_median
from coldframe.studies.collapse.tracing import Rounds
from coldframe.studies.collapse.trial import Run
from coldframe.studies.procedures.outcomes import described
from coldframe.studies.study import Resources, Study
from coldframe.units import ACCELERATION, TIME, Quantity

MOST_STRIPES = 500

Intensity = Annotated[Acceleration, usual("0.01 g", "20 g")]
Every = list[tuple[Case, float, Run]]  # each record's runs in turn, with their intensities


class Stripes(Study, ByIntensity):
    """The share of records that cause collapse at given intensities, and the fragility that fits those shares.

    >>> import coldframe as cf
    >>> spring = {"backbone": [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5 in", "4 kip"]]}
    >>> office = cf.Building(storeys=[{"height": "9 ft", "weight": "70 kip", "spring": spring}])
    >>> pair = cf.RecordSet(motions=[["far-field/02a", "far-field/02b"]], field="far")
    >>> cf.Stripes(system=office, records=pair, intensities=["0.2 g", "8 g"]).run(workers=1).collapse_shares
    [0.0, 1.0]
    """

    kind = "stripes"
    parallel = True
    run = StripesResult.returned_by(Study.run)

    intensities: Annotated[tuple[Intensity, ...], Field(min_length=1, max_length=MOST_STRIPES)]
    """The spectral accelerations to run, such as ["0.5 g", "1 g", "1.5 g", "2 g"]."""

    @field_validator("intensities")
    @classmethod
    def _rising(cls, intensities: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(intensities)))

    @property
    def title(self) -> str:
        return "Multiple-stripe analysis"

    def perform(self, resources: Resources) -> Result:
        suite = self.suite()
        with Runner(resources, len(suite.cases)) as runner:
            rounds = Rounds(runner, resources, len(self.intensities))
            tried = [self._at_step(rounds, suite, 0)]
            while suite.is_exhaustive and not _is_settled(suite, tried):
                tried.append(self._at_step(rounds, suite, len(tried)))
            every = tried[halvings := max(len(tried) - 2, 0)]
            deciding = _deciding(every) if suite.shaking.compiled else []
            (pairs,) = rounds.run(
                [[repeated(suite.shaking, case, halvings, level, run) for case, level, run in deciding]]
            )
        rounds.finish()
        found = self._result(suite, every) | _failures(every) | suite.summary((run for _, _, run in every), halvings)
        return found | _step_check(suite, tried) | confirmation(pairs) | described(suite.assembly)

    def _at_step(self, rounds: Rounds, suite: Suite, halvings: int) -> Every:
        (found,) = rounds.run([[suite.shaking.runs(case, halvings, self.intensities, False) for case in suite.cases]])
        by_case = zip(suite.cases, found, strict=True)
        return [(case, level, run) for case, runs in by_case for level, run in zip(self.intensities, runs, strict=True)]

    def _result(self, suite: Suite, every: Every) -> Result:
        runs, fitted, count = table_of(every), _fitted(every), len(self.intensities)
        rows = [_stripe(level, [run for _, _, run in every[n::count]]) for n, level in enumerate(self.intensities)]
        stripes = Table.from_rows(rows)
        shares = np.array(stripes["share_collapsed"])
        return StripesResult(
            collapse_shares=shares.tolist(),
            **fragility.values(fitted),
            period=TIME(suite.period),
            curves={"runs": runs},
            tables={"stripes": stripes},
            figures={
                "Collapse fragility": drawings.FragilityCurve(stripes["intensity"], shares, fitted, suite.period),
                "Peak drifts": partial(drawings.stripes, runs, self.collapse_drift, suite.period),
            },
            notes=(fragility.note(fitted),),
        )


def _median(every: Every) -> Quantity | None:
    return ACCELERATION(fitted.median) if (fitted := _fitted(every)) else None


def _is_settled(suite: Suite, tried: Sequence[Every]) -> bool:
    """Without a fragility at both steps there is nothing to refine."""
    medians = [_median(every) for every in tried[-2:]]
    return len(tried) > 1 and (not all(medians) or stands(*medians) or not suite.may_halve(len(tried) - 2))


def _step_check(suite: Suite, tried: Sequence[Every]) -> Result:
    if len(tried) == 1:
        return StripesResult(time_step_change=None, notes=(UNCHECKED_STEP,))
    flipped = sum(a.collapsed != b.collapsed for (_, _, a), (_, _, b) in zip(*tried[-2:], strict=True))
    notes = [Note("method", f"Half the time step changes the verdict of {flipped} of the {len(tried[0])} runs.")]
    *_, coarse, fine = medians = list(map(_median, tried))
    if not (coarse and fine):
        return StripesResult(time_step_change=None, notes=tuple(notes))
    notes.append(step_note("The fitted median", suite.step, medians))
    return StripesResult(time_step_change=fine / coarse - 1, notes=tuple(notes))


def _deciding(every: Every) -> Every:
    """The lowest collapse, and the survivor that came nearest to it."""
    fell = sorted((each for each in every if each[2].collapsed), key=lambda each: each[1])
    stood = sorted((each for each in every if each[2].outcome == Outcome.COMPLETED), key=lambda each: -each[2].drift)
    return [*fell[:1], *stood[:1]]


def _fitted(every: Every) -> fragility.Fragility | None:
    return _fit([(level, run.collapsed) for _, level, run in every if not run.failed])


def _stripe(level: float, runs: Sequence[Run]) -> dict[str, Any]:
    drifts = [math.inf if run.collapsed else run.drift for run in runs if not run.failed]
    collapsed, median = drifts.count(math.inf), counted_median(drifts or [math.inf])
    return {
        "intensity": ACCELERATION(level),
        "collapsed": collapsed,
        "survived": len(drifts) - collapsed,
        "failed": len(runs) - len(drifts),
        "share_collapsed": collapsed / len(drifts) if drifts else math.nan,
        "median_drift_ratio": median if math.isfinite(median) else None,
    }


def _fit(verdicts: Sequence[tuple[float, bool]]) -> fragility.Fragility | None:
    survived = [0 if collapsed else level for level, collapsed in verdicts]
    return fragility.fit(survived, [level if collapsed else math.inf for level, collapsed in verdicts])


def _failures(every: Every) -> Result:
    """The fitted median with every failed run taken as a collapse, and with none."""
    failures = Counter(run.outcome for _, _, run in every if run.failed)
    if not failures:
        return Result()
    fits = (
        _fit([(level, run.collapsed or (run.failed and taken)) for _, level, run in every]) for taken in (True, False)
    )
    bounds = [ACCELERATION(fit.median) if fit else None for fit in fits]
    text = f"{failures.total()} of the analyses failed, and are left out of the shares and the fit."
    if all(bounds):
        text += f" The fitted median would be {bounds[0]} if they were collapses, and {bounds[1]} if they were not."
    outcome = Outcome(failures.most_common(1)[0][0])
    return StripesResult(outcome=outcome, fitted_median_bounds=bounds, notes=(Note("warning", text),))
