"""A workbook's cells by address. A cell that cannot be read knows its place and the cause, and is never zero."""

import io
import re
import zipfile
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from functools import cached_property
from html import unescape

from api.formats.encodings import foreign_kind
from api.formats.tables import ErrorCell, Sheet, SheetNumber, TableError, TableLimits, column_letter, open_sheets
from api.formats.workbook.arithmetic import NotArithmeticError, evaluate
from api.formats.xlsx_rows import NO_RESULT, sheet_parts
from domain.numbers import UNKNOWN, ZERO, decimal_mark_of, is_ambiguous, parse_number, quoted

# Every input of the template lies within these bounds.
_LAST_ROW = 900
_COLUMNS = {column_letter(index): index for index in range(52)}
# A sheet is loaded whole, however empty. The template's largest spans under a tenth of this.
_MOST_CELLS = 500_000
_LONGEST_TEXT = 200
_MOST_FORMULAS = 5000
_DEEPEST_FORMULA = 4
# A spreadsheet keeps 15 digits. The rest is binary noise, which differs between the programs that save it.
SPREADSHEET = Context(prec=15)
_FORMULA = re.compile(rb"[^<>]{0,200}(?<!/)><(?:\w+:)?f\b[^<>]{0,200}>([^<]{1,400})<")
_ADDRESS = re.compile(r"([A-Z]+)([0-9]+)")


@dataclass(frozen=True)
class Figure:
    """A cell read as a number. `value` is unknown if the cell is blank or has a `problem`."""

    place: str
    value: Decimal = UNKNOWN
    problem: str | None = None

    @property
    def blank(self) -> bool:
        return self.value.is_nan() and self.problem is None

    @property
    def stated(self) -> bool:
        """Whether it holds anything but zero."""
        return not self.blank and self.value != 0

    def or_else(self, if_blank: Decimal | int) -> Decimal:
        """The value as the workbook's own formulas take it."""
        return Decimal(if_blank) if self.blank else self.value


def added(figures: list[Figure], place: str) -> Figure:
    """The sum of the cells that are filled."""
    filled = [figure for figure in figures if not figure.blank]
    unreadable = next((figure for figure in filled if figure.problem), None)
    return unreadable or Figure(place, sum((figure.value for figure in filled), ZERO) if filled else UNKNOWN)


class Book:
    """The tabs of an XLSX file, visible ones first. Raises TableError for anything else."""

    def __init__(self, content: bytes, name: str, limits: TableLimits | None = None) -> None:
        if content and not content.startswith(b"PK\x03\x04"):
            kind = foreign_kind(content[:512]) or "a text file or the like"
            raise TableError(name, f"this is {kind}, not an XLSX workbook. The Commission's template is an XLSX file")
        limits = limits or TableLimits()
        limits = replace(limits, max_cells=min(limits.max_cells, _MOST_CELLS))
        self.name = name
        self._content = content
        self.tabs = [Tab(self, sheet) for sheet in open_sheets(content, name, limits)]
        self._formulas_left = _MOST_FORMULAS

    def xml_of(self, title: str) -> bytes:
        with zipfile.ZipFile(io.BytesIO(self._content)) as archive, archive.open(sheet_parts(archive)[title]) as part:
            # The template's largest sheet has 1 MB. Beyond this, a formula's saved result serves.
            return part.read(8 * 1024 * 1024)

    def evaluated(self, tab: "Tab", formula: str, depth: int) -> Decimal:
        self._formulas_left -= 1
        if depth > _DEEPEST_FORMULA or self._formulas_left < 0:
            raise NotArithmeticError

        def lookup(title: str | None, address: str) -> Decimal:
            other = tab if title is None else next((each for each in self.tabs if each.title == title), None)
            if other is None or not other.covers(address):
                raise NotArithmeticError
            value = other.number(address, depth + 1).or_else(0)
            if value.is_nan():
                raise NotArithmeticError
            return value

        return evaluate(formula, lookup)


