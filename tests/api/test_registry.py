"""Sending versions to a registry connector, and the connector's side."""

import io
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from api.formats.dossier_check import check_dossier
from api.services.keys import jwks
from tests.support.reports import activity, at_once, ok, refused
from tests.support.sharing import Plant, events

ACCEPTED = {"outcome": "accepted", "reference": "R-1", "registry_installation_id": "TR-INST-0042"}


@pytest.fixture
def plant(operator, verifier):
    return Plant.verified(operator, verifier)


def send(plant, registry, **more):
    return plant.operator.post(f"{plant.report}/filings", json={"connector_id": registry.id} | more)


def test_a_connector_fetches_what_was_sent_and_the_operator_sees_its_receipt(portal, plant, registry, new_actor):
    assert ok(registry.get("/v1/registry/filings"))["items"] == []
    first, again = at_once(*[lambda: ok(send(plant, registry), 201)] * 2)
    assert [first] == [again] == ok(registry.get("/v1/registry/filings"))["items"]
    url = f"/v1/registry/filings/{first['id']}"
    for stranger in (new_actor("registry"), plant.operator):
        answers = [stranger.get(url), stranger.get(f"{url}/dossier"), stranger.post(f"{url}/receipt", json=ACCEPTED)]
        assert {each.status_code for each in answers} == {404}

    check = check_dossier(io.BytesIO(registry.get(f"{url}/dossier").content), jwks(portal))
    assert (check.problems, check.manifest["sha256"]) == ([], first["sha256"])
    assert ok(registry.post(f"{url}/receipt", json=ACCEPTED)) == ok(registry.post(f"{url}/receipt", json=ACCEPTED))
    refused(registry.post(f"{url}/receipt", json={"outcome": "rejected", "message": "No"}), 409, "other_receipt")

    (filing,) = ok(plant.operator.get(f"{plant.report}/filings"))["items"]
    assert (filing["state"], filing["reference"], bool(filing["fetched_at"])) == ("accepted", "R-1", True)
    assert ok(plant.operator.get(plant.installation))["registry_id"] == "TR-INST-0042"
    told = [each["type"] for each in events(plant.operator, "filing")]
    assert told == ["filing.sent", "filing.fetched", "filing.accepted"]
    assert ok(registry.get("/v1/registry/filings?pending=true"))["items"] == []


def test_a_rejected_version_goes_again_only_when_the_operator_says_so(plant, registry):
    first = ok(send(plant, registry), 201)
    receipt = f"/v1/registry/filings/{first['id']}/receipt"
    assert refused(registry.post(receipt, json={"outcome": "rejected"}), 422) == ["message"]
    ok(registry.post(receipt, json={"outcome": "rejected", "message": "The operator is not registered."}))
    assert ok(send(plant, registry), 201)["state"] == "rejected"
    second, repeated = (ok(send(plant, registry, resend=True), 201) for _ in range(2))
    assert first["id"] != second["id"] == repeated["id"]


def test_a_connector_hears_that_a_version_is_superseded_but_gets_no_unsent_one(plant, registry):
    ok(send(plant, registry), 201)
    plant.correct(activity("900 t"))
    (filing,) = ok(registry.get("/v1/registry/filings"))["items"]
    assert (filing["version"], filing["version_status"]) == (1, "superseded")
    assert [each["data"]["status"] for each in events(registry, "filing.version_changed")] == ["superseded"]
    assert ok(send(plant, registry), 201)["version"] == 2


def test_only_a_standing_version_goes_and_only_to_a_connector(operator, verifier, registry):
    plant = Plant.drafted(operator, verifier)
    refused(send(plant, registry), 409)
    plant.submit()
    assert refused(send(plant, verifier), 422) == ["connector_id"]
    assert refused(send(plant, registry, version=2), 422) == ["version"]
    plant.verify("unsatisfactory")
    refused(send(plant, registry), 409)


class Stopped(Exception):
    pass


def test_a_connector_stopped_in_mid_feed_misses_nothing_and_files_nothing_twice(server):
    registry, verifier = server.new_actor("registry"), server.new_actor("verifier")
    operators = [server.new_actor("operator") for _ in range(3)]
    saved, filed = {"after": ""}, []
    stops = ["before the receipt", "before saving the cursor", "before filing"] * 3

    def may_stop(place):
        if stops and stops[0] == place:
            stops.pop(0)
            raise Stopped

    def run():
        """The loop that the manual gives. `filed` stands for the registry, and `saved` for the connector's disk."""
        feed = ok(registry.get("/v1/registry/filings", params=saved | {"limit": 2}))
        for filing in feed["items"]:
            if filing["state"] != "sent":
                continue
            may_stop("before filing")
            if filing["id"] not in filed:
                filed.append(filing["id"])
            may_stop("before the receipt")
            receipt = {"outcome": "accepted", "reference": f"R-{filed.index(filing['id'])}"}
            ok(registry.post(f"/v1/registry/filings/{filing['id']}/receipt", json=receipt))
            may_stop("before saving the cursor")
        saved["after"] = feed["cursor"]
        return feed["items"]

    def arrive(operator):
        plants = (Plant.verified(operator, verifier) for _ in range(4))
        return [ok(send(plant, registry), 201)["id"] for plant in plants for _ in range(2)]

    with ThreadPoolExecutor(3) as threads:
        arrivals = [threads.submit(arrive, operator) for operator in operators]
        while True:
            last_round = all(each.done() for each in arrivals)
            try:
                caught_up = not run()
            except Stopped:
                continue
            if caught_up and last_round:
                break
            if caught_up:
                wait(arrivals, timeout=0.05)

    sent = {filing_id for each in arrivals for filing_id in each.result()}
    feed = ok(registry.get("/v1/registry/filings"))["items"]
    assert (len(sent), stops) == (12, [])
    assert sorted(each["id"] for each in feed) == sorted(sent)
    assert [(each["id"], each["reference"]) for each in feed] == [(each, f"R-{n}") for n, each in enumerate(filed)]
    assert [len(events(operator, "filing.accepted")) for operator in operators] == [4, 4, 4]
