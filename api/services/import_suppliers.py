"""The suppliers on a declarant's lines, the installations that they stand for, and the values known of them."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from pydantic import Field
from sqlmodel import Session, col, func, select

from api.services.caller import Caller, Role, Scope
from api.services.errors import Fault, Invalid, NotFound
from api.services.fields import Id, Input, Name, View
from api.services.import_uploads import counting_lines, lock_declarant, own_names
from api.services.own_entry_views import OwnEntryInput
from api.services.paging import Page, PageRequest, cursor_after
from api.services.portal import Portal
from api.services.summary_access import Grant, covers, current_of_each, disclosed, merged, recipients_of
from api.services.summary_views import Outline
from api.store.disclosures import DisclosureRow
from api.store.imports import ImportLineRow, OwnEntryRow, SupplierMappingRow
from api.store.reports import ReportVersion, VersionContent
from api.store.summaries import SummaryRow
from domain.imports.lines import name_key
from domain.imports.suppliers import GoodValues, Suppliers, SupplierValues
from domain.numbers import ZERO
from domain.result import GoodResult

_THOUSAND = Decimal(1000)


class MappingInput(Input):
    supplier: Name
    """As your lines name it. Case, accents, spaces and punctuation do not matter."""
    installation_ids: list[Id] = Field(max_length=100)
    """With several, a line's origin and CN code must tell them apart. With none, no summary is used for it."""


class SupplierMapping(View):
    id: str
    supplier: str
    installation_ids: list[str]


class DisclosedInstallation(View):
    """An installation of which you can read a summary."""

    id: str
    name: str
    operator_name: str | None
    operator_approved: bool
    """Whether an admin has checked the operator's name. If not, its values are used only once you map to it."""
    country: str
    years: list[int]
    cn_codes: list[str]


class ImportSupplier(View):
    supplier: str
    line_count: int
    mapping_id: str | None
    """Null where the installations were found by their name or their operator's."""
    installation_ids: list[str]
    suggested_installation_ids: list[str]
    """Those with a similar name. None is used until you map it."""


@dataclass(frozen=True)
class KnownValues:
    """What is disclosed to the declarant itself, and, by `name_key`, to each importer that it represents as well."""

    own: list[SupplierValues]
    represented: dict[str, list[SupplierValues]]
    entries: list[SupplierValues]
    mappings: dict[str, list[str]]
    grants: dict[SupplierValues, Grant]

    @property
    def summaries(self) -> list[SupplierValues]:
        return list(dict.fromkeys([*self.own, *(one for values in self.represented.values() for one in values)]))

    def suppliers(self, summaries: Iterable[SupplierValues]) -> Suppliers:
        return Suppliers([*summaries, *self.entries], self.mappings)


def known_values(portal: Portal, session: Session, caller: Caller) -> KnownValues:
    """Read afresh for every estimate, so that a revoked disclosure stops counting at once."""
    caller.require(Role.DECLARANT, Scope.SUMMARIES_READ)
    eori = caller.eori or ""
    query = disclosed(portal.now()).where(col(DisclosureRow.recipient).in_(recipients_of(session, eori, "")))
    rows: dict[str, list[Any]] = defaultdict(list)
    for row in session.connection().execute(query):
        rows[row.recipient].append(row)
    own_rows, read = rows.pop(eori, []), {}

    def values(disclosures: list[Any]) -> list[SupplierValues]:
        grants = current_of_each(merged(disclosures, eori)).values()
        # Values with an unsatisfactory opinion will not be verified as they stand.
        usable = [grant for grant in grants if grant.status in ("verified", "submitted")]
        read.update({grant: _values_of(session, grant) for grant in usable if grant not in read})
        return [read[grant] for grant in usable]

    declarant = own_names(session, caller)[0]
    entries = session.exec(select(OwnEntryRow).where(OwnEntryRow.organisation_id == caller.organisation_id))
    return KnownValues(
        entries=[OwnEntryInput.model_validate(row.entry).as_values(row.id, declarant) for row in entries.all()],
        own=values(own_rows),
        represented={name_key(importer): values(own_rows + theirs) for importer, theirs in rows.items()},
        mappings={name_key(row.supplier): row.installation_ids for row in _mappings(session, caller)},
        grants={one: grant for grant, one in read.items()},
    )


def list_installations(portal: Portal, caller: Caller) -> list[DisclosedInstallation]:
    """Those to which a supplier can be mapped, by name."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_READ)
    with portal.db.read() as session:
        return _installations(known_values(portal, session, caller))


def list_suppliers(portal: Portal, caller: Caller, page: PageRequest) -> Page[ImportSupplier]:
    """Those on your lines, the most frequent first, and then those that are only mapped."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_READ)
    query = select(ImportLineRow.supplier, func.count()).where(*counting_lines(caller))
    with portal.db.read() as session:
        known = known_values(portal, session, caller)
        mappings = {name_key(row.supplier): row for row in _mappings(session, caller)}
        spellings = session.exec(query.group_by(col(ImportLineRow.supplier))).all()
    names, counts = {key: row.supplier for key, row in mappings.items()}, Counter[str]()
    for name, count in sorted((name, count) for name, count in spellings if name):
        names.setdefault(name_key(name), name)
        counts[name_key(name)] += count
    keys = sorted(names, key=lambda key: (-counts[key], key))
    span, suppliers, installations = page.span(), known.suppliers(known.summaries), _installations(known)
    items = [
        ImportSupplier(
            supplier=names[key],
            line_count=counts[key],
            mapping_id=mappings[key].id if key in mappings else None,
            installation_ids=list(found := suppliers.installations_of(names[key])),
            suggested_installation_ids=[] if found else _similar(key, installations),
        )
        for key in keys[span]
    ]
    return Page[ImportSupplier](items=items, next_cursor=cursor_after(span, len(keys)))


