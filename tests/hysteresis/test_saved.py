"""Spring files, as each version wrote them and as editors save them again."""

import json
from pathlib import Path

import pytest

import coldframe as cf
from coldframe.hysteresis.saved import SpringFile

FIRST = Path(__file__).parents[1] / "stored" / "version-1" / "joint.spring.json"


def test_a_spring_of_version_1_opens_whole():
    written, spring = json.loads(FIRST.read_text()), cf.SavedSpring(file=FIRST)
    assert json.loads(SpringFile.read(FIRST).to_json()).items() >= written.items()
    assert spring.law().peak == pytest.approx((19.93126, 25967))
    described = spring.describe()
    assert [note["text"] for note in written["notes"]] == [note.text for note in described.notes][-3:]
    assert described.to_dict()["energy_history_error"] == written["errors"]["energy_history"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spring_saved_by_another_editor_opens(tmp_path, encoding):
    (tmp_path / "a.json").write_text(FIRST.read_text().replace("joint", "nœud"), encoding, newline="\r\n")
    assert SpringFile.read(tmp_path / "a.json") == SpringFile.read(FIRST).replace(source="fitted to nœud")


@pytest.mark.parametrize(("version", "cure"), [("2", "A newer coldframe"), ('"1"', "plain number")])
def test_another_version_is_refused(tmp_path, version, cure):
    (tmp_path / "a.json").write_text(FIRST.read_text().replace('spring": 1', f'spring": {version}'))
    with pytest.raises(cf.InputError, match=cure):
        SpringFile.read(tmp_path / "a.json")
