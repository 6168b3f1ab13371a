"""The networks' formats. tests/cases/networks/README.md gives the formula of their values."""

import sys
from pathlib import Path

import numpy as np
import pytest

from coldframe.errors import InputError
from coldframe.records.motion import read_motion
from coldframe.records.sets import RecordSet

FOLDER = Path(__file__).parents[1] / "cases" / "networks"
T = np.arange(203) * 0.01
SHAPE = np.sin(10 * np.pi * T + 0.3) * np.sin(np.pi * T / 2.02) ** 2
SHAPE /= abs(SHAPE).max()
PEAKS = {
    "unam.011": {"N00E": 1200, "N90E": -300, "V": 150},
    "cwb.dat": {"U": 150, "N": 1200, "E": -300},
    "afad.txt": {"N-S": 1200, "E-W": -300, "U-D": 150},
    "geonet.V1A": {"N10E": 1200, "N80W": -300, "Up": 150},
    "geonet.V2A": {"N10E": 1200, "N80W": -300, "Up": 150},
    "renadic.v1": {"NS": 1200, "EW": -300, "V": 150},
    "bhrc.V1": {"L1": 1200, "V2": 150, "T3": -300},
    "cosmos.V1C": {"360 deg": 1200, "90 deg": -300, "Up": 150},
    "csmip.V1": {"360 Deg": 1200, "90 Deg": -300, "Up": 150},
    "itaca.DAT": {"NS": 1200},
    "itaca_older.acc": {"NS": 1200},
    "traces.tspair": {"HNN": 1200, "HNE": -300, "HNZ": 150},
}


@pytest.fixture
def edited(tmp_path):
    def edited(name, change, encoding="utf-8"):
        text = (FOLDER / name).read_text()
        (tmp_path / name).write_text(change(text), encoding)
        return tmp_path / name

    return edited


@pytest.mark.parametrize("name", PEAKS)
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text,
        lambda text: "\n\n" + "\n".join(line.strip() for line in text.split("\n")) + "\n\n",
        lambda text: text.replace("\n", "\n\n"),
    ],
    ids=["as written", "trimmed", "double-spaced"],
)
def test_each_layout_gives_its_channels(edited, name, saved):
    motions = read_motion(edited(name, saved, "utf-16"))
    assert [motion.direction for motion in motions] == list(PEAKS[name])
    for motion, peak in zip(motions, PEAKS[name].values(), strict=True):
        assert motion.acceleration / 10 == pytest.approx(peak * SHAPE, abs=0.05)  # Chile's last digit is 0.1 gal
        assert motion.dt == pytest.approx(0.01) and motion.vertical == (peak == 150)
        assert all("not corrected" in note.text for note in motion.notes if note.kind == "warning")


@pytest.mark.parametrize("name", PEAKS)
def test_a_file_that_lost_its_end_is_refused(edited, name):
    with pytest.raises(InputError, match=r"promises|length of"):
        read_motion(edited(name, lambda text: "\n".join(text.split("\n")[: -130 if name == "cwb.dat" else -9])))


