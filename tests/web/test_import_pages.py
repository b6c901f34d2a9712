"""Imports, filings and reference values, as their pages show them."""

import re
from html import unescape

import pytest

from api.app import create_app
from api.services.own_entry_views import OwnEntryInput
from tests.support.actors import new_actor as actor_of
from tests.support.imports import HEADER, upload
from tests.support.pages import errors_of, signed_in, text_of
from tests.support.reports import ok
from tests.support.sharing import Plant
from tests.support.workbooks import workbook

SCREWS = "2026-02-01,7318 15 88,100,CN,Acme"
ENTRY = {"supplier": "Acme", "country": "CN", "year": "2026", "cn_code": "7318 15 88", "direct": "1,85"}


def csv(*rows):
    return {"file": ("lines.csv", "\n".join(rows).encode())}


def link(page, text):
    return unescape(re.search(rf'href="([^"]+)">{text}', page.text)[1])


def test_an_upload_gives_the_estimate_and_a_ready_request(declarant):
    """100 t x 6.375 x 1.1 = 701.25 tCO2e, less 100 t x 0.975 x 1.364 = 132.99, at 75.36 EUR."""
    person = signed_in(declarant)
    page = person.submit("/imports/uploads", "Upload", files=csv(HEADER, SCREWS))
    assert "701.250 132.990 568.260 €42 824.07" in text_of(page)
    assert "not a CBAM declaration" in text_of(page)
    assert "€56 826.00" in text_of(person.submit(page, "Estimate", {"price": "100,00"}))
    assert errors_of(person.submit(page, "Estimate", {"price": "dear"}))
    assert person.get(link(page, "JSON")).json()["importers"][0]["figures"]["cost"] == "42824.07"
    assert person.get(link(page, "Excel")).content.startswith(b"PK")
    person.submit(link(page, "Ask for data"), "Make the request")
    (request,) = ok(declarant.get("/v1/requests"))["items"]
    assert (request["supplier_name"], request["years"], request["cn_codes"]) == ("Acme", [2026], ["73181588"])
    assert "Nothing was added" in text_of(person.submit("/imports/uploads", "Upload", files=csv(HEADER, SCREWS)))


def test_what_a_file_leaves_open_is_asked_once(declarant):
    person, file = signed_in(declarant), csv("Date;CN code;Net mass;Origin", *["03/04/2026;73181588;60,500;CN"] * 2)
    page = person.submit("/imports/uploads", "Upload", files=file)
    assert [name for name in ("date_order", "decimal_mark") if f'name="{name}"' not in page.text] == []
    page = person.submit(page, "Upload", {"date_order": "dmy", "decimal_mark": ","}, file)
    page = person.submit(page, "Upload", {"mass_unit": "t"}, file)
    assert re.search(r"121(\.0+)? t count towards it. It was exceeded on 3 April 2026", text_of(page))


def test_unreadable_cells_are_listed_and_nothing_is_stored(declarant):
    person, file = signed_in(declarant), csv(HEADER, SCREWS, "soon,7318 15 88,1,CN,", "2026-02-01,7318 15 88,lots,CN,")
    assert re.search(
        "row 3, column A.*row 4, column C", text_of(person.submit("/imports/uploads", "Upload", files=file))
    )
    assert "No import lines yet" in text_of(person.get("/imports"))


def test_the_example_file_can_be_uploaded_and_deleted(declarant):
    person = signed_in(declarant)
    assert "2 lines read" in text_of(
        person.submit("/imports/uploads", "Upload", files=csv(person.get("/imports/uploads/example").text))
    )
    person.submit(link(person.get("/imports/uploads"), "Delete"), "Delete")
    assert "No import lines yet" in text_of(person.get("/imports/lines"))


def test_each_importer_and_year_has_its_own_threshold(declarant):
    rows = [
        f"{SCREWS},DE111111",
        "2026-02-01,7318 15 88,30,CN,Acme,FR222222",
        "2027-02-01,7318 15 88,1,CN,Acme,FR222222",
    ]
    ok(upload(declarant, *rows, header=f"{HEADER},Importer"), 201)
    person = signed_in(declarant)
    assert "DE111111" not in text_of(person.get("/imports"))
    page = person.submit("/imports", "Estimate", {"year": ""})
    assert re.search("DE111111, 2026.*Exceeded.*FR222222, 2026.*Within.*FR222222, 2027", text_of(page))
    assert "30 t so far" in text_of(person.get(link(page, "FR222222, 2026")))
    assert text_of(person.get(link(page, "Lines"))).count("7318 15 88") == 3


def test_mapping_a_name_makes_its_lines_take_the_verified_values(operator, verifier, declarant):
    plant = Plant.verified(operator, verifier)
    plant.disclose(eori=declarant.eori)
    ok(upload(declarant, "2026-02-01,2804 10 00,10,TR,H & Co"), 201)
    person = signed_in(declarant)
    page = person.submit(
        link(person.get("/imports/suppliers"), "Map"), "Save", {"installation_ids": plant.installation_id}
    )
    assert "67.320" in text_of(person.get("/imports/lines?basis=verified"))
    person.submit(link(page, "Change"), "Match by name again")
    assert "No line matches" in text_of(person.get("/imports/lines?basis=verified"))


