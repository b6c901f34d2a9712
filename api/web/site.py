"""Puts the pages into the application."""

import pkgutil
from contextlib import suppress
from importlib import import_module
from urllib.parse import urlencode

from fastapi import APIRouter, FastAPI, Request, Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

import api.web
from api.services.errors import PortalError, Throttled, Unauthenticated
from api.services.portal import STORAGE_FAILURES, Portal
from api.web.security import SecurityHeaders, protect
from api.web.visit import Visit

_TITLES = {
    401: "You are signed out",
    403: "You cannot do this",
    404: "Page not found",
    409: "This cannot be done now",
    412: "Someone else has changed this",
    413: "This is too large",
    429: "Too many attempts",
    500: "Sorry, something went wrong",
    503: "The portal is busy",
}


class _StaticFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        if scope["query_string"].startswith(b"v="):
            response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
        return response


def routers() -> list[APIRouter]:
    """The `router` of each module or package of api.web that has one."""
    modules = (import_module(f"api.web.{module.name}") for module in pkgutil.iter_modules(api.web.__path__))
    return [module.router for module in modules if hasattr(module, "router")]


def install(app: FastAPI, portal: Portal) -> None:
    app.state.portal = portal
    app.state.error_page = error_page
    for router in routers():
        app.include_router(router, include_in_schema=False)
    app.mount("/static", _StaticFiles(packages=[("templates", "static")]))
    app.add_middleware(SecurityHeaders)


def error_page(request: Request, error: PortalError) -> Response:
    known: Visit | None = getattr(request.state, "visit", None)
    visit = Visit(request)
    if known:
        visit.session = known.session
    else:
        with suppress(*STORAGE_FAILURES):
            visit.identify()
    if isinstance(error, Unauthenticated) and request.method == "GET":
        here = visit.url_with()
        return visit.redirect("/sign-in" if here == "/" else f"/sign-in?{urlencode({'next': here})}")
    title = _TITLES.get(error.status, "This request cannot be used")
    response = visit.render("error.html", error.status, title=title, paragraphs=_explanation(request, error))
    if isinstance(error, Throttled):
        response.headers["Retry-After"] = str(error.retry_after)
    # An unexpected error is answered outside every middleware.
    protect(response.headers)
    return response


def _explanation(request: Request, error: PortalError) -> list[str]:
    if isinstance(error, Unauthenticated):
        return ["Nothing was saved. Sign in again in another tab, then reload this page to send what you typed."]
    faults = [f"{fault.path}: {fault.message}" if fault.path else fault.message for fault in error.faults]
    back = ["Your browser’s Back button returns to what you typed."] if request.method == "POST" else []
    return [error.message, *faults, *back]
