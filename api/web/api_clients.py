"""The organisation's API clients."""

import re
from typing import Any

from fastapi import APIRouter, Response

from api.services import api_clients, consents
from api.services.api_client_views import ApiClientChanges, ApiClientWithSecret, NewApiClient, SecretRotation
from api.services.caller import Scope
from api.services.paging import PageRequest
from api.web.sign_in import unstored
from api.web.visit import SignedIn, Visit

router = APIRouter(prefix="/organisation/clients")

_GRANTS = {"system": ["client_credentials"], "application": ["authorization_code", "refresh_token"]}
_NEXT_KEY = re.compile(r"\n\s*(?=-----BEGIN|\{)")


@router.get("")
def clients_page(visit: SignedIn) -> Response:
    return visit.render(
        "organisation/clients.html",
        clients=api_clients.list_clients(visit.portal, visit.caller, visit.paging),
        consents=consents.list_consents(visit.portal, visit.caller, PageRequest(visit.query("allowed") or None)),
    )


@router.get("/new")
def new_client_page(visit: SignedIn) -> Response:
    visit.caller.require(None, Scope.ORGANISATION_WRITE)
    for_people = visit.query("kind") == "application"
    scopes = _scope_choices(visit, any_role=for_people)
    return visit.render("organisation/new_client.html", for_people=for_people, scopes=scopes)


@router.post("/new")
def create_client(visit: SignedIn) -> Response:
    grant_types = _GRANTS.get(visit.query("kind"), _GRANTS["system"])
    with visit.form.catching():
        new = visit.form.parse(NewApiClient, grant_types=grant_types, **_lists(visit))
        return _credentials(visit, api_clients.create_client(visit.portal, visit.caller, new))
    return new_client_page(visit)


@router.get("/{client_id}")
def client_page(visit: SignedIn, client_id: str) -> Response:
    client = api_clients.get_client(visit.portal, visit.caller, client_id)
    scopes = _scope_choices(visit, any_role="client_credentials" not in client.grant_types)
    return visit.render("organisation/client.html", client=client, scopes=scopes)


@router.post("/{client_id}")
def update_client(visit: SignedIn, client_id: str) -> Response:
    with visit.form.catching():
        changes = visit.form.parse(ApiClientChanges, name=visit.form.text("name"), **_lists(visit))
        api_clients.update_client(visit.portal, visit.caller, client_id, changes)
        return visit.redirect(router.prefix, "The client is saved.")
    return client_page(visit, client_id)


@router.get("/{client_id}/rotate")
def rotate_page(visit: SignedIn, client_id: str) -> Response:
    client = api_clients.get_client(visit.portal, visit.caller, client_id)
    return visit.render("organisation/rotate.html", client=client)


@router.post("/{client_id}/rotate")
def rotate_secret(visit: SignedIn, client_id: str) -> Response:
    with visit.form.catching():
        rotation = visit.form.parse(SecretRotation)
        return _credentials(visit, api_clients.rotate_secret(visit.portal, visit.caller, client_id, rotation))
    return rotate_page(visit, client_id)


@router.get("/{client_id}/revoke")
def revoke_page(visit: SignedIn, client_id: str) -> Response:
    client = api_clients.get_client(visit.portal, visit.caller, client_id)
    consequence = "The client and all its tokens stop working at once. This cannot be undone."
    return visit.confirm(f"Revoke {client.name}?", consequence, "Revoke", f"{router.prefix}/{client.id}")


@router.post("/{client_id}/revoke")
def revoke_client(visit: SignedIn, client_id: str) -> Response:
    api_clients.revoke_client(visit.portal, visit.caller, client_id)
    return visit.redirect(router.prefix, "The client is revoked.")


def _scope_choices(visit: Visit, *, any_role: bool) -> list[tuple[str, str, str]]:
    return [(scope.value, scope.value, scope.description) for scope in Scope if any_role or visit.may(scope)]


def _lists(visit: Visit) -> dict[str, Any]:
    form = visit.form
    if not form.texts("scopes"):
        form.error("scopes", "Choose at least one.")
    keys = [key for key in _NEXT_KEY.split(form.text("public_keys")) if key]
    return {"scopes": form.texts("scopes"), "redirect_uris": form.text("redirect_uris").split(), "public_keys": keys}


def _credentials(visit: Visit, client: ApiClientWithSecret) -> Response:
    return unstored(visit.render("organisation/credentials.html", client=client, url=visit.portal.settings.base_url))
