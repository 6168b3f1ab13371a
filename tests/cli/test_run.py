import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from coldframe.builders.elements import Beam
from coldframe.builders.model import Model
from coldframe.project.starters import template_kinds
from coldframe.systems.system import Assembly, Axis, System

MODEL = """
units = "us"
[springs.first]
backbone = [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5.0 in", "4 kip"]]
r_disp = 0.3
r_force = 0.1
u_force = -0.05

[systems.shed]
kind = "building"
p_delta = false
storeys = [{ height = "9 ft", weight = "36 kip", spring = "first" }]

[studies.push]
kind = "pushover"
system = "shed"
"""


@dataclass(frozen=True, eq=False, kw_only=True)
class UncheckedBeam(Beam):
    def __post_init__(self):
        pass


class Crasher(System):
    """A user's own system, whose beam of no length ends the OpenSees process."""

    kind = "crasher"

    def assemble(self, request):
        model = Model()
        base, top = model.node("base", 0, 0), model.node("top", 0, 0)
        model.fix(base)
        model.add(UncheckedBeam(name="beam", nodes=(base, top), E=1, A=1, Iz=1))
        return Assembly(model=model, axes={"x": Axis(control=top, height=1, drifts={}, pattern={(top, "x"): 1})})


def written(text):
    Path("model.toml").write_text(text)
    return "model.toml"


def test_json_is_one_line_and_equals_the_results_file(cli):
    ran = cli("run", written(MODEL), "--json", "--out", "out")
    (printed,) = ran.json
    assert ran.code == 0
    assert printed["studies"]["push"]["peak_base_shear"] == pytest.approx(45, rel=0.01)
    assert printed["studies"] == json.loads(Path("out/results.json").read_text())["studies"]
    assert printed["inputs"]["systems.shed"]["damping.ratio"] == "0.02"


def test_a_crash_is_reported_and_the_other_studies_are_written(cli):
    ran = cli("run", written('studies.bad = { kind = "pushover", system = { kind = "crasher" } }\n' + MODEL))
    studies = json.loads(Path("model-results/results.json").read_text())["studies"]
    assert ran.code == 1
    assert {name: study["outcome"] for name, study in studies.items()} == {"bad": "crashed", "push": "completed"}
    assert "crashed" in Path("model-results/report.html").read_text("utf-8")


def test_input_that_proves_bad_during_a_study_costs_that_study(cli):
    ran = cli("run", written(MODEL + '[studies.across]\nkind = "pushover"\nsystem = "shed"\ndirection = "y"\n'))
    assert ran.code == 2
    assert "model.toml: studies.across: this system is not modelled in direction y. Use x." in ran.err
    assert Path("model-results/push-pushover.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("run", "absent.toml"), "absent.toml"),
        (("run", "model.toml", "--study", "psuh"), "Did you mean 'push'?"),
        (("run", "model.toml", "--out", "model.toml"), "output folder"),
        (("export", "model.toml", "--study", "pull"), "no study 'pull'"),
        (("new", "bridge"), "Choose from"),
    ],
)
def test_bad_input_exits_with_two_and_no_traceback(cli, arguments, message):
    written(MODEL)
    ran = cli(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err and "Traceback" not in ran.err


def test_export_and_new_print_to_standard_output(cli):
    assert "uniaxialMaterial Pinching4" in cli("export", written(MODEL), "--study", "push", "--to", "TCL").out
    assert cli("new").out.split() == template_kinds()
    assert 'kind = "deck-diaphragm"' in cli("new", "Deck").out


def test_help_imports_nothing_heavy():
    code = "import sys, coldframe.cli; print({'numpy', 'pydantic', 'pint', 'numba', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_doctor(cli):
    ran = cli("doctor")
    assert ran.code == 0 and "solved a test model" in ran.out and "compiled kernel followed" in ran.out


def test_doctor_explains_a_broken_opensees_and_closed_forms_still_work(tmp_path):
    (tmp_path / "openseespy").mkdir()
    (tmp_path / "openseespy/__init__.py").write_text(
        "try:\n    raise ImportError('libblas.so.3: cannot open shared object file')\n"
        "except ImportError:\n    raise RuntimeError('Failed to import openseespy on Linux.')\n"
    )

    def command(*arguments):
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])}
        line = [sys.executable, "-m", "coldframe", *arguments]
        return subprocess.run(line, capture_output=True, text=True, env=environment, cwd=tmp_path)

    doctor = command("doctor")
    assert doctor.returncode == 1 and "libblas.so.3" in doctor.stdout and "Fix: " in doctor.stdout
    assert command("section", "600S162-54").returncode == 0
    (tmp_path / "model.toml").write_text(MODEL + 'engine = "opensees"')
    run = command("run", "model.toml")
    assert run.returncode == 1 and "coldframe doctor" in run.stderr and "Traceback" not in run.stderr
