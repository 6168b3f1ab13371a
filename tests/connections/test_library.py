import numpy as np
import pytest

from coldframe.connections.library import LibrarySpring, entries, search
from coldframe.errors import InputError
from coldframe.hysteresis.laws import passivity
from coldframe.hysteresis.laws.pinching4 import Pinching4
from coldframe.hysteresis.spring import Spring


def test_a_model_names_a_spring_in_any_case_and_gets_its_credit():
    spring = Spring.model_validate("TAO/o254-08")
    assert spring.law() == LibrarySpring(library="O254-08").law()
    assert any("CC BY 4.0" in note.text for note in spring.describe().notes)
    assert spring.replace(force_scale=4).law().stiffness == pytest.approx(4 * spring.law().stiffness)


def test_a_mistyped_name_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'tao/O254-08'"):
        LibrarySpring(library="O254-8")


def test_a_search_takes_materials_thicknesses_and_screws(cli):
    assert [entry.name for entry in search("OSB", "54 mil", "#8")] == ["tao/O254-08"]
    assert [row["name"] for row in cli("library", "osb", "54", "#8", "--json").json] == ["tao/O254-08"]
    assert "uniaxialMaterial Pinching4" in cli("library", "O254-08").out
    assert cli("library", "granite").code == 2


def test_no_spring_creates_energy_under_other_histories_than_those_of_its_fit():
    rng = np.random.default_rng(11)
    shapes = [np.convolve(rng.normal(size=6000), np.hanning(40), "same") * np.hanning(6000) for _ in range(30)]
    for entry in entries().values():
        row = Pinching4.from_opensees(entry.spring.pinching4).row
        histories = [shape * row[5] * rng.uniform(0.05, 1.5) / np.abs(shape).max() for shape in shapes]
        assert passivity.created(row[np.newaxis], histories).max() <= 0.01, entry.name


def test_every_backbone_rises_from_point_1_and_only_softens_up_to_point_3():
    for entry in entries().values():
        rise, run = np.diff(np.reshape(entry.spring.pinching4[:8], (4, 2)), axis=0, prepend=0).T
        first, second, third, _ = rise / run
        assert first >= second > max(third, 0), entry.name


def test_every_series_is_there(data):
    series = {f"tao/{path.stem.removeprefix('Tao_2016_')[:-3]}" for path in data.glob("cyclic*/Tao_2016_*.json")}
    assert set(entries()) == series
