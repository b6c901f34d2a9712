"""Requests that arrive together at a real server with two workers."""

from functools import partial

import pytest

from tests.support.reports import activity, at_once, draft, new_installation, ok, opine, submitted
from tests.support.server import Server

ROUNDS = 5


@pytest.fixture(scope="module")
def workers(portal):
    with Server(portal, workers=2) as server:
        yield server


@pytest.fixture
def operator(workers):
    return workers.new_actor("operator")


def statuses(*calls):
    return [answer.status_code for answer in at_once(*calls)]


def test_of_several_submissions_one_wins(operator):
    for _ in range(ROUNDS):
        url = draft(operator)
        assert sorted(statuses(*[partial(operator.post, f"{url}/submit")] * 4)) == [200, 409, 409, 409]
        assert len(ok(operator.get(url))["versions"]) == 1


def test_of_an_edit_and_a_submission_of_the_same_draft_one_wins(operator):
    for _ in range(ROUNDS):
        url = draft(operator)
        read = {"If-Match": operator.get(url).headers["ETag"]}
        outcome = statuses(
            partial(operator.put, f"{url}/data", json=activity("500 t"), headers=read),
            partial(operator.post, f"{url}/submit", headers=read),
        )
        report = ok(operator.get(url))
        assert (outcome, report["status"], report["result"]["totals"]["direct"]) in [
            ([200, 412], "draft", "1346"),
            ([412, 200], "submitted", "2693"),
        ]


def test_without_if_match_an_acknowledged_edit_is_never_lost_to_a_submission(operator):
    for _ in range(ROUNDS):
        url = draft(operator)
        edit, _ = statuses(
            partial(operator.put, f"{url}/data", json=activity("500 t")), partial(operator.post, f"{url}/submit")
        )
        report = ok(operator.get(url))
        assert (edit, report["data"]["source_streams"][0]["quantity"], report["result"]["totals"]["direct"]) in [
            (200, "500 t", "1346"),
            (409, "1000 t", "2693"),
        ]


def test_of_a_recall_and_an_opinion_one_wins(workers, operator):
    verifier = workers.new_actor("verifier")
    for _ in range(ROUNDS):
        url = submitted(operator, verifier)
        outcome = statuses(partial(operator.post, f"{url}/recall"), partial(opine, verifier, url))
        assert (outcome, ok(operator.get(url))["status"]) in [([200, 409], "returned"), ([409, 200], "verified")]


def test_of_several_reports_for_one_year_one_is_made(operator):
    reports = f"/v1/installations/{new_installation(operator)['id']}/reports"
    assert sorted(statuses(*[partial(operator.post, reports, json=activity())] * 4)) == [201, 409, 409, 409]


def test_a_reader_that_polls_during_concurrent_writes_misses_no_event(operator):
    def write():
        for _ in range(10):
            new_installation(operator)

    def poll():
        events, cursor = [], None
        for _ in range(2000):
            feed = ok(operator.get("/v1/events", params={"after": cursor}))
            events, cursor = events + feed["items"], feed["cursor"]
            if sum(event["type"] == "installation.created" for event in events) == 40:
                return [event["number"] for event in events]
        return []

    numbers = at_once(poll, *[write] * 4)[0]
    assert len(numbers) >= 40
    assert numbers == list(range(1, len(numbers) + 1))
