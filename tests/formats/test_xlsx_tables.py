import io
from datetime import date, datetime, time
from decimal import Decimal

import openpyxl
import pytest

from api.formats.xlsx_tables import SheetTable, TableColumn, write_tables

COLUMNS = [TableColumn("Name & <kind>", 20, "General"), TableColumn("Tonnes", 10, "#,##0.000")]


def written(*tables):
    write_tables(file := io.BytesIO(), [SheetTable(name, "Title", COLUMNS, rows) for name, rows in tables])
    return openpyxl.load_workbook(file)


@pytest.mark.parametrize("text", ["=1+1", "<r><t>x</t></r>", " Şişli Çelik & 宝山钢铁 ", "007", "]]>"])
def test_text_stays_text(text):
    cell = written(("Lines", [[text, None]]))["Lines"]["A3"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_what_xml_cannot_hold_is_coded_and_the_file_still_opens():
    assert written(("Lines", [["a\x00\ud800", None]]))["Lines"]["A3"].value == "a_x0000__xD800_"


def test_figures_and_dates_are_numbers_with_their_format_on_every_sheet():
    day = date(2026, 3, 1)
    book = written(("Empty", []), ("Lines", ([day, Decimal(number) / 8] for number in range(2500))))
    assert [[cell.value for cell in row] for row in book["Empty"]] == [["Title", None], ["Name & <kind>", "Tonnes"]]
    sheet = book["Lines"]
    assert [cell.value for cell in sheet[2502]] == [datetime.combine(day, time()), 312.375]
    assert (sheet["B2502"].number_format, sheet.auto_filter.ref, sheet.freeze_panes) == ("#,##0.000", "A2:B2502", "A3")
