"""Whole studies on an oscillator, whose answers follow from response spectra and closed forms."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from coldframe.capacity.member import MemberStrength
from coldframe.capacity.sections.section import Section
from coldframe.engines.choice import choosing
from coldframe.engines.workers import WorkerLost
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.report.report import Report
from coldframe.results import Unchecked
from coldframe.studies.collapse.group import PerformanceGroup
from coldframe.studies.collapse.ida import IDA
from coldframe.studies.collapse.p695 import P695
from coldframe.studies.collapse.search import Trace
from coldframe.studies.collapse.stripes import Stripes
from coldframe.studies.collapse.traces import Traces
from coldframe.studies.collapse.trial import Run
from coldframe.studies.time_history import TimeHistory
from coldframe.systems.building.building import Building
from coldframe.systems.system import Station
from coldframe.units import FORCE, GRAVITY, KSI

GOOD = {"design": "good", "tests": "good", "model": "good"}
DESIGN = {"design_category": "Dmax", "period": "0.4 s", "design_base_shear": "15 kN", "quality": GOOD}
STRENGTH = 30e3


def just_above(found, exact):
    """The ladder's 2 %, and 1.5 % either way for stepping at a fiftieth of the period."""
    return np.all((np.array(found) > 0.985 * np.array(exact)) & (np.array(found) < 1.035 * np.array(exact)))


@pytest.fixture(scope="module")
def stud():
    return MemberStrength(section=Section.named("600S162-54"), length=1200.0, fy=50 * KSI)


@pytest.fixture(scope="module")
def yielding(oscillator, two_pairs):
    system = oscillator.make(ElasticPlastic(oscillator.stiffness, STRENGTH))
    return P695(system=system, records=two_pairs, collapse_drift=0.03, **DESIGN)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("analyses")


@pytest.fixture(scope="module")
def evaluated(yielding, store):
    return yielding.run(workers=1, store=store)


def test_an_elastic_oscillator_collapses_where_its_spectrum_says(oscillator, two_pairs):
    result = IDA(system=oscillator.make(), records=two_pairs, collapse_drift=0.02).run(workers=1)
    limit = 0.02 * oscillator.height * oscillator.stiffness / oscillator.mass
    own = np.array([c.factor * c.motion.spectrum(oscillator.period) for c in two_pairs.components])
    exact = limit * np.exp(np.log(own).mean()) / own
    assert just_above(result.collapse_intensities, exact)
    assert result.s_ct == sorted(result.collapse_intensities)[1] == result.percentile_50[-1]
    assert result.percentile_50[40] == pytest.approx(result.s_ct / 2, rel=0.03)
    assert result.ended_by == {"storey drift": 4}
    assert sum(result.outcomes.values()) == result.analyses == len(result.curves["runs"])


@pytest.mark.parametrize("lever", [None, 40.0], ids=["one force", "interaction"])
def test_a_member_at_its_strength_ends_a_record(oscillator, two_pairs, stud, lever):
    def stations(force):
        moment = force * lever if lever else None
        return [Station(member="chord", strength=stud, axial=force * 0.5 + 2000.0, moment_x=moment)]

    study = IDA(system=oscillator.make(stations=stations), records=two_pairs, scaling="record")
    result = study.run(workers=1)
    Pn, Mn = stud.compression.available, stud.bending("x").available
    exact = (1 - 2000 / Pn) / (0.5 / Pn + (lever or 0) / Mn) / oscillator.mass
    for component, found in zip(two_pairs.components, result.tables["records"]["scale_at_collapse"], strict=True):
        # Only one sense of the force compresses the chord, so a plain history says how large that sense gets.
        history = TimeHistory(system=study.system, motion=component.name, step="0.01 s", free_vibration="0 s").run()
        peak = history.displacement.max() * oscillator.stiffness / oscillator.mass
        assert just_above(found * peak, exact)
    ((cause, count),) = result.ended_by.items()
    assert (cause.startswith("chord: "), "bending" in cause, count) == (True, bool(lever), 4)


