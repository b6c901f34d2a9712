"""The estimate of a declarant's imports, worked out afresh from its lines, its summaries and the tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Annotated, Literal

from pydantic import AfterValidator, Field
from sqlalchemy import select

from api.formats.estimate_export import write_json, write_xlsx
from api.services.caller import Caller, Role, Scope
from api.services.fetches import note_fetch
from api.services.fields import Id, Input, Name
from api.services.import_listings import Listing, lines_at, remember, state_of
from api.services.import_suppliers import KnownValues, known_values
from api.services.import_uploads import LINE_COLUMNS, StoredLine, counting_lines, own_names
from api.services.paging import Page, PageRequest, cursor_after
from api.services.portal import Portal
from api.services.reference import current_reference
from api.store.imports import ImportLineRow
from domain.imports.estimate import estimate, estimate_with, lines_of, outcomes_of
from domain.imports.estimator import Basis, Estimator, Imports
from domain.imports.lines import ImportLine, name_key
from domain.imports.views import Estimate, LineEstimate, line_view, needs_attention
from domain.numbers import Fixed, exact
from domain.reference import Reference
from domain.reference.tables import FIRST_YEAR

ExportFormat = Literal["xlsx", "json"]
MEDIA_TYPES = {"xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "json": "application/json"}
MOST_SUPPLIERS = 100
_HIGHEST_PRICE = 1000
# About as much as a line takes in a file, for telling heavy work from light.
_BYTES_PER_LINE = 64
_CHUNK = 1024 * 1024


def _plausible(price: Decimal) -> Decimal:
    if not 0 < price <= _HIGHEST_PRICE:
        raise ValueError(f"A certificate's price is above 0 and at most {_HIGHEST_PRICE} EUR.")
    return price


class EstimateOptions(Input):
    year: int | None = Field(None, ge=1900, le=2199)
    """Only the imports of this year."""
    importer: Name | None = None
    """Only those of this importer."""
    price: Annotated[Fixed, AfterValidator(_plausible)] | None = None
    """EUR per certificate, in place of the published prices."""


class LineFilter(EstimateOptions):
    supplier: Name | None = None
    basis: Basis | None = None
    upload_id: Id | None = None
    attention: bool = False
    """Only lines that stay ambiguous, go beyond an addendum or could not be estimated."""

    def admits(self, line: ImportLine, estimator: Estimator) -> bool:
        if self.supplier and name_key(self.supplier) != name_key(line.supplier or ""):
            return False
        if self.upload_id not in (None, line.upload_id):
            return False
        if not (self.basis or self.attention):
            return True
        outcome = estimator.outcome(line)
        return self.basis in (None, outcome.basis) and (not self.attention or needs_attention(outcome))


@dataclass(frozen=True)
class EstimateFile:
    name: str
    media_type: str
    chunks: Iterator[bytes]


@dataclass(frozen=True)
class _Inputs:
    """All that an estimate needs, in a form that passes quickly to another process."""

    lines: list[StoredLine]
    known: KnownValues
    reference: Reference
    declarant: str
    own_keys: frozenset[str]
    price: Decimal | None

    @property
    def size(self) -> int:
        return len(self.lines) * _BYTES_PER_LINE

    def imports(self) -> Imports:
        """It uses up `lines`, so that they are never in memory twice."""
        lines = []
        while self.lines:
            lines.append(self._line(self.lines.pop()))
        importers = {name_key(line.importer) for line in lines}
        known = self.known
        represented = {key: known.suppliers(values) for key, values in known.represented.items() if key in importers}
        return Imports(lines, self.reference, known.suppliers(known.own), self.declarant, self.price, represented)

    def _line(self, stored: StoredLine) -> ImportLine:
        fields = dict(zip((*LINE_COLUMNS, "upload_id"), stored, strict=True))
        for name in ("quantity", "content"):
            fields[name] = None if fields[name] is None else Decimal(fields[name])
        if name_key(fields["importer"]) in self.own_keys:
            fields["importer"] = self.declarant
        return ImportLine(**fields)


def get_estimate(portal: Portal, caller: Caller, options: EstimateOptions) -> Estimate:
    """Totals and thresholds by importer and year, and the suppliers whose missing data costs most."""
    inputs = _inputs(portal, caller, options)
    return portal.run(_estimate, inputs, options, size=inputs.size)


def list_lines(portal: Portal, caller: Caller, wanted: LineFilter, page: PageRequest) -> Page[LineEstimate]:
    """The lines with their figures, in the order of import."""
    span = page.span()
    caller.require(Role.DECLARANT, Scope.IMPORTS_READ)
    reference, listings = current_reference(portal), portal.cache.setdefault(__name__, {})
    with portal.db.read() as session:
        known, names = known_values(portal, session, caller), own_names(session, caller)
        state = state_of(session, caller, known, reference, names, wanted)
        listing = listings.get(state)
        lines = lines_at(session, caller, listing.places(span)) if listing else []
    if listing:
        _note_fetches(portal, caller, known, lines)
        with exact():
            estimator = Estimator(_Inputs(lines, known, reference, *names, wanted.price).imports(), listing.tally)
            items = [line_view(outcome) for outcome in outcomes_of(estimator)]
    else:
        inputs = _inputs(portal, caller, wanted)
        with portal.db.read() as session:
            unchanged = state == state_of(session, caller, inputs.known, inputs.reference, names, wanted)
        listing, items = portal.run(_listed, inputs, wanted, span, size=inputs.size)
        if unchanged and len(listing) > page.limit:
            remember(listings, state, listing)
    return Page[LineEstimate](items=items, next_cursor=cursor_after(span, len(listing)))


def export_estimate(portal: Portal, caller: Caller, options: EstimateOptions, format: ExportFormat) -> EstimateFile:
    """The totals, every supplier with missing data and every line, in one file."""
    inputs = _inputs(portal, caller, options)
    # The file can be far larger than the lines, so it goes through the disk. Closing it deletes it.
    file = NamedTemporaryFile(prefix="cbam-estimate-")  # noqa: SIM115
    try:
        portal.run(_export, inputs, options, format, Path(file.name), size=inputs.size)
    except BaseException:
        file.close()
        raise
    name = f"cbam-estimate-{options.year}" if options.year else "cbam-estimate"
    return EstimateFile(f"{name}.{format}", MEDIA_TYPES[format], _chunks(file))


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        while chunk := file.read(_CHUNK):
            yield chunk


def _inputs(portal: Portal, caller: Caller, options: EstimateOptions) -> _Inputs:
    """All importers' lines are read, because several can draw on the declarant's own addendum."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_READ)
    columns = [getattr(ImportLineRow, name) for name in (*LINE_COLUMNS, "upload_id")]
    query = select(*columns).where(*counting_lines(caller))
    if options.year:
        query = query.where(
            columns[LINE_COLUMNS.index("day")].between(date(options.year, 1, 1), date(options.year, 12, 31))
        )
    reference = current_reference(portal)
    # Dates, codes and names repeat; one copy of each halves the memory.
    shared: dict[object, object] = {}
    with portal.db.read() as session:
        known, (declarant, own_keys) = known_values(portal, session, caller), own_names(session, caller)
        rows = session.connection().execute(query.execution_options(yield_per=5000))
        lines = [tuple(map(shared.setdefault, row, row)) for row in rows]
    _note_fetches(portal, caller, known, lines)
    return _Inputs(lines, known, reference, declarant, own_keys, options.price)


