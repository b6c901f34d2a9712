"""How the editor leads a person through a draft."""

from tests.support.editor import Editor
from tests.support.pages import errors_of, text_of
from tests.support.reports import activity


def with_fuels(count, empty=()):
    data = activity()
    gas = data["source_streams"][0]
    data["source_streams"] = [
        gas | {"id": f"gas_{n}", "name": f"Meter {n:03}", "quantity": None if n in empty else "10 t"}
        for n in range(count)
    ]
    return data


def test_an_empty_field_is_something_to_do_and_not_an_error(operator):
    editor = Editor(operator, with_fuels(1, empty=[0]))
    for address in ("edit/fuels", "edit/source_streams/0", "review"):
        text = text_of(editor.open(address))
        assert "To do" in text
        assert "Error" not in text


def test_neither_reading_of_a_doubtful_number_looks_like_what_was_typed(operator):
    editor = Editor(operator)
    whole = text_of(editor.press("edit/source_streams/0", "Save", {"quantity": "500,000"})).replace("\xa0", " ")
    assert "500 000 The comma sets the thousands apart. 500 The comma is the decimal mark." in whole
    assert "1 point 25 The dot is" in text_of(editor.press("edit/source_streams/0", "Save", {"quantity": "1.250"}))


def test_saving_an_entry_that_still_has_an_error_says_so(operator):
    editor = Editor(operator, with_fuels(1))
    assert "It is not complete yet: 'Quantity' is missing." in text_of(
        editor.save("edit/source_streams/0", {"quantity": ""})
    )
    assert "not complete" not in text_of(editor.save("edit/source_streams/0", {"quantity": "5"}))


def test_saving_can_lead_to_the_next_entry_that_is_incomplete(operator):
    editor = Editor(operator, with_fuels(3, empty=[0, 2]))
    following = editor.press("edit/source_streams/0", "Save and go to the next", {"quantity": "5"})
    assert following.url.path.endswith("/edit/source_streams/2")
    assert editor.data["source_streams"][0]["quantity"] == "5 t"
    assert "Save and go to the next" not in following.text


def test_a_long_list_is_paged_and_its_pages_say_where_work_is_left(operator):
    editor = Editor(operator, with_fuels(101, empty=[60]))
    first = text_of(editor.open("edit/fuels"))
    assert "Meter 049" in first
    assert "Meter 050" not in first
    assert "1 to 50 of 101" in first
    assert "2 (1 to complete)" in first
    assert "51 to 100 of 101" in text_of(editor.save("edit/source_streams/60", {"quantity": "5"}))
    assert "101 to 101 of 101" in text_of(editor.open("edit/fuels?source_streams=9"))
    assert "1 to 50 of 101" in text_of(editor.open("edit/fuels?source_streams=²"))


def test_an_abbreviation_keeps_its_capitals_and_a_scope_names_its_goods(operator):
    editor = Editor(operator, activity() | {"purchased_precursors": [{"id": "rod", "name": "Rod"}]})
    assert "Rod: CN code" in text_of(editor.open("review"))
    assert "VI: ferro-alloys" in text_of(editor.open("edit/purchased_precursors/0"))


def test_an_unknown_option_in_a_form_is_explained_without_jargon(operator):
    page = Editor(operator).visitor.submit(
        "/organisation/people/invite", "Invite", {"email": "a@example.org", "role": "x"}
    )
    assert [error.rpartition("? ")[2].rpartition(": ")[2] for error in errors_of(page)] == [
        "Choose one of the options."
    ]


def test_a_nitrogen_content_typed_as_a_fraction_is_pointed_out(operator):
    urea = {"id": "urea", "cn_code": "3102 10 19", "quantity": "100 t"}
    editor = Editor(operator, {"year": 2026, "processes": [{"id": "plant", "goods": [urea]}]})
    assert "write 46 %" in text_of(editor.save("edit/processes/0/goods/0", {"nitrogen_content": "0,46"}))
    assert "usual range" not in text_of(editor.save("edit/processes/0/goods/0", {"nitrogen_content": "46"}))


def test_findings_speak_in_the_words_of_the_forms(operator):
    data = activity() | {"energy_units": [{"id": "diesel", "kind": "generator", "electricity": "5 MWh"}]}
    text = text_of(Editor(operator, data).open("review"))
    assert "Choose it under “Used in” of its fuels, or mark it as renewable." in text
    data["source_streams"].append({"id": "scrap", "material": "scrap", "quantity": "5 t"})
    editor = Editor(operator, data)
    assert "Did you mean iron scrap or steel scrap?" in text_of(editor.open("review"))
    saved = editor.save("edit/source_streams/1")
    for page in (saved, *map(editor.open, ("review", "edit/source_streams/1"))):
        assert "is part of a mass balance" in text_of(page)
        assert "_" not in text_of(page)


def test_a_search_for_a_cn_code_says_when_it_shows_only_some_goods(operator):
    page = Editor(operator).press("edit/processes/0/goods/new", "Look up", {"cn_code": "7207"})
    assert "These are 12 of 18 goods." in text_of(page)
