"""Taking in a declarant's import lines, all of a file or none of it, and never the same line twice."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import IO, Any, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, exists, insert
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, func, select

from api.formats.import_lines import LinesRead, ReadingOptions, read_import_lines
from api.formats.tables import TableError, TableLimits, column_letter
from api.services.calculations import table_limits
from api.services.caller import Caller, Role, Scope
from api.services.errors import Fault, Invalid, NotFound, TooLarge
from api.services.events import EventType, record
from api.services.fields import Id, Input, Name, View
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.reference import current_reference
from api.store.imports import ImportLineRow, ImportUploadRow
from api.store.organisations import Organisation
from domain.imports.lines import ImportLine, name_key
from domain.reference import Reference

# The columns of a stored line, in the order in which `StoredLine` holds them.
LINE_COLUMNS = (
    *("position", "day", "importer", "cn_code", "quantity", "content", "origin", "supplier", "production_year"),
    *("reference", "sheet", "row"),
)
StoredLine = tuple[Any, ...]
_ROWS_AT_A_TIME = 5000


class UploadOptions(Input):
    name: Name = "Import lines"
    """The file's name, for messages and the list of uploads."""
    importer: Name | None = None
    """The EORI number or name of the importer, for lines that name none. Left out, they are your own."""
    mass_unit: Literal["kg", "t"] | None = None
    """Needed only where the file does not say."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """Needed only where no date in the file shows it."""
    decimal_mark: Literal[".", ","] | None = None
    """Needed only where no number in the column shows it."""
    encoding: str | None = Field(None, pattern=r"^[A-Za-z0-9_-]{1,30}$", examples=["cp1254"])
    """For a CSV file that is not Unicode."""
    replaces: Id | None = None
    """An earlier upload that this one corrects. It is deleted once this one has been read."""


class ImportUpload(View):
    id: str
    name: str
    line_count: int
    repeated_count: int
    """Its lines that an earlier upload also had when this one came. Each counts once."""
    first_date: date
    last_date: date
    notes: list[str]
    """What was not read as a line, and what was assumed."""
    uploaded_at: datetime


class UploadOutcome(ImportUpload):
    already_uploaded: bool
    """These very lines were there already, so nothing was added, and this is the earlier upload."""


@dataclass(frozen=True)
class _Prepared:
    """Plain tuples, which pass between processes several times faster than objects."""

    lines: list[StoredLine]
    fingerprints: list[str]
    digest: str
    notes: list[str]


def upload_imports(portal: Portal, caller: Caller, file: IO[bytes], options: UploadOptions) -> UploadOutcome:
    """Read a CSV or XLSX file. If any cell cannot be read, each is named and nothing is stored."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE)
    with portal.db.read() as session:
        own_keys = own_names(session, caller)[1]
    content = file.read()
    limits = replace(table_limits(portal.settings), max_rows=portal.settings.max_import_lines)
    prepared = portal.run(_prepare, content, options, own_keys, current_reference(portal), limits)
    with portal.db.write() as session:
        lock_declarant(session, caller)
        same = select(ImportUploadRow).where(ImportUploadRow.organisation_id == caller.organisation_id)
        earlier = session.exec(same.where(ImportUploadRow.digest == prepared.digest)).first()
        if options.replaces and options.replaces != (earlier and earlier.id):
            if not session.exec(same.where(ImportUploadRow.id == options.replaces)).first():
                raise Invalid.at("replaces", "not_found", "You have no upload with this id.")
            delete_upload(portal, caller, options.replaces)
        upload = earlier or _store(portal, session, caller, options.name, prepared)
        return UploadOutcome(**upload.model_dump(), already_uploaded=earlier is not None)


def list_uploads(portal: Portal, caller: Caller, page: PageRequest) -> Page[ImportUpload]:
    """Newest first."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_READ)
    query = select(ImportUploadRow).where(ImportUploadRow.organisation_id == caller.organisation_id)
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, ImportUploadRow.id, descending=True)
    return Page[ImportUpload](items=[ImportUpload.model_validate(row) for row in rows], next_cursor=cursor)


def get_upload(portal: Portal, caller: Caller, upload_id: str) -> ImportUpload:
    caller.require(Role.DECLARANT, Scope.IMPORTS_READ, hide=True)
    with portal.db.read() as session:
        return ImportUpload.model_validate(_own_upload(session, caller, upload_id))


def delete_upload(portal: Portal, caller: Caller, upload_id: str) -> None:
    """Its lines go, except those that another upload also holds."""
    caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE, hide=True)
    with portal.db.write() as session:
        lock_declarant(session, caller)
        upload = _own_upload(session, caller, upload_id)
        _record(portal, session, caller, EventType.IMPORTS_DELETED, upload)
        session.exec(delete(ImportUploadRow).where(col(ImportUploadRow.id) == upload.id))


def own_names(session: Session, caller: Caller) -> tuple[str, frozenset[str]]:
    """How the declarant is named as an importer, and the keys of the names by which a file can mean it."""
    organisation = session.get_one(Organisation, caller.organisation_id)
    names = [name for name in (organisation.eori, organisation.name) if name]
    return names[0], frozenset(["", *map(name_key, names)])


def counting_lines(caller: Caller) -> list[ColumnElement[bool]]:
    """The conditions that leave each of the declarant's lines once."""
    return [col(ImportLineRow.organisation_id) == caller.organisation_id, ~_has_twin(later=True)]


