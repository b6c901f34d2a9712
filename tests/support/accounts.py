"""Organisations for tests."""

import secrets
from types import SimpleNamespace

from api.services.organisations import create_organisation
from api.services.people import create_person
from api.services.sessions import sign_in
from domain.activity.precursors import SCOPES

PASSWORD = "kiln clinker harbour"


def register(portal, *roles, **fields):
    """An approved organisation with `id`, `client_id` and `client_secret`."""
    defaults = {"name": f"{roles[0].title()} {secrets.token_hex(3)}", "country": "TR" if "operator" in roles else "DE"}
    if "operator" in roles:
        defaults |= {"registration_number": "TR-0042", "address": "1 Harbour Road, Izmir"}
    if "declarant" in roles:
        defaults["eori"] = f"DE{secrets.randbelow(10**15):015}"
    if "verifier" in roles:
        defaults |= {"accreditation_scopes": SCOPES, "accredited_until": "2035-12-31"}
        defaults |= {"accreditation_number": "V-0001", "accreditation_body": "Example Accreditation Body"}
    return create_organisation(portal, roles=list(roles), **defaults | fields)


def new_email():
    return f"{secrets.token_hex(6)}@example.com"


def new_member(portal, organisation_id, role="owner", name="Ayşe Demir"):
    """A person with `id`, `email` and the password `PASSWORD`."""
    email = new_email()
    person_id = create_person(portal, organisation_id, role, email=email, name=name, password=PASSWORD)
    return SimpleNamespace(id=person_id, email=email)


def session_token(portal, organisation_id, member_role="owner"):
    """The cookie of a new person of the organisation, who has signed in."""
    return sign_in(portal, new_member(portal, organisation_id, member_role).email, PASSWORD).token
