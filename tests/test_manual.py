"""The manual's code, the examples and the templates all run."""

import importlib.util
import json
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import get_type_hints

import jsonschema
import pytest

from coldframe.project.model_file import load
from coldframe.project.schema import schema
from coldframe.results import Result
from coldframe.systems.values import CapacityValues, SystemValues

ROOT = Path(__file__).parents[1]
INTERFACE = ROOT / "tests/interface"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODELS = sorted([*(ROOT / "examples").glob("*.toml"), *(ROOT / "coldframe/project/templates").glob("*.toml")])
# Edits of the models themselves: one study was renamed, and the other's working moved into the check that it now makes.
NO_LONGER_ASKED = ("templates-purlin: service", "templates-deck-diaphragm: strength-calculation.csv")

pytestmark = pytest.mark.filterwarnings("error::coldframe.errors.ColdframeWarning")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def named(path):
    return f"{path.parent.name}/{path.name}"


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=named)
def test_python_in_the_manual_runs_as_a_plain_script(page, tmp_path):
    script = tmp_path / "manual.py"
    script.write_text("\n".join(blocks(page, "python")), "utf-8")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")], ids=named)
def test_model_files_in_the_manual_are_valid(page, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for block in blocks(page, "toml"):
        (tmp_path / "model.toml").write_text(block, "utf-8")
        assert load(tmp_path / "model.toml").entries


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_links_in_the_manual_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("model", MODELS, ids=named)
def test_examples_and_templates_are_valid_by_the_published_schema(model):
    assert load(model).studies
    published = json.loads((ROOT / "docs/coldframe.schema.json").read_text("utf-8"))
    jsonschema.validate(tomllib.loads(model.read_text("utf-8")), published)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS, ids=named)
def test_examples_and_templates_run(model, cli):
    ran = cli("run", model, "--json", "--out", "out")
    assert ran.code in (0, 1), ran.err
    assert {study["outcome"] for study in ran.json[0]["studies"].values()} == {"completed"}, ran.err
    assert Path("out/report.html").stat().st_size > 5000
    assert undeclared(model, ran.json[0]) == []
    assert lost_keys(f"{model.parent.name}-{model.stem}", Path("out")) == []


def undeclared(model, results):
    """The values that neither the study's class nor a system's declares. A sweep's are named by its user."""
    found = []
    for name, study in load(model).studies.items():
        classes = get_type_hints(study.run)["return"], CapacityValues if study.kind == "capacity" else SystemValues
        known = {key for each in classes for key, declared in each.declarations().items() if not declared.is_column}
        extra = results["studies"][name].keys() - known - Result().to_dict().keys() - {"parts"}
        found += [f"{name}.{key}" for key in extra if study.kind != "sweep"]
    return found


def lost_keys(name, folder):
    """The keys and columns that a release gave for this model, and that are now missing."""
    promised = {line for path in INTERFACE.glob("*.txt") for line in path.read_text("utf-8").splitlines()}
    given = set(runpy.run_path(INTERFACE / "promises.py")["result_keys"](name, folder))
    lost = (line.removeprefix("result of ") for line in promised - given)
    return sorted(line for line in lost if line.startswith(f"{name}: ") and not line.startswith(NO_LONGER_ASKED))


def test_the_generated_reference_is_current():
    spec = importlib.util.spec_from_file_location("reference_page", ROOT / "scripts/reference_page.py")
    spec.loader.exec_module(script := importlib.util.module_from_spec(spec))
    assert (ROOT / "docs/reference.md").read_text("utf-8") == script.page(), "run `make docs`"
    assert json.loads((ROOT / "docs/coldframe.schema.json").read_text("utf-8")) == json.loads(json.dumps(schema()))
