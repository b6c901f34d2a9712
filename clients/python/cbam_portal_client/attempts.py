"""One call's attempts: what is sent, whether it is sent again, and after how long."""

import json
import random
import uuid
from datetime import date
from decimal import Decimal
from typing import Any

import httpx

FIRST_PAUSE = 0.5
LONGEST_PAUSE = 60
# The portal did nothing, or never heard of the request.
_NOT_DONE = (httpx.codes.TOO_MANY_REQUESTS, httpx.codes.SERVICE_UNAVAILABLE)
_NOT_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)
# It may have been done.
_UNANSWERED = (httpx.codes.BAD_GATEWAY, httpx.codes.GATEWAY_TIMEOUT)
_BROKEN_OFF = (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError)


class Attempts:
    def __init__(self, request: dict[str, Any], retries: int) -> None:
        self.request: dict[str, Any] = request | {"headers": dict(request.get("headers", {}))}
        self.secured: bool = self.request.pop("secured", False)
        self.retries, self.made = retries, 0
        headers = self.request["headers"]
        if "json" in request:
            self.request["content"] = json.dumps(self.request.pop("json"), default=_as_text, allow_nan=False).encode()
            headers["Content-Type"] = "application/json"
        elif "content" in request:
            # A stream could not be sent a second time.
            content = request["content"]
            self.request["content"] = content.read() if hasattr(content, "read") else content
            headers["Content-Type"] = "application/octet-stream"
        if self.secured and request["method"] == "POST":
            headers.setdefault("Idempotency-Key", str(uuid.uuid4()))
        self.repeatable = request["method"] != "POST" or self.secured

    def with_token(self, token: str | None) -> dict[str, Any]:
        bearer = {"Authorization": f"Bearer {token}"} if self.secured and token else {}
        return self.request | {"headers": self.request["headers"] | bearer}

    def pause_after(self, outcome: httpx.Response | httpx.TransportError) -> float | None:
        """Seconds to wait before the next attempt, or None if this was the last."""
        asked = 0
        if isinstance(outcome, httpx.Response):
            again = outcome.status_code in _NOT_DONE or (self.repeatable and outcome.status_code in _UNANSWERED)
            asked = int(text) if (text := outcome.headers.get("Retry-After", "")).isdecimal() else 0
        else:
            again = isinstance(outcome, _NOT_SENT) or (self.repeatable and isinstance(outcome, _BROKEN_OFF))
        if not again or self.made >= self.retries or asked > LONGEST_PAUSE:
            return None
        self.made += 1
        # Uneven, so that clients that failed together do not all come back together.
        return max(asked, min(FIRST_PAUSE * 2.0 ** (self.made - 1), LONGEST_PAUSE) * random.uniform(0.5, 1))


def _as_text(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON.")