def test_a_member_that_fails_under_gravity_is_refused(oscillator, two_pairs, stud):
    system = oscillator.make(stations=lambda f: [Station(member="chord", strength=stud, axial=f * 100)], gravity=2e3)
    for study in (IDA(system=system, records=two_pairs), P695(system=system, records=two_pairs, **DESIGN)):
        with pytest.raises(InputError, match=r"gravity alone reaches a limit \(chord"):
            study.run(workers=1)


def test_stripes_count_the_records_beyond_the_limit(oscillator, two_pairs):
    limit = 0.02 * oscillator.height * oscillator.stiffness / oscillator.mass / GRAVITY
    levels = [f"{limit * share} g" for share in (1.03, 0.5, 0.97)]
    study = Stripes(system=oscillator.make(), records=two_pairs, scaling="record", intensities=levels)
    result = study.replace(collapse_drift=0.02).run(workers=1)
    assert result.collapse_shares == [0, 0, 1]
    assert result.tables["stripes"]["median_drift_ratio"][0] == pytest.approx(0.01, rel=0.015)
    assert result.fitted_median is None
    Report({"stripes": result}).to_html()


def test_the_margin_follows_from_closed_forms(oscillator, evaluated):
    ductility = 0.03 * oscillator.height / (STRENGTH / oscillator.stiffness)  # the model's period is the longer
    assert (evaluated.overstrength, evaluated.ductility) == pytest.approx((2, ductility), rel=1e-3)
    assert evaluated.s_mt.to("g") == pytest.approx(1.5)
    assert evaluated.ssf == pytest.approx(math.exp(0.14 * (ductility - 1) ** 0.42 * 0.9), rel=1e-3)
    assert evaluated.acmr == pytest.approx(evaluated.ssf * evaluated.s_ct / evaluated.s_mt)
    assert evaluated.passed == evaluated.accepted == (evaluated.acmr >= 1.556)
    assert json.loads(json.dumps(pickle.loads(pickle.dumps(evaluated)).to_dict()))["s_mt"] == pytest.approx(1.5)


def test_a_listed_run_is_repeated_by_a_time_history(yielding, evaluated):
    runs = evaluated.curves["runs"]
    row = runs["outcome"].index("collapsed") - 1
    assert evaluated.time_step == 0.01
    study = TimeHistory(
        system=yielding.system, motion=runs["record"][row], scale=runs["scale"][row], step="0.01 s", engine="opensees"
    )
    assert study.run().peak_drift_ratios[0] == pytest.approx(runs["peak_drift_ratio"][row], rel=1e-6)


def test_the_number_of_workers_changes_nothing(yielding, evaluated):
    reports = []
    assert yielding.run(workers=2, progress=lambda *told: reports.append(told)).to_dict() == evaluated.to_dict()
    assert reports == sorted(reports) and reports[-1][0] == reports[-1][1]


def first_job(study, intensity=GRAVITY):
    with choosing(study.engine):
        suite = study.suite()
        return next(suite.shaking.runs(suite.cases[0], 0, [intensity]))


@pytest.mark.parametrize("engine", ["auto", "opensees"])
def test_whatever_changes_a_run_changes_its_key(oscillator, two_pairs, stud, engine):
    def system(strength=stud, law=None, **forces):
        forces = {"axial": 1.0, **forces}
        return oscillator.make(
            law, stations=lambda f: [Station(member="a", strength=strength, **{k: f * v for k, v in forces.items()})]
        )

    study, longer = IDA(system=system(), records=two_pairs, period="0.5 s", engine=engine), replace(stud, length=1300.0)
    changes = [
        {"system": system(law=Elastic(oscillator.stiffness * 1.0001))},
        {"system": system(longer)},
        {"system": system(moment_x=9.0)},
        {"system": system(longer, moment_x=9.0)},
        {"records": two_pairs.replace(motions=two_pairs.motions[::-1])},
        {"collapse_drift": 0.09},
        {"member_collapse": False},
        {"step": "0.005 s"},
        {"engine": {"auto": "opensees", "opensees": "auto"}[engine]},
    ]
    keys = [first_job(study.replace(**change)).inputs for change in changes]
    keys += [first_job(study).inputs, first_job(study, 1.02 * GRAVITY).inputs]
    assert len(set(keys)) == len(keys)
    assert first_job(study.replace(system=system(replace(stud)), timeout="1 min")).inputs == keys[-2]


