"""The report editor in Chromium."""

import pytest
from playwright.sync_api import expect

from api.formats.activity import load_activity
from tests.support.browser import check_page
from tests.support.checkout import EXAMPLES
from tests.support.form_filling import control, fill, follow, press, save
from tests.support.reports import activity, draft, new_installation
from tests.support.series import series
from tests.support.sharing import Plant
from tests.support.workbooks import SCREW_MAKER, workbook


@pytest.fixture
def page(new_page, operator):
    return new_page(operator)


def open_draft(page, operator, data):
    url = draft(operator, data).removeprefix("/v1")
    page.goto(url)
    return url


def csv_file(name, content):
    return {"name": name, "mimeType": "text/csv", "buffer": content}


def test_a_workbook_is_imported_and_its_questions_are_answered(page, operator):
    page.goto(f"/installations/{new_installation(operator)['id']}/reports/new?from=workbook")
    fill(page, {"2026": True})
    control(page, "Workbook").set_input_files(csv_file("排放报告.xlsx", workbook(SCREW_MAKER)))
    check_page(page, "start-workbook")
    press(page, "Start the report")
    check_page(page, "workbook")
    follow(page, "Answer for Wire rod")
    check_page(page, "precursor-form")
    verification = {"Reference of the report": "VR-1", "Verifier": "Example Verifier", "Year that it covers": "2026"}
    validity = {"Issued on": "2027-03-01", "Verifier accredited until": "2030-01-31"}
    opinion = {"Opinion": "Satisfactory", "VIII: iron, steel and aluminium products": True}
    save(page, {"CN code": "7213 91 10", **verification, **opinion, **validity})
    expect(page.get_by_role("main")).to_contain_text("All of the workbook’s questions are answered")
    # (2692.8 + 1100 x 1.5) / 1000
    expect(page.get_by_role("row", name="Screws").first).to_contain_text(
        "4.34280 4.34280 They agree", use_inner_text=True
    )


def test_meter_series_uploaded_for_a_ppa_lower_the_factor_for_the_matched_hours(page, operator):
    good = {"id": "clay", "cn_code": "2507 00 80", "quantity": "100 t"}
    url = open_draft(
        page, operator, {"year": 2026, "processes": [{"id": "calciner", "electricity": "100 MWh", "goods": [good]}]}
    )
    page.goto(f"{url}/edit/electricity")
    follow(page, "Add a source of electricity")
    expect(page.get_by_role("group", name="Generation readings")).to_be_hidden()
    fill(
        page,
        {"Name": "Wind farm", "Power purchase agreement": True, "Quantity consumed": "100", "Emission factor": "0"},
    )
    # Both meters export under one name. The hours match for 10 + 20 + 5 = 35 MWh.
    for group, readings in (("Generation readings", [10, 30, 5]), ("Delivery readings", [40, 20, 40])):
        upload = page.get_by_role("group", name=group).get_by_label("Upload a file")
        upload.set_input_files(csv_file("export.csv", series("timestamp,energy (MWh)", readings)))
    fill(page, {"Verification report": "VR-7", "Contract": "PPA of 2025", "Grid connection": "Letter of the operator"})
    check_page(page, "ppa-form")
    save(page, {})
    check_page(page, "electricity")

    report = operator.get(f"/v1{url}").json()
    assert sorted(file["name"] for file in report["files"]) == ["export (2).csv", "export.csv"]
    assert float(report["result"]["details"]["electricity"]["sources"][0]["actual_mwh"]) == 35
    page.goto(f"{url}/files")
    check_page(page, "files")


