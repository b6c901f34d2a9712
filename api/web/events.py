"""The organisation's log of what happened."""

from typing import Any, NamedTuple

from fastapi import APIRouter, Response

from api.services import events
from api.web.filters import words
from api.web.visit import SignedIn

router = APIRouter()

# Where the words of an event's type would not say enough.
_TITLES = {
    "organisation.approval_voided": "Approval voided by a change",
    "client.created": "API client created",
    "client.changed": "API client changed",
    "client.secret_rotated": "API client's secret replaced",
    "client.revoked": "API client revoked",
    "consent.given": "Application allowed",
    "consent.revoked": "Application's access ended",
    "member.role_changed": "Member's role changed",
    "reference.loaded": "Reference tables loaded",
    "reference.withdrawn": "Reference table withdrawn",
}


class _Line(NamedTuple):
    event: events.Event
    title: str
    details: list[tuple[str, str]]
    href: str | None


@router.get("/events")
def events_page(visit: SignedIn) -> Response:
    page = events.recent_events(visit.portal, visit.caller, visit.paging, visit.query("report_id") or None)
    return visit.render("organisation/events.html", lines=list(map(_line, page.items)), next_cursor=page.next_cursor)


def _line(event: events.Event) -> _Line:
    details = [
        ("EORI" if name == "eori" else words(name), _shown(value))
        for name, value in event.data.items()
        if value not in (None, "", [], {}) and not name.endswith(("_id", "_ids", "sha256"))
    ]
    title = _TITLES.get(event.type) or words(event.type.replace(".", " "))
    return _Line(event, title, details, _page_of(event))


def _page_of(event: events.Event) -> str | None:
    if not event.report_id or "deleted" in event.type:
        return None
    if event.type in ("summary.disclosed", "summary.verified"):
        return f"/summaries/{event.report_id}"
    return f"/reports/{event.report_id}" if event.type.startswith(("report.", "file.", "finding.")) else None


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(f"{name} {_shown(each)}" for name, each in value.items())
    return ", ".join(map(_shown, value)) if isinstance(value, list) else str(value)
