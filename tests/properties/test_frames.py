"""What holds of any portal frame, stud frame or connection. Each seed draws one."""

import math
import random
from dataclasses import replace

import pytest

from coldframe.studies.capacity import Capacity
from coldframe.studies.pushover import Pushover
from coldframe.studies.static import Static
from coldframe.systems.connection import Connection
from coldframe.systems.frames.portal_frame import PortalFrame
from coldframe.systems.frames.stud_frame import StudFrame
from coldframe.units import INCH, KIP, PLF

pytestmark = pytest.mark.filterwarnings("ignore::coldframe.errors.ColdframeWarning")

# The ASD load that an LRFD load of 1.5 stands for. The products φ·Ω of AISI S100 run from 1.44 to 1.65.
EQUIVALENT, APART = 1.5, 0.105


def seeds(quick, soak):
    return pytest.mark.parametrize(
        "seed", [*range(quick), *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(quick, soak))]
    )


def ratios(result):
    assert result.outcome == "completed"
    return {(check.member, check.limit_state): check.ratio for check in result.checks}


def by_member(result):
    """The limit state that governs a member may change with the load or the basis."""
    worst = {}
    for (member, _), ratio in ratios(result).items():
        worst[member] = max(ratio, worst.get(member, 0))
    return worst


def demands(result):
    return {(part.member, part.limit_state): part.demand or 0 for part in result.unchecked}


def assert_no_lower(higher, lower, slack=1e-6):
    assert not {part: (higher[part], ratio) for part, ratio in lower.items() if higher[part] < ratio * (1 - slack)}


def assert_bases_agree(run):
    """`run` takes a basis and a factor on the load."""
    nominal, factored = by_member(run("nominal", 1)), by_member(run("LRFD", 1))
    assert_no_lower(factored, nominal)
    assert_no_lower(by_member(run("ASD", 1)), nominal, slack=0.02)  # analysed at 1.6 times the load, so shared anew
    # At equal second-order effects, which an ASD analysis has at 1/1.6 of the load.
    allowed = {part: ratio * 1.6 / EQUIVALENT for part, ratio in by_member(run("ASD", 1 / 1.6)).items()}
    assert allowed == pytest.approx(factored, rel=APART)


def fastener(draw):
    plies, fu = [f"{draw.uniform(0.8, 3):.2f} mm" for _ in "12"], [f"{draw.randint(310, 480)} MPa" for _ in "12"]
    if draw.random() < 0.5:
        return {"kind": "screw", "size": draw.choice(["#8", "#10", "#12", "#14"]), "plies": plies, "fu": fu}
    return {
        "kind": "bolt", "size": draw.choice(["M12", "M16"]), "grade": draw.choice(["A307", "4.6", "8.8"]),
        "plies": plies, "fu": fu, "washers": draw.random() < 0.5, "shear_planes": draw.choice([1, 2]),
        "holes": draw.choice(["standard", "oversized"]), "hole_deformation": draw.random() < 0.3,
    }  # fmt: skip


def group(draw, pitch, columns, rows):
    one = fastener(draw)
    grid = [(f"{pitch * x} mm", f"{pitch * y} mm") for x in range(columns) for y in range(rows)]
    positions = draw.sample(grid, max(2, len(grid) - draw.randint(0, 2)))
    shape = draw.choice([None, None, 2, 5])
    return {"kind": f"{one['kind']}-group", one["kind"]: one, "positions": positions, "faces": 2, "shape": shape}


def joint(draw, stiffness, strength, layout):
    """Of any kind, with about this stiffness in kN·m/rad and this strength in kN·m."""
    k, M = stiffness * draw.uniform(0.5, 3), strength * draw.uniform(0.3, 2)
    plain = {"kind": "joint", "stiffness": f"{k} kN*m/rad"}
    shares = ((0.5, 0.5), (1.5, 0.85), (4, 1), (9, 0.2))
    return draw.choice([
        "rigid", plain, plain | {"strength": f"{M} kN*m"}, plain | {"strength": f"{M} kN*m", "shape": 3},
        {"backbone": [(f"{turn * M / k} rad", f"{moment * M} kN*m") for turn, moment in shares]},
        group(draw, *layout), group(draw, *layout),
    ])  # fmt: skip


