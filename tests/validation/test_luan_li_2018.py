"""Luan and Li (2018): 7.2 m simple spans under clip-fixed roofs in uplift, with up to two rows of sag rods.

R is the moment at failure over the braced section's strength. The paper gives no lips, radii, yield stresses or
rotational stiffness, so its loads cannot be reproduced, and R is compared only for plausibility. Assumed, and not
adjusted to the results:

- 20 mm lips (at 45° on a Z), bends of twice the thickness, and 345 MPa steel;
- a rigid diaphragm on the top flange, and clips with the secant stiffness of the paper's springs at their last point;
- 3.1 kN·m/rad/m at the clips, as tabulated for another such roof in Advances in Civil Engineering (2019, article
  2709890, Table 1), in series with the flange's bending over the load's offset;
- sag rods that hold mid-depth from swaying, either way, but do not stop twist.
"""

import pytest

from coldframe.capacity.member import Bracing, MemberStrength
from coldframe.capacity.s100.dsm import E
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.by_opensees import failure
from coldframe.systems.purlin.warping_model import BayModel

SOURCE = "Luan and Li (2018)"
SPAN = 7200
CLIPS = 201 / 31 / 600  # roof LSIII: 201 N at 31 mm of slip, taken as one clip every 600 mm
SERIES = {"Z": (64, 2.2, 1200), "C": (65, 2.0, 1500)}  # flange, thickness and spacing of Z20322 and C20320
# Each range is over all the sections tested with that many rows.
R = {
    ("Z", 0): (0.57, 0.67), ("Z", 1): (0.61, 0.65), ("Z", 2): (0.77, 0.80),
    ("C", 0): (0.40, 0.73), ("C", 1): (0.79, 0.83), ("C", 2): (0.86, 0.86),
}  # fmt: skip


def reduction(shape, rows):
    flange, t, spacing = SERIES[shape]
    section = {
        "shape": shape, "depth": "203 mm", "flange": f"{flange} mm", "lip": "20 mm", "thickness": f"{t} mm",
        "lip_angle": "45 deg" if shape == "Z" else "90 deg", "inside_radius": f"{2 * t} mm", "fy": "345 MPa",
    }  # fmt: skip
    bay = Bay(
        section=section, span=f"{SPAN} mm", purlins=1, spacing=f"{spacing} mm", diaphragm_stiffness="rigid",
        clip_stiffness=f"{CLIPS} N/mm^2", brace_torsion="none", brace_lateral="rigid",
        rotational_restraint=f"{1 / (1 / 3100 + flange / 9 / (E * t**3 / 12))} N*mm/rad/mm",
        braces=[f"{SPAN * (row + 1) / (rows + 1)} mm" for row in range(rows)],
    )  # fmt: skip
    braced = MemberStrength(section=bay.section, length=SPAN, bracing=Bracing(y="0 mm", twist="0 mm"))
    result = failure(BayModel(bay), "nominal", -1)
    return result.failure_load * SPAN**2 / 8 / braced.bending("x", -1).nominal


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "rows"), R)
def test_reduction_factor_lies_above_the_tested_range(shape, rows, published):
    ours, (low, high) = reduction(shape, rows), R[shape, rows]
    what = f"R in uplift, {shape} purlin with {rows} rows of sag rods"
    published(what, ours, (low, high), source=SOURCE, agreement="reported")
    assert 1.05 < ours / high < 1.3  # no agreement is claimed: this is the overestimate that the manual states
