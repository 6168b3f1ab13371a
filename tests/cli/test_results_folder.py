"""What a results folder says after an interruption, a run of one study, another model, or another release."""

import json
import os
import shutil
import signal
from pathlib import Path

import pytest

from coldframe.engines.installed import opensees_version
from coldframe.engines.workers import Workers
from coldframe.project.model_file import load
from coldframe.results import Check, Result, Table, Unchecked
from coldframe.studies.batch.store import Store
from coldframe.studies.study import Study
from coldframe.units import FORCE

STORED = Path(__file__).parents[1] / "stored/version-1"
MODEL = """
[studies]
a = { kind = "stated", demand = 1000 }
b = { kind = "stated", demand = 2000 }
c = { kind = "stated", demand = 3000 }
"""
DURING = {}  # what happens while the study of a demand runs


class Stated(Study):
    """A study that costs nothing."""

    kind = "stated"
    demand: float
    capacity: float = 5000
    basis: str = "LRFD"
    gap: bool | None = None

    def perform(self, resources):
        DURING.get(self.demand, int)()
        numbers = {"demand": FORCE(self.demand), "capacity": FORCE(self.capacity)}
        check = Check(member="stud", limit_state="φPn", clause="E2", basis=self.basis, **numbers)
        anchors = Unchecked(member="anchors", limit_state="uplift", reason="Give Ω.", demand=FORCE(7e3), gap=self.gap)
        return Result(
            values={"marker": f"demand of {self.demand:g}"},
            curves={"curve": Table({"demand": [self.demand]})},
            checks=(check,),
            unchecked=() if self.gap is None else (anchors,),
        )


@pytest.fixture
def run(cli):
    def run(*options, model=MODEL, name="model.toml"):
        Path(name).write_text(model)
        return cli("run", name, "--out", "out", *options)

    return run


def results(folder="out"):
    return json.loads(Path(folder, "results.json").read_text())


def page(folder="out"):
    return Path(folder, "report.html").read_text("utf-8")


def studies_with_files(folder="out"):
    return sorted({path.name.partition("-")[0] for path in Path(folder).glob("*.csv")})


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(("number", "at", "left"), [(signal.SIGINT, 2000, "b, c"), (signal.SIGTERM, 1000, "a, b, c")])
@pytest.mark.parametrize("ran_before", [False, True])
def test_an_interrupted_run_says_so_and_which_studies_did_not_run(run, monkeypatch, number, at, left, ran_before):
    if ran_before:
        run()
    monkeypatch.setitem(DURING, at, lambda: signal.raise_signal(number))
    ran, stored = run(), results()
    assert ran.code == 128 + number
    assert (stored["passed"], stored["interrupted"], ", ".join(stored["not_run"])) == (False, True, left)
    assert all(f"The run was interrupted. Did not run: {left}." in text for text in (ran.out, page()))
    assert list(stored["studies"]) == studies_with_files() == (["a", "b", "c"] if ran_before else ["a"] * (at > 1000))


def test_a_run_of_one_study_keeps_the_others_whole(run):
    run()
    before = results()["studies"]
    for name in "ac":
        ran = run("--study", name, model=MODEL.replace("1000", "4000"))
    stored = results()
    assert list(stored["studies"]) == studies_with_files() == ["a", "b", "c"] and list(stored["kept"]) == ["a", "b"]
    assert stored["studies"]["b"] == before["b"] and stored["studies"]["a"]["marker"] == "demand of 4000"
    assert [f"demand of {demand}" in page() for demand in (1000, 2000, 3000, 4000)] == [False, True, True, True]
    assert "every check passes on LRFD" in ran.out and not list(Path("out").glob("earlier*"))


def test_a_kept_failure_fails_the_folder_but_not_the_command(run):
    run(model=(model := MODEL.replace("2000", "9000")))
    ran = run("--study", "a", "--json", model=model)
    assert (ran.code, list(ran.json[0]["studies"]), results()["passed"]) == (0, ["a"], False)
    assert "1 of 3 studies did not pass: b." in page()


@pytest.mark.parametrize(
    "changed", [MODEL.replace("2000", "2500"), MODEL.replace("b = ", "renamed = "), 'units = "us"' + MODEL]
)
def test_results_of_other_inputs_are_moved_away_and_not_lost(run, changed):
    run()
    before = results()
    ran, stored = run("--study", "a", model=changed), results()
    assert "b" not in stored["studies"] and list(stored["studies"]) == studies_with_files()
    assert "earlier-1" in ran.err and stored["verdict"].startswith("Did not run")
    assert results("out/earlier-1") == before and studies_with_files("out/earlier-1") == ["a", "b", "c"]


def test_another_model_with_the_same_title_and_studies_does_not_overwrite(run):
    run(model='title = "Shed"' + MODEL)
    run(model='title = "Shed"' + MODEL.replace("1000", "10"), name="other.toml")
    markers = [results(folder)["studies"]["a"]["marker"] for folder in ("out", "out/earlier-1")]
    assert markers == ["demand of 10", "demand of 1000"]


