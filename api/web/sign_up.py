"""Getting an account or a further organisation: by signing up, or by invitation."""

from fastapi import APIRouter, Response
from pydantic import Field

from api.services import invitations, people, sessions
from api.services.account_fields import Email, NewPassword
from api.services.errors import Fault, Invalid
from api.services.fields import Input, Name
from api.services.organisation_views import NewOrganisation
from api.services.organisations import OPEN_ROLES, role_faults
from api.web.security import local_path
from api.web.sign_in import enter, onward, unstored
from api.web.visit import Anyone, Visit

router = APIRouter()


class _NewAccount(Input):
    your_name: Name
    password: NewPassword = Field(repr=False)


class _SignUpForm(NewOrganisation, _NewAccount):
    email: Email


@router.get("/sign-up")
def sign_up_page(visit: Anyone) -> Response:
    role = visit.query("role")
    if not people.sign_up_is_open(visit.portal):
        return visit.render("accounts/closed.html")
    if role not in OPEN_ROLES:
        hrefs = {each.value: onward(visit, f"/sign-up?role={each}") for each in OPEN_ROLES}
        return visit.render("accounts/choose_role.html", hrefs=hrefs, sign_in_href=onward(visit, "/sign-in"))
    return visit.render("accounts/sign_up.html", role=role, back=onward(visit, "/sign-up"))


@router.post("/sign-up")
def sign_up(visit: Anyone) -> Response:
    roles, target = [visit.query("role")], local_path(visit.query("next"))
    for fault in role_faults(roles, roles, {name: visit.form.texts(name) for name in NewOrganisation.model_fields}):
        visit.form.error(fault.path, fault.message)
    news = "Your organisation is ready."
    if roles != ["operator"]:
        news = "Your organisation is created. An administrator will now check and approve it."
    with visit.form.catching():
        if visit.session is None:
            return enter(visit, _sign_up(visit, visit.form.parse(_SignUpForm, roles=roles)), target, news)
        new = visit.form.parse(NewOrganisation, roles=roles)
        people.found_organisation(visit.portal, visit.session, new, visit.address)
        return visit.redirect(target, news)
    return sign_up_page(visit)


def _sign_up(visit: Visit, form: _SignUpForm) -> sessions.NewSession:
    owner = people.NewPerson(name=form.your_name, email=form.email, password=form.password)
    organisation = NewOrganisation(**form.model_dump(include=set(NewOrganisation.model_fields)))
    try:
        people.sign_up(visit.portal, people.SignUp(owner=owner, organisation=organisation), visit.address)
    except Invalid as error:
        faults = [Fault(fault.path.partition(".")[2], fault.code, fault.message) for fault in error.faults]
        raise Invalid(faults=faults) from None
    return sessions.sign_in(visit.portal, owner.email, owner.password, visit.address)


@router.get("/invitations/{token}")
def invitation_page(visit: Anyone, token: str) -> Response:
    return unstored(visit.render("accounts/invitation.html", offer=invitations.read_invitation(visit.portal, token)))


@router.post("/invitations/{token}")
def accept_invitation(visit: Anyone, token: str) -> Response:
    offer = invitations.read_invitation(visit.portal, token)
    news = f"You have joined {offer.organisation_name}."
    if offer.has_account:
        invitations.accept_as(visit.portal, visit.person, token)
        return visit.redirect("/", news)
    with visit.form.catching():
        new = visit.form.parse(_NewAccount)
        acceptance = invitations.Acceptance(token=token, name=new.your_name, password=new.password)
        invitations.accept_invitation(visit.portal, acceptance, visit.address)
        return enter(visit, sessions.sign_in(visit.portal, offer.email, new.password, visit.address), "/", news)
    return invitation_page(visit, token)
