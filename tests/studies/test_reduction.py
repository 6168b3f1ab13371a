import json

import pytest

from coldframe.errors import InputError
from coldframe.studies.cyclic import Cyclic
from coldframe.studies.procedures import reducing
from coldframe.studies.reduction import Reduce, ReducedSpring, reduce
from coldframe.systems.walls.shear_wall import ShearWall
from coldframe.systems.walls.stud_frame import StudFrame

WALL = ShearWall(preset="singh-4", joint="pinned", fails_at="never")


@pytest.fixture(scope="module")
def computed():
    return reducing._computed(WALL, None)


@pytest.fixture
def runs(computed, tmp_path, monkeypatch):
    """An empty cache, and a list of the systems that had to be cycled."""
    asked = []
    monkeypatch.setenv("COLDFRAME_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(reducing, "_memory", {})
    monkeypatch.setattr(reducing, "_computed", lambda system, _: asked.append(system) or computed)
    return asked


def test_a_known_spring_is_found_again_without_the_hold_down_s_share(runs):
    known, found = WALL.panel(Cyclic(system=WALL).request()).racking, Reduce(system=WALL).run()
    assert found.strength == pytest.approx(known.peak[1], rel=0.03)
    assert found.displacement_at_strength == pytest.approx(known.peak[0], rel=0.1)
    assert max(found.force_error, found.energy_error, found.peak_error) < 0.05
    assert any("Table 3" in note.text for note in found.notes)
    assert found.tcl_in_N_and_mm.startswith("uniaxialMaterial Pinching4")
    assert [text.get_text() for text in found.plot().get_legend().texts] == ["Detailed model", "Pinching4"]


def test_the_reduced_spring_returns_the_loops_and_the_chord_forces(runs):
    twin = WALL.replace(preset=None, spring=ReducedSpring(system=WALL), measures="racking")
    detailed, reduced = (Cyclic(system=wall, reference="30 mm").run() for wall in (WALL, twin))
    for key in ("peak_base_shear", "dissipated_energy", "chord_compression", "hold_down_tension"):
        assert reduced.values[key] == pytest.approx(detailed.values[key], rel=0.05)


def test_a_system_is_cycled_once_until_an_input_or_a_version_changes(runs, monkeypatch):
    first = reduce(WALL)
    reducing._memory.clear()
    assert reduce(WALL.replace()).law == first.law
    assert len(runs) == 1
    reduce(WALL.replace(hold_down="50 kip/in"))
    monkeypatch.setattr(reducing, "_versions", lambda: ("later",))
    reduce(WALL)
    assert len(runs) == 3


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
    reducing._memory.clear()
    assert reduce(WALL).law == first.law
    assert len(runs) == 2


def test_a_cache_that_cannot_be_written_leaves_the_one_in_memory(runs, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    assert reduce(WALL).law == reduce(WALL).law
    assert len(runs) == 1


def test_an_elastic_system_is_refused():
    with pytest.raises(InputError, match="stays elastic"):
        reduce(StudFrame(length="600 mm", height="2 m", stud="362S162-54", joint="rigid"))
