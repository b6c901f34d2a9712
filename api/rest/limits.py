"""What every request passes first: a cap on its size, and a refusal of addresses that no database can hold."""

from dataclasses import dataclass

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.rest.problems import is_api, refusal
from api.services.errors import Invalid, NotFound, TooLarge
from api.settings import MB, Settings, size_in_words


@dataclass(frozen=True)
class BodyLimit:
    size: int
    setting: str
    allowance: int = 0

    def check(self, size: int) -> None:
        if size > self.size + self.allowance:
            raise TooLarge(f"The request is larger than the limit of {size_in_words(self.size)} ({self.setting}).")


def allow_file(scope: Scope, settings: Settings, allowance: int = 0) -> None:
    """Raise this request's limit to that of a file, before its body is read."""
    scope["state"]["body_limit"] = BodyLimit(settings.max_file_bytes, "CBAM_MAX_FILE_BYTES", allowance)


class RequestLimits:
    """Counts a body as it arrives, since a sender need not declare its length."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self.settings = settings
        self.default = BodyLimit(settings.max_activity_bytes, "CBAM_MAX_ACTIVITY_BYTES")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        if "\x00" in scope["path"] or b"%00" in scope["query_string"]:
            error = NotFound() if "\x00" in scope["path"] else Invalid("The query holds a NUL character.")
            response = await run_in_threadpool(refusal, Request(scope), error)
            return await response(scope, receive, send)
        headers = Headers(scope=scope)
        scope.setdefault("state", {})["body_limit"] = self.default
        if is_api(scope["path"]):
            send = _private(send)
        elif headers.get("content-type", "").startswith("multipart/form-data"):
            allow_file(scope, self.settings, allowance=MB)
        return await self.app(scope, _counted(scope, receive, headers.get("content-length", "")), send)


def _counted(scope: Scope, receive: Receive, length: str) -> Receive:
    declared = int(length) if length.isdecimal() and len(length) < 20 else 0
    arrived = 0

    async def counting() -> Message:
        nonlocal arrived
        limit: BodyLimit = scope["state"]["body_limit"]
        limit.check(declared)
        message = await receive()
        arrived += len(message.get("body", b""))
        limit.check(arrived)
        return message

    return counting


def _private(send: Send) -> Send:
    """A revoked disclosure must not live on in a cache, nor a browser take an answer for a page."""

    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers.setdefault("Cache-Control", "no-store")
            headers.setdefault("X-Content-Type-Options", "nosniff")
        await send(message)

    return sending
