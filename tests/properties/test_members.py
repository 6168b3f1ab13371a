"""What must hold for any stud, joist or header. Each seed is one random member."""

import math
from collections import defaultdict

import numpy as np
import pytest

from coldframe.capacity.s100 import dsm
from coldframe.errors import InputError
from coldframe.studies.capacity import Capacity
from coldframe.studies.static import Static
from coldframe.systems.member.member import Member
from coldframe.units import INCH, KIP, KSI

SEEDS = [*range(3), *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(3, 500))]
UNITS = {"us": {"in": 1, "ksi": 1, "kip": 1, "kip/in": 1}, "si": {"mm": 25.4, "MPa": KSI, "N": KIP, "N/mm": KIP / INCH}}
EFFECTIVE_LENGTH = {"pinned": 1, "fixed": 0.5, "fixed-pinned": 0.7, "cantilever": 2}


def member(seed, *, units="us", scale=1.0, thinner=1.0, mirrored=False, upside_down=False):
    """With loads of about the size that it can carry, times `scale`. A thinner sheet keeps its flat widths."""
    rng = np.random.default_rng(seed)
    length, stress, force, line = (
        lambda value, unit=unit, size=size: f"{value * size:.15g} {unit}" for unit, size in UNITS[units].items()
    )
    form = rng.choice(["C", "track", "Z", "pair", "hat"], p=[0.5, 0.1, 0.15, 0.2, 0.05])
    depth, flange, t, fy = (
        rng.uniform(3.5, 12),
        rng.uniform(1.4, 2.6),
        rng.uniform(0.04, 0.11),
        rng.choice([33, 50, 80]),
    )
    section = {
        "shape": form if form in ("Z", "hat") else "C", "depth": length(depth), "flange": length(flange),
        "lip": length((form != "track") * rng.uniform(0.5, 0.7)), "thickness": length(thinner * t),
        "inside_radius": length((2.5 - thinner) * t), "fy": stress(fy),
    }  # fmt: skip
    if rng.random() < 0.25 and form != "hat":
        section["holes"] = {}
    ends = str(rng.choice(list(EFFECTIVE_LENGTH), p=[0.5, 0.1, 0.15, 0.25]))
    span = depth * rng.uniform(8, 28) / (2 if ends == "cantilever" else 1)
    spacing = rng.choice([0, span / 3, span / rng.uniform(1.2, 4), math.nan])
    count, sign = 1 + (form == "pair"), -1 if upside_down else 1
    area, inertia = count * t * (depth + 2 * flange), count * t * depth**2 * (depth / 12 + flange / 2)
    euler = math.pi**2 * 29_500 * inertia / (EFFECTIVE_LENGTH[ends] * span) ** 2
    axial = scale * int(rng.choice([0, 1, 1, -1])) * rng.uniform(0.02, 0.2) * min(area * fy, euler)
    moment = sign * scale * rng.uniform(0.05, 0.3) * fy * 2 * inertia / depth
    shear = moment / span * (1 if ends == "cantilever" else 4)
    loads = {"D": {"axial": force(axial)}}
    if ends != "fixed" and rng.random() < 0.3:
        loads["D"]["eccentricity"] = length(sign * rng.uniform(-0.2, 0.2) * depth)
    loads["W"] = {"uniform": line(rng.uniform(-1, 1.5) * shear / span)}
    for name in ("P", "Q")[: rng.integers(3)]:
        at = rng.uniform(0.02, 0.98)
        loads[name] = {"point": force(rng.uniform(-0.5, 1) * shear), "at": length(span * (1 - at if mirrored else at))}
    if rng.random() < 0.5:
        offset = length(rng.uniform(-0.5, 1))
        loads = {name: load if name == "D" else load | {"offset": offset} for name, load in loads.items()}
    bearing = {"length": length(rng.uniform(1, 5)), "fastened": bool(rng.random() < 0.7)}
    return Member(
        section={"back_to_back": section} if form == "pair" else section, length=length(span), ends=ends, loads=loads,
        bracing={} if math.isnan(spacing) else {"y": length(spacing), "twist": length(spacing)},
        bearing=bearing if rng.random() < 0.8 else None, deflection_limit=360, alternatives=0,
    )  # fmt: skip


def design(system, basis="LRFD"):
    return Capacity(system=system, basis=basis).run()


def ratios(result):
    """By limit state, whichever mode of buckling governs it."""
    found = defaultdict(float)
    for check in result.checks:
        state = check.limit_state if check.limit_state.startswith("web") else check.limit_state.split(",")[0]
        found[state] = max(found[state], check.ratio)
    return dict(found)


