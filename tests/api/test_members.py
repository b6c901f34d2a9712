from concurrent.futures import ThreadPoolExecutor

import pytest

from api.services import sessions
from api.services.errors import Forbidden
from api.services.invitations import NewInvitation, accept_as, invite
from tests.support.accounts import PASSWORD, new_email, new_member, session_token

MEMBERS, INVITATIONS = "/v1/organisation/members", "/v1/organisation/invitations"


def invited(owner, email=None, role="editor"):
    return owner.post(INVITATIONS, json={"email": email or new_email(), "role": role}).json()


def accept(http, invitation, password=PASSWORD):
    acceptance = {"token": invitation["url"][-64:], "name": "Li Wei", "password": password}
    return http.post("/v1/invitations/accept", json=acceptance).status_code


def test_an_invitation_works_once(http, operator):
    invitation = invited(operator)
    assert (invitation["mailed"], accept(http, invitation, "short")) == (False, 422)
    assert [accept(http, invitation), accept(http, invitation)] == [200, 404]
    assert [(each["name"], each["role"]) for each in operator.get(MEMBERS).json()["items"]] == [("Li Wei", "editor")]
    assert invited(operator, invitation["email"])["code"] == "already_member"


def test_a_link_ends_when_it_is_replaced_withdrawn_or_old(http, operator, declarant, clock):
    replaced, withdrawn = invited(operator), invited(operator)
    old = invited(operator, replaced["email"])
    assert declarant.delete(f"{INVITATIONS}/{withdrawn['id']}").status_code == 404
    operator.delete(f"{INVITATIONS}/{withdrawn['id']}")
    assert [each["id"] for each in operator.get(INVITATIONS).json()["items"]] == [old["id"]]
    assert [accept(http, replaced), accept(http, withdrawn)] == [404, 404]
    clock.advance(days=7, seconds=1)
    assert accept(http, old) == 404


def test_an_owner_who_holds_the_link_cannot_enter_a_consultants_account(portal, http, operator, declarant):
    consultant = new_member(portal, operator.id)
    invitation = invited(declarant, consultant.email, "viewer")
    assert accept(http, invitation, "a password of my choice") == 422
    with pytest.raises(Forbidden):
        accept_as(portal, sessions.current(portal, session_token(portal, declarant.id)), invitation["url"][-64:])
    assert accept(http, invitation) == 200
    who = sessions.current(portal, sessions.sign_in(portal, consultant.email, PASSWORD).token)
    assert {each.id: each.member_role for each in who.organisations} == {operator.id: "owner", declarant.id: "viewer"}


def test_a_removed_owner_cannot_return_by_an_invitation_of_their_own(portal, http, operator):
    new_member(portal, operator.id)
    cookie = session_token(portal, operator.id)
    leaver = sessions.current(portal, cookie)
    way_back = invite(portal, leaver.caller, NewInvitation(email=new_email(), role="owner"))
    assert operator.delete(f"{MEMBERS}/{leaver.person_id}").status_code == 204
    assert (sessions.current(portal, cookie).caller, accept(http, dict(way_back))) == (None, 404)


@pytest.mark.parametrize("role", ["editor", "viewer"])
def test_only_owners_invite(portal, operator, role):
    caller = sessions.current(portal, session_token(portal, operator.id, role)).caller
    with pytest.raises(Forbidden):
        invite(portal, caller, NewInvitation(email=new_email(), role="viewer"))


def test_an_organisation_keeps_an_owner_even_when_all_step_down_together(portal, operator):
    owners = [new_member(portal, operator.id) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda each: operator.patch(f"{MEMBERS}/{each.id}", json={"role": "viewer"}), owners))
    assert sorted(answer.status_code for answer in answers) == [200, 200, 200, 409]


def test_another_organisation_cannot_touch_a_member(portal, operator, declarant):
    path = f"{MEMBERS}/{new_member(portal, operator.id, 'viewer').id}"
    assert [declarant.patch(path, json={"role": "owner"}).status_code, declarant.delete(path).status_code] == [404, 404]
