"""What must hold for any deck or warehouse. Each seed is one random system; most decks take the quick truss."""

import math

import numpy as np
import pytest

from coldframe.studies.capacity import Capacity
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static
from coldframe.systems.deck.diaphragm import DeckDiaphragm
from coldframe.systems.deck.warehouse import Warehouse
from coldframe.units import FORCE, LINE_LOAD

UNITS = {"us": (("ft", 1), ("ksi", 1)), "si": (("m", 0.3048), ("MPa", 6.894757293))}
GAUGES = [22, 20, 18, 16]
CHORD = {"section": "800S250-97", "bracing": {"y": "2 ft", "twist": "2 ft"}}


def seeds(quick, first, last):
    return [*quick, *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(first, last) if seed not in quick)]


def fastening(rng, units="us", thinner=0):
    feet, stress = (lambda value, unit=unit, size=size: f"{value * size:.12g} {unit}" for unit, size in UNITS[units])
    supports = ["powder-actuated-fastener", "arc-spot-weld", "arc-seam-weld", "support-screw"]
    supports.append({"strength": f"{rng.uniform(1, 3)} kip", "flexibility": "0.007 in/kip"})
    return {
        "gauge": GAUGES[rng.integers(1, 4) - thinner], "fy": stress(rng.choice([33, 50, 80])),
        "span": feet(rng.uniform(4, 11)), "spans": int(rng.integers(1, 5)),
        "pattern": str(rng.choice(["36/3", "36/4", "36/5", "36/7", "36/9", "36/11"])),
        "support_connection": supports[rng.integers(5)], "sidelaps_per_span": int(rng.integers(1, 7)),
        "sidelap_connection": str(rng.choice(["sidelap-screw", "top-arc-seam-weld", "button-punch"])),
        "edge_connections_per_span": int(rng.integers(0, 7)), "load": str(rng.choice(["earthquake", "wind"])),
    }  # fmt: skip


def deck(seed, model, **changes):
    """With a required shear of 30 to 130 % of its nominal strength."""
    rng = np.random.default_rng(seed)
    fields, bays = fastening(rng, **changes), int(rng.integers(1, 4 if model == "fasteners" else 7))
    fields |= {"layout": "simply-supported", "bays": bays} if bays > 1 else {}
    panels = rng.integers(2, 4 if model == "fasteners" else 9)
    system = DeckDiaphragm(**fields, model=model, width=f"{3 * panels * bays} ft", chord=CHORD, collector=CHORD)
    return system, rng.uniform(0.3, 1.3)


def ratios(result, skip="first yield"):
    assert result.outcome == "completed" and result.checks
    assert all(math.isfinite(check.ratio) for check in result.checks)
    return {(check.member, check.limit_state): check.ratio for check in result.checks if check.limit_state != skip}


def demand(result, member):
    return max(part.demand for part in (*result.checks, *result.unchecked) if part.member == member and part.demand)


def parts(result):
    return {part.member for part in (*result.checks, *result.unchecked)} - {"connections"}


def assert_one_basis(system, key, kind):
    """An LRFD load is 1.55 times the ASD one: φ·Ω is 1.5 for members, and 1.6 to 1.65 for diaphragms."""
    nominal, lrfd, lsd = (ratios(Capacity(system=system, basis=basis).run()) for basis in ("nominal", "LRFD", "LSD"))
    assert all(min(lrfd[name], lsd[name]) > ratio for name, ratio in nominal.items())
    asd = Capacity(system=system.replace(**{key: kind(getattr(system, key) / 1.55)}), basis="ASD").run()
    assert ratios(asd) == pytest.approx(lrfd, rel=0.1)
    more = ratios(Capacity(system=system.replace(**{key: kind(1.1 * getattr(system, key))})).run())
    assert all(more[name] > ratio for name, ratio in nominal.items())


