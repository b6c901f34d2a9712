"""The fields of the activity data as forms need them, read from the model's JSON Schema."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from api.web.editor import wording
from api.web.filters import Choice, words
from domain.activity.document import ActivityData

# Their entries have a page each. Every other list is edited within the form of the entry that holds it.
_PAGED = {"Process.goods", "Process.precursors"}
# The portal fills these from its own records.
_NOT_ASKED = {"format", "year", "operator", "installation"}
_DETAILS = {"period", "reporting"}


@dataclass(frozen=True)
class Spec:
    """One field. A `block` has fields of its own, and so has each entry of a `list`."""

    name: str
    key: str
    """Such as `Good.quantity`."""
    title: str
    hint: str = ""
    widget: str = "block"
    fields: tuple["Spec", ...] = ()
    units: tuple[str, ...] = ()
    refers: tuple[str, ...] = ()
    options: tuple[Choice, ...] = ()
    table: str = ""
    """The reference table that lists its options."""
    rest: bool = False
    applies: Mapping[str, list[str]] = field(default_factory=dict)
    folded: bool = False
    paged: bool = False
    default: Any = None

    @property
    def noun(self) -> str:
        return wording.noun(self.key)

    @property
    def a_noun(self) -> str:
        return wording.with_article(self.noun)

    @property
    def asked(self) -> tuple["Spec", ...]:
        """The fields of its own form."""
        return tuple(spec for spec in self.fields if not spec.paged)

    @property
    def targets(self) -> set[str]:
        """The lists that this field, or any within it, refers to."""
        return {*self.refers, *(target for spec in self.fields for target in spec.targets)}

    def child(self, name: str) -> "Spec | None":
        return next((spec for spec in self.fields if spec.name == name), None)

    def governs(self, name: str) -> bool:
        """Whether this field of the block decides which others apply."""
        return any(name in spec.applies for spec in self.fields)

    def has_meaning(self, spec: "Spec", block: Mapping[str, Any]) -> bool:
        """Whether one of the block's fields applies, given the block's values."""
        defaults = {sibling.name: sibling.default for sibling in self.fields}
        return all((block.get(name) or defaults[name]) in values for name, values in spec.applies.items())

    def leaves(self, block: dict[str, Any]) -> Iterator[tuple["Spec", dict[str, Any]]]:
        """Every stated value within a block, as its field and the block that holds it."""
        for spec in self.fields:
            value = block.get(spec.name)
            if spec.fields:
                for inner in value if isinstance(value, list) else [value]:
                    if isinstance(inner, dict):
                        yield from spec.leaves(inner)
            elif value is not None:
                yield spec, block


@cache
def optional_blocks() -> dict[str, Spec]:
    """The document's blocks that have a page each. The others are the report's details."""
    return {spec.name: spec for spec in document().asked if spec.fields and spec.name not in _DETAILS}


@cache
def document_page(block: str) -> Spec:
    """The document as one of its pages asks for it: an optional block alone, or else the details."""
    if block:
        return replace(document(), fields=(replace(optional_blocks()[block], folded=False),))
    return replace(document(), fields=tuple(spec for spec in document().fields if spec.name not in optional_blocks()))


@cache
def document() -> Spec:
    schema = ActivityData.model_json_schema(by_alias=True)
    fields = _fields(schema, "ActivityData", schema["$defs"])
    return Spec("", "ActivityData", "Report", fields=tuple(spec for spec in fields if spec.name not in _NOT_ASKED))


def _fields(model: Mapping[str, Any], model_name: str, models: Mapping[str, Any]) -> tuple[Spec, ...]:
    specs = [_spec(name, model_name, schema, models) for name, schema in model["properties"].items()]
    leading = ("name", *wording.LEADING.get(model_name, ()))
    rank = {name: index for index, name in enumerate(leading)} | {"id": len(leading) + 1}
    return tuple(sorted(specs, key=lambda spec: rank.get(spec.name, len(leading))))


def _spec(name: str, model_name: str, outer: Mapping[str, Any], models: Mapping[str, Any]) -> Spec:
    key = f"{model_name}.{name}"
    kinds = [] if "x-widget" in outer else [kind for kind in outer.get("anyOf", ()) if kind.get("type") != "null"]
    schema = {**(kinds[0] if kinds else {}), **outer}
    inner = (schema.get("$ref") or schema.get("items", {}).get("$ref", "")).rpartition("/")[2]
    options = schema.get("enum") or schema.get("x-options", ())
    widget = schema.get("x-widget") or ("choice" if options else "text")
    if inner:
        widget = "block" if "$ref" in schema else "list"
    if widget == "flag" and schema.get("default") is None:
        # A box that is not ticked could not tell "no" from "not said".
        widget, options = "yes-no", ("true", "false")
    rare = schema.get("x-advanced", False) and key not in wording.UNFOLDED
    return Spec(
        name=name,
        key=key,
        title=outer.get("title") or words(name),
        hint=outer.get("description", ""),
        widget=widget,
        fields=_fields(models[inner], inner, models) if inner else (),
        units=tuple(schema.get("x-units", ())),
        refers=tuple(schema.get("x-refers", ())),
        options=() if isinstance(options, str) else tuple(wording.option(key, value) for value in options),
        table=options if isinstance(options, str) else "materials" if widget == "material" else "",
        rest=schema.get("x-rest", False),
        applies=schema.get("x-applies", {}),
        folded=rare or name == "id" or key in wording.FOLDED,
        paged=key in _PAGED or (widget == "list" and model_name == "ActivityData"),
        default=schema.get("default") or None,
    )
