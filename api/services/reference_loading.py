"""Loading and withdrawing versions of a legal table. No report is changed by it; those that it affects are named."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic import Field
from sqlmodel import Session, col, select, update

from api.formats.reference_tables import read_table
from api.formats.tables import TableError
from api.services.caller import Caller, Role, Scope
from api.services.errors import Conflict, Fault, Invalid, NotFound, TooLarge
from api.services.events import EventType, record
from api.services.fields import Input, Line, View
from api.services.portal import Portal
from api.services.reference import (
    TableVersion,
    current_reference,
    edition_of,
    loaded_reference,
    standing_editions,
    tables_with,
    version_of,
)
from api.store.database import upsert
from api.store.reference import ReferenceEdition
from api.store.reports import ReportDraft, ReportRow, ReportVersion, VersionContent
from domain.reference import InvalidTable, MissingTable, Reference, packaged
from domain.reference.layouts import LAYOUTS
from domain.reference.tables import FIRST_YEAR, LAST_YEAR, Edition, as_csv

_REPORTS_AT_A_TIME = 200


class NewTable(Input):
    version: Line = Field(examples=["2027-01"])
    """A name for this version, which results will cite."""
    source: Line = Field(examples=["Implementing Regulation (EU) 2025/2621 Annex I"])
    """The act or publication that the figures come from."""
    valid_from: int = Field(FIRST_YEAR, ge=FIRST_YEAR, le=LAST_YEAR)
    """The first year to which it applies. Earlier years keep their version."""
    valid_to: int | None = Field(None, ge=FIRST_YEAR, le=LAST_YEAR)
    amends: bool = False
    """The file holds only the rows that change or are added, such as alternative default values (Art. 12)."""
    dry_run: bool = False
    """Check the file and name the reports that it would affect, without loading it."""


class AffectedReport(View):
    report_id: str
    organisation_id: str
    year: int
    version: int
    status: str
    """A draft takes the new figures at once. A frozen version keeps its own."""


class LoadedTable(TableVersion):
    name: str
    loaded: bool
    """False after a dry run."""
    affected: list[AffectedReport]


class WithdrawnTable(TableVersion):
    name: str
    affected: list[AffectedReport]


def load_table(portal: Portal, caller: Caller, name: str, content: bytes, new: NewTable) -> LoadedTable:
    caller.require(Role.ADMIN, Scope.ADMIN, hide=True)
    return load_table_as_host(portal, name, content, new, by=caller)


def load_table_as_host(
    portal: Portal, name: str, content: bytes, new: NewTable, by: Caller | None = None
) -> LoadedTable:
    """For the command line, where whoever can open the database is trusted."""
    _must_exist(name)
    count, before = loaded_reference(portal)
    edition = portal.run(_checked_edition, before, name, content, new)
    _must_be_new(portal, edition)
    affected = list(_affected(portal, before.with_edition(edition), name))
    if not new.dry_run:
        _store(portal, count + 1, edition, affected, by)
    return LoadedTable(**version_of(edition).model_dump(), name=name, loaded=not new.dry_run, affected=affected)


def withdraw_table(portal: Portal, caller: Caller, name: str, version: str) -> WithdrawnTable:
    caller.require(Role.ADMIN, Scope.ADMIN, hide=True)
    return withdraw_table_as_host(portal, name, version, by=caller)


def withdraw_table_as_host(portal: Portal, name: str, version: str, by: Caller | None = None) -> WithdrawnTable:
    """What lay beneath the version applies again. Frozen reports keep the rows that they used."""
    _must_exist(name)
    with portal.db.read() as session:
        standing = standing_editions(session)
    row = next((row for row in standing if (row.name, row.version) == (name, version)), None)
    if row is None:
        loaded = ", ".join(row.version for row in standing if row.name == name) or "none"
        raise NotFound(f"Only a loaded version can be withdrawn. Those of {name}: {loaded}.")
    edition = edition_of(row)
    affected = list(_affected(portal, tables_with(other for other in standing if other is not row), name))
    change = update(ReferenceEdition).values(withdrawn_at=portal.now())
    this = change.where(col(ReferenceEdition.number) == row.number, col(ReferenceEdition.withdrawn_at).is_(None))
    with portal.db.write() as session:
        if not session.connection().execute(this).rowcount:
            raise Conflict("This version was withdrawn at the same time.")
        _tell(portal, session, EventType.REFERENCE_WITHDRAWN, edition, affected, by)
    return WithdrawnTable(**version_of(edition).model_dump(), name=name, affected=affected)


def export_table(portal: Portal, caller: Caller, name: str, year: int | None = None) -> bytes:
    """The rows in force as CSV, to be edited and loaded again."""
    caller.require(Role.ADMIN, Scope.ADMIN, hide=True)
    _must_exist(name)
    try:
        return as_csv(name, current_reference(portal).all_rows(name, year)).encode()
    except MissingTable as error:
        raise NotFound(str(error), error.code) from None


def _must_exist(name: str) -> None:
    if name not in LAYOUTS:
        raise NotFound(f"There is no such table. The tables are: {', '.join(LAYOUTS)}.")


def _checked_edition(reference: Reference, name: str, content: bytes, new: NewTable) -> Edition:
    try:
        file = read_table(name, content, "The file")
    except TableError as error:
        raise (TooLarge if error.code == "too_large" else Invalid)(str(error), error.code) from None
    try:
        options = new.model_dump(exclude={"version", "dry_run"})
        return reference.with_table(name, new.version, file.rows, **options).editions[-1]
    except InvalidTable as error:
        faults = []
        for fault in error.faults:
            place = (fault.row and f"row {file.numbers[fault.row - 1]}", fault.column)
            faults.append(Fault(", ".join(part for part in place if part), "invalid_table", fault.message))
        raise Invalid("The table was not loaded.", "invalid_table", faults=faults) from None


def _must_be_new(portal: Portal, edition: Edition) -> None:
    """Frozen reports cite versions by name, so a name is not free again once its version has been replaced."""
    query = select(ReferenceEdition.version).where(ReferenceEdition.name == edition.table)
    with portal.db.read() as session:
        taken = {*session.exec(query), packaged().versions.get(edition.table)}
    if edition.version in taken:
        message = f"The table has had a version {edition.version}. Give the new one another name."
        raise Invalid.at("version", "invalid_table", message)


def _affected(portal: Portal, reference: Reference, name: str) -> Iterator[AffectedReport]:
    with portal.db.read() as session:
        ids = list(session.exec(select(ReportRow.id).order_by(ReportRow.id)))
    for start in range(0, len(ids), _REPORTS_AT_A_TIME):
        for report, version, status, rows in _recorded_rows(portal, ids[start : start + _REPORTS_AT_A_TIME]):
            if name in reference.changed_since(json.loads(rows)):
                place = {"report_id": report.id, "organisation_id": report.organisation_id, "year": report.year}
                yield AffectedReport(**place, version=version, status=status)


def _recorded_rows(portal: Portal, ids: list[str]) -> list[tuple[ReportRow, int, str, bytes]]:
    """The rows used by these reports' drafts, and by those of their versions that someone may still rely on."""
    drafts = select(ReportRow, ReportDraft.reference_rows).join(ReportDraft).where(col(ReportRow.id).in_(ids))
    frozen = (
        select(ReportRow, ReportVersion.number, ReportVersion.status, VersionContent.reference_rows)
        .join(ReportVersion, col(ReportVersion.report_id) == ReportRow.id)
        .join(VersionContent)
        .where(col(ReportRow.id).in_(ids), col(ReportVersion.status).in_(["submitted", "verified"]))
    )
    with portal.db.read() as session:
        found = [(report, report.last_frozen + 1, "draft", rows) for report, rows in session.exec(drafts)]
        found += [(report, number, status, rows) for report, number, status, rows in session.exec(frozen)]
    return sorted(found, key=lambda entry: (entry[0].id, entry[1]))