def assert_deck(seed, model):
    system, share = deck(seed, model)
    flow, basis = LINE_LOAD(share * system.nominal.Sn), ("nominal", "LRFD", "ASD")[seed % 3]
    system = system.replace(required_shear=flow)
    strength, static = Capacity(system=system, basis=basis).run(), Static(system=system, basis=basis).run()
    assert ratios(static) == pytest.approx(ratios(strength), rel=1e-3)
    assert parts(strength) <= parts(static) and (strength.passed or not static.passed)

    # A free body: equal loads on the struts, as a cantilever or a simple beam.
    bays, width, depth = system.bay_count, system.bay_width, system.depth
    reaction = flow * depth
    each = reaction if bays == 1 else 2 * reaction / (bays - 1)
    moments = [reaction * width * n - sum(each * width * k for k in range(n)) for n in range(1, bays + 1)]
    assert demand(static, "walls or frames") == pytest.approx(reaction, rel=1e-3)
    assert demand(static, "chord") == pytest.approx(max(moments) / depth, rel=1e-3)
    assert demand(static, "collector") == pytest.approx(max(each, reaction), rel=1e-3)

    backward = Static(system=system, basis=basis, load=FORCE(-each * max(bays - 1, 1))).run()
    assert ratios(backward, None) == pytest.approx(ratios(static, None), rel=1e-3)
    assert_one_basis(system, "required_shear", LINE_LOAD)
    metric, thin = (
        deck(seed, model, **change)[0].replace(required_shear=flow) for change in ({"units": "si"}, {"thinner": 1})
    )
    assert ratios(Capacity(system=metric, basis=basis).run()) == pytest.approx(ratios(strength), rel=1e-6)
    assert max(ratios(Capacity(system=thin, basis=basis).run()).values()) >= max(ratios(strength).values())
    return system


@pytest.mark.parametrize("seed", seeds([0, 1, 161, 214], 0, 270))
def test_a_deck_as_a_truss(seed):
    system = assert_deck(seed, "truss").replace(required_shear=None)
    push, strength = Pushover(system=system, steps=300).run(), Capacity(system=system).run()
    assert push.peak_shear == pytest.approx(strength.nominal_shear, rel=0.02)
    assert ratios(push) == pytest.approx(ratios(strength), rel=0.02)
    assert parts(push) == parts(strength)


@pytest.mark.parametrize("seed", seeds([1000], 1000, 1030))
def test_a_deck_with_every_connection(seed):
    assert_deck(seed, "fasteners")


@pytest.mark.parametrize("seed", seeds([0, 1], 0, 60))
def test_a_warehouse(seed):
    rng = np.random.default_rng(seed)
    span, count = rng.uniform(80, 400), rng.integers(1, 4)
    zones = [
        {"deck": DeckDiaphragm(**fastening(rng)), "length": f"{rng.uniform(0.05, 0.2) * span} ft"} for _ in range(count)
    ]
    del zones[-1]["length"]
    wall = {"end_wall": {"strength": f"{rng.uniform(50, 400)} kip", "stiffness": "2000 kip/in"}} if seed % 2 else {}
    system = Warehouse(
        span=f"{span} ft", depth=f"{rng.uniform(60, 300)} ft", height=f"{rng.uniform(18, 40)} ft", zones=zones,
        roof_weight=f"{rng.uniform(8, 25)} psf", wall_weight=f"{rng.uniform(10, 120)} psf", p_delta=False,
        strips=int(rng.integers(4, 30)), chord=CHORD, **wall,
    )  # fmt: skip
    basis, share = ("nominal", "LRFD", "ASD")[seed % 3], rng.uniform(0.4, 1.4)
    load = FORCE(share * Capacity(system=system, basis=basis).run().base_shear)
    system = system.replace(required_base_shear=load)
    strength, static = Capacity(system=system, basis=basis).run(), Static(system=system, basis=basis).run()
    assert ratios(static) == pytest.approx(ratios(strength), rel=1e-3)
    assert parts(static) == parts(strength)
    assert max(ratio for (name, _), ratio in ratios(static).items() if "zone" in name) == pytest.approx(share, rel=1e-3)
    for name in ("wall anchors", "side walls", "collectors", "end walls", "foundations"):
        assert demand(static, name) == pytest.approx(demand(strength, name), rel=1e-3)
    assert demand(static, "collectors") * system.depth == pytest.approx(load / 2, rel=1e-3)
    assert demand(static, "chord") == pytest.approx(load * system.span / 8 / system.depth, rel=1e-3)
    leaning = (study(system=system.replace(p_delta=True), basis=basis).run() for study in (Capacity, Static))
    assert all(not result.passed or max(ratios(result).values()) > max(ratios(static).values()) for result in leaning)
    assert_one_basis(system.replace(end_wall=None), "required_base_shear", FORCE)
