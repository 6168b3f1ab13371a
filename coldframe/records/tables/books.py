"""Binary files that hold several tables: Excel's workbooks, and LabVIEW's TDMS with its groups."""

from coldframe.records.tables.columns import Sheet
from coldframe.records.tables.labview import TDMS, read_tdms
from coldframe.records.tables.text import ZIP


def is_book(content: bytes) -> bool:
    return content.startswith((ZIP, TDMS))


def read_book(content: bytes, sheet: str | int | None) -> dict[str, Sheet]:
    """The table that is asked for, by name or by number from 1, or else every one that has columns of numbers."""
    if content.startswith(TDMS):
        return read_tdms(content, sheet)
    from coldframe.records.tables.workbook import read_workbook

    return read_workbook(content, sheet)