def test_no_run_ends_early_once_past_its_peak_strength(oscillator, two_pairs):
    def safe_drift(law):
        return first_job(IDA(system=oscillator.make(law), records=two_pairs)).arguments[0].safe_drift

    points = [20e3, 12, 26e3, 30, 30e3, 60, 5e3, 200]
    softening = Pinching4.from_opensees([*points, *(-p for p in points), *[0.3, 0.1, 0] * 2, *[0] * 15, 10, "energy"])
    assert safe_drift(softening) == pytest.approx(60 / oscillator.height, rel=0.01)
    assert safe_drift(None) == 0.10 / 2


def test_failed_runs_are_retried_once(oscillator, two_pairs):
    suite = IDA(system=oscillator.make(), records=two_pairs).suite()

    def after(*answers):
        chain = suite.shaking.in_opensees(suite.cases[0])(GRAVITY)
        parts = [next(chain).arguments[2]]
        with pytest.raises(StopIteration) as end:
            for answer in answers:
                parts.append((chain.throw if isinstance(answer, Exception) else chain.send)(answer).arguments[2])
        return parts, end.value.value.outcome

    stuck = {"outcome": "not-converged"}
    assert after(stuck, {"outcome": "completed"}) == ([1, 4], "completed")
    assert after(stuck, stuck) == ([1, 4], "not-converged")
    assert after(WorkerLost("ended"), WorkerLost("ended")) == ([1, 1], "crashed")
    assert after(WorkerLost("slow", timed_out=True)) == ([1], "timed-out")


def test_no_archetype_is_accepted_on_the_strength_of_failed_runs(yielding):
    evaluation = yielding.prepared()
    stood, fell = Run(outcome="completed", drift=0.01), Run(outcome="collapsed", drift=0.03, cause="drift")
    clean = Trace({59: stood, 60: fell}, 0.03)
    doubtful = Trace({9: stood, 10: Run(outcome="not-converged"), 59: stood, 60: fell}, 0.03)
    harmless = evaluation.result(Traces(evaluation.suite, [doubtful, clean, clean, clean]))
    assert (harmless.passed, harmless.outcomes["not-converged"]) == (True, 1)
    result = evaluation.result(Traces(evaluation.suite, [doubtful, doubtful, clean, clean]))
    assert [bound.to("g") for bound in result.s_ct_bounds] == pytest.approx([1.02**10, 1.02**60])
    assert (result.outcome, result.accepted, result.acmr > result.acmr_20) == ("not-converged", False, True)
    lost = evaluation.result(Traces(evaluation.suite, [Trace({0: Run(outcome="crashed")}, 0.03)] * 4))
    assert (lost.outcome, lost.s_ct, "acmr" in lost.values) == ("crashed", None, False)
    Report({"lost": lost}).to_html()


def test_three_dimensions_take_each_pair_twice_and_earn_their_factor(oscillator, yielding, evaluated):
    system = oscillator.make(ElasticPlastic(oscillator.stiffness, STRENGTH), directions=("x", "y"))
    result = yielding.replace(system=system).run(workers=1)
    planar = np.reshape(evaluated.collapse_intensities, (2, 2))
    # The two directions are uncoupled, so the stronger component of a pair decides both of its orientations.
    assert result.collapse_intensities == pytest.approx(np.repeat(planar.min(axis=1), 2))
    assert result.cmr == pytest.approx(1.2 * result.s_ct / result.s_mt)
    assert result.ended_by == {"storey drift in x": 2, "storey drift in y": 2}


