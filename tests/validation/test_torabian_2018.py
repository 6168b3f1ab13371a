"""Torabian, Fratamico, Shannahan and Schafer (2018), Table 3: the S310 values and test means of deck connections.

The table is printed to 1 lb and 1 kip/in, so those are the tolerances.
"""

import pytest

from coldframe.connections.deck import fasteners as deck
from coldframe.connections.deck.equations import arc_spot_sheet
from coldframe.units import FORCE, INCH, KSI, STIFFNESS

SOURCE = "Torabian et al. (2018), Table 3"
TABLE = [  # kind, gauge, S310's strength in lb and stiffness in kip/in, then the cyclic tests'
    (deck.SidelapScrew, 22, 603, 57, 785, 77),
    (deck.SidelapScrew, 20, 859, 63, 691, 104),
    (deck.SidelapScrew, 18, 1309, 73, 1320, 124),
    (deck.TopArcSeamWeld, 22, 2895, 153, 2496, 43),
    (deck.TopArcSeamWeld, 20, 3745, 169, 2994, 58),
    (deck.TopArcSeamWeld, 18, 5439, 194, 3902, 107),
    (deck.PowderActuatedFastener, 22, 1489, 137, 1792, 124),
    (deck.PowderActuatedFastener, 20, 1795, 152, 2043, 178),
    (deck.PowderActuatedFastener, 18, 2347, 175, 2083, 162),
    (deck.ArcSpotWeld, 22, 2512, 149, 4005, 180),
    (deck.ArcSpotWeld, 20, 3016, 165, 4659, 148),
    (deck.ArcSpotWeld, 18, 3915, 189, 7369, 205),
    (deck.ArcSeamWeld, 22, 2788, 149, 4835, 165),
    (deck.ArcSeamWeld, 20, 3349, 165, 5374, 186),
    (deck.ArcSeamWeld, 18, 4348, 189, 9180, 234),
]


def specimen(kind, gauge, **more):
    size = {"size": "#10"} if (kind, gauge) == (deck.SidelapScrew, 22) else {}
    return kind(gauge=gauge, fy="50 ksi", fu="65 ksi", **size, **more)


@pytest.mark.parametrize(("kind", "gauge", "strength", "stiffness"), [row[:4] for row in TABLE])
def test_nominal_values(kind, gauge, strength, stiffness, published):
    law, name = specimen(kind, gauge).law(), f"{kind.kind}, {gauge} gauge"
    # The paper keeps the equation for stocky welds, although this one's da/t of 20.2 is over its limit of 17.4.
    agreement = "reported" if (kind, gauge) == (deck.ArcSpotWeld, 22) else "independent"
    ours = FORCE(law.peak[1]).to("lb"), STIFFNESS(law.stiffness).to("kip/in")
    published(f"{name}: strength", ours[0], strength, source=SOURCE, unit="lb", abs=1, agreement=agreement)
    published(f"{name}: stiffness", ours[1], stiffness, source=SOURCE, unit="kip/in", abs=1)


def test_the_22_gauge_arc_spot_weld_takes_the_reduced_equation_and_says_so():
    weld = specimen(deck.ArcSpotWeld, 22)
    assert weld.nominal_strength.to("lb") == pytest.approx(2206, abs=1)
    assert any(note.kind == "unverified" and "da/t" in note.text for note in weld.describe().notes)


@pytest.mark.parametrize("limit", [0.815, 1.397])
def test_the_three_arc_spot_equations_meet(limit):
    t, Fu = 0.03 * INCH, 65 * KSI
    d = t + t * limit * (29_500 / 65) ** 0.5
    assert arc_spot_sheet(t, d * 0.99999, Fu) == pytest.approx(arc_spot_sheet(t, d * 1.00001, Fu), rel=1e-3)


@pytest.mark.parametrize(("kind", "gauge", "strength", "stiffness"), [(*row[:2], *row[4:]) for row in TABLE])
def test_a_tested_spring_has_the_test_means(kind, gauge, strength, stiffness):
    law = specimen(kind, gauge, basis="tested").law()
    assert FORCE(law.peak[1]).to("lb") == pytest.approx(strength)
    assert STIFFNESS(law.stiffness).to("kip/in") == pytest.approx(stiffness)
