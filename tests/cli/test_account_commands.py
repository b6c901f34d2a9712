import json

import pytest
from typer.testing import CliRunner

from api.app import create_app
from api.cli.main import build
from api.services import sessions
from tests.support.accounts import PASSWORD
from tests.support.oauth import bearer, client_token
from tests.support.pages import Visitor, text_of

INIT = ["init", "--name", "Li Wei", "--email", "li@example.com", "--organisation", "Acme", "--password-stdin"]


@pytest.fixture
def host(fresh_portal):
    return fresh_portal()


@pytest.fixture
def run(host):
    chosen = host.settings.model_dump(exclude_defaults=True)
    environment = {f"CBAM_{name.upper()}": str(value) for name, value in chosen.items()}
    return lambda *words, typed=None: CliRunner().invoke(build(words), words, typed, environment)


def test_init_asks_again_after_a_bad_answer_and_runs_once(run, host):
    answers = ["Li Wei", "li", "li@example.com", "short", "short", PASSWORD, PASSWORD, "Acme", "China"]
    result = run("init", typed="\n".join(answers) + "\n")
    assert (result.exit_code, PASSWORD in result.output) == (0, False)
    who = sessions.current(host, sessions.sign_in(host, "li@example.com", PASSWORD).token)
    assert [(each.name, each.roles, each.approved) for each in who.organisations] == [
        ("Acme", ["operator"], True),
        ("Portal administration", ["admin"], True),
    ]
    assert who.organisation.name == "Acme"
    again = run(*INIT, typed=PASSWORD)
    assert (again.exit_code, "already has an administrator" in again.stderr) == (2, True)


def test_a_created_organisation_has_working_credentials_and_an_invited_owner(run, host):
    accreditation = ["--accreditation-scopes", "viii, I", "--accredited-until", "2030-12-31"]
    words = ["--role", "verifier", "--name", "Check AG", *accreditation, "--owner", "ann@example.com", "--json"]
    created, visitor = json.loads(run("admin", "create-organisation", *words).output), Visitor(create_app(host))
    profile = visitor.get("/v1/organisation", headers=bearer(client_token(visitor, created))).json()
    assert (profile["id"], profile["approved"], profile["accreditation_scopes"]) == (created["id"], True, ["I", "VIII"])
    assert "ann@example.com is invited as owner" in text_of(visitor.get(created["invitation_url"]))


def test_a_bad_option_is_named(run):
    result = run("admin", "create-organisation", "--role", "boss", "--name", " ", "--eori", "1")
    assert result.exit_code == 2
    assert sorted(line.partition(":")[0] for line in result.stderr.splitlines()) == ["--eori", "--name", "--role"]


def test_the_host_prints_a_reset_link_and_rotates_keys(run, host):
    visitor = Visitor(create_app(host))
    assert run(*INIT, typed=f"{PASSWORD}\r\n").exit_code == 0
    assert run("admin", "reset-password", "nobody@example.com").exit_code == 2
    assert "For li@example.com" in text_of(visitor.get(run("admin", "reset-password", "LI@example.com").stdout.strip()))
    new_key = run("admin", "rotate-keys").stdout.split()[-1]
    assert [key["kid"] == new_key for key in visitor.get("/.well-known/jwks.json").json()["keys"]] == [True, False]
