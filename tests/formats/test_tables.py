import io
import zipfile
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from api.formats.tables import (
    DateColumn,
    DateError,
    NumberColumn,
    SheetNumber,
    TableError,
    TableLimits,
    find_header,
    open_sheets,
    pasted_sheet,
    rows_below,
)
from tests.support.series import local, workbook

fuzz = settings(max_examples=150, derandomize=True, deadline=None, database=None)


def rows(content, **limits):
    return list(open_sheets(content, "table", TableLimits(**limits))[0].rows())


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("排放报告", "gbk"),
        ("배출량 보고서", "cp949"),
        ("排出量のデータ", "cp932"),
        ("Şişli Çelik", "cp1254"),
        ("Société Générale", "cp1252"),
        ("Северсталь", "cp1251"),
        ("排放 Şişli", "utf-8"),
        ("排放 Şişli", "utf-8-sig"),
        ("排放 Şişli", "utf-16"),
        ("Şişli", "utf-16-le"),
    ],
)
def test_text_is_read_in_the_encoding_that_it_was_saved_in(name, encoding):
    [sheet] = open_sheets(f"name,t\r\n{name},5\r\n".encode(encoding), "table")
    assert list(sheet.rows()) == [(1, ["name", "t"]), (2, [name, "5"])]
    assert (sheet.guessed_encoding is None) == encoding.startswith("utf")


@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_a_separator_is_told_from_decimal_commas(separator):
    assert rows("a, b;c\n1,5;2\n3,5;4\n".replace(";", separator).encode())[1] == (2, ["1,5", "2"])


def test_titles_blank_rows_and_repeated_headers_are_passed_over_and_rows_keep_their_numbers():
    sheet = pasted_sheet("sep=;\nImports, 2026\n;\n\ncode;mass\n1;2\n;\ncode;mass\n3\n")
    _, header = find_header([sheet], lambda cells: "mass" in cells)
    assert list(rows_below(sheet, header)) == [(6, ["1", "2"]), (9, ["3", ""])]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("padding", range(5))
def test_a_long_file_keeps_its_rows_wherever_its_blocks_end(newline, padding):
    read = rows(newline.join(["a,b", "x" * padding + ",y", *["1,2"] * 20_000]).encode())
    assert (len(read), read[-1]) == (20_002, (20_002, ["1", "2"]))


def test_a_workbook_keeps_its_cells_places_types_and_errors():
    content = workbook(Data=[[], [None, "a", 73181588.0, 0.1 + 0.2], [], [None, local("2026-03-04 05:00"), "#DIV/0!"]])
    assert rows(content) == [(2, ["", "a", "73181588", "0.3"]), (4, ["", "2026-03-04 05:00:00", "#DIV/0!", ""])]
    with pytest.raises(ValueError, match="the error #DIV/0!"):
        NumberColumn().read(rows(content)[1][1][2])


def test_a_formula_saved_without_its_result_is_not_an_empty_cell():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["a", "=1+1"])
    book.save(file)
    with pytest.raises(ValueError, match="formula without a saved result"):
        NumberColumn().read(rows(file.getvalue())[0][1][1])


def archive(**parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in parts.items():
            zipped.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"%PDF-1.7 ...", "this is a PDF"),
        (b"\xd0\xcf\x11\xe0....", "password-protected"),
        (b"<html><table>", "a web page"),
        (b"", "empty"),
        (bytes(range(256)), "not a text file"),
        (archive(notes="x"), "not an XLSX workbook"),
        (workbook(Data=[["a"]])[:900], "damaged"),
        (b'a,b\n1,"' + b"x\n" * 100_000, "row 2: the row is too long, or a quote"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_table_is_named_for_what_it_is(content, words):
    with pytest.raises(TableError, match=words):
        rows(content)


def far_cell():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "limits", "words"),
    [
        (b"a,b\n" * 11, {"max_rows": 10}, "10 rows"),
        (b"a,b\n" * 11, {"max_bytes": 40}, "40 bytes"),
        (archive(sheet="0" * 200_000), {"max_unzipped_bytes": 100_000}, "100,000 bytes"),
        (far_cell(), {}, "row 1,048,576 and 16,384 columns"),
    ],
    ids=["rows", "bytes", "unzipped", "extent"],
)
def test_a_table_past_a_limit_is_refused_with_that_limit(content, limits, words):
    with pytest.raises(TableError, match=words) as caught:
        rows(content, **limits)
    assert caught.value.code == "too_large"


