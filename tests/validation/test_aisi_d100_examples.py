"""Worked examples of the AISI Cold-Formed Steel Design Manual (2017), quoted second-hand from gogohkm/cufsmAi.

Every section is built from its name or its dimensions. The manual prints three digits and reads its buckling ratios
to two, so 2 % is the tolerance.
"""

import csv
import math
from functools import cache

import pytest

from coldframe.capacity.global_buckling import Bracing
from coldframe.capacity.member import MemberStrength
from coldframe.capacity.s100 import dsm
from coldframe.capacity.s100.crippling import Bearing, web_crippling
from coldframe.capacity.sections.section import Section, Shape
from coldframe.studies.capacity import Capacity
from coldframe.systems.member.member import Member
from coldframe.units import INCH, KIP, KSI

MANUAL = "AISI Design Manual (2017), worked examples, quoted second-hand"
UNITS = {"ksi": KSI, "kip": KIP, "kip-in": KIP * INCH, "-": 1}
MISSES = {
    ("II-1A", "Fcre"): "the manual's Cw is for square corners",
    ("II-4B", "Mn"): "the manual counts the local minimum as distortional too",
    ("II-7B", "Mcrl"): "the manual's ratio is of stresses on the centreline",
}


def shape(form, depth, flange, lip, t, fy, radius=0.1875):
    sizes = {"depth": depth, "flange": flange, "lip": lip, "thickness": t, "inside_radius": radius}
    return Shape(shape=form, fy=f"{fy} ksi", **{key: f"{size} in" for key, size in sizes.items()})


def member(section, inches=0, basis="nominal", **bracing):
    section = Section.named(section) if isinstance(section, str) else section
    return MemberStrength(section=section, length=inches * INCH, bracing=Bracing(**bracing), basis=basis)


def lines(strength, Sf=math.nan):
    found = {step.symbol: step.value for step in strength.steps}
    ratios = {f"{name}/My": found[name] / found["My"] for name in ("Mcrl", "Mcrd", "Mcre") if name in found}
    return found | ratios | {"Fcre": found.get("Mcre", math.nan) / Sf}


def bent(beam, axis="x"):
    return lines(beam.bending(axis), beam.section.properties.Sx)


HAT = shape("hat", 3, 4.5, 1.67, 0.135, 50)


@cache
def examples():
    """Our values, by the example and the section's name."""
    purlin = member("9CS2.5x059", 56.3, cb=1.67)
    thicker = member(shape("C", 9, 2.5, 0.773, 0.07, 55))  # its lip is not quoted, so it has that of 9CS2.5x059
    punched = Section.named("400S162-68[50]").replace(holes={"length": "4.5 in"})
    crippling = {
        f"{case} {basis}": web_crippling(
            member(punched, basis=basis).steel, Bearing(length=N, hole_distance=x), case
        ).available
        for case, N, x in (("EOF", "3 in", "8.25 in"), ("IOF", "5 in", "7.25 in"))
        for basis in ("nominal", "ASD", "LRFD")
    }
    tray = {cb: bent(member("600T200-68[33]", 120, cb=cb), "y") for cb in (1, 1.14)}
    return {
        "II-1 9CS2.5x059": lines(purlin.shear) | bent(purlin),
        "II-1 9CS2.5x070": lines(thicker.shear) | bent(thicker),
        "I-8 9CS2.5x059": lines(member("9CS2.5x059").compression),
        "II-2 8ZS2.25x059": bent(member("8ZS2.25x059", 49.1, cb=1.67, gradient={"length": "49.1 in"})),
        "II-4 550T125-54": bent(member("550T125-54[33]", 36, cb=1.3)),
        "II-6 600T200-68": tray[1] | {"Mn": tray[1.14]["Mn"]},
        "II-7 3HU4.5x135": bent(member(HAT)),
        "II-10 400S162-68": lines(member(punched).shear) | crippling,
        "III-3 362S162-54": lines(member("362S162-54[50]").compression),
        "III-7 8ZS2.25x059": lines(member("8ZS2.25x059", 300, through_fastened=0.5).compression),
        "III-5 4LS4x060": lines(member(shape("angle", 4, 4, 0.5, 0.06, 50), 18).compression),
    }


def test_the_examples(data, published):
    with (data / "sections/aisi_d100_2017_examples_secondhand.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    close = 0
    for row in rows:
        example, quantity, name = row["example"], row["quantity"], row["case"].split()[0]
        ours = examples()[f"{example.rstrip('ABC')} {name}"][quantity] / UNITS[row["unit"]]
        expected, why = float(row["published"]), MISSES.get((example, quantity))
        what = f"Example {example}, {name}: {quantity}{f' ({why})' if why else ''}"
        claim = {"agreement": "reported"} if why else {"rel": 0.02}
        published(what, ours, expected, source=MANUAL, unit=row["unit"].strip("-"), **claim)
        close += ours == pytest.approx(expected, rel=0.02)
    published(f"Examples within 2 %, of {len(rows)}", close, (32, 35), source=MANUAL)


def test_each_miss_goes_when_we_follow_the_manuals_way(published):
    # The manual's properties have round corners, but for Cw.
    beam, sharp = member("9CS2.5x059", 56.3, cb=1.67), shape("C", 9, 2.5, 0.773, 0.059, 55, radius=0).properties
    p, L = beam.section.properties, 56.3 * INCH
    Mcre = 1.67 * math.sqrt(beam.bending()["Pey"] * (dsm.G * p.J + math.pi**2 * dsm.E * sharp.Cw / L**2))
    what = "Example II-1A, Fcre with Cw for square corners"
    published(what, Mcre / p.Sx / KSI, 194, source=MANUAL, unit="ksi", rel=0.01)

    # F4 is for flanges with edge stiffeners. A track has none, but the manual applies it to be safe.
    track = member("550T125-54[33]").bending()
    Mnd = dsm.beam_distortional(track["My"], track["Mcrl"]) / KIP / INCH
    published("Example II-4B, Mn with Mcrd = Mcrl", Mnd, 19.0, source=MANUAL, unit="kip-in", rel=0.01)

    # Its ratio is to the moment that yields the centreline, but it multiplies the one that yields the surface.
    hat, p = member(HAT).bending(), HAT.properties
    Mcrl = hat["Mcrl"] * (p.bottom - HAT.thickness / 2) / p.bottom / KIP / INCH
    published("Example II-7B, Mcrl from the centreline's ratio", Mcrl, 264, source=MANUAL, unit="kip-in", rel=0.01)


def test_the_moment_gradient_of_example_ii_2b(published):
    beta = examples()["II-2 8ZS2.25x059"]["β"]
    published("Example II-2B: β for distortional buckling", beta, 1.23, source=MANUAL, rel=0.01)


def test_bending_and_torsion_of_example_ii_11(published):
    """A C under 10 plf on its web. The manual's warping properties are for square corners, so ours are too."""
    beam = Member(
        section=shape("C", 9, 2.5, 0.773, 0.059, 55, radius=0), length="25 ft", bracing={"twist": "12.5 ft"},
        loads={"D": {"uniform": "10 plf", "offset": "0 in"}}, alternatives=0,
    )  # fmt: skip
    (check,) = (check for check in Capacity(system=beam).run().checks if check.limit_state == "bending and torsion")
    ours = {step.symbol: step.value for step in check.steps}["R"]
    published("Example II-11, braced at mid-span: R for torsion", ours, 0.761, source=MANUAL, rel=0.02)
