"""What the readers and writers of CSV and XLSX share: rows of text, their limits and their errors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

Row = tuple[int, list[str]]
"""A row's number as a spreadsheet shows it, and its cells from column A on."""

# A spreadsheet keeps a date as the number of days since this one.
DAY_ZERO = date(1899, 12, 30)
MOST_CELL_CHARACTERS = 32_767


@dataclass(frozen=True)
class TableLimits:
    max_bytes: int = 100 * 1024 * 1024
    max_unzipped_bytes: int = 300 * 1024 * 1024
    max_rows: int = 1_100_000
    max_cells: int = 12_000_000


class SheetNumber(str):
    """A spreadsheet's numeric cell. Its decimal mark is the dot, whatever the text cells around it use."""

    __slots__ = ()


class ErrorCell(str):
    """A spreadsheet's cell that holds an error, such as `#DIV/0!`."""

    __slots__ = ()


def column_letter(index: int) -> str:
    """`A` for 0, `AA` for 26."""
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


class TableError(ValueError):
    """A table or cell that cannot be read. `code` is `too_large` or `unreadable`; `column` counts from 0."""

    def __init__(
        self, place: str, reason: str, code: str = "unreadable", row: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(place, reason, code, row, column)
        self.place, self.reason, self.code, self.row, self.column = place, reason, code, row, column

    def __str__(self) -> str:
        row = f", row {self.row}" if self.row else ""
        column = f", column {column_letter(self.column)}" if self.column is not None else ""
        stop = "" if self.reason.endswith((".", "?")) else "."
        return f"{self.place}{row}{column}: {self.reason}{stop}"


@dataclass(frozen=True)
class Sheet:
    """One sheet of a workbook, or a whole CSV file.

    Each call of `rows` streams it from the top, without its blank rows; finish with one stream before starting the
    next. Cells are not trimmed and rows may differ in length. A workbook's dates and times come in ISO 8601.
    """

    name: str
    place: str
    rows: Callable[[], Iterator[Row]]
    separator: str | None = None
    guessed_encoding: str | None = None

    def error(self, reason: str, row: int | None = None, column: int | None = None) -> TableError:
        return TableError(self.place, reason, row=row, column=column)
