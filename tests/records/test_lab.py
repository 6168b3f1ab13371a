import json
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given, strategies as st

from coldframe.errors import InputError
from coldframe.records.lab.reader import read_test
from coldframe.records.tables.text import read_text

T = np.arange(3300) / 100  # long enough for a block between the first and the last
U = (np.sin(T) * T).round(4)
F = (900 * np.tanh(U / 9 + 0.4 * np.cos(T))).round(2)


def table(heading, *columns, separator=","):
    return heading + "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("lab") / "test.csv"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_test(path, **options)

    return read


def is_the_test(record):
    return np.array_equal(record.displacement, U) and np.array_equal(record.force, F)


@given(
    separator=st.sampled_from([",", ";", "\t", "   "]),
    comma=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", 'Wall 3, 7/16" OSB\nRate: 5\n\n']),
    order=st.permutations(range(3)),
    heading=st.sampled_from([["Temps (s)", "Déplacement [mm]", "CHARGE (KN)"], ["t_s", "slip_mm", "load_kN"]]),
)
def test_any_way_of_saving_reads_like_the_clean_file(read, separator, comma, encoding, end, title, order, heading):
    body = table("", *((T, U, F)[i] for i in order), separator=separator)
    body = body.replace(".", ",") if comma and separator != "," else body
    text = title + separator.join(heading[i] for i in order) + "\n" + body
    record = read(text.replace("\n", end).encode(encoding))
    assert is_the_test(record) and record.units == ("mm", "kN")


@given(st.binary(max_size=200) | st.text('0123456789.,;-e \t\n"{}[]:uF#', max_size=200))
def test_anything_is_read_or_refused(read, content):
    with suppress(InputError):
        record = read(content)
        assert np.isfinite(record.displacement + record.force).all()


@pytest.mark.parametrize("columns", [(U, F), (F, U), (T, F, U)])
def test_loops_tell_unnamed_columns_apart(read, columns):
    record = read(table("", *columns), units="lbs,in")
    assert is_the_test(record) and record.units == ("in", "lbf")
    assert any("absorbs energy" in note.text for note in record.notes)


def test_a_reversed_load_cell_is_not_taken_for_exchanged_columns(read):
    assert np.array_equal(read(table("", U, -F)).displacement, U)


def test_gaps_and_summary_rows_are_dropped_and_reported(read):
    record = read(table("t,Rotation,Moment\ns,rad,kip-ft\n", T, U, F) + "\n34,NaN,1\nMax,33,900\n")
    assert is_the_test(record) and record.rotational and record.units == ("rad", "kip*ft")
    assert sum("line 3304" in note.text or "line 3305" in note.text for note in record.notes) == 2


def test_two_candidates_are_listed_and_an_option_chooses(read):
    text = table("Stroke (mm),Slip (mm),Load (N)\n", 2 * U, U, F)
    with pytest.raises(InputError, match=r"--displacement.*Stroke.*Slip"):
        read(text)
    assert is_the_test(read(text, displacement="slip")) and is_the_test(read(text, displacement=2))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("Force\n", F), "only one column"),
        (table("", U, 0 * F), "force is constant"),
        (table("", T, F), "not clear which columns"),
        ("u,F\n", "no rows"),
        ("u;F\n" + "1;1,234\n" * 5, "decimal mark"),
        (b"%PDF-1.7", "a PDF"),
        (b"PK\x03\x04abc", "damaged"),
        ('{"test": {"force": [1, 2], "displacement": [1]}}', "differ in length"),
        ("1," * 2000, "past the limit"),
    ],
    ids=range(9),
)
def test_bad_input_names_its_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_given_units_must_agree_with_the_file(read):
    with pytest.raises(InputError, match="is in mm, but --units says in"):
        read(table("u (mm),F (N)\n", U, F), units="in,N")


def test_the_database_layout(read):
    test = {"loading": "cyclic", "force": F.tolist(), "displacement": U.tolist()}
    record = read(json.dumps({"source": [{"units": ["inches", "lbf"]}], "test": test}))
    assert is_the_test(record) and record.units == ("in", "lbf") and record.specimen["loading"] == "cyclic"


def test_workbook_sheets_are_chosen_and_a_far_cell_is_refused(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "test.xlsx"
    for name, scale in (("A", 2), ("B", 1)):
        sheet = book.create_sheet(name)
        for row in [(), (None, "u (mm)", "F (N)"), *((None, u, scale * f) for u, f in zip(U, F, strict=True))]:
            sheet.append(row)
    book.save(path)
    with pytest.raises(InputError, match=r"--sheet.*'A'.*'B'"):
        read_test(path)
    assert is_the_test(read_test(path, sheet="b", force=3))
    book["A"]["XFD1000000"] = 1
    book.save(path)
    with pytest.raises(InputError, match="spans over the limit"):
        read_test(path)


def test_text_past_its_limit_is_refused(tmp_path):
    (tmp_path / "big").write_text("x" * 11)
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(tmp_path / "big", limit=10)


def test_public_lab_files(data):
    folder = data / "lab_files"
    timber = read_test(folder / "hysteresis_pkg/SPC1.csv")
    assert timber.units == ("mm", "kN") and (timber.displacement[-1], timber.force[-1]) == (3.8, 4.44)
    assert read_test(folder / "rs3_wall/Transition.xlsx").force.max() == pytest.approx(54.27, abs=0.01)
    for path in (folder / "rc_walls_digitised").iterdir():
        assert np.array_equal(read_test(path).force, np.loadtxt(path)[:, 1])
