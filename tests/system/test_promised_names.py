"""The routes, fields, commands and settings that the specification beside the checkout names all exist as written."""

import re

import pytest
from typer.main import get_command

from api.cli.main import build
from api.rest.contract.walk import each_operation, subschemas
from api.settings import Settings
from tests.support.checkout import ROOT


@pytest.fixture(scope="module")
def specification(shared):
    return {name: (shared / f"design/{name}.md").read_text(encoding="utf-8") for name in ("portal", "calculation")}


def section(text, title):
    return text.partition(f"\n## {title}\n")[2].partition("\n## ")[0]


def without_names(path):
    return re.sub(r"\{\w+\}", "{}", path)


def fields(contract, holder):
    reference = holder["content"]["application/json"]["schema"]["$ref"]
    return contract["components"]["schemas"][reference.rpartition("/")[2]]["properties"].keys()


def test_each_route_exists_with_its_fields_and_parameters(specification, app, http):
    contract = app.openapi()
    operations = {(method.upper(), without_names(path)): each for path, method, each in each_operation(contract)}
    listed = section(specification["portal"], "Routes").partition("\n\n")[0]
    routes = re.findall(r"(GET|PUT|POST|DELETE) +(/\S+)(.*?)(?= (?:GET|PUT|POST|DELETE) |$)", listed, re.MULTILINE)
    assert len(routes) > 15
    for method, address, words in routes:
        if not address.startswith(("/v1", "/oauth")):
            assert {http.get(path).status_code for path in re.findall(r"/[\w./-]+", address + words)} == {200}
            continue
        operation = operations[method, without_names(address.partition("?")[0])]
        parameters = re.findall(r"\?(\w+)|(If-Match)", address + words)
        wanted = {"".join(each) for each in parameters} | set(re.findall(r"\w+", words.partition("filters:")[2]))
        assert wanted <= {each["name"] for each in operation.get("parameters", [])}, address
        sent, _, answered = words.rpartition("->") if method == "GET" or "->" in words else (words, "", "")
        for text, holder in ((sent, operation.get("requestBody")), (answered, min(operation["responses"].items())[1])):
            for names in re.findall(r"\{(.*?)\}", text):
                assert set(re.findall(r"\w+", names)) <= fields(contract, holder), address


def test_each_command_exists_with_its_options(specification):
    listed = section(specification["portal"], "Commands").partition("\n\n")[0]
    entries = listed.split("cbam-portal ")[1:]
    assert len(entries) > 7
    for entry in entries:
        words = re.match(r"(admin )?([\w-]+(?: \| [\w-]+)*)", entry)
        for name in words[2].split(" | "):
            typed = [*(words[1] or "").split(), name]
            command = get_command(build(typed))
            for word in typed:
                command = command.get_command(None, word)
            options = {option for parameter in command.params for option in parameter.opts}
            assert set(re.findall(r"--[\w-]+", entry)) <= options, name


def test_each_setting_exists(specification):
    names = re.findall(r"`CBAM_(\w+)`", specification["portal"])
    assert names and {name.lower() for name in names} <= Settings.model_fields.keys()


def test_each_field_of_the_activity_data_and_the_result_exists(specification, app):
    named = app.openapi()["components"]["schemas"].values()
    known = {field for model in named for each in subschemas(model) for field in each.get("properties", ())}
    blocks = re.findall(r"```.*?```|^    .*?$", specification["calculation"], re.MULTILINE | re.DOTALL)
    shown = set(re.findall(r"(?<![\w.])([a-z_0-9]+)\"?:", re.sub(r"#.*", "", "\n".join(blocks))))
    assert len(shown) > 30 and shown - known == set()
    # What is named in the prose and is no field is a value, such as a method or the code of a finding.
    sources = [
        path for folder in ("api", "domain") for kind in ("py", "csv") for path in ROOT.glob(f"{folder}/**/*.{kind}")
    ]
    words = {
        word
        for path in sources
        for word in re.findall(r"(?:\"|^)([a-z_0-9]+)[\",]", path.read_text("utf-8"), re.MULTILINE)
    }
    assert set(re.findall(r"`([a-z][a-z_0-9]+)[`:]", "".join(specification.values()))) - known - words == set()
