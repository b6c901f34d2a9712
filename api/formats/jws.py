"""Sign JSON as a compact JWS (ES256), and check one against a key set without asking anybody."""

import base64
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from joserfc import jws
from joserfc.errors import JoseError
from joserfc.jwk import ECKey

ALGORITHM = "ES256"
# Its own type keeps a document from passing as an access token, and a token as a document.
TYPE = "cbam-document+json"
MAX_BYTES = 50_000_000

_COMPACT = re.compile(r"[\w-]+\.[\w-]+\.[\w-]+", re.ASCII)


class NotVerifiedError(ValueError):
    """The text is not a document that one of the keys signed. The message says why."""


@dataclass(frozen=True)
class Signed:
    """What a valid signature covers, and the key that made it."""

    payload: dict[str, Any]
    key_id: str


def sign(payload: Mapping[str, Any], key: ECKey) -> str:
    """The payload with its signature. The header names the key, so it can be found after a rotation."""
    header = {"alg": ALGORITHM, "typ": TYPE, "kid": key.kid or key.thumbprint()}
    body = json.dumps(payload, ensure_ascii=False, separators=(",", ":")).encode()
    return jws.serialize_compact(header, body, key, algorithms=[ALGORITHM])


def verify(token: str | bytes, jwks: Mapping[str, Any]) -> Signed:
    """The signed payload, or `NotVerifiedError`."""
    text = (token.decode("ascii", "replace") if isinstance(token, bytes) else token).strip(" \t\r\n")
    if not _COMPACT.fullmatch(text):
        raise NotVerifiedError("This is not a signed document: a JWS is three parts of base64url, joined by dots.")
    header_bytes, body, _ = (_decoded(part) for part in text.split("."))
    header = _object(header_bytes)
    if header.get("alg") != ALGORITHM or header.get("typ") != TYPE:
        raise NotVerifiedError(f"This is not a signed document: its header must name {ALGORITHM} and {TYPE}.")
    key_id = str(header.get("kid"))
    key = _key(jwks, key_id)
    registry = jws.JWSRegistry(algorithms=[ALGORITHM])
    registry.max_payload_length = MAX_BYTES
    try:
        jws.deserialize_compact(text, key, registry=registry)
    except (JoseError, ValueError, TypeError) as error:
        raise NotVerifiedError("The signature does not match: the document was changed after it was signed.") from error
    return Signed(_object(body), key_id)


def _decoded(part: str) -> bytes:
    """Base64 leaves spare bits in its last character. Refusing them makes every changed byte count."""
    try:
        raw = base64.urlsafe_b64decode(part + "=" * (-len(part) % 4))
    except ValueError:
        raw = b""
    if base64.urlsafe_b64encode(raw).rstrip(b"=").decode() != part:
        raise NotVerifiedError("The document was changed or cut short after it was signed.")
    return raw


def _object(raw: bytes) -> dict[str, Any]:
    try:
        value = json.loads(raw)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise NotVerifiedError("This is not a signed document, or it was changed: it does not hold a JSON object.")
    return value


def _key(jwks: Mapping[str, Any], key_id: str) -> ECKey:
    keys = jwks.get("keys")
    for key in keys if isinstance(keys, list) else []:
        if isinstance(key, dict) and key.get("kid") == key_id:
            try:
                return ECKey.import_key(key)
            except (JoseError, ValueError, TypeError, KeyError) as error:
                raise NotVerifiedError(f"The key {key_id!r} in the key set is not a valid P-256 key.") from error
    raise NotVerifiedError(
        f"The key set has no key {key_id!r}. Fetch /.well-known/jwks.json again from the portal that signed. "
        "If the key is not there, the portal has withdrawn it or never had it: do not trust this document."
    )
