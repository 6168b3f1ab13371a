from pathlib import Path

import pytest

from coldframe import load


def test_roof_accelerations_converge_as_strips_are_added():
    """Unfiltered, the peak of one strut doubles with their number."""
    study = load(Path(__file__).parents[3] / "examples/warehouse.toml").studies["northridge"]
    coarse, fine = (study.replace({"system.strips": count, "free_vibration": "0 s"}).run() for count in (20, 40))
    assert max(coarse.peak_absolute_accelerations) == pytest.approx(max(fine.peak_absolute_accelerations), rel=0.1)
    assert coarse.peak_absolute_accelerations[0] == coarse.peak_ground_acceleration  # the rigid end wall
    # Newton's second law: some part of the roof has at least the acceleration of the whole.
    assert max(coarse.peak_absolute_accelerations).to("g") > coarse.peak_base_shear / coarse.seismic_weight
