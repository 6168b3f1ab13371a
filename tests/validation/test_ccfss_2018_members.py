"""Papers of the Wei-Wen Yu International Specialty Conference on Cold-Formed Steel Structures (CCFSS), 2018."""

from dataclasses import replace

import numpy as np
import pytest

from coldframe.capacity.buckling.distortional_formulas import Flange
from coldframe.capacity.buckling.modes import buckling
from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100 import dsm, shear
from coldframe.capacity.s100.angles import angle_strength
from coldframe.capacity.s100.resistance_factor import phi
from coldframe.capacity.s100.torsional_brace import restoring_torque, torsional_brace
from coldframe.capacity.sections.section import Polyline, Section, Shape

MOEN = "Moen, CCFSS 2018"
AT_200_GPA = 200_000 / dsm.E


def test_moens_stud(published):
    section = Section.named("362S162-54")
    paper = replace(section.properties, A=272, Ix=363_370, Iy=64_100, J=188, Cw=120_572_604, xo=-33.4)
    brace = torsional_brace(paper, 2438, 345, E=200_000)
    Pne = dsm.column_global(93.8, 63.6)
    torque = restoring_torque(0.2584, 2438, 200_000 / 2.6 * 188, 200_000 * 120_572_604)
    # From the paper's own inputs, to its three digits.
    for name, ours, expected in [
        ("unbraced Pne, kN", brace.load / 1000, 16.5), ("braced Pne, kN", Pne, 50.6),
        ("Pnl, kN", dsm.local(Pne, 70.9), 48.0), ("Pnd, kN", dsm.column_distortional(93.8, 108), 74.4),
        ("brace moment from its twist, kN·mm", torque / 1000, 27.9),
    ]:  # fmt: skip
        published(f"362S162-54: {name}", ours, expected, source=MOEN, rel=0.005)
    # Amplification near buckling turns the rounding of the load into 3 % of the twist.
    published("362S162-54: twist", brace.twist, 0.2584, source=MOEN, unit="rad", rel=0.04)
    # From the name alone. The paper's Cw is 4 % above that of the rounded section, and its braced load is not the
    # one that its own properties give (61.3 kN).
    free, held = (MemberStrength(section=section, length=2438, bracing=bracing).compression
                  for bracing in (Bracing(), Bracing(kx=0.5, ky=0.5, kt=0.5)))  # fmt: skip
    for name, ours, expected in [("unbraced Pcre", free["Pcre"], 18.8), ("braced Pcre", held["Pcre"], 63.6),
                                 ("Pcrl", free["Pcrl"], 70.9), ("Pcrd", free["Pcrd"], 108)]:  # fmt: skip
        what = f"362S162-54 from its name: {name}"
        published(what, ours * AT_200_GPA / 1000, expected, source=MOEN, unit="kN", agreement="reported")


@pytest.mark.parametrize(
    ("angle", "expected"),
    [
        ({"b": 71.1, "t": 1.17, "L": 2500, "A": 166.6, "Fy": 550, "E": 208_000, "pinned": False}, 10.4),
        ({"b": 90.8, "t": 1.56, "L": 897, "A": 283.3, "Fy": 305, "E": 205_000, "pinned": True}, 8.9),
    ],
)
def test_angles(angle, expected, published):
    what = f"Angle {angle['b']} × {angle['t']} × {angle['L']} mm: Pn"
    published(
        what, angle_strength(**angle) / 1000, expected, source="Dinis and Camotim, CCFSS 2018", unit="kN", abs=0.05
    )


def test_glauz_formula_beside_finite_strip(published):
    # The paper finds formula over finite strip of 0.940, with a standard deviation of 0.048: allow two of them.
    points = [(50, 12.5), (50, 0), (0, 0), (0, 100), (50, 100), (50, 87.5)]
    section = Polyline(points=[(f"{x} mm", f"{y} mm") for x, y in points], thickness="1 mm")
    strip = buckling(section, section.mesh.x / section.mesh.x.max()).distortional.factor
    ratio = Flange(b=50, d=12.5, t=1).minor_bending(1.5)[0] / strip
    published(
        "Minor-axis distortional stress, formula over finite strip", ratio, 0.94, source="Glauz, CCFSS 2018", abs=0.096
    )


