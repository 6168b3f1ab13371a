import math
from pathlib import Path

import pytest

from coldframe.capacity.s100.dsm import E
from coldframe.errors import InputError
from coldframe.project.model_file import load
from coldframe.studies.cyclic import Cyclic
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static
from coldframe.studies.time_history import TimeHistory
from coldframe.systems.frames.portal_frame import PortalFrame

L, H, K = 8000, 3000, 1e9
BRACED = {"y": "1 m", "twist": "1 m"}
FRAME = PortalFrame(
    span="8 m", eave_height="3 m", pitch="0 deg", column="2x800S250-97", eave="1000 kN*m/rad", apex="rigid",
    column_bracing=BRACED, rafter_bracing=BRACED, loads={"D": {"roof": "0.1 kN/m"}},
)  # fmt: skip
EI = E * FRAME.column.properties.Ix


def test_a_two_hinged_portal_has_its_closed_form_moments():
    found = Static(system=FRAME).run()
    eave = 0.1 * L**3 / (24 * EI) / (L / (2 * EI) + H / (3 * EI) + 1 / K)
    # Loads are lumped at the nodes, which costs under 1 %.
    assert found.eave_moment == pytest.approx(eave, rel=0.01)
    assert found.eave_moment + found.apex_moment == pytest.approx(0.1 * L**2 / 8, rel=2e-3)
    shear = max(check.demand for check in found.checks if check.limit_state.startswith("shear"))
    assert shear == pytest.approx(0.1 * L / 2, rel=0.01)


def test_sway_adds_the_joints_turn_to_the_members_bending():
    found = Static(system=FRAME.replace(loads={}), load="1 kN").run()
    assert found.drift_ratios == pytest.approx([500 * H * (H / (3 * EI) + L / (6 * EI) + 1 / K)], rel=2e-3)


def test_a_three_hinged_portal_under_wind_is_in_equilibrium():
    wind = {"left_wall": "0.1 kN/m", "right_wall": "0.1 kN/m", "left_roof": "-0.2 kN/m", "right_roof": "-0.2 kN/m"}
    found = Static(system=FRAME.replace(pitch="20 deg", apex="pinned", loads={"W": wind})).run()
    rise = L / 2 * math.tan(math.radians(20))
    thrust = (-0.2 * (L**2 / 8 - rise**2 / 2) - 0.1 * H * (H / 2 + rise)) / (H + rise)
    assert found.eave_moment == pytest.approx(abs(thrust * H + 0.1 * H**2 / 2), rel=5e-3)
    assert found.apex_deflection < 0


def test_yielding_joints_make_a_sway_mechanism():
    joint = {"kind": "joint", "stiffness": "1000 kN*m/rad", "strength": "10 kN*m", "shape": 20}
    push = Pushover(system=FRAME.replace(eave=joint, base=joint, loads={}), displacement="120 mm", steps=60).run()
    assert push.peak_base_shear == pytest.approx(4 * 10e6 / H, rel=5e-3)


def failed(result):
    return {check.member: check.ratio for check in result.checks if not check.passed}


def listed(result):
    return {(part.member, part.limit_state): part.demand for part in result.unchecked}


def test_a_hinged_apex_fails_and_the_elastic_eaves_are_listed():
    study = load(Path(__file__).parents[2] / "cases/design/portal_joint_yields.toml").studies["design"]
    found = study.run()
    elastic = study.replace(system=study.system.replace(apex="2480 kN*m/rad")).run()
    assert failed(found) == pytest.approx({"apex joint": elastic.apex_moment / 6e6})
    assert listed(found)["eave joints", "moment"] == pytest.approx(elastic.eave_moment)
    assert listed(found)["foundation", "bearing"] == pytest.approx((1.2 * 0.6 + 1.6) * 4500)
    assert "not checked: eave joints" in found.verdict


# Three hinges fix the eave moment at w L² / 8 = 0.8 kN·m.
HINGED = FRAME.replace(apex="pinned", eave={"kind": "joint", "stiffness": "1000 kN*m/rad", "strength": "1 kN*m"})


def sagged(found, basis):
    """The thrust's arm to the apex shortens as that sinks."""
    return H / (H - found.apex_deflection * (1.6 if basis == "ASD" else 1))


