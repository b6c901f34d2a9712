"""The portal's refusals, as exceptions."""

from typing import Any, NamedTuple

import httpx


class Fault(NamedTuple):
    """One bad value."""

    path: str
    code: str
    message: str


class ApiError(Exception):
    """An answer that is not a success. `code` is a stable name for the cause, and `errors` lists every bad field."""

    def __init__(self, response: httpx.Response) -> None:
        problem = _problem(response)
        self.response = response
        self.status = response.status_code
        # The OAuth endpoints answer in OAuth's own shape.
        self.code: str = problem.get("code") or problem.get("error") or "unexpected_answer"
        self.detail: str = problem.get("detail") or problem.get("error_description") or response.reason_phrase
        self.errors = [Fault(each["path"], each["code"], each["message"]) for each in problem.get("errors", [])]
        super().__init__(response)

    def __str__(self) -> str:
        faults = [f"  {path}: {message}" if path else f"  {message}" for path, _, message in self.errors]
        repeated = any(fault.message == self.detail for fault in self.errors)
        return "\n".join([f"{self.status} {self.code}:" + ("" if repeated else f" {self.detail}"), *faults])


class Unauthenticated(ApiError):
    """401, or credentials that the token endpoint refuses."""


class Forbidden(ApiError):
    """403: the token lacks the scope, or the organisation the role."""


class NotFound(ApiError):
    """404: it does not exist, or it is not yours to see."""


class Conflict(ApiError):
    """409: the record's state does not allow it."""


class Stale(ApiError):
    """412: `if_match` is out of date."""


class TooLarge(ApiError):
    """413: the body is over a limit."""


class Invalid(ApiError):
    """422: some values are not valid, and nothing was stored."""


class Throttled(ApiError):
    """429, after the retries."""


class ServerError(ApiError):
    """500 and above."""


_KINDS = {
    401: Unauthenticated,
    403: Forbidden,
    404: NotFound,
    409: Conflict,
    412: Stale,
    413: TooLarge,
    422: Invalid,
    429: Throttled,
}


def checked(response: httpx.Response) -> httpx.Response:
    if response.is_success:
        return response
    raise _KINDS.get(response.status_code, ServerError if response.is_server_error else ApiError)(response)


def _problem(response: httpx.Response) -> dict[str, Any]:
    """Empty where the answer is not the portal's, such as a proxy's page."""
    try:
        problem = response.json()
    except ValueError:
        return {}
    is_problem = response.headers.get("Content-Type", "").startswith("application/problem+json")
    if not isinstance(problem, dict):
        return {}
    return problem if is_problem else {key: str(problem.get(key) or "") for key in ("error", "error_description")}
