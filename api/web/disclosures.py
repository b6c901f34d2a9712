"""An operator's disclosures: making them, previewing what they open, revoking them, and who fetched what."""

from datetime import timedelta
from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from api.services import disclosure_preview, disclosures, fetches, installations
from api.services.caller import Role, Scope
from api.services.disclosure_views import Disclosure, DisclosureBatchInput, DisclosureInput, PreviewTerms
from api.services.documents import DocumentFile, DocumentFormat
from api.services.errors import Invalid
from api.services.fetches import FetchFilter
from api.services.paging import PageRequest
from api.services.summary_views import Part
from api.web.filters import plural
from api.web.forms import Form
from api.web.queries import address, every, from_query, query_form, typed_list, typed_years, unlisted
from api.web.summary_reading import Reading, show
from api.web.visit import SignedIn, Visit

router = APIRouter()

LINK_DAYS = {"7": "A week", "30": "30 days", "90": "90 days", "365": "A year"}
# The ways to name a recipient, and the field that each needs.
_RECIPIENTS = {"declarant": "eori", "list": "eoris", "customer": "organisation_id", "link": "days"}
_RECENT_FETCHES = 10


def typed_terms(form: Form) -> dict[str, Any]:
    return {"years": typed_years(form, "years"), "goods": typed_list(form, "goods")}


def installation_names(visit: Visit) -> dict[str, str]:
    found = every(partial(installations.list_installations, visit.portal, visit.caller))
    return {one.id: one.name for one in sorted(found, key=lambda one: one.name.casefold())}


@router.get("/disclosures")
def list_page(visit: SignedIn) -> Response:
    found = disclosures.list_disclosures(visit.portal, visit.caller, visit.paging, active=not visit.query("ended"))
    return visit.render("disclosures/list.html", found=found)


@router.get("/disclosures/new")
def choose_installation_page(visit: SignedIn) -> Response:
    names = installation_names(visit)
    if len(names) == 1:
        return visit.redirect(f"/installations/{next(iter(names))}/disclosures/new")
    return visit.render("disclosures/choose.html", names=names)


@router.get("/disclosures/fetches")
def fetches_page(visit: SignedIn) -> Response:
    found = fetches.list_fetches(visit.portal, visit.caller, from_query(visit, FetchFilter), visit.paging)
    return visit.render("disclosures/fetches.html", found=found, names=installation_names(visit))


@router.get("/disclosures/{disclosure_id}")
def disclosure_page(visit: SignedIn, disclosure_id: str) -> Response:
    disclosure = disclosures.get_disclosure(visit.portal, visit.caller, disclosure_id)
    fetched = fetches.list_fetches(visit.portal, visit.caller, FetchFilter(disclosure=disclosure.id), visit.paging)
    preview = None
    if disclosure.status == "active":
        terms = PreviewTerms.model_validate(disclosure.model_dump(include=set(PreviewTerms.model_fields)))
        with visit.form.catching():
            preview = _preview(visit, disclosure.installation_id, terms)
    return visit.render("disclosures/show.html", disclosure=disclosure, fetched=fetched, preview=preview)


@router.get("/disclosures/{disclosure_id}/revoke")
def revoke_page(visit: SignedIn, disclosure_id: str) -> Response:
    disclosure = disclosures.get_disclosure(visit.portal, visit.caller, disclosure_id)
    consequence = (
        f"It will no longer open the summaries of {disclosure.installation_name}. What the recipient has downloaded "
        "stays with it, and so does what any other disclosure opens."
    )
    question = f"Revoke the disclosure to {_recipient(disclosure)}?"
    return visit.confirm(question, consequence, "Revoke", f"/disclosures/{disclosure.id}")


@router.post("/disclosures/{disclosure_id}/revoke")
def revoke(visit: SignedIn, disclosure_id: str) -> Response:
    disclosures.revoke_disclosure(visit.portal, visit.caller, disclosure_id)
    return visit.redirect(f"/disclosures/{disclosure_id}", "The disclosure is revoked.")


@router.get("/installations/{installation_id}/disclosures")
def installation_page(visit: SignedIn, installation_id: str) -> Response:
    portal, caller = visit.portal, visit.caller
    found = disclosures.list_disclosures(portal, caller, visit.paging, installation_id, not visit.query("ended"))
    recent = PageRequest(limit=_RECENT_FETCHES)
    return visit.render(
        "disclosures/of_installation.html",
        installation=installations.get_installation(portal, caller, installation_id),
        found=found,
        fetched=fetches.list_fetches(portal, caller, FetchFilter(installation=installation_id), recent),
    )


