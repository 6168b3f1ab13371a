"""Test machines' own files: several blocks in one, and LabVIEW's."""

import sys
from pathlib import Path

import numpy as np
import pytest

from coldframe.errors import InputError
from coldframe.records.lab import read_test
from coldframe.records.motion import read_motion

CASES = Path(__file__).parents[1] / "cases" / "files"
T = np.arange(2400) / 100
U = (np.sin(T) * T).round(4)
F = (900 * np.tanh(U / 9 + 0.4 * np.cos(T))).round(2)
COLUMNS = {"Time (s)": T, "Slip (mm)": U, "Load (N)": F, "Slip (mm) ": 2 * U}
FIRST, SECOND, EARLY_PEAKS, LATE_PEAKS = slice(1500), slice(1500, None), slice(99, 1500, 300), slice(1600, None, 300)


def block(rows, names=("Time (s)", "Slip (mm)", "Load (N)"), title="", separator="\t"):
    lines = zip(*(COLUMNS[name][rows] for name in names), strict=True)
    return "".join(separator.join(map(str, line)) + "\n" for line in [[title], names, *lines])


def peaks(rows):
    return block(rows, ("Time (s)", "Load (N)", "Slip (mm)"), "Peak/Valley")


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "test.dat").write_text(text)
        return read_test(tmp_path / "test.dat")

    return read


def test_the_cases():
    swapped, timed, wall = (
        read_test(CASES / name) for name in ("blocks_in_other_order.dat", "timed_then_peaks.dat", "wall.lvm")
    )
    assert len(swapped.force) == len(timed.force) == len(wall.force) == 120
    assert swapped.displacement[[59, 61, -1]] == pytest.approx([1.564, -1.564, -3.911])
    assert (timed.force.max(), timed.displacement[timed.force.argmax()]) == (2.6, 7)
    assert any("6 rows were left out: at line 130 the clock goes back" in note.text for note in timed.notes)
    assert wall.units == ("in", "lbf")
    assert (wall.displacement.max(), wall.force.max()) == pytest.approx((0.9843, 5799), rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        block(FIRST) + block(SECOND),
        block(FIRST) + block(SECOND, ("Load (N)", "Time (s)", "Slip (mm)")),
        block(FIRST, separator=" ") + block(SECOND, ("Time (s)", "Load (N)", "Slip (mm)"), separator=" "),
        block(FIRST) + peaks(EARLY_PEAKS) + block(SECOND) + peaks(LATE_PEAKS),
        block(FIRST) + peaks(LATE_PEAKS) + block(SECOND),
        peaks(slice(9, None, 99)) + block(FIRST) + block(SECOND),
        block(FIRST, title="Peak load 900 N") + "paused near the peak\n" + block(SECOND).split("\n", 2)[2],
        block(slice(None)) + block(EARLY_PEAKS).split("\n", 2)[2],
        "Units: mm, N\n" + block(slice(None)).replace(" (mm)", "").replace(" (N)", ""),
    ],
    ids=range(9),
)
def test_blocks_that_go_on_are_joined_by_name_and_peaks_left_out(read, text):
    record = read(text)
    assert np.array_equal(record.displacement, U) and np.array_equal(record.force, F) and record.units == ("mm", "N")


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        (block(FIRST) + block(FIRST), "line 1505 the clock goes back from 14.99 to 0"),
        (2 * block(FIRST).split("\n", 2)[2], "line 1501 the clock goes back from 14.99 to 0"),
        (20 * block(slice(100)), "more than one record"),
        (block(FIRST) + block(SECOND).replace("(N)", "(kN)"), r"'load \(kn\)' in place of 'load \(n\)'"),
        ("Units: in, N\n" + block(FIRST), "gives the unit in, but .* is in mm"),
        ((CASES / "wall.lvm").read_text()[:1500], "promises 120 samples"),
    ],
    ids=range(6),
)
def test_two_records_are_never_joined(read, text, sides):
    with pytest.raises(InputError, match=sides):
        read(text)


def test_columns_of_one_name_stay_apart(tmp_path):
    names = ("Time (s)", "Slip (mm)", "Slip (mm) ", "Load (N)")
    (tmp_path / "test.dat").write_text(block(FIRST, names) + block(SECOND, names))
    assert np.array_equal(read_test(tmp_path / "test.dat", displacement=2).displacement, U)


@pytest.fixture
def tdms(tmp_path):
    nptdms = pytest.importorskip("nptdms")

    def tdms(*channels):
        made = [
            nptdms.ChannelObject(group, name, values, {"unit_string": unit, "wf_increment": 0.01})
            for group, name, values, unit in channels
        ]
        with nptdms.TdmsWriter(tmp_path / "test.tdms") as writer:
            writer.write_segment(made)
        return tmp_path / "test.tdms"

    return tdms


def test_a_tdms_file_gives_its_channels_and_units(tdms):
    wall = [("wall", "ai0", F, "lbf"), ("wall", "ai1", U, "in"), ("wall", "Temperature", T[:9], "")]
    record = read_test(tdms(*wall))
    assert np.array_equal(record.displacement, U) and np.array_equal(record.force, F) and record.units == ("in", "lbf")
    path = tdms(*wall, ("joint", "Load", 2 * F, "kN"), ("joint", "Slip", U, "mm"))
    with pytest.raises(InputError, match=r"--sheet.*'joint'.*'wall'"):
        read_test(path)
    assert read_test(path, sheet="joint").units == ("mm", "kN")
    with pytest.raises(InputError, match="not sampled together"):
        read_test(tdms(("wall", "Load", F[::2], "kN"), ("wall", "Slip", U, "mm")))
    (motion,) = read_motion(tdms(("table", "X", F / 1000, "g")))
    assert motion.dt == 0.01 and motion.pga.to("g") == pytest.approx(abs(F).max() / 1000)


def test_the_error_says_how_to_install_nptdms(tdms, monkeypatch):
    path = tdms(("wall", "Load", F, "kN"))
    monkeypatch.setitem(sys.modules, "nptdms", None)
    with pytest.raises(InputError, match=r"pip install \"coldframe\[tdms\]\""):
        read_test(path)
