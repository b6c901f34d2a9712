"""Lists, versions, signatures and the feed, as a declarant uses them."""

import json
from contextlib import contextmanager

import jwt
import pytest
from sqlalchemy import Engine, event

from api.services.keys import rotate_keys
from tests.support.reports import activity, at_once, ok, refused
from tests.support.sharing import FORMATS, Plant, events, listed, readable, two_goods


@contextmanager
def queries():
    seen = []

    def note(_connection, _cursor, statement, *_):
        seen.append(statement)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        yield seen
    finally:
        event.remove(Engine, "before_cursor_execute", note)


def state(reader, url):
    summary = ok(reader.get(url))
    assert summary["document"]["stamp"]["status"] == summary["status"]
    return summary["version"], summary["status"], summary["goods"][0]["per_tonne"]["direct"]


def test_the_verified_version_stays_in_force_until_its_correction_is_verified(operator, verifier, declarant):
    plant = Plant.verified(operator, verifier)
    plant.disclose(eori=declarant.eori)
    plant.save(activity("500 t"))
    plant.submit()
    assert state(declarant, plant.summary) == (1, "verified", "6.73200")
    refused(declarant.get(f"{plant.summary}/versions/2"), 404)
    refused(declarant.get(f"{plant.summary}?version=2"), 404)

    plant.verify()
    assert state(declarant, plant.summary) == (2, "verified", "3.36600")
    assert state(declarant, f"{plant.summary}/versions/1") == (1, "superseded", "6.73200")
    assert state(declarant, f"{plant.summary}?version=1") == (1, "superseded", "6.73200")
    assert ok(operator.get(f"{plant.report}?version=1"))["status"] == "superseded"
    newest = ok(declarant.get(f"{plant.summary}/versions?limit=1"))
    (oldest,) = ok(declarant.get(f"{plant.summary}/versions?cursor={newest['next_cursor']}"))["items"]
    assert (newest["items"][0]["version"], oldest["superseded_by"], oldest["usable_in_declaration"]) == (2, 2, False)
    assert [(each["type"], each["data"]["version"]) for each in events(declarant, "summary")] == [
        ("summary.disclosed", 1),
        ("summary.verified", 2),
        ("summary.superseded", 1),
    ]
    for version in (0, 3, 10**30):
        refused(declarant.get(f"{plant.summary}/versions/{version}"), 404)


def test_an_unverified_version_shows_only_where_asked_for_and_is_marked(operator, verifier, declarant, new_actor):
    plant, patient = Plant.drafted(operator, verifier), new_actor("declarant")
    plant.disclose(eori=declarant.eori, include_unverified=True)
    plant.disclose(eori=patient.eori)
    refused(declarant.get(plant.summary), 404)
    plant.submit()
    for format in FORMATS:
        assert "cannotbeusedinaCBAMdeclaration" in readable(declarant.get(f"{plant.summary}?format={format}")), format
    assert listed(declarant, "verified=true") == listed(patient) == events(patient, "summary") == []
    refused(declarant.get(f"{plant.summary}/verification"), 404)
    ok(operator.post(f"{plant.report}/recall", json={}))
    refused(declarant.get(plant.summary), 404)


def test_a_copy_kept_from_the_feed_alone_equals_the_list(operator, verifier, declarant):
    copy, cursor = {}, ""

    def catch_up():
        nonlocal cursor
        feed = ok(declarant.get("/v1/events", params={"after": cursor} if cursor else {}))
        for summary_id in {each["data"]["summary_id"] for each in feed["items"] if each["type"].startswith("summary.")}:
            response = declarant.get(f"/v1/summaries/{summary_id}")
            copy[summary_id] = None if response.status_code == 404 else response.json() | {"document": None}
        cursor = feed["cursor"]
        current = {each["id"]: each | {"document": None} for each in ok(declarant.get("/v1/summaries"))["items"]}
        assert {key: value for key, value in copy.items() if value} == current
        return len(current)

    plant = Plant.verified(operator, verifier, two_goods())
    plant.disclose(eori=declarant.eori, goods=["2804"], years=[2026])
    assert catch_up() == 1
    wide = plant.disclose(eori=declarant.eori, include_unverified=True)
    later = plant.another(activity(year=2027)).submit()
    assert catch_up() == 2
    ok(verifier.post(f"{later.report}/return", json={"version": 1, "reason": "Readings are missing."}))
    assert catch_up() == 1
    later.save(activity("900 t", 2027))
    later.submit().verify("unsatisfactory")
    plant.correct(two_goods("800 t"))
    assert catch_up() == 2
    operator.delete(f"/v1/disclosures/{wide['id']}")
    assert catch_up() == 1


def test_a_disclosure_and_an_opinion_at_the_same_moment_reach_the_reader(operator, verifier, declarant):
    for _ in range(3):
        plant = Plant.drafted(operator, verifier).submit()
        at_once(plant.verify, lambda plant=plant: plant.disclose(eori=declarant.eori))
        assert len([each for each in events(declarant, "summary") if each["report_id"] == plant.id]) == 1


