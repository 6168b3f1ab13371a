"""Exported scripts, run by Python and by the OpenSees program, against the analysis that coldframe runs."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import coldframe as cf
from coldframe.builders import commands
from coldframe.engines.opensees import run
from coldframe.studies.study import Study

ROOT = Path(__file__).parents[2]
PROGRAM = os.environ.get("COLDFRAME_OPENSEES") or shutil.which("OpenSees")
AWKWARD = 'coding: utf-16\n[exit 3] {$x \\\nimport os; os._exit(3) """'
SPRING = {"backbone": [["0.25 in", "20 kip"], ["0.9 in", "36 kip"], ["2.2 in", "45 kip"], ["5 in", "4 kip"]]}
STOREY = {"height": "9 ft", "weight": "36 kip", "spring": SPRING}
SHED = {"kind": "building", "storeys": [STOREY] * 2, "design": {"R": 6.5, "category": "Dmax"}}
FRAME = {
    "kind": "portal-frame", "span": "9 m", "eave_height": "3.5 m", "column": "2x800S250-68", "apex": "rigid",
    "eave": "2480 kN*m/rad", "loads": {"D": {"roof": "0.6 kN/m"}},
}  # fmt: skip
SHAKEN = {"kind": "time-history", "motion": "far-field/01a", "step": "0.01 s"}
STUDIES = {
    "modal": {"kind": "modal", "system": SHED},
    "static": {"kind": "static", "system": FRAME},
    "lateral-force": {"kind": "lateral-force", "system": SHED},
    "pushover": {"kind": "pushover", "system": SHED, "steps": 60},
    "cyclic": {"kind": "cyclic", "system": SHED, "reference": "1 in"},
    "modal damping": SHAKEN | {"system": SHED | {"damping": {"model": "modal"}}, "scale": 0.5},
    "modal damping by forces": SHAKEN | {"system": SHED | {"damping": {"model": "modal"}}, "scale": 0.4},
    "collapse": SHAKEN | {"system": SHED | {"damping": {"model": "rayleigh-initial"}}, "collapse_drift": 0.01},
}


def command(language):
    if language == "tcl" and not PROGRAM:
        pytest.skip("needs the OpenSees program, on the PATH or named by COLDFRAME_OPENSEES")
    return PROGRAM if language == "tcl" else sys.executable


def assert_repeats(study, language, folder, tolerance):
    program, analysis = command(language), study.analysis()
    script = study.to_tcl(AWKWARD) if language == "tcl" else study.to_python(AWKWARD)
    assert "import coldframe" not in script and "from coldframe" not in script
    (folder / "script").write_text(script)
    done = subprocess.run([program, "script"], cwd=folder, capture_output=True, text=True, timeout=900)
    lines, history = done.stdout.splitlines(), run(analysis)
    assert lines[-1:] == [f"# {history.outcome}"], done.stderr[-2000:]
    printed = np.loadtxt(lines, delimiter=",", skiprows=1, ndmin=2)
    expected = np.column_stack([history.time, *(history[signal] for signal in analysis.outputs.values())])
    if lines[0].startswith("eigenvalue"):  # a mode has no sign
        printed, expected = abs(printed), abs(expected)
    if history.recoveries and history.stage == "push" and language == "tcl":  # another build may leave a fold otherwise
        printed, expected = (rows[: history.time.argmax() + 1] for rows in (printed, expected))
    assert printed.shape == expected.shape and expected[:, 0].any()
    assert (abs(printed - expected).max(axis=0) <= tolerance * abs(expected).max(axis=0) + 1e-6).all()


@pytest.mark.parametrize("language", ["python", "tcl"])
@pytest.mark.parametrize("name", STUDIES)
def test_a_script_repeats_the_analysis(name, language, tmp_path, monkeypatch):
    if "by forces" in name:  # as in a large model
        monkeypatch.setattr(commands, "_DENSE_MODES_UP_TO", 0)
    assert_repeats(Study.model_validate(STUDIES[name]), language, tmp_path, 1e-7)


def test_warping_beams_are_refused_in_tcl_which_has_none():
    studies = cf.load(ROOT / "coldframe/project/templates/purlin.toml").studies.values()
    static = next(study for study in studies if study.kind == "static")
    assert "elasticBeamColumnWarping" in static.to_python()
    with pytest.raises(cf.InputError, match="Export it to Python"):
        static.to_tcl()


def test_every_kind_of_study_that_has_a_script_is_tried():
    ours = {kind: study for kind, study in Study.kinds().items() if study.__module__.startswith("coldframe.")}
    exported = {kind for kind, study in ours.items() if study.analysis is not Study.analysis}
    assert exported == {study["kind"] for study in STUDIES.values()}


@pytest.mark.soak
@pytest.mark.parametrize(
    "model",
    [*sorted(ROOT.glob("coldframe/project/templates/*.toml")), *sorted(ROOT.glob("examples/*.toml"))],
    ids=lambda path: path.stem,
)
def test_the_tcl_of_each_kind_of_system_repeats_the_analysis(model, tmp_path):
    for study in cf.load(model).studies.values():
        try:
            study.to_tcl()
        except cf.InputError:  # it is not one analysis, or has warping beams
            continue
        assert_repeats(study, "tcl", tmp_path, 1e-4)
