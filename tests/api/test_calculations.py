import json

import pytest
import yaml

from tests.support.checkout import EXAMPLES
from tests.support.published import NAMES, assert_published_figures
from tests.support.reports import activity, ok, refused


def test_json_and_yaml_give_the_same_result(operator):
    result = ok(operator.post("/v1/calculations", json=activity()))
    assert result["goods"][0]["per_tonne"]["total"] == "6.73200"
    as_yaml = {"content": yaml.safe_dump(activity()), "headers": {"Content-Type": "application/yaml"}}
    assert ok(operator.post("/v1/calculations", **as_yaml)) == result
    assert ok(operator.get("/v1/reports"))["items"] == []


@pytest.mark.parametrize("name", NAMES)
def test_a_worked_example_gives_the_published_figures(operator, name):
    document = (EXAMPLES / f"{name}.yaml").read_bytes()
    assert_published_figures(name, ok(operator.post("/v1/calculations", content=document)))


def test_a_missing_value_is_a_finding_and_a_malformed_one_is_refused(operator):
    result = ok(operator.post("/v1/calculations", json=activity(gas=None)))
    assert "source_streams[0].quantity" in [each["path"] for each in result["findings"] if each["severity"] == "error"]
    paths = refused(operator.post("/v1/calculations", json=activity(gas="-5 t", proceses=[])), 422)
    assert sorted(paths) == ["proceses", "source_streams[0].quantity"]


def test_a_large_document_is_calculated_in_another_process_to_the_same_result(operator):
    data = activity()
    stream = data["source_streams"][0] | {"quantity": "2 t"}
    data["source_streams"] = [stream | {"id": f"gas_{number}", "name": "x" * 50} for number in range(500)]
    assert ok(operator.post("/v1/calculations", json=data))["goods"][0]["per_tonne"]["total"] == "6.73200"


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("year: [2026", "line"),
        ("", "empty"),
        ('{"a":' * 21 + "1" + "}" * 21, "20"),
        (json.dumps({"processes": [{}] * 5001}), "5,000"),
        (json.dumps(activity(gas="1" * 31 + " t")), "30"),
        (json.dumps(activity(gas="1e31 t")), "30"),
    ],
    ids=["broken", "empty", "deep", "long", "digits", "exponent"],
)
def test_data_that_is_broken_or_just_past_a_limit_is_refused_by_name(operator, body, named):
    response = operator.post("/v1/calculations", content=body)
    refused(response, 422)
    assert named in response.json()["errors"][0]["message"]
