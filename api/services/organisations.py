"""Creating an organisation, and keeping its profile."""

from collections.abc import Collection
from typing import Any

from pydantic import Field
from sqlalchemy import String, cast
from sqlmodel import Session, col, select

from api.auth.secrets import digest, new_secret
from api.services.account_fields import checked
from api.services.caller import Caller, Role, Scope, scopes_for
from api.services.errors import Fault, Invalid, Stale
from api.services.events import EventType, record
from api.services.mail import mail_organisation
from api.services.organisation_views import NewOrganisation, OrganisationChanges, OrganisationProfile
from api.services.portal import Portal
from api.store.columns import new_id
from api.store.oauth import ApiClientRow
from api.store.organisations import Organisation

OPEN_ROLES = (Role.OPERATOR, Role.VERIFIER, Role.DECLARANT)
CLIENT_SECRET_PREFIX = "cbam_secret_"
# What an admin vouches for by approving.
_CLAIMS = (
    "name",
    "eori",
    "accreditation_number",
    "accreditation_body",
    "accreditation_country",
    "accreditation_scopes",
    "accredited_until",
)
# These too, once they are given. Filling in a blank one claims no other identity.
_PARTICULARS = ("country", "registration_number")
_NEEDS = {
    Role.DECLARANT: {"eori": "Give the EORI number under which you import."},
    Role.VERIFIER: {
        "accreditation_scopes": "Give the scopes for which you are accredited.",
        "accredited_until": "Give the date on which your accreditation ends.",
    },
}


class CreatedOrganisation(OrganisationProfile):
    client_id: str
    client_secret: str = Field(repr=False)


def create_organisation(portal: Portal, **fields: Any) -> CreatedOrganisation:
    """For the host: an approved organisation with the fields of `NewOrganisation`, and a client with all its scopes."""
    new = checked(NewOrganisation, **fields)
    secret = new_secret(CLIENT_SECRET_PREFIX)
    with portal.db.write() as session:
        organisation = add_organisation(portal, session, new, approved=True)
        client = ApiClientRow(
            id=new_id("client"),
            organisation_id=organisation.id,
            name="First client",
            scopes=sorted(scope.value for scope in scopes_for(new.roles)),
            grant_types=["client_credentials"],
            authentication="client_secret",
            secret_digest=digest(secret),
            created_at=portal.now(),
        )
        session.add(client)
    profile = OrganisationProfile.model_validate(organisation)
    return CreatedOrganisation(**dict(profile), client_id=client.id, client_secret=secret)


def add_organisation(
    portal: Portal, session: Session, new: NewOrganisation, *, approved: bool, by: Caller | None = None
) -> Organisation:
    now = portal.now()
    fields: dict[str, Any] = new.model_dump() | {"roles": [role.value for role in new.roles]}
    organisation = Organisation(id=new_id("org"), created_at=now, approved_at=now if approved else None, **fields)
    session.add(organisation)
    session.flush()
    announce(portal, session, EventType.ORGANISATION_CREATED, organisation, by, to_admins=not approved)
    if not approved:
        _ask_for_approval(portal, session, organisation)
    return organisation


def get_organisation(portal: Portal, caller: Caller) -> OrganisationProfile:
    caller.require(None, Scope.ORGANISATION_READ)
    with portal.db.read() as session:
        return OrganisationProfile.model_validate(session.get_one(Organisation, caller.organisation_id))


def update_organisation(
    portal: Portal, caller: Caller, changes: OrganisationChanges, if_match: str | None = None
) -> OrganisationProfile:
    caller.require(None, Scope.ORGANISATION_WRITE)
    with portal.db.write() as session:
        organisation = lock_organisation(session, caller.organisation_id)
        check_revision(organisation, if_match)
        given = changes.model_dump(exclude_unset=True)
        changed = {name: value for name, value in given.items() if value != getattr(organisation, name)}
        if changed:
            _apply(portal, session, caller, organisation, changed)
        return OrganisationProfile.model_validate(organisation)


def _apply(portal: Portal, session: Session, by: Caller, organisation: Organisation, changed: dict[str, Any]) -> None:
    held, wanted = set(organisation.roles), set(changed.get("roles") or organisation.roles)
    cleared = [name for name in ("name", "roles") if name in changed and changed[name] is None]
    faults = [Fault(name, "missing", "This is required.") for name in cleared]
    faults += role_faults(held ^ wanted, wanted - held, organisation.model_dump() | changed)
    if faults:
        raise Invalid(faults=faults)
    claims = {*_CLAIMS, *(name for name in _PARTICULARS if getattr(organisation, name))}
    organisation.sqlmodel_update(changed)
    organisation.revision += 1
    announce(portal, session, EventType.ORGANISATION_CHANGED, organisation, by, fields=sorted(changed))
    if organisation.approved_at and (changed.keys() & claims or (wanted - held) & _NEEDS.keys()):
        organisation.approved_at = None
        announce(portal, session, EventType.ORGANISATION_APPROVAL_VOIDED, organisation, by, to_admins=True)
        _ask_for_approval(portal, session, organisation)


def role_faults(chosen: Collection[str], added: Collection[str], fields: dict[str, Any]) -> list[Fault]:
    """What is wrong with the roles that an organisation takes or gives up by itself."""
    if not set(chosen) <= set(OPEN_ROLES):
        return [Fault("roles", "role_not_open", "Only an admin can give the roles admin and registry.")]
    needs = [need for role, needs in _NEEDS.items() if role in added for need in needs.items()]
    return [Fault(name, "missing", message) for name, message in needs if not fields.get(name)]


def lock_organisation(session: Session, organisation_id: str) -> Organisation:
    """Changes to an organisation and to its people happen one after another."""
    return session.get_one(Organisation, organisation_id, with_for_update={"key_share": True}, populate_existing=True)


def check_revision(organisation: Organisation, if_match: str | None) -> None:
    tags = {tag.strip().removeprefix("W/").strip('"') for tag in (if_match or "*").split(",")}
    if tags.isdisjoint({"*", str(organisation.revision)}):
        raise Stale


def admin_ids(session: Session) -> list[str]:
    return list(session.exec(select(Organisation.id).where(has_role(Role.ADMIN))))


def has_role(role: Role) -> Any:
    """A condition for a query. Roles are stored as a JSON list."""
    return cast(col(Organisation.roles), String).contains(f'"{role}"')


def announce(
    portal: Portal,
    session: Session,
    event_type: EventType,
    organisation: Organisation,
    by: Caller | None,
    *,
    to_admins: bool = False,
    **data: Any,
) -> None:
    to = [organisation.id, by.organisation_id if by else None, *(admin_ids(session) if to_admins else ())]
    about = {"organisation_id": organisation.id, "name": organisation.name}
    record(portal, session, event_type, by=by, to=to, data=about | data)


def _ask_for_approval(portal: Portal, session: Session, organisation: Organisation) -> None:
    link = f"{portal.settings.base_url}/admin/organisations/{organisation.id}"
    text = f"{organisation.name} ({', '.join(organisation.roles)}) is waiting for approval:\n\n{link}"
    for admin_id in admin_ids(session):
        mail_organisation(portal, session, admin_id, f"{organisation.name} is waiting for approval", text)
