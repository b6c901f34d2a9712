import pytest

from tests.support.oauth import (
    CALLBACK,
    authorize_url,
    bearer,
    exchange,
    new_application,
    new_code,
    person_of,
    refresh,
    returned,
    token_request,
    works,
)
from tests.support.pages import text_of


@pytest.fixture
def application(declarant):
    return new_application(declarant, scopes=["organisation:read", "reports:read", "reports:write"])


@pytest.fixture
def person(operator):
    return person_of(operator, "editor")


@pytest.fixture
def tokens(http, application, person):
    return exchange(http, application, new_code(person, application)).json()


def test_the_application_is_told_its_state_and_the_issuer(application, person):
    answer = returned(person.submit(authorize_url(application), "Allow"))
    assert (answer["state"], answer["iss"]) == ("s1", "http://127.0.0.1")
    denied = returned(person.submit(authorize_url(application), "Deny"))
    assert (denied["error"], denied["state"], "code" in denied) == ("access_denied", "s1", False)


def test_a_replayed_code_fails_and_revokes_what_it_gave(http, application, person):
    code = new_code(person, application)
    tokens = exchange(http, application, code).json()
    assert works(http, tokens["access_token"])
    assert exchange(http, application, code).json()["error"] == "invalid_grant"
    assert not works(http, tokens["access_token"])
    assert refresh(http, application, tokens).status_code == 400


@pytest.mark.parametrize(
    "change",
    [{"redirect_uri": CALLBACK + "2"}, {"redirect_uri": ""}, {"code_verifier": "b" * 50}, {"code_verifier": ""}],
)
def test_a_code_needs_its_own_redirect_uri_and_verifier(http, application, person, change):
    assert exchange(http, application, new_code(person, application), **change).status_code == 400


def test_a_code_is_for_one_client_and_one_minute(http, application, person, declarant, clock):
    code = new_code(person, application)
    assert exchange(http, new_application(declarant), code).json()["error"] == "invalid_grant"
    clock.advance(seconds=61)
    assert exchange(http, application, code).json()["error"] == "invalid_grant"


@pytest.mark.parametrize(
    "change",
    [
        {"redirect_uri": CALLBACK + "/x"},
        {"redirect_uri": "http://127.0.0.1:80@other.example/callback"},
        {"redirect_uri": 'http://127.0.0.1:8/"é'},
        {"redirect_uri": "http://[bad"},
        {"redirect_uri": None},
        {"client_id": "unknown"},
    ],
)
def test_the_browser_is_never_sent_to_an_address_that_is_not_registered(application, person, change):
    response = person.get(authorize_url(application, **change))
    assert (response.status_code, "Location" in response.headers) == (422, False)


def test_a_desktop_program_may_listen_on_any_loopback_port(http, application, person):
    uri = "http://127.0.0.1:53682/callback"
    assert exchange(http, application, new_code(person, application, redirect_uri=uri), redirect_uri=uri).is_success


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"code_challenge": None, "code_challenge_method": None}, "invalid_request"),
        ({"code_challenge": None}, "invalid_request"),
        ({"code_challenge_method": "plain"}, "invalid_request"),
        ({"response_type": "token"}, "unsupported_response_type"),
        ({"response_type": 'é"'}, "unsupported_response_type"),
        ({"scope": "admin"}, "invalid_scope"),
    ],
)
def test_a_weak_request_goes_back_with_an_error(application, person, change, error):
    assert returned(person.get(authorize_url(application, **change)))["error"] == error


def test_reusing_a_refresh_token_revokes_its_family(http, application, tokens, operator):
    second = refresh(http, application, tokens).json()
    assert works(http, second["access_token"])
    assert refresh(http, application, tokens).json()["error"] == "invalid_grant"
    assert not works(http, second["access_token"])
    assert refresh(http, application, second).status_code == 400
    assert operator.get("/v1/events").json()["items"][-1]["data"]["cause"] == "reused"


def test_a_refresh_can_narrow_but_not_widen(http, application, person):
    tokens = exchange(http, application, new_code(person, application, scope="organisation:read reports:read")).json()
    assert refresh(http, application, tokens, scope="reports:write").json()["error"] == "invalid_scope"
    assert refresh(http, application, tokens, scope="reports:read").json()["scope"] == "reports:read"


def test_an_unused_refresh_token_expires(http, application, tokens, clock):
    clock.advance(days=30, seconds=1)
    assert refresh(http, application, tokens).json()["error"] == "invalid_grant"


def test_revoking_a_refresh_token_ends_its_access_tokens(http, application, tokens):
    def active():
        return token_request(http, application, "/oauth/introspect", token=tokens["refresh_token"]).json()["active"]

    assert active()
    token_request(http, application, "/oauth/revoke", token=tokens["refresh_token"])
    assert not active()
    assert not works(http, tokens["access_token"])


def test_a_viewer_cannot_give_more_than_they_have(http, application, operator):
    tokens = exchange(http, application, new_code(person_of(operator, "viewer"), application)).json()
    assert tokens["scope"] == "organisation:read reports:read"


def test_a_token_follows_its_person_down_and_out(http, application, tokens, operator):
    (member,) = operator.get("/v1/organisation/members").json()["items"]
    submit = {"url": "/v1/reports/none/submit", "json": {}, "headers": bearer(tokens["access_token"])}
    assert http.post(**submit).status_code == 404
    operator.patch(f"/v1/organisation/members/{member['id']}", json={"role": "viewer"})
    assert http.post(**submit).status_code == 403
    operator.delete(f"/v1/organisation/members/{member['id']}")
    assert not works(http, tokens["access_token"])
    assert refresh(http, application, tokens).status_code == 400


def test_an_owner_sees_and_ends_an_application_that_a_colleague_allowed(http, tokens, operator, declarant):
    (consent,) = operator.get("/v1/organisation/consents").json()["items"]
    assert declarant.delete(f"/v1/organisation/consents/{consent['id']}").status_code == 404
    assert person_of(operator, "editor").post_form(f"/account/consents/{consent['id']}/withdraw").status_code == 404
    assert operator.delete(f"/v1/organisation/consents/{consent['id']}").status_code == 204
    assert not works(http, tokens["access_token"])


def test_a_person_ends_an_application_from_their_account(http, tokens, person):
    person.submit("/account", "End access")
    assert not works(http, tokens["access_token"])


def test_suspending_the_maker_stops_its_application_everywhere(http, tokens, declarant, admin):
    admin.post(f"/v1/admin/organisations/{declarant.id}/suspend", json={"reason": "Misuse"})
    assert not works(http, tokens["access_token"])


def test_the_application_of_an_unapproved_maker_cannot_be_allowed(application, person, declarant):
    declarant.patch("/v1/organisation", json={"eori": "DE1"})
    assert "has not approved" in text_of(person.get(authorize_url(application)))
    assert person.post_form(authorize_url(application), {"decision": "allow"}).status_code == 403


def test_consent_needs_the_csrf_token(application, person):
    assert person.post(authorize_url(application), data={"decision": "allow"}).status_code == 403