def map_supplier(portal: Portal, caller: Caller, mapping: MappingInput) -> SupplierMapping:
    """For all lines with this supplier, past and future. It replaces the supplier's earlier mapping."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE)
    key = hashlib.sha256(name_key(mapping.supplier).encode()).hexdigest()
    with portal.db.write() as session:
        lock_declarant(session, caller)
        visible = {one.installation_id for one in known_values(portal, session, caller).summaries}
        message = "No summary of such an installation is disclosed to you."
        unknown = [n for n, installation in enumerate(mapping.installation_ids) if installation not in visible]
        if unknown:
            raise Invalid(faults=[Fault(f"installation_ids[{n}]", "not_found", message) for n in unknown])
        row = next((row for row in _mappings(session, caller) if row.supplier_key == key), None)
        fields: dict[str, Any] = {
            "supplier": mapping.supplier,
            "installation_ids": sorted(set(mapping.installation_ids)),
        }
        row = row or SupplierMappingRow(organisation_id=caller.organisation_id, supplier_key=key, **fields)
        row.sqlmodel_update(fields)
        session.add(row)
        return SupplierMapping.model_validate(row)


def delete_mapping(portal: Portal, caller: Caller, mapping_id: str) -> None:
    """The supplier is then matched by its name again."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE, hide=True)
    with portal.db.write() as session:
        lock_declarant(session, caller)
        row = session.get(SupplierMappingRow, mapping_id)
        if row is None or row.organisation_id != caller.organisation_id:
            raise NotFound
        session.delete(row)


def _mappings(session: Session, caller: Caller) -> list[SupplierMappingRow]:
    query = select(SupplierMappingRow).where(SupplierMappingRow.organisation_id == caller.organisation_id)
    return list(session.exec(query))


def _values_of(session: Session, grant: Grant) -> SupplierValues:
    summary = session.get_one(SummaryRow, (grant.report_id, grant.version))
    opinion = session.get_one(ReportVersion, (grant.report_id, grant.version)).verification or {}
    outline = Outline.model_validate_json(summary.outline)
    goods = (_good_values(good) for good in outline.goods if covers(grant.goods, good.id, good.cn_code or ""))
    return SupplierValues(
        id=grant.report_id,
        name=outline.installation.name or grant.installation_id,
        country=summary.country,
        year=grant.year,
        verified=grant.status == "verified",
        goods=tuple(good for good in goods if good),
        installation_id=grant.installation_id,
        operator_name=outline.operator.name,
        version=grant.version,
        recorded_by_operator=bool(opinion.get("recorded_by_operator")),
        operator_approved=summary.operator_approved,
        eligible_mwh=_eligible(session, grant) if grant.addendum_eoris else {},
    )


def _good_values(good: GoodResult) -> GoodValues | None:
    per_unit, scale = (good.per_tonne, 1) if good.per_tonne else (good.per_functional_unit, _THOUSAND)
    if per_unit.total is None or good.cn_code is None:
        return None
    content = good.nitrogen_content / _THOUSAND if good.nitrogen_content else good.clinker_content
    return GoodValues(good.id, good.cn_code, per_unit.total * scale, good.sefa, content)


def _eligible(session: Session, grant: Grant) -> dict[str, Decimal]:
    version = (VersionContent.report_id == grant.report_id, VersionContent.number == grant.version)
    addenda = json.loads(session.exec(select(VersionContent.result).where(*version)).one())["addenda"]
    return {
        name_key(addendum["declarant_eori"]): Decimal(addendum["eligible_mwh"] or ZERO)
        for addendum in addenda
        if addendum["declarant_eori"] in grant.addendum_eoris
    }


def _installations(known: KnownValues) -> list[DisclosedInstallation]:
    grouped = defaultdict(list)
    for one in sorted(known.summaries, key=lambda one: one.year):
        grouped[one.installation_id or ""].append(one)
    installations = (
        DisclosedInstallation(
            id=installation_id,
            name=summaries[-1].name,
            operator_name=summaries[-1].operator_name,
            operator_approved=summaries[-1].operator_approved,
            country=summaries[-1].country,
            years=sorted({one.year for one in summaries}),
            cn_codes=sorted({good.cn_code for one in summaries for good in one.goods}),
        )
        for installation_id, summaries in grouped.items()
    )
    return sorted(installations, key=lambda installation: (name_key(installation.name), installation.id))


def _similar(key: str, installations: list[DisclosedInstallation]) -> list[str]:
    names = [(name_key(name), one.id) for one in installations for name in (one.name, one.operator_name) if name]
    near = get_close_matches(key, {name for name, _ in names}, n=5, cutoff=0.8)
    found = (one for name, one in names if name in near or (len(key) > 3 and (key in name or name in key)))
    return list(dict.fromkeys(found))[:5]
