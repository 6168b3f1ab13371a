"""The rules of a building's own system. Expected values are by statics, ASCE 7 Table 12.2-1 and AISI S400."""

from pathlib import Path

import pytest

import coldframe as cf
from coldframe.systems.building import asce7
from coldframe.units import FOOT, KIP

CASES = Path(__file__).parents[2] / "cases/design"
SITE = {"sds": "1.0 g", "sd1": "0.6 g"}
FRAMING = {"length": "10 ft", "height": "10 ft", "chord": "2x600S250-97", "stud": "600S162-54"}
WALLS = {
    "osb": cf.ShearWall(**FRAMING, sheathing={"material": "osb", "edge_spacing": "6 in"}),  # Vn = 9.4 kip
    "gypsum": cf.ShearWall(
        **FRAMING, sheathing={"material": "gypsum", "edge_spacing": "4 in", "field_spacing": "4 in"}
    ),
    "strap": cf.StrapWall(**FRAMING, strap={"width": "3 in", "thickness": "0.05 in", "fy": "50 ksi", "holes": "0 in"}),
}


def building(wall="osb", storeys=1, weight=4, **design):
    storey = {
        "height": "10 ft",
        "weight": f"{weight} kip",
        "walls": [WALLS.get(wall, wall) if isinstance(wall, str) else wall],
    }
    return cf.Building(storeys=[storey] * storeys, design=SITE | design)


def broken(result):
    return {c.limit_state: (c.demand, c.capacity) for c in result.checks if "12.2-1" in c.clause and not c.passed}


def chord_force(result, storey=1):
    checks = (
        c for c in result.checks if c.member == f"storey {storey} wall, chords" and "compression" in c.limit_state
    )
    return next(checks).demand / KIP


def test_a_tall_gypsum_building_fails_its_r_and_its_height():
    result = cf.load(CASES / "tall_gypsum_building.toml").run()["e"]
    assert broken(result) == {"R": (6.5, 2), "height in category D": pytest.approx((70 * FOOT, 35 * FOOT))}


def test_importance_sets_the_drift_limit():
    result = cf.load(CASES / "drift_limit_and_importance.toml").run("elf")["elf"]
    assert {c.capacity for c in result.checks if c.limit_state == "drift ratio"} == {0.010}
    assert max(result.design_drift_ratios) <= 0.010
    assert list(broken(result)) == ["height in category D"]


@pytest.mark.parametrize(
    ("storeys", "design", "limit"),
    [
        (2, {"importance": 1.25}, 0.015),
        (4, {"drift_limit": 0.025}, 0.025),
        (5, {"drift_limit": 0.025}, 0.020),
        (2, {"importance": 1.5, "drift_limit": 0.02}, 0.015),
        (2, {"drift_limit": 0.007}, 0.007),
    ],
)
def test_a_given_drift_limit_is_held_to_the_table(storeys, design, limit):
    result = cf.LateralForce(system=building(storeys=storeys, R=6.5, Cd=4, **design)).run()
    assert {c.capacity for c in result.checks if c.limit_state == "drift ratio"} == {limit}


@pytest.mark.parametrize(
    ("wall", "design", "expected"),
    [
        ("osb", {"R": 6.5, "Cd": 4}, {}),
        ("osb", {"R": 3.25, "Cd": 2, "overstrength": 1.5}, {}),
        ("osb", {"R": 6.5, "Cd": 3, "overstrength": 2}, {"least Cd": (4, 3), "least Ω0": (3, 2)}),
        ("strap", {"R": 6.5}, {"R": (6.5, 4)}),
        ("gypsum", {"R": 3}, {"R": (3, 2)}),
        ("gypsum", {"R": 3, "sds": "0.3 g", "sd1": "0.1 g"}, {}),
        ("gypsum", {"R": 2, "s1": "0.8 g"}, {"not permitted at any height in category E": (10 * FOOT, 0)}),
    ],
)
def test_each_wall_type_has_its_own_limits(wall, design, expected):
    system = building(wall, **design)
    assert broken(cf.LateralForce(system=system).run()) == expected
    assert broken(cf.Static(system=system, combinations=["D + E"]).run()) == expected


def test_in_a_research_study_the_limits_are_a_note():
    result = cf.Pushover(system=building(R=8), steps=30).run()
    assert not broken(result)
    assert any("outside ASCE 7 Table 12.2-1" in note.text for note in result.notes)


@pytest.mark.parametrize(
    ("site", "letter"),
    [
        ((0.1, 0.05, 0, 1), "A"),
        ((0.3, 0.15, 0, 1), "C"),
        ((0.3, 0.05, 0, 1.5), "C"),
        ((0.5, 0.1, 0, 1), "D"),
        ((1, 1, 0.8, 1.5), "F"),
    ],
)
def test_the_seismic_design_category(site, letter):
    assert asce7.seismic_design_category(*site) == letter


