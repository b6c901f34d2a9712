"""What all API routes share: exact JSON, problem documents in the contract, and POSTs that can be repeated."""

import inspect
import json
import re
from collections.abc import Callable, Coroutine, Iterator
from decimal import Decimal
from functools import wraps
from itertools import islice
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from api.rest.dependencies import BINARY_BODY, MAX_KEY_LENGTH, spooled_body
from api.rest.problems import Problem
from api.services.caller import Caller
from api.services.errors import Fault, Invalid, path_of
from api.services.idempotency import once
from api.services.portal import Portal

_LONG_BODY = 16 * 1024
_MAX_FAULTS = 100
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_KEY_PARAMETER = {
    "name": "Idempotency-Key",
    "in": "header",
    "required": False,
    "description": "A random text of your own. Repeating the request with it gives the first answer again.",
    "schema": {"type": "string", "minLength": 1, "maxLength": MAX_KEY_LENGTH},
}


def api_router(tag: str, prefix: str = "/v1") -> APIRouter:
    """The router of one module. Each operation's id is its function's name."""
    return APIRouter(
        prefix=prefix,
        tags=[tag],
        route_class=PortalRoute,
        generate_unique_id_function=lambda route: route.name,
        responses={"4XX": {"model": Problem, "description": "The request was refused."}},
    )


class PortalRoute(APIRoute):
    def __init__(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        super().__init__(path, _repeatable(endpoint, options), **options)
        calls = {dependency.call for dependency in self.dependant.dependencies}
        self.takes_file = spooled_body in calls
        extra: dict[str, Any] = dict(BINARY_BODY) if self.takes_file else {}
        if self.endpoint is not endpoint and any(each.own_oauth_scopes for each in self.dependant.dependencies):
            extra["parameters"] = [_KEY_PARAMETER]
        self.openapi_extra = {**extra, **(self.openapi_extra or {})}

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def handle(request: Request) -> Response:
            request.state.takes_file = self.takes_file
            return await handler(_ExactRequest(request.scope, request.receive))

        return handle


class _ExactRequest(Request):
    async def json(self) -> Any:
        body = await self.body()
        return _exact_json(body) if len(body) < _LONG_BODY else await run_in_threadpool(_exact_json, body)


def _exact_json(body: bytes) -> Any:
    """A number keeps its digits, and text that no database can hold goes no further."""
    try:
        value = json.loads(body, parse_float=Decimal, parse_constant=_refuse_constant)
        faults = list(islice(_unstorable(value, ()), _MAX_FAULTS))
    except json.JSONDecodeError as error:
        message = f"The body is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}."
        raise Invalid.at("", "json_invalid", message) from None
    except (ValueError, ArithmeticError, RecursionError):
        message = "The body is not UTF-8 JSON, is nested too deeply, or has a number that is out of range."
        raise Invalid.at("", "json_invalid", message) from None
    if faults:
        raise Invalid(faults=faults)
    return value


def _refuse_constant(name: str) -> None:
    raise ValueError(name)


def _unstorable(value: object, location: tuple[str | int, ...]) -> Iterator[Fault]:
    if isinstance(value, str) and (found := _UNSTORABLE.search(value)):
        message = f"Remove the invisible character U+{ord(found.group()):04X}."
        yield Fault(path_of(location), "unsafe_character", message)
    elif isinstance(value, Decimal) and abs(value.adjusted()) > 100:
        yield Fault(path_of(location), "number_out_of_range", "This number is out of range.")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _unstorable(key, location)
            yield from _unstorable(item, (*location, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _unstorable(item, (*location, index))


def _repeatable(endpoint: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    """Make a POST honour the Idempotency-Key that came with its caller."""
    if "POST" not in (options.get("methods") or ()) or inspect.iscoroutinefunction(endpoint):
        return endpoint

    @wraps(endpoint)
    def repeatable(**arguments: Any) -> Any:
        caller, portal, pending = (
            next((value for value in arguments.values() if isinstance(value, kind)), None)
            for kind in (Caller, Portal, Response)
        )
        if not (isinstance(caller, Caller) and caller.request_key and isinstance(portal, Portal)):
            return endpoint(**arguments)

        def act() -> bytes:
            return _packed(endpoint(**arguments), pending, options.get("status_code") or 200)

        answer, replayed = once(portal, caller, caller.request_key, act)
        head, _, body = answer.partition(b"\n")
        status, headers = json.loads(head)
        return Response(body, status, headers | ({"Idempotent-Replayed": "true"} if replayed else {}))

    return repeatable


def _packed(outcome: object, pending: Any, status: int) -> bytes:
    """An endpoint's outcome as bytes: its status and headers on one line, then its body."""
    if not isinstance(outcome, Response):
        status, headers = (pending.status_code or status, dict(pending.headers)) if pending else (status, {})
        body = b"" if outcome is None else to_json(outcome, by_alias=True)
        outcome = Response(body, status, headers, "application/json" if body else None)
    return json.dumps([outcome.status_code, dict(outcome.headers)]).encode() + b"\n" + bytes(outcome.body)
