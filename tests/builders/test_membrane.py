import pytest

from coldframe.builders.commands import Analysis
from coldframe.builders.membrane import Membrane
from coldframe.builders.model import Model
from coldframe.builders.stages import Apply
from coldframe.engines.opensees import run
from coldframe.errors import InputError


def corners(model):
    return [model.node("corner", x, y, directions=2) for x, y in ((0, 0), (300, 0), (300, 200), (0, 200))]


def test_uniform_shear_gives_the_angle_of_the_closed_form():
    model = Model()
    a, b, c, d = corners(model)
    for nodes in ((a, b, c), (a, c, d)):
        model.add(Membrane(name="sheet", nodes=nodes, G=8000, nu=0.3, thickness=0.9))
    model.fix(a)
    model.fix(b, "y")
    flow = 5.0
    loads = {(b, "x"): -150, (c, "x"): 150, (d, "x"): 150, (c, "y"): 100, (d, "y"): -100}
    stage, angle = Apply({key: flow * length for key, length in loads.items()}), d.displacement("x") / 200
    assert run(Analysis(model=model, stages=[stage], signals=[angle]))[angle][-1] == pytest.approx(flow / 8000 / 0.9)


def test_a_clockwise_triangle_is_refused():
    a, b, c, _ = corners(Model())
    with pytest.raises(InputError, match="clockwise"):
        Membrane(name="sheet", nodes=(a, c, b), G=8000, nu=0.3, thickness=0.9)
