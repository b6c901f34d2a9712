"""The summaries that are disclosed to an organisation, or to the holder of a link."""

from fastapi import APIRouter, Response

from api.services import disclosures, summaries
from api.services.disclosure_views import LinkInfo
from api.services.errors import NotFound
from api.services.summary_access import Link
from api.services.summary_search import SummaryFilter
from api.services.summary_views import Part
from api.web.queries import query_form, unlisted
from api.web.summary_reading import reading_by, show
from api.web.visit import Anyone, SignedIn, Visit

router = APIRouter()


@router.get("/summaries")
def list_page(visit: SignedIn) -> Response:
    visit.form, found = query_form(visit), None
    with visit.form.catching():
        found = summaries.list_summaries(visit.portal, visit.caller, visit.form.parse(SummaryFilter), visit.paging)
    filtered = any(visit.query(name) for name in SummaryFilter.model_fields)
    return visit.render("summaries/list.html", found=found, filtered=filtered)


@router.get("/summaries/{summary_id}")
def summary_page(visit: SignedIn, summary_id: str) -> Response:
    return part_page(visit, summary_id, Part.SUMMARY)


@router.get("/summaries/{summary_id}/{part}")
def part_page(visit: SignedIn, summary_id: str, part: str) -> Response:
    reading = reading_by(visit, visit.caller, summary_id, f"/summaries/{summary_id}", ("Suppliers", "/summaries"))
    return show(visit, reading, part)


@router.get("/shared/{secret}")
def shared_page(visit: Anyone, secret: str) -> Response:
    link = _open(visit, secret)
    found = summaries.list_summaries(visit.portal, Link(secret), SummaryFilter(), visit.paging)
    return unlisted(visit.render("summaries/shared.html", link=link, found=found, base=f"/shared/{secret}"))


@router.get("/shared/{secret}/{summary_id}")
def shared_summary_page(visit: Anyone, secret: str, summary_id: str) -> Response:
    return shared_part_page(visit, secret, summary_id, Part.SUMMARY)


@router.get("/shared/{secret}/{summary_id}/{part}")
def shared_part_page(visit: Anyone, secret: str, summary_id: str, part: str) -> Response:
    back = (f"Shared by {_open(visit, secret).operator_name}", f"/shared/{secret}")
    reading = reading_by(visit, Link(secret), summary_id, f"/shared/{secret}/{summary_id}", back)
    return unlisted(show(visit, reading, part))


def _open(visit: Visit, secret: str) -> LinkInfo:
    try:
        return disclosures.open_link(visit.portal, Link(secret))
    except NotFound:
        raise NotFound("This link is incomplete, has expired or was revoked. Ask its sender for a new one.") from None
