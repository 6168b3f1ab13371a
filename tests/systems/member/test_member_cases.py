"""A member's bearings, twist, suggestions and load path, each against statics or a closed form."""

import math
from pathlib import Path

import numpy as np
import pytest

from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections.section import Section
from coldframe.errors import InputError
from coldframe.project.model_file import load
from coldframe.studies.capacity import Capacity
from coldframe.studies.static import Static
from coldframe.systems.member.member import Member
from coldframe.systems.member.twist import solve_twist
from coldframe.units import KIP, KSI

CASES = Path(__file__).parents[2] / "cases/design"
H = 5.717  # in, the flat web of 600S162-54


def case(name, **changes):
    (member,) = (entry for entry in load(CASES / f"{name}.toml").entries.values() if isinstance(entry, Member))
    return member.replace(**{"alternatives": 0} | changes)


def joist(**fields):
    usual = {"section": "600S162-54", "length": "120 in", "bracing": {"y": "0 in", "twist": "0 in"}, "alternatives": 0}
    return Member(**usual | fields)


def both(member):
    return [study(system=member, basis="LRFD").run() for study in (Capacity, Static)]


def checks(result):
    return {check.limit_state: check for check in result.checks}


def left(result):
    return {(part.member.rpartition(", ")[2], part.limit_state): part.demand for part in result.unchecked}


def crippling(member):
    found = checks(Capacity(system=member).run())
    return {state[-3:]: round(check.demand / KIP, 3) for state, check in found.items() if state.startswith("web")}


def test_a_load_near_a_cantilevers_tip_is_an_end_load():
    for result in both(case("load_near_cantilever_tip")):
        assert checks(result)["web crippling, EOF"].capacity / KIP == pytest.approx(1.59, abs=0.005)
        assert "web crippling, IOF" not in checks(result)


@pytest.mark.parametrize("N", [1.5, 5])
@pytest.mark.parametrize(("clear", "expected"), [(1.48, "EOF"), (1.52, "IOF")])
def test_end_or_interior_goes_by_the_edge_of_the_bearing(N, clear, expected):
    loads = {"P": {"point": "0.1 kip", "at": f"{120 - clear * H - N / 2} in"}}
    assert crippling(joist(ends="cantilever", loads=loads, bearing={"length": f"{N} in"})) == {expected: 0.1}


@pytest.mark.parametrize(
    ("clear", "fastened", "expected"), [(2.4, True, "ETF"), (2.6, True, "ITF"), (1.6, False, "ITF")]
)
def test_loads_on_opposite_flanges_need_two_and_a_half_depths_beyond_them_if_fastened(clear, fastened, expected):
    at = 120 - clear * H - 1
    loads = {"A": {"point": "1 kip", "at": f"{at} in"}, "B": {"point": "-1 kip", "at": f"{at - 0.2} in"}}
    member = joist(ends="cantilever", loads=loads, bearing={"length": "2 in", "fastened": fastened})
    assert crippling(member) == {expected: 1}


def test_loads_that_share_a_bearing_add_up_and_a_small_opposing_one_does_not_relieve_them():
    loads = {"D": {"point": "1 kip", "at": "60 in"}, "L": {"point": "2 kip", "at": "61 in"}}
    assert crippling(joist(loads=loads, bearing={"length": "3 in"}))["IOF"] == 3
    loads["U"] = {"point": "-0.01 kip", "at": "65 in"}
    assert crippling(joist(loads=loads, bearing={"length": "3 in"}))["IOF"] == 2.99


def test_a_moment_at_a_pinned_end_acts_with_its_reaction():
    member = joist(loads={"D": {"uniform": "100 plf", "moment": "-10 kip*in"}}, bearing={"length": "3 in"})
    for result in both(member):
        steps = {step.symbol: step.value for step in checks(result)["bending and web crippling"].steps}
        assert (steps["P"].to("kip"), steps["M"].to("kip*in")) == pytest.approx((0.5, 10))


def test_crippling_without_a_rule_does_not_stop_the_other_checks():
    punched = Section.named("600S162-54").replace(holes={})
    for result in both(
        joist(section=punched, loads={"D": {"point": "1 kip", "at": "6 in"}}, bearing={"length": "3 in"})
    ):
        assert left(result)["600S162-54", "web crippling"] == pytest.approx(KIP)
        assert {"shear", "web crippling, EOF"} <= set(checks(result))


