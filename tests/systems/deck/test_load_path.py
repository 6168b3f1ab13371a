from pathlib import Path

import pytest

from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic, Fracturing
from coldframe.hysteresis.spring import Spring
from coldframe.project.model_file import load
from coldframe.results import Result
from coldframe.studies.capacity import Capacity
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static
from coldframe.studies.time_history import TimeHistory
from coldframe.systems.deck.stressed_skin import StressedSkinPanel
from coldframe.systems.deck.warehouse import Warehouse
from coldframe.units import FOOT, KIP, LINE_LOAD, PLF

CASES = Path(__file__).parents[2] / "cases" / "design"
SIZES = {"span": "200 ft", "depth": "100 ft", "height": "25 ft", "roof_weight": "15 psf", "wall_weight": "80 psf"}


class Brittle(Spring):
    """A law that is no Pinching4."""

    breaks: bool = True

    def law(self):
        return Fracturing(ElasticPlastic(2e4, 6e3), -4.0, 4.0) if self.breaks else Elastic(2e4)

    def describe(self):
        return Result()


def failed(result):
    return {(check.member, check.limit_state) for check in result.checks if not check.passed}


def left(result):
    return {part.member: part.demand for part in reversed(result.unchecked)}


@pytest.fixture
def grade_80():
    return load(CASES / "grade_80_deck.toml").studies["a"]


@pytest.mark.parametrize("grade", [{}, {"fu": None}, {"fy": "550 MPa", "fu": "565.4 MPa"}])
def test_grade_80_deck_takes_reduced_stresses(grade_80, grade):
    result = grade_80.replace(system=grade_80.system.replace(**grade)).run()
    assert result.available_shear.to("plf") == pytest.approx(594, abs=0.5)
    assert any("A3.1.3" in note.text and "61.5 ksi" in note.text for note in result.notes)


@pytest.mark.parametrize("stated", ["ductile", "measured"])
def test_a_ductile_or_measured_steel_is_taken_as_given(grade_80, stated):
    result = grade_80.replace(system=grade_80.system.replace(**{stated: True})).run()
    assert result.available_shear.to("plf") == pytest.approx(594 / 0.75, abs=1)


@pytest.mark.parametrize("model", ["fasteners", "truss"])
@pytest.mark.parametrize("basis", ["LRFD", "ASD"])
def test_a_shear_that_fails_a_capacity_study_fails_a_static_one(pinned, model, basis):
    available = Capacity(system=pinned, basis=basis).run().available_shear
    for share in (0.97, 1.03, 4):
        deck = pinned.replace(model=model, required_shear=LINE_LOAD(share * available))
        results = Capacity(system=deck, basis=basis).run(), Static(system=deck, basis=basis).run()
        assert [result.passed for result in results] == [share < 1] * 2
        assert [result.checks[0].ratio for result in results] == pytest.approx([share] * 2, rel=1e-4)


@pytest.mark.parametrize(("basis", "alpha"), [("nominal", 1), ("ASD", 1.6)])
def test_a_spring_that_yields_under_a_static_load_fails(plastic, basis, alpha):
    study = Static(system=plastic, load=LINE_LOAD(plastic.nominal.Sn / alpha), basis=basis)
    (ratio,) = [max(check.ratio for check in study.run().checks if check.limit_state == "first yield")]
    assert ratio > 1
    # A pushover stays linear up to that load, and no further.
    push = Pushover(system=plastic, displacement="0.5 in", steps=400).run()
    softer = push.shear_flow[1:] / push.shear_angle[1:] < 0.999 * push.shear_flow[1] / push.shear_angle[1]
    assert push.shear_flow[1:][softer][0] == pytest.approx(plastic.nominal.Sn / ratio, rel=0.03)


def test_the_strut_between_two_bays_carries_both(pinned):
    deck = pinned.replace(layout="simply-supported", width="12 ft", required_shear="500 plf")
    demands = left(Capacity(system=deck).run())
    assert (demands["collector"], demands["walls or frames"]) == pytest.approx((10 * KIP, 5 * KIP))
    assert {"deck", "deck, sidelap screws", "chord", "supports"} <= demands.keys()


