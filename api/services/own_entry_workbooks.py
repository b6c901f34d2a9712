"""A declarant's own entries, read from the communication workbook that a supplier sent."""

from typing import IO, Any

from pydantic import ValidationError

from api.formats.tables import TableLimits
from api.services.calculations import table_limits
from api.services.caller import Caller, Role, Scope
from api.services.errors import Fault, Invalid
from api.services.import_uploads import lock_declarant
from api.services.own_entries import entry_faults, fields_for, row_with_subject, subject_of, view_of, write_entry
from api.services.own_entry_views import OwnEntryInput, WorkbookEntries, WorkbookOptions
from api.services.portal import Portal
from api.services.reference import current_reference
from api.services.workbooks import converted
from domain.numbers import quoted, rounded
from domain.reference import Reference

_FROM_WORKBOOK = "From the supplier's workbook, by the rules of the transitional period. A verified figure may differ."


def read_own_entries(portal: Portal, caller: Caller, file: IO[bytes], options: WorkbookOptions) -> WorkbookEntries:
    """An unverified entry for each good of a communication workbook. It renews earlier workbooks', never typed ones."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE)
    reference = current_reference(portal)
    entries, notes = portal.run(_entries_in, file.read(), options, reference, table_limits(portal.settings))
    rows = []
    with portal.db.write() as session:
        lock_declarant(session, caller)
        for entry in map(OwnEntryInput.model_validate, entries):
            row = row_with_subject(session, caller, entry)
            if row and row.source != "workbook":
                notes.append(f"{entry.cn_code} is left out: you have typed an entry for it, which stays as it is.")
            else:
                rows.append(write_entry(portal, session, caller, row, entry, "workbook"))
    return WorkbookEntries(entries=[view_of(row, reference) for row in rows], notes=notes)


def _entries_in(
    content: bytes, options: WorkbookOptions, reference: Reference, limits: TableLimits
) -> tuple[list[dict[str, Any]], list[str]]:
    conversion = converted(content, options.name, options.year, reference, limits)
    installation = conversion.data.get("installation", {})
    named = {
        "supplier": options.supplier or installation.get("name"),
        "country": options.country or installation.get("country"),
    }
    if unnamed := [name for name, value in named.items() if not value]:
        raise Invalid(faults=[Fault(name, "missing", f"The workbook names no {name}. Give it.") for name in unnamed])
    figures = {good: process for process in conversion.record.processes for good in process.goods}
    entries: dict[str, OwnEntryInput] = {}
    notes = []
    for good in (good for process in conversion.data["processes"] for good in process.get("goods", ())):
        try:
            entry = _entry_of(good, figures[good["id"]].model_dump(), {**named, "year": options.year}, reference)
        except ValueError as error:
            problem = Invalid.of(error).faults[0].message if isinstance(error, ValidationError) else error
            notes.append(f"{quoted(good.get('name', good['id']))} is left out. {problem}")
            continue
        other = entries.setdefault(subject_of(entry), entry)
        if other.emissions != entry.emissions:
            notes.append(f"The workbook has several values for {entry.cn_code}. The highest was taken.")
            entries[subject_of(entry)] = max(other, entry, key=lambda one: one.emissions)
    return [entry.model_dump(mode="json") for entry in entries.values()], list(dict.fromkeys(notes))


def _entry_of(
    good: dict[str, Any], figures: dict[str, Any], named: dict[str, Any], reference: Reference
) -> OwnEntryInput:
    """The workbook counts all electricity as indirect emissions, which the goods of Annex II no longer do."""
    if "cn_code" not in good:
        raise ValueError("The workbook gives no CN code for it.")
    cbam_good = reference.good(good["cn_code"])
    if cbam_good.sector == "electricity":
        raise ValueError("Electricity needs the quantity in your addendum, so type its entry.")
    parts = ["direct"] if cbam_good.in_annex_ii else ["direct", "indirect"]
    if any(figures[part] is None for part in parts):
        raise ValueError("A cell that its emissions depend on is empty or cannot be read.")
    fields: dict[str, str | None] = {part: f"{rounded(figures[part], 5)} tCO2e/t" for part in parts}
    if "composition" not in fields_for(cbam_good, verified=False)[1]:
        fields["composition"] = good.get("clinker_content") or good.get("nitrogen_content")
    entry = OwnEntryInput.model_validate({**named, **fields, "cn_code": good["cn_code"], "note": _FROM_WORKBOOK})
    if fault := next(entry_faults(entry, reference), None):
        raise ValueError(fault.message)
    return entry
