"""Names and e-mail addresses that someone has only claimed, and a signing key that has leaked."""

import pytest

from api.app import create_app
from api.formats import jws
from api.services import keys, sessions
from api.services.errors import Invalid
from api.services.password_resets import reset_link
from api.store.people import Person
from tests.support import actors
from tests.support.accounts import PASSWORD, new_email, new_member
from tests.support.imports import HYDROGEN, lines, upload
from tests.support.mail import link_in, mail_server
from tests.support.oauth import works
from tests.support.pages import Visitor, text_of
from tests.support.reports import activity, ok, refused
from tests.support.sharing import FORMATS, Plant, readable

NEW_PASSWORD = "a password of my own"


def rename(operator, name):
    ok(operator.patch("/v1/organisation", json={"name": name}))


def sign_up(http):
    owner = {"name": "Somebody", "email": new_email(), "password": PASSWORD}
    ok(http.post("/v1/sign-up", json={"owner": owner, "organisation": {"name": "Mine", "roles": ["operator"]}}), 201)
    return owner["email"]


def who(portal, email, password=PASSWORD):
    return sessions.current(portal, sessions.sign_in(portal, email, password).token)


def test_readers_are_told_of_an_unchecked_name_until_an_admin_approves_that_name(operator, verifier, declarant, admin):
    honest = Plant.verified(operator, verifier)
    rename(operator, "A competitor")
    posing = Plant.verified(operator, verifier)
    rename(operator, "Its new name")
    renamed = Plant.verified(operator, verifier)

    def approved():
        return [ok(declarant.get(plant.summary))["operator_approved"] for plant in (honest, posing, renamed)]

    for plant in (honest, posing, renamed):
        plant.disclose(eori=declarant.eori, full_report=True)
    assert approved() == [True, False, False]
    for address in [*(f"?format={format}" for format in FORMATS), "/verification", "/report"]:
        assert "namenotchecked" in readable(declarant.get(posing.summary + address)).lower(), address
    ok(admin.post(f"/v1/admin/organisations/{operator.id}/approve"))
    assert approved() == [True, False, True]


def test_an_unchecked_name_counts_in_an_estimate_only_once_it_is_mapped(operator, verifier, declarant):
    rename(operator, "A competitor")
    plant = Plant.verified(operator, verifier)
    plant.disclose(eori=declarant.eori)
    ok(upload(declarant, HYDROGEN), 201)
    assert lines(declarant)[0]["basis"] == "default"
    assert ok(declarant.get("/v1/imports/suppliers"))["items"][0]["suggested_installation_ids"] == [
        plant.installation_id
    ]
    declarant.post(
        "/v1/imports/mappings", json={"supplier": "Aliağa Works", "installation_ids": [plant.installation_id]}
    )
    assert lines(declarant)[0]["values"]["kind"] == "summary"


def test_a_customer_is_warned_of_a_supplier_whose_name_is_unchecked(operator, verifier, new_actor):
    rename(operator, "A competitor")
    plant, customer = Plant.verified(operator, verifier), new_actor("operator")
    plant.disclose(organisation_id=customer.id)
    report = Plant.drafted(customer, verifier).save(activity(purchased_precursors=[{"summary_id": plant.id}]))
    assert "supplier_not_approved" in [finding["code"] for finding in report["result"]["findings"]]


def test_an_estimate_is_a_fetch_of_the_summaries_that_fit_its_lines(operator, verifier, declarant):
    used, unused = Plant.verified(operator, verifier), Plant.verified(operator, verifier, name="Another plant")
    used.another(activity(year=2027)).submit().verify()
    for plant in (used, unused):
        plant.disclose(eori=declarant.eori)
    ok(upload(declarant, HYDROGEN), 201)
    for _ in range(2):
        lines(declarant)
    fetches = ok(operator.get("/v1/fetches"))["items"]
    assert [(fetch["report_id"], fetch["documents"]) for fetch in fetches] == [(used.id, ["estimate"])]


def test_confirming_an_address_takes_both_the_mailbox_and_the_account(fresh_portal):
    with mail_server() as mailbox:
        portal = fresh_portal(**mailbox.settings)
        visitor = Visitor(create_app(portal))
        email = sign_up(visitor)
        first = link_in(mailbox.next())
        guess = {"token": first.rpartition("/")[2], "password": "not the password"}
        assert refused(visitor.post("/v1/email-confirmations", json=guess), 422) == ["password"]
        assert "Sign in to confirm" in text_of(visitor.get(first))
        visitor.submit("/sign-in", "Sign in", {"email": email, "password": PASSWORD})
        visitor.submit("/account", "Send the link again")
        second = link_in(mailbox.next())
    assert (visitor.get(first).status_code, who(portal, email).email_confirmed) == (404, False)
    assert "Your address is confirmed" in text_of(visitor.submit(second, "Confirm"))
    assert (visitor.get(second).status_code, who(portal, email).email_confirmed) == (404, True)


def test_the_holder_of_an_address_takes_it_back_and_accepts_the_invitation(app, portal, http, operator):
    email = sign_up(http)
    squatter = sessions.sign_in(portal, email, PASSWORD).token
    person_id = sessions.current(portal, squatter).person_id
    with portal.db.write() as session:
        session.get_one(Person, person_id).totp_key = "A" * 32
    invitation = ok(operator.post("/v1/organisation/invitations", json={"email": email, "role": "editor"}), 201)

    Visitor(app).submit(
        reset_link(portal, email), "Change password", {"password": NEW_PASSWORD, "start_afresh": "true"}
    )
    ok(http.post("/v1/invitations/accept", json={"token": invitation["url"][-64:], "password": NEW_PASSWORD}))
    holder = who(portal, email, NEW_PASSWORD)
    assert ([each.id for each in holder.organisations], holder.email_confirmed) == ([operator.id], True)
    assert sessions.current(portal, squatter) is None


def test_a_mailbox_alone_cannot_empty_a_confirmed_account(portal, http, operator):
    member = new_member(portal, operator.id)
    reset = {"token": reset_link(portal, member.email)[-64:], "password": NEW_PASSWORD, "start_afresh": True}
    refused(http.post("/v1/password-resets/complete", json=reset), 409, "email_confirmed")
    assert who(portal, member.email).organisation.id == operator.id


def test_a_withdrawn_key_leaves_the_key_set_and_nothing_that_it_signed_counts(fresh_portal):
    portal = fresh_portal()
    kept = jws.sign({"a": 1}, keys.signing_key(portal))
    leaked = keys.rotate_keys(portal)
    operator, forged = actors.new_actor(create_app(portal), "operator"), jws.sign({"a": 2}, keys.signing_key(portal))
    with pytest.raises(Invalid, match=leaked):
        keys.rotate_keys(portal, [leaked, "mistyped"])
    assert works(operator, operator.token)

    keys.rotate_keys(portal, [leaked])
    published = ok(operator.get("/.well-known/jwks.json"))
    assert (jws.verify(kept, published).payload, works(operator, operator.token)) == ({"a": 1}, False)
    with pytest.raises(jws.NotVerifiedError, match="withdrawn"):
        jws.verify(forged, published)
    operator.sign_in()
    assert works(operator, operator.token)