@pytest.mark.parametrize(
    ("column", "first"),
    [
        (["1,500", "2,25"], "1.5"),
        (["1,500", "2.25"], "1500"),
        (["1.500", "0.125"], "1.5"),
        (["1.500", "1.250.000"], "1500"),
        (["1.500", "1234.567"], "1.5"),
        (["1 234,5"], "1234.5"),
        (["12,34,567"], "1234567"),
        (["１２３"], "123"),
        ([SheetNumber("1.234"), "2,5"], "1.234"),
    ],
)
def test_the_column_settles_the_decimal_mark(column, first):
    assert NumberColumn(column).read(column[0]) == Decimal(first)


@pytest.mark.parametrize("column", [["1,500", "7"], ["1.500", "2.250"], ["1.500", "2,5", "2.5"]])
def test_a_number_that_the_column_leaves_open_is_refused(column):
    with pytest.raises(ValueError, match=r"can mean 1500 or 1\.5"):
        NumberColumn(column).read(column[0])


def test_the_users_number_format_settles_what_the_column_does_not():
    assert NumberColumn(["1,500"], fallback=",").read("1,500") == Decimal("1.5")


@pytest.mark.parametrize(
    "text",
    [
        *("2026-04-03", "2026/4/3", "20260403", "2026年4月3日", "2026. 4. 3.", "03.04.2026", "3.4.26", "46115"),
        *("3 Apr 2026", "03-Apr-26", "Friday, April 3rd, 2026", "3 Nisan 2026", "3 de abril de 2026"),
        *("2026-04-03T10:00:00Z", "２０２６-０４-０３"),
    ],
)
def test_a_date_that_can_be_read_one_way_needs_no_column(text):
    assert DateColumn([text]).read(text) == date(2026, 4, 3)


def test_the_column_settles_day_and_month():
    assert DateColumn(["03/04/2026", "25/04/2026"]).read("03/04/2026") == date(2026, 4, 3)
    assert DateColumn(["03/04/2026", "04/25/2026"]).read("03/04/2026") == date(2026, 3, 4)
    assert DateColumn(["03/04/2026"], order="mdy").read("03/04/2026") == date(2026, 3, 4)
    with pytest.raises(DateError, match="could be 4 March 2026 or 3 April 2026"):
        DateColumn(["03/04/2026", "05/04/2026"]).read("03/04/2026")
    with pytest.raises(DateError, match="another order"):
        DateColumn(["25/04/2026", "26/04/2026", "04/27/2026"]).read("04/27/2026")
    with pytest.raises(DateError, match="is not a date"):
        DateColumn(["30/02/2026"]).read("30/02/2026")


@fuzz
@given(st.lists(st.text("0123456789.,", max_size=7), min_size=1, max_size=4))
def test_reading_a_column_at_once_agrees_with_reading_each_cell(cells):
    column = NumberColumn(cells)
    if (at_once := column.read_ordinary(cells)) is not None:
        assert at_once == [column.read(cell) if cell else None for cell in cells]


BOOK = workbook(Data=[["a", 1.5, local("2026-01-01"), "#N/A"]])


@fuzz
@given(st.integers(0, 700), st.integers(0, 9), st.binary(max_size=4) | st.text('09<>"/rc', max_size=6).map(str.encode))
def test_a_damaged_sheet_gives_rows_or_a_message(at, length, noise):
    with zipfile.ZipFile(io.BytesIO(BOOK)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    xml = parts["xl/worksheets/sheet1.xml"]
    parts["xl/worksheets/sheet1.xml"] = xml[:at] + noise + xml[at + length :]
    try:
        assert all(isinstance(cell, str) for _, cells in rows(archive(**parts)) for cell in cells)
    except TableError as error:
        assert str(error).startswith("table")
