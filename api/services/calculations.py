"""Reading and calculating activity data for a request: outside any transaction, and in another process if heavy."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unicodedata import normalize

from api.formats.activity import ActivityFileError, ActivityLimits, load_activity
from api.formats.series import StoredFiles
from api.formats.tables import TableLimits
from api.services.blobs import blob_chunks
from api.services.caller import Caller, Role, Scope
from api.services.errors import Fault, Invalid, TooLarge
from api.services.portal import Portal
from api.services.reference import current_reference
from api.services.supplier_values import with_supplier_values
from api.settings import Settings
from api.store.reports import ReportFile
from domain.activity.reading import read_activity
from domain.calculation import calculate
from domain.findings import Finding, in_order
from domain.reference import Reference
from domain.result import ENGINE_VERSION, Result

# A document, or the bytes of its YAML or JSON.
Activity = Mapping[str, Any] | bytes


@dataclass(frozen=True)
class Entered:
    """Activity data in which no value is malformed, though some may be missing."""

    data: dict[str, Any]
    year: int | None


@dataclass(frozen=True)
class Inputs:
    """All that a result rests on."""

    data: dict[str, Any]
    reference: Reference
    files: Sequence[ReportFile] = ()
    findings: Sequence[Finding] = field(default_factory=list)

    @cached_property
    def data_json(self) -> bytes:
        return json_bytes(self.data)

    @cached_property
    def sha256(self) -> str:
        files = sorted((file.name, file.sha256) for file in self.files)
        findings = [finding.model_dump() for finding in self.findings]
        rest = json_bytes([files, findings, ENGINE_VERSION, dict(self.reference.versions)])
        return hashlib.sha256(self.data_json + rest).hexdigest()


@dataclass(frozen=True)
class Calculated:
    result_json: bytes
    reference_rows: bytes

    @cached_property
    def result(self) -> Result:
        return Result.model_validate_json(self.result_json)


def run_calculation(portal: Portal, caller: Caller, activity: Activity) -> Result:
    """The result of activity data. Nothing is stored."""
    caller.require(None, Scope.CALCULATIONS_RUN)
    data, reference = read_entered(portal, activity).data, current_reference(portal)
    if not (caller.has(Role.OPERATOR) and (caller.may(Scope.SUMMARIES_READ) or caller.may(Scope.REPORTS_WRITE))):
        return calculated(portal, Inputs(data, reference)).result
    with portal.db.read() as session:
        supplied = with_supplier_values(session, caller.organisation_id, data)
    return calculated(portal, Inputs(dict(supplied.data), reference, findings=supplied.findings)).result


def read_entered(portal: Portal, activity: Activity) -> Entered:
    """Refuse data that is past a limit, cannot be read or has malformed values, naming every one of them."""
    content = activity if isinstance(activity, bytes) else json_bytes(activity)
    return portal.run(_read, content, activity_limits(portal.settings), size=len(content))


def calculated(portal: Portal, inputs: Inputs) -> Calculated:
    named = set(_series_names(inputs.data))
    series = [file for file in inputs.files if file.name in named]
    # Of a file that is only evidence, the calculation asks no more than whether it exists.
    files: dict[str, bytes | Path] = {file.name: b"" for file in inputs.files}
    job = (inputs.data, inputs.reference, files, table_limits(portal.settings), inputs.findings)
    if not series:
        return portal.run(_calculate, *job, size=len(inputs.data_json))
    with TemporaryDirectory(prefix="cbam-") as folder:
        for file in series:
            files[file.name] = path = Path(folder, file.blob_id)
            with path.open("wb") as copy:
                copy.writelines(blob_chunks(portal, file.blob_id))
        return portal.run(_calculate, *job)


def activity_limits(settings: Settings) -> ActivityLimits:
    return ActivityLimits(settings.max_activity_bytes, settings.max_activity_depth, settings.max_list_entries)


def table_limits(settings: Settings) -> TableLimits:
    return TableLimits(settings.max_file_bytes, settings.max_workbook_unzipped_bytes, settings.max_series_rows)


def json_bytes(value: object) -> bytes:
    """Compact UTF-8 JSON. Half a surrogate pair becomes an escape, which the reader then refuses with its place."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=_plain)
    return text.encode(errors="backslashreplace")


def faults_of(findings: Sequence[Finding]) -> list[Fault]:
    return [Fault(finding.path, finding.code, finding.message) for finding in findings]


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _read(content: bytes, limits: ActivityLimits) -> Entered:
    try:
        data = load_activity(content, "The activity data", limits)
    except ActivityFileError as error:
        if len(content) > limits.max_bytes:
            raise TooLarge(str(error)) from None
        raise Invalid.at("", error.code, str(error)) from None
    reading = read_activity(data)
    if reading.faults:
        raise Invalid("Some values of the activity data are malformed.", faults=faults_of(reading.faults))
    return Entered(data, reading.data.year)


def _calculate(
    data: dict[str, Any],
    reference: Reference,
    files: dict[str, bytes | Path],
    limits: TableLimits,
    findings: Sequence[Finding],
) -> Calculated:
    recording = reference.recording()
    result = calculate(data, recording, StoredFiles(files, limits))
    # The portal's own findings say more exactly why a supplier's summary could not be used.
    explained = any(finding.severity == "error" for finding in findings)
    own = [finding for finding in result.findings if not (explained and finding.code == "summary_not_resolved")]
    result.findings = in_order([*findings, *own])
    return Calculated(result.model_dump_json().encode(), json_bytes(recording.used_rows()))


def _series_names(value: object, in_series: bool = False) -> Iterator[str]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _series_names(item, str(name).endswith("series"))
    elif isinstance(value, list):
        for item in value:
            yield from _series_names(item, in_series)
    elif in_series:
        yield normalize("NFC", str(value).strip())
