"""The contract's examples: what was really sent and answered on a tour of the API."""

import re
from functools import partial
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator

from api.app import create_app
from api.rest.contract.walk import Json, each_operation
from api.services.portal import open_portal
from api.settings import Settings

ORIGIN = "https://cbam.example.com"
_LONGEST_LIST = 2
_SECRETS = {"access_token", "client_secret", "secret", "token"}
_SECRET_LINK = re.compile(rf"({ORIGIN}/.*[/=])[\w-]{{32,}}")


def renewed(contract: Json, kept: Json, scratch: Path) -> Json:
    """Ids and times differ on every tour, so an example is replaced only when it no longer fits the contract."""
    from tests.support.actors import client_of
    from tests.support.tour import Tour

    with open_portal(Settings(data_dir=scratch / "tour", public_url=ORIGIN)) as portal:
        recorded = Tour(portal, partial(client_of, create_app(portal)), contract).take().recorded
    examples = {}
    for _, _, operation in each_operation(contract):
        name = operation["operationId"]
        if name in kept and not misfits(kept[name], operation, contract):
            examples[name] = kept[name]
        elif name in recorded:
            examples[name] = recorded[name] | {"response": _shortened(recorded[name].get("response"))}
            examples[name] = {key: _masked(value) for key, value in examples[name].items() if value is not None}
    return dict(sorted(examples.items()))


def misfits(example: Json, operation: Json, contract: Json) -> list[str]:
    answer = operation["responses"].get(example["status"], {})
    faults = []
    for part, holder in (("request", operation.get("requestBody", {})), ("response", answer)):
        if part in example:
            content = holder.get("content", {})
            media: Json = content.get("application/json") or next(iter(content.values()), {"schema": {"not": {}}})
            validator = Draft202012Validator(media["schema"] | {"components": contract["components"]})
            faults += [f"{part} {error.json_path}: {error.message}" for error in validator.iter_errors(example[part])]
    return faults


def _shortened(value: Any) -> Any:
    if isinstance(value, list):
        return [_shortened(each) for each in value[:_LONGEST_LIST]]
    return {key: _shortened(each) for key, each in value.items()} if isinstance(value, dict) else value


def _masked(value: Any, key: str = "") -> Any:
    """These secrets died with the tour's database, but nothing that looks like one belongs in the repository."""
    if isinstance(value, str):
        return key.upper() if key in _SECRETS else _SECRET_LINK.sub(r"\1SECRET", value)
    if isinstance(value, list):
        return [_masked(each) for each in value]
    return {name: _masked(each, name) for name, each in value.items()} if isinstance(value, dict) else value