def test_any_law_serves_as_a_connection_and_keeps_its_fracture(pinned):
    deck = pinned.replace(support_connection=Brittle(), sidelap_connection=Brittle())
    for model in ("fasteners", "truss"):
        push = Pushover(system=deck.replace(model=model), steps=100).run()
        assert push.ultimate_displacement / deck.width < 0.02
    with pytest.raises(InputError, match="no strength"):
        pinned.replace(support_connection=Brittle(breaks=False))


def test_a_stressed_skin_panel_checks_a_required_shear_and_lists_the_rest():
    screw = {"strength": "2 kN", "stiffness": "5 kN/mm"}
    panel = StressedSkinPanel(
        seam_connection=screw, purlin_connection=screw, connector_connection=screw, seam_fasteners=8, purlins=4,
        purlin_fasteners=5, connector_fasteners=6, required_shear_force="13 kN",
    )  # fmt: skip
    result = Capacity(system=panel).run()
    assert failed(result) == {("panel", "shear connectors")}
    assert "no safety factor" in result.verdict and left(result)["rafters and gables"] == 13_000


def test_a_warehouse_fails_on_a_chord_or_an_end_wall_that_cannot_carry_its_base_shear(pinned):
    system = Warehouse(zones=[{"deck": pinned}], **SIZES)
    strength = Capacity(system=system, basis="LRFD").run()
    assert strength.passed and "wall anchors" in strength.verdict
    coefficient = strength.base_shear / (200 * (15 * 100 + 80 * 25) * PLF * FOOT)
    assert left(strength)["wall anchors"] == pytest.approx(coefficient * 80 * 12.5 * PLF)
    assert left(strength)["chord"] == pytest.approx(strength.base_shear * 200 / 8 / 100)
    weak = system.replace(chord="600S162-54", end_wall={"strength": "20 kip", "stiffness": "500 kip/in"})
    for study in (Capacity(system=weak, basis="LRFD"), Static(system=weak, basis="LRFD", load=strength.base_shear)):
        assert {member for member, _ in failed(study.run())} >= {"chord", "end walls"}


@pytest.mark.parametrize("basis", ["LRFD", "ASD"])
def test_a_capacity_study_has_the_p_delta_of_a_static_one(plastic, basis):
    flexible = {"chord": {"area": "2 in^2"}, "end_wall": {"strength": "200 kip", "stiffness": "500 kip/in"}}
    system = Warehouse(zones=[{"deck": plastic}], required_base_shear="80 kip", strips=100, **flexible, **SIZES)
    closed, static = (study(system=system, basis=basis).run().checks[0].demand for study in (Capacity, Static))
    assert closed > 1.02 * 400 * PLF
    assert closed == pytest.approx(static, rel=0.002)


def test_the_strength_of_a_chord_does_not_depend_on_the_strips(plastic):
    study = Static(
        system=Warehouse(zones=[{"deck": plastic}], chord="800S250-97", p_delta=False, **SIZES), load="50 kip"
    )
    coarse, fine = (study.replace(system=study.system.replace(strips=count)).run() for count in (4, 40))
    assert [check.ratio for check in coarse.checks] == pytest.approx([check.ratio for check in fine.checks], rel=1e-3)


@pytest.mark.parametrize(("scale", "survives"), [(0.02, True), (1.0, False)])
def test_a_roof_that_a_ground_motion_tears_does_not_pass(welded, scale, survives):
    system = Warehouse(zones=[{"deck": welded}], strips=4, p_delta=False, **SIZES)
    result = TimeHistory(system=system, motion="far-field/01a", scale=scale, free_vibration="0 s").run()
    assert failed(result) == (set() if survives else {("zone 1, deck", "shear angle")})
    assert left(result)["wall anchors"] > 0
