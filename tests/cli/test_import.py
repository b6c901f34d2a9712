"""`cbam-portal import`."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from api.cli.main import build
from api.formats.activity import load_activity
from tests.support.workbooks import SCREW_MAKER, SITE, calculated, workbook


@pytest.fixture
def run(tmp_path):
    def importing(content, *options, output=tmp_path / "data.yaml"):
        if content is not None:
            (tmp_path / "book.xlsx").write_bytes(content)
        arguments = ["import", str(tmp_path / "book.xlsx"), "--year", "2026", "--output", str(output), *options]
        return CliRunner().invoke(build(arguments), arguments)

    return importing


def test_the_file_that_is_written_calculates_to_the_figures_that_are_printed(run, tmp_path):
    done = run(workbook())
    assert done.exit_code == 0
    assert "direct 0.46283 0.46283" in " ".join(done.stdout.split())
    result = calculated(load_activity((tmp_path / "data.yaml").read_bytes()))
    assert [str(good.per_tonne.direct) for good in result.goods] == ["0.20196", "0.46283"]


def test_the_questions_are_printed_and_stay_with_the_file(run, tmp_path):
    assert "purchased_precursors[0].cn_code (needed)" in run(workbook(SCREW_MAKER)).stdout
    assert "#     What is the CN code of 'Wire rod'?" in (tmp_path / "data.yaml").read_text(encoding="utf-8")
    printed = json.loads(run(None, "--json").stdout)
    assert (printed["questions"][0]["path"], printed["goods"][0]["direct"]["workbook"]) == (
        "purchased_precursors[0].cn_code",
        "4.34280",
    )


def test_a_file_with_answers_in_it_is_not_overwritten_unasked(run, tmp_path):
    (tmp_path / "data.yaml").write_text("year: 2026 # my answers")
    done = run(workbook())
    assert (done.exit_code, "--force" in done.stderr) == (2, True)
    assert "my answers" in (tmp_path / "data.yaml").read_text()
    assert run(None, "--force").exit_code == 0


def test_the_workbook_itself_is_never_overwritten(run, tmp_path):
    content = workbook()
    assert run(content, "--force", output=tmp_path / "book.xlsx").exit_code == 2
    assert (tmp_path / "book.xlsx").read_bytes() == content


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "cannot be read"), (b"%PDF-1.4", "PDF"), (workbook(SITE), "not been filled in")],
    ids=["absent", "pdf", "blank"],
)
def test_what_cannot_be_imported_gets_a_message_and_no_file(run, tmp_path, content, message):
    done = run(content)
    assert (done.exit_code, message in done.stderr, (tmp_path / "data.yaml").exists()) == (2, True, False)


def test_a_folder_that_does_not_exist_is_named(run, tmp_path):
    done = run(workbook(), output=tmp_path / "absent" / "data.yaml")
    assert (done.exit_code, "cannot be written" in done.stderr) == (2, True)


def test_the_command_loads_no_web_stack_or_database():
    script = "import sys, api.cli.workbook; print({'fastapi', 'sqlalchemy', 'jinja2', 'api.store'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "set()\n"
    )