def test_suggestions_are_tried_and_named_at_their_stock_grade():
    member = case("lightest_at_50ksi")
    result = Capacity(system=member.replace(alternatives=3), basis="LRFD").run()
    assert not any("550S162-43" in name for name in result.lightest)
    for name in (*result.lightest, result.lightest_of_same_depth):
        section = Section.named(name)
        assert section.fy == pytest.approx(section.usual_fy) and name.endswith("ksi)")
        assert Capacity(system=member.replace(section=section.replace(holes={})), basis="LRFD").run().passed
    stock = Section.named("550S162-43").replace(holes={})
    assert Capacity(system=member.replace(section=stock), basis="LRFD").run().ratio == pytest.approx(1.10, abs=0.005)


def test_a_suggestion_pasted_over_a_higher_grade_is_warned_of():
    section = Section(designation="550S200-43 (33 ksi)", fy="50 ksi")
    notes = Capacity(system=joist(section=section, loads={"D": {"axial": "1 kip"}})).run().all_notes()
    assert section.fy == pytest.approx(50 * KSI) and "above the grade in its name" in notes[0].text


def test_a_chord_that_twists_is_said_to():
    result = load(CASES / "chord_mislabelled.toml").result("elf")
    check = next(c for c in result.checks if "storey 3" in c.member and c.limit_state.startswith("compression"))
    assert check.limit_state == "compression, global buckling (torsional)"
    assert check.capacity / KIP == pytest.approx(12.03, abs=0.005)
    assert any("bridging" in note.text and "20.97 kip" in note.text for note in check.notes)


def test_a_lip_that_is_off_by_a_micron_changes_nothing():
    for result in both(case("lip_off_by_a_micron")):
        assert max(check.ratio for check in result.checks) == pytest.approx(0.213, abs=5e-4)


def test_a_ribbed_web_has_its_bending_and_deflection_checked_and_its_shear_listed():
    for result in both(case("ribbed_web_beam", deflection_limit=360)):
        bending, deflection = result.checks
        assert bending.demand == pytest.approx(1.125e6) and deflection.limit_state == "deflection"
        assert left(result)["polyline of 10 points", "shear"] == pytest.approx(1500)
        assert result.passed and "not checked: " in result.verdict


def test_a_member_with_no_rule_for_its_only_action_does_not_say_that_it_passes():
    angle = {"shape": "angle", "depth": "4 in", "flange": "2 in", "thickness": "0.1 in", "fy": "50 ksi"}
    for result in both(joist(section=angle, bracing={}, loads={"D": {"axial": "0.1 kip"}})):
        assert not result.checks and "nothing checked" in result.verdict


def test_what_the_loads_pass_through_is_listed_with_its_demand():
    loads = {"D": {"uniform": "120 plf", "axial": "-2 kip"}}
    for result in both(joist(section="2x600S162-54", ends="fixed-pinned", loads=loads)):
        demands = {key: demand and round(demand / KIP, 2) for key, demand in left(result).items()}
        assert demands.pop(("end connections", "moment")) == pytest.approx(0.01 * 120**2 / 8 * 25.4, rel=0.01)
        assert demands == {
            ("end connections", "shear"): 0.75, ("end connections", "axial force"): 2,
            ("fixed end", "web crippling"): 0.75, ("bearings", "web crippling"): 0.45,
            ("bracing", "strength and stiffness"): None, ("connectors", "strength and stiffness"): None,
            ("load combinations", "with load factors"): None,
        }  # fmt: skip


@pytest.mark.parametrize("a", [50.0, 1000.0, 20_000.0])
def test_twist_matches_the_closed_forms(a):
    L, GJ, z = 3000.0, 1e8, np.array([0, 1500.0, 3000])

    def solved(ends, uniform, points):
        return solve_twist(ends, L, GJ, GJ * a**2, uniform, points, (), z)

    u = L / (2 * a)
    assert solved("pinned", 1, {}).bimoment[1] == pytest.approx(a**2 * (1 - 1 / math.cosh(u)))
    assert solved("pinned", 0, {L / 2: 1}).bimoment[1] == pytest.approx(a / 2 * math.tanh(u))
    assert solved("fixed", 1, {}).bimoment[0] == pytest.approx(a**2 * (1 - u / math.tanh(u)))
    tip = solved("cantilever", 0, {L: 1})
    assert (tip.bimoment[0], tip.angle[2]) == pytest.approx((-a * math.tanh(2 * u), (L - a * math.tanh(2 * u)) / GJ))


