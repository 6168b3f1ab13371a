"""What statics demands of any wall and any building, on seeded random ones."""

import math
import random

import numpy as np
import pytest

import coldframe as cf
from coldframe.builders.commands import Analysis
from coldframe.builders.stages import Apply
from coldframe.engines.opensees import run
from coldframe.systems.walls.s400 import schedules
from coldframe.units import FOOT, FORCE, INCH, KIP, LENGTH, LINE_LOAD, PLF, STIFFNESS, Quantity

pytestmark = pytest.mark.filterwarnings("ignore::coldframe.errors.ColdframeWarning")


def seeds(quick, long):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(quick, long))]


def random_wall(rng, length=None, height=None):
    height = height or rng.choice([8, 9, 10]) * FOOT
    length = length or rng.uniform(0.55, 2) * height
    anchor = {"kind": "hold-down", "stiffness": STIFFNESS(rng.uniform(50, 300) * KIP / INCH)}
    fields = {
        "length": LENGTH(length),
        "height": LENGTH(height),
        "stud_spacing": rng.choice(["16 in", "24 in"]),
        "gravity": LINE_LOAD(rng.choice([0, rng.uniform(50, 900)]) * PLF),
        "hold_down": anchor | {"strength": FORCE(rng.uniform(4, 30) * KIP)},
        "shear_anchors": {"count": rng.randint(2, 8), "strength": "2 kip"},
        "collector": rng.choice([None, 0.5, 1]),
        "bracing": {"y": "4 ft", "twist": "4 ft"},
    }
    if rng.random() < 0.3:
        screws = {"size": "#10", "plies": ["0.0566 in", "0.0713 in"], "fu": "65 ksi", "count": rng.randint(8, 20)}
        strap = {"width": LENGTH(rng.uniform(2.6, 4) * INCH), "thickness": "0.0566 in", "fy": "50 ksi"}
        return cf.StrapWall(**fields, chord="2x600S200-68", strap=strap | {"holes": "0.38 in", "connection": screws})
    schedule = rng.choice(schedules(rng.choice(["steel", "osb", "plywood", "gypsum"])))
    return cf.ShearWall(
        **fields, chord=f"2x600S162-{schedule.framing}", sheathing=schedule.sheathing(rng.choice([1, 2]))
    )


def ratios(result, mirrored=False):
    """By part and limit state, whatever the wall is called. Field studs count as one part."""
    assert result.outcome == "completed", result.all_notes()
    found = {}
    for check in result.checks:
        part = check.member.rpartition(", ")[2]
        part = "bracing" if check.limit_state == "shear" and "anchors" not in part else part
        part = "studs" if part.startswith("stud") else part
        if mirrored:
            part = part.replace("left", "RIGHT").replace("right", "left").lower()
        key = part, check.limit_state.partition(",")[0]
        found[key] = max(check.ratio, found.get(key, 0))
    return found


def is_stated(key):
    """Such a strength is on the basis of its study, so it takes no factor."""
    return "hold-down" in key[0] or "anchors" in key[0]


def same(first, second, rel):
    """A part with next to no demand may have no check."""
    keys = first.keys() | second.keys()
    assert {k: first.get(k, 0) for k in keys} == pytest.approx(
        {k: second.get(k, 0) for k in keys}, rel=rel, abs=rel / 10
    )


def in_si(value):
    """The same input, typed in SI units."""
    if isinstance(value, Quantity):
        return f"{value.to(value.kind.si):.12g} {value.kind.si}"
    if isinstance(value, cf.Section) or not hasattr(value, "model_fields_set"):
        return tuple(map(in_si, value)) if isinstance(value, tuple) else value
    return type(value)(**{name: in_si(getattr(value, name)) for name in value.model_fields_set})


def static(system, load, basis="LRFD"):
    return cf.Static(system=system, load=FORCE(load), basis=basis).run()


