import math

import numpy as np
import pytest

from coldframe.builders.commands import Analysis
from coldframe.builders.stages import Apply
from coldframe.engines.opensees import run
from coldframe.errors import InputError
from coldframe.studies.modal import Modal
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static
from coldframe.systems.building import gypsum
from coldframe.systems.building.building import Building
from coldframe.units import FORCE, GRAVITY, LENGTH

H, B, W = 3000.0, 1200.0, 40e3
HOLD_DOWN = 1 / (1 / 2e4 + 1 / 2e8)  # the lifted and the bearing side, in series


def storey(weight=W, **fields):
    return {"height": LENGTH(H), "weight": FORCE(weight), **fields}


def compression(result, member):
    return next(c.demand for c in result.checks if c.member == member and "tension" not in c.limit_state)


def tension(result, member):
    return next(c.demand for c in result.checks if c.member == member and "tension" in c.limit_state)


def test_spring_storeys_need_one_equation_each(spring):
    building = Building(storeys=[storey(spring=spring(5000))] * 3)
    assert len(Modal(system=building).assemble().model.equations()) == 3


def test_p_delta_takes_the_weight_over_the_height_from_each_storey(spring):
    k = np.array([900.0, 500.0])
    storeys = [storey(2 * W, spring=spring(k[0]), live=FORCE(W)), storey(spring=spring(k[1]))]
    result = Modal(system=Building(storeys=storeys, dead_factor=1.05)).run()
    first, second = k - np.array([3 * 1.05 + 0.25, 1.05]) * W / H
    squares = np.linalg.eigvals(np.array([[first + second, -second], [-second, second]]) / [[2], [1]] * GRAVITY / W)
    assert result.periods == pytest.approx(2 * math.pi / np.sqrt(np.sort(squares)), rel=1e-6)
    assert result.seismic_weight == pytest.approx(3 * W)
    assert result.gravity_load == pytest.approx(3.4 * W)


def test_p_delta_tilts_the_whole_pushover_curve(spring):
    law = spring(2000, linear=10)
    result = Pushover(system=Building(storeys=[storey(spring=law)])).run()
    expected = law.law().envelope(result.displacement) - W / H * result.displacement
    assert result.base_shear == pytest.approx(expected, abs=1)
    assert result.base_shear[-1] < 0.25 * result.peak_base_shear


def test_p_delta_follows_the_load_factors(spring):
    design = {"R": 2, "category": "Dmax"}
    building = Building(storeys=[storey(spring=spring(200), live=FORCE(W))], design=design)
    result = Static(system=building, combinations=["1.2 D + 1.6 L + E"]).run()
    assert result.drift_ratios[0] == pytest.approx(W / 2 / (200 - 2.8 * W / H) / H, rel=1e-6)


def test_an_unsymmetric_spring_is_pushed_toward_its_positive_side(spring):
    weak = spring(1000, linear=10).backbone
    building = Building(storeys=[storey(spring=spring(2000, linear=10, negative_backbone=weak))], p_delta=False)
    peaks = [Pushover(system=building, reverse=reverse).run().peak_base_shear for reverse in (False, True)]
    assert peaks == pytest.approx([30e3, 15e3], rel=0.005)


def test_stacked_walls_drift_as_virtual_work_says(wall):
    """Racking, chord strain as in a truss, and hold-down stretch; each storey's rotation tilts the one above."""
    h = 2700.0
    building = Building(storeys=[storey(walls=[wall(height=LENGTH(h))])] * 2, p_delta=False)
    result = Static(system=building, load=FORCE(3000)).run()
    shears, base_moments = np.array([3000, 2000]), np.array([5000, 2000]) * H
    rocking = base_moments / (HOLD_DOWN * B**2)
    bending = (base_moments - shears * h / 2) * h / (1e8 * B**2 / 2)
    own = shears / 2000 + rocking * H + bending * (H - h / 2)
    assert result.drift_ratios == pytest.approx(own / H + [0, rocking[0] + bending[0]], rel=1e-6)


def test_chords_carry_gravity_and_overturning_from_above(wall):
    placed = {"wall": wall(gravity=500, checked=True), "count": 2, "gravity_share": 0.1}
    building = Building(storeys=[storey(walls=[placed])] * 2)
    result = Static(system=building, load=FORCE(18e3)).run()
    sway = np.cumsum(result.drift_ratios) * H
    overturning = (6e3 * H + 12e3 * 2 * H + W * sway.sum()) / (2 * B)
    gravity = 2 * (500 + 0.05 * W)
    assert compression(result, "storey 1 wall, right chord") == pytest.approx(overturning + gravity, rel=1e-6)
    assert tension(result, "storey 1 wall, left chord") == pytest.approx(overturning - gravity, rel=1e-6)
    upper = (12e3 * H + W * (sway[1] - sway[0])) / (2 * B)
    assert compression(result, "storey 2 wall, right chord") == pytest.approx(upper + gravity / 2, rel=1e-6)


def test_held_gravity_acts_as_loaded_columns_do(wall):
    """A pushover has springs for P-delta and constant chord gravity; a static study has columns under real loads."""
    placed = {"wall": wall(gravity=500, checked=True), "gravity_share": 0.1}
    building = Building(storeys=[storey(walls=[placed], live=FORCE(W))], dead_factor=1.05)
    pushed = Pushover(system=building, displacement="20 mm", steps=20).run()
    loaded = Static(system=building, load=pushed.peak_base_shear).run()
    assert loaded.drift_ratios[0] == pytest.approx(20 / H)
    assert [check.demand for check in pushed.checks if "right" in check.member] == pytest.approx(
        [compression(loaded, "storey 1 wall, right chord")]
    )


def test_chord_gravity_follows_the_load_factors(wall):
    placed = {"wall": wall(checked=True), "gravity_share": 0.2}
    building = Building(storeys=[storey(walls=[placed], live=FORCE(W / 2))], p_delta=False)
    result = Static(system=building, combinations=["1.2 D + 1.6 L"]).run()
    assert compression(result, "storey 1 wall, left chord") == pytest.approx(0.1 * 2.0 * W)


def test_reactions_balance_the_loads(wall, spring):
    storeys = [storey(walls=[wall(), wall(3000, "2400 mm")], spring=spring(500))] * 2
    assembly = Static(system=Building(storeys=storeys)).assemble()
    supports = assembly.model.supports()
    totals = {dof: sum(node.reaction(dof) for node, held in supports if held == dof) for dof in ("x", "y")}
    lateral = {key: 9e3 * share for key, share in assembly.unit_load[1].items()}
    history = run(Analysis(model=assembly.model, stages=[Apply({**assembly.gravity, **lateral})], outputs=totals))
    assert [history[total][-1] for total in totals.values()] == pytest.approx([-9e3, 2 * W])


def test_identical_walls_are_merged_without_changing_the_answer(wall):
    def modal(walls):
        return Modal(system=Building(storeys=[storey(walls=walls)] * 2))

    merged, apart = modal([wall(), {"wall": wall(), "count": 2}]), modal([wall(nominal=n) for n in (1, 2, 3)])
    assert len(merged.assemble().model.equations()) == 6 < len(apart.assemble().model.equations())
    assert merged.run().periods == pytest.approx(apart.run().periods)


def test_fewer_walls_above_load_only_the_walls_that_they_stand_on(wall):
    storeys = [storey(walls=[{"wall": wall(), "count": count}]) for count in (3, 1)]
    table = Static(system=Building(storeys=storeys, p_delta=False), load=FORCE(3000)).run().tables["walls"]
    assert sorted(table["count"]) == [1, 1, 2]
    lower = np.char.startswith(table["wall"], "storey 1")
    assert np.ptp(table["overturning_force"][lower]) > 1000


@pytest.mark.parametrize(("upper", "words"), [({"count": 2}, "stands on no wall"), ({}, "are not over those of")])
def test_a_broken_load_path_is_a_warning(wall, upper, words):
    storeys = [storey(walls=[wall()]), storey(walls=[{"wall": wall(length="2400 mm"), **upper}])]
    notes = Modal(system=Building(storeys=storeys)).assemble().description.notes
    assert any(note.kind == "warning" and words in note.text for note in notes)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("clamped", [False, True])
def test_a_yielding_hold_down_caps_the_shear(wall, clamped, reverse):
    walls = [{"wall": wall(hold_down_strength=20e3, gravity=5e3), "count": 2}]
    building = Building(storeys=[storey(walls=walls)], p_delta=False, gravity_resists_uplift=clamped)
    result = Pushover(system=building, reverse=reverse, steps=60).run()
    assert result.peak_base_shear == pytest.approx(2 * (20e3 + 5e3 * clamped) * B / H, rel=1e-6)


def test_gravity_keeps_hold_downs_closed_until_overturning_exceeds_it(wall):
    building = Building(storeys=[storey(walls=[wall(gravity=5e3)])], p_delta=False, gravity_resists_uplift=True)
    for shear in (1e3, 6e3):
        uplift = max(shear * H / B - 5e3, 0) / 2e4
        expected = shear / 2000 + shear * H**3 / (2 * 1e8 * B**2) + uplift * H / B
        assert Static(system=building, load=FORCE(shear)).run().drift_ratios[0] == pytest.approx(expected / H, rel=1e-3)


def test_gypsum_reproduces_the_test_that_it_comes_from():
    law = gypsum.racking(2 * 1220, 2440)
    reach = np.linspace(0, 53.2, 2000)
    assert (law.stiffness, *law.peak) == pytest.approx((810, 48.9, 7640))
    assert law.envelope(53.2) == pytest.approx(0.8 * 7640)
    assert np.trapezoid(law.envelope(reach), reach) / 53.2 == pytest.approx(6020, rel=1e-4)


def test_gypsum_acts_beside_the_walls(spring):
    finishes = [{"length": "12.2 m", "faces": 1}]
    building = Building(storeys=[storey(spring=spring(2000), finishes=finishes)], p_delta=False)
    stiffness = 2000 + 5 * 810 * 2440 / H
    assert Modal(system=building).run().periods[0] == pytest.approx(2 * math.pi * math.sqrt(W / GRAVITY / stiffness))


def test_a_building_that_gravity_buckles_is_refused(spring):
    with pytest.raises(InputError, match="unstable"):
        Modal(system=Building(storeys=[storey(spring=spring(10))])).run()


def test_bad_storeys_are_refused_with_the_cause(wall, spring):
    cases = {
        "nothing holds this storey": {},
        "does not fit": {"walls": [wall(height="4 m")]},
        "one of the two": {"walls": [{"wall": wall(), "spring": spring(100)}]},
        "more than 1": {"walls": [{"wall": wall(), "count": 3, "gravity_share": 0.5}]},
        "has no chords": {"walls": [{"spring": spring(100), "gravity_share": 0.5}]},
        r"storeys\[1\].walls\[1\]: this describes a floor plan": {"walls": [{"wall": wall(), "direction": "y"}]},
        "two lengths": {"walls": [{"wall": wall(), "at": "3 ft"}]},
        "or an angle": {"walls": [{"wall": wall(), "direction": "north"}]},
    }
    for words, fields in cases.items():
        with pytest.raises(InputError, match=words):
            Building(storeys=[storey(**fields)])
