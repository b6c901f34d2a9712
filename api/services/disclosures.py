"""Disclosing an installation's summaries, and taking that back."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import func
from sqlmodel import Session, col, select

from api.auth.secrets import digest, new_secret
from api.formats.eori_list import read_eori_list
from api.services.caller import Caller, Role, Scope
from api.services.disclosure_views import (
    MAX_EORIS,
    Disclosure,
    DisclosureBatch,
    DisclosureBatchInput,
    DisclosureInput,
    LinkInfo,
    Terms,
    is_code,
)
from api.services.errors import Fault, Invalid, NotFound
from api.services.events import EventType, record
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.report_access import own_installation
from api.services.summary_access import Link, in_force
from api.services.summary_notices import hold_installation, tell_of_disclosures
from api.store.disclosures import DisclosureGood, DisclosureRow, FetchRow
from api.store.installations import InstallationRow
from api.store.organisations import Organisation
from api.store.summaries import SummaryGood, SummaryRow
from domain.activity.electricity import read_eori

LINK_LIFE = timedelta(days=30)
LONGEST_LINK_LIFE = timedelta(days=366)
_TERMS = set(Terms.model_fields)


def create_disclosure(portal: Portal, caller: Caller, installation_id: str, wanted: DisclosureInput) -> Disclosure:
    """Disclosing again on the same terms gives the disclosure that exists, so that one revocation ends it."""
    with portal.db.write() as session:
        installation = own_installation(session, caller, installation_id, Scope.DISCLOSURES_WRITE, lock=True)
        secret = new_secret("shr_") if wanted.link else None
        recipient = _recipient(portal, session, wanted, secret)
        rows = _disclose(portal, session, caller, installation, wanted, [recipient | {"label": wanted.label}])
        (view,) = _views(portal, session, rows)
    url = f"{portal.settings.base_url}/shared/{secret}" if secret else None
    return view.model_copy(update={"secret": secret, "url": url})


def create_disclosures(
    portal: Portal, caller: Caller, installation_id: str, wanted: DisclosureBatchInput
) -> DisclosureBatch:
    """To many declarants on the same terms: all of them, or none if one line is wrong."""
    with portal.db.read() as session:
        own_installation(session, caller, installation_id, Scope.DISCLOSURES_WRITE)
    labels = _listed(wanted.eoris)
    recipients = [{"kind": "declarant", "recipient": eori, "label": label} for eori, label in labels.items()]
    with portal.db.write() as session:
        installation = own_installation(session, caller, installation_id, Scope.DISCLOSURES_WRITE, lock=True)
        rows = _disclose(portal, session, caller, installation, wanted, recipients)
        return DisclosureBatch(items=_views(portal, session, rows))


def _listed(eoris: str | list[str]) -> dict[str, str | None]:
    if isinstance(eoris, str):
        pasted = read_eori_list(eoris)
        labels = pasted.labels
        faults = [Fault("eoris", "bad_eori", f"Line {line}: {message}") for line, message in pasted.faults]
    else:
        labels, faults = {}, []
        for index, eori in enumerate(eoris):
            try:
                labels[read_eori(eori)] = None
            except ValueError as error:
                faults.append(Fault(f"eoris[{index}]", "bad_eori", str(error)))
    if faults:
        raise Invalid(faults=faults[:100])
    if not 0 < len(labels) <= MAX_EORIS:
        raise Invalid.at("eoris", "bad_count", f"Give between 1 and {MAX_EORIS} EORIs at a time.")
    return labels


def _recipient(portal: Portal, session: Session, wanted: DisclosureInput, secret: str | None) -> dict[str, Any]:
    if sum(map(bool, (wanted.eori, wanted.organisation_id, wanted.link))) != 1:
        raise Invalid.at("eori", "one_recipient", "Name one recipient: an EORI, a customer's organisation or a link.")
    if secret:
        now = portal.now()
        expires_at = wanted.expires_at or now + LINK_LIFE
        if not now < expires_at <= now + LONGEST_LINK_LIFE:
            raise Invalid.at("expires_at", "bad_expiry", "A link must expire in the future, and within a year.")
        return {"kind": "link", "recipient": digest(secret), "expires_at": expires_at}
    if wanted.expires_at:
        raise Invalid.at("expires_at", "not_a_link", "Only a link expires. Limit the years, or revoke it later.")
    if wanted.eori:
        return {"kind": "declarant", "recipient": wanted.eori}
    customer = session.get(Organisation, wanted.organisation_id)
    if customer is None or Role.OPERATOR not in customer.roles:
        message = "No operator has this id. Ask your customer for it, or disclose to a declarant by its EORI."
        raise Invalid.at("organisation_id", "unknown_customer", message)
    return {"kind": "customer", "recipient": customer.id}


def check_terms(session: Session, installation_id: str, terms: Terms) -> None:
    if terms.goods and terms.full_report:
        message = "The full report covers every good of the installation, so it cannot go with a choice of goods."
        raise Invalid.at("full_report", "full_report_of_extract", message)
    ids = {good for good in terms.goods or () if not is_code(good)}
    if any(good.startswith("processes[") for good in ids):
        message = "This names a place in a list, where another good may stand later. Use the good's CN code."
        raise Invalid.at("goods", "good_without_id", message)
    known = select(SummaryGood.good_id).where(
        SummaryRow.installation_id == installation_id,
        SummaryGood.report_id == SummaryRow.report_id,
        col(SummaryGood.good_id).in_(ids),
    )
    if ids and (unknown := sorted(ids - set(session.exec(known)))):
        message = f"{unknown[0]!r} is neither 4, 6 or 8 digits of a CN code nor the id of a good in a submitted report."
        raise Invalid.at("goods", "unknown_good", message)


def _disclose(
    portal: Portal,
    session: Session,
    caller: Caller,
    installation: InstallationRow,
    terms: Terms,
    recipients: Sequence[dict[str, Any]],
) -> list[DisclosureRow]:
    check_terms(session, installation.id, terms)
    stated = terms.model_dump(include=_TERMS)
    standing = select(DisclosureRow).where(
        DisclosureRow.installation_id == installation.id,
        col(DisclosureRow.recipient).in_([each["recipient"] for each in recipients]),
        in_force(portal.now()),
    )
    rows = {row.recipient: row for row in session.exec(standing) if row.model_dump(include=_TERMS) == stated}
    common: dict[str, Any] = {
        "organisation_id": caller.organisation_id,
        "installation_id": installation.id,
        "created_at": portal.now(),
    }
    new = [DisclosureRow(**common, **stated, **each) for each in recipients if each["recipient"] not in rows]
    session.add_all(new)
    session.flush()
    session.add_all(DisclosureGood(disclosure_id=row.id, good=good) for row in new for good in terms.goods or ())
    session.flush()
    readers = tell_of_disclosures(portal, session, EventType.SUMMARY_DISCLOSED, new)
    for row in new:
        _tell(portal, session, caller, EventType.DISCLOSURE_CREATED, row, installation.name, readers[row.recipient])
        rows[row.recipient] = row
    return [rows[each["recipient"]] for each in recipients]


def revoke_disclosure(portal: Portal, caller: Caller, disclosure_id: str) -> None:
    """From the next request on, it opens nothing. It stays on record, and revoking it again changes nothing."""
    with portal.db.write() as session:
        row = _own(session, caller, disclosure_id, Scope.DISCLOSURES_WRITE)
        hold_installation(session, row.installation_id)
        session.refresh(row)
        if row.revoked_at is None:
            readers = tell_of_disclosures(portal, session, EventType.SUMMARY_WITHDRAWN, [row])
            row.revoked_at = portal.now()
            name = session.get_one(InstallationRow, row.installation_id).name
            _tell(portal, session, caller, EventType.DISCLOSURE_REVOKED, row, name, readers[row.recipient])


def _tell(
    portal: Portal, session: Session, caller: Caller, event: EventType, row: DisclosureRow, name: str, readers: set[str]
) -> None:
    """Readers are not told the operator's label for them, nor its list of goods."""
    shared = {"disclosure_id": row.id, "installation": name, "kind": row.kind, "eori": _if_kind(row, "declarant")}
    private = shared | {"organisation_id": _if_kind(row, "customer"), **row.model_dump(include={"label", *_TERMS})}
    for to, data in ((readers - {caller.organisation_id}, shared), ({caller.organisation_id}, private)):
        record(portal, session, event, by=caller, to=to, installation_id=row.installation_id, data=data)


