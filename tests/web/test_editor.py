"""Entering and changing one entry."""

import pytest

from tests.support.editor import Editor
from tests.support.pages import errors_of, form_of, signed_in, text_of
from tests.support.reports import activity, ok
from tests.support.sharing import Plant

GAS = "edit/source_streams/0"


@pytest.fixture
def editor(operator):
    return Editor(operator)


def stream(editor, index=0):
    return editor.data["source_streams"][index]


def colleague_saves(editor, data):
    ok(editor.operator.put(f"{editor.api}/data", json=data))


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("0,4344", "0.4344 t"),
        ("1 234,5", "1234.5 t"),
        ("12,34,567", "1234567 t"),
        ("１２３", "123 t"),
        ("5 kt", "5 kt"),
    ],
)
def test_a_number_is_read_as_people_write_it(editor, typed, stored):
    editor.save(GAS, {"quantity": typed})
    assert stream(editor)["quantity"] == stored


@pytest.mark.parametrize("typed", ["NaN", "1e999", "-3", "1..2", "9" * 40, "4 bushels", "\x00", "5 t/h"])
def test_a_bad_number_is_refused_at_its_field_and_kept_in_the_form(editor, typed):
    page = editor.press(GAS, "Save", {"quantity": typed, "name": "Şişli <script>"})
    assert page.status_code == 422
    assert 'href="#field-quantity"' in page.text
    assert form_of(page, "Save").values["name"] == ["Şişli <script>"]
    assert stream(editor)["quantity"] == "1000 t"


def test_an_ambiguous_number_is_asked_about_once_and_the_answer_is_remembered(editor):
    page = editor.press(GAS, "Save", {"quantity": "1.500"})
    assert errors_of(page) == ["What does 1.500 mean? Choose an answer, then save again."]
    editor.save(page, {"_decimal_mark": "comma"})
    assert stream(editor)["quantity"] == "1500 t"
    assert form_of(editor.open(GAS), "Save").values["emission_factor"] == ["56,1"]
    editor.save(GAS, {"quantity": "2,250"})
    assert (stream(editor)["quantity"], stream(editor)["emission_factor"]) == ("2.250 t", "56.1 tCO2/TJ")


def test_another_typed_number_settles_the_decimal_mark_but_a_stored_one_does_not(editor):
    assert errors_of(editor.press(GAS, "Save", {"quantity": "1,500"})) != []
    editor.save(GAS, {"quantity": "1,500", "ncv": "47,5"})
    assert stream(editor)["quantity"] == "1.500 t"


def test_a_number_that_contradicts_the_remembered_mark_is_asked_about_again(editor):
    editor.save(editor.press(GAS, "Save", {"quantity": "1.500"}), {"_decimal_mark": "comma"})
    assert "What does 2.500 mean?" in text_of(editor.press(GAS, "Save", {"quantity": "2.500", "ncv": "47.5"}))


@pytest.mark.parametrize(("basis", "stored"), [("net", "2000000 kWh"), ("gross", "1804000 kWh")])
def test_gas_in_kwh_is_asked_to_be_gross_or_net_and_is_converted_only_once(editor, basis, stored):
    page = editor.press(GAS, "Save", {"quantity": "2000000", "quantity:unit": "kWh", "ncv": ""})
    assert "by net or by gross calorific value?" in errors_of(page)[0]
    editor.save(page, {"_calorific_basis": basis, "_net_share": "90,2"})
    editor.save(GAS, {"name": "Gas"})
    assert stream(editor)["quantity"] == stored
    assert ("converted to net at 90.2 %" in stream(editor).get("description", "")) == (basis == "gross")


def test_gross_needs_a_credible_share(editor):
    page = editor.press(GAS, "Save", {"quantity": "2000000", "quantity:unit": "kWh"})
    page = editor.press(page, "Save", {"_calorific_basis": "gross", "_net_share": "0.9"})
    assert "between 50 and 100" in errors_of(page)[0]


@pytest.mark.parametrize(("answer", "actual"), [("default", None), ("zero", {"direct": "0 tCO2e/t"})])
def test_a_precursor_typed_as_zero_is_offered_its_default_value(editor, answer, actual):
    values = {"cn_code": "7213 91 10", "country": "CN", "actual.direct": "0"}
    page = editor.press("edit/purchased_precursors/new", "Save", values)
    assert "Use the default value of " in text_of(page)
    editor.save(page, {"_zero": answer})
    assert editor.data["purchased_precursors"][0].get("actual") == actual


