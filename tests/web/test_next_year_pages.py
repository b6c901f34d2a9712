"""Next year's draft, as the editor shows it."""

from domain.drafts.next_year import next_year
from tests.support.editor import Editor
from tests.support.pages import errors_of
from tests.support.reports import activity


def test_a_carried_split_is_shown_with_its_places_and_cannot_be_saved_without_its_amounts(operator):
    data = activity()
    process = data["processes"][0]["id"]
    data["source_streams"][0]["used_in"] = {process: "80 %", "non_cbam": "20 %"}
    editor = Editor(operator, next_year(data | {"year": 2026}))
    assert editor.data["source_streams"][0]["used_in"] == {process: "", "non_cbam": ""}
    page = editor.open("edit/source_streams/0")
    assert 'value="non_cbam" selected' in page.text
    assert any("Enter an amount in every line" in error for error in errors_of(editor.press(page, "Save")))
    assert "(amount missing)" in editor.open("edit/fuels").text
    editor.open("review")
    editor.save(page, {"used_in[0]": "70", "used_in[0]:unit": "%"})
    assert editor.data["source_streams"][0]["used_in"] == {process: "70 %", "non_cbam": "rest"}
