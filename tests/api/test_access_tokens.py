import base64
import json
import secrets

import jwt as pyjwt
import pytest
from joserfc import jws, jwt
from joserfc.jwk import ECKey, KeySet
from sqlmodel import SQLModel, select

from api.app import create_app
from api.auth.secrets import digest
from api.services import keys
from api.store.keys import SigningKeyRow
from api.store.oauth import AccessTokenRow
from tests.support import actors
from tests.support.accounts import PASSWORD
from tests.support.oauth import (
    client_token,
    exchange,
    new_application,
    new_client,
    new_code,
    person_of,
    token_request,
    works,
)


def encoded(value):
    return base64.urlsafe_b64encode(json.dumps(value).encode()).decode().rstrip("=")


def altered(portal, token, change):
    claims, key = pyjwt.decode(token, options={"verify_signature": False}), keys.signing_key(portal)
    header = {"typ": "at+jwt", "alg": "ES256", "kid": key.kid}
    return {
        "nothing": lambda: jwt.encode(header, claims, key),
        "re-signed": lambda: jwt.encode(header, claims, ECKey.generate_key("P-256")),
        "alg none": lambda: f"{encoded(header | {'alg': 'none'})}.{encoded(claims)}.",
        "wrong audience": lambda: jwt.encode(header, claims | {"aud": "https://other.example/v1"}, key),
        "wrong issuer": lambda: jwt.encode(header, claims | {"iss": "https://other.example"}, key),
        "expired": lambda: jwt.encode(header, claims | {"exp": claims["iat"] - 1}, key),
        "not an access token": lambda: jwt.encode(header | {"typ": "JWT"}, claims, key),
    }[change]()


@pytest.mark.parametrize(
    "change", ["nothing", "re-signed", "alg none", "wrong audience", "wrong issuer", "expired", "not an access token"]
)
def test_an_altered_token_fails_even_if_the_database_lists_it(portal, http, operator, change):
    token = altered(portal, operator.token, change)
    assert not works(http, token)
    with portal.db.write() as session:
        session.get(AccessTokenRow, digest(operator.token)).digest = digest(token)
    assert works(http, token) == (change == "nothing")


def test_a_token_expires_although_its_signature_check_is_remembered(http, operator, clock):
    assert works(http, operator.token)
    clock.advance(seconds=901)
    assert not works(http, operator.token)


def test_another_library_verifies_a_token_with_the_published_keys(http, operator):
    key = pyjwt.PyJWKSet(http.get("/.well-known/jwks.json").json()["keys"])[
        pyjwt.get_unverified_header(operator.token)["kid"]
    ]
    claims = pyjwt.decode(operator.token, key, ["ES256"], audience="http://127.0.0.1/v1", issuer="http://127.0.0.1")
    assert claims["organisation_id"] == operator.id


def test_a_retired_key_verifies_for_good_and_can_sign_no_more(fresh_portal):
    portal = fresh_portal()
    operator = actors.new_actor(create_app(portal), "operator")
    old = keys.signing_key(portal)
    signed = jws.serialize_compact({"alg": "ES256", "kid": old.kid}, b"summary", old)
    keys.rotate_keys(portal)
    newest = keys.rotate_keys(portal)
    published = operator.get("/.well-known/jwks.json").json()
    assert [key["kid"] for key in published["keys"]][::2] == [newest, old.kid]
    assert not any("d" in key for key in published["keys"])
    assert jws.deserialize_compact(signed, KeySet.import_key_set(published)).payload == b"summary"
    assert works(operator, operator.token)
    with portal.db.read() as session:
        assert [row.id for row in session.exec(select(SigningKeyRow)) if row.private_jwk] == [newest]


def test_a_token_holds_only_the_scopes_asked_for(http, operator):
    client = new_client(operator)
    operator.sign_in("reports:read")
    assert operator.get("/v1/organisation").status_code == 403
    beyond = token_request(http, client, grant_type="client_credentials", scope="reports:write")
    assert (beyond.status_code, beyond.json()["error"]) == (400, "invalid_scope")


def test_a_client_can_neither_inspect_nor_revoke_the_token_of_another(http, operator, declarant):
    other = new_client(declarant)
    assert token_request(http, other, "/oauth/introspect", token=operator.token).json() == {"active": False}
    assert token_request(http, other, "/oauth/revoke", token=operator.token).status_code == 200
    assert works(http, operator.token)


