"""The hydrogen of `activity` has 6.732 tCO2e/t and a free allocation of 0.975 x 5.089 = 4.96178."""

import io
from decimal import Decimal

import openpyxl
import pytest

from api.formats.activity import load_activity
from tests.support.checkout import EXAMPLES
from tests.support.imports import HEADER, HYDROGEN, disclose, estimate, lines, upload
from tests.support.reports import activity, draft, new_installation, ok, opine, refused, submit, submitted, verified


def example(name):
    path = EXAMPLES / name / "activity.yaml" if (EXAMPLES / name).is_dir() else EXAMPLES / f"{name}.yaml"
    return load_activity(path.read_bytes(), path.name)


def verified_example(operator, verifier, name, data=None):
    data = data or example(name)
    plant = new_installation(operator, name=name, country=data["installation"]["country"], unlocode=None)
    report = ok(operator.post(f"/v1/installations/{plant['id']}/reports", json=data), 201)
    url = f"/v1/reports/{report['id']}"
    for file in (EXAMPLES / name).glob("*.csv"):
        assert operator.put(f"{url}/files/{file.name}", content=file.read_bytes()).is_success
    submit(operator, url, verifier)
    ok(opine(verifier, url))
    return url


@pytest.mark.parametrize(
    ("name", "code", "tonnes", "year", "published"),
    [
        ("cement", "25232900", 100, 2026, "26.02"),
        ("hydrogen", "28041000", 100, 2028, "381.56"),
        ("integrated-steel", "73021022", 10_000, 2027, "3690.1"),
    ],
)
def test_the_certificates_of_the_commissions_guidance_come_out(
    operator, verifier, declarant, name, code, tonnes, year, published
):
    disclose(operator, verified_example(operator, verifier, name), declarant)
    ok(upload(declarant, f"{year}-06-01,{code},{tonnes},{example(name)['installation']['country']},{name}"), 201)
    (total,) = estimate(declarant)["importers"]
    assert total["lines_by_basis"] == {"verified": 1}
    assert Decimal(total["figures"]["certificates"]).quantize(Decimal(published)) == Decimal(published)


def test_a_summary_counts_from_its_disclosure_until_it_is_revoked(operator, verifier, declarant):
    url = verified(operator, verifier)
    ok(upload(declarant, HYDROGEN), 201)
    assert lines(declarant)[0]["basis"] == "default"
    disclosure = disclose(operator, url, declarant)
    (line,) = lines(declarant, price="100")
    assert line["figures"] == {
        "emissions": "67.320",
        "free_allocation": "49.618",
        "certificates": "17.702",
        "cost": "1770.22",
    }
    ok(operator.delete(f"/v1/disclosures/{disclosure['id']}"), 204)
    assert lines(declarant)[0]["values"] is None


def test_an_unverified_version_shows_as_if_verified_until_its_opinion_is_unsatisfactory(operator, verifier, declarant):
    url = submitted(operator, verifier)
    disclose(operator, url, declarant, include_unverified=True)
    ok(upload(declarant, HYDROGEN), 201)
    (line,) = lines(declarant)
    assert (line["figures"], line["if_verified"]["certificates"]) == (line["at_defaults"], "17.702")
    ok(opine(verifier, url, opinion="unsatisfactory", statement="The gas meter was not calibrated."))
    assert lines(declarant)[0]["if_verified"] is None


def test_a_good_that_an_extract_hides_is_not_used(operator, verifier, declarant):
    ammonia = {"id": "ammonia", "cn_code": "28141000", "quantity": "9 t", "nitrogen_content": "82 %"}
    data = activity()
    data["processes"].append({"id": "loop", "goods": [ammonia], "electricity": "1 MWh"})
    disclose(operator, verified(operator, verifier, data), declarant, goods=["2814"])
    ok(upload(declarant, HYDROGEN), 201)
    assert lines(declarant)[0]["reason"] == "good_not_covered"
    assert ok(declarant.get("/v1/imports/installations"))["items"][0]["cn_codes"] == ["28141000"]


def test_a_supplier_is_mapped_once_and_only_to_what_is_disclosed(operator, verifier, declarant):
    plant = disclose(operator, verified(operator, verifier), declarant)["installation_id"]
    hidden = ok(operator.get(draft(operator)))["installation_id"]
    ok(upload(declarant, "2026-02-01,28041000,10,TR,Aliaga Works A.S."), 201)
    (supplier,) = ok(declarant.get("/v1/imports/suppliers"))["items"]
    assert (supplier["installation_ids"], supplier["suggested_installation_ids"]) == ([], [plant])
    mapping = {"supplier": "Aliaga Works A.S.", "installation_ids": [hidden]}
    assert refused(declarant.post("/v1/imports/mappings", json=mapping), 422) == ["installation_ids[0]"]
    made = ok(declarant.post("/v1/imports/mappings", json=mapping | {"installation_ids": [plant]}))
    ok(upload(declarant, "2026-05-01,28041000,20,TR,ALİAĞA WORKS AŞ"), 201)
    assert [line["basis"] for line in lines(declarant)] == ["verified"] * 2
    ok(declarant.delete(f"/v1/imports/mappings/{made['id']}"), 204)
    assert [line["basis"] for line in lines(declarant)] == ["default"] * 2


