"""Long tables as a workbook, streamed into its ZIP file a row at a time.

XlsxWriter spends several microseconds on each cell, which is most of a minute for a large importer's year.
"""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import IO, NamedTuple
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile

from api.formats.rows import DAY_ZERO, MOST_CELL_CHARACTERS, column_letter

Cell = str | Decimal | int | date | None

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_TITLE_STYLE, _HEADING_STYLE, _DATE_STYLE, _FIRST_NUMBER_STYLE = 1, 2, 3, 4
_FIRST_OWN_FORMAT = 164
_ROWS_AT_A_TIME = 1000
# What XML cannot hold, and an underscore that would be read as the start of such an escape.
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class TableColumn(NamedTuple):
    heading: str
    width: int
    number_format: str


class SheetTable(NamedTuple):
    """A sheet: its title in row 1, the headings in row 2, then the rows."""

    name: str
    title: str
    columns: Sequence[TableColumn]
    rows: Iterable[Sequence[Cell]]


def write_tables(file: IO[bytes], tables: Sequence[SheetTable]) -> None:
    """Text is always written as text, never as a formula."""
    formats = list(dict.fromkeys(column.number_format for table in tables for column in table.columns))
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for name, content in _frame([table.name for table in tables], formats).items():
            book.writestr(name, _XML + content)
        for number, table in enumerate(tables, 1):
            with book.open(f"xl/worksheets/sheet{number}.xml", "w") as sheet:
                _write_sheet(sheet, table, formats)


def _write_sheet(sheet: IO[bytes], table: SheetTable, formats: list[str]) -> None:
    columns = table.columns
    letters = [column_letter(index) for index in range(len(columns))]
    styles = [_FIRST_NUMBER_STYLE + formats.index(column.number_format) for column in columns]
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{c.width + 1}" customWidth="1"/>' for n, c in enumerate(columns, 1)
    )
    headings = "".join(
        f'<c r="{letter}2" s="{_HEADING_STYLE}"{_text(column.heading)}'
        for letter, column in zip(letters, columns, strict=True)
    )
    head = (
        f'{_XML}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="2" topLeftCell="A3" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f'<cols>{widths}</cols><sheetData><row r="1"><c r="A1" s="{_TITLE_STYLE}"{_text(table.title)}</row>'
        f'<row r="2" ht="{48 if len(columns) > 1 else 16}" customHeight="1">{headings}</row>'
    )
    sheet.write(head.encode())
    rows, last = (_row(number, row, letters, styles) for number, row in enumerate(table.rows, 3)), 2
    while some := list(islice(rows, _ROWS_AT_A_TIME)):
        sheet.write("".join(some).encode())
        last += len(some)
    area = f"A2:{letters[-1]}{last}"
    sheet.write(
        f'</sheetData><autoFilter ref="{area}"/><ignoredErrors><ignoredError sqref="{area}" numberStoredAsText="1"/>'
        "</ignoredErrors></worksheet>".encode()
    )


def _row(number: int, values: Sequence[Cell], letters: list[str], styles: list[int]) -> str:
    cells, row = [], str(number)
    for letter, style, value in zip(letters, styles, values, strict=True):
        if value is None:
            continue
        if isinstance(value, str):
            cells.append(f'<c r="{letter}{row}"{_text(value)}' if value else "")
        elif isinstance(value, date):
            cells.append(f'<c r="{letter}{row}" s="{_DATE_STYLE}"><v>{(value - DAY_ZERO).days}</v></c>')
        else:
            cells.append(f'<c r="{letter}{row}" s="{style}"><v>{value!s}</v></c>')
    return f'<row r="{row}">{"".join(cells)}</row>'


@lru_cache(maxsize=8192)
def _text(text: str) -> str:
    """The rest of a cell whose tag is open."""
    coded = _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:MOST_CELL_CHARACTERS])
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(coded)}</t></is></c>'


def _frame(names: list[str], formats: list[str]) -> dict[str, str]:
    """Every part but the sheets."""
    parts = [*(("worksheet", f"worksheets/sheet{n}.xml") for n in range(1, len(names) + 1)), ("styles", "styles.xml")]
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
        for kind, part in [("sheet.main", "workbook.xml"), *parts]
    )
    sheets = "".join(f'<sheet name={quoteattr(name)} sheetId="{n}" r:id="rId{n}"/>' for n, name in enumerate(names, 1))
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/styles.xml": _styles(["yyyy-mm-dd", *formats]),
    }


def _relationships(parts: Sequence[tuple[str, str]]) -> str:
    links = (
        f'<Relationship Id="rId{n}" Type="{_RELATION}/{kind}" Target="{to}"/>' for n, (kind, to) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


def _styles(formats: list[str]) -> str:
    """Plain, title and heading, then one for each number format."""
    numbered = list(enumerate(formats, _FIRST_OWN_FORMAT))
    codes = "".join(f'<numFmt numFmtId="{n}" formatCode={quoteattr(code)}/>' for n, code in numbered)
    numbers = "".join(
        f'<xf numFmtId="{n}" fontId="0" fillId="0" borderId="0" applyNumberFormat="1"/>' for n, _ in numbered
    )
    plain, size, face = (
        '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>',
        '<sz val="11"/>',
        '<name val="Calibri"/>',
    )
    return (
        f'<styleSheet {_MAIN}><numFmts count="{len(formats)}">{codes}</numFmts>'
        f'<fonts count="3"><font>{size}{face}</font>'
        f'<font><i/>{size}<color rgb="FF55626F"/>{face}</font><font><b/>{size}{face}</font></fonts>'
        '<fills count="3"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill>'
        '<fill><patternFill patternType="solid"><fgColor rgb="FFF1F4F7"/></patternFill></fill></fills>'
        '<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>'
        '<border><left/><right/><top/><bottom style="thin"/><diagonal/></border></borders>'
        f'<cellStyleXfs count="1">{plain}</cellStyleXfs><cellXfs count="{_DATE_STYLE + len(formats)}">{plain}'
        '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" applyFont="1"/>'
        '<xf numFmtId="0" fontId="2" fillId="2" borderId="1" applyFont="1" applyFill="1" applyBorder="1" '
        f'applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf>{numbers}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )
