"""Precursors taken from suppliers' summaries, and requests for them."""

from decimal import Decimal

import pytest

from api.app import create_app
from tests.support import actors
from tests.support.mail import link_in, mail_server
from tests.support.reports import ok, opine, refused
from tests.support.sharing import Plant, events, listed, two_goods


def works(code, fuel, supplier=None, used=None, **precursor):
    """1000 t of a good, from a fuel at 3.2 tCO2/t and a precursor out of a supplier's summary."""
    stream = {
        "id": "fuel",
        "method": "combustion",
        "quantity": fuel,
        "emission_factor": "3.2 tCO2/t",
        "used_in": "line",
    }
    process = {
        "id": "line",
        "electricity": "100 MWh",
        "goods": [{"id": "product", "cn_code": code, "quantity": "1000 t"}],
    }
    data = {"format": 1, "year": 2026, "source_streams": [stream], "processes": [process]}
    if supplier:
        process["precursors"] = [{"source": "bought", "quantity": used}]
        data["purchased_precursors"] = [{"id": "bought", "summary_id": supplier.id} | precursor]
    return data


def sinter(fuel="50 t"):
    return works("2601 12 00", fuel)


def rod(supplier, **precursor):
    return works("7213 91 10", "375 t", supplier, "1500 t", **precursor)


def screws(supplier, **precursor):
    return works("7318 15 88", "25 t", supplier, "1100 t", **precursor)


def per_tonne(plant):
    return {
        key: Decimal(value) for key, value in ok(plant.operator.get(plant.summary))["goods"][0]["per_tonne"].items()
    }


def errors(result):
    return {each["code"]: each["path"] for each in result["findings"] if each["code"].startswith("summary_")}


def test_sinter_rod_and_screws_give_the_right_figure_and_a_correction_reaches_the_end(new_actor, verifier):
    mine, mill, factory = (new_actor("operator") for _ in range(3))
    first = Plant.verified(mine, verifier, sinter(), name="Heron sinter plant")
    first.disclose(organisation_id=mill.id)
    second = Plant.verified(mill, verifier, rod(first, version=1, good="product"))
    second.disclose(organisation_id=factory.id)
    third = Plant.verified(factory, verifier, screws(second))

    # Sinter 0.16; rod 1.2 + 1.5 x 0.16 = 1.44; screws 0.08 + 1.1 x 1.44. Only the sinter's electricity counts.
    assert per_tonne(third)["direct"] == Decimal("1.664")
    assert per_tonne(first)["indirect"] > 0
    assert abs(per_tonne(third)["indirect"] - per_tonne(first)["indirect"] * Decimal("1.65")) <= Decimal("0.00002")
    assert Decimal(ok(factory.get(third.summary))["goods"][0]["default_share"]) == 0
    (frozen,) = ok(factory.get(third.report))["data"]["purchased_precursors"]
    assert (frozen["version"], frozen["good"], frozen["actual"]["direct"]) == (1, "product", "1.44000 tCO2e/t")
    refused(factory.get(first.summary), 404)

    first.correct(sinter("60 t"))
    (direct,), (upstream,) = events(mill, "precursor"), events(factory, "precursor")
    assert (direct["report_id"], direct["data"]["summary_id"], direct["data"]["upstream"]) == (
        second.id,
        first.id,
        False,
    )
    assert (upstream["report_id"], upstream["data"]["summary_id"]) == (third.id, second.id)
    assert upstream["data"]["upstream"]
    assert first.id not in str(events(factory))
    assert per_tonne(third)["direct"] == Decimal("1.664")

    stale = second.save(rod(first, version=1, good="product"))["result"]
    assert errors(stale) == {"summary_superseded": "purchased_precursors[0].version"}
    assert not mill.post(f"{second.report}/submit", json={}).is_success
    second.correct(rod(first, version=2, good="product"))
    assert [each["data"]["upstream"] for each in events(factory, "precursor")] == [True, False]
    (use,) = ok(factory.get(f"{third.report}/versions/1/supplied-precursors"))["items"]
    assert use["superseded_at"]
    assert use["upstream_superseded_at"]
    third.correct(screws(second))
    # Sinter 0.192; rod 1.488.
    assert per_tonne(third)["direct"] == Decimal("1.7168")


def test_a_customer_that_comes_after_an_upstream_correction_is_told_at_once(new_actor, verifier):
    mine, mill, factory = (new_actor("operator") for _ in range(3))
    first = Plant.verified(mine, verifier, sinter())
    first.disclose(organisation_id=mill.id)
    second = Plant.verified(mill, verifier, rod(first))
    second.disclose(organisation_id=factory.id)
    first.correct(sinter("60 t"))
    Plant.drafted(factory, verifier, screws(second)).submit()
    assert [each["data"]["upstream"] for each in events(factory, "precursor")] == [True]


def test_only_a_verified_good_that_is_disclosed_can_be_taken(operator, verifier, new_actor):
    customer = new_actor("operator")
    supplier = Plant.drafted(operator, verifier, two_goods()).submit()

    def fault(**precursor):
        data = rod(supplier, **precursor) | {"installation": {"country": "TR"}}
        response = customer.post("/v1/calculations", json=data)
        assert "nh3" not in response.text or precursor.get("good") == "nh3"
        return {code: path.rpartition(".")[2] for code, path in errors(ok(response)).items()}

    assert fault() == {"summary_not_disclosed": "summary_id"}
    disclosure = supplier.disclose(organisation_id=customer.id, goods=["2804"], include_unverified=True)
    assert fault() == {"summary_not_verified": "version"}
    supplier.verify()
    assert fault() == {}
    assert fault(version=2) == {"summary_not_disclosed": "version"}
    assert fault(good="nh3") == fault(good="nothing") == {"summary_good_needed": "good"}
    assert fault(good="hydrogen", cn_code="2601 12 00") == {"summary_other_code": "cn_code"}
    operator.delete(f"/v1/disclosures/{disclosure['id']}")
    assert fault() == {"summary_not_disclosed": "summary_id"}


def test_typed_values_cannot_pass_for_a_summarys_and_revocation_leaves_a_frozen_version(operator, verifier, new_actor):
    customer = new_actor("operator")
    supplier = Plant.verified(operator, verifier, sinter())
    disclosure = supplier.disclose(organisation_id=customer.id)
    plant = Plant.verified(customer, verifier, rod(supplier, country="NO", actual={"direct": "0 tCO2e/t"}))
    operator.delete(f"/v1/disclosures/{disclosure['id']}")
    assert per_tonne(plant)["direct"] == Decimal("1.44")


def test_a_customer_is_warned_where_the_supplier_recorded_the_opinion_itself(operator, verifier, new_actor):
    customer, supplier = new_actor("operator"), Plant.drafted(operator, None, sinter()).submit()
    assert operator.put(f"{supplier.report}/versions/1/verification-report/opinion.pdf", content=b"%PDF-1.7").is_success
    ok(opine(operator, supplier.report, verifier="Outside Ltd", scopes=["V", "LII"], accredited_until="2035-01-01"))
    supplier.disclose(organisation_id=customer.id)
    plant = Plant.verified(customer, verifier, rod(supplier))
    assert "supplier_recorded_opinion" in [
        each["code"] for each in ok(verifier.get(plant.report))["result"]["findings"]
    ]
    assert per_tonne(plant)["direct"] == Decimal("1.44")


@pytest.mark.parametrize(
    "fields", [{"summary_id": ["x"]}, {"summary_id": {"a": 1}}, {"version": "first"}, {"good": []}]
)
def test_a_malformed_reference_to_a_summary_is_refused_by_path(operator, fields):
    data = sinter() | {"purchased_precursors": [{"id": "bought", "summary_id": "rep_1"} | fields]}
    paths = refused(operator.post("/v1/calculations", json=data), 422)
    assert paths == [f"purchased_precursors[0].{name}" for name in fields]


