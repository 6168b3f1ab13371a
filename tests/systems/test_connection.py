import math

import pytest

from coldframe.errors import InputError
from coldframe.studies.capacity import Capacity
from coldframe.studies.static import Static
from coldframe.systems.connection import Connection

SCREW = {"size": "5 mm", "plies": "1 mm", "fu": "400 MPa"}
TILTING = 4.2 * math.sqrt(5) * 400
GROUP = {"screw": SCREW, "positions": [(f"{x} mm", f"{y} mm") for x in (0, 80) for y in (0, 60)]}
MODEL = """
[systems.clip]
kind = "connection"
connection = { size = "#12", plies = ["0.0346 in", "0.0566 in"], fu = "45 ksi", count = 2 }
shear = "0.5 kip"
tension = "0.45 kip"
[studies.check]
kind = "capacity"
system = "clip"
basis = "LRFD"
"""


def run(**fields):
    return Capacity(system=Connection(**fields), basis="LRFD").run()


def test_shear_and_tension_that_pass_apart_fail_together(cli, tmp_path):
    (tmp_path / "clip.toml").write_text(MODEL)
    ran = cli("run", "clip.toml", "--json")
    study = ran.json[0]["studies"]["check"]
    failed = {check["limit_state"]: check["ratio"] for check in study["checks"] if check["ratio"] > 1}
    total = 0.25 / (4.2 * math.sqrt(0.0566**3 * 0.216) * 45) + 0.225 / (0.85 * 0.0566 * 0.216 * 45)
    assert (ran.code, failed) == (1, {"shear and pull-out": pytest.approx(total / (1.15 * 0.60))})
    assert "pull-over" in {part["limit_state"] for part in study["unchecked"]}


def test_a_group_adds_the_moment_s_share_and_the_forces_as_vectors():
    found = run(connection=GROUP, moment="100 N*m", shear="2 kN", axial="-1 kN")
    turn = 100e3 / (4 * 50**2)
    assert found.checks[0].demand == pytest.approx(math.hypot(250 + turn * 30, 500 + turn * 40))
    assert found.available_moment == pytest.approx(0.5 * TILTING * 4 * 50)


def test_a_group_s_screws_must_be_three_diameters_apart():
    found = run(connection=GROUP | {"positions": [("0 mm", "0 mm"), ("10 mm", "0 mm")]}, moment="1 N*m")
    assert [(check.limit_state, check.ratio) for check in found.checks if not check.passed] == [("least spacing", 1.5)]


def test_a_washer_widens_the_head_and_a_small_head_fails():
    washed = run(connection=SCREW | {"head": "8 mm", "washer": ["16 mm", "1.5 mm"]}, tension="1 N")
    assert {check.limit_state: check.capacity for check in washed.checks}["pull-over"] == 0.5 * 1.5 * 12 * 400
    assert not run(connection=SCREW | {"head": "7 mm"}, tension="1 N").passed


def test_an_elastic_joint_lists_its_forces():
    found = run(connection={"kind": "joint", "stiffness": "1 kN*m/rad"}, moment="-2 kN*m", shear="3 kN")
    assert {part.limit_state: part.demand for part in found.unchecked} == {"moment": 2e6, "shear": 3e3}
    assert "nothing checked" in found.verdict


def test_forces_and_studies_that_do_not_suit_are_refused():
    with pytest.raises(InputError, match="takes `tension`"):
        Connection(connection=GROUP, tension="1 kN")
    with pytest.raises(InputError, match="takes `moment`"):
        Connection(connection=SCREW, moment="1 kN*m")
    with pytest.raises(InputError, match="capacity"):
        Static(system=Connection(connection=SCREW), load="1 kN").run()


def test_a_screw_that_is_lost_before_it_yields_has_only_that_strength():
    found = run(connection=SCREW | {"stiffness": "1 kN/mm", "fails_at": "1 mm"}, shear="1 kN")
    assert (found.available_shear, found.passed) == (pytest.approx(550), False)


def test_one_screw_s_force_is_not_set_against_the_net_section_of_a_group():
    with pytest.raises(InputError, match="not for a group"):
        Connection(connection=GROUP | {"screw": SCREW | {"width": "100 mm"}})
