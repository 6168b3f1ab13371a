import math

import pytest

from coldframe.capacity.s100.dsm import E
from coldframe.errors import InputError
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static
from coldframe.systems.walls.portal_frame import PortalFrame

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


def test_a_mechanism_is_refused():
    with pytest.raises(InputError, match="mechanism"):
        FRAME.replace(eave="pinned")
