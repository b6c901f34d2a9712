"""The legal tables of this portal, and looking things up in them."""

from collections.abc import Iterable
from datetime import date

from sqlmodel import Session, col, func, select

from api.services.caller import Caller, Scope
from api.services.errors import Invalid, NotFound
from api.services.fields import View
from api.services.paging import Page, PageRequest, cursor_after
from api.services.portal import Portal
from api.store.reference import ReferenceEdition
from domain.numbers import Fixed
from domain.reference import LookupFailed, Reference, packaged
from domain.reference.boundaries import boundaries
from domain.reference.countries import country_names, is_eu, is_exempt, parse_country
from domain.reference.layouts import LAYOUTS
from domain.reference.profile import CbamGood, GoodProfile, profile_of
from domain.reference.tables import FIRST_YEAR, LAST_YEAR, Edition


class TableVersion(View):
    version: str
    source: str
    valid_from: int
    valid_to: int | None
    amends: bool
    """It changes only some rows of the versions before it."""
    packaged: bool
    row_count: int
    predates_package: bool = False
    """An upgrade has brought another packaged version since it was loaded. It still lies on top until withdrawn."""


class ReferenceTable(View):
    name: str
    title: str
    columns: list[str]
    dated: bool
    """Whether a version can be limited to some years."""
    versions: list[TableVersion]
    """Those in force in some year, oldest first. None means that the table is not installed."""


class CountryEntry(View):
    code: str
    name: str
    eu: bool
    exempt: bool


class StandardMaterial(View):
    key: str
    name: str
    kind: str
    tco2_per_tj: Fixed | None
    gj_per_t: Fixed | None
    tco2_per_t: Fixed | None
    tc_per_t: Fixed | None
    tco2_per_nm3: Fixed | None
    source: str


class PublishedPrice(View):
    period: str
    published: date
    eur: Fixed


class ExcludedActivity(View):
    key: str
    label: str
    basis: str


class ProductionRoute(View):
    key: str
    name: str
    point: str
    gases: list[str]
    included: list[str]


class SectorParameter(View):
    key: str
    label: str
    kind: str
    unit: str | None
    on_good: bool
    """It is a field of the good itself, not an entry of its `parameters`."""
    when: str | None


class SystemBoundary(View):
    category: str
    point: str
    """Of Annex I to Implementing Regulation (EU) 2025/2547."""
    gases: list[str]
    included: list[str]
    excluded: list[ExcludedActivity]
    precursors: list[str]
    """The usual ones. Any CBAM good that goes into the process is a precursor."""
    routes: list[ProductionRoute]
    parameters: list[SectorParameter]
    note: str | None


def current_reference(portal: Portal) -> Reference:
    """The packaged tables with every version that has been loaded, by whichever server."""
    return loaded_reference(portal)[1]


def loaded_reference(portal: Portal) -> tuple[int, Reference]:
    """The number of versions ever loaded, and the tables with those that are not withdrawn."""
    known, reference = portal.cache.get(__name__, ((0, 0), packaged()))
    with portal.db.read() as session:
        counts = select(func.count(), func.count(col(ReferenceEdition.withdrawn_at))).select_from(ReferenceEdition)
        state = tuple(session.exec(counts).one())
        if state != known:
            reference = tables_with(standing_editions(session, state[0]))
            portal.cache[__name__] = state, reference
    return state[0], reference


def standing_editions(session: Session, last: int | None = None) -> list[ReferenceEdition]:
    """The loaded versions that are not withdrawn, in the order of loading."""
    query = select(ReferenceEdition).where(col(ReferenceEdition.withdrawn_at).is_(None))
    if last is not None:
        query = query.where(ReferenceEdition.number <= last)
    return list(session.exec(query.order_by(col(ReferenceEdition.number))))


def tables_with(rows: Iterable[ReferenceEdition]) -> Reference:
    reference = packaged()
    for row in rows:
        reference = reference.with_edition(edition_of(row))
    return reference


def edition_of(row: ReferenceEdition) -> Edition:
    return Edition(row.name, row.version, row.source, row.valid_from, row.valid_to, row.amends, row.content)


def list_tables(portal: Portal, caller: Caller) -> list[ReferenceTable]:
    reference, shipped = _readable(portal, caller), packaged().versions
    with portal.db.read() as session:
        loaded = session.exec(
            select(ReferenceEdition.name, ReferenceEdition.version, ReferenceEdition.packaged_version)
        )
        older = {(name, version) for name, version, beneath in loaded if shipped.get(name, beneath) != beneath}
    return [
        ReferenceTable(
            name=name,
            title=layout.title,
            columns=list(layout.columns),
            dated=layout.dated,
            versions=[version_of(one, (name, one.version) in older) for one in reference.editions_of(name)],
        )
        for name, layout in LAYOUTS.items()
    ]


def version_of(edition: Edition, predates_package: bool = False) -> TableVersion:
    shipped = edition.file is not None
    outdated = predates_package and not shipped
    return TableVersion(**vars(edition), packaged=shipped, row_count=len(edition.rows), predates_package=outdated)


def search_goods(portal: Portal, caller: Caller, text: str, page: PageRequest) -> Page[CbamGood]:
    """Goods by the beginning of their code or by words, the best match first; all of them for an empty text."""
    goods = _readable(portal, caller).search(text)
    span = page.span()
    items = [CbamGood.model_validate(good) for good in goods[span]]
    return Page[CbamGood](items=items, next_cursor=cursor_after(span, len(goods)))


def get_good(
    portal: Portal, caller: Caller, cn_code: str, country: str | None = None, year: int | None = None
) -> GoodProfile:
    """A good's category, default values and benchmarks. The year is the present one unless another is named."""
    reference = _readable(portal, caller)
    year = max(portal.today().year, FIRST_YEAR) if year is None else year
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise Invalid.at("year", "invalid_value", f"Give a year from {FIRST_YEAR} to {LAST_YEAR}.")
    try:
        origin = parse_country(country) if country else None
    except ValueError as error:
        raise Invalid.at("country", "invalid_value", str(error)) from None
    try:
        return profile_of(reference, cn_code, origin, year)
    except LookupFailed as error:
        if error.code == "not_cbam_good":
            raise NotFound(str(error), error.code) from None
        raise Invalid.at("cn_code", error.code, str(error)) from None


def list_materials(portal: Portal, caller: Caller) -> list[StandardMaterial]:
    return [StandardMaterial.model_validate(material) for material in _readable(portal, caller).materials()]


def list_prices(portal: Portal, caller: Caller) -> list[PublishedPrice]:
    return [PublishedPrice.model_validate(price) for price in _readable(portal, caller).certificate_prices()]


def list_countries(caller: Caller) -> list[CountryEntry]:
    caller.require(None, Scope.REFERENCE_READ)
    names = country_names().items()
    return [CountryEntry(code=code, name=name, eu=is_eu(code), exempt=is_exempt(code)) for code, name in names]


def list_boundaries(caller: Caller) -> list[SystemBoundary]:
    caller.require(None, Scope.REFERENCE_READ)
    return [SystemBoundary.model_validate(boundary) for boundary in boundaries()]


def _readable(portal: Portal, caller: Caller) -> Reference:
    caller.require(None, Scope.REFERENCE_READ)
    return current_reference(portal)
