"""Reports as operators and verifiers see them."""

from datetime import date, datetime
from typing import Any

from api.services.fields import View
from domain.result import Result


class StoredFile(View):
    name: str
    size: int
    """In bytes."""
    sha256: str


class VerificationRecord(View):
    """A verifier's opinion on one version (Implementing Regulation (EU) 2025/2546)."""

    opinion: str
    """`satisfactory` or `unsatisfactory`."""
    reference: str
    issued: date
    verifier: str
    verifier_id: str | None = None
    accreditation_number: str | None = None
    accreditation_body: str | None = None
    accredited_until: date
    scopes: list[str]
    site_visit: str | None = None
    """`physical`, `virtual` or `waived`."""
    site_visit_date: date | None = None
    site_visit_reason: str | None = None
    statement: str | None = None
    recorded_by_operator: bool
    """The operator entered this; the verifier did not."""
    issued_before_year_end: bool
    """The opinion is dated before the year that it covers was over."""
    recorded_at: datetime
    file: StoredFile | None = None
    """The copy of the verification report."""


class FrozenVersion(View):
    """What is known about a submitted version, without its content."""

    number: int
    status: str
    """`submitted`, `verified`, `not_verified`, `returned` or `superseded`."""
    status_changed_at: datetime
    submitted_at: datetime
    sha256: str
    """Of the version's manifest, which holds the hashes of its data, result, reference rows and files."""
    verifier_id: str | None
    verifier_name: str | None
    note: str | None
    engine_version: str
    table_versions: dict[str, str]
    monitoring_plan_version: str | None
    required_scopes: list[str]
    verification: VerificationRecord | None
    returned_by: str | None
    """`verifier`, or `operator` if it was recalled."""
    return_reason: str | None
    superseded_by: int | None


class ReportListing(View):
    id: str
    installation_id: str
    installation_name: str
    operator_name: str
    country: str
    year: int
    version: int
    """A draft has the number that it will be frozen under."""
    status: str
    """Of that version: `draft`, `submitted`, `verified`, `not_verified`, `returned` or `superseded`."""
    verified_version: int | None
    """The verified version that is in force."""
    updated_at: datetime


class Report(ReportListing):
    """A report at one version, by default the newest that the caller may see."""

    etag: str
    """Send it as If-Match, so as not to overwrite or submit a change that you have not seen."""
    editable: bool
    """Whether the caller can save data and files now. After a return or an opinion, saving opens a new draft."""
    sha256: str | None
    verification: VerificationRecord | None
    verification_report: StoredFile | None
    """The copy that was uploaded for this version's opinion."""
    required_scopes: list[str]
    """The scopes of accreditation that its verifier needs."""
    affected_by_tables: list[str]
    """Reference tables that now give other figures than this version was calculated with."""
    retained_until: date | None
    """Once a version is frozen, the report cannot be deleted until after this day."""
    versions: list[FrozenVersion]
    """Newest first."""
    files: list[StoredFile]
    data: dict[str, Any]
    """A draft's as it was saved; a frozen version's with identity and suppliers' values filled in."""
    result: Result
