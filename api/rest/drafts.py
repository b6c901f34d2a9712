"""Other ways to begin a draft, and the merging of its processes."""

from typing import Annotated

from fastapi import Query, Response

from api.rest.callers import ReportReader, ReportWriter
from api.rest.dependencies import IfMatch, PortalDep
from api.rest.reports import new_report
from api.rest.responses import tagged
from api.rest.routing import api_router
from api.services import drafts
from api.services.drafts import Starter
from api.services.paging import Page
from api.services.report_views import Report

router = api_router("Reports")


@router.get("/starters")
def list_starters(caller: ReportReader) -> Page[Starter]:
    """The usual kinds of plant for which there is a skeleton of activity data."""
    return Page[Starter](items=drafts.list_starters(caller), next_cursor=None)


@router.post("/installations/{installation_id}/starters/{starter_id}", status_code=201)
def start_from_starter(
    portal: PortalDep,
    caller: ReportWriter,
    installation_id: str,
    starter_id: str,
    year: Annotated[int, Query(description="The calendar year that the report is for.")],
    response: Response,
) -> Report:
    """Start a report from a skeleton. It names a plant's usual entries and holds no quantity."""
    return new_report(response, drafts.start_from_starter(portal, caller, installation_id, starter_id, year))


@router.post("/reports/{report_id}/next-year", status_code=201)
def start_next_year(
    portal: PortalDep,
    caller: ReportWriter,
    report_id: str,
    response: Response,
    year: Annotated[int | None, Query(description="The year after this report's, if left out.")] = None,
) -> Report:
    """Start another year's report from this one, with the quantities and the year's evidence cleared."""
    return new_report(response, drafts.start_next_year(portal, caller, report_id, year))


@router.post("/reports/{report_id}/merge-processes")
def merge_processes(
    portal: PortalDep, caller: ReportWriter, report_id: str, response: Response, if_match: IfMatch = None
) -> Report:
    """Merge the draft's processes that make goods of one CN code, which resolves `process_split`."""
    return tagged(response, drafts.merge_processes(portal, caller, report_id, if_match))
