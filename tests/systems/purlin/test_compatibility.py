import math

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from coldframe.capacity.s100.dsm import E, G
from coldframe.errors import InputError
from coldframe.studies.capacity import Capacity
from coldframe.studies.static import Static
from coldframe.systems.purlin.compatibility import Solution
from coldframe.units import ANGLE, INCH, KIP, KSI, LINE_LOAD, PLF


def static(system, load="198 plf", **more):
    return Static(system=system, method="compatibility", load=load, **more).run()


def test_the_worked_example_of_a_separate_derivation(roof):
    solution, close = Solution(roof(), 198 * PLF), {"rel": 0.005}
    assert (*solution.C[2:], solution.rho) == pytest.approx((0.28810, 0.24873, 0.1781), **close)
    assert (solution.t1 / KIP, solution.t2 / KIP) == pytest.approx((0.008030, -0.04611), **close)
    parts = solution.twist_curvatures(np.array([162, 126]) * INCH).T * INCH**2 * 1e4
    assert parts == pytest.approx(np.array([[-0.8739, 4.5247, -3.6167], [-0.7485, 3.8027, -3.6786]]), **close)

    result = static(roof())
    found = result.lateral_deflection.to("in"), result.brace_torque.to("kip*in"), result.brace_shear.to("kip")
    assert found == pytest.approx((2.794, 2.966, 0.0989), **close)
    table = result.tables["mid_span_and_braces"]
    assert table["purlin"] == ["upslope", "upslope", "downslope", "downslope"]
    assert table["moment_x"] / (KIP * INCH) == pytest.approx([77.02, 66.32, 67.33, 56.63], **close)
    assert table["compression"] / KSI == pytest.approx([53.29, 41.08, 48.29, 36.02], **close)
    assert table["tension"] / KSI == pytest.approx([52.77, 50.30, 47.77, 45.39], **close)
    assert (table["local_factor"][0], table["distortional_factor"][0]) == pytest.approx((0.60, 1.09), rel=0.03)


@pytest.mark.parametrize("ends", ["fixed", "simple"])
def test_twist_solves_the_torsion_equation_and_nearly_vanishes_at_the_braces(roof, ends):
    s = Solution(roof(ends=ends, brace_offset="9 ft"), 100 * PLF)
    p, L = s.bay.section.properties, s.L

    def slopes(x, y):  # φ, φ′ and φ″ against x = z/L, on each side of the brace; the internal torque is statics
        both = []
        for z, part, brace, width in ((x * s.c, y[:3], s.T, s.c), (s.c + x * (L / 2 - s.c), y[3:], 0, L / 2 - s.c)):
            u = L / 2 - z
            torque = s.t1 * u + s.t2 * (u - 4 * u**3 / (3 * L**2)) + brace
            both += [
                width / L * each for each in (part[1], part[2], (G * p.J * part[1] / L - torque) * L**3 / E / p.Cw)
            ]
        return np.array(both)

    def conditions(a, b):
        return np.array([a[0], a[1] if ends == "fixed" else a[2], *(b[:3] - a[3:]), b[4]])

    exact = solve_bvp(slopes, conditions, np.linspace(0, 1, 21), np.zeros((6, 21)), tol=1e-7).sol([0, 0.5, 1])
    z = np.array([0, s.c / 2, s.c, s.c, (s.c + L / 2) / 2, L / 2])
    assert s.twist_curvatures(z).sum(axis=0) * L**2 == pytest.approx(exact[[2, 5]].ravel(), abs=1e-5)
    assert s.twist(z) == pytest.approx(exact[[0, 3]].ravel(), abs=1e-4)
    assert abs(exact[0, 2]) < 0.05 * np.abs(exact[[0, 3]]).max()


