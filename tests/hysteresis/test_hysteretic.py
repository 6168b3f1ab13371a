"""A second law, which walls, decks and reductions take without knowing it."""

import numpy as np
import pytest

import coldframe as cf
from coldframe.builders.opensees import load
from coldframe.hysteresis.springs.hysteretic import Hysteretic

FRAMING = {"length": "4 ft", "height": "8 ft", "chord": "2x600S162-97", "joint": "pinned"}
SCREW = [("0.5 mm", "1 kN"), ("6 mm", "2 kN"), ("16 mm", "0.1 kN")]
WALL = [("8 mm", "8 kN"), ("40 mm", "16 kN"), ("90 mm", "6 kN")]


def hysteretic(points):
    return {"kind": "hysteretic", "backbone": points, "pinch_x": 0.7, "pinch_y": 0.15}


def twin(points):
    """The Pinching4 spring with the same envelope."""
    (d, d_unit), (f, f_unit) = (value.split() for value in points[0])
    return {"backbone": [(f"{float(d) / 2} {d_unit}", f"{float(f) / 2} {f_unit}"), *points]}


def random_law(rng):
    def side():
        forces = np.cumprod([rng.uniform(0.7, 1.3), rng.choice([0.7, 1, 1.5]), rng.choice([0, 0.2, 1, 1.1])])
        return np.column_stack([np.cumsum(rng.uniform([0.5, 1, 1], [1.5, 5, 8])), forces])

    pinch_x, pinch_y = np.minimum(rng.uniform(0.05, 1.3, 2), 1)
    damage2, beta = rng.choice([0, 1], 2) * [0.1, 0.3]
    return Hysteretic(
        backbone=side(), negative_backbone=side(), pinch_x=pinch_x, pinch_y=pinch_y, damage2=damage2, beta=beta
    )


def test_random_laws_and_histories_replay_as_in_opensees():
    ops, rng = load(), np.random.default_rng(0)
    for _ in range(150):
        law, u = random_law(rng), np.convolve(rng.normal(size=800), np.hanning(30), "same") * np.hanning(800)
        u *= rng.uniform(0.5, 16) / np.abs(u).max()
        ops.wipe()
        ops.uniaxialMaterial("Hysteretic", 1, *law.material()[1:])
        ops.testUniaxialMaterial(1)
        assert law.replay(u) == pytest.approx([(ops.setStrain(x), ops.getStress())[1] for x in u.tolist()], abs=1e-7)
        for push in (np.linspace(0, 20, 50), np.linspace(0, -20, 50)):
            assert law.replay(push) == pytest.approx(law.envelope(push), abs=1e-5)


def test_its_pinching_ratios_name_the_corner_of_its_loop():
    law = Hysteretic(backbone=((1, 10), (8, 20), (20, 2)), pinch_x=0.7, pinch_y=0.15)
    ratios = law.pinching_ratios
    assert law.replay([8, -8, 8 * ratios["r_disp"]])[-1] == pytest.approx(20 * ratios["r_force"])


def test_unloading_softer_than_the_secant_warns():
    notes = cf.Spring(hysteretic(WALL) | {"beta": 0.8}).describe().notes
    assert any(note.kind == "warning" and "creates energy" in note.text for note in notes)


@pytest.mark.parametrize(
    "wall",
    [
        lambda kind: cf.ShearWall(**FRAMING, spring=kind(WALL), tested_length="4 ft", hold_down="99 kip/in"),
        lambda kind: cf.ShearWall(
            **FRAMING, sheathing={"material": "osb", "edge_spacing": "6 in", "connection": kind(SCREW)}
        ),
        lambda kind: cf.FastenerWall(
            **FRAMING, sheathing={"material": "osb", "edge_spacing": "12 in", "connection": kind(SCREW)}
        ),
    ],
    ids=["tested", "scaled", "fasteners"],
)
def test_a_wall_is_pushed_as_with_a_pinching4_of_the_same_envelope(wall):
    ours, other = (cf.Pushover(system=wall(kind), displacement="38 mm", steps=40).run() for kind in (hysteretic, twin))
    assert ours.peak_base_shear == pytest.approx(other.peak_base_shear, rel=1e-3)


def test_a_wall_that_keeps_strength_is_removed_where_its_last_slope_reaches_zero():
    wall = cf.ShearWall(**FRAMING, spring=hysteretic(WALL), tested_length="4 ft", measures="racking")
    assert any(
        "removed at a racking displacement of 120 mm" in note.text for note in cf.Capacity(system=wall).run().notes
    )


@pytest.mark.parametrize("model", ["fasteners", "truss"])
def test_a_deck_is_pushed_as_with_a_pinching4_of_the_same_envelope(model):
    def pushed(kind):
        layout = {"gauge": 20, "span": "5 ft", "spans": 2, "width": "6 ft", "pattern": "36/4", "sidelaps_per_span": 2}
        deck = cf.DeckDiaphragm(**layout, model=model, support_connection=kind(SCREW), sidelap_connection=kind(SCREW))
        return cf.Pushover(system=deck, displacement="15 mm", steps=30).run()

    assert pushed(hysteretic).peak_base_shear == pytest.approx(pushed(twin).peak_base_shear, rel=0.01)


@pytest.mark.slow
def test_a_wall_of_it_is_reduced_to_a_spring_of_its_strength(tmp_path, monkeypatch):
    monkeypatch.setenv("COLDFRAME_CACHE", str(tmp_path))
    wall = cf.ShearWall(**FRAMING, spring=hysteretic(WALL), tested_length="4 ft", measures="racking")
    assert cf.ReducedSpring(system=wall).law().peak[1] == pytest.approx(16000, rel=0.03)
