"""A report's versions: their documents and dossiers, what changed between them, and their filing."""

from fastapi import APIRouter, Response

from api.services import comparison, documents, dossiers, registry, report_files
from api.services.documents import DocumentFormat
from api.services.errors import Invalid
from api.services.paging import PageRequest
from api.services.registry_views import FilingInput
from api.web.findings import all_findings
from api.web.results import slice_of
from api.web.shown_report import ShownReport
from api.web.visit import SignedIn

router = APIRouter(prefix="/reports/{report_id}")


@router.get("/versions")
def show_versions(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    portal, caller, shown = visit.portal, visit.caller, ShownReport(visit, report_id, version)
    return visit.render(
        "versions/versions.html",
        None,
        documents=documents.list_documents(portal, caller, report_id, shown.report.version),
        findings=all_findings(visit, report_id) if shown.is_own else [],
        connectors=registry.list_connectors(portal, caller, PageRequest()).items if shown.is_own else [],
        filings=registry.list_filings(portal, caller, PageRequest(), report_id).items if shown.is_own else [],
        **shown.render_context(),
    )


@router.get("/documents/{name}")
def download_document(
    visit: SignedIn, report_id: str, name: str, format: DocumentFormat = DocumentFormat.HTML, version: int | None = None
) -> Response:
    file = documents.get_document(visit.portal, visit.caller, report_id, name, format, version)
    return Response(file.content, media_type=file.media_type, headers=file.headers)


@router.get("/dossier")
def download_dossier(visit: SignedIn, report_id: str, version: int | None = None) -> Response:
    dossier = dossiers.get_dossier(visit.portal, visit.caller, report_id, version)
    return visit.download(dossier.name, dossier.chunks, dossiers.MEDIA_TYPE)


@router.get("/verification-report")
def download_verification_report(visit: SignedIn, report_id: str, version: int) -> Response:
    file = report_files.open_verification_report(visit.portal, visit.caller, report_id, version)
    return visit.download(file.name, file.chunks)


@router.get("/changes")
def show_changes(
    visit: SignedIn, report_id: str, version: int | None = None, since: int | None = None, page: int = 1
) -> Response:
    shown = ShownReport(visit, report_id, version)
    changes = None
    if shown.earlier:
        changes = comparison.compare(visit.portal, visit.caller, report_id, since, shown.report.version)
    data = slice_of(changes.data if changes else [], page)
    return visit.render("versions/changes.html", None, changes=changes, data=data, **shown.render_context())


@router.post("/filings")
def send_to_connector(visit: SignedIn, report_id: str, version: int) -> Response:
    with visit.form.catching():
        wanted = visit.form.parse(FilingInput, version=version, resend=True)
        if wanted.connector_id is None:
            raise Invalid.at("connector_id", "missing", "Choose the connector.")
        filing = registry.send_version(visit.portal, visit.caller, report_id, wanted)
        news = f"Version {filing.version} has been sent to {filing.connector_name}."
        return visit.redirect(f"/reports/{filing.report_id}/versions?version={filing.version}", news)
    return show_versions(visit, report_id, version)