def portal(draw):
    eave, apex, base = (joint(draw, 1500, 15, (120, 4, 3)) for _ in "123")
    bracing = {key: f"{draw.uniform(0.8, 2):.2f} m" for key in ("y", "twist")}
    sections = ["2x800S250-68", "2x800S250-97", "2x1000S250-97", "1200S250-97"]
    loads = {key: draw.uniform(-1, 1) for key in ("left_wall", "right_wall", "left_roof", "right_roof")}
    return PortalFrame(
        span=f"{draw.uniform(5, 12):.2f} m", eave_height=f"{draw.uniform(2.4, 4):.2f} m",
        pitch=f"{draw.choice([0, 5, 10, 30])} deg", column=draw.choice(sections), rafter=draw.choice(sections),
        eave=eave, apex=draw.choice([apex, "pinned"]), base=draw.choice([base, "pinned"]),
        column_bracing=bracing, rafter_bracing=bracing,
        loads={"W": {key: f"{load} kN/m" for key, load in (loads | {"roof": draw.uniform(0, 1.5)}).items()}},
    )  # fmt: skip


def loaded(frame, basis="LRFD", factor=1):
    return Static(system=frame, basis=basis, combinations=[f"{factor} W"]).run()


@seeds(3, 70)
def test_a_portal_frame(seed):
    frame = portal(random.Random(seed))
    found, w = loaded(frame), frame.loads["W"]
    span, height = frame.span, frame.eave_height
    rise = span / 2 * math.tan(frame.pitch)
    reactions = found.tables["reactions"]
    across = (w.left_wall - w.right_wall) * height + (w.left_roof - w.right_roof) * rise
    down = (w.roof + (w.left_roof + w.right_roof) / 2) * span
    assert (sum(reactions["horizontal"]), sum(reactions["upward"])) == pytest.approx((-across, down), abs=1)
    clockwise = (
        (w.left_wall - w.right_wall) * height**2 / 2 + (w.left_roof - w.right_roof) * rise * (height + rise / 2)
        + (4 * w.roof + w.left_roof + 3 * w.right_roof) * span**2 / 8
    )  # fmt: skip
    moved = sum(abs(load) for _, load in w) * span * found.largest_displacement  # the most that P-delta can add
    assert reactions["upward"][1] * span + sum(reactions["moment"]) == pytest.approx(clockwise, abs=moved)

    parts = {check.member for check in found.checks} | {part.member for part in found.unchecked}
    assert parts >= {"eave joints", "apex joint", "base joints", "anchors", "left column", "right rafter", "brackets"}
    assert "LRFD" in found.verdict and "all " not in found.verdict

    sides = {"left": "right", "right": "left"}
    turned = {"_".join(sides.get(word, word) for word in key.split("_")): load for key, load in w}
    mirrored = loaded(frame.replace(loads={"W": turned}))
    swapped = {" ".join(sides.get(word, word) for word in part.split()): r for part, r in by_member(mirrored).items()}
    assert swapped == pytest.approx(by_member(found), rel=1e-3)
    assert demands(mirrored) == pytest.approx(demands(found), rel=1e-3, abs=1)

    in_us = frame.replace(span=f"{span / INCH} in", loads={"W": {key: f"{load / PLF} plf" for key, load in w}})
    assert ratios(loaded(in_us)) == pytest.approx(ratios(found), rel=1e-6)
    assert_bases_agree(lambda basis, factor: loaded(frame, basis, factor))

    hinged = frame.replace(apex="pinned", base="pinned")
    assert_no_lower(by_member(loaded(hinged, factor=0.5)), by_member(loaded(hinged, factor=0.4)))


def stud_frame(draw):
    height = draw.uniform(2, 3)
    return StudFrame(
        length=f"{draw.uniform(0.6, 2):.2f} m", height=f"{height} m", stud_spacing=draw.choice(["400 mm", "600 mm"]),
        stud=draw.choice(["362S162-33", "362S162-54", "2x362S162-43"]), track=draw.choice([None, "362T200-54"]),
        noggins=[f"{height * share} m" for share in draw.choice([[], [0.5], [0.3, 0.7]])],
        joint=joint(draw, 20, 0.3, (50, 2, 2)), bending=draw.choice(["weak", "weak", "strong"]),
        gravity=f"{draw.choice([0, draw.uniform(0.05, 0.4)])} kN/m",
    )  # fmt: skip


