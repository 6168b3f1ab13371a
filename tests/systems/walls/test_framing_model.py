"""What every wall with chords and hold-downs must satisfy."""

import numpy as np
import pytest

from coldframe.builders.commands import Analysis
from coldframe.builders.stages import Apply, Push
from coldframe.engines.opensees import run
from coldframe.errors import InputError
from coldframe.studies.capacity import Capacity
from coldframe.studies.modal import Modal
from coldframe.studies.pushover import Pushover
from coldframe.studies.time_history import TimeHistory
from coldframe.units import FOOT, GRAVITY, PLF


@pytest.fixture(params=["shear_wall", "strap_wall", "fastener_wall"])
def wall(request):
    return request.getfixturevalue(request.param)


def pushed(wall, **options):
    return Pushover(system=wall, **{"displacement": "90 mm", "steps": 60} | options).run()


def test_reactions_balance_the_shear_the_gravity_and_their_moments(wall):
    wall = wall.replace(length="5 ft", gravity="500 plf")
    assembly = Pushover(system=wall).assemble()
    model, axis = assembly.model, assembly.axes["x"]
    push = Push(pattern=axis.pattern, node=axis.control, dof="x", targets=((20.0, 10),))
    held = {dof: [node for node, along in model.supports() if along == dof] for dof in "xy"}
    signals = [*(node.reaction(dof) for dof in "xy" for node in held[dof]), axis.control.displacement("x")]
    history = run(Analysis(model=model, stages=(Apply(assembly.gravity), push), signals=signals))
    final = {dof: np.array([history[node.reaction(dof)][-1] for node in held[dof]]) for dof in "xy"}
    shear, weight, sway = history.time[-1], 500 * PLF * 5 * FOOT, history[signals[-1]][-1]
    assert (final["x"].sum(), final["y"].sum()) == pytest.approx((-shear, weight), rel=1e-4)
    resisting = final["y"] @ [node.point[0] for node in held["y"]]
    # P-delta acts on the racking alone in these elements, so the balance is to within the rocking's share of it.
    assert resisting == pytest.approx(shear * wall.height + weight * (wall.length / 2 + sway), rel=5e-3)


def test_both_chords_carry_the_whole_overturning_force(wall):
    result = pushed(wall)
    overturning = result.peak_base_shear * wall.height / wall.length
    demands = {check.member: check.demand for check in result.checks if "chord" in check.member}
    # A strap shortens one chord only, so the top track bends and hands a trace of the force to the field stud.
    assert demands == pytest.approx({"left chord": overturning, "right chord": overturning}, rel=5e-3)
    assert result.hold_down_tension == pytest.approx(overturning, rel=1e-4)


def test_a_mirrored_wall_is_as_strong(wall):
    uneven = wall.replace(length="5 ft", gravity="300 plf")
    assert uneven.replace(mirrored=True).studs / FOOT == pytest.approx([0, 1, 3, 5])
    mirror = pushed(uneven.replace(mirrored=True), reverse=True)
    assert mirror.peak_base_shear == pytest.approx(pushed(uneven).peak_base_shear, rel=2e-3)


def test_gravity_costs_its_p_delta(wall):
    light, heavy = (
        pushed(wall.replace(gravity="1 plf"), displacement="50 mm"),
        pushed(wall.replace(gravity="1001 plf"), displacement="40 mm"),
    )
    lost = np.interp(heavy.deformation[-1], light.deformation, light.base_shear) - heavy.base_shear[-1]
    assert lost == pytest.approx(1000 * PLF * wall.length * 40 / wall.height, rel=0.1)


@pytest.mark.parametrize("name", ["shear_wall", "strap_wall"])
def test_a_panel_has_the_stiffness_and_strength_of_the_wall_that_stands_alone(name, request):
    wall = request.getfixturevalue(name).replace(joint="pinned")
    panel, alone = wall.panel(Pushover(system=wall).request()), pushed(wall, steps=300)
    lever = (wall.height / wall.length) ** 2
    flexibility = 1 / panel.racking.stiffness + lever * (
        wall.height / 2 / panel.chord_stiffness + 1 / panel.hold_down.stiffness
    )
    stiffness = alone.base_shear[1] / alone.displacement[1]
    assert (1 / flexibility, Capacity(system=wall).run().stiffness) == pytest.approx((stiffness, stiffness), rel=2e-3)
    assert alone.peak_base_shear == pytest.approx(panel.racking.peak[1], rel=2e-3)


@pytest.mark.parametrize("hold_down", [None, "20 kip/in"])
def test_a_weight_gives_the_period_of_a_cantilever(shear_wall, hold_down):
    wall = shear_wall.replace(weight="50 kN", hold_down=hold_down)
    stiffness = Capacity(system=wall).run().stiffness
    assert Modal(system=wall).run().periods[0] == pytest.approx(
        2 * np.pi * np.sqrt(5e4 / GRAVITY / stiffness), rel=1e-3
    )


@pytest.mark.parametrize(("scale", "lost"), [(0.1, False), (1.0, True)])
def test_a_time_history_says_when_the_bracing_is_lost(strap_wall, scale, lost):
    wall = strap_wall.replace(weight="60 kN", fails_at="40 mm")
    shaken = TimeHistory(system=wall, motion="far-field/01a", scale=scale).run()
    assert any("bracing was lost" in note.text for note in shaken.notes) == lost


def test_a_weak_hold_down_fails_its_check(shear_wall):
    wall = shear_wall.replace(hold_down={"kind": "hold-down", "stiffness": "99 kip/in", "strength": "5 kip"})
    assert [check.member for check in pushed(wall).checks if not check.passed] == ["left hold-down"]


def test_bracing_is_an_input_and_its_default_is_said(shear_wall):
    braced, unbraced = (Capacity(system=w).run() for w in (shear_wall, shear_wall.replace(bracing={"y": "8 ft"})))
    assert unbraced.checks[0].capacity < braced.checks[0].capacity
    said = [any("Sheathing is taken to brace" in note.text for note in r.notes) for r in (braced, unbraced)]
    assert said == [True, False]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"hold_down": 99.3}, "has no unit"),
        ({"hold_down": "99 kip/in/in"}, "stiffness"),
        ({"hold_down": {"kind": "stud-to-track"}}, "must relate a force"),
        ({"joint": {"kind": "hold-down", "stiffness": "10 kN/mm"}}, "must relate a moment"),
        ({"length": "4000 ft"}, "stud bays"),
        ({"length": "4 mm"}, "Check the units"),
    ],
)
def test_bad_framing_is_refused_with_its_cause(strap_wall, change, cause):
    with pytest.raises(InputError, match=cause):
        strap_wall.replace(**change)
