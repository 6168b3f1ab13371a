"""The SFIA product tables, and the sectionproperties package on the solid outline."""

import numpy as np
import pandas as pd
import pytest

from coldframe.capacity.buckling.distortional_formulas import Flange
from coldframe.capacity.member import MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.crippling import Bearing, web_crippling
from coldframe.capacity.sections import catalogue
from coldframe.capacity.sections.properties import properties_of
from coldframe.capacity.sections.section import Section, Shape
from coldframe.units import INCH, KIP, KSI, LBF

SFIA = "SFIA Technical Guide"


@pytest.fixture(scope="module")
def table(data):
    listed = pd.read_csv(data / "sections/sfia_properties.csv").query("family != 'F'")
    return listed.assign(section=[Section.named(name) for name in listed.designator])


def worst(ours, printed, step):
    """The greatest difference in per cent, beyond the rounding of the last printed digit."""
    return 100 * np.nanmax((np.abs(np.array(ours) - printed) - step / 2).clip(0) / np.abs(printed))


def test_every_listed_size_is_in_the_catalogue(data, table):
    names = set(pd.read_csv(data / "sections/sfia_dimensions.csv").name.str[:-4]) - {"1600S250-681"}  # a misprint
    assert names | set(table.designator) <= set(catalogue.listed())


def test_gross_properties(table, published):
    # Four chords to a bend lose 0.6 % of its length and cut inside it.
    for name, power, step in (("A", 2, 1e-3), ("Ix", 4, 1e-3), ("Sx", 3, 1e-3), ("Iy", 4, 1e-3), ("J", 4, 1e-6)):
        ours = [getattr(section.properties, name) / INCH**power for section in table.section]
        what = f"{name} of {table[name].count()} sections, worst difference"
        published(what, worst(ours, table[name], step), (0, 1), source=SFIA, unit="%")


def test_warping_properties_differ_only_by_the_corners(table, published):
    # SFIA computes Cw with square corners. So do we here; the real section's value is lower, and is reported.
    ours = [properties_of(section.profile.sharp).Cw / INCH**6 for section in table.section]
    published("Cw with square corners, worst difference", worst(ours, table.Cw, 1e-3), (0, 1), source=SFIA, unit="%")
    ratios = np.array([section.properties.Cw / INCH**6 for section in table.section]) / table.Cw
    for name, ratio in (("median", ratios.median()), ("least", ratios[table.Cw > 0.05].min())):
        published(f"Cw with real corners over SFIA's, {name}", ratio, 1, source=SFIA, agreement="reported")


def test_shear_strength(table, published):
    for fy in (33, 50):
        rows = table.query(f"Va_asd_lb_{fy} > 0 and family != 'U'")
        ours = [MemberStrength(section=s, length=0, fy=fy * KSI).shear.nominal / 1.6 / LBF for s in rows.section]
        # The tables are rounded to a pound; their radii to four decimals.
        error = worst(ours, rows[f"Va_asd_lb_{fy}"], 1)
        published(
            f"ASD shear of {len(rows)} sections at {fy} ksi, worst difference", error, (0, 0.5), source=SFIA, unit="%"
        )


def test_web_crippling(data, published):
    rows = pd.read_csv(data / "sections/sfia_web_crippling.csv").iloc[::3]
    ours = []
    for row in rows.itertuples():
        section = Section.named("2x" * (row.kind != "single") + row.member_series.replace("-", "162-"))
        steel = MemberStrength(section=section, length=0, fy=row.Fy * KSI, basis="ASD").steel
        strength = web_crippling(
            steel, Bearing(length=f"{row.bearing_in} in"), ("EOF", "IOF", "ETF", "ITF")[row.condition - 1]
        )
        ours.append(strength.available / section.count / LBF)
    what = f"ASD web crippling of one web in {len(rows)} cases, worst difference"
    published(what, worst(ours, rows.P_asd_lb, 1), (0, 0.5), source=SFIA, unit="%")


