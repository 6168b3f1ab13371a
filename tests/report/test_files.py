import csv
import io

import pytest

from coldframe.report.files import as_csv, safe_name
from coldframe.results import Table
from coldframe.units import LENGTH


def test_csv_text_is_never_a_formula_and_numbers_stay_numbers():
    table = Table({"=name": ["=1+1", "@SUM(A1)", "-2+3", "wall"], "u": ([-25.4, 0, 50.8, float("nan")], LENGTH)})
    rows = list(csv.reader(io.StringIO(as_csv(table, "us"))))
    assert rows == [["'=name", "u (in)"], ["'=1+1", "-1"], ["'@SUM(A1)", "0"], ["'-2+3", "2"], ["wall", ""]]


@pytest.mark.parametrize(("text", "name"), [("../../up", "up"), ("a b/c", "a_b_c"), ("CON", "CON_"), ("..", "unnamed")])
def test_names_cannot_leave_the_folder(text, name):
    assert safe_name(text) == name