@router.get("/installations/{installation_id}/disclosures/new")
def new_page(visit: SignedIn, installation_id: str) -> Response:
    return _form_page(visit, installation_id)


@router.post("/installations/{installation_id}/disclosures/new")
def disclose(visit: SignedIn, installation_id: str) -> Response:
    form, to = visit.form, _way(visit)
    with form.catching():
        terms = typed_terms(form)
        if form.text("action") == "preview":
            preview = _preview(visit, installation_id, form.parse(PreviewTerms, **terms))
            return _form_page(visit, installation_id, preview)
        if not form.text(_RECIPIENTS[to]):
            form.error(_RECIPIENTS[to], "This is required.")
        if to == "link":
            return _make_link(visit, installation_id, terms)
        message = _disclose(visit, installation_id, to, terms)
        return visit.redirect(f"/installations/{installation_id}/disclosures", message)
    return _form_page(visit, installation_id)


@router.get("/installations/{installation_id}/disclosures/preview/{summary_id}")
def preview_page(visit: SignedIn, installation_id: str, summary_id: str) -> Response:
    return preview_part_page(visit, installation_id, summary_id, Part.SUMMARY)


@router.get("/installations/{installation_id}/disclosures/preview/{summary_id}/{part}")
def preview_part_page(visit: SignedIn, installation_id: str, summary_id: str, part: str) -> Response:
    form = query_form(visit)
    terms = form.parse(PreviewTerms, **typed_terms(form))

    def fetch(part: Part, format: DocumentFormat, version: int | None, _: str | None) -> DocumentFile:
        where = (installation_id, summary_id)
        return disclosure_preview.preview_document(visit.portal, visit.caller, *where, terms, part, format, version)

    base = f"/installations/{installation_id}/disclosures"
    reading = Reading(f"{base}/preview/{summary_id}", ("Disclosures", base), fetch, terms=_as_query(terms))
    return show(visit, reading, part)


def _way(visit: Visit) -> str:
    return visit.query("to") if visit.query("to") in _RECIPIENTS else "declarant"


def _form_page(visit: Visit, installation_id: str, preview: dict[str, Any] | None = None) -> Response:
    installation = installations.get_installation(visit.portal, visit.caller, installation_id)
    visit.caller.require(Role.OPERATOR, Scope.DISCLOSURES_WRITE)
    return visit.render(
        "disclosures/new.html", installation=installation, to=_way(visit), link_days=LINK_DAYS, preview=preview
    )


def _disclose(visit: Visit, installation_id: str, to: str, terms: dict[str, Any]) -> str:
    if to == "list":
        batch = visit.form.parse(DisclosureBatchInput, eoris=visit.form.raw("eoris"), **terms)
        made = disclosures.create_disclosures(visit.portal, visit.caller, installation_id, batch)
        return f"Disclosed to {plural(len(made.items), 'declarant')}."
    wanted = visit.form.parse(DisclosureInput, link=False, **terms)
    disclosure = disclosures.create_disclosure(visit.portal, visit.caller, installation_id, wanted)
    return f"Disclosed to {_recipient(disclosure)}."


def _make_link(visit: Visit, installation_id: str, terms: dict[str, Any]) -> Response:
    if (days := visit.form.text("days")) not in LINK_DAYS:
        raise Invalid.at("days", "invalid_value", "Choose how long the link is to work.")
    expires_at = visit.portal.now() + timedelta(days=int(days))
    wanted = visit.form.parse(DisclosureInput, link=True, expires_at=expires_at, **terms)
    disclosure = disclosures.create_disclosure(visit.portal, visit.caller, installation_id, wanted)
    return unlisted(visit.render("disclosures/link.html", disclosure=disclosure))


def _preview(visit: Visit, installation_id: str, terms: PreviewTerms) -> dict[str, Any]:
    return {
        "entries": disclosure_preview.preview(visit.portal, visit.caller, installation_id, terms).items,
        "base": f"/installations/{installation_id}/disclosures/preview",
        "query": address("", **_as_query(terms)),
    }


def _as_query(terms: PreviewTerms) -> dict[str, object]:
    lists = {"years": ",".join(map(str, terms.years or ())), "goods": ",".join(terms.goods or ())}
    return lists | {name: "true" for name, value in terms if value is True} | {"eori": terms.eori}


def _recipient(disclosure: Disclosure) -> str:
    return disclosure.label or disclosure.organisation_name or disclosure.eori or "the holder of its link"
