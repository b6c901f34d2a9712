"""The documents of a draft or version, for its operator and its verifier. Declarants get theirs through summaries."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from api.formats import jws
from api.formats.documents import MEDIA_TYPES, render, response_headers
from api.services.calculations import json_bytes
from api.services.caller import Caller, Scope
from api.services.errors import Invalid, NotFound
from api.services.fields import View
from api.services.keys import signing_key
from api.services.portal import Portal
from api.services.reference import current_reference
from api.services.report_access import Status, own_report
from api.services.report_inputs import inputs_of
from api.services.report_views import FrozenVersion
from api.services.reports import get_report
from api.store.reports import ReportVersion
from domain.activity.reading import read_activity
from domain.documents.catalogue import catalogue
from domain.documents.model import Document
from domain.documents.source import Source
from domain.documents.stamp import Opinion, Stamp
from domain.documents.summary import summary
from domain.result import Result


class DocumentFormat(StrEnum):
    JSON = "json"
    HTML = "html"
    PDF = "pdf"
    XLSX = "xlsx"
    JWS = "jws"


class DocumentListing(View):
    name: str
    """Such as `summary`, `report` or `addendum-HU123456789`."""
    kind: str
    title: str


@dataclass(frozen=True)
class DocumentFile:
    """A drawn document, with the headers under which it is to be sent."""

    content: bytes
    media_type: str
    headers: dict[str, str]


@dataclass(frozen=True)
class _Stored:
    """What a worker process needs to build documents."""

    data: bytes
    result: Result
    stamp: Stamp

    def source(self) -> Source:
        return Source(read_activity(json.loads(self.data)).data, self.result, self.stamp)


def list_documents(portal: Portal, caller: Caller, report_id: str, version: int | None = None) -> list[DocumentListing]:
    """The documents of a version, or of the newest that the caller may see."""
    stored = _stored(portal, caller, report_id, version)
    return portal.run(_listed, stored, size=len(stored.data))


def get_document(
    portal: Portal,
    caller: Caller,
    report_id: str,
    name: str,
    format: DocumentFormat = DocumentFormat.JSON,
    version: int | None = None,
    goods: Collection[str] | None = None,
) -> DocumentFile:
    """One document. With `goods`, the summary is an extract for the goods with those ids."""
    stored = _stored(portal, caller, report_id, version)
    if goods and name != "summary":
        raise Invalid.at("goods", "invalid_value", "Only the summary can be limited to some goods.")
    if set(goods or ()) - {good.id for good in stored.result.goods}:
        raise Invalid.at("goods", "unknown_good", "Name goods by the ids that they have in this version's result.")
    document = portal.run(_built, stored, name, goods or None, size=len(stored.data))
    if document is None:
        raise NotFound
    return draw(portal, document, format, name)


def draw(portal: Portal, document: Document, format: str, name: str | None = None) -> DocumentFile:
    """Any document in any format, signed if that is `jws`. Call it outside a transaction."""
    if format == DocumentFormat.JWS:
        content = jws.sign(document.model_dump(mode="json"), signing_key(portal)).encode()
    else:
        content = portal.run(render, document, format, size=len(document.model_dump_json()))
    headers = response_headers(document, format, name) | {"Cache-Control": "no-store"}
    return DocumentFile(content, MEDIA_TYPES[format], headers)


def stamp_of(report_id: str, version: ReportVersion | FrozenVersion) -> Stamp:
    record: Any = version.verification
    return Stamp(
        status=version.status,
        report_id=report_id,
        version=version.number,
        sha256=version.sha256,
        submitted=version.submitted_at.date(),
        superseded_by=version.superseded_by,
        verification=Opinion.model_validate(dict(record)) if record else None,
    )


def _stored(portal: Portal, caller: Caller, report_id: str, number: int | None) -> _Stored:
    report = get_report(portal, caller, report_id, number)
    result = report.result.model_copy(update={"trace": []})
    if report.status != Status.DRAFT:
        version = next(each for each in report.versions if each.number == report.version)
        return _Stored(json_bytes(report.data), result, stamp_of(report.id, version))
    reference = current_reference(portal)
    with portal.db.read() as session:
        inputs = inputs_of(session, own_report(session, caller, report_id, Scope.REPORTS_READ), report.data, reference)
    return _Stored(json_bytes(inputs.data), result, Stamp(report_id=report.id, version=report.version))


def _listed(stored: _Stored) -> list[DocumentListing]:
    return [DocumentListing(name=o.name, kind=o.kind, title=o.title) for o in catalogue(stored.source()).values()]


def _built(stored: _Stored, name: str, goods: Collection[str] | None) -> Document | None:
    source = stored.source()
    if goods:
        return summary(source, goods)
    offer = catalogue(source).get(name)
    return offer.build() if offer else None
