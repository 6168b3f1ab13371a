import pytest

from coldframe.connections.deck import fasteners as deck
from coldframe.connections.deck.sheeting import SheetingScrew
from coldframe.connections.plastic import PlasticSpring
from coldframe.errors import InputError
from coldframe.hysteresis.spring import Spring
from coldframe.units import INCH, KIP, KSI

OWN = {"backbone": [["0.01 in", "1 kip"], ["0.05 in", "2 kip"], ["0.2 in", "2.5 kip"], ["0.6 in", "0.5 kip"]]}


def texts(spring):
    return " ".join(f"{note.kind}: {note.text}" for note in spring.describe().notes)


def test_strength_and_flexibility_alone_are_elastic_then_plastic():
    spring = Spring.model_validate({"strength": "2 kip", "flexibility": "0.01 in/kip"})
    assert spring.law().envelope([0.01 * INCH, -5 * INCH]) == pytest.approx([KIP, -2 * KIP])
    assert PlasticSpring(strength="2 kip", stiffness="100 kip/in").law().peak == pytest.approx(spring.law().peak)
    assert "perfectly plastic" in texts(spring)


@pytest.mark.parametrize("gauge", [20, "20", "20 ga", "20ga.", "20 Gauge", "20-gage"])
def test_a_gauge_is_a_deck_gauge_however_it_is_written(gauge):
    assert deck.SidelapScrew(gauge=gauge).t == pytest.approx(0.0358 * INCH)


@pytest.mark.parametrize("basis", ["nominal", "tested"])
@pytest.mark.parametrize("gauge", [22, 20, 18])
def test_welds_are_brittle_and_pins_ductile(gauge, basis):
    def left(kind):
        law = kind(gauge=gauge, basis=basis).law()
        return law.envelope(0.4 * INCH) / law.peak[1]

    assert left(deck.PowderActuatedFastener) > 0.8
    assert max(map(left, (deck.ArcSpotWeld, deck.ArcSeamWeld, deck.TopArcSeamWeld))) < 0.1


@pytest.mark.parametrize("kind", deck.DeckConnection.kinds().values())
def test_every_spring_says_where_its_shape_comes_from(kind):
    assert ("not to deck" if "screw" in kind.kind else "assumed, not fitted to any test") in texts(kind(gauge=20))


def test_the_weakest_limit_state_governs():
    # 0.75 × 60 ksi × π (0.7 × 0.5 − 1.5 × 0.0598)² / 4
    weld = deck.ArcSpotWeld(gauge=16, diameter="0.5 in").describe()
    assert (weld.nominal_strength.to("kip"), weld.limit_state) == (pytest.approx(2.395, abs=0.001), "weld shear")
    assert deck.SidelapScrew(gauge=18, screw_shear="1 kip").describe().limit_state == "screw shear"


def test_a_support_screw_bears_on_thick_steel_and_tilts_in_thin():
    thick, thin = (
        deck.SupportScrew(gauge=20, support_thickness=t, support_fu="65 ksi") for t in ("0.25 in", "0.0358 in")
    )
    assert thick.nominal_strength == pytest.approx(2.7 * 0.0358 * 0.216 * 65 * KIP)
    assert thin.law().peak == pytest.approx(deck.SidelapScrew(gauge=20).law().peak)
    assert thin.nominal_flexibility / thick.nominal_flexibility == pytest.approx(3.0 / 1.3)


def test_a_test_of_your_own_sets_the_spring_but_not_the_design_values():
    pin = deck.PowderActuatedFastener(gauge=20, test=OWN)
    assert pin.law().peak[1] == pytest.approx(2.5 * KIP)
    assert pin.describe().nominal_strength.to("lb") == pytest.approx(1795, abs=1)
    assert "assumed" not in texts(pin)


def test_tested_values_say_when_they_are_carried_over():
    assert "warning" in texts(deck.ArcSpotWeld(gauge=16, basis="tested"))
    assert "carried over" in texts(deck.ArcSpotWeld(gauge=20, diameter="0.75 in", basis="tested"))
    assert "carried over" not in texts(deck.ArcSpotWeld(gauge=20, basis="tested"))


def test_the_tensile_strength_follows_the_grade():
    assert deck.SidelapScrew(gauge=20, fy="33 ksi").Fu == pytest.approx(45 * KSI)


@pytest.mark.parametrize(
    ("kind", "fields", "cause"),
    [
        (PlasticSpring, {"strength": "1 kip"}, "give one of"),
        (PlasticSpring, {"strength": "1 kip", "stiffness": "1 kip/in", "flexibility": "1 in/kip"}, "give one of"),
        (deck.SidelapScrew, {"gauge": 19}, "22, 20, 18, 16"),
        (deck.SidelapScrew, {"gauge": True}, "not a known deck gauge"),
        (deck.SidelapScrew, {"gauge": 20, "thickness": "0.9 mm"}, "not both"),
        (deck.SidelapScrew, {"gauge": 20, "fy": "70 ksi"}, "Give `fu`"),
        (deck.SidelapScrew, {"gauge": 20, "fy": "50 ksi", "fu": "45 ksi"}, "below fy"),
        (deck.ButtonPunch, {"basis": "tested"}, "no published tests"),
        (deck.ArcSpotWeld, {"basis": "tested", "test": OWN}, "by itself"),
        (SheetingScrew, {"thickness": "0.6 mm", "size": "5.5 mm"}, "needs `fu`"),
        (SheetingScrew, {"thickness": "1 mm", "other_thickness": "0.5 mm", "size": "#12", "fu": "400 MPa"}, "thinner"),
    ],
)
def test_bad_input_names_its_cause(kind, fields, cause):
    with pytest.raises(InputError, match=cause):
        kind(**fields)


def test_a_connection_outside_a_deck_needs_a_gauge():
    with pytest.raises(InputError, match="gauge"):
        deck.ArcSpotWeld().law()


def test_a_long_arc_seam_weld_counts_three_widths_and_says_so():
    long, longest = (deck.ArcSeamWeld(gauge=20, width="0.5 in", length=length) for length in ("2.5 in", "1.5 in"))
    assert long.nominal_strength == pytest.approx(2.5 * 0.0358 * 65 * (0.25 * 1.5 + 0.96 * (0.5 - 0.0358)) * KIP)
    assert "unverified: Only 38.1 mm (1.5 in) of the arc seam weld counts" in texts(long)
    assert "3 times its width" not in texts(longest) + texts(long.replace(strength="3 kip"))
