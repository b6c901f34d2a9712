"""Fixtures for all tests. Imports of `api` stay inside them, so that the domain's tests never load it."""

import os
from contextlib import ExitStack
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_addoption(parser):
    parser.addoption("--database", choices=["sqlite", "postgresql"], default="sqlite", help="Database of the portal.")


def pytest_configure():
    # A developer's own settings must never point a test at a real database or mail server.
    for name in [name for name in os.environ if name.upper().startswith("CBAM_")]:
        del os.environ[name]


@pytest.fixture(scope="session")
def shared():
    """The folder of legal texts and the Commission's workbooks, which is not part of the repository."""
    if not SHARED.is_dir():
        pytest.skip("the folder of source documents is not beside this checkout")
    return SHARED


@pytest.fixture(scope="session")
def postgresql():
    from tests.support.postgresql import PostgreSQL

    with PostgreSQL() as server:
        yield server


@pytest.fixture(scope="session")
def new_settings(request, tmp_path_factory):
    """Makes the settings of an empty database of the kind chosen with --database."""
    from api.settings import Settings

    def make(**settings):
        cheap = {"argon2_time_cost": 1, "argon2_memory_kib": 8, "argon2_parallelism": 1}
        # All tests come from one address.
        lenient = {"max_failures_per_address": 100_000}
        place = {"data_dir": tmp_path_factory.mktemp("data"), "public_url": "http://127.0.0.1"}
        if request.config.getoption("--database") == "postgresql" and "database_url" not in settings:
            place["database_url"] = request.getfixturevalue("postgresql").new_database()
        return Settings(**cheap | lenient | place | settings)

    return make


@pytest.fixture(scope="session")
def portal(new_settings):
    """One portal for the whole run. Tests keep apart by using organisations of their own."""
    from api.services.portal import open_portal

    with open_portal(new_settings()) as portal:
        yield portal


@pytest.fixture
def fresh_portal(new_settings):
    """Makes a portal with an empty database and the settings given."""
    from api.services.portal import open_portal

    with ExitStack() as stack:
        yield lambda **settings: stack.enter_context(open_portal(new_settings(**settings)))


@pytest.fixture(scope="session")
def app(portal):
    from api.app import create_app

    return create_app(portal)


@pytest.fixture
def http(app):
    """A client without a token."""
    from tests.support.actors import client_of

    return client_of(app)


@pytest.fixture
def clock(portal):
    """Moves the portal's time for one test."""
    from tests.support.clock import Clock

    real = portal.clock
    portal.clock = Clock()
    yield portal.clock
    portal.clock = real


@pytest.fixture
def new_actor(app):
    """Makes a new approved organisation and a client that holds its token."""
    from tests.support.actors import new_actor

    return lambda *roles, **fields: new_actor(app, *roles, **fields)


@pytest.fixture
def operator(new_actor):
    return new_actor("operator")


@pytest.fixture
def verifier(new_actor):
    return new_actor("verifier")


@pytest.fixture
def declarant(new_actor):
    return new_actor("declarant")


@pytest.fixture
def registry(new_actor):
    return new_actor("registry")


@pytest.fixture
def admin(new_actor):
    return new_actor("admin")


@pytest.fixture(scope="session")
def server(portal):
    """A real `cbam-portal serve` process on the database of `portal`."""
    from tests.support.server import Server

    with Server(portal) as server:
        yield server
