"""Every route of the OpenAPI document against its line in `tests.support.access_rules`."""

import re

import pytest

from api.app import create_app
from api.services.portal import open_portal
from tests.support.access_rules import PARTIES, RULES
from tests.support.access_world import FUEL, PLANTED, World
from tests.support.mail import mail_server
from tests.support.oauth import bearer
from tests.support.sharing import readable

WITH_TOKEN = [rule for rule in RULES if rule.scopes]
INSIDERS = {"operator", "verifier", "registry"}
READ_BY_OUTSIDERS = [rule for rule in WITH_TOKEN if rule.method == "GET" and set(rule.allowed) - INSIDERS]
STRANGERS = ("other_operator", "other_verifier", "other_declarant", "other_registry", "impostor", "admin")
LISTED = ("report_id", "installation_id", "disclosure_id", "filing_id", "request_id", "representative_id", "upload_id")
LISTED += ("mapping_id", "entry_id", "person_id", "invitation_id", "client_id", "consent_id")


@pytest.fixture(scope="module")
def world(new_settings):
    with mail_server() as mailbox, open_portal(new_settings(**mailbox.settings)) as portal:
        world = World(create_app(portal), mailbox)
        # Entered, a client keeps one event loop for all its requests.
        with world.http:
            yield world


def call(world, rule, records, token=None, missing=False):
    url, headers = records.url(rule.path, missing), bearer(token) if token else {}
    return world.http.request(rule.method, url, headers=headers, **records.request(rule))


def status_and_code(response):
    return response.status_code, None if response.is_success else response.json()["code"]


def test_every_route_has_a_rule_that_names_the_scopes_of_its_contract(world):
    contract = {
        f"{method.upper()} {path}": {
            scope for each in operation.get("security", ()) for scope in each.get("OAuth2", ())
        }
        for path, operations in world.http.get("/openapi.json").json()["paths"].items()
        for method, operation in operations.items()
    }
    assert {str(rule): set(rule.scopes) for rule in RULES} == contract


@pytest.mark.parametrize("rule", WITH_TOKEN, ids=str)
def test_a_route_serves_those_whom_its_rule_names_and_nobody_else(world, rule):
    shared = world.records(rule.state)
    assert call(world, rule, shared).status_code == 401
    refuse_other_parties(world, rule, shared)
    first = rule.allowed[0]
    for scope in rule.scopes:
        narrow = call(world, rule, shared, world.token_without(first, scope))
        assert status_and_code(narrow) == (403, "insufficient_scope"), scope
    as_viewer = call(world, rule, shared, world.viewer_token(first))
    only_reads = all(scope.endswith((":read", ":run")) for scope in rule.scopes)
    assert status_and_code(as_viewer) == ((200, None) if only_reads else (403, "insufficient_scope"))
    for party in rule.allowed:
        records = shared if rule.method == "GET" else world.new_records(rule.state)
        response = call(world, rule, records, world.parties[party].token)
        assert response.is_success, (party, response.text)


def refuse_other_parties(world, rule, records):
    absent = world.http.get("/v1/reports/rep_0", headers=bearer(world.operator.token))
    if "_id}" in rule.path:
        absent = call(world, rule, records, world.parties[rule.allowed[0]].token, missing=True)
    for party in (party for party in PARTIES if party not in rule.allowed):
        response = call(world, rule, records, world.parties[party].token)
        if party in rule.forbidden or not rule.names_a_record:
            assert response.status_code == 403, (party, response.text)
        else:
            assert (response.status_code, response.json()) == (404, absent.json()), party


@pytest.mark.parametrize("rule", [rule for rule in RULES if not rule.scopes], ids=str)
def test_a_route_without_a_token_is_open_to_anyone_or_to_the_holder_of_a_secret(world, rule):
    records = world.records(rule.state) if rule.method == "GET" else world.new_records()
    if rule.who == "secret":
        sent = records.request(rule)
        wrong = {"json": {"token": "0" * 64}, "data": {"client_secret": "wrong"}}
        url = re.sub(r"\{secret\}", "0" * 64, rule.path)
        guess = world.http.request(rule.method, records.url(url), **{key: sent[key] | wrong[key] for key in sent})
        assert guess.status_code == (401 if "data" in sent else 404), guess.text
    response = call(world, rule, records)
    assert response.is_success, response.text


def test_the_planted_values_are_there_to_be_found(world):
    records = world.records("verified")
    plan, finding = (
        f"{records.plant.installation}/monitoring-plan",
        f"{world.records('sent').plant.report}/findings",
    )
    assert world.records("sent").finding_id
    text = "".join(readable(world.operator.get(url)) for url in (records.plant.report, plan, finding))
    assert [secret for secret in PLANTED if secret not in text] == []


@pytest.mark.parametrize("rule", READ_BY_OUTSIDERS, ids=str)
def test_what_a_party_can_read_holds_nothing_that_is_not_for_it(world, rule):
    records, ids = world.records(rule.state), [getattr(world.records("verified"), name) for name in LISTED]
    for party in rule.allowed:
        if party not in INSIDERS:
            text = readable(call(world, rule, records, world.parties[party].token))
            # The full report was disclosed, and it shows the quantity of fuel.
            planted = set(PLANTED) - ({FUEL} if rule.path.endswith("/report") else set())
            assert [each for each in (*planted, *(ids if party in STRANGERS else ())) if each in text] == [], party


@pytest.mark.parametrize(
    "rule", [rule for rule in RULES if rule.method == "GET" and "{report_id}" in rule.path], ids=str
)
def test_a_verifier_sees_nothing_of_a_draft(world, rule):
    path = rule.path.replace("{finding_id}", world.records("sent").finding_id)
    never_sent = world.http.get(world.records("draft").url(path), headers=bearer(world.verifier.token))
    assert never_sent.status_code == 404
    if "{version}" in path:
        correction = world.records("correction").url(path.replace("{version}", "2"))
        assert world.http.get(correction, headers=bearer(world.verifier.token)).status_code == 404
