"""Organisations for tests."""

import secrets

from api.services.organisations import create_organisation
from domain.activity.precursors import SCOPES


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
