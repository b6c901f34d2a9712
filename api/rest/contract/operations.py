"""What each operation answers beside its model: refusals, headers and examples."""

import json
from http import HTTPStatus

from api.rest.contract.walk import Json, each_operation, name_of, ref
from api.rest.problems import MEDIA_TYPE, problem_response
from api.services import errors

JSON = "application/json"
_TEXT = {"type": "string"}
_BAD_MASS = errors.Fault("source_streams[0].quantity", "invalid", "'1000' has no unit. Write it such as '1000 t'.")
_REFUSALS: dict[str, tuple[str, str, errors.PortalError | None]] = {
    "401": ("Unauthenticated", "The token is missing, expired or revoked.", errors.Unauthenticated()),
    "403": ("Forbidden", "The token lacks the scope, or the organisation the role.", errors.Forbidden()),
    "404": ("NotFound", "It does not exist, or it is not yours to see.", errors.NotFound()),
    "409": ("Conflict", "The record's state does not allow it.", errors.Conflict()),
    "412": ("Stale", "`If-Match` is out of date.", errors.Stale()),
    "413": ("TooLarge", "The body is over a limit, which `detail` names.", errors.TooLarge()),
    "422": ("Invalid", "Some values are not valid. Nothing was stored.", errors.Invalid(faults=[_BAD_MASS])),
    "429": ("Throttled", "Too many requests. Wait for `Retry-After` seconds.", None),
    "4XX": ("Refused", "The request was refused for another cause, which `code` names.", None),
    "503": ("Unavailable", "The portal is busy, or its database is away. Wait for `Retry-After` seconds.", None),
    "5XX": ("Failed", "Something went wrong on the server.", errors.PortalError()),
}
_PARAMETERS = {
    "version": "The number of the version, from 1.",
    "secret": "The last part of the link. It stands in for a token.",
    "name": "The name.",
    "year": "The calendar year.",
    "summary_id": "The summary's id, which is its report's.",
}


def complete(contract: Json) -> None:
    named = contract["components"]["schemas"]
    contract["components"]["responses"] = {name: _refusal(status) for status, (name, _, _) in _REFUSALS.items()}
    contract["components"]["securitySchemes"]["ClientSecret"] = {
        "type": "http",
        "scheme": "basic",
        "description": "An API client's id and secret, for the OAuth endpoints only.",
    }
    for path, method, operation in each_operation(contract):
        operation["summary"] = operation["operationId"].replace("_", " ").capitalize().replace("oauth", "OAuth")
        operation.setdefault("security", [{"ClientSecret": []}, {}] if path.startswith("/oauth/") else [])
        for parameter in operation.get("parameters", []):
            _tidy_parameter(parameter)
        _tidy_body(operation)
        answers = {status: each for status, each in operation["responses"].items() if status.startswith("2")}
        for status, answer in answers.items():
            _describe_answer(status, answer, operation, named)
        refusals = {status: _refer(status) for status in _refusal_statuses(path, method, operation)}
        if path.startswith("/oauth/"):
            refusals = {"413": _refer("413"), "4XX": operation["responses"]["4XX"]}
        operation["responses"] = answers | refusals | {"503": _refer("503"), "5XX": _refer("5XX")}


def add_examples(contract: Json, examples: Json) -> None:
    for _, _, operation in each_operation(contract):
        example = examples.get(operation["operationId"], {})
        for media in operation.get("requestBody", {}).get("content", {}).values() if "request" in example else ():
            media["example"] = example["request"]
        if "response" in example:
            answer = operation["responses"].get(example["status"], {})
            answer.get("content", {}).get(JSON, {})["example"] = example["response"]


def _refer(status: str) -> Json:
    return {"$ref": f"#/components/responses/{_REFUSALS[status][0]}"}


def _refusal(status: str) -> Json:
    _, description, error = _REFUSALS[status]
    example = {"example": json.loads(bytes(problem_response(error).body))} if error else {}
    refusal: Json = {"description": description, "content": {MEDIA_TYPE: {"schema": ref("Problem"), **example}}}
    if status in ("429", "503"):
        refusal["headers"] = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}
    return refusal


def _refusal_statuses(path: str, method: str, operation: Json) -> list[str]:
    parameters = {parameter["name"] for parameter in operation.get("parameters", [])}
    has_body = "requestBody" in operation
    applies = {
        "401": operation["security"],
        "403": operation["security"],
        "404": "{" in path,
        "409": method != "get",
        "412": "If-Match" in parameters,
        "413": has_body,
        "422": has_body or parameters,
        "429": method != "get",
        "4XX": True,
    }
    return [status for status, possible in applies.items() if possible]


def _without_null(schema: Json) -> Json:
    """Neither a parameter nor a whole body is ever null: it is left out."""
    others = [each for each in schema.get("anyOf", []) if each != {"type": "null"}]
    rest = {key: value for key, value in schema.items() if key not in ("anyOf", "title", "description")}
    return rest | (others[0] if len(others) == 1 else {"anyOf": others} if others else {})


def _tidy_parameter(parameter: Json) -> None:
    name = parameter["name"]
    parameter["schema"] = _without_null(parameter["schema"])
    if name in _PARAMETERS:
        parameter.setdefault("description", _PARAMETERS[name])
    elif name.endswith("_id"):
        parameter.setdefault("description", f"The {name.removesuffix('_id')}'s id.")


def _tidy_body(operation: Json) -> None:
    for media in operation.get("requestBody", {}).get("content", {}).values():
        if "anyOf" in media["schema"]:
            media["schema"] = _without_null(media["schema"])


def _describe_answer(status: str, answer: Json, operation: Json, named: Json) -> None:
    if answer["description"] == "Successful Response":
        answer["description"] = f"{HTTPStatus(int(status)).phrase}."
    schema = answer.get("content", {}).get(JSON, {}).get("schema", {})
    headers = {}
    if "etag" in named.get(name_of(schema), {}).get("properties", {}):
        headers["ETag"] = {"description": "The same as `etag`. Send it as `If-Match`.", "schema": _TEXT}
    if any(parameter["name"] == "Idempotency-Key" for parameter in operation.get("parameters", [])):
        headers["Idempotent-Replayed"] = {"description": "`true` if this repeats an earlier answer.", "schema": _TEXT}
    if headers:
        answer["headers"] = headers
