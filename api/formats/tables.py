"""Tables in CSV, in XLSX or pasted, as people save them: one way in for every reader of rows."""

import io
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import BinaryIO

from api.formats.csv_rows import csv_sheet
from api.formats.dates import DateColumn, DateError
from api.formats.encodings import foreign_kind
from api.formats.number_columns import NumberColumn
from api.formats.rows import ErrorCell, Row, Sheet, SheetNumber, TableError, TableLimits, column_letter
from api.formats.xlsx_rows import xlsx_sheets

__all__ = [
    "DateColumn",
    "DateError",
    "ErrorCell",
    "NumberColumn",
    "Row",
    "Sheet",
    "SheetNumber",
    "TableError",
    "TableLimits",
    "column_letter",
    "find_header",
    "open_sheets",
    "pasted_sheet",
    "rows_below",
]

TITLE_ROWS = 50
"""How many filled rows may stand above a header."""


def open_sheets(
    source: bytes | BinaryIO, name: str, limits: TableLimits | None = None, encoding: str | None = None
) -> list[Sheet]:
    """The sheets of a workbook, or the one sheet of a CSV file. The content decides which, not the name.

    A file must be seekable and stay open while rows are read. `encoding` is for text without a byte order mark.
    """
    limits = limits or TableLimits()
    file = io.BytesIO(source) if isinstance(source, bytes) else source
    size = file.seek(0, io.SEEK_END)
    if size > limits.max_bytes:
        raise TableError(name, f"it is larger than the limit of {limits.max_bytes:,} bytes", "too_large")
    if size == 0:
        raise TableError(name, "the file is empty")
    file.seek(0)
    head = file.read(512)
    if head.startswith(b"PK\x03\x04"):
        return xlsx_sheets(file, name, limits)
    if kind := foreign_kind(head):
        raise TableError(name, f"this is {kind}, not a table. Save the table as XLSX or CSV")
    return [csv_sheet(file, name, limits, encoding)]


def pasted_sheet(text: str, name: str = "pasted rows", limits: TableLimits | None = None) -> Sheet:
    """Rows copied from a spreadsheet or typed with any usual separator."""
    return csv_sheet(io.BytesIO(text.encode("utf-8", "replace")), name, limits or TableLimits(), "utf-8")


def find_header(sheets: Iterable[Sheet], is_header: Callable[[list[str]], bool]) -> tuple[Sheet, Row] | None:
    """The first row that `is_header` accepts, below any titles and on whichever sheet."""
    for sheet in sheets:
        for row in islice(sheet.rows(), TITLE_ROWS + 1):
            if is_header(row[1]):
                return sheet, row
    return None


def rows_below(sheet: Sheet, header: Row) -> Iterator[Row]:
    """The rows under a header, at least as wide as it, without the repeats of it that joined files have."""
    header_number, headings = header
    width = len(headings)
    for number, cells in sheet.rows():
        if number > header_number and cells != headings:
            yield number, cells if len(cells) >= width else cells + [""] * (width - len(cells))
