"""A table of gross generation by year and technology, for the five-year alternative factors."""

import re
import unicodedata
from dataclasses import dataclass
from typing import BinaryIO

from pydantic import ValidationError

from api.formats.tables import NumberColumn, Row, Sheet, TableError, TableLimits, find_header, open_sheets, rows_below
from domain.energy.alternative_factors import MAX_ROWS, Generation
from domain.numbers import fixed
from domain.plain_words import plain_words

HEADER = "year,technology,fossil,generation (GWh),emission factor (tCO2/MWh)"
_NAMES = {
    "year": r"year",
    "technology": r"technology|source|fuel",
    "fossil": r"fossil",
    "generation": r"(gross )?generation",
    "emission_factor": r"(co2 )?(emission )?factor",
}
_QUANTITIES = ("generation", "emission_factor")


@dataclass(frozen=True)
class _Column:
    index: int
    unit: str


def _columns(headings: list[str]) -> dict[str, _Column]:
    columns: dict[str, _Column] = {}
    for index, heading in enumerate(headings):
        name, unit = re.split(r"[(\[]|$", unicodedata.normalize("NFKC", heading), maxsplit=1)
        for field, pattern in _NAMES.items():
            if re.fullmatch(pattern, " ".join(name.replace("_", " ").lower().split())):
                columns.setdefault(field, _Column(index, unit.strip(")] ")))
    return columns


def read_generation(source: bytes | BinaryIO, name: str) -> list[Generation]:
    """The table's rows. Raises `TableError`, which names the row and column."""
    sheets = open_sheets(source, name, TableLimits(max_rows=MAX_ROWS))
    found = find_header(sheets, lambda cells: len(_columns(cells)) == len(_NAMES))
    if found is None:
        raise TableError(name, f"there is no header like '{HEADER}'")
    sheet, header = found
    columns = _columns(header[1])
    # A title, a total or a remark has no year, or nothing else.
    rows = [row for row in rows_below(sheet, header) if not _is_remark(row[1], columns)]
    numbers = {field: NumberColumn(cells[columns[field].index] for _, cells in rows) for field in _QUANTITIES}
    for field in _QUANTITIES:
        if not columns[field].unit:
            raise sheet.error(f"the heading has no unit. Write it like '{HEADER}'", header[0], columns[field].index)
    # A factor in tonnes per MWh is never in the thousands.
    if columns["emission_factor"].unit.lower().startswith("t"):
        numbers["emission_factor"].fallback = (
            "," if any("," in r[1][columns["emission_factor"].index] for r in rows) else "."
        )
    return [_generation(sheet, row, len(header[1]), columns, numbers) for row in rows]


def _is_remark(cells: list[str], columns: dict[str, _Column]) -> bool:
    is_total = any(
        re.fullmatch(r"(?i)(grand )?total|sum", cells[columns[f].index].strip()) for f in ("year", "technology")
    )
    return is_total or sum(bool(cell.strip(" -")) for cell in cells) <= 1


def _generation(
    sheet: Sheet, row: Row, width: int, columns: dict[str, _Column], numbers: dict[str, NumberColumn]
) -> Generation:
    number, cells = row
    if sheet.separator == "," and "".join(cells[width:]).strip():
        raise sheet.error("the row has more cells than the header. Do its numbers hold commas?", number, width)
    values = {field: cells[column.index].strip() for field, column in columns.items()}
    values["year"] = values["year"].removesuffix(".0")
    if blank := next((field for field, text in values.items() if not text), None):
        raise sheet.error(f"the {blank.replace('_', ' ')} is missing", number, columns[blank].index)
    for field in _QUANTITIES:
        try:
            values[field] = f"{fixed(numbers[field].read(cells[columns[field].index]))} {columns[field].unit}"
        except ValueError as error:
            raise sheet.error(str(error), number, columns[field].index) from None
    try:
        return Generation.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
        raise sheet.error(plain_words(fault), number, columns[str(fault["loc"][0])].index) from None
