import pytest

from coldframe.studies.pushover import Pushover
from coldframe.systems.building.building import Building
from coldframe.systems.frames.stud_frame import StudFrame


@pytest.fixture
def stud_frame():
    joint = {"kind": "joint", "stiffness": "20 kN*m/rad", "strength": "0.1 kN*m", "shape": 3}
    return StudFrame(length="4 ft", height="8 ft", stud="362S162-54", joint=joint)


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [
        ("shear_wall", 0.005),
        ("strap_wall", 0.005),
        # These two stand in a building as fitted springs.
        pytest.param("stud_frame", 0.05, marks=pytest.mark.slow),
        pytest.param("fastener_wall", 0.05, marks=pytest.mark.slow),
    ],
)
def test_a_wall_is_as_strong_in_a_building_and_its_chords_as_loaded(name, tolerance, request):
    wall = request.getfixturevalue(name)
    wall = wall if name == "stud_frame" else wall.replace(joint="pinned")
    storey = {"height": "8 ft", "weight": "1 kN", "walls": [wall]}
    alone, housed = (
        Pushover(system=system, displacement="100 mm", steps=200).run()
        for system in (wall, Building(storeys=[storey], p_delta=False))
    )
    assert housed.peak_base_shear == pytest.approx(alone.peak_base_shear, rel=tolerance)
    assert housed.stiffness == pytest.approx(alone.stiffness, rel=3 * tolerance)
    chord = max(check.demand for check in housed.checks if check.limit_state.startswith("compression"))
    assert chord == pytest.approx(2 * alone.peak_base_shear, rel=tolerance)