def test_a_declarant_asks_by_link_and_gets_what_it_asked_for(declarant, verifier, new_actor, http):
    asked = ok(declarant.post("/v1/requests", json={"years": [2026], "cn_codes": ["2804 10 00"]}), 201)
    claim, url = {"secret": asked["secret"]}, f"/v1/requests/{asked['id']}"
    assert ok(http.get(f"/v1/request-links/{asked['secret']}"))["requester_eori"] == declarant.eori

    operator, latecomer = new_actor("operator"), new_actor("operator")
    refused(operator.get(url), 404)
    for _ in range(2):
        assert ok(operator.post("/v1/requests/claim", json=claim))["direction"] == "received"
    refused(latecomer.post("/v1/requests/claim", json=claim), 404)
    refused(http.get(f"/v1/request-links/{asked['secret']}"), 404)
    plant = Plant.verified(operator, verifier, two_goods())
    assert listed(declarant) == []

    answer = {"installation_id": plant.installation_id}
    refused(latecomer.post(f"{url}/fulfil", json=answer), 404)
    refused(declarant.post(f"{url}/fulfil", json=answer), 403)
    assert ok(operator.post(f"{url}/fulfil", json=answer))["status"] == "fulfilled"
    assert [good["id"] for good in ok(declarant.get(plant.summary))["goods"]] == ["hydrogen"]
    refused(operator.post(f"{url}/decline"), 409)
    assert [each["type"] for each in events(declarant, "request")] == [
        "request.created",
        "request.claimed",
        "request.fulfilled",
    ]
    assert asked["secret"] not in declarant.get("/v1/requests").text


def test_a_customer_asks_an_operator_that_it_knows(operator, verifier, new_actor):
    customer, plant = new_actor("operator"), Plant.verified(operator, verifier)
    one, two = (ok(customer.post("/v1/requests", json={"organisation_id": operator.id}), 201) for _ in range(2))
    assert one["url"] is None
    assert ok(operator.post(f"/v1/requests/{one['id']}/decline", json={"reply": "Not yet"}))["status"] == "declined"
    waiting = ok(operator.get("/v1/requests?direction=received&open_only=true"))["items"]
    assert [each["id"] for each in waiting] == [two["id"]]
    foreign = {"installation_id": Plant.drafted(customer, verifier).installation_id}
    assert refused(operator.post(f"/v1/requests/{two['id']}/fulfil", json=foreign), 422) == ["installation_id"]
    ok(operator.post(f"/v1/requests/{two['id']}/fulfil", json={"installation_id": plant.installation_id}))
    assert listed(customer) == [plant.id]


def test_a_link_to_a_request_ends_when_withdrawn_or_old(declarant, operator, http, clock):
    withdrawn, old = (ok(declarant.post("/v1/requests", json={}), 201) for _ in range(2))
    ok(declarant.post(f"/v1/requests/{withdrawn['id']}/withdraw"))
    refused(operator.post("/v1/requests/claim", json={"secret": withdrawn["secret"]}), 404)
    clock.advance(days=91)
    declarant.sign_in(), operator.sign_in()
    refused(http.get(f"/v1/request-links/{old['secret']}"), 404)
    refused(operator.post("/v1/requests/claim", json={"secret": old["secret"]}), 404)
    assert [each["status"] for each in ok(declarant.get("/v1/requests"))["items"]] == ["expired", "withdrawn"]


def test_a_requests_link_is_mailed_where_the_portal_sends_mail(fresh_portal, declarant):
    body = {"email": "Works@example.com"}
    assert ok(declarant.post("/v1/requests", json=body), 201)["mailed"] is False
    with mail_server() as mailbox:
        asker = actors.new_actor(create_app(fresh_portal(**mailbox.settings)), "declarant")
        asked = ok(asker.post("/v1/requests", json=body), 201)
        letter = mailbox.next()
    assert (asked["mailed"], letter.recipients, link_in(letter)) == (True, ["works@example.com"], asked["url"])
