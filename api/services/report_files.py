"""A report's evidence and series, and the copy of a version's verification report."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

from sqlmodel import Session

from api.services.blobs import blob_chunks, keep_blob, store_blob
from api.services.caller import Caller, Scope
from api.services.errors import Forbidden, Invalid, NotFound
from api.services.events import EventType
from api.services.fields import safe_line
from api.services.portal import Portal
from api.services.preconditions import check_match, etag_of
from api.services.reference import current_reference
from api.services.report_access import Status, draft_number, own_report, owns, readable_version
from api.services.report_changes import check_awaits_opinion, check_editable, ensure_draft, remove_files, tell, touch
from api.services.report_inputs import EVIDENCE, VERIFICATION, files_of, inputs_of
from api.services.report_views import StoredFile
from api.services.reports import note_fetch
from api.store.files import Blob
from api.store.reports import ReportFile, ReportRow, ReportVersion
from domain.activity.fields import read_name


class UploadedFile(StoredFile):
    report_etag: str
    """The report's ETag, now that it has this file."""


@dataclass(frozen=True)
class Download:
    name: str
    size: int
    sha256: str
    chunks: Iterator[bytes]


def put_file(
    portal: Portal, caller: Caller, report_id: str, name: str, file: IO[bytes], if_match: str | None = None
) -> UploadedFile:
    """Add a file to the draft, or replace the one of that name."""
    with portal.db.read() as session:
        report = own_report(session, caller, report_id, Scope.REPORTS_WRITE)
        name = file_name(name)
        _check_room(portal, session, report, name, if_match)
    blob, reference = store_blob(portal, file), current_reference(portal)
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, Scope.REPORTS_WRITE, lock=True)
        _check_room(portal, session, report, name, if_match)
        draft = ensure_draft(portal, session, caller, report)
        number = draft_number(report)
        remove_files(portal, session, [old for old in files_of(session, report.id, number) if old.name == name])
        stored = _publish(portal, session, blob, report_id=report.id, version=number, name=name)
        touch(portal, report)
        tell(portal, session, caller, EventType.FILE_UPLOADED, report, name=name, sha256=blob.sha256)
        inputs = inputs_of(session, report, json.loads(draft.data), reference)
    return UploadedFile(**dict(stored), report_etag=etag_of(report.revision, inputs.sha256))


def delete_file(portal: Portal, caller: Caller, report_id: str, name: str, if_match: str | None = None) -> None:
    """Take a file out of the draft. Frozen versions keep theirs."""
    with portal.db.write() as session:
        report = own_report(session, caller, report_id, Scope.REPORTS_WRITE, lock=True)
        check_match(if_match, report.revision)
        ensure_draft(portal, session, caller, report)
        file = _named(session, report.id, draft_number(report), name)
        remove_files(portal, session, [file])
        touch(portal, report)
        tell(portal, session, caller, EventType.FILE_DELETED, report, name=file.name)


def list_files(portal: Portal, caller: Caller, report_id: str, version: int | None = None) -> list[StoredFile]:
    with portal.db.read() as session:
        report, frozen = readable_version(session, caller, report_id, version)
        files = files_of(session, report.id, frozen.number if frozen else draft_number(report))
    return [StoredFile.model_validate(file) for file in files]


def open_file(portal: Portal, caller: Caller, report_id: str, name: str, version: int | None = None) -> Download:
    with portal.db.read() as session:
        report, frozen = readable_version(session, caller, report_id, version)
        file = _named(session, report.id, frozen.number if frozen else draft_number(report), name)
    if frozen:
        note_fetch(portal, caller, report, frozen)
    return _download(portal, file)


def put_verification_report(
    portal: Portal, caller: Caller, report_id: str, version: int, name: str, file: IO[bytes]
) -> StoredFile:
    """Keep a copy of the verification report, in place of any earlier one, until the opinion fixes it."""
    with portal.db.read() as session:
        version_to_judge(session, caller, report_id, version)
    name = file_name(name)
    blob = store_blob(portal, file)
    with portal.db.write() as session:
        version_to_judge(session, caller, report_id, version, lock=True)
        remove_files(portal, session, files_of(session, report_id, version, VERIFICATION))
        return _publish(portal, session, blob, report_id=report_id, version=version, purpose=VERIFICATION, name=name)


def open_verification_report(portal: Portal, caller: Caller, report_id: str, version: int) -> Download:
    with portal.db.read() as session:
        readable_version(session, caller, report_id, version)
        for file in files_of(session, report_id, version, VERIFICATION):
            return _download(portal, file)
    raise NotFound


def version_to_judge(
    session: Session, caller: Caller, report_id: str, number: int, *, lock: bool = False
) -> tuple[ReportRow, ReportVersion]:
    """A version whose opinion is the caller's to record: its verifier's, or the operator's if it names none."""
    report, version = readable_version(session, caller, report_id, number, Scope.VERIFICATIONS_WRITE, lock=lock)
    if version and version.verifier_id and owns(caller, report):
        message = f"Version {number} was submitted to {version.verifier_name}, who alone can give the opinion."
        raise Forbidden(message, "not_the_verifier")
    return report, check_awaits_opinion(version)


def file_name(name: str) -> str:
    """A name as it is stored. It is never used as a path here, and must not be one where it is unpacked."""
    try:
        name = safe_line(read_name(name))
    except ValueError as error:
        raise Invalid.at("name", "bad_file_name", f"This cannot be a file's name. {error}") from None
    if "/" in name or "\\" in name or not name.strip(". "):
        raise Invalid.at("name", "bad_file_name", "Give the file's own name, without folders, slashes or only dots.")
    return name


def _check_room(portal: Portal, session: Session, report: ReportRow, name: str, if_match: str | None) -> None:
    check_match(if_match, report.revision)
    check_editable(report)
    number = draft_number(report) if report.status == Status.DRAFT else report.last_frozen
    others = [file.name for file in files_of(session, report.id, number) if file.name != name]
    if len(others) >= (limit := portal.settings.max_files_per_report):
        message = f"A report holds at most {limit} files (CBAM_MAX_FILES_PER_REPORT)."
        raise Invalid.at("name", "too_many_files", message)
    # On Windows and macOS the two would overwrite each other when a dossier is unpacked.
    if twin := next((other for other in others if other.casefold() == name.casefold()), None):
        message = f"The report has a file named '{twin}'. Use that name to replace it, or one that differs by more."
        raise Invalid.at("name", "file_name_taken", message)


def _publish(portal: Portal, session: Session, blob: Blob, **place: Any) -> StoredFile:
    keep_blob(session, blob)
    file = ReportFile(blob_id=blob.id, size=blob.size, sha256=blob.sha256, uploaded_at=portal.now(), **place)
    session.add(file)
    return StoredFile.model_validate(file)


def _named(session: Session, report_id: str, version: int, name: str) -> ReportFile:
    try:
        key = {"report_id": report_id, "version": version, "purpose": EVIDENCE, "name": file_name(name)}
    except Invalid:
        raise NotFound from None
    file = session.get(ReportFile, key)
    if file is None:
        raise NotFound
    return file


def _download(portal: Portal, file: ReportFile) -> Download:
    return Download(file.name, file.size, file.sha256, blob_chunks(portal, file.blob_id))
