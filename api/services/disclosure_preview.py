"""What a recipient would see on given terms, before or after disclosing. A preview is not logged as a fetch."""

from sqlmodel import Session, col

from api.services import summary_content as content
from api.services.caller import Caller, Scope
from api.services.disclosure_views import PreviewTerms
from api.services.disclosures import check_terms
from api.services.documents import DocumentFile, DocumentFormat
from api.services.paging import Page
from api.services.portal import Portal
from api.services.report_access import own_installation
from api.services.summaries import as_file, chosen
from api.services.summary_access import Grant, current_of_each, merged, own_versions
from api.services.summary_views import Part, SummaryEntry
from api.store.summaries import SummaryRow


def preview(portal: Portal, caller: Caller, installation_id: str, terms: PreviewTerms) -> Page[SummaryEntry]:
    """The recipient's list. It has one entry a year, and so one page."""
    with portal.db.read() as session:
        grants = current_of_each(_grants(session, caller, installation_id, terms)).values()
        return Page[SummaryEntry](items=content.entries(session, sorted(grants, key=lambda grant: grant.year)))


def preview_document(
    portal: Portal,
    caller: Caller,
    installation_id: str,
    summary_id: str,
    terms: PreviewTerms,
    part: Part = Part.SUMMARY,
    format: DocumentFormat = DocumentFormat.JSON,
    version: int | None = None,
) -> DocumentFile:
    with portal.db.read() as session:
        grants = [grant for grant in _grants(session, caller, installation_id, terms) if grant.report_id == summary_id]
    return as_file(portal, chosen(grants, version), part, format)


def _grants(session: Session, caller: Caller, installation_id: str, terms: PreviewTerms) -> list[Grant]:
    own_installation(session, caller, installation_id, Scope.DISCLOSURES_READ)
    # A preview shows what reports hold, which the leave to read a list of recipients does not cover.
    caller.require(None, Scope.REPORTS_READ)
    check_terms(session, installation_id, terms)
    query = own_versions(caller.organisation_id, **terms.model_dump(include=set(PreviewTerms.model_fields)))
    rows = session.connection().execute(query.where(col(SummaryRow.installation_id) == installation_id))
    return merged(rows, terms.eori or "")
