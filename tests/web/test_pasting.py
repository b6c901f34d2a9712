"""Rows pasted from a spreadsheet."""

import pytest

from tests.support.editor import Editor
from tests.support.pages import errors_of, text_of


@pytest.fixture
def editor(operator):
    return Editor(operator)


def paste(editor, rows, values=None, address="source_streams"):
    columns = editor.press(f"edit/{address}/paste", "Continue", {"rows": rows})
    return editor.press(columns, "Save the rows", values)


def test_columns_are_recognised_and_each_settles_its_own_decimal_mark(editor):
    rows = "Fuel\tAmount (t)\tNCV [GJ/t]\tLot\r\nKömür\t1.500\t25.125\tA7\r\n\t\t\t\r\nLignite\t2.000,5\t11.9\tB2\r\n"
    page = paste(editor, rows, {"all_method": "combustion", "all_used_in": "reformer"})
    assert "2 rows added, 0 updated." in text_of(page)
    shared = {"method": "combustion", "used_in": "reformer"}
    assert editor.data["source_streams"][1:] == [
        {"id": "komur", "name": "Kömür", "quantity": "1500 t", "ncv": "25.125 GJ/t", **shared},
        {"id": "lignite", "name": "Lignite", "quantity": "2000.5 t", "ncv": "11.9 GJ/t", **shared},
    ]


def test_a_title_is_passed_over_and_a_line_of_totals_is_refused(editor):
    rows = "Fuels in 2026\nName\tQuantity（t）\nCoal\t5\nOil\t7"
    assert "Row 5, Name: This looks like a line of totals" in errors_of(paste(editor, f"{rows}\nTotal\t12"))[0]
    paste(editor, rows)
    assert [one["quantity"] for one in editor.data["source_streams"][1:]] == ["5 t", "7 t"]


def test_a_column_that_settles_nothing_is_asked_about(editor):
    page = paste(editor, "Name;Quantity (t)\nCoal;1,500")
    assert "What does 1,500 mean?" in errors_of(page)[0]
    editor.press(page, "Save the rows", {"_decimal_mark": "dot"})
    assert editor.data["source_streams"][1]["quantity"] == "1500 t"


def test_every_bad_cell_is_named_and_no_row_is_stored(editor):
    page = paste(editor, "Name\tQuantity\tUsed in\nCoal\t5 t\tReformer\nOil\t7\tReformer\nCoke\t-1 t\tOvens")
    assert [error.split(": ")[1] for error in errors_of(page)] == [
        "Row 3, Quantity",
        "Row 4, Used in",
        "Row 4, Quantity",
    ]
    assert len(editor.data["source_streams"]) == 1


def test_a_row_that_names_an_entry_updates_only_the_cells_it_gives(editor):
    assert "0 rows added, 1 updated." in text_of(paste(editor, "id\tQuantity (t)\tNCV (GJ/t)\ngas\t2000\t"))
    assert editor.report["result"]["goods"][0]["per_tonne"]["direct"] == "13.46400"


def test_goods_come_with_their_sector_parameters(editor):
    paste(editor, "CN code\tQuantity produced (t)\tManganese (%)\n73181588.0\t900\t1,25", address="processes/0/goods")
    good = editor.plain["processes"][0]["goods"][1]
    assert (good["cn_code"], good["quantity"], good["parameters"]) == ("73181588", "900 t", {"manganese": "1.25 %"})


def test_precursors_come_with_countries_by_name_and_a_zero_is_asked_about(editor):
    rows = "CN code\tCountry\tDirect (kgCO2e/t)\n7213 91 10\tTÜRKİYE\t1850\n7213 91 10\tChina\t0"
    page = paste(editor, rows, address="purchased_precursors")
    editor.press(page, "Save the rows", {"_zero": "default"})
    found = [(one["country"], one.get("actual")) for one in editor.plain["purchased_precursors"]]
    assert found == [("TR", {"direct": "1850 kgCO2/t"}), ("CN", None)]


@pytest.mark.parametrize("rows", ["", "Only headings", "a\x00b\n\x00", '"never closed\nx', "a\t" * 99 + "\nb"])
def test_text_that_is_no_table_is_refused_at_the_box(editor, rows):
    page = editor.press("edit/source_streams/paste", "Continue", {"rows": rows})
    assert 'href="#field-rows"' in page.text


@pytest.mark.parametrize(
    "rows",
    [
        "Name\tQuantity (t)\tUnit\tNCV\tUnit\nCoal\t5\tkt\t25\tGJ/t\nOil\t7\t\t40\tMJ/kg",
        "Material\tUoM\tConsumption\tUoM\tNCV\nCoal\tkt\t5\tGJ/t\t25\nOil\tkg\t7 t\tMJ/kg\t40",
    ],
)
def test_a_column_of_units_goes_with_the_numbers_beside_it(editor, rows):
    paste(editor, rows)
    found = [(one["name"], one["quantity"], one["ncv"]) for one in editor.data["source_streams"][1:]]
    assert found == [("Coal", "5 kt", "25 GJ/t"), ("Oil", "7 t", "40 MJ/kg")]


def test_units_without_their_numbers_are_refused(editor):
    page = paste(editor, "Name\tQuantity\tUnit\nCoal\t5 t\tkt", {"column2": "unit:ncv"})
    assert errors_of(page) == ["Field of Unit: No column holds the numbers that these units belong to."]


def test_a_column_of_materials_names_the_entries_unless_another_does(editor):
    paste(editor, "Name\tMaterial\nKiln gas\tNatural gas")
    assert "0 rows added, 1 updated." in text_of(paste(editor, "Material\tCarbon %\nKiln gas\t73"))
    stream = editor.data["source_streams"][1]
    assert (stream["material"], stream["carbon_content"]) == ("natural_gas", "73 %")
