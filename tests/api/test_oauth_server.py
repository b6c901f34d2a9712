"""Authlib's own client, and requests that race, against a real server."""

from functools import partial

import pytest
from authlib.integrations.requests_client import OAuth2Session
from authlib.oauth2.rfc7523 import PrivateKeyJWT
from joserfc.jwk import ECKey, RSAKey

from tests.support.oauth import CALLBACK, VERIFIER, exchange, new_application, new_client, new_code, person_of, refresh
from tests.support.pages import form_of
from tests.support.reports import at_once


@pytest.fixture
def metadata(server):
    return server.client().get("/.well-known/oauth-authorization-server").json()


def session_for(client, secret=None, **options):
    session = OAuth2Session(client["id"], secret or client["client_secret"], **options)
    session.trust_env = False
    return session


@pytest.mark.parametrize("method", ["client_secret_basic", "client_secret_post"])
def test_authlib_gets_introspects_and_revokes_a_token_with_a_secret(server, metadata, operator, method):
    methods = {"token_endpoint_auth_method": method, "revocation_endpoint_auth_method": method}
    with session_for(new_client(operator), **methods) as session:
        token = session.fetch_token(metadata["token_endpoint"], grant_type="client_credentials")
        assert (token["expires_in"], token["scope"], "refresh_token" in token) == (900, "organisation:read", False)
        assert session.get(f"{server.url}/v1/organisation").json()["id"] == operator.id
        status = session.introspect_token(metadata["introspection_endpoint"], token["access_token"]).json()
        assert (status["active"], status["organisation_id"]) == (True, operator.id)
        assert session.revoke_token(metadata["revocation_endpoint"], token["access_token"]).status_code == 200
        assert session.get(f"{server.url}/v1/organisation").status_code == 401


@pytest.mark.parametrize("algorithm", ["ES256", "RS256"])
def test_authlib_gets_a_token_with_a_private_key(server, metadata, operator, algorithm):
    key = ECKey.generate_key("P-256") if algorithm == "ES256" else RSAKey.generate_key(2048)
    client = new_client(operator, authentication="private_key_jwt", public_keys=[key.as_pem(private=False).decode()])
    assert client["client_secret"] is None
    method = PrivateKeyJWT(metadata["token_endpoint"], alg=algorithm)
    with session_for(client, key, token_endpoint_auth_method=method) as session:
        session.fetch_token(metadata["token_endpoint"], grant_type="client_credentials")
        assert session.get(f"{server.url}/v1/organisation").json()["id"] == operator.id


@pytest.mark.parametrize("authentication", ["client_secret", "none"])
def test_authlib_completes_the_code_grant_and_refreshes(server, metadata, operator, declarant, authentication):
    application = new_application(declarant, authentication=authentication)
    browser = server.client()
    browser.cookies.set("cbam_session", person_of(operator).cookies["cbam_session"])
    with session_for(application, redirect_uri=CALLBACK, code_challenge_method="S256") as session:
        url, state = session.create_authorization_url(metadata["authorization_endpoint"], code_verifier=VERIFIER)
        back = browser.post(url, data=form_of(browser.get(url), "Allow").values | {"decision": "allow"})
        answer = {"authorization_response": back.headers["Location"], "state": state, "code_verifier": VERIFIER}
        first = dict(session.fetch_token(metadata["token_endpoint"], **answer))
        second = session.refresh_token(metadata["token_endpoint"])
        assert second["refresh_token"] != first["refresh_token"]
        assert session.get(f"{server.url}/v1/organisation").json()["id"] == operator.id


@pytest.mark.parametrize("secret", ["code", "refresh token"])
def test_of_simultaneous_uses_on_two_servers_exactly_one_wins(server, http, operator, secret):
    application, person = new_application(operator), person_of(operator)
    clients = [http, server.client(), server.client()]
    for _ in range(5):
        code = new_code(person, application)
        use, given = (exchange, code) if secret == "code" else (refresh, exchange(http, application, code).json())
        answers = at_once(*(partial(use, client, application, given) for client in clients))
        assert sorted(answer.status_code for answer in answers) == [200, 400, 400]


def test_failures_on_one_server_throttle_another(server, http, operator):
    client = new_client(operator)
    wrong = {"grant_type": "client_credentials", "client_id": client["id"], "client_secret": "wrong"}
    assert {http.post("/oauth/token", data=wrong).status_code for _ in range(10)} == {401}
    refused = server.client().post("/oauth/token", data=wrong | {"client_secret": client["client_secret"]})
    assert refused.status_code == 429
    assert "CBAM_MAX_FAILURES_PER_ACCOUNT" in refused.json()["error_description"]
    assert 0 < int(refused.headers["Retry-After"]) <= 900
