"""Passwords: Argon2id hashes, and the rule for choosing one."""

import threading
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from api.settings import Settings

SHORTEST = 12
LONGEST = 256
_FEWEST_DIFFERENT_CHARACTERS = 5

# Each hash takes tens of megabytes, so a burst of sign-ins must queue.
_slots = threading.BoundedSemaphore(2)


def hash_password(settings: Settings, password: str) -> str:
    with _slots:
        return _hasher(settings).hash(_bytes(password))


def matches(settings: Settings, password: str, stored: str | None) -> bool:
    """Takes as long without a stored hash, so the time taken does not tell who has an account."""
    if stored is None:
        hash_password(settings, password)
        return False
    try:
        with _slots:
            return _hasher(settings).verify(stored, _bytes(password))
    except VerificationError:
        return False


def is_outdated(settings: Settings, stored: str) -> bool:
    return _hasher(settings).check_needs_rehash(stored)


def check_strength(password: str) -> str:
    """Length matters and composition rules do not (NIST SP 800-63B)."""
    if len(password) < SHORTEST:
        raise ValueError(f"Use a password of at least {SHORTEST} characters. Three or four words are easy to remember.")
    if len(password) > LONGEST:
        raise ValueError(f"Use a password of at most {LONGEST} characters.")
    if len(set(password)) < _FEWEST_DIFFERENT_CHARACTERS:
        raise ValueError(f"Use a password with at least {_FEWEST_DIFFERENT_CHARACTERS} different characters.")
    return password


def _hasher(settings: Settings) -> PasswordHasher:
    return PasswordHasher(settings.argon2_time_cost, settings.argon2_memory_kib, settings.argon2_parallelism)


def _bytes(password: str) -> bytes:
    """Keyboards compose accented letters differently; the same password must work from each."""
    return unicodedata.normalize("NFKC", password).encode("utf-8", "surrogatepass")
