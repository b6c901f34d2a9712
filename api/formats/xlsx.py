"""Draw a document as a workbook of one sheet: figures as numbers, and everything else as text, never a formula."""

import io
from datetime import UTC, datetime, time
from decimal import Decimal
from math import ceil
from typing import Any

import xlsxwriter

from api.formats.printing import cover, day_of, full_title, heading_of, status_line, text_of
from api.formats.rows import MOST_CELL_CHARACTERS
from domain.documents.model import Block, Diagram, Document, Facts, Figure, Paragraph, Table, Value

_WIDTHS = (5, 38, *[21] * 30)
_LAST_MERGED = 7
_LINE_POINTS = 14
_MOST_ROW_POINTS = 409
# A spreadsheet keeps this many digits. A longer figure is written as text, so that none is lost.
_MOST_DIGITS = 15

_RULED = {"bottom": 1, "bottom_color": "#D5DBE1"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": "#17405F"},
    "section": {"bold": True, "font_size": 13, "font_color": "#FFFFFF", "bg_color": "#17405F"},
    "point": {"bold": True, "font_size": 11},
    "caption": {"bold": True, "font_color": "#17405F"},
    "text": {},
    "quiet": {"font_color": "#55626F"},
    "warning": {"bold": True, "font_color": "#9A1C15", "bg_color": "#FDECEB"},
    "note": {"bg_color": "#E8F0F9"},
    "head": {"bold": True, "bg_color": "#F1F4F7", **_RULED},
    "label": {"font_color": "#55626F", **_RULED},
    "cell": _RULED,
    "missing": {"italic": True, "font_color": "#8A4B00", **_RULED},
}


def render_xlsx(document: Document) -> bytes:
    output = io.BytesIO()
    day = day_of(document)
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        created = datetime.combine(day, time(), UTC) if day else None
        book.set_properties({"title": full_title(document)} | ({"created": created} if created else {}))
        _Sheet(book).write(document)
    return output.getvalue()


class _Sheet:
    """Writes from the top down. Column A holds the points' numbers."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.sheet = book.add_worksheet("Document")
        self.formats: dict[tuple[Any, ...], Any] = {}
        self.row = 0
        self.lines = 1

    def write(self, document: Document) -> None:
        self._set_up(document)
        self._line(document.title, "title", points=24)
        self._line(document.basis, "quiet")
        for mark in document.marks:
            self._line(f"{mark.label}. {mark.text}", mark.level)
        self._next()
        for label, text in cover(document):
            self._fact(label, text)
        for section in document.sections:
            self._next()
            self._line(section.title, "section", points=20)
            for point in section.points:
                self._next()
                self._text(0, point.number or "", "point")
                self._line(point.title, "point")
                for block in point.blocks:
                    self._block(block)

    def _set_up(self, document: Document) -> None:
        for column, width in enumerate(_WIDTHS):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(9)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.ignore_errors({"number_stored_as_text": "A1:AF1048576"})
        status = " · ".join([status_line(document), *(mark.label for mark in document.marks)])
        self.sheet.set_footer(f"&L{status.replace('&', '&&')}&RPage &P of &N")

    def _block(self, block: Block) -> None:
        if block.title:
            self._line(block.title, "caption")
        if isinstance(block, Paragraph):
            self._line(block.text, "quiet" if block.note else "text")
        elif isinstance(block, Facts):
            for fact in block.items:
                self._fact(fact.label, fact.value)
        else:
            self._table(block.as_table() if isinstance(block, Diagram) else block)

    def _table(self, table: Table) -> None:
        aligns = ["right" if numeric else "left" for numeric in table.numeric_columns()]
        for n, column in enumerate(table.columns):
            self._text(n + 1, heading_of(column), "head", align=aligns[n])
        self._next()
        for row in table.rows:
            for n, value in enumerate(row):
                self._value(n + 1, value, aligns[n])
            self._next()
        self._next(points=6)

    def _fact(self, label: str, value: Value) -> None:
        self._text(1, label, "label")
        self._value(2, value, "left", last=_LAST_MERGED)
        self._next()

    def _line(self, text: str, style: str, points: int = 0) -> None:
        self._text(1, text, style, last=_LAST_MERGED)
        self._next(points)

    def _value(self, column: int, value: Value, align: str, last: int | None = None) -> None:
        if not isinstance(value, Figure) or len(value.value.replace(".", "").lstrip("-0")) > _MOST_DIGITS:
            self._text(column, text_of(value), "missing" if value is None else "cell", last, align)
            return
        decimals = len(value.value.partition(".")[2])
        unit = ' "' + value.unit.replace('"', "") + '"' if value.unit else ""
        look = self._format("cell", align, "#,##0" + ("." + "0" * decimals if decimals else "") + unit)
        self._merge(column, last, look)
        self.sheet.write_number(self.row, column, Decimal(value.value), look)

    def _text(self, column: int, text: str, style: str, last: int | None = None, align: str = "left") -> None:
        text = text_of(text)[:MOST_CELL_CHARACTERS]
        look = self._format(style, align, "General")
        self._merge(column, last, look)
        if text.startswith("<r>"):
            # XlsxWriter takes such a string for its own markup and writes it unescaped. Two fragments are escaped.
            self.sheet.write_rich_string(self.row, column, text[:1], text[1:2], text[2:], look)
        elif text:
            self.sheet.write_string(self.row, column, text, look)
        else:
            self.sheet.write_blank(self.row, column, None, look)
        width = sum(_WIDTHS[column : (last or column) + 1])
        self.lines = max(self.lines, sum(max(ceil(len(line) * 1.08 / width), 1) for line in text.split("\n")))

    def _merge(self, column: int, last: int | None, look: Any) -> None:
        if last:
            self.sheet.merge_range(self.row, column, self.row, last, "", look)

    def _next(self, points: int = 0) -> None:
        """Spreadsheets do not fit a row's height to merged cells, so each row gets its own."""
        height = points if points and self.lines == 1 else min(self.lines * _LINE_POINTS + 2, _MOST_ROW_POINTS)
        self.sheet.set_row(self.row, height)
        self.row += 1
        self.lines = 1

    def _format(self, style: str, align: str, number_format: str) -> Any:
        key = (style, align, number_format)
        if key not in self.formats:
            base = {"font_size": 10, "valign": "top", "align": align, "num_format": number_format}
            # A number that does not fit would show as ####.
            base["text_wrap" if number_format == "General" else "shrink"] = True
            self.formats[key] = self.book.add_format(base | _STYLES[style])
        return self.formats[key]
