"""Excel workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from coldframe.errors import InputError
from coldframe.records.tables.cells import decimal_mark
from coldframe.records.tables.columns import Row, Sheet, chosen_sheet, in_blocks, read_columns
from coldframe.records.tables.text import MEGABYTE

LARGEST_UNPACKED = 600 * MEGABYTE
MOST_CELLS = 12_000_000  # a worksheet is held in memory whole, at some 70 bytes a cell

_DAMAGED = "this workbook is damaged or is not an .xlsx file. Save it again as .xlsx or as CSV."
_FILLED_COLUMN = re.compile(rb' r="([A-Z]+)\d+"[^<>/]{0,99}>')
_FILLED_ROW = re.compile(rb' r="[A-Z]+(\d{1,12})"[^<>/]{0,99}>')


def read_workbook(content: bytes, sheet: str | int | None) -> dict[str, Sheet]:
    """The sheet that is asked for, by name or by number from 1, or else every sheet that has columns of numbers."""
    with _as_input_error():
        _check_size(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [entry.name for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        sheets: dict[str, Sheet] = {}
        problems: list[str] = []
        for name in names if sheet is None else [chosen_sheet(names, str(sheet))]:
            try:
                sheets[name] = _read_sheet(book, name)
            except InputError as error:
                problems += error.at(f"sheet '{name}'").problems
    if not sheets:
        raise InputError(*problems[:10] or ["this workbook has no worksheets."])
    return sheets


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError):
        raise InputError(_DAMAGED) from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # how Rust fails; the class cannot be imported
            raise InputError(_DAMAGED) from None
        raise


def _check_size(content: bytes) -> None:
    """A small file can unpack to gigabytes, and one far cell makes a sheet of billions. Both are refused unread."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("this is a zip archive or a document, not an .xlsx workbook. Save it as .xlsx or as CSV.")
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(f"it unpacks to over the limit of {LARGEST_UNPACKED // MEGABYTE} MB. Save it as CSV.")
        for entry in archive.infolist():
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(_DAMAGED)
            if "sheet" in entry.filename and _extent(archive, entry) > MOST_CELLS:
                raise InputError(
                    f"a sheet spans over the limit of {MOST_CELLS:,} cells. Delete stray cells far from the values, "
                    "or save the sheet as CSV."
                )


def _extent(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> int:
    """The cells from A1 to the last row and column that hold something."""
    rows, letters, tail = 0, {b"A"}, b""
    with archive.open(entry) as part:
        while block := part.read(4 * MEGABYTE):
            letters.update(_FILLED_COLUMN.findall(tail + block))
            rows = max([rows, *map(int, set(_FILLED_ROW.findall(tail + block)))])
            tail = block[-300:]
    widest = max(letters, key=lambda name: (len(name), name))[:8]
    return rows * sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(widest)))


def _read_sheet(book: CalamineWorkbook, name: str) -> Sheet:
    sheet = book.get_sheet_by_name(name)
    if sheet.start is None:
        raise InputError("it is empty.")
    margin = [""] * sheet.start[1]  # empty columns on the left still count, so that column 3 is C
    blocks = in_blocks(margin + row for row in sheet.iter_rows())
    head: list[Row] = list(next(blocks, [[]]))
    return read_columns(chain([head], map(list, blocks)), decimal_mark(chain.from_iterable(head[-200:])))
