"""Who fetched what: one record for each reader, version and day, and an event for the operator when it begins."""

from datetime import date, datetime

from sqlmodel import Session, col, select

from api.services.caller import Caller, Role, Scope
from api.services.events import EventType, record
from api.services.fields import Id, Input, View
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.summary_access import Grant, Reader
from api.store.columns import new_id
from api.store.database import upsert
from api.store.disclosures import DisclosureRow, FetchRow

_REMEMBERED = 50_000


class Fetch(View):
    """One reader's fetches of one version on one day (UTC)."""

    id: str
    disclosure_id: str
    installation_id: str
    report_id: str
    year: int
    version: int
    reader_name: str | None
    """The organisation that read. For a link, the disclosure's label."""
    by_link: bool
    on_behalf_of: str | None
    """The declarant's EORI, where its representative read."""
    day: date
    first_fetched_at: datetime
    documents: list[str]
    """Any of `summary`, `verification`, `addendum` and `report`, and `estimate` where a declarant's drew on it."""


class FetchFilter(Input):
    installation: Id | None = None
    report: Id | None = None
    disclosure: Id | None = None


def is_noted(portal: Portal, reader: Reader, grant: Grant, document: str) -> bool:
    """A record is never taken back, so a process remembers those it has seen and writes nothing for a repeat."""
    return grant.disclosure_id is None or _key(portal, reader, grant, document) in portal.cache.get("fetches", ())


def note_fetch(portal: Portal, reader: Reader, grant: Grant, document: str) -> None:
    if is_noted(portal, reader, grant, document):
        return
    who, day, *_ = key = _key(portal, reader, grant, document)
    with portal.db.write() as session:
        _note(portal, session, reader, grant, who, day, str(document))
    noted = portal.cache.setdefault("fetches", set())
    if len(noted) >= _REMEMBERED:
        noted.clear()
    noted.add(key)


def _key(portal: Portal, reader: Reader, grant: Grant, document: str) -> tuple[str, date, str, int, str]:
    who = reader.organisation_id if isinstance(reader, Caller) else grant.disclosure_id or ""
    return who, portal.today(), grant.report_id, grant.version, document


def _note(portal: Portal, session: Session, reader: Reader, grant: Grant, who: str, day: date, document: str) -> None:
    caller = reader if isinstance(reader, Caller) else None
    name = caller.organisation_name if caller else session.get_one(DisclosureRow, grant.disclosure_id).label
    key = {"report_id": grant.report_id, "version": grant.version, "reader": who, "day": day}
    told = {"disclosure_id": grant.disclosure_id, "year": grant.year, "on_behalf_of": grant.on_behalf_of}
    first = upsert(session, FetchRow).values(
        **key,
        **told,
        id=new_id("fet"),
        organisation_id=grant.operator_id,
        installation_id=grant.installation_id,
        reader_name=name,
        first_fetched_at=portal.now(),
        documents=[document],
    )
    if session.connection().execute(first.on_conflict_do_nothing().returning(col(FetchRow.id))).first():
        record(
            portal,
            session,
            EventType.SUMMARY_FETCHED,
            by=caller,
            to=[grant.operator_id],
            report_id=grant.report_id,
            installation_id=grant.installation_id,
            data={**told, "version": grant.version, "reader_name": name, "document": document},
        )
        return
    row = session.exec(select(FetchRow).filter_by(**key).with_for_update()).one()
    row.documents = list(dict.fromkeys([*row.documents, document]))


def list_fetches(portal: Portal, caller: Caller, wanted: FetchFilter, page: PageRequest) -> Page[Fetch]:
    """The fetches of the caller's summaries, newest first."""
    caller.require(Role.OPERATOR, Scope.DISCLOSURES_READ)
    filters = {"installation_id": wanted.installation, "report_id": wanted.report, "disclosure_id": wanted.disclosure}
    query = select(FetchRow).filter_by(
        organisation_id=caller.organisation_id, **{name: value for name, value in filters.items() if value}
    )
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, FetchRow.id, descending=True)
    items = [Fetch(**row.model_dump(), by_link=row.reader == row.disclosure_id) for row in rows]
    return Page[Fetch](items=items, next_cursor=cursor)
