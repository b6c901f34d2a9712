"""The contract's models, made exact enough to generate clients from."""

from copy import deepcopy

from api.rest.contract.activity import activity_schemas, drop_form_hints
from api.rest.contract.shapes import EventData, Revoked, VersionManifest
from api.rest.contract.walk import (
    SCHEMAS,
    Json,
    each_operation,
    input_schemas,
    name_of,
    output_schemas,
    reachable,
    ref,
    subschemas,
)

# Any other answer has every field of its model, with null for what is not known.
_WITH_ABSENT_FIELDS = {"Token", "TokenStatus", "OAuthError", "EventData"}
_SAVED_ACTIVITY: Json = {
    "description": "Activity data, in the spelling in which it was sent.",
    "anyOf": [
        ref("ActivityData"),
        {"type": "object", "description": "With a looser spelling that the portal also reads, such as `yes` for true."},
    ],
}


def complete(contract: Json) -> None:
    named = contract["components"]["schemas"]
    _add_undeclared(contract, named)
    operations = [operation for _, _, operation in each_operation(contract)]
    inputs = [schema for operation in operations for schema in input_schemas(operation)]
    outputs = [ref("Problem"), *(schema for operation in operations for schema in output_schemas(operation))]
    sent = reachable(inputs, named)
    for name in reachable(outputs, named) - sent:
        _as_answer(name, named)
    named = {name: named[name] for name in reachable(inputs + outputs, named)}
    names = {name: _public_name(name, schema) for name, schema in named.items()}
    if len(set(names.values())) < len(names):
        raise ValueError("Two models of the API have one name. Rename the newer one.")
    for schema in [each for root in (*named.values(), *inputs, *outputs) for each in subschemas(root)]:
        _tidy(schema, names)
    contract["components"]["schemas"] = {names[name]: named[name] for name in sorted(named, key=names.__getitem__)}


def _add_undeclared(contract: Json, named: Json) -> None:
    added = activity_schemas(SCHEMAS) | {"SavedActivityData": deepcopy(_SAVED_ACTIVITY)}
    for model in (VersionManifest, EventData, Revoked):
        added[model.__name__] = model.model_json_schema(ref_template=SCHEMAS + "{model}")
        added[model.__name__].pop("$defs", None)
    for name in added.keys() & named.keys():
        if added[name].get("properties", {}).keys() != named[name].get("properties", {}).keys():
            raise ValueError(f"Two models of the API are called {name}. Rename the newer one.")
    named |= added
    export = {"title": "EstimateExport", "description": "The estimate with every line."}
    named["EstimateExport"] = deepcopy(named["Estimate"]) | export
    named["EstimateExport"]["properties"]["lines"] = {"type": "array", "items": ref("LineEstimate")}
    named["Event"]["properties"]["data"] = ref("EventData")
    named["Report"]["properties"]["data"] = ref("SavedActivityData")
    for _, _, operation in each_operation(contract):
        for media in operation.get("requestBody", {}).get("content", {}).values():
            if "properties" in media["schema"]:
                named[media["schema"]["title"]], media["schema"] = media["schema"], ref(media["schema"]["title"])
            elif media["schema"].get("title") == "ActivityDocument":
                media["schema"] = ref("ActivityData")
        answer = operation["responses"].get("200", {})
        match operation["operationId"]:
            case "get_report_data":
                answer["content"] = {
                    "application/json": {"schema": ref("SavedActivityData")},
                    "application/yaml": {"schema": ref("SavedActivityData")},
                }
            case "get_version_manifest":
                answer["content"] = {"application/json": {"schema": ref("VersionManifest")}}
            case "export_estimate":
                answer["content"]["application/json"] = {"schema": ref("EstimateExport")}
            case "revoke_token":
                answer["content"] = {"application/json": {"schema": ref("Revoked")}}


def _as_answer(name: str, named: Json) -> None:
    """Its fields are all there, and its choices are open: a generated client would refuse a value added later."""
    model = named[name]
    if "properties" not in model:
        return
    if name not in _WITH_ABSENT_FIELDS:
        model["required"] = list(model["properties"])
    for schema in subschemas(model):
        schema.pop("default", None)
        if choices := schema.pop("enum", None) or named.get(name_of(schema), {}).get("enum"):
            schema.pop("$ref", None)
            schema |= {"type": "string", "examples": list(choices)}


def _public_name(name: str, schema: Json) -> str:
    """FastAPI would call a page `Page_Event_`, and two models of one name by their modules' paths."""
    return str(schema["title"]) if "_" in name else name


def _tidy(schema: Json, names: dict[str, str]) -> None:
    drop_form_hints(schema)
    if schema.get("propertyNames", {}).keys() <= {"x-widget"}:
        schema.pop("propertyNames", None)
    if name := name_of(schema):
        schema |= ref(names.get(name, name))
    if schema.get("default", "") is None:
        del schema["default"]
    for limit in ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"):
        if isinstance(schema.get(limit), float) and schema[limit].is_integer():
            schema[limit] = int(schema[limit])
    for field, described in schema.get("properties", {}).items():
        if described.get("title") == field.replace("_", " ").title():
            del described["title"]
