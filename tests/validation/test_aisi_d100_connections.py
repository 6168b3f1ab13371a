"""Screws and bolts: Examples IV-9 and IV-11 of the AISI Cold-Formed Steel Design Manual (D100-17).

The manual was not at hand. Inputs and printed results are second-hand, from the tests of gogohkm/cufsmAi on GitHub.
They are printed to three figures and carry rounded intermediate values, hence 1 %.
"""

import pytest

from coldframe.connections.bolted import Bolt
from coldframe.connections.screwed import Screw
from coldframe.units import KIP

SCREW = Screw(
    size="#12", plies=["0.0285 in", "0.0713 in"], fu=["65 ksi", "45 ksi"], head="0.340 in", end_distance="0.858 in",
    shank_strength="2.00 kip", tension_strength="2.78 kip",
)  # fmt: skip
BOLTS = Bolt(
    size="0.5 in", grade="A307", plies="0.105 in", fu="45 ksi", washers=True, count=2, end_distance="1 in",
    spacing="2 in", width="4 in",
)  # fmt: skip
IV_9, IV_11 = (f"AISI D100-17 Example {number}, second-hand" for number in ("IV-9", "IV-11"))


@pytest.mark.parametrize(
    ("fastener", "limit_state", "allowable", "factored"),
    [
        (SCREW, "tilting and bearing", 0.360, 0.540),
        (SCREW, "tear-out", 0.557, 0.835),
        (SCREW, "pull-out", 0.196, 0.295),
        (SCREW, "pull-over", 0.315, 0.473),
        (BOLTS, "bearing", 5.67, 8.51),
        (BOLTS, "bolt shear", 5.29, 7.94),
        (BOLTS, "tear-out", 3.67, 5.30),
        (BOLTS, "net section rupture", 5.68, 8.19),
    ],
)
def test_available_strengths(published, fastener, limit_state, allowable, factored):
    for basis, printed in (("ASD", allowable), ("LRFD", factored)):
        strengths = {each.limit_state: each for each in (*fastener.in_shear(basis), *fastener.in_tension(basis))}
        what, source = f"{fastener.kind.capitalize()}: {limit_state}, {basis}", IV_11 if fastener is SCREW else IV_9
        published(what, strengths[limit_state].available / KIP, printed, source=source, unit="kip", rel=0.01)


@pytest.mark.parametrize(
    ("basis", "shear", "tension", "printed"),
    [
        ("ASD", 0.300, 0.135, {"pull-over": 0.379 / 0.468, "pull-out": 0.409 / 0.451, "screw tension": 0.199 / 0.433}),
        ("LRFD", 0.500, 0.225, {"pull-over": 0.632 / 0.715, "pull-out": 0.681 / 0.690, "screw tension": 0.331 / 0.650}),
    ],
)
def test_a_screw_in_shear_and_tension(published, basis, shear, tension, printed):
    found = SCREW.under("screw", basis, shear=shear * KIP, tension=tension * KIP)
    ratios = {check.limit_state: check.ratio for check in found.checks}
    for name, ratio in printed.items():
        published(f"Screw: shear and {name}, {basis} ratio", ratios[f"shear and {name}"], ratio, source=IV_11, rel=0.01)
    assert found.passed
    assert not [note for note in found.all_notes() if note.kind == "warning"]


def test_tilting(published):
    found = Screw(size="#10", plies="0.0451 in", fu="45 ksi").strength_on("nominal").available.to("lbf")
    source = "AISI D110-16 page 1-31, second-hand"
    published("#10 screw in 43 mil sheet: tilting", found, 789, source=source, unit="lbf", rel=0.01)
