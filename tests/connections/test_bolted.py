import math

import pytest

from coldframe.connections.bolted import Bolt, BoltGroup
from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.units import KIP

BOLT = Bolt(size="0.5 in", grade="A325", plies="0.04 in", fu="65 ksi")
BEARS = 0.5 * 0.04 * 65  # d·t·Fu in kip, at d/t = 12.5
AREA = math.pi / 16


def nominal(bolt):
    return {each.limit_state: each.nominal / KIP for each in (*bolt.in_shear("nominal"), *bolt.in_tension("nominal"))}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 2.75 * 0.75 * BEARS),
        ({"washers": True}, 2.75 * BEARS),
        ({"holes": "oversized", "washers": True}, (1 + 14 / 12.5) * 0.70 * BEARS),
        ({"shear_planes": 2}, 2.75 * 1.33 * BEARS),
        ({"shear_planes": 2, "plies": ["0.04 in", "0.12 in"]}, 2 * 2.75 * 0.75 * BEARS),
        ({"plies": "0.02 in"}, 1.8 * 0.75 * BEARS / 2),
        ({"fu": "82 ksi"}, 2.75 * 0.75 * BEARS * 61.5 / 65),
        ({"fu": "82 ksi", "ductile": True}, 2.75 * 0.75 * BEARS * 82 / 65),
    ],
)
def test_bearing(changes, expected):
    assert nominal(BOLT.replace(**changes))["bearing"] == pytest.approx(expected)


def test_a_hole_that_must_not_stretch_bears_less():
    strength = BOLT.replace(hole_deformation=True).strength_on("LRFD")
    assert strength.available / KIP == pytest.approx(0.65 * (4.64 * 0.04 + 1.53) * BEARS)


def test_the_bolt_itself_by_its_grade_and_threads():
    assert nominal(BOLT)["bolt tension"] == pytest.approx(90 * AREA)
    assert nominal(BOLT.replace(threads_excluded=True, shear_planes=2))["bolt shear"] == pytest.approx(2 * 68 * AREA)
    assert nominal(BOLT.replace(size="M12", grade=8.8))["bolt shear"] * KIP == pytest.approx(0.4 * 800 * math.pi * 36)
    with pytest.raises(InputError, match="start at 1/2 in"):
        BOLT.replace(size="3/8 in")


@pytest.mark.parametrize(("basis", "factor"), [("LRFD", 0.75), ("ASD", 0.5)])
def test_shear_lowers_the_tension_by_the_reduced_stress(basis, factor):
    fv = 0.8 * factor * 54
    allowed = factor * AREA * (1.3 * 90 - 90 * fv / (factor * 54))
    checks = BOLT.under("bolt", basis, shear=fv * AREA * KIP, tension=allowed * KIP).checks
    assert {check.limit_state: check.ratio for check in checks}["shear and bolt tension"] == pytest.approx(1)


def test_pull_over_is_of_the_weaker_sheet():
    bolt = BOLT.replace(plies=["0.1 in", "0.04 in"], head="1 in")
    assert nominal(bolt)["pull-over"] == pytest.approx(1.5 * 0.04 * 0.75 * 65)


def test_what_the_inputs_or_the_basis_leave_out_is_listed():
    found = BOLT.replace(count=2).under("lap", "LSD", shear=1000, tension=500)
    assert {part.limit_state: part.demand for part in found.unchecked} == {
        "bolt shear": 1000, "tear-out": 1000, "net section rupture": 1000, "block shear": 1000,
        "bolt tension": 500, "pull-over": 500,
    }  # fmt: skip


def test_bolts_that_are_too_close_fail_and_those_at_the_limit_do_not():
    assert BOLT.replace(spacing="1.5 in", edge_distance="19 mm").under("lap", "LRFD", shear=1).passed
    checks = BOLT.replace(spacing="1.2 in", end_distance="0.5 in").under("lap", "LRFD", shear=1).checks
    failed = {check.limit_state: check.ratio for check in checks if not check.passed}
    assert failed == pytest.approx({"least spacing": 1.25, "least end distance": 1.5})


def test_a_model_file_needs_no_kind():
    bolt = {"size": "M16", "grade": "8.8", "plies": "2 mm", "fu": "450 MPa"}
    group = Spring.model_validate({"bolt": bolt, "positions": [["0 mm", "0 mm"], ["200 mm", "0 mm"]]})
    assert isinstance(group, BoltGroup)
    assert group.law().stiffness == pytest.approx(2 * 100**2 * 6800 * 4 / (2.5 + 2.5 - 1))
