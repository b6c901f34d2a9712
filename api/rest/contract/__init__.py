"""The OpenAPI contract: what FastAPI knows of the routes, completed with what it cannot know."""

import json
import pkgutil
from functools import cache
from importlib import import_module
from importlib.resources import files
from threading import Lock

from fastapi import FastAPI, Response
from fastapi.openapi.utils import get_openapi

import api.rest
from api.rest.contract import operations, schemas
from api.rest.contract.walk import Json, each_operation

DESCRIPTION = """\
Operators outside the EU report here, verifiers give opinions, and declarants fetch what is disclosed to them.

Get a token from `POST /oauth/token` and send it as `Authorization: Bearer TOKEN`. A record that is closed to the \
caller answers 404, as an absent one does. Errors are problem documents (RFC 9457) that list every bad field by its \
path.

Figures are decimal strings, and `null` is unknown, never zero. Lists are `{items, next_cursor}`. Send an \
`Idempotency-Key` to make a POST safe to repeat.

Within `/v1` nothing is removed or renamed. Answers may gain fields, and statuses, event types and codes may gain \
values, so a client must ignore what it does not know."""

# In the order of the main job. Other tags follow by name.
_FIRST_TAGS = ("OAuth", "Calculations", "Installations", "Reports", "Files", "Verification", "Disclosures", "Summaries")


def install(app: FastAPI) -> None:
    """Serve the contract at /openapi.json. It takes a second or two to build, so that waits for the first request."""
    lock = Lock()

    def contract() -> Json:
        with lock:
            app.openapi_schema = app.openapi_schema or build(app, recorded_examples())
            return app.openapi_schema

    @cache
    def content() -> bytes:
        return json.dumps(contract(), ensure_ascii=False, separators=(",", ":")).encode()

    def get_contract() -> Response:
        return Response(content(), media_type="application/json", headers={"Access-Control-Allow-Origin": "*"})

    app.openapi = contract  # type: ignore[method-assign]
    app.add_api_route("/openapi.json", get_contract, include_in_schema=False)


def recorded_examples() -> Json:
    examples: Json = json.loads(files(__name__).joinpath("examples.json").read_bytes())
    return examples


def build(app: FastAPI, examples: Json) -> Json:
    declared = get_openapi(
        title=app.title,
        version=app.version,
        summary=app.summary,
        description=DESCRIPTION,
        routes=app.routes,
        separate_input_output_schemas=False,
    )
    # Routes share the dictionaries that they were declared with, and what follows changes them in place.
    contract: Json = json.loads(json.dumps(declared))
    contract["servers"] = [{"url": "/", "description": "The portal that serves this document."}]
    contract["tags"] = _tags({operation["tags"][0] for _, _, operation in each_operation(contract)})
    operations.complete(contract)
    schemas.complete(contract)
    operations.add_examples(contract, examples)
    return contract


def _tags(used: set[str]) -> list[Json]:
    """A tag is described by the first line of each module that has it."""
    lines: dict[str, list[str]] = {name: [] for name in (*_FIRST_TAGS, *sorted(used)) if name in used}
    for found in pkgutil.iter_modules(api.rest.__path__):
        module = import_module(f"api.rest.{found.name}")
        for tag in getattr(getattr(module, "router", None), "tags", ()):
            lines.get(tag, []).append((module.__doc__ or "").partition("\n")[0])
    return [{"name": name, "description": " ".join(text)} for name, text in lines.items()]
