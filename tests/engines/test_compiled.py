"""The compiled engine beside OpenSees, for each law, element, stage and damping."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

import coldframe as cf
from coldframe.builders.commands import Analysis
from coldframe.builders.elements import Beam, Link, Truss
from coldframe.builders.membrane import Membrane
from coldframe.builders.model import Model
from coldframe.builders.shear_link import ShearLink
from coldframe.builders.stages import Apply, Ground, ModalDamping, Modes, Push, Rayleigh, Shake
from coldframe.connections.laws import Parallel, RichardAbbott, Slack
from coldframe.engines import opensees
from coldframe.engines.choice import choosing, run
from coldframe.engines.compiled import layout
from coldframe.errors import InputError
from coldframe.hysteresis.laws.basic import Elastic, ElasticPlastic, Fracturing
from coldframe.hysteresis.laws.never_falling import never_falling
from coldframe.hysteresis.laws.pinching4 import Damage, Pinching4

PINCHED = Pinching4(backbone=((1, 1000), (4, 2000), (9, 2400), (30, 900)), r_disp=0.3, r_force=0.15, u_force=-0.05)
WORN = Damage(per_reach=0.3, per_wear=0.3, limit=0.5)
LAWS = {
    "pinched": PINCHED,
    "damaged": replace(PINCHED, stiffness_damage=WORN, deformation_damage=WORN, strength_damage=WORN),
    "removed": Fracturing(PINCHED, -7.0, 6.0),
    "bearing": Elastic(1000.0, 20_000.0),
    "plastic": ElasticPlastic(1000.0, 1500.0),
    "straps": Parallel((Slack(1000.0, 1500.0, 0.03), Slack(800.0, 1200.0, 0.0, side=-1))),
    "curved": RichardAbbott(1000.0, 2000.0, 1.6),
    "hysteretic": cf.Spring(
        kind="hysteretic", backbone=[["1 mm", "1 kN"], ["4 mm", "2 kN"], ["30 mm", "1 kN"]], pinch_x=0.6, pinch_y=0.3
    ).law(),
    "never falling": never_falling(PINCHED),
}
DAMPINGS = [Rayleigh(), Rayleigh(mass=1.0, initial=0.002), Rayleigh(mass=1.0, tangent=0.002), ModalDamping(0.03, 2)]
QUAKE = Ground(3000 * np.sin(np.arange(150) * 0.35) * np.hanning(150), 0.02)


def compiled(analysis):
    with choosing("compiled"):
        return run(analysis)


def assert_agree(analysis, within=1e-6):
    ours, theirs = compiled(analysis), opensees.run(analysis)
    assert (ours.engine, theirs.engine) == ("compiled", "opensees")
    assert (ours.outcome, ours.limit, ours.columns, len(ours)) == (
        theirs.outcome,
        theirs.limit,
        theirs.columns,
        len(theirs),
    )
    assert np.abs(ours.time - theirs.time).max() <= within * np.abs(theirs.time).max()
    for signal in analysis.signals:
        assert np.abs(ours[signal] - theirs[signal]).max() <= within * np.abs(theirs[signal]).max() + 1e-9
    return ours


def chain(law):
    """Two masses, with nodes between them that have no mass, and one spring that takes no damping."""
    model = Model(tolerance=1e-9)
    nodes = [model.node(f"node {n}", 0, 0, directions=2) for n in range(6)]
    model.fix(nodes[0])
    for node in nodes:
        model.fix(node, "y")
    laws = (Elastic(9000.0), Parallel((law, Elastic(150.0))), Elastic(7000.0), Elastic(5000.0), Elastic(8000.0))
    links = [
        model.add(Link(name=f"link {n}", nodes=(nodes[n], nodes[n + 1]), laws={"x": law}, damped=n != 3))
        for n, law in enumerate(laws)
    ]
    model.add_mass(nodes[2], 0.6, "x")
    model.add_mass(nodes[5], 0.4, "x")
    top = nodes[5]
    signals = [top.displacement("x"), nodes[3].displacement("x"), top.velocity("x"), top.relative_acceleration("x")]
    return model, top, [*signals, links[1].force("x"), links[3].force("x"), nodes[0].reaction("x"), top.reaction("x")]


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_each_law_cycles_as_in_opensees(law):
    model, top, signals = chain(law)
    targets = tuple((target, 23) for target in (2.1, -3.3, 6.2, 1.1, 5.0, -8.4, 14.9, -13.3))
    push = Push(pattern={(top, "x"): 1.0}, node=top, dof="x", targets=targets)
    assert_agree(Analysis(model=model, stages=[push], signals=[signals[n] for n in (0, 1, 4, 5, 6)]))


@pytest.mark.parametrize("damping", DAMPINGS, ids=["none", "initial", "tangent", "modal"])
@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_each_law_shakes_as_in_opensees_whether_condensed_or_sparse(law, damping, monkeypatch):
    model, top, signals = chain(law)
    shake = Shake(ground={"x": QUAKE}, step=0.004, duration=2.5, damping=damping)
    analysis = Analysis(model=model, stages=[Apply({(top, "x"): 50.0}), shake], signals=signals)
    dense = assert_agree(analysis, 1e-5)
    monkeypatch.setattr(layout, "_MOST_CONDENSED", 0)
    assert compiled(analysis).rows == pytest.approx(dense.rows, rel=1e-6, abs=1e-4)


def test_a_removed_spring_goes_on_deforming_in_both_engines():
    model, top, _ = chain(PINCHED)
    link = model.add(Link(name="brittle", nodes=(model.nodes[0], top), laws={"x": LAWS["removed"]}, x=(0.8, 0.6, 0)))
    push = Push(pattern={(top, "x"): 1.0}, node=top, dof="x", targets=((10.0, 21),))
    analysis = Analysis(model=model, stages=[push], signals=[link.deformation("x")])
    assert assert_agree(analysis)[link.deformation("x")][-1] == pytest.approx(8)


def test_a_limit_stops_both_engines_on_the_same_step():
    model, top, signals = chain(PINCHED)
    limits = ((signals[4], 1e6), (top.displacement("x") / 100, 0.05))
    shake = Shake(ground={"x": QUAKE}, step=0.004, duration=2.5, limits=limits)
    history = assert_agree(Analysis(model=model, stages=[shake], signals=signals))
    assert (history.outcome, history.limit) == ("collapsed", 1)


def test_skew_elements_in_space_agree():
    rng, model = np.random.default_rng(0), Model(3)
    ground, a, b = (model.node(name, *rng.uniform(0, 2000, 3)) for name in "gab")
    twin, above = model.node("twin", *b.point), model.node("above", *b.point[:2], b.point[2] + 900)
    model.fix(ground)
    section = {"E": 2e5, "G": 8e4, "A": 500, "Iz": 3e6, "Iy": 1e6, "J": 4e5, "xz": (0.2, 0.5, 1.0)}
    beams = [model.add(Beam(name="beam", nodes=pair, **section)) for pair in ((ground, a), (a, b), (a, above))]
    laws = {dof: Elastic(1e7 * n if "r" in dof else 300.0 * n) for n, dof in enumerate(b.dofs, 1)}
    link = model.add(Link(name="link", nodes=(b, twin), laws=laws, x=(1.0, 2.0, 0.5), y=(0.0, 1.0, 1.0)))
    wall = ShearLink(
        name="wall", nodes=(twin, above), shear=PINCHED, bending=Elastic(1e8), direction=(0.6, 0.8, 0), hinge=0.3
    )
    truss = model.add(Truss(name="tie", nodes=(ground, twin), law=ElasticPlastic(500.0, 800.0)))
    model.add(wall)
    loads = {(node, dof): rng.normal() * (1e5 if "r" in dof else 900) for node in (a, b, twin, above) for dof in a.dofs}
    signals = [beam.force(dof, end) for beam in beams for dof in a.dofs for end in (0, 1)]
    signals += [
        read(dof) for dof in a.dofs for read in (link.force, link.deformation, ground.reaction, above.displacement)
    ]
    signals += [truss.tension(), wall.force(), wall.deformation(), wall.moment(100.0)]
    assert_agree(Analysis(model=model, stages=[Apply(loads)], signals=signals))


@pytest.mark.parametrize("direction", [1.0, -1.0])
def test_a_plane_wall_agrees_facing_either_way(direction):
    model = Model()
    ground, foot, head = model.node("ground", 0, 0), model.node("foot", 0, 0), model.node("head", 0, 2500)
    model.fix(ground)
    model.fix(foot, "x", "y")
    model.fix(head, "y")
    model.add(Link(name="rocker", nodes=(ground, foot), laws={"rz": Elastic(1e10, 3e10)}))
    wall = ShearLink(
        name="wall", nodes=(foot, head), shear=PINCHED, bending=Elastic(2e10), direction=(direction, 0, 0), hinge=0.4
    )
    model.add(wall)
    signals = [head.displacement("x"), head.displacement("rz"), wall.force(), wall.deformation(), wall.moment(0.0)]
    assert_agree(Analysis(model=model, stages=[Apply({(head, "x"): 1800.0})], signals=signals))


def test_a_membrane_agrees_under_any_load():
    model = Model()
    nodes = [model.node("corner", *point, directions=2) for point in ((0, 0), (900, 100), (300, 700))]
    model.fix(nodes[0])
    model.fix(nodes[1], "y")
    model.add(Membrane(name="sheet", nodes=tuple(nodes), G=5000, nu=0.3, thickness=1.2))
    loads = {(nodes[1], "x"): 700.0, (nodes[2], "x"): -300.0, (nodes[2], "y"): 500.0}
    assert_agree(Analysis(model=model, stages=[Apply(loads)], signals=[node.displacement(dof) for node, dof in loads]))


def test_modes_are_those_of_the_closed_form():
    model, top, _ = chain(Elastic(850.0))
    lower, upper = 1 / (1 / 9000 + 1 / 1000), 1 / (1 / 7000 + 1 / 5000 + 1 / 8000)
    squares = np.sort(np.roots([0.6 * 0.4, -(0.4 * (lower + upper) + 0.6 * upper), lower * upper]))
    history = compiled(Analysis(model=model, stages=[Modes(2)], signals=[top.displacement("x")]))
    assert history.time == pytest.approx(squares, rel=1e-12)


def test_a_load_beyond_the_strength_is_a_failure_and_never_an_answer():
    model, top, signals = chain(Parallel((ElasticPlastic(1000.0, 1500.0), Elastic(-150.0))))
    history = compiled(Analysis(model=model, stages=[Apply({(top, "x"): 2000.0})], signals=signals[:1]))
    assert history.outcome == "not-converged"
    assert history.time[-1] == pytest.approx(0.7)


def test_a_load_beyond_buckling_is_found_out():
    model, top, signals = chain(Elastic(-400.0))
    history = compiled(
        Analysis(model=model, stages=[Apply({(top, "x"): 1.0}, check_stability=True)], signals=signals[:1])
    )
    assert (history.outcome, history.stage) == ("collapsed", "check_stability")


@dataclass(frozen=True)
class Hardening(ElasticPlastic):
    def material(self):
        return ("Steel01", self.strength, self.slope, 0.02)

    def scaled(self, **factors):
        return Hardening(**vars(super().scaled(**factors)))


class OwnSpring(cf.Spring):
    def law(self):
        return Hardening(2000.0, 20_000.0)

    def describe(self):
        return cf.Result(values={"source": "a test"})


def test_a_law_of_ones_own_goes_to_opensees_and_the_result_says_why():
    system = cf.Building(storeys=[{"height": "3 m", "weight": "50 kN", "spring": OwnSpring()}])
    result = cf.Pushover(system=system).run()
    assert (result.engine, result.outcome) == ("opensees", "completed")
    assert any("Hardening, which is a Steel01" in note.text for note in result.notes)
    with pytest.raises(InputError, match=r'Steel01.*engine = "auto"'):
        cf.Pushover(system=system, engine="compiled").run()


@pytest.mark.parametrize(("asked", "used"), [("auto", "compiled"), ("compiled", "compiled"), ("opensees", "opensees")])
def test_a_result_names_its_engine(asked, used):
    wall = cf.ShearWall(preset="singh-4")
    assert cf.Pushover(system=wall, engine=asked).run().to_dict()["engine"] == used
    assert cf.Capacity(system=wall, engine=asked).run().engine == "closed-form"


def test_a_large_model_keeps_its_modal_damping_in_opensees_without_a_dense_matrix():
    model = Model()
    nodes = [model.node(f"floor {n}", 0, 0, directions=2) for n in range(161)]
    model.fix(nodes[0])
    for n, node in enumerate(nodes[1:]):
        model.fix(node, "y")
        model.add(Link(name="storey", nodes=(nodes[n], node), laws={"x": Elastic(2e5)}))
        model.add_mass(node, 1.0 if n % 40 == 39 else 0.0, "x")
    shake = Shake(ground={"x": QUAKE}, step=0.01, duration=2, damping=ModalDamping(0.1, 4))
    analysis = Analysis(model=model, stages=[shake], signals=[nodes[-1].displacement("x")])
    assert "damp_modes" not in [command.name for command in analysis.compile().commands]
    assert_agree(analysis, 1e-5)
