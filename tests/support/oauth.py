"""The steps of the authorization code grant, for tests of what goes wrong in one of them."""

from urllib.parse import urlencode

import httpx
from authlib.oauth2.rfc7636 import create_s256_code_challenge

from tests.support.pages import signed_in

CALLBACK = "http://127.0.0.1/callback"
VERIFIER = "a-code-verifier-of-at-least-forty-three-characters"


def new_client(owner, **fields):
    response = owner.post("/v1/organisation/clients", json={"name": "ERP", "scopes": ["organisation:read"]} | fields)
    assert response.status_code == 201, response.text
    return response.json()


def new_application(owner, **fields):
    defaults = {"grant_types": ["authorization_code", "refresh_token"], "redirect_uris": [CALLBACK]}
    return new_client(owner, **defaults | fields)


def token_request(http, client, path="/oauth/token", **form):
    return http.post(path, data=form, auth=(client["client_id"], client["client_secret"]))


def client_token(http, client):
    return token_request(http, client, grant_type="client_credentials").json()["access_token"]


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def works(http, token):
    status = http.get("/v1/organisation", headers=bearer(token)).status_code
    assert status in (200, 401)
    return status == 200


def authorize_url(client, **changes):
    parameters = {
        "response_type": "code",
        "client_id": client["id"],
        "redirect_uri": CALLBACK,
        "state": "s1",
        "code_challenge": create_s256_code_challenge(VERIFIER),
        "code_challenge_method": "S256",
    }
    return "/oauth/authorize?" + urlencode({name: value for name, value in (parameters | changes).items() if value})


def person_of(actor, member_role="owner"):
    """A signed-in person whose browser stops at each redirect."""
    person = signed_in(actor, member_role)
    person.follow_redirects = False
    return person


def returned(response):
    """What the application is told."""
    return dict(httpx.URL(response.headers["Location"]).params)


def new_code(person, client, **changes):
    return returned(person.submit(authorize_url(client, **changes), "Allow"))["code"]


def exchange(http, client, code, **changes):
    form = {"grant_type": "authorization_code", "code": code, "redirect_uri": CALLBACK, "code_verifier": VERIFIER}
    return token_request(http, client, **form | changes)


def refresh(http, client, tokens, **more):
    return token_request(http, client, grant_type="refresh_token", refresh_token=tokens["refresh_token"], **more)
