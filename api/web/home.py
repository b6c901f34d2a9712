"""The front page, and the home page of someone who is signed in."""

from fastapi import APIRouter, Response

from api.services import people, reports, summaries
from api.services.caller import Role
from api.services.paging import PageRequest
from api.services.summary_search import SummaryFilter
from api.web.home_tasks import tasks_of
from api.web.visit import Anyone

router = APIRouter()
_FEW = PageRequest(None, 6)


@router.get("/")
def show_home(visit: Anyone) -> Response:
    if visit.session is None and visit.portal.settings.demo:
        return visit.redirect("/sign-in")
    if visit.session is None:
        return visit.render("home/front.html", may_sign_up=people.sign_up_is_open(visit.portal))
    if visit.session.caller is None:
        return visit.redirect("/account")
    portal, caller = visit.portal, visit.caller
    own = reports.list_reports(portal, caller, _FEW).items if caller.has(Role.OPERATOR) else []
    reads = caller.has(Role.DECLARANT) or caller.has(Role.OPERATOR)
    disclosed = summaries.list_summaries(portal, caller, SummaryFilter(), _FEW).items if reads else []
    return visit.render("home/home.html", tasks=tasks_of(visit), reports=own, summaries=disclosed)
