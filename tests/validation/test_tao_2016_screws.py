"""Tao, Chatterjee, Cole and Moen (2016), report CE/VPI-ST-16/01: cyclic tests of single screws."""

import csv

import numpy as np
import pytest

from coldframe.connections.library import LibrarySpring
from coldframe.hysteresis.fitting.calibration import calibrate


@pytest.mark.parametrize("series", ["4343-08", "4354-08", "5433-08"])
def test_a_library_spring_has_the_published_strength_of_one_screw(data, published, series):
    with (data / "monotonic" / "published_backbones_tao_2016.csv").open(encoding="utf-8-sig") as table:
        rows = [
            row for row in csv.DictReader(table) if row["specimen_name"].startswith(series.replace("-0", "-") + "-C")
        ]
    # The report gives the peak of one side, and the spring the mean of both, which differ by up to a fifth.
    published(
        f"Strength of library spring {series}",
        LibrarySpring(library=series).law().peak[1] / 1000,
        np.mean([float(row["fc"]) for row in rows]),
        source="Tao et al. (2016)", unit="kN", rel=0.1, agreement="fitted",
    )  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Tao_2016_O254-08-C1", "Peterman_et_al_2014_c54o6_1", "Zhang_2020_111"])
def test_a_real_record_is_fitted_within_the_stated_errors(data, name):
    result = calibrate(data / "cyclic" / f"{name}.json")
    assert not result.poor
    assert result.errors["energy"] < 0.02
    assert result.errors["peak"] < 0.03
    assert result.energy_created < 0.01
