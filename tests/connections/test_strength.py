import pytest

from coldframe.connections.strength import design_strength
from coldframe.hysteresis.spring import Spring
from coldframe.units import KIP

BACKBONE = [["1 mm", "1 kN"], ["2 mm", "1.5 kN"], ["6 mm", "2 kN"], ["9 mm", "1 kN"]]


def available(basis, **fields):
    return design_strength(Spring.model_validate(fields), basis).available


@pytest.mark.parametrize(("basis", "factor"), [("nominal", 1), ("LRFD", 0.5), ("ASD", 1 / 3), ("LSD", 0.4)])
def test_screws_take_the_factors_of_j4(basis, factor):
    found = available(basis, size="#10", plies=["0.0566 in", "0.0713 in"], fu="65 ksi", count=7)
    assert found == pytest.approx(factor * 7 * 2.7 * 0.0566 * 0.19 * 65 * KIP)


@pytest.mark.parametrize(("basis", "factor"), [("expected", 1), ("LRFD", 0.55), ("ASD", 1 / 3), ("LSD", 0.5)])
def test_a_peak_takes_the_factors_of_rational_analysis(basis, factor):
    assert available(basis, backbone=BACKBONE) == pytest.approx(factor * 2000)


def test_a_spring_that_yields_at_a_stated_strength_does_not_yield_in_an_asd_analysis():
    joint = {"kind": "joint", "stiffness": "100 kN*m/rad", "strength": "8 kN*m"}
    assert available("LRFD", **joint) == pytest.approx(8e6)
    assert available("ASD", **joint) == pytest.approx(5e6)


def test_an_elastic_spring_has_no_strength():
    assert design_strength(Spring.model_validate({"kind": "joint", "stiffness": "100 kN*m/rad"}), "LRFD") is None
