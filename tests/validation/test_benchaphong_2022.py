"""Unsheathed stud frames: Benchaphong et al. (2022), Periodica Polytechnica Civil Engineering 66(4).

The paper's screw layout and frame geometry are not in its text, so its joint moment and its wall loads of 520 and
658 N cannot be rebuilt. Its single-column model is compared with the full frame instead.
"""

import pytest

from coldframe.connections.screwed import Screw, ScrewGroup
from coldframe.studies.capacity import Capacity
from coldframe.systems.frames.stud_frame import StudFrame

SCREW = Screw(size="5 mm", plies="0.55 mm", fu="622.31 MPa", moduli=("204.07 GPa", "213.87 GPa"), measured=True)
CHANNEL = {"shape": "C", "depth": "75 mm", "flange": "40 mm", "lip": "10 mm", "thickness": "0.55 mm", "fy": "574 MPa"}
CHANNEL |= {"measured": True}


def test_the_screw_by_the_paper_s_equations(published):
    law, source = SCREW.replace(stiffness_from="benchaphong").law(), "Benchaphong et al. (2022), worked by hand"
    published("Screw in 0.55 mm sheet: tilting", law.peak[1], 2384, source=source, unit="N", rel=1e-3)
    published("Screw in 0.55 mm sheet: stiffness", law.stiffness / 1000, 57.4, source=source, unit="kN/mm", rel=1e-3)


@pytest.mark.parametrize(("spacing", "noggins"), [("1 m", []), ("500 mm", ["1 m"]), ("250 mm", ["0.5 m", "1.4 m"])])
def test_the_single_column_agrees_with_the_frame_when_joints_are_the_soft_part(published, spacing, noggins):
    joint = ScrewGroup(screw=SCREW, positions=[("0 mm", "0 mm"), ("40 mm", "0 mm")], shape=2)
    frame = StudFrame(length="1 m", height="2 m", stud_spacing=spacing, noggins=noggins, stud=CHANNEL, joint=joint)
    for name, ratio in Capacity(system=frame, method="opensees").run().single_column_over_frame.items():
        what = f"Single column over frame, studs at {spacing}, {len(noggins)} noggins: {name}"
        # End studs have half the noggin joints of the others, and members stretch; the column knows of neither.
        published(what, ratio, 1.0, source="the full frame in OpenSees", rel=0.02)
