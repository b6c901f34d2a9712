"""The documents of a report."""

from typing import Annotated, Any

from fastapi import Query, Response

from api.rest.callers import ReportReader
from api.rest.dependencies import PortalDep
from api.rest.responses import DOCUMENT_FILES, document_response
from api.rest.routing import api_router
from api.services import documents
from api.services.documents import DocumentFormat, DocumentListing
from api.services.paging import Page
from domain.documents.model import Document

router = api_router("Documents")

Version = Annotated[int | None, Query(ge=1, description="By default, the newest that the caller may see.")]
Format = Annotated[DocumentFormat, Query(description="`jws` is the JSON, signed by the portal.")]

DOCUMENT_RESPONSE: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The document, in the format that was asked for.",
        "content": DOCUMENT_FILES,
    }
}


@router.get("/reports/{report_id}/documents")
def list_documents(
    portal: PortalDep, caller: ReportReader, report_id: str, version: Version = None
) -> Page[DocumentListing]:
    """The documents of a draft or version, for its operator and its verifier. They all come in one page."""
    return Page[DocumentListing](items=documents.list_documents(portal, caller, report_id, version), next_cursor=None)


@router.get("/reports/{report_id}/documents/{name}", response_model=Document, responses=DOCUMENT_RESPONSE)
def get_document(
    portal: PortalDep,
    caller: ReportReader,
    report_id: str,
    name: str,
    format: Format = DocumentFormat.JSON,
    version: Version = None,
    goods: Annotated[list[str] | None, Query(description="Ids of goods, for an extract of the summary.")] = None,
) -> Response:
    """One document, by the name that the list gives it. Unless the version is verified, it is marked as unusable."""
    return document_response(documents.get_document(portal, caller, report_id, name, format, version, goods))
