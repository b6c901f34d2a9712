from concurrent.futures import ThreadPoolExecutor

import pyotp
import pytest

from api.services import own_account, password_resets, sessions
from api.services.errors import Invalid, NotFound, PortalError
from api.store.people import Person
from tests.support.accounts import PASSWORD, new_email, new_member, register
from tests.support.oauth import exchange, new_application, new_code, person_of, works

NEW_PASSWORD = "çelik fırın liman"


@pytest.fixture
def member(portal, operator):
    return new_member(portal, operator.id)


def outcome(action, *arguments):
    try:
        action(*arguments)
    except PortalError as error:
        return error.status
    return 200


def attempt(portal, email, password="not the password", address="192.0.2.1"):
    return outcome(sessions.sign_in, portal, email, password, address)


def with_totp(portal, email):
    who = sessions.current(portal, sessions.sign_in(portal, email, PASSWORD).token)
    app = pyotp.parse_uri(own_account.offer_totp(portal, who).uri)
    return app, own_account.enable_totp(portal, who, app.at(portal.now()), PASSWORD, "")


def test_passwords_are_kept_as_argon2id(portal, member):
    with portal.db.read() as session:
        assert session.get(Person, member.id).password_hash.startswith("$argon2id$")


def test_an_unknown_address_is_answered_like_a_wrong_password(portal, member):
    for email in (member.email, new_email(), "\x00\ud800"):
        with pytest.raises(Invalid, match="address or the password is wrong"):
            sessions.sign_in(portal, email, "\ud800")


def test_a_session_ends_when_idle_when_old_and_on_signing_out(portal, member, clock):
    busy, idle, out = (sessions.sign_in(portal, member.email, PASSWORD).token for _ in range(3))
    sessions.sign_out(portal, out)
    assert sessions.current(portal, out) is None
    for _ in range(15):
        clock.advance(hours=11)
        assert sessions.current(portal, busy).email == member.email
    assert sessions.current(portal, idle) is None
    clock.advance(hours=4)
    assert sessions.current(portal, busy) is None


def test_a_person_cannot_switch_to_an_organisation_that_is_not_theirs(portal, member, declarant):
    who = sessions.current(portal, sessions.sign_in(portal, member.email, PASSWORD).token)
    with pytest.raises(NotFound):
        sessions.switch_organisation(portal, who, declarant.id)


def test_guesses_sent_together_get_no_more_tries_and_the_block_lifts(portal, member, clock):
    with ThreadPoolExecutor(8) as pool:
        answers = sorted(pool.map(lambda n: attempt(portal, member.email, address=f"192.0.2.{n}"), range(16)))
    assert answers == [422] * 10 + [429] * 6
    assert attempt(portal, member.email, PASSWORD) == 429
    clock.advance(minutes=15)
    assert attempt(portal, member.email, PASSWORD) == 200


def test_strangers_cannot_lock_a_person_out_of_their_usual_address(portal, member):
    assert {attempt(portal, member.email, PASSWORD, "198.51.100.7") for _ in range(12)} == {200}
    assert [attempt(portal, member.email) for _ in range(11)][-1] == 429
    assert attempt(portal, member.email, PASSWORD, "198.51.100.7") == 200
    assert [attempt(portal, member.email, address="198.51.100.7") for _ in range(11)][-2:] == [422, 429]


def test_one_address_cannot_try_many_accounts(fresh_portal):
    portal = fresh_portal(max_failures_per_address=3)
    assert [attempt(portal, new_email(), address=f"2001:db8::{n}") for n in range(4)] == [422, 422, 422, 429]
    member = new_member(portal, register(portal, "operator").id)
    assert attempt(portal, member.email, PASSWORD, "2001:db8:1::1") == 200


def test_with_two_steps_a_password_alone_opens_nothing_and_a_code_works_once(portal, member, clock):
    app, _ = with_totp(portal, member.email)
    clock.advance(seconds=30)
    first, second = (sessions.sign_in(portal, member.email, PASSWORD).token for _ in range(2))
    code = app.at(portal.now())
    assert sessions.current(portal, first) is None
    assert sessions.current(portal, sessions.confirm_code(portal, first, f"{code[:3]} {code[3:]}").token)
    assert sessions.current(portal, first) is None
    assert outcome(sessions.confirm_code, portal, second, code) == 422


def test_a_recovery_code_works_once(portal, member):
    _, codes = with_totp(portal, member.email)
    pending = [sessions.sign_in(portal, member.email, PASSWORD).token for _ in range(2)]
    assert [outcome(sessions.confirm_code, portal, token, codes[0].upper()) for token in pending] == [200, 422]


def test_knowing_the_password_gives_no_extra_guesses_at_the_code(portal, member):
    with_totp(portal, member.email)
    pending = (sessions.sign_in(portal, member.email, PASSWORD).token for _ in range(11))
    assert [outcome(sessions.confirm_code, portal, token, "é") for token in pending] == [422] * 10 + [429]


def reset(http, link):
    return http.post("/v1/password-resets/complete", json={"token": link[-64:], "password": NEW_PASSWORD}).status_code


def test_a_reset_works_once_and_ends_sessions_and_applications(portal, http, operator):
    person, application = person_of(operator), new_application(operator)
    tokens = exchange(http, application, new_code(person, application)).json()
    email = sessions.current(portal, person.cookies["cbam_session"]).email
    assert [attempt(portal, email) for _ in range(11)][-1] == 429
    link = password_resets.reset_link(portal, email)
    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(lambda _: reset(http, link), range(3))) == [204, 404, 404]
    assert sessions.current(portal, person.cookies["cbam_session"]) is None
    assert not works(http, tokens["access_token"])
    decomposed = NEW_PASSWORD.replace("ç", "c\u0327")
    assert [attempt(portal, email, PASSWORD), attempt(portal, email, decomposed)] == [422, 200]


def test_a_reset_link_lasts_an_hour(portal, http, member, clock):
    link = password_resets.reset_link(portal, member.email)
    clock.advance(minutes=61)
    assert reset(http, link) == 404


@pytest.mark.parametrize("remove_totp", [False, True])
def test_only_the_host_can_take_the_second_step_away(portal, http, member, remove_totp):
    with_totp(portal, member.email)
    reset(http, password_resets.reset_link(portal, member.email, remove_totp=remove_totp))
    assert sessions.sign_in(portal, member.email, NEW_PASSWORD).awaits_code != remove_totp