@pytest.mark.parametrize("ends", ["fixed", "simple"])
def test_a_rigid_diaphragm_gives_constrained_bending(roof, ends):
    p = roof().section.properties
    untwisted = f"{p.Ixy / p.Ix * 7} in"  # the load's offset then balances the diaphragm's pull
    bay = roof(ends=ends, diaphragm_stiffness="rigid", load_offset=untwisted)
    solution = Solution(bay, 100 * PLF)
    stress = solution.forces(np.array([solution.L / 2]))[0, 0] @ bay.cross_sections[0].unit_stresses(bay.section)
    moment = 100 * PLF * solution.L**2 / (24 if ends == "fixed" else 8)
    assert stress == pytest.approx(moment * bay.section.mesh.y / p.Ix, abs=1e-6)
    assert static(bay).lateral_deflection == 0


@pytest.mark.parametrize("stiffness", ["10 lbf/in", "5000 lbf/in"])
def test_no_sway_where_the_slope_matches_the_section(roof, stiffness):
    p = roof().section.properties
    bay = roof(pitch=ANGLE(math.atan(p.Ixy / p.Ix)), diaphragm_stiffness=stiffness)
    assert Solution(bay, 198 * PLF).delta == pytest.approx(0, abs=1e-9)


def test_the_failure_load_brings_the_static_ratio_to_one_and_warns_of_the_support(roof):
    strength = Capacity(system=roof(), method="compatibility").run()
    assert static(roof(), strength.failure_load).ratio_at_mid_span_and_braces == pytest.approx(1, abs=1e-3)
    assert static(roof(), strength.failure_load_whole_span).ratio_along_whole_span == pytest.approx(1, abs=1e-3)
    assert any(note.kind == "warning" and "support" in note.text for note in strength.notes)


def test_a_load_near_global_buckling_is_warned_of(roof):
    def warned(system):
        return any("global buckling load" in note.text for note in static(system, "60 plf").notes)

    assert warned(roof(ends="simple", brace_offset="1 ft", diaphragm_stiffness="20 lbf/in"))
    assert not warned(roof())


@pytest.mark.slow
def test_design_bases_apply_their_factors_and_asd_its_amplifier(roof):
    nominal = static(roof(), "160 plf").ratio_along_whole_span
    assert static(roof(), "160 plf", basis="LRFD").ratio_along_whole_span == pytest.approx(nominal / 0.9, rel=1e-3)
    assert static(roof(), "100 plf", basis="ASD").ratio_along_whole_span == pytest.approx(
        nominal * 1.67 / 1.6, rel=1e-3
    )


def test_a_pressure_acts_over_the_spacing_and_sway_is_held_to_its_limit(roof):
    (check,) = [check for check in static(roof(), "39.6 psf").checks if check.member == "roof"]
    assert (check.demand / INCH, check.capacity / INCH) == pytest.approx((2.794, 324 / 180), rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sizes": {"shape": "C"}}, "not a Z with equal flanges"),
        ({"sizes": {"bottom_flange": "2.6 in"}}, "not a Z with equal flanges"),
        ({"span": None, "spans": ["27 ft", "27 ft"]}, "several spans"),
        ({"lap": "2 ft"}, "laps"),
        ({"brace_offset": None, "braces": ["9 ft", "20 ft"]}, "exactly two braces"),
        ({"brace_offset": None}, "exactly two braces"),
        ({"purlins": 4}, "but two"),
        ({"brace_torsion": "10 kip*in/rad"}, "flexible braces"),
        ({"rotational_restraint": "0.1 kip*in/rad/in"}, "rotational restraint"),
        ({"diaphragm_stiffness": "none"}, "no diaphragm"),
        ({"sizes": {"depth": "3 in", "flange": "1 in", "lip": "0.5 in", "thickness": "0.1 in"}}, "neglects GJ"),
    ],
)
def test_what_the_method_does_not_cover_is_refused(roof, changes, cause):
    with pytest.raises(InputError, match=f'{cause}.*method = "opensees"'):
        Capacity(system=roof(**changes), method="compatibility").run()


@pytest.mark.parametrize(("load", "cause"), [(LINE_LOAD(-1.0), "uplift"), (None, "needs one"), ("3 kip", "per length")])
def test_only_a_spread_gravity_load_is_taken(roof, load, cause):
    with pytest.raises(InputError, match=cause):
        static(roof(), load)