def test_a_load_off_the_web_of_a_pair_bends_its_flanges_sideways():
    # A short span hardly uses its St Venant stiffness, so the bimoment is the moment times the offset.
    loads = {"D": {"point": "1 kip", "offset": "1 in"}}
    member = joist(section="2x600S162-54", length="24 in", bracing={}, loads=loads)
    for result in both(member):
        steps = {step.symbol: step.value for step in checks(result)["bending and torsion"].steps}
        assert abs(steps["B"]) == pytest.approx(steps["M"] * 25.4, rel=0.01)
        assert left(result)["end connections", "torque"] == pytest.approx(KIP * 25.4 / 2)
        p = member.section.properties
        assert steps["φ"] == pytest.approx(KIP * 25.4 * 609.6**3 / (48 * dsm.E * p.Cw), rel=0.01)


def test_torsion_is_checked_or_listed_unless_there_is_none():
    def torsion(bracing=None, **load):
        result = Capacity(system=joist(bracing=bracing or {}, loads={"D": {"uniform": "20 plf"} | load})).run()
        check = checks(result).get("bending and torsion")
        return check.ratio if check else "listed" if ("twist", "torsion") in left(result) else None

    assert torsion() == "listed"
    # SFIA has the shear centre of this stud 0.663 in from the middle of its web.
    assert torsion(offset="shear centre") is torsion(offset="-0.663 in") is torsion({"twist": "0 in"}) is None
    assert torsion(offset="0.8 in") > torsion(offset="0 in") > torsion({"twist": "5 ft"}, offset="0 in")
    z = joist(section="8ZS2.25x059", bracing={}, loads={"D": {"uniform": "20 plf", "offset": "1 in"}})
    assert ("8ZS2.25x059", "bending and torsion") in left(Capacity(system=z).run())
    with pytest.raises(InputError, match="shear-centre"):
        torsion(offset="web")


@pytest.mark.parametrize(
    ("bracing", "warned"),
    [
        ({"cb": 1.13}, False),
        ({"cb": 1.67}, True),
        ({"cb": 1.3, "y": "5 ft", "twist": "5 ft"}, False),
        ({"cb": 1.3, "y": "40 in", "twist": "40 in"}, True),
        ({"gradient": {"length": "5 ft"}}, False),
        ({"gradient": {"length": "2 ft"}}, True),
    ],
)
def test_a_stated_gradient_is_compared_with_the_moment_diagram(bracing, warned):
    notes = Capacity(system=joist(bracing=bracing, loads={"D": {"uniform": "5 plf"}})).run().notes
    assert any("overstated" in note.text for note in notes) == warned


def test_a_load_case_that_no_combination_holds_is_warned_of():
    member = joist(loads={"D": {"uniform": "5 plf"}, "S": {"uniform": "500 plf"}}, combinations=["1.4 D"])
    for result in both(member):
        assert any(note.kind == "warning" and "load case S" in note.text for note in result.notes)


def test_a_static_studys_own_load_gets_every_check():
    member = joist(bearing={"length": "3 in"}, deflection_limit=360)
    own = Capacity(system=member.replace(loads={"D": {"uniform": "50 plf"}})).run()
    found, expected = (
        {c.limit_state: c.ratio for c in r.checks} for r in (Static(system=member, load="50 plf").run(), own)
    )
    assert found == pytest.approx(expected, rel=1e-3)


def test_a_z_with_no_lateral_brace_sags_further_and_its_restraint_is_listed():
    held, free = (
        Capacity(system=joist(section="8ZS2.25x059", bracing=bracing, loads={"D": {"uniform": "5 plf"}})).run()
        for bracing in ({"y": "0 in"}, {})
    )
    p = Section.named("8ZS2.25x059").properties
    assert free.deflection / held.deflection == pytest.approx(p.Ix * p.Iy / (p.Ix * p.Iy - p.Ixy**2))
    assert [("sideways restraint", "bending about y") in left(result) for result in (held, free)] == [False, True]


def test_braces_spaced_beyond_a_cantilevers_tip_do_not_hold_it():
    spaced, bare = (
        Capacity(system=joist(ends="cantilever", length="4 ft", bracing=bracing)).run().axial_strength
        for bracing in ({"y": "5 ft", "twist": "5 ft"}, {})
    )
    assert spaced <= bare


def test_a_member_can_say_that_its_own_grade_80_is_ductile():
    plain, ductile = (
        checks(Capacity(system=joist(fy="80 ksi", loads={"D": {"axial": "-1 kip"}}, **more)).run())["tension, yielding"]
        for more in ({}, {"ductile": True})
    )
    assert plain.capacity / ductile.capacity == pytest.approx(0.75)
