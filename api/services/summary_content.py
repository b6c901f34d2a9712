"""What a grant opens. Only content that cannot change is kept: the status is read anew for every request."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from sqlmodel import Session, col, select

from api.auth.secrets import digest
from api.services.documents import stamp_of
from api.services.errors import NotFound
from api.services.portal import Portal
from api.services.summary_access import OF_VERSION, Grant, covers
from api.services.summary_views import Outline, Part, Summary, SummaryAddendum, SummaryEntry
from api.store.database import upsert
from api.store.reports import ReportVersion, VersionContent
from api.store.summaries import SummaryDocument, SummaryRow
from domain.activity.reading import read_activity
from domain.documents.electricity import addendum as addendum_document
from domain.documents.model import Document
from domain.documents.report import report as report_document
from domain.documents.source import Source
from domain.documents.stamp import EXTRACT, Mark, Stamp, marks_of
from domain.documents.statement import verification_statement
from domain.documents.summary import summary as summary_document
from domain.numbers import fixed
from domain.result import Result

_CACHED_SUMMARIES = 1024
_LARGEST_CACHED_BYTES = 100_000
_NOT_APPROVED = Mark(
    code="operator_not_approved",
    level="note",
    label="Name not checked",
    text="No administrator of the portal has checked the operator's name. Make sure that this is your supplier.",
)


def entries(session: Session, grants: Sequence[Grant]) -> list[SummaryEntry]:
    found = _outlines(session, grants)
    return [_entry(grant, *found[grant.report_id, grant.version]) for grant in grants]


def _outlines(session: Session, grants: Sequence[Grant]) -> dict[tuple[str, int], tuple[Outline, Stamp]]:
    keys = {(grant.report_id, grant.version) for grant in grants}
    query = select(SummaryRow.outline, ReportVersion).join(ReportVersion, OF_VERSION)
    rows = session.exec(query.where(col(SummaryRow.report_id).in_({report_id for report_id, _ in keys})))
    found = {
        (version.report_id, version.number): (
            Outline.model_validate_json(outline),
            stamp_of(version.report_id, version),
        )
        for outline, version in rows
        if (version.report_id, version.number) in keys
    }
    if len(found) < len(keys):
        raise NotFound
    return found


def _entry(grant: Grant, outline: Outline, stamp: Stamp) -> SummaryEntry:
    extract = grant.goods is not None
    return SummaryEntry(
        id=grant.report_id,
        status=stamp.status,
        version=grant.version,
        year=grant.year,
        usable_in_declaration=stamp.status == "verified",
        superseded_by=stamp.superseded_by,
        sha256=stamp.sha256 or "",
        updated_at=grant.updated_at,
        operator=outline.operator,
        operator_approved=grant.operator_approved,
        installation=outline.installation,
        goods=[good for good in outline.goods if covers(grant.goods, good.id, good.cn_code or "")],
        verification=stamp.verification,
        marks=[*marks_of(stamp, grant.year), *_marks_of_operator(grant), *([EXTRACT] if extract else [])],
        extract=extract,
        full_report=grant.full_report,
        addendum_eoris=list(grant.addendum_eoris),
    )


def _marks_of_operator(grant: Grant) -> list[Mark]:
    return [] if grant.operator_approved else [_NOT_APPROVED]


def cached_json(portal: Portal, grant: Grant) -> bytes | None:
    """A grant holds the status and all else that the answer depends on, so it is the key."""
    answer: bytes | None = portal.cache.setdefault("summaries", {}).get(grant)
    return answer


def summary_json(portal: Portal, grant: Grant) -> bytes:
    answer = cached_json(portal, grant) or summary(portal, grant).model_dump_json().encode()
    if len(answer) <= _LARGEST_CACHED_BYTES:
        cache = portal.cache.setdefault("summaries", {})
        if len(cache) >= _CACHED_SUMMARIES:
            cache.clear()
        cache[grant] = answer
    return answer


def summary(portal: Portal, grant: Grant) -> Summary:
    with portal.db.read() as session:
        outline, stamp = _outlines(session, [grant])[grant.report_id, grant.version]
        entry = _entry(grant, outline, stamp)
        goods = sorted(good.id for good in entry.goods) if entry.extract else None
        key = {"report_id": grant.report_id, "version": grant.version, "extract": digest(repr(goods)) if goods else ""}
        kept = session.get(SummaryDocument, key)
    if kept:
        document = Document.model_validate_json(kept.content)
    else:
        document = _from_version(portal, grant, summary_document, goods)
        if grant.disclosure_id:
            with portal.db.write() as session:
                keep = upsert(session, SummaryDocument).values(**key, content=document.model_dump_json())
                session.connection().execute(keep.on_conflict_do_nothing())
    return Summary(**dict(entry), document=document.model_copy(update={"stamp": stamp, "marks": entry.marks}))


def addendum(portal: Portal, grant: Grant) -> SummaryAddendum:
    """The addendum of the one EORI to which the grant has been narrowed."""
    if len(grant.addendum_eoris) != 1:
        raise NotFound
    view: SummaryAddendum = _from_version(portal, grant, _addendum, grant.addendum_eoris[0])
    return view.model_copy(update={"document": _marked(view.document, grant)})


def _marked(document: Document, grant: Grant) -> Document:
    return document.model_copy(update={"marks": [*document.marks, *_marks_of_operator(grant)]})


def _addendum(source: Source, eori: str) -> SummaryAddendum | None:
    document, stamp = addendum_document(source, eori), source.stamp
    if document is None:
        return None
    eligible = next(each.eligible_mwh for each in source.result.addenda if each.declarant_eori == eori)
    return SummaryAddendum(
        summary_id=stamp.report_id or "",
        status=stamp.status,
        version=stamp.version or 0,
        year=document.year or 0,
        usable_in_declaration=stamp.status == "verified",
        declarant_eori=eori,
        eligible_mwh=None if eligible is None else fixed(eligible),
        document=document,
    )


def companion(portal: Portal, grant: Grant, part: Part) -> Document:
    """The verification statement, or the operator's emissions report where that was disclosed."""
    if part == Part.REPORT and not grant.full_report:
        raise NotFound
    document: Document = _from_version(
        portal, grant, report_document if part == Part.REPORT else verification_statement
    )
    return _marked(document, grant)


def _from_version(portal: Portal, grant: Grant, build: Callable[..., Any], *arguments: object) -> Any:
    """Loads the frozen version, and builds from it outside the transaction."""
    key = (grant.report_id, grant.version)
    with portal.db.read() as session:
        version, frozen = session.get(ReportVersion, key), session.get(VersionContent, key)
    if version is None or frozen is None:
        raise NotFound
    stored = (frozen.data, frozen.result, stamp_of(grant.report_id, version))
    built = portal.run(_build, build, *stored, *arguments, size=len(frozen.data))
    if built is None:
        raise NotFound
    return built


def _build(build: Callable[..., Any], data: bytes, result: bytes, stamp: Stamp, *arguments: object) -> Any:
    return build(Source(read_activity(json.loads(data)).data, Result.model_validate_json(result), stamp), *arguments)
