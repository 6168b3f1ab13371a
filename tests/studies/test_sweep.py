import math
import os
import subprocess
import sys

import numpy as np
import pytest

from coldframe.errors import InputError
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.hysteresis.saved import SpringFile
from coldframe.inputs import Length
from coldframe.project.model_file import load
from coldframe.report.pictures import picture
from coldframe.results import Check, Note, Outcome, Result, Unchecked
from coldframe.studies.capacity import Capacity
from coldframe.studies.study import Study
from coldframe.studies.sweep import Sweep
from coldframe.units import AREA, INCH

MODEL = """
units = "us"
[sections.thin]
designation = "8ZS2.25x059"
fy = "55 ksi"
[sections.strong]
designation = "8ZS2.25x059"
fy = "70 ksi"
[systems.roof]
kind = "purlin"
section = "thin"
span = "22 ft"
spacing = "5 ft"
diaphragm_stiffness = "400 lbf/in"
braces = ["8 ft", "14 ft"]
[studies.strength]
kind = "capacity"
system = "roof"
method = "compatibility"
[studies.service]
kind = "static"
system = "roof"
load = "50 plf"
[studies.sweep]
kind = "sweep"
"""


SEVERAL = {"input": None, "values": None}


class Rectangle(Study):
    """It takes no `kind`, so that no other test meets it."""

    parallel = True

    sides: tuple[Length, Length] = ("1 in", "2 in")
    extras: dict[str, float] = {"a": 1.0}  # noqa: RUF012

    def perform(self, resources):
        width, height = self.sides
        if height > 100 * INCH:
            raise ZeroDivisionError("too tall")
        values = {
            "area": AREA(width * height),
            "sides": list(self.sides),
            "workers": resources.workers,
            "pid": os.getpid(),
        }
        check = Check(member="plate", limit_state="height", clause="", demand=height, capacity=4 * INCH)
        notes = (Note("assumption", "It is flat."), *[Note("warning", "It is tall.")] * (height > 4 * INCH))
        return Result(values=values | self.extras, checks=(check,), notes=notes)


def project(tmp_path, sweep):
    (path := tmp_path / "model.toml").write_text(MODEL + sweep)
    return load(path)


def test_each_row_is_the_study_at_that_value_and_a_bad_one_costs_only_its_row():
    told = []
    sweep = Sweep(study=Rectangle(), input="sides[2]", values=["5 in", "-1 in", "200 in", "76.2 mm"], outputs=["area"])
    result = sweep.run(workers=3, progress=lambda *count: told.append(count))
    table = result.to_frame(units="us")
    assert list(table["outcome"]) == ["completed", "refused", "crashed", "completed"]
    assert list(table["area (in²)"]) == pytest.approx([5, math.nan, math.nan, 3], nan_ok=True)
    assert list(table["sides_2 (in)"][[0, 3]]) == pytest.approx([5, 3])
    assert table["workers"][0] == 3
    assert told[-1] == (4, 4)
    assert result.to_dict("us")["area"] == pytest.approx([5, None, None, 3])
    assert [check.passed for check in result.checks] == [False, True, False]
    notes = "\n".join(note.text for note in result.notes)
    assert "With sides[2] = 5 in: It is tall." in notes
    assert "-1 in: " in notes
    assert "too tall" in notes
    assert list(result.plot(units="us").lines[0].get_xydata().ravel()) == pytest.approx([3, 3, 5, 5])


def test_several_inputs_run_as_a_grid_or_in_step():
    sweep = Sweep(study=Rectangle(), inputs={"sides[1]": ["3 in", "1 in"], "sides[2]": ["2 in", "5 in"]})
    result = sweep.run()
    table = result.to_frame(units="us")
    assert table[["sides[1] (in)", "sides[2] (in)", "area (in²)"]].to_numpy() == pytest.approx(
        np.array([[3, 2, 6], [3, 5, 15], [1, 2, 2], [1, 5, 5]])
    )
    assert list(table["passed"]) == [True, False, True, False]
    assert result.checks[1].when == "sides[1] = 3 in, sides[2] = 5 in"
    lines = {line.get_label(): list(line.get_ydata().round(9)) for line in result.plot(units="us").lines}
    assert lines == {"sides[2] 2 in": [2, 6], "sides[2] 5 in": [5, 15]}
    assert sweep.replace(combine="in-step").run().to_dict("us")["area"] == pytest.approx([6, 5])


