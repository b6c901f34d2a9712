"""Verification: choosing a verifier, its queue, findings, returns and opinions."""

from typing import Annotated, Literal

from fastapi import Query

from api.rest.callers import ReportReader, ReportWriter, VerificationWriter
from api.rest.dependencies import PageDep, PortalDep
from api.rest.routing import api_router
from api.services import accreditation, findings, verification
from api.services.findings import VerifierFinding
from api.services.paging import Page
from api.services.report_views import Report

router = api_router("Verification")


@router.get("/verifiers")
def list_verifiers(
    portal: PortalDep,
    caller: ReportReader,
    page: PageDep,
    scope: Annotated[
        list[str] | None, Query(max_length=20, description="Only those accredited for all of these, such as `VIII`.")
    ] = None,
    search: Annotated[str | None, Query(max_length=200, description="A part of the name.")] = None,
) -> Page[accreditation.VerifierListing]:
    """The approved verifiers whose accreditation holds today, by name."""
    return accreditation.list_verifiers(portal, caller, page, scope or (), search)


@router.get("/verifications")
def list_verifications(
    portal: PortalDep,
    caller: ReportReader,
    page: PageDep,
    status: Literal["submitted", "verified", "not_verified", "returned", "superseded"] | None = None,
) -> Page[verification.Engagement]:
    """A verifier's queue: the versions submitted to it, newest first. `status=submitted` gives those that await it."""
    return verification.list_engagements(portal, caller, page, status)


@router.get("/reports/{report_id}/versions/{version}/assessment")
def get_assessment(portal: PortalDep, caller: ReportReader, report_id: str, version: int) -> verification.Assessment:
    """The outstanding misstatements against the materiality level, and whatever stands in the way of an opinion."""
    return verification.assess(portal, caller, report_id, version)


@router.post("/reports/{report_id}/verification")
def give_opinion(
    portal: PortalDep, caller: VerificationWriter, report_id: str, body: verification.OpinionInput
) -> Report:
    """Give the opinion on a version or, as an operator whose verifier has no account, record it."""
    return verification.give_opinion(portal, caller, report_id, body)


@router.post("/reports/{report_id}/return")
def return_report(
    portal: PortalDep, caller: VerificationWriter, report_id: str, body: verification.ReturnInput
) -> Report:
    """Hand a version back to be corrected, without an opinion."""
    return verification.return_report(portal, caller, report_id, body)


@router.post("/reports/{report_id}/findings", status_code=201)
def raise_finding(
    portal: PortalDep, caller: VerificationWriter, report_id: str, body: findings.NewFinding
) -> VerifierFinding:
    """Raise a finding on a version that awaits your opinion."""
    return findings.raise_finding(portal, caller, report_id, body)


@router.get("/reports/{report_id}/findings")
def list_findings(
    portal: PortalDep,
    caller: ReportReader,
    report_id: str,
    page: PageDep,
    status: Literal["open", "answered", "resolved", "withdrawn"] | None = None,
) -> Page[VerifierFinding]:
    """The verifier's findings on all versions, oldest first."""
    return findings.list_findings(portal, caller, report_id, page, status)


@router.get("/reports/{report_id}/findings/{finding_id}")
def get_finding(portal: PortalDep, caller: ReportReader, report_id: str, finding_id: str) -> VerifierFinding:
    """One finding, with the exchange about it."""
    return findings.get_finding(portal, caller, report_id, finding_id)


@router.post("/reports/{report_id}/findings/{finding_id}/answer")
def answer_finding(
    portal: PortalDep, caller: ReportWriter, report_id: str, finding_id: str, body: findings.Answer
) -> VerifierFinding:
    """Answer a finding, as the operator."""
    return findings.answer_finding(portal, caller, report_id, finding_id, body)


@router.post("/reports/{report_id}/findings/{finding_id}/decision")
def decide_finding(
    portal: PortalDep, caller: VerificationWriter, report_id: str, finding_id: str, body: findings.Decision
) -> VerifierFinding:
    """Resolve or withdraw a finding, or open it again with what is still wanted."""
    return findings.decide_finding(portal, caller, report_id, finding_id, body)
