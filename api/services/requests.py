"""A declarant or a customer asks an operator for data, by a link if the operator has no account yet."""

from datetime import timedelta
from typing import Literal

from sqlalchemy import func, or_
from sqlmodel import Session, col, select

from api.auth.secrets import digest, new_secret
from api.services.caller import Caller, Role, Scope
from api.services.disclosure_views import DisclosureInput, Terms
from api.services.disclosures import create_disclosure
from api.services.errors import Conflict, Forbidden, Invalid, NotFound, Throttled
from api.services.events import EventType, record
from api.services.mail import mail_organisation, send_mail
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.report_access import own_installation
from api.services.request_views import DataRequest, DataRequestInput, Fulfilment, Refusal, RequestInvitation
from api.store.organisations import Organisation
from api.store.requests import RequestRow

LINK_LIFE = timedelta(days=90)
# Each request can send mail, so a new account that nobody has checked may make only a few.
MOST_A_DAY = {True: 1000, False: 20}


def create_request(portal: Portal, caller: Caller, wanted: DataRequestInput) -> DataRequest:
    caller.require(None, Scope.REQUESTS_WRITE)
    row = RequestRow(
        **wanted.model_dump(exclude={"organisation_id", "as_customer"}),
        requester_id=caller.organisation_id,
        requester_name=caller.organisation_name,
        requester_approved=caller.approved,
        requester_eori=_eori_of(caller, wanted.as_customer),
        created_at=portal.now(),
    )
    with portal.db.write() as session:
        _check_rate(portal, session, caller)
        link = _by_link(portal, session, row) if wanted.organisation_id is None else {}
        if wanted.organisation_id:
            _to_operator(portal, session, row, wanted.organisation_id)
        session.add(row)
        _tell(portal, session, caller, EventType.REQUEST_CREATED, row)
    return _view(portal, caller, row).model_copy(update=link)


def _eori_of(caller: Caller, as_customer: bool) -> str | None:
    if as_customer and not caller.has(Role.OPERATOR):
        raise Invalid.at("as_customer", "not_an_operator", "Only an operator can ask as a customer.")
    if as_customer or not caller.has(Role.DECLARANT):
        return None
    if caller.eori is None:
        raise Forbidden("An admin must approve your EORI before you can ask for data as a declarant.", "not_approved")
    return caller.eori


def _check_rate(portal: Portal, session: Session, caller: Caller) -> None:
    since, most = portal.now() - timedelta(days=1), MOST_A_DAY[caller.approved]
    made = select(func.count()).where(RequestRow.requester_id == caller.organisation_id, RequestRow.created_at > since)
    if session.exec(made).one() >= most:
        raise Throttled(f"Your organisation can make {most} requests in 24 hours.", retry_after=3600)


def _by_link(portal: Portal, session: Session, row: RequestRow) -> dict[str, object]:
    secret = new_secret("ask_")
    url = f"{portal.settings.base_url}/request/{secret}"
    row.link_digest, row.link_expires_at = digest(secret), portal.now() + LINK_LIFE
    mailed = row.email and row.requester_approved and send_mail(portal, session, row.email, *_letter(row, url))
    return {"secret": secret, "url": url, "mailed": bool(mailed)}


def _to_operator(portal: Portal, session: Session, row: RequestRow, operator_id: str) -> None:
    if row.email:
        raise Invalid.at("email", "one_recipient", "Name the operator's organisation or an e-mail address, not both.")
    operator = session.get(Organisation, operator_id)
    if operator is None or Role.OPERATOR not in operator.roles:
        raise Invalid.at("organisation_id", "unknown_operator", "No operator has this id. Leave it out to get a link.")
    row.operator_id, row.operator_name = operator.id, operator.name
    mail_organisation(portal, session, operator.id, *_letter(row, f"{portal.settings.base_url}/requests"))


def _letter(row: RequestRow, url: str) -> tuple[str, str]:
    who = f"{row.requester_name} (EORI {row.requester_eori})" if row.requester_eori else row.requester_name
    text = f"{who} asks for the embedded emissions of your goods, for the EU's CBAM.\n\nRead the request here:\n{url}"
    return f"{row.requester_name} asks for your CBAM data", f"{text}\n\nNothing is disclosed until you choose to."


def open_invitation(portal: Portal, secret: str) -> RequestInvitation:
    """For anyone who holds a link that is still open."""
    with portal.db.read() as session:
        row = session.exec(select(RequestRow).where(RequestRow.link_digest == digest(secret))).first()
    if row is None or row.operator_id or _status(portal, row) != "open":
        raise NotFound
    return RequestInvitation.model_validate(row)


def claim_request(portal: Portal, caller: Caller, secret: str) -> DataRequest:
    """The first operator to take up a link becomes the one that is asked. To any other the link is then dead."""
    caller.require(Role.OPERATOR, Scope.REQUESTS_WRITE)
    with portal.db.write() as session:
        row = session.exec(select(RequestRow).filter_by(link_digest=digest(secret)).with_for_update()).first()
        if row and row.operator_id is None and _status(portal, row) == "open":
            if row.requester_id == caller.organisation_id:
                raise Conflict("This is your own request. Send its link to your supplier.", "own_request")
            row.operator_id, row.operator_name = caller.organisation_id, caller.organisation_name
            _tell(portal, session, caller, EventType.REQUEST_CLAIMED, row)
        if row is None or row.operator_id != caller.organisation_id:
            raise NotFound
    return _view(portal, caller, row)


