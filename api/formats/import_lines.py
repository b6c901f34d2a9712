"""Customs lines from CSV or XLSX. A file with a cell that cannot be read gives no lines, only every fault."""

import re
import sys
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import BinaryIO, TypeVar

from api.formats.dates import Order, readings_of
from api.formats.import_columns import MWH, TONNES, Column, find_columns, is_header, notes_on_columns
from api.formats.origins import parse_origin
from api.formats.tables import (
    DateColumn,
    ErrorCell,
    NumberColumn,
    Row,
    Sheet,
    SheetNumber,
    TableError,
    TableLimits,
    find_header,
    open_sheets,
    rows_below,
)
from domain.imports.lines import ImportLine, importer_of, line_faults
from domain.numbers import DecimalMark, quoted
from domain.reference import Good, Reference, UnknownGood
from domain.reference.cn_codes import parse_cn_code
from domain.reference.countries import fold

T = TypeVar("T")
MOST_FAULTS = 200
LONGEST_TEXT = 200
_NEEDED = {"date": "Date", "cn_code": "CN code", "origin": "Origin"}
_TOTAL = re.compile(
    r"\b((sub)?(totals?|totale|totaal|totaux)|eindtotaal|sum|suma|somme|\w*summe|gesamt\w*|ergebnis|razem|ogółem)\b",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_][^\d]*|%)")
_NPK = re.compile(r"(\d{1,2})[-:]\d{1,2}[-:]\d{1,2}")
# Invisible, but part of the spelling in Persian and Indian scripts.
_JOINERS = "\u200c\u200d"
_NOTHING = {"", "-", "–", "n/a", "n.a.", "unknown"}
_CONTENT_COLUMNS = {"t clinker": ("clinker", "composition"), "kg N": ("nitrogen", "composition")}


@dataclass(frozen=True)
class ReadingOptions:
    """What a file may leave open. Lines without an importer are the declarant's own."""

    importer: str | None = None
    mass_unit: str | None = None
    date_order: Order | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None


@dataclass
class LinesRead:
    lines: list[ImportLine] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[TableError] = field(default_factory=list)
    fault_count: int = 0


def read_import_lines(
    source: bytes | BinaryIO,
    name: str,
    reference: Reference,
    options: ReadingOptions,
    limits: TableLimits | None = None,
) -> LinesRead:
    """The lines of every sheet that has a header. Raises `TableError` where the file as a whole cannot be read."""
    read, limits = LinesRead(), limits or TableLimits()
    sheets = open_sheets(source, name, limits, options.encoding)
    for sheet in sheets:
        if found := find_header([sheet], is_header):
            _SheetReader(sheet, found[1], reference, options, read).read(named=sheet.separator is None)
        elif next(iter(sheet.rows()), None):
            read.notes.append(f"Sheet {quoted(sheet.name)} has no header of import lines and was not read.")
        if len(read.lines) > limits.max_rows:
            raise TableError(name, f"it has more than the limit of {limits.max_rows:,} lines", "too_large")
    if not read.lines and not read.faults:
        raise TableError(
            name, "no import lines were found under a header such as: Date, CN code, Net mass (kg), Origin"
        )
    if read.faults:
        read.lines.clear()
    return read


