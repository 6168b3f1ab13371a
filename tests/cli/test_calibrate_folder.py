"""The folder of springs, when tests share a name."""

import csv
from pathlib import Path

import pytest

from coldframe.cli import calibrate
from coldframe.project.demo import synthetic_test


@pytest.fixture
def fit(cli, monkeypatch):
    monkeypatch.setattr(calibrate, "_sheet", lambda _: b"a picture")
    lines = synthetic_test().splitlines()[1:]

    def fit(path, every, *options):
        Path(path).parent.mkdir(exist_ok=True)
        Path(path).write_text("\n".join([lines[0], *lines[1::every]]))
        ran = cli("calibrate", path, "--method", "torabian", *options)
        assert ran.code == 0, ran.err
        return ran.err, {file.name: file.read_text() for file in Path("springs").glob("*.spring.json")}

    return fit


def test_another_test_of_the_same_name_is_kept_and_the_same_test_is_replaced(fit):
    _, first = fit("a/wall.csv", 3)
    said, both = fit("b/wall.csv", 4)
    assert both.keys() == {"wall.spring.json", "wall-2.spring.json"} and first.items() < both.items()
    assert "wall-2.spring.json" in said
    _, again = fit("moved/wall.csv", 4, "--force-scale", "2")
    assert again.keys() == both.keys() and first.items() < again.items() != both.items()
    with Path("springs/summary.csv").open(encoding="utf-8-sig") as summary:
        rows = [(Path(row["file"]).parent.name, row["spring"]) for row in csv.DictReader(summary)]
    assert rows == [("a", "wall.spring.json"), ("moved", "wall-2.spring.json")]


def test_forces_may_come_from_a_second_file(cli):
    files = Path(__file__).parents[1] / "cases/files"
    pair = ("calibrate", files / "recorder_disp.out", "--force-file", files / "recorder_reaction.out")
    ran = cli(*pair, "--units", "mm,kN", "--json")
    assert (ran.code, ran.json[0]["units"]) == (0, ["mm", "kN"]) and "undetermined" in ran.json[0]
    assert "--force-file goes with one" in cli(*pair, files / "recorder_disp.out").err
