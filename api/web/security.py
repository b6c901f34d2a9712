"""What protects pages in the browser: response headers, the CSRF token, and redirects that stay on the site."""

import hashlib
import hmac
import re

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_NOT_PAGES = re.compile(r"/(v1/|\.well-known/|openapi\.json|healthz|readyz|metrics|oauth/(token|revoke|introspect))")
_LOCAL = re.compile(r"/(?![/\\])[!-~]*")


def _is_page(path: str) -> bool:
    return _NOT_PAGES.match(path) is None


def content_security_policy(*form_targets: str) -> str:
    """`form_targets` are other origins to which a form's answer may redirect, as OAuth consent does."""
    own = "; ".join(f"{kind}-src 'self'" for kind in ("script", "style", "connect"))
    forms = " ".join(("'self'", *form_targets))
    return (
        f"default-src 'none'; {own}; img-src 'self' data:; form-action {forms}; base-uri 'none'; frame-ancestors 'none'"
    )


_HEADERS = {
    "Content-Security-Policy": content_security_policy(),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    # Not no-store: the Back button must bring back what was typed. Signing out clears the cache.
    "Cache-Control": "private, no-cache",
}


def protect(headers: MutableHeaders) -> None:
    for name, value in _HEADERS.items():
        headers.setdefault(name, value)


class SecurityHeaders:
    """Adds to each page's response the headers that it does not set itself."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                protect(MutableHeaders(scope=message))
            await send(message)

        await self.app(scope, receive, send_protected if scope["type"] == "http" and _is_page(scope["path"]) else send)


def csrf_token(secret: str) -> str:
    """The token for a browser that holds this secret in a cookie. It does not reveal the secret."""
    return hmac.new(secret.encode(errors="replace"), b"csrf", hashlib.sha256).hexdigest()


def local_path(target: str | None, fallback: str = "/") -> str:
    """`target` if it is a path on this site: a `next` parameter must not lead elsewhere."""
    return target if target and _LOCAL.fullmatch(target) else fallback
