"""Looking up a CN code and the standard factors, and the admin's loading of a table's new version."""

from functools import partial

from fastapi import APIRouter, Response

from api.services import reference, reference_loading
from api.services.errors import Invalid, NotFound
from api.services.fields import Input, Name
from api.services.reference import ReferenceTable
from api.services.reference_loading import LoadedTable, NewTable
from api.services.summary_search import Year
from api.web.queries import address, from_query, query_form
from api.web.visit import SignedIn, Visit
from domain.reference.tables import FIRST_YEAR

router = APIRouter(prefix="/reference")


class _LookUp(Input):
    search: Name | None = None
    country: Name | None = None
    year: Year | None = None


@router.get("")
def search_page(visit: SignedIn) -> Response:
    visit.form, found = query_form(visit), None
    good_url = partial(_good_url, visit)
    with visit.form.catching():
        text = visit.form.parse(_LookUp).search
        found = reference.search_goods(visit.portal, visit.caller, text, visit.paging) if text else None
        if found and len(found.items) == 1 and not visit.paging.cursor:
            return visit.redirect(good_url(found.items[0].cn_code))
    return visit.render("reference/search.html", found=found, good_url=good_url)


def _good_url(visit: Visit, cn_code: str) -> str:
    return address(f"/reference/goods/{cn_code}", country=visit.query("country"), year=visit.query("year"))


@router.get("/goods/{cn_code}")
def good_page(visit: SignedIn, cn_code: str) -> Response:
    visit.form, good, chosen = query_form(visit), reference.get_good(visit.portal, visit.caller, cn_code), False
    with visit.form.catching():
        wanted = visit.form.parse(_LookUp)
        good, chosen = reference.get_good(visit.portal, visit.caller, cn_code, wanted.country, wanted.year), True
    boundary = next((one for one in reference.list_boundaries(visit.caller) if one.category == good.category), None)
    return visit.render("reference/good.html", good=good, chosen=chosen, boundary=boundary)


@router.get("/factors")
def factors_page(visit: SignedIn) -> Response:
    return visit.render("reference/factors.html", materials=reference.list_materials(visit.portal, visit.caller))


@router.get("/prices")
def prices_page(visit: SignedIn) -> Response:
    return visit.render("reference/prices.html", prices=reference.list_prices(visit.portal, visit.caller))


@router.get("/tables")
def tables_page(visit: SignedIn) -> Response:
    return visit.render("reference/tables.html", tables=reference.list_tables(visit.portal, visit.caller))


@router.get("/tables/{name}")
def table_page(visit: SignedIn, name: str) -> Response:
    return _table_page(visit, name)


@router.post("/tables/{name}")
def load(visit: SignedIn, name: str) -> Response:
    form, faults, outcome = visit.form, [], None
    with form.catching("file"):
        content = form.upload("file").file.read()
        new = form.parse(NewTable, dry_run=form.text("action") != "load")
        try:
            outcome = reference_loading.load_table(visit.portal, visit.caller, name, content, new)
        except Invalid as refusal:
            if refusal.code != "invalid_table":
                raise
            faults = [f"{fault.path}: {fault.message}" if fault.path else fault.message for fault in refusal.faults]
            form.error("file", f"{refusal.message} The faults are listed on this page.")
    return _table_page(visit, name, outcome, faults)


@router.get("/tables/{name}/withdraw")
def withdraw_page(visit: SignedIn, name: str, version: str = "") -> Response:
    if not visit.may("admin") or version not in [
        one.version for one in _table(visit, name).versions if not one.packaged
    ]:
        raise NotFound
    consequence = "What lay beneath it applies again, to everyone. Submitted reports keep their figures."
    return visit.confirm(
        f"Withdraw version {version}?", consequence, "Withdraw", f"/reference/tables/{name}", version=version
    )


@router.post("/tables/{name}/withdraw")
def withdraw(visit: SignedIn, name: str) -> Response:
    withdrawn = reference_loading.withdraw_table(visit.portal, visit.caller, name, visit.form.text("version"))
    told = f"The version is withdrawn. Drafts and submitted versions affected: {len(withdrawn.affected)}."
    return visit.redirect(f"/reference/tables/{name}", told)


@router.get("/tables/{name}/export")
def export(visit: SignedIn, name: str) -> Response:
    content = reference_loading.export_table(visit.portal, visit.caller, name, from_query(visit, _LookUp).year)
    return visit.download(f"{name}.csv", content, "text/csv")


def _table_page(
    visit: Visit, name: str, outcome: LoadedTable | None = None, faults: list[str] | None = None
) -> Response:
    table = _table(visit, name)
    return visit.render("reference/table.html", table=table, outcome=outcome, faults=faults, first_year=FIRST_YEAR)


def _table(visit: Visit, name: str) -> ReferenceTable:
    for table in reference.list_tables(visit.portal, visit.caller):
        if table.name == name:
            return table
    raise NotFound
