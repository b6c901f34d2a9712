"""The JSON Schema of the activity data, for the contract and for editors."""

from api.rest.contract.walk import Json, name_of, subschemas
from domain.activity.document import ActivityData

_TEXT = {"type": "string"}
# The model reads a text in place of these blocks.
_WRITTEN_AS_TEXT = ("Counterparty", "SupplyEvidence")
# YAML reads 25231000 or 2026 as a number, and the model takes its digits as the text.
_MAY_BE_DIGITS = ("text", "long-text", "cn-code", "reference")


def activity_schemas(prefix: str) -> Json:
    """`ActivityData` and its parts by name, referring to each other under `prefix`."""
    root = ActivityData.model_json_schema(ref_template=prefix + "{model}")
    named: Json = root.pop("$defs") | {"ActivityData": root}
    for schema in [each for part in named.values() for each in subschemas(part)]:
        if any(name_of(option) in _WRITTEN_AS_TEXT for option in schema.get("anyOf", [])):
            schema["anyOf"].insert(1, dict(_TEXT))
        # Evidence is in many places, and a generator would make a class for each.
        if list(schema.get("properties", ())) == ["file"] and "title" not in schema:
            named["EvidenceFile"] = schema | {"title": "EvidenceFile", "description": "One of the report's files."}
            schema.clear()
            schema["$ref"] = f"{prefix}EvidenceFile"
    return named


def editor_schema() -> Json:
    """One self-contained schema, with which an editor completes and checks a YAML or JSON file."""
    named = activity_schemas("#/$defs/")
    for schema in [each for part in named.values() for each in subschemas(part)]:
        if schema.get("x-widget") in _MAY_BE_DIGITS and schema.get("type") == "string":
            schema["type"] = ["string", "number"]
        drop_form_hints(schema)
    root = named.pop("ActivityData")
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **root, "$defs": named}


def drop_form_hints(schema: Json) -> None:
    """They tell the portal's own forms what to draw, and are no promise to anyone else. The units are."""
    for key in [key for key in schema if key.startswith("x-") and key != "x-units"]:
        del schema[key]
