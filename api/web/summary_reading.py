"""One summary on screen or as a file. A reader, the holder of a link and an operator's preview get the same pages."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

from fastapi import Response
from pydantic import Field

from api.services import summaries
from api.services.account_fields import Eori
from api.services.documents import DocumentFile, DocumentFormat
from api.services.downloads import attachment_headers
from api.services.errors import NotFound
from api.services.fields import Input
from api.services.summary_access import Reader
from api.services.summary_views import Part, Summary, SummaryAddendum
from api.web.queries import address, from_query
from api.web.visit import Visit
from domain.documents.model import Document

VERSIONS = "versions"
_FORMATS = {
    DocumentFormat.PDF: ("PDF", "To read, print and file"),
    DocumentFormat.XLSX: ("Excel workbook", "To work with the figures"),
    DocumentFormat.HTML: ("Web page", "One file that opens in any browser"),
    DocumentFormat.JSON: ("JSON", "For your own systems"),
    DocumentFormat.JWS: ("Signed JSON", "Anyone can check it offline"),
}


class _Wanted(Input):
    version: Annotated[int, Field(ge=1, le=1_000_000)] | None = None
    eori: Eori | None = None
    format: DocumentFormat | None = None


Fetching = Callable[[Part, DocumentFormat, int | None, str | None], DocumentFile]


@dataclass(frozen=True)
class Reading:
    """Where a summary's pages are, and how its files are fetched. A preview has terms and no reader."""

    path: str
    back: tuple[str, str]
    fetch: Fetching
    reader: Reader | None = None
    terms: Mapping[str, object] = field(default_factory=dict)

    def url(self, part: str = Part.SUMMARY, **parameters: object) -> str:
        return address(self.path if part == Part.SUMMARY else f"{self.path}/{part}", **{**self.terms, **parameters})


def reading_by(visit: Visit, reader: Reader, summary_id: str, path: str, back: tuple[str, str]) -> Reading:
    def fetch(part: Part, format: DocumentFormat, version: int | None, eori: str | None) -> DocumentFile:
        return summaries.fetch(visit.portal, reader, summary_id, part, format, version, eori)

    return Reading(path, back, fetch, reader)


def show(visit: Visit, reading: Reading, part: str) -> Response:
    """`part` names a document, or the list of versions."""
    wanted = from_query(visit, _Wanted)
    if part not in list(Part) and not (part == VERSIONS and reading.reader):
        raise NotFound
    if wanted.format and part != VERSIONS:
        return _download(reading, Part(part), wanted.format, wanted)
    summary = Summary.model_validate_json(_json(reading, Part.SUMMARY, wanted))
    content = _content(visit, reading, summary, part, wanted)
    addendum = content.get("addendum")
    here = {"version": wanted.version, "eori": addendum.declarant_eori} if addendum else {"version": wanted.version}
    shown = Part.SUMMARY if part == VERSIONS else part
    # The files are those of the version on screen, also if another has come into force since.
    pinned = here | {"version": summary.version}
    return visit.render(
        "summaries/show.html",
        reading=reading,
        summary=summary,
        part=part,
        tabs=_tabs(reading, summary, wanted.version),
        current=reading.url(part, **here),
        downloads=[(text, reading.url(shown, **pinned, format=each), hint) for each, (text, hint) in _FORMATS.items()],
        **content,
    )


def _json(reading: Reading, part: Part, wanted: _Wanted) -> bytes:
    return reading.fetch(part, DocumentFormat.JSON, wanted.version, wanted.eori).content


def _content(visit: Visit, reading: Reading, summary: Summary, part: str, wanted: _Wanted) -> dict[str, Any]:
    if part == VERSIONS and reading.reader:
        return {"versions": summaries.list_versions(visit.portal, reading.reader, summary.id, visit.paging)}
    if part == Part.SUMMARY:
        return {"document": summary.document}
    content = _json(reading, Part(part), wanted.model_copy(update={"version": summary.version}))
    if part == Part.ADDENDUM:
        addendum = SummaryAddendum.model_validate_json(content)
        return {"document": addendum.document, "addendum": addendum}
    return {"document": Document.model_validate_json(content)}


def _tabs(reading: Reading, summary: Summary, version: int | None) -> list[tuple[str, str]]:
    tabs = [("Summary", reading.url(version=version))]
    if summary.verification:
        tabs.append(("Verification statement", reading.url(Part.VERIFICATION, version=version)))
    for eori in summary.addendum_eoris:
        text = "Electricity addendum" if len(summary.addendum_eoris) == 1 else f"Addendum for {eori}"
        tabs.append((text, reading.url(Part.ADDENDUM, version=version, eori=eori)))
    if summary.full_report:
        tabs.append(("Full report", reading.url(Part.REPORT, version=version)))
    return [*tabs, ("Versions", reading.url(VERSIONS, version=version))] if reading.reader else tabs


def _download(reading: Reading, part: Part, format: DocumentFormat, wanted: _Wanted) -> Response:
    file = reading.fetch(part, format, wanted.version, wanted.eori)
    headers = file.headers | {"Cache-Control": "no-store"}
    if format == DocumentFormat.JSON:
        version = f"-v{wanted.version}" if wanted.version else ""
        headers |= attachment_headers(f"cbam-{part}-{reading.path.rpartition('/')[2]}{version}.json")
    return Response(file.content, headers=headers, media_type=file.media_type)