def test_a_representative_has_totals_per_importer_and_each_ones_summaries(operator, verifier, declarant, new_actor):
    agent = new_actor("declarant")
    disclose(operator, verified(operator, verifier), declarant)
    ok(declarant.post("/v1/representatives", json={"eori": agent.eori}), 201)
    ok(upload(agent, f"{HYDROGEN},{declarant.eori}", f"{HYDROGEN},Other Ltd", header=f"{HEADER},Importer"), 201)
    totals = {year["importer"]: year["lines_by_basis"] for year in estimate(agent)["importers"]}
    assert totals == {declarant.eori: {"verified": 1}, "Other Ltd": {"default": 1}}
    assert [year["importer"] for year in estimate(agent, importer="other ltd")["importers"]] == ["Other Ltd"]


def test_electricity_counts_at_the_actual_factor_up_to_the_declarants_own_addendum(operator, verifier, new_actor):
    declarant, other = new_actor("declarant"), new_actor("declarant")
    data = example("power-exporter")
    data["electricity_exports"][0]["declarant_eori"] = declarant.eori
    url = verified_example(operator, verifier, "power-exporter", data)
    eligible = Decimal(ok(operator.get(url))["result"]["addenda"][0]["eligible_mwh"])
    for importer in (declarant, other):
        disclose(operator, url, importer)
        row = f"2026-02-01,27160000,{eligible + 500:.4f},RS,power-exporter"
        ok(upload(importer, row, header="Date,CN code,MWh,Origin,Supplier"), 201)
    (line,) = lines(declarant, attention=True)
    assert (line["basis"], line["reason"], Decimal(line["quantity_at_default"])) == ("verified", "beyond_addendum", 500)
    assert lines(other)[0]["reason"] == "no_addendum"
    earlier = (f"2026-01-0{day},27160000,100,RS,power-exporter" for day in (1, 2))
    ok(upload(declarant, *earlier, header="Date,CN code,MWh,Origin,Supplier"), 201)
    assert [Decimal(line["quantity_at_default"]) for line in pages_of(declarant)] == [0, 0, 700]


def test_the_ready_request_can_be_sent_as_it_is(declarant):
    ok(upload(declarant, HYDROGEN), 201)
    (missing,) = estimate(declarant)["missing_data"]
    assert ok(declarant.post("/v1/requests", json=missing["request"]), 201)["cn_codes"] == ["28041000"]


def test_lines_come_in_pages_and_can_be_filtered(declarant):
    ok(upload(declarant, *(f"{2026 + n % 2}-01-0{n},28041000,{n},CN,S{n}" for n in range(1, 6))), 201)
    first = ok(declarant.get("/v1/imports/lines?limit=3"))
    rest = lines(declarant, cursor=first["next_cursor"])
    assert [line["quantity"] for line in first["items"] + rest] == ["2", "4", "1", "3", "5"]
    assert [
        len(lines(declarant, **wanted)) for wanted in ({"year": 2026}, {"supplier": "s3"}, {"basis": "verified"})
    ] == [2, 1, 0]
    for query in ("price=0", "price=NaN", "price=1,500", "year=99999", "cursor=x", "basis=x", "supplier=%00"):
        refused(declarant.get(f"/v1/imports/lines?{query}"), 422)


def test_both_exports_hold_the_estimate_and_keep_names_as_text(declarant):
    names = ["=1+1", "<r><t>x</t></r>", "排放"]
    ok(upload(declarant, *(f"2026-02-01,28041000,10,CN,{name}" for name in names)), 201)
    exported = declarant.get("/v1/imports/export?format=json").json()
    assert exported == estimate(declarant) | {"lines": lines(declarant)}
    book = openpyxl.load_workbook(io.BytesIO(declarant.get("/v1/imports/export").content))
    assert all("not a CBAM declaration" in sheet["A1"].value for sheet in book)
    assert [(cell.value, cell.data_type) for cell in book["Lines"]["H"][2:]] == [(name, "s") for name in names]
    totals = {heading.value: cell.value for heading, cell in zip(book["Totals"][2], book["Totals"][3], strict=True)}
    assert totals["Certificates"] == float(exported["importers"][0]["figures"]["certificates"])


def test_an_estimate_needs_the_scope_for_summaries_too(declarant):
    declarant.sign_in("imports:read")
    for path in ("estimate", "lines", "export", "suppliers", "installations"):
        refused(declarant.get(f"/v1/imports/{path}"), 403)


def pages_of(declarant, **options):
    page = ok(declarant.get("/v1/imports/lines", params=options | {"limit": 2}))
    yield from page["items"]
    while page["next_cursor"]:
        page = ok(declarant.get("/v1/imports/lines", params=options | {"limit": 2, "cursor": page["next_cursor"]}))
        yield from page["items"]


def test_later_pages_give_the_lines_of_the_whole_year_and_follow_every_change(operator, verifier, declarant):
    def same_in_pages():
        for options in ({}, {"basis": "default"}, {"price": "100"}):
            assert list(pages_of(declarant, **options)) == lines(declarant, **options)
        return [(line["basis"], line["below_threshold"]) for line in pages_of(declarant)][-2:]

    screws = [f"2026-01-0{day},73181588,10,CN,Acme" for day in range(1, 6)]
    ok(upload(declarant, *screws, HYDROGEN), 201)
    assert same_in_pages() == [("default", True), ("default", False)]
    ok(upload(declarant, "2026-01-01,73181588,1,CN,Acme"), 201)
    assert same_in_pages() == [("default", False), ("default", False)]
    disclosure = disclose(operator, verified(operator, verifier), declarant)
    assert same_in_pages()[-1][0] == "verified"
    assert operator.delete(f"/v1/disclosures/{disclosure['id']}").is_success
    assert same_in_pages()[-1][0] == "default"
