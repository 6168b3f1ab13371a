"""Gao and Moen (2011): simple-span girts screwed to a steel panel, under suction. Their data is CC BY 4.0.

The records give each section, its yield stress, the screw's place and the moment at failure. The rest is assumed,
the same for every test, and no number was fitted:

- a span of 7468 mm, as in Moen's own models of these tests;
- a rigid diaphragm;
- the load at the screw of a C and at the web of a Z. The screw was tried first for the Z too, and did worse;
- the restraint of Gao and Moen (2012, doi:10.1016/j.tws.2012.06.005), for screws at 305 mm in a panel of 417 N/mm,
  which is the stiffness that gives the 1285 N·mm/rad/mm of their worked example;
- the mean lip of the two flanges, and upright webs.
"""

import csv

import numpy as np
import pytest

from coldframe.capacity.s100.dsm import E
from coldframe.systems.purlin.bay import Bay
from coldframe.systems.purlin.by_opensees import failure
from coldframe.systems.purlin.warping_model import BayModel
from coldframe.units import INCH, KIP

SOURCE = "Gao and Moen (2011)"
SPAN, SCREW_SPACING, PANEL = 7468, 305, 417


def girt(row):
    size = {key: float(value) for key, value in row.items() if key.endswith(("_in", "_deg")) and value != "-"}
    t, c, flange = (INCH * size[key] for key in ("t_in", "c_in", "b_tens_in"))
    # The flange pivots c from the screw: on its web in a Z, and on its tip in a C.
    screw = c if row["girt"] == "Zee" else flange - c
    bending = c / 3 if row["girt"] == "Zee" else (screw**2 * c / 2 + c**2 * screw + c**3 / 3) / c**2
    restraint = 1 / (SCREW_SPACING / (c**2 * PANEL) + bending / (E * t**3 / 12))
    section = {
        "shape": row["girt"][0],
        "depth": f"{size['h_in']} in",
        "flange": f"{flange} mm",
        "bottom_flange": f"{size['b_comp_in']} in",
        "lip": f"{(size['d_comp_in'] + size['d_tens_in']) / 2} in",
        "lip_angle": f"{(size['theta_comp_deg'] + size['theta_tens_deg']) / 2} deg",
        "thickness": f"{t} mm",
        "inside_radius": f"{size['r_in']} in",
        "fy": f"{row['fy_ksi']} ksi",
    }
    return Bay(
        section=section, span=f"{SPAN} mm", purlins=1, spacing="2070 mm", diaphragm_stiffness="rigid",
        load_offset=f"{screw} mm", rotational_restraint=f"{restraint} N*mm/rad/mm",
    )  # fmt: skip


def strengths(data, shapes, *, at_screw=False):
    """The name, our moment at failure and the test's, in kip·in."""
    with (data / "purlins" / "gao_moen_2011_uplift.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["girt"] in shapes]
    for row in rows:
        bay = girt(row)
        result = failure(BayModel(bay.replace(uplift_offset=bay.load_offset) if at_screw else bay), "nominal", -1)
        assert result.outcome == "completed"
        assert any("0.66 to 1.04" in note.text for note in result.notes)
        yield row["test_name"], result.failure_load * SPAN**2 / 8 / (KIP * INCH), float(row["mt_kip_in"])


@pytest.mark.slow
def test_the_overestimate_is_as_large_as_results_warn(data, published):
    ratios = []
    for name, ours, test in strengths(data, ("Zee", "Cee")):
        published(
            f"Girt {name}: moment at failure in uplift", ours, test, source=SOURCE, unit="kip·in", agreement="reported"
        )
        ratios.append(test / ours)
    # No agreement is claimed. This keeps the warning and the manual true.
    assert (len(ratios), min(ratios), np.mean(ratios), max(ratios)) == pytest.approx((12, 0.66, 0.80, 1.04), abs=0.015)


@pytest.mark.slow
def test_loading_a_z_at_its_screw_overestimates_more(data):
    ratios = [test / ours for _, ours, test in strengths(data, ("Zee",), at_screw=True)]
    assert (min(ratios), max(ratios)) == pytest.approx((0.59, 0.72), abs=0.015)  # as the manual says
