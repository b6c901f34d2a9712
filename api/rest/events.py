"""The caller's feed of events."""

from typing import Annotated

from fastapi import Query

from api.rest.callers import EventReader
from api.rest.dependencies import PageDep, PortalDep
from api.rest.routing import api_router
from api.services import events

router = api_router("Events")


@router.get("/events")
def list_events(
    portal: PortalDep,
    caller: EventReader,
    page: PageDep,
    after: Annotated[str | None, Query(max_length=200, description="The `cursor` of your last answer.")] = None,
    report_id: Annotated[str | None, Query(description="Only the events of this report.")] = None,
) -> events.EventFeed:
    """What happened to your organisation, oldest first. Polling with the last `cursor` misses nothing."""
    return events.read_feed(portal, caller, after or page.cursor, page.limit, report_id)
