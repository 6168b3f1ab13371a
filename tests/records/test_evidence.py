"""Motions in plain text, whose titles must be weighed against their values."""

from pathlib import Path

import numpy as np
import pytest

from coldframe.errors import InputError
from coldframe.records.motion import read_motion
from coldframe.units import ACCELERATION

CASES = Path(__file__).parents[1] / "cases" / "files"
T = np.arange(300) * 0.02
A = (40 * np.sin(7 * T) * np.sin(np.pi * T / 6) ** 2).round(3)
PEAK = abs(A).max()


@pytest.mark.parametrize(
    ("name", "options", "unit", "peaks"),
    [
        ("two_units_in_header.txt", {"dt": 0.01}, "gal", {"NS": 2, "EW": 3}),
        ("two_units_in_header.txt", {"dt": 0.01, "units": "gal"}, "gal", {"NS": 2, "EW": 3}),
        ("count_then_step.txt", {"units": "gal"}, "gal", [150]),
        ("count_only.txt", {"units": "g", "dt": 0.01}, "g", [0.15]),
        ("count_and_step.txt", {"units": "g"}, "g", [0.15]),
        ("comment_above_columns.dat", {}, "gal", {"U": 1, "N": 2, "E": 3}),
        ("column_named_v.txt", {}, "gal", {"V": 1, "N90E": 2, "N00E": 3}),
        ("touching_negatives.acc", {}, "m/s2", [1.5]),
        ("time_step_last.txt", {}, "gal", [3]),
        ("unit_on_peak_line.txt", {}, "gal", {"N-S": 2, "E-W": 3, "U-D": 1}),
        ("geonet_like.V2A", {}, "mm/s2", [1500]),
        ("time_value_pairs.v1", {}, "g", [0.15]),
        ("three_traces.slist", {}, "m/s2", {"HNE": 2, "HNN": 1, "HNZ": 3}),
        ("iso_times.csv", {}, "m/s2", [2]),
        ("decimal_comma.AT2", {}, "g", [0.2768]),
    ],
)
def test_cases_give_their_peaks(name, options, unit, peaks):
    motions = read_motion(CASES / name, **options)
    found = {motion.direction: motion.pga.to(unit) for motion in motions}
    assert (found if isinstance(peaks, dict) else [*found.values()]) == pytest.approx(peaks, rel=1e-4)
    assert {(len(m.acceleration), m.dt) for m in motions} == {(40 if name == "decimal_comma.AT2" else 200, 0.01)}
    assert all("not corrected" in note.text for m in motions for note in m.notes if note.kind == "warning")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("velocity.slist", {"units": "m/s^2"}, "M/S, so it is a velocity"),
        ("iso_times.csv", {"dt": "0.02 s"}, "0.01 s, but 0.02 s"),
        ("unit_on_peak_line.txt", {"units": "g"}, "2 gal for N-S, but the values reach 2 g"),
        ("count_then_step.txt", {"units": "gal", "dt": 0.02}, "0.01 s, but 0.02 s"),
    ],
)
def test_cases_are_refused(name, options, cause):
    with pytest.raises(InputError, match=cause):
        read_motion(CASES / name, **options)


