import re

import pyotp
import pytest

from api.app import create_app
from api.services.demo_accounts import list_demo_accounts, offer_demo_account
from api.services.portal import Portal
from tests.support.accounts import PASSWORD, new_email, new_member, register
from tests.support.oauth import client_token, works
from tests.support.pages import Visitor, errors_of, signed_in, text_of


def sign_in(visitor, email, password=PASSWORD, page="/sign-in?next=/account"):
    return visitor.submit(page, "Sign in", {"email": email, "password": password})


def copyable(page):
    return re.findall(r'data-copy="([^"]+)"', page.text)


def test_signing_in_leads_back_to_the_page_and_signing_out_ends_the_cookie(app, portal, operator):
    visitor, member = Visitor(app), new_member(portal, operator.id)
    refused = sign_in(visitor, member.email, "wrong one", visitor.get("/organisation/people"))
    assert (refused.status_code, member.email in refused.text, "wrong one" in refused.text) == (422, True, False)
    page = sign_in(visitor, member.email, page=refused)
    assert page.url.path == "/organisation/people"
    cookie = visitor.cookies["cbam_session"]
    visitor.submit(page, "Sign out")
    visitor.cookies.set("cbam_session", cookie)
    assert visitor.get("/account").url.path == "/sign-in"


def test_signing_in_never_leads_to_another_site(app, portal, operator):
    visitor = Visitor(app)
    visitor.follow_redirects = False
    answer = sign_in(visitor, new_member(portal, operator.id).email, page="/sign-in?next=//other.example")
    assert answer.headers["Location"] == "/"


def test_sign_up_lists_all_errors_and_keeps_what_was_typed(app, portal, operator):
    visitor, taken = Visitor(app), new_member(portal, operator.id).email
    page = visitor.submit("/sign-up?role=declarant&next=/organisation", "Create account", {"name": "Stahl <b>"})
    assert sorted(line.partition(":")[0] for line in errors_of(page)) == [
        "Choose a password",
        "E-mail address",
        "Give the EORI number under which you import.",
        "Your name",
    ]
    page = visitor.submit(
        page, "Create account", {"your_name": "Li", "email": taken, "password": PASSWORD, "eori": "DE9"}
    )
    assert "already has an account" in errors_of(page)[0]
    page = visitor.submit(page, "Create account", {"email": new_email(), "password": PASSWORD})
    assert "Stahl <b> Pending" in text_of(page)
    assert "Stahl <b>" not in page.text


def test_a_consultant_adds_joins_switches_and_leaves(app, portal, operator, declarant):
    consultant, visitor = new_member(portal, operator.id), Visitor(app)
    invited = signed_in(declarant).submit("/organisation/people/invite", "Invite", {"email": consultant.email})
    (link,) = copyable(invited)
    assert "Sign in to accept" in text_of(visitor.get(link))
    sign_in(visitor, consultant.email)
    visitor.submit(link, "Join")
    assert declarant.id in visitor.get("/organisation").text
    visitor.submit("/account/leave", "Leave")
    assert operator.id in visitor.get("/organisation").text
    assert "needs an owner" in errors_of(visitor.submit("/account/leave", "Leave"))[0]
    visitor.submit("/sign-up?role=operator", "Add organisation", {"name": "Second Mill"})
    assert "Second Mill" in text_of(visitor.get("/organisation"))
    visitor.submit("/account", "Switch")
    assert operator.id in visitor.get("/organisation").text


def test_two_step_sign_in_is_set_up_used_and_turned_off(app, portal, operator, clock):
    visitor, member = Visitor(app), new_member(portal, operator.id)
    sign_in(visitor, member.email)
    phone = pyotp.TOTP(copyable(visitor.get("/account/two-step"))[0])
    assert errors_of(visitor.submit("/account/two-step", "Turn on", {"code": "12", "password": PASSWORD}))
    codes = visitor.submit("/account/two-step", "Turn on", {"code": phone.at(clock()), "password": PASSWORD})
    assert codes.headers["Cache-Control"] == "no-store"
    clock.advance(seconds=30)
    asked = sign_in(visitor, member.email)
    assert visitor.get("/account").url.path == "/sign-in"
    assert "On, with 8 recovery codes" in text_of(visitor.submit(asked, "Continue", {"code": phone.at(clock())}))
    assert errors_of(visitor.submit("/account/two-step", "Turn off", {"password": "wrong"}))
    assert "sign-in is off" in text_of(visitor.submit("/account/two-step", "Turn off", {"password": PASSWORD}))


