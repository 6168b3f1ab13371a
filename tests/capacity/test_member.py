import math
import pickle

import numpy as np
import pytest
from hypothesis import given, strategies as st

from coldframe.capacity.basis import Working
from coldframe.capacity.buckling.finite_strip import StripModel
from coldframe.capacity.global_buckling import beam_moment, column_load, moment_gradient
from coldframe.capacity.member import Bracing, Forces, MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.crippling import Bearing, bending_and_crippling, web_crippling
from coldframe.capacity.s100.resistance_factor import resistance_factor
from coldframe.capacity.sections.section import BackToBack, Polyline, Section, Shape
from coldframe.errors import InputError
from coldframe.units import KSI

NAMES = ["600S162-54", "2x350S162-43", "362T125-43", "8ZS2.25x059", "250S162-68"]
ODD = Polyline(
    points=[(f"{x} mm", f"{y} mm") for x, y in [(60, 15), (60, 0), (0, 0), (0, 90), (35, 90), (35, 78)]],
    thickness="3 mm", fy="350 MPa",
)  # fmt: skip
HAT = Shape(shape="hat", depth="60 mm", flange="60 mm", lip="20 mm", thickness="3 mm")


def member(name="600S162-54", length=3000, **more):
    return MemberStrength(section=Section.named(name), length=length, **more)


@given(st.floats(0.8, 0.99), st.floats(1.05, 1.4))
def test_strength_is_continuous_and_never_rises_with_slenderness(net, plastic):
    curves = [
        dsm.column_global, dsm.local, dsm.column_distortional, dsm.beam_global, dsm.beam_distortional,
        dsm.shear_unstiffened, dsm.shear_stiffened,
        lambda y, cr: dsm.column_distortional(y, cr, net), lambda y, cr: dsm.beam_distortional(y, cr, net),
        lambda y, cr: dsm.beam_global_reserve(y, plastic, cr),
        lambda y, cr: dsm.beam_reserve(y, plastic, cr, 0.776) if cr >= 0.776**-2 else dsm.local(y, cr),
    ]  # fmt: skip
    for curve in curves:
        steps = np.diff([curve(1.0, slenderness**-2) for slenderness in np.arange(0.02, 3, 0.004)])
        # The standard's rounded constants leave steps of up to 0.3 % at the limits, on top of the slope.
        assert steps.min() > -0.008 and steps.max() < 0.001


@given(st.sampled_from(NAMES), st.floats(0, 8000), st.floats(1, 3000), st.booleans())
def test_strength_never_rises_with_length(name, length, extra, reserve):
    short, long = (member(name, each, inelastic_reserve=reserve) for each in (length, length + extra))
    assert long.compression.nominal <= short.compression.nominal * 1.001
    assert long.bending().nominal <= short.bending().nominal * 1.001


@given(st.sampled_from([4, 6.5, 9]), st.sampled_from([0.04, 0.08]), st.floats(10, 200))
def test_strength_is_the_same_in_either_unit_system(depth, thickness, unbraced):
    def strengths(unit, size, fy):
        sizes = {"depth": depth, "flange": 2, "lip": 0.6, "thickness": thickness}
        section = Shape(shape="C", fy=fy, **{key: f"{value * size!r} {unit}" for key, value in sizes.items()})
        one = MemberStrength(section=section, length=6000, bracing=Bracing(y=f"{unbraced * size!r} {unit}"))
        return one.compression.nominal, one.bending().nominal, one.shear.nominal

    assert strengths("in", 1, "50 ksi") == pytest.approx(strengths("m", 0.0254, "344.73786 MPa"), rel=1e-5)


@pytest.mark.parametrize("section", [Section.named("250S162-68"), Section.named("8ZS2.25x059"), ODD, HAT])
def test_the_global_column_load_agrees_with_finite_strip(section):
    strip = StripModel(section.mesh, dsm.E).curve(1 / section.properties.A, [6000])[0]
    assert column_load(section, 6000, Bracing(), Working()) == pytest.approx(strip, rel=0.015)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("section", "axis"), [(Section.named("250S162-68"), axis) for axis in "xy"] + [(HAT, "x")])
def test_the_lateral_torsional_moment_agrees_with_finite_strip(section, axis, sign):
    mesh, p = section.mesh, section.properties
    strip = StripModel(mesh, dsm.E).curve(sign * (mesh.y / p.Ix if axis == "x" else mesh.x / p.Iy), [6000])[0]
    assert beam_moment(section, 6000, Bracing(), axis, sign, Working()) == pytest.approx(strip, rel=0.015)


def test_continuous_bracing_leaves_only_the_strong_axis():
    stud = member(bracing=Bracing(y="0 in", twist="0 in", kx=0.8))
    assert stud.compression["Pcre"] == pytest.approx(math.pi**2 * dsm.E * stud.section.properties.Ix / 2400**2)
    assert stud.bending()["Mcre"] == math.inf


