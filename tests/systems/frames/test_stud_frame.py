import pytest

from coldframe.capacity.s100.dsm import E
from coldframe.connections.joints import Joint
from coldframe.errors import AnalysisError, InputError
from coldframe.studies.capacity import Capacity
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static
from coldframe.studies.time_history import TimeHistory
from coldframe.systems.building.building import Building
from coldframe.systems.frames.stud_frame import StudFrame

JOINT = Joint(stiffness="20 kN*m/rad", strength="0.2 kN*m")
FRAME = StudFrame(length="1 m", height="2 m", stud_spacing="1 m", stud="362S162-54", joint=JOINT)


def test_one_bay_sways_by_the_paper_s_equation():
    EI, load = E * FRAME.stud.properties.Iy, 50.0  # on each stud
    flexibility = 1 / 20e6 + 1000 / (6 * EI)
    sway = load * 2000**3 / (12 * EI) + 2 * 1000 * (load * 1000) * flexibility
    for method, tolerance in (("single-column", 1e-6), ("opensees", 2e-3)):
        found = Static(system=FRAME, load="100 N", method=method).run()
        assert found.drift_ratios == pytest.approx([sway / 2000], rel=tolerance)


def test_the_frame_s_strength_is_its_joint_mechanism():
    frame = FRAME.replace(stud_spacing="0.5 m", noggins=["0.6 m"])
    mechanism = (3 + 4 + 3) * 0.2e6 / 2000
    assert Capacity(system=frame).run().joint_mechanism_shear == pytest.approx(mechanism)
    push = Pushover(system=frame, steps=120).run()
    assert (push.outcome, push.peak_base_shear) == ("completed", pytest.approx(mechanism, rel=5e-3))


def test_members_weaker_than_their_joints_fail():
    frame = FRAME.replace(joint=JOINT.replace(strength="1.5 kN*m"))
    assert not Capacity(system=frame).run().passed
    failed = {check.member for check in Pushover(system=frame, steps=60).run().checks if not check.passed}
    assert failed == {"stud 1", "stud 2", "top track", "bottom track"}


def failed(result):
    return {check.member: check.ratio for check in result.checks if not check.passed}


@pytest.mark.parametrize("method", StudFrame.methods)
@pytest.mark.parametrize(("basis", "load"), [("LRFD", 480), ("ASD", 300), ("nominal", -480)])
def test_a_load_beyond_the_joints_strength_fails_them(method, basis, load):
    found = Static(system=FRAME, load=f"{load} N", method=method, basis=basis).run()
    assert failed(found) == pytest.approx({"bottom track joints": 1.2, "top track joints": 1.2}, rel=1e-3)


@pytest.mark.parametrize("method", StudFrame.methods)
def test_weak_tracks_fail_by_either_method(method):
    frame = FRAME.replace(stud="2x362S162-54", track="362T125-33", joint=JOINT.replace(strength="1 kN*m"))
    assert failed(Static(system=frame, load="600 N", method=method).run()).keys() == {"top track", "bottom track"}


def test_the_anchors_are_listed_with_the_reactions_of_a_free_body():
    found = Static(system=FRAME.replace(gravity="0.1 kN/m"), load="200 N").run()
    demands = {(part.member, part.limit_state): part.demand for part in found.unchecked}
    overturning = (200 * 2000 + 100 * found.largest_displacement) / 1000
    assert demands["anchors", "uplift"] == pytest.approx(overturning - 50, rel=1e-3)
    assert demands["foundation", "bearing"] == pytest.approx(overturning + 50, rel=1e-3)
    assert demands["top track", "bending between studs"] == pytest.approx(0.1 * 1000**2 / 8)


@pytest.mark.parametrize(("basis", "shear"), [("LRFD", 400), ("ASD", 250)])
def test_the_available_shear_brings_the_joints_to_their_strength(basis, shear):
    assert Capacity(system=FRAME, basis=basis).run().available_shear == pytest.approx(shear, rel=1e-3)


def test_screws_carry_a_stud_s_gravity_load_as_well_as_its_moment():
    screw = {"size": "5 mm", "plies": "1 mm", "fu": "400 MPa", "stiffness": "500 kN/mm"}
    frame = FRAME.replace(joint={"screw": screw, "positions": [("0 mm", "0 mm"), ("60 mm", "0 mm")]}, gravity="8 kN/m")
    for study in (
        Static(system=frame, method="opensees", basis="LRFD"),
        Pushover(system=frame, basis="LRFD", steps=30),
    ):
        ratio = failed(study.run())["top track joints"]
        assert ratio == pytest.approx(4000 / 2 / (0.5 * 4.2 * 5**0.5 * 400), rel=1e-3)


def test_a_frame_that_its_gravity_load_topples_never_passes():
    frame = FRAME.replace(gravity="40 kN/m")
    assert failed(Capacity(system=frame).run()).keys() == {"frame"}
    for method in StudFrame.methods:
        assert Static(system=frame, load="1 N", method=method).run().outcome == "collapsed"


@pytest.mark.slow
def test_a_frame_has_the_same_ratios_alone_and_in_a_building(tmp_path):
    (tmp_path / "pulse.txt").write_text("0\n" + "0.45\n" * 60)
    pulse = {"file": tmp_path / "pulse.txt", "dt": "0.01 s", "units": "g"}
    screw = {"size": "5 mm", "plies": "1 mm", "fu": "400 MPa"}
    frame = FRAME.replace(joint={"screw": screw, "positions": [("0 mm", "0 mm"), ("60 mm", "0 mm")]})
    storey = {"height": "2 m", "weight": "1 kN", "walls": [{"wall": frame, "count": 1}]}
    building = Building(storeys=[storey], p_delta=False)
    alone, within = (Static(system=system, load="250 N", basis="LRFD").run() for system in (frame, building))
    assert failed(alone).keys() == {"top track joints", "bottom track joints"}
    assert {part.rpartition(", ")[2]: r for part, r in failed(within).items()} == pytest.approx(failed(alone), rel=1e-3)
    pushed = Pushover(system=building, displacement="400 mm", steps=40).run()
    assert pushed.passed and "design moment" in {part.limit_state for part in pushed.unchecked}
    shaken = TimeHistory(system=building, motion=pulse, free_vibration="0 s", collapse_drift=1).run()
    assert any(part.endswith("top track joints") for part in failed(shaken))


def test_without_opensees_the_single_column_stands_and_the_parts_are_listed(monkeypatch):
    def missing(analysis):
        raise AnalysisError("OpenSeesPy cannot be imported.")

    monkeypatch.setattr("coldframe.systems.frames.stud_frame_model.run", missing)
    found = Capacity(system=FRAME).run()
    assert found.joint_mechanism_shear == pytest.approx(400)
    assert found.verdict == "completed, with nothing checked; not checked: frame (members and joints)"


def test_a_mechanism_is_refused():
    with pytest.raises(InputError, match="mechanism"):
        FRAME.replace(joint="pinned")
    with pytest.raises(InputError, match="between the tracks"):
        FRAME.replace(noggins=["3 m"])