def _note_fetches(portal: Portal, caller: Caller, known: KnownValues, lines: list[StoredLine]) -> None:
    """The operator sees a fetch of each summary that fits a line's supplier and year."""
    supplier, day, made = map(LINE_COLUMNS.index, ("supplier", "day", "production_year"))
    suppliers = known.suppliers(known.summaries)
    sought = {(line[supplier], line[day].year, line[made]) for line in lines if line[supplier]}
    fitting = {
        (installation_id, year)
        for name, imported, produced in sought
        for installation_id in suppliers.installations_of(name)
        for year in (imported, max(produced or imported, FIRST_YEAR))
    }
    for grant in known.grants.values():
        if (grant.installation_id, grant.year) in fitting:
            note_fetch(portal, caller, grant, "estimate")


def _importer(inputs: _Inputs, options: EstimateOptions) -> str | None:
    return inputs.declarant if options.importer and name_key(options.importer) in inputs.own_keys else options.importer


def _estimate(inputs: _Inputs, options: EstimateOptions) -> Estimate:
    return estimate(inputs.imports(), _importer(inputs, options), MOST_SUPPLIERS)


def _listed(inputs: _Inputs, wanted: LineFilter, span: slice) -> tuple[Listing, list[LineEstimate]]:
    """Every line that the filter admits, and the figures of one page of them."""
    with exact():
        estimator = Estimator(inputs.imports())
        lines = lines_of(estimator, _importer(inputs, wanted))
        admitted = [line for line in lines if wanted.admits(line, estimator)]
        page = [line_view(estimator.outcome(line)) for line in admitted[span]]
    return Listing.of(admitted, estimator.tally()), page


def _export(inputs: _Inputs, options: EstimateOptions, format: ExportFormat, path: Path) -> None:
    imports, importer = inputs.imports(), _importer(inputs, options)
    with exact(), path.open("r+b") as file:
        estimator = Estimator(imports)
        lines = map(line_view, outcomes_of(estimator, importer))
        (write_xlsx if format == "xlsx" else write_json)(file, estimate_with(estimator, importer), lines)
