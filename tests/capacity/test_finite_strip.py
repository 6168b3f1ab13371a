import math

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, strategies as st

from coldframe.capacity.buckling.finite_strip import ROTATION, Restraint, StripModel, Y, signature_curve
from coldframe.capacity.sections.mesh import Mesh
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError

E = 203_000
PLATE = np.column_stack([np.linspace(0, 100, 13), np.zeros(13)])
UNIT_STRESS = math.pi**2 * E / (12 * (1 - 0.3**2)) / 100**2
STUD = Section.named("362S162-54")


@pytest.mark.parametrize(("held", "length", "k"), [((Y,), 100, 4), ((Y, ROTATION), 66, 6.97)])
def test_plate_buckling_coefficients(held, length, k):
    model = StripModel(Mesh.chain(PLATE, 1.0), E, restraints=[Restraint(n, dof) for n in (0, 12) for dof in held])
    assert model.curve(1.0, [length])[0] == pytest.approx(k * UNIT_STRESS, rel=1e-3)


def test_a_polyline_that_ends_where_it_began_is_a_tube():
    sides = [PLATE[:-1, 0] * 1j**n + corner for n, corner in enumerate((0, 100, 100 + 100j, 100j))]
    points = np.append(sides, 0)
    curve = signature_curve(np.column_stack([points.real, points.imag]), 1, 1, [100], E=E)
    assert curve[0] == pytest.approx(4 * UNIT_STRESS, rel=2e-3)


@given(st.integers(0, 10_000))
def test_the_lowest_root_is_found_under_any_stress_and_order_of_lengths(seed):
    random = np.random.default_rng(seed)
    stress, lengths = random.normal(size=37) - random.uniform(0, 1), 10 ** random.uniform(1, 3.5, 3)
    model = StripModel(STUD.mesh, E)
    powers, geometric = [model.dense(p) for p in model.strip_stiffness], model.dense(model.strip_geometric(stress))
    for length, ours in zip(lengths, model.curve(stress, lengths), strict=True):
        k = math.pi / length
        inverse = scipy.linalg.eigvalsh(k**2 * geometric, sum(k**p * power for p, power in enumerate(powers)))[-1]
        assert 1 / ours == pytest.approx(max(inverse, 0), rel=2e-4, abs=1e-12)


def test_nodes_and_strips_may_come_in_any_order():
    random, mesh = np.random.default_rng(1), STUD.mesh
    order = random.permutation(37)
    strips = random.permuted(random.permutation(np.argsort(order)[mesh.strips]), axis=1)
    shuffled = StripModel(Mesh(mesh.nodes[order], strips, mesh.thickness), E)
    expected = StripModel(mesh, E).curve(mesh.y, [50, 300, 2000])
    assert shuffled.curve(mesh.y[order], [50, 300, 2000]) == pytest.approx(expected, rel=1e-5)


def test_a_total_spring_is_a_foundation_over_half_the_length():
    springs = Restraint(6, ROTATION, 400.0), Restraint(6, ROTATION, 400.0 * 150, total=True)
    spread, total = (StripModel(STUD.mesh, E, restraints=[spring]).curve(-STUD.mesh.y, [300]) for spring in springs)
    assert spread == pytest.approx(total)
    assert spread > 1.05 * StripModel(STUD.mesh, E).curve(-STUD.mesh.y, [300])


def test_tension_cannot_buckle():
    assert signature_curve(STUD.mesh.nodes, 1.4, -1, [100], E=E).tolist() == [math.inf]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"nodes": [[0, 0], [0, 0], [1, 1]]}, "no width"),
        ({"nodes": [1, 2, 3]}, "pairs"),
        ({"thickness": 0}, "thickness above zero"),
        ({"thickness": "1 mm"}, "bare numbers"),
        ({"stress": [1, 2]}, "one stress for each"),
        ({"stress": math.nan}, "finite"),
        ({"lengths": [0]}, "above zero"),
        ({"E": -1}, "E must be"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        signature_curve(**{"nodes": PLATE, "thickness": 1, "stress": 1, "lengths": [10], "E": E} | change)
