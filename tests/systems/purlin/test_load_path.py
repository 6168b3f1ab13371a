import math
from pathlib import Path

import pytest

from coldframe.capacity.member import MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.errors import InputError
from coldframe.project.model_file import load
from coldframe.studies import static
from coldframe.studies.capacity import Capacity
from coldframe.studies.static import Static
from coldframe.systems.purlin.purlin import Purlin
from coldframe.systems.purlin.service import unfactored
from coldframe.units import FOOT, INCH, LINE_LOAD, PLF

CASES = Path(__file__).parents[2] / "cases" / "design"
SIMPLE = {"ends": "simple", "span": "20 ft", "brace_offset": "7 ft"}


def find(parts, member, limit_state):
    (found,) = [part for part in parts if (part.member, part.limit_state) == (member, limit_state)]
    return found


def sag(result):
    return find(result.checks, "purlins", "deflection")


@pytest.fixture(scope="module")
def service():
    return load(CASES / "purlin_passes_unfactored.toml").studies["service"]


def test_a_service_load_on_nominal_strength_says_so_and_fails_in_sag(service):
    result = service.run()
    assert "no safety factor" in result.verdict and "not checked: sheeting" in result.verdict
    assert [check.limit_state for check in result.checks if not check.passed] == ["deflection"]
    assert (264 * INCH / sag(result).demand, sag(result).clause) == (pytest.approx(143, abs=0.5), "L/150")
    assert any("`deflection_limit`" in note.text for note in result.all_notes())
    assert service.replace(system=service.system.replace(deflection_limit=120)).run().passed


def test_on_asd_it_fails_and_sags_as_much(service):
    result = service.replace(basis="ASD").run()
    assert max(check.ratio for check in result.checks) == pytest.approx(1.08, abs=0.005)
    assert 264 * INCH / sag(result).demand == pytest.approx(143, abs=0.5)


def test_a_factored_load_leaves_sag_unchecked_until_a_service_load_is_given(roof):
    study = Static(system=roof(**SIMPLE), load="150 plf", basis="LRFD", method="compatibility")
    assert "`service`" in find(study.run().unchecked, "roof", "sag and sway").reason
    assert not any(check.basis == "service" for check in study.run().checks)
    given = study.replace(system=roof(**SIMPLE, service="20 psf")).run()
    assert sag(given).demand == pytest.approx(sag(study.replace(load="100 plf", basis="nominal").run()).demand)


def test_a_combination_sags_under_its_cases_unfactored(roof):
    system = roof(**SIMPLE, purlins=1, loads={"D": "20 plf", "S": "60 plf"})
    design = Static(system=system, combinations=["1.2 d + 1.6 s"], basis="LRFD").run()
    assert sag(design).when == "d + s"
    assert sag(design).demand == pytest.approx(sag(Static(system=system, load="80 plf").run()).demand, rel=1e-4)
    assert unfactored({"D": 0.9, "Wup": -1.0, "S": 0.5}) == "0.9 D - 0.6 Wup + 0.5 S"


@pytest.mark.parametrize(("plf", "is_reduced"), [(20, False), (190, True)])
def test_sag_is_that_of_constrained_bending_with_the_effective_inertia(roof, plf, is_reduced):
    section = roof().section
    p, L, w = section.properties, 20 * FOOT, plf * PLF
    system = roof(**SIMPLE, diaphragm_stiffness="rigid", load_offset=f"{p.Ixy / p.Ix * 7} in")
    inertia = MemberStrength(section=section, length=0).effective_inertia(w * L**2 / 8)
    assert (inertia < 0.98 * p.Ix) == is_reduced
    result = Static(system=system, load=f"{plf} plf", method="compatibility").run()
    assert sag(result).demand == pytest.approx(5 * w * L**4 / (384 * E * inertia), rel=1e-4)


@pytest.mark.parametrize(("given", "cause"), [("D + Q", "no load case 'Q'"), ("20", "20 psf"), (20, "unit")])
def test_a_service_load_that_cannot_be_read_is_refused(roof, given, cause):
    with pytest.raises(InputError, match=cause):
        roof(loads={"D": "3 psf"}, service=given)


@pytest.mark.parametrize(("combination", "plf"), [("D + S", "115"), ("0.5 D + 0.5 S", "57.5")])
def test_a_load_beyond_buckling_is_a_failed_check_without_an_analysis(monkeypatch, combination, plf):
    """The second is under the buckling load until ASD multiplies it by 1.6."""
    monkeypatch.setattr(static, "run", None, raising=False)
    study = load(CASES / "purlin_standing_seam_not_converged.toml").studies["grav"]
    result = study.replace(combinations=[combination]).run()
    assert (result.outcome, result.passed) == ("completed", False)
    assert [check.limit_state for check in result.checks if not check.passed] == ["global with local buckling"]
    assert result.elastic_buckling_load.to("plf") == pytest.approx(81, abs=0.5)
    assert f"{plf} plf" in result.all_notes()[0].text and "over the elastic buckling load" in result.all_notes()[0].text


