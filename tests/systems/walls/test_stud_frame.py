import pytest

from coldframe.capacity.s100.dsm import E
from coldframe.connections.joints import Joint
from coldframe.errors import InputError
from coldframe.studies.capacity import Capacity
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static
from coldframe.systems.walls.stud_frame import StudFrame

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


def test_a_load_beyond_the_strength_and_a_mechanism_are_refused():
    with pytest.raises(InputError, match=r"at most 0\.4 kN"):
        Static(system=FRAME, load="1 kN").run()
    with pytest.raises(InputError, match="mechanism"):
        FRAME.replace(joint="pinned")
    with pytest.raises(InputError, match="between the tracks"):
        FRAME.replace(noggins=["3 m"])
