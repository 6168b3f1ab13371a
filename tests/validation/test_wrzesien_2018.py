"""Wrzesien, Lim, MacLeod and Lawson (2018), "Stressed skin design of steel sheeting panels", Parts 1 and 2.

Joint values are printed to 0.01. Panel values rest on a β1 rounded to two digits, which is worth 0.3 %.
"""

import pytest

from coldframe.connections.deck.sheeting import SheetingScrew
from coldframe.studies.capacity import Capacity
from coldframe.systems.deck.stressed_skin import StressedSkinPanel

SOURCE = "Wrzesien et al. (2018)"
METHODS = ("baehre-berggren", "bs-5950-5", "toma", "en-1993-1-3")
JOINTS = {  # t1, fy, fu, t2, d; strength by each method in kN; slip by each in mm/kN
    "S1": ((0.48, 334, 405, 0.48, 6.3), (1.04, 0.89, 1.08, 1.08), (0.40, 0.46)),
    "S2": ((0.65, 301, 380, 0.65, 6.3), (1.39, 1.27, 1.60, 1.60), (0.29, 0.34)),
    "S3": ((0.65, 301, 380, 0.96, 5.5), (1.46, 1.53, 1.93, 1.93), (0.24, 0.30)),
    "S4": ((0.65, 301, 380, 1.96, 5.5), (2.65, 2.26, 2.85, 1.49), (0.18, 0.23)),
    "S5": ((0.96, 580, 599, 1.96, 6.3), (5.79, 6.45, 6.67, 6.67), (0.14, 0.16)),
    "S6": ((0.96, 580, 599, 2.96, 6.3), (7.80, 7.37, 7.61, 4.53), (0.12, 0.14)),
}
PANELS = {  # nf; Fs, Fp and Fsc; Vs and Vsc, all in kN
    "T1 and T5": (6, (1.08, 1.83, 2.08), 14.88, 12.48),
    "T2, T6 and T7": (6, (1.60, 1.93, 2.13), 19.38, 12.78),
    "T3": (5, (1.08, 1.83, 2.08), 13.95, 12.48),
    "T4": (5, (1.60, 1.93, 2.13), 18.40, 12.78),
}


@pytest.mark.parametrize("series", JOINTS)
def test_joints(series, published):
    (t1, fy, fu, t2, d), strengths, slips = JOINTS[series]
    screw = SheetingScrew(
        thickness=f"{t1} mm", other_thickness=f"{t2} mm", size=f"{d} mm", fy=f"{fy} MPa", fu=f"{fu} MPa"
    )
    for method, expected in zip(METHODS, strengths, strict=True):
        # For these two the paper repeats Toma's values, which are above what EN 1993-1-3 allows a ply under 1 mm.
        agreement = "reported" if method == "en-1993-1-3" and series in ("S3", "S5") else "independent"
        ours = screw.replace(method=method).law().peak[1] / 1000
        published(f"{series}, {method}", ours, expected, source=SOURCE, unit="kN", abs=0.01, agreement=agreement)
    for slip, expected in zip(("zadanfarrokh-bryan", "zaharia-dubina"), slips, strict=True):
        ours = 1000 / screw.replace(slip=slip).law().stiffness
        published(f"{series}, {slip}", ours, expected, source=SOURCE, unit="mm/kN", abs=0.01)


@pytest.mark.parametrize("test", PANELS)
def test_panels(test, published):
    nf, strengths, Vs, Vsc = PANELS[test]
    seam, purlin, connector = ({"strength": f"{F} kN", "flexibility": "0.3 mm/kN"} for F in strengths)
    panel = StressedSkinPanel(
        seam_connection=seam, purlin_connection=purlin, connector_connection=connector,
        seam_fasteners=8, purlins=4, purlin_fasteners=nf, connector_fasteners=6,
    )  # fmt: skip
    result = Capacity(system=panel).run()
    published(f"{test}, seam", result.Vs.to("kN"), Vs, source=SOURCE, unit="kN", rel=0.003)
    published(f"{test}, shear connectors", result.Vsc.to("kN"), Vsc, source=SOURCE, unit="kN", abs=0.005)
    assert result.limit_state == "shear connectors"