def test_one_combination_beyond_buckling_governs_the_others(roof):
    system = roof(**SIMPLE, purlins=1, loads={"D": "3 psf", "S": "500 psf"})
    result = Static(system=system, combinations=["D", "D + S"]).run()
    assert (result.outcome, result.passed, result.governing_combination) == ("completed", False, "D + S")
    assert sag(result).when == "D"


@pytest.mark.slow
def test_a_purlin_that_rolls_over_below_its_buckling_load_fails_a_check():
    system = Purlin(section="800S250-68", span="25 ft", spacing="5 ft", purlins=1, diaphragm_stiffness="1000 lbf/in")
    result = Static(system=system, load="200 plf").run()
    assert (result.outcome, result.passed) == ("completed", False)
    assert result.checks[0].demand < result.elastic_buckling_load
    assert result.checks[0].capacity == pytest.approx(Capacity(system=system).run().failure_load)


@pytest.mark.parametrize("basis", ["nominal", "LRFD"])
def test_uplift_never_passes_a_design_on_the_analysis_alone(roof, basis):
    result = Static(system=roof(**SIMPLE, purlins=1), load="-20 plf", basis=basis).run()
    assert all(check.passed for check in result.checks)
    assert result.passed == (basis == "nominal")
    assert find(result.unchecked, "screws or clips", "tension").demand == pytest.approx(20 * PLF, rel=1e-4)
    for member in ("support bolts", "frames"):
        assert find(result.unchecked, member, "uplift reaction").demand == pytest.approx(200 * PLF * FOOT, rel=1e-3)


def test_by_default_wind_does_not_cancel_snow(roof):
    system = roof(**SIMPLE, purlins=1, loads={"D": "3 psf", "S": "10 psf", "W": "-13 psf"})
    result = Static(system=system, basis="LRFD").run()
    assert result.tables["combinations"]["combination"] == ["D + S", "W"]
    assert any("no load factor" in note.text for note in result.notes)


def test_both_methods_check_and_list_the_same_parts(roof):
    """With a rigid diaphragm there is no second-order torque, which is where they differ."""
    study = Static(system=roof(**SIMPLE, diaphragm_stiffness="rigid", pitch="1:12"), load="100 plf")
    frame, closed = study.run(), study.replace(method="compatibility").run()
    ours, theirs = (
        {(c.member, c.limit_state): c.ratio for c in r.checks if c.member != "roof"} for r in (frame, closed)
    )
    assert ours == pytest.approx(theirs, rel=0.03)
    assert [part.member for part in frame.unchecked] == [part.member for part in closed.unchecked]
    # The sheeting holds each purlin with Ixy/Ix of its load, less the part that acts down the slope.
    p, slope = study.system.section.properties, math.atan(1 / 12)
    flow = 100 * PLF * (math.cos(slope) * p.Ixy / p.Ix - math.sin(slope)) * 10 / 5
    assert find(closed.unchecked, "sheeting", "diaphragm shear").demand == pytest.approx(flow)


def test_a_failure_load_by_compatibility_names_the_web_that_fails_sooner(roof):
    system = roof(ends="simple", span="10 ft", brace_offset="3.5 ft", bearing="2 in")
    result = Capacity(system=system, method="compatibility").run()
    assert result.failure_load_all_checks < 0.8 * result.failure_load_whole_span
    assert "web crippling" in result.verdict


def test_a_short_lap_fails_in_shear_and_its_bolts_are_listed(roof):
    def under(lap):
        spans = {"span": None, "spans": ["20 ft"] * 2, "ends": "simple", "brace_offset": None}
        system = roof(
            **spans, lap=lap, purlins=1, diaphragm_stiffness="rigid", bearing="cleat", rotational_restraint="rigid"
        )
        return Static(system=system, load="100 plf").run()

    short, long = under("3 in"), under("30 in")
    assert (short.passed, long.passed) == (False, True)
    # Each purlin takes half of wL²/8 over the lap's reach; the stiffer lap draws a little more.
    force = find(short.unchecked, "lap bolts", "shear and bearing").demand
    assert force == pytest.approx(100 * PLF * (20 * FOOT) ** 2 / 16 / (3 * INCH), rel=0.03)
    assert find(short.checks, "laps", "shear from the bolts").demand == pytest.approx(force)
    assert find(short.unchecked, "cleats", "downward reaction").demand == pytest.approx(2500 * PLF * FOOT, rel=0.01)


def test_a_short_end_span_lifts_its_support_under_gravity(roof):
    channel = {"shape": "C", "lip_angle": "90 deg"}  # a Z's moments also depend on how it is held sideways
    system = roof(channel, span=None, spans=["6 ft", "24 ft"], ends="simple", brace_offset=None, purlins=1)
    result = Static(system=system, load=LINE_LOAD(0.005)).run()
    moment = (6**3 + 24**3) / (8 * 30)  # by the three-moment equation, in w·ft²
    assert find(result.unchecked, "support bolts", "uplift reaction").demand == pytest.approx(
        0.005 * (moment / 6 - 3) * FOOT, rel=0.01
    )
