"""Each part that a wall's load passes through is checked or listed. Expected values are by statics and the tables."""

import math
from pathlib import Path

import pytest

import coldframe as cf
from coldframe.units import FOOT, KIP, PLF

CASES = Path(__file__).parents[2] / "cases/design"
OSB = {
    "length": "10 ft",
    "height": "9 ft",
    "chord": "2x600S200-54",
    "sheathing": {"material": "osb", "edge_spacing": "6 in"},
}
VN = 940 * PLF * 10 * FOOT


def worst(result, words):
    return max((c for c in result.checks if words in f"{c.member}: {c.limit_state}"), key=lambda check: check.ratio)


def listed(result):
    return {part.member.rpartition(", ")[2]: part for part in result.unchecked}


def housed(wall, **fields):
    return cf.Building(storeys=[{"height": wall.height, "weight": "20 kip", "walls": [wall]}], p_delta=False, **fields)


def test_gravity_on_field_studs_holds_no_chord_down():
    for result in cf.load(CASES / "hold_down_gravity.toml").run().results.values():
        assert worst(result, "hold-down").demand == pytest.approx((1.1 * 28.2 / 2 - 1) * KIP, rel=5e-3)
        assert not result.passed


def test_a_static_study_checks_the_sheathing_alone_and_in_a_building():
    study = cf.load(CASES / "static_wall_shear.toml").studies["design"]
    for system in (study.system, housed(study.system)):
        result = study.replace(system=system).run()
        assert worst(result, ": shear").ratio == pytest.approx(8 / 5.64)
        assert not result.passed


def test_a_load_beyond_the_peak_is_a_failed_check_and_not_a_failed_solve(shear_wall, strap_wall, fastener_wall):
    for wall in (shear_wall, strap_wall, fastener_wall):
        peak = cf.Capacity(system=wall).run().expected_shear
        result = cf.Static(system=wall, load=f"{1.5 * peak} N").run()
        assert (result.outcome, result.passed) == ("completed", False)
        assert worst(result, ": shear").demand == pytest.approx(1.5 * peak, rel=1e-3)


def test_an_asd_strength_meets_an_asd_demand():
    report = cf.load(CASES / "wall_asd_chord.toml").run()
    lrfd, asd = (worst(report[name], "compression") for name in ("lrfd", "asd"))
    assert (lrfd.demand / KIP, asd.demand / lrfd.demand) == pytest.approx((15.51, 0.7))
    assert asd.ratio / lrfd.ratio == pytest.approx(0.7 * 1.80 * 0.85)


def test_strap_screws_take_their_resistance_factor():
    result = cf.load(CASES / "strap_screws_unfactored.toml").run()["c"]
    assert worst(result, "connection").ratio == pytest.approx(1.88, abs=0.01)


def test_weak_strap_screws_limit_the_wall_and_fail_its_building():
    project = cf.load(CASES / "strap_screws_break.toml")
    result = project.run()["elf"]
    assert cf.Capacity(system=project.systems["w"], basis="LRFD").run().available_shear / KIP == pytest.approx(
        3.76, abs=0.01
    )
    assert worst(result, ": shear").ratio == pytest.approx(6.5 / 3.76, rel=2e-3)
    assert not worst(result, "connection").passed
    assert not cf.Pushover(system=project.systems["b"], steps=40).run().passed


def test_a_screwed_strap_of_grade_33_needs_tests(strap_wall):
    def failed(**changes):
        wall = strap_wall.replace(strap=strap_wall.strap.replace(fy="33 ksi", **changes))
        return [c.ratio for c in cf.Capacity(system=wall, basis="LRFD").run().checks if not c.passed]

    assert failed(holes="0.1 in") == pytest.approx([1.2 / (1.2 * 45 / (1.5 * 33))])
    assert failed(holes="0 in") == failed(holes="0.1 in", yields_in_tests=True) == []


def test_a_grade_80_strap_is_designed_at_60_ksi(strap_wall):
    wall = strap_wall.replace(strap=strap_wall.strap.replace(fy="80 ksi"))
    assert cf.Capacity(system=wall).run().nominal_shear == pytest.approx(2 * 2 * 0.0346 * 60 * KIP / math.sqrt(5))


def test_parts_without_a_strength_are_listed_with_their_force():
    result = cf.Static(system=cf.ShearWall(**OSB), load="4 kip", basis="LRFD").run()
    demands = {name: part.demand / KIP for name, part in listed(result).items()}
    expected = {"hold-downs": 3.6, "tracks": 4, "shear anchors": 4, "top connection": 4, "foundation": 3.6}
    assert demands == pytest.approx(expected | {"chords and anchors": 1.2 * 9.4})
    assert result.passed and "all" not in result.verdict and all(name in result.verdict for name in demands)


def test_tracks_and_anchors_are_checked_once_they_are_described():
    screw = {"size": "#10", "plies": "0.0566 in", "fu": "65 ksi"}
    tilting = 4.2 * math.sqrt(0.0566**3 * 0.19) * 65 * KIP
    wall = cf.ShearWall(**OSB, collector=0.5, shear_anchors={"count": 6, "connection": screw})
    for system in (wall, housed(wall)):
        result = cf.Static(system=system, load="4 kip", basis="LRFD").run()
        assert worst(result, "tracks: compression").demand == pytest.approx(2 * KIP)
        assert worst(result, "shear anchors").ratio == pytest.approx(4 * KIP / (6 * 0.5 * tilting))
        assert not {"tracks", "shear anchors"} & listed(result).keys()