def test_a_group_is_judged_by_its_mean_and_by_each_archetype(yielding, evaluated, store):
    archetypes = {"a": yielding.system, "b": {"system": yielding.system, "design_base_shear": FORCE(STRENGTH / 5)}}
    group = PerformanceGroup(archetypes=archetypes, records=yielding.records, collapse_drift=0.03, R=1.5, **DESIGN)
    stored = sorted(store.rglob("*.json"))
    result = group.run(workers=1, store=store)
    assert sorted(store.rglob("*.json")) == stored
    assert result.tables["archetypes"]["Ω"] == pytest.approx([2, 5])
    assert (result.mean_acmr, result.omega_0) == pytest.approx((evaluated.acmr, 2.25))
    assert [(check.member, round(check.demand, 2)) for check in result.checks] == [
        ("group", 1.96),
        ("a", 1.56),
        ("b", 1.56),
    ]
    assert "at least three archetypes" in Report({"group": result}).to_html()


def test_what_the_system_does_not_say_is_asked_for(oscillator):
    with pytest.raises(InputError, match=r'archetype 1: .*design_category = "Dmax", design_base_shear'):
        PerformanceGroup(archetypes=[oscillator.make()], period="0.3 s", quality=GOOD).run()
    with pytest.raises(InputError, match="Did you mean 'superior'"):
        P695(system=oscillator.make(), quality=GOOD | {"model": "superb"})


@pytest.mark.parametrize(("given", "period"), [({}, 1.4 * 0.02 * 30**0.75), ({"period": "0.3 s"}, 0.3)])
def test_a_building_designed_for_a_site_at_ta_is_evaluated_at_cu_ta(given, period):
    spring = {"backbone": [["1 in", "28 kip"], ["3 in", "48 kip"], ["8 in", "60 kip"], ["16 in", "12 kip"]]}
    design = {"R": 6.5, "sds": "1 g", "sd1": "0.6 g"} | given
    building = Building(storeys=[{"height": "30 ft", "weight": "70 kip", "spring": spring}], design=design)
    assert P695(system=building, design_category="Dmax", quality=GOOD).prepared().suite.period == pytest.approx(period)


def test_a_gap_in_the_load_path_fails_a_good_margin_and_its_group(yielding, evaluated, monkeypatch):
    gap, own = Unchecked(member="beam", limit_state="bending", reason="None is given.", gap=True), type(yielding.system)
    assert [(part.member, part.gap) for part in evaluated.unchecked] == [("connections and anchorage", False)]
    monkeypatch.setattr(own, "assemble", lambda *given, made=own.assemble: replace(made(*given), gaps=(gap,)))
    group = PerformanceGroup(archetypes={"a": yielding.system}, records=yielding.records, collapse_drift=0.2, **DESIGN)
    result = group.run(workers=1)
    assert (result.accepted, result.passed, result.parts["a"].passed) == (True, False, False)
    assert "a: beam" in result.verdict


@pytest.mark.filterwarnings("ignore::coldframe.errors.ColdframeWarning")
def test_an_r_beyond_the_codes_table_is_what_p695_is_for(two_pairs):
    wall = {"kind": "shear-wall", "length": "8 ft", "height": "9 ft", "chord": "2x600S250-97", "stud": "600S162-54"}
    wall |= {"sheathing": {"material": "osb", "edge_spacing": "6 in"}, "hold_down": "100 kip/in"}
    storey = {"height": "9 ft", "weight": "3 kip", "walls": [{"wall": wall}]}
    building = Building(storeys=[storey], design={"R": 9, "category": "Dmax"})
    result = P695(system=building, records=two_pairs, collapse_drift=0.04, quality=GOOD).run(workers=1)
    assert result.passed and len(result.checks) == 1
    assert any("12.2-1" in note.text for note in result.notes if note.kind == "warning")
