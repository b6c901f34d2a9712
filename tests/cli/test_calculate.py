import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from api.cli.calculate import app
from tests.support.checkout import EXAMPLES
from tests.support.published import NAMES, assert_published_figures

CEMENT = EXAMPLES / "cement.yaml"


def invoke(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_the_table_shows_each_goods_figures():
    done = invoke(CEMENT)
    assert done.exit_code == 0
    assert "cement 2523 29 00 t 0.78521 0.09187 0.87708 0.61688" in " ".join(done.stdout.split())


@pytest.mark.parametrize("name", NAMES)
def test_a_worked_example_gives_the_published_figures(name):
    assert_published_figures(name, json.loads(invoke(EXAMPLES / f"{name}.yaml", "--json").stdout))


def test_a_figure_is_explained_down_to_its_inputs():
    assert "source_streams[1].ncv" in invoke(CEMENT, "--explain", "cement").stdout
    assert invoke(CEMENT, "--explain", "steel").exit_code == 2


def test_an_error_exits_with_one_and_still_prints_the_result(tmp_path):
    file = tmp_path / "works.yaml"
    file.write_text(CEMENT.read_text().replace("88000 t", "'[red]88000'"))
    done = invoke(file, "--json")
    assert (done.exit_code, json.loads(done.stdout)["totals"]) == (1, {"direct": None, "indirect": "121359"})
    assert "'[red]88000'" in invoke(file).stdout


@pytest.mark.parametrize("content", [None, b"processes: [", b"- 1", b"%PDF-1.7"])
def test_an_unreadable_file_exits_with_two_and_is_named(tmp_path, content):
    file = tmp_path / "works.yaml"
    if content:
        file.write_bytes(content)
    done = invoke(file)
    assert (done.exit_code, done.stdout) == (2, "") and "works.yaml" in done.stderr


def test_documents_are_written_without_a_server(tmp_path):
    assert invoke(CEMENT, "--documents", tmp_path, "--format", "html").exit_code == 0
    assert "0.78521" in (tmp_path / "summary.html").read_text(encoding="utf-8")


def test_the_command_loads_no_web_stack_or_database():
    command = [sys.executable, "-X", "importtime", "-m", "api.cli.main", "calculate", str(CEMENT), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["totals"]["direct"] == "1037310"
    assert not [name for name in ("fastapi", "sqlalchemy", "authlib") if name in done.stderr]


def test_what_would_lower_the_figure_is_shown_with_its_effect():
    # The precursors bring 0.45859 tCO2e/t, of which a 101st part is the mark-up.
    shown = " ".join(invoke(EXAMPLES / "fertiliser.yaml").stdout.split())
    assert "What would lower the figure" in shown
    assert "npk tCO2e/t -0.00454 0.48465 454" in shown
    assert "What would lower the figure" not in invoke(CEMENT).stdout
