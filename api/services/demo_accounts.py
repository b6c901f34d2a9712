"""Signing in without a password, in a demonstration only."""

from sqlmodel import col, select

from api.services.errors import NotFound
from api.services.fields import View
from api.services.portal import Portal
from api.services.sessions import NewSession, lock_person, open_session
from api.store.columns import new_id
from api.store.people import DemoAccountRow


class DemoAccount(View):
    id: str
    title: str
    description: str


def offer_demo_account(portal: Portal, person_id: str, organisation_id: str, title: str, description: str) -> None:
    """Add a button to the sign-in page. It shows, and works, only while the portal runs as a demonstration."""
    names = {"person_id": person_id, "organisation_id": organisation_id}
    with portal.db.write() as session:
        session.add(DemoAccountRow(id=new_id("demo"), title=title, description=description, **names))


def list_demo_accounts(portal: Portal) -> list[DemoAccount]:
    if not portal.settings.demo:
        return []
    with portal.db.read() as session:
        rows = session.exec(select(DemoAccountRow).order_by(col(DemoAccountRow.id)))
        return [DemoAccount.model_validate(row) for row in rows]


def sign_in_to_demo(portal: Portal, account_id: str, address: str) -> NewSession:
    if account_id not in {account.id for account in list_demo_accounts(portal)}:
        raise NotFound
    with portal.db.write() as session:
        account = session.get_one(DemoAccountRow, account_id)
        person = lock_person(session, account.person_id)
        person.last_organisation_id = account.organisation_id
        return open_session(portal, session, person, address)
