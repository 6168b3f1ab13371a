import math
from pathlib import Path

import pytest

from coldframe.capacity.s100 import dsm
from coldframe.errors import InputError
from coldframe.project.model_file import load
from coldframe.studies.capacity import Capacity
from coldframe.studies.static import Static
from coldframe.systems.member.beam_column import SpanLoads, solve
from coldframe.systems.member.member import Member

L, EI = 3000.0, 2e11
BRACED = {"y": "0 in", "twist": "0 in"}


def stud(**fields):
    return Member(**{"section": "600S162-54", "length": "3000 mm", "bracing": BRACED, "alternatives": 0} | fields)


def design(member, basis="LRFD"):
    return Capacity(system=member, basis=basis).run()


@pytest.mark.parametrize(
    ("ends", "loads", "moment", "deflection", "reaction"),
    [
        ("pinned", SpanLoads(uniform=1), L**2 / 8, 5 * L**4 / 384, L / 2),
        ("fixed", SpanLoads(uniform=1), L**2 / 12, L**4 / 384, L / 2),
        ("fixed-pinned", SpanLoads(uniform=1), L**2 / 8, L**4 / 184.6, 5 * L / 8),
        ("cantilever", SpanLoads(points={L: 1}), L, L**3 / 3, 1),
        ("pinned", SpanLoads(points={L / 2: 1}), L / 4, L**3 / 48, 0.5),
    ],
)
def test_first_order_spans(ends, loads, moment, deflection, reaction):
    span = solve(ends, L, EI, loads, 0)
    found = abs(span.moment).max(), EI * span.deflection.max(), span.reactions[0]
    assert found == pytest.approx((moment, deflection, reaction), rel=1e-3)


def test_second_order_spans_match_the_secant_and_tangent_formulas():
    P = 0.7 * math.pi**2 * EI / L**2
    k = math.sqrt(P / EI)
    u = k * L / 2
    assert solve("pinned", L, EI, SpanLoads(moment=1), P).moment.max() == pytest.approx(1 / math.cos(u))
    assert solve("pinned", L, EI, SpanLoads(uniform=1), P).moment.max() == pytest.approx((1 / math.cos(u) - 1) / k**2)
    assert solve("cantilever", L / 2, EI, SpanLoads(points={L / 2: 1}), P).moment[0] == pytest.approx(-math.tan(u) / k)
    taut = solve("pinned", L, EI, SpanLoads(uniform=1), -EI * (12 / L) ** 2)
    assert taut.moment.max() == pytest.approx((1 - 1 / math.cosh(6)) * (L / 12) ** 2)


@pytest.mark.parametrize("ends", ["pinned", "fixed-pinned", "cantilever"])
def test_opensees_gives_the_same_checks_as_the_closed_form(ends):
    loads = {
        "D": {"axial": "20 kN", "eccentricity": "10 mm"},
        "W": {"uniform": "0.5 kN/m", "point": "1 kN", "at": "1.1 m"},
    }
    member = stud(ends=ends, loads=loads, combinations=["1.2 D + W"], bearing={"length": "3 in"})
    closed = {check.limit_state: check.ratio for check in design(member).checks}
    static = Static(system=member, basis="LRFD", combinations=["1.2 D + W"]).run()
    assert {check.limit_state: check.ratio for check in static.checks} == pytest.approx(closed, rel=0.005)


def test_a_static_study_says_when_it_runs_other_loads_than_the_members():
    member = stud(loads={"D": {"axial": "5 kN"}, "W": {"uniform": "0.5 kN/m"}}, combinations=["1.2 D + W"])
    for combinations, warned in ((["D + W"], True), (["1.0W+1.2d"], False), ([], False)):
        notes = Static(system=member, combinations=combinations).run().notes
        assert any("none of the member's combinations" in note.text for note in notes) == warned
    with pytest.raises(InputError, match="would replace"):
        Static(system=member, load="1 kN/m").run()


