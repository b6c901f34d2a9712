"""The organisation's profile and its people."""

from fastapi import APIRouter, Response

from api.services import invitations, members, organisations
from api.services.caller import Scope
from api.services.errors import Stale
from api.services.organisation_views import OrganisationChanges
from api.services.paging import PageRequest
from api.web.sign_in import unstored
from api.web.visit import SignedIn

router = APIRouter(prefix="/organisation")

PEOPLE = "/organisation/people"


@router.get("")
def profile_page(visit: SignedIn) -> Response:
    return visit.render("organisation/profile.html", profile=organisations.get_organisation(visit.portal, visit.caller))


@router.get("/edit")
def edit_page(visit: SignedIn) -> Response:
    visit.caller.require(None, Scope.ORGANISATION_WRITE)
    profile = organisations.get_organisation(visit.portal, visit.caller)
    # Once warned of a colleague's change, the person may save over it.
    warned = visit.form.status == Stale.status
    revision = profile.revision if warned else visit.form.shown("revision", profile.revision)
    return visit.render("organisation/edit.html", profile=profile, revision=revision)


@router.post("/edit")
def edit(visit: SignedIn) -> Response:
    form, caller = visit.form, visit.caller
    cleared = {name: None for name in OrganisationChanges.model_fields if name in form.values and not form.text(name)}
    roles = [*form.texts("roles"), *caller.roles.difference(organisations.OPEN_ROLES)]
    if not roles:
        form.error("roles", "Choose at least one.")
    with form.catching():
        changes = form.parse(OrganisationChanges, **cleared, roles=roles)
        try:
            profile = organisations.update_organisation(visit.portal, caller, changes, form.text("revision"))
        except Stale:
            raise Stale("Someone changed the profile while you were editing. Save again to replace it.") from None
        if caller.approved and not profile.approved:
            return visit.redirect("/organisation", "Saved. An administrator must now approve the change.", "warning")
        return visit.redirect("/organisation", "Saved.")
    return edit_page(visit)


@router.get("/people")
def people_page(visit: SignedIn) -> Response:
    return visit.render(
        "organisation/people.html",
        members=members.list_members(visit.portal, visit.caller, visit.paging),
        invitations=invitations.list_invitations(
            visit.portal, visit.caller, PageRequest(visit.query("invited") or None)
        ),
    )


@router.get("/people/invite")
def invite_page(visit: SignedIn) -> Response:
    visit.caller.require(None, Scope.ORGANISATION_WRITE)
    return visit.render("organisation/invite.html")


@router.post("/people/invite")
def invite(visit: SignedIn) -> Response:
    with visit.form.catching():
        invitation = invitations.invite(visit.portal, visit.caller, visit.form.parse(invitations.NewInvitation))
        return unstored(visit.render("organisation/invited.html", invitation=invitation, back=PEOPLE))
    return invite_page(visit)


@router.post("/invitations/{invitation_id}/withdraw")
def withdraw_invitation(visit: SignedIn, invitation_id: str) -> Response:
    invitations.withdraw_invitation(visit.portal, visit.caller, invitation_id)
    return visit.redirect(PEOPLE, "The invitation is withdrawn.")


@router.get("/people/{person_id}")
def member_page(visit: SignedIn, person_id: str) -> Response:
    visit.caller.require(None, Scope.ORGANISATION_WRITE)
    return visit.render("organisation/member.html", member=members.get_member(visit.portal, visit.caller, person_id))


@router.post("/people/{person_id}")
def change_member(visit: SignedIn, person_id: str) -> Response:
    with visit.form.catching("role"):
        member = members.change_member(visit.portal, visit.caller, person_id, visit.form.parse(members.MemberChange))
        return visit.redirect(PEOPLE, f"{member.name} now has the role {member.role}.")
    return member_page(visit, person_id)


@router.get("/people/{person_id}/remove")
def remove_page(visit: SignedIn, person_id: str) -> Response:
    visit.caller.require(None, Scope.ORGANISATION_WRITE)
    member = members.get_member(visit.portal, visit.caller, person_id)
    consequence = "Their access ends at once. API clients keep working: rotate any secret that this person knows."
    return visit.confirm(f"Remove {member.name}?", consequence, "Remove", PEOPLE)


@router.post("/people/{person_id}/remove")
def remove_member(visit: SignedIn, person_id: str) -> Response:
    with visit.form.catching():
        members.remove_member(visit.portal, visit.caller, person_id)
        return visit.redirect("/account" if person_id == visit.person.person_id else PEOPLE, "The person is removed.")
    return remove_page(visit, person_id)
