"""The OpenAPI contract is complete, and what is committed is what the code gives."""

import json
import re
import sys

import pytest
import schemathesis
import yaml
from jsonschema import Draft202012Validator

from api.rest.contract import recorded_examples
from api.rest.contract.walk import each_operation, name_of, output_schemas, reachable, subschemas
from clients.generation.examples import misfits
from tests.support.checkout import ROOT
from tests.support.clients import run
from tests.support.reports import draft, ok


@pytest.fixture(scope="module")
def contract(app):
    return app.openapi()


@pytest.fixture(scope="module")
def operations(contract):
    return {operation["operationId"]: operation for _, _, operation in each_operation(contract)}


def validator(name):
    schema = json.loads((ROOT / f"openapi/{name}.schema.json").read_bytes())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def test_neither_the_contract_nor_an_sdk_has_drifted_from_the_code():
    assert run(sys.executable, ROOT / "clients/generate.py", "--check").startswith("0 ")


def test_the_served_contract_is_the_committed_one_and_valid(http):
    served = ok(http.get("/openapi.json"))
    assert served["openapi"].startswith("3.1")
    assert bool(served == json.loads((ROOT / "openapi/openapi.json").read_bytes())), "Run `make clients`."
    # OpenAPI allows relative addresses for OAuth, but this copy of its schema does not.
    absolute = re.sub(r'(?<=Url": ")/', "https://cbam.example.com/", json.dumps(served))
    schemathesis.openapi.from_dict(json.loads(absolute)).validate()


def test_each_operation_has_an_id_of_its_own_a_description_and_problem_documents(contract, operations):
    assert len(operations) == len(list(each_operation(contract)))
    for path, _, operation in each_operation(contract):
        assert operation["description"], path
        assert {"4XX", "5XX"} <= operation["responses"].keys(), path
        for status, answer in operation["responses"].items():
            if status[0] != "2" and not path.startswith("/oauth/"):
                assert list(contract["components"]["responses"][name_of(answer)]["content"]) == [
                    "application/problem+json"
                ]


def test_every_body_has_a_shape_and_every_model_one_plain_name(contract, operations):
    named = contract["components"]["schemas"]
    assert [name for name in named if not re.fullmatch(r"[A-Z][A-Za-z0-9]*", name)] == []
    roots = [(name, schema) for name, each in operations.items() for schema in output_schemas(each)] + [*named.items()]
    shapeless = {
        name
        for name, root in roots
        for schema in subschemas(root)
        if not schema.keys() - {"title", "description"}
        or (
            schema.get("type") == "object"
            and "properties" not in schema
            and schema.get("additionalProperties", True) is True
        )
    }
    # Saved activity data may be in any spelling that the portal reads.
    assert shapeless == {"SavedActivityData"}


def test_no_answer_has_a_closed_list_of_values_or_a_float(contract, operations):
    named = contract["components"]["schemas"]
    answers = reachable([schema for each in operations.values() for schema in output_schemas(each)], named)
    answers -= reachable([named["SavedActivityData"]], named)
    for name in answers:
        assert not [each for each in subschemas(named[name]) if "enum" in each or each.get("type") == "number"], name


def test_the_examples_fit_the_contract_and_hold_no_secret(contract, operations):
    examples = recorded_examples()
    assert len(examples) > 0.8 * len(operations)
    for name, example in examples.items():
        assert misfits(example, operations[name], contract) == [], f"{name}: run `make clients`."
    assert examples["issue_token"]["response"]["access_token"] == "ACCESS_TOKEN"
    assert examples["create_invitation"]["response"]["url"].endswith("/SECRET")


def test_an_editor_accepts_every_example_file_and_marks_a_misspelt_field():
    editor = validator("activity-data")
    paths = [*ROOT.glob("examples/**/*.yaml"), ROOT / "examples/api/activity.json"]
    for path in paths:
        # An editor's YAML has no dates: they are texts.
        data = json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str))
        assert [f"{error.json_path}: {error.message}" for error in editor.iter_errors(data)] == [], path
    assert len(paths) > 10
    assert not editor.is_valid({"source_streams": [{"quantitiy": "1 t"}]})


def test_each_document_fits_its_schema(operator):
    report, schema = draft(operator), validator("document")
    names = [each["name"] for each in ok(operator.get(f"{report}/documents"))["items"]]
    assert "summary" in names
    for name in names:
        schema.validate(ok(operator.get(f"{report}/documents/{name}")))
