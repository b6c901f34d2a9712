"""Finding things in an OpenAPI document."""

from collections.abc import Iterable, Iterator
from typing import Any

Json = dict[str, Any]
SCHEMAS = "#/components/schemas/"


def ref(name: str) -> Json:
    return {"$ref": SCHEMAS + name}


def name_of(schema: Json) -> str:
    """The name of the schema that this one refers to, or an empty text."""
    return str(schema.get("$ref", "")).rpartition("/")[2]


def each_operation(contract: Json) -> Iterator[tuple[str, str, Json]]:
    for path, methods in contract["paths"].items():
        for method, operation in methods.items():
            yield path, method, operation


def subschemas(schema: Json) -> Iterator[Json]:
    """The schema and all that are written within it. One that the caller changes is followed as changed."""
    yield schema
    inner = [
        *schema.get("properties", {}).values(),
        *map(schema.get, ("items", "additionalProperties", "propertyNames")),
    ]
    for keyword in ("anyOf", "oneOf", "allOf", "prefixItems"):
        inner += schema.get(keyword, [])
    for each in inner:
        if isinstance(each, dict):
            yield from subschemas(each)


def input_schemas(operation: Json) -> list[Json]:
    holders = [*operation.get("parameters", []), *operation.get("requestBody", {}).get("content", {}).values()]
    return [holder["schema"] for holder in holders]


def output_schemas(operation: Json) -> list[Json]:
    return [media["schema"] for each in operation["responses"].values() for media in each.get("content", {}).values()]


def reachable(roots: Iterable[Json], named: Json) -> set[str]:
    """The names of the schemas that these lead to."""
    found: set[str] = set()
    waiting = list(roots)
    while waiting:
        for name in {name_of(each) for each in subschemas(waiting.pop())} - found - {""}:
            found.add(name)
            waiting.append(named[name])
    return found