@pytest.mark.parametrize(("basis", "factor", "ratio"), [("LRFD", 1.5, 1.2), ("ASD", 1, 1.28), ("nominal", 10, 8)])
def test_a_load_that_would_make_a_mechanism_is_a_failed_check(basis, factor, ratio):
    found = Static(system=HINGED, basis=basis, combinations=[f"{factor} D"]).run()
    assert failed(found) == pytest.approx({"eave joints": ratio * sagged(found, basis)}, rel=1e-3)


def test_an_eave_s_bolts_carry_the_shear_and_thrust_with_the_moment():
    bolt = {"size": "12 mm", "grade": "8.8", "plies": "2 mm", "fu": "450 MPa", "washers": True}
    eave = {"bolt": bolt, "positions": [(f"{x} mm", f"{y} mm") for x in (0, 160) for y in (0, 120)]}
    found = Static(system=HINGED.replace(eave=eave), basis="LRFD").run()
    moment = 0.8e6 * sagged(found, "LRFD")
    bearing = next(check for check in found.checks if (check.member, check.limit_state) == ("eave joints", "bearing"))
    assert bearing.demand == pytest.approx(moment / 400 + math.hypot(400, moment / H) / 4, rel=1e-3)
    assert bearing.capacity == pytest.approx(0.6 * 3 * 12 * 2 * 450)


def test_uplift_is_listed_from_its_own_combination():
    wind = {"left_roof": "-0.3 kN/m", "right_roof": "-0.3 kN/m"}
    frame = FRAME.replace(base="rigid", loads={"D": {"roof": "0.1 kN/m"}, "W": wind})
    found = listed(Static(system=frame, combinations=["5 D", "0.9 D + W"]).run())
    assert found["anchors", "uplift"] == pytest.approx((0.3 - 0.09) * L / 2)
    assert found["anchors", "moment"] == found["base joints", "moment"] > 0


@pytest.mark.parametrize("study", [Pushover, Cyclic])
def test_a_push_lists_the_joints_that_it_yields_and_fails_those_that_gravity_does(study):
    apex = {"kind": "joint", "stiffness": "1000 kN*m/rad", "strength": "0.1 kN*m"}
    frame = HINGED.replace(apex=apex, base="100 kN*m/rad")
    reach = (
        {"displacement": "30 mm", "steps": 30} if study is Pushover else {"protocol": "custom", "amplitudes": ["30 mm"]}
    )
    found = study(system=frame, **reach).run()
    assert listed(found)["eave joints", "design moment"] == pytest.approx(1e6)
    assert failed(found).keys() == {"apex joint"}


def test_a_joint_that_a_ground_motion_yields_fails(tmp_path):
    (tmp_path / "pulse.txt").write_text("\n".join(f"{0.5 * math.sin(step / 8):.5f}" for step in range(100)))
    motion = {"file": tmp_path / "pulse.txt", "dt": "0.01 s", "units": "g"}
    found = TimeHistory(
        system=HINGED.replace(apex="rigid", weight="10 kN"), motion=motion, step="0.01 s", free_vibration="0 s"
    ).run()
    assert found.eave_moment == pytest.approx(1e6, rel=0.1)
    assert failed(found)["eave joints"] > 2


def test_unbraced_rafters_are_not_held_at_the_apex():
    def ratio(**bracing):
        checks = Static(system=FRAME.replace(rafter_bracing=bracing)).run().checks
        return max(check.ratio for check in checks if check.member == "left rafter")

    assert ratio() == ratio(y="8 m", twist="8 m") > 2 * ratio(y="4 m", twist="4 m")


def test_a_mechanism_is_refused():
    with pytest.raises(InputError, match="mechanism"):
        FRAME.replace(eave="pinned")


@pytest.mark.parametrize("direct", [False, True])
def test_a_design_without_direct_analysis_lists_its_sway_imperfections(direct):
    found = Static(system=FRAME, basis="LRFD", direct_analysis=direct).run()
    assert (("frame", "sway imperfections") in listed(found)) is not direct


def test_a_joint_with_unlike_sides_is_the_same_at_both_bases():
    def side(slope):
        return [(f"{turn} rad", f"{slope * turn**0.9} kN*m") for turn in (0.01, 0.02, 0.03, 0.04)]

    found = Static(system=FRAME.replace(base={"backbone": side(2000), "negative_backbone": side(100)})).run()
    left, right = found.tables["reactions"]["moment"]
    assert left == pytest.approx(-right)
    assert found.drift_ratios == pytest.approx([0], abs=1e-9)