@pytest.mark.parametrize(
    ("name", "old", "new", "sides"),
    [
        ("unam.011", "/0.01/0.01/0.01", "/0.02/0.02/0.02", "0.01 s and 0.02 s"),
        ("unam.011", "Gal (cm/s/s)", "g", "1200 gal for N00E, but the values reach 1200 g"),
        ("unam.011", "/N00E/N90E/V", "/V/N00E/N90E", "V/N00E/N90E, but its columns N00E/N90E/V"),
        ("cwb.dat", "(Hz): 100", "(Hz): 50", "0.02 s, but its times go by 0.01 s"),
        ("cwb.dat", "U(+); N(+)", "N(+); U(+)", "1200 gal for N, but the values reach 150"),
        ("afad.txt", "(E-W) 300", "(E-W) 30", "30 gal for E-W, but the values reach 300"),
        ("geonet.V2A", "at 0.010 sec", "at 0.020 sec", "0.01 s and 0.02 s"),
        ("geonet.V1A", "points    203", "points    210", "210 and 203"),
        ("renadic.v1", "G/10.", "G.", "1.224 g for NS, but the values reach 12.237 g"),
        ("renadic.v1", "100.000", " 90.000", "goes back, from 99.99 s to 90 s"),
        ("bhrc.V1", "=   2.030", "=   4.060", "0.01 s and 0.02"),
        ("cosmos.V1C", "units=g.  ", "units=cm/sec2", "as cm/s2, but its third integer as g"),
        ("itaca.DAT", "UNITS: cm/s^2", "UNITS: m/s^2", "1200 cm/s2 for NS, but the values reach 1200 m/s2"),
        ("itaca.DAT", "UNITS: cm/s^2", "UNITS: cm/s", "a velocity"),
        ("itaca_older.acc", "Accelaration time series in m/s/s", "Velocity time series in m/s", "not acceleration"),
        ("traces.tspair", "100 sps", "200 sps", "0.005 s, but its times go by 0.01 s"),
        ("traces.tspair", "NM/S**2", "Counts", "--sensitivity"),
    ],
)
def test_a_conflict_is_refused_with_both_its_sides(edited, name, old, new, sides):
    with pytest.raises(InputError, match=sides):
        read_motion(edited(name, lambda text: text.replace(old, new)))


def test_a_folder_of_networks_files_makes_pairs():
    files = [FOLDER / name for name, channels in PEAKS.items() if len(channels) == 3]
    peaks = [[component.motion.pga for component in pair] for pair in RecordSet(files=files).pairs]
    assert np.array(peaks) == pytest.approx(np.tile([12000, 3000], (len(files), 1)), abs=1)


@pytest.fixture
def traces(tmp_path):
    obspy = pytest.importorskip("obspy")

    def traces(form, *series, **stats):
        made = [obspy.Trace(values, {"delta": 0.01, "channel": "HNE", **stats}) for values in series]
        for number, trace in enumerate(made):
            trace.stats.starttime += 60 * number
        obspy.Stream(made).write(str(tmp_path / "trace"), format=form)
        return tmp_path / "trace"

    return traces


COUNTS, FLOATS = (4e5 * SHAPE).astype(np.int32), SHAPE.astype(np.float32)


@pytest.mark.parametrize("form", ["MSEED", "SAC", "SLIST", "TSPAIR"])
def test_traces_need_units_and_counts_a_sensitivity_too(traces, form):
    for path, options in (
        (lambda: traces(form, FLOATS), {"units": "m/s2"}),
        (lambda: traces(form, COUNTS), {"units": "m/s2", "sensitivity": 4e5}),
    ):
        with pytest.raises(InputError, match=f"--{[*options][-1]}"):
            read_motion(path(), **dict([*options.items()][:-1]))
        (motion,) = read_motion(path(), **options)
        assert motion.acceleration == pytest.approx(1000 * SHAPE, abs=0.01) and motion.dt == 0.01


def test_a_seismometers_trace_is_not_an_acceleration(traces):
    with pytest.raises(InputError, match="measures velocity"):
        read_motion(traces("MSEED", COUNTS, channel="HHE"), units="g", sensitivity=1e6)
    with pytest.raises(InputError, match="a velocity"):
        read_motion(traces("SAC", FLOATS, sac={"idep": 7}), units="g")


def test_the_pieces_of_a_broken_trace_stay_apart(traces):
    path = traces("MSEED", FLOATS, FLOATS)
    assert ["pieces" in motion.notes[0].text for motion in read_motion(path, units="g")] == [True, True]
    with pytest.raises(InputError, match="both of its horizontal channels are HNE"):
        _ = RecordSet(files=[path], units="g").records


def test_a_miniseed_file_cut_short_is_refused(traces):
    path = traces("MSEED", np.tile(FLOATS, 20))
    path.write_bytes(path.read_bytes()[:-1000])
    with pytest.raises(InputError, match="damaged"):
        read_motion(path, units="g")


def test_the_error_says_how_to_install_obspy(traces, monkeypatch):
    path = traces("SAC", FLOATS)
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match=r"pip install \"coldframe\[seismic\]\""):
        read_motion(path)