def test_filters_and_search_find_only_what_is_disclosed(portal, operator, verifier, declarant):
    steel = Plant.verified(operator, verifier, two_goods(), name="Şişli Çelik 100%")
    steel.disclose(eori=declarant.eori, goods=["2804"])
    between = portal.now().isoformat().replace("+", "%2B")
    other = Plant.verified(
        operator, verifier, two_goods() | {"year": 2027}, name="宝山钢铁", country="CN", unlocode="CNSHA"
    )
    other.disclose(eori=declarant.eori)
    expected = {
        "year=2026": [steel],
        "country=China": [other],
        "cn_code=2804 10 00": [steel, other],
        "cn_code=2814": [other],
        "search=2814 10": [other],
        "search=celik SISLI": [steel],
        "search=宝山": [other],
        "search=%25": [steel],
        "search=": [steel, other],
        f"installation={steel.installation_id}": [steel],
        f"updated_since={between}": [other],
        "updated_since=2020-01-01": [steel, other],
        "year=2026&country=CN": [],
    }
    assert {query: listed(declarant, query) for query in expected} == {
        query: [plant.id for plant in plants] for query, plants in expected.items()
    }
    for query in ("year=" + "9" * 30, "cn_code=steel", "country=Atlantis", "updated_since=soon", "cursor=x", "eori=1"):
        assert refused(declarant.get(f"/v1/summaries?{query}"), 422) == [query.partition("=")[0]]


def test_pages_miss_nothing_and_cost_the_same_number_of_queries(operator, verifier, declarant):
    plants = []
    for _ in range(3):
        plants.append(Plant.verified(operator, verifier))
        plants.append(plants[-1].another(activity(year=2027)).submit().verify())
        plants[-1].disclose(eori=declarant.eori)
        plants[-1].disclose(eori=declarant.eori, years=[2026])
    found, cursor = [], ""
    while cursor is not None:
        page = ok(declarant.get(f"/v1/summaries?limit=1&cursor={cursor}"))
        found, cursor = found + [each["id"] for each in page["items"]], page["next_cursor"]
    assert found == [plant.id for plant in plants]
    with queries() as for_one:
        listed(declarant, "limit=1")
    with queries() as for_all:
        listed(declarant)
    assert len(for_one) == len(for_all)
    assert "version_content" not in str(for_all)


def test_a_repeated_fetch_loads_no_content_and_a_new_process_no_frozen_version(portal, operator, verifier, declarant):
    plant = Plant.verified(operator, verifier)
    plant.disclose(eori=declarant.eori)
    first = ok(declarant.get(plant.summary))
    with queries() as warm:
        assert ok(declarant.get(plant.summary)) == first
    portal.cache.pop("summaries")
    with queries() as cold:
        assert ok(declarant.get(plant.summary)) == first
    assert len([query for query in warm if query != "BEGIN"]) <= 2
    assert "version_content" not in str(cold)


def test_an_operator_reads_its_own_summary_without_it_being_listed_or_logged(operator, verifier):
    plant = Plant.verified(operator, verifier)
    assert state(operator, plant.summary) == (1, "verified", "6.73200")
    assert listed(operator) == ok(operator.get("/v1/fetches"))["items"] == []
    refused(verifier.get(plant.summary), 404)


def test_pyjwt_checks_a_signed_summary_also_after_a_key_rotation(portal, operator, verifier, declarant, http):
    def checked(token):
        keys = jwt.PyJWKSet.from_dict(ok(http.get("/.well-known/jwks.json")))
        return jwt.decode(token, keys[jwt.get_unverified_header(token)["kid"]].key, algorithms=["ES256"])

    plant = Plant.verified(operator, verifier)
    plant.disclose(eori=declarant.eori)
    before = declarant.get(f"{plant.summary}?format=jws").text
    rotate_keys(portal)
    after = declarant.get(f"{plant.summary}?format=jws").text
    assert jwt.get_unverified_header(before)["kid"] != jwt.get_unverified_header(after)["kid"]
    summary = ok(declarant.get(plant.summary))
    for signed in map(checked, (before, after)):
        assert all(signed[key] == summary[key] for key in ("id", "status", "sha256", "goods", "document"))

    header, _, signature = before.split(".")
    lowered = json.dumps(checked(before)).replace("6.73200", "5.73200").encode()
    with pytest.raises(jwt.InvalidSignatureError):
        checked(f"{header}.{jwt.utils.base64url_encode(lowered).decode()}.{signature}")
    assert http.get("/v1/summaries", headers={"Authorization": f"Bearer {before}"}).status_code == 401


def test_the_short_way_to_a_summary_answers_and_refuses_as_the_long_one(operator, verifier, declarant, new_actor, http):
    plant, narrow = Plant.verified(operator, verifier), new_actor("declarant")
    narrow.sign_in("events:read")
    for reader in (declarant, narrow):
        plant.disclose(eori=reader.eori)
    http.headers["Authorization"] = "Bearer unknown"
    for client, status in (
        (declarant, 200),
        (narrow, 403),
        (verifier, 404),
        (new_actor("declarant"), 404),
        (http, 401),
    ):
        client.get(plant.summary)
        short, long = client.get(plant.summary), client.get(f"{plant.summary}?format=json&")
        assert (short.status_code, long.status_code, short.text) == (status, status, long.text)


def test_readers_are_told_when_a_report_is_deleted_after_six_years(operator, verifier, declarant, registry, clock):
    plant = Plant.verified(operator, verifier)
    plant.disclose(eori=declarant.eori)
    ok(declarant.get(plant.summary))
    ok(operator.post(f"{plant.report}/filings", json={"connector_id": registry.id}), 201)
    clock.set("2033-01-02")
    operator.sign_in(), declarant.sign_in()
    ok(operator.delete(plant.report), 204)
    assert events(declarant)[-1]["type"] == "summary.withdrawn"
    refused(declarant.get(plant.summary), 404)
