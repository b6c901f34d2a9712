"""The API reference at /docs, drawn from the OpenAPI contract."""

import json
import re
import shlex
from typing import Any, NamedTuple

from fastapi import APIRouter, Response
from markupsafe import Markup, escape

from api.services.errors import NotFound
from api.web.visit import Anyone

router = APIRouter()

Json = dict[str, Any]
_JSON = "application/json"


class Row(NamedTuple):
    name: str
    note: str
    type: Markup
    description: Markup


@router.get("/docs")
def show_api_reference(visit: Anyone) -> Response:
    contract = visit.request.app.openapi()
    components = contract["components"]
    refusals = {
        status: _prose(components["responses"][_name(answer)]["description"])
        for _, _, operation in _operations(contract)
        for status, answer in operation["responses"].items()
        if "$ref" in answer
    }
    return visit.render(
        "api_reference/index.html",
        info=contract["info"],
        introduction=_paragraphs(contract["info"]["description"]),
        origin=visit.portal.settings.base_url,
        topics=[_topic(contract, tag) for tag in contract["tags"]],
        scopes=components["securitySchemes"]["OAuth2"]["flows"]["clientCredentials"]["scopes"],
        refusals=dict(sorted(refusals.items())),
    )


@router.get("/docs/models/{name}")
def show_api_model(visit: Anyone, name: str) -> Response:
    schema = visit.request.app.openapi()["components"]["schemas"].get(name)
    if schema is None:
        raise NotFound
    return visit.render("api_reference/model.html", model=_row(name, "", schema), rows=_fields(schema))


@router.get("/docs/{slug}")
def show_api_topic(visit: Anyone, slug: str) -> Response:
    contract = visit.request.app.openapi()
    tag = next((tag for tag in contract["tags"] if _slug(tag["name"]) == slug), None)
    if tag is None:
        raise NotFound
    topic = _topic(contract, tag)
    for entry in topic["operations"]:
        entry |= _details(contract, entry["path"], entry["method"], visit.portal.settings.base_url)
    return visit.render("api_reference/topic.html", topic=topic)


def _operations(contract: Json) -> list[tuple[str, str, Json]]:
    return [(path, method, each) for path, methods in contract["paths"].items() for method, each in methods.items()]


def _slug(tag: str) -> str:
    return tag.lower().replace(" ", "-")


def _name(reference: Json) -> str:
    return str(reference.get("$ref", "")).rpartition("/")[2]


def _topic(contract: Json, tag: Json) -> Json:
    slug = _slug(tag["name"])
    operations = [
        {"path": path, "method": method, "summary": each["summary"], "href": f"/docs/{slug}#{each['operationId']}"}
        for path, method, each in _operations(contract)
        if tag["name"] in each["tags"]
    ]
    return {"name": tag["name"], "slug": slug, "description": _prose(tag["description"]), "operations": operations}


def _details(contract: Json, path: str, method: str, origin: str) -> Json:
    operation = contract["paths"][path][method]
    body = operation.get("requestBody", {})
    sent: Json = next((media["schema"] for media in body.get("content", {}).values()), {})
    answers = {status: answer for status, answer in operation["responses"].items() if status.startswith("2")}
    examples = [answer.get("content", {}).get(_JSON, {}).get("example") for answer in answers.values()]
    return {
        "id": operation["operationId"],
        "paragraphs": _paragraphs(operation.get("description", "")),
        "scopes": [scope for way in operation["security"] for scope in way.get("OAuth2", [])],
        "parameters": [_parameter(each) for each in operation.get("parameters", [])],
        "body": body and _content("Required." if body.get("required") else "Optional.", body),
        "body_fields": _fields(contract["components"]["schemas"].get(_name(sent), {})),
        "answers": [_content(f"{status}:", answer) for status, answer in answers.items()],
        "refusals": [status for status in operation["responses"] if status not in answers],
        "curl": _curl(origin + path, method, operation),
        "example": next((json.dumps(each, indent=2, ensure_ascii=False) for each in examples if each), None),
    }


def _prose(text: str) -> Markup:
    """The only Markdown in the contract is `code`."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _paragraphs(text: str) -> list[Markup]:
    return [_prose(paragraph) for paragraph in text.split("\n\n") if paragraph]


def _type(schema: Json) -> Markup:
    if name := _name(schema):
        return Markup('<a href="/docs/models/{0}">{0}</a>').format(name)
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return Markup(" or ").join(map(_type, options))
    if values := schema.get("enum") or ([schema["const"]] if "const" in schema else None):
        return _prose(" or ".join(f"`{value}`" for value in values))
    if "items" in schema:
        return Markup("list of {}").format(_type(schema["items"]))
    if isinstance(schema.get("additionalProperties"), dict):
        return Markup("map of {}").format(_type(schema["additionalProperties"]))
    if units := schema.get("x-units"):
        return escape(f"quantity in {', '.join(units)}")
    kind = schema.get("type", "anything")
    formats = {"decimal": "decimal string", "binary": "a file"}
    return escape(
        formats.get(schema.get("format", ""), schema.get("format")) or kind
        if isinstance(kind, str)
        else " or ".join(kind)
    )


def _row(name: str, note: str, schema: Json) -> Row:
    words = [schema.get("description") or schema.get("title", "")]
    if "examples" in schema:
        words.append(f"Such as {', '.join(f'`{each}`' for each in schema['examples'])}.")
    if schema.get("default") not in (None, [], {}):
        words.append(f"By default `{json.dumps(schema['default'])}`.")
    return Row(name, note, _type(schema), _prose(" ".join(words)))


def _fields(schema: Json) -> list[Row]:
    required = schema.get("required", [])
    fields = schema.get("properties", {}).items()
    return [_row(name, "required" if name in required else "", field) for name, field in fields]


def _parameter(parameter: Json) -> Row:
    note = f"{parameter['in']}, required" if parameter.get("required") else parameter["in"]
    return _row(parameter["name"], note, parameter["schema"] | {"description": parameter.get("description", "")})


def _content(start: str, holder: Json) -> Markup:
    kinds = [
        Markup("{} as <code>{}</code>").format(_type(media["schema"]), media_type)
        for media_type, media in holder.get("content", {}).items()
    ]
    return Markup("{} {} {}").format(start, _prose(holder.get("description", "")), Markup("; ").join(kinds))


def _curl(url: str, method: str, operation: Json) -> str:
    needed = [each["name"] for each in operation.get("parameters", []) if each["in"] == "query" and each["required"]]
    url += "?" * bool(needed) + "&".join(f"{name}={{{name}}}" for name in needed)
    url = re.sub(r"\{(\w+)\}", lambda found: f"${found[1].upper()}", url)
    lines = [f'curl "{url}"' if method == "get" else f'curl -X {method.upper()} "{url}"']
    if any("OAuth2" in way for way in operation["security"]):
        lines.append('-H "Authorization: Bearer $TOKEN"')
    for media_type, media in operation.get("requestBody", {}).get("content", {}).items():
        example = media.get("example", {})
        if media_type == _JSON:
            lines.append(f"--json {shlex.quote(json.dumps(example, indent=2, ensure_ascii=False))}")
        elif media_type.endswith("urlencoded"):
            lines += [f"-d {shlex.quote(f'{name}={value}')}" for name, value in example.items()]
        else:
            lines += [f'-H "Content-Type: {media_type}"', '--data-binary "@$FILE"']
    return " \\\n  ".join(lines)
