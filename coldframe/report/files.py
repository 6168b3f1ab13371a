"""Tables as CSV files, and names for them."""

import csv
import io
import math
import re
from typing import Any

import numpy as np

from coldframe.results import Table, as_text
from coldframe.units import Units

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)  # names that Windows reserves


def safe_name(text: str) -> str:
    """Text as part of a file name on any system: letters, digits, `_` and `-`."""
    name = re.sub(r"[^\w-]+", "_", text).strip("_-").encode()[:90].decode(errors="ignore") or "unnamed"
    return f"{name}_" if _DEVICES.fullmatch(name) else name


def as_csv(table: Table, units: Units) -> str:
    """With the units in the headings."""
    columns = table.displayed(units)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_cell(name, units) for name in columns)
    writer.writerows(zip(*(_cells(column, units) for column in columns.values()), strict=True))
    return for_spreadsheets(text.getvalue())


def for_spreadsheets(text: str) -> str:
    """With a byte-order mark where a spreadsheet needs one to read it."""
    return text if text.isascii() else "\ufeff" + text


def _cells(column: Any, units: Units) -> list[str]:
    if isinstance(column, np.ndarray) and column.dtype == float and np.isfinite(column).all():  # as long curves are
        return list(map("{:.8g}".format, column.tolist()))
    return [_cell(cell, units) for cell in column]


def _cell(value: Any, units: Units) -> str:
    if value is None or isinstance(value, float):
        return "" if value is None or math.isnan(value) else f"{value:.8g}"
    text = as_text(value, units)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"-\d+", text)
    return f"'{text}" if is_formula else text