def test_a_crash_does_not_cost_the_answer_that_it_replaces(run, monkeypatch):
    run()
    monkeypatch.setitem(DURING, 2000, lambda: 1 / 0)
    assert [run().code, run().code] == [1, 1]
    assert [results(folder)["studies"]["b"]["outcome"] for folder in ("out", "out/earlier-1")] == [
        "crashed",
        "completed",
    ]
    assert not Path("out/earlier-2").exists()


def test_two_runs_at_once_both_land(run, monkeypatch):
    monkeypatch.setitem(DURING, 1000, lambda: load("model.toml").run("b").write("out"))
    run("--study", "a")
    assert list(results()["studies"]) == studies_with_files() == ["a", "b"]


@pytest.mark.parametrize("damaged", ["results.json", ".coldframe-studies.json"])
def test_a_damaged_folder_is_made_consistent_and_nothing_is_lost(run, damaged):
    run()
    Path("out", damaged).write_text('{"format": 1, "studies": {"b": {"pas')
    assert run("--study", "a").code == 0
    assert list(results()["studies"]) == studies_with_files()
    assert studies_with_files("out/earlier-1") == ["a", "b", "c"]


@pytest.mark.parametrize("gap", [False, True])
def test_the_basis_and_what_was_not_checked_stand_in_all_three_places(run, gap):
    model = f'studies.a = {{ kind = "stated", demand = 1, basis = "nominal", gap = {str(gap).lower()} }}'
    ran, stored = run(model=model), results()
    assert (ran.code, stored["passed"]) == (int(gap), not gap)
    assert [stored["studies"]["a"]["unchecked"][0][key] for key in ("member", "demand", "gap")] == ["anchors", 7, gap]
    for text in (ran.out, page()):
        assert all(words in text for words in (stored["verdict"], "anchors", "uplift", "7 kN", "Give Ω."))
    assert "no safety factor" in stored["verdict"] and "left unchecked in: a" in stored["verdict"]
    assert ("GAP IN THE LOAD PATH" in ran.out) == ("Gap in the load path" in page()) == gap


def test_a_check_with_no_capacity_shows_an_infinite_ratio_and_still_fails_when_kept(run):
    ran = run(model=(model := MODEL.replace("2000", "2000, capacity = 0")))
    assert ran.code == 1 and "∞" in ran.out and '"fail">∞<' in page()
    assert results()["studies"]["b"]["checks"][0]["ratio"] is None and ",inf," in Path("out/b-checks.csv").read_text()
    run("--study", "a", model=model)
    assert not results()["passed"]


@pytest.mark.slow
def test_a_study_is_merged_into_a_folder_of_version_1(cli):
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    before = results("results")
    for _ in range(2):
        ran = cli("run", "shed.toml", "--study", "modes", "--out", "results")
        stored = results("results")
        assert (ran.code, ran.err, list(stored["kept"])) == (0, "", ["push", "stripes"])
    assert all(stored["studies"][name] == before["studies"][name] for name in stored["kept"])
    assert before.keys() <= stored.keys() and before["studies"]["modes"].keys() <= stored["studies"]["modes"].keys()
    assert studies_with_files("results") == ["modes", "push", "stripes"]
    assert 'href="earlier-1/report.html"' in page("results") and page("results/earlier-1") == page(STORED / "results")
    assert not Path("results/earlier-2").exists()


def test_results_of_version_1_are_not_kept_for_other_inputs(cli):
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    Path("shed.toml").write_text(Path("shed.toml").read_text().replace("steps = 40", ""))
    cli("run", "shed.toml", "--study", "modes", "--out", "results")
    assert (list(results("results")["kept"]), results("results")["not_run"]) == (["stripes"], ["push"])


def test_a_store_of_version_1_is_found_and_still_true(tmp_path, monkeypatch):
    """If the analyses have changed, so must the engine's entry in `versions.STEPPING`."""
    shutil.copytree(STORED / "results/analyses", old := tmp_path / "old")
    assert all(Store(old).get(path.stem) for path in old.rglob("*.json"))
    study, then = load(STORED / "shed.toml").studies["stripes"], results(STORED / "results")["studies"]["stripes"]
    study = study.replace(engine="opensees")
    fresh = study.run(workers=1)
    assert fresh.collapse_shares == then["collapse_shares"]
    if opensees_version() != "3.7.1.2":
        pytest.skip("the store is of OpenSees 3.7.1.2")
    monkeypatch.setattr(Workers, "submit", lambda self, function, *a, submit=Workers.submit, **k: (
        pytest.fail("ran again") if function.__name__ == "attempt" else submit(self, function, *a, **k)
    ))  # fmt: skip
    stored = study.run(workers=1, store=old)
    assert fresh.to_frame("runs").round(5).equals(stored.to_frame("runs").round(5))
