"""The warping beam against closed forms, in N and mm."""

import math
from itertools import pairwise

import numpy as np
import pytest

from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.builders.stages import Apply
from coldframe.builders.warping import WarpingBeam, twin
from coldframe.engines.opensees import run
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic

E, G, L = 2e5, 7.7e4, 3000.0
SECTION = {"E": E, "G": G, "A": 500, "J": 400, "Iy": 3e6, "Iz": 3e5, "Cw": 3e9}
WARPING_LENGTH = math.sqrt(E * 3e9 / (G * 400))


def cantilever(count=12):
    model = Model(3, tolerance=1e-9)
    nodes = [model.node(str(x), x, 0, 0, directions=7) for x in np.linspace(0, L, count + 1)]
    model.fix(nodes[0])
    return model, nodes[-1], [model.add(WarpingBeam(name="beam", nodes=pair, **SECTION)) for pair in pairwise(nodes)]


def solved(model, loads, *signals):
    history = run(Analysis(model=model, stages=[Apply(loads, 2)], signals=signals))
    assert history.outcome == "completed"
    return [history[signal][-1] for signal in signals]


def test_a_cantilever_under_an_end_torque_follows_vlasov():
    model, tip, beams = cantilever()
    T, a = 100.0, WARPING_LENGTH
    signals = tip.displacement("rx"), beams[0].bimoment(0), beams[5].bimoment(1), beams[6].bimoment(0)
    twist, root, *middle, torque = solved(model, {(tip, "rx"): T}, *signals, beams[3].moment("rx", 0))
    assert twist == pytest.approx(T / (G * 400) * (L - a * math.tanh(L / a)), rel=1e-4)
    assert root == pytest.approx(-T * a * math.tanh(L / a), rel=1e-4)
    assert middle == pytest.approx([-T * a * math.sinh(L / 2 / a) / math.cosh(L / a)] * 2, rel=1e-4)
    assert torque == pytest.approx(T, rel=1e-4)


def test_end_forces_follow_statics_in_every_direction():
    model, tip, beams = cantilever(3)
    loads = {(tip, "x"): 0.05, (tip, "y"): 0.02, (tip, "z"): 0.03}
    root = solved(model, loads, *(beams[0].force(dof, 0) for dof in ("x", "y", "z", "ry", "rz")))
    assert root == pytest.approx([-0.05, -0.02, -0.03, 0.03 * L, -0.02 * L], rel=1e-3)
    far = solved(model, loads, *(beams[0].force(dof, 1) for dof in ("x", "y", "z", "ry", "rz")))
    assert far == pytest.approx([0.05, 0.02, 0.03, -0.02 * L, 0.04 / 3 * L], rel=1e-3)


def test_a_spring_reaches_a_warping_node_through_its_twin():
    model, tip, _ = cantilever()
    ground, stiffness = model.node("ground", *tip.point), 3 * E * 3e6 / L**3
    model.fix(ground)
    with pytest.raises(InputError, match="different directions"):
        Link(name="spring", nodes=(ground, tip), laws={"z": Elastic(stiffness)})
    model.add(Link(name="spring", nodes=(ground, twin(model, tip)), laws={"z": Elastic(stiffness)}))
    assert solved(model, {(tip, "z"): 1.0}, tip.displacement("z")) == pytest.approx([0.5 / stiffness], rel=1e-4)


@pytest.mark.parametrize(
    ("directions", "changes", "cause"),
    [(6, {}, "seven directions"), (7, {"geometry": "Linear"}, "corotational"), (7, {"xz": (1, 0, 0)}, "parallel")],
)
def test_what_would_crash_opensees_is_refused(directions, changes, cause):
    model = Model(3)
    nodes = tuple(model.node("end", x, 0, 0, directions=directions) for x in (0, L))
    with pytest.raises(InputError, match=cause):
        WarpingBeam(name="beam", nodes=nodes, **SECTION, **changes)
