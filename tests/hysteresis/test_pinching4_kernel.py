import numpy as np
import pytest

from coldframe.hysteresis.laws.pinching4 import replay

HISTORY = np.sin(np.arange(1500) / 9) * np.linspace(0, 14, 1500)


def arguments(forces, ratios):
    points = [float(value) for point in zip(forces, (1, 3, 6, 12), strict=True) for value in point]
    return [*points, *(-value for value in points), *map(float, ratios * 2), *[0.0] * 15, 10.0]


@pytest.mark.parametrize("forces", [(10, 18, 20, 4), (10, 20, 20, 4), (10, 10, 20, 4), (10, 20, 25, 25), (9, 9, 9, 9)])
@pytest.mark.parametrize("ratios", [(0.3, 0.1, -0.05), (0.3, 0, 0), (0.3, 1, 0), (0.3, 1, 0.2), (1, 0, 0)])
def test_flat_parts_of_the_envelope_and_of_the_loops_are_skipped_as_in_opensees(in_opensees, forces, ratios):
    row = arguments(forces, ratios)
    expected = in_opensees([*row, "energy"], HISTORY)
    assert replay(np.array([[*row, 0.0]]), HISTORY)[0] == pytest.approx(expected, abs=1e-6)