def rows(*columns, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def stamps(form):
    return [
        (np.datetime64("2020-01-31T23:59:58") + np.timedelta64(20 * i, "ms")).item().strftime(form) for i in range(300)
    ]


ONE, TIMED, WRAPPED = rows(A), rows(T.round(2), A), rows(*A.reshape(-1, 5).T)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "record").write_text(text, "utf-8")
        return read_motion(tmp_path / "record", **options)

    return read


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Units: cm/s2\nFull scale: 2 g\nTrigger level (g): 0.01\n" + TIMED, {}),
        ("Sensor: FBA-23 (g)\ntime acc(gal)\n" + TIMED, {}),
        ("Sensor range 4 g, data units: gal\n" + TIMED, {}),
        ("Episensor 2g\nAcceleration in cm/sec/sec\n" + TIMED, {}),
        ("Gravity g = 9.81 m/s2\nUnits: gal\n" + TIMED, {}),
        ("Shear wave velocity: 300 m/s\nPeak velocity: 5.7 cm/s\nUnits = Gal\n" + TIMED, {}),
        (f"PGA = {PEAK / 980.665:.3f} g at 3.02 s\nUnits: gal\n" + TIMED, {}),
        (f"PGA: {PEAK / 980.665:.3f} g\n" + TIMED, {"units": "gal"}),
        (f"Peak acceleration {PEAK:.1f} cm/s2\n" + TIMED, {}),
        ("Values in units of 0.001 gal\n" + rows(T.round(2), (1000 * A).round().astype(int)), {}),
        ("Loma Prieta time history\n" + ONE, {"units": "gal", "dt": 0.02}),
        ("Acceleration time series in gal\n" + WRAPPED, {"dt": 0.02}),
        ("Kobe acceleration record east west\n" + WRAPPED, {"units": "gal", "dt": 0.02}),
        ("Acceleration record\n" + TIMED, {"units": "gal"}),
        ("Acc (gal),Time (s),Step\n" + rows(A, T.round(2), range(300), separator=","), {}),
        ("Time\xa0step:\xa00.02\xa0s\nUnits:\xa0gal\n" + ONE, {}),
        ("Accelerometer data in gal\n" + TIMED, {}),
        ("Limit (g): 2\n" + TIMED, {"units": "gal"}),
        ("300 0.02 Kobe\n" + ONE, {"units": "gal"}),
        ("300 points at 50 Hz\n" + ONE, {"units": "gal"}),
        ("1 300 0.02\n" + WRAPPED, {"units": "gal"}),
        ("1995 Kobe earthquake\n" + ONE, {"units": "gal", "dt": 0.02}),
        ("Step: 0.02 s\n" + ONE, {"units": "gal"}),
        ("Sampling rate: 50 Hz\nUnit: gal\n" + ONE, {}),
        ("Sampling rate: 0.02 s\nUnit: gal\n" + ONE, {}),
        ("Original sampling rate: 200 Hz\nTime step (ms): 20\nUnit: gal\n" + ONE, {}),
        ("Number of points: 300\ndt=0.02\n" + WRAPPED, {"units": "gal"}),
        ("0.02 300\n" + WRAPPED, {"units": "gal"}),
        ("0.02\n300\n" + ONE, {"units": "gal"}),
        ("300,0.02\n" + ONE, {"units": "gal"}),
        (("300\n0.02\n" + ONE).replace(".", ","), {"units": "gal"}),
        ("300\n" + TIMED, {"units": "gal"}),
        ("NPTS=300, DT=0.02\nUnits: gal\ntime acc\n" + TIMED, {}),
        (rows(*np.column_stack([T.round(2), A]).reshape(-1, 6).T), {"units": "gal"}),
        ("t,a,v,d\n" + rows(T.round(2), A, A / 7, A / 49, separator=","), {"units": "gal"}),
        ("Date,Time,Acc (gal)\n" + rows(stamps("%d/%m/%Y,%H:%M:%S.%f"), A, separator=","), {}),
        ("Time;Acc (gal)\n" + rows(stamps("%d-%m-%Y %H:%M:%S.%f"), A, separator=";").replace(".", ","), {}),
        (rows(stamps("%Y-%m-%d %H:%M:%S.%f+01:00"), A), {"units": "gal"}),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_title_is_weighed(read, text, options):
    (motion,) = read(text, **options)
    assert motion.acceleration / ACCELERATION.size("gal") == pytest.approx(A) and motion.dt == pytest.approx(0.02)
    assert not [note for note in motion.notes if note.kind == "warning"]


@pytest.mark.parametrize("names", ["L V T", "T V L", "N E U", "X Y Z", "NS EW UD", "u v w", "V H1 H2"])
def test_no_direction_is_taken_for_another_quantity(read, names):
    motions = read(f"Made-up accelerogram data\n{names}\n" + rows(A, A / 2, A / 4), units="gal", dt=0.02)
    assert [motion.direction for motion in motions] == names.split()


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("Units: g\nData in gal\n" + TIMED, r"g \(Units: g\) and gal \(Data in gal\)"),
        ("Units: g\ntime acc(gal)\n" + TIMED, r"gal \(the column's heading\) and g \(Units: g\)"),
        ("dt = 0.02\nSample rate: 100 Hz\n" + ONE, "0.01 s and 0.02 s"),
        ("dt = 0.01\n" + TIMED, "0.01 s, but its times go by 0.02 s"),
        ("Number of samples: 400\n" + TIMED, "400 points, but it holds 300"),
        ("400\n0.02\n" + ONE, "400 points, but it holds 300"),
        ("400 0.02\n" + WRAPPED, "400 points, but it holds 300"),
        ("PGA: 80 gal\n" + TIMED, "80 gal, but the values reach 39"),
        ("Velocity time history\n" + TIMED, "not acceleration"),
        ("Station 4 velocity record\n" + TIMED, "not acceleration"),
        ("400 points\n" + ONE, "400 points, but it holds 300"),
        ("Units: cm/s\n" + TIMED, "a velocity"),
        ("Units: counts\n" + TIMED, "--sensitivity"),
        (TIMED + TIMED, "clock goes back: line 301 goes from 5.98 to 0"),
        ("time acc\n" + TIMED + "time acc\n" + TIMED, "clock goes back"),
        (ONE + "Channel 2\n" + ONE, "line 301 .* another channel"),
        (WRAPPED + "\n" + WRAPPED, "line 61 .* another channel"),
        (WRAPPED + "Channel 2\n" + WRAPPED, "line 61 .* another channel"),
        ("300\n" + ONE + "300\n" + ONE, "300 points, but it holds 601"),
    ],
    ids=lambda value: value[:30],
)
def test_a_conflict_is_refused_with_both_its_sides(read, text, sides):
    with pytest.raises(InputError, match=sides):
        read(text, units="gal", dt=0.02)
