"""An XLSX workbook as rows of text, checked against the limits before any sheet is loaded."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, BinaryIO
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook

from api.formats.rows import ErrorCell, Row, Sheet, SheetNumber, TableError, TableLimits

NO_RESULT = "#FORMULA!"
"""The error cell that stands for a formula saved without its result."""

_BLOCK = 1024 * 1024
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ERROR = re.compile(
    rb"""<(?:\w+:)?c\s([^<>]*\bt=["']e["'][^<>]*)(?<!/)>"""
    rb"""(?:<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*<[^<>]*>))?<[^<>]*>([^<]*)"""
)
_UNCALCULATED = re.compile(rb"<c\s([^<>]*)><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v\s*/>|<v></v>)?</c>")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")


def xlsx_sheets(file: BinaryIO, name: str, limits: TableLimits) -> list[Sheet]:
    """Every worksheet, visible ones first. A sheet is loaded when its rows are first asked for."""
    with _damage_reported(name), zipfile.ZipFile(file) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.max_unzipped_bytes:
            reason = f"unzipped, it is larger than the limit of {limits.max_unzipped_bytes:,} bytes"
            raise TableError(name, reason, "too_large")
        if "xl/workbook.xml" not in archive.namelist():
            raise TableError(name, "this archive is not an XLSX workbook. Save it as XLSX or CSV")
        # Reading every part proves the sizes that the archive declares.
        if archive.testzip():
            raise zipfile.BadZipFile
        parts = sheet_parts(archive)
    places = {title: f"{name}, sheet '{title}'" for title in parts}
    return [
        Sheet(title, places[title], _Worksheet(file, title, part, places[title], limits).rows)
        for title, part in parts.items()
    ]


@contextmanager
def _damage_reported(place: str) -> Iterator[None]:
    """The ZIP, XML and workbook readers raise many kinds of error for a damaged file, and calamine may panic."""
    try:
        yield
    except (TableError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException:
        raise TableError(place, "the workbook is damaged. Open it and save it again as XLSX or CSV") from None


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.open("xl/_rels/workbook.xml.rels").read(_BLOCK))
    targets = {link.get("Id"): link.get("Target", "") for link in links if link.get("Type", "").endswith("/worksheet")}
    sheets = ElementTree.fromstring(archive.open("xl/workbook.xml").read(16 * _BLOCK)).findall("{*}sheets/{*}sheet")
    parts = {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.get("state", "visible") != "visible"):
        link = next(value for attribute, value in sheet.attrib.items() if attribute.endswith("}id"))
        if link in targets:
            parts[sheet.attrib["name"]] = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
    return parts


class _Worksheet:
    def __init__(self, file: BinaryIO, title: str, part: str, place: str, limits: TableLimits) -> None:
        self._file, self._title, self._part, self._place, self._limits = file, title, part, place, limits

    def rows(self) -> Iterator[Row]:
        sheet, errors = self._loaded
        for number, cells in _filled_rows(sheet, errors):
            if "".join(cells).strip():
                yield number, cells

    @cached_property
    def _loaded(self) -> tuple[CalamineSheet, dict[int, dict[int, str]]]:
        with _damage_reported(self._place):
            errors = self._survey()
            self._file.seek(0)
            return CalamineWorkbook.from_filelike(self._file).get_sheet_by_name(self._title), errors

    def _survey(self) -> dict[int, dict[int, str]]:
        """Check the sheet's extent, which calamine allocates whole, and find the error cells, which it blanks."""
        errors: dict[int, dict[int, str]] = {}
        height = width = 0
        for xml in self._xml_blocks():
            filled = _FILLED.findall(xml)
            height = max([height, *map(int, {row for _, row in filled})])
            width = max([width, *(_column_index(letters) + 1 for letters in {letters for letters, _ in filled})])
            if height > self._limits.max_rows or height * width > self._limits.max_cells:
                limit = f"{self._limits.max_rows:,} rows or {self._limits.max_cells:,} cells"
                reason = f"it reaches row {height:,} and {width:,} columns, past the limit of {limit}"
                raise TableError(self._place, reason, "too_large")
            for attributes, text in _error_cells(xml):
                if reference := _REFERENCE.search(attributes):
                    errors.setdefault(int(reference[2]), {})[_column_index(reference[1])] = text
        return errors

    def _xml_blocks(self) -> Iterator[bytes]:
        """The sheet's XML in blocks that end between rows."""
        with zipfile.ZipFile(self._file) as archive, archive.open(self._part) as part:
            rest = b""
            for block in iter(partial(part.read, _BLOCK), b""):
                whole, end, rest = (rest + block).rpartition(b"row>")
                if len(rest) > 16 * _BLOCK:
                    raise TableError(self._place, "a row is larger than the limit of 16 MB", "too_large")
                yield whole + end
            yield rest


def _error_cells(xml: bytes) -> Iterator[tuple[bytes, str]]:
    if b'"e"' in xml or b"'e'" in xml:
        for attributes, text in _ERROR.findall(xml):
            yield attributes, text[:20].decode("ascii", "replace") or "#VALUE!"
    if b"<f" in xml:
        # A formula whose result is text may have an empty one.
        yield from ((cell, NO_RESULT) for cell in _UNCALCULATED.findall(xml) if b't="str"' not in cell)


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters.upper()[:8]:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _filled_rows(sheet: CalamineSheet, errors: dict[int, dict[int, str]]) -> Iterator[Row]:
    # Calamine starts at row 1 but at the first filled column.
    margin = [""] * (sheet.start[1] if sheet.start else 0)
    number = 0
    try:
        for number, values in enumerate(sheet.iter_rows() if sheet.start else (), 1):
            yield number, _with_errors(margin + [_text(value) for value in values], errors.get(number))
    except (ValueError, OverflowError):
        yield number + 1, [ErrorCell("#VALUE!")]
    for below in sorted(row for row in errors if row > number):
        yield below, _with_errors([], errors[below])


def _with_errors(cells: list[str], errors: dict[int, str] | None) -> list[str]:
    for column, text in (errors or {}).items():
        cells += [""] * (column + 1 - len(cells))
        cells[column] = ErrorCell(text)
    return cells


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        # A spreadsheet shows 15 digits; further ones are binary noise.
        text = f"{value:.15g}"
        return SheetNumber(f"{Decimal(text):f}" if "e" in text else text)
    if isinstance(value, datetime):
        # Times filled down by adding 1/24 drift by milliseconds.
        rounded = value + timedelta(milliseconds=500) if value.year < date.max.year else value
        return rounded.isoformat(" ", "seconds")
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