def housed(wall):
    weight = FORCE(wall.gravity * wall.length or 1e3)
    return cf.Building(storeys=[{"height": wall.height, "weight": weight, "walls": [wall]}], p_delta=bool(wall.gravity))


def end_loads(wall):
    """Half of each end bay's gravity load. A last bay under a twentieth of the spacing is shared out."""
    bays = wall.length / wall.stud_spacing
    if abs(bays - round(bays)) <= 0.05:
        return [wall.gravity * wall.length / round(bays) / 2] * 2
    return [wall.gravity * wall.stud_spacing * share / 2 for share in (1, bays % 1)]


@pytest.mark.parametrize("seed", seeds(4, 500))
def test_a_random_wall(seed):
    rng = random.Random(seed)
    wall = random_wall(rng)
    b, h, weight = wall.length, wall.height, wall.gravity * wall.length
    capacity = {basis: cf.Capacity(system=wall, basis=basis).run() for basis in ("nominal", "LRFD", "ASD")}
    shear = rng.uniform(0.2, 0.8) * capacity["nominal"].nominal_shear
    loaded = static(wall, shear)

    # The reactions balance the loads.
    assembly = cf.Static(system=wall, load=FORCE(shear)).assemble()
    loads = {**assembly.gravity, **{place: shear * unit for place, unit in assembly.unit_load[1].items()}}
    held = {dof: [node.reaction(dof) for node, along in assembly.model.supports() if along == dof] for dof in "xy"}
    history = run(Analysis(model=assembly.model, stages=(Apply(loads),), signals=[*held["x"], *held["y"]]))
    assert [sum(history[r][-1] for r in held[dof]) for dof in "xy"] == pytest.approx([-shear, weight], abs=1e-3 * shear)

    # A free body of the wall, with its gravity load leaning on it.
    overturning, (left, right) = (shear + weight * loaded.drift_ratios[0]) * h / b, end_loads(wall)
    assert loaded.chord_compression == pytest.approx(overturning + right, abs=0.01 * overturning)
    assert loaded.hold_down_tension == pytest.approx(max(overturning - left, 0), abs=0.01 * overturning)

    # One structure gives one answer.
    same(ratios(loaded), ratios(static(housed(wall), shear)), 0.01)
    same(ratios(loaded), ratios(static(wall.replace(mirrored=True), -shear), mirrored=True), 1e-3)
    same(ratios(loaded), ratios(static(in_si(wall), shear)), 1e-6)
    pushed = ratios(cf.Pushover(system=wall, basis="LRFD", steps=300, until=0.9).run())
    by_statics = ratios(capacity["LRFD"])
    shared = pushed.keys() & by_statics.keys() - {("right hold-down", "tension"), ("left chord", "compression")}
    assert len(shared) >= 3
    same({key: pushed[key] for key in shared}, {key: by_statics[key] for key in shared}, 0.03)

    # The bases agree. Gravity is held without its load factors, so it is no equivalent load.
    nominal, lrfd, asd = (ratios(result) for result in capacity.values())
    for key in (key for key in nominal if not is_stated(key)):
        assert min(asd[key], lrfd[key]) >= nominal[key] * (1 - 1e-9)

    lrfd, asd = (ratios(cf.Capacity(system=wall.replace(gravity="0 plf"), basis=b).run()) for b in ("LRFD", "ASD"))
    assert all(asd[key] == pytest.approx(lrfd[key], rel=0.1) for key in lrfd if not is_stated(key))

    # More load, or a thinner part, lowers no ratio. A chord that is being lifted is relieved of its gravity.
    more = ratios(static(wall, rng.uniform(1.05, 3) * shear))
    assert all(
        more[key] >= ratio * (1 - 1e-6) for key, ratio in ratios(loaded).items() if key != ("left chord", "compression")
    )
    stouter = ratios(static(wall.replace(chord="2x600S200-97", stud=wall.field_stud), shear))
    assert stouter["right chord", "compression"] < ratios(loaded)["right chord", "compression"]


