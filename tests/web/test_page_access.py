"""Every page and form, for someone who is not signed in, for strangers, and without a CSRF token."""

import re
from contextlib import ExitStack

import pytest

from api.app import create_app
from api.services.portal import open_portal
from api.web import site
from tests.support.access_world import PLANTED, World
from tests.support.mail import mail_server
from tests.support.pages import Visitor, routes_of, signed_in, text_of

# Every other page needs a person who is signed in.
OPEN = re.compile(
    r"/|/docs.*|/sign-(in|up|out).*|/(reset-password|invitations|shared|request)(/.*)?|GET /confirm-email/.*"
    r"|/reference(/goods/.*|/factors|/prices)?"
)
# Who holds the record that a page names, by the start of its path. Otherwise it is the operator.
HOLDERS = {"/admin/": "admin", "/imports/": "declarant", "/representatives/": "declarant", "/registry/": "registry"}
STRANGERS = ("other_operator", "other_verifier", "other_declarant", "impostor", "other_registry", "admin")
# A disclosure opens the summary and nothing else.
READERS = ("declarant", "customer")
FIELDS = {"version": "1"}


ROUTES = [f"{method} {route.path}" for route in routes_of(site.routers()) for method in route.methods]
CLOSED = [route for route in ROUTES if not (OPEN.fullmatch(route) or OPEN.fullmatch(route.split()[1]))]


@pytest.fixture(scope="module")
def world(new_settings):
    with mail_server() as mailbox, open_portal(new_settings(**mailbox.settings)) as portal, ExitStack() as stack:
        world = World(create_app(portal), mailbox)
        world.people = {name: signed_in(actor) for name, actor in world.parties.items()}
        world.people["nobody"] = Visitor(world.app)
        for person in world.people.values():
            stack.enter_context(person).follow_redirects = False
            person.form = {"_csrf": re.search(r'name="_csrf" value="(\w+)"', person.get("/sign-in").text)[1]}
        yield world


def url_of(world, route, missing=False):
    path = route.split()[1].replace("{address:path}", "source_streams" if "/paste" in route else "source_streams/0")
    state = "sent" if re.search("finding|opinion|return|recall|worksheet", path) else "verified"
    return world.records("workbook" if path.endswith("}/workbook") else state).url(path, missing)


def visit(world, party, route, missing=False):
    person, url = world.people[party], url_of(world, route, missing)
    return (
        person.get(url, params={"version": 1})
        if route.startswith("GET")
        else person.post(url, data=person.form | FIELDS)
    )


@pytest.mark.parametrize("route", CLOSED)
def test_a_page_asks_someone_who_is_not_signed_in_to_sign_in(world, route):
    response = visit(world, "nobody", route)
    if route.startswith("GET"):
        assert (response.status_code, response.headers["location"].partition("?")[0]) == (303, "/sign-in")
    else:
        assert response.status_code == 401


@pytest.mark.parametrize("route", [route for route in ROUTES if route.startswith("POST")])
def test_a_form_is_refused_without_its_senders_csrf_token(world, route):
    for form in ({}, world.people["other_operator"].form):
        response = world.people["operator"].post(url_of(world, route), data=form)
        assert (response.status_code, "came from another site" in response.text) == (403, True)


@pytest.mark.parametrize("route", [route for route in CLOSED if "_id}" in route])
def test_to_a_stranger_a_record_is_like_one_that_does_not_exist(world, route):
    path = route.split()[1]
    holder = next((party for start, party in HOLDERS.items() if path.startswith(start)), "operator")
    if route.startswith("GET"):
        holders = (holder, "verifier", "declarant")
        assert any(visit(world, party, route).status_code in (200, 303, 409) for party in holders)
    readers = READERS if path.startswith(("/reports/", "/installations/", "/disclosures/")) else ()
    for party in (party for party in (*STRANGERS, *readers) if party != holder):
        response = visit(world, party, route)
        assert not [secret for secret in PLANTED if secret in response.text and secret not in str(response.url)]
        if response.status_code != 404:
            # A wrong role or an empty form may be answered first, as long as that says nothing of the record.
            absent = visit(world, party, route, missing=True)
            assert (response.status_code, text_of(response)) == (absent.status_code, text_of(absent)), party
            assert response.status_code in (303, 403, 422), party
