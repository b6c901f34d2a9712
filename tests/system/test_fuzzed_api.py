"""Schemathesis asks a real server for everything in the contract, as each role, about records that exist.

FUZZ_EXAMPLES=100 FUZZ_SEED=2 make it search harder, and elsewhere.
"""

import os
from collections import Counter
from contextlib import nullcontext, suppress
from random import Random

import httpx
import hypothesis
import pytest
import requests
import schemathesis
from schemathesis.checks import not_a_server_error
from schemathesis.core.control import SkipTest
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from api.services.portal import open_portal
from tests.support.server import Server
from tests.support.tour import Tour

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "3"))
SEED = int(os.environ.get("FUZZ_SEED", "1"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
# Reading comes first and deleting last, so that each finds something. Changing the caller's own roles ends the run.
ORDER = ["get", "put", "post", "patch", "delete"]
LAST = "update_organisation"


@pytest.fixture(scope="module")
def served(new_settings):
    with open_portal(new_settings()) as portal, Server(portal, access_token_seconds=86400) as server:
        yield server


@pytest.fixture(scope="module")
def contract(served):
    return served.client().get("/openapi.json").json()


@pytest.fixture(scope="module")
def tour(served, contract):
    return Tour(served.portal, served.client, contract).take()


@pytest.fixture(scope="module")
def schema(contract):
    return schemathesis.openapi.from_dict(contract)


def test_every_answer_on_a_tour_of_real_work_is_as_the_contract_says(tour, schema):
    for name, response in tour.answers:
        method, path, _ = tour.operations[name]
        case = schema[path][method].Case(path_parameters=tour.ids)
        case.validate_response(response, checks=CHECKS)
    assert len(tour.recorded) > 0.8 * len(tour.operations)


@pytest.mark.parametrize(("status", "media_type"), [(200, "application/json"), (404, "application/problem+json")])
def test_the_checks_notice_an_answer_off_the_contract(tour, schema, status, media_type):
    real = next(response for name, response in tour.answers if name == "get_summary")
    wrong = httpx.Response(status, headers={"Content-Type": media_type}, content=b'{"id": 1}', request=real.request)
    wrong.elapsed = real.elapsed
    with pytest.raises(FailureGroup):
        schema["/v1/summaries/{summary_id}"]["get"].Case(path_parameters=tour.ids).validate_response(
            wrong, checks=CHECKS
        )


def test_no_request_gets_a_500_or_an_answer_off_the_contract(served, tour, schema):
    faults, statuses = {}, Counter()
    with requests.Session() as session:
        session.trust_env = False
        for name in sorted(tour.operations, key=lambda name: (name == LAST, ORDER.index(tour.operations[name][0]))):
            method, path, described = tour.operations[name]
            for mode in modes(described):
                for role, case in cases(tour, name, schema[path][method], mode):
                    token = {"Authorization": f"Bearer {tour.actors[role].token}"} if role != "nobody" else {}
                    response = case.call(served.url, session, token, allow_redirects=False, timeout=120)
                    statuses[role, response.status_code // 100] += 1
                    try:
                        case.validate_response(response, checks=CHECKS)
                    except FailureGroup as group:
                        told = f"{role} {response.request.url} {case.body!r:.600} -> {group.exceptions[0]!s:.600}"
                        print(faults.setdefault((name, response.status_code), told))
    print(statuses.total(), "requests:", sorted(statuses.items()))
    assert not faults, "\n\n".join([*faults.values(), served.log.read_text()[-3000:]])
    assert all(statuses[role, 2] for role in tour.actors)
    assert sum(statuses[role, 2] for role in tour.actors) > statuses.total() / 5


def modes(operation):
    """Any text is a valid id and any bytes are a file, and looking for invalid ones is slow."""
    has_rules = "application/json" in operation.get("requestBody", {}).get("content", {}) or any(
        each["schema"].get("type") != "string" for each in operation.get("parameters", [])
    )
    return list(schemathesis.GenerationMode) if has_rules else [schemathesis.GenerationMode.POSITIVE]


def cases(tour, name, operation, mode):
    """Drawn first and sent later: the server's state changes, which Hypothesis must not see."""
    drawn = []

    @hypothesis.seed(SEED)
    @hypothesis.settings(
        max_examples=EXAMPLES,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(operation.as_strategy(generation_mode=mode))
    def draw(case):
        drawn.append(case)

    with suppress(hypothesis.errors.Unsatisfiable, SkipTest) if mode.is_negative else nullcontext():
        draw()
    random = Random(f"{SEED} {name} {mode}")
    for case in drawn:
        make_real(case, tour, name, random)
        yield random.choice(list(tour.actors)) if random.random() < 0.15 else tour.roles_for(name)[0], case


def make_real(case, tour, name, random):
    """Wholly random requests would stop at the first 404, 412 or 422, so most keep only a part of what was drawn."""
    case.headers.pop("Authorization", None)
    for parameter in case.path_parameters:
        if parameter in tour.ids and random.random() < 0.9:
            case.path_parameters[parameter] = random.choice([tour.ids[parameter], *tour.made[parameter]])
    if random.random() < 0.8:
        case.headers.pop("If-Match", None)
        case.query.pop("cursor", None)
    example = tour.recorded.get(name, {}).get("request")
    if example and isinstance(case.body, dict) and random.random() < 0.7:
        case.body = example | dict(random.sample(list(case.body.items()), min(1, len(case.body))))
