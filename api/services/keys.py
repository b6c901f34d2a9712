"""The portal's signing keys."""

from typing import Any

from joserfc.jwk import ECKey

from api.auth import keys
from api.services.portal import Portal


def signing_key(portal: Portal) -> ECKey:
    """The private key that signs now, with its `kid`. The first is made when it is first needed."""
    with portal.db.read() as session:
        if key := keys.current(session):
            return key
    with portal.db.write() as session:
        return keys.current_or_first(session, portal.now())


def jwks(portal: Portal) -> dict[str, Any]:
    """Every public key that the portal has ever signed with, so that a summary can be checked years later."""
    signing_key(portal)
    with portal.db.read() as session:
        return {"keys": keys.public_keys(session)}


def rotate_keys(portal: Portal) -> str:
    """For the host's command line. Gives the new key's id."""
    with portal.db.write() as session:
        return str(keys.rotate(session, portal.now()).kid)
