"""Reading summaries: a page of them, one, its versions, and the documents that go with it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from sqlalchemy import Select, tuple_, union_all
from sqlmodel import Session, col

from api.formats import jws
from api.formats.documents import MEDIA_TYPES, response_headers
from api.services import summary_content as content
from api.services.caller import Caller, Role, Scope
from api.services.documents import DocumentFile, DocumentFormat, draw
from api.services.errors import Invalid, NotFound
from api.services.fetches import is_noted, note_fetch
from api.services.keys import signing_key
from api.services.paging import Page, PageRequest, decode_cursor, encode_cursor
from api.services.portal import STORAGE_FAILURES, Portal
from api.services.summary_access import (
    Grant,
    Question,
    Reader,
    current,
    current_of_each,
    disclosed,
    grants_for_each,
    merged,
    names_of,
    own_versions,
    recipients_of,
    report_grants,
    require_reader,
)
from api.services.summary_search import SummaryFilter, conditions
from api.services.summary_views import Part, Summary, SummaryEntry
from api.services.tokens import authenticate_all
from api.store.disclosures import DisclosureRow
from api.store.summaries import SummaryRow

_JSON_HEADERS = {"Cache-Control": "no-store"}
_MOST_BRANCHES = 16


def list_summaries(portal: Portal, reader: Reader, wanted: SummaryFilter, page: PageRequest) -> Page[SummaryEntry]:
    """By installation, then year; of each report the version in force. At most five queries, whatever the page."""
    require_reader(reader, hide=False)
    eori, key = names_of(reader)
    with portal.db.read() as session:
        recipients = [name for name in recipients_of(session, eori, key) if wanted.eori in (None, name)]
        in_force = disclosed(portal.now())
        report_ids, cursor = _page_of_reports(session, in_force.where(*conditions(session, wanted)), recipients, page)
        # Naming the installations keeps a database from starting at all of the reader's disclosures.
        rows = in_force.where(
            col(DisclosureRow.recipient).in_(recipients),
            col(DisclosureRow.installation_id).in_(set(report_ids.values())),
            col(SummaryRow.report_id).in_(report_ids),
        )
        grants = current_of_each(merged(session.connection().execute(rows), eori))
        items = content.entries(session, [grants[report_id] for report_id in report_ids])
    return Page[SummaryEntry](items=items, next_cursor=cursor)


def _page_of_reports(
    session: Session, visible: Select[Any], recipients: list[str], page: PageRequest
) -> tuple[dict[str, str], str | None]:
    """Each report's installation.

    The order is that of the index on one recipient's disclosures, so each recipient's branch stops at a full page.
    """
    keys = (col(DisclosureRow.installation_id), col(SummaryRow.year))
    if page.cursor:
        installation_id, year = decode_cursor(page.cursor, [str, int])
        visible = visible.where(keys[0] >= installation_id, tuple_(*keys) > (installation_id, year))
    query = visible.with_only_columns(*keys, col(SummaryRow.report_id)).distinct().order_by(*keys)
    groups = [recipients[start::_MOST_BRANCHES] for start in range(_MOST_BRANCHES)]
    branches = [
        query.where(col(DisclosureRow.recipient).in_(group)).limit(page.limit + 1).subquery().select()
        for group in groups
        if group
    ]
    if not branches:
        return {}, None
    found = union_all(*branches).subquery()
    first = found.select().distinct().order_by(found.c.installation_id, found.c.year).limit(page.limit + 1)
    rows = session.connection().execute(first).all()
    cursor = encode_cursor(rows[page.limit - 1][:2]) if len(rows) > page.limit else None
    return {row.report_id: row.installation_id for row in rows[: page.limit]}, cursor


def list_versions(portal: Portal, reader: Reader, summary_id: str, page: PageRequest) -> Page[SummaryEntry]:
    """The versions that the reader may see, newest first."""
    grants = _grants(portal, reader, summary_id)
    if page.cursor:
        (last,) = decode_cursor(page.cursor, [int])
        grants = [grant for grant in grants if grant.version < last]
    cursor = encode_cursor([grants[page.limit - 1].version]) if len(grants) > page.limit else None
    with portal.db.read() as session:
        return Page[SummaryEntry](items=content.entries(session, grants[: page.limit]), next_cursor=cursor)


def get_summary(portal: Portal, reader: Reader, summary_id: str, version: int | None = None) -> Summary:
    """A version, or the one in force."""
    grant = _grant(portal, reader, summary_id, version)
    summary = content.summary(portal, grant)
    note_fetch(portal, reader, grant, Part.SUMMARY)
    return summary


def fetch(
    portal: Portal,
    reader: Reader,
    summary_id: str,
    part: Part = Part.SUMMARY,
    format: DocumentFormat = DocumentFormat.JSON,
    version: int | None = None,
    eori: str | None = None,
) -> DocumentFile:
    """A summary or one of its documents as a file. What the reader may not see does not exist."""
    grant = _grant(portal, reader, summary_id, version)
    if part == Part.ADDENDUM:
        grant = _for_addendum(reader, grant, eori)
    file = as_file(portal, grant, part, format)
    note_fetch(portal, reader, grant, part)
    return file


def fetch_again(portal: Portal, asked: Sequence[tuple[str, str]]) -> list[DocumentFile | None]:
    """For each token and summary's id the JSON, if all that it takes is a check of the token and of the disclosure.

    None sends a request the usual way, which is also how it is refused.
    """
    files: dict[tuple[str, str], DocumentFile] = {}
    with suppress(*STORAGE_FAILURES), portal.db.glance() as session:
        callers = authenticate_all(portal, {token for token, _ in asked})
        readers = {token: caller for token, caller in callers.items() if caller.may(Scope.SUMMARIES_READ)}
        allowed = [(token, summary_id) for token, summary_id in set(asked) if token in readers]
        questions = [Question(*names_of(readers[token]), summary_id) for token, summary_id in allowed]
        for (token, summary_id), grants in zip(allowed, grants_for_each(session, portal.now(), questions), strict=True):
            if grants and (file := _sent_before(portal, readers[token], current(grants))):
                files[token, summary_id] = file
    return [files.get(each) for each in asked]


def _sent_before(portal: Portal, caller: Caller, grant: Grant) -> DocumentFile | None:
    answer = content.cached_json(portal, grant) if is_noted(portal, caller, grant, Part.SUMMARY) else None
    return DocumentFile(answer, MEDIA_TYPES["json"], _JSON_HEADERS) if answer else None


def as_file(portal: Portal, grant: Grant, part: Part, format: DocumentFormat) -> DocumentFile:
    if part == Part.SUMMARY and format == DocumentFormat.JSON:
        return DocumentFile(content.summary_json(portal, grant), MEDIA_TYPES[format], _JSON_HEADERS)
    if part in (Part.REPORT, Part.VERIFICATION):
        return draw(portal, content.companion(portal, grant, part), format)
    view = content.summary(portal, grant) if part == Part.SUMMARY else content.addendum(portal, grant)
    if format == DocumentFormat.JSON:
        return DocumentFile(view.model_dump_json().encode(), MEDIA_TYPES[format], _JSON_HEADERS)
    if format != DocumentFormat.JWS:
        return draw(portal, view.document, format)
    # A reader passes a signed summary on, so it says nothing of that reader or of whom it represents.
    payload = view.model_dump(mode="json", exclude={"full_report", "addendum_eoris", "updated_at"})
    payload |= {"issuer": portal.settings.base_url, "signed_at": portal.now().isoformat(timespec="seconds")}
    signed = jws.sign(payload, signing_key(portal)).encode()
    return DocumentFile(signed, MEDIA_TYPES[format], response_headers(view.document, format) | _JSON_HEADERS)


def chosen(grants: list[Grant], version: int | None) -> Grant:
    fitting = [grant for grant in grants if version in (None, grant.version)]
    if not fitting:
        raise NotFound
    return current(fitting)


def _grant(portal: Portal, reader: Reader, summary_id: str, version: int | None) -> Grant:
    return chosen(_grants(portal, reader, summary_id), version)


def _grants(portal: Portal, reader: Reader, summary_id: str) -> list[Grant]:
    require_reader(reader, hide=True)
    with portal.db.read() as session:
        grants = report_grants(session, portal.now(), *names_of(reader), summary_id)
        if not grants and isinstance(reader, Caller) and reader.has(Role.OPERATOR):
            own = own_versions(reader.organisation_id).where(col(SummaryRow.report_id) == summary_id)
            grants = merged(session.connection().execute(own), "")
    if not grants:
        raise NotFound
    return grants


def _for_addendum(reader: Reader, grant: Grant, eori: str | None) -> Grant:
    """The grant narrowed to one addendum."""
    own, _ = names_of(reader)
    open_to = grant.addendum_eoris
    if eori is None and len(open_to) > 1 and own not in open_to:
        raise Invalid.at("eori", "eori_needed", f"Say whose addendum you want: {', '.join(open_to)}.")
    eori = eori or (open_to[0] if len(open_to) == 1 else own)
    if eori not in open_to:
        raise NotFound
    return grant._replace(addendum_eoris=(eori,), on_behalf_of=None if eori == own else eori)