def lock_declarant(session: Session, caller: Caller) -> None:
    """One change to a declarant's imports at a time."""
    query = select(Organisation.id).where(Organisation.id == caller.organisation_id)
    session.exec(query.with_for_update(key_share=True)).one()


def _has_twin(later: bool) -> ColumnElement[bool]:
    twin = aliased(ImportLineRow)
    theirs, mine = col(twin.upload_id), col(ImportLineRow.upload_id)
    return exists().where(
        col(twin.organisation_id) == ImportLineRow.organisation_id,
        col(twin.fingerprint) == ImportLineRow.fingerprint,
        theirs > mine if later else theirs < mine,
    )


def _own_upload(session: Session, caller: Caller, upload_id: str) -> ImportUploadRow:
    upload = session.get(ImportUploadRow, upload_id)
    if upload is None or upload.organisation_id != caller.organisation_id:
        raise NotFound
    return upload


def _prepare(
    content: bytes, options: UploadOptions, own_keys: frozenset[str], reference: Reference, limits: TableLimits
) -> _Prepared:
    reading = ReadingOptions(**options.model_dump(exclude={"name", "replaces"}))
    try:
        read = read_import_lines(content, options.name, reference, reading, limits)
    except TableError as error:
        if error.code == "too_large":
            raise TooLarge(str(error)) from None
        raise Invalid(str(error), "imports_unreadable", faults=[_fault(error)]) from None
    if read.faults:
        raise _unreadable(read)
    for line in read.lines:
        line.importer = "" if name_key(line.importer) in own_keys else line.importer
    fingerprints = list(_fingerprints(read.lines))
    details = (
        f"{mark} {line.production_year} {_text(line.content)}"
        for mark, line in zip(fingerprints, read.lines, strict=True)
    )
    digest = hashlib.sha256("\n".join(sorted(details)).encode()).hexdigest()
    return _Prepared([_stored(line) for line in read.lines], fingerprints, digest, read.notes)


def _fingerprints(lines: Iterable[ImportLine]) -> Iterator[str]:
    """Like lines in one file are separate imports, so each is numbered. What a later file may add is left out."""
    seen: Counter[bytes] = Counter()
    for line in lines:
        names = name_key(line.importer), name_key(line.supplier or "")
        facts = (line.day.isoformat(), *names, line.cn_code, _text(line.quantity), line.origin, line.reference)
        mark = hashlib.blake2b(repr(facts).encode(), digest_size=12).digest()
        seen[mark] += 1
        yield f"{mark.hex()}{seen[mark]:x}"


def _text(figure: Decimal | None) -> str | None:
    return None if figure is None else format(figure.normalize(), "f")


def _stored(line: ImportLine) -> StoredLine:
    values = (getattr(line, name) for name in LINE_COLUMNS)
    return tuple([_text(value) if isinstance(value, Decimal) else value for value in values])


def _unreadable(read: LinesRead) -> Invalid:
    shown = "" if read.fault_count == len(read.faults) else f" The first {len(read.faults)} are listed."
    cells = "1 cell" if read.fault_count == 1 else f"{read.fault_count} cells"
    message = f"{cells} could not be read, so nothing was stored. Correct the file and upload it again.{shown}"
    return Invalid(message, "imports_unreadable", faults=map(_fault, read.faults))


def _fault(error: TableError) -> Fault:
    column = "" if error.column is None else column_letter(error.column)
    return Fault(f"{column}{error.row or ''}", "unreadable", str(error))


def _store(portal: Portal, session: Session, caller: Caller, name: str, prepared: _Prepared) -> ImportUploadRow:
    counts = select(func.sum(ImportUploadRow.line_count))
    kept = session.exec(counts.where(ImportUploadRow.organisation_id == caller.organisation_id)).one() or 0
    if kept + len(prepared.lines) > (limit := portal.settings.max_import_lines):
        raise TooLarge(f"A declarant keeps at most {limit:,} import lines (CBAM_MAX_IMPORT_LINES). Delete an upload.")
    days = {line[LINE_COLUMNS.index("day")] for line in prepared.lines}
    upload = ImportUploadRow(
        organisation_id=caller.organisation_id,
        name=name,
        digest=prepared.digest,
        line_count=len(prepared.lines),
        repeated_count=0,
        first_date=min(days),
        last_date=max(days),
        notes=prepared.notes,
        uploaded_at=portal.now(),
    )
    session.add(upload)
    session.flush()
    shared = {"upload_id": upload.id, "organisation_id": caller.organisation_id}
    rows = (
        dict(zip(LINE_COLUMNS, line, strict=True), fingerprint=fingerprint, **shared)
        for line, fingerprint in zip(prepared.lines, prepared.fingerprints, strict=True)
    )
    while some := list(islice(rows, _ROWS_AT_A_TIME)):
        session.connection().execute(insert(ImportLineRow), some)
    if kept:
        repeated = select(func.count()).where(ImportLineRow.upload_id == upload.id, _has_twin(later=False))
        upload.repeated_count = session.exec(repeated).one()
    _record(portal, session, caller, EventType.IMPORTS_UPLOADED, upload)
    return upload


def _record(portal: Portal, session: Session, caller: Caller, event: EventType, upload: ImportUploadRow) -> None:
    data = {"upload_id": upload.id, "name": upload.name, "line_count": upload.line_count}
    record(portal, session, event, by=caller, to=[caller.organisation_id], data=data)
