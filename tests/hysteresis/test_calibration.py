import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from coldframe.errors import InputError
from coldframe.hysteresis import protocols
from coldframe.hysteresis.fitting.calibration import calibrate, fit
from coldframe.hysteresis.laws import passivity
from coldframe.hysteresis.laws.basic import Fracturing
from coldframe.hysteresis.laws.pinching4 import Damage
from coldframe.hysteresis.spring import Spring
from coldframe.hysteresis.springs import BackboneSpring, SavedSpring, TestedSpring
from coldframe.records.lab.reader import LabRecord
from coldframe.units import KIP

QUICK = {"symmetric": True, "damage": "none"}


def said(result):
    return " ".join(note.text for note in result.notes)


@pytest.fixture(scope="module")
def calibrated(record_file):
    return calibrate(record_file)


def test_a_known_spring_is_recovered(calibrated, known):
    # The record is exact, so what is left is the search's own error: a third of what real records leave, at most.
    u = np.linspace(-15, 15, 61)
    assert calibrated.pinching4.envelope(u) == pytest.approx(known.envelope(u), abs=0.05 * 2.6)
    assert max(calibrated.cleaned_errors.values()) < 0.017
    assert calibrated.strength.to("kN") == pytest.approx(2.6, rel=0.02)


def test_the_errors_are_those_of_a_replay_in_opensees(calibrated, loops, in_opensees):
    u, f = loops
    model = in_opensees(calibrated.saved.pinching4, u)
    force = np.sqrt(np.average((model - f) ** 2, weights=np.abs(np.gradient(u)))) / np.abs(f).max()
    energy = abs(np.trapezoid(model, u) / np.trapezoid(f, u) - 1)
    assert (calibrated.errors["force"], calibrated.errors["energy"]) == pytest.approx((force, energy), abs=1e-6)


def test_a_result_pickles_and_draws(calibrated):
    again = pickle.loads(pickle.dumps(calibrated))
    assert all(again.plot(name=name).lines for name in again.figures)
    assert len(again.to_frame("cycles")) == 20


def test_a_fit_is_repeatable_and_keeps_what_is_fixed(loops):
    first, second = (fit(*loops, **QUICK, fixed={"rDisp": 0.3, "d2": 9.0, "f1": 0.9}).pinching4 for _ in range(2))
    assert first == second
    assert (first.r_disp, first.backbone[1][0], first.backbone[0][1], first.negative_backbone) == (0.3, 9.0, 0.9, None)


def test_a_spring_that_creates_energy_is_caught(known):
    active = replace(
        known, negative_backbone=((2.0, 1.0), (4.0, 1.5), (7.0, 2.0), (16.0, 0.7)), r_force=0.9, r_disp=0.2
    )
    assert passivity.worst_history(active.row, 100, np.random.default_rng(1))[0] > 0.01
    assert passivity.worst_history(known.row, 100, np.random.default_rng(1))[0] < 1e-3


def test_the_torabian_method_matches_the_total_energy(loops):
    found = fit(*loops, method="torabian")
    assert found.errors["energy"] < 0.002
    assert [f for _, f in found.pinching4.backbone] == pytest.approx(np.array([0.4, 0.8, 1, 0.1]) * 2.6, rel=0.01)
    assert found.pinching4.negative_backbone is None


def test_a_monotonic_test_gives_a_backbone_and_says_what_is_assumed(known):
    u = np.linspace(0, -18, 300)
    found = fit(u, known.envelope(u))
    assert found.pinching4.envelope(-u) == pytest.approx(known.envelope(-u), abs=0.08)
    assert "cyclic values are assumed" in said(found)


def test_a_monotonic_test_with_a_preload_and_a_sudden_drop_is_not_called_poor():
    u = np.linspace(0, 5, 500)
    found = fit(u, np.interp(u, [0, 0.02, 0.3, 2, 4, 4.2], [-1, 0.2, 2.5, 5, 4.6, 1]))
    assert found.pinching4.envelope([4, 4.2]) == pytest.approx([4.6, 1], abs=0.25)
    assert not found.poor
    assert "one-sided" not in said(found)


def test_what_neither_side_showed_is_said_once(known):
    u = protocols.history(protocols.cycles([1, 2, 4, 6]))
    assert said(fit(u, known.forces(u), **QUICK)).count("On both sides the test ended") == 1


def test_a_short_one_sided_test_says_what_it_did_not_show(known):
    u = protocols.history([1, 0, 2, 0, 4, 0, 6, 0])
    found = fit(u, known.forces(u), damage="none")
    assert "one-sided" in said(found)
    assert "On the positive side the test ended before strength fell" in said(found)
    assert found.errors["force"] < 0.03


def test_a_specimen_that_fractured_gives_a_spring_that_is_removed(known):
    u = protocols.history([*protocols.cycles([1, 2, 4, 6])[:-1], 12])
    law = fit(u, np.where(u > 9, 0, known.forces(u)), **QUICK).law
    assert isinstance(law, Fracturing)
    assert law.highest == pytest.approx(9, abs=0.2)


def test_a_poor_fit_warns(loops):
    u, f = loops
    assert "This fit is poor" in said(fit(u, f + np.sin(np.arange(len(u)) / 9), **QUICK))


