"""An operator's installations."""

from zoneinfo import available_timezones

from fastapi import APIRouter, Response

from api.services import installations, reports
from api.services.errors import Stale
from api.services.installations import InstallationInput, InstallationRecord
from api.services.paging import PageRequest
from api.services.report_views import ReportListing
from api.web.forms import WHOLE_FORM
from api.web.visit import SignedIn, Visit

router = APIRouter(prefix="/installations")


def reports_of(visit: Visit, installation_id: str) -> list[ReportListing]:
    """The latest year first."""
    page = PageRequest(None, visit.portal.settings.max_page_size)
    found = reports.list_reports(visit.portal, visit.caller, page, installation_id=installation_id)
    return sorted(found.items, key=lambda report: -report.year)


@router.get("")
def list_installations(visit: SignedIn) -> Response:
    found = installations.list_installations(visit.portal, visit.caller, visit.paging)
    latest = {one.id: next(iter(reports_of(visit, one.id)), None) for one in found.items}
    return visit.render("installations/list.html", installations=found, latest=latest)


def _form(visit: Visit, installation: InstallationRecord | None = None) -> Response:
    zones = sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc/"))
    values = dict(installation) if installation else {}
    return visit.render("installations/form.html", installation=installation, values=values, timezones=["UTC", *zones])


def _details(visit: Visit) -> InstallationInput:
    # Degrees never reach a thousand, so their comma can only be a decimal mark.
    degrees = {name: visit.form.text(name).replace(",", ".") or None for name in ("latitude", "longitude")}
    return visit.form.parse(InstallationInput, **degrees)


@router.get("/new")
def ask_for_installation(visit: SignedIn) -> Response:
    return _form(visit)


@router.post("/new")
def add_installation(visit: SignedIn) -> Response:
    with visit.form.catching():
        added = installations.create_installation(visit.portal, visit.caller, _details(visit))
        return visit.redirect(f"/installations/{added.id}", f"{added.name} has been added.")
    return _form(visit)


@router.get("/{installation_id}")
def show_installation(visit: SignedIn, installation_id: str) -> Response:
    installation = installations.get_installation(visit.portal, visit.caller, installation_id)
    return visit.render(
        "installations/show.html", installation=installation, reports=reports_of(visit, installation.id)
    )


@router.get("/{installation_id}/edit")
def ask_to_change_installation(visit: SignedIn, installation_id: str) -> Response:
    return _form(visit, installations.get_installation(visit.portal, visit.caller, installation_id))


@router.post("/{installation_id}/edit")
def change_installation(visit: SignedIn, installation_id: str) -> Response:
    with visit.form.catching():
        try:
            seen = visit.form.text("etag") or None
            installations.update_installation(visit.portal, visit.caller, installation_id, _details(visit), seen)
            return visit.redirect(f"/installations/{installation_id}", "The details have been saved.")
        except Stale:
            visit.form.status = 409
            message = "A colleague changed these details while you were editing. Save again to replace theirs."
            visit.form.error(WHOLE_FORM, message)
    return ask_to_change_installation(visit, installation_id)


@router.get("/{installation_id}/delete")
def ask_to_delete_installation(visit: SignedIn, installation_id: str) -> Response:
    installation = installations.get_installation(visit.portal, visit.caller, installation_id)
    consequence = "Its details, monitoring plan and disclosures will be deleted. This cannot be undone."
    back = f"/installations/{installation.id}"
    return visit.confirm(f"Delete {installation.name}?", consequence, "Delete the installation", back)


@router.post("/{installation_id}/delete")
def delete_installation(visit: SignedIn, installation_id: str) -> Response:
    with visit.form.catching():
        installations.delete_installation(visit.portal, visit.caller, installation_id)
        return visit.redirect("/installations", "The installation has been deleted.")
    return ask_to_delete_installation(visit, installation_id)
