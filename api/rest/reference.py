"""Look-ups in the legal tables, and loading new versions of them."""

from typing import Annotated

from fastapi import Path, Query, Response

from api.rest.callers import Admin, ReferenceReader
from api.rest.dependencies import PageDep, PortalDep, Upload
from api.rest.responses import FILE_RESPONSE, attachment
from api.rest.routing import api_router
from api.services import reference, reference_loading
from api.services.paging import Page
from domain.reference.profile import CbamGood, GoodProfile
from domain.reference.tables import FIRST_YEAR, LAST_YEAR

router = api_router("Reference")

Year = Annotated[int | None, Query(ge=FIRST_YEAR, le=LAST_YEAR)]


@router.get("/reference/goods")
def search_goods(
    portal: PortalDep,
    caller: ReferenceReader,
    page: PageDep,
    q: Annotated[str, Query(max_length=200, description="Words, or the first digits of a CN code.")] = "",
) -> Page[CbamGood]:
    """The CBAM goods, the best match first."""
    return reference.search_goods(portal, caller, q, page)


@router.get("/reference/goods/{cn_code}")
def get_good(
    portal: PortalDep,
    caller: ReferenceReader,
    cn_code: Annotated[str, Path(max_length=40, examples=["73181588"])],
    country: Annotated[str | None, Query(max_length=100, description="The origin. Left out, it is unknown.")] = None,
    year: Year = None,
) -> GoodProfile:
    """A good's category, functional unit, default values and benchmarks, for this year unless another is named."""
    return reference.get_good(portal, caller, cn_code, country, year)


@router.get("/reference/countries")
def list_countries(caller: ReferenceReader) -> Page[reference.CountryEntry]:
    """Countries and territories, with those that are exempt."""
    return Page[reference.CountryEntry](items=reference.list_countries(caller))


@router.get("/reference/materials")
def list_materials(portal: PortalDep, caller: ReferenceReader) -> Page[reference.StandardMaterial]:
    """The standard factors that a source stream's `material` stands for."""
    return Page[reference.StandardMaterial](items=reference.list_materials(portal, caller))


@router.get("/reference/boundaries")
def list_boundaries(caller: ReferenceReader) -> Page[reference.SystemBoundary]:
    """The system boundary, routes and sector parameters of each aggregated goods category."""
    return Page[reference.SystemBoundary](items=reference.list_boundaries(caller))


@router.get("/reference/prices")
def list_prices(portal: PortalDep, caller: ReferenceReader) -> Page[reference.PublishedPrice]:
    """The published prices of CBAM certificates."""
    return Page[reference.PublishedPrice](items=reference.list_prices(portal, caller))


@router.get("/reference/tables")
def list_tables(portal: PortalDep, caller: ReferenceReader) -> Page[reference.ReferenceTable]:
    """The legal tables, with the source and years of each version."""
    return Page[reference.ReferenceTable](items=reference.list_tables(portal, caller))


@router.get("/admin/reference/{table}", response_class=Response, responses=FILE_RESPONSE)
def export_table(portal: PortalDep, caller: Admin, table: str, year: Year = None) -> Response:
    """The rows in force as CSV, in the form in which a new version is loaded."""
    content = reference_loading.export_table(portal, caller, table, year)
    return attachment(f"{table}.csv", content)


@router.post("/admin/reference/{table}")
def load_table(
    portal: PortalDep, caller: Admin, table: str, new: Annotated[reference_loading.NewTable, Query()], file: Upload
) -> reference_loading.LoadedTable:
    """Load a new version of a table from CSV or XLSX. Frozen reports keep theirs; the answer names those affected."""
    return reference_loading.load_table(portal, caller, table, file.read(), new)


@router.delete("/admin/reference/{table}")
def withdraw_table(
    portal: PortalDep, caller: Admin, table: str, version: Annotated[str, Query(max_length=255)]
) -> reference_loading.WithdrawnTable:
    """Withdraw a loaded version, so that what lay beneath it applies again. Frozen reports keep their figures."""
    return reference_loading.withdraw_table(portal, caller, table, version)
