"""Results are typed: for mypy, for editors, and at run time."""

import inspect
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import coldframe as cf

SCRIPT = Path(__file__).with_name("user_script.py")
OURS = {kind: study for kind, study in cf.Study.kinds().items() if study.__module__.startswith("coldframe.")}


@pytest.mark.slow
def test_strict_mypy_accepts_each_study_s_values_and_refuses_a_misspelt_one():
    assert [study for study in OURS.values() if f"cf.{study.__name__}(" not in SCRIPT.read_text("utf-8")] == []
    # From the root, so that it finds the cache that `make lint` leaves.
    done = subprocess.run([sys.executable, "-m", "mypy", SCRIPT], cwd=SCRIPT.parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("study", OURS.values(), ids=OURS)
def test_each_study_s_run_is_annotated_with_a_class_of_its_own(study):
    returned = typing.get_type_hints(study.run)["return"]
    assert issubclass(returned, cf.Result)
    assert returned is not cf.Result
    assert inspect.signature(study.run).return_annotation is returned
    assert {"workers", "scheduler", "store", "progress"} <= inspect.signature(study.run).parameters.keys()