# Hole, its size, h, t (mm); then in kN: the test, Vcrh, Vyh, the DSM strength and the G3 strength.
SHEAR_TESTS = [
    ("square", 40, 191.3, 1.54, 42.1, 20.7, 80.7, 42.8, 43.8),
    ("square", 40, 191.8, 1.53, 42.7, 20.2, 81.2, 42.6, 43.8),
    ("square", 80, 191.2, 1.54, 29.0, 13.8, 54.2, 28.6, 32.2),
    ("square", 80, 191.7, 1.53, 28.6, 13.5, 54.4, 28.5, 32.2),
    ("square", 120, 191.6, 1.55, 14.8, 9.3, 27.6, 16.1, 20.8),
    ("square", 120, 191.7, 1.54, 15.2, 9.2, 27.4, 16.0, 20.8),
    ("round", 50, 191.8, 1.54, 41.9, 20.0, 79.9, 42.0, 45.3),
    ("round", 50, 191.2, 1.55, 41.8, 20.5, 80.4, 42.5, 45.3),
    ("round", 100, 191.3, 1.55, 27.5, 13.4, 52.5, 27.8, 35.1),
    ("round", 100, 191.4, 1.53, 27.9, 13.2, 52.7, 27.7, 34.9),
    ("round", 145, 191.4, 1.54, 15.0, 9.2, 27.6, 16.1, 25.8),
    ("round", 145, 191.6, 1.50, 15.7, 8.7, 27.1, 15.6, 25.4),
]


def test_shear_with_web_holes(published):
    source, by_dsm, by_g3, tested = "University of Sydney shear tests, CCFSS 2018", [], [], []
    for hole, size, h, t, test, Vcrh, Vyh, printed_dsm, printed_g3 in SHEAR_TESTS:
        web = dsm.shear_stiffened(0.6 * 538.9 * h * t, shear.buckling_force(h, t, shear.buckling_coefficient(400 / h)))
        g3 = web * shear.hole_factor(h, t, size, circular=hole == "round") / 1000
        by_dsm.append(abs(dsm.shear_stiffened(Vyh, Vcrh) / printed_dsm - 1))
        by_g3.append(abs(g3 / printed_g3 - 1))
        tested.append(test / g3)
    # Inputs are printed to three digits, and the paper's E is not stated.
    published("Shear by DSM, worst difference of 12", 100 * max(by_dsm), (0, 0.5), source=source, unit="%")
    published("Shear by G3, worst difference of 12", 100 * max(by_g3), (0, 1.5), source=source, unit="%")
    for name, ratio in (("mean", np.mean(tested)), ("least", min(tested))):
        published(f"Shear with holes, test over G3, {name}", ratio, 1, source=source, agreement="reported")


# Depth, flange and lip (mm), and the printed Fcrd/Fcrl.
BEAMS = [
    (162.5, 49.2, 19.5, 0.96), (162.4, 49.4, 19.3, 0.96), (213.1, 71.2, 18.4, 0.91), (212.9, 72.0, 18.3, 0.90),
    (262.7, 88.7, 17.3, 0.86), (260.2, 89.5, 17.8, 0.87), (312.8, 106.5, 16.6, 0.82), (311.0, 106.1, 17.1, 0.84),
]  # fmt: skip


def test_distortional_beams(published):
    # Two printed digits, and a mesh that is not known. The ratio does not depend on the stainless steel's modulus.
    errors = []
    for *sizes, printed in BEAMS:
        outside = {key: f"{size} mm" for key, size in zip(("depth", "flange", "lip"), sizes, strict=True)}
        section = Shape(shape="C", thickness="1.74 mm", inside_radius="3.26 mm", **outside)
        found = buckling(section, section.mesh.y)
        errors.append(abs(found.distortional.factor / found.local.factor - printed))
    published("Fcrd/Fcrl of 8 beams, worst difference", max(errors), (0, 0.02), source="S30401 beam tests, CCFSS 2018")


@pytest.mark.parametrize(("scatter", "expected"), [(0.20, 0.76), (0.15, 0.82), (0.17, 0.805)])
def test_resistance_factors(scatter, expected, published):
    # The mean and the scatter are printed to two decimals.
    what = f"Resistance factor for a scatter of {scatter}"
    published(what, phi(1.0, scatter, 252), expected, source="Sundararajah et al., CCFSS 2018", abs=0.01)
