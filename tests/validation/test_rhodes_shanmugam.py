"""Plate buckling stresses of Rhodes and Shanmugam, "Cold Formed Steel Structures", handbook chapter 49."""

import numpy as np
import pytest

from coldframe.capacity.buckling.finite_strip import Restraint, StripModel, Y
from coldframe.capacity.sections.mesh import Mesh


@pytest.mark.parametrize(
    ("example", "w", "t", "expected"),
    [("49.1", 19.415, 0.105, 3.12), ("49.2", 6.1924, 0.06, 10.01), ("49.3", 108.71 * 0.105, 0.105, 9.02),
     ("49.4", 9.415, 0.105, 13.26)],
)  # fmt: skip
def test_stiffened_elements(example, w, t, expected, published):
    plate = Mesh.chain(np.column_stack([np.linspace(0, w, 9), np.zeros(9)]), t)
    stress = StripModel(plate, 29_500, restraints=[Restraint(0, Y), Restraint(8, Y)]).curve(1, [w])[0]
    # To the last printed digit.
    published(
        f"Example {example}: plate buckling", stress, expected, source="Rhodes and Shanmugam", unit="ksi", abs=0.01
    )