def fulfil_request(portal: Portal, caller: Caller, request_id: str, answer: Fulfilment) -> DataRequest:
    """Disclose to the requester. It reads each summary as soon as there is one that the disclosure opens."""
    with portal.db.write() as session:
        row = _open(portal, session, caller, request_id, "operator_id")
        try:
            own_installation(session, caller, answer.installation_id, Scope.DISCLOSURES_WRITE)
        except NotFound:
            raise Invalid.at("installation_id", "unknown_installation", "Choose one of your installations.") from None
        asked = {"years": row.years, "goods": None if answer.full_report else row.cn_codes}
        terms = asked | answer.model_dump(include=set(Terms.model_fields), exclude_unset=True)
        recipient = {"eori": row.requester_eori} if row.requester_eori else {"organisation_id": row.requester_id}
        wanted = DisclosureInput.model_validate(terms | recipient | {"label": row.requester_name})
        disclosure = create_disclosure(portal, caller, answer.installation_id, wanted)
        row.installation_id, row.disclosure_id = disclosure.installation_id, disclosure.id
        return _close(portal, session, caller, row, EventType.REQUEST_FULFILLED, answer.reply)


def decline_request(portal: Portal, caller: Caller, request_id: str, answer: Refusal) -> DataRequest:
    with portal.db.write() as session:
        row = _open(portal, session, caller, request_id, "operator_id")
        return _close(portal, session, caller, row, EventType.REQUEST_DECLINED, answer.reply)


def withdraw_request(portal: Portal, caller: Caller, request_id: str) -> DataRequest:
    with portal.db.write() as session:
        row = _open(portal, session, caller, request_id, "requester_id")
        return _close(portal, session, caller, row, EventType.REQUEST_WITHDRAWN, None)


def _open(portal: Portal, session: Session, caller: Caller, request_id: str, side: str) -> RequestRow:
    row = _visible(session, caller, request_id, Scope.REQUESTS_WRITE, lock=True)
    if getattr(row, side) != caller.organisation_id:
        raise Forbidden("Only the operator that is asked can answer, and only the requester can withdraw.")
    if row.status != "open":
        raise Conflict(f"This request has already been {row.status}.", "request_closed")
    return row


def _close(
    portal: Portal, session: Session, caller: Caller, row: RequestRow, event: EventType, reply: str | None
) -> DataRequest:
    row.status, row.reply, row.closed_at = event.removeprefix("request."), reply, portal.now()
    _tell(portal, session, caller, event, row)
    if event != EventType.REQUEST_WITHDRAWN:
        subject = f"{row.operator_name} has {row.status} your request"
        mail_organisation(
            portal, session, row.requester_id, subject, f"{subject}.\n\n{portal.settings.base_url}/requests"
        )
    return _view(portal, caller, row)


def get_request(portal: Portal, caller: Caller, request_id: str) -> DataRequest:
    with portal.db.read() as session:
        return _view(portal, caller, _visible(session, caller, request_id, Scope.REQUESTS_READ))


def list_requests(
    portal: Portal,
    caller: Caller,
    page: PageRequest,
    direction: Literal["sent", "received"] | None = None,
    open_only: bool = False,
) -> Page[DataRequest]:
    """Newest first."""
    caller.require(None, Scope.REQUESTS_READ)
    sides = {"sent": col(RequestRow.requester_id), "received": col(RequestRow.operator_id)}
    mine = [side == caller.organisation_id for name, side in sides.items() if direction in (None, name)]
    query = select(RequestRow).where(or_(*mine))
    if open_only:
        alive = or_(col(RequestRow.operator_id).is_not(None), col(RequestRow.link_expires_at) > portal.now())
        query = query.where(RequestRow.status == "open", alive)
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, RequestRow.id, descending=True)
    return Page[DataRequest](items=[_view(portal, caller, row) for row in rows], next_cursor=cursor)


def _visible(session: Session, caller: Caller, request_id: str, scope: Scope, *, lock: bool = False) -> RequestRow:
    caller.require(None, scope, hide=True)
    row = session.get(RequestRow, request_id, with_for_update=lock or None)
    if row is None or caller.organisation_id not in (row.requester_id, row.operator_id):
        raise NotFound
    return row


def _status(portal: Portal, row: RequestRow) -> str:
    lapsed = row.operator_id is None and row.link_expires_at and row.link_expires_at <= portal.now()
    return "expired" if row.status == "open" and lapsed else row.status


def _view(portal: Portal, caller: Caller, row: RequestRow) -> DataRequest:
    direction = "sent" if row.requester_id == caller.organisation_id else "received"
    return DataRequest.model_validate(row.model_dump() | {"status": _status(portal, row), "direction": direction})


def _tell(portal: Portal, session: Session, caller: Caller, event: EventType, row: RequestRow) -> None:
    data = {"request_id": row.id, "requester_name": row.requester_name, "operator_name": row.operator_name}
    to = [row.requester_id, row.operator_id]
    record(portal, session, event, by=caller, to=to, installation_id=row.installation_id, data=data)
