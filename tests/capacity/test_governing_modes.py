"""What governs a strength, what would raise it, and sections that are not quite symmetric."""

import math

import numpy as np
import pytest

from coldframe.capacity.basis import Working
from coldframe.capacity.buckling.finite_strip import StripModel
from coldframe.capacity.global_buckling import beam_moment
from coldframe.capacity.member import Bracing, Forces, MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.crippling import Bearing, web_crippling
from coldframe.capacity.sections.section import BackToBack, Polyline, Section, Shape
from coldframe.capacity.summary import describe_section
from coldframe.errors import InputError
from coldframe.units import INCH, KIP

HELD = {"y": "0 in", "twist": "0 in"}


def member(section, length, basis="LRFD", **bracing):
    section = Section.named(section) if isinstance(section, str) else section
    return MemberStrength(section=section, length=length, bracing=Bracing(**bracing), basis=basis)


def drawn(lip=15.0, flange=50.0, bottom=50.0, t=1.5, side=1):
    points = [(bottom, -60), (bottom, -75), (0, -75), (0, 75), (flange, 75), (flange, 75 - lip)]
    return Polyline(points=[(f"{side * x} mm", f"{y} mm") for x, y in points], thickness=f"{t} mm", fy="350 MPa")


@pytest.mark.parametrize(
    ("name", "length", "bracing", "mode", "remedy"),
    [
        ("2x600S162-54", 3048, {"y": "0 in"}, "global buckling (torsional)", "bridging every 1524 mm"),
        ("600S162-54", 3048, {}, "global buckling (flexural, about y)", "bridging every 1524 mm"),
        ("362S162-43", 3048, {"y": "0 in"}, "global buckling (flexural-torsional)", "bridging"),
        ("250S162-54", 5000, HELD, "global buckling (flexural, about x)", "A deeper section"),
        ("800S162-33", 1000, HELD, "distortional buckling", "longer lips"),
        ("600S200-33", 500, HELD, "local buckling", "thicker sheet"),
    ],
)
def test_a_column_names_what_takes_the_most_from_it(name, length, bracing, mode, remedy):
    column = member(name, length, **bracing)
    (check,) = column.check("column", Forces(axial=1.1 * column.compression.available))
    assert check.limit_state == f"compression, {mode}"
    assert any(note.kind == "warning" and remedy in note.text for note in check.notes)
    (passing,) = column.check("column", Forces(axial=0.9 * column.compression.available))
    assert not any(note.kind == "warning" for note in passing.notes)


def test_a_remedy_gives_the_strength_of_the_member_that_it_describes():
    beam, bridged = member("800S162-33", 4000).bending(), member("800S162-33", 4000, y="2 m", twist="2 m").bending()
    assert beam.limit_state == "bending about x, lateral-torsional buckling"
    assert f"bridging every 2000 mm (78.74 in) would give {bridged.available}" in beam.remedy


def test_a_failed_interaction_carries_the_remedies_of_its_terms():
    stud = member("600S162-54", 3048)
    forces = Forces(axial=0.7 * stud.compression.available, moment_x=0.7 * stud.bending().available)
    assert sum("bridging" in n.text and n.kind == "warning" for n in stud.check("stud", forces)[-1].notes) == 2


@pytest.mark.parametrize(("change", "rel"), [(0.001, 1e-4), (0.1, 0.005), (1, 0.04)])
@pytest.mark.parametrize("part", ["lip", "flange"])
def test_strengths_leave_those_of_a_symmetric_section_gradually(part, change, rel):
    def strengths(section):
        beam = member(section, 3000, y="2 m", twist="2 m", cb=1.3)
        found = beam.compression, beam.bending(), beam.bending("x", -1), beam.bending("y"), beam.shear
        return [strength.nominal for strength in found]

    off = drawn(**{part: {"lip": 15, "flange": 50}[part] + change})
    assert strengths(off) == pytest.approx(strengths(drawn()), rel=rel)
    assert {"bending_y", "unbraced_bending_x"} <= set(describe_section(off, length="3 m").values)
    assert pytest.approx(2 * off.properties.A) == BackToBack(back_to_back=off).properties.A


