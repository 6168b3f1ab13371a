import math
from types import SimpleNamespace

import pytest

from coldframe.builders.elements import Link
from coldframe.builders.model import Model
from coldframe.hysteresis.laws.basic import Elastic
from coldframe.records.sets import RecordSet
from coldframe.systems.damping import Damping
from coldframe.systems.system import Assembly, Axis, System

MASS, HEIGHT, PERIOD = 10.0, 3000.0, 0.5
STIFFNESS = MASS * (2 * math.pi / PERIOD) ** 2


@pytest.fixture(scope="session")
def oscillator():
    """Makes one mass on a spring in each direction. Its class is local, so no worker could import it."""

    def make(law=None, directions=("x",), stations=lambda force: (), gravity=0.0):
        class Oscillator(System):
            def assemble(self, request):
                model = Model(3)
                base, top = (model.node(name, 0, 0, 0, directions=3) for name in ("base", "top"))
                model.fix(base)
                model.fix(top, *({"x", "y", "z"} - set(directions)))
                model.add_mass(top, MASS, *directions)
                laws = dict.fromkeys(directions, law or Elastic(STIFFNESS))
                link = model.add(Link(name="spring", nodes=(base, top), laws=laws))
                slight = dict.fromkeys(directions, Elastic(1e-8 * STIFFNESS))  # or a plastic spring is singular
                model.add(Link(name="hardening", nodes=(base, top), laws=slight))
                axes = {
                    dof: Axis(control=top, height=HEIGHT, drifts={"storey": top.displacement(dof) / HEIGHT})
                    for dof in directions
                }
                return Assembly(
                    model=model,
                    axes=axes,
                    gravity={(top, "x"): gravity} if gravity else {},
                    stations=tuple(stations(link.force("x"))),
                    damping=Damping(ratio=0.05),
                )

        return Oscillator()

    return SimpleNamespace(make=make, mass=MASS, height=HEIGHT, period=PERIOD, stiffness=STIFFNESS)


@pytest.fixture(scope="session")
def two_pairs():
    return RecordSet(motions=[[f"far-field/{number}{side}" for side in "ab"] for number in ("02", "17")], field="far")
