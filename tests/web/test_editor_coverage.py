"""Every field of the activity data has a form, and a form saved as it stands changes nothing."""

import pytest

from api.formats.activity import load_activity
from api.web.editor import links
from api.web.editor.controls import within
from api.web.editor.draft import plain
from api.web.editor.sections import SECTIONS
from api.web.editor.specs import document, optional_blocks
from domain.activity.document import ActivityData
from domain.drafts.starters import starter_data, starters
from tests.support.checkout import EXAMPLES
from tests.support.editor import Editor
from tests.support.pages import form_of, text_of

_SAMPLES = {
    "text": "Some text",
    "long-text": "Two\nlines",
    "number": "1.255",
    "year": 2026,
    "integer": 3,
    "date": "2026-05-01",
    "datetime": "2026-05-01T06:00:00+03:00",
    "country": "NO",
    "cn-code": "2523 29 00",
    "cn-codes": ["2523 29 00"],
    "material": "natural_gas",
    "file": "排放.csv",
    "files": ["a.csv", "b.csv"],
    "reference": "outside",
    "evidence": ["A contract", "An audit", {"file": "proof.pdf"}],
    "parameters": {"manganese": "1.255 %", "reducing_agent": "Coke", "mill": "7"},
    "range": ["10 %", "150 kgN/t"],
}
_BY_NAME = {"declarant_eori": "HU123456789", "cn_code": "25232900"}


def sample(spec, choice):
    """A value for each field that applies when every deciding field takes its option number `choice`."""
    if spec.fields:
        block = {}
        for inner in sorted(spec.fields, key=lambda inner: bool(inner.applies)):
            if inner.name not in ("id", "summary_id") and spec.has_meaning(inner, block):
                block[inner.name] = sample(inner, choice)
        return [block] if spec.widget == "list" else block
    options = [option.value for option in spec.options]
    if spec.widget in ("split", "quantity-or-split"):
        first, second = (options or ["S1", "G10"])[:2]
        return {first: f"1.255 {spec.units[0]}", second: "rest" if spec.rest else f"60 {spec.units[0]}"}
    if spec.widget == "quantity":
        return f"1.255 {spec.units[choice % len(spec.units)]}"
    if spec.widget == "yes-no":
        return bool(choice % 2)
    if options:
        return options[:2] if spec.widget == "choices" else options[choice % len(options)]
    return not spec.default if spec.widget == "flag" else _BY_NAME.get(spec.name) or _SAMPLES[spec.widget]


def without_ids(value):
    if isinstance(value, dict):
        return {name: without_ids(inner) for name, inner in value.items() if name != "id"}
    return [without_ids(inner) for inner in value] if isinstance(value, list) else value


def save_every_form(editor):
    for place, _ in links.entries(editor.plain):
        editor.save(f"edit/{place.address}")
    for address in ("details", *optional_blocks()):
        editor.save(f"edit/{address}")


def test_every_field_of_the_model_is_known_to_the_forms():
    def keys(spec):
        return {spec.key, *(key for inner in spec.fields for key in keys(inner))}

    schema = ActivityData.model_json_schema(by_alias=True)
    models = {"ActivityData": schema, **schema["$defs"]}
    stated = {f"{model}.{name}" for model, each in models.items() for name in each.get("properties", ())}
    unasked = {key for key in stated - keys(document()) if not key.startswith(("Operator.", "Installation."))}
    assert unasked == {f"ActivityData.{name}" for name in ("format", "year", "operator", "installation")}


def test_every_field_has_a_control_on_its_page(operator):
    def names(spec, holder):
        for inner in spec.asked:
            name = within(holder, inner.name)
            yield from names(inner, name) if inner.widget == "block" else [name] if not inner.fields else []

    editor = Editor(operator, {"year": 2026, **sample(document(), 0)})
    for place, _ in links.entries(editor.plain):
        drawn = {
            name.partition(":")[0].removesuffix("[0]")
            for name in form_of(editor.open(f"edit/{place.address}"), "Save").names
            if name
        }
        assert set(names(place.spec, "")) - drawn == set()


@pytest.mark.parametrize("choice", range(5))
def test_a_document_with_every_field_survives_its_forms(operator, choice):
    editor = Editor(operator, {"year": 2026, **sample(document(), choice)})
    before = editor.report
    save_every_form(editor)
    assert without_defaults(editor.plain) == without_defaults(plain(before["data"]))
    for address in ("review", "files", *(f"edit/{section.name}" for section in SECTIONS if section.lists)):
        editor.open(address)


def without_defaults(data):
    for spec, block in list(document().leaves(data)):
        if block[spec.name] == spec.default:
            del block[spec.name]
    return without_ids(data)


@pytest.mark.parametrize("name", ["fully-described", "smelter"])
def test_an_example_keeps_its_figures_when_every_form_is_saved(operator, name):
    path = next((EXAMPLES / name).glob("*.yaml"))
    editor = Editor(operator, load_activity(path.read_bytes(), path.name))
    before = editor.report["result"]
    save_every_form(editor)
    assert editor.report["result"]["goods"] == before["goods"] != []


@pytest.mark.parametrize("starter", [starter.id for starter in starters()])
def test_a_starter_says_what_is_left_to_enter(operator, starter):
    editor = Editor(operator, starter_data(starter, 2026))
    assert "to complete before you can submit" in text_of(editor.open("review"))
    assert "Go to the field" in text_of(editor.open("edit/goods"))
