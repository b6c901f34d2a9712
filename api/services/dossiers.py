"""The dossier of a frozen version, for its operator, its verifier, or a registry connector that it was sent to."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from sqlmodel import Session, col, select

from api.formats import dossier, jws
from api.formats.documents import file_name, render
from api.formats.dossier import Manifest, Member, paths_in, write_dossier
from api.services.blobs import blob_chunks
from api.services.caller import Caller
from api.services.documents import stamp_of
from api.services.errors import Conflict
from api.services.keys import signing_key
from api.services.plan_versions import numbers_in
from api.services.portal import Portal
from api.services.report_access import readable_version
from api.services.reports import note_fetch
from api.store.monitoring_plans import PlanVersion
from api.store.reports import ReportFile, ReportRow, ReportVersion, VersionContent
from domain.activity.reading import read_activity
from domain.documents.catalogue import all_documents
from domain.documents.model import Document
from domain.documents.source import Source
from domain.documents.stamp import Stamp
from domain.result import Result

MEDIA_TYPE = "application/zip"
_FORMATS = ("json", "pdf")


@dataclass(frozen=True)
class Dossier:
    name: str
    chunks: Iterator[bytes]


def get_dossier(portal: Portal, caller: Caller, report_id: str, number: int | None = None) -> Dossier:
    """Of a version, or of the last frozen one that the caller may see."""
    with portal.db.read() as session:
        report, version = readable_version(session, caller, report_id, number)
        if version is None and number is None and report.last_frozen:
            report, version = readable_version(session, caller, report_id, report.last_frozen)
    if version is None:
        raise Conflict("A draft has no dossier. Submit it first.", "not_submitted")
    packed = dossier_of(portal, version, report.year)
    note_fetch(portal, caller, report, version)
    return packed


def dossier_of(portal: Portal, version: ReportVersion, year: int) -> Dossier:
    """The caller has checked access. Documents are drawn now, so that a failure is an error and not a broken ZIP."""
    with portal.db.read() as session:
        content = session.get_one(VersionContent, (version.report_id, version.number))
        files = session.exec(select(ReportFile).filter_by(report_id=version.report_id, version=version.number)).all()
        plans = _plans(session, version)
    stamp = stamp_of(version.report_id, version)
    documents = portal.run(_documents, content.data, content.result, stamp, size=len(content.data)) | plans
    members = [
        Member(dossier.VERSION, [content.manifest]),
        Member(dossier.DATA, [content.data]),
        Member(dossier.RESULT, [content.result]),
        Member(dossier.REFERENCE, [content.reference_rows]),
        *(
            Member(f"documents/{name}.{format}", [portal.run(render, document, format)])
            for name, document in documents.items()
            for format in _FORMATS
        ),
        *_stored(portal, "data", [file for file in files if file.purpose == "evidence"]),
        *_stored(portal, "verification", [file for file in files if _is_report_copy(file, version)]),
    ]
    chunks = write_dossier(_manifest(portal, version, year), members, partial(jws.sign, key=signing_key(portal)))
    return Dossier(file_name(documents["summary"].model_copy(update={"kind": "dossier"}), "zip"), chunks)


def _documents(data: bytes, result: bytes, stamp: Stamp) -> dict[str, Document]:
    return all_documents(Source(read_activity(json.loads(data)).data, Result.model_validate_json(result), stamp))


def _plans(session: Session, version: ReportVersion) -> dict[str, Document]:
    """The monitoring plans that the version names, if they were issued here before it was frozen."""
    named = numbers_in(version.monitoring_plan_version)
    issued = select(PlanVersion).where(
        PlanVersion.installation_id == session.get_one(ReportRow, version.report_id).installation_id,
        PlanVersion.issued_at <= version.submitted_at,
    )
    return {
        f"monitoring-plan-{plan.number}": Document.model_validate_json(plan.document)
        for plan in session.exec(issued.order_by(col(PlanVersion.number)))
        if str(plan.number) in named
    }


def _is_report_copy(file: ReportFile, version: ReportVersion) -> bool:
    """Only the copy that the opinion names: a verifier may have uploaded a draft of it before."""
    named = (version.verification or {}).get("file") or {}
    return file.purpose == "verification" and file.name == named.get("name")


def _stored(portal: Portal, folder: str, files: list[ReportFile]) -> Iterator[Member]:
    paths = paths_in(folder, (file.name for file in files))
    for file in sorted(files, key=lambda file: file.name):
        name = file.name if file.purpose == "evidence" else None
        yield Member(paths[file.name], blob_chunks(portal, file.blob_id), name)


def _manifest(portal: Portal, version: ReportVersion, year: int) -> Manifest:
    return Manifest(
        kind="dossier",
        format=1,
        issuer=portal.settings.base_url,
        signed_at=portal.now().replace(microsecond=0),
        report_id=version.report_id,
        version=version.number,
        status=version.status,
        sha256=version.sha256,
        year=year,
        operator=version.operator_name,
        installation=version.installation_name,
        engine=version.engine_version,
        tables=version.table_versions,
    )