def test_fields_of_another_method_are_dropped_when_the_method_changes(operator):
    data = activity()
    data["source_streams"][0]["oxidation_factor"] = "99 %"
    editor = Editor(operator, data)
    editor.save(GAS, {"method": "process"})
    assert "oxidation_factor" not in stream(editor)


def test_rows_are_added_and_removed_without_saving_and_an_error_names_its_row(editor):
    page = editor.press(editor.press(GAS, "Add a batch", {"name": "Gas"}), "Add another batch")
    page = editor.press(page, "Add another batch", {"batches[0].quantity": "1", "batches[1].quantity": "2"})
    page = editor.press(page, "Remove batch 1")
    assert "name" not in stream(editor)
    refused = editor.press(page, "Save", {"batches[1].ncv": "-1"})
    assert 'href="#field-batches-1-ncv"' in refused.text
    editor.save(page)
    assert (stream(editor)["name"], stream(editor)["batches"]) == ("Gas", [{"quantity": "2 t"}])


def test_a_fuel_is_split_by_a_share_and_the_rest(editor):
    page = editor.press(GAS, "Split between several (used in)")
    assert "except one that takes the rest" in errors_of(editor.press(page, "Save", {"used_in[1]:key": "non_cbam"}))[0]
    editor.save(page, {"used_in[1]:key": "non_cbam", "used_in[1]": "25"})
    assert stream(editor)["used_in"] == {"reformer": "rest", "non_cbam": "25 %"}
    assert editor.report["result"]["goods"][0]["per_tonne"]["direct"] == "5.04900"  # 6.732 x 75 %


def test_renaming_an_id_follows_through_and_a_taken_one_is_refused(editor):
    assert "Another entry has this" in errors_of(editor.press("edit/processes/0", "Save", {"id": "gas"}))[0]
    editor.save("edit/processes/0", {"id": "smr"})
    assert stream(editor)["used_in"] == "smr"
    assert editor.report["result"]["goods"][0]["per_tonne"]["direct"] == "6.73200"


def test_a_good_asks_only_for_what_its_cn_code_needs(editor):
    page = editor.press("edit/processes/0/goods/new", "Look up", {"cn_code": "7318.15.88"})
    assert "Manganese (Mn)" in text_of(page)
    assert "Manganese (Mn)" not in text_of(editor.open("edit/processes/0/goods/0"))
    names = {
        keys[0]: name.removesuffix(":key") for name, keys in form_of(page, "Save").values.items() if ":key" in name
    }
    editor.save(page, {"quantity": "900", "scrap": "100", names["manganese"]: "1,2", names["nickel"]: "1-2"})
    good = editor.data["processes"][0]["goods"][1]
    assert (good["quantity"], good["scrap"]) == ("900 t", "100 t")
    assert good["parameters"] == {"manganese": "1.2 %", "nickel": "1-2"}


def test_six_digits_are_refused_with_the_codes_to_choose_from(editor):
    page = editor.press("edit/processes/0/goods/new", "Save", {"cn_code": "731815"})
    assert "Eight digits" in errors_of(page)[0]
    assert 'data-pick="7318 15 ' in page.text


def test_a_finding_stands_at_its_field_and_the_review_links_there(editor):
    editor.save(GAS, {"biomass_fraction": "100"})
    message = next(one for one in editor.report["result"]["findings"] if one["code"] == "biomass_unproven")["message"]
    assert f"Warning: {message}" in text_of(editor.open(GAS))
    assert f"{editor.url}/{GAS}?next=" in editor.open("review").text


def test_a_colleagues_change_to_the_same_entry_is_shown_before_it_is_overwritten(editor):
    page = editor.open(GAS)
    colleague_saves(editor, activity("1200 t"))
    page = editor.press(page, "Save", {"quantity": "900"})
    assert (page.status_code, stream(editor)["quantity"]) == (409, "1200 t")
    assert "Quantity 1 200 t 900 t" in text_of(page)
    editor.save(page)
    assert stream(editor)["quantity"] == "900 t"


def test_a_colleagues_other_changes_are_kept_even_when_they_move_the_entry(editor):
    page, data = editor.open(GAS), activity()
    data["source_streams"].insert(0, {"id": "coal", "quantity": "7 t"})
    colleague_saves(editor, data)
    editor.save(page, {"quantity": "900"})
    assert [(one["id"], one["quantity"]) for one in editor.data["source_streams"]] == [
        ("coal", "7 t"),
        ("gas", "900 t"),
    ]


