import numpy as np
import pytest

from coldframe.hysteresis.fitting.search_space import COLUMNS, Landmarks, SearchSpace

SIDE = Landmarks(
    stiffness=8.0, peak_displacement=0.4, peak_force=1.0, reach=1.0, last_force=0.3, fell=True, steepest_fall=3.0
)


def backbones_with(**held):
    """Points (force, displacement) of both sides, from all over the space that is searched, its faces included."""
    fixed = {column: value for name, value in held.items() for column in COLUMNS[name]}
    space = SearchSpace(
        [SIDE, SIDE], mirror_backbone=False, mirror_pinching=False, damage="none", energy=1.0, cycles=9.0, fixed=fixed
    )
    cube = np.random.default_rng(0).uniform(-0.2, 1.2, (5000, len(space.first))).clip(0, 1)
    rows = space.rows(cube)
    return np.vstack([rows[:, :8], -rows[:, 8:16]]).reshape(-1, 4, 2)


def slopes_with(**held):
    rise, run = np.diff(backbones_with(**held), axis=1, prepend=0).T
    assert (run > 0).all()
    return rise / run


@pytest.mark.parametrize(
    "held", [{"d1": 0.05, "f1": 0.4}, {"d1": 0.3, "f1": 0.4}, {"d1": 0.01, "f1": 0.95}, {"d1": 0.1}, {"f1": 0.6}]
)
def test_from_a_fixed_first_point_the_backbone_rises_and_only_softens(held):
    first, second, third, _ = slopes_with(**held)
    assert (second > 0).all()
    assert (second <= first).all()
    assert (third <= second).all()


def test_from_a_fixed_first_point_the_backbone_is_no_stronger_than_the_test():
    assert backbones_with(d1=0.05, f1=0.4)[..., 0].max() == pytest.approx(SIDE.peak_force)


@pytest.mark.parametrize("held", [{}, {"d1": 0.05, "f1": 0.4}, {"f4": 0.01}])
def test_no_segment_falls_more_steeply_than_the_test(held):
    assert slopes_with(**held).min() == pytest.approx(-SIDE.steepest_fall)


def test_a_fixed_rate_of_damage_is_not_cut_short_by_its_limit():
    fixed = {COLUMNS["gF2"][0]: 0.6, COLUMNS["gF4"][0]: 1.0}
    space = SearchSpace(
        [SIDE, SIDE], mirror_backbone=True, mirror_pinching=True, damage="energy", energy=1.0, cycles=9.0, fixed=fixed
    )
    _, per_wear, _, _, limit = space.row(space.first)[32:37]
    assert (per_wear, limit >= 0.6) == (0.6, True)
