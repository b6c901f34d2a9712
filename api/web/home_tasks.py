"""What needs doing, for each role of the organisation."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from api.services import (
    approvals,
    attention,
    events,
    import_uploads,
    installations,
    organisations,
    registry,
    reports,
    requests,
    summaries,
    verification,
)
from api.services.attention import Matter, Reason
from api.services.caller import Role
from api.services.paging import PageRequest
from api.services.summary_search import SummaryFilter
from api.web.filters import country, day, plural
from api.web.visit import Visit

# Counting a draft's errors can mean calculating it, so only those that changed last are counted.
DRAFTS_COUNTED = 5
EVENTS_READ = 200
NEWS_DAYS = 30
EXPIRY_NOTICE_DAYS = 60
_ONE = PageRequest(None, 1)


class Task(NamedTuple):
    title: str
    href: str
    state: str
    colour: str
    hint: str


# A reason's task, its page, its tag and the tag's colour.
_MATTERS = {
    Reason.RETURNED: ("Correct the report and submit it again", "", "Returned", "amber"),
    Reason.NOT_VERIFIED: ("Correct the report after an unsatisfactory opinion", "", "Not verified", "red"),
    Reason.FINDINGS: ("Answer the verifier’s findings", "/versions#findings", "{} to answer", "red"),
    Reason.SUPPLIER_CORRECTED: ("Take over a supplier’s corrected values", "", "{} superseded", "amber"),
    Reason.FILING_REJECTED: ("See why the registry connector rejected it", "/versions#registry", "Rejected", "red"),
    Reason.TABLES_CHANGED: ("Check the report against new reference values", "/versions", "New tables", "amber"),
    Reason.DRAFT: ("Continue the draft", "", "Draft", ""),
    Reason.OPINION_TO_RECORD: ("Record your verifier’s opinion when it arrives", "/versions", "Submitted", "blue"),
    Reason.UNDISCLOSED: ("Disclose the verified values to your importers", "", "Not disclosed", "blue"),
}


def tasks_of(visit: Visit) -> list[Task]:
    sources = {
        Role.ADMIN: _for_admin,
        Role.VERIFIER: _for_verifier,
        Role.OPERATOR: _for_operator,
        Role.DECLARANT: _for_declarant,
        Role.REGISTRY: _for_registry,
    }
    return [task for role, source in sources.items() if visit.caller.has(role) for task in source(visit)]


def _for_operator(visit: Visit) -> Iterator[Task]:
    portal, caller = visit.portal, visit.caller
    for request in requests.list_requests(portal, caller, PageRequest(), "received", open_only=True).items:
        hint = f"Needed by {day(request.needed_by)}" if request.needed_by else f"Asked on {day(request.created_at)}"
        yield Task(f"Answer {request.requester_name}’s request", f"/requests/{request.id}", "Request", "blue", hint)
    matters = attention.list_matters(portal, caller)
    counted = [matter for matter in matters if matter.reason == Reason.DRAFT][:DRAFTS_COUNTED]
    for matter in matters:
        yield _of_draft(visit, matter) if matter in counted else _of_matter(matter)
    if not matters and not reports.list_reports(portal, caller, _ONE).items:
        yield _first_step(visit)


def _of_matter(matter: Matter) -> Task:
    title, page, state, colour = _MATTERS[matter.reason]
    href = f"/reports/{matter.report_id}{page}"
    if matter.reason == Reason.UNDISCLOSED:
        href = f"/installations/{matter.installation_id}/disclosures"
    return Task(title, href, state.format(matter.count), colour, f"{matter.installation_name}, {matter.year}")


def _of_draft(visit: Visit, matter: Matter) -> Task:
    task = _of_matter(matter)
    if errors := reports.get_report(visit.portal, visit.caller, matter.report_id).result.errors:
        return task._replace(title="Complete the draft", state=f"{len(errors)} to complete", colour="red")
    return Task("Check and submit the draft", f"{task.href}/review", "Ready to submit", "green", task.hint)


def _first_step(visit: Visit) -> Task:
    for site in installations.list_installations(visit.portal, visit.caller, _ONE).items:
        hint = f"For {site.name}: from a sector starter, the Commission’s workbook or a data file."
        return Task("Start your first report", f"/installations/{site.id}/reports/new", "Next step", "green", hint)
    hint = "The site where your goods are made. Each has one report a year."
    return Task("Add your first installation", "/installations/new", "Start here", "green", hint)


def _for_verifier(visit: Visit) -> Iterator[Task]:
    portal, caller = visit.portal, visit.caller
    until = organisations.get_organisation(portal, caller).accredited_until
    if until and until <= portal.today() + timedelta(days=EXPIRY_NOTICE_DAYS):
        state, colour = ("Lapsed", "red") if until < portal.today() else ("Ends soon", "amber")
        hint = f"Its last day is {day(until)}. After that you cannot give an opinion."
        yield Task("Enter your renewed accreditation", "/organisation", state, colour, hint)
    waiting = verification.list_engagements(portal, caller, PageRequest(), "submitted").items
    findings = attention.count_findings(portal, caller, [each.report_id for each in waiting])
    for each in reversed(waiting):
        answered, unanswered = findings[each.report_id, "answered"], findings[each.report_id, "open"]
        state, colour = ("Waiting for the operator", "") if unanswered else ("Awaits your opinion", "blue")
        if answered:
            state, colour = f"{plural(answered, 'answer')} to read", "amber"
        hint = f"{each.operator_name}, {country(each.country)}. Submitted on {day(each.submitted_at)}."
        href = f"/reports/{each.report_id}/verification"
        yield Task(f"Verify {each.installation_name}, {each.year}", href, state, colour, hint)


def _for_declarant(visit: Visit) -> Iterator[Task]:
    portal, caller = visit.portal, visit.caller
    yield from _corrections(visit)
    for request in requests.list_requests(portal, caller, PageRequest(), "sent", open_only=True).items:
        late = request.needed_by is not None and request.needed_by < portal.today()
        title = f"Follow up your request to {request.operator_name or request.supplier_name or 'a supplier'}"
        state, colour = ("Overdue", "red") if late else ("No answer yet", "")
        yield Task(title, f"/requests/{request.id}", state, colour, f"Asked on {day(request.created_at)}")
    if not import_uploads.list_uploads(portal, caller, _ONE).items:
        hint = "To estimate your certificates, and see whose missing data costs most."
        yield Task("Upload your import lines", "/imports/uploads", "Start here", "green", hint)


def _corrections(visit: Visit) -> Iterator[Task]:
    portal, caller = visit.portal, visit.caller
    since = portal.now() - timedelta(days=NEWS_DAYS)
    recent = events.recent_events(portal, caller, PageRequest(None, EVENTS_READ)).items
    superseded = [each for each in recent if each.type == events.EventType.SUMMARY_SUPERSEDED]
    for event in {each.report_id: each for each in reversed(superseded) if each.occurred_at >= since}.values():
        wanted = SummaryFilter(installation=event.installation_id, year=event.data["year"])
        # There is none if the disclosure has been revoked since.
        for summary in summaries.list_summaries(portal, caller, wanted, _ONE).items:
            title = f"Use the corrected summary of {summary.installation.name}, {summary.year}"
            hint = f"Version {event.data['version']} was superseded on {day(event.occurred_at)}."
            yield Task(title, f"/summaries/{summary.id}", "Corrected", "amber", hint)


def _for_registry(visit: Visit) -> Iterator[Task]:
    if visit.caller.approved:
        for filing in registry.read_feed(visit.portal, visit.caller, pending=True).items:
            state = "Needs a receipt" if filing.fetched_at else "Not fetched yet"
            hint = f"{filing.operator_name}. Sent on {day(filing.sent_at)}."
            yield Task(f"File {filing.installation_name}, {filing.year}", f"/registry/{filing.id}", state, "blue", hint)


def _for_admin(visit: Visit) -> Iterator[Task]:
    if count := approvals.count_pending(visit.portal, visit.caller):
        hint = "An EORI or an accreditation counts only once you have checked it."
        yield Task("Approve organisations", "/admin", f"{count} waiting", "amber", hint)
