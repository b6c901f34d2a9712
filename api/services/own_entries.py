"""A declarant's own record of values that its suppliers sent by other means."""

import hashlib
from collections.abc import Iterator
from typing import Any

from sqlmodel import Session, select

from api.services.caller import Caller, Role, Scope
from api.services.errors import Conflict, Fault, Invalid, NotFound
from api.services.import_uploads import lock_declarant
from api.services.own_entry_views import PER_MWH, OwnEntry, OwnEntryInput
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.reference import current_reference
from api.store.imports import OwnEntryRow
from domain.imports.lines import name_key
from domain.numbers import shown
from domain.reference import Good, LookupFailed, Reference

# No good comes near this many tCO2e per tonne or MWh; a figure above it is in another unit.
_HIGHEST_EMISSIONS = 100
_FAR_FROM_DEFAULT = 20


def create_own_entry(portal: Portal, caller: Caller, entry: OwnEntryInput) -> OwnEntry:
    caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE)
    return _save(portal, caller, entry, None)


def update_own_entry(portal: Portal, caller: Caller, entry_id: str, entry: OwnEntryInput) -> OwnEntry:
    caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE, hide=True)
    return _save(portal, caller, entry, entry_id)


def get_own_entry(portal: Portal, caller: Caller, entry_id: str) -> OwnEntry:
    caller.require(Role.DECLARANT, Scope.IMPORTS_READ, hide=True)
    with portal.db.read() as session:
        row = _own_row(session, caller, entry_id)
    return view_of(row, current_reference(portal))


def list_own_entries(portal: Portal, caller: Caller, page: PageRequest) -> Page[OwnEntry]:
    """Newest first."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_READ)
    query = select(OwnEntryRow).where(OwnEntryRow.organisation_id == caller.organisation_id)
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, OwnEntryRow.id, descending=True)
    reference = current_reference(portal)
    return Page[OwnEntry](items=[view_of(row, reference) for row in rows], next_cursor=cursor)


def delete_own_entry(portal: Portal, caller: Caller, entry_id: str) -> None:
    caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE, hide=True)
    with portal.db.write() as session:
        lock_declarant(session, caller)
        session.delete(_own_row(session, caller, entry_id))


def _save(portal: Portal, caller: Caller, entry: OwnEntryInput, entry_id: str | None) -> OwnEntry:
    reference = current_reference(portal)
    with portal.db.write() as session:
        lock_declarant(session, caller)
        row = _own_row(session, caller, entry_id) if entry_id else None
        if faults := list(entry_faults(entry, reference)):
            raise Invalid(faults=faults)
        if (twin := row_with_subject(session, caller, entry)) and twin.id != entry_id:
            raise Conflict(
                f"You have an entry for this supplier, year and good ({twin.id}). Change that one.", "exists"
            )
        return view_of(write_entry(portal, session, caller, row, entry, "typed"), reference)


def write_entry(
    portal: Portal, session: Session, caller: Caller, row: OwnEntryRow | None, entry: OwnEntryInput, source: str
) -> OwnEntryRow:
    fields: dict[str, Any] = {"subject": subject_of(entry), "source": source, "entry": entry.model_dump(mode="json")}
    row = row or OwnEntryRow(organisation_id=caller.organisation_id, updated_at=portal.now(), **fields)
    row.sqlmodel_update({**fields, "updated_at": portal.now()})
    session.add(row)
    return row


def _own_row(session: Session, caller: Caller, entry_id: str) -> OwnEntryRow:
    row = session.get(OwnEntryRow, entry_id)
    if row is None or row.organisation_id != caller.organisation_id:
        raise NotFound
    return row


def row_with_subject(session: Session, caller: Caller, entry: OwnEntryInput) -> OwnEntryRow | None:
    query = select(OwnEntryRow).where(OwnEntryRow.organisation_id == caller.organisation_id)
    return session.exec(query.where(OwnEntryRow.subject == subject_of(entry))).first()


def subject_of(entry: OwnEntryInput) -> str:
    content = str(entry.composition.number.normalize()) if entry.composition else None
    facts = name_key(entry.supplier), entry.country, entry.year, entry.cn_code, content
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def entry_faults(entry: OwnEntryInput, reference: Reference) -> Iterator[Fault]:
    try:
        good = reference.good(entry.cn_code)
    except LookupFailed as error:
        yield Fault("cn_code", error.code, str(error))
        return
    electricity = good.sector == "electricity"
    needed, unwanted = fields_for(good, verified=entry.verification is not None)
    for name in needed:
        if getattr(entry, name) is None:
            yield Fault(name, "missing", needed[name])
    for name in unwanted:
        if getattr(entry, name) is not None:
            yield Fault(name, "not_applicable", f"This does not apply to {good.category_name.lower()}. Leave it out.")
    if (entry.direct.dimension in PER_MWH.dimensions) != electricity:
        yield Fault("direct", "invalid_value", f"Give it in {'tCO2e/MWh' if electricity else 'tCO2e/t'}.")
    for name, figure in (("direct", entry.emissions), ("sefa", entry.sefa.to("tCO2e/t") if entry.sefa else 0)):
        if figure > _HIGHEST_EMISSIONS:
            yield Fault(name, "out_of_range", "This is far above any good's value. Is it in kg rather than tonnes?")
    if entry.composition and not entry.composition.number:
        yield Fault("composition", "out_of_range", "The content must be above 0 %.")


def fields_for(good: Good, verified: bool) -> tuple[dict[str, str], list[str]]:
    """The fields that an entry needs, each with its reason, and those that have no meaning for it."""
    if good.sector == "electricity":
        needed = {"eligible_quantity": "An actual factor holds only for the quantity in your addendum."}
        return needed, ["indirect", "sefa", "composition"]
    needed = {} if good.in_annex_ii else {"indirect": "The indirect emissions of this good count too."}
    if verified:
        needed["sefa"] = "With actual emissions, free allocation is actual too. It is in the verification report."
    unwanted = ["eligible_quantity", "importer"]
    unwanted += ["indirect"] if good.in_annex_ii and good.sector != "iron_steel" else []
    unwanted += ["composition"] if good.functional_unit == "t" or good.category == "cement_clinker" else []
    return needed, unwanted


def view_of(row: OwnEntryRow, reference: Reference) -> OwnEntry:
    warnings = list(_warnings(OwnEntryInput.model_validate(row.entry), reference))
    return OwnEntry(**row.entry, id=row.id, source=row.source, updated_at=row.updated_at, warnings=warnings)


def _warnings(entry: OwnEntryInput, reference: Reference) -> Iterator[str]:
    try:
        good = reference.good(entry.cn_code)
        default = reference.default_value(good, entry.country, entry.year).table_total
    except LookupFailed:
        return
    if not default / _FAR_FROM_DEFAULT <= entry.emissions <= default * _FAR_FROM_DEFAULT:
        yield (
            f"{shown(entry.emissions, 5)} tCO2e/t is far from the default value of {default}. Check the unit. "
            "If the figure is not known, delete this entry: the default value then applies."
        )
    if good.in_annex_ii and entry.indirect and entry.indirect.number:
        yield "For iron and steel, only indirect emissions that come from sintered ore count. Leave out any others."
