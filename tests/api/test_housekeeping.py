import io
import threading
from datetime import timedelta

from sqlmodel import select

from api.app import create_app
from api.services import housekeeping
from api.services.blobs import store_blob
from api.store.files import BlobChunk
from api.store.oauth import AccessTokenRow
from api.store.people import BrowserSession, InvitationRow
from tests.support.accounts import new_email, session_token
from tests.support.actors import new_actor
from tests.support.reports import draft, ok


def test_what_has_expired_or_was_given_up_goes_and_the_rest_stays(fresh_portal):
    portal = fresh_portal()
    operator = new_actor(create_app(portal), "operator")
    report = draft(operator)
    for content in (b"replaced", b"kept"):
        assert operator.put(f"{report}/files/scan.pdf", content=content).is_success
    for _ in range(7):
        store_blob(portal, io.BytesIO(b"never named"))
    session_token(portal, operator.id)
    ok(operator.post("/v1/organisation/invitations", json={"email": new_email(), "role": "viewer"}), 201)

    def left_after_tidying():
        housekeeping.tidy(portal)
        with portal.db.read() as session:
            tables = (AccessTokenRow, BrowserSession, InvitationRow, BlobChunk)
            return [len(session.exec(select(table)).all()) for table in tables]

    assert left_after_tidying() == [1, 1, 1, 9]
    later = portal.now() + timedelta(days=9)
    portal.clock = lambda: later
    assert left_after_tidying() == [0, 0, 0, 1]
    operator.sign_in()
    assert operator.get(f"{report}/files/scan.pdf").content == b"kept"


def test_tidying_goes_on_after_a_failure(portal, monkeypatch):
    rounds = threading.Semaphore(0)

    def failing(_):
        rounds.release()
        raise OSError

    monkeypatch.setattr(housekeeping, "tidy", failing)
    with housekeeping.housekeeping(portal, pause_seconds=0.01):
        assert rounds.acquire(timeout=60) and rounds.acquire(timeout=60)
