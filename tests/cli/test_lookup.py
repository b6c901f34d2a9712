import errno
import json

import pytest
from sqlalchemy.exc import OperationalError
from typer.testing import CliRunner

from api.cli.main import build


def run(*arguments):
    return CliRunner().invoke(build(arguments), arguments)


def test_a_code_typed_with_spaces_shows_its_default_value_and_benchmarks():
    output = run("lookup", "7318", "15", "88", "--country", "China", "--year", "2026").output
    assert all(part in output for part in ("Iron or steel products", "7.0125 tCO2e/t", "1.364 tCO2e/t"))


def test_words_or_first_digits_list_the_candidates():
    assert "7318 23 00" in run("lookup", "rivets").output
    assert len(json.loads(run("lookup", "731815", "--json").output)["items"]) == 12


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["72022100"], "not a CBAM good"), (["bananas"], "No CBAM good"), (["73181588", "--country", "Korea"], "Which")],
)
def test_a_look_up_that_fails_says_why(arguments, message):
    result = run("lookup", *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_loaded_table_is_used_by_the_portal_and_a_faulty_one_is_not_loaded(tmp_path, monkeypatch):
    monkeypatch.setenv("CBAM_DATA_DIR", str(tmp_path / "data"))
    file = tmp_path / "alternative.csv"
    load = ("admin", "load-reference", "default_values", str(file), "--version", "a", "--source", "Annex V", "--amends")
    assert "cannot be read" in run(*load).stderr
    file.write_text("country,code,direct,indirect,total,route\nCN,731815,2,,two,E\n")
    assert "row 2, total" in run(*load).stderr
    file.write_text("country,code,direct,indirect,total,route\nCN,731815,2,,2,E\n")
    assert "No draft or report is affected" in run(*load).output
    look_up = ("lookup", "73181588", "--country", "CN", "--year", "2026")
    assert "2.2 tCO2e/t" in run(*look_up, "--portal").output
    assert "7.0125 tCO2e/t" in run(*look_up).output


def test_a_database_that_fails_gives_a_message_and_no_traceback(tmp_path, monkeypatch):
    def failing(*_):
        raise OperationalError("UPDATE", None, OSError(errno.ENOSPC, "No space left on device"))

    monkeypatch.setenv("CBAM_DATA_DIR", str(tmp_path))
    monkeypatch.setattr("api.cli.admin_reference.withdraw_table_as_host", failing)
    done = run("admin", "withdraw-reference", "default_values", "a")
    assert (done.exit_code, "disk is full" in done.stderr) == (2, True)
