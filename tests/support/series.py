"""Series files for tests of the readers and of the calculation."""

import io
from datetime import datetime, timedelta

import xlsxwriter

ENERGY = "timestamp,energy (MWh)"
STACK = "timestamp,concentration (g/Nm3),flow (Nm3/h)"


def local(text):
    return datetime.fromisoformat(text)


def series(header, values, start="2026-01-01", minutes=60):
    """A CSV file with a row for each value. None leaves the row out."""
    stamps = (local(start) + timedelta(minutes=minutes * index) for index in range(len(values)))
    rows = [f"{stamp:%Y-%m-%d %H:%M},{value}" for stamp, value in zip(stamps, values, strict=True) if value is not None]
    return "\n".join([header, *rows, ""]).encode()


def workbook(**sheets):
    """An XLSX file. Text that starts with # becomes an error cell, and dates and times get their formats."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str) and cell.startswith("#"):
                        sheet.write_formula(row, column, "=1/0", None, cell)
                    elif cell is not None:
                        sheet.write(row, column, cell)
    return file.getvalue()
