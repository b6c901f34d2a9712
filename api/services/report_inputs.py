"""What the portal adds to an operator's data before calculating: identity, plan, suppliers' values and files."""

from collections.abc import Sequence
from typing import Any

from sqlmodel import Session, col, select

from api.services.calculations import Inputs
from api.services.plan_versions import plan_version_for
from api.services.supplier_values import with_supplier_values
from api.store.installations import InstallationRow
from api.store.organisations import Organisation
from api.store.reports import ReportFile, ReportRow
from domain.activity.identity import Installation, Operator
from domain.activity.reading import read_activity
from domain.findings import Finding
from domain.numbers import fixed
from domain.reference import Reference

EVIDENCE = "evidence"
VERIFICATION = "verification"


def inputs_of(session: Session, report: ReportRow, entered: dict[str, Any], reference: Reference) -> Inputs:
    """The inputs of a report's draft. Without one, they are those of the draft that would be opened."""
    operator = session.get_one(Organisation, report.organisation_id)
    installation = session.get_one(InstallationRow, report.installation_id)
    data = entered | {
        "year": report.year,
        "operator": _filled(entered.get("operator"), operator, list(Operator.model_fields)),
        "installation": _filled(entered.get("installation"), installation, list(Installation.model_fields)),
    }
    reporting = entered.get("reporting") or {}
    named, plan = reporting.get("monitoring_plan_version"), plan_version_for(session, installation.id, report.year)
    if plan and not named:
        data["reporting"] = reporting | {"monitoring_plan_version": plan}
    supplied = with_supplier_values(session, report.organisation_id, data)
    files = files_of(session, report.id, report.last_frozen + (report.status == "draft"))
    findings = [*supplied.findings, *_overruled(entered, installation), *_other_plan(named, plan)]
    return Inputs(dict(supplied.data), reference, files, findings)


def files_of(session: Session, report_id: str, version: int, purpose: str = EVIDENCE) -> Sequence[ReportFile]:
    query = select(ReportFile).where(
        ReportFile.report_id == report_id, ReportFile.version == version, col(ReportFile.purpose) == purpose
    )
    # Sorted here, because the two databases order text differently.
    return sorted(session.exec(query), key=lambda file: file.name)


def _filled(stated: object, row: object, names: list[str]) -> dict[str, Any]:
    """The record's values, and the data's own where the record has none."""
    recorded = {name: value for name in names if (value := getattr(row, name, None)) is not None and value != ""}
    block = dict(stated) if isinstance(stated, dict) else {}
    return block | {name: value if isinstance(value, str) else fixed(value) for name, value in recorded.items()}


def _other_plan(named: object, issued: str | None) -> list[Finding]:
    """A frozen version's data names its plan, and would go on naming it if it were sent back as a correction."""
    if not named or not issued or str(named).replace(" ", "") == issued.replace(" ", ""):
        return []
    message = (
        f"The data names version {named} of the monitoring plan, but of those issued here, {issued} applied in this "
        "year. Remove the value to name what was issued here."
    )
    path = "reporting.monitoring_plan_version"
    return [Finding(code="monitoring_plan_differs", severity="warning", path=path, message=message)]


def _overruled(entered: dict[str, Any], installation: InstallationRow) -> list[Finding]:
    """The country and the timezone change figures, so the record never replaces them in silence."""
    stated = read_activity({"installation": entered.get("installation")}).data.installation
    return [
        Finding(
            code="installation_record_differs",
            severity="warning",
            path=f"installation.{name}",
            message=f"The data says {own}, but the installation's record says {recorded}, which is used.",
        )
        for name in ("country", "timezone")
        if (own := getattr(stated, name, None)) and (recorded := getattr(installation, name)) and own != recorded
    ]