def test_changing_a_password_signs_out_only_the_other_browsers(app, portal, operator):
    here, there, member = Visitor(app), Visitor(app), new_member(portal, operator.id)
    for visitor in (here, there):
        sign_in(visitor, member.email)
    here.submit("/account/password", "Change password", {"password": PASSWORD, "new_password": "a new long password"})
    assert [visitor.get("/account").url.path for visitor in (here, there)] == ["/account", "/sign-in"]


def test_the_profile_form_keeps_an_approval_and_warns_of_a_colleagues_change(verifier):
    owner = signed_in(verifier)
    page = owner.get("/organisation/edit")
    verifier.patch("/v1/organisation", json={"contact_name": "Ann"})
    warned = owner.submit(page, "Save", {"city": "Bonn"})
    assert "Someone changed the profile" in errors_of(warned)[0]
    owner.submit(warned, "Save")
    profile = verifier.get("/v1/organisation").json()
    assert (profile["city"], profile["contact_name"], profile["status"]) == ("Bonn", None, "approved")


def test_an_owner_creates_rotates_and_revokes_a_client(http, operator):
    owner = signed_in(operator)
    page = owner.submit("/organisation/clients/new", "Create client", {"name": "ERP", "scopes": ["organisation:read"]})
    client = dict(zip(("client_id", "client_secret"), copyable(page), strict=False))
    path, token = f"/organisation/clients/{client['client_id']}", client_token(http, client)
    assert "Plant ERP" in text_of(owner.submit(path, "Save", {"name": "Plant ERP"}))
    assert works(http, token)
    client["client_secret"] = copyable(owner.submit(f"{path}/rotate", "Replace the secret"))[1]
    assert not works(http, token)
    token = client_token(http, client)
    owner.submit(f"{path}/revoke", "Revoke")
    assert not works(http, token)
    assert "API client revoked" in text_of(owner.get("/events"))


@pytest.mark.parametrize(
    "path", ["/organisation/edit", "/organisation/people/invite", "/organisation/clients", "/admin"]
)
def test_an_editor_cannot_open_an_owners_or_admins_page(operator, path):
    assert signed_in(operator, "editor").get(path).status_code == 403


def test_an_admin_approves_and_suspends_and_the_people_see_why(admin, declarant):
    administrator, member, path = signed_in(admin), signed_in(declarant), f"/admin/organisations/{declarant.id}"
    declarant.patch("/v1/organisation", json={"eori": "PT77"})
    seen = administrator.get(path)
    declarant.patch("/v1/organisation", json={"eori": "PT78"})
    again = administrator.submit(seen, "Approve")
    assert "changed while you were looking" in errors_of(again)[0]
    administrator.submit(again, "Approve")
    assert declarant.caller.eori == "PT78"
    administrator.submit(path, "Suspend", {"reason": "Not the importer"})
    assert "Not the importer" in text_of(member.get("/account"))
    assert member.get("/organisation").status_code == 403


def test_demo_accounts_open_only_in_a_demonstration(fresh_portal):
    demo = fresh_portal(demo=True)
    organisation = register(demo, "operator")
    offer_demo_account(demo, new_member(demo, organisation.id).id, organisation.id, "Cement plant", "An operator")
    page = Visitor(create_app(demo)).submit("/", "Cement plant An operator")
    assert organisation.name in text_of(page)
    with Portal(demo.settings.model_copy(update={"demo": False})) as real:
        visitor = Visitor(create_app(real))
        assert "Cement plant" not in visitor.get("/sign-in").text
        assert visitor.post_form("/sign-in/demo", {"account": list_demo_accounts(demo)[0].id}).status_code == 404
