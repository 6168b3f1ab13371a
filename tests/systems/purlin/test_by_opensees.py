import csv
import math
import subprocess
import sys

import numpy as np
import pytest

from coldframe.builders.commands import Analysis
from coldframe.builders.stages import Apply
from coldframe.capacity.s100.dsm import E, G
from coldframe.engines.opensees import run
from coldframe.report.pictures import picture
from coldframe.studies.capacity import Capacity
from coldframe.studies.static import Static
from coldframe.systems.purlin.compatibility import Solution
from coldframe.systems.purlin.warping_model import BayModel
from coldframe.systems.purlin.webs import web_checks
from coldframe.units import ANGLE, FOOT, INCH, LENGTH, LINE_LOAD

BARE = {"ends": "simple", "brace_offset": None, "purlins": 1, "diaphragm_stiffness": "none"}
C = {"shape": "C", "lip_angle": "90 deg", "lip": "0.7 in"}


def first_order(bay, sign=1):
    """The state under 1 N/mm, from a load too small for second-order effects."""
    frame, load = BayModel(bay), 1e-5
    frame.model.tolerance = 1e-9
    history = run(Analysis(model=frame.model, stages=[Apply(frame.loads(sign * load), 1)], signals=frame.watched()))
    assert history.outcome == "completed"
    return frame.final_state(history).scaled(1 / load)


@pytest.fixture(scope="module")
def service(roof):
    return Static(system=roof(), load="198 plf")


@pytest.fixture(scope="module")
def serviced(service):
    return service.run()


def test_a_bare_z_follows_unsymmetric_bending(roof):
    bay = roof(**BARE, load_offset="0 in")
    state, p, L, middle = first_order(bay), bay.section.properties, bay.span, bay.node_at(bay.span / 2)
    flexibility = 5 * L**4 / (384 * E * (p.Ix * p.Iy - p.Ixy**2))
    assert (state.sag[0, middle], state.sway[0, middle]) == pytest.approx(
        flexibility * np.array([p.Iy, p.Ixy]), rel=2e-3
    )
    assert state.forces[0, middle, 0, :2] == pytest.approx([L**2 / 8, 0], abs=1e-3 * L**2 / 8)
    assert state.shears[0, [0, -1], [0, 1]] == pytest.approx([L / 2, -L / 2], rel=1e-3)


