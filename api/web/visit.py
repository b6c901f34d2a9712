"""One request for a page: who asks, what they sent, and the ways to answer."""

import hmac
import secrets
from collections.abc import AsyncIterator, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Annotated, Any, NamedTuple
from urllib.parse import quote, unquote, urlencode

from fastapi import Depends, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse, StreamingResponse
from starlette.concurrency import run_in_threadpool

from api.services import sessions
from api.services.caller import Caller
from api.services.downloads import attachment_headers
from api.services.errors import Conflict, Forbidden, Unauthenticated
from api.services.paging import PageRequest
from api.services.portal import Portal
from api.services.sessions import CurrentSession
from api.web.forms import Form
from api.web.security import csrf_token
from api.web.templating import draw

MAX_FIELDS = 50_000
MAX_FLASH = 300
PREFERENCE_SECONDS = 365 * 24 * 3600
_FLASH_KINDS = ("success", "info", "warning", "error")


class Flash(NamedTuple):
    kind: str
    message: str


class Visit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.portal: Portal = request.app.state.portal
        self.path: str = request.scope["path"]
        self.form = Form()
        self.session: CurrentSession | None = None
        self._secure = self.portal.settings.base_url.startswith("https:")
        self.session_token = self._cookie("session")

    def identify(self) -> None:
        if self.session_token:
            with suppress(Unauthenticated):
                self.session = sessions.current(self.portal, self.session_token)

    @property
    def person(self) -> CurrentSession:
        if self.session is None:
            raise Unauthenticated
        return self.session

    @property
    def caller(self) -> Caller:
        if self.person.caller is None:
            raise Forbidden("You are not acting for an active organisation. Choose or create one in your account.")
        return self.person.caller

    @property
    def roles(self) -> frozenset[str]:
        return self.session.caller.roles if self.session and self.session.caller else frozenset()

    @property
    def organisation_id(self) -> str | None:
        return self.session.caller.organisation_id if self.session and self.session.caller else None

    def may(self, scope: str) -> bool:
        """Whether to offer an action. The service decides whether it is allowed."""
        return bool(self.session and self.session.caller and scope in self.session.caller.scopes)

    @property
    def address(self) -> str:
        return self.request.client.host if self.request.client else ""

    def query(self, name: str) -> str:
        return self.request.query_params.get(name, "").strip()

    @property
    def paging(self) -> PageRequest:
        return PageRequest(self.query("cursor") or None)

    def url_with(self, **parameters: object) -> str:
        """This page's address with these query parameters set, or dropped where they are None."""
        merged = {**self.request.query_params, **parameters}
        query = urlencode({name: value for name, value in merged.items() if value is not None})
        return quote(self.path) + (f"?{query}" if query else "")

    def render(self, template: str, /, status_code: int | None = None, **context: Any) -> Response:
        """A template of templates/pages/. A form with errors is shown again with what was typed."""
        kind, _, message = unquote(self._cookie("flash")).partition(":")
        flash = Flash(kind, message) if kind in _FLASH_KINDS else None
        html = draw(self, template, {"visit": self, "form": self.form, "flash": flash, **context})
        status = status_code or (self.form.status if self.form.errors else 200)
        response = HTMLResponse(html.encode(errors="replace"), status)
        if not self._cookie("csrf"):
            self._set_cookie(response, "csrf", self._csrf_secret)
        if flash:
            self._set_cookie(response, "flash", "", 0)
        return response

    def redirect(self, url: str, message: str | None = None, kind: str = "success") -> Response:
        """Go on to another page, which shows the message once."""
        response = RedirectResponse(url, 303)
        if message:
            short = message if len(message) <= MAX_FLASH else f"{message[:MAX_FLASH]}…"
            self._set_cookie(response, "flash", quote(f"{kind}:{short}", safe="", errors="replace"), 60)
        return response

    def confirm(self, question: str, consequence: str, action: str, cancel: str, **hidden: object) -> Response:
        """Ask before something that cannot be undone. The button posts to this same address."""
        context = {"title": question, "consequence": consequence, "action": action, "cancel": cancel}
        return self.render("confirm.html", None, hidden=hidden, **context)

    def download(
        self, name: str, content: bytes | Iterator[bytes], media_type: str = "application/octet-stream"
    ) -> Response:
        if isinstance(content, bytes):
            return Response(content, headers=attachment_headers(name), media_type=media_type)
        return StreamingResponse(content, headers=attachment_headers(name), media_type=media_type)

    def sign_in(self, response: Response, token: str) -> Response:
        self._set_cookie(response, "session", token, self.portal.settings.session_seconds)
        return response

    def sign_out(self, response: Response) -> Response:
        self._set_cookie(response, "session", "", 0)
        self._set_cookie(response, "csrf", "", 0)
        response.headers["Clear-Site-Data"] = '"cache"'
        return response

    def preference(self, name: str) -> str:
        return self._cookie(f"prefers_{name}")

    def remember(self, response: Response, name: str, value: str) -> Response:
        """Keep a preference in this browser, or forget it if the value is empty."""
        self._set_cookie(response, f"prefers_{name}", value, PREFERENCE_SECONDS if value else 0)
        return response

    @property
    def csrf_token(self) -> str:
        return csrf_token(self._csrf_secret)

    @cached_property
    def _csrf_secret(self) -> str:
        return self._cookie("csrf") or secrets.token_urlsafe(32)

    def check_sender(self) -> None:
        """Refuse a form that another site sent, or that was opened for another organisation."""
        from_here = self.request.headers.get("sec-fetch-site", "same-origin") in ("same-origin", "none")
        sent = self.form.raw("_csrf").encode(errors="replace")
        if not from_here or not hmac.compare_digest(sent, self.csrf_token.encode()):
            message = (
                "This form has expired or came from another site. Allow cookies, load its page again and resend it."
            )
            raise Forbidden(message, "csrf")
        if self.session and self.form.text("_organisation") not in ("", self.organisation_id):
            message = "You have switched organisation since you opened this form. Switch back, then send it again."
            raise Conflict(message, "organisation_switched")

    def _cookie_name(self, name: str) -> str:
        # The prefix stops a neighbouring subdomain from setting the cookie. Browsers allow it only over HTTPS.
        return f"__Host-cbam_{name}" if self._secure else f"cbam_{name}"

    def _cookie(self, name: str) -> str:
        return self.request.cookies.get(self._cookie_name(name), "")

    def _set_cookie(self, response: Response, name: str, value: str, seconds: int | None = None) -> None:
        response.set_cookie(self._cookie_name(name), value, seconds, secure=self._secure, httponly=True, samesite="lax")


def _dependency(*, signed_in: bool) -> Any:
    async def visiting(request: Request) -> AsyncIterator[Visit]:
        visit = request.state.visit = Visit(request)
        await run_in_threadpool(visit.identify)
        if signed_in and visit.session is None:
            raise Unauthenticated
        if request.method in ("GET", "HEAD"):
            yield visit
            return
        settings = visit.portal.settings
        max_files = settings.max_files_per_report if visit.session else 0
        limits = {"max_files": max_files, "max_fields": MAX_FIELDS, "max_part_size": settings.max_activity_bytes}
        async with request.form(**limits) as values:
            visit.form = Form(values)
            visit.check_sender()
            yield visit

    return Depends(visiting)


# Every page takes one of these, which is also what checks the CSRF token of a POST.
Anyone = Annotated[Visit, _dependency(signed_in=False)]
SignedIn = Annotated[Visit, _dependency(signed_in=True)]