@seeds(3, 60)
def test_a_stud_frame(seed):
    draw = random.Random(seed)
    frame, load = stud_frame(draw), draw.uniform(100, 800)

    def pushed(frame, shear, basis="LRFD", method="opensees"):
        return Static(system=frame, load=f"{shear} N", basis=basis, method=method).run()

    found = pushed(frame, load)
    reactions, weight = found.tables["reactions"], frame.gravity * frame.length
    assert (sum(reactions["horizontal"]), sum(reactions["upward"])) == pytest.approx((-load, weight), abs=0.01)
    overturning = load * frame.height + weight * (frame.length / 2 + found.drift_ratios[0] * frame.height)
    assert reactions["upward"] @ frame.studs == pytest.approx(overturning, rel=2e-3)

    assert ratios(pushed(frame, load, method="single-column")) == pytest.approx(ratios(found), rel=1e-4)
    mirrored = pushed(frame.replace(mirrored=True), -load)
    assert sorted(by_member(mirrored).values()) == pytest.approx(sorted(by_member(found).values()), rel=1e-4)
    in_us = Static(system=frame, load=f"{load / KIP} kip", basis="LRFD", method="opensees").run()
    assert ratios(in_us) == pytest.approx(ratios(found), rel=1e-6)
    assert max(ratios(pushed(frame, 1.2 * load)).values()) > max(ratios(found).values())
    assert_bases_agree(lambda basis, k: pushed(frame.replace(gravity=f"{k * frame.gravity} N/mm"), k * load, basis))

    basis = draw.choice(["LRFD", "ASD"])
    capacity = Capacity(system=frame, basis=basis).run()
    if available := capacity.values.get("available_shear"):
        for share, passes in ((0.98, True), (1.04, False)):
            assert all(pushed(frame, sign * share * available, basis).passed for sign in (1, -1)) is passes
    if capacity.checks:
        push = Pushover(system=frame, basis=basis, steps=120, until=0).run()
        assert max(ratios(push).values()) == pytest.approx(max(ratios(capacity).values()), rel=0.05)


@seeds(10, 200)
def test_a_connection(seed):
    draw = random.Random(seed)
    one = fastener(draw) | {"count": draw.randint(1, 6), "head": "24 mm", "end_distance": "30 mm", "width": "200 mm"}
    shear, tension = draw.uniform(100, 9000), draw.choice([0, draw.uniform(100, 4000)])

    def run(basis="LRFD", factor=1, spring=one, unit=("N", 1)):
        forces = {"shear": shear, "tension": tension}
        given = {name: f"{factor * force / unit[1]} {unit[0]}" for name, force in forces.items()}
        return Capacity(system=Connection(connection=spring, **given), basis=basis).run()

    found = run()
    assert ratios(run(unit=("kip", KIP))) == pytest.approx(ratios(found))
    assert ratios(run("ASD", 1 / EQUIVALENT)) == pytest.approx(ratios(found), rel=APART)
    for basis in ("LRFD", "ASD", "LSD"):
        factored = ratios(run(basis))
        assert_no_lower(factored, {part: r for part, r in ratios(run("nominal")).items() if part in factored})
    assert_no_lower(ratios(run(factor=1.1)), ratios(found))
    thinner = one | {"plies": [f"{0.9 * float(ply.split()[0])} mm" for ply in one["plies"]]}
    assert_no_lower(ratios(run(spring=thinner)), ratios(found))
    assert found.passed == (max(ratios(found).values()) <= 1)
    for broken in (math.nan, math.inf):
        assert not replace(found, checks=(replace(found.checks[0], demand=broken),)).passed
        assert not Connection(connection=one).connection.under("joint", "LRFD", shear=broken).passed
    assert "nothing checked" in run(factor=0).verdict


@seeds(5, 50)
def test_a_group(seed):
    draw = random.Random(seed)
    spring = Connection(connection=group(draw, 60, 3, 3)).connection
    M, N, V = draw.uniform(-1e6, 1e6), draw.uniform(-1e4, 1e4), draw.uniform(-1e4, 1e4)
    exact, count = spring.greatest_force(M, N, V), len(spring.radii)
    assert math.hypot(N, V) / count <= exact <= spring.greatest_force(M, N, V, oriented=False)
    mirrored = spring.replace(positions=[(f"{-x} mm", y) for x, y in spring.positions])
    assert mirrored.greatest_force(-M, -N, V) == pytest.approx(exact)
    strength = spring.strength_on("LRFD")
    assert max(ratios(spring.under("joint", "LRFD", strength.available, 0, 0)).values()) == pytest.approx(1)
    assert spring.strength_on("nominal").available <= spring.law().peak[1] * (1 + 1e-9)
