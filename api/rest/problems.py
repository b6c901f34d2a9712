"""Refusals as problem documents (RFC 9457)."""

import json
import logging
from collections.abc import Mapping
from dataclasses import asdict
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from api.services.errors import Fault, Invalid, NotFound, PortalError, Throttled, fault_of
from api.services.fields import View
from api.services.portal import STORAGE_FAILURES, is_disk_full, storage_failure

MEDIA_TYPE = "application/problem+json"
API_PATHS = (
    "/metrics",
    "/v1/",
    "/.well-known/",
    "/healthz",
    "/readyz",
    "/oauth/token",
    "/oauth/revoke",
    "/oauth/introspect",
)

log = logging.getLogger(__name__)


class Problem(View):
    """Why a request was refused (RFC 9457)."""

    type: str
    title: str
    status: int
    code: str
    """A stable name for the cause."""
    detail: str
    errors: list[Fault]
    """Every bad field, by its path."""


def is_api(path: str) -> bool:
    return path.startswith(API_PATHS)


def problem_response(error: PortalError) -> Response:
    body = {
        "type": "about:blank",
        "title": HTTPStatus(error.status).phrase,
        "status": error.status,
        "code": error.code,
        "detail": error.message,
        "errors": [asdict(fault) for fault in error.faults],
    }
    # A path can quote a field's name that UTF-8 cannot carry.
    content = json.dumps(body, ensure_ascii=False).encode(errors="replace")
    return Response(content, error.status, _headers(error), MEDIA_TYPE)


def refusal(request: Request, error: Exception) -> Response:
    """A problem document for a program, and the site's own page for a person."""
    cause = _as_portal_error(error)
    error_page = getattr(request.app.state, "error_page", None)
    as_page = error_page is not None and not is_api(request.url.path)
    response: Response = error_page(request, cause) if error_page and as_page else problem_response(cause)
    if isinstance(error, HTTPException):
        response.headers.update(error.headers or {})
    return response


def install(app: FastAPI) -> None:
    kinds = (PortalError, RequestValidationError, HTTPException, ClientDisconnect, *STORAGE_FAILURES, Exception)
    for kind in kinds:
        app.add_exception_handler(kind, refusal)
    app.add_exception_handler(OSError, _refusal_if_disk_is_full)


def _refusal_if_disk_is_full(request: Request, error: Exception) -> Response:
    if not is_disk_full(error):
        raise error
    return refusal(request, error)


def _as_portal_error(error: Exception) -> PortalError:
    if isinstance(error, PortalError):
        return error
    if isinstance(error, RequestValidationError):
        return Invalid(faults=[_request_fault(detail) for detail in error.errors()])
    if isinstance(error, STORAGE_FAILURES):
        # PostgreSQL's further lines can quote a row.
        log.error("The database failed: %s", str(getattr(error, "orig", error)).partition("\n")[0])
        return storage_failure(error)
    for cause in (error, error.__cause__):
        if is_disk_full(cause):
            log.error("The disk of the folder for temporary files is full")
            return storage_failure(cause)
    if isinstance(error, ClientDisconnect):
        error = HTTPException(400, "The request ended before all of it had arrived.")
    if not isinstance(error, HTTPException):
        return PortalError()
    # FastAPI wraps whatever is raised while it reads a body.
    if isinstance(error.__cause__, PortalError):
        return error.__cause__
    if error.status_code == NotFound.status:
        return NotFound()
    plain = PortalError(error.detail, HTTPStatus(error.status_code).name.lower())
    plain.status = error.status_code
    return plain


def _request_fault(detail: Mapping[str, Any]) -> Fault:
    if tuple(detail["loc"]) == ("body",) and detail["type"] in ("missing", "model_attributes_type"):
        return Fault("", "not_a_json_object", "Send a JSON object, with `Content-Type: application/json`.")
    return fault_of({**detail, "loc": detail["loc"][1:]})


def _headers(error: PortalError) -> dict[str, str]:
    if isinstance(error, Throttled):
        return {"Retry-After": str(error.retry_after)}
    if error.status == HTTPStatus.SERVICE_UNAVAILABLE:
        return {"Retry-After": "5"}
    if error.code in ("invalid_token", "insufficient_scope"):
        return {"WWW-Authenticate": f'Bearer error="{error.code}"'}
    return {"WWW-Authenticate": "Bearer"} if error.status == HTTPStatus.UNAUTHORIZED else {}
