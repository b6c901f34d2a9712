"""The home page, results, versions and verification in a browser."""

from tests.support.browser import check_page
from tests.support.form_filling import follow, press
from tests.support.report_pages import from_folder, misstatement, page_of
from tests.support.reports import activity, ok, submitted
from tests.support.sharing import Plant


def test_an_operator_goes_from_its_home_page_down_to_an_input(operator, verifier, new_page):
    page = new_page()
    page.goto("/")
    check_page(page, "front")

    power = from_folder(operator, verifier, "power-exporter")
    acid = from_folder(operator, verifier, "nitric-acid")
    page = new_page(operator)
    page.goto("/")
    check_page(page, "home-operator")
    page.goto(f"{page_of(power.report)}/results")
    check_page(page, "results-electricity")
    page.goto(f"{page_of(acid.report)}/diagram")
    check_page(page, "diagram")
    follow(page, "Results")
    page.get_by_text("Show the months as a table").click()
    check_page(page, "results")
    follow(page, "Search all figures")
    page.get_by_label("Name or provision").fill("nitric per tonne")
    press(page, "Search")
    check_page(page, "figures")
    follow(page, "Embedded emissions of Nitric acid")
    check_page(page, "step")
    follow(page, "Natural gas for the tail gas heater: quantity")
    page.wait_for_url("**/edit/source_streams/0#field-quantity")
    assert page.locator("#field-quantity").count() == 1


def test_a_report_is_questioned_returned_corrected_and_verified(operator, verifier, registry, new_page):
    plant = Plant.drafted(operator, verifier, files={"invoices.pdf": b"%PDF"}).submit()
    misstatement(verifier, plant.report, "6.8", "One meter was read a week late.")
    page = new_page(verifier)
    page.goto("/verification")
    check_page(page, "queue")
    follow(page, "Aliağa Works")
    follow(page, "Raise a finding")
    page.get_by_label("Misstatement", exact=True).check()
    page.get_by_label("What you found").fill("The December invoice for gas is missing.")
    page.get_by_label("Good concerned").select_option("hydrogen")
    page.get_by_label("Correct value").fill("7,4052")
    page.keyboard.press("Enter")
    page.get_by_text("The finding is not raised yet.").wait_for()
    check_page(page, "new-finding")
    press(page, "Raise the finding")
    page.get_by_text("The finding has been raised.").wait_for()
    ok(operator.post(f"/v1/reports/{page.url.split('/reports/')[1]}/answer", json={"text": "We will add it."}))
    page.reload()
    check_page(page, "finding")
    follow(page, "Cancel")
    check_page(page, "verification")
    follow(page, "Return for correction")
    check_page(page, "return")
    page.get_by_label("What the operator must correct").fill("Add December.")
    press(page, "Return the report")
    page.get_by_text("Returned by the verifier").wait_for()

    plant.save(activity("1100 t"))
    assert operator.put(f"{plant.report}/files/december.pdf", content=b"%PDF").is_success
    plant.submit()
    page.reload()
    follow(page, "Changes since version 1")
    check_page(page, "changes")
    page.goto(f"{page_of(plant.report)}/opinion")
    page.get_by_label("Satisfactory", exact=True).check()
    page.get_by_label("Identifier of the report").fill("VR-2026-17")
    page.get_by_label("Copy of the report").set_input_files(
        {"name": "VR-2026-17.pdf", "mimeType": "application/pdf", "buffer": b"%PDF"}
    )
    press(page, "Record the opinion")
    page.get_by_text("The satisfactory opinion on version 2 has been recorded.").wait_for()

    assert operator.post(f"{plant.report}/filings", json={"connector_id": registry.id}).is_success
    page = new_page(operator)
    page.goto(f"{page_of(plant.report)}/versions")
    check_page(page, "versions")
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").first.click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    page.goto(f"{page_of(submitted(operator))}/opinion")
    press(page, "Record the opinion")
    page.get_by_text("There is a problem").wait_for()
    check_page(page, "opinion")
