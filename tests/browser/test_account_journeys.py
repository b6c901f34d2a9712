"""Every page about accounts, in a real browser."""

import pyotp

from api.services.demo_accounts import offer_demo_account
from api.services.password_resets import reset_link
from tests.support.accounts import PASSWORD, new_email, new_member, register
from tests.support.browser import check_page, open_page
from tests.support.mail import link_in, mail_server
from tests.support.oauth import authorize_url
from tests.support.server import Server


def press(page, text, role="button"):
    with page.expect_navigation():
        page.get_by_role("main").get_by_role(role, name=text).first.click()


def visit(page, path, name):
    page.goto(path)
    check_page(page, name)


def fill(page, **values):
    for name, value in values.items():
        page.fill(f"[name={name}]", value)


def test_a_verifier_signs_up_and_an_admin_approves(new_page, admin):
    page = new_page()
    visit(page, "/sign-in", "sign-in")
    visit(page, "/sign-up?next=/organisation", "sign-up-role")
    press(page, "Accredited verifier", "link")
    press(page, "Create account")
    check_page(page, "sign-up-errors")
    fill(page, your_name="Ann Weber", email=new_email(), password=PASSWORD, name="Prüfwerk Nord GmbH")
    fill(page, accredited_until="2031-06-30")
    page.get_by_label("I: calcined clay").check()
    press(page, "Create account")
    check_page(page, "profile")
    visit(page, "/organisation/edit", "profile-edit")
    administrator = new_page(admin)
    visit(administrator, "/admin/organisations/new", "admin-invite")
    visit(administrator, "/admin", "admin")
    press(administrator, "Prüfwerk Nord GmbH", "link")
    check_page(administrator, "admin-review")
    press(administrator, "Approve")
    visit(page, "/events", "events")
    assert "Organisation approved" in page.inner_text("main")


def test_a_colleague_is_invited_and_secures_their_account(new_page, portal, operator):
    owner, page, email = new_page(operator), new_page(), new_email()
    visit(owner, "/organisation/people/invite", "invite")
    fill(owner, email=email)
    press(owner, "Invite")
    check_page(owner, "invited")
    visit(page, owner.inner_text("main code"), "invitation")
    visit(owner, "/organisation/people", "people")
    press(owner, "Change", "link")
    check_page(owner, "member")
    fill(page, your_name="Li Wei", password=PASSWORD)
    press(page, "Create account and join")
    for path in ("/account", "/account/name", "/account/password", "/account/two-step"):
        visit(page, path, path[1:].replace("/", "-"))
    fill(page, code=pyotp.TOTP(page.inner_text("main code")).now(), password=PASSWORD)
    press(page, "Turn on")
    check_page(page, "recovery-codes")
    recovery_code = page.inner_text("main code")
    visit(page, "/account/two-step", "two-step-off")
    page = new_page()
    visit(page, "/reset-password", "forgotten")
    visit(page, f"/reset-password/{reset_link(portal, email)[-64:]}", "reset")
    page.goto("/sign-in?next=/account")
    fill(page, email=email, password=PASSWORD)
    press(page, "Sign in")
    check_page(page, "code")
    fill(page, code=recovery_code)
    press(page, "Continue")
    assert "7 recovery codes left" in page.inner_text("main")


def test_an_application_is_registered_and_the_browser_returns_to_it(new_page, server, operator):
    page = new_page(operator)
    # Another origin on the same server, so that the page's policy on forms is put to the test.
    callback = f"http://localhost:{server.port}/healthz"
    visit(page, "/organisation/clients/new?kind=application", "client-new")
    fill(page, name="Carbon Desk", redirect_uris=callback)
    page.get_by_label("reports:read").check()
    page.get_by_label("summaries:read").check()
    press(page, "Create client")
    check_page(page, "client-credentials")
    client = {"id": page.inner_text("main code")}
    visit(page, authorize_url(client, redirect_uri=callback), "consent")
    page.route("**/favicon.ico", lambda route: route.fulfill(status=204))
    press(page, "Allow")
    assert page.url.startswith(f"{callback}?code=")
    visit(page, "/organisation/clients", "clients")
    visit(page, f"/organisation/clients/{client['id']}", "client")
    visit(page, f"/organisation/clients/{client['id']}/rotate", "client-rotate")


def test_a_closed_demonstration_offers_its_roles(browser, fresh_portal):
    portal = fresh_portal(demo=True, sign_up="invitation")
    for role, title in [("operator", "Cement plant"), ("verifier", "Verifier"), ("declarant", "Importer")]:
        organisation = register(portal, role)
        person = new_member(portal, organisation.id)
        offer_demo_account(portal, person.id, organisation.id, title, f"See the portal as its {role} does.")
    with Server(portal) as server:
        page = open_page(browser, server.url)
        visit(page, "/sign-up", "sign-up-closed")
        visit(page, "/sign-in?next=/organisation", "sign-in-demo")
        press(page, "Importer")
        assert organisation.eori in page.inner_text("main")
        page.context.close()


def test_a_new_address_is_confirmed_by_its_link(browser, fresh_portal):
    with mail_server() as mailbox, Server(fresh_portal(**mailbox.settings)) as server:
        page = open_page(browser, server.url)
        page.goto("/sign-up?role=operator")
        fill(page, your_name="Li Wei", email=new_email(), password=PASSWORD, name="Wei Steel")
        press(page, "Create account")
        visit(page, link_in(mailbox.next()), "confirm-email")
        press(page, "Confirm")
        assert "Your address is confirmed." in page.inner_text("main")
        page.context.close()
