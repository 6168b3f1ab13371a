"""A cyclic study that follows a test, on a spring whose loops have a closed form."""

import numpy as np
import pandas as pd
import pint
import pytest

import coldframe as cf
from coldframe.units import FORCE, INCH, KIP, LENGTH, Quantities

PEAKS = [0.5, -0.5, 1.0, -0.75, 0.0]  # in
K, STRENGTH = 20.0, 4.0  # kip/in, kip
SPRING = {"kind": "elastic-plastic", "stiffness": f"{K} kip/in", "strength": f"{STRENGTH} kip"}
BUILDING = cf.Building(storeys=[{"height": "9 ft", "weight": "5 kip", "spring": SPRING}], p_delta=False)
# The plastic travel of each leg times the strength, and what the last leg leaves stored.
ENERGY = (STRENGTH * (0.3 + 0.6 + 1.1 + 1.35 + 0.35) + STRENGTH**2 / K / 2) * KIP * INCH


@pytest.fixture(scope="module")
def frame():
    u = np.concatenate([np.linspace(a, b, 100, endpoint=False) for a, b in zip([0, *PEAKS], PEAKS, strict=False)])
    force = [0.0]
    for step in np.diff(u := np.append(u, 0.0)):
        force.append(np.clip(force[-1] + K * step, -STRENGTH, STRENGTH))
    return pd.DataFrame({"Displacement (in)": u, "Force (kip)": force})


def test_a_model_is_set_beside_its_test(frame, tmp_path):
    frame.to_csv(tmp_path / "wall.csv", index=False)
    result = cf.Cyclic(system=BUILDING, history=tmp_path / "wall.csv").run()
    assert (result.dissipated_energy, result.test_energy) == pytest.approx((ENERGY, ENERGY), rel=0.01)
    assert result.test_peak_force.to("kip") == pytest.approx(STRENGTH)
    assert (result.displacement.to("in").min(), result.displacement.to("in").max()) == pytest.approx((-0.75, 1))
    test, model = result.plot(units="us").lines
    assert (test.get_label(), model.get_label()) == ("Test", "Model")
    assert test.get_ydata().max() == pytest.approx(model.get_ydata().max())


def test_every_form_of_a_history_gives_the_same_turning_points(frame, tmp_path):
    frame.to_csv(tmp_path / "named.csv", index=False)
    frame.to_csv(tmp_path / "bare.csv", index=False, header=False)
    u = frame["Displacement (in)"]
    forms = [
        frame,
        cf.read_test(tmp_path / "named.csv"),
        {"file": tmp_path / "bare.csv", "units": "in,kip"},
        (u, "in"),
        pint.Quantity(u.to_numpy() / 12, "ft"),
        Quantities(u * INCH, LENGTH),
        [f"{peak} in" for peak in PEAKS],
    ]
    for form in forms:
        assert cf.Cyclic(system=BUILDING, history=form).history.turning_points == pytest.approx(INCH * np.array(PEAKS))


def test_small_cycles_count_in_a_list_of_peaks_and_jitter_does_not_in_a_record(frame):
    assert len(cf.Cyclic(system=BUILDING, history=([0.01, -0.01, 50, -50], "mm")).history.turning_points) == 4
    noisy = frame["Displacement (in)"].repeat(3) + np.random.default_rng(0).normal(0, 0.001, 3 * len(frame))
    assert len(cf.Cyclic(system=BUILDING, history=(noisy, "in")).history.turning_points) == len(PEAKS)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"history": np.array(PEAKS)}, "no unit"),
        ({"history": (PEAKS, "kip")}, "not a unit for a length"),
        ({"history": Quantities(PEAKS, FORCE)}, "not a unit for a length"),
        ({"history": ([1, np.nan], "mm")}, "no gaps"),
        ({"history": []}, "never moves"),
        ({"history": "absent.csv"}, "no file"),
        ({"history": (PEAKS, "in"), "reference": "1 in"}, "Remove reference"),
    ],
)
def test_a_bad_history_is_refused(fields, cause):
    with pytest.raises(cf.InputError, match=cause):
        cf.Cyclic(system=BUILDING, **fields)