@pytest.mark.parametrize("sign", [1, -1])
def test_a_c_with_unequal_flanges_bends_sideways_and_buckles_as_finite_strip_says(sign):
    section = drawn(flange=43, t=3)
    p, mesh = section.properties, section.mesh
    assert 0.05 < p.skew < 0.2
    stress = sign * (p.Iy * mesh.y - p.Ixy * mesh.x) / (p.Ix * p.Iy - p.Ixy**2)
    strip = StripModel(mesh, dsm.E).curve(stress, [8000])[0]
    assert beam_moment(section, 8000, Bracing(), "x", sign, Working()) == pytest.approx(strip, rel=0.01)
    # The surface is half a thickness beyond the centreline.
    free = member(section, 3000, y="300 mm").bending("x", sign)
    assert free["My"] == pytest.approx(350 / np.abs(stress).max() * 75 / 76.5, rel=0.01)
    assert free["My"] < 0.95 * member(section, 3000, **HELD).bending("x", sign)["My"]


def test_a_drawn_channel_is_a_channel_whichever_way_it_faces():
    sizes = {"depth": "151.5 mm", "flange": "51.5 mm", "lip": "15.75 mm", "thickness": "1.5 mm", "fy": "350 MPa"}
    for form, sections in (("C", [drawn(), drawn(side=-1)]), ("Z", [drawn(bottom=-50)])):
        found = [
            (beam.bending().nominal, web_crippling(beam.steel, Bearing(length="3 in"), "ETF").nominal)
            for section in (Shape(shape=form, inside_radius="0 mm", **sizes), *sections)
            for beam in [member(section, 3000)]
        ]
        assert found[1:] == [pytest.approx(found[0], rel=1e-3)] * len(sections)
    with pytest.raises(InputError, match="along −x"):
        BackToBack(back_to_back=drawn(side=-1))


def test_a_gradient_counts_for_less_where_twisting_has_no_warping_to_spread_it():
    # A plain angle has no Cw, so it twists where the moment peaks once M = GJ/2|j|, whatever the gradient.
    angle = Polyline(points=[("50 mm", "50 mm"), ("0 mm", "0 mm"), ("50 mm", "-50 mm")], thickness="1 mm")
    p = angle.properties
    Mcre = beam_moment(angle, 1000, Bracing(cb=1.67), "y", 1, Working())
    assert Mcre == pytest.approx(dsm.G * p.J / (2 * abs(p.jy)), rel=0.06)


def test_supplement_3_lowers_the_shear_strength_and_is_named():
    stud = Section.named("362S162-54")
    first, later = (
        MemberStrength(section=stud, length=0, basis="LRFD", shear_edition=edition).shear
        for edition in ("S100-16", "S100-16/S3")
    )
    assert (first.available / KIP, later.available / KIP) == pytest.approx((5.13, 4.33), abs=0.01)
    assert (first.clause, later.clause) == ("AISI S100-16 G2.1", "AISI S100-16/S3 G2.1")
    assert any(f"Supplement 3 gives {later.available}" in note.text for note in first.notes)
    assert dsm.shear_supplement_3(1, 0.588**-2) == pytest.approx(1, abs=0.003)


def test_a_gradient_raises_only_the_distortional_moment_and_by_at_most_three_tenths():
    uniform, steep = (member("8ZS2.25x059", 0, **more).bending() for more in ({}, {"gradient": {"length": "1 ft"}}))
    assert (steep["Mcrd"], steep["Mcrl"]) == pytest.approx((1.3 * uniform["Mcrd"], uniform["Mcrl"]))
    assert member("8ZS2.25x059", 0, gradient={"length": "1 ft", "ratio": 1}).bending()["Mcrd"] == uniform["Mcrd"]


def test_sheeting_holds_a_strut_only_within_the_limits_of_its_rule():
    bare, sheeted = (member("362S162-54", 120 * INCH, **more).compression for more in ({}, {"through_fastened": 0.5}))
    assert sheeted.nominal == bare.nominal and any("6 to 12 in" in note.text for note in sheeted.notes)


def test_a_lipped_angle_never_gains_strength_with_length_and_lists_its_eccentricity():
    angle = Shape(shape="angle", depth="4 in", flange="4 in", lip="0.5 in", thickness="0.06 in", fy="50 ksi")
    loads = [member(angle, length).compression["Pcre"] for length in np.geomspace(30, 5000, 25)]
    assert math.isfinite(loads[0]) and (np.diff(loads) < 0).all()
    (part,) = member(angle, 2000).unchecked("strut", Forces(axial=5000))
    assert part.demand == pytest.approx(5000 * 2000 / 1000)
