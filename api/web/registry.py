"""A registry connector's filings: their dossiers and receipts."""

from fastapi import APIRouter, Response

from api.services import dossiers, registry
from api.services.registry_views import Receipt
from api.web.visit import SignedIn

router = APIRouter(prefix="/registry")


@router.get("")
def feed_page(visit: SignedIn) -> Response:
    pending = visit.query("show") != "all"
    feed = registry.read_feed(visit.portal, visit.caller, visit.paging.cursor, pending=pending)
    return visit.render("registry/feed.html", feed=feed, pending=pending)


@router.get("/{filing_id}")
def filing_page(visit: SignedIn, filing_id: str) -> Response:
    return visit.render("registry/filing.html", filing=registry.get_filing(visit.portal, visit.caller, filing_id))


@router.post("/{filing_id}")
def post_receipt(visit: SignedIn, filing_id: str) -> Response:
    with visit.form.catching():
        filing = registry.post_receipt(visit.portal, visit.caller, filing_id, visit.form.parse(Receipt))
        return visit.redirect(f"/registry/{filing.id}", f"The receipt is posted, and {filing.operator_name} is told.")
    return filing_page(visit, filing_id)


@router.get("/{filing_id}/dossier")
def dossier(visit: SignedIn, filing_id: str) -> Response:
    packed = registry.get_filed_dossier(visit.portal, visit.caller, filing_id)
    return visit.download(packed.name, packed.chunks, dossiers.MEDIA_TYPE)
