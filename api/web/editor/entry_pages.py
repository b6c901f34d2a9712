"""The pages that add, change and remove one entry."""

from fastapi import APIRouter, Response

from api.services.errors import Conflict, NotFound
from api.web import queries
from api.web.editor import links
from api.web.editor.draft import Draft
from api.web.editor.entry_form import EntryForm
from api.web.editor.places import Data, Place
from api.web.editor.sections import next_to_complete, section_at, section_url, way_back
from api.web.editor.uploads import store_uploads
from api.web.filters import in_form_words, plural
from api.web.visit import SignedIn

router = APIRouter(prefix="/reports/{report_id}/edit")
_NAMED_IN_A_WARNING = 8
_WHAT_NEXT = {
    "processes": "Now add the goods that it makes.",
    "purchased_precursors": "Now enter how much of it each process used.",
    "energy_units": "Now choose it under “Used in” for each fuel that it burns.",
}


@router.get("/{address:path}/remove")
def ask_to_remove_entry(visit: SignedIn, report_id: str, address: str) -> Response:
    draft, place = Draft(visit, report_id), Place.of_address(address)
    if place.is_new or not place.steps:
        raise NotFound
    question = f"Remove {draft.label(place)}?"
    marks = {"_trail": place.trail(draft.raw), "_seen": place.fingerprint(draft.raw)}
    return visit.confirm(
        question, _consequence(draft, place), f"Remove the {place.spec.noun}", way_back(draft, place), **marks
    )


def _consequence(draft: Draft, place: Place) -> str:
    entry = place.entry(draft.plain)
    inside = [inner for _, inner in links.entries(draft.plain, place)]
    lines = ["What you entered for it will be deleted from the draft."]
    if goods := entry.get("goods"):
        lines.append(f"This includes its {plural(len(goods), 'good')} and its precursors.")
    ids = {one["id"] for one in (entry, *inside) if "id" in one}
    users = [draft.label(user) for user, _ in links.referring(draft.plain, ids) if user.parent != place]
    if users:
        more = " and others" * (len(users) > _NAMED_IN_A_WARNING)
        lines.append(
            f"These refer to it, and you will need to change them: {', '.join(users[:_NAMED_IN_A_WARNING])}{more}."
        )
    return "\n".join(lines)


@router.post("/{address:path}/remove")
def remove_entry(visit: SignedIn, report_id: str, address: str) -> Response:
    draft = Draft(visit, report_id)
    place = Place.of_address(address).found(visit.form.text("_trail"), draft.raw)
    back = section_url(draft, section_at(place))
    if place.is_new or not place.steps:
        return visit.redirect(back, "That entry had already been removed.", "info")
    if place.fingerprint(draft.raw) != visit.form.text("_seen"):
        raise Conflict("A colleague has just changed this entry, so it was not removed. Look at it again first.")
    label = draft.label(place)
    del place.siblings(draft.raw)[place.steps[-1][1] or 0]
    draft.save()
    return visit.redirect(back, f"{label} has been removed.")


@router.get("/{address:path}")
def show_entry(visit: SignedIn, report_id: str, address: str) -> Response:
    draft, place = Draft(visit, report_id), Place.of_address(address)
    if not draft.editable:
        return visit.redirect(f"{draft.url}/review#{place.address.replace('/', '-')}")
    return EntryForm(draft, place).page()


@router.post("/{address:path}")
def save_entry(visit: SignedIn, report_id: str, address: str) -> Response:
    place, uploaded = Place.of_address(address), store_uploads(visit, report_id)
    draft = Draft(visit, report_id)
    editor = EntryForm(draft, place, uploaded)
    action, place = editor.io.action, editor.place
    if action not in ("", "again", "next") or (entry := editor.save()) is None:
        return editor.page()
    saved = Draft(visit, report_id)
    message, kind = _saved(place, entry), "success"
    if open_errors := _errors_of(saved, place):
        message, kind = f"{message} It is not complete yet: {open_errors[0]}", "warning"
    return editor.remembering(visit.redirect(_onward(saved, place, action), message, kind))


def _errors_of(saved: Draft, place: Place) -> list[str]:
    """Those that a change has left on its entry. For a new entry, `_WHAT_NEXT` leads on instead."""
    findings = saved.findings_at(place) if place.steps and not place.is_new else []
    return [in_form_words(finding.message) for finding in findings if finding.severity == "error"]


def _onward(saved: Draft, place: Place, action: str) -> str:
    if action == "again":
        return saved.url_of(place.parent.at(place.spec.name))
    if action == "next" and (following := next_to_complete(saved, place)):
        return queries.address(saved.url_of(following), next=saved.visit.query("next"))
    return way_back(saved, place)


def _saved(place: Place, entry: Data) -> str:
    if not place.steps:
        return "The details have been saved."
    advice = _WHAT_NEXT.get(place.spec.name, "") if place.is_new else ""
    return f"{entry.get('name') or f'The {place.spec.noun}'} has been saved. {advice}".strip()
