"""Reading the public key with which a client's assertions are checked."""

import json
from typing import Any

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import load_pem_public_key
from joserfc import jwk
from joserfc.errors import JoseError

_RSA_BITS = range(2048, 8193)
_PRIVATE = "This is a private key. Keep it to yourself, and give its public half (openssl pkey -pubout)."
_UNUSABLE = "Give a P-256 key or an RSA key of 2048 to 8192 bits, as PEM (BEGIN PUBLIC KEY) or as a JWK."


def read_public_key(text: str) -> dict[str, Any]:
    """The key as a JWK. Raises ValueError with advice."""
    text = text.strip().removeprefix("\ufeff")
    try:
        given = json.loads(text) if text.startswith("{") else {}
        private = "PRIVATE KEY" in text or "d" in given
        key = None if private else _load(text, given)
    except (JoseError, UnsupportedAlgorithm, ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise ValueError(_UNUSABLE) from None
    if isinstance(key, rsa.RSAPublicKey) and key.key_size in _RSA_BITS:
        return dict(jwk.RSAKey(key, key).as_dict(private=False))
    if isinstance(key, ec.EllipticCurvePublicKey) and isinstance(key.curve, ec.SECP256R1):
        return dict(jwk.ECKey(key, key).as_dict(private=False))
    raise ValueError(_PRIVATE if private else _UNUSABLE)


def _load(text: str, given: dict[str, Any]) -> object:
    return jwk.import_key(given).raw_value if given else load_pem_public_key(text.encode())
