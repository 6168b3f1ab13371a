"""What a notebook user tries first: frames and arrays, a fit as a spring, a pasted line."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import coldframe as cf
from coldframe.units import KIP

SLIP, LOAD = np.array([0, 0.5, 1.5, 2.5, 4, 7, 11.5, 16]), np.array([0, 1, 1.5, 2, 2.2, 2.6, 1.65, 0.7])
FRAME = pd.DataFrame({"Load (kN)": LOAD, "Slip (mm)": SLIP})
NUMBERS = "1 .5 2 2.5 2.6 7 .7 16 -1 -.5 -2 -2.5 -2.6 -7 -.7 -16 .45 .15 0 .45 .15 0" + " 0 0 1 1 0" * 3 + " 1e1"
COMMAS = NUMBERS.replace(" ", ", ")


@pytest.fixture(scope="module")
def fit():
    return cf.calibrate(FRAME)


@pytest.mark.parametrize(
    ("test", "units"),
    [
        ((SLIP, LOAD), "mm,kN"),
        (((list(SLIP), list(LOAD)),), ("mm", "kN")),
        ((FRAME["Slip (mm)"], FRAME["Load (kN)"]), None),
        ((np.column_stack([SLIP, LOAD]),), "mm,kN"),
        ((dict(FRAME),), None),
    ],
)
def test_arrays_give_the_fit_of_a_frame(fit, test, units):
    assert fit.strength.to("kN") == pytest.approx(2.6, rel=0.02)
    assert cf.Spring(cf.calibrate(*test, units=units)).law() == cf.Spring(fit).law()


def test_arrays_can_be_given_by_name(fit):
    assert cf.calibrate(displacement=SLIP, force=LOAD, units="mm,kN").pinching4 == fit.pinching4


def test_displacements_alone_are_refused():
    with pytest.raises(cf.InputError, match="give the forces too"):
        cf.calibrate(SLIP)


def test_a_fit_is_a_spring_whose_fingerprint_covers_its_values(fit):
    wall = cf.ShearWall(spring=fit, length="4 ft", height="8 ft", tested_length="4 ft", chord="600S162-54")
    assert wall.spring.law().peak[1] == pytest.approx(2600, rel=0.02)
    assert "Fit against test" in pickle.loads(pickle.dumps(wall)).spring.describe().figures
    assert wall.fingerprint() == wall.replace(spring=cf.calibrate(FRAME)).fingerprint()
    assert wall.fingerprint() != wall.replace(spring=replace(fit, saved=fit.saved.replace(fails_at=9))).fingerprint()


def test_what_has_no_units_is_no_spring(known):
    for bare in (known, cf.calibrate(SLIP, LOAD)):
        with pytest.raises(cf.InputError, match="units"):
            cf.Spring(bare)


def test_a_pinching4_with_units_is_a_spring(known):
    law = replace(known, units="kip,in", negative_r_disp=0.2, strength_damage=cf.Damage(per_wear=2, limit=0.5))
    u = 9 * np.sin(np.linspace(0, 20, 300))
    spring = cf.Spring(law.removed_at((-12, 8.5)))
    assert spring.law().replay(25.4 * u) == pytest.approx(KIP * law.removed_at((-12, 8.5)).replay(u))
    assert cf.Spring(law).law().replay(25.4 * u) == pytest.approx(KIP * law.forces(u))
    assert cf.Spring(law).fingerprint() != cf.Spring(replace(law, units="mm,kip")).fingerprint()
    assert cf.Spring(replace(known, units="rad,kN*m")).rotational


def test_one_parameter_of_a_fit_can_be_changed():
    screw = cf.LibrarySpring(library="tao/2654-10", force_scale=2, fails_at="30 mm")
    varied = screw.replace(r_disp=0.77)
    assert varied.law() == replace(screw.law().without_removal(), r_disp=0.77).removed_at((-30, 30))
    assert "force_error" not in varied.describe().values
    assert any("much earlier" in note.text for note in varied.describe().notes)


@pytest.mark.parametrize(
    "line",
    [
        f"uniaxialMaterial Pinching4 1 {NUMBERS} energy",
        f'uniaxialMaterial Pinching4 $matID {NUMBERS} "energy"; # 2 screws, $5 each'.replace(" -1", " \\\r\n  -1"),
        f"ops.uniaxialMaterial('Pinching4', 12,  # the tag\n    {COMMAS},\n    'energy',\n)  # OSB",
        f'import openseespy.opensees as ops\nargs = [{COMMAS}]\nuniaxialMaterial("Pinching4", 1, *args, "energy")',
        f"set d4 16; set kind energy\nuniaxialMaterial Pinching4 1 {NUMBERS.replace('16', '$d4')} $kind",
        f"7 {NUMBERS} \u201cEnergy\u201d".replace("-", "\u2212"),
        f"{NUMBERS} energy",
        ["Pinching4", 3, *map(float, NUMBERS.split()), "energy"],
    ],
)
def test_a_line_is_read_as_it_is_pasted(known, line):
    assert cf.Pinching4.from_opensees(line) == known


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"uniaxialMaterial Pinching4 1 {NUMBERS.replace('1e1', '$gE')} energy", r"\$gE"),
        (f"set gE 5\nincr gE\nuniaxialMaterial Pinching4 1 {NUMBERS.replace('1e1', '$gE')} energy", r"\$gE"),
        (f"uniaxialMaterial Pinching4 1 {NUMBERS.replace('1e1', '[expr 2*5]')} energy", "not evaluated"),
        (f"ops.uniaxialMaterial('Pinching4', 1, {COMMAS.replace('1e1', '2*5')}, 'energy')", "nothing is evaluated"),
        (f"uniaxialMaterial Pinching4 {NUMBERS} energy", "not 38"),
        (f"uniaxialMaterial Pinching4 2 {NUMBERS} energy\nuniaxialMaterial MinMax 1 2 -max 9", "fails_at"),
        ("uniaxialMaterial Steel01 1 50 29000 0.01", "Steel01"),
    ],
)
def test_a_line_that_cannot_be_read_says_why(line, cause):
    with pytest.raises(cf.InputError, match=cause):
        cf.Pinching4.from_opensees(line)


@pytest.mark.parametrize(
    ("sides", "said"),
    [
        ({"backbone": ((0.25, 20), (0.3, 40), (2.2, 45), (5, 4))}, "point 1 to point 2, the backbone is 5 times"),
        ({"negative_backbone": ((1, 1), (2, 1.5), (3, 3.5), (9, 1))}, "point 3, the negative backbone is 2 times"),
    ],
)
def test_a_backbone_that_stiffens_warns(known, sides, said):
    (warning,) = [n for n in cf.Spring(replace(known, **sides, units="in,kip")).describe().notes if n.kind == "warning"]
    assert said in warning.text
