from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.signal import lsim

from coldframe.errors import InputError
from coldframe.records.motion.motion import GroundMotion, Motion, read_motion
from coldframe.records.sets import RecordSet
from coldframe.units import GRAVITY

T = np.arange(400) * 0.01
A = (0.3 * np.sin(9 * T) * np.sin(np.pi * T / 4)).round(5)  # g


def wrapped(values, form, each=5):
    return "".join(format(value, form) + "\n" * (i % each == each - 1) for i, value in enumerate(values))


def peer(values=A, line="NPTS= 400, DT= .0100 SEC"):
    return f"PEER\nQuake, 090\nACCELERATION TIME SERIES IN UNITS OF G\n{line}\n" + wrapped(values, "15.7E")


GAL = A * GRAVITY / 10
SMC_HEADER = wrapped([90] * 15 + [0, 400] + [0] * 31, "10d", 8) + wrapped([1.7e38, 100] + [1.7e38] * 48, "15.7E")
FILES = {
    "peer": peer(),
    "first nga": peer(line="400 0.01 NPTS, DT"),
    "csmip": "Corrected accelerogram\n400 points of accel data equally spaced at .010 sec, in cm/sec2. (8f10.6)\n"
    + "".join(f"{value:10.6f}"[:10] + "\n" * (i % 8 == 7) for i, value in enumerate(GAL)),
    "cosmos": "Corrected acceleration (Format v01.20 with 13 text lines)\n\n"
    + f"60 Integer-header values follow on 12 lines\n{wrapped([-999] * 60, '8d')}"
    + f"65 Real-header values follow on 13 lines\n{wrapped([-999] * 61 + [10] + [-999] * 3, '13.6f')}"
    + f"400 acceleration pts, approx 4 secs, units=cm/sec2(04),Format=(5E15.6)\n{wrapped(GAL, '15.6E')}",
    "esm": "SAMPLING_INTERVAL_S: 0.01\nNDATA: 400\nUNITS: cm/s^2\n" + wrapped(GAL, "f", 1),
    "smc": "2 CORRECTED ACCELEROGRAM\n" + "*\n" * 10 + SMC_HEADER + wrapped(GAL, "15.6E"),
    "columns": "Time (ms);Acc (g)\n" + "".join(f"{10 * i};{a:.5f}\n".replace(".", ",") for i, a in enumerate(A)),
    "wrapped": "dt = 0.01 s, units: g\n" + wrapped(A, "10.5f"),
    "k-net": "Sampling Freq(Hz) 100Hz\nDuration Time(s) 4\nScale Factor 1(gal)/1000\nMemo.\n"
    + wrapped(1000 * GAL + 2500, "9.0f", 8),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("motion") / "record"

    def read(text, **options):
        path.write_text(text, "utf-8")
        return read_motion(path, **options)

    return read


@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_motion(read, kind):
    (motion,) = read(FILES[kind])
    assert motion.dt == pytest.approx(0.01)
    assert motion.acceleration / GRAVITY == pytest.approx(A - A.mean() * (kind == "k-net"), abs=1e-6)


@pytest.mark.parametrize("kind", FILES)
@given(at=st.integers(0, 300) | st.integers(0, 3000), cut=st.integers(0, 40), junk=st.text("019.-e,\n x", max_size=6))
def test_a_damaged_file_is_read_or_refused(read, kind, at, cut, junk):
    with suppress(InputError):
        assert all(np.isfinite(m.acceleration).all() for m in read(FILES[kind][:at] + junk + FILES[kind][at + cut :]))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (peer(A[:-5]), {}, "promises 400 points, but it holds 395"),
        (peer().replace("ACCELERATION", "VELOCITY"), {}, "not acceleration"),
        (peer(), {"units": "m/s2"}, "is in g, but m/s2"),
        (peer(), {"dt": 0.02}, "0.01 s, but 0.02 s"),
        (wrapped(A, "f", 1), {}, r"(?s)--units.*--dt"),
        (FILES["columns"].replace("\n500;", "\n505;"), {}, "not evenly spaced"),
    ],
    ids=range(6),
)
def test_bad_input_names_its_cause(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize("period", [0.1, 0.7, 3.0])
def test_the_spectrum_agrees_with_scipy(period):
    omega, fine = 2 * np.pi / period, np.arange(0, 7, 0.001)
    response = lsim(([omega**2], [1, 0.1 * omega, omega**2]), np.interp(fine, T, A, right=0), fine)[1]
    assert Motion(name="a", dt=0.01, acceleration=A).spectrum(period) == pytest.approx(abs(response).max(), rel=2e-3)


def test_a_folder_is_paired_normalised_and_fingerprinted(tmp_path):
    for name, scale in {"a000": 1, "a090": 4, "a-UP": 1, "b_EW": 1, "b_NS": 1, "c-E": 4, "c-N": 4}.items():
        (tmp_path / f"{name}.AT2").write_text(peer(scale * A))
    records = RecordSet.model_validate(str(tmp_path))
    assert [first.factor for first, _ in records.pairs] == pytest.approx([1, 2, 0.5])
    assert records.median_spectrum(0) == pytest.approx(2 * abs(A).max() * GRAVITY)
    before = records.fingerprint()
    (tmp_path / "a000.AT2").write_text(peer(2 * A))
    assert records.fingerprint() != before


def test_public_files_reach_the_peaks_in_their_headers(data):
    peaks = {"csmip/CE58667.V2": 27.114, "csmip/ce36456p*": 267.957, "cosmos/*": 6.852, "esm/*": 0.227973}
    for pattern, peak in (peaks | {"knet/*": 36.185, "smc/*": 104.4078}).items():
        motion = GroundMotion(file=next((data / "motions").glob(pattern)), channel=1).load()
        assert motion.pga / 10 == pytest.approx(peak, rel=1e-4)
