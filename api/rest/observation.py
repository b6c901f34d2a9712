"""An id, a line in the log and a count for every request."""

import logging
import random
import re
import time
from contextvars import ContextVar
from http import HTTPMethod

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.rest.metrics import Metrics
from api.settings import Settings

_HEADER = b"x-request-id"
_WELL_FORMED = re.compile(rb"[A-Za-z0-9._-]{8,64}")
_METHODS = frozenset(method.value for method in HTTPMethod)

log = logging.getLogger("api.requests")
request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


class Observation:
    """The outermost layer, so that it also sees the answer to an unexpected error.

    It records a route's pattern and never the address that was asked for, which can hold a link's secret.
    """

    def __init__(self, app: ASGIApp, settings: Settings, metrics: Metrics | None) -> None:
        self.app = app
        self.metrics = metrics
        self.behind_proxy = bool(settings.trusted_proxies)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        started, status, own_id = time.perf_counter(), 500, self._id(scope)
        # Not reset afterwards: the server logs an unexpected error once this has returned.
        request_id.set(own_id.decode())

        async def sending(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), (_HEADER, own_id)]
            await send(message)

        try:
            return await self.app(scope, receive, sending)
        finally:
            self._record(scope, status, time.perf_counter() - started)

    def _id(self, scope: Scope) -> bytes:
        given: bytes = dict(scope["headers"]).get(_HEADER, b"") if self.behind_proxy else b""
        return given if _WELL_FORMED.fullmatch(given) else b"%024x" % random.getrandbits(96)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in _METHODS else "OTHER"
        route = getattr(scope.get("route"), "path", None) or "other"
        if self.metrics:
            self.metrics.count(method, route, status, seconds)
        level = logging.ERROR if status >= 500 else logging.INFO
        if log.isEnabledFor(level):
            fields = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
            address = scope["client"][0] if scope.get("client") else None
            log.log(level, "request", extra={"fields": fields | {"address": address}})
