"""What must hold for any bay of purlins. Each seed is one random bay; most take the closed form, which is quick."""

import math

import numpy as np
import pytest

from coldframe.studies.capacity import Capacity
from coldframe.studies.static import Static
from coldframe.systems.purlin.purlin import Purlin
from coldframe.units import LINE_LOAD, PLF

UNITS = {"us": {"in": 1, "ksi": 1, "lbf/in": 1}, "si": {"mm": 25.4, "MPa": 6.894757293, "N/mm": 0.175126835}}
PARTS = {"sheeting", "screws or clips", "anchors", "frames"}


def seeds(quick, first, last):
    return [*quick, *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(first, last) if seed not in quick)]


def bay(seed, *, general, units="us", thinner=1.0, mirrored=False):
    """With a load of 20 to 110 % of that which yields a simple span."""
    rng = np.random.default_rng(seed)
    length, stress, stiffness = (
        lambda value, unit=unit, size=size: f"{value * size:.12g} {unit}" for unit, size in UNITS[units].items()
    )
    depth, t, fy = rng.uniform(7, 12), rng.uniform(0.057, 0.1), rng.choice([50, 55, 80])
    shape = "C" if general and rng.random() < 0.3 else "Z"
    section = {
        "shape": shape, "depth": length(depth), "flange": length(rng.uniform(2.2, 3.2)),
        "lip": length(rng.uniform(0.75, 1)), "lip_angle": "90 deg" if shape == "C" else "50 deg",
        "thickness": length(thinner * t), "inside_radius": length(0.1875), "fy": stress(fy),
    }  # fmt: skip
    spans = depth * rng.uniform(22, 36, rng.integers(1, 4) if general else 1)
    fields = {
        "section": section, "spacing": length(rng.uniform(36, 72)), "pitch": f"{rng.uniform(0, 4):.3f}:12",
        "diaphragm_stiffness": stiffness(10 ** rng.uniform(2, 3.7)), "standoff": length(rng.uniform(0, 3)),
        "bearing": "cleat" if rng.random() < 0.3 else length(rng.uniform(3, 8)),
        "ends": "fixed" if len(spans) == 1 and rng.random() < 0.3 else "simple",
    }  # fmt: skip
    if not general or rng.random() < 0.5:
        fields["brace_offset"] = length(rng.uniform(0.2, 0.42) * spans.min())
    turn = -1 if mirrored else 1
    if general:
        laps = rng.uniform(12, 40, (len(spans) - 1, 2))[::turn, ::turn]
        fields["laps"] = [[length(reach) for reach in pair] for pair in laps]
        fields["purlins"] = int(rng.integers(1, 3))
        fields["rotational_restraint"] = f"{10 ** rng.uniform(-2, -0.3)} kip*in/rad/in"
    roof = Purlin(spans=[length(span) for span in spans[::turn]], **fields)
    yielding = 8 * 1000 * 12 * min(fy, 60) * t * depth * (2.7 + depth / 6) / spans.max() ** 2  # plf, roughly
    return roof, yielding * rng.uniform(0.2, 1.1) * PLF * (-1 if general and rng.random() < 0.3 else 1)


def solved(roof, load, method, basis="nominal"):
    result = Static(system=roof, load=LINE_LOAD(load), method=method, basis=basis).run()
    assert result.outcome == "completed"
    assert result.checks and all(math.isfinite(check.ratio) or not result.passed for check in result.checks)
    assert {part.member for part in result.unchecked} >= PARTS
    return result


def ratios(result):
    """Of the strength checks."""
    return {(check.member, check.limit_state): check.ratio for check in result.checks if check.basis != "service"}


def worst(result):
    return max(ratios(result).values())


def assert_equilibrium(roof, load, result, rel):
    """Of the whole bay, and of a free body from the first support to each cross-section of the first span."""
    along, count = result.curves["along_span"], roof.purlins
    normal = load * (math.cos(roof.pitch) if load > 0 else 1)
    x = along["position"].reshape(count, -1)[0]
    shear, moment = (along[name].reshape(count, -1).mean(axis=0) for name in ("shear", "moment_x"))
    jumps = np.diff(np.concatenate([[0], shear, [0]]))[::2]
    reactions = jumps[[roof.node_at(position) for position in roof.supports]]
    assert reactions.sum() == pytest.approx(normal * x[-1], rel=rel)
    first = x <= roof.lengths[0]
    free_body = moment[0] + reactions[0] * x[first] - normal * x[first] ** 2 / 2
    assert moment[first] == pytest.approx(free_body, abs=rel * abs(normal) * roof.lengths[0] ** 2 / 8)
    if load > 0:
        frames = max(part.demand for part in result.unchecked if part.member == "frames")
        assert frames >= (1 - rel) * (reactions * roof.support_sides).max()


def assert_one_basis(roof, load, method, nominal):
    """An LRFD load is 1.5 times the ASD one. Near buckling the analysis at 1.6 times sets them further apart."""
    lrfd, asd = solved(roof, load, method, "LRFD"), solved(roof, load / 1.5, method, "ASD")
    assert all(ratios(lrfd)[key] >= ratio * (1 - 1e-3) for key, ratio in ratios(nominal).items())
    if 1.6 / 1.5 * abs(load) < 0.6 * nominal.elastic_buckling_load:
        assert worst(asd) == pytest.approx(worst(lrfd), rel=0.1)
    if load < 0:
        assert not lrfd.passed and not asd.passed


@pytest.mark.parametrize("seed", seeds([0], 0, 180))
def test_by_compatibility(seed):
    (roof, load), method = bay(seed, general=False), "compatibility"
    result = solved(roof, load, method)
    assert_equilibrium(roof, load, result, 1e-9)
    assert_one_basis(roof, load, method, result)
    assert ratios(solved(bay(seed, general=False, units="si")[0], load, method)) == pytest.approx(
        ratios(result), rel=2e-3
    )
    assert worst(solved(roof, 1.1 * load, method)) > worst(result)
    assert worst(solved(bay(seed, general=False, thinner=0.9)[0], load, method)) > worst(result)
    least = Capacity(system=roof, method=method).run().failure_load_all_checks
    assert worst(solved(roof, least, method)) == pytest.approx(1, abs=3e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds([1000], 1000, 1020))
def test_by_opensees(seed):
    (roof, load), method = bay(seed, general=True), "opensees"
    result = solved(roof, load, method)
    if "along_span" not in result.curves:
        assert not result.passed and worst(result) > 1
        return
    assert_equilibrium(roof, load, result, 0.05)  # moments are about the axes of the twisted section
    assert_one_basis(roof, load, method, result)
    twin = solved(bay(seed, general=True, units="si", mirrored=True)[0], load, method)
    assert worst(twin) == pytest.approx(worst(result), rel=5e-3)
    assert worst(solved(roof, 0.9 * load, method)) < worst(result)
    strength = Capacity(system=roof).run()
    failing = strength.failure_load if load > 0 else -strength.uplift_failure_load
    if "roll over" not in (strength if load > 0 else strength.parts["uplift"]).governing:
        assert worst(solved(roof, failing, method)) == pytest.approx(1, abs=0.01)
