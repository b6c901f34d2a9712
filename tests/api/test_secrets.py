"""Values planted in a power station's data, and everything that its three declarants can reach."""

import re

import pytest

from tests.support.actors import client_of, new_actor
from tests.support.reports import ok, refused
from tests.support.sharing import FORMATS, Plant, readable, two_goods

FUEL = "27182.818"
OUTPUT = "314159.265"
FILE = "kestrel-invoice.pdf"
NOTE = "Osprey"
QUANTITIES = ["111.317", "222.419", "333.523"]


def hours(mwh):
    return f"timestamp,energy (MWh)\n2026-03-02T10:00Z,{mwh}\n2026-03-02T11:00Z,0\n".encode()


@pytest.fixture(scope="module")
def declarants(app):
    return [new_actor(app, "declarant") for _ in QUANTITIES]


@pytest.fixture(scope="module")
def station(app, declarants):
    """Each declarant's nomination is generated in the same hour, so all of it is eligible."""
    proof = {name: {"file": FILE} for name in ("ppa", "direct_connection", "nominations", "monthly_reports")}
    gas = {"id": "gas", "method": "combustion", "quantity": f"{FUEL} t", "emission_factor": "2.7 tCO2/t"}
    good = {"id": "power", "cn_code": "2716 00 00", "quantity": f"{OUTPUT} MWh"}
    data = {
        "format": 1,
        "year": 2026,
        "source_streams": [gas | {"used_in": "block", "biomass_fraction": "10 %", "biomass_evidence": {"file": FILE}}],
        "energy_units": [{"id": "block", "kind": "generator", "electricity": f"{OUTPUT} MWh"}],
        "processes": [{"id": "generation", "generation_series": "kestrel-output.csv", "goods": [good]}],
        "electricity_exports": [
            {"declarant_eori": each.eori, "ppa_quantity": "900 MWh", "nomination_series": f"{each.eori}.csv"}
            | {"evidence": proof}
            for each in declarants
        ],
    }
    files = {f"{each.eori}.csv": hours(mwh) for each, mwh in zip(declarants, QUANTITIES, strict=True)}
    files |= {"kestrel-output.csv": hours("800.5"), FILE: b"%PDF-1.7"}
    plant = Plant.drafted(new_actor(app, "operator"), new_actor(app, "verifier"), data, files)
    for declarant in declarants:
        plant.disclose(eori=declarant.eori, include_unverified=True, label=NOTE, full_report=declarant is declarants[2])
    ok(plant.operator.post(f"{plant.report}/submit", json={"verifier_id": plant.verifier.id, "note": NOTE}))
    plant.version = 1
    return plant.verify()


def of_others(declarants, own=None):
    pairs = zip(declarants, QUANTITIES, strict=True)
    return [secret for each, mwh in pairs if each is not own for secret in (each.eori, mwh)]


def found(secrets, response):
    text = readable(response)
    return [secret for secret in secrets if secret in text]


@pytest.mark.parametrize("format", FORMATS)
def test_each_declarant_gets_only_its_own_eori_and_quantity(station, declarants, format):
    for declarant, quantity in zip(declarants, QUANTITIES, strict=True):
        response = declarant.get(f"{station.summary}/addendum?format={format}")
        assert found([*of_others(declarants), FUEL, OUTPUT, "kestrel"], response) == [declarant.eori, quantity]


def test_no_route_shows_a_declarant_a_planted_value(app, station, declarants):
    """Every GET in the contract, in every format that it offers, with the real ids in its path."""
    declarant, secrets = declarants[0], [FUEL, OUTPUT, "kestrel", NOTE, *of_others(declarants, declarants[0])]
    assert found(secrets, station.operator.get(station.report))[:3] == secrets[:3]
    link = station.disclose(link=True, label=NOTE)
    names = {"report_id": station.id, "summary_id": station.id, "installation_id": station.installation_id}
    names |= {"disclosure_id": link["id"], "secret": link["secret"], "name": "summary"}
    opened = set()
    for path, methods in app.openapi()["paths"].items():
        offers_formats = any(each["name"] == "format" for each in methods.get("get", {}).get("parameters", ()))
        url = re.sub(r"{(\w+)}", lambda name: names.get(name[1], "1"), path)
        for format in FORMATS if offers_formats else [None] if "get" in methods else []:
            response = declarant.get(url, params={"format": format} if format else {})
            assert response.status_code < 500, url
            assert found(secrets, response) == [], (url, format)
            opened |= {path} if response.is_success else set()
    assert {"/v1/events", "/v1/summaries/{summary_id}/verification", "/v1/shared/{secret}/summaries"} <= opened
    assert [path for path in opened if path.startswith(("/v1/reports", "/v1/installations"))] == []
    assert "/v1/summaries/{summary_id}/report" not in opened


@pytest.mark.parametrize("format", FORMATS)
def test_the_full_report_shows_the_fuel_but_no_file_and_no_other_declarant(station, declarants, format):
    response = declarants[2].get(f"{station.summary}/report?format={format}")
    assert found([FUEL, "kestrel", NOTE, *of_others(declarants, declarants[2])], response) == [FUEL]


def test_another_declarants_addendum_is_as_one_that_does_not_exist(station, declarants, new_actor):
    first, second, _ = declarants
    buyer = new_actor("declarant")
    station.disclose(eori=buyer.eori)
    answers = [first.get(f"{station.summary}/addendum?eori={eori}") for eori in (second.eori, "DE000000404")]
    answers += [buyer.get(f"{station.summary}/addendum"), buyer.get("/v1/summaries/rep_none/addendum")]
    assert len({(each.status_code, each.json()["detail"]) for each in answers}) == 1
    assert ok(buyer.get(station.summary))["addendum_eoris"] == []


def test_neither_a_link_nor_a_customer_gets_an_addendum(app, station, declarants, operator):
    station.disclose(organisation_id=operator.id)
    refused(operator.get(f"{station.summary}/addendum?eori={declarants[0].eori}"), 404)
    secret = station.disclose(link=True)["secret"]
    assert ok(client_of(app).get(f"/v1/shared/{secret}/summaries/{station.id}"))["addendum_eoris"] == []


def test_a_representative_of_two_declarants_says_whose_addendum_it_wants(station, declarants, new_actor):
    agent, url = new_actor("declarant"), f"{station.summary}/addendum"
    ok(declarants[0].post("/v1/representatives", json={"eori": agent.eori}), 201)
    assert ok(agent.get(url))["eligible_mwh"] == QUANTITIES[0]
    ok(declarants[1].post("/v1/representatives", json={"eori": agent.eori}), 201)
    assert refused(agent.get(url), 422) == ["eori"]
    assert ok(agent.get(f"{url}?eori={declarants[1].eori}"))["eligible_mwh"] == QUANTITIES[1]
    refused(agent.get(f"{url}?eori={declarants[2].eori}"), 404)
    assert found(of_others(declarants), agent.get(f"{station.summary}?format=jws")) == []


def test_an_extract_names_no_other_good_in_any_format(operator, verifier, declarant):
    plant = Plant.verified(operator, verifier, two_goods())
    plant.disclose(eori=declarant.eori, goods=["hydrogen"])
    for url in ["/v1/summaries", "/v1/events", *(f"{plant.summary}?format={format}" for format in FORMATS)]:
        assert found(["Zephyr", "synthesis", "28141000"], declarant.get(url)) == [], url
