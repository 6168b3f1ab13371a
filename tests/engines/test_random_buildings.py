"""Both engines on seeded random buildings, each under a random record at intensities around its collapse."""

import numpy as np
import pytest

import coldframe as cf
from coldframe.engines.choice import choosing
from coldframe.studies.batch.chains import Runner
from coldframe.studies.collapse.confirmation import repeated
from coldframe.studies.study import Resources
from coldframe.units import GRAVITY

HEIGHT = 2800.0  # mm
RUNS_EACH = 5


def spring(rng, strength):
    drifts = np.cumsum(rng.uniform([0.001, 0.003, 0.004, 0.015], [0.004, 0.008, 0.015, 0.05]))
    shares = rng.uniform([0.3, 0.75, 1, 0.05], [0.5, 0.9, 1, 0.5])
    made = {
        "backbone": [[f"{d * HEIGHT} mm", f"{f * strength} N"] for d, f in zip(drifts, shares, strict=True)],
        "r_disp": rng.uniform(0.1, 0.6),
        "r_force": rng.uniform(0.05, 0.4),
        "u_force": rng.uniform(-0.2, 0.04),
    }
    if rng.random() < 0.5:
        for name in ("stiffness_damage", "deformation_damage", "strength_damage"):
            made[name] = {
                "per_reach": rng.uniform(0, 0.4),
                "per_wear": rng.uniform(0, 0.4),
                "limit": rng.uniform(0, 0.6),
            }
    return made | ({"fails_at": f"{drifts[-1] * HEIGHT} mm"} if rng.random() < 0.25 else {})


def building(rng):
    """One to six storeys in a plane, or up to three that twist."""
    in_space = rng.random() < 0.2
    weights = rng.uniform(1e5, 3e5, rng.integers(1, 4 if in_space else 7))
    shears, storeys = rng.uniform(0.3, 0.8) * np.cumsum(weights[::-1])[::-1], []
    for weight, shear in zip(weights, shears, strict=True):
        places = (("x", "6 m", "0 m"), ("x", "6 m", "8 m"), ("y", "0 m", "4 m"), ("y", "12 m", "4 m"))
        walls = [
            {"spring": spring(rng, shear * rng.uniform(0.4, 0.7))} | ({"direction": way, "at": at} if in_space else {})
            for way, *at in places[: 4 if in_space else 2]
        ]
        storeys.append({"height": f"{HEIGHT} mm", "weight": f"{weight} N", "walls": walls})
    model = str(rng.choice(["modal", "modal", "rayleigh-initial", "rayleigh-tangent", "mass"]))
    damping, plan = {"ratio": rng.uniform(0.01, 0.05), "model": model}, {"plan": ["12 m", "8 m"]} if in_space else {}
    return cf.Building(storeys=storeys, damping=damping, p_delta=bool(rng.random() < 0.8), **plan)


def both(seed):
    rng = np.random.default_rng(seed)
    suite = cf.IDA(system=building(rng), collapse_drift=0.04, scaling="record").suite()
    case = suite.cases[rng.integers(len(suite.cases))]
    ladder = GRAVITY * 0.1 * 1.2 ** np.arange(40)
    collapses_at = ladder[len((yield from suite.shaking.runs(case, 0, ladder))) - 1]
    levels, pairs = collapses_at * rng.uniform(0.3, 1.3, RUNS_EACH), []
    for level, run in zip(levels, (yield from suite.shaking.runs(case, 0, levels, False)), strict=True):
        pairs.append((seed, level / collapses_at, (yield from repeated(suite.shaking, case, 0, level, run))))
    return pairs


def compared(count):
    """For each run that both engines finished: whether the verdicts agree, and the difference in peak drift."""
    with choosing("compiled"), Runner(Resources(), count) as runner:
        every = [each for own in runner.run([both(seed) for seed in range(count)]) for each in own]
    same = np.array([pair.compiled.outcome == pair.opensees.outcome for *_, pair in every])
    differences = np.array([abs(pair.compiled.drift / pair.opensees.drift - 1) for *_, pair in every])
    print(f"{len(every)} runs, {sum(pair.opensees.collapsed for *_, pair in every)} collapses, {same.sum()} alike")
    print("Differences at 50, 90, 99 and 100 %:", np.percentile(differences, [50, 90, 99, 100]))
    for (seed, share, pair), alike, difference in zip(every, same, differences, strict=True):
        if not alike or difference > 1e-3:
            verdicts = f"{pair.compiled.outcome} and {pair.opensees.outcome}"
            print(f"Seed {seed} at {share:.2f} of its collapse: {difference:.1e}, {verdicts}")
    return same, differences


def test_a_few_random_buildings_agree():
    same, differences = compared(3)
    assert same.all() and np.median(differences) < 1e-6


@pytest.mark.soak
def test_a_thousand_runs_of_random_buildings_agree():
    same, differences = compared(1000 // RUNS_EACH)
    assert same.mean() >= 0.995 and np.median(differences) < 1e-6
