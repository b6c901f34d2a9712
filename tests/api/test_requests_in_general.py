"""What holds for every route: problem documents, limits, paging, idempotency and the feed."""

import json
from functools import partial

import pytest
from sqlmodel import select

from api.app import create_app
from api.services.paging import encode_cursor
from api.store.idempotency import IdempotencyRecord
from tests.support.actors import new_actor
from tests.support.reports import PLANT, at_once, event_types, new_installation, ok, refused

JSON = {"Content-Type": "application/json"}


def test_the_probes_answer(http):
    assert ok(http.get("/healthz")) == ok(http.get("/readyz")) == {"status": "ok"}


def test_a_request_without_a_token_is_challenged(http):
    response = http.get("/v1/installations")
    refused(response, 401)
    assert response.headers["WWW-Authenticate"] == "Bearer"


def test_a_missing_scope_is_named(operator):
    operator.sign_in("installations:read")
    response = operator.post("/v1/installations", json=PLANT)
    refused(response, 403, "insufficient_scope")
    assert "installations:write" in response.json()["detail"]


def test_every_bad_field_is_listed_by_its_path(operator):
    body = {"country": "Atlantis", "latitude": 91, "colour": "red"}
    assert set(refused(operator.post("/v1/installations", json=body), 422)) == {"name", *body}


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"{",
        b"[]",
        b"\xff\xfe\x00",
        b"[" * 100_000,
        b'{"name": "a\\u0000b", "country": "TR"}',
        b'{"name": "a\\ud800", "country": "TR"}',
        b'{"\\ud800": 1}',
        b'{"name": "a", "country": "TR", "latitude": NaN}',
        b'{"name": "a", "country": "TR", "latitude": 1e999999999999999999999}',
        b'{"name": "a", "country": "TR", "latitude": 1e9999}',
        b'{"name": "a", "country": "TR", "latitude": ' + b"9" * 5000 + b"}",
        b'{"name": "a", "country": ["TR"], "timezone": {}}',
        json.dumps({"name": "x" * 201, "country": "TR"}).encode(),
    ],
    ids=lambda body: repr(body[-30:]),
)
def test_a_bad_body_is_422_and_stores_nothing(operator, body):
    refused(operator.post("/v1/installations", content=body, headers=JSON), 422)
    assert ok(operator.get("/v1/installations"))["items"] == []


def test_nul_in_an_address_is_refused_before_it_reaches_the_database(operator):
    refused(operator.get("/v1/installations/a%00b"), 404)
    refused(operator.get("/v1/events?report_id=a%00b"), 422)


def test_a_body_past_the_limit_is_413_whether_or_not_it_declares_its_length(operator, portal):
    body = b" " * (portal.settings.max_activity_bytes + 1)
    for content in (body, iter([body])):
        response = operator.post("/v1/installations", content=content, headers=JSON)
        refused(response, 413)
        assert "5 MB" in response.json()["detail"]


def test_pages_give_every_item_once(operator):
    made = [new_installation(operator, name=f"Plant {number}")["id"] for number in range(5)]
    seen, cursor = [], None
    while page := ok(operator.get("/v1/installations", params={"limit": 2, "cursor": cursor})):
        seen += [item["id"] for item in page["items"]]
        if (cursor := page["next_cursor"]) is None:
            break
    assert seen == made


@pytest.mark.parametrize("cursor", ["x", "é", encode_cursor([]), encode_cursor(["\x00"]), encode_cursor([10**30])])
def test_a_made_up_cursor_is_refused(operator, cursor):
    assert refused(operator.get("/v1/installations", params={"cursor": cursor}), 422) == ["cursor"]
    assert refused(operator.get("/v1/events", params={"after": cursor}), 422) == ["after"]


def test_the_size_of_a_page_is_capped(fresh_portal):
    operator = new_actor(create_app(fresh_portal(max_page_size=2)), "operator")
    for _ in range(3):
        new_installation(operator)
    assert len(ok(operator.get("/v1/installations?limit=1000000"))["items"]) == 2


def test_polling_the_feed_gives_only_what_is_new(operator):
    new_installation(operator)
    cursor = ok(operator.get("/v1/events"))["cursor"]
    assert ok(operator.get("/v1/events", params={"after": cursor})) == {
        "items": [],
        "next_cursor": None,
        "cursor": cursor,
    }
    second = new_installation(operator)
    (event,) = ok(operator.get("/v1/events", params={"after": cursor}))["items"]
    assert (event["type"], event["installation_id"]) == ("installation.created", second["id"])


def create(operator, key, **details):
    return operator.post("/v1/installations", json=PLANT | details, headers={"Idempotency-Key": key})


def test_a_repeated_post_gives_the_first_answer_and_acts_once(operator):
    first, again = create(operator, "k"), create(operator, "k")
    assert ok(again, 201) == ok(first, 201)
    assert (again.headers["Location"], again.headers["Idempotent-Replayed"]) == (first.headers["Location"], "true")
    assert event_types(operator).count("installation.created") == 1


def test_simultaneous_posts_with_one_key_act_once(operator):
    answers = at_once(*[partial(create, operator, "k")] * 4)
    assert len({ok(answer, 201)["id"] for answer in answers}) == 1
    assert len(ok(operator.get("/v1/installations"))["items"]) == 1


def test_a_key_is_bound_to_its_request_and_belongs_to_its_client(operator, new_actor):
    first = ok(create(operator, "k"), 201)
    assert refused(create(operator, "k", name="Another"), 422) == ["Idempotency-Key"]
    assert ok(create(new_actor("operator"), "k"), 201)["id"] != first["id"]


def test_a_refused_request_does_not_use_up_its_key(operator):
    refused(create(operator, "k", country="Atlantis"), 422)
    ok(create(operator, "k"), 201)


def test_a_key_is_forgotten_after_a_day(operator, clock):
    first = ok(create(operator, "k"), 201)
    clock.advance(hours=25)
    operator.sign_in()
    assert ok(create(operator, "k"), 201)["id"] != first["id"]


def test_neither_a_key_nor_its_answer_is_stored_readably(operator, portal):
    ok(create(operator, "a-key-of-my-own", name="Unmistakable"), 201)
    with portal.db.read() as session:
        stored = repr([row.model_dump() for row in session.exec(select(IdempotencyRecord))])
    assert "sealed_answer" in stored
    assert "a-key-of-my-own" not in stored
    assert "Unmistakable" not in stored


def test_the_contract_names_each_operation_its_scope_and_its_idempotency_key(http):
    operation = ok(http.get("/openapi.json"))["paths"]["/v1/reports/{report_id}/submit"]["post"]
    assert operation["operationId"] == "submit_report"
    assert operation["security"] == [{"OAuth2": ["reports:write"]}]
    assert sorted(each["name"] for each in operation["parameters"]) == ["Idempotency-Key", "If-Match", "report_id"]
