"""The portal's signing keys."""

from collections.abc import Collection
from typing import Any

from joserfc.jwk import ECKey

from api.auth import keys
from api.services.errors import Invalid
from api.services.portal import Portal


def signing_key(portal: Portal) -> ECKey:
    """The private key that signs now, with its `kid`. The first is made when it is first needed."""
    with portal.db.read() as session:
        if key := keys.current(session):
            return key
    with portal.db.write() as session:
        return keys.current_or_first(session, portal.now())


def jwks(portal: Portal) -> dict[str, Any]:
    """Every public key that has not been withdrawn, so that a summary can be checked years later."""
    signing_key(portal)
    with portal.db.read() as session:
        return {"keys": keys.public_keys(session)}


def rotate_keys(portal: Portal, withdraw: Collection[str] = ()) -> str:
    """For the host's command line. Gives the new key's id. `withdraw` names keys that may have leaked."""
    with portal.db.write() as session:
        published = [key["kid"] for key in keys.public_keys(session)]
        if unknown := [key_id for key_id in withdraw if key_id not in published]:
            message = f"No published key has the id {unknown[0]!r}. Newest first: {', '.join(published) or 'none'}."
            raise Invalid.at("withdraw", "unknown_key", message)
        new = keys.rotate(session, portal.now())
        for key_id in withdraw:
            keys.withdraw(session, key_id, portal.now())
        return str(new.kid)
