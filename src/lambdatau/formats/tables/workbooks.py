"""The cells of a workbook's sheets."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.files import MEGABYTE
from lambdatau.formats.tables.workbook_details import SheetDetails, details_of

MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # the first bytes of a zip file, and of an .xls file
_LARGEST_UNPACKED, _MOST_CELLS = 1000 * MEGABYTE, 50_000_000
_DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}  # of the two calendars
_FILLED = rb"""\sr=["']([A-Za-z]+)(\d{1,12})\d*["'][^<>]*(?<!/)>"""


class Number(str):
    """A workbook's number, whose decimal sign is beyond doubt."""


def read_workbook(path: str, data: bytes) -> dict[str, Sequence[Sequence[object]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    damage = (
        *(CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError),
        *(ValueError, LookupError, OverflowError, RuntimeError, SyntaxError),
    )
    try:
        if data.startswith(MARKS[0]):
            _check_size(path, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        details = details_of(data)
        return {
            name: _cells(book.get_sheet_by_name(name), details[name]) for name in book.sheet_names
        }
    except BaseException as error:
        panic = type(error).__name__ == "PanicException"  # Rust's, which cannot be imported
        if not panic and not isinstance(error, damage):
            raise
        message = f"this is not a workbook that can be read: {error}"
        remedy = "Save it again, without a password."
        raise InputError(Problem(message, remedy, Place(path))) from None


def _cells(sheet: Any, details: SheetDetails) -> list[list[object]]:
    """With the text of each error in its cell, and each merged cell filling its range."""
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)
    height = max([len(rows), *(row + 1 for row, _ in details.errors)])
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in details.errors)])
    if height * width > _MOST_CELLS:
        raise ValueError(f"a sheet has more than {_MOST_CELLS:,} cells")
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), text in details.errors.items():
        rows[row][column] = text
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or details.merged:
        if top < height and left < width:
            across = min(right + 1, width) - left
            for cells in rows[top : bottom + 1]:
                cells[left : left + across] = [rows[top][left]] * across
    return rows


def _check_size(path: str, data: bytes) -> None:
    """A sheet is held as a full rectangle, so one far cell would take all the memory there is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(each.file_size for each in archive.infolist()) > _LARGEST_UNPACKED:
            message = f"unpacked, this is larger than {_LARGEST_UNPACKED // MEGABYTE:,} MB"
            raise InputError(Problem(message, "Save its tables as CSV.", Place(path)))
        for name in (each for each in archive.namelist() if "worksheets/" in each):
            column, row = b"", 0
            for cell in re.finditer(_FILLED, archive.read(name)):
                if len(cell[1]) >= len(column):
                    column = max(column.rjust(len(cell[1])), cell[1].upper())
                row = max(row, int(cell[2]))
            width = sum(26**i * (letter - 64) for i, letter in enumerate(column[:-9:-1]))
            if width * row > _MOST_CELLS:
                message = (
                    f"a sheet reaches to column {column[:8].decode()} and row {row:,}, "
                    f"which is more than {_MOST_CELLS:,} cells"
                )
                remedy = "Clear the stray cells, or save the table as CSV."
                raise InputError(Problem(message, remedy, Place(path)))


@lru_cache(4096, typed=True)
def as_text(cell: object) -> str:
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return Number(int(cell) if float(cell).is_integer() and abs(cell) < 1e15 else cell)
    if isinstance(cell, date) and cell.year in _DAY_ZERO and cell.month == 1:
        # 24:00 or more in a clock's format arrives as one of the calendar's first days.
        whole = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        cell = whole - _DAY_ZERO[cell.year]
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)
