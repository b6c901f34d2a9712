"""An operator's disclosures, their preview and their use."""

from typing import Annotated

from fastapi import Depends, Query, Response
from pydantic import ValidationError

from api.rest.callers import DisclosureReader, DisclosureWriter
from api.rest.dependencies import PageDep, PortalDep, scoped
from api.rest.documents import Format
from api.rest.responses import document_response
from api.rest.routing import api_router
from api.rest.summaries import JSON, OTHER_FORMATS, SummaryPage, Version
from api.services import disclosure_preview, disclosures, fetches
from api.services.caller import Caller, Scope
from api.services.disclosure_views import (
    Disclosure,
    DisclosureBatch,
    DisclosureBatchInput,
    DisclosureInput,
    PreviewTerms,
)
from api.services.errors import Invalid
from api.services.fields import Id
from api.services.paging import Page
from api.services.summary_views import Part, Summary, SummaryAddendum
from domain.documents.model import Document

router = api_router("Disclosures")

Previewer = Annotated[Caller, scoped(Scope.DISCLOSURES_READ, Scope.REPORTS_READ)]
Active = Annotated[bool, Query(description="Leave out those that are revoked or expired.")]
DisclosurePage = Page[Disclosure]
FetchPage = Page[fetches.Fetch]


@router.post("/installations/{installation_id}/disclosures", status_code=201)
def create_disclosure(
    portal: PortalDep, caller: DisclosureWriter, installation_id: str, body: DisclosureInput
) -> Disclosure:
    """Let a declarant, a customer or the holder of a link read this installation's summaries."""
    return disclosures.create_disclosure(portal, caller, installation_id, body)


@router.post("/installations/{installation_id}/disclosures/batch", status_code=201)
def create_disclosures(
    portal: PortalDep, caller: DisclosureWriter, installation_id: str, body: DisclosureBatchInput
) -> DisclosureBatch:
    """Disclose to a list of EORIs on the same terms. If one is wrong, nothing is disclosed."""
    return disclosures.create_disclosures(portal, caller, installation_id, body)


@router.get("/installations/{installation_id}/disclosures")
def list_installation_disclosures(
    portal: PortalDep, caller: DisclosureReader, installation_id: str, page: PageDep, active: Active = False
) -> DisclosurePage:
    """This installation's disclosures, newest first."""
    return disclosures.list_disclosures(portal, caller, page, installation_id, active)


@router.get("/disclosures")
def list_disclosures(
    portal: PortalDep, caller: DisclosureReader, page: PageDep, active: Active = False
) -> DisclosurePage:
    """The disclosures of all your installations, newest first."""
    return disclosures.list_disclosures(portal, caller, page, None, active)


@router.get("/disclosures/{disclosure_id}")
def get_disclosure(portal: PortalDep, caller: DisclosureReader, disclosure_id: str) -> Disclosure:
    """One of your disclosures."""
    return disclosures.get_disclosure(portal, caller, disclosure_id)


@router.delete("/disclosures/{disclosure_id}", status_code=204)
def revoke_disclosure(portal: PortalDep, caller: DisclosureWriter, disclosure_id: str) -> None:
    """Revoke a disclosure, with effect from the next request."""
    disclosures.revoke_disclosure(portal, caller, disclosure_id)


async def _terms(
    years: Annotated[list[int] | None, Query()] = None,
    goods: Annotated[list[str] | None, Query()] = None,
    full_report: bool = False,
    include_unverified: bool = False,
    eori: Annotated[str | None, Query(description="The declarant whose addendum is to be included.")] = None,
) -> PreviewTerms:
    try:
        return PreviewTerms(
            years=years, goods=goods, full_report=full_report, include_unverified=include_unverified, eori=eori
        )
    except ValidationError as error:
        raise Invalid.of(error) from None


Terms = Annotated[PreviewTerms, Depends(_terms)]


@router.get("/installations/{installation_id}/disclosure-preview")
def preview_disclosure(portal: PortalDep, caller: Previewer, installation_id: str, terms: Terms) -> SummaryPage:
    """The list of summaries that a recipient would get on these terms."""
    return disclosure_preview.preview(portal, caller, installation_id, terms)


@router.get(
    "/installations/{installation_id}/disclosure-preview/{summary_id}",
    response_model=Summary | SummaryAddendum | Document,
    responses=OTHER_FORMATS,
)
def preview_disclosed_document(
    portal: PortalDep,
    caller: Previewer,
    installation_id: str,
    summary_id: str,
    terms: Terms,
    document: Part = Part.SUMMARY,
    format: Format = JSON,
    version: Version = None,
) -> Response:
    """A document as a recipient would get it on these terms."""
    return document_response(
        disclosure_preview.preview_document(
            portal, caller, installation_id, summary_id, terms, document, format, version
        )
    )


@router.get("/fetches")
def list_fetches(
    portal: PortalDep,
    caller: DisclosureReader,
    page: PageDep,
    installation: Id | None = None,
    report: Id | None = None,
    disclosure: Id | None = None,
) -> FetchPage:
    """Who fetched what of yours: one entry for each reader, version and day, newest first."""
    wanted = fetches.FetchFilter(installation=installation, report=report, disclosure=disclosure)
    return fetches.list_fetches(portal, caller, wanted, page)
