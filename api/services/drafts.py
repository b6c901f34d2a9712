"""Beginning a draft from last year's report or a sector's starter, and merging its processes."""

import json
from typing import Any

from sqlmodel import Session

from api.services.caller import Caller, Role, Scope
from api.services.errors import Conflict, NotFound
from api.services.fields import View
from api.services.portal import Portal
from api.services.preconditions import check_match
from api.services.report_access import Status, own_report
from api.services.report_edits import WRITE, create_report, save_data
from api.services.report_views import Report
from api.services.reports import get_report
from api.services.supplier_values import with_supplier_values
from api.store.reports import ReportDraft, ReportRow, VersionContent
from domain.drafts import merging, starters
from domain.drafts.next_year import next_year


class Starter(View):
    """The skeleton of a usual kind of plant."""

    id: str
    sector: str
    name: str
    description: str


def list_starters(caller: Caller) -> list[Starter]:
    caller.require(Role.OPERATOR, Scope.REPORTS_READ)
    return [Starter.model_validate(starter) for starter in starters.starters()]


def start_from_starter(portal: Portal, caller: Caller, installation_id: str, starter_id: str, year: int) -> Report:
    caller.require(Role.OPERATOR, WRITE, hide=True)
    try:
        data = starters.starter_data(starter_id, year)
    except KeyError:
        raise NotFound from None
    return create_report(portal, caller, installation_id, data)


def start_next_year(portal: Portal, caller: Caller, report_id: str, year: int | None = None) -> Report:
    """Start another year's report, the next by default, from this one's newest data without its quantities."""
    with portal.db.read() as session:
        report = own_report(session, caller, report_id, WRITE)
        last = _described(session, report)
    return create_report(portal, caller, report.installation_id, next_year(last | {"year": report.year}, year))


def merge_processes(portal: Portal, caller: Caller, report_id: str, if_match: str | None = None) -> Report:
    """Make one process of all that make goods of one CN code (Art. 4(6))."""
    with portal.db.read() as session:
        report = own_report(session, caller, report_id, WRITE)
        check_match(if_match, report.revision)
    current = get_report(portal, caller, report_id, scope=WRITE)
    if not merging.split_processes(current.data):
        raise Conflict("No two processes make goods of the same CN code.", "nothing_to_merge")
    if current.sha256:
        raise Conflict("This version is frozen. Open a correction first.", "no_draft")
    try:
        merged = merging.merge_processes(current.data)
    except merging.CannotMergeError as error:
        raise Conflict(str(error), "cannot_merge") from None
    # The revision that was checked above, so that a save in between is not overwritten.
    return save_data(portal, caller, report_id, merged, str(report.revision))


def _described(session: Session, report: ReportRow) -> dict[str, Any]:
    """The data as it was entered, but with the codes and suppliers of precursors that were taken from a summary."""
    if report.status != Status.DRAFT:
        frozen = session.get_one(VersionContent, (report.id, report.last_frozen))
        entered, supplied = json.loads(frozen.entered_data), json.loads(frozen.data)
    else:
        entered = json.loads(session.get_one(ReportDraft, report.id).data)
        supplied = with_supplier_values(session, report.organisation_id, entered).data
    return dict(entered, purchased_precursors=supplied.get("purchased_precursors"))