@pytest.mark.parametrize("instead", [[], [{"id": "coal", "quantity": "7 t"}]])
def test_an_entry_that_a_colleague_removed_is_put_back_only_after_a_warning(editor, instead):
    page = editor.open(GAS)
    colleague_saves(editor, activity(source_streams=instead))
    page = editor.press(page, "Save", {"quantity": "900"})
    assert (page.status_code, editor.data["source_streams"]) == (409, instead)
    editor.save(page)
    assert [one["quantity"] for one in editor.data["source_streams"]] == [
        *(one["quantity"] for one in instead),
        "900 t",
    ]


def test_what_was_typed_survives_a_colleagues_submission(editor):
    page = editor.open(GAS)
    ok(editor.operator.post(f"{editor.api}/submit", json={}))
    page = editor.press(page, "Save", {"quantity": "900"})
    assert "has been submitted" in errors_of(page)[0]
    assert form_of(page, "Save").values["quantity"] == ["900"]


def test_removing_says_what_refers_to_the_entry_and_a_second_press_removes_nothing_else(operator):
    data = activity()
    editor = Editor(operator, data | {"processes": [*data["processes"], {"id": "ovens"}]})
    page = editor.open("edit/processes/0/remove")
    assert "you will need to change them: Gas." in text_of(page)
    editor.press(page, "Remove the process")
    editor.press(page, "Remove the process")
    assert editor.data["processes"] == [{"id": "ovens"}]
    assert "reformer (not in the report)" in text_of(editor.open(GAS))


def test_processes_of_one_cn_code_are_offered_to_be_merged(operator):
    processes = [{"id": name, "goods": [{"cn_code": "7318 15 88", "quantity": "5 t"}]} for name in ("m8", "m10")]
    editor = Editor(operator, {"year": 2026, "processes": processes})
    assert "Merge these processes" in text_of(editor.open("edit/goods"))
    assert "Merge these processes" not in text_of(editor.press("merge", "Merge them"))
    assert [len(process["goods"]) for process in editor.data["processes"]] == [2]


def test_a_precursor_is_taken_from_a_disclosed_summary(editor, new_actor, verifier):
    assert "No supplier has disclosed" in text_of(editor.open("edit/suppliers"))
    supplier = Plant.verified(new_actor("operator"), verifier)
    supplier.disclose(organisation_id=editor.operator.id)
    page = editor.press("edit/suppliers", "Use these values", {"good": f"{supplier.id} 1 hydrogen"})
    assert "6.732 tCO2e/t, actual" in text_of(page)
    editor.save("edit/purchased_precursors/0")
    taken = editor.data["purchased_precursors"][0]
    assert (taken["summary_id"], taken["version"], taken["good"]) == (supplier.id, 1, "hydrogen")


@pytest.mark.parametrize("address", ["processes/9", "nothing/0", "processes/new/goods/0", "period/0", "processes/-1"])
def test_an_address_without_an_entry_is_not_found(editor, address):
    assert editor.visitor.get(f"{editor.url}/edit/{address}").status_code == 404


def test_a_viewer_reads_but_cannot_save(editor):
    viewer = signed_in(editor.operator, "viewer")
    assert viewer.get(f"{editor.url}/{GAS}").url.path == f"{editor.url}/review"
    assert "Add a fuel" not in text_of(viewer.get(f"{editor.url}/edit/fuels"))
    assert viewer.post_form(f"{editor.url}/edit/source_streams/new", {"name": "Coal"}).status_code == 403


def test_another_operator_finds_none_of_the_pages(editor, new_actor):
    stranger = signed_in(new_actor("operator"))
    pages = ("", "/review", "/files", "/data", "/submit", "/delete", "/edit/fuels", f"/{GAS}", "/edit/processes/paste")
    assert {stranger.get(editor.url + page).status_code for page in pages} == {404}
    assert stranger.post_form(f"{editor.url}/{GAS}", {"name": "Coal"}).status_code == 404


def test_a_form_without_its_token_or_from_another_site_or_organisation_changes_nothing(editor):
    values = form_of(editor.open(GAS), "Save").values | {"quantity": "1"}
    url = f"{editor.url}/{GAS}"
    assert editor.visitor.post(url, data=values | {"_csrf": "é"}).status_code == 403
    assert editor.visitor.post(url, data=values, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
    assert editor.visitor.post(url, data=values | {"_organisation": "org_other"}).status_code == 409
    assert stream(editor)["quantity"] == "1000 t"