@pytest.mark.parametrize("seed", seeds(3, 400))
def test_a_random_building(seed):
    rng = random.Random(seed)
    height, count, R = rng.choice([8, 9, 10]) * FOOT, rng.randint(1, 4), rng.choice([2, 4, 6.5])
    b = rng.uniform(0.6, 2) * height
    walls = [random_wall(rng, b, height).replace(gravity="0 plf") for _ in range(rng.randint(1, 5))]
    weights, share = np.array([rng.uniform(2, 12) * count * KIP for _ in walls]), rng.uniform(0, 0.2) / count
    storeys = [
        {
            "height": wall.height,
            "weight": FORCE(weight),
            "walls": [{"wall": wall, "count": count, "gravity_share": share}],
        }
        for wall, weight in zip(walls, weights, strict=True)
    ]
    building = cf.Building(storeys=storeys, p_delta=False, design={"R": R, "sds": "0.8 g", "sd1": "0.6 g"})
    levels = height * np.arange(1, len(walls) + 1)
    forces = 0.8 / R * weights.sum() * weights * levels / (weights @ levels)

    # A free body of each stack from each storey up.
    found = cf.Static(system=building, combinations=["1.2 D + E", "0.9 D + E"], basis="LRFD").run()
    demands = {(check.member, check.limit_state.partition(",")[0]): check.demand for check in found.checks}
    for n in range(len(walls)):
        name, gravity = f"storey {n + 1} wall", share * weights[n:].sum() / 2
        overturning = forces[n:] @ (levels[n:] - n * height) / (b * count)
        assert demands[name, "shear"] == pytest.approx(forces[n:].sum() / count, rel=1e-4)
        assert demands[f"{name}, right chord", "compression"] == pytest.approx(overturning + 1.2 * gravity, rel=1e-4)
        assert demands[f"{name}, left hold-down", "tension"] == pytest.approx(
            max(overturning - 0.9 * gravity, 0), abs=1
        )

    # What fails under E fails in the design study, and a wall fails there as it does alone.
    design = cf.LateralForce(system=building).run()
    ratio = {check.member: check.ratio for check in design.checks if check.limit_state == "shear"}
    assert design.outcome == "completed" and (found.passed or not design.passed)
    n = rng.randrange(len(walls))
    alone = ratios(static(walls[n], forces[n:].sum() / count))["bracing", "shear"]
    p_delta = 1 / (1 - min(design.stability[n], 0.9)) if design.stability[n] > 0.1 else 1
    assert ratio[f"storey {n + 1} wall"] == pytest.approx(alone * p_delta, rel=1e-3)

    nominal, typed_in_si = (
        cf.LateralForce(system=building, basis="nominal").run(),
        cf.LateralForce(system=in_si(building)).run(),
    )
    same(ratios(design), ratios(typed_in_si), 1e-6)
    assert all(ratios(design)[key] >= ratio * (1 - 1e-9) for key, ratio in ratios(nominal).items())
    heavier = ratios(cf.LateralForce(system=building.replace(design=building.design.replace(sds="1 g"))).run())
    assert all(heavier[key] >= ratio * (1 - 1e-6) for key, ratio in ratios(design).items())
    assert "LRFD" in design.verdict and "no safety factor" in nominal.verdict and "all" not in design.verdict.split()


@pytest.mark.parametrize(
    "numbers", [(math.nan, 1), (1, math.nan), (math.inf, 1), (-math.inf, 1), (1, math.inf), (0, 0), (1, -1)]
)
def test_a_check_that_is_not_finite_never_passes(numbers):
    check = cf.Check(member="chord", limit_state="compression", clause="", demand=numbers[0], capacity=numbers[1])
    result = cf.Result(checks=(check,))
    assert not result.passed and "pass" not in result.verdict


def test_a_study_that_checked_nothing_says_so():
    assert cf.Modal(system=housed(random_wall(random.Random(0)))).run().verdict == "completed, with nothing checked"
