"""What a disclosure opens, to whom, and for how long."""

from datetime import timedelta

import pytest
from sqlmodel import select

from api.store.disclosures import DisclosureRow
from api.store.organisations import Organisation
from tests.support.reports import activity, at_once, ok, refused
from tests.support.sharing import Plant, events, listed, two_goods


@pytest.fixture
def plant(operator, verifier):
    return Plant.verified(operator, verifier)


def change(portal, actor, **fields):
    with portal.db.write() as session:
        session.get_one(Organisation, actor.id).sqlmodel_update(fields)


def test_a_disclosure_waits_for_a_declarant_that_has_not_signed_up(plant, new_actor):
    assert plant.disclose(eori="nl 8001.234-56")["eori"] == "NL800123456"
    assert listed(new_actor("declarant", eori="NL800123456")) == [plant.id]


def test_an_eori_opens_nothing_until_it_is_approved(portal, plant, declarant):
    change(portal, declarant, approved_at=None)
    plant.disclose(eori=declarant.eori)
    refused(declarant.get(plant.summary), 404)
    assert listed(declarant) == events(declarant, "summary") == events(declarant, "disclosure") == []


def test_years_limit_a_disclosure_and_none_includes_later_ones(plant, declarant, new_actor):
    everything = new_actor("declarant")
    plant.disclose(eori=declarant.eori, years=[2027, 2029])
    plant.disclose(eori=everything.eori)
    later = plant.another(activity(year=2027)).submit().verify()
    assert (listed(declarant), listed(everything)) == ([later.id], [plant.id, later.id])
    refused(declarant.get(plant.summary), 404)


@pytest.mark.parametrize("good", ["2804 10 00", "2804", "2804.10", 28041000, "hydrogen"])
def test_a_choice_of_goods_gives_an_extract(operator, verifier, declarant, good):
    plant = Plant.verified(operator, verifier, two_goods())
    plant.disclose(eori=declarant.eori, goods=[good])
    summary = ok(declarant.get(plant.summary))
    assert [good["id"] for good in summary["goods"]] == ["hydrogen"]
    assert summary["extract"]
    assert "extract" in [mark["code"] for mark in summary["document"]["marks"]]


def test_disclosures_to_one_reader_add_up_and_are_revoked_one_by_one(operator, verifier, declarant):
    plant = Plant.verified(operator, verifier, two_goods())

    def seen():
        summary = ok(declarant.get(plant.summary))
        return [good["id"] for good in summary["goods"]], summary["extract"], "Zephyr" in str(summary["document"])

    plant.disclose(eori=declarant.eori, goods=["2804"])
    whole = plant.disclose(eori=declarant.eori)
    assert seen() == (["hydrogen", "nh3"], False, True)
    assert listed(declarant) == [plant.id]
    operator.delete(f"/v1/disclosures/{whole['id']}")
    assert seen() == (["hydrogen"], True, False)


def test_wide_terms_of_one_disclosure_never_widen_another(operator, verifier, declarant):
    plant = Plant.drafted(operator, verifier, two_goods()).submit()
    plant.disclose(eori=declarant.eori, goods=["2804"], include_unverified=True)
    plant.disclose(eori=declarant.eori, full_report=True)
    summary = ok(declarant.get(plant.summary))
    assert ([good["id"] for good in summary["goods"]], summary["full_report"]) == (["hydrogen"], False)
    refused(declarant.get(f"{plant.summary}/report"), 404)


def test_a_summary_without_any_of_the_goods_is_not_disclosed(plant, declarant):
    plant.disclose(eori=declarant.eori, goods=["7318"])
    assert listed(declarant) == events(declarant, "summary") == []
    refused(declarant.get(plant.summary), 404)


def test_the_same_disclosure_made_twice_at_once_is_one(plant, declarant):
    first, second = at_once(*[lambda: plant.disclose(eori=declarant.eori, years=[2026])] * 2)
    assert first["id"] == second["id"]
    for _ in range(2):
        ok(plant.operator.delete(f"/v1/disclosures/{first['id']}"), 204)
    assert listed(declarant) == []
    assert [event["type"] for event in events(declarant, "disclosure")] == ["disclosure.created", "disclosure.revoked"]
    assert [each["status"] for each in ok(plant.operator.get("/v1/disclosures"))["items"]] == ["revoked"]
    assert ok(plant.operator.get(f"{plant.installation}/disclosures?active=true"))["items"] == []


