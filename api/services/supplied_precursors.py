"""The suppliers' summaries on which a frozen version rests, and whether they still stand."""

from datetime import datetime

from sqlmodel import select

from api.services.caller import Caller
from api.services.fields import View
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.report_access import readable_version
from api.store.summaries import SuppliedPrecursorRow


class SuppliedPrecursor(View):
    position: int
    """Its index in `purchased_precursors`."""
    precursor_id: str | None
    summary_id: str
    summary_version: int
    good: str
    superseded_at: datetime | None
    """When the supplier corrected that version. Correct your report with the new one."""
    upstream_superseded_at: datetime | None
    """When a summary further up the chain was last corrected. Your supplier may correct its own in turn."""


SuppliedPrecursorPage = Page[SuppliedPrecursor]


def list_supplied_precursors(
    portal: Portal, caller: Caller, report_id: str, version: int, page: PageRequest
) -> SuppliedPrecursorPage:
    """For the version's operator and its verifier. A draft has none yet."""
    query = select(SuppliedPrecursorRow).filter_by(report_id=report_id, version=version)
    with portal.db.read() as session:
        readable_version(session, caller, report_id, version)
        rows, cursor = paged(session, query, page, SuppliedPrecursorRow.position)
    return SuppliedPrecursorPage(items=[SuppliedPrecursor.model_validate(row) for row in rows], next_cursor=cursor)
