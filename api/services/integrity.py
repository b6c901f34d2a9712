"""Whether all that is stored is still what was stored: every hash, and the records that must go together."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from joserfc.errors import JoseError
from sqlalchemy import and_, exc, func
from sqlmodel import Session, SQLModel, col, select

from api.auth import keys
from api.services.errors import Conflict
from api.services.fields import View
from api.services.portal import Portal
from api.services.report_access import Status
from api.services.report_inputs import EVIDENCE
from api.store import schema
from api.store.events import EventCounter, EventRow
from api.store.files import Blob, BlobChunk
from api.store.keys import SigningKeyRow
from api.store.monitoring_plans import PlanVersion
from api.store.reports import ReportDraft, ReportFile, ReportRow, ReportVersion, VersionContent
from api.store.summaries import SummaryRow

_COUNTED: dict[str, type[SQLModel]] = {
    "versions": ReportVersion,
    "files": ReportFile,
    "monitoring_plans": PlanVersion,
    "events": EventRow,
    "keys": SigningKeyRow,
}
_FEW_AT_ONCE = {"yield_per": 8}


class Inspection(View):
    checked: dict[str, int]
    faults: list[str]


def inspect(portal: Portal) -> Inspection:
    """Reads one view of the database and writes nothing, so it can run while the portal serves."""
    checked: dict[str, int] = {}
    faults: list[str] = []
    with portal.db.read() as session:
        if schema.revision(session.connection()) != schema.revisions()[0]:
            raise Conflict("The database is of an earlier release. Start `cbam-portal serve` once, which migrates it.")
        try:
            for name, table in _COUNTED.items():
                checked[name] = session.exec(select(func.count()).select_from(table)).one()
            for check in (_structure, _reports, _versions, _files, _plans, _events, _keys):
                faults.extend(check(session))
        except exc.DatabaseError as error:
            faults.append(f"The database could not be read to its end: {error.orig}")
    return Inspection(checked=checked, faults=faults)


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _structure(session: Session) -> Iterator[str]:
    connection = session.connection()
    if connection.dialect.name == "sqlite":
        found = connection.exec_driver_sql("PRAGMA integrity_check").scalars()
        yield from (f"SQLite finds its file damaged: {line}" for line in found if line != "ok")
    if schema.has_dangling_rows(connection):
        yield "Some rows refer to rows that are missing."


def _reports(session: Session) -> Iterator[str]:
    has_draft = select(ReportDraft.report_id).where(ReportDraft.report_id == ReportRow.id).exists()
    for report_id in session.exec(select(ReportRow.id).where((col(ReportRow.status) == Status.DRAFT) != has_draft)):
        yield f"Report {report_id}: its status and its draft do not agree."
    versions = select(func.count()).where(ReportVersion.report_id == ReportRow.id).scalar_subquery()
    for report_id in session.exec(select(ReportRow.id).where(col(ReportRow.last_frozen) != versions)):
        yield f"Report {report_id}: a frozen version is missing."


def _versions(session: Session) -> Iterator[str]:
    report_id, number = col(ReportVersion.report_id), col(ReportVersion.number)
    query = (
        select(ReportVersion, VersionContent, SummaryRow.version)
        .outerjoin(VersionContent, and_(report_id == VersionContent.report_id, number == VersionContent.number))
        .outerjoin(SummaryRow, and_(report_id == SummaryRow.report_id, number == SummaryRow.version))
    )
    for version, content, summary in session.exec(query, execution_options=_FEW_AT_ONCE):
        place = f"Report {version.report_id}, version {version.number}"
        if content is None or _sha256(content.manifest) != version.sha256:
            yield f"{place}: its manifest is missing or does not match its SHA-256."
        else:
            yield from (f"{place}: {fault}" for fault in _against_manifest(session, content))
        if summary is None:
            yield f"{place}: its summary is missing."


def _against_manifest(session: Session, content: VersionContent) -> Iterator[str]:
    manifest: dict[str, Any] = json.loads(content.manifest)
    if (manifest["report_id"], manifest["version"]) != (content.report_id, content.number):
        yield "its manifest is that of another version."
    for part in ("data", "result", "reference_rows"):
        if _sha256(getattr(content, part)) != manifest[f"{part}_sha256"]:
            yield f"`{part}` does not match the manifest."
    files = select(ReportFile).filter_by(report_id=content.report_id, version=content.number, purpose=EVIDENCE)
    held = {(file.name, file.size, file.sha256) for file in session.exec(files)}
    listed = {(file["name"], file["size"], file["sha256"]) for file in manifest["files"]}
    for name in sorted({name for name, *_ in held ^ listed}):
        yield f"the file {name} does not match the manifest."


def _files(session: Session) -> Iterator[str]:
    """Versions share the bytes of a file that did not change, and those are read once."""
    query = select(ReportFile, Blob).outerjoin(Blob).order_by(col(ReportFile.blob_id))
    last, found = "", (0, "")
    for file, blob in session.exec(query, execution_options=_FEW_AT_ONCE):
        place = f"Report {file.report_id}, version {file.version}"
        if file.blob_id != last:
            last, found = file.blob_id, _size_and_hash(session, file.blob_id)
        if blob is None or not found == (file.size, file.sha256) == (blob.size, blob.sha256):
            yield f"{place}: the bytes of {file.name} do not match its SHA-256."
        elif blob.unused_since:
            yield f"{place}: the bytes of {file.name} are marked for removal."


def _size_and_hash(session: Session, blob_id: str) -> tuple[int, str]:
    chunks = select(BlobChunk.content).where(BlobChunk.blob_id == blob_id).order_by(col(BlobChunk.number))
    size, digest = 0, hashlib.sha256()
    for content in session.exec(chunks, execution_options=_FEW_AT_ONCE):
        size += len(content)
        digest.update(content)
    return size, digest.hexdigest()


def _plans(session: Session) -> Iterator[str]:
    for plan in session.exec(select(PlanVersion), execution_options=_FEW_AT_ONCE):
        if _sha256(plan.document) != plan.sha256:
            yield f"Monitoring plan of {plan.installation_id}, version {plan.number}: it does not match its SHA-256."


def _events(session: Session) -> Iterator[str]:
    count = select(func.count()).where(EventRow.recipient_id == EventCounter.recipient_id).scalar_subquery()
    for recipient in session.exec(select(EventCounter.recipient_id).where(col(EventCounter.last_number) != count)):
        yield f"Organisation {recipient}: its log of events has a gap."


def _keys(session: Session) -> Iterator[str]:
    for row in session.exec(select(SigningKeyRow)):
        try:
            whole = all(keys.load(jwk).thumbprint() == row.id for jwk in (row.public_jwk, row.private_jwk) if jwk)
        except (JoseError, ValueError):
            whole = False
        if not whole:
            yield f"Signing key {row.id}: it does not match its thumbprint."