class Tab:
    """One sheet. It is loaded when a cell is first asked for."""

    def __init__(self, book: Book, sheet: Sheet) -> None:
        self._book = book
        self._unread, self._reached = sheet.rows(), 0
        self._rows: dict[int, list[str]] = {}
        self._marks: dict[str, str | None] = {}
        self.title = sheet.name
        self.unreadable_texts: dict[str, str] = {}

    def place(self, address: str) -> str:
        return f"{_tidy(self.title)}!{address}"

    def covers(self, address: str) -> bool:
        column, row = _split(address)
        return column in _COLUMNS and row <= _LAST_ROW

    def shown(self, address: str) -> str:
        """What the cell showed when the file was saved, or nothing for an error."""
        cell = self._cell(address)
        return "" if isinstance(cell, ErrorCell) else _tidy(cell)

    def text(self, address: str) -> str:
        """An input that is text. If it is an error, it reads as blank and is listed in `unreadable_texts`."""
        cell = self._cell(address)
        if isinstance(cell, ErrorCell):
            self.unreadable_texts[self.place(address)] = _error_problem(cell)
        return self.shown(address)

    def amount(self, address: str, *, percent: bool = False) -> Figure:
        """An input that is zero or more. `percent` is for a cell that counts from 0 to 100."""
        figure = self.number(address, percent=percent)
        if not figure.value.is_nan() and figure.value < 0:
            return Figure(figure.place, problem=f"it is negative ({figure.value:f})")
        return figure

    def number(self, address: str, depth: int = 0, *, percent: bool = False) -> Figure:
        place, cell = self.place(address), self._cell(address)
        try:
            value = self._calculated(address, depth) if cell else None
            if value is None and not cell.strip():
                return Figure(place)
            value = self._typed(address, cell, percent) if value is None else value
        except ValueError as problem:
            return Figure(place, problem=str(problem).removesuffix("."))
        if value and abs(value.adjusted()) > SPREADSHEET.prec:
            return Figure(place, problem=f"{value:.3g} is out of range")
        return Figure(place, SPREADSHEET.plus(value))

    def _calculated(self, address: str, depth: int) -> Decimal | None:
        start = self._xml.find(f' r="{address}"'.encode())
        formula = _FORMULA.match(self._xml, start) if start >= 0 else None
        if formula is None:
            return None
        try:
            return self._book.evaluated(self, unescape(formula[1].decode("utf-8", "replace")), depth)
        except NotArithmeticError:
            return None

    def _typed(self, address: str, cell: str, percent: bool) -> Decimal:
        if isinstance(cell, ErrorCell):
            raise ValueError(_error_problem(cell))
        if isinstance(cell, SheetNumber):
            return parse_number(cell, ".")
        text = cell.strip().removesuffix("%")
        mark = self._decimal_mark(_split(address)[0]) if is_ambiguous(text) else "."
        if mark is None:
            raise ValueError(f"{quoted(cell)} is text, and its separator can be a decimal mark or group thousands")
        value = parse_number(text, "," if mark == "," else ".")
        return value / 100 if cell.strip().endswith("%") and not percent else value

    def _decimal_mark(self, column: str) -> str | None:
        if column not in self._marks:
            cells = (self._cell(f"{column}{row}") for row in range(1, _LAST_ROW + 1))
            self._marks[column] = decimal_mark_of(cell for cell in cells if not isinstance(cell, SheetNumber))
        return self._marks[column]

    def _cell(self, address: str) -> str:
        column, row = _split(address)
        cells = self._row(row)
        return cells[_COLUMNS[column]] if _COLUMNS[column] < len(cells) else ""

    def _row(self, wanted: int) -> list[str]:
        """Rows are read only as far down as they are asked for."""
        while self._reached < wanted:
            self._reached, cells = next(self._unread, (_LAST_ROW, None))
            if cells:
                self._rows[self._reached] = cells[: len(_COLUMNS)]
        return self._rows.get(wanted, [])

    @cached_property
    def _xml(self) -> bytes:
        """The reader of tables gives values only, so a formula is looked up here."""
        return self._book.xml_of(self.title)


def _split(address: str) -> tuple[str, int]:
    parts = _ADDRESS.fullmatch(address)
    assert parts is not None
    return parts[1], int(parts[2])


def _tidy(text: str) -> str:
    text = text[: 10 * _LONGEST_TEXT]
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(text.split())[:_LONGEST_TEXT]


def _error_problem(cell: ErrorCell) -> str:
    if cell == NO_RESULT:
        return "it holds a formula that was saved without its result"
    return f"it holds the error {_tidy(cell)}"
