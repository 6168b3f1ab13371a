from dataclasses import dataclass

import numpy as np
import pytest

from coldframe import InputError, Pinching4
from coldframe.hysteresis.laws import Elastic, ElasticPlastic, Law

LAW = Pinching4(backbone=((1, 10), (2, 15), (4, 20), (8, 12)), r_disp=0.3, r_force=0.2, u_force=0.0)


@dataclass(frozen=True)
class UsersOwn(Law):
    """Only the abstract members, and fields with the names that a user would choose."""

    forces: tuple[float, ...]
    points: tuple[float, ...]
    limits: None
    symmetric: bool

    def material(self):
        return ("MultiLinear", self.points[0], self.forces[0])

    def scaled(self, *, force=1.0, displacement=1.0):
        return UsersOwn((self.forces[0] * force,), (self.points[0] * displacement,), None, True)

    def envelope(self, displacements):
        return np.clip(np.asarray(displacements) / self.points[0], -1, 1) * self.forces[0]

    stiffness = property(lambda self: self.forces[0] / self.points[0])
    peak = property(lambda self: (self.points[0], self.forces[0]))


def test_a_law_with_only_the_abstract_members_claims_nothing_more():
    law = UsersOwn((10.0,), (2.0,), None, True)
    assert (law.residual_share, law.spent_at(), law.removal_limits, law.replay([0, 1])) == (1, None, None, None)
    assert law.removed_at((-3, 4)).mirrored().envelope([-3.5, 3.5]) == pytest.approx([-10, 0])
    with pytest.raises(InputError, match="UsersOwn"):
        law.in_series(0.1)


def test_a_law_is_spent_where_its_last_slope_reaches_zero():
    assert LAW.residual_share == 0.6
    assert LAW.spent_at() == (-14, 14)


def test_the_narrower_of_two_removals_holds():
    twice = LAW.removed_at((-5, 9)).removed_at((-7, 6))
    assert (twice.removal_limits, twice.residual_share, twice.without_removal()) == ((-5, 6), 0, LAW)
    assert twice.replay([1, 7, 1]) == pytest.approx([10, 0, 0])


@pytest.mark.parametrize("flexibility", [0.05, -0.05])
@pytest.mark.parametrize("law", [LAW, LAW.removed_at((-9, 9)), ElasticPlastic(10, 15), Elastic(10)])
def test_in_series_each_force_comes_at_the_sum_of_the_displacements(law, flexibility):
    u = np.linspace(-8.9, 8.9, 41)
    joined, whole = law.in_series(flexibility)
    assert whole
    assert joined.envelope(u + flexibility * law.envelope(u)) == pytest.approx(law.envelope(u))


def test_more_flexibility_than_a_law_has_cannot_be_taken_out():
    assert not LAW.in_series(-0.2)[1]


def test_an_elastic_plastic_law_unloads_at_its_first_slope():
    assert ElasticPlastic(10, 15).replay([1, 3, 2, -3, -2.5]) == pytest.approx([10, 15, 5, -15, -10])