@pytest.mark.parametrize("sizes", [{}, C])
def test_an_offset_load_follows_warping_torsion_about_the_shear_centre(roof, sizes):
    bay = roof(sizes, **BARE)
    state, p, L, middle = first_order(bay), bay.section.properties, bay.span, bay.node_at(bay.span / 2)
    web = bay.section.mesh.x[len(bay.section.mesh.x) // 2]
    torque, a = -(0.76 * INCH + web - p.xo), math.sqrt(E * p.Cw / (G * p.J))
    bimoment = torque * a**2 * (1 - 1 / math.cosh(L / 2 / a))
    assert state.forces[0, middle, 0, 2] == pytest.approx(bimoment, rel=3e-3)
    assert state.twist[0, middle] == pytest.approx((torque * L**2 / 8 - bimoment) / (G * p.J), rel=3e-3)


def test_a_rigid_diaphragm_gives_constrained_bending(roof):
    p = roof().section.properties
    bay = roof(ends="simple", diaphragm_stiffness="rigid", load_offset=LENGTH(p.Ixy / p.Ix * 7 * INCH))
    forces = first_order(bay).forces[0, bay.node_at(bay.span / 2), 0]
    expected = bay.span**2 / 8 * bay.section.mesh.y / p.Ix
    assert forces @ bay.cross_sections[0].unit_stresses(bay.section) == pytest.approx(
        expected, abs=2e-3 * expected.max()
    )


def test_no_sway_where_the_slope_matches_the_section(roof):
    p = roof().section.properties
    bay = roof(pitch=ANGLE(math.atan(p.Ixy / p.Ix)), load_offset=LENGTH(p.Ixy / p.Ix * 7 * INCH))
    assert np.abs(first_order(bay).sway).max() < 1e-3 * np.abs(first_order(roof()).sway).max()


def test_with_a_rigid_diaphragm_and_one_offset_the_methods_agree_in_first_order_torque(roof):
    bay = roof(diaphragm_stiffness="rigid", purlins=1, load_offset="0 in")
    # Both then have a rigid line of support, about which the first-order torque is t1; only its spread differs.
    assert first_order(bay).brace_torques == pytest.approx(Solution(bay, 1.0).T, rel=0.02)


def test_the_example_matches_a_separate_second_order_beam_model(roof, serviced):
    assert serviced.lateral_deflection.to("in") == pytest.approx(2.69, rel=0.05)
    assert serviced.brace_torque.to("kip*in") == pytest.approx(1.0, rel=0.15)
    state = first_order(roof()).scaled(LINE_LOAD.parse("198 plf"))
    assert LENGTH(state.sway.max()).to("in") == pytest.approx(2.57, rel=0.01)
    assert state.brace_shears[1] == pytest.approx(state.brace_torques.sum(axis=0) / (5 * FOOT), rel=1e-3)


@pytest.mark.slow
def test_every_limit_state_is_checked_and_every_figure_draws(serviced):
    states = " ".join(check.limit_state for check in serviced.checks)
    wanted = "local|distortional|bending and shear|web crippling, IOF|bending and web crippling|global|lateral"
    assert all(word in states for word in wanted.split("|"))
    for word in ("Sway", "Twist", "Signature", "Stresses", "Plan"):
        assert picture(next(draw for name, draw in serviced.figures.items() if word in name), "us", "png")


@pytest.mark.slow
def test_an_exported_script_repeats_the_analysis(service, serviced, tmp_path):
    (script := tmp_path / "purlin.py").write_text(service.to_python(), "utf-8")
    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    assert "# completed" in printed
    last = [*csv.DictReader(line for line in printed.splitlines() if "," in line)][-1]
    assert float(last["upslope_purlin_span_1_sway"]) == pytest.approx(serviced.lateral_deflection, rel=1e-6)
    assert float(last["downslope_purlin_brace_1_torque"]) == pytest.approx(serviced.brace_torque, rel=1e-5)


def test_unequal_spans_follow_the_three_moment_equation_and_a_lap_attracts_moment(roof):
    spans = {"span": None, "spans": ["20 ft", "26 ft"]}
    bay, (a, b) = roof(C, **BARE, **spans), np.array([20, 26]) * FOOT
    assert first_order(bay).forces[0, bay.node_at(a), 0, 0] == pytest.approx(-(a**3 + b**3) / (8 * (a + b)), rel=2e-3)

    lapped = bay.replace(laps=[["2 ft", "3 ft"]])
    x = np.linspace(0, a + b, 20001)
    free, unit = np.where(x < a, x * (a - x), (x - a) * (a + b - x)) / 2, np.interp(x, [0, a, a + b], [0, 1, 0])
    flexibility = np.where((x > a - 2 * FOOT) & (x < a + 3 * FOOT), 0.5, 1)
    moment = -(free * unit) @ flexibility / (unit**2 @ flexibility)  # by virtual work
    assert first_order(lapped).forces[0, lapped.node_at(a), 0, 0] == pytest.approx(moment, rel=3e-3)


def test_web_checks_share_a_lap_and_skip_what_cannot_cripple(roof):
    bay = roof(span=None, spans=["25 ft", "25 ft"], ends="simple", lap="2 ft", purlins=1, brace_offset=None)
    state = first_order(bay)
    checks = {check.limit_state: check for check in web_checks(bay, "nominal", state)}
    assert checks["web crippling, IOF"].demand == pytest.approx(state.reactions[0, 1] / 2)
    assert checks["web crippling, EOF"].demand == pytest.approx(state.reactions[0, 0])
    assert checks["bending and web crippling"].capacity == 1.65
    assert checks["bending and shear"].where.startswith("end of lap")
    assert checks["shear"].demand == pytest.approx(state.reactions[0, 1] / 2 - 2 * FOOT, rel=1e-3)
    for other, forces in ((bay.replace(bearing="cleat"), state), (bay, state.scaled(-1))):
        assert not any("crippling" in check.limit_state for check in web_checks(other, "nominal", forces))


@pytest.mark.parametrize("sign", [1, -1])
def test_anchors_carry_the_overturning_of_the_whole_bay(roof, sign):
    bay = roof(
        ends="simple", brace_offset=None, purlins=3, pitch="3:12", anchor_stiffness="5 kip/in", uplift_offset="1 in"
    )
    state, slope = first_order(bay, sign), math.atan(3 / 12)
    # Moments about the seats, 11 in below the sheeting. Uplift is normal to the roof, so the slope has no part in it.
    force = 3 * bay.span / 2 * (math.cos(slope) * 0.76 / 11 - math.sin(slope) if sign > 0 else -1 / 11)
    assert state.anchorage == pytest.approx([force, force], rel=2e-3)
    assert state.sway[:, 0] == pytest.approx(force / bay.anchor_stiffness, rel=2e-3)


@pytest.mark.slow
def test_flexible_braces_clips_and_sheeting_act_as_their_springs(roof):
    bay = roof(brace_torsion="20 kip*in/rad", brace_lateral="0.5 kip/in")
    state, at = first_order(bay), bay.node_at(10.5 * FOOT)
    chord = (state.sag[0, at] - state.sag[1, at]) / bay.spacing
    assert state.brace_torques[:, 0].mean() == pytest.approx(
        -bay.brace_torsion * (state.twist[:, at].mean() - chord), rel=1e-3
    )
    axis = state.sway[:, at] + 7 * INCH * state.twist[:, at]
    assert state.brace_pulls[:, 0] == pytest.approx(bay.brace_lateral * axis, rel=1e-3)

    held = roof(**BARE | {"span": "50 ft"}, rotational_restraint="1 kip*in/rad/in")
    web = E * (0.057 * INCH) ** 3 / (4 * (1 - 0.3**2) * 8 * INCH)
    twist = -0.76 * INCH * (1 / held.rotational_restraint + 1 / web)  # far from the ends, the springs take it all
    assert first_order(held).twist[0, held.node_at(25 * FOOT)] == pytest.approx(twist, rel=0.02)

    slipping = roof(
        C, **BARE | {"span": "50 ft", "diaphragm_stiffness": "rigid"}, pitch="12:12", clip_stiffness="50 psi"
    )
    slipping = slipping.replace(rotational_restraint="rigid")
    slip = -math.sin(math.pi / 4) / slipping.clip_stiffness
    assert first_order(slipping).sway[0, slipping.node_at(25 * FOOT)] == pytest.approx(slip, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("basis", ["nominal", "LRFD"])
def test_each_failure_load_brings_a_static_study_to_a_ratio_of_one(roof, basis):
    system = roof(lap="3 ft", pitch="1:12", bearing="cleat")
    strength = Capacity(system=system, basis=basis).run()
    for load in (strength.failure_load, LINE_LOAD(-strength.uplift_failure_load)):
        result = Static(system=system, load=load, basis=basis).run()
        assert max(check.ratio for check in result.checks if check.basis != "service") == pytest.approx(1, abs=3e-3)
        assert any("overestimates" in note.text for note in result.notes) == (load < 0)


@pytest.mark.slow
def test_a_perfect_beam_fails_by_global_buckling_though_its_stresses_are_low(roof):
    bay = roof(C, **BARE)
    bay = bay.replace(load_offset=LENGTH(-bay.seat[0]))
    result = Capacity(system=bay).run()
    assert result.failure_load == pytest.approx(result.elastic_buckling_load, rel=0.02)
    beyond = Static(system=bay, load=LINE_LOAD(1.2 * result.failure_load)).run()
    assert not beyond.passed


@pytest.mark.slow
def test_a_combination_equals_its_one_load(roof, serviced):
    system = roof(loads={"D": "30 plf", "S": "20.25 psf"})
    result = Static(system=system, combinations=["1.2 D + 1.6 S"]).run()
    assert result.brace_torque == pytest.approx(serviced.brace_torque, rel=1e-5)
    softer = Static(system=system, combinations=["1.2 D + 1.6 S"], direct_analysis=True).run()
    assert softer.lateral_deflection == pytest.approx(serviced.lateral_deflection / 0.9, rel=0.02)
