"""The web application: the REST API and the pages, over one portal."""

import pkgutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec

from fastapi import FastAPI

import api.rest
from api.rest import problems
from api.rest.limits import RequestLimits
from api.services.portal import Portal, read_settings


def create_app(portal: Portal | None = None) -> FastAPI:
    """The application. Without a portal it opens the one that the environment names, which must be migrated."""
    served = portal or Portal(read_settings())

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        if portal is None:
            served.close()

    app = FastAPI(
        title="CBAM Portal",
        version=version("cbam-portal"),
        summary="Calculate, verify and disclose the embedded emissions of CBAM goods.",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.portal = served
    problems.install(app)
    # Routes are tried one by one, and summaries are asked for most.
    for module in sorted(pkgutil.iter_modules(api.rest.__path__), key=lambda module: module.name != "summaries"):
        if router := getattr(import_module(f"api.rest.{module.name}"), "router", None):
            app.include_router(router)
    if find_spec("api.web.site"):
        import_module("api.web.site").install(app, served)
    app.add_middleware(RequestLimits, settings=served.settings)
    return app
