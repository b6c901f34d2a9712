import socket
import sqlite3

import pytest
from sqlalchemy import event
from typer.testing import CliRunner

from api.app import create_app
from api.cli.serve import app
from tests.support.actors import new_actor
from tests.support.reports import draft, ok, refused
from tests.support.server import free_port


@pytest.fixture
def serve(tmp_path):
    def run(port=None, **variables):
        environment = {"CBAM_DATA_DIR": str(tmp_path), "CBAM_PUBLIC_URL": "http://127.0.0.1"} | variables
        return CliRunner().invoke(app, ["--port", str(port or free_port())], env=environment)

    return run


def test_a_port_in_use_is_explained(serve):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        outcome = serve(listener.getsockname()[1])
    assert (outcome.exit_code, "--port" in outcome.output) == (2, True)


def test_a_bad_setting_is_explained(serve):
    outcome = serve(CBAM_SIGN_UP="sometimes")
    assert (outcome.exit_code, "CBAM_SIGN_UP" in outcome.output) == (2, True)


def test_a_file_that_is_no_database_is_explained_and_left_alone(serve, tmp_path):
    (tmp_path / "portal.sqlite3").write_text("a letter " * 100)
    outcome = serve()
    assert (outcome.exit_code, "CBAM_DATA_DIR" in outcome.output) == (2, True)
    assert (tmp_path / "portal.sqlite3").read_text() == "a letter " * 100


def test_a_full_database_gives_a_clear_503_and_loses_nothing(fresh_portal):
    portal = fresh_portal(database_url=None)
    operator = new_actor(create_app(portal), "operator")
    url = draft(operator)
    before = ok(operator.get(url))

    @event.listens_for(portal.db.engine, "checkout")
    def forbid_growth(connection: sqlite3.Connection, *_):
        (pages,) = connection.execute("PRAGMA page_count").fetchone()
        connection.execute(f"PRAGMA max_page_count = {pages + 10}")

    refused(operator.put(f"{url}/files/scan.pdf", content=b"x" * 2_000_000), 503, "disk_full")
    assert ok(operator.get(url)) == before