def get_disclosure(portal: Portal, caller: Caller, disclosure_id: str) -> Disclosure:
    with portal.db.read() as session:
        return _views(portal, session, [_own(session, caller, disclosure_id, Scope.DISCLOSURES_READ)])[0]


def list_disclosures(
    portal: Portal, caller: Caller, page: PageRequest, installation_id: str | None = None, active: bool = False
) -> Page[Disclosure]:
    """The caller's disclosures, of one installation or of all, newest first."""
    caller.require(Role.OPERATOR, Scope.DISCLOSURES_READ, hide=installation_id is not None)
    query = select(DisclosureRow).where(DisclosureRow.organisation_id == caller.organisation_id)
    if active:
        query = query.where(in_force(portal.now()))
    with portal.db.read() as session:
        if installation_id is not None:
            own_installation(session, caller, installation_id, Scope.DISCLOSURES_READ)
            query = query.where(DisclosureRow.installation_id == installation_id)
        rows, cursor = paged(session, query, page, DisclosureRow.id, descending=True)
        return Page[Disclosure](items=_views(portal, session, rows), next_cursor=cursor)


def open_link(portal: Portal, link: Link) -> LinkInfo:
    """A link that is expired or revoked is as one that never was."""
    query = select(DisclosureRow).where(DisclosureRow.recipient == digest(link.secret), in_force(portal.now()))
    with portal.db.read() as session:
        row = session.exec(query).first()
        if row is None:
            raise NotFound
        return LinkInfo(
            operator_name=session.get_one(Organisation, row.organisation_id).name,
            installation_name=session.get_one(InstallationRow, row.installation_id).name,
            years=row.years,
            expires_at=row.expires_at,
        )


