"""Random secrets (client secrets, cookies, codes, links), of which the database holds only a digest."""

import hashlib
import hmac
import secrets


def new_secret(prefix: str = "") -> str:
    """256 random bits. A prefix lets a secret scanner recognise one that has leaked."""
    return prefix + secrets.token_hex(32)


def digest(secret: str) -> str:
    """A fast hash is enough: unlike a password, a random secret cannot be guessed from it."""
    return hashlib.sha256(secret.encode("utf-8", "surrogatepass")).hexdigest()


def matches(secret: str, stored: str | None) -> bool:
    return stored is not None and hmac.compare_digest(digest(secret), stored)