def test_terms_that_make_no_sense_are_refused_by_path(plant, declarant):
    eori = {"eori": declarant.eori}
    cases = [
        ({}, "eori"),
        (eori | {"link": True}, "eori"),
        ({"eori": "12345"}, "eori"),
        ({"organisation_id": declarant.id}, "organisation_id"),
        (eori | {"years": []}, "years"),
        (eori | {"years": [26]}, "years[0]"),
        (eori | {"goods": []}, "goods"),
        (eori | {"goods": ["hydrogne"]}, "goods"),
        (eori | {"goods": ["2804"], "full_report": True}, "full_report"),
        (eori | {"expires_at": "2099-01-01T00:00:00Z"}, "expires_at"),
        ({"link": True, "expires_at": "2020-01-01T00:00:00Z"}, "expires_at"),
        ({"link": True, "expires_at": "9999-12-31T23:59:59-12:00"}, "expires_at"),
    ]
    for body, path in cases:
        assert refused(plant.operator.post(f"{plant.installation}/disclosures", json=body), 422) == [path], body
    assert ok(plant.operator.get("/v1/disclosures"))["items"] == []


def test_a_good_is_never_disclosed_by_its_place_in_a_list(operator, verifier, declarant):
    data = activity()
    del data["processes"][0]["goods"][0]["id"]
    plant = Plant.verified(operator, verifier, data)
    terms = {"eori": declarant.eori, "goods": [ok(operator.get(plant.summary))["goods"][0]["id"]]}
    assert refused(operator.post(f"{plant.installation}/disclosures", json=terms), 422) == ["goods"]


def test_a_link_needs_no_account_and_ends_when_it_expires(portal, plant, http, clock):
    link = plant.disclose(link=True, label="Harbour Trading")
    shared = f"/v1/shared/{link['secret']}"
    assert link["url"].endswith(f"/shared/{link['secret']}")
    assert ok(http.get(shared))["installation_name"] == "Aliağa Works"
    assert [each["id"] for each in ok(http.get(f"{shared}/summaries"))["items"]] == [plant.id]
    assert ok(http.get(f"{shared}/summaries/{plant.id}"))["goods"][0]["per_tonne"]["direct"] == "6.73200"
    ok(http.get(f"{shared}/summaries/{plant.id}/verification"))
    refused(http.get(f"{shared}/summaries/{plant.id}/report"), 404)
    (fetch,) = ok(plant.operator.get("/v1/fetches"))["items"]
    assert (fetch["reader_name"], fetch["by_link"]) == ("Harbour Trading", True)
    with portal.db.read() as session:
        stored = session.exec(select(DisclosureRow).where(DisclosureRow.id == link["id"])).one()
    assert link["secret"] not in f"{stored}{plant.operator.get('/v1/disclosures').text}{events(plant.operator)}"

    clock.advance(days=30, seconds=1)
    for url in (shared, f"{shared}/summaries", f"{shared}/summaries/{plant.id}"):
        refused(http.get(url), 404)
    plant.operator.sign_in()
    assert ok(plant.operator.get(f"/v1/disclosures/{link['id']}"))["status"] == "expired"


def test_a_link_opens_only_its_own_installation_until_it_is_revoked(portal, plant, http):
    other = Plant.verified(plant.operator, plant.verifier)
    link = plant.disclose(link=True, full_report=True, expires_at=(portal.now() + timedelta(days=1)).isoformat())
    shared = f"/v1/shared/{link['secret']}/summaries"
    assert ok(http.get(f"{shared}/{plant.id}/report"))["kind"] == "report"
    refused(http.get(f"{shared}/{other.id}"), 404)
    plant.operator.delete(f"/v1/disclosures/{link['id']}")
    refused(http.get(f"{shared}/{plant.id}"), 404)


def test_a_recipients_name_is_no_secret_of_a_link(plant, declarant, http):
    plant.disclose(eori=declarant.eori)
    refused(http.get(f"/v1/shared/{declarant.eori}/summaries/{plant.id}"), 404)


def test_a_pasted_list_is_disclosed_whole_or_not_at_all(plant, declarant):
    url = f"{plant.installation}/disclosures/batch"
    pasted = f"Customer\tEORI\r\nAcme BV\t{declarant.eori}\r\n\r\nBeta SpA\tIT 12345678901\r\n"
    response = plant.operator.post(url, json={"eoris": f"{pasted}Gamma\t4711"})
    refused(response, 422)
    assert response.json()["errors"][0]["message"].startswith("Line 5:")
    assert refused(plant.operator.post(url, json={"eoris": [declarant.eori, "4711"]}), 422) == ["eoris[1]"]
    assert listed(declarant) == []
    made = ok(plant.operator.post(url, json={"eoris": pasted, "years": [2026]}), 201)["items"]
    assert [(each["eori"], each["label"]) for each in made] == [
        (declarant.eori, "Acme BV"),
        ("IT12345678901", "Beta SpA"),
    ]
    assert listed(declarant) == [plant.id]