def test_a_pair_takes_the_modified_slenderness_and_warns_of_wide_connectors():
    close, wide = (member("2x600S162-54", bracing=Bracing(connector_spacing=a)) for a in ("300 mm", "1500 mm"))
    p, one = close.section.properties, close.section.single.properties
    assert close.compression["Pey"] == pytest.approx(
        math.pi**2 * dsm.E * p.A / ((3000 / p.ry) ** 2 + (300 / one.ry) ** 2)
    )
    assert [any(note.kind == "warning" for note in each.compression.notes) for each in (close, wide)] == [False, True]


@pytest.mark.parametrize(("basis", "factors"), [("LRFD", (0.85, 0.9, 0.95)), ("LSD", (0.8, 0.9, 0.8)),
                                                ("ASD", (1 / 1.8, 1 / 1.67, 1 / 1.6))])  # fmt: skip
def test_factors(basis, factors):
    stud = member(basis=basis)
    assert [each.available / each.nominal for each in (stud.compression, stud.bending(), stud.shear)] == pytest.approx(
        factors
    )


def test_expected_strength_uses_ry():
    assert member("600S162-43", basis="expected").squash_load == pytest.approx(1.5 * member("600S162-43").squash_load)


def test_a_section_outside_the_limits_takes_lower_factors_and_says_why():
    strength = member("600T200-18", basis="LRFD").compression
    assert strength.available / strength.nominal == pytest.approx(0.8)
    assert any("unstiffened element" in note.text for note in strength.notes)


def test_inelastic_reserve_lies_between_yield_and_the_plastic_moment():
    plain, reserve = (member("250S162-68", 0, fy=33 * KSI, inelastic_reserve=on).bending() for on in (False, True))
    assert plain.nominal == plain["My"] < reserve.nominal < reserve["Mp"]
    brittle = member("250S162-68", 0, fy=80 * KSI, inelastic_reserve=True).bending()
    assert brittle.nominal <= brittle["My"]


def test_forces_count_together_only_when_they_act_together():
    stud = member(basis="LRFD")
    Pa, Ma = stud.compression.available, stud.bending().available
    forces = Forces(axial=np.array([0.8, 0.1, 0.5]) * Pa, moment_x=np.array([0.05, -0.7, 0.4]) * Ma)
    assert stud.ratios(forces) == pytest.approx([0.85, 0.8, 0.9])
    checks = stud.check("stud", forces, where="top", when=lambda step: f"step {step}")
    assert [(check.when, round(check.ratio, 6)) for check in checks] == [
        ("step 0", 0.8),
        ("step 1", 0.7),
        ("step 2", 0.9),
    ]
    assert checks[2].steps[-1].value == checks[2].ratio and checks[2].figures


def test_tension_relieves_buckling_but_adds_to_yield():
    stud = member()
    T, M, My = stud.tension.available, stud.bending().available, stud.bending()["My"]
    for pull, expected in ((0.1, 0.9 - 0.1), (0.7, 0.7 + 0.9 * M / My)):
        assert stud.check("stud", Forces(axial=-pull * T, moment_x=0.9 * M))[-1].ratio == pytest.approx(expected)


def test_bending_and_shear_use_the_local_strength():
    stud = member(length=0, basis="ASD")
    forces = Forces(moment_x=0.6 * stud.local_moment() / 1.67, shear=-0.8 * stud.shear.available)
    assert stud.check("joist", forces)[-1].ratio == pytest.approx(1.0)


def test_bending_and_crippling():
    joist = member(basis="LRFD")
    crippling = web_crippling(joist.steel, Bearing(length="3 in"), "IOF")
    check = bending_and_crippling(joist, "joist", 0.5 * crippling.nominal, 0.6 * joist.local_moment(), crippling)
    assert check.ratio == pytest.approx((0.91 * 0.5 + 0.6) / (1.33 * 0.9))


@given(st.sampled_from(NAMES[:3]), st.integers(0, 1000))
def test_ratios_and_checks_agree_after_pickling(name, seed):
    P, Mx, My, V = np.random.default_rng(seed).normal(size=(4, 6)) * [[1e4], [5e5], [5e4], [2e3]]
    forces, stud = Forces(axial=P, moment_x=Mx, moment_y=My, shear=V), member(name, basis="LSD")
    worst = max(check.ratio for check in stud.check("stud", forces))
    assert pickle.loads(pickle.dumps(stud)).ratios(forces).max() == pytest.approx(worst)


def test_no_force_gives_no_check():
    assert member().check("stud", Forces(axial=[0, 1e-9])) == ()
    assert member().ratios(Forces(axial=[])).size == 0


def test_effective_inertia_falls_only_once_the_section_buckles():
    joist = member("800S162-33", 0)
    Ix, strength = joist.section.properties.Ix, joist.bending()
    assert joist.effective_inertia(0.2 * strength["My"]) == pytest.approx(Ix)
    assert joist.effective_inertia(strength["My"]) == pytest.approx(Ix * strength.nominal / strength["My"])