def test_a_load_beside_a_support_makes_its_reaction_two_flange_too():
    member = stud(loads={"D": {"uniform": "1 kN/m", "point": "1 kN", "at": "150 mm"}}, bearing={"length": "3 in"})
    for result in (design(member), Static(system=member, basis="LRFD").run()):
        demands = {check.limit_state: check.demand for check in result.checks}
        assert demands["web crippling, ETF"] == pytest.approx(1500 + 950, rel=1e-3)
        assert demands["web crippling, EOF"] == pytest.approx(1500 + 50, rel=1e-3)


def test_a_static_study_checks_crippling_under_a_cantilevers_tip_load():
    member = stud(ends="cantilever", loads={"D": {"point": "300 N", "uniform": "0.1 kN/m"}}, bearing={"length": "3 in"})
    demands = {check.limit_state: check.demand for check in Static(system=member).run().checks}
    assert demands["web crippling, EOF"] == pytest.approx(300)


def test_asd_amplifies_at_the_ultimate_load():
    member = stud(loads={"D": {"axial": "20 kN", "moment": "1 kN*m"}})
    u = L / 2 * math.sqrt(1.6 * 20e3 / (dsm.E * member.section.properties.Ix))
    assert design(member, "ASD").peak_moment == pytest.approx(1e6 / math.cos(u))


def test_deflection_uses_the_service_loads():
    loads = {"D": {"uniform": "1 kN/m"}, "L": {"pressure": "1 kPa"}}
    result = design(stud(loads=loads, spacing="400 mm", service=["L"], deflection_limit=360))
    expected = 5 * 0.4 * L**4 / (384 * dsm.E * stud().section.properties.Ix)
    assert result.deflection == pytest.approx(expected)
    assert result.checks[-1].ratio == pytest.approx(expected * 360 / L)


def test_a_member_loaded_past_buckling_fails():
    result = design(stud(loads={"D": {"axial": "400 kN", "uniform": "1 kN/m"}}))
    assert not result.passed and "elastic stability" in [check.limit_state for check in result.checks]


def test_a_cantilever_doubles_its_effective_length():
    assert design(stud(ends="cantilever", bracing={})).axial_strength == pytest.approx(
        design(stud(length="6000 mm", bracing={})).axial_strength
    )
    assert design(stud(ends="cantilever", bracing=BRACED | {"x": "3 m"})).axial_strength == pytest.approx(
        design(stud(length="6000 mm")).axial_strength
    )


def test_the_lightest_sections_pass_and_no_lighter_one_does():
    member = stud(length="8 ft", loads={"W": {"uniform": "12 plf"}}, deflection_limit=240, alternatives=2)
    result = design(member)
    passes = {name: design(member.replace(section=name, alternatives=0)).passed
              for name in (*result.lightest, "162S125-18", "250S125-18")}  # fmt: skip
    assert passes == {"162S125-18": False, "250S125-18": False} | dict.fromkeys(result.lightest, True)
    assert result.lightest[0] not in ("162S125-18", "250S125-18")
    assert result.lightest_of_same_depth.startswith("600S")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"loads": {"W": {"pressure": "20 psf"}}}, "spacing"),
        ({"loads": {"W": {"point": "1 kip", "at": "20 ft"}}}, "beyond the length"),
        ({"loads": {"D": {"axial": "1 kip"}}, "combinations": ["1.2 D + 1.6 S"]}, "no load case 'S'"),
        ({"loads": {"W": {"uniform": "9 plf"}}, "bracing": {"x": "1 m"}}, "would be a support"),
        ({"loads": {"W": {"point": "1 kip", "at": "3 m"}}}, "over a support"),
        ({"loads": {"W": {"uniform": "9 plf", "at": "1 m"}}}, "no `point`"),
        ({"ends": "cantilever", "bracing": {"cb": 1.3}}, "Cb is 1"),
    ],
)
def test_inconsistent_input_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        stud(**fields)


@pytest.mark.slow
@pytest.mark.parametrize("path", ["examples/member.toml", "coldframe/project/templates/member.toml"])
def test_the_example_and_the_template_pass(path):
    project = load(Path(__file__).parents[3] / path)
    assert all(project.result(name).passed for name in project.studies)
