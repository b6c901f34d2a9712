"""Organisations as HTTP clients."""

from starlette.testclient import TestClient


def client_of(app):
    return TestClient(app, base_url=app.state.portal.settings.base_url)


def new_actor(app, *roles, **fields):
    """A client of the application in this process, for a new approved organisation."""
    return enrol(Actor(app, base_url=app.state.portal.settings.base_url), app.state.portal, *roles, **fields)


class Actor(TestClient):
    @property
    def caller(self):
        """For calling services directly."""
        from api.services.tokens import authenticate

        return authenticate(self.app.state.portal, self.token)


def enrol(client, portal, *roles, scope=None, **fields):
    """Give a client an organisation (`id`, `eori`, `client_id`, `client_secret`) and its `token`.

    `client.sign_in(scope)` gets a new token, as is needed after moving the clock.
    """
    from tests.support.accounts import register

    account = register(portal, *roles, **fields)
    client.id, client.client_id, client.client_secret = account.id, account.client_id, account.client_secret
    client.eori = getattr(account, "eori", None) or fields.get("eori")

    def sign_in(scope=None):
        form = {"grant_type": "client_credentials"} | ({"scope": scope} if scope else {})
        response = client.post("/oauth/token", data=form, auth=(client.client_id, client.client_secret))
        assert response.status_code == 200, response.text
        client.token = response.json()["access_token"]
        client.headers["Authorization"] = f"Bearer {client.token}"

    client.sign_in = sign_in
    sign_in(scope)
    return client
