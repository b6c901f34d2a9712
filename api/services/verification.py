"""The verifier's queue, and the end of a verification: a return or an opinion."""

from datetime import date, timedelta
from typing import Annotated, Any, Literal

from pydantic import Field
from sqlmodel import Session, col, select

from api.services.account_fields import AccreditationScopes
from api.services.accreditation import accreditation_faults
from api.services.caller import Caller, Role, Scope
from api.services.errors import Conflict, Fault, Forbidden, Invalid
from api.services.events import EventType
from api.services.fields import Input, Name, Text, View
from api.services.findings import outstanding_findings, uncorrected_misstatements
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.report_access import Status, owns, readable_version
from api.services.report_changes import check_awaits_opinion, set_status, tell
from api.services.report_files import version_to_judge
from api.services.report_inputs import VERIFICATION, files_of
from api.services.report_views import FrozenVersion, Report, StoredFile, VerificationRecord
from api.services.reports import get_report
from api.store.organisations import Organisation
from api.store.reports import ReportFile, ReportRow, ReportVersion
from domain.materiality import Deviation
from domain.reference.tables import FIRST_YEAR

VersionNumber = Annotated[int, Field(ge=1)]
_ABOUT_THE_VERIFIER = ("verifier", "accreditation_number", "accreditation_body", "accredited_until", "scopes")


class OpinionInput(Input):
    """The outcome of a verification. An operator that records it also names the verifier and its accreditation."""

    version: VersionNumber
    opinion: Literal["satisfactory", "unsatisfactory"]
    reference: Name
    """The unique identifier of the verification report."""
    issued: Annotated[date, Field(ge=date(FIRST_YEAR, 1, 1))] | None = None
    """The date of the verification report. Today if left out."""
    site_visit: Literal["physical", "virtual", "waived"] | None = None
    site_visit_date: date | None = None
    site_visit_reason: Text | None = None
    """Why the visit was virtual or waived (2025/2546 Articles 3 and 4)."""
    statement: Text | None = None
    """Whoever may read the summary may read this."""
    file: Name | None = None
    """The copy of the verification report, if it is one of the version's own files and was not uploaded as the copy."""
    verifier: Name | None = None
    accreditation_number: Name | None = None
    accreditation_body: Name | None = None
    accredited_until: date | None = None
    scopes: AccreditationScopes | None = None


class ReturnInput(Input):
    version: VersionNumber
    reason: Text


class Engagement(FrozenVersion):
    """A version that was submitted to the caller."""

    report_id: str
    year: int
    operator_name: str
    installation_id: str
    installation_name: str
    country: str


class Assessment(View):
    """Where the verification of a version stands."""

    version: int
    required_scopes: list[str]
    outstanding_findings: int
    misstatements: list[Deviation]
    """The outstanding ones, netted for each good and figure. A material one rules out a satisfactory opinion."""
    obstacles: list[Fault]
    """Why the verifier's accreditation does not allow it to give any opinion today."""


def list_engagements(portal: Portal, caller: Caller, page: PageRequest, status: str | None = None) -> Page[Engagement]:
    """The versions submitted to a verifier, newest first. Those with the status `submitted` await it."""
    caller.require(Role.VERIFIER, Scope.REPORTS_READ)
    query = select(ReportVersion, ReportRow).join(ReportRow, col(ReportRow.id) == ReportVersion.report_id)
    query = query.where(ReportVersion.verifier_id == caller.organisation_id)
    if status:
        query = query.where(ReportVersion.status == status)
    keys = (ReportVersion.submitted_at, ReportVersion.report_id, ReportVersion.number)
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, *keys, descending=True)
    items = [
        Engagement(**version.model_dump(), year=report.year, installation_id=report.installation_id)
        for version, report in rows
    ]
    return Page[Engagement](items=items, next_cursor=cursor)


def assess(portal: Portal, caller: Caller, report_id: str, number: int) -> Assessment:
    with portal.db.read() as session:
        _, version = readable_version(session, caller, report_id, number)
        version = version or check_awaits_opinion(version)
        return Assessment(
            version=version.number,
            required_scopes=version.required_scopes,
            outstanding_findings=len(outstanding_findings(session, version)),
            misstatements=uncorrected_misstatements(session, version),
            obstacles=_obstacles(session, version, portal.today()) if version.status == Status.SUBMITTED else [],
        )


def return_report(portal: Portal, caller: Caller, report_id: str, request: ReturnInput) -> Report:
    """Hand a version back to be corrected, without an opinion."""
    scope = Scope.VERIFICATIONS_WRITE
    with portal.db.write() as session:
        report, found = readable_version(session, caller, report_id, request.version, scope, lock=True)
        if owns(caller, report):
            raise Forbidden("Only the verifier returns a version. Recall it instead.", "not_the_verifier")
        version = check_awaits_opinion(found)
        version.returned_by, version.return_reason = Role.VERIFIER, request.reason
        tell(portal, session, caller, EventType.REPORT_RETURNED, report, version, reason=request.reason)
        set_status(portal, session, report, version, Status.RETURNED)
    return get_report(portal, caller, report_id, version.number, scope)