def _store(portal: Portal, number: int, edition: Edition, affected: list[AffectedReport], by: Caller | None) -> None:
    described = {key: getattr(edition, key) for key in ("version", "source", "valid_from", "valid_to", "amends")}
    described["packaged_version"] = packaged().versions.get(edition.table)
    with portal.db.write() as session:
        insert = upsert(session, ReferenceEdition).values(
            number=number, name=edition.table, content=edition.text, loaded_at=portal.now(), **described
        )
        if not session.connection().scalar(insert.on_conflict_do_nothing().returning(col(ReferenceEdition.number))):
            raise Conflict("Another table was loaded at the same time. Load this one again.")
        _tell(portal, session, EventType.REFERENCE_LOADED, edition, affected, by)


def _tell(
    portal: Portal,
    session: Session,
    event: EventType,
    edition: Edition,
    affected: list[AffectedReport],
    by: Caller | None,
) -> None:
    told: dict[str, Any] = {"table": edition.table, "table_version": edition.version}
    record(portal, session, event, by=by, to=[by.organisation_id] if by else [], data=told)
    for report in affected:
        data = told | {"version": report.version, "status": report.status}
        kind, to = EventType.REPORT_TABLES_CHANGED, [report.organisation_id]
        record(portal, session, kind, by=None, to=to, report_id=report.report_id, data=data)