def _own(session: Session, caller: Caller, disclosure_id: str, scope: Scope) -> DisclosureRow:
    caller.require(Role.OPERATOR, scope, hide=True)
    row = session.get(DisclosureRow, disclosure_id)
    if row is None or row.organisation_id != caller.organisation_id:
        raise NotFound
    return row


def _views(portal: Portal, session: Session, rows: Sequence[DisclosureRow]) -> list[Disclosure]:
    def look_up(key: Any, value: Any, keys: set[Any]) -> dict[str, Any]:
        return dict(session.exec(select(key, func.max(value)).where(key.in_(keys)).group_by(key)).all())

    installations = look_up(InstallationRow.id, InstallationRow.name, {row.installation_id for row in rows})
    customers = look_up(Organisation.id, Organisation.name, {row.recipient for row in rows if row.kind == "customer"})
    fetched = look_up(FetchRow.disclosure_id, FetchRow.first_fetched_at, {row.id for row in rows})
    return [
        Disclosure(
            **row.model_dump(exclude={"organisation_id", "recipient"}),
            installation_name=installations[row.installation_id],
            status=_status(row, portal.now()),
            eori=_if_kind(row, "declarant"),
            organisation_id=_if_kind(row, "customer"),
            organisation_name=customers.get(row.recipient),
            last_fetched_at=fetched.get(row.id),
        )
        for row in rows
    ]


def _status(row: DisclosureRow, now: datetime) -> str:
    if row.revoked_at:
        return "revoked"
    return "expired" if row.expires_at and row.expires_at <= now else "active"


def _if_kind(row: DisclosureRow, kind: str) -> str | None:
    return row.recipient if row.kind == kind else None
