"""A client written for any release goes on working."""

import json
from functools import reduce
from pathlib import Path

import pytest

from tests.support.breaking import breaking_changes

RELEASES = sorted(Path(__file__).with_name("released").glob("openapi-*.json"))
TEXT = {"type": "string"}
REMOVE = object()


def test_nothing_that_was_released_is_broken(app):
    assert RELEASES
    for release in RELEASES:
        assert breaking_changes(json.loads(release.read_bytes()), app.openapi()) == [], release.name


def changed(place, value):
    before, after = (json.loads(RELEASES[0].read_bytes()) for _ in range(2))
    start = after["paths"] if place.startswith("/") else after["components"]["schemas"]
    *steps, last = [int(step) if step.isdigit() and len(step) == 1 else step for step in place.split()]
    holder = reduce(lambda holder, step: holder[step], steps, start)
    if value is REMOVE:
        del holder[last]
    else:
        holder[last] = value
    return breaking_changes(before, after)


@pytest.mark.parametrize(
    ("place", "value", "told"),
    [
        ("/v1/events get", REMOVE, "GET /v1/events: removed"),
        ("/v1/events get operationId", "feed", "GET /v1/events: operation id changed"),
        ("/v1/events get security 0 OAuth2", ["admin"], "GET /v1/events: needs the new scope admin"),
        ("/v1/summaries get parameters 0", REMOVE, "GET /v1/summaries year: removed"),
        ("/v1/summaries get parameters 0 required", True, "GET /v1/summaries year: newly required"),
        ("Summary properties year", REMOVE, "Summary.year: removed"),
        ("Summary properties year", TEXT, "Summary.year: type changed (string)"),
        ("Summary properties year", {"type": ["integer", "null"]}, "Summary.year: type changed (null)"),
        ("Fault required", ["path", "code"], "Fault.message: no longer always there"),
        ("SourceStream properties ncv", REMOVE, "SourceStream.ncv: removed"),
        ("Submission required", ["note"], "Submission.note: newly required"),
        ("Receipt properties outcome enum", ["accepted"], "Receipt.outcome: value rejected removed"),
        ("InstallationInput properties name maxLength", 20, "InstallationInput.name: maxLength tightened"),
    ],
)
def test_each_kind_of_breaking_change_is_noticed(place, value, told):
    assert changed(place, value) == [told]


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("Summary properties colour", TEXT),
        ("Submission properties colour", TEXT),
        ("Receipt properties outcome enum", ["accepted", "rejected", "deferred"]),
        ("InstallationInput properties name maxLength", 2000),
    ],
)
def test_an_addition_breaks_nothing(place, value):
    assert changed(place, value) == []
