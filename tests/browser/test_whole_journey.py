"""From an operator's sign-up to the summary that its importer downloads, all in the pages."""

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.accounts import PASSWORD, new_email
from tests.support.browser import check_page
from tests.support.form_filling import fill, follow, press, type_cement_example


def test_the_cement_example_goes_from_sign_up_to_a_declarants_download(new_page, new_actor, declarant):
    verifier = new_actor("verifier", name="A1 Levant Verification")
    producer = new_page()
    producer.goto("/")
    follow(producer, "Sign up as a producer")
    person = {"Your name": "Rana Haddad", "E-mail address": new_email(), "Choose a password": PASSWORD}
    fill(producer, person | {"Legal name": "Cedar Cement SAL"})
    press(producer, "Create account")
    follow(producer, "Add your first installation")
    press(producer, "Add the installation")
    check_page(producer, "installation-form")
    producer.get_by_role("link", name="Name of the installation").click()
    producer.keyboard.type("Cedar cement works")
    fill(producer, {"Country": "Lebanon"})
    press(producer, "Add the installation")
    follow(producer, "Start a report")
    check_page(producer, "start")
    follow(producer, "Start with an empty report")
    fill(producer, {"2026": True})
    press(producer, "Start the report")
    type_cement_example(producer)
    expect(producer.get_by_role("complementary", name="Results so far")).to_contain_text("0.78521 direct")
    check_page(producer, "tasks")
    follow(producer, "See the full results")
    expect(producer.get_by_role("row", name="Cement tCO2e/t").first).to_contain_text("0.78521")
    check_page(producer, "results-cement")
    producer.goto("/")
    follow(producer, "Check and submit the draft")
    check_page(producer, "review")
    follow(producer, "Continue to submission")
    fill(producer, {"A1 Levant Verification": True})
    check_page(producer, "submit")
    press(producer, "Submit the report")
    expect(producer.get_by_role("main")).to_contain_text("Submitted to A1 Levant Verification")
    check_page(producer, "submitted")
    follow(producer, "Cedar cement works")
    check_page(producer, "installation")

    checker = new_page(verifier)
    checker.goto("/")
    check_page(checker, "home-verifier")
    follow(checker, "Verify Cedar cement works, 2026")
    follow(checker, "Give the opinion")
    fill(checker, {"Satisfactory": True, "Identifier of the report": "VR-2026-001", "Physical": True})
    press(checker, "Record the opinion")

    producer.goto("/")
    follow(producer, "Disclose the verified values")
    producer.get_by_role("link", name="Disclose", exact=True).click()
    fill(producer, {"EORI number": declarant.eori})
    press(producer, "Disclose")

    importer = new_page(declarant)
    importer.goto("/")
    check_page(importer, "home-declarant")
    follow(importer, "Cedar cement works")
    importer.get_by_text("Download summary").click()
    with importer.expect_download() as download:
        importer.get_by_role("link", name="PDF").click()
    text = " ".join(page.extract_text() for page in PdfReader(download.value.path()).pages)
    assert "0.78521" in text
    assert "VR-2026-001" in text
