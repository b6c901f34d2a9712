"""The second step of signing in: time-based codes (RFC 6238), and recovery codes for a lost phone."""

import hmac
import secrets
import unicodedata
from datetime import datetime

import pyotp

ISSUER = "CBAM Portal"
_RECOVERY_CODES = 8
_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def new_key() -> str:
    return pyotp.random_base32()


def provisioning_uri(key: str, email: str) -> str:
    return pyotp.TOTP(key).provisioning_uri(name=email, issuer_name=ISSUER)


def plain(code: str) -> str:
    """A code without the spaces, hyphens, capitals and full-width digits that people type."""
    return "".join(c for c in unicodedata.normalize("NFKC", code).lower() if c.isascii() and c.isalnum())


def step_of(key: str, code: str, moment: datetime, after: int) -> int | None:
    """The time step that the code belongs to, allowing one step of clock drift. Steps up to `after` are spent."""
    generator = pyotp.TOTP(key)
    current = generator.timecode(moment)
    for step in (current - 1, current, current + 1):
        if step > after and hmac.compare_digest(generator.generate_otp(step), plain(code)):
            return step
    return None


def new_recovery_codes() -> list[str]:
    def group() -> str:
        return "".join(secrets.choice(_UNMISTAKABLE) for _ in range(4))

    return ["-".join(group() for _ in range(4)) for _ in range(_RECOVERY_CODES)]