def test_replicates_in_other_units_are_fitted_jointly(loops):
    u, f = loops
    weak = LabRecord(name="a", displacement=u, force=0.9 * f, units=("mm", "kN"))
    strong = LabRecord(name="b", displacement=u / 25.4, force=1100 * f / KIP, units=("in", "kip"))
    joint = calibrate([weak, strong], force_scale=0.5, **QUICK)
    assert joint.strength.to("kN") == pytest.approx(1.3, rel=0.03)
    assert joint.scatter["peak_force"] == pytest.approx(0.1 * 2**0.5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fixed": {"r_dips": 0.3}}, "Did you mean 'r_disp'"),
        ({"fixed": {"d1": 5, "d2": 3}}, "fixed values"),
        ({"fixed": {"gK1": 0.1}, "damage": "none"}, "damage is 'none'"),
        ({"fixed": {"r_disp": 0.3}, "method": "torabian"}, "own rule"),
    ],
)
def test_options_that_conflict_are_refused(loops, options, cause):
    with pytest.raises(InputError, match=cause):
        fit(*loops, **options)


def test_a_saved_spring_is_the_fit_in_newtons(calibrated, tmp_path):
    calibrated.save(tmp_path / "a.json")
    spring = Spring.model_validate({"file": tmp_path / "a.json", "force_scale": 2})
    assert spring.law().peak[1] == pytest.approx(2000 * calibrated.pinching4.peak[1])
    assert "screw" in spring.describe().source


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"coldframe_spring": 2}, "newer"), ({"units": None}, "units are unknown"), ({"pinching4": [1]}, "39 or 28")],
)
def test_a_wrong_spring_file_is_refused(calibrated, tmp_path, change, cause):
    (tmp_path / "a.json").write_text(json.dumps(json.loads(calibrated.saved.to_json()) | change))
    with pytest.raises(InputError, match=cause):
        SavedSpring(file=tmp_path / "a.json")


def test_a_tested_spring_needs_units_and_may_be_rotational(loops, tmp_path):
    np.savetxt(tmp_path / "joint.csv", np.column_stack(loops), delimiter=",", header="rotation,moment", comments="")
    with pytest.raises(InputError, match="does not say its units"):
        TestedSpring(test=tmp_path / "joint.csv")
    spring = TestedSpring(test=tmp_path / "joint.csv", units="mrad,kN*m", fixed={"d3": "0.007 rad"}, **QUICK)
    assert spring.rotational
    assert spring.law().peak == pytest.approx((0.007, 2.6e6), rel=0.02)
    assert "Fit against test" in spring.describe().figures


def test_a_backbone_spring_converts_its_units_and_can_be_removed():
    points = [["0.25 in", "20 kip"], ["1 in", "36 kip"], ["2 in", "45 kip"], ["5 in", "4 kip"]]
    spring = BackboneSpring(backbone=points, fails_at="6 in")
    assert spring.law().envelope([-50.8, 140, 160]) == pytest.approx([-45 * KIP, 4 * KIP, 0])
    assert "default r_disp" in said(spring.describe())
    with pytest.raises(InputError, match="every point"):
        BackboneSpring(backbone=[["0.01 rad", "20 kip"], *points[1:]])


def test_the_command_fits_each_file_and_a_bad_one_costs_only_itself(cli, record_file, tmp_path):
    (tmp_path / "flat.csv").write_text("slip (mm),force (kN)\n" + "".join(f"{i},1\n" for i in range(20)))
    ran = cli(
        "calibrate",
        "flat.csv",
        record_file,
        "--json",
        "--out",
        "fits",
        "--symmetric",
        "--damage",
        "none",
        "--workers",
        1,
    )
    bad, good = ran.json
    assert (ran.code, bad["file"], len(good["pinching4"]), good["units"]) == (2, "flat.csv", 39, ["mm", "kN"])
    assert "flat.csv" in ran.err
    assert SavedSpring(file=tmp_path / good["spring"]).law().peak[1] == pytest.approx(2600, rel=0.02)
    assert {"screw.png", "screw.cycles.csv", "summary.csv"} <= {path.name for path in (tmp_path / "fits").iterdir()}


@pytest.mark.slow
def test_the_command_fits_in_parallel_and_prints_lines_to_paste(cli, record_file, tmp_path):
    (tmp_path / "again.csv").write_bytes(record_file.read_bytes())
    ran = cli("calibrate", record_file, "again.csv", "--workers", 2)
    lines = [line for line in ran.out.splitlines() if line.startswith("uniaxialMaterial Pinching4 1 ")]
    assert ran.code == 0
    assert lines[0] == lines[1]
    assert len(list((tmp_path / "springs").glob("*.spring.json"))) == 2


@pytest.fixture(scope="module")
def worn(known, loops):
    """A noisy test of a spring whose only damage is a later return to the envelope, with wear."""
    u = loops[0]
    law = replace(known, deformation_damage=Damage(per_wear=0.6, limit=0.6), energy_capacity=8)
    return u, law.forces(u) + np.random.default_rng(0).normal(0, 0.05, len(u))


def test_damage_that_a_test_does_not_have_is_held_and_named(worn):
    found = fit(*worn, symmetric=True)
    assert {"gK1", "gK2", "gK3", "gK4", "gD1", "gD3", "gF1"} <= set(found.undetermined)
    assert "gD2" not in found.undetermined
    rate = found.pinching4.deformation_damage.per_wear / found.pinching4.energy_capacity
    assert rate == pytest.approx(0.6 / 8, rel=0.1)
    assert found.pinching4.stiffness_damage == Damage()
    assert "does not determine" in said(found)


def test_round_off_does_not_choose_the_minimum(worn, monkeypatch):
    first, solve = fit(*worn, symmetric=True).pinching4, np.linalg.solve
    monkeypatch.setattr(np.linalg, "solve", lambda a, b: solve(a, b) * (1 + 1e-12))
    assert fit(*worn, symmetric=True).pinching4 == first
