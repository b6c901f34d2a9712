"""Which accreditation a version needs, and the verifiers from which an operator can choose."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from sqlalchemy import Text, cast
from sqlmodel import col, select

from api.services.caller import Caller, Role, Scope
from api.services.errors import Fault
from api.services.fields import View
from api.services.organisations import has_role
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.store.organisations import Organisation
from domain.activity.precursors import SCOPES
from domain.reference import LookupFailed, Reference
from domain.result import Result

# Delegated Regulation (EU) 2025/2551, Annex I.
CARBON_CAPTURE = "L"
INDIRECT_EMISSIONS = "LII"


class VerifierListing(View):
    """A verifier whose accreditation an admin has approved and that has not lapsed."""

    id: str
    name: str
    country: str | None
    accreditation_number: str | None
    accreditation_body: str | None
    accreditation_scopes: list[str]
    accredited_until: date


def list_verifiers(
    portal: Portal, caller: Caller, page: PageRequest, scopes: Iterable[str] = (), search: str | None = None
) -> Page[VerifierListing]:
    """By name: those that hold all of `scopes` and whose name contains `search`."""
    caller.require(Role.OPERATOR, Scope.REPORTS_READ)
    query = select(Organisation).where(
        Organisation.id != caller.organisation_id,
        col(Organisation.approved_at).is_not(None),
        col(Organisation.suspended_at).is_(None),
        col(Organisation.accredited_until) >= portal.today(),
        has_role(Role.VERIFIER),
        *(cast(Organisation.accreditation_scopes, Text).contains(f'"{scope}"', autoescape=True) for scope in scopes),
    )
    if search:
        query = query.where(col(Organisation.name).icontains(search.strip(), autoescape=True))
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, Organisation.name, Organisation.id)
    return Page[VerifierListing](items=[VerifierListing.model_validate(row) for row in rows], next_cursor=cursor)


def required_scopes(result: Result, reference: Reference) -> list[str]:
    """The scope of each good; L where CO2 is deducted; LII where indirect emissions rest on an actual factor.

    Annex I does not say when L and LII apply. Annex II 1.2(d) ties the second to the criteria for actual values.
    """
    needed = set()
    for good in result.goods:
        with suppress(LookupFailed):
            needed.add(reference.good(good.cn_code or "").scope)
    if any(transfer.emissions and transfer.emissions < 0 for transfer in result.details.co2_transfers):
        needed.add(CARBON_CAPTURE)
    indirect_counts = any(process.counted_electricity_mwh for process in result.details.processes)
    if indirect_counts and any(source.actual_mwh for source in result.details.electricity.sources):
        needed.add(INDIRECT_EMISSIONS)
    return [scope for scope in SCOPES if scope in needed]


def accreditation_faults(scopes: Iterable[str], until: date | None, needed: Iterable[str], day: date) -> list[Fault]:
    """Why an accreditation does not cover an opinion on that day (2025/2551 Annex II 2.17.1)."""
    faults, held = [], set(scopes)
    if until is None or until < day:
        message = f"The accreditation ended on {until}." if until else "The accreditation has no date of expiry."
        faults.append(Fault("accredited_until", "accreditation_lapsed", message))
    if missing := [scope for scope in needed if scope not in held]:
        message = f"This report needs accreditation for scope {' and '.join(missing)}, which the verifier lacks."
        faults.append(Fault("scopes", "accreditation_scope_missing", message))
    return faults
