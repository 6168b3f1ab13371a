import numpy as np
import pytest

from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.builders.stages import Push
from coldframe.connections.laws import Parallel, RichardAbbott, Slack
from coldframe.engines.opensees import run
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic, Fracturing
from coldframe.hysteresis.laws.pinching4 import Pinching4

UNEVEN = Pinching4(
    backbone=((1, 10), (2, 15), (4, 20), (8, 2)),
    negative_backbone=((1, 6), (3, 9), (6, 12), (10, 4)),
    r_disp=0.3, r_force=0.2, u_force=0.0, negative_r_disp=0.5,
)  # fmt: skip


def in_opensees(law, *targets):
    model = Model()
    ground, free = model.node("ground", 0, 0), model.node("free", 0, 0)
    model.fix(ground)
    model.fix(free, "y", "rz")
    link = model.add(Link(name="law", nodes=(ground, free), laws={"x": law}))
    model.add(Link(name="steady", nodes=(ground, free), laws={"x": Elastic(1.0)}))
    push = Push(pattern={(free, "x"): 1.0}, node=free, dof="x", targets=tuple((target, 50) for target in targets))
    history = run(Analysis(model=model, stages=(push,), signals=[link.force("x"), link.deformation("x")]))
    assert history.outcome == "completed"
    return history[link.deformation("x")], history[link.force("x")]


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    "law",
    [
        RichardAbbott(10, 20, 1.3),
        Slack(10, 20, 0.02),
        Slack(10, 20, 0.0).mirrored(),
        Parallel((ElasticPlastic(10, 5), Fracturing(UNEVEN, -5.05, 3.05))).scaled(force=2, displacement=1.5),
    ],
)
def test_an_envelope_is_what_opensees_gives(law, side):
    u, force = in_opensees(law, side * 9)
    assert force == pytest.approx(law.envelope(u), abs=1e-2)


def test_a_yielded_strap_is_slack_until_its_stretch_is_taken_up():
    u, force = in_opensees(Slack(10, 20, 0.0), 5, -5, 5)
    assert force[100:] == pytest.approx(np.clip(10 * (u[100:] - 3), 0, 20), abs=1e-3)


def test_a_mirrored_law_gives_the_opposite_loops():
    u = 7 * np.sin(np.linspace(0, 20, 500)) * np.linspace(0, 1, 500)
    assert UNEVEN.mirrored().forces(-u) == pytest.approx(-UNEVEN.forces(u), abs=1e-2)


def test_a_symmetric_law_is_the_mean_of_both_sides():
    law = Fracturing(UNEVEN, -12, 10).symmetrised()
    assert law.peak == (5, 16)
    assert law.envelope([-5, 10.9, 11.1]) == pytest.approx([-16, 3, 0])


def test_parallel_laws_peak_just_before_a_part_breaks():
    assert Parallel((Fracturing(Elastic(10), -1, 1), ElasticPlastic(1, 3))).peak == pytest.approx((1, 11))