def give_opinion(portal: Portal, caller: Caller, report_id: str, opinion: OpinionInput) -> Report:
    """Record the opinion. A satisfactory one puts the version in force, in place of the one before."""
    with portal.db.write() as session:
        report, version = version_to_judge(session, caller, report_id, opinion.version, lock=True)
        issued = _issued(opinion, portal.today())
        copy = _copy(session, version, opinion.file)
        if version.verifier_id:
            verifier = _verifier_with_account(session, version, opinion, max(issued, portal.today()))
        else:
            verifier = _verifier_as_stated(version, opinion, issued, copy)
        version.verification = VerificationRecord(
            **opinion.model_dump() | verifier | {"issued": issued, "file": copy},
            recorded_by_operator=version.verifier_id is None,
            issued_before_year_end=issued.year <= report.year,
            recorded_at=portal.now(),
        ).model_dump(mode="json")
        if opinion.opinion == "satisfactory":
            _put_in_force(portal, session, caller, report, version)
        else:
            tell(portal, session, caller, EventType.REPORT_NOT_VERIFIED, report, version, reference=opinion.reference)
            set_status(portal, session, report, version, Status.NOT_VERIFIED)
    return get_report(portal, caller, report_id, version.number, Scope.VERIFICATIONS_WRITE)


def _put_in_force(portal: Portal, session: Session, caller: Caller, report: ReportRow, version: ReportVersion) -> None:
    if material := [size.good for size in uncorrected_misstatements(session, version) if size.material]:
        raise Conflict(
            f"The outstanding misstatements of {', '.join(dict.fromkeys(material))} are material, so the opinion "
            "cannot be satisfactory (2025/2551 Annex II 2.17.2). Return the report, or close those findings.",
            "material_misstatement",
        )
    before, report.verified_version = report.verified_version, version.number
    tell(portal, session, caller, EventType.REPORT_VERIFIED, report, version)
    set_status(portal, session, report, version, Status.VERIFIED)
    if before:
        old = session.get_one(ReportVersion, (report.id, before))
        old.superseded_by = version.number
        # The earlier verifier is told that its version is out of force, but not who verified the new one.
        by = caller if old.verifier_id in (None, caller.organisation_id) else None
        tell(portal, session, by, EventType.REPORT_SUPERSEDED, report, old, superseded_by=version.number)
        set_status(portal, session, report, old, Status.SUPERSEDED)


def _issued(opinion: OpinionInput, today: date) -> date:
    issued = opinion.issued or today
    # East of Greenwich it is already tomorrow.
    if issued > today + timedelta(days=1):
        raise Invalid.at("issued", "date_in_future", f"An opinion cannot be dated in the future. Today is {today}.")
    if opinion.site_visit_date and opinion.site_visit_date > issued:
        raise Invalid.at("site_visit_date", "visit_after_opinion", "The site visit cannot come after the opinion.")
    return issued


def _copy(session: Session, version: ReportVersion, name: str | None) -> StoredFile | None:
    copy = next(iter(files_of(session, version.report_id, version.number, VERIFICATION)), None)
    if copy and name not in (None, copy.name):
        raise Invalid.at("file", "other_copy", f"The copy that was uploaded for this version is '{copy.name}'.")
    if name and not copy:
        own = next((file for file in files_of(session, version.report_id, version.number) if file.name == name), None)
        if own is None:
            raise Invalid.at("file", "file_missing", "This version has no file of that name.")
        session.add(copy := ReportFile.model_validate(own.model_dump() | {"purpose": VERIFICATION}))
    return StoredFile.model_validate(copy) if copy else None


def _obstacles(session: Session, version: ReportVersion, day: date) -> list[Fault]:
    if version.verifier_id is None:
        return []
    verifier = session.get_one(Organisation, version.verifier_id)
    if not verifier.approved:
        return [Fault("", "accreditation_not_approved", "The accreditation awaits an admin's approval.")]
    return accreditation_faults(verifier.accreditation_scopes, verifier.accredited_until, version.required_scopes, day)


def _verifier_with_account(
    session: Session, version: ReportVersion, opinion: OpinionInput, day: date
) -> dict[str, Any]:
    if faults := _obstacles(session, version, day):
        raise Forbidden(" ".join(fault.message for fault in faults), faults[0].code, faults=faults)
    if stated := [name for name in _ABOUT_THE_VERIFIER if getattr(opinion, name)]:
        message = "Leave this out: it is taken from your organisation's approved details."
        raise Invalid(faults=[Fault(name, "not_applicable", message) for name in stated])
    verifier = session.get_one(Organisation, version.verifier_id)
    return {
        "verifier": verifier.name,
        "verifier_id": verifier.id,
        "accreditation_number": verifier.accreditation_number,
        "accreditation_body": verifier.accreditation_body,
        "accredited_until": verifier.accredited_until,
        "scopes": verifier.accreditation_scopes,
    }


def _verifier_as_stated(
    version: ReportVersion, opinion: OpinionInput, issued: date, copy: StoredFile | None
) -> dict[str, Any]:
    faults = [
        Fault(name, "missing", "Copy this from the verification report.")
        for name in ("verifier", "accredited_until", "scopes")
        if not getattr(opinion, name)
    ]
    if not faults:
        faults = accreditation_faults(opinion.scopes or (), opinion.accredited_until, version.required_scopes, issued)
    if copy is None:
        place = f"/v1/reports/{version.report_id}/versions/{version.number}/verification-report/{{name}}"
        faults.append(Fault("file", "missing", f"Upload a copy of the verification report first (API: PUT {place})."))
    if faults:
        raise Invalid("The opinion cannot be recorded as it stands.", faults=faults)
    return {name: getattr(opinion, name) for name in _ABOUT_THE_VERIFIER}
