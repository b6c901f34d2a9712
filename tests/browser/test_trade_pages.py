"""The pages of declarants, disclosures, requests, filings and reference values, on the demonstration's data."""

import pytest

from api.services.demo.seed import seed
from api.services.portal import open_portal
from tests.support.accounts import session_token
from tests.support.browser import check_page, open_page
from tests.support.server import Server


@pytest.fixture(scope="module")
def tab_of(browser, new_settings):
    """Opens a tab as one of the demonstration's members, or signed out."""
    with open_portal(new_settings()) as portal:
        members = {member.title: member.id for member in seed(portal).members}
        with Server(portal) as server:
            yield lambda title=None: open_page(browser, server.url, title and session_token(portal, members[title]))


def follow(page, name, check=None):
    page.get_by_role("main").get_by_role("link", name=name).first.click()
    if check:
        check_page(page, check)


def press(page, name, check=None):
    page.get_by_role("button", name=name, exact=True).click()
    if check:
        check_page(page, check)


def visit(page, path, check):
    assert page.goto(path).ok
    check_page(page, check)


def test_a_declarant_reads_and_downloads_summaries(tab_of):
    page = tab_of("Importer")
    visit(page, "/summaries", "summaries")
    follow(page, "Example cement works", "summary")
    page.get_by_text("Download summary").click()
    with page.expect_download() as download:
        follow(page, "PDF")
    assert download.value.path().read_bytes().startswith(b"%PDF")
    follow(page, "Verification statement", "summary-verification")
    follow(page, "Versions", "summary-versions")
    page.goto("/summaries?country=RS")
    follow(page, "Example power station")
    follow(page, "Electricity addendum", "summary-addendum")
    page.goto("/representatives")
    page.get_by_label("Its EORI number").fill("NL123456789")
    press(page, "Appoint", "representatives")


def test_a_declarant_works_through_its_imports(tab_of):
    page = tab_of("Importer")
    visit(page, "/imports", "imports")
    visit(page, "/imports/lines", "imports-lines")
    follow(page, "Supplier names", "imports-suppliers")
    follow(page, "Map Example Extrusions", "imports-match")
    follow(page, "record the values")
    page.get_by_label("Country of the installation").select_option("CN")
    for label, text in {"Year of production": "2026", "CN code": "7604 21 00", "Direct emissions": "2,1"}.items():
        page.get_by_label(label, exact=True).fill(text)
    check_page(page, "imports-own-entry")
    press(page, "Save", "imports-own-entries")
    follow(page, "Read a workbook", "imports-workbook")
    page.goto("/imports/uploads")
    lines = b"Date,Importer,CN code,Net mass,Origin\n2026-05-01,FR123456789,7318 15 88,12000,CN"
    file = {"name": "client.csv", "mimeType": "text/csv", "buffer": lines}
    page.get_by_label("File", exact=True).set_input_files(file)
    press(page, "Upload", "imports-upload")
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_label("Kilograms").check()
    press(page, "Upload", "imports-importers")
    follow(page, "FR123456789, 2026", "imports-within-threshold")


def test_a_request_reaches_a_supplier_by_link(tab_of):
    page, supplier = tab_of("Importer"), tab_of()
    page.goto("/imports")
    follow(page, "Ask for data", "request-new")
    press(page, "Make the request", "request-link")
    link = page.locator(".secret-link code").inner_text()
    visit(supplier, link, "request-invitation")
    supplier = tab_of("Steel mill")
    supplier.goto(link)
    press(supplier, "Take up the request", "request-received")
    follow(supplier, "Decline", "request-decline")
    visit(page, "/requests", "requests")


def test_an_operator_discloses_by_link(tab_of):
    page, reader = tab_of("Cement producer"), tab_of()
    visit(page, "/disclosures", "disclosures")
    follow(page, "Disclose", "disclosure-choose")
    follow(page, "Example cement works")
    follow(page, "A list of importers", "disclosure-to-list")
    follow(page, "A secret link")
    page.get_by_label("Also show the full emissions report").check()
    press(page, "Preview", "disclosure-new")
    preview = page.get_by_role("table").get_by_role("link").first.get_attribute("href")
    press(page, "Make the link", "disclosure-link")
    visit(reader, page.locator(".secret-link code").inner_text(), "shared")
    follow(reader, "Example cement works")
    follow(reader, "Full report", "shared-report")
    done = page.get_by_role("link", name="Done").get_attribute("href")
    assert page.reload().request.method == "GET"
    visit(page, done, "disclosures-of-installation")
    follow(page, "Secret link", "disclosure")
    visit(page, preview, "disclosure-preview")
    visit(page, "/disclosures/fetches", "disclosure-fetches")


def test_a_connector_sees_its_filings(tab_of):
    page = tab_of("Registry connector")
    visit(page, "/", "home-connector")
    visit(page, "/registry", "registry")
    follow(page, "Example cement works", "registry-filing")


def test_an_admin_looks_up_reference_values(tab_of):
    page = tab_of("Admin")
    visit(page, "/", "home-admin")
    visit(page, "/reference", "reference")
    visit(page, "/reference?search=2523&country=TR", "reference-search")
    follow(page, "2523 10 00", "reference-good")
    for name in ("factors", "prices", "tables"):
        visit(page, f"/reference/{name}", f"reference-{name}")
    follow(page, "CBAM benchmarks")
    header, first, *_ = page.request.get(f"{page.url}/export").text().splitlines()
    file = {"name": "table.csv", "mimeType": "text/csv", "buffer": f"{header}\n{first}".encode()}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_label("Name of the version").fill("2027-01")
    page.get_by_label("Source", exact=True).fill("A test")
    page.get_by_label("The file holds only the rows").check()
    press(page, "Check", "reference-table")