def test_an_own_entry_is_if_verified_until_its_report_is_recorded(declarant):
    ok(upload(declarant, SCREWS), 201)
    person = signed_in(declarant)
    url = link(person.submit("/imports/own-entries/new", "Save", ENTRY), "Acme")
    assert "If verified Does not count yet 185.000" in text_of(person.get("/imports"))
    half = person.submit(url, "Save", {"verification.reference": "VR-7", "sefa": "1.3"})
    assert errors_of(half) == ["Verifier: This is required."]
    person.submit(half, "Save", {"verification.verifier": "Example Verifier"})
    assert "else defaults 185.000 130.000 55.000" in text_of(person.get("/imports"))
    person.submit(f"{url}/delete", "Delete")
    assert "No entries" in text_of(person.get("/imports/own-entries"))


@pytest.mark.parametrize(
    "values",
    [
        {"direct": "1853 kgCO2e/t"},
        {"cn_code": "25232900", "direct": "0.7 tCO2e/t", "indirect": "0 tCO2e/t", "composition": "95 %"},
        {"cn_code": "27160000", "country": "RS", "direct": "400 gCO2/kWh", "eligible_quantity": "1.5 GWh"},
    ],
)
def test_saving_an_entry_as_it_is_shown_changes_no_figure(declarant, values):
    url = "/imports/own-entries/" + ok(declarant.post("/v1/imports/own-entries", json=ENTRY | values), 201)["id"]
    assert errors_of(signed_in(declarant).submit(url, "Save")) == []
    saved = {
        name: value for name, value in ok(declarant.get(f"/v1{url}")).items() if name in OwnEntryInput.model_fields
    }
    before, after = (OwnEntryInput.model_validate(each).as_values("", "DE1") for each in (ENTRY | values, saved))
    assert (after.goods, after.eligible_mwh) == (before.goods, before.eligible_mwh)


def test_a_suppliers_workbook_becomes_entries(declarant):
    person, form = signed_in(declarant), ("/imports/own-entries/workbook", "Read the workbook", {"year": "2026"})
    assert "not an XLSX workbook" in errors_of(person.submit(*form, csv("a,b")))[0]
    assert "0.20196" in text_of(person.submit(*form, {"file": ("supplier.xlsx", workbook())}))


def test_another_declarant_finds_nothing_of_these_imports(declarant, new_actor):
    file = ok(upload(declarant, SCREWS), 201)["id"]
    entry = ok(declarant.post("/v1/imports/own-entries", json=ENTRY | {"direct": "2 tCO2e/t"}), 201)["id"]
    stranger = signed_in(new_actor("declarant"))
    urls = [f"/imports/uploads/{file}/delete", f"/imports/own-entries/{entry}", f"/imports/own-entries/{entry}/delete"]
    assert {stranger.get(url).status_code for url in [*urls, "/imports/suppliers/match?supplier=Acme"]} == {404}
    assert {stranger.post_form(url).status_code for url in urls} == {404}


def test_a_connector_downloads_a_dossier_and_posts_its_receipt(operator, verifier, registry, new_actor):
    plant = Plant.verified(operator, verifier)
    url = "/registry/" + ok(operator.post(f"{plant.report}/filings", json={"connector_id": registry.id}), 201)["id"]
    person, stranger = signed_in(registry), signed_in(new_actor("registry"))
    assert person.get(link(person.get("/registry"), "Download")).content.startswith(b"PK")
    assert {stranger.get(each).status_code for each in (url, f"{url}/dossier")} == {404}
    assert "why it was rejected" in errors_of(person.submit(url, "Post the receipt", {"outcome": "rejected"}))[0]
    person.submit(url, "Post the receipt", {"outcome": "accepted", "reference": "REG-7"})
    assert "Nothing awaits" in text_of(person.get("/registry"))
    assert "Accepted REG-7" in text_of(person.get("/registry?show=all"))


def test_a_cn_code_is_looked_up_with_its_default_value(verifier):
    person = signed_in(verifier)
    page = person.submit("/reference", "Look up", {"search": "7318 15 88", "country": "CN"})
    assert "6.375 10 % 7.0125" in text_of(person.submit(page, "Show", {"year": "2026"}))
    wrong = person.submit(page, "Show", {"year": "2020"})
    assert errors_of(wrong)
    assert "Mark-up" not in text_of(wrong)
    assert "No CBAM good matches" in text_of(person.get("/reference?search=0101 21 00"))
    assert "Load a new version" not in text_of(person.get("/reference/tables/benchmarks"))
    assert person.get("/reference/tables/benchmarks/export").status_code == 404


def test_an_admin_checks_and_loads_a_table_and_sees_the_reports_that_it_affects(fresh_portal):
    app = create_app(fresh_portal())
    plant = Plant.drafted(actor_of(app, "operator"), None)
    admin, url = signed_in(actor_of(app, "admin")), "/reference/tables/benchmarks"
    header, *rows = admin.get(f"{url}/export").text.splitlines()
    changed = [re.sub(r"\d+\.\d+", "1.234", row, count=1) for row in rows if row.startswith("28041000")]
    values = {"version": "2027-01", "source": "A test", "amends": "true"}
    assert "row 2" in text_of(admin.submit(url, "Load", values, csv(header, changed[0].replace("1.234", "x"))))
    checked = admin.submit(url, "Check", values, csv(header, *changed))
    assert plant.id in text_of(checked)
    assert "2027-01" not in text_of(admin.get("/reference/tables"))
    assert "Version 2027-01 is loaded" in text_of(admin.submit(checked, "Load", files=csv(header, *changed)))
    assert "1.234" in text_of(admin.get("/reference/goods/28041000"))
    assert "/withdraw?version=2027-01" in admin.get(url).text
    assert "The version is withdrawn" in text_of(admin.submit(f"{url}/withdraw?version=2027-01", "Withdraw"))
    assert "1.234" not in text_of(admin.get("/reference/goods/28041000"))