@pytest.fixture(scope="module")
def distortional(table):
    """SFIA's nominal moments of punched studs. Its Ω is 2.00 where h/t is over 200, and otherwise 1.67."""
    rows = []
    for fy in (33, 50):
        for row in table.query(f"Ma_dist_asd_kipin_{fy} > 0").itertuples():
            omega = 2.00 if row.section.profile.flats.max() > 200 * row.section.thickness else 1.67
            rows.append((row.section, fy * KSI, omega * getattr(row, f"Ma_dist_asd_kipin_{fy}") * KIP * INCH))
    return rows


def closed_form(section, fy, hole=4.5 * INCH):
    """Mnd on a web thinned for a hole of this length, and its slenderness."""
    lip, width = section.profile.sharp.widths[:2]
    flange, Sx = Flange(b=width, d=lip, t=section.thickness), section.properties.Sx
    tr = section.thickness * (1 - hole / flange.major_bending(section.depth)[1]) ** (1 / 3)
    Fcrd = flange.major_bending(section.depth, tr=tr)[0]
    return dsm.beam_distortional(fy * Sx, Fcrd * Sx), (fy / Fcrd) ** 0.5


def test_distortional_moments_in_closed_form(distortional, published):
    # The hole's length and the Ω of slender webs were inferred from the table, so this agreement counts as fitted.
    # Stocky studs are left out: SFIA credits many of them with cold work, which we do not use.
    found = [(*closed_form(section, fy), theirs) for section, fy, theirs in distortional]
    errors = [abs(Mnd / theirs - 1) for Mnd, slenderness, theirs in found if slenderness > 1]
    what = f"Distortional moment in closed form of {len(errors)} punched studs with λd over 1"
    published(
        f"{what}, median difference", 100 * np.median(errors), (0, 0.5), source=SFIA, unit="%", agreement="fitted"
    )
    published(f"{what}, worst difference", 100 * max(errors), 0, source=SFIA, unit="%", agreement="reported")


@pytest.mark.slow
def test_distortional_moments_by_finite_strip(distortional, published):
    ratios, beside_formula = [], []
    for section, fy, theirs in distortional:
        if section.depth > 3 * INCH:
            punched = MemberStrength(section=section.replace(holes={"length": "4.5 in"}), length=0, fy=fy)
            ratios.append(punched.bending()["Mnd"] / theirs)
        solid = MemberStrength(section=section, length=0, fy=fy)
        beside_formula.append(solid.bending()["Mnd"] / closed_form(section, fy, hole=0)[0])
    for name, ratio in zip(("least", "median", "greatest"), np.quantile(ratios, [0, 0.5, 1]), strict=True):
        what = f"Distortional moment by finite strip over SFIA's, {name} of {len(ratios)} punched studs"
        published(what, ratio, 1, source=SFIA, agreement="reported")
    # The closed form is a simplification of the same mechanics, so without holes the two must stay close.
    assert min(beside_formula) > 0.9 and max(beside_formula) < 1.1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["600S162-54", "362S200-97", "400T150-43", "Z"])
def test_against_a_solid_model(name, published):
    # Thin-walled theory leaves out terms of the order of (t/b)², and warping through the thickness.
    from sectionproperties.analysis import Section as Solid
    from sectionproperties.pre import Geometry
    from shapely import LineString

    z = {"shape": "Z", "depth": "8 in", "flange": "2.25 in", "bottom_flange": "2 in", "lip": "0.9 in"}
    section = Shape(**z, lip_angle="50 deg", thickness="0.07 in") if name == "Z" else Section.named(name)
    outline = LineString(section.mesh.nodes).buffer(section.thickness / 2, cap_style="flat", join_style="mitre")
    solid = Solid(Geometry(outline).create_mesh(mesh_sizes=[section.thickness**2]))
    solid.calculate_geometric_properties()
    solid.calculate_warping_properties()
    solid.calculate_plastic_properties()
    theirs = dict(zip(("Ix", "Iy"), solid.get_ic(), strict=False)) | dict(zip(("Zx", "Zy"), solid.get_s(), strict=True))
    theirs |= {"A": solid.get_area(), "J": solid.get_j(), "Cw": solid.get_gamma(), "xo": solid.get_sc_t()[0]}
    error = max(abs(getattr(section.properties, key) / value - 1) for key, value in theirs.items())
    what = f"{section.name}: worst of A, Ix, Iy, Zx, Zy, J, Cw and xo"
    published(what, 100 * error, (0, 2), source="sectionproperties", unit="%")