@pytest.mark.parametrize(
    "terms", [{}, {"goods": ["2814"]}, {"years": [2027], "include_unverified": True}, {"full_report": True}]
)
def test_a_preview_is_what_the_recipient_then_gets(operator, verifier, declarant, terms):
    plant = Plant.verified(operator, verifier, two_goods())
    plant.another(activity(year=2027)).submit()
    preview = f"{plant.installation}/disclosure-preview"
    (entry,) = ok(operator.get(preview, params=terms))["items"]
    summary = ok(operator.get(f"{preview}/{entry['id']}", params=terms))
    report = operator.get(f"{preview}/{entry['id']}", params=terms | {"document": "report"})
    assert ok(operator.get("/v1/fetches"))["items"] == []

    plant.disclose(eori=declarant.eori, **terms)
    timeless = {"updated_at": None}
    assert [each | timeless for each in ok(declarant.get("/v1/summaries"))["items"]] == [entry | timeless]
    assert ok(declarant.get(f"/v1/summaries/{entry['id']}")) | timeless == summary | timeless
    assert declarant.get(f"/v1/summaries/{entry['id']}/report").status_code == report.status_code


def test_the_first_fetch_of_each_day_is_logged(portal, plant, declarant, clock):
    disclosure = plant.disclose(eori=declarant.eori)
    at_once(*[lambda: ok(declarant.get(plant.summary))] * 3)
    portal.cache.pop("fetches")
    for part in ("", "?format=html", "/verification"):
        assert declarant.get(plant.summary + part).is_success
    (event,) = events(plant.operator, "summary.fetched")
    assert (event["actor_organisation_id"], event["data"]["version"]) == (declarant.id, 1)

    clock.advance(days=1)
    declarant.sign_in(), plant.operator.sign_in()
    ok(declarant.get(plant.summary))
    fetches = ok(plant.operator.get(f"/v1/fetches?disclosure={disclosure['id']}"))["items"]
    assert [each["documents"] for each in fetches] == [["summary"], ["summary", "verification"]]
    assert len(events(plant.operator, "summary.fetched")) == 2
    assert ok(plant.operator.get(f"/v1/disclosures/{disclosure['id']}"))["last_fetched_at"]


def test_a_representative_reads_for_its_declarant_and_cannot_pass_that_on(plant, declarant, new_actor):
    agent, subagent = new_actor("declarant"), new_actor("declarant")
    appointment = ok(declarant.post("/v1/representatives", json={"eori": agent.eori}), 201)
    ok(agent.post("/v1/representatives", json={"eori": subagent.eori}), 201)
    plant.disclose(eori=declarant.eori)
    assert (listed(agent), listed(agent, f"eori={agent.eori}"), listed(subagent)) == ([plant.id], [], [])
    assert listed(subagent, f"eori={declarant.eori}") == []
    refused(subagent.get(plant.summary), 404)
    assert [event["type"] for event in events(agent, "summary")] == ["summary.disclosed"]
    assert [each["declarant_eori"] for each in ok(agent.get("/v1/represented-declarants"))["items"]] == [declarant.eori]
    ok(agent.get(plant.summary))
    assert ok(plant.operator.get("/v1/fetches"))["items"][0]["on_behalf_of"] == declarant.eori

    refused(subagent.delete(f"/v1/representatives/{appointment['id']}"), 404)
    ok(declarant.delete(f"/v1/representatives/{appointment['id']}"), 204)
    refused(agent.get(plant.summary), 404)
    assert ok(declarant.get("/v1/representatives"))["items"] == []


@pytest.mark.parametrize("loss", ["approval", "suspension", "other_eori"])
def test_a_representative_loses_what_its_declarant_loses(portal, plant, declarant, new_actor, loss):
    agent = new_actor("declarant")
    plant.disclose(eori=declarant.eori)
    ok(declarant.post("/v1/representatives", json={"eori": agent.eori}), 201)
    ok(agent.get(plant.summary))
    fields = {"approval": {"approved_at": None}, "suspension": {"suspended_at": portal.now()}}
    change(portal, declarant, **fields.get(loss, {"eori": "FR99999999"}))
    refused(agent.get(plant.summary), 404)
    assert listed(agent) == []


def test_a_repeated_request_for_a_link_makes_one_link(plant):
    request = {"json": {"link": True}, "headers": {"Idempotency-Key": "once"}}
    first, again = (ok(plant.operator.post(f"{plant.installation}/disclosures", **request), 201) for _ in range(2))
    assert first == again
    assert len(ok(plant.operator.get("/v1/disclosures"))["items"]) == 1