def test_what_is_not_modelled_is_refused():
    with pytest.raises(InputError, match="not a principal axis"):
        MemberStrength(section=ODD, length=1000).bending()
    with pytest.raises(InputError, match="finite"):
        member().ratios(Forces(axial=[math.nan]))
    with pytest.raises(InputError, match="Did you mean 'LRFD'"):
        member(basis="LFRD")


def test_moment_gradient_of_a_uniform_load():
    assert moment_gradient(1, 0.75, 1, 0.75) == pytest.approx(1.136, abs=1e-3)


def test_resistance_factor_needs_three_tests_and_a_correlation():
    with pytest.raises(InputError, match="at least 3"):
        resistance_factor([1, 2])
    result = resistance_factor([10, 10.1, 9.9])
    assert result.phi == pytest.approx(1.672 * math.exp(-2.5 * math.sqrt(0.0566 + 5.7 * 0.065**2)))
    assert any(note.kind == "warning" for note in resistance_factor([3, 2, 1, 2], [1, 2, 3, 2.5]).notes)


def test_braces_guide_a_z_column_along_its_web():
    # With braces close together the load must tend to that of continuous bracing, which is Euler's about x.
    section = Section.named("8ZS2.25x059")
    loads = [column_load(section, 6000, Bracing(y=y, twist=y), Working()) for y in ("0 mm", "300 mm")]
    assert loads == pytest.approx([math.pi**2 * dsm.E * section.properties.Ix / 6000**2] * 2)


def test_a_stiffened_web_counts_distortional_buckling_with_shear():
    joist = member(length=0, stiffener_spacing=150)
    assert joist.bending()["Mnd"] < joist.local_moment()
    forces = Forces(moment_x=0.6 * joist.bending()["Mnd"], shear=0.8 * joist.shear.available)
    assert joist.check("joist", forces)[-1].ratio == pytest.approx(1.0)


def test_unverified_provisions_say_so_in_the_result():
    strut = member("8ZS2.25x059", bracing=Bracing(through_fastened=0.5))
    strengths = {"I1.2": member("2x600S162-54").compression, "I6.2.3": strut.compression}
    for provision, strength in strengths.items():
        assert any(note.kind == "unverified" and provision in note.text for note in strength.notes)


def test_a_grade_above_the_tensile_strength_is_refused():
    with pytest.raises(InputError, match="below its yield stress"):
        MemberStrength(section=Section.named("600S162-54").replace(fu="45 ksi"), length=0)


def test_the_leg_of_a_lipped_angle_is_no_web():
    angle = Shape(shape="angle", depth="4 in", flange="4 in", lip="0.5 in", thickness="0.06 in", fy="50 ksi")
    (part,) = MemberStrength(section=angle, length=0).unchecked("angle", Forces(shear=1000))
    assert (part.limit_state, part.demand) == ("shear", 1000) and "has none" in part.reason


def test_a_limit_state_without_a_rule_is_listed_and_does_not_stop_the_others():
    odd, forces = MemberStrength(section=ODD, length=1000), Forces(axial=[1e4, 0], moment_x=[1e5, -2e5], shear=[0, 1e3])
    assert [check.limit_state.split(",")[0] for check in odd.check("odd", forces)] == ["compression", "shear"]
    left = {part.limit_state: part.demand for part in odd.unchecked("odd", forces)}
    assert left == {"bending about x": 2e5, "compression and bending": None, "bending and shear": None}
    assert odd.unchecked("odd", Forces(axial=1e4)) == member().unchecked("stud", forces) == ()
    no_fu = member(fy=40 * KSI).unchecked("stud", Forces(axial=-1e4))
    assert [part.limit_state for part in no_fu] == ["tension, rupture"]


@pytest.mark.parametrize(
    ("steel", "Fy", "Fu"),
    [
        ({"fy": "80 ksi"}, 60, 61.5),
        ({"fy": "550 MPa", "fu": "550 MPa"}, 59.83, 59.83),
        ({"fy": "90 ksi", "fu": "95 ksi"}, 60, 62),
        ({"fy": "80 ksi", "fu": "90 ksi", "ductile": True}, 80, 90),
        ({"fy": "93 ksi", "fu": "94 ksi", "measured": True}, 93, 94),
        ({"fy": "70 ksi", "fu": "80 ksi"}, 70, 80),
    ],
)
def test_grade_80_is_designed_at_three_quarters_unless_ductile_or_measured(steel, Fy, Fu):
    single = Section.named("600S162-33").replace(**steel)
    for section in (single, BackToBack(back_to_back=single)):
        used = MemberStrength(section=section, length=0).steel
        assert (used.Fy / KSI, used.Fu / KSI) == pytest.approx((Fy, Fu), abs=0.01)
        assert any("A3.1.3" in note.text for note in used.notes) == (Fy <= 60)


def test_a_measured_stress_is_already_the_expected_one():
    section = Section.named("600S162-33").replace(fy="41 ksi", measured=True)
    assert MemberStrength(section=section, length=0, basis="expected").steel.Fy == pytest.approx(41 * KSI)
