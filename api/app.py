"""The web application: the REST API and the pages, over one portal."""

import pkgutil
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from importlib import import_module
from importlib.metadata import version

from fastapi import FastAPI
from starlette.types import ASGIApp

import api.rest
from api.rest import contract, problems
from api.rest.limits import RequestLimits
from api.rest.metrics import Metrics
from api.rest.observation import Observation
from api.services.housekeeping import housekeeping
from api.services.portal import Portal, read_settings
from api.web import site


class _Application(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        return Observation(super().build_middleware_stack(), self.state.portal.settings, self.state.metrics)


def create_app(portal: Portal | None = None) -> FastAPI:
    """The application. Without a portal it opens the one that the environment names, which must be migrated."""
    served = portal or Portal(read_settings())

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with ExitStack() as stack:
            if portal is None:
                stack.enter_context(served)
                stack.enter_context(housekeeping(served))
            yield

    app = _Application(
        title="CBAM Portal",
        version=version("cbam-portal"),
        summary="Calculate, verify and disclose the embedded emissions of CBAM goods.",
        lifespan=lifespan,
        openapi_url=None,
        docs_url=None,
        redoc_url=None,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.portal = served
    app.state.metrics = Metrics() if served.settings.metrics_token else None
    problems.install(app)
    contract.install(app)
    # Routes are tried one by one, and summaries are asked for most.
    for module in sorted(pkgutil.iter_modules(api.rest.__path__), key=lambda module: module.name != "summaries"):
        if router := getattr(import_module(f"api.rest.{module.name}"), "router", None):
            app.include_router(router)
    site.install(app, served)
    app.add_middleware(RequestLimits, settings=served.settings)
    return app
