"""Summaries, for the declarants and customers to whom they are disclosed and for the holders of links."""

from collections.abc import Callable, Coroutine
from functools import partial
from typing import Annotated, Any

from fastapi import Depends, Query, Request, Response
from pydantic import ValidationError

from api.rest.batching import Batcher
from api.rest.callers import SummaryReader
from api.rest.dependencies import PageDep, PortalDep
from api.rest.documents import Format
from api.rest.responses import DOCUMENT_FILES, document_response
from api.rest.routing import PortalRoute, api_router
from api.services import disclosures, summaries
from api.services.account_fields import Eori
from api.services.disclosure_views import LinkInfo
from api.services.documents import DocumentFile, DocumentFormat
from api.services.errors import Invalid
from api.services.paging import Page
from api.services.portal import Portal
from api.services.summary_access import Link
from api.services.summary_search import SummaryFilter
from api.services.summary_views import Part, Summary, SummaryAddendum, SummaryEntry
from domain.documents.model import Document

router = api_router("Summaries")

Version = Annotated[int | None, Query(description="The version in force, if left out.")]
SummaryPage = Page[SummaryEntry]
JSON = DocumentFormat.JSON

OTHER_FORMATS: dict[int | str, dict[str, Any]] = {200: {"content": DOCUMENT_FILES}}


async def _filter(
    year: int | None = None,
    cn_code: Annotated[str | None, Query(description="A CN code, or its first digits.")] = None,
    country: Annotated[str | None, Query(description="Where the installation stands.")] = None,
    installation: Annotated[str | None, Query(description="An installation's id.")] = None,
    updated_since: Annotated[str | None, Query(description="An ISO 8601 date or time; UTC without an offset.")] = None,
    search: Annotated[str | None, Query(description="Words of the operator's or installation's name.")] = None,
    verified: Annotated[bool, Query(description="Only summaries with a verified version in force.")] = False,
    eori: Annotated[str | None, Query(description="Only what is disclosed to this EORI.")] = None,
) -> SummaryFilter:
    texts = {
        "cn_code": cn_code,
        "country": country,
        "installation": installation,
        "updated_since": updated_since,
        "search": search,
        "eori": eori,
    }
    try:
        given = {name: text for name, text in texts.items() if text and text.strip()}
        return SummaryFilter.model_validate({"year": year, "verified": verified, **given})
    except ValidationError as error:
        raise Invalid.of(error) from None


Filter = Annotated[SummaryFilter, Depends(_filter)]


@router.get("/summaries")
def list_summaries(portal: PortalDep, caller: SummaryReader, wanted: Filter, page: PageDep) -> SummaryPage:
    """The summaries disclosed to you, by installation and then year, each in the version that is in force."""
    return summaries.list_summaries(portal, caller, wanted, page)


async def _fetched_again(portal: Portal, token: str, summary_id: str) -> DocumentFile | None:
    # A reader of SQLite waits for no writer and no network, and a thread would double the cost of its look-ups.
    if portal.db.is_sqlite:
        return summaries.fetch_again(portal, [(token, summary_id)])[0]
    if "fetcher" not in portal.cache:
        portal.cache["fetcher"] = Batcher(partial(summaries.fetch_again, portal))
    file: DocumentFile | None = await portal.cache["fetcher"].ask((token, summary_id))
    return file


