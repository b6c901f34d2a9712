"""A declarant's import lines and the estimate of their certificates."""

from typing import Annotated, Any

from fastapi import Query, Response
from pydantic import Field

from api.rest.callers import ImportReader, ImportWriter
from api.rest.dependencies import PageDep, PortalDep, Upload, scoped
from api.rest.responses import BINARY, attachment
from api.rest.routing import api_router
from api.services import import_estimates, import_suppliers, import_uploads, own_entries, own_entry_workbooks
from api.services.caller import Caller, Scope
from api.services.import_estimates import MEDIA_TYPES, EstimateOptions, ExportFormat, LineFilter
from api.services.import_suppliers import DisclosedInstallation, ImportSupplier, MappingInput, SupplierMapping
from api.services.import_uploads import ImportUpload, UploadOptions, UploadOutcome
from api.services.own_entry_views import OwnEntry, OwnEntryInput, WorkbookEntries, WorkbookOptions
from api.services.paging import DEFAULT_LIMIT, Page, PageRequest
from domain.imports.views import Estimate, LineEstimate

router = api_router("Imports", prefix="/v1/imports")

# An estimate shows the figures of summaries.
EstimateReader = Annotated[Caller, scoped(Scope.IMPORTS_READ, Scope.SUMMARIES_READ)]
_EXPORT: dict[int | str, dict[str, Any]] = {
    200: {"description": "The file.", "content": dict.fromkeys(MEDIA_TYPES.values(), BINARY)}
}


class LineQuery(LineFilter):
    cursor: str | None = Field(None, max_length=2000, description="The `next_cursor` of the page before.")
    limit: int = Field(DEFAULT_LIMIT, ge=1, description="Items on a page; the server caps it.")


class ExportOptions(EstimateOptions):
    format: ExportFormat = "xlsx"


@router.post("/uploads", status_code=201, responses={200: {"model": UploadOutcome, "description": "Already there."}})
def upload_imports(
    portal: PortalDep,
    caller: ImportWriter,
    options: Annotated[UploadOptions, Query()],
    file: Upload,
    response: Response,
) -> UploadOutcome:
    """Add import lines from CSV or XLSX. A line that an earlier upload had counts once."""
    outcome = import_uploads.upload_imports(portal, caller, file, options)
    response.status_code = 200 if outcome.already_uploaded else 201
    return outcome


@router.get("/uploads")
def list_import_uploads(portal: PortalDep, caller: ImportReader, page: PageDep) -> Page[ImportUpload]:
    """Your uploads, newest first."""
    return import_uploads.list_uploads(portal, caller, page)


@router.get("/uploads/{upload_id}")
def get_import_upload(portal: PortalDep, caller: ImportReader, upload_id: str) -> ImportUpload:
    """One upload, with what was noted when it was read."""
    return import_uploads.get_upload(portal, caller, upload_id)


@router.delete("/uploads/{upload_id}", status_code=204)
def delete_import_upload(portal: PortalDep, caller: ImportWriter, upload_id: str) -> None:
    """Remove its lines, except those that another upload also holds."""
    import_uploads.delete_upload(portal, caller, upload_id)


@router.get("/estimate")
def get_estimate(portal: PortalDep, caller: EstimateReader, options: Annotated[EstimateOptions, Query()]) -> Estimate:
    """Certificates, cost and threshold by importer and year, and the suppliers whose missing data costs most."""
    return import_estimates.get_estimate(portal, caller, options)


@router.get("/lines")
def list_import_lines(
    portal: PortalDep, caller: EstimateReader, wanted: Annotated[LineQuery, Query()]
) -> Page[LineEstimate]:
    """Each line with its matching values and figures, in the order of import."""
    page = PageRequest(wanted.cursor, min(wanted.limit, portal.settings.max_page_size))
    return import_estimates.list_lines(portal, caller, wanted, page)


@router.get("/export", response_class=Response, responses=_EXPORT)
def export_estimate(portal: PortalDep, caller: EstimateReader, options: Annotated[ExportOptions, Query()]) -> Response:
    """The estimate with every line, as XLSX or JSON."""
    file = import_estimates.export_estimate(portal, caller, options, options.format)
    return attachment(file.name, file.chunks, file.media_type)


@router.get("/suppliers")
def list_import_suppliers(portal: PortalDep, caller: EstimateReader, page: PageDep) -> Page[ImportSupplier]:
    """The suppliers on your lines, with the installations that each stands for."""
    return import_suppliers.list_suppliers(portal, caller, page)


@router.get("/installations")
def list_disclosed_installations(portal: PortalDep, caller: EstimateReader) -> Page[DisclosedInstallation]:
    """The installations to which a supplier can be mapped."""
    return Page[DisclosedInstallation](items=import_suppliers.list_installations(portal, caller))


@router.post("/mappings")
def map_supplier(
    portal: PortalDep,
    caller: Annotated[Caller, scoped(Scope.IMPORTS_WRITE, Scope.SUMMARIES_READ)],
    mapping: MappingInput,
) -> SupplierMapping:
    """Say which installations a supplier's name stands for, in place of any earlier mapping of it."""
    return import_suppliers.map_supplier(portal, caller, mapping)


@router.delete("/mappings/{mapping_id}", status_code=204)
def delete_supplier_mapping(portal: PortalDep, caller: ImportWriter, mapping_id: str) -> None:
    """The supplier is then matched by its name again."""
    import_suppliers.delete_mapping(portal, caller, mapping_id)


@router.post("/own-entries", status_code=201)
def create_own_entry(portal: PortalDep, caller: ImportWriter, entry: OwnEntryInput) -> OwnEntry:
    """Record values that a supplier sent outside the portal. Only your organisation sees them."""
    return own_entries.create_own_entry(portal, caller, entry)


@router.post("/workbooks", status_code=201)
def read_own_entries(
    portal: PortalDep, caller: ImportWriter, options: Annotated[WorkbookOptions, Query()], file: Upload
) -> WorkbookEntries:
    """Record an unverified entry for each good in the Commission's communication workbook of a supplier."""
    return own_entry_workbooks.read_own_entries(portal, caller, file, options)


@router.get("/own-entries")
def list_own_entries(portal: PortalDep, caller: ImportReader, page: PageDep) -> Page[OwnEntry]:
    """Your own entries, newest first."""
    return own_entries.list_own_entries(portal, caller, page)


@router.get("/own-entries/{entry_id}")
def get_own_entry(portal: PortalDep, caller: ImportReader, entry_id: str) -> OwnEntry:
    """One of your own entries."""
    return own_entries.get_own_entry(portal, caller, entry_id)


@router.put("/own-entries/{entry_id}")
def update_own_entry(portal: PortalDep, caller: ImportWriter, entry_id: str, entry: OwnEntryInput) -> OwnEntry:
    """Replace an entry, for example once its values have been verified."""
    return own_entries.update_own_entry(portal, caller, entry_id, entry)


@router.delete("/own-entries/{entry_id}", status_code=204)
def delete_own_entry(portal: PortalDep, caller: ImportWriter, entry_id: str) -> None:
    """Its lines then take a summary's values or the default."""
    own_entries.delete_own_entry(portal, caller, entry_id)
