"""Delimited text as rows, whatever its encoding, separator and line ends."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import BinaryIO

from api.formats.encodings import declared_encoding, is_utf8, likely_code_page
from api.formats.rows import Row, Sheet, TableError, TableLimits

_BLOCK = 1024 * 1024
_SAMPLE = 64 * 1024
_MAX_LINE = 256 * 1024
# Text is streamed, so it may have more cells than a worksheet, which is loaded whole.
_TEXT_CELLS_PER_SHEET_CELL = 3
# In order of preference: a comma that also splits the rows evenly may be a decimal mark.
_SEPARATORS = "\t;|,"


def csv_sheet(file: BinaryIO, name: str, limits: TableLimits, encoding: str | None = None) -> Sheet:
    file.seek(0)
    encoding = declared_encoding(file.read(512)) or encoding or ("utf-8" if is_utf8(_blocks(file)) else None)
    guessed = None if encoding else likely_code_page(_lines_beyond_ascii(file))
    codec = encoding or guessed or "utf-8"
    file.seek(0)
    try:
        sample = file.read(_SAMPLE).decode(codec, "replace").lstrip("\ufeff")
    except (LookupError, ValueError):
        raise TableError(name, f"'{codec[:40]}' is not a known encoding") from None
    if re.search("[\x00-\x08]", sample.rstrip("\x00")):
        raise TableError(name, "this is not a text file or an XLSX workbook. Save it as CSV or XLSX")
    separator = _separator(sample)
    return Sheet("", name, partial(_rows, file, name, codec, separator, limits), separator, guessed)


def _blocks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, _BLOCK), b"")


def _lines_beyond_ascii(file: BinaryIO) -> bytes:
    block = next((block for block in _blocks(file) if not block.isascii()), b"")
    lines = block.splitlines()[: -1 if len(block) == _BLOCK else None]
    return b"\n".join(islice((line for line in lines if not line.isascii()), 500))


def _separator(sample: str) -> str:
    """The separator that Excel's `sep=` line names, or the one that splits most rows alike."""
    if declared := re.match(r'"?sep=([\t;|,: ])"?[\r\n]', sample, re.IGNORECASE):
        return declared[1]
    even_rows = dict.fromkeys(_SEPARATORS, 0)
    for separator in _SEPARATORS:
        with suppress(csv.Error):
            rows = islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 200)
            widths = Counter(len(row) for row in rows if len(row) > 1)
            even_rows[separator] = max(widths.values(), default=0)
    most = max(even_rows.values())
    return next(separator for separator in _SEPARATORS if even_rows[separator] > 0.6 * most) if most else ","


def _runs_of_lines(file: BinaryIO, codec: str) -> Iterator[Iterable[str]]:
    file.seek(0)
    text = io.TextIOWrapper(file, codec, errors="replace", newline="")
    try:
        first = text.readline(_MAX_LINE).lstrip("\ufeff")
        yield ["\n" if re.match(r'(?i)"?sep=."?[\r\n]', first) else first]
        for run in iter(partial(text.read, _SAMPLE), ""):
            rest_of_line = text.readline(_MAX_LINE)
            yield io.StringIO(run + rest_of_line, newline="")
            if len(rest_of_line) == _MAX_LINE:
                raise csv.Error("line too long")
    finally:
        # The wrapper would otherwise close the caller's file.
        with suppress(ValueError):
            text.detach()


def _rows(file: BinaryIO, name: str, codec: str, separator: str, limits: TableLimits) -> Iterator[Row]:
    number = kept = cells_read = 0
    max_rows, max_cells = limits.max_rows, _TEXT_CELLS_PER_SHEET_CELL * limits.max_cells
    lines = chain.from_iterable(_runs_of_lines(file, codec))
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True), 1):
            cells_read += len(cells) + 1
            if "".join(cells).strip(" \t\u00a0\x1a\x00"):
                kept += 1
                yield number, cells
            if kept > max_rows or cells_read > max_cells:
                limit = f"{max_rows:,} rows" if kept > max_rows else f"{max_cells:,} cells"
                raise TableError(name, f"it is past the limit of {limit}", "too_large")
    except csv.Error:
        raise TableError(name, "the row is too long, or a quote in it is not closed", row=number + 1) from None