def test_a_part_is_replaced_before_a_value_within_it_is():
    inputs = {"extras.b": np.array([2, 3]), "extras": [{"b": 0.0, "c": 5.0}]}
    result = Sweep(study=Rectangle(), inputs=inputs, outputs=["b", "c"]).run()
    assert (result.b, result.c) == ([2, 3], [5, 5])


def test_a_model_file_gives_several_inputs_with_or_without_quotes(tmp_path):
    inputs = 'inputs = { system.section = ["thin", "strong"], "system.section.fu" = ["80 ksi", "90 ksi"] }'
    variants = project(tmp_path, f'study = "strength"\n{inputs}').studies["sweep"].variants
    steels = [(round(each.system.section.fy.to("ksi")), round(each.system.section.fu.to("ksi"))) for each in variants]
    assert steels == [(55, 80), (55, 90), (70, 80), (70, 90)]


def test_a_saved_fit_is_varied_and_keeps_its_other_parameters(tmp_path):
    points = [(2.0, 10.0), (10.0, 18.0), (30.0, 22.0), (60.0, 5.0)]
    law = Pinching4(backbone=points, r_disp=0.4, r_force=0.2, u_force=-0.1)
    (path := tmp_path / "fit.json").write_text(
        SpringFile(source="a test", units=("mm", "kN"), pinching4=law.to_opensees(), fails_at=70).to_json()
    )
    study = Capacity(system={"kind": "connection", "connection": {"file": path, "force_scale": 2}})
    inputs = {"system.connection.r_disp": [0.3, 0.5], "system.connection.backbone[3][2]": ["50 kN"]}
    for variant, r_disp in zip(Sweep(study=study, inputs=inputs).variants, [0.3, 0.5], strict=True):
        varied = variant.system.connection.law()
        assert varied.pinching_ratios == pytest.approx({"r_disp": r_disp, "r_force": 0.2, "u_force": -0.1})
        assert np.ravel(varied.backbone_points[0]) == pytest.approx([2, 20e3, 10, 36e3, 30, 50e3, 60, 10e3])
        assert varied.removal_limits == pytest.approx((-70, 70))


def test_a_sweep_s_engine_is_that_of_its_runs():
    sweep = Sweep(study=Rectangle(), input="sides[1]", values=["1 in"], engine="opensees")
    assert [variant.engine for variant in sweep.variants] == ["opensees"]
    assert sweep.run().engine == "closed-form"


class Anchored(Rectangle):
    gap: bool = False

    def perform(self, resources):
        part = Unchecked(member="anchors", limit_state="shear", reason="None are given.", gap=self.gap)
        return super().perform(resources) | Result(unchecked=(part,))


def test_the_verdict_and_the_unchecked_parts_are_those_of_the_runs():
    whole = Sweep(study=Anchored(), input="sides[1]", values=["1 in", "2 in"]).run()
    assert whole.passed
    assert whole.verdict == f"in every run, {Anchored().run().verdict}"
    assert [part.member for part in whole.unchecked] == ["anchors"]
    broken = Sweep(study=Anchored(), input="gap", values=[False, True]).run()
    assert not broken.passed
    assert broken.verdict.startswith(f"in 1 of 2 runs, {Anchored(gap=True).run().verdict}")
    assert any(part.gap for part in broken.unchecked)


def test_a_class_that_cannot_be_sent_runs_in_place():
    class Serial(Rectangle):
        parallel = False

    result = Sweep(study=Serial(), input="extras.a", values=[1, 2.5], outputs=["a", "pid"]).run(workers=1)
    assert result.passed
    assert (result.a, result.pid) == ([1, 2.5], [os.getpid()] * 2)
    assert [note.text for note in result.notes] == ["It is flat."]