@pytest.mark.parametrize(
    ("wall", "R", "weight", "force"),
    [
        ("osb", 6.5, 13, 3 * 2),
        ("osb", 6.5, 32.5, 1.2 * 9.4),
        (WALLS["osb"].replace(finish="376 plf"), 6.5, 32.5, (1.1 + 0.4) * 9.4),
        (WALLS["osb"].replace(finish="2000 plf"), 6.5, 39, 1.8 * 9.4),
        ("strap", 4, 16, 2 * 4),
        ("strap", 4, 36, 1.3 * 15 / 2**0.5),
        ("gypsum", 2, 5.2, 1.5 * 4.25),
    ],
)
def test_chords_take_the_expected_strength_or_the_overstrength_load_if_that_is_less(wall, R, weight, force):
    assert chord_force(cf.LateralForce(system=building(wall, weight=weight, R=R)).run()) == pytest.approx(
        force, rel=1e-6
    )


def test_the_expected_strength_adds_up_down_a_stack():
    result = cf.LateralForce(system=building(storeys=2, weight=19.5, R=6.5)).run()
    assert (chord_force(result, 1), chord_force(result, 2)) == pytest.approx((2 * 1.2 * 9.4, 1.2 * 9.4))


@pytest.mark.parametrize("upper", [{"count": 2}, {"wall": WALLS["osb"].replace(length="6 ft")}])
def test_chords_that_stand_on_no_chords_are_a_gap_until_something_carries_them(upper):
    def run(study, **more):
        walls = [[WALLS["osb"]], [{"wall": WALLS["osb"], **upper, **more}]]
        storeys = [{"height": "10 ft", "weight": "4 kip", "walls": each} for each in walls]
        return study(system=cf.Building(storeys=storeys, design=SITE | {"R": 6.5})).run()

    for study in (cf.LateralForce, cf.Static):
        result = run(study)
        assert all(check.passed for check in result.checks) and not result.passed
        assert result.verdict.startswith("the load path has a gap at storey 2")
    carried = run(cf.LateralForce, carried_by="beam B2")
    assert carried.passed and any(part.member.endswith("beam B2") and part.demand for part in carried.unchecked)


def test_finishes_do_not_relieve_a_wall_in_a_design_check():
    lined = building(R=6.5)
    lined = lined.replace(storeys=[lined.storeys[0].replace(finishes=[{"length": "50 ft"}])], p_delta=False)
    shears = [
        next(
            c.demand
            for c in cf.Static(system=lined, load="4 kip", basis=basis).run().checks
            if c.limit_state == "shear"
        )
        for basis in ("LRFD", "nominal")
    ]
    assert shears[0] == pytest.approx(4 * KIP) and shears[1] < 3 * KIP


def test_a_period_that_lowers_the_forces_too_far_fails():
    result = cf.LateralForce(system=building(R=6.5, period="2 s")).run()
    assert [(c.demand, c.capacity) for c in result.checks if not c.passed] == [(2, 0.25)]


def test_a_strap_walls_gypsum_does_not_lessen_its_design_drift():
    lined = WALLS["strap"].replace(gypsum=WALLS["gypsum"].sheathing)
    drifts = [cf.LateralForce(system=building(wall, R=4)).run().design_drift_ratios for wall in ("strap", lined)]
    assert drifts[1] == pytest.approx(drifts[0])


@pytest.mark.parametrize("places", [(10, 33), (33, 10)])
def test_a_wall_off_its_place_is_a_gap_beside_a_twin_that_is_not(places):
    def storey(*xs):
        others = [(20, 20, "x"), (0, 10, "y"), (40, 10, "y")]
        walls = [
            {"wall": WALLS["osb"], "at": [f"{x} ft", f"{y} ft"], "direction": way}
            for x, y, way in (*((x, 0, "x") for x in xs), *others)
        ]
        return {"height": "10 ft", "weight": "8 kip", "walls": walls}

    system = cf.Building(storeys=[storey(10, 30), storey(*places)], plan=["40 ft", "20 ft"])
    assert "gap" in cf.Static(system=system, load="1 kip").run().verdict
    assert len(cf.Modal(system=system).assemble().gaps) == 1


def test_a_wall_stands_on_the_same_wall_whatever_the_order():
    first, second = ({"wall": WALLS["osb"].replace(hold_down=f"{k} kip/in"), "name": f"{k}"} for k in (50, 200))
    forces = []
    for below in ([first, second], [second, first]):
        storeys = [{"height": "10 ft", "weight": "4 kip", "walls": walls} for walls in (below, [second])]
        table = cf.Static(system=cf.Building(storeys=storeys), load="3 kip").run().tables["walls"]
        forces.append(dict(zip(table["wall"], table["overturning_force"], strict=True)))
    assert forces[0] == pytest.approx(forces[1])
    assert forces[0]["storey 1 200"] > forces[0]["storey 1 50"]


def test_a_walls_own_gravity_is_dead_load():
    storey = {
        "height": "10 ft",
        "weight": "20 kip",
        "live": "60 kip",
        "walls": [WALLS["osb"].replace(gravity="1000 plf")],
    }
    result = cf.Static(system=cf.Building(storeys=[storey]), combinations=["1.2 D + 1.6 L"]).run()
    demands = {check.member.rpartition(", ")[2]: check.demand / KIP for check in result.checks}
    assert (demands["left chord"], demands["studs"]) == pytest.approx((1.2, 2.4))
