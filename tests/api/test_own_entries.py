import pytest

from tests.support.imports import lines, upload
from tests.support.reports import ok, refused
from tests.support.workbooks import workbook

ENTRIES = "/v1/imports/own-entries"
ENTRY = {"supplier": "Acme", "country": "China", "year": 2026, "cn_code": "7318 15 88", "direct": "1850 kgCO2e/t"}
VERIFIED = {"sefa": "1.3 tCO2e/t", "verification": {"reference": "VR-7", "verifier": "Example Verifier"}}
POWER = {"cn_code": "27160000", "country": "RS", "direct": "400 gCO2/kWh", "eligible_quantity": "60 MWh"}


def test_an_own_entry_shows_as_if_verified_and_counts_once_its_verification_is_recorded(declarant):
    ok(upload(declarant, "2026-02-01,73181588,100,CN,ACME"), 201)
    entry = ok(declarant.post(ENTRIES, json=ENTRY), 201)
    (line,) = lines(declarant)
    assert (line["basis"], line["values"]["kind"], line["if_verified"]["emissions"]) == (
        "default",
        "own_entry",
        "185.000",
    )
    ok(declarant.put(f"{ENTRIES}/{entry['id']}", json=ENTRY | VERIFIED))
    (line,) = lines(declarant)
    assert (line["basis"], line["figures"]["certificates"]) == ("own_entry", "55.000")
    ok(declarant.delete(f"{ENTRIES}/{entry['id']}"), 204)
    assert lines(declarant)[0]["values"] is None


def test_an_entry_for_electricity_holds_for_its_quantity(declarant):
    ok(upload(declarant, "2026-02-01,27160000,100,RS,Acme", header="Date,CN code,MWh,Origin,Supplier"), 201)
    ok(declarant.post(ENTRIES, json=ENTRY | POWER | {"verification": VERIFIED["verification"]}), 201)
    assert lines(declarant)[0]["figures"]["certificates"] == "65.640"  # 60 x 0.4 + 40 x 1.041


@pytest.mark.parametrize(
    ("changes", "paths"),
    [
        ({"direct": "1.85"}, ["direct"]),
        ({"direct": "1850 tCO2e/t"}, ["direct"]),
        ({"direct": "0.4 tCO2e/MWh"}, ["direct"]),
        ({"cn_code": "72022100"}, ["cn_code"]),
        ({"cn_code": "25232900"}, ["indirect"]),
        ({"cn_code": "76011090", "indirect": "9 tCO2e/t"}, ["indirect"]),
        ({"verification": VERIFIED["verification"]}, ["sefa"]),
        (POWER | {"eligible_quantity": None}, ["eligible_quantity"]),
        ({"country": "Korea", "year": 2025}, ["country", "year"]),
    ],
)
def test_a_faulty_entry_is_refused_by_field(declarant, changes, paths):
    assert refused(declarant.post(ENTRIES, json=ENTRY | changes), 422) == paths


def test_a_zero_draws_a_warning_and_a_second_entry_for_one_good_a_conflict(declarant):
    assert "default value" in ok(declarant.post(ENTRIES, json=ENTRY | {"direct": "0 tCO2e/t"}), 201)["warnings"][0]
    refused(declarant.post(ENTRIES, json=ENTRY | {"supplier": "ACME."}), 409)


def test_own_entries_are_private(declarant, new_actor):
    url, other = f"{ENTRIES}/{ok(declarant.post(ENTRIES, json=ENTRY | VERIFIED), 201)['id']}", new_actor("declarant")
    for answer in (other.get(url), other.put(url, json=ENTRY), other.delete(url)):
        refused(answer, 404)
    ok(upload(other, "2026-02-01,73181588,100,CN,Acme"), 201)
    assert (ok(other.get(ENTRIES))["items"], lines(other)[0]["values"]) == ([], None)


def test_a_suppliers_workbook_gives_unverified_entries_and_leaves_typed_ones_alone(declarant):
    read = ok(declarant.post("/v1/imports/workbooks?year=2026", content=workbook()), 201)["entries"]
    assert [(one["cn_code"], one["direct"], one["indirect"], one["verification"]) for one in read] == [
        ("76012040", "0.20196 tCO2/t", None, None),
        ("76042100", "0.46283 tCO2/t", None, None),
    ]
    typed = ENTRY | {"supplier": "Şişli Çelik", "country": "TR", "cn_code": "76012040"}
    ok(declarant.put(f"{ENTRIES}/{read[0]['id']}", json=typed))
    again = ok(declarant.post("/v1/imports/workbooks?year=2026", content=workbook()), 201)
    assert [one["id"] for one in again["entries"]] == [read[1]["id"]]
    assert "typed" in again["notes"][0]
    assert "not an XLSX workbook" in declarant.post("/v1/imports/workbooks?year=2026", content=b"a,b").text
