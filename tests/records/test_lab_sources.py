"""Tests that come from memory, or from two files."""

from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest

from coldframe.errors import InputError
from coldframe.records.lab import LabRecord, read_test

CASES = Path(__file__).parents[1] / "cases" / "files"
T = np.arange(300) / 10
U = np.sin(T) * T
F = 900 * np.tanh(U / 9 + 0.4 * np.cos(T))
UNITS = pint.UnitRegistry()


@pytest.mark.parametrize(
    "make",
    [
        lambda: LabRecord.from_frame(pd.DataFrame({"t": T, "Load (kN)": F, "note": "ok", "slip_mm": U})),
        lambda: LabRecord.from_frame(pd.DataFrame({("Load", "kN"): F, ("Slip", "mm"): U})),
        lambda: LabRecord.from_frame(pd.DataFrame({"F [kN]": F, "u [mm]": U}).set_index("u [mm]")),
        lambda: LabRecord.from_frame(pd.DataFrame({"F [kN]": F, "u [mm]": U}).astype(str)),
        lambda: LabRecord.from_frame(pd.DataFrame(np.column_stack([F, U])), units="mm,kN"),
        lambda: LabRecord.from_frame({"a": U, "b": F, "c": 2 * F}, displacement="a", force=2, units=("mm", "kN")),
        lambda: LabRecord.from_arrays(list(U), F[:, None], units="mm,kN"),
        lambda: LabRecord.from_arrays(U * UNITS.mm, F * UNITS.kN),
        lambda: LabRecord.from_arrays(pd.Series(U, name="u (mm)"), pd.Series(F, name="F (kN)", dtype="Float64")),
    ],
)
def test_a_record_is_made_from_a_frame_or_arrays(make):
    record = make()
    assert np.array_equal(record.displacement, U) and np.array_equal(record.force, F) and record.units == ("mm", "kN")


@pytest.mark.parametrize(
    ("arrays", "units", "cause"),
    [
        ((U, F[1:]), "mm,kN", "differ in length"),
        ((U * UNITS.inch, F), "mm,kN", "is in in, but"),
        ((np.ones((5, 2)), F), "mm,kN", "one series"),
        (([], []), "mm,kN", "only 0 rows"),
        ((F * UNITS.kN, U * UNITS.mm), None, "displacement first"),
    ],
)
def test_bad_arrays_are_refused(arrays, units, cause):
    with pytest.raises(InputError, match=cause):
        LabRecord.from_arrays(*arrays, units=units)


def test_two_recorder_files_are_one_test():
    record = read_test(CASES / "recorder_disp.out", force_file=CASES / "recorder_reaction.out", units="mm,kN")
    peak = record.force.argmax()
    assert (len(record.force), record.force[peak], record.displacement[peak]) == pytest.approx((120, 2.6, 7))


@pytest.fixture
def pair(tmp_path):
    def pair(moved, loaded, **options):
        np.savetxt(tmp_path / "u.out", np.column_stack(moved))
        np.savetxt(tmp_path / "r.out", np.column_stack(loaded))
        return read_test(tmp_path / "u.out", force_file=tmp_path / "r.out", **options)

    return pair


@pytest.mark.parametrize(
    ("moved", "loaded", "options"),
    [
        ([U], [-F], {}),
        ([T, U], [T, F], {}),
        ([T, U, 0 * U], [T, -F, 0 * F], {}),
        ([T, U], [-F], {}),
        ([T, U], [T, -F / 4, -3 * F / 4], {"force": "2+3"}),
    ],
)
def test_recorders_with_or_without_time(pair, moved, loaded, options):
    record = pair(moved, loaded, **options)
    assert record.displacement == pytest.approx(U) and record.force == pytest.approx(F)


@pytest.mark.parametrize(
    ("loaded", "cause"),
    [
        ([T[1:], F[1:]], "300 rows, but the force file has 299"),
        ([2 * T, F], "not the times of one analysis"),
        ([T, F, F / 2], r"--force 2\+3"),
        ([T, U], "the same values"),
    ],
)
def test_recorders_that_do_not_match_are_refused(pair, loaded, cause):
    with pytest.raises(InputError, match=cause):
        pair([T, U], loaded)
