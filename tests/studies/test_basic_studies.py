"""The studies, on a system defined here as a user would define one, against closed forms."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import signal

from coldframe.builders.elements import Beam, Link
from coldframe.builders.model import Model
from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic
from coldframe.hysteresis.spring import Spring
from coldframe.inputs import Force, Length
from coldframe.records.motion.motion import GroundMotion
from coldframe.studies.cyclic import Cyclic
from coldframe.studies.modal import Modal
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static, factors, tau_b
from coldframe.studies.time_history import TimeHistory
from coldframe.systems.damping import Damping
from coldframe.systems.system import Assembly, Axis, Station, System
from coldframe.units import FORCE, GRAVITY, LENGTH

K, MASS, HEIGHT = 2000.0, 10.0, 3000.0
OMEGA = math.sqrt(K / MASS)
BACKBONE = [["5 mm", "10 kN"], ["20 mm", "18 kN"], ["50 mm", "22 kN"], ["120 mm", "2 kN"]]
PINCHED = {"backbone": BACKBONE, "r_disp": 0.3, "r_force": 0.1, "u_force": -0.05}


class Shears(System):
    """Equal masses on equal springs."""

    storeys: int = 1
    spring: Spring | None = None
    strength: Force | None = None
    damping: Damping = Damping(ratio=0.05)

    def assemble(self, request):
        law = self.spring.law() if self.spring else ElasticPlastic(K, self.strength) if self.strength else Elastic(K)
        model = Model()
        nodes = [model.node(f"level {level}", 0, 0) for level in range(self.storeys + 1)]
        model.fix(nodes[0])
        drifts = {}
        for below, above in pairwise(nodes):
            model.fix(above, "y", "rz")
            model.add_mass(above, MASS, "x")
            model.add(Link(name=above.name, nodes=(below, above), laws={"x": law}))
            drifts[above.name] = (above.displacement("x") - below.displacement("x")) / HEIGHT
        floors = {node.name: node for node in nodes[1:]}
        axis = Axis(control=nodes[-1], height=HEIGHT * self.storeys, drifts=drifts, floors=floors)
        return Assembly(model=model, axes={"x": axis}, damping=self.damping)


class Post(System):
    """A cantilever stud with a weight and a wind load at its tip."""

    weight: Force
    height: Length = LENGTH(1000)

    def assemble(self, request):
        section = Section.model_validate("2x600S162-97")
        model = Model()
        nodes = [model.node(f"node {step}", 0, self.height * step / 12) for step in range(13)]
        model.fix(nodes[0])
        shape = {"E": 2e5, "A": section.properties.A, "Iz": 1e6, "geometry": "PDelta"}
        beams = [model.add(Beam(name="post", nodes=pair, **shape)) for pair in pairwise(nodes)]
        tip = nodes[-1]
        model.add_mass(tip, self.weight / GRAVITY, "x")
        strength = MemberStrength(section=section, fy=345.0, length=self.height, bracing=Bracing(), basis=request.basis)
        station = Station(member="post", strength=strength, axial=beams[0].force("x"), elements=tuple(beams))
        return Assembly(
            model=model,
            axes={"x": Axis(control=tip, height=self.height, drifts={"tip": tip.displacement("x") / self.height})},
            gravity={(tip, "y"): -self.weight},
            cases={"D": {(tip, "y"): -self.weight}, "W": {(tip, "x"): 1000.0}},
            unit_load=(FORCE, {(tip, "x"): 1.0}),
            stations=(station,),
        )


def cantilever_sway(axial, lateral, stiffness=2e5 * 1e6, height=1000.0):
    k = math.sqrt(axial / stiffness)
    return lateral * (math.tan(k * height) - k * height) / (axial * k)


def test_periods_and_masses_of_two_equal_storeys():
    result = Modal(system=Shears(storeys=2)).run()
    golden = (math.sqrt(5) + 1) / 2
    assert result.periods == pytest.approx([2 * math.pi / OMEGA * golden, 2 * math.pi / OMEGA / golden])
    assert result.mass_shares["x"] == pytest.approx([0.5 + 1 / math.sqrt(5), 0.5 - 1 / math.sqrt(5)])
    assert result.moving_weight["x"] == pytest.approx(2 * MASS * GRAVITY)


def test_gravity_lengthens_the_period_and_can_buckle_the_system():
    stiffness = 1 / cantilever_sway(2e5, 1.0)
    period = 2 * math.pi * math.sqrt(2e5 / GRAVITY / stiffness)
    assert Modal(system=Post(weight="200 kN")).run().periods == pytest.approx([period], rel=2e-3)
    with pytest.raises(InputError, match="unstable: 'node 12' has no stiffness left in direction x"):
        Modal(system=Post(weight="600 kN")).run()


@pytest.mark.parametrize("reverse", [False, True])
def test_a_pushover_follows_the_backbone_down_its_falling_branch(reverse):
    result = Pushover(system=Shears(spring=PINCHED), reverse=reverse).run()
    backbone = np.interp(result.displacement, [0, 5, 20, 50, 120], [0, 10e3, 18e3, 22e3, 2e3])
    assert result.outcome == "completed"
    assert result.base_shear == pytest.approx(backbone, abs=1)
    assert result.base_shear[-1] < 0.2 * 22e3
    assert result.ultimate_displacement == pytest.approx(50 + 70 * 4.4 / 20, rel=3e-3)
    assert result.stiffness == pytest.approx(2000)


def test_a_pushover_that_ends_before_its_peak_says_so():
    result = Pushover(system=Shears(spring=PINCHED), displacement="10 mm").run()
    assert result.ultimate_displacement is None
    assert "lower bound" in result.all_notes()[0].text


def test_cycles_dissipate_what_the_material_does():
    spring = Spring.model_validate(PINCHED)
    result = Cyclic(system=Shears(spring=spring)).run()
    assert result.reference_displacement == pytest.approx(0.6 * (50 + 70 * 4.4 / 20), rel=0.01)
    forces = spring.law().forces(result.displacement)
    assert result.dissipated_energy == pytest.approx(np.trapezoid(forces, result.displacement), rel=1e-4)


@pytest.fixture(scope="module")
def elastic_history():
    return TimeHistory(system=Shears(), motion="far-field/01a", scale=0.5, step="0.002 s").run()


def test_an_elastic_oscillator_matches_the_exact_solution(elastic_history):
    result, motion = elastic_history, GroundMotion.model_validate("far-field/01a").load()
    ground = 0.5 * np.interp(result.time, motion.time, motion.acceleration, right=0)
    exact = signal.lsim(([-1], [1, 2 * 0.05 * OMEGA, OMEGA**2]), ground, result.time.round(9))[1]
    assert result.displacement == pytest.approx(exact, abs=3e-3 * np.abs(exact).max())
    velocity = np.gradient(exact, result.time)
    absolute = 2 * 0.05 * OMEGA * velocity + OMEGA**2 * exact
    assert result.peak_absolute_accelerations == pytest.approx([np.abs(absolute).max()], rel=3e-3)
    assert result.peak_base_shear == pytest.approx(MASS * np.abs(absolute).max(), rel=3e-3)
    dashpot = np.trapezoid(2 * 0.05 * OMEGA * MASS * velocity**2, result.time)
    assert result.energy["damping"] == pytest.approx(dashpot, rel=5e-3)
    assert result.curves["energy"]["absorbed"] == pytest.approx(K * exact**2 / 2, abs=5e-3 * K * exact.max() ** 2)


def test_without_damping_the_energy_balance_closes():
    system = Shears(storeys=2, strength="40 kN", damping={"ratio": 0})
    result = TimeHistory(system=system, motion="far-field/01a", scale=0.6, free_vibration="0 s").run()
    assert result.outcome == "completed"
    assert abs(result.energy["damping"]) < 1e-3 * result.energy["input"]


@pytest.mark.parametrize("model", ["modal", "rayleigh-initial"])
def test_two_modes_are_each_damped_as_asked(model):
    system = Shears(storeys=2, damping={"ratio": 0.05, "model": model})
    result = TimeHistory(system=system, motion="far-field/01a", scale=0.5, step="0.0025 s").run()
    squares, shapes = np.linalg.eigh(np.array([[2, -1], [-1, 1]]) * OMEGA**2)
    time, ground = result.time.round(9), result.ground_acceleration
    modes = [signal.lsim(([-1], [1, 0.1 * math.sqrt(square), square]), ground, time)[1] for square in squares]
    roof = (shapes[1] * shapes.sum(axis=0)) @ modes
    assert result.displacement == pytest.approx(roof, abs=3e-3 * np.abs(roof).max())


def test_a_collapse_stops_the_run_and_is_not_a_failed_solve():
    result = TimeHistory(system=Shears(spring=PINCHED), motion="far-field/01a", scale=3, collapse_drift=0.04).run()
    assert (result.outcome, result.passed, result.residual_drift_ratios) == ("collapsed", False, None)
    assert result.peak_drift_ratios == pytest.approx([0.04], rel=0.05)


def test_a_planar_system_refuses_a_second_component():
    with pytest.raises(InputError, match="planar"):
        TimeHistory(system=Shears(), motion="far-field/01a", second_motion="far-field/01b").run()


def test_each_combination_is_a_second_order_analysis():
    result = Static(system=Post(weight="100 kN"), combinations=["1.4 D", "1.2D + 1.6 w"]).run()
    sways = result.tables["combinations"]["largest_displacement"]
    assert sways[1] == pytest.approx(cantilever_sway(1.2e5, 1600), rel=2e-3)
    assert result.governing_combination == "1.4 D"
    assert {(round(check.demand), check.when) for check in result.checks} == {(140_000, "1.4 D")}


@pytest.mark.parametrize(("basis", "alpha"), [("LRFD", 1.0), ("ASD", 1.6)])
def test_direct_analysis_reduces_stiffness_and_adds_notional_loads(basis, alpha):
    post = Post(weight="160 kN")
    result = Static(system=post, combinations=["D + W"], direct_analysis=True, basis=basis).run()
    share = alpha * 1.6e5 / (345 * Section.model_validate("2x600S162-97").properties.A)
    stiffness = 0.9 * 2e11 * (1 if share <= 0.5 else 4 * share * (1 - share))
    assert (share > 0.5) == (basis == "ASD")
    sway = cantilever_sway(alpha * 1.6e5, 1000 + 1.6e5 / 240, stiffness)
    assert result.tables["combinations"]["largest_displacement"].max() == pytest.approx(sway, rel=5e-3)
    assert result.checks[0].demand == pytest.approx(1.6e5)


def test_second_order_effects_for_asd_are_taken_at_the_strength_level():
    result = Static(system=Post(weight="160 kN"), basis="ASD").run()
    assert result.largest_displacement == pytest.approx(cantilever_sway(1.6 * 1.6e5, 1000), rel=5e-3)


@pytest.mark.parametrize(("share", "outcome"), [(0.97, "completed"), (1.03, "collapsed"), (2.1, "collapsed")])
def test_equilibrium_beyond_the_euler_load_is_not_a_result(share, outcome):
    result = Static(system=Post(weight=FORCE(share * math.pi**2 * 2e11 / 2000**2)), load="1 N").run()
    assert result.outcome == outcome
    assert ("largest_displacement" in result.values) == (outcome == "completed")


def test_combinations_are_read_not_evaluated():
    assert factors("0.9D - 1.0*E + S") == {"D": 0.9, "E": -1.0, "S": 1.0}
    assert tau_b(0.75) == 0.75
    for text in ("", "D L", "1.2 (D + L)", "9**9 D"):
        with pytest.raises(InputError, match="cannot read"):
            factors(text)
    with pytest.raises(InputError, match="no load case 'S'"):
        Static(system=Post(weight="1 kN"), combinations=["D + S"]).run()


def test_the_peak_of_a_plateau_is_where_it_begins():
    result = Pushover(system=Shears(strength=FORCE(10 * K)), displacement="100 mm").run()
    assert result.displacement_at_peak == pytest.approx(10, abs=0.2)  # the yield displacement, within a step