class _BusiestRoute(PortalRoute):
    """Answers a repeated fetch without resolving dependencies, which costs as much as the fetch itself."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def handle(request: Request) -> Response:
            scheme, _, token = request.headers.get("Authorization", "").partition(" ")
            if scheme != "Bearer" or not token.strip() or request.scope["query_string"] not in (b"", b"format=json"):
                return await handler(request)
            file = await _fetched_again(request.app.state.portal, token.strip(), request.path_params["summary_id"])
            return document_response(file) if file else await handler(request)

        return handle


def get_summary(
    portal: PortalDep, caller: SummaryReader, summary_id: str, format: Format = JSON, version: Version = None
) -> Response:
    """The summary emissions report (Annex IV 1.2): the verified version in force, or else the newest you may see."""
    return document_response(summaries.fetch(portal, caller, summary_id, Part.SUMMARY, format, version))


router.add_api_route(
    "/summaries/{summary_id}",
    get_summary,
    methods=["GET"],
    response_model=Summary,
    responses=OTHER_FORMATS,
    route_class_override=_BusiestRoute,
)


@router.get("/summaries/{summary_id}/versions")
def list_summary_versions(portal: PortalDep, caller: SummaryReader, summary_id: str, page: PageDep) -> SummaryPage:
    """The versions that you may see, newest first."""
    return summaries.list_versions(portal, caller, summary_id, page)


@router.get("/summaries/{summary_id}/versions/{version}", response_model=Summary, responses=OTHER_FORMATS)
def get_summary_version(
    portal: PortalDep, caller: SummaryReader, summary_id: str, version: int, format: Format = JSON
) -> Response:
    """A version as it was, also once it is superseded."""
    return document_response(summaries.fetch(portal, caller, summary_id, Part.SUMMARY, format, version))


@router.get("/summaries/{summary_id}/verification", response_model=Document, responses=OTHER_FORMATS)
def get_summary_verification(
    portal: PortalDep, caller: SummaryReader, summary_id: str, format: Format = JSON, version: Version = None
) -> Response:
    """The verification statement: the opinion, and who gave it."""
    return document_response(summaries.fetch(portal, caller, summary_id, Part.VERIFICATION, format, version))


@router.get("/summaries/{summary_id}/addendum", response_model=SummaryAddendum, responses=OTHER_FORMATS)
def get_summary_addendum(
    portal: PortalDep,
    caller: SummaryReader,
    summary_id: str,
    format: Format = JSON,
    version: Version = None,
    eori: Annotated[Eori | None, Query(description="For a representative: whose addendum.")] = None,
) -> Response:
    """Your own electricity addendum (Annex IV 1.1.1)."""
    return document_response(summaries.fetch(portal, caller, summary_id, Part.ADDENDUM, format, version, eori))


@router.get("/summaries/{summary_id}/report", response_model=Document, responses=OTHER_FORMATS)
def get_summary_report(
    portal: PortalDep, caller: SummaryReader, summary_id: str, format: Format = JSON, version: Version = None
) -> Response:
    """The operator's emissions report (Annex IV 1.1), if it was disclosed with `full_report`."""
    return document_response(summaries.fetch(portal, caller, summary_id, Part.REPORT, format, version))


@router.get("/shared/{secret}")
def get_link(portal: PortalDep, secret: str) -> LinkInfo:
    """What a secret link opens, and until when. The secret stands in for a token."""
    return disclosures.open_link(portal, Link(secret))


@router.get("/shared/{secret}/summaries")
def list_link_summaries(portal: PortalDep, secret: str, page: PageDep) -> SummaryPage:
    """The summaries that a secret link opens."""
    disclosures.open_link(portal, Link(secret))
    return summaries.list_summaries(portal, Link(secret), SummaryFilter(), page)


@router.get("/shared/{secret}/summaries/{summary_id}", response_model=Summary, responses=OTHER_FORMATS)
def get_link_summary(
    portal: PortalDep, secret: str, summary_id: str, format: Format = JSON, version: Version = None
) -> Response:
    """One summary, by a secret link."""
    return document_response(summaries.fetch(portal, Link(secret), summary_id, Part.SUMMARY, format, version))


@router.get("/shared/{secret}/summaries/{summary_id}/verification", response_model=Document, responses=OTHER_FORMATS)
def get_link_verification(
    portal: PortalDep, secret: str, summary_id: str, format: Format = JSON, version: Version = None
) -> Response:
    """The verification statement, by a secret link."""
    return document_response(summaries.fetch(portal, Link(secret), summary_id, Part.VERIFICATION, format, version))


@router.get("/shared/{secret}/summaries/{summary_id}/report", response_model=Document, responses=OTHER_FORMATS)
def get_link_report(
    portal: PortalDep, secret: str, summary_id: str, format: Format = JSON, version: Version = None
) -> Response:
    """The operator's emissions report, by a secret link that was made with `full_report`."""
    return document_response(summaries.fetch(portal, Link(secret), summary_id, Part.REPORT, format, version))
