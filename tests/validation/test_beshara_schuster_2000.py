"""Two-flange web crippling of fastened C and Z sections: Beshara and Schuster (2000).

The data are from runtosolve/WebCripplingData. G5's coefficients for these cases come from the same authors' fit,
so agreement shows that we apply the rule as it was meant, and not that the rule is right. The file gives no flanges
or lips, which the rule does not use.
"""

import pandas as pd
import pytest

from coldframe.capacity.member import MemberStrength
from coldframe.capacity.s100.crippling import Bearing, web_crippling
from coldframe.capacity.sections.section import Shape

SOURCE = "Beshara and Schuster (2000), web crippling tests"


def strength(row, basis):
    section = Shape(
        shape=row.shape, depth=f"{row.D_mm} mm", flange="80 mm", lip="25 mm", thickness=f"{row.t_mm} mm",
        inside_radius=f"{row.r_mm} mm", fy=f"{row.fy_MPa} MPa", measured=True,
    )  # fmt: skip
    steel = MemberStrength(section=section, length=0, basis=basis).steel
    return web_crippling(steel, Bearing(length=f"{row.N_mm} mm"), row.case).available / 1000


@pytest.fixture
def tests(data):
    table = pd.read_csv(data / "sections/beshara_schuster_2000_crippling.csv")
    assert len(table) == 144
    return table.assign(**{basis: [strength(row, basis) for row in table.itertuples()] for basis in ("nominal", "ASD")})


def test_the_tests_over_the_rule(tests, published):
    for (shape, case), group in tests.groupby(["shape", "case"]):
        ratios, what = group.test_kN / group.nominal, f"{len(group)} tests of {shape} sections, {case}"
        # A fit leaves the mean near 1, but these are only a part of what was fitted.
        published(f"{what}: mean of test over G5", ratios.mean(), 1, source=SOURCE, rel=0.1, agreement="fitted")
        for name, value in (("least", ratios.min()), ("greatest", ratios.max())):
            published(f"{what}: {name} test over G5", value, 1, source=SOURCE, agreement="reported")
    failed = (tests.test_kN < tests.ASD).sum()
    published("Tests that failed below our ASD strength, of 144", failed, (0, 0), source=SOURCE, agreement="fitted")
