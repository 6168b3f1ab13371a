"""The traps of OpenSees, each tested by its effect on a response."""

import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
import pytest

from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Beam, Element, Link, Truss
from coldframe.builders.model import Model
from coldframe.builders.stages import Apply, Ground, Modes, Push, Shake
from coldframe.engines.opensees import run
from coldframe.engines.workers import WorkerLost, Workers, resident
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic
from coldframe.systems.damping import Damping

K, M = 1000.0, 4.0
OMEGA = math.sqrt(K / M)


def oscillator(kind="link", law=None):
    law = law or Elastic(K)
    model = Model()
    base = model.node("base", 0, 0)
    top = model.node("top", *{"link": (0, 0), "truss": (500, 0), "beam": (0, 1000)}[kind])
    model.fix(base)
    model.fix(top, "y", "rz")
    if kind == "beam":
        model.add(Beam(name="column", nodes=(base, top), E=2e5, A=100, Iz=K * 1000**3 / (12 * 2e5)))
    elif kind == "truss":
        model.add(Truss(name="bar", nodes=(base, top), law=law))
    else:
        model.add(Link(name="spring", nodes=(base, top), laws={"x": law}))
    model.add_mass(top, M, "x")
    return model, top


@pytest.mark.parametrize("kind", ["link", "truss", "beam"])
@pytest.mark.parametrize("damping", ["modal", "rayleigh-initial", "rayleigh-tangent", "mass"])
def test_free_vibration_shows_the_damping_asked_for(kind, damping):
    model, top = oscillator(kind)
    fitted = Damping(ratio=0.05, model=damping).fitted(np.array([OMEGA]))
    shake = Shake(ground={"x": Ground(np.array([0, 1e4, 0]), 0.01)}, step=0.002, duration=2.5, damping=fitted)
    u = run(Analysis(model=model, stages=[shake], signals=[top.displacement("x")]))[top.displacement("x")]
    peaks = u[1:-1][(u[1:-1] > u[:-2]) & (u[1:-1] > u[2:])]
    decrement = math.log(peaks[0] / peaks[4]) / 4
    assert decrement / math.hypot(2 * math.pi, decrement) == pytest.approx(0.05, rel=0.01)


def test_modes_of_each_element_match_the_closed_form():
    for kind in ("link", "truss", "beam"):
        assert run(Analysis(model=oscillator(kind)[0], stages=[Modes(1)])).time == pytest.approx([OMEGA**2])


def test_a_chain_of_ties_follows_a_partly_fixed_node():
    model = Model()
    ground, base, first, second = (model.node(name, 0, 0) for name in ("ground", "base", "first", "second"))
    model.fix(ground)
    model.fix(base, "x", "rz")
    model.add(Link(name="hold-down", nodes=(ground, base), laws={"y": Elastic(K)}))
    model.tie(base, first, "x", "y", "rz")
    model.tie(second, first, "x", "y", "rz")
    lifts = [node.displacement("y") for node in (base, first, second)]
    history = run(Analysis(model=model, stages=[Apply({(second, "y"): 500.0, (first, "x"): 9.0})], signals=lifts))
    assert [history[lift][-1] for lift in lifts] == pytest.approx([0.5] * 3)


def test_numpy_numbers_are_accepted():
    model, top = oscillator(law=Elastic(np.float32(K)))
    stages = [Apply({(top, "x"): np.float32(250)}, steps=np.int64(2))]
    history = run(Analysis(model=model, stages=stages, signals=[top.displacement("x")]))
    assert history[top.displacement("x")][-1] == pytest.approx(0.25)


def test_a_turned_link_acts_along_its_axis():
    model = Model()
    base, top = model.node("base", 0, 0, directions=2), model.node("top", 0, 0, directions=2)
    model.fix(base)
    link = model.add(Link(name="pair", nodes=(base, top), laws={"y": Elastic(2 * K), "x": Elastic(K)}, x=(0.6, 0.8, 0)))
    signals = [link.force("x"), link.force("y"), link.deformation("x")]
    history = run(Analysis(model=model, stages=[Apply({(top, "x"): 100.0})], signals=signals))
    assert [history[signal][-1] for signal in signals] == pytest.approx([60, -80, 0.06])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda a, b, c: Beam(name="e", nodes=(a, b), E=1, A=1, Iz=1, Iy=1, G=1, J=1), "has no length"),
        (lambda a, b, c: Beam(name="e", nodes=(a, c), E=1, A=1, Iz=1, Iy=1, G=1, J=1), "parallel to its xz"),
        (lambda a, b, c: Link(name="e", nodes=(a, b), laws={"x": Elastic(1)}, y=(2, 0, 0)), "parallel axes"),
        (lambda a, b, c: Link(name="e", nodes=(a, c), laws={"x": Elastic(1)}), "same point"),
        (lambda a, b, c: Link(name="e", nodes=(a, b), laws={"warp": Elastic(1)}), "no direction warp"),
    ],
)
def test_elements_that_would_crash_opensees_are_refused(build, cause):
    model = Model(3)
    with pytest.raises(InputError, match=cause):
        build(model.node("a", 0, 0, 0), model.node("b", 0, 0, 0), model.node("c", 0, 0, 10))


def test_a_loose_direction_is_named():
    model, _ = oscillator()
    model.fix(model.node("ridge", 5, 5), "x", "rz")
    with pytest.raises(InputError, match="node 'ridge' in direction y"):
        run(Analysis(model=model, stages=[Modes(1)]))


def test_a_load_beyond_the_strength_is_not_converged_and_shows_the_log():
    model, top = oscillator(law=ElasticPlastic(K, 100))
    push = Push(pattern={(top, "x"): 1.0}, node=top, dof="x", targets=((1.0, 2),))
    history = run(Analysis(model=model, stages=[Apply({(top, "x"): 150.0}), push], signals=[top.displacement("x")]))
    assert (history.outcome, history.stage, len(history)) == ("not-converged", "apply_loads", 0)
    assert "failed" in history.log


@dataclass(frozen=True, eq=False, kw_only=True)
class Raw(Element):
    given: tuple

    def arguments(self):
        return self.given


def test_a_crash_is_an_outcome_and_the_next_analysis_runs():
    model, top = oscillator()
    beam = next(iter(oscillator("beam")[0].elements))
    model.add(Raw(name="no length", nodes=tuple(model.nodes), given=beam.arguments()))
    assert run(Analysis(model=model, stages=[Apply({(top, "x"): 1.0})])).outcome == "crashed"
    assert run(Analysis(model=oscillator()[0], stages=[Modes(1)])).outcome == "completed"


def test_a_crash_and_a_hang_cost_one_job_each():
    with Workers(2) as workers:
        crash, hang = workers.submit(os.abort), workers.submit(time.sleep, 60, timeout=0.5)
        good = [workers.submit(abs, -number) for number in range(10)]
        assert [job.result() for job in good] == list(range(10))
        assert isinstance(crash.exception(), WorkerLost) and not crash.exception().timed_out
        assert hang.exception().timed_out


def test_a_plain_script_needs_no_main_guard_and_stays_quiet(tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        "from coldframe.builders import opensees\nfrom coldframe.engines import workers\n"
        "print('once')\n"
        "workers.resident().submit(opensees.load).exception()\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "once\n", "")


def test_a_worker_that_has_run_opensees_listens_on_no_port():
    psutil = pytest.importorskip("psutil")
    run(Analysis(model=oscillator()[0], stages=[Modes(1)]))
    worker = psutil.Process(resident().submit(os.getpid).result())
    assert [found.laddr for found in worker.net_connections() if found.status == "LISTEN"] == []