class _SheetReader:
    """Reads a sheet twice: first to see how each column writes its dates and numbers."""

    def __init__(self, sheet: Sheet, header: Row, reference: Reference, options: ReadingOptions, read: LinesRead):
        self.sheet, self.header, self.reference, self.options, self.result = sheet, header, reference, options, read
        self.columns = find_columns(header[1])
        lacking = [label for role, label in _NEEDED.items() if role not in self.columns]
        if "mass" not in self.columns and "energy" not in self.columns:
            lacking.append("Net mass (kg) or MWh")
        if lacking:
            raise sheet.error(f"the header has no column for: {', '.join(lacking)}", header[0])
        self._good = lru_cache(4096)(self._find_good)
        self._origin = lru_cache(1024)(parse_origin)
        self._text = lru_cache(4096)(_text)
        self._readings = lru_cache(4096)(readings_of)
        self.headings = {row["cn_code"][:4] for row in reference.all_rows("cn_codes")}
        self._survey()
        self._mass_so_far = Decimal(0)
        read.notes += (f"{sheet.place}: {note}" for note in notes_on_columns(header[1], self.columns))

    def _survey(self) -> None:
        roles = ("mass", "energy", "clinker", "nitrogen", "composition")
        indexes = {column.index for role in roles for column in self.columns.get(role, ())}
        self.numbers = {index: NumberColumn(fallback=self.options.decimal_mark) for index in indexes}
        waiting: dict[int, list[str]] = {index: [] for index in indexes}
        dates, self.names_importers = set(), False
        for count, (_, cells) in enumerate(rows_below(self.sheet, self.header), 1):
            dates.add(cells[self.columns["date"][0].index])
            self.names_importers = self.names_importers or bool(self._cell("importer", cells)[1])
            for index, texts in waiting.items():
                texts.append(_split(cells[index])[0])
                if count % 5000 == 0:
                    self.numbers[index].observe(texts)
                    texts.clear()
        for index, texts in waiting.items():
            self.numbers[index].observe(texts)
        self._day = lru_cache(4096)(DateColumn(dates, self.options.date_order).read)

    def read(self, named: bool) -> None:
        result, has_names = self.result, False
        for number, cells in rows_below(self.sheet, self.header):
            if kind := self._other_than_a_line(cells):
                if len(result.notes) < MOST_FAULTS:
                    result.notes.append(f"{self.sheet.place}, row {number} is {kind} and was not read as a line.")
            elif line := self._line(number, cells):
                self._mass_so_far += 0 if line.is_electricity else line.quantity or 0
                line.sheet, line.position = self.sheet.name if named else None, len(result.lines)
                has_names = has_names or not f"{line.supplier}{line.importer}".isascii()
                result.lines.append(line)
        if self.sheet.guessed_encoding and has_names and not self.options.encoding:
            guess = self.sheet.guessed_encoding
            result.notes.append(f"The file was read as {guess}. If names look wrong, save it as UTF-8 or XLSX.")

    def _other_than_a_line(self, cells: list[str]) -> str | None:
        """A row that has a code, or a date and an origin, is a line, even where its supplier is called Total."""
        day, code = self._cell("date", cells)[1], self._cell("cn_code", cells)[1]
        is_dated = bool(self._readings(day))
        has_code = any(map(str.isdigit, code)) and not _TOTAL.search(code)
        if is_dated and (has_code or self._cell("origin", cells)[1]):
            return None
        filled = [cell for cell in cells if cell.strip()]
        labelled = any(map(_TOTAL.search, [day, code] if has_code else filled))
        if labelled or (not (day or code) and self._is_the_sum(cells)):
            return "a total"
        is_remark = (
            len(filled) == 1 and cells[0].strip() and len(filled[0].split()) > 1 and re.search(r"[^\W\d]{3}", filled[0])
        )
        return "a remark" if is_remark and not is_dated else None

    def _is_the_sum(self, cells: list[str]) -> bool:
        try:
            return self._quantity(*self._cell("mass", cells), cells, False) == self._mass_so_far
        except ValueError:
            return False

    def _line(self, number: int, cells: list[str]) -> ImportLine | None:
        before = self.result.fault_count

        def take(role: str, parse: Callable[[str], T], needed: str | None = None) -> T | None:
            column, text = self._cell(role, cells)
            try:
                if isinstance(text, ErrorCell):
                    raise ValueError(f"the cell holds the error {text}")
                if needed and not text:
                    raise ValueError(f"{needed} is missing")
                return parse(text) if text else None
            except ValueError as error:
                self._fault(str(error), number, column)
                return None

        if self.sheet.separator and any(cell.strip() for cell in cells[len(self.header[1]) :]):
            self._fault(
                "it has more cells than the header. Put a cell that holds the separator in quotes", number, None
            )
            return None
        day: date | None = take("date", self._day, "the date")
        code, good = take("cn_code", self._good, "the CN code") or (None, None)
        unnamed = "the importer" if self.names_importers and not self.options.importer else None
        importer = take("importer", self._text, unnamed) or self.options.importer or ""
        line = ImportLine(day or date.max, importer_of(importer), code or "", None, None, row=number)
        line.supplier, line.reference = take("supplier", self._text), take("reference", _text)
        if good:
            line.origin = take("origin", self._origin, "the country of origin")
            line.production_year = take("production_year", _year)
            self._measures(line, good, cells)
        elif code:
            self._keep_what_can_be_read(line, cells)
        return line if self.result.fault_count == before else None

    def _measures(self, line: ImportLine, good: Good, cells: list[str]) -> None:
        energy = line.is_electricity and (self._cell("energy", cells)[1] or "mass" not in self.columns)
        places = {"production_year": self._cell("production_year", cells)[0]}
        places["quantity"], text = self._cell("energy" if energy else "mass", cells)
        try:
            line.quantity = self._quantity(places["quantity"], text, cells, line.is_electricity)
        except ValueError as error:
            self._fault(str(error), line.row, places["quantity"])
        roles = () if good.category == "cement_clinker" else _CONTENT_COLUMNS.get(good.functional_unit, ())
        column, text = next((cell for role in roles if (cell := self._cell(role, cells))[1]), (None, ""))
        try:
            places["composition"], line.content = column, self._content(column, text) if column else None
        except ValueError as error:
            self._fault(str(error), line.row, column)
        for name, message in line_faults(line).items():
            self._fault(message, line.row, places[name])

    def _keep_what_can_be_read(self, line: ImportLine, cells: list[str]) -> None:
        """A customs export holds other goods too. They are listed, and nothing is worked out from them."""
        try:
            line.origin = self._origin(self._cell("origin", cells)[1])
            line.quantity = self._quantity(*self._cell("mass", cells), cells, False)
        except ValueError:
            return
        if line_faults(line):
            line.quantity = None

    def _quantity(self, column: Column | None, text: str, cells: list[str], electricity: bool) -> Decimal:
        if column is None or not text:
            raise ValueError("the quantity in MWh is missing" if electricity else "the net mass is missing")
        figure, stated = _split(text)
        number = self.numbers[column.index].read(figure)
        units = MWH if electricity else TONNES
        beside = fold(self._cell("unit", cells)[1])
        if not stated and column.unit in units and beside in units and units[beside] != units[column.unit]:
            raise ValueError(f"the heading says {column.unit} and the line says {beside}. Correct one of them")
        return number * _unit_size(column, stated, beside, self.options.mass_unit, electricity)

    def _content(self, column: Column, text: str) -> Decimal:
        """A bare figure of at most 1 is a fraction, which is how a spreadsheet stores a percentage."""
        if npk := _NPK.fullmatch(text):
            return Decimal(npk[1]) / 100
        figure, unit = _split(text)
        number = self.numbers[column.index].read(figure)
        if (unit or column.unit) == "kgnt":
            return number / 1000
        if unit not in ("", "%"):
            raise ValueError(f"{quoted(text)} is not a content. Write it such as 15 %")
        return number / 100 if unit or number > 1 else number

    def _cell(self, role: str, cells: list[str]) -> tuple[Column | None, str]:
        """The best column's cell. Only a name or a code may come from the next best, where that one is empty."""
        columns = self.columns.get(role, [])
        for column in columns if role in ("supplier", "cn_code", "energy") else columns[:1]:
            cell = cells[column.index]
            text = cell if isinstance(cell, SheetNumber | ErrorCell) else cell.strip()
            if text.lower() not in _NOTHING:
                return column, text
        return (columns[0] if columns else None), ""

    def _find_good(self, text: str) -> tuple[str, Good | None]:
        """Some customs systems add a national digit, and a spreadsheet drops the leading zero of other goods."""
        digits = re.sub(r"[\s.]", "", text)
        if re.fullmatch(r"[0-9]{11}", digits):
            text = digits[:10]
        elif re.fullmatch(r"[0-9]{7}|[0-9]{9}", digits) and digits[:4] not in self.headings:
            text = f"0{digits}"
        code = sys.intern(parse_cn_code(text))
        try:
            return code, self.reference.good(code)
        except UnknownGood:
            return code, None

    def _fault(self, reason: str, row: int, column: Column | None) -> None:
        self.result.fault_count += 1
        if len(self.result.faults) < MOST_FAULTS:
            self.result.faults.append(self.sheet.error(reason, row, column.index if column else None))