@pytest.mark.parametrize("anchors", [{"count": 2}, {"count": 2, "strength": "1 kip", "connection": "tao/4343-08"}])
def test_shear_anchors_need_one_strength(anchors):
    with pytest.raises(cf.InputError, match="one of the two"):
        cf.ShearWall(**OSB, shear_anchors=anchors)


def test_a_hold_down_that_breaks_fails_although_its_force_stays_within_its_strength(shear_wall):
    sizes = {"width": "4 in", "thickness": "0.0451 in", "flat": "0.25 in", "screw_spacing": "2 in", "washer": "0.4 in"}
    weak = {"backbone": [("1 mm", "8 kN"), ("2 mm", "12 kN"), ("4 mm", "14 kN"), ("60 mm", "10 kN")]}
    for anchor in (cf.ClipAngle(**sizes, screws=2, fu="45 ksi"), weak):
        wall = shear_wall.replace(hold_down=anchor)
        for system in (wall, housed(wall)):
            result = cf.Pushover(system=system, displacement="60 mm", steps=60, until=0.5).run()
            assert not result.passed
            assert result.outcome != "completed" or not worst(result, "left hold-down: stretch").passed


@pytest.mark.parametrize(
    ("change", "state", "ratio"),
    [
        ({"stud_spacing": "30 in"}, "stud spacing", 30 / 24),
        ({"stud": "250S162-54"}, "least stud depth", 3.5 / 2.5),
        ({"stud": "600S137-54"}, "least stud flange", 1.625 / 1.375),
    ],
)
def test_a_wall_outside_the_tables_detailing_fails(change, state, ratio):
    wall = cf.ShearWall(**OSB | change)
    for result in (cf.Capacity(system=wall).run(), cf.Static(system=housed(wall), load="1 kip").run()):
        assert worst(result, state).ratio == pytest.approx(ratio, rel=1e-3)


def test_a_screw_weaker_than_the_tables_sets_the_design_strength(screw):
    sheathing = {"material": "osb", "edge_spacing": "6 in", "connection": screw}
    assert VN > 20 * 2000
    assert cf.Capacity(
        system=cf.ShearWall(**OSB | {"sheathing": sheathing}), basis="LRFD"
    ).run().available_shear == pytest.approx(0.6 * 20 * 2000)


def test_a_tested_wall_says_that_its_length_did_not_scale_it(shear_wall, screw):
    wall = shear_wall.replace(sheathing=None, spring=screw.replace())
    said = [
        any("did not scale" in note.text for note in cf.Capacity(system=each).run().notes)
        for each in (wall, wall.replace(tested_length="4 ft"))
    ]
    assert said == [True, False]


def test_a_wall_that_is_lost_in_an_earthquake_fails(strap_wall):
    wall = strap_wall.replace(weight="60 kN", fails_at="40 mm", joint={"kind": "stud-to-track"})
    result = cf.TimeHistory(system=wall, motion="far-field/01a", collapse_drift=1).run()
    assert worst(result, "racking").capacity == pytest.approx(40, rel=1e-3)
    assert not worst(result, "racking").passed


def test_lsd_lists_the_sheathing_and_checks_the_rest():
    result = cf.Static(system=cf.ShearWall(**OSB), load="4 kip", basis="LSD").run()
    assert "LSD" in listed(result)["sheathing"].reason
    assert worst(result, "chord").demand == pytest.approx(3.6 * KIP)


def test_lsd_fails_a_wall_above_its_nominal_strength():
    assert worst(
        cf.Static(system=cf.ShearWall(**OSB), load="10 kip", basis="LSD").run(), "sheathing"
    ).ratio == pytest.approx(10 / 9.4)


def test_asd_takes_all_of_the_gravity_that_adds():
    wall = cf.ShearWall(**OSB, gravity="1000 plf")
    for result in (cf.Capacity(system=wall, basis="ASD").run(), cf.Pushover(system=wall, basis="ASD").run()):
        assert worst(result, "stud 1").demand == pytest.approx(2 * KIP)
        assert worst(result, "right chord: compression").demand / KIP == pytest.approx(
            1 + 0.7 * 1.1 * 9.4 * 0.9, rel=5e-3
        )


def test_a_wall_takes_load_combinations_and_says_when_it_has_none():
    wall = cf.ShearWall(**OSB, gravity="1000 plf", loads={"W": "4 kip"})
    factored = cf.Static(system=wall, combinations=["0.9 D + W"], basis="LRFD").run()
    assert factored.hold_down_tension / KIP == pytest.approx((4 + 9 * factored.drift_ratios[0]) * 0.9 - 0.9, rel=2e-3)
    assert "load combinations" not in listed(factored)
    assert "load combinations" in listed(cf.Static(system=wall, basis="LRFD").run())


@pytest.mark.parametrize(
    ("change", "state"), [({"stud": "600S162-30"}, "thickness"), ({"length": "2 ft"}, "height for")]
)
def test_a_wall_gains_no_pass_by_leaving_the_tables(screw, change, state):
    wall = cf.ShearWall(**OSB | change | {"sheathing": OSB["sheathing"] | {"connection": screw}})
    result = cf.Capacity(system=wall, basis="LRFD").run()
    assert not worst(result, state).passed
    assert result.available_shear == pytest.approx(0.6 * min(2 * wall.length / wall.height, 1) * result.expected_shear)
