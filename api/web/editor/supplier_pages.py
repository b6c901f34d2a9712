"""Taking a purchased precursor from a summary that its supplier has disclosed."""

from fastapi import APIRouter, Response

from api.services import summaries
from api.services.errors import Invalid
from api.services.summary_search import SummaryFilter
from api.web.editor import links, sections
from api.web.editor.draft import Draft
from api.web.editor.entry_form import put
from api.web.editor.places import Data, Place
from api.web.visit import SignedIn

router = APIRouter(prefix="/reports/{report_id}/edit/suppliers")
_LIST = "purchased_precursors"
# What the summary does not give, and so is kept when an entry is tied to one.
_KEPT = ("id", "name", "year_evidence")


@router.get("")
def choose_summary(visit: SignedIn, report_id: str) -> Response:
    draft = Draft(visit, report_id)
    if not draft.editable:
        return visit.redirect(draft.url)
    wanted = SummaryFilter(verified=True, search=" ".join(visit.query("search")[:200].split()) or None)
    found = summaries.list_summaries(visit.portal, visit.caller, wanted, visit.paging)
    entries = [(entry["id"], draft.label(place)) for place, entry in draft.entries_of(_LIST)]
    context = sections.frame(draft, sections.PRECURSORS)
    return visit.render("editor/suppliers.html", None, summaries=found, entries=entries, **context)


@router.post("")
def take_from_summary(visit: SignedIn, report_id: str) -> Response:
    draft = Draft(visit, report_id)
    with visit.form.catching():
        entry = _chosen(draft)
        places = {stored["id"]: place for place, stored in draft.entries_of(_LIST)}
        place = places.get(visit.form.text("for"), Place().at(_LIST))
        kept = {name: value for name, value in place.entry(draft.raw).items() if name in _KEPT}
        put(draft, place, entry | kept, links.ids_in(draft.raw))
        draft.save()
        advice = " Now enter how much of it each process used." * place.is_new
        message = f"{(entry | kept)['name']} takes its values from the summary.{advice}"
        return visit.redirect(sections.section_url(draft, sections.PRECURSORS), message)
    return choose_summary(visit, report_id)


def _chosen(draft: Draft) -> Data:
    summary_id, _, rest = draft.visit.form.text("good").partition(" ")
    version, _, good_id = rest.partition(" ")
    if version.isdecimal() and len(version) < 10:
        summary = summaries.get_summary(draft.visit.portal, draft.visit.caller, summary_id, int(version))
        for good in (good for good in summary.goods if good.id == good_id):
            name = f"{good.name or good.id} from {summary.installation.name}"
            return {"name": name, "summary_id": summary.id, "version": summary.version, "good": good.id}
    raise Invalid.at("good", "missing", "Choose a good.")
