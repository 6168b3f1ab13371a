"""The scan of every rung, the check of the time step, and the confirmation in OpenSees."""

import math

import pytest

from coldframe.engines.workers import WorkerLost, Workers
from coldframe.hysteresis.laws.basic import ElasticPlastic
from coldframe.studies.collapse import compiled_trial, suite
from coldframe.studies.collapse.confirmation import Pair, confirmation
from coldframe.studies.collapse.ida import IDA
from coldframe.studies.collapse.scan import scan
from coldframe.studies.collapse.search import HIGHEST, MOST_FAILURES, intensity, rung_of
from coldframe.studies.collapse.stripes import Stripes
from coldframe.studies.collapse.trial import Run

STOOD, FELL = Run(outcome="completed", drift=0.001), Run(outcome="collapsed", drift=0.04)


def scanned(ending):
    def climb(levels):
        runs = [ending(rung_of(level)) for level in levels]
        yield from ()
        return runs[: next((n + 1 for n, run in enumerate(runs) if run is not STOOD), None)]

    with pytest.raises(StopIteration) as end:
        next(scan(climb, -20, 0.04))
    return end.value.value


@pytest.mark.parametrize("islands", [(), (59,), (12,), (-9,), (0, -60)])
def test_a_collapse_on_one_rung_between_mild_runs_is_found(islands):
    trace = scanned(lambda rung: FELL if rung >= 61 or rung in islands else STOOD)
    assert trace.collapse == min((61, *islands))
    assert set(range(trace.collapse - 70, trace.collapse)) <= trace.runs.keys()
    assert intensity(-70) / intensity(0) == pytest.approx(1 / 4, rel=1e-3)


def test_a_scan_ends_without_a_collapse_and_gives_up_on_failures():
    assert scanned(lambda rung: STOOD).survived == intensity(HIGHEST)
    assert len(scanned(lambda rung: Run(outcome="crashed")).runs) == MOST_FAILURES


@pytest.fixture
def elastic(oscillator, two_pairs):
    return IDA(system=oscillator.make(), records=two_pairs, collapse_drift=0.02)


def warnings_of(result):
    return " ".join(note.text for note in result.notes if note.kind == "warning")


def test_a_step_that_is_too_long_is_halved_until_the_spectrum_is_met(elastic, oscillator, two_pairs, monkeypatch):
    monkeypatch.setattr(suite, "STEP_RANGE", (0.08, 0.08))
    result = elastic.replace(scaling="record").run(workers=1)
    exact = 0.02 * oscillator.height * (2 * math.pi / oscillator.period) ** 2
    assert result.time_step == 0.08 / 2 ** (len(result.s_ct_by_step) - 2) < 0.08
    assert result.s_ct == result.s_ct_by_step[-2] == pytest.approx(exact, rel=0.04)
    assert abs(result.time_step_change) < 0.0201


@pytest.mark.filterwarnings("ignore::coldframe.errors.ColdframeWarning")
def test_a_given_step_is_kept_and_its_error_is_told(elastic):
    result = elastic.replace(scaling="record", step="0.08 s").run(workers=1)
    assert result.time_step == 0.08 and abs(result.time_step_change) > 0.03
    assert "has not settled" in warnings_of(result)


def test_the_engines_find_the_same_collapses_and_keep_their_own_stored_runs(oscillator, two_pairs, tmp_path):
    system = oscillator.make(ElasticPlastic(oscillator.stiffness, 30e3))
    study = IDA(system=system, records=two_pairs, collapse_drift=0.03)
    ours = study.run(workers=1, store=tmp_path)
    stored = set(tmp_path.rglob("*.json"))
    theirs = study.replace(engine="opensees").run(workers=1, store=tmp_path)
    assert (ours.engine, ours.confirmed, theirs.engine, theirs.time_step_change) == ("compiled", True, "opensees", None)
    assert ours.collapse_intensities == theirs.collapse_intensities
    assert len(set(tmp_path.rglob("*.json")) - stored) == theirs.analyses


def test_a_fault_in_the_compiled_engine_is_caught_by_opensees(elastic, monkeypatch):
    def wrong(criteria, peaks, judged=compiled_trial._judged):
        return (run := judged(criteria, peaks)) | {"drift": 0.9 * run["drift"]}

    monkeypatch.setattr(compiled_trial, "_judged", wrong)
    result = elastic.run(workers=1)
    assert (result.confirmed, result.confirmation_difference) == (False, pytest.approx(0.1))
    assert "OpenSees disagrees" in warnings_of(result)
    assert confirmation([Pair("a", 1.0, FELL, STOOD)]).confirmed is False


def test_without_opensees_a_study_is_done_but_not_confirmed(elastic, monkeypatch):
    def absent(self, *_, submit=Workers.submit, **__):
        return submit(self, exec, f"raise {WorkerLost.__name__}('no OpenSees')", {WorkerLost.__name__: WorkerLost})

    monkeypatch.setattr(Workers, "submit", absent)
    result = elastic.run(workers=1)
    assert (result.outcome, result.confirmed) == ("completed", None)
    assert "not confirmed" in warnings_of(result)


@pytest.mark.parametrize(("engine", "outcome"), [("auto", "completed"), ("compiled", "not-converged")])
def test_a_run_that_does_not_converge_goes_to_opensees(oscillator, two_pairs, monkeypatch, engine, outcome):
    monkeypatch.setattr(compiled_trial, "_judged", lambda *_: {"outcome": "not-converged"})
    study = Stripes(system=oscillator.make(), records=two_pairs, intensities=["0.1 g"], engine=engine, exhaustive=False)
    assert study.run(workers=1).outcomes[outcome] == 4


def test_a_run_that_is_out_of_time_is_not_stored(oscillator, two_pairs, tmp_path, monkeypatch):
    monkeypatch.setattr("coldframe.engines.compiled.peaks._PIECE", 1000)
    study = Stripes(system=oscillator.make(), records=two_pairs, intensities=["0.1 g", "0.2 g"], timeout="1e-9 s")
    assert study.run(workers=1, store=tmp_path).outcomes["timed-out"] == 8
    assert not list(tmp_path.rglob("*.json"))