def left(result):
    return {(part.member.partition(", ")[2], part.limit_state) for part in result.unchecked}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_diagrams_balance_the_loads_and_match_a_free_body(seed):
    system = member(seed)
    result = design(system)
    curve, L = result.curves["diagrams"], system.length
    z, moment = np.asarray(curve["distance"]), np.asarray(curve["moment"])
    w, P = system.loads["W"].uniform, system.loads["D"].axial
    points = [(load.at, load.point) for load in system.loads.values() if load.point]
    # M = M0 + P·δ, where δ is the curvature integrated twice from the chord, and M0 is that of a simple span.
    simple = w * z * (L - z) / 2 + sum(F * np.minimum(z * (L - at), at * (L - z)) / L for at, F in points)
    simple += moment[0] + (moment[-1] - moment[0]) * z / L
    influence = np.minimum.outer(z, z) * (L - np.maximum.outer(z, z)) / L
    sag = np.trapezoid(influence * moment, z) / (dsm.E * system.section.properties.Ix)
    assert moment == pytest.approx(simple + P * sag, abs=2e-3 * np.abs(moment).max())
    end_moment = system.loads["D"].axial * system.loads["D"].eccentricity
    assert system.ends == "fixed" or moment[-1] == pytest.approx(end_moment, abs=1e-6 * np.abs(moment).max())
    reactions = {
        "pinned": [w * L / 2 + sum(F * abs(end - at) / L for at, F in points) for end in (0, L)],
        "cantilever": [w * L + sum(F for _, F in points)],
    }
    if system.ends in reactions:
        demands = {(part.member.partition(", ")[2], part.limit_state): part.demand for part in result.unchecked}
        assert demands["end connections", "shear"] == pytest.approx(max(map(abs, reactions[system.ends])), rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_static_study_makes_the_same_checks_as_a_capacity_study(seed):
    system, basis = member(seed), ("LRFD", "ASD", "nominal")[seed % 3]
    closed, solved = design(system, basis), Static(system=system, basis=basis).run()
    assert ratios(solved) == pytest.approx(ratios(closed), rel=0.01, abs=1e-3)
    assert left(solved) == left(closed)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_member_gives_one_answer_in_either_units_mirrored_or_upside_down(seed):
    system = member(seed)
    others = [member(seed, units="si")]
    others += [member(seed, mirrored=True)] * (system.ends in ("pinned", "fixed"))
    others += [member(seed, upside_down=True)] * (system.section.profile.form != "hat")
    for other in others:
        assert ratios(design(other)) == pytest.approx(ratios(design(system)), rel=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bases_agree_and_no_factor_lowers_a_ratio(seed):
    # Live load three times the dead load gives 1.5, at which the standard's φ and Ω were matched.
    allowable, factored = ratios(design(member(seed), "ASD")), ratios(design(member(seed, scale=1.5)))
    strength = set(allowable) - {"deflection", "elastic stability in service"}
    assert {state: factored[state] for state in strength} == pytest.approx(
        {state: allowable[state] for state in strength}, rel=0.1, abs=0.005
    )
    nominal = max(ratios(design(member(seed), "nominal")).values())
    for basis in ("LRFD", "ASD", "LSD"):
        assert max(ratios(design(member(seed), basis)).values()) >= nominal


@pytest.mark.parametrize("seed", SEEDS)
def test_more_load_or_a_thinner_sheet_never_lowers_a_ratio(seed):
    system = member(seed)
    before = ratios(design(system))
    # An axial load shifts the shear, and the reactions of a redundant span, either way. Statics does not fix those.
    loose = ("shear", *["web"] * system.ends.startswith("fixed")) if system.loads["D"].axial else ()
    fixed = {state: ratio for state, ratio in before.items() if not any(word in state for word in loose)}
    for worse in (member(seed, scale=1.2), member(seed, thinner=0.9)):
        after = ratios(design(worse))
        assert max(after.values()) >= max(before.values()) * (1 - 1e-9)
        # By G3 the shear strength of a stocky punched web does not depend on its thickness, so a ratio may stay level.
        assert {state for state, ratio in fixed.items() if after[state] < ratio * (1 - 1e-9)} == set()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_pass_is_never_claimed_for_what_was_not_worked_out(seed):
    assert not design(member(seed, scale=1e4)).passed
    assert "not checked" in design(member(seed)).verdict
    assert "nothing checked" in design(member(seed).replace(loads={})).verdict
    for scale in (0, math.inf, math.nan):
        with pytest.raises(InputError):
            design(member(seed, scale=scale))
