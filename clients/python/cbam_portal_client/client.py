"""The two clients. Their operations are generated; what is here sends them and pages through them."""

import threading
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from typing import Any, ParamSpec, Protocol, Self, TypeVar

import anyio
import httpx

from .attempts import Attempts
from .errors import checked
from .generated.operations import AsyncOperations, Operations
from .tokens import Credentials

P = ParamSpec("P")
T = TypeVar("T", covariant=True)

# A report with a year of meter readings is calculated while the request waits.
TIMEOUT = httpx.Timeout(180, connect=10)
RETRIES = 4


class Page(Protocol[T]):
    @property
    def items(self) -> Sequence[T]: ...

    @property
    def next_cursor(self) -> str | None: ...


def _next(arguments: dict[str, Any], cursor: str) -> dict[str, Any]:
    """A feed's `after` says where its first page starts. Later pages follow the cursor."""
    return {name: value for name, value in arguments.items() if name != "after"} | {"cursor": cursor}


class Client(Operations):
    """`Client(url, client_id, client_secret)`. Threads can share one. Other options go to `httpx.Client`."""

    def __init__(
        self,
        url: str,
        client_id: str | None = None,
        client_secret: str | None = None,
        *,
        credentials: Credentials | None = None,
        retries: int = RETRIES,
        **options: Any,
    ) -> None:
        self.credentials = credentials or Credentials(client_id, client_secret)
        self.retries = retries
        options.setdefault("timeout", TIMEOUT)
        self._http = httpx.Client(base_url=url, **options)
        self._renewing = threading.Lock()

    def each(self, operation: Callable[P, Page[T]], /, *args: P.args, **kwargs: P.kwargs) -> Iterator[T]:
        """Every item of a list, page after page: `portal.each(portal.list_summaries, year=2026)`."""
        call: Callable[..., Page[T]] = operation
        page = call(*args, **kwargs)
        yield from page.items
        while page.next_cursor:
            page = call(*args, **_next(kwargs, page.next_cursor))
            yield from page.items

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(self, request: dict[str, Any]) -> httpx.Response:
        attempts = Attempts(request, self.retries)
        token = self._token() if attempts.secured else None
        response = self._persist(attempts, lambda: attempts.with_token(token))
        if attempts.secured and response.status_code == httpx.codes.UNAUTHORIZED and self.credentials.refused(token):
            token = self._token()
            response = self._persist(attempts, lambda: attempts.with_token(token))
        return checked(response)

    def _token(self) -> str | None:
        # One at a time: a refresh token that is used twice revokes its whole family.
        with self._renewing:
            if self.credentials.is_due():
                attempts = Attempts({"method": "POST"}, self.retries)
                self.credentials.accept(self._persist(attempts, self.credentials.request))
            return self.credentials.access_token

    def _persist(self, attempts: Attempts, request: Callable[[], dict[str, Any]]) -> httpx.Response:
        while True:
            try:
                response = self._http.request(**request())
                if (pause := attempts.pause_after(response)) is None:
                    return response
            except httpx.TransportError as error:
                if (pause := attempts.pause_after(error)) is None:
                    raise
            time.sleep(pause)


class AsyncClient(AsyncOperations):
    """`Client` for asyncio and Trio. Other options go to `httpx.AsyncClient`."""

    def __init__(
        self,
        url: str,
        client_id: str | None = None,
        client_secret: str | None = None,
        *,
        credentials: Credentials | None = None,
        retries: int = RETRIES,
        **options: Any,
    ) -> None:
        self.credentials = credentials or Credentials(client_id, client_secret)
        self.retries = retries
        options.setdefault("timeout", TIMEOUT)
        self._http = httpx.AsyncClient(base_url=url, **options)
        self._renewing = anyio.Lock()

    async def each(
        self, operation: Callable[P, Awaitable[Page[T]]], /, *args: P.args, **kwargs: P.kwargs
    ) -> AsyncIterator[T]:
        """Every item of a list, page after page: `async for summary in portal.each(portal.list_summaries)`."""
        call: Callable[..., Awaitable[Page[T]]] = operation
        page = await call(*args, **kwargs)
        while True:
            for item in page.items:
                yield item
            if not page.next_cursor:
                return
            page = await call(*args, **_next(kwargs, page.next_cursor))

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def _send(self, request: dict[str, Any]) -> httpx.Response:
        attempts = Attempts(request, self.retries)
        token = await self._token() if attempts.secured else None
        response = await self._persist(attempts, lambda: attempts.with_token(token))
        if attempts.secured and response.status_code == httpx.codes.UNAUTHORIZED and self.credentials.refused(token):
            token = await self._token()
            response = await self._persist(attempts, lambda: attempts.with_token(token))
        return checked(response)

    async def _token(self) -> str | None:
        async with self._renewing:
            if self.credentials.is_due():
                attempts = Attempts({"method": "POST"}, self.retries)
                self.credentials.accept(await self._persist(attempts, self.credentials.request))
            return self.credentials.access_token

    async def _persist(self, attempts: Attempts, request: Callable[[], dict[str, Any]]) -> httpx.Response:
        while True:
            try:
                response = await self._http.request(**request())
                if (pause := attempts.pause_after(response)) is None:
                    return response
            except httpx.TransportError as error:
                if (pause := attempts.pause_after(error)) is None:
                    raise
            await anyio.sleep(pause)