def test_three_errors_are_shown_by_field_and_nothing_typed_is_lost_on_going_back(page, operator):
    url = open_draft(page, operator, activity())
    page.goto(f"{url}/edit/source_streams/new")
    typed = {"Quantity": "lots", "Net calorific value": "-4", "Biomass fraction": "140"}
    fill(page, {"A fuel that is burnt": True, "Standard fuel or material": "Natural gas", **typed})
    expect(page.get_by_text("standard value of 48.0 GJ/t")).to_be_visible()
    press(page, "Save")
    expect(page.locator(".error-summary")).to_be_focused()
    expect(page.locator(".error-summary a")).to_have_count(3)
    check_page(page, "stream-errors")
    page.go_back()
    assert {label: control(page, label).input_value() for label in typed} == typed


def test_a_good_and_a_fuel_can_be_entered_without_javascript(new_page, operator):
    page = new_page(operator, java_script_enabled=False)
    url = open_draft(page, operator, {"year": 2026, "processes": [{"id": "mill"}]})
    page.goto(f"{url}/edit/processes/0/goods/new")
    control(page, "CN code").fill("portland cement")
    press(page, "Look up")
    page.get_by_role("button", name="2523 29 00").click()
    control(page, "Clinker content").fill("95")
    control(page, "Clinker content").press("Enter")
    expect(page.get_by_role("status")).to_contain_text("has been saved")
    page.goto(f"{url}/edit/energy_units/new")
    control(page, "Boiler").check()
    press(page, "Show the fields for this choice")
    control(page, "Efficiency").fill("88")
    press(page, "Save")
    data = operator.get(f"/v1{url}").json()["data"]
    assert data["processes"][0]["goods"] == [{"id": "cn_25232900", "cn_code": "2523 29 00", "clinker_content": "95 %"}]
    assert data["energy_units"] == [{"id": "boiler", "kind": "boiler", "efficiency": "88 %"}]


def test_the_pages_of_a_steel_works_pass_the_checks(page, operator):
    path = EXAMPLES / "integrated-steel.yaml"
    url = open_draft(page, operator, load_activity(path.read_bytes(), path.name))
    for address in ("goods", "energy", "details", "quality", "processes/0/goods/0", "suppliers", "processes/0/remove"):
        page.goto(f"{url}/edit/{address}")
        check_page(page, f"steel-{address.replace('/', '-')}")

    page.goto(f"{url}/edit/source_streams/0")
    press(page, "Split between several (used in)")
    page.get_by_text("More options").click()
    press(page, "Add a batch")
    expect(page.get_by_role("group", name="Batch 1").get_by_label("Name", exact=True)).to_be_focused()
    fill(page, {"Quantity": "1,500"})
    press(page, "Save")
    check_page(page, "stream-split")

    page.goto(f"{url}/edit/source_streams/paste")
    fill(page, {"Rows": "Fuel\tAmount (t)\tLot\nAnthracite\t1 200,5\tA7\nLignite\t800\tB2"})
    press(page, "Continue")
    check_page(page, "paste")
    page.goto(f"/installations/{new_installation(operator)['id']}/reports/new?from=starter")
    check_page(page, "start-starter")


def test_the_pages_that_warn_and_confirm_pass_the_checks(page, operator, new_actor, verifier):
    Plant.verified(new_actor("operator"), verifier).disclose(organisation_id=operator.id)
    url = open_draft(page, operator, activity())
    page.goto(f"{url}/edit/source_streams/0")
    operator.put(f"/v1{url}/data", json=activity("1200 t"))
    fill(page, {"Quantity": "900"})
    press(page, "Save")
    check_page(page, "colleague")
    pages = {"suppliers": f"{url}/edit/suppliers", "replace": f"{url}/replace", "installations": "/installations"}
    for name, address in (pages | {"recall": f"{url}/recall", "not-found": "/nothing"}).items():
        page.goto(address)
        check_page(page, name)
    fuels = [activity()["source_streams"][0] | {"id": f"gas_{n}"} for n in range(51)]
    page.goto(f"{open_draft(page, operator, activity() | {'source_streams': fuels})}/edit/fuels")
    follow(page, "Page 2")
    check_page(page, "fuels-paged")
