"""A declarant's estimate, its lines, and which installation each supplier's name stands for."""

from functools import partial

from fastapi import APIRouter, Response

from api.services import import_estimates, import_suppliers, import_uploads
from api.services.errors import NotFound
from api.services.import_estimates import EstimateOptions, LineFilter
from api.services.import_suppliers import MappingInput
from api.web.forms import Form
from api.web.queries import address, every, query_form
from api.web.visit import SignedIn, Visit
from domain.imports.lines import name_key
from domain.imports.views import DISCLAIMER, MissingData

router = APIRouter(prefix="/imports")


@router.get("")
def estimate_page(visit: SignedIn) -> Response:
    years, estimate = _years(visit), None
    form = visit.form = _filters(visit, years)
    with form.catching():
        options = form.parse(EstimateOptions, price=form.number("price"))
        estimate = import_estimates.get_estimate(visit.portal, visit.caller, options) if years else None
    return visit.render(
        "imports/estimate.html", years=years, estimate=estimate, url=partial(_url, visit), request_url=_request_url
    )


@router.get("/lines")
def lines_page(visit: SignedIn) -> Response:
    years, found = _years(visit), None
    form = visit.form = _filters(visit, years)
    with form.catching():
        wanted = form.parse(LineFilter, price=form.number("price"))
        found = import_estimates.list_lines(visit.portal, visit.caller, wanted, visit.paging)
    return visit.render("imports/lines.html", years=years, found=found, disclaimer=DISCLAIMER, url=partial(_url, visit))


@router.get("/export")
def export(visit: SignedIn) -> Response:
    form = query_form(visit)
    options = form.parse(EstimateOptions, price=form.number("price"))
    as_json = visit.query("format") == "json"
    file = import_estimates.export_estimate(visit.portal, visit.caller, options, "json" if as_json else "xlsx")
    return visit.download(file.name, file.chunks, file.media_type)


def _years(visit: Visit) -> list[int]:
    """Those that the uploads span, the latest first."""
    uploads = every(partial(import_uploads.list_uploads, visit.portal, visit.caller))
    return sorted({year for one in uploads for year in range(one.first_date.year, one.last_date.year + 1)})[::-1]


def _filters(visit: Visit, years: list[int]) -> Form:
    """Every line of the years shown is estimated afresh, so without a choice it is only the latest year."""
    return query_form(visit, year=str(years[0]) if years else "")


def _url(visit: Visit, path: str, **more: object) -> str:
    """Another page with the same year, importer and price. An empty year stands for all."""
    kept: dict[str, object] = {name: visit.form.text(name) for name in EstimateOptions.model_fields} | more
    url = address(path, **kept)
    return url if kept["year"] else f"{url}{'&' if '?' in url else '?'}year="


def _request_url(missing: MissingData) -> str | None:
    if (ready := missing.request) is None:
        return None
    return address(
        "/requests/new",
        supplier_name=ready.supplier_name,
        years=", ".join(map(str, ready.years)),
        cn_codes=", ".join(ready.cn_codes),
        message=ready.message,
        installation=next(iter(missing.installation_ids), None),
    )


@router.get("/suppliers")
def suppliers_page(visit: SignedIn) -> Response:
    found = import_suppliers.list_suppliers(visit.portal, visit.caller, visit.paging)
    installations = {one.id: one for one in import_suppliers.list_installations(visit.portal, visit.caller)}
    return visit.render("imports/suppliers.html", found=found, installations=installations)


@router.get("/suppliers/match")
def match_page(visit: SignedIn) -> Response:
    key = name_key(visit.query("supplier"))
    listed = every(partial(import_suppliers.list_suppliers, visit.portal, visit.caller))
    supplier = next((one for one in listed if name_key(one.supplier) == key), None)
    if supplier is None:
        raise NotFound("None of your lines names this supplier.")
    likely = {*supplier.installation_ids, *supplier.suggested_installation_ids}
    installations = import_suppliers.list_installations(visit.portal, visit.caller)
    installations.sort(key=lambda one: one.id not in likely)
    return visit.render("imports/match.html", supplier=supplier, installations=installations)


@router.post("/suppliers/match")
def match(visit: SignedIn) -> Response:
    with visit.form.catching():
        ids = visit.form.texts("installation_ids")
        wanted = visit.form.parse(MappingInput, supplier=visit.query("supplier"), installation_ids=ids)
        mapping = import_suppliers.map_supplier(visit.portal, visit.caller, wanted)
        return visit.redirect("/imports/suppliers", f"Saved for every line of {mapping.supplier}, past and future.")
    return match_page(visit)


@router.post("/mappings/{mapping_id}/delete")
def forget_match(visit: SignedIn, mapping_id: str) -> Response:
    import_suppliers.delete_mapping(visit.portal, visit.caller, mapping_id)
    return visit.redirect("/imports/suppliers", "The supplier is matched by its name again.")