def test_a_misspelt_output_warns_and_loses_nothing():
    result = Sweep(study=Rectangle(), input="sides.1", values=["1 in"], outputs=["aera"]).run()
    assert "Did you mean 'area'?" in result.notes[0].text
    assert result.area == pytest.approx([2 * INCH**2])


def test_a_sweep_with_no_result_ends_as_its_rows_did():
    result = Sweep(study=Rectangle(), input="sides[2]", values=["200 in"]).run()
    assert (result.outcome, result.figures) == (Outcome.CRASHED, {})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"input": "sids[1]"}, "Did you mean 'sides'"),
        ({"input": "sides[0]"}, "counted from 1"),
        ({"input": "sides[3]"}, "has 2 entries"),
        ({"input": "sides[1].real"}, "inside a single value"),
        ({"input": "."}, "unknown key"),
        ({"values": [1, 2]}, "no value suits.*no unit"),
        ({"values": []}, "at least 1"),
        ({"values": ["1 in"] * 1001}, "at most 1000"),
        ({"values": None}, "give `input` and `values`"),
        ({"inputs": {"sides[2]": ["1 in"]}}, "or else a table"),
        ({**SEVERAL, "inputs": {"sides[1]": ["1 in"], "sides.1": ["2 in"]}}, "the same"),
        ({**SEVERAL, "inputs": {"sides[1]": ["1 in"] * 40, "sides[2]": ["1 in"] * 40}}, "1,600 runs"),
        ({**SEVERAL, "inputs": {"sides[1]": ["1 in"], "sides[2]": ["1 in"] * 2}, "combine": "in step"}, "have 1, 2"),
        ({"study": Sweep(study=Rectangle(), input="sides[1]", values=["1 in"])}, "cannot repeat a sweep"),
    ],
)
def test_a_sweep_that_cannot_work_is_refused_before_it_runs(changes, cause):
    with pytest.raises(InputError, match=cause):
        Sweep(**{"study": Rectangle(), "input": "sides[1]", "values": ["1 in"]} | changes)


def test_a_key_of_the_system_is_pointed_to(tmp_path):
    with pytest.raises(InputError, match=r"studies.sweep: .*Did you mean 'system.pitch'"):
        project(tmp_path, 'study = "strength"\ninput = "pitch"\nvalues = ["1:12"]')


@pytest.mark.slow
def test_names_in_a_model_file_can_be_swept_on_workers(tmp_path):
    model = project(tmp_path, 'study = "strength"\ninput = "system.section"\nvalues = ["strong", "thin", "800S250-68"]')
    result, roof = model.result("sweep", workers=1), model.systems["roof"]
    strong = Capacity(system=roof.replace(section=model.entries["sections.strong"]), method="compatibility").run()
    assert result.failure_load[:2] == [strong.failure_load, model.result("strength").failure_load]
    assert result.outcomes == {"completed": 2, "refused": 1}
    assert picture(next(iter(result.figures.values())), "us", "png")


@pytest.mark.slow
def test_opensees_runs_in_the_workers_and_a_slow_value_times_out(tmp_path):
    model = project(tmp_path, 'study = "service"\ninput = "system.braces[2]"\nvalues = ["14 ft", "30 ft", "16 ft"]')
    result = model.result("sweep", workers=2)
    assert result.curves["all_values"]["brace_torque"][0] == pytest.approx(model.result("service").brace_torque)
    assert result.outcomes == {"completed": 2, "refused": 1}
    hurried = model.studies["sweep"].replace(timeout="0.05 s", values=["14 ft"]).run()
    assert hurried.outcome is Outcome.TIMED_OUT


SCRIPT = """
from coldframe.results import Result
from coldframe.studies.study import Study
from coldframe.studies.sweep import Sweep

class Square(Study):
    side: float = 1.0

    def perform(self, resources):
        return Result(values={"area": self.side**2})

print(Sweep(study=Square(), input="side", values=[2, 3]).run(workers=1).area)
"""


@pytest.mark.slow
def test_a_class_in_the_users_own_script_can_be_swept(tmp_path):
    (script := tmp_path / "mine.py").write_text(SCRIPT)
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout == "[4.0, 9.0]\n"
