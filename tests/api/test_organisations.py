import secrets

import pytest

from api.app import create_app
from api.services import sessions
from tests.support import actors
from tests.support.accounts import PASSWORD, new_email, session_token
from tests.support.oauth import works

ADMIN = "/v1/admin/organisations"


def sign_up(http, email=None, password=PASSWORD, **organisation):
    owner = {"name": "Li Wei", "email": email or new_email(), "password": password}
    return http.post(
        "/v1/sign-up", json={"owner": owner, "organisation": {"name": "Acme", "roles": ["operator"]} | organisation}
    )


def paths(response):
    assert response.status_code == 422, response.text
    return [fault["path"] for fault in response.json()["errors"]]


def test_an_eori_counts_only_once_it_is_approved(portal, http, admin):
    email, eori = new_email(), f"NL{secrets.randbelow(10**12)}"
    created = sign_up(http, email, roles=["declarant"], eori=f"nl {eori[2:]}").json()
    token = sessions.sign_in(portal, email.upper(), PASSWORD).token
    assert (created["status"], sessions.current(portal, token).caller.eori) == ("pending", None)
    waiting = admin.get(ADMIN, params={"status": "pending", "role": "declarant", "search": eori.lower()}).json()
    assert [each["id"] for each in waiting["items"]] == [created["id"]]
    assert admin.post(f"{ADMIN}/{created['id']}/approve").json()["owners"][0]["email"] == email
    assert sessions.current(portal, token).caller.eori == eori


def test_an_eori_is_not_approved_twice(http, admin, declarant):
    stranger = sign_up(http, roles=["declarant"], eori=declarant.eori).json()["id"]
    assert [other["id"] for other in admin.get(f"{ADMIN}/{stranger}").json()["same_eori"]] == [declarant.id]
    assert admin.post(f"{ADMIN}/{stranger}/approve").json()["code"] == "eori_taken"
    admin.post(f"{ADMIN}/{declarant.id}/suspend", json={"reason": "Not the importer"})
    assert admin.post(f"{ADMIN}/{stranger}/approve").status_code == 200
    assert admin.post(f"{ADMIN}/{declarant.id}/reinstate").json()["status"] == "pending"


@pytest.mark.parametrize(
    ("role", "change", "status"),
    [
        ("declarant", {"eori": "FR123"}, "pending"),
        ("verifier", {"accredited_until": "2040-01-01"}, "pending"),
        ("verifier", {"accreditation_scopes": ["I"]}, "pending"),
        ("verifier", {"accreditation_number": "V-2"}, "pending"),
        ("operator", {"roles": ["operator", "declarant"], "eori": "FR124"}, "pending"),
        ("verifier", {"accredited_until": "2035-12-31", "contact_name": "Ann"}, "approved"),
        ("declarant", {"roles": ["operator", "declarant"], "address": "2 Quay Street"}, "approved"),
        ("operator", {"name": "A competitor"}, "pending"),
        ("verifier", {"name": "A famous verifier"}, "pending"),
        ("operator", {"registration_number": "TR-7"}, "pending"),
        ("operator", {"registration_number": None}, "pending"),
        ("operator", {"country": "CN"}, "pending"),
        ("declarant", {"registration_number": "HRB 1"}, "approved"),
    ],
)
def test_only_a_new_identity_eori_or_accreditation_voids_the_approval(new_actor, role, change, status):
    actor = new_actor(role)
    assert actor.patch("/v1/organisation", json=change).json()["status"] == status
    assert actor.caller.approved == (status == "approved")
    assert actor.caller.approved or actor.caller.eori is None


def test_an_admin_does_not_approve_what_changed_since_they_looked(admin, declarant):
    declarant.patch("/v1/organisation", json={"eori": "FR1"})
    seen = admin.get(f"{ADMIN}/{declarant.id}").headers["ETag"]
    declarant.patch("/v1/organisation", json={"eori": "FR2"})
    assert admin.post(f"{ADMIN}/{declarant.id}/approve", headers={"If-Match": seen}).status_code == 412


def test_a_profile_keeps_what_is_not_sent_and_clears_what_is_null(operator):
    seen = {"If-Match": operator.get("/v1/organisation").headers["ETag"]}
    profile = operator.patch("/v1/organisation", json={"address": None, "country": "India"}, headers=seen).json()
    assert (profile["address"], profile["country"], profile["registration_number"]) == (None, "IN", "TR-0042")
    assert operator.patch("/v1/organisation", json={"name": "Late"}, headers=seen).status_code == 412
    assert paths(operator.patch("/v1/organisation", json={"name": None, "roles": None})) == ["name", "roles"]


@pytest.mark.parametrize("role", ["admin", "registry"])
def test_nobody_gives_themselves_a_trusted_role(http, operator, role):
    assert paths(sign_up(http, roles=[role])) == ["organisation.roles"]
    assert paths(operator.patch("/v1/organisation", json={"roles": ["operator", role]})) == ["roles"]
    assert operator.post(f"{ADMIN}/{operator.id}/approve").status_code == 404


def test_sign_up_names_every_bad_field_and_never_the_password(http):
    response = sign_up(http, "a@b\r\nBcc: c@d.example", "tiny-pw", country="Atlantis", eori="1")
    assert paths(response) == ["owner.email", "owner.password", "organisation.country", "organisation.eori"]
    assert "tiny-pw" not in response.text
    assert paths(sign_up(http, roles=["declarant"])) == ["organisation.eori"]


def test_an_address_has_one_account_however_it_is_spelt(http, admin):
    name = secrets.token_hex(4)
    assert sign_up(http, f"{name}@örnek.example").status_code == 201
    assert paths(sign_up(http, f" {name.upper()}@xn--rnek-4qa.example", name=name)) == ["owner.email"]
    assert admin.get(ADMIN, params={"search": name}).json()["items"] == []


def test_a_suspension_shuts_out_tokens_and_people_at_once_and_can_be_ended(portal, http, admin, operator):
    cookie = session_token(portal, operator.id)
    assert works(http, operator.token)
    admin.post(f"{ADMIN}/{operator.id}/suspend", json={"reason": "Unpaid"})
    assert (works(http, operator.token), sessions.current(portal, cookie).caller) == (False, None)
    with pytest.raises(AssertionError, match="suspended"):
        operator.sign_in()
    admin.post(f"{ADMIN}/{operator.id}/reinstate")
    assert [event["type"] for event in operator.get("/v1/events").json()["items"]][-2:] == [
        "organisation.suspended",
        "organisation.reinstated",
    ]
    assert admin.post(f"{ADMIN}/{admin.id}/suspend", json={"reason": "Oops"}).status_code == 409


def test_by_invitation_only_an_admin_lets_an_organisation_in(fresh_portal):
    admin = actors.new_actor(create_app(fresh_portal(sign_up="invitation")), "admin")
    assert sign_up(admin).status_code == 403
    created = admin.post(ADMIN, json={"name": "Acme", "roles": ["operator"], "owner_email": "li@example.com"}).json()
    acceptance = {"token": created["invitation"]["url"][-64:], "name": "Li Wei", "password": PASSWORD}
    assert admin.post("/v1/invitations/accept", json=acceptance).json()["role"] == "owner"
    assert created["organisation"]["status"] == "approved"
