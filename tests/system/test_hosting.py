"""Logs, metrics, proxies and the refusal of unsafe settings."""

import json
import logging
import re

import pytest
from prometheus_client.parser import text_string_to_metric_families
from typer.testing import CliRunner

from api.cli import serve
from api.cli.exposure import hazards
from api.cli.logs import JsonLines
from api.services.portal import open_portal
from api.settings import Settings
from tests.support.checkout import ROOT
from tests.support.reports import ok, refused
from tests.support.server import Server, free_port
from tests.support.sharing import Plant

TOKEN = "a-token-for-the-metrics"
SAFE = {"public_url": "https://cbam.example.com", "trusted_proxies": "192.0.2.1"}


@pytest.fixture(scope="module")
def hosted(new_settings):
    """Two workers behind a TLS proxy on the same machine."""
    settings = {"public_url": SAFE["public_url"], "metrics_token": TOKEN, "log_level": "info"}
    costly = {"argon2_memory_kib": 65536}
    with open_portal(new_settings()) as portal, Server(portal, workers=2, **settings | costly) as server:
        yield server
        server.process.terminate()
        server.process.wait(60)


def logged(server):
    """A request is logged just after its answer, so a few more go first."""
    for _ in range(10):
        server.client().get("/healthz")
    banner, *lines = server.log.read_text().splitlines()
    assert banner.startswith("CBAM Portal is at")
    return [json.loads(line) for line in lines]


def test_the_log_has_each_requests_id_and_route_but_no_secret(hosted):
    operator = hosted.new_actor("operator")
    link = Plant.verified(operator, hosted.new_actor("verifier")).disclose(link=True)["url"]
    secret = link.rpartition("/")[2]
    response = hosted.client().get(f"/v1/shared/{secret}?search=Zephyr")
    hosted.client().get(f"/mistyped/{secret}")
    (line,) = [line for line in logged(hosted) if line.get("request_id") == response.headers["X-Request-Id"]]
    assert (line["method"], line["route"], line["status"]) == ("GET", "/v1/shared/{secret}", 200)
    for private in (secret, operator.token, operator.client_secret, "Zephyr", TOKEN):
        assert private not in hosted.log.read_text()


def test_the_proxy_gives_the_callers_address_and_the_requests_id(hosted):
    hosted.client().get("/healthz", headers={"X-Forwarded-For": "192.0.2.7", "X-Request-Id": "from-the-proxy"})
    assert [line["address"] for line in logged(hosted) if line.get("request_id") == "from-the-proxy"] == ["192.0.2.7"]
    odd = hosted.client().get("/healthz", headers={"X-Request-Id": 'not "an" id'})
    assert re.fullmatch("[0-9a-f]{24}", odd.headers["X-Request-Id"])


def test_metrics_need_their_token_and_add_up_all_workers(hosted, http):
    refused(http.get("/metrics"), 404)
    refused(hosted.client().get("/metrics", headers={"Authorization": "Bearer wrong"}), 401)
    for _ in range(12):
        ok(hosted.client().get("/.well-known/jwks.json"))
    logged(hosted)
    text = hosted.client().get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"}).text
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]
    values = {(sample.name, sample.labels.get("route")): sample.value for sample in samples}
    assert values["cbam_requests_total", "/.well-known/jwks.json"] == 12
    assert (values["cbam_database_up", None], values["cbam_database_bytes", None] > 0) == (1, True)


def test_an_exception_is_logged_by_kind_and_place_without_its_message(portal):
    figure = "a secret figure"
    with pytest.raises(ValueError) as failure:
        portal.run(json.loads, figure)
    failure.value.args = (figure,)
    record = logging.LogRecord("api", logging.ERROR, "", 0, "Failed", (), (ValueError, failure.value, None))
    trace = json.loads(JsonLines().format(record))["exception"]
    assert ("JSONDecodeError" in trace, "raw_decode" in trace, figure in trace) == (True, True, False)
    assert figure in JsonLines(exception_messages=True).format(record)


@pytest.mark.parametrize(
    ("host", "settings", "named"),
    [
        ("127.0.0.1", {"demo": True, "argon2_memory_kib": 8}, None),
        ("::1", {"public_url": "http://localhost:8000"}, None),
        ("0.0.0.0", SAFE, None),
        ("0.0.0.0", {}, "CBAM_PUBLIC_URL"),
        ("", {}, "CBAM_PUBLIC_URL"),
        ("127.0.0.1", {"public_url": "http://cbam.example.com"}, "CBAM_PUBLIC_URL"),
        ("127.0.0.1", SAFE | {"demo": True}, "CBAM_DEMO"),
        ("0.0.0.0", SAFE | {"trusted_proxies": "*"}, "CBAM_TRUSTED_PROXIES"),
        ("0.0.0.0", SAFE | {"argon2_memory_kib": 1024}, "CBAM_ARGON2_MEMORY_KIB"),
        ("0.0.0.0", SAFE | {"smtp_host": "mail", "smtp_password": "p", "smtp_security": "none"}, "CBAM_SMTP_SECURITY"),
    ],
)
def test_what_is_unsafe_in_public_is_named(host, settings, named):
    assert [named in hazard for hazard in hazards(Settings(**settings), host)] == ([True] if named else [])


def test_unsafe_settings_are_refused_before_anything_is_created(tmp_path):
    environment = {"CBAM_DATA_DIR": str(tmp_path), "CBAM_PUBLIC_URL": "http://cbam.example.com"}
    outcome = CliRunner().invoke(serve.app, ["--port", str(free_port())], env=environment)
    assert (outcome.exit_code, "unencrypted" in outcome.output, list(tmp_path.iterdir())) == (2, True, [])


def test_the_manual_names_every_setting():
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    assert [name for name in Settings.model_fields if f"CBAM_{name.upper()}" not in manual] == []