def _unit_size(column: Column, stated: str, beside: str, mass_unit: str | None, electricity: bool) -> Decimal:
    """In tonnes or MWh. A unit in the cell goes before the heading's, and that before a column of units."""
    units = MWH if electricity else TONNES
    unit = stated or (column.unit if column.unit in units else beside or column.unit)
    if electricity and fold(column.heading).startswith("supplementary") and not stated:
        unit = column.unit or "mwh"
    if size := units.get(unit or mass_unit or ""):
        return size
    if electricity:
        raise ValueError("electricity is counted in MWh. Give it in a column named MWh, or write the unit after it")
    if unit:
        raise ValueError(f"{quoted(unit)} is not a unit of net mass that is known here. Use kg or t")
    raise ValueError(f"{quoted(column.heading)} does not say whether it is kg or t. Add (kg) or (t) to that heading")


def _split(text: str) -> tuple[str, str]:
    """A cell's figure, and the unit written after it."""
    found = None if isinstance(text, SheetNumber | ErrorCell) or len(text) > 100 else _WITH_UNIT.fullmatch(text.strip())
    return (found[1], fold(found[2]) or "%") if found else (text, "")


def _text(text: str) -> str:
    kept = (letter for letter in text if letter.isprintable() or letter.isspace() or letter in _JOINERS)
    plain = " ".join("".join(kept).split())
    if len(plain) > LONGEST_TEXT:
        raise ValueError(f"the text is longer than {LONGEST_TEXT} characters")
    return unicodedata.normalize("NFC", plain)


def _year(text: str) -> int:
    """A year, or the year of a date that has it in four digits."""
    years = re.findall(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])", text)
    if len(years) != 1 or re.fullmatch(r"[0-9]{4}\s*[/-]\s*(2[0-9]|[3-9][0-9])", text):
        raise ValueError(f"{quoted(text)} is not one calendar year, such as 2026")
    return int(years[0])
