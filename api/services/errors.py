"""How a use case refuses. Each door shows these in its own way."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from pydantic import ValidationError

from domain.plain_words import plain_words


@dataclass(frozen=True)
class Fault:
    """One bad value: where it is, a stable code, and what to do about it."""

    path: str
    code: str
    message: str


class PortalError(Exception):
    """A refusal whose message is safe to show to the caller."""

    status = 500
    code = "internal_error"
    message = "Something went wrong on the server."

    def __init__(self, message: str | None = None, code: str | None = None, *, faults: Iterable[Fault] = ()) -> None:
        self.message = message or self.message
        self.code = code or self.code
        self.faults = list(faults)
        super().__init__(self.message)


class Unauthenticated(PortalError):
    status = 401
    code = "invalid_token"
    message = "The access token is expired, revoked or not valid."


class Forbidden(PortalError):
    status = 403
    code = "forbidden"
    message = "You are not allowed to do this."


class NotFound(PortalError):
    """Also for what exists but is not the caller's to see, with the same words."""

    status = 404
    code = "not_found"
    message = "There is nothing here, or it is not yours to see."


class Conflict(PortalError):
    status = 409
    code = "conflict"
    message = "This cannot be done in the record's present state."


class Stale(PortalError):
    status = 412
    code = "stale"
    message = "This has changed since you read it. Read it again, then repeat your change."


class TooLarge(PortalError):
    status = 413
    code = "too_large"
    message = "This is too large."


class Invalid(PortalError):
    status = 422
    code = "invalid"
    message = "Some values are not valid."

    @classmethod
    def at(cls, path: str, code: str, message: str) -> Self:
        return cls(message, faults=[Fault(path, code, message)])

    @classmethod
    def of(cls, error: ValidationError) -> Self:
        return cls(faults=[fault_of(detail) for detail in error.errors()])


class Throttled(PortalError):
    status = 429
    code = "throttled"
    message = "There have been too many requests. Try again later."

    def __init__(self, message: str | None = None, code: str | None = None, *, retry_after: int = 60) -> None:
        super().__init__(message, code)
        self.retry_after = retry_after


class Unavailable(PortalError):
    status = 503
    code = "unavailable"
    message = "The database cannot be reached or is busy. Try again shortly."


def path_of(location: Iterable[str | int]) -> str:
    """("goods", 2, "id") as `goods[2].id`."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location).removeprefix(".")


def fault_of(detail: Mapping[str, Any]) -> Fault:
    """One of pydantic's errors, without the value that was sent: it may be a password."""
    code = "unknown_field" if detail["type"] == "extra_forbidden" else detail["type"]
    return Fault(path_of(detail["loc"]), code, plain_words(detail))
