import json

import pytest
from joserfc.jwk import ECKey

from tests.support.oauth import bearer, client_token, new_client, token_request, works

CLIENTS = "/v1/organisation/clients"
KEY = ECKey.generate_key("P-256")
WITH_KEY = {"authentication": "private_key_jwt"}
FOR_PEOPLE = {"grant_types": ["authorization_code"]}


def gets_token(http, client):
    return token_request(http, client, grant_type="client_credentials").is_success


def test_a_secret_is_shown_once(operator):
    client = new_client(operator)
    assert client["client_secret"] not in operator.get(CLIENTS).text + operator.get(f"{CLIENTS}/{client['id']}").text


def test_rotating_a_secret_ends_the_old_one_and_its_tokens(http, operator):
    client = new_client(operator)
    token = client_token(http, client)
    rotated = operator.post(f"{CLIENTS}/{client['id']}/rotate-secret").json()
    assert (gets_token(http, client), works(http, token), gets_token(http, rotated)) == (False, False, True)


def test_an_old_secret_can_overlap_with_the_new(http, operator, clock):
    client = new_client(operator)
    rotated = operator.post(f"{CLIENTS}/{client['id']}/rotate-secret", json={"overlap_seconds": 60}).json()
    assert gets_token(http, client)
    clock.advance(seconds=61)
    assert (gets_token(http, client), gets_token(http, rotated)) == (False, True)


def test_a_revoked_client_stops_at_once(http, operator):
    client = new_client(operator)
    token = client_token(http, client)
    assert works(http, token)
    assert operator.delete(f"{CLIENTS}/{client['id']}").status_code == 204
    assert (works(http, token), gets_token(http, client)) == (False, False)
    assert operator.post(f"{CLIENTS}/{client['id']}/rotate-secret").status_code == 409


def test_a_scope_taken_away_leaves_issued_tokens(http, operator):
    client = new_client(operator)
    token = client_token(http, client)
    operator.patch(f"{CLIENTS}/{client['id']}", json={"scopes": ["events:read"]})
    assert [http.get(path, headers=bearer(token)).status_code for path in ("/v1/organisation", "/v1/events")] == [
        403
    ] * 2


def test_a_client_cannot_gain_scopes_through_another_client_or_a_person(operator):
    operator.sign_in("organisation:write")
    assert operator.post(CLIENTS, json={"name": "More", "scopes": ["reports:read"]}).status_code == 403
    assert operator.post(f"{CLIENTS}/{operator.client_id}/rotate-secret").status_code == 403
    invitation = {"email": "me@example.com", "role": "viewer"}
    assert operator.post("/v1/organisation/invitations", json=invitation).status_code == 403


def test_another_organisation_cannot_touch_a_client(operator, declarant):
    path = f"{CLIENTS}/{operator.client_id}"
    tries = [declarant.get(path), declarant.patch(path, json={}), declarant.post(f"{path}/rotate-secret")]
    assert {response.status_code for response in [*tries, declarant.delete(path)]} == {404}


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"scopes": ["admin"]}, "scopes"),
        ({"scopes": []}, "scopes"),
        ({"authentication": "none"}, "authentication"),
        ({"grant_types": ["refresh_token"]}, "grant_types"),
        (FOR_PEOPLE, "redirect_uris"),
        *(
            (FOR_PEOPLE | {"redirect_uris": [uri]}, "redirect_uris[0]")
            for uri in ("http://app.example/", "https://*.example/", "https://a.example/#x", "https://a;b/", "data:,")
        ),
        (WITH_KEY, "public_keys"),
        *(
            (WITH_KEY | {"public_keys": [key]}, "public_keys[0]")
            for key in (
                KEY.as_pem(private=True).decode(),
                json.dumps(KEY.as_dict(private=True)),
                ECKey.generate_key("P-384").as_pem(private=False).decode(),
                '{"kty": "oct", "k": "c2VjcmV0c2VjcmV0c2VjcmV0c2VjcmV0"}',
                '{"kty": "EC", "crv": "P-256", "x": 1}',
                '{"kty": []}',
                "ssh-rsa AAAA",
            )
        ),
    ],
    ids=range(18),
)
def test_an_unsound_client_is_refused_at_its_field(operator, fields, path):
    response = operator.post(CLIENTS, json={"name": "ERP", "scopes": ["reports:read"]} | fields)
    assert (response.status_code, [fault["path"] for fault in response.json()["errors"]]) == (422, [path])
    assert len(operator.get(CLIENTS).json()["items"]) == 1
