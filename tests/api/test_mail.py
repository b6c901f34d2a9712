import time

import pytest

from api.app import create_app
from api.services.mail import send_mail
from tests.support import actors
from tests.support.accounts import new_member
from tests.support.mail import link_in, mail_server
from tests.support.pages import Visitor, text_of


@pytest.fixture
def mailbox():
    with mail_server() as mailbox:
        yield mailbox


@pytest.fixture
def mailing(fresh_portal, mailbox):
    return create_app(fresh_portal(**mailbox.settings, smtp_sender="Portal <portal@example.com>"))


def test_an_invitation_arrives_and_a_name_stays_text_in_its_subject(mailing, mailbox):
    owner = actors.new_actor(mailing, "operator", name="Çelik =?utf-8?q?=0ABcc:_x@example.com?=")
    invitation = owner.post("/v1/organisation/invitations", json={"email": "li@example.com", "role": "editor"}).json()
    message = mailbox.next()
    assert (invitation["mailed"], message.recipients, link_in(message)) == (True, ["li@example.com"], invitation["url"])
    assert (message["Subject"][:10], message["Bcc"], message["From"]) == (
        "Join Çelik",
        None,
        "Portal <portal@example.com>",
    )


def test_a_reset_link_goes_only_to_the_person_and_works(mailing, mailbox):
    portal, visitor = mailing.state.portal, Visitor(mailing)
    member = new_member(portal, actors.new_actor(mailing, "operator").id, "viewer")
    answers = [visitor.post("/v1/password-resets", json={"email": each}) for each in ("no@example.com", member.email)]
    assert [(answer.status_code, answer.text) for answer in answers] == [(202, "")] * 2
    message = mailbox.next()
    assert message.recipients == [member.email]
    done = visitor.submit(link_in(message), "Change password", {"password": "a brand new password"})
    assert "Your password is changed" in text_of(done)
    assert mailbox.next()["Subject"] == "Your CBAM Portal password was changed"


def test_admins_hear_of_a_claim_and_owners_of_its_approval(mailing, mailbox):
    admin, declarant = (actors.new_actor(mailing, role) for role in ("admin", "declarant"))
    administrator, owner = (new_member(mailing.state.portal, each.id) for each in (admin, declarant))
    declarant.patch("/v1/organisation", json={"eori": "FR1"})
    assert mailbox.next().recipients == [administrator.email]
    admin.post(f"/v1/admin/organisations/{declarant.id}/approve")
    assert mailbox.next().recipients == [owner.email]


def test_nothing_is_sent_for_a_change_that_is_undone(fresh_portal, mailbox):
    portal = fresh_portal(**mailbox.settings)
    with pytest.raises(ZeroDivisionError), portal.db.write() as session:
        send_mail(portal, session, "li@example.com", "Undone", "")
        raise ZeroDivisionError
    with portal.db.write() as session:
        send_mail(portal, session, "li@example.com", "Done", "")
    assert (mailbox.next()["Subject"], mailbox.messages.empty()) == ("Done", True)


def test_mail_is_not_sent_in_the_clear_when_starttls_is_set(fresh_portal, mailbox, caplog):
    portal = fresh_portal(**mailbox.settings | {"smtp_security": "starttls"})
    with portal.db.write() as session:
        send_mail(portal, session, "li@example.com", "Subject", "a secret link")
    deadline = time.monotonic() + 60
    while "was not sent" not in caplog.text and time.monotonic() < deadline:
        time.sleep(0.01)
    assert ("STARTTLS" in caplog.text, "secret link" in caplog.text, mailbox.messages.empty()) == (True, False, True)


def test_without_a_mail_server_a_reset_says_whom_to_ask(http):
    assert http.post("/v1/password-resets", json={"email": "li@example.com"}).json()["code"] == "no_mail"
