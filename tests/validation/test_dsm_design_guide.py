"""CUFSM's own curves for the AISI Direct Strength Method Design Guide (Schafer, 2006), and the AISI manual's values."""

import csv
import json

import numpy as np
import pytest

from coldframe.capacity.buckling.cufsm import CufsmModel, read_cufsm
from coldframe.capacity.buckling.distortional_formulas import Flange
from coldframe.capacity.buckling.modes import buckling
from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.capacity.sections.section import Section
from coldframe.units import INCH, KIP, KSI

GUIDE = "AISI DSM Design Guide (2006)"
MANUAL = "AISI Design Manual (2017), quoted second-hand"


def rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_signature_curves(data, published):
    # Beyond 200 in the stored curves show round-off of their own.
    models = json.loads((data / "cufsm/dsm_guide_2006_models.json").read_text())
    errors = []
    for tables in models.values():
        model = CufsmModel.from_tables(tables)
        errors.append(np.abs(model.curve() / tables["load_factor_mode1"] - 1)[model.lengths <= 200].max())
    assert len(errors) == 29
    published("Worst difference from 29 CUFSM curves", 100 * max(errors), (0, 0.5), source=GUIDE, unit="%")


def test_an_original_cufsm_file(data, published):
    # The published minimum is the least of 99 samples; ours is refined between them.
    factor = read_cufsm(data / "cufsm/cwlip_P.mat").minima()[0][1]
    published("9CS2.5x059 from CUFSM's file, Pcrl/Py", factor, 0.12424, source=GUIDE, rel=0.002)


def test_buckling_ratios_of_the_manual(data, published):
    # The manual prints two decimals, and its meshes differ from ours.
    for row in rows(data / "cufsm/d100_2017_elastic_buckling_secondhand.csv"):
        section, k_phi = Section.named(row["section"]), float(row["k_phi_kipin_per_rad_per_in"]) * KIP
        p, y = section.properties, section.mesh.y
        stress = float(row["Fy_ksi"]) * KSI * (np.ones_like(y) if row["load"] == "P" else y / p.top)
        found = buckling(section, stress, k_phi=k_phi)
        for name, mode, column in (
            ("local", found.local, "local_ratio"),
            ("distortional", found.distortional, "dist_ratio"),
        ):
            if row[column]:
                what = f"{section.name}, {row['load']}{', sheathed' * bool(k_phi)}: {name} buckling over yield"
                published(what, mode.factor, float(row[column]), source=MANUAL, rel=0.03, abs=0.01)


def test_column_examples(data, published):
    # The guide rounds its buckling ratios to two digits, which moves a strength by up to 2 %.
    for row in rows(data / "cufsm/dsm_guide_2006_column_examples_secondhand.csv"):
        braced = MemberStrength(section=Section.named(row["section"]), length=0).compression
        Pne = dsm.column_global(braced["Py"], float(row["Pcre_kip"] or "inf") * KIP)
        for name, ours in {"Pne": Pne, "Pnl": dsm.local(Pne, braced["Pcrl"]), "Pnd": braced["Pnd"]}.items():
            what = f"Example {row['example']}, {row['section']}: {name}"
            published(what, ours / KIP, float(row[f"{name}_kip"]), source=GUIDE, unit="kip", rel=0.02)


@pytest.fixture(scope="module")
def perforated():
    return MemberStrength(section=Section.named("550S162-33").replace(holes={"length": "4.5 in"}), length=0)


def test_the_perforated_stud_from_the_manuals_buckling_loads(perforated, published):
    # Three printed digits in, three out. Its My of 18.0 kip·in is that of square corners (ours is 17.5), so the net
    # yield moment is compared as a ratio.
    p, net = perforated.section.properties, perforated.section.net_properties
    Py, Pynet = 33 * p.A / INCH**2, 33 * net.A / INCH**2
    Pne = dsm.column_global(Py, 39.5 * p.A / INCH**2)
    Fcrd, Lcrd = Flange(b=1.625 - 0.0346, d=0.5 - 0.0173, t=0.0346, E=29_500).compression(5.5, tr=0.0317)
    for name, ours, expected in [
        ("Anet, in²", net.A / INCH**2, 0.275), ("Pne, kip", Pne, 7.62), ("Pnl, kip", dsm.local(Pne, 1.34), 3.52),
        ("closed-form Lcrd, in", Lcrd, 19.3), ("closed-form Fcrd, ksi", Fcrd, 16.7),
        ("Pnd, kip", dsm.column_distortional(Py, 5.46, Pynet), 5.98), ("Mynet/My", net.Sx / p.Sx, 17.8 / 18.0),
        ("Mnl, kip·in", dsm.local(18.0, 9.60), 12.4), ("Mnd, kip·in", dsm.beam_distortional(18.0, 20.5, 17.8), 14.7),
    ]:  # fmt: skip
        published(f"Perforated 550S162-33: {name}", ours, expected, source=MANUAL, rel=0.01)


def test_the_perforated_beam_by_finite_strip(perforated, published):
    # The manual's values are CUFSM's, on another mesh, to three digits.
    beam = perforated.bending()
    for name, expected in (("Mcrl", 9.60), ("Mcrd", 20.5)):
        what = f"Perforated 550S162-33 by finite strip: {name}, kip·in"
        published(what, beam[name] / KIP / INCH, expected, source=MANUAL, rel=0.01)


def test_the_perforated_column_by_finite_strip(perforated, published):
    bracing = Bracing(y="48 in", twist="48 in")
    column = MemberStrength(section=perforated.section, length=96 * INCH, bracing=bracing).compression
    published("Perforated 550S162-33 from its name: Pne, kip", column["Pne"] / KIP, 7.62, source=MANUAL, rel=0.01)
    # Here the manual uses hand formulas, so there is no tolerance to claim. A shell model confirms our Pcrl.
    for name, hand in (("Pcrl", 1.34), ("Pcrd", 5.46)):
        what = f"Perforated 550S162-33, finite strip beside hand formulas: {name}, kip"
        published(what, column[name] / KIP, hand, source=MANUAL, agreement="reported")
