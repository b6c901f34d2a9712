"""A new version of a legal table, from CSV or XLSX."""

import re
from dataclasses import dataclass

from api.formats.tables import NumberColumn, TableError, TableLimits, find_header, open_sheets, rows_below
from domain.reference.layouts import Cell, Number
from domain.reference.validation import layout_of

# Ten times the largest table, so that a wrong file is refused before it fills the memory.
LIMITS = TableLimits(max_bytes=20 * 1024 * 1024, max_unzipped_bytes=100 * 1024 * 1024, max_rows=150_000)
_HAS_THOUSANDS = 1000


@dataclass(frozen=True)
class TableFile:
    """`numbers` are those of the rows in the file."""

    rows: list[dict[str, str]]
    numbers: list[int]


def read_table(table: str, content: bytes, name: str) -> TableFile:
    """The rows under a header that names the table's columns, in any order. Other columns are left out."""
    columns = layout_of(table).columns
    found = find_header(open_sheets(content, name, LIMITS), lambda cells: set(columns) <= set(map(_column_name, cells)))
    if found is None:
        raise TableError(name, f"no row names the columns of {table}, which are: {', '.join(columns)}")
    sheet, header = found
    headings = [_column_name(cell) for cell in header[1]]
    if twice := [column for column in columns if headings.count(column) > 1]:
        raise sheet.error(f"two columns are named {twice[0]}", header[0])
    rows, numbers = [], []
    for number, cells in rows_below(sheet, header):
        if any(cell.strip() for cell in cells[len(headings) :]):
            raise sheet.error("it has more cells than the header. Put a figure with a decimal comma in quotes", number)
        rows.append({column: _plain(cells[headings.index(column)], check) for column, check in columns.items()})
        numbers.append(number)
    return TableFile(rows, numbers)


def _column_name(cell: str) -> str:
    return re.sub(r"\W+", "_", cell.strip().lower())


def _plain(cell: str, check: Cell) -> str:
    """A figure with a dot. What cannot be read stays as it is, for the table's own checks to name."""
    if not isinstance(check, Number) or check.at_most > _HAS_THOUSANDS:
        # Codes and years that went through a spreadsheet as numbers.
        return re.sub(r"^(\d{4,})\.0$", r"\1", cell.strip())
    # In a column whose figures never reach a thousand, 1,148 can only be a decimal.
    try:
        return format(NumberColumn(fallback="," if "," in cell else ".").read(cell), "f")
    except ValueError:
        return str(cell)