@pytest.mark.parametrize(
    ("body", "authorization", "error"),
    [
        ("", "", "invalid_request"),
        ("grant_type=password&username=a&password=b", "", "unsupported_grant_type"),
        ("grant_type=client_credentials&grant_type=client_credentials", "", "invalid_request"),
        ("grant_type=client_credentials", "", "invalid_client"),
        ("grant_type=client_credentials", "Basic /w==", "invalid_request"),
        ("grant_type=client_credentials", "Basic ", "invalid_request"),
        ("grant_type=client_credentials", "Basic %%%", "invalid_client"),
        ("grant_type=client_credentials&client_id=%00%ff&client_secret=%ed%a0%80", "", "invalid_client"),
        ("grant_type=client_credentials&client_id=a", "Basic Yjpj", "invalid_request"),
        ("grant_type=client_credentials&client_assertion=a.b.c", "", "invalid_client"),
    ],
)
def test_a_malformed_token_request_gets_an_oauth_error(http, body, authorization, error):
    headers = {"Content-Type": "application/x-www-form-urlencoded", "Authorization": authorization}
    response = http.post("/oauth/token", content=body, headers=headers)
    assert (response.status_code, response.json()["error"]) == (401 if error == "invalid_client" else 400, error)


def test_a_client_that_has_a_secret_cannot_leave_it_out(http, operator):
    form = {"grant_type": "client_credentials", "client_id": operator.client_id}
    assert http.post("/oauth/token", data=form).status_code == 401


class TestAssertions:
    @pytest.fixture
    def send(self, portal, http, operator):
        own = ECKey.generate_key("P-256")
        public = json.dumps(own.as_dict(private=False))
        client = new_client(operator, authentication="private_key_jwt", public_keys=[public])

        def send(key=own, age=0, life=60, unsigned=False, **changes):
            made = int(portal.now().timestamp()) - age
            claims = {"iss": client["id"], "sub": client["id"], "aud": "http://127.0.0.1", "jti": secrets.token_hex()}
            claims = {k: v for k, v in (claims | {"iat": made, "exp": made + life} | changes).items() if v is not None}
            signed = jws.serialize_compact({"alg": "ES256"}, json.dumps(claims), key)
            form = {
                "grant_type": "client_credentials",
                "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
                "client_assertion": f"{encoded({'alg': 'none'})}.{encoded(claims)}." if unsigned else signed,
            }
            return http.post("/oauth/token", data=form).status_code

        return send

    def test_an_assertion_works_once(self, send):
        assert [send(jti="one"), send(jti="one"), send(jti="two")] == [200, 401, 200]

    @pytest.mark.parametrize(
        "fault",
        [
            {"key": ECKey.generate_key("P-256")},
            {"unsigned": True},
            {"aud": "https://other.example"},
            {"iss": "someone"},
            {"jti": None},
            {"age": 200},
            {"age": 400, "life": 3600},
            {"life": 3600, "iat": None},
            {"life": 10**30},
            {"exp": "tomorrow"},
            {"exp": float("nan")},
            {"iat": "today"},
        ],
    )
    def test_a_faulty_assertion_fails(self, send, fault):
        assert send(**fault) == 401


def test_no_secret_is_stored_or_logged(portal, http, operator, caplog):
    caplog.set_level("DEBUG", "authlib")
    caplog.set_level("DEBUG", "api")
    application, person = new_application(operator), person_of(operator)
    code = new_code(person, application)
    tokens = exchange(http, application, code).json()
    link = operator.post("/v1/organisation/invitations", json={"email": "a@example.com", "role": "viewer"}).json()
    kept = [application["client_secret"], code, tokens["access_token"], tokens["refresh_token"], link["url"][-64:]]
    kept += [person.cookies["cbam_session"], PASSWORD, client_token(http, new_client(operator))]
    small = [table for table in SQLModel.metadata.sorted_tables if "blob" not in table.name]
    with portal.db.read() as session:
        stored = repr([session.connection().execute(table.select()).all() for table in small])
    assert application["id"] in stored
    assert [secret for secret in kept if secret in stored + caplog.text] == []
