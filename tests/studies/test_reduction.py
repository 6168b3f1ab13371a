import json
import shutil
import time
from pathlib import Path

import pytest

from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import ElasticPlastic
from coldframe.hysteresis.spring import Spring
from coldframe.studies.batch.store import Store
from coldframe.studies.cyclic import Cyclic
from coldframe.studies.procedures import reducing, reduction_cache
from coldframe.studies.reduction import Reduce, ReducedSpring, reduce
from coldframe.systems.building.building import Building
from coldframe.systems.frames.stud_frame import StudFrame
from coldframe.systems.walls.shear_wall import ShearWall

WALL = ShearWall(preset="singh-4", joint="pinned", fails_at="never")


@pytest.fixture(scope="module")
def computed():
    return reducing._computed(WALL, Cyclic(system=WALL).assemble(), None, "auto")


@pytest.fixture
def runs(computed, tmp_path, monkeypatch):
    """An empty cache, and a list of the systems that had to be cycled."""
    asked = []
    monkeypatch.setenv("COLDFRAME_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(reduction_cache, "_memory", {})
    monkeypatch.setattr(reducing, "_computed", lambda system, *_: asked.append(system) or computed)
    return asked


def test_a_known_spring_is_found_again_without_the_hold_down_s_share(runs):
    known, found = WALL.panel(Cyclic(system=WALL).request()).racking, Reduce(system=WALL).run()
    assert found.strength == pytest.approx(known.peak[1], rel=0.03)
    assert found.displacement_at_strength == pytest.approx(known.peak[0], rel=0.1)
    assert max(found.force_error, found.energy_error, found.peak_error) < 0.05
    assert any("Table 3" in note.text for note in found.notes)
    assert found.engine == "compiled"
    assert found.tcl_in_N_and_mm.startswith("uniaxialMaterial Pinching4")
    assert [text.get_text() for text in found.plot().get_legend().texts] == ["Detailed model", "Pinching4"]


def test_the_reduced_spring_returns_the_loops_and_the_chord_forces(runs):
    twin = WALL.replace(preset=None, spring=ReducedSpring(system=WALL), measures="racking")
    detailed, reduced = (Cyclic(system=wall, reference="30 mm").run() for wall in (WALL, twin))
    for key in ("peak_base_shear", "dissipated_energy", "chord_compression", "hold_down_tension"):
        assert reduced.values[key] == pytest.approx(detailed.values[key], rel=0.05)


def test_a_system_is_cycled_once_until_an_input_or_a_version_changes(runs, monkeypatch):
    first = reduce(WALL)
    reduction_cache._memory.clear()
    assert reduce(WALL.replace()).law == first.law
    assert len(runs) == 1
    reduce(WALL.replace(hold_down="50 kip/in"))
    monkeypatch.setattr(reduction_cache, "_software", lambda: ("later",))
    reduce(WALL)
    Reduce(system=WALL, engine="opensees").run()
    assert len(runs) == 4


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:200],
        lambda _: "[]",
        lambda text: json.dumps(json.loads(text) | {"format": 99}),
        lambda text: text.replace("1", "2"),
    ],
)
def test_a_damaged_cache_costs_only_time(runs, tmp_path, damage):
    first = reduce(WALL)
    (entry,) = tmp_path.rglob("*.json")
    entry.write_text(damage(entry.read_text()))
    reduction_cache._memory.clear()
    assert reduce(WALL).law == first.law
    assert len(runs) == 2


def test_a_cache_that_cannot_be_written_leaves_the_one_in_memory(runs, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    assert reduce(WALL).law == reduce(WALL).law
    assert len(runs) == 1


def test_an_elastic_system_is_refused():
    with pytest.raises(InputError, match="stays elastic"):
        reduce(StudFrame(length="600 mm", height="2 m", stud="362S162-54", joint="rigid"))


def test_a_file_counts_as_it_was_when_it_was_read(computed, tmp_path, monkeypatch):
    """The weak wall is reduced only after its file has become the strong one's."""
    monkeypatch.setenv("COLDFRAME_CACHE", str(tmp_path))
    monkeypatch.setattr(reducing, "_computed", lambda system, *_: computed | {"spring": saved(system.spring.saved)})

    def saved(spring):
        return spring.model_dump(mode="json")

    def wall(scale):
        (tmp_path / "spring.json").write_text(spring.scaled(scale, 1).to_json())
        return WALL.replace(preset=None, spring={"file": tmp_path / "spring.json"}, measures="racking")

    spring = reducing._unpacked(computed)[0]
    weak, strong = wall(1), wall(3)
    assert reduce(weak).law.peak[1] == pytest.approx(spring.law().peak[1])
    assert reduce(strong).law.peak[1] == pytest.approx(3 * spring.law().peak[1])


def test_a_user_s_class_that_is_edited_is_cycled_again(runs):
    def edited(strength):
        class Own(Spring):
            def law(self):
                return ElasticPlastic(1000.0, strength)

            def describe(self):
                return WALL.panel(Cyclic(system=WALL).request()).description

        return Building(storeys=[{"height": "3 m", "weight": "10 kN", "spring": Own()}])

    assert edited(1e4).fingerprint() == edited(2e4).fingerprint()
    for strength in (1e4, 2e4, 1e4):
        reduce(edited(strength))
    assert len(runs) == 2


def test_any_change_of_code_or_data_changes_the_key(tmp_path):
    (tmp_path / "__pycache__").mkdir()
    digests = []
    for name, text in [("a.py", "1"), ("b.csv", "1"), ("__pycache__/a.pyc", "1"), ("b.csv", "2"), ("a.py", "2")]:
        (tmp_path / name).write_text(text)
        digests.append(reduction_cache._code_and_data(tmp_path, time.time() + 60))
    assert (len(set(digests)), digests[1]) == (4, digests[2])
    assert reduction_cache._code_and_data(tmp_path, 0) != reduction_cache._code_and_data(tmp_path, 0)


def test_the_first_release_s_cache_opens_and_is_neither_trusted_nor_harmed(runs, tmp_path):
    cache = shutil.copytree(Path(__file__).parents[1] / "stored/version-1/cache", tmp_path / "cache")
    (old,) = cache.rglob("*.json")
    before = old.read_bytes()
    stored = reducing.described(reducing._unpacked(Store(cache / "reductions").get(old.stem)))
    assert stored.law.peak[1] == pytest.approx(reduce(WALL).law.peak[1], rel=0.05)
    assert (len(runs), old.read_bytes()) == (1, before)
