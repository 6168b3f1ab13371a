"""Motions from arrays, the warnings of records that no earthquake gives, and their corrections."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest

from coldframe.errors import InputError
from coldframe.records.motion import GroundMotion, Motion, read_motion
from coldframe.records.sets import RecordSet
from coldframe.units import GRAVITY

OFFSET = Path(__file__).parents[1] / "cases" / "files" / "offset_motion.txt"
T = np.arange(4001) * 0.01
ENVELOPE = np.sin(np.pi * T / 40) ** 2
A = 0.3 * np.sin(4 * np.pi * T) * ENVELOPE


def warnings_of(motion):
    return " ".join(note.text for note in motion.notes if note.kind == "warning")


def made(values):
    return Motion.from_array(values, units="g", dt=0.01)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Motion.from_array(list(A), units="g", dt="10 ms"),
        lambda: Motion.from_array(A * GRAVITY / 1000 * pint.UnitRegistry()("m/s**2"), time=T),
        lambda: Motion.from_array(pd.Series(A, name="NS (g)"), time=pd.Series(1000 * T, name="t (ms)")),
        lambda: GroundMotion(acceleration=A, units="g", dt="0.01 s").load(),
        lambda: GroundMotion(acceleration=A, units="gal", dt="0.01 s").replace(units="g").load(),
        lambda: pickle.loads(pickle.dumps(GroundMotion.model_validate(made(A)))).load(),
        lambda: RecordSet(motions=[[made(A), made(2 * A)]]).components[0].motion,
    ],
)
def test_a_motion_is_made_from_an_array(make):
    motion = make()
    assert motion.acceleration == pytest.approx(A * GRAVITY) and motion.dt == pytest.approx(0.01)
    assert not motion.notes


def test_an_arrays_values_are_in_its_fingerprint():
    first, same, other = (GroundMotion.model_validate(made(values)).fingerprint() for values in (A, A.copy(), -A))
    assert first == same != other


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Motion.from_array(A, dt=0.01), "no unit"),
        (lambda: Motion.from_array(A, units="g"), "time step"),
        (lambda: Motion.from_array(A, units="g", time=T**2), "not evenly spaced"),
        (lambda: Motion.from_array([0, np.nan, 1], units="g", dt=0.01), "value 2"),
        (lambda: Motion.from_array(pd.Series(A, name="a (g)"), units="gal", dt=0.01), "in g, but gal"),
        (lambda: GroundMotion(acceleration=A, dt="0.01 s"), "no unit"),
        (lambda: made(A).corrected(low_pass="60 Hz"), "below 50 Hz"),
        (lambda: made(A).corrected(high_pass="10 s"), "a frequency"),
        (lambda: made(A).corrected(high_pass=5, low_pass=1), "leave nothing"),
        (lambda: made(A).corrected(baseline="lineal"), "Did you mean 'linear'"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_an_offset_is_warned_of_and_removed_only_when_asked(cli):
    (motion,) = read_motion(OFFSET)
    assert "offset of 0.3 g" in warnings_of(motion) and motion.pgv == pytest.approx(5855, abs=1)
    level = GroundMotion(file=OFFSET, baseline="mean").load()
    assert level.pga.to("g") == pytest.approx(0.15, abs=1e-3) and not warnings_of(level)
    assert "offset of 0.3 g" in cli("motion", OFFSET).err
    ran = cli("motion", OFFSET, "--baseline", "mean", "--low-pass", "40 Hz", "--json")
    assert ran.json[0]["channels"][0]["pga_g"] == pytest.approx(0.15, abs=1e-3) and not ran.err
    (component,) = RecordSet(files=[OFFSET], baseline="mean").components
    assert component.motion.pga == level.pga


@pytest.mark.parametrize(
    ("values", "warning", "cure"),
    [
        (A + 0.001, "offset of 0.001 g", {"baseline": "mean"}),
        (A + 0.0005 * (T - 20), "runs away", {"baseline": "linear"}),
        (A + 0.005 * (T > 34), "runs away", {"high_pass": "0.2 Hz"}),
        (981 * A, "g is unlike strong", None),
        (2 * np.sin(2 * T) * ENVELOPE, "above any recorded", None),
        (np.where(T == 7, 4, A / 3), "lone sample", None),
    ],
)
def test_what_no_earthquake_gives_is_warned_of(values, warning, cure):
    assert warning in warnings_of(made(values))
    if cure:
        cured = made(values).corrected(**cure)
        assert not warnings_of(cured) and cured.pgv == pytest.approx(0.3 * GRAVITY / (4 * np.pi), rel=0.02)


@pytest.mark.parametrize("frequency", [0.7, 1, 2])
def test_the_filters_have_butterworths_gain_twice_and_no_lag(frequency):
    wave = np.sin(2 * np.pi * frequency * T) * ENVELOPE
    for side, power in (("low_pass", 8), ("high_pass", -8)):
        filtered = made(wave).corrected(**{side: "1 Hz"}).acceleration / GRAVITY
        assert filtered[1950:2050] == pytest.approx(wave[1950:2050] / (1 + frequency**power), abs=0.005)


def test_no_clean_record_is_warned_of(data):
    motions = [c.motion.checked() for name in ("far-field", "near-field") for c in RecordSet(standard=name).components]
    for path in (data / "motions").glob("*/*"):
        motions += read_motion(path, units="g" if path.name.startswith("Sorted") else None)
    assert len(motions) == 117 and not any(map(warnings_of, motions))
