"""The shapes of bodies that routes pass on as they are stored, without a model."""

from pydantic import ConfigDict

from api.services.fields import View
from api.services.report_views import StoredFile


class VersionManifest(View):
    """What fixes a frozen version. The SHA-256 of these bytes is the version's `sha256`."""

    format: int
    report_id: str
    installation_id: str
    year: int
    version: int
    submitted_at: str
    engine: str
    tables: dict[str, str]
    """The version of each reference table."""
    data_sha256: str
    result_sha256: str
    reference_rows_sha256: str
    files: list[StoredFile]


class EventData(View):
    """The details of an event. Which of these it has, and which others, depends on its `type`."""

    model_config = ConfigDict(extra="allow")

    summary_id: str | None = None
    disclosure_id: str | None = None
    request_id: str | None = None
    filing_id: str | None = None
    finding_id: str | None = None
    year: int | None = None
    version: int | str | None = None
    """The number of a report's version, or the name of a reference table's."""
    status: str | None = None
    superseded_by: int | None = None
    sha256: str | None = None


class Revoked(View):
    """An empty object, also for a token that was not known (RFC 7009)."""
